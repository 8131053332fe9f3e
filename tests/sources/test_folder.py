import pytest

from s5hazard import InputError
from s5hazard.sources.folder import load_zones
from tests.helpers import ONE_ZONE, SQUARE, write_zones


def test_zs9():
    model = load_zones("ZS9")
    assert [zone.label for zone in model.zones] == [str(code) for code in range(901, 937)]
    assert model.branch_weights == {"historical": 0.6, "statistical": 0.4}
    garda = model.zones[5]
    assert (garda.magnitudes["historical"].b, garda.magnitudes["statistical"].b) == (1.14, 1.70)
    assert (garda.depths_km, garda.planes[0].rake_deg) == ((8,), 90)


def test_depths_with_weights(tmp_path):
    table = "zone;mw_min;mw_max;b;annual_rate;depth_km;depth_weights\nz;5;6;1;0,1;5 7,5;0,25 0,75"
    zone = load_zones(write_zones(tmp_path, table)).zones[0]
    assert (zone.depths_km, zone.depth_weights) == ((5, 7.5), (0.25, 0.75))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"polygons": {"Z": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}},
            "zone Z: .*Self-intersection",
        ),
        ({"polygons": {"Z": [[[5e5, 4e6], [6e5, 4e6], [6e5, 5e6], [5e5, 4e6]]]}}, "not in degrees"),
        ({"polygons": {"Z": {"type": "Point", "coordinates": [1, 2]}}}, "not a polygon"),
        ({"polygons": {"Z": [SQUARE], "Y": [SQUARE]}}, "no row for zone Y"),
        ({"polygons": {"Y": [SQUARE]}}, "line 2: zone 'Z' is not in polygons"),
        ({"parameters": ONE_ZONE + "Z,5,6,1,1,5"}, "line 3: zone Z has two rows"),
        ({"parameters": ONE_ZONE.replace("6.5", "4")}, "mw_max is not above"),
        ({"parameters": ONE_ZONE.replace("0.2", "-0.2")}, "column annual_rate: -0.2 is outside"),
        ({"parameters": ONE_ZONE.replace("0.2", "")}, "Give either"),
        ({"parameters": ONE_ZONE.replace(",10", ",10000")}, "column depth_km"),
        ({"parameters": ONE_ZONE.replace("depth_km", "depth_km,b_high")}, "b_high is not used"),
        ({"parameters": ONE_ZONE.replace(",10", ',"6,10"')}, "spaces, not commas"),
        ({"description": "[branches]\na = 0.5\nb = 0.6"}, "sum to 1.1"),
    ],
)
def test_faults_are_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_zones(write_zones(tmp_path, **changes))


def test_branches_called_min_and_max(tmp_path):
    table = "zone,mw_min,mw_max_min,mw_max_max,b,annual_rate,depth_km\nZ,5,6,7,1,0.1,90"
    model = load_zones(write_zones(tmp_path, table, description="[branches]\nmin = 0.5\nmax = 0.5"))
    assert [each.mw_max for each in model.zones[0].magnitudes.values()] == [6, 7]
    assert "crustal" in model.notes[0]

import json

import numpy as np
import pytest
from scipy.integrate import quad

from s5hazard import InputError, Sites, compute_hazard, load_model
from s5hazard.jobs.sources.files import import_diss
from s5hazard.sources.checks import doubts
from s5hazard.sources.faults import renewal_rate
from s5hazard.sources.folder import load_zones
from s5hazard.sources.model import mean_rate_above
from tests.helpers import ONE_ZONE, outside_data, write_law, write_zones

HEAD = "fault,top_edge,top_km,bottom_km,dip_deg,rake_deg,rupture,"
WHOLE = (
    HEAD + "mw,recurrence_y,last_event_year\nF,12.5 42.4 12.5 42.6,2,12,45,270,whole,6.4,500,1700\n"
)


def with_faults(folder, table=WHOLE, description=""):
    write_zones(folder, description=description)
    (folder / "faults.csv").write_text(table)
    return folder


@pytest.mark.parametrize("elapsed_y", [0, 100, 500, 4000])
def test_renewal_against_the_density_of_matthews_and_others(elapsed_y):
    def density(t):
        return np.sqrt(500 / (2 * np.pi * 0.25 * t**3)) * np.exp(
            -((t - 500) ** 2) / (2 * 500 * 0.25 * t)
        )

    chance = (
        quad(density, elapsed_y, elapsed_y + 50, epsabs=0)[0]
        / quad(density, elapsed_y, 4e4, epsabs=0)[0]
    )
    assert renewal_rate(500, elapsed_y, 50, 0.5) == pytest.approx(-np.log1p(-chance) / 50, rel=1e-5)


def test_settings_cut_the_zone_and_renew_the_fault(tmp_path):
    plain = load_zones(with_faults(tmp_path / "a"))
    assert "count them twice: Z and F" in doubts(plain)[0]
    assert (plain.faults[0].rake_deg, mean_rate_above(plain, plain.faults[0], 6)) == (-90, 1 / 500)
    model = load_zones(
        with_faults(
            tmp_path / "b",
            description='[faults]\noccurrence = "bpt"\nstart_year = 2000\ncut_zones_at_mw = 6',
        )
    )
    assert not doubts(model)
    assert mean_rate_above(model, model.faults[0], 6) == renewal_rate(500, 300, 50, 0.5)
    assert mean_rate_above(model, model.zones[0], 0) == pytest.approx(0.2 * 0.9 / (1 - 10**-1.5))


@pytest.mark.parametrize("year", [1703.09, -217, 62])
def test_a_last_event_may_be_ancient_or_have_a_decimal_year(tmp_path, year):
    renewal = '[faults]\noccurrence = "bpt"\nstart_year = 2000'
    model = load_zones(with_faults(tmp_path, WHOLE.replace(",1700", f",{year}"), renewal))
    assert mean_rate_above(model, model.faults[0], 6) == renewal_rate(500, 2000 - year, 50, 0.5)


def test_slip_gives_the_rate_of_peer_case_5(tmp_path):
    source = json.loads(outside_data("peer-psha/cases/Set1-Case5.json").read_text())["sources"][0]
    table = (
        HEAD + "mw_min,mw_max,b,slip_mm_y\nF,-122 38 -122 38.2248,0,12,90,0,floating,5,6.5,0.9,2"
    )
    model = load_zones(with_faults(tmp_path, table))
    assert mean_rate_above(model, model.faults[0], 0) == pytest.approx(
        sum(source["mfds"][0]["rates"]), rel=0.002
    )


@pytest.mark.parametrize(
    ("distance", "km"), [("rjb_km", 0), ("rrup_km", 7 / 2**0.5), ("repi_km", 0), ("rhypo_km", 7)]
)
def test_each_distance_over_a_fault_that_dips_to_its_right(tmp_path, distance, km):
    """The site is 5 km east of the top edge, over the middle. The median is 10 + distance."""
    (tmp_path / "zones.toml").touch()
    (tmp_path / "faults.csv").write_text(WHOLE.replace(",500,", ",237.5,"))
    model = load_model(zones=tmp_path, law=write_law(tmp_path / "law", f"ln({distance} + 10)"))
    site = Sites.at(12.5 + 5 / 111.195 / np.cos(np.radians(42.5)), 42.5)
    found = compute_hazard(site, model=model, periods_s=[1], return_periods_y=[475])
    assert found.sd_cm.item() == pytest.approx(km + 10, rel=0.002)


@pytest.mark.parametrize(
    ("old", "new", "description", "message"),
    [
        (" 42.6,", ",", "", "odd count"),
        (",2,12,", ",12,2,", "", "a deeper bottom"),
        ("whole", "all", "", "whole or floating"),
        ("F,", "Z,", "", "another source's label"),
        ("F,", "F,", '[faults]\noccurrence = "bpt"', "needs a start_year"),
        (",1700", ",-9999", '[faults]\noccurrence = "bpt"\nstart_year = 2000', "leave the cell"),
        (",1700", ",1.701", '[faults]\noccurrence = "bpt"\nstart_year = 2000', "no thousands"),
        ("F,", "F,", 'extends = "."', "extends takes"),
    ],
)
def test_faults_in_the_table_are_named(tmp_path, old, new, description, message):
    with pytest.raises(InputError, match=message):
        load_zones(with_faults(tmp_path, WHOLE.replace(old, new), description))


def test_diss(tmp_path):
    import geopandas as gpd

    path = outside_data("diss/ISS321.shp")
    import_diss(path, tmp_path / "iss", cut_at_mw=5, start_year=2025)
    faults, table = load_zones(tmp_path / "iss").faults, gpd.read_file(path, ignore_geometry=True)
    assert [each.label for each in faults] == table.IDSource.tolist()
    # DISS states the lower corners too, which the reader does not use.
    corners = np.array([each.surface.edge_at(each.surface.bottom_km)[0] for each in faults])
    assert np.median(np.abs(corners - table[["LonLL", "LatLL"]].to_numpy())) < 0.001
    assert np.abs(corners - table[["LonLL", "LatLL"]].to_numpy()).max() < 0.03
    import_diss(outside_data("diss/CSSTOP321.shp"), tmp_path / "css", cut_at_mw=5.4)
    planes = gpd.read_file(outside_data("diss/CSSPLN321.shp")).set_index("IDSource").geometry
    over = [
        planes[each.label]
        .intersects(
            gpd.points_from_xy(
                *each.surface.edge_at((each.surface.top_km + each.surface.bottom_km) / 2).T
            )
        )
        .mean()
        > 0.4
        for each in load_zones(tmp_path / "css").faults
    ]
    assert np.mean(over) > 0.97


def test_what_would_quietly_lose_or_inflate_a_fault(tmp_path):
    with pytest.raises(InputError, match="change places"):
        load_zones(
            with_faults(tmp_path, WHOLE.replace("12.5 42.4 12.5 42.6", "42.4 12.5 42.6 12.5"))
        )
    with pytest.raises(InputError, match='Add occurrence = "bpt"'):
        load_zones(with_faults(tmp_path, description="[faults]\nstart_year = 2025"))
    assert (
        "thousands marks"
        in load_zones(with_faults(tmp_path, WHOLE.replace(",500,", ",1.500,"))).notes[0]
    )
    (tmp_path / "faults.csv").rename(tmp_path / "Faults.csv.txt")
    assert len(load_zones(tmp_path).faults) == 1
    (tmp_path / "faults.xlsx").touch()
    with pytest.raises(InputError, match=r"both Faults\.csv\.txt and faults\.xlsx"):
        load_zones(tmp_path)


CUT = "[faults]\ncut_zones_at_mw = {}"


@pytest.mark.parametrize(
    ("edge", "is_cut"),
    [
        ("12.5 42.5 12.5 43.1 12.5 43.2 12.5 43.3 12.5 43.4", True),
        ("12.5 42.6 12.5 42.7 12.5 42.8 12.5 42.9 12.5 43.5", False),
    ],
)
def test_a_faults_midpoint_is_halfway_along_it_however_it_is_drawn(tmp_path, edge, is_cut):
    table = WHOLE.replace("12.5 42.4 12.5 42.6", edge)  # the zone ends at latitude 43
    model = load_zones(with_faults(tmp_path, table, CUT.format(6)))
    assert (mean_rate_above(model, model.zones[0], 6) == 0) == is_cut


def test_a_bent_fault_slips_on_its_own_area(tmp_path):
    def rate(edge):
        table = f"{HEAD}mw_min,mw_max,b,slip_mm_y\nF,{edge},0,12,30,90,floating,5,6.5,0.9,2"
        model = load_zones(with_faults(tmp_path, table))
        return mean_rate_above(model, model.faults[0], 0)

    # Each leg, 45 degrees off the chord, sweeps a parallelogram: a wider edge, but slanting.
    straight, bent = rate("0 0 0 0.2"), rate("0 0 0.1 0.1 0 0.2")
    assert bent / straight == pytest.approx(np.sqrt(2 * (1 - 0.75 / 2)), rel=1e-3)


def test_a_zone_that_is_left_with_no_earthquakes_adds_nothing(tmp_path):
    def sd_cm(zones, **options):
        model = load_model(zones=zones, **options)
        return compute_hazard(Sites.at([12.6], [42.5]), model=model, **wanted).sd_cm

    wanted = {"periods_s": [2], "return_periods_y": [2475]}
    (alone := tmp_path / "alone").mkdir()
    (alone / "zones.toml").write_text("")
    (alone / "faults.csv").write_text(WHOLE)
    expected = pytest.approx(sd_cm(alone), rel=1e-3)
    assert sd_cm(with_faults(tmp_path / "cut", WHOLE, CUT.format(5))) == expected
    moved = with_faults(tmp_path / "moved")
    (moved / "parameters.csv").write_text(ONE_ZONE.replace("6.5", "5.3"))
    assert sd_cm(moved, mmax_shifts={-0.3: 1}) == expected


def test_points_that_are_not_used_or_not_cut_are_mentioned(tmp_path):
    folder = with_faults(tmp_path, description=CUT.format(6))
    (folder / "points.csv").write_text(
        "lon,lat,depth_km,mw_min,mw_max,b,annual_rate\n12.6,42.5,8,5,7,1,0.05"
    )
    assert "points.csv is left out" in " ".join(load_zones(folder).notes)
    (folder / "zones.toml").write_text('points = "points.csv"\n' + CUT.format(6))
    [note] = load_zones(folder).notes
    assert "Point sources are not cut" in note

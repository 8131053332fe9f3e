from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from s5hazard import (
    InputError,
    InputWarning,
    design_spectrum,
    load_model,
    load_zones,
    smooth_seismicity,
)
from tests.catalogues import simulated
from tests.helpers import ONE_ZONE, ROOT, outside_data, write_zones


@pytest.fixture
def zones(tmp_path):
    return load_zones(write_zones(tmp_path / "z", ONE_ZONE.replace("5,6.5,1,0.2", "4.5,6.5,1.1,5")))


@pytest.fixture
def events(zones):
    return simulated(zones, np.random.default_rng(0))


def test_it_gives_back_the_zone_that_made_the_catalogue(cli, zones, events):
    events.to_csv("events.csv", index=False)
    outcome = cli("zones", "smooth", "events.csv", "--mw-max", 6.5, "--out", "grid")
    assert outcome.status == 0
    points = pd.read_csv("grid/points.csv")
    assert (points.annual_rate.sum(), points.b[0]) == pytest.approx((5, 1.1), rel=0.05)
    found, expected = (
        design_spectrum(lon=12.5, lat=42.5, model=load_model(zones=each)).d10_cm
        for each in ("grid", zones)
    )
    assert found == pytest.approx(expected, rel=0.08)
    widths = pd.read_csv("grid/widths.csv")
    best = widths.loc[widths.gain.idxmax()]
    assert f"{best.kernel} kernels" in outcome.err
    assert {"sources.png", "widths.png"} <= {each.name for each in Path("grid").iterdir()}
    assert cli("zones", "smooth", "events.csv", "--out", "grid").status == 2  # it may have edits


def test_faults_take_the_large_earthquakes_of_the_cells_round_them(tmp_path, events):
    fault = {"idsource": "F", "sourcename": "East", "mindepth": 1, "maxdepth": 12, "strike": 0}
    fault |= {"lonul": 12.5, "latul": 42.4, "lonur": 12.5, "latur": 42.6, "dip": 90, "rake": 270}
    fault |= {"maxmag": 6.6, "recintmin": 500, "recintmax": 2000, "latesteq": "Unknown"}
    gpd.GeoDataFrame([fault], geometry=[shapely.Point(12.5, 42.5)], crs=4326).to_file(
        tmp_path / "ISS.shp"
    )
    options = {"kernel": "fixed", "pictures": False}
    smooth_seismicity(events, tmp_path / "plain", **options)
    smooth_seismicity(events, tmp_path / "both", faults=tmp_path / "ISS.shp", **options)
    plain, both = (pd.read_csv(tmp_path / each / "points.csv") for each in ("plain", "both"))
    is_cut = both.mw_max == 6
    # Cells are 8.2 km apart across the fault, and 11.1 km along it.
    assert both[is_cut][["lon", "lat"]].agg(["min", "max"]).values.tolist() == [
        [12.4, 42.4],
        [12.6, 42.6],
    ]
    kept = (1 - 10 ** (-1.5 * plain.b)) / (1 - 10 ** (-plain.b * (plain.mw_max - 4.5)))
    assert both.annual_rate.tolist() == pytest.approx(
        (plain.annual_rate * kept.where(is_cut, 1)).tolist(), 2e-3
    )
    assert load_zones(tmp_path / "both").to_dataframe().annual_rate.iloc[-1] == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda events: events[:15], {}, "only 15 events are complete"),
        (lambda events: events.assign(year=2000), {"decluster": False}, "none can be held out"),
        (lambda events: events.rename(columns={"lon": "lat", "lat": "lon"}), {}, "look swapped"),
        (lambda events: events, {"kernel": "adaptiv"}, "Did you mean 'adaptive'"),
        (lambda events: events, {"mw_max": 4}, "The maximum magnitude is 4"),
    ],
)
def test_what_cannot_be_smoothed(tmp_path, events, change, options, message):
    with pytest.raises(InputError, match=message):
        smooth_seismicity(change(events), tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_the_shipped_model_is_that_of_cpti15_with_every_default(tmp_path):
    smooth_seismicity(outside_data("catalogues/CPTI15_v4.0.csv"), tmp_path / "own", pictures=False)
    shipped = pd.read_csv(ROOT / "zones/cpti15_smoothed/points.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "own/points.csv"), shipped, rtol=2e-3)


def test_a_folder_that_a_shipped_name_hides_is_named(tmp_path):
    write_zones(tmp_path / "zs9")
    with pytest.warns(InputWarning, match=r"write \./zs9"):
        assert len(load_zones("zs9", relative_to=tmp_path).zones) == 36


def test_a_class_that_was_never_complete_is_refused(tmp_path, events):
    is_missed = (events.mw < 4.9) & (np.random.default_rng(1).random(len(events)) < 0.7)
    with pytest.raises(InputError, match=r"from Mw 4\.9\. The smallest earthquakes seem"):
        smooth_seismicity(events[~is_missed], tmp_path / "grid", pictures=False)

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from s5hazard import InputError, Scenario, load_zones, predict, score_zones
from s5hazard.core.geodesy import distance_km
from tests.catalogues import simulated, with_aftershocks
from tests.helpers import ONE_ZONE, check_result, write_zones

BOX = (11.8, 41.8, 13.2, 43.2)
COMPLETE = pd.DataFrame({"mw": [5.0], "year": [1601]})


@pytest.fixture
def zones(tmp_path):
    return load_zones(write_zones(tmp_path / "z"))  # 0.2 a year from Mw 5 to 6.5, with b = 1


def scores(score, test, years="complete years"):
    return score.to_dataframe().query("test == @test and years == @years").set_index("mw")


def test_counts_are_of_each_class_in_its_own_years(zones):
    events = simulated(zones, np.random.default_rng(0))
    table = pd.DataFrame({"mw": [5.0, 5.8], "year": [1901, 1601]})
    score = score_zones(
        zones, events, completeness=table, region=BOX, since_year=1951, end_year=2020
    )
    above = 0.2 * (10 ** -np.array([0, 0.4, 0.8, 1.2, 1.5]) - 10**-1.5) / (1 - 10**-1.5)
    found = scores(score, "count")
    assert found.expected[:4].tolist() == pytest.approx(
        -np.diff(above) * [120, 120, 420, 420], 1e-3
    )
    assert found.observed["all"] == len(events.query("year >= 1901 or mw >= 5.8"))
    recent = scores(score, "count", "1951 to 2020").loc["all"]
    assert (recent.observed, recent.expected) == pytest.approx((sum(events.year >= 1951), 14), 1e-3)
    # The zone is 1 degree square, among cells that span 1.5. Its edges halve their cells.
    gain = 1.5**2 * 0.5**0.18 * 0.25**0.01
    assert scores(score, "place").expected["all"] == pytest.approx(gain, rel=0.015)
    assert not score.is_rejected
    check_result(score)


def test_a_towns_exceedances_are_the_sum_of_each_earthquakes_chance(zones):
    events = pd.DataFrame(
        {"year": [1700, 2000], "lon": [12.5, 12.8], "lat": 42.5, "mw": [6.35, 5.55]}
    )
    score = score_zones(zones, events, completeness=COMPLETE, region=BOX, period_s=2)
    town = score.to_dataframe(by_town=True).set_index("name").loc["Terni"]
    chances = []
    for each in events.itertuples():
        repi_km = distance_km(each.lon, each.lat, town.lon, town.lat)
        motion = predict("s5", Scenario(mw=each.mw, repi_km=repi_km, depth_km=10), [2])
        chances += [norm.sf(np.log10(town.level_cm / motion.median) / motion.sigma_log10).item()]
    assert town.implied == pytest.approx(sum(chances), rel=0.05)
    assert town.expected == pytest.approx(400 / 475, rel=0.03)  # by the meaning of its level


def test_the_towns_interval_allows_for_one_earthquake_reaching_many(zones):
    score = score_zones(zones, simulated(zones, np.random.default_rng(1)), region=BOX)
    total = scores(score, "towns").loc["all"]
    if_independent = 2 * 1.96 * total.expected**0.5
    assert total.high - total.low > 4 * if_independent


def test_aftershocks_are_removed_only_from_a_catalogue_that_has_them(zones):
    random = np.random.default_rng(2)
    mains = simulated(zones, random)

    def count(events, **options):
        score = score_zones(zones, events, completeness=COMPLETE, region=BOX, **options)
        return scores(score, "count").observed["all"]

    clustered = with_aftershocks(mains, random)
    assert count(mains) == len(mains)
    assert count(clustered) == pytest.approx(len(mains), abs=6)
    assert count(clustered, decluster=False) == len(clustered)


def test_the_command(cli, zones, tmp_path):
    simulated(zones, np.random.default_rng(3)).to_csv("events.csv", index=False)
    write_zones(Path("triple"), ONE_ZONE.replace("0.2", "0.6"), description="fitted_to_year = 2002")
    region = "--region", ",".join(map(str, BOX)), "--end-year", 2020
    true = json.loads(cli("zones", "test", "z", "events.csv", *region, "--format", "json").out)
    assert true["p_value"] > 0.05 < true["recent_p_value"]
    outcome = cli("zones", "test", "triple", "events.csv", *region, "--out", "out")
    assert "Complete years: the model is rejected (p < 0.001)" in outcome.out
    assert "2003 to 2020: the model is" in outcome.out
    assert "fitted to the earthquakes up to 2002, which are some of these years" in outcome.err
    assert Path("out/scores.txt").read_text() == outcome.out
    assert pd.read_csv("out/towns.csv").query("name == 'Terni'").shape == (2, 10)
    assert Path("out/towns.png").stat().st_size > 10_000


def test_a_region_without_towns(tmp_path):
    abroad = write_zones(tmp_path / "z", polygons={"Z": [[[22, 38], [23, 38], [23, 39], [22, 38]]]})
    events = simulated(load_zones(abroad), np.random.default_rng(4))
    with pytest.raises(InputError, match="are not in Italy"):
        score_zones(abroad, events)
    score = score_zones(abroad, events, region=(21, 37, 24, 40))
    assert set(score.to_dataframe().test) == {"count", "place"}
    assert not score.is_rejected
    check_result(score)


def test_a_model_with_nothing_in_the_region(zones):
    events = simulated(load_zones("zs9"), np.random.default_rng(5))
    with pytest.raises(InputError, match="expects 0 earthquakes from Mw 5 in Calabria"):
        score_zones(zones, events, region="Calabria")


def test_rounded_magnitudes_are_counted_from_where_the_model_has_rates(zones):
    events = simulated(zones, np.random.default_rng(0)).round({"mw": 1})
    counts = scores(score_zones(zones, events, completeness=COMPLETE, region=BOX), "count")
    assert counts.index[0].startswith("5.05")
    assert counts.observed["all"] == (events.mw > 5).sum()

"""The Po and Venetian plains."""

import json
import runpy
from pathlib import Path

import pandas as pd
import pytest

from s5hazard import design_spectrum, find_place
from s5hazard.places.plain import in_the_plain, plain_caution
from tests.helpers import ROOT, outside_data

INSIDE = "Torino,Novara,Milano,Cremona,Mirandola,Bologna,Ravenna,Rovigo,Venezia,Treviso,Udine"
OUTSIDE = "Aosta,Asti,Sondrio,Trento,Belluno,Trieste,Genova,Pavullo nel Frignano,Urbino,Firenze"


@pytest.mark.parametrize(("names", "is_inside"), [(INSIDE, True), (OUTSIDE, False)])
def test_the_outline(names, is_inside):
    towns = [find_place(each) for each in names.split(",")]
    assert [each.name for each in towns if in_the_plain(each.lon, each.lat) != is_inside] == []


def test_a_spectrum_there_has_the_caution_and_no_correction():
    rock, soil = (design_spectrum("Mirandola", vs30=each, periods_s=[5]) for each in (800, 200))
    assert plain_caution() in soil.cautions
    assert soil.design_cm / rock.design_cm == pytest.approx(4**0.375)
    assert plain_caution() not in design_spectrum("Firenze", vs30=200).notes


@pytest.mark.usefixtures("undrawn")
def test_so_have_thresholds_and_jobs(cli):
    outcome = cli("structure", "thresholds", "Milano", "--format", "json")
    assert plain_caution() in json.loads(outcome.out)["cautions"]
    assert plain_caution() in cli("structure", "thresholds", "--out", "all").err
    marked = pd.read_csv("all/municipalities.csv").set_index("name").in_the_plain
    assert (marked["Cremona"], marked["Sondrio"]) == (True, False)
    Path("job.toml").write_text('places = ["Milano", "Terni"]\nperiods_s = [3]')
    said = cli("hazard", "job.toml", "--out", "job").err
    assert f"Caution: 1 of 2 sites (Milano (MI)): {plain_caution()}" in said


def test_the_ratio_is_what_the_records_give():
    tool = runpy.run_path(str(ROOT / "tools" / "check_plain.py"))
    found = tool["band_ratio"](
        tool["in_range"](tool["joined_records"](outside_data("flatfiles/ita18")))
    )
    ratio, low, high = (found[each] for each in ("ratio", "low", "high"))
    assert (ratio, low, high) == pytest.approx((1.8442, 1.5890, 2.1405), rel=1e-3)  # by lme4
    assert f"{ratio:.1f} times" in plain_caution()
    assert f"{low:.1f} to {high:.1f}" in plain_caution()

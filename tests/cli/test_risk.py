import json
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

from tests.helpers import write_grid

STATES = ["light", "severe", "collapse"]


def printed(cli, *arguments):
    outcome = cli("risk", *arguments, "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_a_file_serves_all_three_states(cli):
    Path("s.csv").write_text("period_s,sd_cm\n0,0\n2,10\n4,10\n")
    found = printed(cli, "--spectrum", "s.csv")
    expected = {"name": "masonry", "storeys": 2, "light": 0.999, "severe": 0.982, "collapse": 0.779}
    assert found["classes"][1] == pytest.approx(expected, abs=0.01)
    assert found["classes"][-1]["collapse"] is None
    assert found["estimated"] == ["capacity", "mix"]
    page = cli("risk", "--spectrum", "s.csv", "--language", "it").out
    assert page.startswith("ATTENZIONE: ")
    assert "masonry, 2 piani" in page


@pytest.mark.parametrize(
    "options",
    [
        "--ground C --ntc-grid grid.txt",
        "--curve uhs --vs30 400 --against-law cauzzi_faccioli_2008",
        "--mw 6.3 --epicentre 13.38,42.34 --ground B --against-law bindi_2011",
    ],
)
def test_the_map_has_each_towns_own_result(cli, options):
    write_grid(Path("grid.txt"))
    Path("b.csv").write_text("name,residential\nL'Aquila,1000\nScoppito,300\nAtlantide,5\n")
    given = [*options.split(), "--buildings", "b.csv"]
    outcome = cli("risk", "--out", "out", "--region", "Abruzzo", "--no-pictures", *given)
    assert "left out (1): Atlantide" in outcome.err
    sites = [printed(cli, name, *given) for name in ("L'Aquila", "Scoppito")]
    own = pd.DataFrame(sites[0]["classes"])
    shares = [*STATES, *(f"against_{each}" for each in STATES)]
    mapped = pd.read_csv("out/by_class.csv").query("istat == 66049")
    assert mapped[shares].values == pytest.approx(own[shares].values, abs=0.005)
    assert own.difference_severe.abs().max() > 0.02
    provinces = gpd.read_file("out/risk.gpkg", layer="provinces").set_index("province")
    severe = sum(each["all_classes"]["severe_buildings"] for each in sites)
    assert provinces.severe_buildings["AQ"] == pytest.approx(severe, abs=2)
    assert provinces.buildings["AQ"] + provinces.not_assessed["AQ"] == pytest.approx(1300, abs=0.1)
    assert provinces.buildings.drop("AQ").isna().all()
    for path in set(Path("out").glob("*.csv")) - {Path("out/matching.csv")}:
        table = pd.read_csv(path)
        assert table.caution.str.contains("not a forecast").all()
        assert table.estimated.str.contains("capacity").all()


@pytest.mark.usefixtures("undrawn")
def test_totals_leave_out_a_town_that_lacks_one_spectrum(cli):
    write_grid(Path("grid.txt"))
    assert cli("risk", "--out", "out", "--region", "Abruzzo", "--ntc-grid", "grid.txt").status == 0
    towns, total = pd.read_csv("out/municipalities.csv"), pd.read_csv("out/total.csv").iloc[0]
    both = towns[towns.note != "no second spectrum"]
    assert 0 < total.municipalities_counted == len(both) < len(towns)
    assert total.severe == pytest.approx(both.severe.mean(), abs=1e-4)
    assert "buildings" not in towns
    assert {each.stem for each in Path("out").glob("*.png")} == {
        "difference",
        "shares",
        "fragility",
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Give a site, or"),
        ("Udine --damping 10", "--damping would have no effect"),
        ("Udine --vertical", "horizontal"),
        ("Udine --against design", "are the same"),
        ("Udine --against ntc --against-law s5", "would have no effect"),
        ("Udine --topography T2", "--topography would have no effect"),
        ("Udine --mw 6", "Give --epicentre"),
        ("Udine --mw 6 --epicentre 46.3,13.2", "look swapped"),
        ("Udine --mw 6 --epicentre Gemona --zones zs9", "No municipality"),
        ("Udine --out out", "PLACE would have no effect"),
        ("--out out --curve ntc", "needs the code's grid"),
        ("--out out --region Sardegna", "No municipality here"),
        ("Udine --buildings buildings", "has not been downloaded"),
    ],
)
def test_refusals(cli, arguments, message):
    outcome = cli("risk", *arguments.split())
    assert (outcome.status, Path("out").exists()) == (2, False)
    assert message in outcome.err

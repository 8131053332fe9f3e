import json
import math
from pathlib import Path

import pandas as pd
import pytest

from s5hazard import design_spectrum
from tests.helpers import grid_rows, write_grid

DDBD = "ddbd --displacement-cm 5 --ductility 4 --hysteresis thin-takeda --mass-t 500"
TORSION = "torsion --length-m 20 --width-m 10 --period 0,8 --eccentricity 0.1 --stiffness-ratio 1.3"
DAMAGE = "damage --period 1 --yield-g 0.1 --ultimate-ductility 5 --artificial 3 --corner-period 4"


def result(cli, command):
    outcome = cli("structure", *command.split(), "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("command", "value"),
    [
        (DDBD, lambda found: found["effective_period_s"]),
        (
            "mechanism --alpha0 0.1 --ultimate-cm 12 --mode 0.8:1.1",
            lambda found: found["safety_factor"],
        ),
        (f"{TORSION} --damping 10", lambda found: found["cqc"]["flexible_edge_cm"]),
        (DAMAGE, lambda found: found["statistics"]["park_ang"]["mean"]),
        ("thresholds", lambda found: found["comparisons"][-1]["demand_cm"]),
    ],
)
def test_a_town_and_its_exported_spectrum_agree(cli, command, value):
    site = "Potenza --vs30 400"
    cli("spectrum", *site.split(), "--export", "s.txt", "--units", "mm")
    from_town = value(result(cli, f"{command} {site} --plot a.png"))
    assert value(result(cli, f"{command} --spectrum s.txt")) == pytest.approx(from_town, rel=1e-3)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "not a legal design action" in cli(
        "structure", *command.split(), *site.split()
    ).out.replace("\n ", "")


def test_on_the_codes_spectrum(cli):
    found = result(cli, f"{DDBD} Udine --curve ntc --ag 0.2 --f0 2.5 --tc-star 0.4")
    slope_cm_s = (
        0.2 * 980.665 * 2.5 * 0.4 * math.sqrt(10 / (5 + found["damping_pct"])) / (4 * math.pi**2)
    )
    assert found["effective_period_s"] == pytest.approx(5 / slope_cm_s)


def test_san_nicola(cli):
    options = "--alpha0 0.05 --ultimate-cm 10 --curve masonry --ag 0.225 --ground B"
    assert round(result(cli, f"mechanism {options} --d10-cm 16")["safety_factor"], 2) == 0.97
    assert result(cli, f"mechanism Macchia Valfortore {options}")["safety_factor"] < 1


@pytest.mark.usefixtures("undrawn")
def test_the_map_and_single_towns_agree(cli):
    outcome = cli("structure", "thresholds", "--out", "a")
    assert "preliminary" in outcome.err
    table = pd.read_csv("a/municipalities.csv", index_col="name", keep_default_na=False)
    for town, is_under in (("Torino", True), ("Potenza", False)):
        found = result(cli, f"thresholds {town}")
        assert set(found["is_under"].values()) == {is_under}
        assert set(table.loc[town].iloc[2:5]) == {str(is_under)}
        assert found["comparisons"][3]["demand_cm"] == pytest.approx(design_spectrum(town).d10_cm)
    assert set(table.loc["Cagliari"].iloc[2:5]) == {""}
    print(Path("a/counts.csv").read_text())


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"{DDBD} Roma --damping 10", "--damping would have no effect"),
        (f"{DDBD} Roma --vertical", "horizontal"),
        (f"{DDBD} Roma --ductility 0.5", "from 1 to 100"),
        (f"{DDBD} Roma --mass-t 1.500", "could be 1.5 or 1500"),
        (f"{DDBD} Roma --hysteresis takeda", "Did you mean"),
        (f"{DDBD} Roma --spectrum s.txt", "PLACE would have no effect"),
        (f"{DDBD} Cagliari", "outside the model"),
        ("thresholds Roma --return-period 975", "--return-period would have no effect"),
        ("mechanism Roma", "Give --element"),
        ("mechanism Roma --alpha0 0.1 --ultimate-cm 9 --curve masonry", "needs ag"),
        (f"{TORSION} Roma --eccentricity 10", "from 0 to 1"),
        (DAMAGE, "--pga-g"),
        (f"{DAMAGE} Roma --hardening 5", "from 0 to 0.9"),
    ],
)
def test_bad_input(cli, command, message):
    outcome = cli("structure", *command.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_design_under_the_legal_action_says_so(cli):
    design = "--displacement-cm 4 --ductility 3 --hysteresis fat-takeda --mass-t 900"
    code = "--ag 0.29 --f0 2.39 --tc-star 0.345"
    notes = json.loads(cli("spectrum", "Norcia", *code.split(), "--format", "json").out)["notes"]
    assert "S5 design spectrum is up to" in notes[0]
    write_grid(Path("grid.txt"), list(grid_rows(lambda lon, lat: 3.0)))
    outcome = cli("structure", "ddbd", "L'Aquila", "--ntc-grid", "grid.txt", *design.split())
    assert "under the code's" in outcome.out


@pytest.mark.parametrize("option", ["--return-period 975", "--limit-state SLV"])
def test_a_return_period_needs_records_that_are_scaled_to_it(cli, option):
    outcome = cli("structure", *DAMAGE.split(), "Udine", "--pga-g", 0.3, *option.split())
    assert outcome.status == 2
    assert f"{option.split()[0]} would have no effect without --scale-to-spectrum" in outcome.err


@pytest.mark.parametrize("option", ["--use-class IV", "--nominal-life 100"])
def test_a_life_beside_unscaled_records_is_only_a_warning(cli, option):
    outcome = cli("structure", *DAMAGE.split(), "Udine", "--pga-g", 0.3, *option.split())
    assert outcome.status == 0
    assert f"Warning: {option.split()[0]} would have no effect without" in outcome.err

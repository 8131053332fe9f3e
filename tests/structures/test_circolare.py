"""No published example of the 2019 procedure is known. These values are worked from its text."""

import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from s5hazard import (
    CapacityCurve,
    InputError,
    LimitState,
    MacroElement,
    NtcParameters,
    check_mechanism,
    code_spectrum,
    design_spectrum,
    export_spectrum,
    read_macro_element,
    read_spectrum,
    target_of,
)
from s5hazard.structures.demand import demand_of, site_demand
from s5hazard.structures.floor_spectrum import FloorSpectrum, Mode
from tests.helpers import code_at, outside_data

WALL = """
[[block]]
height_m = 6
thickness_m = 0.6
weight_kn = 200
[[load]]
weight_kn = 40
x_m = 0.45
z_m = 6
"""
HIGH = "[[building.mode]]\nperiod_s = 0.6\ngamma_psi = 0.8\ndamping_pct = 10\n"
DAMAGED = """
[building]
period_growth_pct = 100
ultimate_damping_pct = 10
mode = [{ period_s = 0.3, gamma_psi = 0.8 }]
"""
D0_CM, A0_G = 35.82, 0.07580


@pytest.fixture
def check(tmp_path):
    def run(more="", state="SLV", wall=WALL, **options):
        (tmp_path / "wall.toml").write_text(wall + more)
        element = read_macro_element(tmp_path / "wall.toml")
        return check_mechanism(code_at(state), element, limit_state=state, **options)

    return run


def tie(force_kn, elongation_cm=None):
    return f"[[tie]]\nforce_kn = {force_kn}\nz_m = 6\n" + (
        f"elongation_cm = {elongation_cm}\n" if elongation_cm else ""
    )


def test_the_capacity(check):
    found = check()
    assert (found.method, found.confidence_factor, found.cautions) == ("circolare", 1.35, ())
    assert (found.alpha0, found.mass_share, found.a0_g, found.d0_cm) == pytest.approx(
        (0.09286, 0.9074, A0_G, D0_CM), rel=1e-3
    )


@pytest.mark.parametrize(
    ("state", "more", "linear", "nonlinear"),
    [
        ("SLD", "", 0.505, (None, None, None, 0.505)),
        ("SLV", "", 0.438, (14.33, 2.995, 24.43, 0.586)),
        ("SLC", "", None, (21.49, 4.173, 30.43, 0.706)),
        ("SLV", HIGH, 0.3216, (14.33, 2.995, 31.00, 0.462)),
        ("SLV", DAMAGED, 0.3216, (14.33, 2.995, 31.00, 0.462)),
    ],
)
def test_the_worked_checks(check, state, more, linear, nonlinear):
    found = check(more, state)
    assert found.linear_safety_factor == (linear and pytest.approx(linear, rel=1e-3))
    assert (
        found.ultimate_cm,
        found.period_s,
        found.demand_cm,
        found.safety_factor,
    ) == tuple(each and pytest.approx(each, rel=1e-3) for each in nonlinear)


def test_the_floor_spectrum():
    floor = FloorSpectrum(demand_of(code_at("SLV")), (Mode(0.3, 0.8),))
    found = [floor.peak_g, *(floor.sa_g(each, 5) for each in (0.1, 0.3, 0.6))]
    assert found == pytest.approx([0.657, 1.218, 3.232, 0.792], rel=1e-3)
    # Just past the resonance, the displacement keeps the value that it had there.
    assert floor.sd_cm(0.4, 5) == pytest.approx(
        3.232 * 980.665 * (0.33 / 2 / math.pi) ** 2, rel=1e-3
    )


def test_a_free_standing_wall(check):
    wall = "[[block]]\nheight_m = 2\nthickness_m = 0.4\nlength_m = 1\nunit_weight_kn_m3 = 18\n"
    found = check("[free_standing]\nelastic_modulus_mpa = 750\n", "SLD", wall)
    assert found.free_period_s == pytest.approx(0.0970, rel=1e-3)
    assert found.demand_g == pytest.approx(code_at("SLD").sa_g_at(0.0970), rel=1e-3)


def test_a_tie_that_may_fail_is_left_out_of_d0(check):
    for more in (tie(5, 3), tie(5)):
        found = check(more)
        assert found.d0_cm == pytest.approx(D0_CM, rel=1e-3)
        assert found.a0_g == pytest.approx(A0_G * (78 + 30) / 78, rel=1e-3)
        assert found.ultimate_cm == pytest.approx(0.4 * D0_CM, rel=1e-3)
    assert check(tie(5, 3)).ultimate_g == pytest.approx(check().ultimate_g, rel=1e-3)
    assert "no elongation_cm" in check(tie(5)).cautions[0]


def test_a_tie_that_lasts_counts_in_d0(check):
    assert check(tie(5, 200)).d0_cm == pytest.approx(D0_CM * 108 / 78, rel=5e-3)


def test_a_tie_whose_failure_takes_half_the_capacity_caps_slv_alone(check):
    # It fails when the top has moved 6 cm, and so the centre of mass 3.5 cm.
    found = check(tie(20, 6))
    assert found.ultimate_cm == pytest.approx(3.5 / 0.9074, rel=2e-3)
    assert found.ultimate_g == pytest.approx(A0_G * (198 - 8.4) / 78, rel=2e-3)
    assert check(tie(20, 6), "SLC").ultimate_cm == pytest.approx(0.6 * D0_CM, rel=1e-3)


def test_a_wall_that_stands_by_its_tie_alone(check):
    thrust = "thrust_kn = 15\n"
    found = check(thrust + tie(20, 6))
    assert found.d0_cm == pytest.approx(3.5 / 0.9074, rel=2e-3)
    assert "stands only by its ties" in found.cautions[0]
    with pytest.raises(InputError, match="elongation_cm"):
        check(thrust + tie(20))


@pytest.mark.parametrize("state", ["SLV", "SLC"])
def test_local_instability_caps_both_states(check, state):
    wall = 'local_limit_cm = 8\ndisplacement = "commentary"\n' + WALL
    assert check(state=state, wall=wall).ultimate_cm == pytest.approx(8)


def test_an_ultimate_state_cannot_come_before_the_mechanism_starts():
    squat = MacroElement(CapacityCurve.of([0, 2], [0.54, 0]))
    assert check_mechanism(code_at("SLV"), squat).safety_factor == pytest.approx(
        0.4 / 0.3463, rel=1e-3
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "s5"}, "not the code's check"),
        ({"tf_s": 3}, "not the code's check"),
        ({"confidence_factor": 1.2}, "1.35"),
        ({"damping_pct": 20}, "the Circolare has 8%"),
        ({"more": HIGH.replace("10", "5")}, "undamaged"),
    ],
)
def test_each_departure_is_a_caution(check, options, words):
    assert words in check(**options).cautions[0]


def test_the_envelope_is_checked_by_the_circolare_and_asks_no_less_than_either():
    site = design_spectrum("Cosenza", ntc=NtcParameters(0.15, 2.4, 0.35))
    element = MacroElement(CapacityCurve.of([0, 60], [0.05, 0]))
    found = {
        name: check_mechanism(site_demand(site, name), element, method="circolare")
        for name in ("ntc", "design")
    }
    for envelope in (site_demand(site, "envelope"), target_of(site, "envelope")):
        both = check_mechanism(envelope, element)
        assert both.method == "circolare"
        assert both.demand_cm == pytest.approx(
            max(each.demand_cm for each in found.values()), rel=1e-3
        )


def test_the_wall_in_norcia(cli):
    """It passed with 1.13 while the S5 method stood under the code's name."""
    grid = outside_data("ntc/AllegatoB.txt")
    command = [
        "structure",
        "mechanism",
        "Norcia",
        "--curve",
        "ntc",
        "--ground",
        "B",
        "--ntc-grid",
        grid,
    ]
    command += ["--alpha0", "0.05", "--ultimate-cm", "15", "--format", "json"]
    found = [
        json.loads(cli(*command, *more).out)["safety_factor"] for more in ([], ["--method", "s5"])
    ]
    assert found == pytest.approx([0.81, 1.13], abs=0.005)


@pytest.mark.parametrize(("state", "words"), [("SLD", "0,505"), ("SLC", "0,706")])
def test_the_command_in_italian(cli, state, words):
    Path("wall.toml").write_text(WALL)
    given = code_at(state).parameters
    code = ["--ag", given.ag_g, "--f0", given.f0, "--tc-star", given.tc_star_s, "--ground", "C"]
    options = ["--curve", "ntc", "--limit-state", state, "--language", "it", "--plot", "a.png"]
    outcome = cli("structure", "mechanism", "Udine", "--element", "wall.toml", *code, *options)
    assert all(each in outcome.out for each in (words, "NON SODDISFATTA", "C8.7.1.2.1"))


def test_damage_to_the_building_does_not_raise_the_floor_of_the_index(check):
    wall = "[[block]]\nheight_m = 1\nthickness_m = 0.4\nweight_kn = 5\n"
    building = "[building]\nperiod_growth_pct = 100\nultimate_damping_pct = 20\n"
    found = check(building + "mode = [{ period_s = 0.4, gamma_psi = 1.2 }]\n", wall=wall)
    assert found.a0_g / found.demand_g > 1.2 * found.safety_factor
    assert found.safety_factor == pytest.approx(found.ultimate_cm / found.demand_cm)
    assert found.safety_factor < 1


def test_a_damping_at_sld_changes_nothing_and_is_noted(check):
    found = check(state="SLD", damping_pct=10)
    assert found.safety_factor == check(state="SLD").safety_factor
    assert "damping has no effect" in found.notes[-1]


def test_a_spectrum_is_checked_at_its_own_limit_state(tmp_path):
    site = code_spectrum(
        "Udine", ntc=code_at("SLD").parameters, ground="C", limit_state=LimitState("SLD")
    )
    export_spectrum(site, tmp_path / "sld.txt", curve="ntc", units="g")
    export_spectrum(site, tmp_path / "sld_cm.txt", curve="ntc", units="cm")
    element = MacroElement(CapacityCurve.of([0.01, 0.2, 40], [0.005, 0.1, 0]))
    for spectrum in (
        site,
        pickle.loads(pickle.dumps(target_of(site, "ntc"))),
        read_spectrum(tmp_path / "sld.txt"),
        read_spectrum(tmp_path / "sld_cm.txt"),
    ):
        found = check_mechanism(spectrum, element)
        assert found.safety_factor == pytest.approx(0.1 / 1.35 / 0.15, rel=1e-4)
        with pytest.raises(InputError, match="of SLD, not of SLV"):
            check_mechanism(spectrum, element, limit_state="SLV")
    assert "taken to be that of SLV" in check_mechanism(site.ntc, element).cautions[0]


@pytest.mark.parametrize("title", ["Risposta sismica locale, NTC 2018 par. 7.11.3", "NTC 2018"])
def test_a_files_spectrum_is_read_at_its_greatest(tmp_path, title):
    (tmp_path / "a.txt").write_text(f"{title}\nT (s) SD (cm)\n0.1 0.2\n1 20\n2 5\n9 5\n")
    spectrum = read_spectrum(tmp_path / "a.txt")
    found = check_mechanism(
        spectrum, MacroElement(CapacityCurve.of([0, 40], [0.1, 0])), method="circolare"
    )
    assert found.demand_cm == pytest.approx(20 * (10 / 13) ** 0.5, rel=5e-3)
    assert spectrum.is_code == (title == "NTC 2018")


def test_a_scaled_target_is_a_scaled_demand():
    target = target_of(code_spectrum("Cagliari"), "ntc")
    scaled = replace(target, sd_cm=1.5 * target.sd_cm)
    assert demand_of(scaled).at(2, 15) == pytest.approx(1.5 * 0.5**0.5 * target.sd_cm_at(2))


@pytest.mark.parametrize("state", ["SLD", "SLV"])
@pytest.mark.parametrize("yield_cm", [1e-9, 0.1])
def test_a_curve_from_the_origin_starts_at_its_knee_and_not_at_a_later_peak(state, yield_cm):
    def checked(*points):
        element = MacroElement.from_curve(CapacityCurve.of(*points), local_limit_cm=2)
        return check_mechanism(code_at(state), element, limit_state=state)

    rigid = checked([0, 20, 40], [0.05, 0.4, 0])
    elastic = checked([0, yield_cm, 20, 40], [0, 0.05, 0.4, 0])
    assert elastic.a0_g == pytest.approx(0.05 / 1.35)
    assert elastic.safety_factor == pytest.approx(rigid.safety_factor, rel=0.02)


def test_modes_that_are_given_damaged_are_not_taken_as_the_undamaged_building(check):
    wall = "local_limit_cm = 3\n[[block]]\nheight_m = 1.2\nthickness_m = 0.65\nweight_kn = 100\n"
    found = check(HIGH.replace("0.6", "0.7").replace("= 10", "= 15"), wall=wall)
    assert found.safety_factor == pytest.approx(found.ultimate_cm / found.demand_cm)
    assert found.safety_factor < found.a0_g / found.demand_g


def test_a_building_that_is_half_described(check):
    no_growth = DAMAGED.replace("period_growth_pct = 100", "")
    assert any("taken as undamaged" in each for each in check(no_growth).cautions)
    with pytest.raises(InputError, match="needs hinge_height_m"):
        check("[building]\nheight_m = 14\nstoreys = 4\n")

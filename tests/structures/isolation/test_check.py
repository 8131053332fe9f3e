"""The equivalent linear check, against values worked from the code's text with g = 9.81."""

import json
import math

import numpy as np
import pytest

from s5hazard import (
    InputError,
    IsolationSystem,
    LimitState,
    NtcParameters,
    NtcSpectrum,
    check_isolation,
    design_spectrum,
    read_spectrum,
)

approx = pytest.approx
CODE = {"SLD": (0.10, 2.33, 0.28), "SLV": (0.26, 2.36, 0.35), "SLC": (0.33, 2.40, 0.36)}
PENDULUM = {"mass_t": 2000, "friction": 0.03, "radius_m": 2.5}
RUBBER = {"mass_t": 2000, "strength_kn": 800, "k1_kn_m": 90_000, "k2_kn_m": 9000}
PLAN = {"length_m": 30, "width_m": 12, "devices_x": 4, "devices_y": 3}
COMMAND = "structure isolation Norcia --ground C --ag 0,33 --f0 2,4 --tc-star 0,36 --mass-t 2000"


def site(state="SLC", place="Norcia"):
    ntc = NtcParameters(*CODE[state])
    return design_spectrum(place, ground="C", limit_state=LimitState(state), ntc=ntc)


def checked(system, state="SLC", **options):
    return check_isolation(site(state), IsolationSystem(**system), **options)


def condition(result, clause):
    every = [*result.linear_conditions, *result.static_conditions, *result.general_conditions]
    return [each for each in every if each.clause == clause]


@pytest.mark.parametrize(
    ("system", "worked", "conditions", "unloaded_cm"),
    [
        (PENDULUM, (25.51, 2.788, 14.46, 2591), (0.524, 0.051), 4.00),
        (RUBBER, (20.79, 2.479, 18.16, 2672), (0.455, 0.048), 2.07),
    ],
)
def test_the_worked_systems(system, worked, conditions, unloaded_cm):
    result = checked(system, other_states=[site("SLD")])
    found = result.displacement_cm, result.period_s, result.damping_pct, result.force_kn
    assert found == approx(worked, rel=1e-3)
    values = [condition(result, f"7.10.5.2 {each}")[0].value for each in "ad"]
    assert values == approx(conditions, abs=5e-4)
    assert result.unloaded_cm == approx(unloaded_cm, abs=0.005)
    assert result.device_cm == approx(1.044 * worked[0] + unloaded_cm / 2, rel=1e-3)
    assert result.needs_histories == (system is RUBBER)
    assert any("requires nonlinear" in each for each in result.cautions) == (system is RUBBER)


def test_without_sld_the_addition_is_at_its_bound():
    assert checked(PENDULUM).unloaded_cm == approx(100 * 0.03 * 2.5)
    assert checked(PENDULUM, "SLV").unloaded_cm is None


def test_a_published_linear_system():
    # ANTHEA has d_dc = 85.22 mm where S_e = 0.170128 g at 1.41984 s.
    period_s, tc_s = 1.41984, 0.4
    code = NtcSpectrum(NtcParameters(0.170128 * period_s / tc_s / 2.5, 2.5, tc_s))
    system = IsolationSystem(mass_t=900, period_s=period_s, damping_pct=5)
    assert check_isolation(code, system).displacement_cm == approx(8.522, rel=1e-3)


def by_hand_m(code, mass_t, strength_kn, k2_kn_m, yield_m):
    """The plain iteration, on the branches of equation 3.2.2."""
    d = 5.0
    for _ in range(2000):
        k = k2_kn_m + strength_kn / max(d, yield_m)
        xi = max(200 * strength_kn * max(d - yield_m, 0) / (math.pi * k * d**2), 0.5)
        t, eta = 2 * math.pi * math.sqrt(mass_t / k), max(math.sqrt(10 / (5 + xi)), 0.55)
        f0 = code.parameters.f0
        shape = min(1, code.tc_s / t, code.tc_s * code.td_s / t**2)
        shape *= min(t / code.tb_s + (1 - t / code.tb_s) / (eta * f0), 1) if t < code.tb_s else 1
        d = (d + 9.80665 * code.parameters.ag_g * code.s * eta * f0 * shape * mass_t / k) / 2
    return d


@pytest.mark.parametrize("seed", range(40))
def test_random_systems_meet_the_plain_iteration(seed):
    uniform = np.random.default_rng(seed).uniform
    given = NtcParameters(uniform(0.03, 0.5), uniform(2.3, 2.8), uniform(0.25, 0.5))
    code, mass_t = NtcSpectrum(given, "ABCDE"[seed % 5]), uniform(100, 9000)
    share, radius_m = uniform(0.01, 0.1), uniform(1.5, 12)  # some pass T_E
    strength_kn, k2_kn_m = share * 9.80665 * mass_t, 9.80665 * mass_t / radius_m
    if seed % 2:
        system, yield_m = {"friction": share, "radius_m": radius_m}, 1e-12
    else:
        system = {"strength_kn": strength_kn, "k1_kn_m": 12 * k2_kn_m, "k2_kn_m": k2_kn_m}
        yield_m = strength_kn / (11 * k2_kn_m)
    result = check_isolation(code, IsolationSystem(mass_t=mass_t, **system))
    expected_m = by_hand_m(code, mass_t, strength_kn, k2_kn_m, yield_m)
    assert result.displacement_cm == approx(100 * expected_m, rel=1e-5, abs=0.01)
    assert result.needs_histories or result.period_s <= 4


def test_a_pendulum_that_does_not_slide_says_so():
    weak = NtcSpectrum(NtcParameters(0.03, 2.4, 0.25))
    result = check_isolation(weak, IsolationSystem(mass_t=1000, friction=0.08, radius_m=3))
    assert (result.displacement_cm, result.force_kn) == (0, approx(0.08 * 9806.65))
    assert "does not slide" in result.to_text()
    assert result.plot(kind="loops").lines


def test_the_worked_torsion():
    torsion = checked(PENDULUM | PLAN).torsion
    found = torsion.radius_squared_m2, torsion.factor_x, torsion.factor_y, torsion.resultant_factor
    assert found == approx((149, 1.024, 1.151, 1.191), rel=1e-3)


def test_unlike_devices_move_the_centre_of_stiffness():
    # Three parts of the stiffness at x = 100 and one at 120 put it at 105, 5 m from the mass.
    devices = [(x, y, k) for x, k in ((100, 3), (120, 1)) for y in (0, 10)]
    result = checked(PENDULUM | {"devices": devices})
    squared_m2 = (3 * 25 + 225) / 4 + 25
    assert result.torsion.eccentricity_x_m == approx(5)
    assert result.torsion.factor_y == approx(1 + (5 + 0.05 * 20) * 15 / squared_m2)
    assert condition(result, "7.10.5.3.1")[-1].value == approx(25)
    assert "static method is not allowed" in " ".join(result.cautions)


def test_the_lower_properties_give_the_displacement_and_the_upper_the_force():
    factors = {"lower_strength_factor": 0.8, "upper_strength_factor": 1.5}
    result = checked(
        RUBBER | factors | {"lower_stiffness_factor": 0.9, "upper_stiffness_factor": 1.3}
    )
    lower = checked(RUBBER | {"strength_kn": 640, "k1_kn_m": 81_000, "k2_kn_m": 8100})
    upper = checked(RUBBER | {"strength_kn": 1200, "k1_kn_m": 117_000, "k2_kn_m": 11_700})
    assert (result.displacement_cm, result.period_s) == approx(
        (lower.displacement_cm, lower.period_s)
    )
    assert result.force_kn == approx(upper.force_kn)
    assert upper.force_kn > lower.force_kn
    assert condition(result, "7.10.5.2 a")[0].value == approx(upper.linear_conditions[0].value)


@pytest.mark.parametrize(
    ("name", "meets", "fails", "clause"),
    [
        ("fixed_base_period_s", 0.92, 0.94, "7.10.5.3.1 b"),  # T_is is 2.789 s
        ("vertical_stiffness_kn_m", 8.2e6, 8.1e6, "7.10.5.3.1 c"),  # K_esi is 10,152 kN/m
        ("vertical_stiffness_kn_m", 8.0e6, 7.8e6, "7.10.5.3.1 d"),
        ("height_m", 20, 20.1, "7.10.5.3.1"),
        ("storeys", 5, 6, "7.10.5.3.1"),
        ("substructure_period_s", 0.05, 0.051, "7.10.5.3.1"),
        ("length_m", 49.9, 50, "7.10.5.3.1"),
        ("mass_offset_y_m", -0.36, -0.37, "7.10.5.3.1"),
        ("radius_m", 2.9, 3.1, "7.10.5.3.1 b"),
        ("radius_m", 4.3, 4.5, "7.10.5.2 d"),  # d = 0.05 R at 4.38 m
        ("friction", 0.032, 0.033, "7.10.5.2 a"),  # d = 3 μ R
        ("friction", 0.055, 0.065, "7.10.5.2 b"),
    ],
)
def test_each_condition_on_both_sides_of_its_limit(name, meets, fails, clause):
    def is_failed(value):
        found = condition(checked(PENDULUM | PLAN | {name: value}), clause)
        return any(each.is_met is False for each in found)

    assert (is_failed(meets), is_failed(fails)) == (False, True)


def test_a_verdict_is_given_only_where_the_code_allows_one():
    def passes(system, capacity_cm, state="SLC"):
        return checked(system | PLAN | {"capacity_cm": capacity_cm}, state).passes

    # 1.191 times 25.51 cm, and half of 7.5 cm.
    assert (passes(PENDULUM, 34.2), passes(PENDULUM, 34.1)) == (True, False)
    assert (passes(PENDULUM, 60, "SLV"), passes(RUBBER, 60)) == (None, None)
    assert checked(PENDULUM | {"capacity_cm": 60}).passes is None  # with no torsion


def test_the_curves_stand_side_by_side():
    low = design_spectrum("Norcia", ground="C", ntc=NtcParameters(0.08, 2.4, 0.3))
    result = check_isolation(low, IsolationSystem(**PENDULUM))
    cm = result.to_dataframe().set_index("curve").displacement_cm
    assert result.displacement_cm == cm["ntc"] < cm["design"] == approx(cm["envelope"], rel=1e-4)
    assert result.cautions[0].startswith("S5 gives more here")
    own = result.responses[1]
    eta = math.sqrt(10 / (5 + own.damping_pct))
    assert own.displacement_cm == approx(eta * low.design_cm_at(own.period_s).item())
    assert check_isolation(design_spectrum("Norcia"), IsolationSystem(**PENDULUM)).curve == "design"


def test_the_command_and_its_split_spectrum(cli):
    options = "--friction 0,03 --radius-m 2,5 --limit-state SLC --export s.txt --plot i.png"
    printed = json.loads(cli(*f"{COMMAND} {options} --format json".split()).out)
    assert printed["displacement_cm"] == approx(25.51, rel=1e-3)
    periods_s, sa_g = np.loadtxt("s.txt", encoding="utf-8").T
    step = np.searchsorted(periods_s, 2.231)
    assert periods_s[step] - periods_s[step - 1] == approx(1e-4)
    assert sa_g[step - 1 : step + 1] == approx([0.2303, 0.1651], rel=1e-3)
    assert sa_g[0] == approx(0.33 * (1.7 - 0.6 * 2.4 * 0.33))
    with pytest.raises(InputError, match="two dampings"):
        read_spectrum("s.txt")
    linear = cli(*f"{COMMAND} --period 2,788 --damping 14,46 --language it".split()).out
    assert "d_dc = M S_e / K_esi = 25,5" in linear
    assert linear.startswith("ATTENZIONE: I dispositivi si verificano allo SLC")


def test_a_file_is_read_only_as_far_as_it_goes(cli):
    code = NtcSpectrum(NtcParameters(*CODE["SLC"]), "C")
    for last_s, status in ((3, 0), (2.5, 2)):
        periods_s = np.arange(100 * last_s + 1) / 100
        table = np.column_stack([periods_s, code.sa_g_at(periods_s)])
        np.savetxt("code.txt", table, header="NTC 2018, T (s) SA (g)")
        options = (
            "--spectrum code.txt --limit-state SLC --mass-t 2000 --friction 0.03 --radius-m 2.5"
        )
        outcome = cli("structure", "isolation", *options.split())
        assert outcome.status == status
        assert "give a longer" in outcome.err if status else "d_z / 2 = 30.38 cm" in outcome.out


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (PENDULUM | {"friction": 3}, "from 0.001 to 0.3"),
        (PENDULUM | {"radius_m": 2500}, "Effective radius"),
        (PENDULUM | {"radius_m": math.nan}, "Effective radius"),
        (PENDULUM | {"radius_m": None}, "Give these too"),
        (PENDULUM | RUBBER, "Give one system"),
        (PENDULUM | {"upper_stiffness_factor": 1.2}, "no effect"),
        (PENDULUM | {"length_m": 30}, "Give these too"),
        (PENDULUM | PLAN | {"mass_offset_x_m": 15}, "not among the devices"),
        (PENDULUM | {"devices": [(0, 0), (5, 0), (9, 0)]}, "not on one line"),
        (PENDULUM | {"devices": [(0, 0), (5, 0, 2), (9, 4)]}, "to every device"),
        (RUBBER | {"k1_kn_m": 900}, "greater than K2"),
        (RUBBER | {"k1_kn_m": 90, "k2_kn_m": 9}, "totals of all the devices"),
    ],
)
def test_slips_are_refused(system, message):
    with pytest.raises(InputError, match=message):
        checked(system)


def test_the_other_states_are_of_the_same_site():
    with pytest.raises(InputError, match="limit state alone"):
        checked(PENDULUM, other_states=[site("SLD", "Udine")])


def test_a_pass_on_s5_does_not_read_as_the_codes():
    system = {"mass_t": 2000, "period_s": 2.5, "damping_pct": 15, **PLAN, "capacity_cm": 22}
    assert checked(system).passes is False
    assert "it passes on S5, not checked on NTC" in checked(system, curve="design").to_text()


def test_an_estimate_over_the_capacity_is_said_where_there_is_no_verdict():
    result = checked({**RUBBER, **PLAN, "capacity_cm": 20})
    assert result.passes is None
    assert any("already over the devices' capacity" in each for each in result.cautions)


def test_a_pendulum_that_sticks_shows_no_spectral_value():
    code = NtcSpectrum(NtcParameters(0.05, 2.5, 0.3), "A")
    result = check_isolation(code, IsolationSystem(mass_t=2000, friction=0.15, radius_m=3))
    assert [each.formula for each in result.working()[1].steps] == ["F ≤ μ M g"]

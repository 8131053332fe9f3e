import math

import numpy as np
import pytest

from s5hazard import (
    CapacityCurve,
    InputError,
    check_thresholds,
    design_spectrum,
    displacement_design,
    equivalent_damping_pct,
    performance_point,
    read_capacity_curve,
    read_spectrum,
)
from s5hazard.structures.performance_point import yield_displacement_cm

WALL = {"ductility": 4, "hysteresis": "thin-takeda", "mass_t": 500}
ETA = math.sqrt(10 / (10 + 44.4 * 3 / (4 * math.pi)))


@pytest.fixture(scope="module")
def site():
    return design_spectrum("L'Aquila")


@pytest.mark.parametrize(
    ("name", "c"),
    [
        ("Fat Takeda", 0.565),
        ("thin_takeda", 0.444),
        ("bilinear", 0.519),
        ("EPP", 0.670),
        ("Ramberg-Osgood", 0.577),
        ("flag-shaped", 0.186),
    ],
)
def test_equivalent_damping(name, c):
    assert equivalent_damping_pct(1, name) == 5
    assert equivalent_damping_pct(2, name) == pytest.approx(5 + 50 * c / math.pi)


def test_on_the_rising_branch(site):
    found = displacement_design(site, displacement_cm=5, **WALL)
    period_s = site.td_s * 5 / (site.d10_cm * ETA)
    assert found.effective_period_s == pytest.approx(period_s)
    assert found.base_shear_kn == pytest.approx(4 * math.pi**2 * 500 / period_s**2 * 0.05)


def test_above_the_plateau(site):
    late = displacement_design(site, displacement_cm=0.8 * site.d10_cm, **WALL)
    assert late.effective_period_s == pytest.approx(7 + 18 * (0.8 - ETA) / (1 - ETA))
    assert "only past 7 s" in late.notes[0]
    never = displacement_design(site, displacement_cm=site.d10_cm, **WALL)
    assert (never.effective_period_s, never.base_shear_kn) == (None, None)
    assert never.plateau_cm == pytest.approx(ETA * site.d10_cm)


def test_the_shortest_of_several_periods():
    soft = design_spectrum("L'Aquila", vs30=100)
    periods_s = np.linspace(0, 3, 3001)
    sd_cm = soft.design_cm_at(periods_s)
    assert sd_cm[-1] < 0.99 * sd_cm.max()  # it dips
    found = displacement_design(
        soft, displacement_cm=0.99 * sd_cm.max(), **{**WALL, "ductility": 1}
    )
    assert found.effective_period_s < periods_s[sd_cm.argmax()]


@pytest.mark.parametrize("seed", range(5))
def test_the_performance_point_undoes_the_design(site, seed):
    displacement_cm, ductility, hardening = np.random.default_rng(seed).uniform(
        [2, 1.5, 0], [6, 6, 0.2]
    )
    design = displacement_design(
        site, displacement_cm=displacement_cm, **{**WALL, "ductility": ductility}
    )
    yield_g = design.base_shear_kn / 500 / 9.80665 / (1 + hardening * (ductility - 1))
    reach = np.array([0, 1, 10])
    curve = CapacityCurve.of(
        displacement_cm / ductility * reach, yield_g * np.array([0, 1, 1 + 9 * hardening])
    )
    found = performance_point(site, curve, hysteresis="thin-takeda")
    assert (found.displacement_cm, found.ductility) == pytest.approx((displacement_cm, ductility))


def test_a_curve_that_ends_too_soon(site):
    found = performance_point(
        site, CapacityCurve.of([0, 0.5, 1], [0, 0.05, 0.05]), hysteresis="flag"
    )
    assert (found.is_met, found.displacement_cm) == (False, 1)
    assert found.demand_cm > 1


def test_there_is_no_point_on_a_collapsed_structure(site, tmp_path):
    (tmp_path / "c.csv").write_text("d_mm,a_g\n0.03,0\n10,0.1\n10,0.1\n20,0.1\n20,0.02\n300,0.02\n")
    found = performance_point(site, read_capacity_curve(tmp_path / "c.csv"), hysteresis="flag")
    assert (found.is_met, found.displacement_cm) == (False, pytest.approx(2, abs=0.04))
    assert "loss of 20%" in found.notes[0]


def test_a_spectrum_that_ends_while_rising_has_no_plateau(tmp_path):
    (tmp_path / "s.csv").write_text("period_s,sd_cm\n0.1,0.2\n1.5,3\n")
    short = read_spectrum(tmp_path / "s.csv")
    with pytest.raises(InputError, match="longer spectrum"):
        displacement_design(short, displacement_cm=7, **WALL)
    (tmp_path / "s.csv").write_text("period_s,sd_cm\n0.1,0.1\n1.5,1\n")
    low = read_spectrum(tmp_path / "s.csv")
    assert list(check_thresholds(at_72_y=low, at_475_y=low).is_under.values()) == [None, True, True]


def test_a_curve_with_units_in_its_headings(tmp_path):
    (tmp_path / "c.csv").write_text(
        "Pushover X\nSpostamento [mm];Taglio [daN]\n0;0\n20;98066,5\n80;98066,5\n"
    )
    curve = read_capacity_curve(tmp_path / "c.csv", mass_t=500)
    assert curve.acceleration_g == pytest.approx([0, 0.2, 0.2])
    assert yield_displacement_cm(curve) == pytest.approx(2)
    with pytest.raises(InputError, match="need a mass"):
        read_capacity_curve(tmp_path / "c.csv")

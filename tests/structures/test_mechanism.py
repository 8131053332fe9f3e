import math

import numpy as np
import pytest

from s5hazard import InputError, MacroElement, check_mechanism, masonry_spectrum, read_macro_element
from s5hazard.structures.element_file import Building
from s5hazard.structures.macro_element import straight_curve
from s5hazard.structures.mechanism import floor_demand_cm

MACCHIA = masonry_spectrum(ag_g=0.225, d10_cm=16, ground="B")
BLOCK = "[[block]]\nheight_m = 6\nthickness_m = 0.6\nweight_kn = 100\n"


@pytest.fixture
def element(tmp_path):
    def read(text):
        (tmp_path / "e.toml").write_text(text)
        return read_macro_element(tmp_path / "e.toml")

    return read


@pytest.mark.parametrize(("ultimate_cm", "factor"), [(10, 0.97), (20, 1.95)])
def test_san_nicola(ultimate_cm, factor):
    found = check_mechanism(MACCHIA, MacroElement(straight_curve(0.05, ultimate_cm)))
    assert MACCHIA.at(20 / 3) / MACCHIA.at(1) == pytest.approx(2.416, abs=0.001)
    assert (found.damping_pct, round(found.demand_cm, 2)) == (20, 10.28)
    assert round(found.safety_factor, 2) == factor


@pytest.mark.parametrize(
    ("alpha0", "ultimate_m", "period_s"),
    [
        (0.1017, 0.20, 3.62),
        (0.1160, 0.17, 3.12),
        (0.1630, 0.47, 4.39),
        (0.1960, 0.69, 4.85),
        (0.3003, 0.87, 4.41),
        (0.1038, 0.53, 5.86),
    ],
)
def test_the_arches_of_catania(alpha0, ultimate_m, period_s):
    found = check_mechanism(MACCHIA, MacroElement(straight_curve(alpha0, 100 * ultimate_m)))
    assert found.period_s == pytest.approx(period_s, rel=0.0051)  # 0.5% with g = 9.81


def test_the_masonry_spectrum_as_printed():
    rising_cm = 2.5 * 0.5 * 1.0 * 0.225 * 980.665 * 1.25 * 0.77 / (4 * math.pi**2)
    eta0 = math.sqrt(0.4)
    late_cm = 16 * 1.25 * 1.25 * 0.65 * ((1 - eta0) * 12 + 22 * eta0 - 7) / 15
    assert (MACCHIA.at(1), MACCHIA.at(12, 20)) == pytest.approx((rising_cm, late_cm))
    with pytest.raises(InputError, match="at 16 s"):
        MACCHIA.at(16)


def test_a_rectangular_block(element):
    found, slender = element(BLOCK), math.atan(0.1)
    radius_cm = math.hypot(30, 300)
    left = np.arcsin(1 / radius_cm * (30 - found.curve.displacement_cm))  # of the turn
    assert (found.alpha0, found.mass_t, left[0]) == pytest.approx((0.1, 100 / 9.80665, slender))
    assert found.curve.acceleration_g == pytest.approx(np.tan(left), abs=1e-9)
    check = check_mechanism(MACCHIA, found)
    assert (check.d0_cm, check.ultimate_cm) == pytest.approx((30, 12))
    assert check.period_s == pytest.approx(2 * math.pi * math.sqrt(2 / 3 * 3 / 9.80665), rel=0.003)


def test_loads_ties_and_a_set_back_hinge(element):
    text = (
        f"hinge_setback_pct = 10\n{BLOCK}[[load]]\nweight_kn = 20\nx_m = 0.5\nz_m = "
        "6\nthrust_kn = 1\n"
        "[[load]]\nweight_kn = 10\nz_m = 4\nhorizontal_only = true\n"
        "[[tie]]\nforce_kn = 8\nz_m = 5\nelongation_cm = 5\n"
    )
    found = element(text)
    assert found.alpha0 == pytest.approx((100 * 0.24 + 20 * 0.44 + 8 * 5 - 6) / 460)
    assert found.mass_t == pytest.approx(460**2 / 1780 / 9.80665)
    assert check_mechanism(MACCHIA, found).ultimate_cm == pytest.approx(460 / 130, rel=1e-3)
    assert element(f'displacement = "commentary"\n{text}').local_limit_cm == pytest.approx(
        1780 / 460, rel=1e-3
    )


def test_at_height():
    assert Building(kind="tower", height_m=30, hinge_height_m=20).modes() == [
        pytest.approx((1.2, 1))
    ]
    assert Building(kind="church", height_m=16, hinge_height_m=8).modes() == [
        pytest.approx((0.56, 0.55))
    ]
    house = Building(kind="building", height_m=16, storeys=4, hinge_height_m=12)
    assert house.modes() == [pytest.approx((0.4, 1))]
    at_1_s, eta = MACCHIA.at(1), math.sqrt(0.4)
    for period_s, ratio in (
        (1, eta / math.sqrt(0.02)),
        (1 + 1e-9, eta / math.sqrt(0.02)),
        (0.5, 0.25 / math.sqrt(0.5625 + 0.025)),
        (2, 4 * eta / math.sqrt(9.04)),
    ):
        assert floor_demand_cm(MACCHIA, ((1, 1), (1, 0.5)), period_s, 20) == pytest.approx(
            1.5 * ratio * at_1_s
        )
    curve = straight_curve(0.2, 5)
    ground, high = (
        check_mechanism(MACCHIA, MacroElement(curve, modes=m)) for m in ((), ((1.2, 1),))
    )
    assert high.demand_cm == high.height_demand_cm > ground.demand_cm


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCK.replace("0.6", "60"), "line 3: block.thickness_m"),
        (BLOCK.replace("weight_kn = 100", "length_m = 2"), "either weight_kn"),
        (f"hinge_setback_pct = 0.05\n{BLOCK}", "looks like a ratio"),
        (f"{BLOCK}[[load]]\nweight_kn = 1\nz_m = 6\nx_m = 0\nthrust_kn = 9", "no earthquake"),
        (f"{BLOCK}[[load]]\nweight_kn = 1\nz_m = 14\nx_m = 0", "far above the blocks"),
        (f"{BLOCK}[building]\nhinge_height_m = 5", "needs its kind"),
    ],
)
def test_faulty_descriptions(element, text, message):
    with pytest.raises(InputError, match=message):
        element(text)


def test_a_tied_wall_whose_masses_overhang(element):
    text = (
        f"{BLOCK}[[load]]\nweight_kn = 80\nx_m = -0.7\nz_m = 5\n[[tie]]\nforce_kn = 20\nz_m = 5\n"
    )
    found = element(text)
    assert (found.alpha0, found.curve.acceleration_g[-1]) == pytest.approx((74 / 700, 0))

import numpy as np
import pytest

from s5hazard import InputError, OutsideModelError, design_spectrum, load_model
from tests.helpers import ONE_ZONE, write_law, write_zones


@pytest.fixture(scope="module")
def rock():
    return design_spectrum("L'Aquila")


def at(spectrum, values, period_s):
    return values[spectrum.periods_s.tolist().index(period_s)]


def test_the_reports_example():
    assert design_spectrum("Macchia Valfortore").d10_cm == pytest.approx(16, abs=0.5)


def test_the_bilinear_spectrum_touches_the_hazard_on_both_branches(rock):
    ratio = rock.uhs_cm / rock.design_cm
    assert ratio[rock.periods_s < rock.td_s].max() == pytest.approx(1)
    assert at(rock, ratio, 10) == pytest.approx(1)
    assert rock.design_cm_at([0, rock.td_s / 2, 20]) == pytest.approx(
        np.array([0, 0.5, 1]) * rock.d10_cm
    )


def test_periods(rock):
    assert len(rock.periods_s) >= 50
    assert {0.05, 0.5, 1, 2, 5, 7.5, 10, 20} <= set(rock.periods_s)
    with pytest.raises(InputError, match="0 to 20 s"):
        rock.design_cm_at([21])


def test_ground_damping_and_component_multiply_once(rock):
    scaled = design_spectrum("L'Aquila", vs30=200, damping_pct=35, vertical=True)
    assert (scaled.d10_cm, scaled.td_s) == (rock.d10_cm, rock.td_s)
    for ratio in (scaled.uhs_cm / rock.uhs_cm, scaled.design_cm / rock.design_cm):
        assert at(rock, ratio, 5) == pytest.approx(4**0.375 * 0.5 * 2 / 3)
    assert at(rock, scaled.uhs_cm / rock.uhs_cm, 0.05) == pytest.approx(1.9173 * 5 / 6, rel=1e-4)
    assert any("checked only" in note for note in scaled.notes)


def test_a_class_alone_shows_its_band(rock):
    soil = design_spectrum("L'Aquila", ground="B")
    assert soil.design_stiff_cm == pytest.approx(rock.design_cm)
    assert soil.design_cm[-1] == pytest.approx(rock.d10_cm * (800 / 360) ** 0.375)
    assert "softest bound, 360 m/s" in soil.notes[0]


@pytest.mark.parametrize("place", ["Cagliari", "Olbia", "Lampedusa e Linosa"])
def test_outside_the_model(place):
    with pytest.raises(
        OutsideModelError, match=r"outside the model: the nearest source zone is \d+ km"
    ):
        design_spectrum(place)


def test_swapped_coordinates_are_named():
    with pytest.raises(OutsideModelError, match="swapped"):
        design_spectrum(lon=42.35, lat=13.4)


def test_a_site_abroad_is_flagged():
    assert "not on Italian land" in design_spectrum(lon=14.5, lat=46.05).notes[0]
    assert "not on Italian land" not in " ".join(design_spectrum(lon=12.338, lat=45.434).notes)


def test_earthquakes_too_rare_for_the_return_period(tmp_path):
    model = load_model(zones=write_zones(tmp_path, ONE_ZONE.replace("0.2", "0.001")))
    with pytest.raises(OutsideModelError, match="too rare"):
        design_spectrum(lon=12.5, lat=42.5, model=model)


def test_a_law_that_stops_short_of_10_s(tmp_path):
    law = write_law(tmp_path, "0", "period_s,s\n0.1,0.5\n4,0.5")
    with pytest.raises(InputError, match="up to 10 s"):
        design_spectrum("Roma", model=load_model(law=law))

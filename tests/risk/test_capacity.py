import numpy as np
import pytest

from s5hazard import InputError
from s5hazard.risk.capacity import capacities
from s5hazard.risk.classes import SHIPPED, read_classes
from tools.check_risk import fifth_percentiles_cm

KINDS = {(each.name, each.storeys): each for each in read_classes().kinds}


@pytest.mark.parametrize(
    ("kind", "capacity_cm", "period_s", "damping_pct", "demand_cm"),
    [
        (
            ("masonry", 2),
            [0.607, 1.046, 1.610],
            [0.316, 0.415, 0.515],
            [5, 10.96, 14.65],
            [1.580, 1.642, 1.836],
        ),
        (
            ("rc_gravity", 3),
            [4.308, 5.345, 7.225],
            [0.9, 1.002, 1.166],
            [5, 8.49, 12.26],
            [4.5, 4.316, 4.436],
        ),
        (
            ("rc_seismic", 3),
            [7.2, 20.016, 24.696],
            [0.9, 1.501, 1.667],
            [5, 16.52, 17.74],
            [4.5, 5.115, 5.527],
        ),
    ],
)
def test_worked_values_at_the_means(kind, capacity_cm, period_s, damping_pct, demand_cm):
    found = capacities(KINDS[kind])
    assert found.displacement_cm.ravel() == pytest.approx(capacity_cm, abs=6e-4)
    assert found.period_s.ravel() == pytest.approx(period_s, abs=6e-4)
    assert found.damping_pct.ravel() == pytest.approx(damping_pct, abs=6e-3)
    demand = 5 * found.period_s * found.displacement_cm / found.elastic_cm
    assert demand.ravel() == pytest.approx(demand_cm, abs=6e-4)


def test_the_fifth_percentiles_behind_the_reports_thresholds():
    expected_cm = [[1.42, 3.46], [0.575, 0.772], [0.767, 1.148]]
    assert np.array([*fifth_percentiles_cm().values()]) == pytest.approx(
        np.array(expected_cm), rel=0.01
    )


def test_a_state_is_raised_to_the_lighter_one_in_23_pct_of_tall_gravity_frames():
    light, severe, collapse = read_classes().samples[7].displacement_cm
    assert np.mean(severe == light) == pytest.approx(0.23, abs=0.01)
    assert (light <= severe).all()
    assert (severe <= collapse).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("drift_light_cov", "drift_ligth_cov", "Did you mean 'drift_light_cov'"),
        ("0.0013", "0.13", "line 2, column drift_light: 0.13 is outside"),
        ("3.25", "325", "line 2, column storey_height_m: 325 is outside"),
        ("0.0061", "0.002", "line 2, column drift_collapse: it is less than drift_severe"),
        ("masonry,2,", "Masonry,1,", "line 3: Masonry, 1 storey is given twice"),
        (",0.25,,", ",0.25,0.3,", "line 2, column column_depth_m: .* does not use this"),
        ("\nrc_gravity", "\nx,1,masonry" * 100 + "\nrc_gravity", "over 100 rows"),
    ],
    ids=lambda text: text[:16],
)
def test_a_faulty_table_of_classes(tmp_path, old, new, message):
    (tmp_path / "classes.csv").write_text(SHIPPED.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_classes(tmp_path / "classes.csv")

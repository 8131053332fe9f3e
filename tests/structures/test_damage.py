"""Published values are Zafonte's (1993). The others were derived apart from this code."""

import itertools
import math

import numpy as np
import pytest

from s5hazard import (
    Capacity,
    KanaiTajimi,
    Oscillator,
    Trace,
    assess_damage,
    damage_indices,
    design_spectrum,
    displacement_spectrum,
    park_ang_beta,
    synthetic_accelerogram,
)
from s5hazard.motion.measures import ground_motion
from s5hazard.structures.damage_indices import statistics_of
from s5hazard.structures.fragility import Fragility, annual_rate
from s5hazard.structures.hysteresis import forces_along
from s5hazard.structures.oscillator import response

SET_I = KanaiTajimi(corner_period_s=10, ground_rad_s=10.6, cutoff_rad_s=36, duration_s=17)
SET_II = KanaiTajimi(corner_period_s=10)
# Stiffness, yield force, ultimate force and curvature, hardening, beta.
H1 = (94409282070, 1163085, 1238598, 0.00025, 0.005, 0.20)
H2 = (29796898133, 1261474, 1306847, 0.00026, 0.006, 0.18)


def unit_capacity(ultimate, hardening):
    return Capacity(
        yield_x=1, yield_force=1, ultimate_x=ultimate, ultimate_force=1 + hardening * (ultimate - 1)
    )


def indices(found):
    return found.park_ang, found.roufaiel_meyer, found.cosenza_manfredi


def test_the_envelope():
    assert SET_I.peak_time_s == pytest.approx(2.114820)
    found = SET_I.envelope(np.array([2.114820, 1, 5, 10, 17]))
    assert found == pytest.approx([1, 0.813129, 0.661884, 0.201756, 0.035201], abs=1e-6)


@pytest.mark.parametrize(
    ("model", "pga", "whole", "share", "s0", "deviation", "peak"),
    [
        (SET_I, 235, 67.71179, 0.86251, 90.621, 72.7, 0.73),
        (SET_II, 314, 99.65132, 0.85371, 109.934, 96.7, 0.77),
    ],
)
def test_the_noise(model, pga, whole, share, s0, deviation, peak):
    omegas = np.linspace(0, model.cutoff_rad_s, 20001)
    density = model.density(omegas)
    assert (1 / density[0], (pga / 3) ** 2 * density[0]) == pytest.approx((whole, s0), rel=1e-5)
    assert (density[1:] + density[:-1]).sum() * omegas[1] == pytest.approx(share, abs=1e-5)
    generator = np.random.default_rng(0)
    samples = np.array([pga / 3 * model.noise(generator, filtered=False) for _ in range(300)])
    assert samples.std() == pytest.approx(deviation, rel=0.01)
    shaped = samples * model.envelope(0.01 * np.arange(samples.shape[1]))
    assert np.abs(shaped).max(axis=1).mean() / pga == pytest.approx(peak, abs=0.025)


def test_artificial_records_do_not_drift():
    for record in SET_II.records(10, pga_g=0.3):
        accel, _, displacement = ground_motion(record.accel_cm_s2, record.dt_s)
        assert np.abs(accel).max() == pytest.approx(0.3 * 980.665)
        assert abs(displacement[-1]) < 2  # cm; unfiltered noise ends some 10 m away


@pytest.mark.parametrize(
    ("values", "mean", "deviation"),
    [
        ([0.12043], 0.01204, 0.03613),
        ([0.43412, 0.04185], 0.04760, 0.12944),
        ([0.32550, 0.00468], 0.03302, 0.09750),
    ],
)
def test_moments(values, mean, deviation):
    found = statistics_of(values + [0] * (10 - len(values)))
    assert (found.mean, found.deviation) == pytest.approx((mean, deviation), abs=1e-5)


@pytest.mark.parametrize(
    ("undamaged", "standing", "survival"), [(55, 87, 0.71), (42, 64, 0.38), (100, 100, None)]
)
def test_frequencies(undamaged, standing, survival):
    found = statistics_of([0] * undamaged + [0.5] * (standing - undamaged) + [1] * (100 - standing))
    assert found.p_failure == pytest.approx(1 - standing / 100)
    assert found.p_survival_if_yielded == pytest.approx(survival, abs=0.005)


def test_beta():
    member = {"shear_span_ratio": 175 / 37, "axial_load_ratio": 0.1, "steel_pct": 0.91712}
    found = [park_ang_beta(**member, confinement_pct=each) for each in (0, 2)]
    assert found == pytest.approx([0.23425, 0.11478], abs=1e-5)


@pytest.mark.parametrize(
    ("hinge", "rows"),
    [
        (
            H1,
            [
                (2.01375e-5, 0.03486, 0.09147, 0.02338, 0.08678),
                (1.33058e-4, 0.51485, 0.63585, 0.49810, 0.63069),
                (2.10810e-4, 0.82168, 1.01309, 1.31829, 1.00760),
                (2.48058e-4, 0.96241, 1.19451, 2.30931, 1.18885),
            ],
        ),
        (
            H2,
            [
                (4.55780e-5, 0.01544, 0.19217, 0.00978, 0.17753),
                (8.69185e-5, 0.21107, 0.37989, 0.18457, 0.36508),
            ],
        ),
    ],
)
def test_one_push(hinge, rows):
    k, yield_force, ultimate_force, ultimate, p, beta = hinge
    capacity = Capacity(
        yield_x=yield_force / k,
        yield_force=yield_force,
        ultimate_x=ultimate,
        ultimate_force=ultimate_force,
    )
    running = 0
    for x, roufaiel_meyer, with_work, summed, park_ang in rows:
        force = yield_force + p * (k * x - yield_force)
        found = damage_indices(
            [0, yield_force / k, x], [0, yield_force, force], capacity, beta=beta, exponent=1.1
        )
        assert (found.park_ang, found.roufaiel_meyer) == pytest.approx(
            (park_ang, roufaiel_meyer), abs=2e-5
        )
        # The thesis keeps the elastic energy, takes x - xy as the excursion, and sums the steps.
        elastic = beta * force**2 / (2 * k * yield_force * ultimate)
        running += found.cosenza_manfredi / (1 - p) ** 1.1
        assert found.park_ang + elastic == pytest.approx(with_work, abs=3e-4)
        assert running == pytest.approx(summed, abs=3e-5)


@pytest.mark.parametrize(
    ("p", "is_oriented", "softening", "zeros", "expected"),
    [
        (0, False, 0, (2, -1), (9.00000, 0.89167, 0.60000, 1.43328)),
        (0.05, False, 0, (1.9, -0.95), (8.76375, 0.88576, 0.65217, 1.32714)),
        (0.05, True, 0, (1.9, -0.95), (6.55500, 0.83054, 0.65217, 1.32714)),
        (0.05, True, 0.5, (1.09474, -0.51508), (4.58069, 0.78118, 0.65217, 0.58001)),
    ],
)
def test_an_imposed_path(p, is_oriented, softening, zeros, expected):
    path = np.concatenate([np.linspace(a, b, 30011) for a, b in itertools.pairwise([0, 3, -2, 4])])
    forces = forces_along(path, float(p), float(softening), is_oriented)
    assert path[2:][np.diff(forces[1:] > 0)] == pytest.approx(zeros, abs=3e-4)
    found = damage_indices(path, forces, unit_capacity(6, p), unloading_exponent=softening)
    assert (found.energy, *indices(found)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("dt_s", [0.0005, 0.005])
@pytest.mark.parametrize(
    ("hysteresis", "softening", "expected"),
    [
        ("bilinear", 0, (31.820, 0.46338, 0.8228, 0.3388, 2.184)),
        ("peak-oriented", 0, (38.990, 0.32565, 0.7533, 0.4330, 2.955)),
        ("peak-oriented", 0.5, (46.800, 0.22832, 0.7331, 0.5288, 1.614)),
    ],
)
def test_five_cycles_of_a_sine(hysteresis, softening, expected, dt_s):
    times_s = np.arange(0, 6, dt_s)
    record = Trace.of(200 * np.sin(2 * np.pi * times_s / 0.6) * (times_s <= 3), dt_s)
    own = Oscillator(
        period_s=0.5, yield_g=1.5 / 9.80665, hysteresis=hysteresis, unloading_exponent=softening
    )
    found = damage_indices(
        *response(own, record), unit_capacity(10, 0.05), unloading_exponent=softening
    )
    in_units = 10 * own.yield_cm * found.ductility, found.energy * 1.5 * own.yield_cm / 100
    assert (*in_units, *indices(found)) == pytest.approx(
        expected, rel=0.0005 if dt_s < 0.001 else 0.003
    )


@pytest.mark.parametrize("hysteresis", ["bilinear", "peak-oriented"])
def test_energy_balances_and_the_elastic_limit(hysteresis):
    generator, record = (
        np.random.default_rng(1),
        Trace.of(synthetic_accelerogram(6.5, 15, seed=1), 0.01),
    )
    for period_s, yield_g, p, softening in generator.uniform(
        [1, 0.005, 0, 0], [3, 0.05, 0.3, 0.6], (15, 4)
    ):
        softening *= hysteresis != "bilinear"
        own = Oscillator(
            period_s=period_s,
            yield_g=yield_g,
            hysteresis=hysteresis,
            hardening=p,
            unloading_exponent=softening,
        )
        x, force = response(own, record)
        assert force == pytest.approx(forces_along(x, p, softening, hysteresis != "bilinear"))
        step, ground = (
            2 * np.pi * 0.01 / period_s,
            np.resize(np.pad(record.accel_cm_s2, (0, 999)), len(x)),
        )
        put_in = -np.diff(x) @ (ground[1:] + ground[:-1]) / 2 / (yield_g * 980.665)
        spent = np.diff(x) @ (force[1:] + force[:-1]) / 2 + 0.1 * np.diff(x) @ np.diff(x) / step
        assert put_in - spent == pytest.approx(
            (x[-1] - x[-2]) ** 2 / step**2 / 2, abs=0.002 * put_in
        )
    strong = Oscillator(period_s=1, yield_g=9, hysteresis=hysteresis)
    x, force = response(strong, record)
    assert np.abs(x).max() * strong.yield_cm == pytest.approx(
        displacement_spectrum(record.accel_cm_s2, 0.01, 1)[0], rel=0.005
    )
    assert indices(damage_indices(x, force, unit_capacity(6, 0))) == (0, 0, 0)


def test_each_side_has_its_own_capacity():
    weak = Capacity(yield_x=1, yield_force=1, ultimate_x=3, ultimate_force=1)
    found = damage_indices(
        [0, -1, -2], [0, -1, -1], unit_capacity(6, 0), negative=weak, beta=0, exponent=1
    )
    assert indices(found) == pytest.approx((2 / 3, 0.5, 0.5))


def test_the_annual_rate_under_a_power_law():
    levels_cm = np.geomspace(0.01, 1e4, 61)
    found = annual_rate(Fragility(None, 12, 0.4, None), levels_cm, 0.3 * levels_cm**-2.5)
    assert found == pytest.approx(0.3 * 12**-2.5 * math.exp(0.5 * 2.5**2 * 0.4**2))


def test_a_study_agrees_with_itself_and_with_the_hazard():
    records, own = SET_II.records(6, pga_g=0.2), Oscillator(period_s=1, yield_g=0.05)
    site = design_spectrum("L'Aquila", ground="B")
    study = assess_damage(
        own, records, ultimate_ductility=4, scale_to=site, site=site, spectrum_ductility=1
    )
    assert [each.elastic_cm for each in study.records] == pytest.approx(
        [site.design_cm_at([1])[0]] * 6
    )
    assert study.spectra.same_ductility_cm == pytest.approx(study.spectra.elastic_cm, rel=0.02)
    fragility, first = study.fragility["park_ang"], study.records[0]
    scale = first.scale_factor * fragility.failing_at_cm[0] / first.elastic_cm
    assert damage_indices(
        *response(own, records[0], scale), unit_capacity(4, 0.05)
    ).park_ang == pytest.approx(1, abs=0.01)
    sharp = annual_rate(Fragility(None, fragility.median_cm, 0, None), *site.hazard_curve(1))
    then = design_spectrum("L'Aquila", ground="B", return_period_y=1 / sharp)
    assert then.uhs_cm[then.periods_s == 1] == pytest.approx(fragility.median_cm, rel=0.01)
    assert sharp < fragility.annual_rate < 2 * sharp

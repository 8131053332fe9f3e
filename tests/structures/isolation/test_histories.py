"""Time histories under two components, against OpenSeesPy and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from s5hazard import InputError, IsolationSystem, Metadata, Trace, check_isolation, read_spectrum
from s5hazard.structures.isolation.histories import history
from s5hazard.structures.isolation.loop import loops_of
from tests.structures.isolation.test_check import PENDULUM, PLAN, RUBBER, checked, site

TIME_S = np.arange(2000) / 100
LINEAR = {"mass_t": 2000, "period_s": 2.5, "damping_pct": 15}
LINEAR_PEAKS = (38.483, 4861.6)


def pair(scale=1.0):
    """Two sweeps of unlike phase, so that the mass moves on a curve."""
    envelope = 300 * scale * np.sin(np.pi * TIME_S / 20) ** 2
    phases = 1.5 * TIME_S + 0.2 * TIME_S**2, 1 + 2.5 * TIME_S + 0.12 * TIME_S**2
    return [
        Trace.of(envelope * np.sin(e), 0.01, name) for e, name in zip(phases, "EN", strict=True)
    ]


def pairs(scales):
    """Each starts later than the last, and so counts as another record."""
    return [
        replace(each, accel_cm_s2=np.pad(each.accel_cm_s2, (50 * at, 0)))
        for at, scale in enumerate(scales)
        for each in pair(scale)
    ]


def shaken(system, first, second):
    return history(loops_of(IsolationSystem(**system))["nominal"], first, second)


# From OpenSeesPy 3.7.1, with the models of benchmarks/isolator.py and steps of 0.001 s.
@pytest.mark.parametrize(
    ("system", "peaks"),
    [(RUBBER, (39.901, 4102.3)), (PENDULUM, (37.669, 3246.6)), (LINEAR, LINEAR_PEAKS)],
)
def test_the_peaks_are_those_of_opensees(system, peaks):
    found = shaken(system, *pair())
    assert (found.displacement_cm, found.force_kn) == pytest.approx(peaks, rel=0.003)


def test_a_sudden_push_slides_a_pendulum_twice_as_far_as_it_would_rest():
    push = Trace.of(np.full(3000, 0.1 * 980.665 / math.sqrt(2)), 0.01)
    found = shaken(PENDULUM, push, push)
    assert found.displacement_cm == pytest.approx(2 * (0.1 - 0.03) * 250, rel=0.003)
    assert found.residual_cm <= 0.03 * 250


@pytest.mark.parametrize("angle", [0.4, 1.1, 2.7])
def test_the_axes_may_be_turned(angle):
    turned = np.exp(1j * angle) * np.dot([1, 1j], [each.accel_cm_s2 for each in pair()])
    found = shaken(RUBBER, Trace.of(turned.real, 0.01), Trace.of(turned.imag, 0.01))
    assert found.displacement_cm == pytest.approx(shaken(RUBBER, *pair()).displacement_cm)


def test_components_may_differ_in_step_and_length():
    first, second = pair()
    coarse = Trace.of(np.pad(second.accel_cm_s2[::2], (0, 300)), 0.02)
    expected_cm = shaken(RUBBER, first, second).displacement_cm
    assert shaken(RUBBER, first, coarse).displacement_cm == pytest.approx(expected_cm, rel=0.002)


@pytest.mark.parametrize(("count", "statistic"), [(6, max), (7, np.mean)])
def test_seven_pairs_give_the_mean_and_fewer_the_worst(count, statistic):
    scales = np.linspace(0.4, 1, count)
    result = checked(LINEAR | PLAN, records=pairs(scales))
    expected_cm = statistic(scales) * LINEAR_PEAKS[0]
    assert result.histories.displacement_cm == pytest.approx(expected_cm, rel=0.003)
    assert result.device_cm == pytest.approx(1.151 * expected_cm, rel=0.003)


def test_weak_records_neither_lower_the_result_nor_pass_it():
    system = RUBBER | PLAN | {"capacity_cm": 60}
    result = checked(system, records=pairs([0.05] * 7))
    assert (result.device_cm, result.passes) == (checked(system).device_cm, None)
    assert any("not compatible with this spectrum" in each for each in result.cautions)


def test_traces_that_are_no_pair_are_refused():
    east, north = pair()

    def at(trace, station):
        return replace(trace, channel=replace(trace.channel, metadata=Metadata(station=station)))

    for records in ([east], [east, east], [at(east, "A"), at(north, "B")], "set"):
        with pytest.raises(InputError, match=r"horizontal|as a Selection"):
            check_isolation(site(), IsolationSystem(**RUBBER), records=records)


def test_a_record_given_twice_is_no_second_pair():
    with pytest.raises(InputError, match="the same motion"):
        checked(RUBBER, records=[*pair(), *pair(0.5)[::-1]])


def test_a_spectrum_that_ends_too_soon_for_the_test_of_the_records():
    periods_s = np.linspace(0.05, 2.8, 56)
    table = pd.DataFrame({"period_s": periods_s, "sd_cm": 10 * periods_s})
    result = check_isolation(read_spectrum(table), IsolationSystem(**LINEAR), records=pair())
    assert any("not tested up to 1.2 times" in each for each in result.cautions)

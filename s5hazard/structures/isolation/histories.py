"""Nonlinear time histories of a rigid mass on the devices, under both horizontals together.

The devices yield on a circle, so motion along one axis weakens them along the other.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled_for_finite
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.trace import Trace
from s5hazard.structures.demand import Demand
from s5hazard.structures.isolation.loop import Loop
from s5hazard.structures.oscillator import record_name

SLIDING_FROM_M = 0.00025  # a pendulum's elastic slip, which the steps need (our choice)
FEWEST_PAIRS, FEWEST_FOR_MEAN = 3, 7  # 7.3.5
MATCHED_FROM_S, MATCHED_TO_PERIODS = 0.15, 1.2  # 3.2.3.6
_STEPS_PER_PERIOD, _FREE_PERIODS, _MOST_STEPS = 100, 5, 50_000_000
_PATH_STEP_S, _PERIOD_STEP = 0.04, 0.015


@dataclass(frozen=True)
class History:
    record: str
    properties: str
    displacement_cm: float  # the peak of the resultant, as is the force
    force_kn: float
    residual_cm: float
    _path_cm: FloatArray = field(repr=False, compare=False)  # [time, x and y]


@dataclass(frozen=True)
class Histories:
    """The design values are the worst, over the sets of properties, of the `statistic`."""

    pair_count: int
    statistic: str  # "mean" or "greatest"
    displacement_cm: float
    force_kn: float
    residual_cm: float
    matched_to_s: float
    least_ratio: float  # of the records' mean SRSS to √2 times the spectrum, at 5%
    greatest_ratio: float
    records: tuple[History, ...]


@compiled_for_finite
def _central_differences(
    ground_m_s2: FloatArray,
    parts: int,
    step_s: float,
    strength_m_s2: float,
    elastic_per_s2: float,
    hardening_per_s2: float,
    viscous_per_s: float,
) -> tuple[FloatArray, float, float]:
    """Return the place at each sample, and the peaks of displacement and of force over mass."""
    path_m = np.zeros_like(ground_m_s2)
    x, y, speed_x, speed_y, held_x, held_y = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    peak_m2, peak_force = 0.0, 0.0
    slowing = viscous_per_s * step_s / 2
    for sample in range(len(ground_m_s2) - 1):
        start_x, end_x = ground_m_s2[sample, 0], ground_m_s2[sample + 1, 0]
        start_y, end_y = ground_m_s2[sample, 1], ground_m_s2[sample + 1, 1]
        for part in range(parts):
            share = part / parts
            force_x, force_y = held_x + hardening_per_s2 * x, held_y + hardening_per_s2 * y
            push_x = -start_x - share * (end_x - start_x) - force_x
            push_y = -start_y - share * (end_y - start_y) - force_y
            speed_x = ((1 - slowing) * speed_x + step_s * push_x) / (1 + slowing)
            speed_y = ((1 - slowing) * speed_y + step_s * push_y) / (1 + slowing)
            x, y = x + step_s * speed_x, y + step_s * speed_y
            held_x += elastic_per_s2 * step_s * speed_x
            held_y += elastic_per_s2 * step_s * speed_y
            held = math.sqrt(held_x**2 + held_y**2)
            if held > strength_m_s2:
                held_x, held_y = held_x * strength_m_s2 / held, held_y * strength_m_s2 / held
            peak_m2 = max(peak_m2, x**2 + y**2)
            peak_force = max(peak_force, force_x**2 + force_y**2)
        path_m[sample + 1, 0], path_m[sample + 1, 1] = x, y
    return path_m, math.sqrt(peak_m2), math.sqrt(peak_force)


def history(
    loop: Loop, first: Trace, second: Trace, name: str = "", properties: str = ""
) -> History:
    """Shake the mass with two components that start together, and then let it come to rest."""
    hardening_per_s2 = loop.k2_kn_m / loop.mass_t
    strength_m_s2 = loop.strength_kn / loop.mass_t
    elastic_per_s2 = strength_m_s2 / (loop.yield_m or SLIDING_FROM_M)
    shortest_s = 2 * math.pi / math.sqrt(hardening_per_s2 + elastic_per_s2)
    longest_s, dt_s = 2 * math.pi / math.sqrt(hardening_per_s2), min(first.dt_s, second.dt_s)
    duration_s = max(each.dt_s * len(each.accel_cm_s2) for each in (first, second))
    count = math.ceil((duration_s + _FREE_PERIODS * longest_s) / dt_s)
    parts = math.ceil(_STEPS_PER_PERIOD * dt_s / shortest_s)
    if count * parts > _MOST_STEPS:
        raise InputError(phrase("{name} needs too many steps. Cut it shorter.", name=name))
    ground_cm_s2 = [
        np.interp(
            dt_s * np.arange(count),
            each.dt_s * np.arange(len(each.accel_cm_s2)),
            each.accel_cm_s2,
            right=0,
        )
        for each in (first, second)
    ]
    path_m, peak_m, peak_m_s2 = _central_differences(
        np.column_stack(ground_cm_s2) / 100,
        parts,
        dt_s / parts,
        strength_m_s2,
        elastic_per_s2,
        hardening_per_s2,
        2 * loop.viscous_pct / 100 * math.sqrt(hardening_per_s2),
    )
    # With no viscous damping an elastic vibration lasts, and the rest is its middle.
    last_m = path_m[-math.ceil(longest_s / dt_s) :]
    rest_m = (last_m.max(axis=0) + last_m.min(axis=0)) / 2
    return History(
        record=name,
        properties=properties,
        displacement_cm=100 * peak_m,
        force_kn=loop.mass_t * peak_m_s2,
        residual_cm=100 * float(np.hypot(*rest_m)) if loop.strength_kn else 0.0,
        _path_cm=100 * path_m[:: max(round(_PATH_STEP_S / dt_s), 1)],
    )


def time_histories(
    loops: Mapping[str, Loop],
    pairs: Sequence[tuple[str, Trace, Trace]],
    demand: Demand,
    period_s: float,
) -> Histories:
    records = [
        history(loop, first, second, name, properties)
        for name, first, second in pairs
        for properties, loop in loops.items()
    ]
    peaks = np.reshape(
        [(each.displacement_cm, each.force_kn, each.residual_cm) for each in records],
        (len(pairs), len(loops), 3),
    )
    is_mean = len(pairs) >= FEWEST_FOR_MEAN
    displacement_cm, force_kn, residual_cm = (
        (peaks.mean(axis=0) if is_mean else peaks.max(axis=0)).max(axis=0).tolist()
    )
    to_s = min(max(MATCHED_TO_PERIODS * period_s, 2 * MATCHED_FROM_S), demand.range_s[1])
    ratios = _ratios(pairs, demand, max(MATCHED_FROM_S, demand.range_s[0]), to_s)
    return Histories(
        pair_count=len(pairs),
        statistic="mean" if is_mean else "greatest",
        displacement_cm=displacement_cm,
        force_kn=force_kn,
        residual_cm=residual_cm,
        matched_to_s=to_s,
        least_ratio=float(ratios.min()),
        greatest_ratio=float(ratios.max()),
        records=tuple(records),
    )


def _ratios(
    pairs: Sequence[tuple[str, Trace, Trace]], demand: Demand, from_s: float, to_s: float
) -> FloatArray:
    """Test the traces against this check's own spectrum, whatever they were selected for."""
    periods_s = np.geomspace(
        from_s, to_s, math.ceil(abs(math.log(to_s / from_s)) / _PERIOD_STEP) + 2
    )
    srss_cm = [
        np.hypot(*(displacement_spectrum(each.accel_cm_s2, each.dt_s, periods_s) for each in pair))
        for _, *pair in pairs
    ]
    return np.asarray(np.mean(srss_cm, axis=0) / (math.sqrt(2) * demand.sd_cm(periods_s)))


def paired(traces: Sequence[Trace]) -> list[tuple[str, Trace, Trace]]:
    """Take traces two by two, and refuse two that cannot be one record's horizontals."""
    if not traces or len(traces) % 2 or any(each.channel.vertical for each in traces):
        raise InputError(
            phrase("Give the two horizontal components of each record, one after the other.")
        )
    pairs: list[tuple[str, Trace, Trace]] = []
    for index in range(0, len(traces), 2):
        first, second = traces[index : index + 2]
        names = record_name(first, index), record_name(second, index + 1)
        if _are_strangers(first, second):
            raise InputError(
                phrase(
                    "{first} and {second} are not the two horizontals of one record. Give each "
                    "pair together.",
                    first=names[0],
                    second=names[1],
                )
            )
        for name, *earlier in pairs:
            if all(any(_is_copy(own, each) for each in earlier) for own in (first, second)):
                raise InputError(
                    phrase(
                        "{first} is the same motion as {second}, and would count as another pair. "
                        "Give each record once.",
                        first=names[0],
                        second=name,
                    )
                )
        pairs.append((re.sub(r"\.\w+$", "", names[0]), first, second))
    return pairs


def _is_copy(trace: Trace, other: Trace) -> bool:
    """Tell whether two traces differ only by a factor, and by the rounding of their files."""
    count = min(len(trace.accel_cm_s2), len(other.accel_cm_s2))
    a, b = (np.asarray(each.accel_cm_s2[:count], float) for each in (trace, other))
    return math.isclose(trace.dt_s, other.dt_s) and (a @ b) ** 2 > 0.9999 * (a @ a) * (b @ b)


def _are_strangers(first: Trace, second: Trace) -> bool:
    one, other = first.channel, second.channel
    facts = [
        (one.metadata.station, other.metadata.station),
        (one.metadata.event_id, other.metadata.event_id),
    ]
    is_parallel = (
        one.azimuth_deg is not None
        and other.azimuth_deg is not None
        and (one.azimuth_deg - other.azimuth_deg) % 180 == 0
    )
    return is_parallel or any(a and b and a.casefold() != b.casefold() for a, b in facts)

"""A yielding oscillator under a record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, first_few, require_within
from s5hazard.core.notes import caution
from s5hazard.core.oscillators import check_damping, sd_cm_from_psa_g
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.records.metadata import UNKNOWN_FILTER_LIMIT_S
from s5hazard.records.steps.screening import uncorrected_baseline
from s5hazard.records.trace import Trace
from s5hazard.structures.hysteresis import newmark

_STEPS_PER_PERIOD = 100
_FREE_PERIODS = 2  # a peak may come after the record's end
_MOST_STEPS = 50_000_000


@dataclass(frozen=True, kw_only=True)
class Oscillator:
    """A nonlinear single-degree-of-freedom oscillator, for `assess_damage`.

    Parameters
    ----------
    period_s
        The elastic period, from 0.02 to 20 s.
    yield_g
        The yield force over the weight, in g.
    hysteresis
        "bilinear" or "peak-oriented" (Clough).
    hardening
        The stiffness after yield over the elastic stiffness, from 0 to 0.9.
    unloading_exponent
        For "peak-oriented" only: the unloading stiffness falls as the ductility to this power.
    damping_pct
        The viscous damping, in percent of critical.
    tangent_damping
        Whether the damping is proportional to the tangent stiffness, and not to the elastic one.

    Attributes
    ----------
    yield_cm
        The yield displacement, in cm.

    Examples
    --------
    >>> import s5hazard
    >>> round(s5hazard.Oscillator(period_s=1, yield_g=0.1).yield_cm, 2)
    2.48
    """

    period_s: float
    yield_g: float
    hysteresis: str = "bilinear"
    hardening: float = 0.05
    unloading_exponent: float = 0.0
    damping_pct: float = 5.0
    tangent_damping: bool = False

    def __post_init__(self) -> None:
        require_within(phrase("The period in seconds"), self.period_s, 0.02, 20)
        require_within(phrase("The yield force in g"), self.yield_g, 1e-7, 100)
        require_within(phrase("The hardening ratio"), self.hardening, 0, 0.9)
        require_within(phrase("The unloading exponent"), self.unloading_exponent, 0, 1)
        check_damping(self.damping_pct)
        if self.hysteresis not in ("bilinear", "peak-oriented"):
            raise InputError(
                phrase(
                    "Unknown hysteresis {name!r}. Use bilinear or peak-oriented.",
                    name=self.hysteresis,
                )
            )
        if self.unloading_exponent and self.hysteresis == "bilinear":
            raise InputError(
                phrase("Only a peak-oriented oscillator has an unloading exponent. Leave it out.")
            )

    @property
    def yield_cm(self) -> float:
        return float(sd_cm_from_psa_g(self.period_s, self.yield_g))


def _steps(record: Trace, shortest_s: float, longest_s: float) -> tuple[FloatArray, int]:
    ground = np.pad(record.accel_cm_s2, (0, math.ceil(_FREE_PERIODS * longest_s / record.dt_s)))
    parts = math.ceil(_STEPS_PER_PERIOD * record.dt_s / shortest_s - 1e-9)
    if parts * len(ground) > _MOST_STEPS:
        raise InputError(
            phrase(
                "A period of {period_s:.3g} s needs too many steps. Cut the record shorter.",
                period_s=shortest_s,
            )
        )
    return ground, parts


def response(
    oscillator: Oscillator, record: Trace, scale: float = 1
) -> tuple[FloatArray, FloatArray]:
    """Displacement and force at each step, each over its value at yield."""
    ground, parts = _steps(record, oscillator.period_s, oscillator.period_s)
    return newmark(
        ground,
        scale / (oscillator.yield_g * GRAVITY_CM_S2),
        parts,
        2 * math.pi * record.dt_s / parts / oscillator.period_s,
        oscillator.damping_pct / 100,
        float(oscillator.hardening),
        float(oscillator.unloading_exponent),
        oscillator.hysteresis == "peak-oriented",
        oscillator.tangent_damping,
    )


def elastic_history_cm(record: Trace, periods_s: Sequence[float], damping_pct: float) -> FloatArray:
    """Return elastic displacements as [period, step], on one time axis.

    A hardening ratio of 1 never leaves the elastic line.
    """
    ground, parts = _steps(record, min(periods_s), max(periods_s))
    omegas = [2 * math.pi / period_s for period_s in periods_s]
    step_s, ratio = record.dt_s / parts, damping_pct / 100
    return np.array(
        [
            newmark(ground, w**-2, parts, w * step_s, ratio, 1.0, 0.0, False, False)[0]
            for w in omegas
        ]
    )


def record_name(record: Trace, index: int) -> str:
    return Path(record.channel.source).name or phrase("record {number}", number=index + 1)


def longest_usable_s(record: Trace) -> float:
    return record.channel.metadata.longest_usable_s or math.inf


def usability_notes(records: Sequence[Trace], period_s: float) -> list[str]:
    named = [(record_name(each, index), each) for index, each in enumerate(records)]
    notes = [
        phrase("{name} is doubtful: {defect}.", name=name, defect=defect)
        for name, each in named
        for defect in each.channel.defects
    ]
    if names := [name for name, each in named if longest_usable_s(each) < period_s]:
        notes.append(
            phrase(
                "The structure reaches {period_s:.3g} s, past the usable periods of {names}.",
                period_s=period_s,
                names=first_few(names),
            )
        )
    raw = [(name, each) for name, each in named if each.channel.metadata.state in (None, "raw")]
    if names := [name for name, e in raw if uncorrected_baseline(e.accel_cm_s2, e.dt_s)]:
        text = phrase(
            "{names}: its baseline is not corrected, so displacements can be many times too "
            "large. Process it with `records` first.",
            names=first_few(names),
        )
        notes.append(caution("method", text))
    elif raw:
        notes.append(
            phrase(
                "{names}: used as it is, and not known to be corrected for drift.",
                names=first_few([name for name, _ in raw]),
            )
        )
    return [*notes, *unknown_filter_cautions(records, period_s)]


def unknown_filter_cautions(records: Sequence[Trace], period_s: float) -> list[str]:
    names = [
        record_name(each, index)
        for index, each in enumerate(records)
        if each.channel.metadata.state == "filtered" and not each.channel.metadata.longest_usable_s
    ]
    if not names or period_s <= UNKNOWN_FILTER_LIMIT_S:
        return []
    text = phrase(
        "{names}: its filter is not stated, so displacements past {period_s:g} s may be too low.",
        names=first_few(names),
        period_s=UNKNOWN_FILTER_LIMIT_S,
    )
    return [caution("method", text)]

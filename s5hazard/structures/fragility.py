"""Fragility by incremental dynamic analysis, and its integral with a hazard curve."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase

_STEP, _BISECTIONS, _MOST_STEPS = 1.1, 5, 150
_RAREST, _FEW_RECORDS = 1e-5, 20


@dataclass(frozen=True)
class Fragility:
    """Lognormal, in the elastic displacement at which each record first brings the index to 1."""

    failing_at_cm: FloatArray
    median_cm: float
    dispersion: float  # the standard deviation of ln
    annual_rate: float | None

    def at(self, sd_cm: FloatArray) -> FloatArray:
        return np.asarray(ndtr(np.log(sd_cm / self.median_cm) / max(self.dispersion, 1e-9)))

    def label(self, name: str) -> str:
        rate = self.annual_rate
        return phrase("{name}: {rate:.1e} a year", name=name, rate=rate) if rate else name

    def summary(self) -> str:
        rate = f", {self.annual_rate:.1e} a year" if self.annual_rate else ""
        return f"; median failure at SD {self.median_cm:.3g} cm{rate}"


def fitted_fragility(
    failing_at_cm: FloatArray, hazard_curve: tuple[FloatArray, FloatArray] | None
) -> Fragility:
    logs = np.log(failing_at_cm)
    fitted = Fragility(
        failing_at_cm=failing_at_cm,
        median_cm=float(np.exp(logs.mean())),
        dispersion=float(logs.std(ddof=1)) if len(logs) > 1 else 0.0,
        annual_rate=None,
    )
    if hazard_curve is None:
        return fitted
    return replace(fitted, annual_rate=annual_rate(fitted, *hazard_curve))


def annual_rate(fragility: Fragility, levels_cm: FloatArray, rates: FloatArray) -> float:
    """The hazard curve, integrated over the distribution of capacity."""
    z = np.linspace(-8, 8, 1601)
    at = math.log(fragility.median_cm) + fragility.dispersion * z
    ln_rates = np.interp(at, np.log(levels_cm), np.log(np.maximum(rates, 1e-300)))
    return float(np.average(np.exp(ln_rates), weights=np.exp(-(z**2) / 2)))


def first_reaching(value_at: Callable[[float], float], goal: float) -> float:
    """The least multiple of the yield intensity that reaches the goal, which may not last."""
    high = 1.0
    for _ in range(_MOST_STEPS):
        if value_at(high) >= goal:
            low = high / _STEP
            for _ in range(_BISECTIONS):
                middle = math.sqrt(low * high)
                low, high = (low, middle) if value_at(middle) >= goal else (middle, high)
            return math.sqrt(low * high)
        high *= _STEP
    raise InputError(phrase("No intensity brings the structure to failure. Check its values."))


def fragility_notes(curves: Iterable[Fragility], records: Sequence[object]) -> list[str]:
    notes = []
    if any((each.annual_rate or 1) < _RAREST for each in curves):
        notes.append(
            phrase(
                "A rate under {rate:g} a year is past what the hazard model can support.",
                rate=_RAREST,
            )
        )
    if len(records) < _FEW_RECORDS:
        notes.append(
            phrase(
                "With only {count} records, the dispersion and the annual rate are rough.",
                count=len(records),
            )
        )
    return notes

"""Records against a target: the periods compared, scale factors, and measures of misfit."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.parallel import core_count
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.trace import Trace
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.pool import Candidate

EVEN_COUNT = 186  # every 0.01 s from 0.15 to 2 s
_DRMS_COUNT = 20  # Drms falls as the root of this, so it is fixed
_LOADED_AT_ONCE = 200
_WIDEST_STEP = 0.015  # of the period, wherever the tolerance is checked


def delta(ratios: FloatArray) -> FloatArray:
    """The root-mean-square relative misfit, over the evenly spaced periods."""
    return np.asarray(np.sqrt(np.mean((ratios[..., :EVEN_COUNT] - 1) ** 2, axis=-1)))


def compared_periods_s(shortest_s: float, longest_s: float) -> FloatArray:
    """Evenly spaced ones, and then more where those are too far apart for the tolerance."""
    even_s = np.linspace(shortest_s, longest_s, EVEN_COUNT)
    coarse_to_s = min((even_s[1] - even_s[0]) / _WIDEST_STEP, longest_s)
    count = max(math.ceil(math.log(coarse_to_s / shortest_s) / _WIDEST_STEP), 0)
    return np.concatenate([even_s, np.geomspace(shortest_s, coarse_to_s, count + 2)[1:-1]])


def combined_sd_cm(spectra_cm: FloatArray, srss_alpha: float | None) -> FloatArray:
    """From [component, period]: their geometric mean, or their SRSS over alpha (C3.2.3.6)."""
    if srss_alpha is None:
        return np.asarray(np.prod(spectra_cm, axis=0) ** (1 / len(spectra_cm)))
    return np.asarray(np.linalg.norm(spectra_cm, axis=0) / srss_alpha)


@dataclass(frozen=True)
class Misfit:
    """A set's mean against the target, in shares of it. A negative shortfall is a margin."""

    delta: float
    mean_misfit: float
    shortfall: float
    shortfall_at_s: float
    excess: float
    excess_at_s: float
    worst_record_delta: float
    compatible: bool


class Matcher:
    """Candidates' spectra are computed from their traces when first needed, and kept."""

    def __init__(self, target: TabulatedSpectrum, criteria: Criteria) -> None:
        self.target, self.damping_pct = target, target.damping_pct or 5.0
        self.periods_s = compared_periods_s(*criteria.period_range_s)
        self.target_cm = target.sd_cm_at(self.periods_s)
        self._srss_alpha = criteria.srss_alpha
        self._known: dict[str, FloatArray] = {}

    def sd_cm(self, candidate: Candidate, periods_s: FloatArray) -> FloatArray:
        return self._mean_sd_cm(candidate.traces(), periods_s)

    def _mean_sd_cm(self, traces: Sequence[Trace], periods_s: FloatArray) -> FloatArray:
        spectra = [
            displacement_spectrum(each.accel_cm_s2, each.dt_s, periods_s, self.damping_pct)
            for each in traces
        ]
        return combined_sd_cm(np.array(spectra), self._srss_alpha)

    def ratios(self, candidates: Sequence[Candidate]) -> FloatArray:
        """Return the unscaled spectra over the target, as [candidate, period]."""
        due = [each for each in candidates if each.name not in self._known]
        compute = partial(self._mean_sd_cm, periods_s=self.periods_s)
        with ThreadPoolExecutor(core_count()) as pool:
            for start in range(0, len(due), _LOADED_AT_ONCE):
                some = due[start : start + _LOADED_AT_ONCE]
                # The traces are read here: a database serves only the thread that opened it.
                for each, sd_cm in zip(
                    some, pool.map(compute, (e.traces() for e in some)), strict=True
                ):
                    self._known[each.name] = sd_cm / self.target_cm
        return np.reshape(
            [self._known[each.name] for each in candidates], (-1, len(self.periods_s))
        )

    def rough_ratios(self, candidates: Sequence[Candidate]) -> FloatArray:
        """Return the ratios from the database's stored spectra, to thin out a large pool."""
        span_s = float(self.periods_s.min()), float(self.periods_s.max())
        stored = [each.stored_ordinates(span_s, self.damping_pct) for each in candidates]
        self.ratios([each for each, own in zip(candidates, stored, strict=True) if own is None])
        return np.array(
            [
                np.interp(self.periods_s, *own) / self.target_cm if own else self._known[each.name]
                for each, own in zip(candidates, stored, strict=True)
            ]
        )

    def factors(
        self, candidates: Sequence[Candidate], ratios: FloatArray, criteria: Criteria
    ) -> FloatArray:
        """Return each candidate's own scale factor, whatever the limits."""
        if criteria.scale == "pga":
            if self.target.pga_g is None:
                raise InputError(
                    phrase(
                        "{name} has no acceleration at period 0. Scale by fit or at a period.",
                        name=self.target.name,
                    )
                )
            return self.target.pga_g / _pga_g(candidates)
        if (at_s := criteria.scale_period_s) is not None:
            own_cm = [self.sd_cm(each, np.array([at_s])).item() for each in candidates]
            return np.asarray(self.target.sd_cm_at([at_s]) / own_cm)
        fitted = 1 / ratios[:, :EVEN_COUNT].mean(axis=1)
        return fitted if criteria.scale == "fit" else np.ones(len(ratios))

    def drms(self, candidates: Sequence[Candidate], ratios: FloatArray) -> FloatArray:
        """Return the misfit Drms of each spectral shape.

        A shape is acceleration over PGA where the target has a PGA, and else SD over its mean.
        """
        at = self._drms_columns
        target_cm, own_cm = self.target_cm[at], ratios[:, at] * self.target_cm[at]
        if self.target.is_acceleration and self.target.pga_g:
            wanted = psa_g_from_sd_cm(self.periods_s[at], target_cm) / self.target.pga_g
            shapes = psa_g_from_sd_cm(self.periods_s[at], own_cm) / _pga_g(candidates)[:, None]
        else:
            wanted, shapes = target_cm / target_cm.mean(), own_cm / own_cm.mean(axis=1)[:, None]
        return np.asarray(np.sqrt(((shapes - wanted) ** 2).sum(axis=1)) / _DRMS_COUNT)

    @cached_property
    def _drms_columns(self) -> list[int]:
        return [round(each) for each in np.linspace(0, EVEN_COUNT - 1, _DRMS_COUNT)]

    def misfit(self, scaled_ratios: FloatArray, criteria: Criteria) -> Misfit:
        mean, (least, most) = scaled_ratios.mean(axis=0), criteria.band
        return Misfit(
            delta=float(delta(mean)),
            mean_misfit=float(np.abs(mean[:EVEN_COUNT] - 1).mean()),
            shortfall=float(1 - mean.min()),
            shortfall_at_s=float(self.periods_s[mean.argmin()]),
            excess=float(mean.max() - 1),
            excess_at_s=float(self.periods_s[mean.argmax()]),
            worst_record_delta=float(delta(scaled_ratios).max()),
            compatible=bool(least <= mean.min() and mean.max() <= most),
        )


def _pga_g(candidates: Sequence[Candidate]) -> FloatArray:
    return np.array([each.measures.pga_cm_s2 / GRAVITY_CM_S2 for each in candidates])

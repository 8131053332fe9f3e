"""The share of each class of buildings that a spectrum takes past each limit state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from s5hazard.core.arrays import BoolArray, FloatArray, IntArray
from s5hazard.core.compiled import compiled
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.notes import Note, caution, note
from s5hazard.core.phrases import phrase
from s5hazard.risk.capacity import SAMPLES, Capacities
from s5hazard.risk.classes import Classes
from s5hazard.risk.shaking import Shaking

# The share of a class whose periods may lie off the spectrum, before its result is withheld.
MOST_UNJUDGED = 0.005
_BLOCK = 256  # sites, so that their spectra stay in the cache


@dataclass(frozen=True, eq=False)
class Exceedance:
    """Shares as [site, class, state]. They are NaN at a site that has no spectrum."""

    least: FloatArray
    most: FloatArray  # if every building whose period is off the spectrum were past the state
    notes: tuple[Note, ...]

    @property
    def shares(self) -> FloatArray:
        return np.where(self.most - self.least > MOST_UNJUDGED, np.nan, self.least)


def exceedance(classes: Classes, shaking: Shaking) -> Exceedance:
    """Count the sampled buildings whose demand is over their capacity. Nothing is extrapolated."""
    has_spectra = np.array([~np.isnan(each).any(axis=1) for each in shaking.sd_cm]).all(axis=0)
    sites, starts = np.flatnonzero(has_spectra), np.cumsum([0, *map(len, shaking.periods_s)])
    located = [_located(each, shaking, starts) for each in classes.samples]
    counts = np.full((2, len(shaking.sd_cm[0]), len(located), 3), np.nan)
    for block in np.array_split(sites, len(sites) // _BLOCK + 1):
        sd_cm = np.hstack([each[block] for each in shaking.sd_cm])
        ln_sd = np.ascontiguousarray(np.log(sd_cm).T, np.float32)
        for index, (below, weight, ln_capacity, is_off) in enumerate(located):
            for bound, ln_off in enumerate((np.inf, -np.inf)):
                if bound and not is_off.any():
                    counts[1, block, index] = counts[0, block, index]
                    continue
                limits = np.where(is_off, np.float32(ln_off), ln_capacity)
                counts[bound, block, index] = _count_past(
                    ln_sd, below, weight, limits, shaking.is_earthquake
                ).T
    least, most = counts / SAMPLES
    return Exceedance(least, most, _range_notes(classes, shaking, (most - least)[sites]))


def _located(
    sample: Capacities, shaking: Shaking, starts: IntArray
) -> tuple[IntArray, NDArray[np.float32], NDArray[np.float32], BoolArray]:
    """Place each building's three periods among those of the three spectra, laid end to end."""
    below, weight, is_off = [], [], []
    for own_s, at_s, start in zip(sample.period_s, shaking.periods_s, starts, strict=False):
        position = np.interp(np.log(own_s), np.log(at_s), np.arange(len(at_s)))
        lower = np.minimum(position.astype(int), len(at_s) - 2)
        below.append(start + lower)
        weight.append(position - lower)
        is_off.append((own_s < at_s[0] * (1 - 1e-9)) | (own_s > at_s[-1] * (1 + 1e-9)))
    ln_capacity = np.log(sample.elastic_cm).astype(np.float32)
    return np.array(below), np.array(weight, np.float32), ln_capacity, np.array(is_off)


@compiled
def _count_past(
    ln_sd: NDArray[np.float32],
    below: IntArray,
    weight: NDArray[np.float32],
    ln_capacity: NDArray[np.float32],
    needs_lighter: bool,
) -> NDArray[np.int32]:
    sites = ln_sd.shape[1]
    counts, was_past = np.zeros((3, sites), np.int32), np.ones(sites, np.int32)
    for building in range(below.shape[1]):
        for state in range(3):
            lower, upper = ln_sd[below[state, building]], ln_sd[below[state, building] + 1]
            part, limit, own = weight[state, building], ln_capacity[state, building], counts[state]
            is_alone = np.int32(state == 0 or not needs_lighter)
            for site in range(sites):
                is_past = lower[site] + part * (upper[site] - lower[site]) > limit
                was_past[site] = (was_past[site] | is_alone) & is_past
                own[site] += was_past[site]
    return counts


def _range_notes(classes: Classes, shaking: Shaking, unjudged: FloatArray) -> tuple[Note, ...]:
    if not unjudged.any():
        return ()
    is_withheld = unjudged.max(axis=0) > MOST_UNJUDGED
    first_s = max(each[0] for each in shaking.periods_s)
    last_s = min(each[-1] for each in shaking.periods_s)
    span = phrase(
        "{name}: it runs from {first_s:.3g} to {last_s:.3g} s, and is not extrapolated.",
        name=shaking.name,
        first_s=first_s,
        last_s=last_s,
    )
    if not is_withheld.any():
        text = phrase(
            "{span} Up to {percent:.2f}% of a class has a period outside that, and is not counted.",
            span=span,
            percent=100 * unjudged.max(),
        )
        return (note("method", text),)
    lacking = np.flatnonzero(is_withheld.any(axis=1))
    needed_s = np.array([each.period_s for each in classes.samples])
    low_s, high_s = np.quantile(needed_s, [MOST_UNJUDGED / 2, 1 - MOST_UNJUDGED / 2], axis=-1)
    text = phrase(
        "{span} So some shares are not known for: {classes}. Give a spectrum from {low_s:.2f} to "
        "{high_s:.1f} s.",
        span=span,
        classes=first_few(
            f"{classes.kinds[each].name} {classes.kinds[each].storeys}" for each in lacking
        ),
        low_s=np.floor(100 * low_s.min()) / 100,
        high_s=np.ceil(10 * high_s.max()) / 10,
    )
    if (unjudged > MOST_UNJUDGED).all():
        raise InputError(text)
    return (caution("method", text),)


def fragility(sample: Capacities, mean: Capacities) -> FloatArray:
    """Return the SD in cm, at the class's mean yield period, that takes each building to a state.

    It is [state, building], ascending, for a spectrum whose displacement rises as its period.
    """
    return np.sort(sample.elastic_cm * mean.period_s[0] / sample.period_s, axis=1)

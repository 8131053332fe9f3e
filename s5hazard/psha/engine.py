"""The hazard integral as a matrix product.

rate[site, measure, level] = sum over cells of W[site, cell] K[cell, measure, level]
"""

import contextlib
import copy
import math
import mmap
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.compiled import compiled
from s5hazard.core.errors import InputError
from s5hazard.core.ground import ROCK_VS30
from s5hazard.laws.law import Law, Measure, Prediction, Scenarios
from s5hazard.psha.exceedance import exceedance_rates
from s5hazard.psha.model import HazardModel
from s5hazard.psha.rupture_terms import RuptureTerm
from s5hazard.psha.terms import Term, terms_of

# What GMPEs read of one site: vs30, and any of their parameters that the site states.
Conditions: TypeAlias = Mapping[str, float]
ON_ROCK: Conditions = {"vs30": ROCK_VS30}

_SIGMAS_BELOW, _SIGMAS_ABOVE = 3.5, 4.5
_LOWEST_LOG10_LEVEL, _HIGHEST_LOG10_LEVEL = -10.0, 6.0
_PREDICTIONS_AT_ONCE = 200_000
_KERNEL_BYTES = 500e6


@dataclass(frozen=True, eq=False)
class Motion:
    """What one law predicts for some earthquakes, at the measures where it has weight."""

    law: Law
    columns: IntArray  # which of the engine's measures
    weights: FloatArray  # of the law at each of those, times that of the source model
    prediction: Prediction


class Engine:
    """Mean exceedance rates of a model, for fixed measures and levels. Threads may share it."""

    curves_per_measure = 1

    def __init__(
        self,
        model: HazardModel,
        measures: Sequence[Measure],
        levels: FloatArray | None = None,
        conditions: Sequence[Conditions] = (ON_ROCK,),
    ) -> None:
        """Without `levels`, they span all that the model can produce under these conditions."""
        self.model, self.measures, self.terms = model, list(measures), terms_of(model)
        self.levels = self.spanning_levels(conditions) if levels is None else levels

    @property
    def cell_count(self) -> int:
        return sum(term.sum.cell_count for term in self.terms)

    @property
    def curve_count(self) -> int:
        return len(self.measures) * self.curves_per_measure

    def parts(self, kernels: int = 1) -> Iterator["Engine"]:
        """Engines that share out the measures, so that so many kernels are not too large."""
        size = 4 * kernels * self.cell_count * self.curve_count * len(self.levels)
        count = min(max(math.ceil(size / _KERNEL_BYTES), 1), len(self.measures))
        for columns in np.array_split(np.arange(len(self.measures)), count):
            part = copy.copy(self)
            part.measures = [self.measures[index] for index in columns]
            yield part

    def weights(self, sites: FloatArray) -> tuple[list[Float32Array], FloatArray]:
        """Each term's W for sites given as unit vectors, and their `gaps_km`."""
        weights, gaps_km = zip(*(term.sum.weights(sites) for term in self.terms), strict=True)
        return list(weights), self._nearest_km(gaps_km)

    def gaps_km(self, sites: FloatArray) -> FloatArray:
        """Each site's distance from the nearest source.

        With several source models that is the largest of their distances: one that left a site
        out would pull its mean down.
        """
        return self._nearest_km([term.sum.gaps_km(sites) for term in self.terms])

    def _nearest_km(self, by_term: Sequence[FloatArray]) -> FloatArray:
        by_model = np.full((len(self.model.sources), len(by_term[0])), np.inf)
        for term, gaps_km in zip(self.terms, by_term, strict=True):
            by_model[term.source_model] = np.minimum(by_model[term.source_model], gaps_km)
        return np.asarray(by_model.max(axis=0))

    def motions(
        self, term: Term, scenarios: Scenarios, conditions: Conditions, only: int | None = None
    ) -> Iterator[Motion]:
        """The motion under each of a term's laws, or `only` under the one of that index."""
        at_site = {**scenarios, **{name: np.array(each) for name, each in conditions.items()}}
        weights = self.model.law_weights(self.measures, term.region)
        weights = weights * self.model.sources[term.source_model][1]
        for index in term.laws:
            columns, law = np.flatnonzero(weights[index]), self.model.laws[index][0]
            if columns.size and only in (None, index):
                prediction = law.predict([self.measures[each] for each in columns], at_site)
                yield Motion(law, columns, weights[index, columns], prediction)

    def exceedance(
        self,
        term: Term,
        earthquakes: tuple[Scenarios, FloatArray],
        conditions: Conditions,
        only: int | None = None,
    ) -> Float32Array | float:
        """Rates [cell, measure, level] from [cell, earthquake], or 0 if no law has weight."""
        total: Float32Array | float = 0.0
        for motion in self.motions(term, earthquakes[0], conditions, only):
            is_even = len(motion.columns) == len(self.measures) and not np.ptp(motion.weights)
            rates = earthquakes[1] * (motion.weights[0] if is_even else 1)
            own = exceedance_rates(
                motion.prediction, rates, self.levels, self.model.truncation_sigmas
            )
            if is_even and isinstance(total, float):  # spares the usual case two copies
                total = own
                continue
            if isinstance(total, float):
                total = np.zeros((len(own), len(self.measures), len(self.levels)), np.float32)
            total[:, motion.columns] += own if is_even else motion.weights[:, None] * own
        return total

    def add_unshared(self, site: FloatArray, conditions: Conditions, rates: Float32Array) -> None:
        """Add to one site's rates [measure, level] those of the terms that have no cells."""
        batch = max(1, _PREDICTIONS_AT_ONCE // len(self.measures))
        for term in self.terms:
            if term.sum.cell_count or not isinstance(term.sum, RuptureTerm):
                continue
            scenarios, annual_rates, _ = term.sum.merged_ruptures(site)
            for start in range(0, len(annual_rates), batch):
                some = {name: each[None, start : start + batch] for name, each in scenarios.items()}
                earthquakes = some, annual_rates[start : start + batch]
                rates[None] += self.exceedance(term, earthquakes, conditions)

    def spanning_levels(self, conditions: Sequence[Conditions]) -> FloatArray:
        """Levels on a fixed lattice, so that a result does not depend on how far they extend."""
        lowest, highest = math.inf, -math.inf
        for term in self.terms:
            nearest_and_farthest = term.sum.samples(2)
            motions = [
                m for each in conditions for m in self.motions(term, nearest_and_farthest, each)
            ]
            if ON_ROCK not in conditions:
                with contextlib.suppress(InputError):  # a table need not reach rock
                    motions += self.motions(term, nearest_and_farthest, ON_ROCK)
            for motion in motions:
                ln_median, sigma_ln = motion.prediction.ln_median, motion.prediction.sigma_ln
                lowest = min(lowest, (ln_median - _SIGMAS_BELOW * sigma_ln).min())
                highest = max(highest, (ln_median + _SIGMAS_ABOVE * sigma_ln).max())
        step, cut = self.model.steps.level_log10, self.model.truncation_sigmas
        if cut is not None and cut < _SIGMAS_ABOVE:  # a cut puts corners in the curves
            step /= 4 if cut >= 1 else 10
        span = np.array([lowest, highest]) / math.log(10)
        first, last = np.clip(span, _LOWEST_LOG10_LEVEL, _HIGHEST_LOG10_LEVEL) / step
        return 10 ** (step * np.arange(math.floor(first), math.ceil(last) + 2))


class Kernel:
    """K under one site's conditions. A cell is integrated when a site first needs it, and kept."""

    def __init__(self, engine: Engine, conditions: Conditions, only: int | None = None) -> None:
        """It is the mean of the laws, or `only` the weighted part of the one of that index."""
        self.engine, self._conditions, self._only = engine, conditions, only
        self._terms = [
            index
            for index, term in enumerate(engine.terms)
            if term.sum.cell_count and only in (None, *term.laws)
        ]
        self._starts = np.cumsum([0, *(engine.terms[each].sum.cell_count for each in self._terms)])
        self._shape = (engine.curve_count, len(engine.levels))
        # Single precision halves the product's time. Sums of positive terms keep six digits.
        self._rates = _untouched(int(self._starts[-1]), math.prod(self._shape))
        self._known = np.zeros(self._starts[-1], bool)
        self._locks = [threading.Lock() for _ in self._terms]

    def rates(self, weights: Sequence[Float32Array]) -> Float32Array:
        """Annual exceedance rates [site, measure, level], for the sites that have these W."""
        if not self._terms:
            return np.zeros((len(weights[0]), *self._shape), np.float32)
        all_weights = np.concatenate([weights[each] for each in self._terms], axis=1)
        needed = np.asarray(all_weights.any(axis=0))
        # First what no other thread is at, then whatever is left.
        for wait in (False, True):
            for index, lock in enumerate(self._locks):
                span = slice(self._starts[index], self._starts[index + 1])
                if (needed[span] & ~self._known[span]).any() and lock.acquire(blocking=wait):
                    try:
                        self._integrate(index, np.flatnonzero(needed[span] & ~self._known[span]))
                    finally:
                        lock.release()
        if len(all_weights) == 1:  # copying the needed rows out would cost more than the sum
            product = _weighted_rows(all_weights[0], self._rates)
        else:
            product = all_weights[:, needed] @ self._rates[needed]
        return product.reshape(len(all_weights), *self._shape)

    def _integrate(self, index: int, cells: IntArray) -> None:
        term, table = self.engine.terms[self._terms[index]], self._rates.reshape(-1, *self._shape)
        per_cell = len(term.sum.earthquakes(cells[:1])[1]) + len(self.engine.levels) // 16
        batch = max(1, _PREDICTIONS_AT_ONCE // (per_cell * len(self.engine.measures)))
        for start in range(0, len(cells), batch):
            some = cells[start : start + batch]
            table[self._starts[index] + some] = self.engine.exceedance(
                term, term.sum.earthquakes(some), self._conditions, self._only
            )
            self._known[self._starts[index] + some] = True


def _untouched(rows: int, columns: int) -> Float32Array:
    """Takes memory only where it is written. Numpy would ask for pages of 2 MB, and fill most."""
    memory = mmap.mmap(-1, 4 * rows * columns + 1, access=mmap.ACCESS_COPY)
    return np.frombuffer(memory, np.float32, rows * columns).reshape(rows, columns)


@compiled
def _weighted_rows(weights: Float32Array, rows: Float32Array) -> Float32Array:
    total = np.zeros(rows.shape[1], np.float32)
    for row in range(len(weights)):
        weight = weights[row]
        if weight:
            for column in range(len(total)):
                total[column] += weight * rows[row, column]
    return total

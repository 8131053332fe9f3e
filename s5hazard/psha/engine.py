"""The hazard integral as a matrix product.

rate[site, measure, level] = sum over cells of W[site, cell] K[cell, measure, level]
"""

import math
import threading
from collections.abc import Sequence

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.geodesy import unit_vectors
from s5hazard.core.ground import ROCK_VS30
from s5hazard.laws.law import Measure, Prediction
from s5hazard.psha.exceedance import exceedance_rates
from s5hazard.psha.model import HazardModel
from s5hazard.psha.terms import SourceTerm, source_terms

_SIGMAS_BELOW, _SIGMAS_ABOVE = 3.5, 4.5
_LOWEST_LOG10_LEVEL, _HIGHEST_LOG10_LEVEL = -10.0, 6.0
_PREDICTIONS_AT_ONCE = 500_000


class Engine:
    """Mean exceedance rates of one model, for fixed measures and levels. Threads may share it."""

    def __init__(
        self,
        model: HazardModel,
        measures: Sequence[Measure],
        levels: FloatArray | None = None,
        vs30_values: Sequence[float] = (ROCK_VS30,),
    ) -> None:
        """Without `levels`, they span all that the model can produce on these grounds."""
        self.model = model
        self.measures = list(measures)
        self._terms_by_model = source_terms(model)
        self._terms = [term for terms in self._terms_by_model for term in terms]
        self.levels = self._spanning_levels(vs30_values) if levels is None else levels

    def new_kernel(self, vs30: float = ROCK_VS30) -> "Kernel":
        return Kernel(self, self._terms, vs30)

    def weights(self, lon: FloatArray, lat: FloatArray) -> tuple[list[Float32Array], FloatArray]:
        """Each term's W, and each site's distance from the nearest source.

        With several source models that is the largest of their distances: one that left a site
        out would pull its mean down.
        """
        sites = unit_vectors(lon, lat)
        weights: list[Float32Array] = []
        gaps_km = np.zeros(len(sites))
        for terms in self._terms_by_model:
            shares, gaps = zip(*(term.weights(sites) for term in terms), strict=True)
            weights.extend(shares)
            gaps_km = np.maximum(gaps_km, np.min(gaps, axis=0))
        return weights, gaps_km

    def motions(
        self, term: SourceTerm, cells: IntArray, vs30: float
    ) -> list[tuple[Prediction, FloatArray]]:
        """Each law's prediction for the cells' earthquakes, with their weighted annual rates."""
        scenarios, annual_rates = term.earthquakes(cells)
        on_ground = {**scenarios, "vs30": np.array(vs30)}
        return [
            (law.predict(self.measures, on_ground), weight * annual_rates)
            for law, weight in self.model.laws
        ]

    def _spanning_levels(self, vs30_values: Sequence[float]) -> FloatArray:
        """Levels on a fixed lattice, so that a result does not depend on how far they extend."""
        lowest, highest = math.inf, -math.inf
        for vs30 in {min(vs30_values), max(vs30_values)}:
            for term in self._terms:
                for motion, _ in self.motions(term, np.array([0, term.cell_count - 1]), vs30):
                    lowest = min(lowest, (motion.ln_median - _SIGMAS_BELOW * motion.sigma_ln).min())
                    highest = max(
                        highest, (motion.ln_median + _SIGMAS_ABOVE * motion.sigma_ln).max()
                    )
        step = self.model.steps.level_log10
        span = np.array([lowest, highest]) / math.log(10)
        first, last = np.clip(span, _LOWEST_LOG10_LEVEL, _HIGHEST_LOG10_LEVEL) / step
        return 10 ** (step * np.arange(math.floor(first), math.ceil(last) + 2))


class Kernel:
    """K on one ground. A cell is integrated when a site first needs it, and then kept."""

    def __init__(self, engine: Engine, terms: Sequence[SourceTerm], vs30: float) -> None:
        self._engine, self._terms, self._vs30 = engine, terms, vs30
        self._starts = np.cumsum([0] + [term.cell_count for term in terms])
        self._shape = (len(engine.measures), len(engine.levels))
        # Single precision halves the product's time. Sums of positive terms keep six digits.
        self._rates = np.empty((self._starts[-1], math.prod(self._shape)), np.float32)
        self._known = np.zeros(self._starts[-1], bool)
        self._locks = [threading.Lock() for _ in terms]

    def rates(self, weights: Sequence[Float32Array]) -> Float32Array:
        """Annual exceedance rates [site, measure, level], for the sites that have these W."""
        all_weights = np.concatenate(weights, axis=1)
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
        product: Float32Array = all_weights[:, needed] @ self._rates[needed]
        return product.reshape(len(all_weights), *self._shape)

    def _integrate(self, index: int, cells: IntArray) -> None:
        term, levels = self._terms[index], self._engine.levels
        per_cell = term.earthquakes(cells[:1])[1].shape[-1] * self._shape[0]
        batch = max(1, _PREDICTIONS_AT_ONCE // per_cell)
        for start in range(0, len(cells), batch):
            some = cells[start : start + batch]
            motions = self._engine.motions(term, some, self._vs30)
            rates = np.sum([exceedance_rates(*motion, levels) for motion in motions], axis=0)
            self._rates[self._starts[index] + some] = rates.reshape(len(some), -1)
            self._known[self._starts[index] + some] = True

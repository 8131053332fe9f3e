"""The branches of a model of areas in one pass.

They differ only in the rates of their earthquakes. They therefore share W, and also each
earthquake's chances of exceeding the levels, which together are most of the work.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray
from s5hazard.laws.law import Measure, Prediction, Scenarios
from s5hazard.psha.engine import Conditions, Engine
from s5hazard.psha.exceedance import exceedance_rates
from s5hazard.psha.model import HazardModel
from s5hazard.psha.ring_terms import RingTerm
from s5hazard.psha.terms import Term, terms_of
from s5hazard.sources.magnitude_bins import binned_by_branch


def has_only_rings(model: HazardModel) -> bool:
    return all(isinstance(term.sum, RingTerm) for term in terms_of(model))


class BranchEngine(Engine):
    """Each measure has a curve for each branch in turn, and not their mean.

    The model `has_only_rings`, of one source model, and each region has one GMPE.
    """

    def __init__(
        self, model: HazardModel, measures: Sequence[Measure], conditions: Sequence[Conditions]
    ) -> None:
        super().__init__(model, measures, conditions=conditions)
        branches = list(model.sources[0][0].branch_weights)
        self.curves_per_measure = len(branches)

        def by_branch(term: Term) -> Term:
            assert isinstance(term.sum, RingTerm)
            zone = term.sum.zone
            bins = binned_by_branch(zone.magnitudes, branches, model.steps.magnitude)
            return replace(term, sum=RingTerm.of(zone, bins, model.reach_of(term.region), model))

        self.terms = tuple(map(by_branch, self.terms))

    def exceedance(
        self,
        term: Term,
        earthquakes: tuple[Scenarios, FloatArray],
        conditions: Conditions,
        only: int | None = None,
    ) -> Float32Array:
        (motion,) = self.motions(term, earthquakes[0], conditions, only)
        rates, predicted = earthquakes[1].T.astype(np.float32), vars(motion.prediction).values()
        curves = []
        for cell in range(len(motion.prediction.ln_median)):
            alone = Prediction(*(each[cell, :, None] for each in predicted))
            chances = exceedance_rates(alone, np.ones(1), self.levels, self.model.truncation_sigmas)
            curves.append(rates @ chances.swapaxes(0, 1))  # [measure, branch, level]
        return np.reshape(curves, (len(curves), self.curve_count, len(self.levels)))

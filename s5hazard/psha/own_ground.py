"""Sites that each have their own ground, without a kernel for each.

Where a GMPE's site term only adds to the logarithm of the median, a site's curve is that on rock,
shifted along its levels. Otherwise it is a blend of the shifted curves at two anchor values of
Vs30. The anchors close in until that matches the GMPE at the site, for a sample of earthquakes.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.errors import InputError
from s5hazard.core.ground import ROCK_VS30
from s5hazard.psha.curves import add_shifted
from s5hazard.psha.engine import Engine, Kernel
from s5hazard.psha.site_conditions import SiteConditions

# The error allowed in the logarithm of the motion, two standard deviations from the median.
TOLERANCE = 0.003
_ANCHORS_AN_OCTAVE = (0, 1, 2, 4, 8, 16)  # 0 is rock alone
_SAMPLED_DISTANCES, _SAMPLED_EARTHQUAKES = 8, 32


@dataclass(frozen=True, eq=False)
class _Use:
    """One kernel's part in the curves of some sites."""

    conditions: SiteConditions  # one row
    sites: IntArray
    shares: FloatArray
    shifts: FloatArray  # [site, measure], in the logarithm of the motion
    is_anchor: bool


class _Plan:
    """Which kernels serve which sites, under one GMPE."""

    def __init__(self, engine: Engine, index: int, some_vs30: float) -> None:
        self._law = engine.model.laws[index][0]
        terms = [each for each in engine.terms if each.sum.cell_count and index in each.laws]
        weights = [engine.model.law_weights(engine.measures, term.region)[index] for term in terms]
        self._columns = np.flatnonzero(np.sum(weights, axis=0))
        self._count = len(engine.measures)
        self._measures = [engine.measures[each] for each in self._columns]
        if not self._measures:
            return
        names = sorted(self._law.form.inputs - {"vs30", "ground_e"} | {"mw"})
        samples = [term.sum.samples(_SAMPLED_DISTANCES) for term in terms]
        every = [np.broadcast_arrays(*(own[name] for name in names)) for own in samples]
        table = np.concatenate([np.reshape(each, (len(names), -1)) for each in every], axis=1)
        # Soil answers to the strength of the shaking, so the sample runs from weakest to strongest.
        at_site = {**dict(zip(names, table, strict=True)), "vs30": np.array(some_vs30)}
        order = (
            self._law.predict(self._measures[:1], at_site).ln_median[:, 0].argsort(kind="stable")
        )
        ranks = 1 - np.linspace(0, 1, _SAMPLED_EARTHQUAKES) ** 2
        chosen = order[(ranks * (len(order) - 1)).astype(int)]
        self._earthquakes = dict(zip(names, table[:, chosen], strict=True))

    def uses(self, conditions: SiteConditions) -> Iterator[_Use]:
        if not self._measures:
            return
        conditions = conditions.read_by([self._law])
        due = np.arange(len(conditions))
        ln_median, sigma = self._motion(conditions)
        for density in _ANCHORS_AN_OCTAVE:
            position = density * np.log2(conditions.vs30[due] / ROCK_VS30)
            steps = np.floor(position) + np.array([[0], [1]])
            shares = 1 - np.abs(position - steps)
            anchors = [
                conditions[due].on(ROCK_VS30 * 2 ** (e / (density or math.inf))) for e in steps
            ]
            try:
                medians, sigmas = np.swapaxes([self._motion(each) for each in anchors], 0, 1)
            except InputError:  # a table ends short of an anchor
                continue
            apart = ln_median[due] - medians  # [anchor, site, earthquake, measure]
            shifts = (apart.max(axis=2) + apart.min(axis=2)) / 2
            left, blend = apart - shifts[:, :, None], shares[..., None, None]
            bias = (blend * left).sum(axis=0)
            spread = np.sqrt((blend * (sigmas**2 + (left - bias) ** 2)).sum(axis=0))
            is_met = (np.abs(bias) + 2 * np.abs(spread - sigma[due])).max(axis=(1, 2)) <= TOLERANCE
            for anchor, share, shift in zip(anchors, shares, shifts, strict=True):
                served = np.flatnonzero(is_met & (share > 0))
                for row, own in anchor[served].groups():
                    some, every_shift = served[own], np.zeros((len(own), self._count))
                    every_shift[:, self._columns] = shift[some]
                    yield _Use(row, due[some], share[some], every_shift, is_anchor=True)
            due = due[~is_met]
            if not due.size:
                return
        for row, own in conditions[due].groups():
            unshifted = np.zeros((len(own), self._count))
            yield _Use(row, due[own], np.ones(len(own)), unshifted, is_anchor=False)

    def _motion(self, conditions: SiteConditions) -> tuple[FloatArray, FloatArray]:
        """The median's logarithm, and sigma, as [site, earthquake, measure]."""
        distinct, row = conditions.distinct()
        at_sites = {name: each[:, None] for name, each in distinct.columns.items()}
        found = self._law.predict(self._measures, {**self._earthquakes, **at_sites})
        return found.ln_median[row], found.sigma_ln[row]


class ShiftedKernels:
    """The kernels of every GMPE at the anchors that sites have needed. Threads may share it."""

    def __init__(self, engine: Engine, extremes: SiteConditions) -> None:
        self._levels, self._lattice = engine.levels, copy.copy(engine)
        self._lattice.levels = engine.spanning_levels(extremes.rows())
        shared = {index for term in engine.terms if term.sum.cell_count for index in term.laws}
        self._plans = {index: _Plan(engine, index, extremes.vs30.max()) for index in sorted(shared)}
        self._kernels: dict[tuple[int, bytes], Kernel] = {}

    def kernel_count(self, conditions: SiteConditions) -> int:
        """How many kernels these sites would keep."""
        return len(
            {
                (index, use.conditions.key)
                for index, plan in self._plans.items()
                for use in plan.uses(conditions)
                if use.is_anchor
            }
        )

    def rates(self, weights: Sequence[Float32Array], conditions: SiteConditions) -> Float32Array:
        """Annual exceedance rates [site, measure, level], for sites with these W and conditions."""
        lattice = self._lattice
        rates = np.zeros((len(conditions), lattice.curve_count, len(self._levels)), np.float32)
        for index, plan in self._plans.items():
            for use in plan.uses(conditions):
                key = index, use.conditions.key
                kernel = self._kernels.get(key) or Kernel(lattice, use.conditions.rows()[0], index)
                if use.is_anchor:
                    kernel = self._kernels.setdefault(key, kernel)
                curves = kernel.rates([each[use.sites] for each in weights])
                shifts = use.shifts.repeat(lattice.curves_per_measure, axis=1)
                add_shifted(
                    curves, lattice.levels, shifts, use.shares, self._levels, use.sites, rates
                )
        return rates

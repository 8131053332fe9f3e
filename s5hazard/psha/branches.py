"""Every branch of the logic tree on its own, and fractiles over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress, no_progress, part_of
from s5hazard.psha.blocks import Execution
from s5hazard.psha.curve_runs import run_curves
from s5hazard.psha.engine import Engine
from s5hazard.psha.model import HazardModel

FRACTILES_PCT = (16.0, 50.0, 84.0)


@dataclass(frozen=True, eq=False)
class Branches:
    """Each is a source model, one of its own branches, and a law."""

    names: tuple[str, ...]
    weights: FloatArray  # [branch, period]
    sd_cm: Float32Array  # [site, return period, branch, period]; NaN where a branch has no weight

    def fractiles_cm(self, percents: Sequence[float] = FRACTILES_PCT) -> FloatArray:
        """[site, return period, fractile, period]: the branch at which the weight reaches each."""
        check_fractiles(percents)
        shares = np.array(percents)[:, None] / 100 - 1e-9
        fractiles = np.empty((*self.sd_cm.shape[:2], len(percents), self.sd_cm.shape[3]))
        for period, weights in enumerate(self.weights.T):
            values = self.sd_cm[:, :, weights > 0, period]
            # A branch too quiet to give a value is below all the others.
            order = np.nan_to_num(values).argsort(axis=-1)
            reached = weights[weights > 0][order].cumsum(axis=-1)
            rank = (reached[..., None, :] >= shares).argmax(axis=-1)
            fractiles[..., period] = np.take_along_axis(
                values, np.take_along_axis(order, rank, -1), -1
            )
        return fractiles


def check_fractiles(percents: Sequence[float]) -> None:
    if not len(percents) or not all(1 <= each <= 99 for each in percents):
        raise InputError("Give fractiles in percent, from 1 to 99, such as 16, 50 and 84.")


def run_branches(
    model: HazardModel,
    periods_s: FloatArray,
    years: FloatArray,
    lon: FloatArray,
    lat: FloatArray,
    vs30: FloatArray,
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> Branches:
    by_law = zip(model.laws, model.law_weights(periods_s.tolist()), strict=True)
    laws = [(law, weights) for (law, _), weights in by_law if weights.any()]
    groups = [(sources, weight, *law) for sources, weight in model.sources for law in laws]
    count = sum(len(group[0].branch_weights) for group in groups)
    sd_cm = np.full((len(lon), len(years), count, len(periods_s)), np.nan, np.float32)
    names: list[str] = []
    weights = []
    for index, (sources, sources_weight, law, law_weights) in enumerate(groups):
        alone = replace(model, sources=((sources, 1.0),), laws=((law, 1.0),), law_bands=())
        columns = np.flatnonzero(law_weights)
        engine = Engine(
            alone, periods_s[columns].tolist(), vs30_values=vs30.tolist(), by_branch=True
        )
        own_progress = part_of(progress, index, len(groups), "Branches")
        curves = run_curves(
            engine, lon, lat, vs30, years=years, execution=execution, progress=own_progress
        )
        sd_cm[:, :, len(names) : len(names) + len(sources.branch_weights), columns] = (
            curves.levels_at
        )
        names += [f"{sources.name}, {branch}, {law.name}" for branch in sources.branch_weights]
        weights += [sources_weight * each * law_weights for each in sources.branch_weights.values()]
    return Branches(tuple(names), np.array(weights), sd_cm)

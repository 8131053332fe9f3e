"""Hazard curves at many sites, and their levels at return periods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray
from s5hazard.core.geodesy import unit_vectors
from s5hazard.core.parallel import Progress, no_progress, part_of
from s5hazard.laws.law import Measure
from s5hazard.psha.blocks import Arrays, Calculator, Execution, run_blocks
from s5hazard.psha.curves import levels_at
from s5hazard.psha.engine import Engine, Kernel
from s5hazard.psha.own_ground import ShiftedKernels
from s5hazard.psha.rupture_terms import RuptureTerm
from s5hazard.psha.site_conditions import SiteConditions

_SITES_PER_BLOCK, _SITES_PER_BLOCK_OF_RUPTURES = 256, 50
_VALUES_PER_BLOCK = 8_000_000
_MOST_EXACT_GROUNDS = 4  # each of so few has a kernel of its own
_SITES_SAMPLED = 128


@dataclass(frozen=True, eq=False)
class Curves:
    """Hazard curves and their levels at return periods. All are NaN outside the model."""

    levels_at: FloatArray  # [site, return period, measure]
    annual_rates: Float32Array  # [site, kept measure, level]
    gaps_km: FloatArray  # from the nearest source


def block_rates(
    engine: Engine,
    kernels: Kernel | ShiftedKernels,
    lon_lat: FloatArray,
    conditions: SiteConditions,
) -> tuple[Float32Array, FloatArray]:
    """Return a few sites' rates [site, measure, level], and their distances from the sources."""
    sites = unit_vectors(lon_lat[:, 0], lon_lat[:, 1])
    weights, gaps_km = engine.weights(sites)
    rates = (
        kernels.rates(weights)
        if isinstance(kernels, Kernel)
        else kernels.rates(weights, conditions)
    )
    if not all(term.sum.cell_count for term in engine.terms):
        for site, own, own_rates in zip(sites, conditions.rows(), rates, strict=True):
            engine.add_unshared(site, own, own_rates)
    rates[gaps_km > engine.model.covered_km] = np.nan
    return rates, gaps_km


@dataclass(frozen=True, eq=False)
class _CurveTask:
    """A site's columns are lon, lat and its conditions."""

    engine: Engine
    conditions: SiteConditions  # the one row that all its sites have, or else their extremes
    is_exact: bool
    years: FloatArray
    kept: list[int]

    @property
    def identity(self) -> str:
        engine = self.engine
        own = [engine.measures, engine.levels.tolist(), self.conditions.rows(), self.is_exact]
        own.append(engine.curves_per_measure)
        return repr([engine.model.provenance().to_json(), *own, self.years.tolist(), self.kept])

    @property
    def sites_per_block(self) -> int:
        engine = self.engine
        widest = max(engine.curve_count * len(engine.levels), engine.cell_count)
        is_slow = any(isinstance(term.sum, RuptureTerm) for term in engine.terms)
        most = _SITES_PER_BLOCK_OF_RUPTURES if is_slow else _SITES_PER_BLOCK
        return min(most, max(8, _VALUES_PER_BLOCK // widest))

    def calculator(self) -> Calculator:
        engine = self.engine
        kernels = (
            Kernel(engine, self.conditions.rows()[0])
            if self.is_exact
            else ShiftedKernels(engine, self.conditions)
        )

        def calculate(sites: FloatArray) -> Arrays:
            own = SiteConditions(dict(zip(self.conditions.columns, sites.T[2:], strict=True)))
            rates, gaps_km = block_rates(engine, kernels, sites, own)
            return {
                "levels_at": levels_at(rates, engine.levels, self.years),
                "annual_rates": rates[:, self.kept],
                "gaps_km": gaps_km,
            }

        return calculate


def run_curves(
    engine: Engine,
    lon: FloatArray,
    lat: FloatArray,
    conditions: SiteConditions,
    *,
    years: FloatArray,
    kept: Sequence[Measure] = (),
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> Curves:
    """Whole curves are kept only at the measures in `kept`."""
    conditions = conditions.read_by(law for law, _ in engine.model.laws)
    distinct, _ = conditions.distinct()
    if is_exact := len(distinct) <= _MOST_EXACT_GROUNDS:
        groups, parts = list(conditions.groups()), list(engine.parts())
    else:
        groups = [(extremes := conditions.extremes(), np.arange(len(lon)))]
        sample = distinct[:: len(distinct) // _SITES_SAMPLED + 1]
        parts = list(engine.parts(ShiftedKernels(engine, extremes).kernel_count(sample)))
    sites, results = np.column_stack([lon, lat, conditions.table]), []
    for index, part in enumerate(parts):
        own = [column for column, measure in enumerate(part.measures) if measure in kept]
        tasks = [(_CurveTask(part, rows, is_exact, years, own), alike) for rows, alike in groups]
        results.append(run_blocks(tasks, sites, execution, part_of(progress, index, len(parts))))
    if len(results) == 1:
        return Curves(**results[0])
    return Curves(
        np.concatenate([each["levels_at"] for each in results], axis=-1),
        np.concatenate([each["annual_rates"] for each in results], axis=1),
        results[0]["gaps_km"],
    )

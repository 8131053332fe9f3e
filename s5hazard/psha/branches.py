"""Every branch of the logic tree on its own, and fractiles over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.parallel import Progress, no_progress, part_of
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, span, with_notes
from s5hazard.places.sites import Sites
from s5hazard.psha.blocks import Execution
from s5hazard.psha.branch_engine import BranchEngine, has_only_rings
from s5hazard.psha.curve_runs import run_curves
from s5hazard.psha.engine import Engine
from s5hazard.psha.model import HazardModel
from s5hazard.psha.site_conditions import SiteConditions
from s5hazard.sources.model import MEAN_BRANCH

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

FRACTILES_PCT = (16.0, 50.0, 84.0)
_MOST_BRANCHES, _BRANCHES_AT_ONCE = 2000, 30


@dataclass(frozen=True, eq=False, repr=False)
class Branches(Result):
    """The uniform-hazard spectrum of each branch of the logic tree, and fractiles over them.

    It is the `branches` of a `Hazard` computed with ``by_branch=True``. A branch is a source model,
    one of that model's own branches, and a GMPE for each tectonic region that has its own.

    Attributes
    ----------
    names
        The name of each branch.
    weights
        The weights, as [branch, period]. They sum to 1 at each period.
    sd_cm
        Spectral displacement in cm on each site's ground, as [site, return period, branch, period].
        It is NaN where a branch has no weight, and outside the model.
    sites, return_periods_y, periods_s
        The other axes, which are those of the `Hazard`.
    notes, provenance
        Those of the `Hazard`.
    """

    names: tuple[str, ...]
    weights: FloatArray
    sd_cm: Float32Array
    sites: Sites
    return_periods_y: FloatArray
    periods_s: FloatArray
    notes: tuple[str, ...] = ()
    provenance: Provenance | None = None

    def fractiles_cm(self, percents: Sequence[float] = FRACTILES_PCT) -> FloatArray:
        """Compute fractiles of the spectral displacement over the branches.

        A fractile is the lowest branch at which the summed weight reaches it. Nothing is
        interpolated.

        Parameters
        ----------
        percents
            The fractiles, in percent from 1 to 99.

        Returns
        -------
        numpy.ndarray
            Spectral displacement in cm, as [site, return period, fractile, period].
        """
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

    def _summary(self) -> tuple[str, Rows]:
        return f"{len(self.names)} of the logic tree", [
            ("Names", first_few(f"({name})" for name in self.names)),
            ("Sites", first_few(self.sites.names)),
            ("Return periods", span(self.return_periods_y, "years")),
            ("Periods", span(self.periods_s, "s")),
        ]

    def to_xarray(self, *, percents: Sequence[float] = FRACTILES_PCT) -> "xr.Dataset":
        """Return the branches and their fractiles as labelled arrays.

        Parameters
        ----------
        percents
            The fractiles, in percent from 1 to 99.

        Returns
        -------
        xarray.Dataset
            sd_cm by site, return_period_y, branch and period_s; weight by branch and period_s;
            and fractile_cm, which has fractile_pct in place of branch.
        """
        from s5hazard.psha.labelled import labelled

        before, after = ("site", "return_period_y"), ("period_s",)
        variables = {
            "sd_cm": ((*before, "branch", *after), self.sd_cm),
            "weight": (("branch", *after), self.weights),
            "fractile_cm": ((*before, "fractile_pct", *after), self.fractiles_cm(percents)),
        }
        found = labelled(
            variables,
            self.sites,
            return_period_y=self.return_periods_y,
            branch=list(self.names),
            fractile_pct=np.array(percents, float),
            period_s=self.periods_s,
        )
        return with_notes(found, self)

    def to_dataframe(self) -> "pd.DataFrame":
        """Return a row for each site, return period, branch and period at which it has weight.

        Returns
        -------
        pandas.DataFrame
            The columns site, lon, lat, return_period_y, branch, period_s, weight and sd_cm.
        """
        from s5hazard.psha.labelled import tidy

        columns = ["site", "lon", "lat", "return_period_y", "branch", "period_s", "weight", "sd_cm"]
        table = tidy(self.to_xarray(), columns)
        return with_notes(table[table["weight"] > 0].reset_index(drop=True), self)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        site: int | str = 0,
        return_period_y: float | None = None,
        percents: Sequence[float] = FRACTILES_PCT,
    ) -> "Axes":
        """Draw the spectrum of every branch at one site, and the fractiles.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.
        site
            The site's name or index.
        return_period_y
            One of the return periods computed. The default is 475 years, or else the shortest.
        percents
            The fractiles, in percent from 1 to 99.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.hazard.notebook import plot_branches

        return plot_branches(self, ax, site, return_period_y, percents)


def check_fractiles(percents: Sequence[float]) -> None:
    if not len(percents) or not all(1 <= each <= 99 for each in percents):
        raise InputError("Give fractiles in percent, from 1 to 99, such as 16, 50 and 84.")


def run_branches(
    model: HazardModel,
    periods_s: FloatArray,
    years: FloatArray,
    sites: Sites,
    conditions: SiteConditions,
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> Branches:
    check_branch_count(model)
    groups = list(_groups(model, periods_s.tolist()))
    names = tuple(name for group in groups for name in group.names)
    sd_cm = np.full((len(sites), len(years), len(names), len(periods_s)), np.nan, np.float32)
    extremes, start = conditions.extremes().rows(), 0
    for group in groups:
        count, columns = len(group.names), group.columns
        engine = BranchEngine if count > 1 else Engine
        levels = run_curves(
            engine(group.model, periods_s[columns].tolist(), conditions=extremes),
            sites.lon,
            sites.lat,
            conditions,
            years=years,
            execution=execution,
            progress=part_of(progress, start, len(names), "Branches", passes=count),
        ).levels_at
        by_branch = levels.reshape(len(sites), len(years), len(columns), count).swapaxes(2, 3)
        sd_cm[:, :, start : start + count, columns] = by_branch
        start += count
    return Branches(
        names=names,
        weights=np.concatenate([group.weights for group in groups]),
        sd_cm=sd_cm,
        sites=sites,
        return_periods_y=years,
        periods_s=periods_s,
    )


@dataclass(frozen=True, eq=False)
class _Group:
    """Branches that are integrated in one pass, and the model that is they alone."""

    names: list[str]
    weights: FloatArray  # [branch, period]
    columns: IntArray  # the periods at which their GMPEs have weight
    model: HazardModel


def _groups(model: HazardModel, periods_s: list[float]) -> Iterator[_Group]:
    for sources, sources_weight in model.sources:
        for choice in model.law_choices(sources):
            weights = sources_weight * model.choice_weights(choice, periods_s)
            if not weights.any():
                continue
            branches = list(sources.branch_weights)
            size = _BRANCHES_AT_ONCE if has_only_rings(model.chosen(sources, choice)) else 1
            for start in range(0, len(branches), size):
                some = branches[start : start + size]
                alone = replace(sources, branch_weights=dict.fromkeys(some, 1 / len(some)))
                yield _Group(
                    names=[f"{sources.name}, {each}, {model.choice_name(choice)}" for each in some],
                    weights=np.outer([sources.branch_weights[each] for each in some], weights),
                    columns=np.flatnonzero(weights),
                    model=model.chosen(alone, choice),
                )


def check_branch_count(model: HazardModel) -> None:
    is_averaged = any(MEAN_BRANCH in sources.branch_weights for sources, _ in model.sources)
    if is_averaged or model.branch_count > _MOST_BRANCHES:
        raise InputError(
            "The logic tree has too many branches to compute each one, as fractiles need. Ask for "
            "the mean alone, or trim the tree."
        )

"""Uniform-hazard spectra, hazard curves, D10 and T_D at a set of sites."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import BoolArray, Float32Array, FloatArray
from s5hazard.core.errors import first_few
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.core.ground import Ground, resolve_ground
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, span, with_notes
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.hazard.bilinear import D10_PERIOD_S, corner_period
from s5hazard.hazard.site_factor import site_factor
from s5hazard.hazard.site_terms import (
    apply_site_factor,
    check_own_site_terms,
    check_site_terms,
    site_factor_notes,
)
from s5hazard.hazard.station_terms import refuse_stations, station_notes
from s5hazard.places.sites import Sites, as_sites
from s5hazard.psha.blocks import Execution
from s5hazard.psha.branches import Branches, run_branches
from s5hazard.psha.curve_runs import run_curves
from s5hazard.psha.engine import Engine
from s5hazard.psha.labelled import labelled, tidy
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import load_model
from s5hazard.psha.periods import RETURN_PERIODS_Y, checked_periods_s, checked_return_periods_y
from s5hazard.psha.site_conditions import SiteConditions

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

SiteTerms = Literal["factor", "law"]

CURVE_PERIODS_S = (0.5, 1.0, 2.0, 5.0, 7.5, 10.0)
_PEAK_PSV_FROM_S = 0.3


@dataclass(frozen=True, eq=False, repr=False)
class Hazard(Result):
    """Uniform-hazard spectra, hazard curves, D10 and T_D at sites, from `compute_hazard`.

    A value is NaN where the model gives none, and `reason` says why. Periods, return periods and
    levels are in ascending order.

    Attributes
    ----------
    sites
        The `Sites`, in the order given.
    return_periods_y
        The return periods, in years.
    periods_s
        The periods of the spectra, in s.
    sd_cm
        Spectral displacement in cm on each site's ground, as [site, return period, period].
    psa_g
        The same as pseudo-spectral acceleration, in g.
    d10_cm
        D10, the spectral displacement at 10 s on ground A, in cm, as [site, return period]. It is
        None if periods were chosen, or the GMPEs do not reach 10 s.
    td_s
        The corner period T_D on ground A, in s, as [site, return period]. It is None when D10 is.
    curve_periods_s
        The periods at which hazard curves are kept, in s.
    levels_cm
        The levels of spectral displacement of the hazard curves, in cm.
    annual_rates
        Mean annual rates of exceedance on each site's ground, as [site, curve period, level].
    branches
        The `Branches` of the logic tree if ``by_branch=True`` was given, and otherwise None.
    notes
        What a user of the result should know, such as a GMPE used outside its data.
    provenance
        The settings and the input files that made it.
    """

    sites: Sites
    grounds: tuple[Ground, ...]
    return_periods_y: FloatArray
    periods_s: FloatArray
    sd_cm: FloatArray  # [site, return period, period], on each site's ground
    d10_cm: FloatArray | None  # [site, return period], on ground A
    td_s: FloatArray | None  # likewise
    curve_periods_s: FloatArray
    levels_cm: FloatArray
    annual_rates: Float32Array  # [site, curve period, level], on each site's ground
    source_distance_km: FloatArray  # [site], from the nearest source
    model: HazardModel
    notes: tuple[str, ...]
    provenance: Provenance
    branches: Branches | None = None  # on each site's ground, if asked for

    @property
    def psa_g(self) -> FloatArray:
        return psa_g_from_sd_cm(self.periods_s, self.sd_cm)

    @property
    def has_gaps(self) -> BoolArray:
        """Whether any value is missing, for each site."""
        return np.asarray(np.isnan(self.sd_cm).any(axis=(1, 2)))

    def reason(self, site: int, return_period_y: float | None = None) -> str:
        """Say why a site has no values.

        Parameters
        ----------
        site
            The site's index.
        return_period_y
            One return period, in years. By default any at which a value is missing counts.

        Returns
        -------
        str
            The reason, or an empty string if no value is missing.
        """
        years = self.return_periods_y
        lacking = years[np.isnan(self.sd_cm[site]).any(axis=1)].tolist()
        unreached = [each for each in lacking if return_period_y in (None, each)]
        reason = missing_reason(
            self.model, self.source_distance_km[site], max(unreached, default=None)
        )
        is_swapped = reason and is_italy_swapped(self.sites.lon[site], self.sites.lat[site])
        return f"{reason}; its {SWAPPED}" if is_swapped else reason

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("Sites", first_few(self.sites.names)),
            ("Model", self.model.title),
            ("Return periods", span(self.return_periods_y, "years")),
            ("Periods", span(self.periods_s, "s")),
        ]
        index = usual_return_period(self.return_periods_y)
        for name, values, unit in (("D10", self.d10_cm, "cm"), ("T_D", self.td_s, "s")):
            if values is not None and np.isfinite(own := values[:, index]).any():
                ends = dict.fromkeys(f"{end:.3g}" for end in (np.nanmin(own), np.nanmax(own)))
                years = self.return_periods_y[index]
                rows.append((name, f"{' to '.join(ends)} {unit} at {years:g} years, on ground A"))
        if lacking := [self.sites.names[site] for site in np.flatnonzero(self.has_gaps)]:
            rows.append(("Missing values", f"{first_few(lacking)}; .reason(index) says why"))
        if self.branches:
            rows.append(("Branches", f"{len(self.branches.names)}, in .branches"))
        count = len(self.sites)
        return f"spectra and hazard curves at {count} site{'' if count == 1 else 's'}", rows

    def to_xarray(self) -> "xr.Dataset":
        """Return the spectra and the hazard curves as labelled arrays.

        Returns
        -------
        xarray.Dataset
            sd_cm and psa_g by site, return_period_y and period_s; annual_rate by site,
            curve_period_s and level_cm; and d10_cm and td_s, where they were computed. Each site
            has the coordinates lon, lat, ground and vs30.
        """
        variables: dict[str, object] = {
            "sd_cm": (("site", "return_period_y", "period_s"), self.sd_cm),
            "psa_g": (("site", "return_period_y", "period_s"), self.psa_g),
            "annual_rate": (("site", "curve_period_s", "level_cm"), self.annual_rates),
        }
        if self.d10_cm is not None:
            variables["d10_cm"] = (("site", "return_period_y"), self.d10_cm)
            variables["td_s"] = (("site", "return_period_y"), self.td_s)
        found = labelled(
            variables,
            self.sites,
            ground=("site", [ground.category for ground in self.grounds]),
            vs30=("site", [float(ground.vs30) for ground in self.grounds]),
            return_period_y=self.return_periods_y,
            period_s=self.periods_s,
            curve_period_s=self.curve_periods_s,
            level_cm=self.levels_cm,
        )
        return with_notes(found, self)

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the spectra, with a row for each site, return period and period.

        Returns
        -------
        pandas.DataFrame
            The columns site, lon, lat, ground, vs30, return_period_y, period_s and sd_cm; then
            d10_cm and td_s, which are on ground A, where they were computed; and psa_g.
        """
        columns = ["site", "lon", "lat", "ground", "vs30", "return_period_y", "period_s", "sd_cm"]
        if self.d10_cm is not None:
            columns += ["d10_cm", "td_s"]
        return with_notes(tidy(self.to_xarray(), [*columns, "psa_g"]), self)

    def plot(self, ax: "Axes | None" = None, *, return_period_y: float | None = None) -> "Axes":
        """Draw the uniform-hazard spectra of up to eight sites, or else map the sites.

        The map is that of `plot_map`.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.
        return_period_y
            One of the return periods computed. The default is 475 years, or else the shortest.
            For a single site, all are drawn by default.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.hazard.notebook import plot_hazard

        return plot_hazard(self, ax, return_period_y)

    def plot_curves(
        self,
        ax: "Axes | None" = None,
        *,
        period_s: float | None = None,
        site: int | str | None = None,
    ) -> "Axes":
        """Draw hazard curves: the annual rate of exceedance against spectral displacement.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.
        period_s
            One of `curve_periods_s`. The default is the longest, or all of them for a single site.
        site
            The name or index of one site. By default every site is drawn.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.hazard.notebook import plot_curves

        return plot_curves(self, ax, period_s, site)

    def plot_map(
        self,
        ax: "Axes | None" = None,
        *,
        period_s: float | None = None,
        return_period_y: float | None = None,
    ) -> "Axes":
        """Map the sites as points, coloured by their spectral displacement.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.
        period_s
            One of `periods_s`. The default is 10 s, or else the longest.
        return_period_y
            One of the return periods computed. The default is 475 years, or else the shortest.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.hazard.notebook import plot_hazard_map

        return plot_hazard_map(self, ax, period_s, return_period_y)


def usual_return_period(return_periods_y: FloatArray) -> int:
    """Return the index of 475 years, or else that of the shortest return period."""
    return int(np.argmax(return_periods_y == 475))


def missing_reason(model: HazardModel, gap_km: float, unreached_y: float | None) -> str:
    """Say why a site has no value. `unreached_y` is a return period that some curve misses."""
    if gap_km > model.covered_km:
        source = phrase("the nearest source zone")
        if len(model.sources) > 1:
            source = phrase("the nearest source zone of one of the source models")
        return phrase(
            "outside the model: {source} is {gap_km:.0f} km away, and the model holds only within "
            "{covered_km:g} km of one",
            source=source,
            gap_km=gap_km,
            covered_km=model.covered_km,
        )
    if unreached_y:
        return phrase(
            "outside the model at {years:g} years: earthquakes within {reach_km:g} km are too rare "
            "to give a value at that return period",
            years=unreached_y,
            reach_km=model.farthest_km,
        )
    return ""


def d10_notes(model: HazardModel, periods_s: FloatArray) -> list[str]:
    notes: list[str] = []
    if model.damping_pct != 5 or model.is_vertical:
        component = phrase("vertical") if model.is_vertical else model.laws[0][0].component
        notes.append(
            phrase(
                "D10 and T_D are those of the GMPE's own motion: {damping_pct:g}% damping, "
                "{component}.",
                damping_pct=model.damping_pct,
                component=component,
            )
        )
    if model.law_bands:
        notes.append(
            phrase("The GMPEs change with period, so the spectrum has steps, which can move T_D.")
        )
    if periods_s[0] == D10_PERIOD_S:
        notes.append(phrase("The GMPE has no period under 10 s, so there is no T_D."))
    elif periods_s[0] > _PEAK_PSV_FROM_S:
        notes.append(
            phrase(
                "The GMPE starts at {period_s:g} s. If pseudo-velocity peaks before that, T_D is "
                "too long and the design spectrum too low below it.",
                period_s=periods_s[0],
            )
        )
    return notes


def step_notes(model: HazardModel, periods_s: FloatArray) -> list[str]:
    """Say where the spectra cross a change of GMPEs."""
    ends_s = [end_s for end_s, _ in model.law_bands if periods_s[0] <= end_s < periods_s[-1]]
    return [
        phrase(
            "The GMPEs change after {period_s:g} s, so the spectrum jumps there. That step comes "
            "from the logic tree, and not from the ground motion.",
            period_s=each,
        )
        for each in ends_s
    ]


@checks_kinds
@takes_frames("sites")
def compute_hazard(
    sites: "Sites | TableSource",
    *,
    model: HazardModel | None = None,
    return_periods_y: Iterable[float] = RETURN_PERIODS_Y,
    periods_s: Iterable[float] | None = None,
    site_terms: SiteTerms = "factor",
    by_branch: bool = False,
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> Hazard:
    """Compute uniform-hazard spectra and hazard curves at sites, by PSHA.

    The results are the mean over the logic tree, in spectral displacement. A site outside the model
    gets NaN, and no error. All results are held in memory, about 5 kB a site.

    Parameters
    ----------
    sites
        `Sites`, or a table of sites for `read_sites`: a file, a DataFrame or a GeoDataFrame.
    model
        A `HazardModel`. The default is the S5 model, `load_model()`.
    return_periods_y
        Return periods, from 10 to 10,000 years.
    periods_s
        Periods in s, within the range of the GMPEs. Hazard curves are kept at all of them, and
        there is no D10 or T_D, since T_D needs the fine default grid. For the S5 model that is 81
        periods from 0.05 to 20 s, with curves at 0.5, 1, 2, 5, 7.5 and 10 s.
    site_terms
        With "factor", a site on soil gets the ground-A result times the S5 site factor. With
        "law", it gets the GMPE's own site terms.
    by_branch
        Whether to compute each branch's spectra too, for fractiles. They are in `branches`.
    execution
        An `Execution`, to work on a cluster or to resume a long run.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Hazard

    Raises
    ------
    InputError
        If the table of sites is faulty, a period or return period is out of range, or a GMPE lacks
        the site terms asked of it.

    References
    ----------
    Cornell (1968), Engineering seismic risk analysis, Bulletin of the Seismological Society of
    America 58, 1583-1606.

    Faccioli and Rovelli, coordinators (2007), final report of INGV-DPC project S5.

    Examples
    --------
    >>> import s5hazard
    >>> sites = s5hazard.Sites.at([13.40, 9.11], [42.35, 39.22], names=["L'Aquila", "Cagliari"])
    >>> hazard = s5hazard.compute_hazard(sites, return_periods_y=[475], periods_s=[2, 10])
    >>> hazard.to_dataframe()[["site", "period_s", "sd_cm"]].round(1)
           site  period_s  sd_cm
    0  L'Aquila       2.0    5.9
    1  L'Aquila      10.0   12.2
    2  Cagliari       2.0    NaN
    3  Cagliari      10.0    NaN
    >>> hazard.reason(1)
    'outside the model: the nearest source zone is ... km away, ...'
    """
    return hazard_of_part(
        as_sites(sites),
        slice(None),
        model=model or load_model(),
        years=checked_return_periods_y(return_periods_y),
        periods_s=periods_s,
        site_terms=site_terms,
        by_branch=by_branch,
        execution=execution,
        progress=progress,
    )


def hazard_of_part(
    all_sites: Sites,
    part: slice,
    *,
    model: HazardModel,
    years: FloatArray,
    periods_s: Iterable[float] | None,
    site_terms: SiteTerms,
    by_branch: bool,
    execution: Execution | None,
    progress: Progress,
) -> Hazard:
    """Some sites of a job. Every part has the same levels, so that their curves can be joined."""
    periods = checked_periods_s(model, periods_s)
    check_site_terms(site_terms)
    in_curves = np.isin(periods, CURVE_PERIODS_S if periods_s is None else periods)
    sites, rock = all_sites.part(part), resolve_ground()
    grounds = tuple(ground or rock for ground in sites.grounds)
    if site_terms == "law":
        check_own_site_terms(model, sites)
    else:
        refuse_stations(sites)
    of_all_sites = SiteConditions.of(all_sites, own_ground=site_terms == "law")
    conditions, on_rock = of_all_sites[part], SiteConditions.of(sites, own_ground=False)
    engine = Engine(model, periods.tolist(), conditions=of_all_sites.extremes().rows())

    def spectra(conditions: SiteConditions) -> tuple[FloatArray, Float32Array, FloatArray]:
        kept = periods[in_curves].tolist()
        found = run_curves(
            engine,
            sites.lon,
            sites.lat,
            conditions,
            years=years,
            kept=kept,
            execution=execution,
            progress=progress,
        )
        return found.levels_at, found.annual_rates, found.gaps_km

    sd_cm, curves, gaps_km = spectra(conditions)
    d10_cm = td_s = None
    notes = model.range_notes()
    if periods_s is None and D10_PERIOD_S in periods:
        rock_sd_cm = sd_cm if conditions.key == on_rock.key else spectra(on_rock)[0]
        d10_cm = rock_sd_cm[..., periods.tolist().index(D10_PERIOD_S)].copy()
        td_s = corner_period(periods, rock_sd_cm, d10_cm)
        notes += d10_notes(model, periods)
        if periods[0] == D10_PERIOD_S:
            td_s[:] = np.nan
    notes += step_notes(model, periods) + station_notes(model, sites, periods.tolist())
    tree = None
    if by_branch:
        tree = run_branches(model, periods, years, sites, conditions, execution, progress)
        tree.sd_cm[gaps_km > model.covered_km] = np.nan
        for site, ground in enumerate(grounds if site_terms == "factor" else ()):
            if ground.category != "A":
                tree.sd_cm[site] *= site_factor(periods, ground)
    if site_terms == "factor":
        notes += site_factor_notes(model, grounds)
        apply_site_factor(grounds, periods, sd_cm, periods[in_curves], engine.levels, curves)
    provenance = model.provenance().extended(
        *sites.files,
        return_periods_y=years.tolist(),
        periods_s=periods.tolist(),
        site_terms=site_terms,
    )
    if tree:
        tree = replace(tree, notes=tuple(notes), provenance=provenance)
    return Hazard(
        sites=sites,
        grounds=grounds,
        return_periods_y=years,
        periods_s=periods,
        sd_cm=sd_cm,
        d10_cm=d10_cm,
        td_s=td_s,
        curve_periods_s=periods[in_curves],
        levels_cm=engine.levels,
        annual_rates=curves,
        source_distance_km=gaps_km,
        model=model,
        notes=tuple(notes),
        provenance=provenance,
        branches=tree,
    )

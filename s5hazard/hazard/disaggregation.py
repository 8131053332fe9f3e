"""Which earthquakes make a site's hazard."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import (
    InputError,
    OutsideModelError,
    choices_hint,
    first_few,
    require_within,
)
from s5hazard.core.ground import ROCK_VS30, SITE_PARAMETERS, Ground, resolve_ground
from s5hazard.core.parallel import Progress, part_of
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.hazard.coverage import one_site, outside_remedy, site_notes
from s5hazard.hazard.site_curves import ROCK, OneGround, measure_hazard
from s5hazard.hazard.site_factor import site_factor
from s5hazard.hazard.site_terms import check_own_site_terms, check_site_terms, site_factor_notes
from s5hazard.hazard.spectra import SiteTerms
from s5hazard.laws.law import Measure, unit_of
from s5hazard.places.municipalities import Municipality
from s5hazard.places.sites import Sites
from s5hazard.psha.blocks import Arrays, Calculator, Execution, run_blocks
from s5hazard.psha.contributions import EPSILON_EDGES, ContributionTask
from s5hazard.psha.curve_runs import run_curves
from s5hazard.psha.engine import Engine
from s5hazard.psha.labelled import labelled
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model
from s5hazard.psha.periods import checked_return_periods_y
from s5hazard.psha.site_conditions import SiteConditions

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

MW_BIN, DISTANCE_BIN_KM = 0.25, 10.0
_RAREST = 1e-10  # a year; the table of the normal tail ends not far below


@dataclass(frozen=True)
class Earthquake:
    mw: float
    distance_km: float
    epsilon: float  # how many sigmas the level is above this earthquake's median


@dataclass(frozen=True, eq=False, repr=False)
class Disaggregation(Result):
    """A site's hazard, split by magnitude, distance, epsilon and source.

    Shares are of the rate at which the level is exceeded, and sum to 1. Distance is the GMPE's own
    measure of it. Epsilon is the number of standard deviations by which the level lies above an
    earthquake's median.

    Attributes
    ----------
    level
        The level of motion that is exceeded, in `unit`.
    ground
        The ground that the level is on, in words.
    unit
        "cm" for spectral displacement, or "g" for PGA.
    annual_rate
        The mean annual rate at which the level is exceeded.
    mean
        The mean earthquake, with `mw`, `distance_km` and `epsilon`.
    mode
        The modal earthquake, with the same three: the middle of the bin of magnitude and distance
        that contributes most, and that bin's mean epsilon.
    shares
        The share of each bin, as [magnitude, distance, epsilon].
    mw_edges, distance_edges_km, epsilon_edges
        The edges of the bins. The outer edges of epsilon are infinite.
    source_shares
        Each source's label mapped to its share, the largest first. A multi-point or multi-section
        source counts as one.
    group_shares
        The same for NRML's source groups, or else its tectonic regions. It is empty if there are
        fewer than two.
    outside_share
        The share that comes from magnitudes or distances outside the GMPEs' data.
    notes
        What a user of the result should know.
    provenance
        The settings and the input files that made it.
    """

    site: str
    period_s: Measure
    level: float  # in `unit`
    annual_rate: float
    mean: Earthquake
    mode: Earthquake  # the middle of the bin of magnitude and distance that gives most
    mw_edges: FloatArray
    distance_edges_km: FloatArray
    epsilon_edges: FloatArray
    shares: FloatArray  # [magnitude, distance, epsilon]
    source_shares: dict[str, float]  # the largest first
    group_shares: dict[str, float]  # likewise
    outside_share: float  # from magnitudes and distances outside the laws' data
    distance: str  # the measure of distance, which is each law's own
    model: HazardModel
    notes: tuple[str, ...]
    provenance: Provenance
    ground: str = "ground A"

    @property
    def unit(self) -> str:
        return unit_of(self.period_s)

    @property
    def heading(self) -> str:
        """The level that is exceeded, and how often."""
        years = self.provenance.settings.get("return_period_y", 1 / self.annual_rate)
        level = f"{self.level:.3g} {self.unit}"
        return f"{measure_name(self.period_s)} over {level}, once in {years:.0f} years"

    def _summary(self) -> tuple[str, Rows]:
        earthquakes = [
            (
                name,
                f"Mw {each.mw:.2f}, {self.distance} {each.distance_km:.0f} km, "
                f"epsilon {each.epsilon:.2f}",
            )
            for name, each in (("Mean", self.mean), ("Mode", self.mode))
        ]
        sources = (f"{label} ({share:.0%})" for label, share in self.source_shares.items())
        return f"{self.site}, {self.heading}", [
            ("Model", f"{self.model.title}; {self.ground}"),
            *earthquakes,
            ("Sources", first_few(sources, 3)),
            ("Extrapolated", f"{self.outside_share:.0%} comes from outside the GMPE's data"),
        ]

    def bin_rows(self) -> Iterator[dict[str, object]]:
        """Yield the bins that contribute anything. An open end is None."""
        edges = {
            "mw": self.mw_edges,
            "distance_km": self.distance_edges_km,
            "epsilon": self.epsilon_edges,
        }
        for index in np.argwhere(self.shares > 0):
            ends = {
                f"{name}_{end}": value.item() if np.isfinite(value := own[at + step]) else None
                for (name, own), at in zip(edges.items(), index, strict=True)
                for step, end in enumerate(("from", "to"))
            }
            share = self.shares[tuple(index)].item()
            yield {**ends, "share": share, "annual_rate": share * self.annual_rate}

    def to_dataframe(self) -> "pd.DataFrame":
        """Return a row for each bin that contributes to the hazard.

        Returns
        -------
        pandas.DataFrame
            The columns mw_from, mw_to, distance_km_from, distance_km_to, epsilon_from, epsilon_to,
            share and annual_rate. An open end of epsilon is infinite.
        """
        import pandas as pd

        table = pd.DataFrame(self.bin_rows(), dtype=float)
        return with_notes(table.fillna({"epsilon_from": -np.inf, "epsilon_to": np.inf}), self)

    def to_xarray(self) -> "xr.Dataset":
        """Return the shares of the bins as a labelled array.

        Returns
        -------
        xarray.Dataset
            share and annual_rate by mw, distance_km and epsilon_from. The first two are the middles
            of the bins. The last is their lower edge, since the outer bins have no middle.
        """
        axes = ("mw", "distance_km", "epsilon_from")
        found = labelled(
            {"share": (axes, self.shares), "annual_rate": (axes, self.shares * self.annual_rate)},
            None,
            mw=np.round((self.mw_edges[:-1] + self.mw_edges[1:]) / 2, 9),
            distance_km=(self.distance_edges_km[:-1] + self.distance_edges_km[1:]) / 2,
            epsilon_from=self.epsilon_edges[:-1],
        )
        return with_notes(found, self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the share of each bin of magnitude and distance, with the mean and the mode.

        `plot_disaggregation` writes a fuller picture, with epsilon, to a file.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.hazard.notebook import plot_shares

        return plot_shares(self, ax)


@dataclass(frozen=True, eq=False)
class Controlling:
    """The mean and modal earthquakes at each of many sites. They are NaN outside the model."""

    level: FloatArray
    mean_mw: FloatArray
    mean_distance_km: FloatArray
    mean_epsilon: FloatArray
    modal_mw: FloatArray
    modal_distance_km: FloatArray
    outside_share: FloatArray


def measure_name(measure: Measure) -> str:
    return measure.upper() if isinstance(measure, str) else f"SD at {measure:g} s"


def distance_name(model: HazardModel) -> str:
    return " or ".join(dict.fromkeys(law.main_distance[:-3].capitalize() for law, _ in model.laws))


@checks_kinds
def disaggregate(
    place: str | Municipality | None = None,
    *,
    lon: float | None = None,
    lat: float | None = None,
    period_s: Measure,
    return_period_y: float | None = None,
    level: float | None = None,
    mw_bin: float = MW_BIN,
    distance_bin_km: float = DISTANCE_BIN_KM,
    model: HazardModel | None = None,
    ground: str | None = None,
    vs30: float | None = None,
    site_terms: SiteTerms = "factor",
    site_parameters: Mapping[str, float] | None = None,
) -> Disaggregation:
    """Disaggregate a site's seismic hazard by magnitude, distance, epsilon and source.

    The S5 site factor scales every earthquake alike, so on soil it changes the level and not the
    shares. A GMPE's own site terms may change both.

    Parameters
    ----------
    place
        A municipality: its name, its ISTAT code or a `Municipality`.
    lon, lat
        The site in degrees east and north, in place of `place`.
    period_s
        The period of spectral displacement in s, or "pga".
    return_period_y
        The return period, from 10 to 10,000 years. The default is 475.
    level
        A level of motion in place of the return period: in cm, or in g for PGA.
    mw_bin
        The width of the magnitude bins, from 0.1 to 2.
    distance_bin_km
        The width of the distance bins, from 2 to 200 km.
    model
        A `HazardModel`. The default is the S5 model, `load_model()`.
    ground, vs30
        The site's ground class, "A" to "E", or its Vs30 in m/s. The default is ground A.
    site_terms
        As for `compute_hazard`. PGA always takes the GMPE's own site terms.
    site_parameters
        Any of z1_m, backarc, vs30_measured and attenuation_region, as in a table of sites.

    Returns
    -------
    Disaggregation

    Raises
    ------
    OutsideModelError
        If the site is too far from every source, or its hazard curve does not reach the return
        period or the level.
    InputError
        If the place is unknown, or an argument is out of range.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.disaggregate("Milano", period_s=10, return_period_y=975)
    Disaggregation: Milano (MI), SD at 10 s over 2.5 cm, once in 975 years
      Model         zones zs9, law s5; ground A
      Mean          Mw 6.47, Rhypo 143 km, epsilon 0.93
      Mode          Mw 6.62, Rhypo 115 km, epsilon 0.11
      Sources       906 (39%), 915 (26%), 905 (13%) and 17 more
      Extrapolated  38% comes from outside the GMPE's data
      Notes         1, in .notes
    """
    town, site = one_site(place, lon, lat)
    if level is not None and (return_period_y is not None or not 0 < level < math.inf):
        raise InputError(phrase("Give either a return period, or a level above zero."))
    whole_model, measure, soil = (
        model or default_model(),
        _measure(period_s),
        resolve_ground(ground, vs30),
    )
    conditions, factor = _on_ground(
        whole_model, measure, site, soil, site_terms, site_parameters or {}
    )
    task, calculate = _one_site_task(whole_model, measure, conditions, mw_bin, distance_bin_km)
    model, years = task.engine.model, 475 if return_period_y is None else return_period_y
    curves = measure_hazard(whole_model, measure, conditions).at(site.lon[0], site.lat[0])
    if curves.source_distance_km > model.covered_km:
        raise OutsideModelError(
            phrase(
                "{site} is outside the model: the nearest source is {gap_km:.0f} km away. {remedy}",
                site=site.names[0],
                gap_km=curves.source_distance_km,
                remedy=outside_remedy(model, site),
            )
        )
    reached = curves.levels_at(years).item() if level is None else level / factor
    found = calculate(np.array([[site.lon[0], site.lat[0], reached]]))
    rate, *sums = found["sums"][0].tolist()
    if not rate and level is None:
        raise OutsideModelError(
            phrase(
                "{site}: the hazard curve does not cross {years:g} years. Give a longer return "
                "period, or check the rates with {way}.",
                way=spelt("check_zones()", "`zones check`"),
                site=site.names[0],
                years=years,
            )
        )
    if rate < _RAREST:
        raise OutsideModelError(
            phrase(
                "{site}: the model all but never reaches that. Give a lower level.",
                site=site.names[0],
            )
        )
    mean_mw, mean_km, mean_epsilon, outside = (each / rate for each in sums)
    by_source, by_group = _source_shares(task, found["by_source"][0] / rate)
    modal_mw, modal_km = (each.item() for each in _modes(task, found))
    notes = model.range_notes()
    notes = site_notes(model, town, site) + notes
    if factor != 1:
        notes += site_factor_notes(model, [soil])
    stated = {"ground": ground, "vs30": vs30, **(site_parameters or {})}
    stated = {name: value for name, value in stated.items() if value is not None}
    return Disaggregation(
        site=site.names[0],
        period_s=task.engine.measures[0],
        level=reached * factor if level is None else level,
        ground=f"ground {soil.category}"
        + ("" if soil.vs30 == ROCK_VS30 else f", Vs30 {soil.vs30:g} m/s"),
        annual_rate=rate,
        mean=Earthquake(mw=mean_mw, distance_km=mean_km, epsilon=mean_epsilon),
        mode=Earthquake(mw=modal_mw, distance_km=modal_km, epsilon=found["modal_epsilon"].item()),
        mw_edges=task.mw_edges,
        distance_edges_km=task.distance_edges_km,
        epsilon_edges=EPSILON_EDGES.copy(),
        shares=found["bins"][0] / rate,
        source_shares=by_source,
        group_shares=by_group,
        outside_share=outside,
        distance=distance_name(model),
        model=model,
        notes=tuple(notes),
        provenance=model.provenance().extended(
            lon=site.lon.item(),
            lat=site.lat.item(),
            period_s=period_s,
            **({"return_period_y": years} if level is None else {"level": level}),
            mw_bin=mw_bin,
            distance_bin_km=distance_bin_km,
            **(stated and {**stated, "site_terms": site_terms}),
        ),
    )


def controlling_earthquakes(
    sites: Sites,
    model: HazardModel,
    period_s: Measure,
    return_period_y: float,
    *,
    mw_bin: float,
    distance_bin_km: float,
    execution: Execution,
    progress: Progress,
) -> Controlling:
    task = _task(model, _measure(period_s), ROCK, mw_bin, distance_bin_km, with_bins=False)
    levels = run_curves(
        task.engine,
        sites.lon,
        sites.lat,
        SiteConditions({"vs30": np.full(len(sites), ROCK_VS30)}),
        years=checked_return_periods_y([return_period_y]),
        execution=execution,
        progress=progress,
    ).levels_at.ravel()
    found = run_blocks(
        [(task, np.arange(len(sites)))],
        np.column_stack([sites.lon, sites.lat, levels]),
        execution,
        part_of(progress, 0, 1, "Disaggregation"),
    )
    rates = np.where(np.isfinite(levels), found["sums"][:, 0], np.nan)
    mw, distance_km, epsilon, outside = found["sums"][:, 1:].T / rates
    modal_mw, modal_km = (
        np.where(np.isfinite(levels), each, np.nan) for each in _modes(task, found)
    )
    return Controlling(
        level=levels,
        mean_mw=mw,
        mean_distance_km=distance_km,
        mean_epsilon=epsilon,
        modal_mw=modal_mw,
        modal_distance_km=modal_km,
        outside_share=outside,
    )


def _measure(given: Measure) -> Measure:
    return given.lower() if isinstance(given, str) else float(given)


def _on_ground(
    model: HazardModel,
    measure: Measure,
    site: Sites,
    soil: Ground,
    site_terms: str,
    parameters: Mapping[str, float],
) -> tuple[OneGround, float]:
    """Return what the GMPEs read of the site, and the factor on the motion that they give."""
    check_site_terms(site_terms)
    for name, value in parameters.items():
        if name not in SITE_PARAMETERS:
            hint = choices_hint(name, sorted(SITE_PARAMETERS))
            raise InputError(
                phrase("A site has no parameter {name!r}. {hint}", name=name, hint=hint)
            )
        require_within(name, value, 0, SITE_PARAMETERS[name])
    stated = {name: np.array([value], float) for name, value in parameters.items()}
    site = replace(site, grounds=(soil,), parameters=stated)
    if isinstance(measure, str) or site_terms == "law":
        check_own_site_terms(model, site)
        conditions, factor = SiteConditions.of(site, own_ground=True), 1.0
    else:
        conditions = SiteConditions.of(site, own_ground=False)
        factor = site_factor(np.array(measure), soil).item()
    return tuple(conditions.rows()[0].items()), factor


@functools.lru_cache(maxsize=8)
def _one_site_task(
    model: HazardModel,
    measure: Measure,
    conditions: OneGround,
    mw_bin: float,
    distance_bin_km: float,
) -> tuple[ContributionTask, Calculator]:
    task = _task(model, measure, conditions, mw_bin, distance_bin_km, with_bins=True)
    return task, task.calculator()


def _task(
    model: HazardModel,
    measure: Measure,
    conditions: OneGround,
    mw_bin: float,
    distance_bin_km: float,
    *,
    with_bins: bool,
) -> ContributionTask:
    if not (0.1 <= mw_bin <= 2 and 2 <= distance_bin_km <= 200):
        raise InputError(phrase("Give bins from 0.1 to 2 in magnitude, and from 2 to 200 km."))
    model = model.at(measure)
    model.require([measure])
    least, most = model.mw_range
    first, last = math.floor(least / mw_bin + 1e-9), math.floor(most / mw_bin + 1e-9) + 1
    deepest_km = max(
        (max(zone.depths_km) for each, _ in model.sources for zone in each.zones), default=0
    )
    rings = math.ceil(math.hypot(model.farthest_km, deepest_km) / distance_bin_km)
    mw_edges = np.round(mw_bin * np.arange(first, last + 1), 9)
    return ContributionTask(
        Engine(model, [measure], conditions=[dict(conditions)]),
        dict(conditions),
        mw_edges,
        distance_bin_km * np.arange(rings + 1.0),
        with_bins,
    )


def _modes(task: ContributionTask, found: Arrays) -> tuple[FloatArray, FloatArray]:
    m, r = np.divmod(found["mode"], len(task.distance_edges_km) - 1)
    return (task.mw_edges[m] + task.mw_edges[m + 1]) / 2, (
        task.distance_edges_km[r] + task.distance_edges_km[r + 1]
    ) / 2


def _source_shares(
    task: ContributionTask, shares: FloatArray
) -> tuple[dict[str, float], dict[str, float]]:
    """Return the shares by source and by group, the largest first."""
    models = task.engine.model.sources
    by_source: dict[str, float] = defaultdict(float)
    by_group: dict[str, float] = defaultdict(float)
    for (term, source), share in zip(task.sources(), shares.tolist(), strict=True):
        label, member = source.membership.whole or source.label, source.membership
        if len(models) > 1:  # two may use one label for different sources
            label = f"{models[term.source_model][0].name}: {label}"
        by_source[label] += share
        by_group[member.group or member.region or "no group"] += share

    def ranked(found: dict[str, float]) -> dict[str, float]:
        return {k: v for k, v in sorted(found.items(), key=lambda each: -each[1]) if v}

    return ranked(by_source), ranked(by_group) if len(by_group) > 1 else {}

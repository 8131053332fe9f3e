"""Testing a source model against a catalogue, after the tests of CSEP (Zechar et al. 2010)."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import cast

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import unit_vectors
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.hazard.past.result import Span, ZonesScore
from s5hazard.hazard.past.towns import town_exceedances
from s5hazard.hazard.past.trial import Trial
from s5hazard.hazard.spectra import compute_hazard
from s5hazard.laws.law import Law
from s5hazard.places.grid import make_grid
from s5hazard.places.municipalities import Municipality, municipalities
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import DEFAULT_LAW, load_model
from s5hazard.sources.catalogue import Catalogue
from s5hazard.sources.cell_rates import CellIndex, cell_rates
from s5hazard.sources.complete_years import (
    BIN_MW,
    BINS_A_CLASS,
    CompleteYears,
    complete_years,
    main_shocks,
)
from s5hazard.sources.model import SourceModel

LEAST_MW, SPACING_DEG = 5.0, 0.1
_CLASSES = 5  # the last is open
_MOST_EXPECTED = 200_000


@checks_kinds
@takes_frames("catalogue", "completeness")
def score_zones(
    zones: SourceModel | str | Path,
    catalogue: TableSource,
    *,
    completeness: "TableSource | None" = None,
    law: Law | str | Path = DEFAULT_LAW,
    period_s: float = 10,
    return_period_y: float = 475,
    since_year: int = 2003,
    region: str | Sequence[float] | None = None,
    decluster: bool | None = None,
    end_year: int | None = None,
    deepest_km: float = 40,
    progress: Progress = no_progress,
) -> ZonesScore:
    """Test a source model against past earthquakes from Mw 5: their number, places and shaking.

    Each score is set among those of 4,000 catalogues simulated from the model. A model that is
    true is rejected one time in twenty, on all the scores together.

    Parameters
    ----------
    zones
        A source model, or a name or path that `load_zones` takes.
    catalogue
        "cpti15" for the copy that `get_dataset` keeps, or a file or DataFrame as for `fit_rates`.
    completeness
        A file or DataFrame with `mw` and the `year` from which that magnitude is complete. By
        default those years are estimated from the catalogue.
    law
        The GMPE that turns earthquakes, past and foretold alike, into motion at the towns.
    period_s, return_period_y
        Each town's level is the model's spectral displacement at this period and return period.
    since_year
        The years from this one are also scored by themselves.
    region
        Where earthquakes count: Italian regions with commas between, or a box (west, south, east,
        north) in degrees. The default is Italy, and some 15 km round it.
    decluster
        Whether to remove foreshocks and aftershocks. By default they are removed if the catalogue
        has more events close together than chance would give.
    end_year
        The last year to use, which counts in full. By default, that of the last event.
    deepest_km
        Deeper earthquakes are left out, of the catalogue and of the model.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    ZonesScore

    Raises
    ------
    InputError
        If the model or the catalogue has no earthquakes in the region.

    References
    ----------
    Zechar et al. (2010), for the tests of number and place.

    Examples
    --------
    ZS9 against an invented catalogue, with an earthquake in Molise every year:

    >>> import pandas as pd, s5hazard
    >>> events = pd.DataFrame({"year": range(1901, 2001), "lon": 14.6, "lat": 41.6, "mw": 5.04})
    >>> s5hazard.score_zones("zs9", events, region="Molise")
    ZonesScore: zs9 against catalogue.csv, in Molise
      Complete years  rejected (p < 0.001); 100 earthquakes, where it expects 9
    ...
    """
    model = load_model(zones=zones, law=law)
    sources, grid = model.sources[0][0], make_grid(region, SPACING_DEG)
    cells = CellIndex(*grid.nodes(), SPACING_DEG)
    table_path = None if completeness is None else Path(cast("str | Path", completeness))
    events, end_year = main_shocks(
        cast("str | Path", catalogue), decluster=decluster, end_year=end_year, deepest_km=deepest_km
    )
    events = events.keeping(cells.of(events.lon, events.lat) >= 0, f"are not in {grid.title}")
    least_mw = max(LEAST_MW, sources.mw_range[0])
    years, notes = complete_years(events, table_path, least_mw, end_year)
    if years.edges_mw[0] < sources.mw_range[0] - 1e-6:  # a rounded 5.0 starts at 4.95
        years, notes = complete_years(events, table_path, least_mw + BIN_MW, end_year)
    events = events.keeping(years.holds(events), "are too small, or before their complete years")
    spans = {"complete years": years}
    if years.start_years.min() < since_year <= end_year:
        spans[f"{since_year} to {end_year}"] = years.since(since_year)
    rates = cell_rates(sources, cells, years.edges_mw, deepest_km)
    expected = np.array([rates * each.spans_y for each in spans.values()])
    if not 0 < expected[0].sum() < _MOST_EXPECTED:
        raise InputError(
            f"{sources.name} expects {expected[0].sum():.0f} earthquakes from Mw "
            f"{years.edges_mw[0]:g} in {grid.title}. Check its rates, or give another "
            f"{spelt('region=', '--region')}."
        )
    observed = np.array([_counted(events, cells, each) for each in spans.values()])
    # No earthquake, past or foretold, is in the bins past these.
    used = np.flatnonzero((expected[0] + observed[0]).any(axis=0))[-1] + 1
    expected, observed = expected[..., :used], observed[..., :used]
    towns, levels_cm = _towns(model, cells, period_s, return_period_y, progress)
    exceedances = town_exceedances(
        unit_vectors(*np.reshape([(each.lon, each.lat) for each in towns], (-1, 2)).T),
        levels_cm,
        unit_vectors(cells.lon, cells.lat),
        years.centres_mw[:used],
        observed,
        expected,
        law=model.laws[0][0],
        period_s=period_s,
        reach_km=model.reach_km,
    )
    classes = np.minimum(np.arange(used) // BINS_A_CLASS, _CLASSES - 1)
    areas = np.cos(np.radians(cells.lat))
    scored = [
        Span(
            name,
            *_class_labels(own, classes),
            verdict=Trial(foretold, classes, areas, exceedances.worth).judge(seen),
            unforeseen=int(seen[foretold == 0].sum()),
        )
        for (name, own), foretold, seen in zip(spans.items(), expected, observed, strict=True)
    ]
    notes = [*_independence(sources, since_year, years, len(spans) > 1), *events.notes, *notes]
    return ZonesScore(
        title=f"{sources.name} against {events.path.name}, in {grid.title}",
        motion=f"SD at {period_s:g} s and {return_period_y:g} years, under {model.laws[0][0].name}",
        spans=tuple(scored),
        towns=towns,
        levels_cm=levels_cm,
        exceedances=exceedances,
        events=events,
        grid=grid,
        notes=(*notes, *model.range_notes()),
        provenance=model.provenance().extended(
            *(InputFile.at(each) for each in (events.path, table_path) if each),
            period_s=period_s,
            return_period_y=return_period_y,
            since_year=since_year,
            decluster=decluster,
            end_year=end_year,
            deepest_km=deepest_km,
            **grid.settings(),
        ),
    )


def _counted(events: Catalogue, cells: CellIndex, years: CompleteYears) -> FloatArray:
    counts, held = np.zeros((len(cells.lon), len(years.start_years))), years.holds(events)
    np.add.at(counts, (cells.of(events.lon, events.lat)[held], years.bins_of(events)[held]), 1)
    return counts


def _towns(
    model: HazardModel, cells: CellIndex, period_s: float, years: float, progress: Progress
) -> tuple[tuple[Municipality, ...], FloatArray]:
    """Return the municipalities in the cells that the model covers, and its level at each."""
    every = municipalities()
    lon, lat = np.array([(each.lon, each.lat) for each in every]).T
    inside = np.flatnonzero(cells.of(lon, lat) >= 0)
    if not inside.size:
        return (), np.empty(0)
    levels_cm = compute_hazard(
        Sites.at(lon[inside], lat[inside]),
        model=model,
        periods_s=[period_s],
        return_periods_y=[years],
        progress=progress,
    ).sd_cm.ravel()
    is_covered = np.isfinite(levels_cm)
    return tuple(every[each] for each in inside[is_covered]), levels_cm[is_covered]


def _class_labels(
    years: CompleteYears, classes: IntArray
) -> tuple[tuple[str, ...], tuple[float, ...]]:
    """Return each class's name, and its first complete year."""
    firsts = np.flatnonzero(np.diff(classes, prepend=-1))
    *edges, last = years.edges_mw[firsts]
    names = [f"{low:g}-{high:g}" for low, high in zip(edges, [*edges, last][1:], strict=True)]
    return (*names, f"{last:g}+", "all"), (*years.start_years[firsts].tolist(), math.nan)


def _independence(
    sources: SourceModel, since_year: int, years: CompleteYears, has_recent: bool
) -> Iterator[str]:
    fitted, end_year = sources.fitted_to_year, years.end_year
    if fitted is None:
        yield "A model that was fitted to these earthquakes is not tested by them: it should pass."
    elif fitted >= years.start_years.min():
        yield (
            f"{sources.name} was fitted to the earthquakes up to {fitted}, which are "
            f"{'all' if fitted >= end_year else 'some'} of these years. They are no independent "
            "test of it"
            + (f", and only those from {fitted + 1} are." if fitted < end_year else ".")
        )
    if not has_recent and since_year > end_year:
        yield f"The catalogue ends before {since_year}, so no recent years are scored."

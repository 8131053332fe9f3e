"""A source model of smoothed seismicity, from a catalogue."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np
import shapely

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import BoolArray, FloatArray
from s5hazard.core.errors import InputError, choices_hint, require_within
from s5hazard.core.geodesy import middle_of, to_plane_km, unit_vectors
from s5hazard.core.notes import caution
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.jobs.output import Run, staging
from s5hazard.jobs.sources.files import check_replaceable, diss_path
from s5hazard.places.basemap import base_map
from s5hazard.render.cells import write_csv
from s5hazard.render.toml_files import write_toml
from s5hazard.sources.catalogue import Catalogue
from s5hazard.sources.complete_years import (
    BIN_MW,
    BINS_A_CLASS,
    CompleteYears,
    complete_years,
    main_shocks,
)
from s5hazard.sources.diss import read_diss
from s5hazard.sources.folder import load_zones
from s5hazard.sources.magnitudes import TruncatedGutenbergRichter
from s5hazard.sources.model import mean_rates_above
from s5hazard.sources.point_table import POINT_COLUMNS
from s5hazard.sources.polygons import vector_files
from s5hazard.sources.recurrence import ClassCounts, weichert, weichert_b
from s5hazard.sources.smoothing import CANDIDATES, FOLDS, Cells, Smoothing, held_out_gains

KERNELS = ("best", "fixed", "adaptive")
_FEWEST_EVENTS = 20
_OVER_THE_LARGEST_MW = 0.2
_MOST_RISE_OF_B = 0.15
_DEPTH_KM = 10.0
_NEGLIGIBLE_SHARE = 0.005
_NEAR_A_FAULT_KM = 10.0


@checks_kinds
@takes_frames("catalogue", "completeness")
def smooth_seismicity(
    catalogue: TableSource,
    out: str | Path,
    *,
    completeness: "TableSource | None" = None,
    kernel: str = "best",
    mw_min: float = 4.5,
    mw_max: float | None = None,
    spacing_deg: float = 0.1,
    decluster: bool | None = None,
    end_year: int | None = None,
    deepest_km: float = 40,
    faults: str | Path | None = None,
    cut_at_mw: float = 6.0,
    pictures: bool = True,
) -> Run:
    """Make a source model of smoothed seismicity: a grid of point sources, from a catalogue.

    Each epicentre is spread by a Gaussian kernel, whose width is the one that best foretells the
    earthquakes of years held out. All cells share one b, one maximum magnitude and a depth of 10
    km.

    Parameters
    ----------
    catalogue
        "cpti15" for the copy that `get_dataset` keeps, or a file or DataFrame as for `fit_rates`.
    out
        The folder to write, which must not hold a source model already.
    completeness
        A file or DataFrame with `mw` and the `year` from which that magnitude is complete. By
        default those years are estimated from the catalogue.
    kernel
        "fixed" for one width, "adaptive" for widths that follow the density of epicentres, or
        "best" for whichever scores higher.
    mw_min
        The least magnitude, of the events that are used and of the model.
    mw_max
        The model's maximum magnitude. The default is 0.2 over the catalogue's largest.
    spacing_deg
        The spacing of the grid, from 0.02 to 0.5 degrees.
    decluster
        Whether to remove foreshocks and aftershocks. By default they are removed if the catalogue
        has more events close together than chance would give.
    end_year
        The last year to use, which counts in full. By default, that of the last event.
    deepest_km
        Deeper events are left out, in km.
    faults
        "diss", "diss-composite" or a shapefile, as for `import_diss`. Its faults are added.
    cut_at_mw
        With `faults`, the maximum magnitude of the cells within 10 km of a fault.
    pictures
        Whether to draw the model, and the score of each width.

    Returns
    -------
    Run
        The model's files, with the score of each width in `widths.csv`. The folder can be given as
        `zones=`. The notes give the width, the rates and every event that was left out.

    Raises
    ------
    InputError
        If the catalogue has too few complete events, or `out` holds a model.

    References
    ----------
    Frankel (1995), for fixed kernels. Helmstetter et al. (2007), for adaptive ones. Weichert
    (1980), for the rates.

    Examples
    --------
    An invented catalogue of an earthquake a year, round one point:

    >>> import numpy as np, pandas as pd, s5hazard
    >>> random = np.random.default_rng(0)
    >>> events = pd.DataFrame(random.normal((13, 42), 0.3, (300, 2)), columns=["lon", "lat"])
    >>> events = events.assign(year=range(1701, 2001), mw=4.5 + random.exponential(0.43, 300))
    >>> run = s5hazard.smooth_seismicity(events, "grid", pictures=False)
    >>> print(s5hazard.load_zones("grid").to_dataframe().annual_rate.sum().round(1))
    1.0
    """
    if kernel not in KERNELS:
        raise InputError(f"Unknown kernel {kernel!r}. {choices_hint(kernel, KERNELS)}")
    require_within("The spacing", spacing_deg, 0.02, 0.5)
    require_within("The least magnitude", mw_min, 2, 7)
    check_replaceable(Path(out))
    table_path = None if completeness is None else Path(cast("str | Path", completeness))
    events, end_year = main_shocks(
        cast("str | Path", catalogue), decluster=decluster, end_year=end_year, deepest_km=deepest_km
    )
    years, notes = complete_years(events, table_path, mw_min, end_year)
    largest_mw = events.mw.max()
    events = events.keeping(years.holds(events), "are too small, or before their complete years")
    if len(events.mw) < _FEWEST_EVENTS:
        raise InputError(
            f"{events.path}: only {len(events.mw)} events are complete, and smoothing needs "
            f"{_FEWEST_EVENTS}. Lower the least magnitude, or give a longer catalogue."
        )
    mw_max = round(largest_mw + _OVER_THE_LARGEST_MW, 1) if mw_max is None else mw_max
    require_within("The maximum magnitude", mw_max, years.edges_mw[1], 9.5)
    line = _recurrence(events, years, mw_max)
    if doubt := _missing_small_events(events, years, line):
        if table_path is None:
            raise InputError(f"{events.path}: {doubt} Raise the least magnitude.")
        notes.append(caution("site", f"{events.path.name}: {doubt} Check the complete years."))
    epicentres = np.column_stack([events.lon, events.lat])
    cells = Cells.round(epicentres, spacing_deg)
    tried = [each for each in CANDIDATES if kernel in ("best", each.kernel)]
    gains = held_out_gains(cells, epicentres, events.years, tried)
    best = tried[int(gains.argmax())]
    places, shares = _worth_keeping(cells, cells.shares(epicentres, best))
    notes = [*events.notes, *notes, *_choice_notes(best, tried, gains)]
    notes.append(
        f"{len(events.mw)} events give b = {line.b:.2f}, and {line.annual_rate:.3g} earthquakes a "
        f"year from Mw {line.mw_min:g}. Every cell reaches Mw {mw_max:g}; the largest event has "
        f"{largest_mw:g}. The quietest cells, with {_NEGLIGIBLE_SHARE:.1%} of the rate, are "
        "left out."
    )
    settings: dict[str, object] = {
        "kernel": best.kernel,
        "size": best.size,
        "mw_min": line.mw_min,
        "mw_max": mw_max,
        "spacing_deg": spacing_deg,
        "decluster": decluster,
        "end_year": end_year,
        "deepest_km": deepest_km,
        **({"cut_at_mw": cut_at_mw} if faults else {}),
    }
    files = [InputFile.at(each) for each in (events.path, table_path) if each]
    files += vector_files(diss_path(faults)) if faults else []
    provenance = Provenance(settings, files, notice="")
    with staging(Path(out)) as stage:
        maxima_mw = np.full(len(places), mw_max)
        if faults:
            require_within("The cut", cut_at_mw, line.mw_min + BIN_MW, mw_max)
            is_near, own = _write_faults(stage.folder, diss_path(faults), cut_at_mw, places)
            maxima_mw[is_near] = cut_at_mw
            lost = shares[is_near].sum() * line.annual_rate_above(np.array(cut_at_mw))
            notes += [
                *own,
                f"The {is_near.sum()} cells within {_NEAR_A_FAULT_KM:g} km of a fault end at Mw "
                f"{cut_at_mw:g}, and so lose {100 * lost:.2g} earthquakes a century.",
            ]
        rates = shares * (line.annual_rate - line.annual_rate_above(maxima_mw))
        write_csv(
            stage.folder / "points.csv",
            POINT_COLUMNS,
            (
                (*place, _DEPTH_KM, line.mw_min, top, round(line.b, 4), float(f"{rate:.4g}"))
                for place, top, rate in zip(places.tolist(), maxima_mw.tolist(), rates, strict=True)
            ),
        )
        keys = {
            "citation": f"{events.path.name}, smoothed by {best}; {provenance.summary()}",
            "points": "points.csv",
            "only_for_italy": bool(base_map().in_italy(events.lon, events.lat).mean() > 0.5),
            "fitted_to_year": end_year,
        }
        write_toml(stage.folder / "zones.toml", keys)
        write_csv(
            stage.folder / "widths.csv",
            ["kernel", "size", "gain"],
            ((each.kernel, each.size, gain) for each, gain in zip(tried, gains, strict=True)),
        )
        model = load_zones(stage.folder)  # so that what is published runs
        if pictures:
            from s5hazard.render.sources.smoothing_plot import plot_smoothed

            plot_smoothed(stage.folder, model, Path(out).resolve().name, tried, gains, provenance)
        return stage.publish(provenance, notes)


def _classes(events: Catalogue, years: CompleteYears, mw_max: float) -> ClassCounts:
    bins = years.bins_of(events)
    count = max(math.ceil((mw_max - years.edges_mw[0]) / BIN_MW - 1e-6), bins.max() + 1)
    return ClassCounts(
        years.edges_mw[: count + 1],
        np.bincount(bins, minlength=count).astype(float),
        years.spans_y[:count],
    )


def _recurrence(
    events: Catalogue, years: CompleteYears, mw_max: float
) -> TruncatedGutenbergRichter:
    classes = _classes(events, years, mw_max)
    if (found := weichert_b([classes])) is None:
        raise InputError(
            f"{events.path}: its magnitudes give no b from 0.3 to 2.5. Check them, and the "
            "complete years."
        )
    line = weichert(classes, found).law
    rate = line.rates_between(np.array([line.mw_min, mw_max])).item()
    return TruncatedGutenbergRichter(line.mw_min, mw_max, line.b, rate)


def _missing_small_events(
    events: Catalogue, years: CompleteYears, line: TruncatedGutenbergRichter
) -> str | None:
    """A class that was never complete has a steady rate too. It shows only in a b that is low."""
    for first in (BINS_A_CLASS, 2 * BINS_A_CLASS):
        larger = events.keeping(years.bins_of(events) >= first, "are smaller")
        if len(larger.mw) < 2 * _FEWEST_EVENTS:
            break
        own = CompleteYears(years.edges_mw[first:], years.start_years[first:], years.end_year)
        if (found := weichert_b([classes := _classes(larger, own, line.mw_max)])) is None:
            break
        b = weichert(classes, found).law.b
        if b - line.b > max(_MOST_RISE_OF_B, 3 * b / math.sqrt(len(larger.mw))):
            return (
                f"b is {line.b:.2f} from Mw {line.mw_min:g}, and {b:.2f} from Mw "
                f"{own.edges_mw[0]:g}. The smallest earthquakes seem to be incomplete, which would "
                "give too many large ones."
            )
    return None


def _worth_keeping(cells: Cells, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Leave out the quietest cells, which are many and slow every later run."""
    ordered = np.sort(shares, axis=None)
    rows, columns = np.nonzero(
        shares >= ordered[np.searchsorted(ordered.cumsum(), _NEGLIGIBLE_SHARE)]
    )
    return np.column_stack([cells.lon[columns], cells.lat[rows]]), shares[rows, columns]


def _choice_notes(best: Smoothing, tried: Sequence[Smoothing], gains: FloatArray) -> list[str]:
    notes = [
        f"Of {len(tried)} widths, {best} best foretell each of {FOLDS} spans of years held out. "
        f"They make an epicentre {gains.max():.3g} times as likely as an even spread does."
    ]
    if best.size == max(each.size for each in tried if each.kernel == best.kernel):
        notes.append("That is the widest of its kind, so the epicentres show little pattern.")
    return notes


def _write_faults(
    folder: Path, path: Path, cut_at_mw: float, places: FloatArray
) -> tuple[BoolArray, list[str]]:
    """Write `faults.csv`. Return which of the places are near a fault, and notes."""
    rows, notes = read_diss(path, cut_at_mw)
    write_csv(folder / "faults.csv", rows[0], (row.values() for row in rows))
    write_toml(folder / "zones.toml", {})
    model, points = load_zones(folder), unit_vectors(*places.T)
    centre = middle_of(points)
    outlines = [
        shapely.Polygon(to_plane_km(unit_vectors(*each.outline().T), centre))
        for each in model.fault_meshes
    ]
    near = shapely.union_all(shapely.buffer(outlines, _NEAR_A_FAULT_KM))
    rate = mean_rates_above(model, cut_at_mw).sum()
    notes.append(f"The {len(rows)} faults give {100 * rate:.2g} earthquakes a century.")
    return shapely.contains_xy(near, to_plane_km(points, centre)), notes

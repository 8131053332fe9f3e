"""A source model from a catalogue."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import cast

import numpy as np
from shapely.geometry import mapping

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.files import file_names
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.core.mechanism import RAKES_DEG
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.headings import column_key
from s5hazard.datasets.copies import path_or_dataset
from s5hazard.jobs.output import Run, staging
from s5hazard.jobs.sources.files import check_replaceable
from s5hazard.render.cells import write_csv
from s5hazard.render.toml_files import write_toml
from s5hazard.sources.catalogue import declustered, read_catalogue
from s5hazard.sources.catalogue_checks import check_events, coverage_notes
from s5hazard.sources.checks import swapped_sources
from s5hazard.sources.completeness import read_completeness
from s5hazard.sources.folder import load_zones
from s5hazard.sources.model import SourceModel
from s5hazard.sources.polygons import read_outlines, vector_files
from s5hazard.sources.recurrence import (
    ClassCounts,
    Recurrence,
    class_counts,
    least_squares,
    weichert,
    weichert_b,
)
from s5hazard.sources.zones import Plane, Zone, shape_of

METHODS = ("weichert", "least-squares", "classes")
_NOTABLE_RISE_MW = 0.3
_BARE_DEPTH_KM = 10.0
_Fits = dict[str, tuple[ClassCounts, dict[str, Recurrence]]]  # by branch


@checks_kinds
@takes_frames("catalogue", "completeness", shapes=("polygons",))
def fit_rates(
    catalogue: TableSource,
    completeness: "TableSource | Sequence[TableSource]",
    out: str | Path,
    *,
    zones: SourceModel | str | Path | None = None,
    polygons: "TableSource | None" = None,
    method: str = "weichert",
    decluster: bool = False,
    end_year: int | None = None,
    deepest_km: float = 40,
    pictures: bool = True,
) -> Run:
    """Fit Gutenberg-Richter rates to an earthquake catalogue, and write them as a source model.

    A zone with under five events, or a b outside 0.3 to 2.5, takes the b of all zones together.

    Parameters
    ----------
    catalogue
        "cpti15" for the copy that `get_dataset` keeps, a CPTI04 or CPTI15 file, or any file or
        DataFrame with `year`, `lon`, `lat` and `mw`. `month`, `day` and `depth_km` are optional.
    completeness
        A file or DataFrame with `mw` and the `year` from which that magnitude is complete; or with
        a row for each `zone`, and a column of years under each class's central magnitude. A list
        gives branches of equal weight, named after the files, or numbered from 1 for frames.
    out
        The folder to write, which must not hold a source model already.
    zones
        The source model that gives the outlines, depths, mechanisms and maximum magnitudes. By
        default, "zs9". A larger event raises its zone's maximum.
    polygons
        In place of `zones`, a vector file or GeoDataFrame of bare outlines, each named by `zone`.
        They are put 10 km deep, and end with the class of their largest earthquake.
    method
        "weichert" for maximum likelihood, "least-squares" for a line through the cumulative rates,
        or "classes" for the counted rates.
    decluster
        Whether to remove foreshocks and aftershocks, by the windows of Gardner and Knopoff.
    end_year
        The catalogue's last year, which counts in full. By default, that of its last event.
    deepest_km
        Deeper events are left out, in km.
    pictures
        Whether to draw each zone's counted and fitted rates.

    Returns
    -------
    Run
        The model's files, with the counts in `class_rates.csv` and both fits in `fits.csv`. The
        folder can be given as `zones=`. The notes count every event that was left out.

    Raises
    ------
    InputError
        If the catalogue does not cover the complete years or classes, has many repeated rows or
        has too few events, or if `out` holds a model.

    References
    ----------
    Weichert (1980), for the maximum-likelihood fit. Gardner and Knopoff (1974), for the windows.

    Examples
    --------
    An invented catalogue of two earthquakes a year, with b = 1:

    >>> import numpy as np, pandas as pd, geopandas as gpd, shapely, s5hazard
    >>> mw = 4 - np.log10((np.arange(200) + 0.5) / 200)
    >>> events = pd.DataFrame({"year": 1901 + np.arange(200) // 2, "mw": mw, "lon": 13, "lat": 42})
    >>> complete = pd.DataFrame({"mw": [4.0], "year": [1901]})
    >>> box = gpd.GeoDataFrame({"zone": ["Z"]}, geometry=[shapely.box(12, 41, 14, 43)], crs=4326)
    >>> run = s5hazard.fit_rates(events, complete, "refit", polygons=box, pictures=False)
    >>> pd.read_csv("refit/fits.csv")[["method", "b", "annual_rate"]].round(1)
              method    b  annual_rate
    0       weichert  1.0          2.0
    1  least-squares  1.0          1.8
    """
    if zones is not None and polygons is not None:
        raise InputError(f"Give {spelt('zones= or polygons=', '--zones or --polygons')}, not both.")
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. {choices_hint(method, METHODS)}")
    check_replaceable(Path(out))
    given = [completeness] if isinstance(completeness, str | Path) else completeness
    paths = [Path(cast("str | Path", each)) for each in given]
    tables = {
        re.sub(r"^completeness_(?=.)", "", column_key(path.stem)).replace(
            ".", "_"
        ): read_completeness(path)
        for path in paths
    }
    if not tables or len(tables) < len(paths):
        raise InputError("Give at least one completeness table, each under a file name of its own.")
    base = _bare(Path(cast("str | Path", polygons))) if polygons else load_zones(zones or "zs9")
    if base.faults or any(
        each.is_point or each.size or len(each.planes) > 1 for each in base.zones
    ):
        raise InputError(
            f"{base.name}: it has faults, points or ruptures with a size. Give a model of plain "
            "zones."
        )
    events = read_catalogue(path_or_dataset(cast("str | Path", catalogue), "cpti15"))
    if is_italy_swapped(events.lon, events.lat).mean() > 0.5 and not swapped_sources(base):
        raise InputError(f"{catalogue}: its {SWAPPED}. Exchange the two headings.")
    last_year = math.floor(events.years.max())
    end_year = last_year if end_year is None else end_year
    events = events.keeping(events.years < end_year + 1, f"are after {end_year}")
    check_events(events)
    gaps = [note for table in tables.values() for note in coverage_notes(events, table, end_year)]
    events = events.keeping(~(events.depth_km > deepest_km), f"are deeper than {deepest_km:g} km")
    events = declustered(events) if decluster else events
    limits = {zone.label: base.mw_span(zone)[1] if zone.magnitudes else 0 for zone in base.zones}
    fits: dict[str, _Fits] = {zone.label: {} for zone in base.zones}
    notes = [*events.notes, *base.notes, *gaps]
    if end_year > last_year:
        notes.append(
            f"The last event is in {last_year}. The years from then to {end_year} count as quiet, "
            "which lowers the rates."
        )
    for branch, table in tables.items():
        counts = [
            class_counts(events, zone.shape(), zone.label, table, limits[zone.label], end_year)
            for zone in base.zones
        ]
        shared = weichert_b(counts)
        if shared is None:
            raise InputError(
                f"{events.path}: the zones hold too few events, or too few classes, to give b with "
                f"{table.path.name}. Check the coordinates and the years."
            )
        for label, each in zip(fits, counts, strict=True):
            fits[label][branch] = (
                each,
                {"weichert": weichert(each, shared), "least-squares": least_squares(each, shared)},
            )
        notes.append(
            f"{branch}: {sum(each.counts.sum() for each in counts):.0f} events are in a zone, and "
            f"in their class's complete years up to {end_year}. Together they have b = "
            f"{shared[0]:.2f}."
        )
    notes += _cautions(fits, limits, method, decluster)
    settings = {
        "zones": base.name,
        "method": method,
        "decluster": decluster,
        "end_year": end_year,
        "deepest_km": deepest_km,
    }
    provenance = Provenance(
        settings, [*map(InputFile.at, [events.path, *paths]), *base.files], notice=""
    )
    with staging(Path(out)) as stage:
        citation = (
            f"Rates ({method}) from {events.path.name} in the zones of {base.name}; "
            f"{provenance.summary()}"
        )
        keys = {"citation": citation, "only_for_italy": base.only_for_italy}
        write_toml(
            stage.folder / "zones.toml", keys, branches=dict.fromkeys(tables, 1 / len(tables))
        )
        _write_tables(stage.folder, base.zones, fits, method)
        if pictures:
            from s5hazard.render.sources.recurrence_plot import plot_recurrence

            for label, stem in zip(
                fits, file_names([re.sub(r"\W", "_", e).lower() for e in fits]), strict=True
            ):
                plot_recurrence(stage.folder / f"zone_{stem}.png", label, fits[label], provenance)
        load_zones(stage.folder)  # so that what is published runs
        return stage.publish(provenance, notes)


def _bare(path: Path) -> SourceModel:
    zones = tuple(
        Zone(
            label=label,
            outlines=loops,
            depths_km=(_BARE_DEPTH_KM,),
            depth_weights=(1,),
            planes=(Plane(),),
            magnitudes={},
        )
        for label, loops in read_outlines(path).items()
    )
    note = (
        f"Every zone is put {_BARE_DEPTH_KM:g} km deep, and ends with the class of its largest "
        "earthquake. Larger ones are likely: set depths and maxima in parameters.csv."
    )
    return SourceModel(
        name=path.name,
        zones=zones,
        branch_weights={},
        files=tuple(vector_files(path)),
        notes=(note,),
    )


def _cautions(
    fits: Mapping[str, _Fits], limits: Mapping[str, float], method: str, decluster: bool
) -> Iterator[str]:
    found: dict[str, dict[str, None]] = {}
    for label, branches in fits.items():
        for classes, laws in branches.values():
            raised = classes.edges_mw[-1] - limits[label]
            for caution, holds in (
                ("No event is counted, so the rate is zero, in", not classes.counts.any()),
                (
                    "Too few events give b, so that of all zones is used, in",
                    method in laws and laws[method].b_is_shared,
                ),
                (
                    "The maximum magnitude is raised to the end of a class in",
                    limits[label] and 1e-6 < raised <= _NOTABLE_RISE_MW,
                ),
                (
                    f"Check the event that raises the maximum by over {_NOTABLE_RISE_MW:g} in",
                    limits[label] and raised > _NOTABLE_RISE_MW,
                ),
            ):
                if holds:
                    found.setdefault(caution, {})[label] = None
    yield from (f"{caution} {first_few(labels, 12)}." for caution, labels in found.items())
    if not decluster:
        yield (
            "The catalogue is used as it is. If it has aftershocks, as CPTI15 does, add "
            f"{spelt('decluster=True', '--decluster')}."
        )


def _write_tables(
    folder: Path, zones: Sequence[Zone], fits: Mapping[str, _Fits], method: str
) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"zone": each.label},
            "geometry": mapping(shape_of(list(each.outlines))),
        }
        for each in zones
    ]
    (folder / "polygons.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8"
    )
    rows = [_parameters(zone, fits[zone.label], method) for zone in zones]
    write_csv(folder / "parameters.csv", rows[0], (row.values() for row in rows))
    cases = [
        (label, branch, *found) for label, own in fits.items() for branch, found in own.items()
    ]
    write_csv(
        folder / "class_rates.csv",
        ["zone", "branch", "mw", "years", "events", "annual_rate"],
        (
            (label, branch, *row)
            for label, branch, each, _ in cases
            for row in np.column_stack(
                [each.centres_mw, each.spans_y, each.counts, each.annual_rates]
            ).tolist()
        ),
    )
    write_csv(
        folder / "fits.csv",
        [
            "zone",
            "branch",
            "method",
            "events",
            "mw_min",
            "mw_max",
            "b",
            "annual_rate",
            "b_error",
            "b_is_shared",
        ],
        (
            (
                label,
                branch,
                name,
                each.counts.sum(),
                *vars(fit.law).values(),
                fit.b_error,
                fit.b_is_shared,
            )
            for label, branch, each, laws in cases
            for name, fit in laws.items()
        ),
    )


def _parameters(zone: Zone, fits: _Fits, method: str) -> dict[str, object]:
    def spaced(values: Sequence[float]) -> str:
        return " ".join(f"{each:.8g}" for each in values)

    rake_deg = zone.planes[0].rake_deg
    mechanism = next((name for name, each in RAKES_DEG.items() if each == rake_deg), "undetermined")
    if mechanism == "undetermined" and not math.isnan(rake_deg):
        raise InputError(
            f"Zone {zone.label} has a rake of {rake_deg:g}, which parameters.csv cannot hold. Use "
            "-90, 0 or 90."
        )
    row: dict[str, object] = {
        "zone": zone.label,
        "depth_km": spaced(zone.depths_km),
        "depth_weights": spaced(zone.depth_weights),
        "mechanism": mechanism,
    }
    for branch, (classes, laws) in fits.items():
        own = (
            vars(laws[method].law)
            if method in laws
            else {
                "mw": spaced(classes.centres_mw.tolist()),
                "annual_rate": spaced(classes.annual_rates.tolist()),
            }
        )
        row |= {f"{name}_{branch}": value for name, value in own.items()}
    return row

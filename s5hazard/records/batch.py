"""A run of `records process`: read what is new, then make the records that are out of date."""

import hashlib
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, cast

from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.core.files import read_bytes
from s5hazard.core.geodesy import SWAPPED
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.frames import TableSource, is_from_frame, takes_frames
from s5hazard.core.units import checked_unit
from s5hazard.core.version import VERSION
from s5hazard.core.workers import Workers
from s5hazard.records.batch_report import BatchReport
from s5hazard.records.enrichment import Enrichment, Sidecar, check_sidecar, sidecar_kind
from s5hazard.records.ingest import read_file, readings, store_sidecars
from s5hazard.records.measuring import Processing, compile_kernels
from s5hazard.records.overrides import read_overrides
from s5hazard.records.planning import make_record, stored_enrichment, stored_plan
from s5hazard.records.reading import companion_files
from s5hazard.records.store.database import RecordDatabase
from s5hazard.records.store.storage import connected, get_meta, set_meta
from s5hazard.records.store.writer import Writer
from s5hazard.records.walking import Entry, file_entry, file_holding, is_gone, walk

_Paths = str | Path | Iterable[str | Path]
# A frame has no file to read again, so it is stored under a name that no file's full path has.
_FRAME_PREFIX = "DataFrame/"
# Raise it when a reader changes what it makes of a file, so that stored files are read again.
_READERS_REVISION = 2


@takes_frames("metadata", "overrides")
def process_records(
    paths: _Paths,
    db: str | Path,
    *,
    metadata: "TableSource | Iterable[TableSource]" = (),
    overrides: "TableSource | None" = None,
    units: str | None = None,
    dt_s: float | None = None,
    method: str | None = None,
    periods_s: Sequence[float] | None = None,
    dampings_pct: Sequence[float] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> BatchReport:
    """Process files, folders and zips of accelerograms into a database of traces and spectra.

    The database remembers its tables, overrides, method, periods and dampings, so a later call
    names only what changes, and only the records affected are made again. A file that cannot be
    read is skipped with its reason, and the batch goes on.

    Parameters
    ----------
    paths
        One path or several. With an empty list, the database is only brought up to date.
    db
        The database, an SQLite file. It is created if it does not exist.
    metadata
        Event and station data that override the files' headers: a table's path, a DataFrame, a
        QuakeML file, or a list of them. Later ones win, also over those of earlier calls. An empty
        DataFrame makes the database forget the DataFrames given before it.
    overrides
        Your decisions on single records, as a table's path or a DataFrame with a record_id column.
        It replaces any earlier one. By default, NAME.overrides.csv beside NAME.db, if that exists.
    units
        "g", "m/s2" or "cm/s2", for new files that state no unit.
    dt_s
        The time step in s, for new files that have no column of times.
    method
        "s5" (the default of a new database), "snr", "piecewise", "polynomial" or "three-method".
    periods_s
        All the periods to keep, in s. A new database has 81, from 0.05 to 20 s.
    dampings_pct
        All the damping ratios to keep, in percent. A new database has 5, 10, 20 and 30.
    workers
        The number of processes. By default, one for each core.
    scheduler
        The address of a Dask scheduler, to work on a cluster.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    BatchReport
        The counts of files, records and verdicts, and the files that were skipped.

    Raises
    ------
    InputError
        If a path does not exist, a table or a setting is wrong, or the database cannot be written.

    Examples
    --------
    >>> import s5hazard
    >>> raw = s5hazard.write_synthetic_archive("raw", events=2, stations=1)
    >>> s5hazard.process_records("raw", "records.db")
    BatchReport: 2 files read, 2 records processed
      In the database  2 accepted
      Files skipped    1 other
    """
    roots, database, units = _as_paths(paths), Path(db), checked_unit(units)
    if dt_s is not None and not 0 < dt_s <= 1:
        raise InputError(f"The time step is {dt_s:g}. Give it in seconds, not as a rate.")
    for root in roots:
        if not root.exists():
            raise InputError(f"{root}: no such file or folder. Check the name.")
    given = {"method": method, "periods_s": periods_s, "dampings_pct": dampings_pct}
    changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    Processing(**changes)
    named = _named_sidecars(
        _as_paths(cast(_Paths, metadata)), cast("str | Path | None", overrides), database
    )

    with Workers(workers, scheduler) as pool, connected(database, create=bool(roots)) as connection:
        writer = Writer(connection)
        processing = Processing(**{**writer.settings(), **changes})
        _refresh_tables(writer, named)
        companions = [
            each
            for folder in sorted(
                {r.parent for r in roots if r.is_file() and r.suffix.lower() != ".zip"}
            )
            for each in companion_files(folder)
        ]
        own = {database.resolve(), Path(f"{database.resolve()}-journal")}

        def entries() -> Iterator[Entry]:
            return walk(roots, leave_out=own.__contains__)

        store_sidecars((file_entry(each.resolve()) for each in companions), writer)
        sidecars, total = store_sidecars(entries(), writer)
        enrichment = stored_enrichment(writer)
        for each in writer.sidecars("overrides"):  # so that a slip is told before the long work
            read_overrides(each.path, each.content)
        for key, value in (
            ("processing", asdict(processing)),
            ("version", VERSION),
            ("unfinished", True),
        ):
            set_meta(connection, key, value)
        writer.commit()

        _read_again(writer, enrichment, pool, own, get_meta(connection, "readers"))
        set_meta(connection, "readers", _READERS_REVISION)

        reader = RecordDatabase(connection, database)
        # A unit that is given for new paths says nothing of files elsewhere.
        told = (None, None) if roots else (units, dt_s)
        under = tuple(f"{root.resolve().as_posix()}/" for root in roots)
        files_read = _complete(reader, writer, enrichment, pool, under, *told)
        counter = _Counter(progress, phrase("Reading files"), total)
        waveforms = (entry for entry in entries() if entry.path not in sidecars)
        for result in pool.map(
            read_file, readings(waveforms, writer, enrichment, units, dt_s, counter.step), chunk=6
        ):
            writer.put_file(result)
            files_read += bool(result.traces)
            counter.step()
        writer.commit()

        plan = stored_plan(writer, enrichment)
        made, before = writer.fingerprints(), (writer.verdicts(), writer.longest_usable_s())
        due = [each for each in plan.recipes if made.get(each.record_id) != each.fingerprint()]
        counter = _Counter(progress, phrase("Processing records"), len(due))
        if due:
            compile_kernels()
        tasks = ((each, {key: writer.samples(key) for key in each.digests()}) for each in due)
        for record, fingerprint in pool.map(make_record, tasks):
            writer.put_record(record, fingerprint)
            counter.step()
        wanted = {each.record_id.lower() for each in plan.recipes}
        writer.drop_records(name for name in made if name.lower() not in wanted)
        writer.mark_duplicates(plan.duplicate_files)
        writer.forget_skipped(each.path for each in reader.skipped_files() if is_gone(each.path))
        set_meta(connection, "unfinished", False)
        writer.commit()
        for doubt in plan.doubts:
            warnings.warn(doubt, InputWarning, stacklevel=3)
        skipped = tuple(
            each
            for each in reader.skipped_files()
            if f"{each.path}/".startswith(under) or (not roots and each.kind == "incomplete")
        )
        return BatchReport(
            files_read=files_read,
            records_processed=len(due),
            verdicts=dict(sorted(Counter(writer.verdicts().values()).items())),
            skipped=skipped,
            changed=tuple(_changes(*before, writer)),
        )


class _Counter:
    def __init__(self, progress: Progress, stage: str, total: int) -> None:
        self._progress, self._stage, self._total, self._done = progress, stage, total, 0

    def step(self) -> None:
        self._done += 1
        self._progress(self._stage, self._done, self._total)


def _as_paths(paths: _Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [Path(each) for each in paths]


def _read_again(
    writer: Writer, enrichment: Enrichment, pool: Workers, own: set[Path], revision: int | None
) -> None:
    """Read the stored files that a table corrects, or all if an earlier release read them."""
    files, is_outdated = _corrected_files(writer, enrichment), revision != _READERS_REVISION
    if is_outdated:
        holders = {path: file_holding(path) for path in writer.read_files()}
        files = sorted({*files, *filter(None, holders.values())})
        if gone := [path for path, file in holders.items() if file is None]:
            message = (
                f"{len(gone)} files are gone ({first_few(gone)}), so their headers stay as an "
                "earlier release read them. To mend that, process the files again from a new place."
            )
            warnings.warn(message, InputWarning, stacklevel=4)
    # Only the files themselves are read again, and not the rest of their zips.
    stored = (e for e in walk(files, leave_out=own.__contains__) if writer.earlier_reading(e.path))
    due = readings(stored, writer, enrichment, None, None, lambda: None, every=is_outdated)
    for result in pool.map(read_file, due):
        writer.put_file(result)


def _complete(
    reader: RecordDatabase,
    writer: Writer,
    enrichment: Enrichment,
    pool: Workers,
    named: tuple[str, ...],
    units: str | None,
    dt_s: float | None,
) -> int:
    """Read the files that lacked a unit, a step or StationXML. Return how many now give traces.

    Those under the `named` paths are left, since the run is about to read them.
    """
    incomplete = (each.path for each in reader.skipped_files() if each.kind == "incomplete")
    paths = {each for each in incomplete if not f"{each}/".startswith(named)}
    files = sorted({*filter(None, map(file_holding, paths))})
    entries = (each for each in walk(files, leave_out=lambda _: False) if each.path in paths)
    count = 0
    due = readings(entries, writer, enrichment, units, dt_s, lambda: None)
    for result in pool.map(read_file, due):
        writer.put_file(result)
        count += bool(result.traces)
    return count


def _changes(verdicts: dict[str, str], usable_s: dict[str, float], now: Writer) -> Iterator[str]:
    new_verdicts, new_usable_s = now.verdicts(), now.longest_usable_s()
    for name, old in verdicts.items():
        if (new := new_verdicts.get(name, "renamed, or part of another record")) != old:
            yield f"{name}: {old}, and now {new}"
        elif 0 < new_usable_s.get(name, 0) < 0.999 * usable_s.get(name, 0):
            yield f"{name}: usable to {usable_s[name]:.3g} s, and now to {new_usable_s[name]:.3g} s"


def _corrected_files(writer: Writer, enrichment: Enrichment) -> list[Path]:
    """Stored files to which a table now gives another unit or time step, so must be read again."""
    files = []
    for path, told in writer.told_files():
        stated = dict(zip(("units", "dt_s"), enrichment.reading_of(path), strict=True))
        if any(value and told.get(key, value) != value for key, value in stated.items()):
            if (file := file_holding(path)) is None:
                raise InputError(
                    f"{path}: a table changes its unit or step, but it is gone. Put it back, or "
                    "undo that change."
                )
            files.append(file)
    return files


def _named_sidecars(
    tables: list[Path], overrides: str | Path | None, database: Path
) -> list[Sidecar]:
    """Read and check the tables that the caller names, before the database is touched."""
    named = []
    for path in tables:
        content = read_bytes(path)
        sidecar = Sidecar(path.resolve().as_posix(), sidecar_kind(content) or "metadata", content)
        if not is_from_frame(path):
            _warn_of_slips(sidecar, str(path))
        else:
            stored = replace(sidecar, path=_frame_name(sidecar))
            if not _is_empty_frame(stored):
                check_sidecar(sidecar)  # under the path by which errors come to name the frame
                _warn_of_slips(stored, stored.path)
            sidecar = stored
        named.append(sidecar)
    beside = database.with_suffix(".overrides.csv")
    if overrides or beside.exists():
        path = Path(overrides or beside)
        sidecar = Sidecar(path.resolve().as_posix(), "overrides", read_bytes(path))
        read_overrides(str(path), sidecar.content)
        named.append(
            replace(sidecar, path=_frame_name(sidecar)) if is_from_frame(path) else sidecar
        )
    return named


def _warn_of_slips(sidecar: Sidecar, name: str) -> None:
    # The caller is five frames up: past _named_sidecars, process_records and its decorator.
    for table in Enrichment([sidecar]).tables.values():
        if swapped := table.swapped_rows():
            message = f"{swapped[0].place}: for a place in Italy, {SWAPPED}. Check them."
            warnings.warn(message, InputWarning, stacklevel=5)
        if unused := table.unused_columns:
            message = f"{name}: no use is made of the columns {first_few(unused, 12)}."
            if "lon" in unused:
                message += (
                    " Name a position station_lon and station_lat, or event_lon and event_lat."
                )
            warnings.warn(message, InputWarning, stacklevel=5)


def _frame_name(sidecar: Sidecar) -> str:
    return f"{_FRAME_PREFIX}{sidecar.kind}_{hashlib.sha256(sidecar.content).hexdigest()[:8]}.csv"


def _is_empty_frame(sidecar: Sidecar) -> bool:
    is_frame = sidecar.kind == "metadata" and sidecar.path.startswith(_FRAME_PREFIX)
    return is_frame and len(sidecar.content.splitlines()) <= 1


def _refresh_tables(writer: Writer, named: list[Sidecar]) -> None:
    """Take in the edits to remembered tables, and then the tables named now."""
    for kept in list(writer.sidecars("metadata", "overrides")):
        if any(kept.path == each.path or kept.kind == each.kind == "overrides" for each in named):
            continue
        if kept.path.startswith(_FRAME_PREFIX):
            pass  # it keeps its place in the order of tables
        elif Path(kept.path).is_file():
            kept = Sidecar(kept.path, kept.kind, read_bytes(Path(kept.path)))
        else:
            message = (
                f"{kept.path} is gone, so the database's copy of it is used. To undo it, leave "
                "just its header there."
            )
            warnings.warn(message, InputWarning, stacklevel=4)
        writer.put_sidecar(kept, file_entry(Path(kept.path)).stamp)
    for sidecar in named:
        if _is_empty_frame(sidecar):
            writer.forget_tables(_FRAME_PREFIX)
        else:
            writer.put_sidecar(sidecar, file_entry(Path(sidecar.path)).stamp)

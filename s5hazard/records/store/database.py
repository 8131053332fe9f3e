"""Reading the records database."""

import functools
import json
import sqlite3
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.results import Result, Rows, span
from s5hazard.motion.measures import Measures
from s5hazard.motion.spectra import Spectra
from s5hazard.records.metadata import Metadata
from s5hazard.records.record import (
    VERDICTS,
    Assessment,
    Motion,
    ProcessedTrace,
    Record,
    Verdict,
    record_rows,
)
from s5hazard.records.record_filter import Filters, RecordFilter
from s5hazard.records.store.storage import (
    connected,
    from_json,
    get_meta,
    process_command,
    unpack_samples,
)
from s5hazard.records.trace import Channel, Trace

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MEASURES = [each.name for each in fields(Measures)]


@dataclass(frozen=True)
class SkippedFile:
    path: str
    kind: str  # damaged, unknown, incomplete, duplicate or other
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Result):
    """A record without its samples."""

    record_id: str
    verdict: Verdict
    metadata: Metadata
    assessments: dict[str, Assessment]
    motions: dict[str, Motion]
    notes: tuple[str, ...]
    duplicate_of: str | None

    def _summary(self) -> tuple[str, Rows]:
        rows = record_rows(self.metadata, self.assessments, self.motions, self.duplicate_of)
        return f"{self.record_id}, {self.verdict}", rows


@functools.lru_cache(maxsize=8)
def _axis(text: str) -> FloatArray:
    """Parse periods or dampings into one read-only array, which all records share."""
    values = np.array(json.loads(text))
    values.flags.writeable = False
    return values


def _motion(row: sqlite3.Row, record: sqlite3.Row) -> Motion:
    periods_s, dampings_pct = _axis(record["periods_s"]), _axis(record["dampings_pct"])
    shape, usable_s = (len(dampings_pct), -1), (row["shortest_usable_s"], row["longest_usable_s"])
    sd_cm, sa_cm_s2 = np.frombuffer(row["sd_cm"], "<f8"), np.frombuffer(row["sa_cm_s2"], "<f8")
    cells = {name: row[name] for name in row.keys() if row[name] is not None}  # noqa: SIM118
    return Motion(
        Spectra(
            periods_s=periods_s,
            dampings_pct=dampings_pct,
            sd_cm=sd_cm.reshape(shape),
            sa_cm_s2=sa_cm_s2.reshape(shape),
        ),
        Measures(**{name: cells[name] for name in _MEASURES if name in cells}),
        None if None in usable_s else usable_s,
        np.frombuffer(cells["fourier_cm_s"], "<f8") if "fourier_cm_s" in cells else None,
    )


def counts_label(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.items() if count)


class RecordDatabase(Result):
    """A database of processed records, opened for reading by `open_database`.

    Read it with `record_ids`, `record`, `summaries`, `skipped_files` and `provenance`, and look at
    it with `to_dataframe` and `plot`.

    Attributes
    ----------
    path
        The database's file.
    """

    def __init__(
        self, connection: sqlite3.Connection, path: Path, closer: ExitStack | None = None
    ) -> None:
        self._connection, self.path = connection, path
        self._closer, self._is_closed = closer or ExitStack(), False

    def __enter__(self) -> "RecordDatabase":
        return self

    def __exit__(self, *outcome: Any) -> None:
        self._is_closed = True
        self._closer.__exit__(*outcome)  # which also explains SQLite's errors

    def close(self) -> None:
        """Close the database's file. A `with` block does so at its end."""
        self.__exit__(None, None, None)

    @property
    def _db(self) -> sqlite3.Connection:
        if self._is_closed:
            raise InputError(f"{self.path}: the database has been closed. Open it again.")
        return self._connection

    def record_ids(self) -> list[str]:
        """List the ids of all the records.

        Returns
        -------
        list of str
            The ids, in alphabetical order.
        """
        return [row[0] for row in self._db.execute("SELECT record_id FROM records ORDER BY 1")]

    def summaries(self, **filters: Unpack[Filters]) -> Iterator[Summary]:
        """Iterate over the records without loading their samples, for instance for `flatfile`.

        A record whose value is unknown fails a filter on that value.

        Parameters
        ----------
        **filters
            Any of these keywords, which include their bounds:

            - `verdicts`: one verdict or a list, such as ["accepted", "filtered"].
            - `event`, `station`: any part of the id, in upper or lower case.
            - `grounds`: one ground class or a list, from "A" to "E".
            - `min_magnitude`, `max_magnitude`: for a magnitude of any type.
            - `min_rhypo_km`, `max_rhypo_km`: for the hypocentral distance.
            - `usable_to_s`: a period, in s, to which every horizontal must be usable.

        Returns
        -------
        iterator
            Each item has a `Record`'s `record_id`, `verdict`, `metadata`, `motions`, `duplicate_of`
            and `notes`, and the traces' `assessments`. Use it up before the database is closed.
        """
        return filter(RecordFilter.of(filters).admits, map(self.summary, self.record_ids()))

    def summary(self, record_id: str) -> Summary:
        """A record by its id, or by any part of the id that no other record has."""
        row = self._row(record_id)
        key = (row["record_id"],)
        own = self._db.execute("SELECT * FROM motions WHERE record_id = ?", key)
        motions = {each["component"]: _motion(each, row) for each in own}
        assessed = self._db.execute(
            "SELECT component, assessment FROM traces WHERE record_id = ? ORDER BY 1", key
        )
        return Summary(
            record_id=row["record_id"],
            verdict=row["verdict"],
            metadata=from_json(Metadata, row["metadata"]),
            assessments={component: from_json(Assessment, text) for component, text in assessed},
            motions=motions,
            notes=tuple(json.loads(row["notes"])),
            duplicate_of=row["duplicate_of"],
        )

    def record(self, record_id: str) -> Record:
        """Load one record, with its traces as read and as processed.

        Parameters
        ----------
        record_id
            The record's id, or any part of it that no other record has.

        Returns
        -------
        Record
            The record, which stays usable after the database is closed.

        Raises
        ------
        InputError
            If `record_id` fits no record, or several.
        """
        summary = self.summary(record_id)
        query = (
            "SELECT component, channel, samples.accel_cm_s2, traces.accel_cm_s2 FROM traces "
            "JOIN samples USING (digest) WHERE record_id = ? ORDER BY 1"
        )
        traces = {
            component: ProcessedTrace(
                Trace(unpack_samples(raw), from_json(Channel, channel)),
                unpack_samples(processed or raw),
                summary.assessments[component],
            )
            for component, channel, raw, processed in self._db.execute(query, (summary.record_id,))
        }
        return Record(
            record_id=summary.record_id,
            metadata=summary.metadata,
            traces=traces,
            motions=summary.motions,
            notes=summary.notes,
            duplicate_of=summary.duplicate_of,
        )

    def motions(self, components: Sequence[str]) -> Iterator[tuple[str, str, Metadata, Motion]]:
        """Record, component, metadata and motion, without duplicates: quicker than `summaries`."""
        query = (
            "SELECT motions.*, metadata, periods_s, dampings_pct FROM records "
            "JOIN motions USING (record_id) WHERE duplicate_of IS NULL "
            f"AND component IN ({', '.join('?' * len(components))}) "
            "ORDER BY records.record_id, component"
        )
        parsed = functools.lru_cache(1)(functools.partial(from_json, Metadata))
        for row in self._db.execute(query, components):
            yield row["record_id"], row["component"], parsed(row["metadata"]), _motion(row, row)

    def processed(self, record_id: str, component: str) -> Trace:
        """One trace as processed, with its pads, and marked with the state that it is in."""
        return self._padded(record_id, component)[0]

    def aligned(self, record_id: str, components: Sequence[str]) -> list[Trace]:
        """Processed traces of one record, with zeros added so that they start and end together."""
        traces, pads_s = zip(*(self._padded(record_id, each) for each in components), strict=True)
        clocks = [each.channel.start_time for each in traces]
        starts_s = -np.array(pads_s)
        if all(clocks):
            starts_s += [(each - clocks[0]).total_seconds() for each in clocks]
        leads_s = starts_s - starts_s.min()
        end_s = max(
            lead_s + e.dt_s * e.accel_cm_s2.size for lead_s, e in zip(leads_s, traces, strict=True)
        )
        found = []
        for trace, lead_s in zip(traces, leads_s, strict=True):
            before = round(lead_s / trace.dt_s)
            after = max(round(end_s / trace.dt_s) - before - trace.accel_cm_s2.size, 0)
            found.append(replace(trace, accel_cm_s2=np.pad(trace.accel_cm_s2, (before, after))))
        return found

    def _padded(self, record_id: str, component: str) -> tuple[Trace, float]:
        query = (
            "SELECT channel, assessment, coalesce(traces.accel_cm_s2, samples.accel_cm_s2) "
            "FROM traces JOIN samples USING (digest) WHERE record_id = ? AND component = ?"
        )
        described, assessed, samples = self._db.execute(query, (record_id, component)).fetchone()
        channel, assessment = from_json(Channel, described), from_json(Assessment, assessed)
        state = assessment.state_after(channel.metadata.state)
        marked = replace(channel, metadata=replace(channel.metadata, state=state))
        return Trace(unpack_samples(samples), marked), assessment.pad_s

    def skipped_files(self) -> list[SkippedFile]:
        """List the files that gave no trace.

        Returns
        -------
        list
            Each item has a `path`, a `reason`, and a `kind`: "damaged", "incomplete", "duplicate",
            "other" or "unknown".
        """
        query = (
            "SELECT path, coalesce(skipped, 'duplicate'), reason FROM files WHERE reason NOT NULL "
            "ORDER BY 1"
        )
        return [
            SkippedFile(path=path, kind=kind, reason=reason)
            for path, kind, reason in self._db.execute(query)
        ]

    def provenance(self, record: Record | None = None) -> Provenance:
        """Return the settings of the processing, and the hash of every input file.

        Parameters
        ----------
        record
            A record, to leave out the accelerograms of all the others.

        Returns
        -------
        Provenance
            That of the whole database, or of the one record.
        """
        own = {trace.raw.channel.source for trace in record.traces.values()} if record else None
        files = self._db.execute("SELECT path, sha256 FROM files WHERE format NOT NULL ORDER BY 1")
        rows = [row for row in files if own is None or row[0] in own]
        rows += self._db.execute("SELECT path, sha256 FROM sidecars ORDER BY 1")
        settings = {
            **(get_meta(self._db, "processing") or {}),
            "processed_by": get_meta(self._db, "version"),
        }
        return Provenance(
            settings, [InputFile(Path(path), sha256) for path, sha256 in rows], notice=""
        )

    def to_dataframe(self, **filters: Unpack[Filters]) -> "pd.DataFrame":
        """List the records with their metadata and verdicts. For their spectra, see `flatfile`.

        Parameters
        ----------
        **filters
            Which records to take, as in `summaries`.

        Returns
        -------
        pandas.DataFrame
            One row for each record. After the metadata come each trace's verdict, reason, noise
            index and threshold, drift ratio and longest usable period.
        """
        from s5hazard.records.flatfile import listing_cells, typed_table

        return typed_table([listing_cells(each) for each in self.summaries(**filters)])

    def plot(
        self, ax: "Axes | None" = None, *, kind: str = "coverage", **filters: Unpack[Filters]
    ) -> "Axes":
        """Draw the records' magnitudes against distance, or their V/H spectral ratios.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default, those of a new figure.
        kind
            "coverage" for magnitude against hypocentral distance, marked by verdict, or
            "vertical_ratio" for the ratio of vertical to horizontal SD against period.
        **filters
            Which records to take, as in `summaries`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.records.notebook import plot_batch

        return plot_batch(list(self.summaries(**filters)), ax, kind)

    def _summary(self) -> tuple[str, Rows]:
        if self._is_closed:
            return f"{self.path}, closed", []
        verdicts = Counter(row[0] for row in self._db.execute("SELECT verdict FROM records"))
        settings = get_meta(self._db, "processing") or {}
        return f"{self.path}, {verdicts.total()} records", [
            ("Verdicts", counts_label({each: verdicts[each] for each in VERDICTS})),
            ("Files skipped", counts_label(Counter(each.kind for each in self.skipped_files()))),
            ("Method", settings.get("method", "")),
            ("Periods", span(settings.get("periods_s", ()), "s")),
            ("Dampings", span(settings.get("dampings_pct", ()), "%")),
        ]

    def _row(self, text: str) -> sqlite3.Row:
        found: list[sqlite3.Row] = (
            self._db.execute("SELECT * FROM records WHERE record_id = ?", (text,)).fetchall()
            or self._db.execute(
                "SELECT * FROM records WHERE instr(lower(record_id), lower(?))", (text,)
            ).fetchall()
        )
        if len(found) == 1:
            return found[0]
        if found:
            names = first_few(sorted(row["record_id"] for row in found), 8)
            raise InputError(f"{self.path}: {len(found)} records fit {text!r}. Name one: {names}.")
        listing = spelt("record_ids()", "`records list`")
        raise InputError(f"{self.path}: no record is called {text!r}. {listing} gives their names.")


def open_database(path: str | Path) -> RecordDatabase:
    """Open a database of processed records for reading.

    Use it in a `with` block, or keep it open across a notebook's cells and call `close` at the end.

    Parameters
    ----------
    path
        A database made by `process_records`.

    Returns
    -------
    RecordDatabase
        The open database.

    Raises
    ------
    InputError
        If the file is missing or damaged, or is not a records database.

    Examples
    --------
    >>> import s5hazard
    >>> raw = s5hazard.write_synthetic_archive("raw", events=1, stations=1)
    >>> batch = s5hazard.process_records("raw", "records.db")
    >>> with s5hazard.open_database("records.db") as database:
    ...     print(database.record_ids())
    ['20000101_000000_S001']
    """
    with ExitStack() as stack:
        connection = stack.enter_context(connected(Path(path)))
        if get_meta(connection, "unfinished"):
            warnings.warn(
                f"{path}: its last run did not finish, so records may be missing or out of date. "
                f"Run {process_command()} again.",
                InputWarning,
                stacklevel=2,
            )
        return RecordDatabase(connection, Path(path), stack.pop_all())

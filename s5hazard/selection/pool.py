"""The records to choose from."""

import hashlib
import math
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.motion.measures import Measures
from s5hazard.motion.spectra import Spectra
from s5hazard.records.metadata import Metadata
from s5hazard.records.store.database import RecordDatabase, open_database
from s5hazard.records.trace import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_KNOWN = ("event_id", "station", "magnitude", "repi_km", "rhypo_km", "vs30", "ground", "mechanism")


@dataclass(frozen=True, eq=False, repr=False)
class Candidate:
    """One component of a record, or its two horizontals."""

    record_id: str
    components: tuple[str, ...]
    metadata: Metadata
    usable_s: tuple[float, float] | None
    measures: Measures  # of a pair, their geometric mean
    traces: Callable[[], list[Trace]]  # as processed, with any pads
    stored: Spectra | None = None
    vertical: Callable[[], list[Trace]] | None = None  # if it was asked for, and is usable

    @property
    def name(self) -> str:
        return (
            self.record_id if len(self.components) > 1 else f"{self.record_id}:{self.components[0]}"
        )

    @property
    def distance_km(self) -> float | None:
        known = self.metadata
        return known.repi_km if known.rhypo_km is None else known.rhypo_km

    def stored_ordinates(
        self, span_s: tuple[float, float], damping_pct: float
    ) -> tuple[FloatArray, FloatArray] | None:
        """Periods and SD that cost nothing, where the database has them over that span."""
        if self.stored is None or damping_pct not in (
            dampings := self.stored.dampings_pct.tolist()
        ):
            return None
        own_s = self.stored.periods_s
        covers = own_s[0] <= span_s[0] and own_s[-1] >= span_s[1]
        return (own_s, self.stored.sd_cm[dampings.index(damping_pct)]) if covers else None

    def row(self, factor: float | None) -> dict[str, Any]:
        """Return its metadata and its intensity measures, after scaling if it has a factor."""
        scale = factor or 1.0
        return {
            "record": self.name,
            "scale_factor": factor,
            **{name: getattr(self.metadata, name) for name in _KNOWN},
            "longest_usable_s": self.usable_s and self.usable_s[1],
            "pga_g": scale * self.measures.pga_cm_s2 / GRAVITY_CM_S2,
            "arias_m_s": scale**2 * self.measures.arias_m_s,
            "duration_s": self.measures.duration_s,
        }

    def __repr__(self) -> str:
        return f"<Candidate {self.name}>"


def as_frame(rows: Iterable[dict[str, Any]]) -> "DataFrame":
    """Return rows as a DataFrame in which a missing value is NaN."""
    import pandas as pd

    return pd.DataFrame(
        [
            {name: math.nan if value is None else value for name, value in row.items()}
            for row in rows
        ]
    )


@dataclass(eq=False, repr=False)
class Pool(Result):
    """The accelerograms that `select_records` chooses from, as `open_pool` gives them.

    A pool can be searched, tabulated and drawn only inside its `with` block. The selections that
    were made from it can still be used and saved afterwards.

    Attributes
    ----------
    record_count
        The number of records in it, whether or not they are eligible.
    """

    database: RecordDatabase
    source: dict[str, list[Path]]  # the arguments that open it again
    files: tuple[InputFile, ...]
    record_count: int
    is_open: bool = True
    _kept: dict[tuple[str, str], Trace] = field(default_factory=dict)  # by record and component

    def candidates(
        self, *, pairs: bool, vertical: bool, with_verticals: bool = False
    ) -> list[Candidate]:
        """Second copies of a motion, and sensors in boreholes or structures, are no candidates."""
        self._require_open()
        if pairs and vertical:
            raise InputError(
                phrase("Pairs are horizontal, and the target is vertical. Ask for singles.")
            )
        if with_verticals and vertical:
            raise InputError(
                phrase(
                    "The target is vertical, so the set's traces are too. Do not ask for "
                    "verticals besides."
                )
            )
        verticals = self.database.motions(["vertical"]) if with_verticals else ()
        of_vertical = {
            record_id: replace(known, shortest_usable_s=band_s[0], longest_usable_s=band_s[1])
            for record_id, _, known, motion in verticals
            if (band_s := motion.usable_s)
        }
        kinds = {"geomean": ("h1", "h2")} if pairs else {"h1": ("h1",), "h2": ("h2",)}
        kinds = {"vertical": ("vertical",)} if vertical else kinds
        return [
            Candidate(
                record_id=record_id,
                components=kinds[name],
                metadata=known,
                usable_s=motion.usable_s,
                measures=motion.measures,
                traces=self._loader(record_id, kinds[name], known),
                stored=motion.spectra,
                vertical=self._loader(record_id, ["vertical"], of_vertical[record_id])
                if record_id in of_vertical
                else None,
            )
            for record_id, name, known, motion in self.database.motions(list(kinds))
            if not (known.borehole or known.in_structure)
        ]

    def _loader(
        self, record_id: str, components: Sequence[str], metadata: Metadata
    ) -> Callable[[], list[Trace]]:
        def load() -> list[Trace]:
            traces = []
            for name in components:
                trace = self._trace(record_id, name)
                known = replace(metadata, state=trace.channel.metadata.state)
                traces.append(replace(trace, channel=replace(trace.channel, metadata=known)))
            return traces

        return load

    def keep(self, candidates: Iterable[Candidate]) -> None:
        """Hold these candidates' traces in memory, so that they outlast the database.

        Components that will act together are made to start together, whatever their filters' pads.
        """
        for each in candidates:
            names = [*each.components, *(["vertical"] if each.vertical else [])]
            for name, trace in zip(
                names, self.database.aligned(each.record_id, names), strict=True
            ):
                self._kept[each.record_id, name] = trace

    def _trace(self, record_id: str, component: str) -> Trace:
        if (record_id, component) in self._kept:
            return self._kept[record_id, component]
        self._require_open()
        return self.database.processed(record_id, component)

    def _require_open(self) -> None:
        if not self.is_open:
            raise InputError(
                phrase("The pool is closed. Use it inside the `with open_pool(...)` block.")
            )

    def to_dataframe(self, *, pairs: bool = False, vertical: bool = False) -> "DataFrame":
        """Tabulate the candidates, with their metadata and unscaled intensity measures.

        Parameters
        ----------
        pairs
            List each record's two horizontals as one, with the geometric mean of their measures.
        vertical
            List the vertical components instead.

        Returns
        -------
        pandas.DataFrame
            A row for each candidate. Its `record` is the name to pin or exclude it by.
        """
        rows = [each.row(None) for each in self.candidates(pairs=pairs, vertical=vertical)]
        return as_frame(rows).drop(columns="scale_factor", errors="ignore")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the records' magnitudes against their distances.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.selection import notebook

        return notebook.plot_pool(self, ax)

    def _summary(self) -> tuple[str, Rows]:
        paths = [*self.source["db"], *self.source["records"]]
        return f"{self.record_count} records", [
            ("From", first_few(each.name for each in paths)),
            ("State", "open" if self.is_open else "closed"),
        ]


@contextmanager
def open_pool(
    db: str | Path | None = None,
    *,
    records: str | Path | Sequence[str | Path] = (),
    metadata: "TableSource | Sequence[TableSource]" = (),
    progress: Progress = no_progress,
) -> Iterator[Pool]:
    """Open the accelerograms to select from, for use in a `with` block.

    Parameters
    ----------
    db
        A records database, as `process_records` writes.
    records
        In its place, one or more files, folders or zips of records. They are processed into a
        temporary database, each time that the pool is opened.
    metadata
        With `records`, one or more tables of their metadata, as paths or DataFrames. A saved
        selection cannot find a DataFrame again in a later session: give `search_again` the pool.
    progress
        A function that is called with a stage's name, the work done and the total.

    Yields
    ------
    Pool
        The pool, for `select_records` and `select_for_region`.

    Raises
    ------
    InputError
        If both or neither of `db` and `records` are given, or they cannot be read.

    See Also
    --------
    select_records : Its example opens a pool.
    """
    paths = _listed(records)
    is_none = isinstance(metadata, list | tuple) and not metadata
    if bool(db) == bool(paths) or (db and not is_none):
        raise InputError(
            phrase(
                "Give either a records database, or records with their metadata. With no archive, "
                "use {esm}.",
                esm=spelt("select_from_esm", "--esm"),
            )
        )
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(db or Path(scratch, "pool.db"))
        tables = _process(paths, path, metadata, progress) if paths else []
        with open_database(path) as database:
            hashes = "".join(sorted(each.sha256 for each in database.provenance().inputs))
            whole = InputFile(
                Path(db or paths[0]).resolve(), hashlib.sha256(hashes.encode()).hexdigest()
            )
            source = {"db": [Path(db)] if db else [], "records": paths, "metadata": tables}
            pool = Pool(database, source, files=(whole,), record_count=len(database.record_ids()))
            try:
                yield pool
            finally:
                pool.is_open = False


def _listed(paths: str | Path | Sequence[str | Path]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [Path(each) for each in paths]


@takes_frames("metadata")
def _process(records: list[Path], db: Path, metadata: Any, progress: Progress) -> list[Path]:
    """Make the database, and return the paths of the tables of metadata."""
    from s5hazard.records.batch import process_records

    tables = _listed(metadata)
    # The selection computes its own spectra, so the database needs next to none.
    report = process_records(
        records, db, metadata=tables, periods_s=[1], dampings_pct=[5], progress=progress
    )
    if lost := [each for each in report.skipped if each.kind in ("damaged", "incomplete")]:
        names = first_few(Path(each.path).name for each in lost)
        message = phrase(
            "These files were left out: {names}. Of the first: {reason}",
            names=names,
            reason=lost[0].reason,
        )
        warnings.warn(message, InputWarning, stacklevel=5)
    return tables

"""A user's table of event and station data, and which of its rows apply to a trace."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from unicodedata import normalize

from s5hazard.core.errors import InputError, naming
from s5hazard.core.geodesy import is_italy_swapped
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.units import checked_unit
from s5hazard.records.fields import HEADINGS, cell_of, metadata_of_row
from s5hazard.records.metadata import Metadata

_FILE_HEADINGS = (
    "file",
    "files",
    "filename",
    "file_name",
    "path",
    "file1",
    "file2",
    "file3",
    "fname_acc",
)
_DATE_HEADINGS = ("date", "time", "data", "ora", "year", "event_date", "datetime")
_OTHER_HEADINGS = ("record_id", "units", "unit", "dt_s")
KNOWN_HEADINGS = (
    *_FILE_HEADINGS,
    *_OTHER_HEADINGS,
    *(h for each in HEADINGS.values() for h in each),
)
_STATION_FIELDS = (
    "station_lon",
    "station_lat",
    "vs30",
    "ground",
    "repi_km",
    "rhypo_km",
    "rjb_km",
    "rrup_km",
)


@dataclass(frozen=True, eq=False)
class Row:
    place: str
    order: int
    patterns: tuple[str, ...]
    record_id: str
    metadata: Metadata
    units: str | None
    dt_s: float | None


class MetadataTable:
    """A row is matched by the files or the record that it names, or else by station and event."""

    def __init__(self, path: str, content: bytes) -> None:
        table = read_table(
            Path(path),
            [],
            any_of=("file", "station", "event_time", *KNOWN_HEADINGS),
            may_be_empty=True,
            content=content,
        )
        self.unused_columns = [
            each for each in table.columns if each and each not in KNOWN_HEADINGS
        ]
        self.rows = [_row(table, index) for index in range(len(table))]
        self._by_name: dict[str, list[tuple[str, Row]]] = defaultdict(list)
        self._by_station: dict[str, list[Row]] = defaultdict(list)
        self._by_record: dict[str, Row] = {}
        seen: dict[object, Row] = {}
        for row in self.rows:
            about = row.metadata
            key = (
                row.patterns
                or row.record_id
                or (
                    _station_key(about.station),
                    about.network,
                    about.event_id,
                    about.event_time,
                )
            )
            if (twin := seen.setdefault(key, row)).metadata != about:
                raise InputError(
                    f"{row.place}: this row and {twin.place.rpartition(', ')[2]} apply to the same "
                    "records, and differ. Keep one, or tell them apart by file, station or "
                    "event_time."
                )
            for pattern in row.patterns:
                # Filed under the start of the name, so that few patterns are tried on each file.
                self._by_name[re.split(r"[*?\[]", pattern.rpartition("/")[2])[0]].append(
                    (pattern, row)
                )
            if row.record_id and not row.patterns:
                self._by_record[row.record_id] = row
            elif not row.patterns:
                self._by_station[_station_key(about.station)].append(row)

    def swapped_rows(self) -> list[Row]:
        """Find rows that swap longitude and latitude, which can give a plausible distance."""
        return [
            row
            for row in self.rows
            for about in [row.metadata]
            if is_italy_swapped(about.event_lon or 0, about.event_lat or 0)
            or is_italy_swapped(about.station_lon or 0, about.station_lat or 0)
        ]

    def rows_for_file(self, path: str) -> list[Row]:
        lowered = normalize("NFC", path.lower())
        spellings = {lowered, lowered.replace(".zip/", "/")}
        name = lowered.rpartition("/")[2]
        found = {
            row
            for end in range(len(name) + 1)
            for pattern, row in self._by_name.get(name[:end], ())
            if any(
                each.endswith(f"/{pattern}") or fnmatch.fnmatchcase(each, f"*/{pattern}")
                for each in spellings
            )
        }
        return sorted(found, key=lambda row: row.order)

    def rows_naming(self, paths: Iterable[str], record_id: str) -> list[Row]:
        rows = [row for path in paths for row in self.rows_for_file(path)]
        return rows + (
            [self._by_record[record_id.lower()]] if record_id.lower() in self._by_record else []
        )

    def rows_matching(self, own: Metadata, window_s: tuple[float, float] | None) -> Iterator[Row]:
        """Yield the rows that agree by station and event, from the general to the particular."""
        for station in dict.fromkeys(("", _station_key(own.station))):
            rows = [
                row
                for row in self._by_station.get(station, ())
                if _agrees(row.metadata, own, window_s)
            ]
            dated = [row for row in rows if row.metadata.event_time]
            if len({row.metadata.event_time for row in dated}) > 1:
                raise InputError(
                    f"{dated[0].place}: by its time, both this row and "
                    f"{dated[1].place.rpartition(', ')[2]} could apply to one record of "
                    f"{own.station}. Name the files in a file column."
                )
            yield from sorted(
                rows, key=lambda row: bool(row.metadata.event_time or row.metadata.event_id)
            )


def _station_key(station: str | None) -> str:
    """Reduce a station's code: no network, no case, and no zeros that a spreadsheet drops."""
    return (station or "").casefold().rpartition(".")[2].lstrip("0") or (station or "").casefold()


def _agrees(row: Metadata, own: Metadata, window_s: tuple[float, float] | None) -> bool:
    network = row.network or (row.station or "").rpartition(".")[0]
    if len(network) == 2 and own.network and network.casefold() != own.network.casefold():
        return False
    if row.location and row.location != own.location:
        return False
    if row.event_id and row.event_id.casefold() == (own.event_id or "").casefold():
        return True
    if row.event_time:
        return window_s is not None and window_s[0] <= row.event_time.timestamp() <= window_s[1]
    return row.event_id is None


def _check_keys(table: Table, index: int, about: Metadata) -> None:
    """Refuse a row that would reach more records than its author can have meant."""
    place = table.where(index)
    if not about.station and any(getattr(about, name) is not None for name in _STATION_FIELDS):
        raise InputError(f"{place}: it has station data, but names no station or file. Add one.")
    if about.event_id or about.event_time:
        return
    if not about.station:
        raise InputError(
            f"{place}: it names no file, record, station or event. Add one; the file * is "
            "every file."
        )
    if dated := [each for each in _DATE_HEADINGS if each in table and table.cell(index, each)]:
        raise InputError(
            f"{place}: the column {dated[0]} does not pick an event. Give event_time instead, "
            "as in 2009-04-06 01:32:39, or remove it."
        )


def _row(table: Table, index: int) -> Row:
    place, about = table.where(index), metadata_of_row(table, index)
    cells = (table.cell(index, heading) for heading in _FILE_HEADINGS if heading in table)
    patterns = tuple(
        re.sub(r"^(\.*/)+", "", cell.lower().replace("\\", "/")) for cell in cells if cell
    )
    record_id = (cell_of(table, index, "record_id") or "").lower()
    if not (patterns or record_id):
        _check_keys(table, index, about)
    if not patterns and about.station and "." in about.station:
        network, _, station = about.station.rpartition(".")
        about = replace(about, network=network, station=station) if len(network) == 2 else about
    with naming(place):
        units = checked_unit(cell_of(table, index, "units") or cell_of(table, index, "unit"))
    step = cell_of(table, index, "dt_s")
    if (units or step) and not patterns:
        raise InputError(
            f"{place}: units and dt_s need a file column to apply to. Add one; * matches any."
        )
    dt_s = table.number(step, index, "dt_s", 1e-5, 1) if step else None
    return Row(
        place=place,
        order=index,
        patterns=patterns,
        record_id=record_id,
        metadata=about,
        units=units,
        dt_s=dt_s,
    )

"""The one reader of tables: delimited text or an Excel workbook, as people really save them."""

import io
import itertools
import math
import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.core.files import read_bytes
from s5hazard.core.limits import MOST_TABLE_CELLS
from s5hazard.core.numbers import readings
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.cells import TextRows
from s5hazard.core.tables.frames import is_from_frame
from s5hazard.core.tables.headings import NAMES, column_key, in_english
from s5hazard.core.tables.rows import ZIP_START, Layout, layouts_of
from s5hazard.core.tables.table import Table
from s5hazard.core.tables.unit_row import check_units, is_unit_row, with_units

_Aliases = Mapping[str, Sequence[str]]

MOST_TITLE_LINES = 50
_LARGE_TEXT = 2_000_000  # letters; a smaller table is read before Arrow would have been imported
_ITALIAN_STEMS = {
    "faults": "faglie",
    "parameters": "parametri",
    "coefficients": "coefficienti",
    "table": "tabella",
}
_TOTALS = ("total", "totals", "totale", "totali", "sum", "somma")


class NoHeaderError(InputError):
    """No row of a table has the columns that were asked for."""


def read_table(
    path: Path,
    required: Sequence[str],
    aliases: _Aliases | None = None,
    *,
    any_of: Collection[str] = (),
    may_be_empty: bool = False,
    most_rows: float = math.inf,
    content: bytes | None = None,
    units: Mapping[str, str] | None = None,
) -> Table:
    """Read the table whose header is the first row that holds every required column.

    `aliases` gives the other names that a column may go by. With `any_of`, the header is the row
    that holds most of those columns. `content` is the file's, if it has been read already. `units`
    are those that a row of units may give to columns whose names have none.
    """
    content = read_bytes(path) if content is None else content
    if content.startswith(b"PAR1") and content.endswith(b"PAR1"):
        table = _parquet(content, path, most_rows)
        return replace(table, columns=tuple(_named(list(table.columns), _renamed(aliases))))
    header, body = _find_header(content, path, required, _renamed(aliases), any_of)
    if body.units:
        line, cells = body.units
        check_units(header, cells, phrase("{path}, line {line}", path=path, line=line), units or {})
    del content  # so that a large file is not held both as bytes and as text
    table = _read_by_column(header, body, path, most_rows)
    if not (len(table) or may_be_empty):
        raise InputError(
            phrase("{path}: there are no rows under the header. Add at least one.", path=path)
        )
    return table


def table_named(folder: Path, stem: str) -> Path:
    """A folder's table with this plural name, as text or a workbook; if there is none, as .csv."""
    found = [
        each
        for each in sorted(folder.iterdir())
        if re.fullmatch(rf"(?i)({stem}?|{_ITALIAN_STEMS[stem]})(\.(csv|xlsx?|tsv|txt))+", each.name)
    ]
    if len(found) > 1:
        raise InputError(
            phrase(
                "{folder}: it has both {name} and {other}. Keep the one to be read.",
                folder=folder,
                name=found[0].name,
                other=found[1].name,
            )
        )
    return found[0] if found else folder / f"{stem}.csv"


def _renamed(aliases: _Aliases | None) -> dict[str, str]:
    return {column_key(other): name for name, rest in (aliases or {}).items() for other in rest}


def _named(cells: list[str], renamed: Mapping[str, str]) -> list[str]:
    """A table's own aliases come first. Italian never displaces an English heading."""
    keys = [renamed.get(key, key) for key in map(column_key, cells)]
    english = [renamed.get(each, each) for each in map(in_english, keys)]
    taken = set(keys)
    return [key if own in taken else own for key, own in zip(keys, english, strict=True)]


def _find_header(
    content: bytes,
    path: Path,
    required: Sequence[str],
    renamed: Mapping[str, str],
    any_of: Collection[str],
) -> tuple[list[str], Layout]:
    """The header, and the rows under it."""
    wanted = {column_key(name) for name in required}
    hoped = {*any_of, *map(in_english, any_of)}
    every_name = {*wanted, *hoped, *renamed.values(), *NAMES}

    def name_of(heading: str) -> str:
        return _named([heading], renamed)[0]

    is_workbook, layouts = content.startswith(ZIP_START), layouts_of(content, path)
    found: list[tuple[list[str], Layout]] = []
    first_rows: list[list[str]] = []
    faults: list[InputError] = []
    for layout in layouts:
        try:
            top = list(itertools.islice(layout.rows, MOST_TITLE_LINES))
        except InputError as error:  # which may only mean that this is not the separator
            faults.append(error)
            continue
        first_rows += [cells for _, cells in top[:1]]
        is_aligned = layout.separator == " "
        widest = max((len(cells) for _, cells in top), default=0)
        best, most_known = None, 0 if any_of else -1
        for index, (_, cells) in enumerate(top):
            # A header between blanks may start with #, as plotting programs write it.
            headings = _rejoined(cells[cells[0] == "#" and is_aligned :])
            units = next((e for e in top[index + 1 : index + 2] if is_unit_row(e[1])), None)
            if units:
                headings = with_units(headings, units[1], name_of, every_name)
            header = _named(headings, renamed)
            # Where no column is asked for, the header is as wide as any row, and a title is not.
            is_wide = wanted or any_of or len(cells) == widest
            known = len(hoped.intersection(header))
            if any(header) and is_wide and wanted <= set(header) and known > most_known:
                rows = itertools.chain(top[index + 1 + bool(units) :], layout.rows)
                best = header, replace(layout, rows=rows, units=units)
                most_known = known
                if not any_of:
                    break
        if best:
            found.append(best)
            if len(best[0]) > 1 and not (is_workbook or any_of):
                return best
    if faults and not found:
        raise faults[0]
    if not found:
        raise _no_header(path, required or [" or ".join(list(any_of)[:3])], first_rows)
    if is_workbook and len(found) > 1:
        raise several_sheets(path)

    def merit(each: tuple[list[str], Layout]) -> tuple[bool, bool, int]:
        """Blanks count only where no separator gives a header. A title may hold known words."""
        header, is_split = each[0], len(each[0]) > 1
        return is_split and each[1].separator != " ", is_split, len(hoped.intersection(header))

    return max(found, key=merit)


def _parquet(content: bytes, path: Path, most_rows: float) -> Table:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        allowed = min(most_rows, MOST_TABLE_CELLS // max(file.metadata.num_columns, 1))
        frame = file.read().to_pandas() if file.metadata.num_rows <= allowed else None
    except (OSError, ValueError, pyarrow.ArrowException):
        raise InputError(
            phrase("{path}: not a readable Parquet file. Export it again.", path=path)
        ) from None
    if frame is None:
        raise _too_long(path, allowed)
    return table_from_frame(frame, path)


def _too_long(path: Path, most_rows: float) -> InputError:
    return InputError(
        phrase(
            "{path}: it has over {most_rows:,.0f} rows, which is the limit. Split it.",
            path=path,
            most_rows=most_rows,
        )
    )


def table_from_frame(frame: Any, path: Path) -> Table:
    """A pandas table, with its rows numbered as they would be in a file."""
    from s5hazard.core.tables.columns import cells_of_frame

    header = tuple(column_key(str(each)) for each in frame.columns)
    return Table(path, header, cells_of_frame(frame), range(2, len(frame) + 2))


def _rejoined(cells: list[str]) -> list[str]:
    """Headings that an unquoted comma has split, as in `Latitude (deg, positive N)`.

    Left apart, they would put every later column under the wrong name.
    """
    joined: list[str] = []
    for index, cell in enumerate(cells):
        is_open = bool(joined) and joined[-1].count("(") > joined[-1].count(")")
        closes = is_open and any(each.count(")") > each.count("(") for each in cells[index:])
        if closes or (joined and "=" in joined[-1] and re.match(r"\d+=", cell)):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined


def _width(header: list[str]) -> int:
    return max(index for index, key in enumerate(header) if key) + 1


def _read_by_column(header: list[str], body: Layout, path: Path, most_rows: float) -> Table:
    """Read a large, regular table by column, and any other row by row."""
    if len(body.text) > _LARGE_TEXT and (first := next(body.rows, None)):
        from s5hazard.core.tables.columns import cells_of_text

        body, width = replace(body, rows=itertools.chain([first], body.rows)), _width(header)
        most_rows = min(most_rows, MOST_TABLE_CELLS // width)
        if found := cells_of_text(body.text, body.separator, first[0], width):
            if len(found[1]) > most_rows:
                raise _too_long(path, most_rows)
            grouping = body.may_group_by_points
            return _without_totals(
                Table(path, tuple(header[:width]), *found, may_group_by_points=grouping)
            )
    return table_under(header, body, path, most_rows)


def table_under(header: list[str], body: Layout, path: Path, most_rows: float = math.inf) -> Table:
    width = _width(header)
    most_rows = min(most_rows, MOST_TABLE_CELLS // width)
    rows: list[list[str]] = []
    lines = []
    for line, cells in body.rows:
        if cells[0].startswith(("#", "```")) and not is_from_frame(path):
            if not any(readings(cell) for cell in cells[1:]):
                continue
            warnings.warn(
                phrase(
                    "{path}, line {line}: starts with # but holds numbers, so it is read as a row. "
                    "Delete the line to leave it out.",
                    path=path,
                    line=line,
                ),
                InputWarning,
                stacklevel=2,
            )
        if len(rows) == most_rows:
            raise _too_long(path, most_rows)
        if len(cells) > width and any(cells[width:]):
            raise InputError(
                phrase(
                    "{path}, line {line}: more cells than the header's {width} columns. Name every "
                    "column, and quote any cell that holds the separator (a decimal comma, say).",
                    path=path,
                    line=line,
                    width=width,
                )
            )
        if body.separator == " " and len(cells) < width:
            raise InputError(
                phrase(
                    "{path}, line {line}: fewer cells than columns, and blanks do not show which "
                    "is missing. Fill it in, or separate the columns with commas.",
                    path=path,
                    line=line,
                )
            )
        rows.append(cells if len(cells) == width else cells[:width] + [""] * (width - len(cells)))
        lines.append(line)
    grouping = body.may_group_by_points
    return _without_totals(
        Table(path, tuple(header[:width]), TextRows(rows), lines, may_group_by_points=grouping)
    )


def _without_totals(table: Table) -> Table:
    if len(table) and len(table.columns) > 1:
        last = (table.cells.text(len(table) - 1, index) for index in range(len(table.columns)))
        if column_key(next(filter(None, last), "")) in _TOTALS:
            raise InputError(
                phrase(
                    "{path}, line {line}: this is a row of totals. Remove it.",
                    path=table.path,
                    line=table.lines[-1],
                )
            )
    return table


def several_sheets(path: Path) -> InputError:
    return InputError(
        phrase("{path}: several sheets hold such a table. Save one on its own.", path=path)
    )


def _no_header(path: Path, required: Sequence[str], rows: list[list[str]]) -> InputError:
    if not rows:
        return InputError(
            phrase(
                "{path}: the file is empty. It needs columns {required}.",
                path=path,
                required=", ".join(required),
            )
        )
    return NoHeaderError(
        phrase(
            "{path}: no header line with the columns {required}. The file starts with "
            "{start!r}. Add or rename the header.",
            path=path,
            required=", ".join(required),
            start=first_few(cell[:60] for cell in rows[0]),
        )
    )

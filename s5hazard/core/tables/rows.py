"""A file's rows of cells, in each way that it might be split."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unicodedata import normalize

from s5hazard.core.errors import InputError
from s5hazard.core.limits import MOST_WORKBOOK_CELLS, ZIP_RULE, most_unpacked_bytes
from s5hazard.core.phrases import phrase
from s5hazard.core.text import decode

Row = tuple[int, list[str]]  # the line number, and the cells

ZIP_START = b"PK\x03\x04"
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
_SEPARATORS = (",", ";", "\t", "|")


@dataclass(frozen=True)
class Layout:
    rows: Iterator[Row]
    separator: str  # empty for a workbook's sheet
    text: str = ""  # the whole file, if `rows` are its lines as the separator splits them
    units: Row | None = None  # a row of them, between the header and `rows`

    @property
    def may_group_by_points(self) -> bool:
        """Whether an Italian spreadsheet saves so. In a workbook, only text can be in doubt."""
        return self.separator in (";", "\t", "")


def layouts_of(content: bytes, path: Path) -> list[Layout]:
    """Each sheet of a workbook; or a text split by each separator, and last by blanks."""
    if content.startswith(_OLD_EXCEL_START):
        raise InputError(
            phrase(
                "{path}: old or encrypted Excel files are not read. Save it as .xlsx.", path=path
            )
        )
    if content.startswith(ZIP_START):
        return [Layout(iter(rows), "") for rows in _sheets(content, path)]
    text = normalize("NFC", decode(content, path))  # macOS keeps accents apart from their letters
    aligned = (line.replace("\t", " ").strip() + "\n" for line in _lines(text))
    return [
        *(Layout(_delimited(_lines(text), each, path), each, text) for each in _SEPARATORS),
        Layout(_delimited(aligned, " ", path), " "),
    ]


def _lines(text: str) -> Iterator[str]:
    """One at a time: a StringIO would copy the text, at four bytes a letter, for each layout."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _delimited(lines: Iterable[str], separator: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An unclosed quote would otherwise swallow the rows after it without a word.
            if reader.line_num > line and any(
                "\n" in cell and cell.count(separator) >= max(len(cells) - 1, 2) for cell in cells
            ):
                raise csv.Error
            if any(stripped := list(map(str.strip, cells))):
                yield line, stripped
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            phrase(
                "{path}, line {line}: a cell runs on over the next rows. Close or remove its "
                "quote.",
                path=path,
                line=line,
            )
        ) from None


def _sheets(content: bytes, path: Path) -> list[list[Row]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked_bytes = sum(each.file_size for each in archive.infolist())
        if unpacked_bytes > most_unpacked_bytes(len(content)):
            raise InputError(
                phrase(
                    "{path}: it unpacks to {zip_rule}. Save the table as CSV.",
                    path=path,
                    zip_rule=ZIP_RULE,
                )
            )
        with warnings.catch_warnings(action="ignore"):  # of styles and features that are not read
            return _sheet_rows(content, path)
    except InputError:
        raise
    except Exception:  # openpyxl has no error class of its own for a damaged file
        raise InputError(
            phrase(
                "{path}: not a readable Excel workbook. Save it as .xlsx or CSV, or unpack it if "
                "it is a zip.",
                path=path,
            )
        ) from None


def _sheet_rows(content: bytes, path: Path) -> list[list[Row]]:
    typed = computed = _sheet_cells(content, path, computed=False)
    if any(cell.data_type == "f" for rows in typed for row in rows for cell in row):
        computed = _sheet_cells(content, path, computed=True)
    texts = [
        [list(map(_cell_text, *rows)) for rows in zip(*sheets, strict=True)]
        for sheets in zip(computed, typed, strict=True)
    ]
    return [[(line, row) for line, row in enumerate(rows, 1) if any(row)] for rows in texts]


def _sheet_cells(content: bytes, path: Path, *, computed: bool) -> list[list[tuple[Any, ...]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
    sheets: list[list[tuple[Any, ...]]] = []
    count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
        sheets.append([])
        for row in sheet.rows:
            sheets[-1].append(row)
            if (count := count + max(len(row), 1)) > MOST_WORKBOOK_CELLS:
                raise InputError(
                    phrase(
                        "{path}: it has over {most_workbook_cells:,} cells. Save the table as CSV.",
                        path=path,
                        most_workbook_cells=MOST_WORKBOOK_CELLS,
                    )
                )
    return sheets


def _cell_text(computed: Any, typed: Any) -> str:
    # A formula that was never calculated must not pass for an empty cell.
    cell = typed.value if computed.value is None and computed.data_type == "n" else computed.value
    return stored_text(cell)


def stored_text(cell: object) -> str:
    if isinstance(cell, float):
        return float_text(cell)
    return "" if cell is None else normalize("NFC", str(cell).strip())


def float_text(number: object) -> str:
    """Write a stored number so that it is never in doubt.

    A fourth decimal keeps 1.234 from passing for thousands. A whole number has no decimals, since
    it may be a code in a column that pandas made floats for the sake of a gap.
    """
    text = str(number).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and text[-3:].isdigit() else text

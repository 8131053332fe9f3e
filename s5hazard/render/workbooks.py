"""What Excel workbooks share: cells that are never formulas, and a sheet of provenance."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from openpyxl.cell import WriteOnlyCell

from s5hazard.core.provenance import Provenance
from s5hazard.render.cells import is_missing

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@contextmanager
def write_failures() -> Iterator[None]:
    """Sheets pass through temporary files, and lxml has an error of its own for a full disk."""
    try:
        yield
    except Exception as error:
        if str(error).startswith("IO_"):
            raise OSError(f"a workbook's temporary file was not written ({error})") from None
        raise


def safe_cell(sheet: Any, value: object) -> Any:
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, None if is_missing(value) else value)
    cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("", value))
    cell.data_type = "s"
    return cell


def add_sheet(book: Any, title: str, rows: Iterable[Iterable[object]]) -> Any:
    """A plain table under its header."""
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    sheet.column_dimensions["A"].width = 42
    for row in rows:
        sheet.append(
            [
                safe_cell(sheet, each) if isinstance(each, str) or is_missing(each) else each
                for each in row
            ]
        )
    return sheet


def provenance_rows(provenance: Provenance) -> Iterator[tuple[str, str]]:
    made = provenance.to_dict()
    inputs = made.pop("inputs")
    yield "key", "value"
    yield from ((key, json.dumps(value)) for key, value in made.items())
    yield from ((each["file"], each["sha256"]) for each in inputs)

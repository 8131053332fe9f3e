"""A table as CSV, Parquet or Excel."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from s5hazard.core.errors import InputError
from s5hazard.core.files import atomic_file
from s5hazard.core.provenance import Provenance
from s5hazard.render.cells import csv_lines, is_missing

TABLE_SUFFIXES = (".csv", ".parquet", ".xlsx")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def write_table(table: pd.DataFrame, path: Path, provenance: Provenance) -> None:
    """The kind follows the file's ending. A CSV file has its provenance beside it."""
    suffix = path.suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise InputError(f"{path}: end the name with .csv, .parquet or .xlsx.")
    with atomic_file(path) as scratch:
        if suffix == ".csv":
            with scratch.open("w", encoding="utf-8", newline="") as file:
                file.writelines(csv_lines(table.columns, table.itertuples(index=False, name=None)))
        elif suffix == ".parquet":
            marked = table.copy(deep=False)
            marked.attrs = {"provenance": provenance.to_dict()}
            marked.to_parquet(scratch, index=False)
        else:
            _write_workbook(table, scratch, provenance)
    if suffix == ".csv":
        with atomic_file(path.with_name(f"{path.name}.json")) as scratch:
            scratch.write_text(json.dumps(provenance.to_dict(), indent=1) + "\n", encoding="utf-8")


def _write_workbook(table: pd.DataFrame, path: Path, provenance: Provenance) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def add_sheet(title: str, rows: list[Any]) -> None:
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        sheet.column_dimensions["A"].width = 42

        def cell(value: Any) -> Any:
            if not isinstance(value, str):
                return None if is_missing(value) else value
            text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("", value))
            text.data_type = "s"  # never a formula
            return text

        for row in rows:
            sheet.append([cell(value) for value in row])

    add_sheet("flatfile", [list(table.columns), *table.itertuples(index=False, name=None)])
    made = provenance.to_dict()
    inputs = [(each["file"], each["sha256"]) for each in made.pop("inputs")]
    add_sheet(
        "provenance",
        [("key", "value"), *((key, json.dumps(value)) for key, value in made.items()), *inputs],
    )
    book.save(path)

"""Tables of buildings by municipality: ISTAT's census, the downloaded totals, or a user's own."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.files import read_bytes
from s5hazard.core.limits import MOST_BUILDING_ROWS, ZIP_RULE, most_unpacked_bytes
from s5hazard.core.option import whole
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.text import decode
from s5hazard.risk.classes import MOST_STOREYS

MATERIALS = ("masonry", "rc", "other")
AGES = (
    *("to_1918", "y1919_45", "y1946_60", "y1961_70", "y1971_80"),
    *("y1981_90", "y1991_2000", "y2001_05", "after_2005"),
)
STOREYS = ("storeys_1", "storeys_2", "storeys_3", "storeys_4_plus")
TOWN_ALIASES = {
    "istat": ("istat_2011", "procom", "pro_com", "pro_com_t", "cmn", "codice_istat", "code"),
    "name": ("comune", "place", "town", "municipality"),
}
_ALIASES = {
    **TOWN_ALIASES,
    **{name: (f"e{field}",) for field, name in enumerate((*MATERIALS, *AGES, *STOREYS), 5)},
    "buildings": ("e1", "edf", "buildings_2011", "edifici", "count"),
    "residential": ("e3", "residenziali", "edifici_residenziali"),
    "masonry": ("e5", "muratura"),
    "rc": ("e6", "concrete", "calcestruzzo", "calcestruzzo_armato", "cemento_armato"),
    "other": ("e7", "altro"),
    "class": ("classe",),
    "storeys": ("stories", "piani"),
}
_PARTS = ("sez2011", "loc2011")  # the codes of the parts of a municipality, in ISTAT's files
# Each of these kinds covers the whole country, so only one is summed. The others do not.
_KINDS = ("localita", "sezioni")
_MOST_COUNT = 1e7


@dataclass(frozen=True, eq=False)
class Entry:
    """What a table says of one municipality, or of one class in it."""

    code: str
    name: str
    place: str  # the file and the line
    counts: dict[str, float]  # by column; an empty cell is left out
    kind: tuple[str, int] | None = None  # the class and its storeys, in a table by class


def read_entries(path: Path) -> list[Entry]:
    return [entry for name, content in _tables(path) for entry in _entries(name, content)]


def census_files(folder: Path) -> list[Path]:
    paths = {str(each): each for each in sorted(folder.rglob("*"))}
    return [paths[each] for each in _of_one_kind(list(paths), folder)]


def _of_one_kind(names: list[str], source: Path) -> list[str]:
    for kind in _KINDS:
        pattern = rf"(?i)(^|[\\/])R\d\d_indicatori_2011_{kind[:-1]}[^\\/]*\.csv$"
        if found := [each for each in names if re.search(pattern, each)]:
            return found
    raise InputError(
        phrase(
            "{path}: it holds no R??_indicatori_2011_localita.csv or _sezioni.csv. Give ISTAT's "
            "dati-cpa_2011.zip, or name a table.",
            path=source,
        )
    )


def _tables(path: Path) -> Iterator[tuple[Path, bytes]]:
    content = read_bytes(path)
    if path.suffix.lower() != ".zip":
        yield path, content
        return
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = _of_one_kind(archive.namelist(), path)
            unpacked_bytes = sum(archive.getinfo(each).file_size for each in names)
            if unpacked_bytes > most_unpacked_bytes(len(content)):
                raise InputError(
                    phrase(
                        "{path}: it unpacks to {zip_rule}. Save the table as CSV.",
                        path=path,
                        zip_rule=ZIP_RULE,
                    )
                )
            for name in names:
                yield Path(f"{path}/{name}"), archive.read(name)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(
            phrase("{source}: this zip cannot be opened. Copy it again, or unpack it.", source=path)
        ) from None


def _entries(path: Path, content: bytes) -> list[Entry]:
    if b";PROCOM;" in content[:200]:  # ISTAT's own, which is known to be Latin-1
        content = decode(content, path, quietly=True).encode()
    known = ("istat", "buildings", "residential", "name", *MATERIALS, *STOREYS, "class")
    table = read_table(
        path, (), _ALIASES, any_of=known, most_rows=MOST_BUILDING_ROWS, content=content
    )
    counts = _counts(table)
    part = next((each for each in _PARTS if each in table), None)
    parts = table.text(part) if part else [""] * len(table)
    rows: dict[tuple[str, str, tuple[str, int] | None], dict[str, int]] = {}
    for row, (code, name) in enumerate(towns_in(table)):
        kind = _kind(table, row) if "class" in table else None
        if rows.setdefault((code, name, kind), {}).setdefault(parts[row], row) != row:
            raise given_twice(table.where(row), name or code)
    entries = []
    for (code, name, kind), own in rows.items():
        at = list(own.values())
        sums = {column: float(values[at].sum()) for column, values in counts.items()}
        given = {column: total for column, total in sums.items() if not np.isnan(total)}
        entries.append(Entry(code, name, table.where(at[0]), given, kind))
    return entries


def given_twice(place: str, name: str) -> InputError:
    return InputError(
        phrase("{where}: {name} is given twice. Keep one row.", where=place, name=name)
    )


def towns_in(table: Table) -> list[tuple[str, str]]:
    """Return each row's ISTAT code, with its leading zeros, and its name. One may be empty."""
    if "istat" not in table and "name" not in table:
        raise InputError(
            phrase("{path}: add a column istat, or name, for the municipality.", path=table.path)
        )
    codes, names = (table.text(n) if n in table else [""] * len(table) for n in ("istat", "name"))
    for row, (code, name) in enumerate(zip(codes, names, strict=True)):
        if not (re.fullmatch("[0-9]{4,6}", code) if code else name):
            raise InputError(
                phrase(
                    "{where}: give the municipality's ISTAT code, such as 066049, or its name.",
                    where=table.where(row),
                )
            )
    return [(code and code.zfill(6), name) for code, name in zip(codes, names, strict=True)]


def _kind(table: Table, row: int) -> tuple[str, int]:
    storeys = table.number(table.cell(row, "storeys"), row, "storeys", 1, MOST_STOREYS)
    return table.cell(row, "class"), whole(storeys, table.where(row, "storeys"))


def _count(table: Table, column: str, *, optional: bool = False) -> FloatArray:
    """A count may be a fraction, but 1.200 among whole numbers is more likely 1200."""
    counts = table.numbers(column, 0, _MOST_COUNT, optional=optional)
    cells = table.text(column)
    split = [row for row, cell in enumerate(cells) if cell.count(".") == 1 and counts[row] < 1000]
    if split and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cells[row]) for row in split):
        raise InputError(
            phrase(
                "{where}: {text} may have a thousands separator. Write it with none, or with "
                "another number of decimals.",
                where=table.where(split[0], column),
                text=cells[split[0]],
            )
        )
    return counts


def _counts(table: Table) -> dict[str, FloatArray]:
    if "class" in table:
        return {"buildings": _count(table, "buildings")}
    if "storeys" in table:
        raise InputError(
            phrase("{path}: it has a column storeys, but no column class. Add it.", path=table.path)
        )
    # One column of a split calls for the others, which a misspelling would otherwise lose.
    splits = [each for each in (MATERIALS, AGES, STOREYS) if any(n in table for n in each)]
    totals = [each for each in ("buildings", "residential") if each in table]
    if not (totals or splits):
        raise InputError(
            phrase(
                "{path}: add a column residential, or buildings, with their number.",
                path=table.path,
            )
        )
    counts = {
        name: _count(table, name, optional=True)
        for name in (*totals, *(each for split in splits for each in split))
    }
    for name, values in counts.items():
        for row in np.flatnonzero(values % 1 > 0).tolist():  # 1.048 may be a thousand and more
            whole(values[row], table.where(row, name))
    total = counts.get("residential", np.full(len(table), np.nan))
    for split in splits:
        cells = np.array([counts[each] for each in split])
        summed = cells.sum(axis=0)
        total = np.where(np.isnan(total), summed, total)
        is_partial = np.isnan(summed) & ~np.isnan(cells).all(axis=0)
        for row in np.flatnonzero(is_partial | (np.abs(summed - total) > 0)).tolist():
            raise InputError(
                phrase(
                    "{where}: the columns {first} to {last} do not add up to the residential "
                    "buildings. Correct them, or leave them all empty.",
                    where=table.where(row),
                    first=split[0],
                    last=split[-1],
                )
            )
    for row in np.flatnonzero(total > counts.get("buildings", np.inf)).tolist():
        raise InputError(
            phrase(
                "{where}: there are more residential buildings than buildings. Check the columns.",
                where=table.where(row),
            )
        )
    return counts | {"residential": total}

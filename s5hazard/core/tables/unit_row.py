"""A row of units under a table's header."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping

from s5hazard.core.errors import InputError, InputWarning
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.headings import column_key

# Each unit as a column's name ends with it, and its other spellings.
_SPELLINGS = {
    "": "- – — / 1 adim adim.",
    "deg": "° degrees gradi °e °n",
    "pct": "% percent",
    "s": "sec seconds secondi",
    "y": "yr years anni",
    "per_y": "1/y 1/yr 1/year 1/anno",
    "mm_y": "mm/yr mm/year mm/anno",
    "cm_y": "cm/yr cm/year cm/anno",
    "n": "n. no. nr nr. n°",
    "log10": "log",
    "m_s": "m/sec",
    "cm_s2": "gal cm/s^2",
    "m_s2": "m/s^2",
    "t_m3": "g/cm3 g/cm³ mg/m3",
}
_UNITS = {
    *("m", "km", "cm", "mm", "hz", "g", "t", "kn", "mw", "ln"),
    *("km_s", "cm_s", "kn_m", "kn_m3", "kg_m3"),
    *_SPELLINGS,
}
_OTHER_NAMES = {each: unit for unit, others in _SPELLINGS.items() for each in others.split()}
_UNNAMED = {"lon": "deg", "lat": "deg", "vs30": "m_s", "annual_rate": "per_y", "year": "y"}


def _unit(cell: str) -> str | None:
    text = cell.strip("()[] ").casefold().replace(" ", "")
    if text == "1" and cell == text:  # a number, unless it is in brackets
        return None
    unit = _OTHER_NAMES.get(text, column_key(text) or text)
    return unit if unit in _UNITS else None


def is_unit_row(cells: list[str]) -> bool:
    units = list(map(_unit, cells))
    return len(cells) > 1 and any(units) and None not in units


def _own_unit(key: str) -> str | None:
    ends = [unit for unit in _UNITS if unit and key.endswith(f"_{unit}")]
    implied = [unit for name, unit in _UNNAMED.items() if re.search(f"(^|_){name}$", key)]
    return max(ends or implied, key=len, default=None)


def with_units(
    headings: list[str], cells: list[str], name_of: Callable[[str], str], known: Collection[str]
) -> list[str]:
    """Add its unit to each heading that then names a known column."""
    found = []
    for heading, cell in zip(headings, [*cells, *[""] * len(headings)], strict=False):
        joined = f"{heading} {_unit(cell) or ''}"
        found.append(joined if name_of(joined) in known else heading)
    return found


def check_units(keys: list[str], cells: list[str], where: str, stated: Mapping[str, str]) -> None:
    """No number is ever converted here, so a unit must be the one that its column is read in.

    `stated` has the units of columns whose names have none; an empty one allows any.
    """
    for key, cell in zip(keys, cells, strict=False):
        given, own = _unit(cell), _unit(stated[key]) if key in stated else _own_unit(key)
        if not given or stated.get(key) == "" or given in ((own,) if own else ("mw", "n")):
            continue
        if own:
            raise InputError(
                phrase(
                    "{where}: the column {column} is not in {unit}. Convert it, or rename it.",
                    where=where,
                    column=key,
                    unit=cell,
                )
            )
        text = phrase(
            "{where}: the unit {unit} of the column {column} is not used. Check it against the "
            "manual.",
            where=where,
            column=key,
            unit=cell,
        )
        warnings.warn(text, InputWarning, stacklevel=2)

"""The table of building classes: the shipped one, or a user's."""

import functools
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.limits import MOST_BUILDING_CLASSES
from s5hazard.core.option import whole
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.headings import column_key
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.risk.capacity import STATES, VARIABLES, BuildingClass, Capacities, sampled

SHIPPED = Path(__file__).with_name("classes.csv")
ALIASES = {"name": ("class", "classe"), "storeys": ("stories", "piani")}
MOST_STOREYS = 30
# Wide for real buildings, and narrow enough to catch centimetres and percentages.
_RANGES = {
    "period_factor": (0.01, 0.3),
    "period_power": (0.5, 1.2),
    "k1": (0.3, 1),
    "k2": (0.3, 1),
    "storey_height_m": (2, 10),
    "pier_height_m": (0.5, 10),
    "column_depth_m": (0.1, 2),
    "beam_length_m": (1, 15),
    "beam_depth_m": (0.1, 2),
    "yield_strain": (0.0005, 0.005),
    **{f"drift_{state}": (0.0001, 0.04) for state in STATES},
    **{f"concrete_strain_{state}": (0.001, 0.05) for state in STATES[1:]},
    **{f"steel_strain_{state}": (0.002, 0.15) for state in STATES[1:]},
}
_COVS = {name: name.removesuffix("_m") + "_cov" for own in VARIABLES.values() for name in own}
_COLUMNS = ("name", "storeys", "mechanism", *_RANGES, *_COVS.values(), "note")
_MECHANISMS = {"muratura": "masonry", **{each: each for each in VARIABLES}}


@dataclass(frozen=True, eq=False)
class Classes:
    kinds: tuple[BuildingClass, ...]
    file: InputFile

    @functools.cached_property
    def samples(self) -> list[Capacities]:
        """Each class is sampled once, so two spectra are compared on the same buildings."""
        return [sampled(each) for each in self.kinds]

    @functools.cached_property
    def has_shipped(self) -> bool:
        """A user's table often starts as a copy of ours, and keeps some of its rows."""
        return any(each in read_classes().kinds for each in self.kinds)


def class_label(name: str, storeys: int) -> str:
    if storeys == 1:
        return phrase("{name}, 1 storey", name=name)
    return phrase("{name}, {storeys} storeys", name=name, storeys=storeys)


def read_classes(path: str | Path | None = None) -> Classes:
    return _shipped() if path is None else _read(Path(path))


@functools.cache
def _shipped() -> Classes:
    return _read(SHIPPED)


def _read(path: Path) -> Classes:
    table = read_table(path, _COLUMNS[:3], ALIASES, most_rows=MOST_BUILDING_CLASSES)
    # A misspelt coefficient of variation would otherwise leave its variable fixed.
    for index, column in enumerate(table.columns):
        if column not in _COLUMNS and any(table.cells.texts(index)):
            unknown = phrase("{path}: unknown column {column!r}.", path=path, column=column)
            raise InputError(join(" ", [unknown, choices_hint(column, _COLUMNS)]))
    kinds: dict[tuple[str, int], BuildingClass] = {}
    for row in range(len(table)):
        kind = _class_in(table, row)
        if kinds.setdefault((kind.name.casefold(), kind.storeys), kind) is not kind:
            raise InputError(
                phrase(
                    "{where}: {name} is given twice. Keep one row.",
                    where=table.where(row),
                    name=class_label(kind.name, kind.storeys),
                )
            )
    return Classes(tuple(kinds.values()), InputFile.at(path))


def _class_in(table: Table, row: int) -> BuildingClass:
    def is_given(column: str) -> bool:
        return column in table and bool(table.cell(row, column))

    def number(column: str, low: float, high: float) -> float:
        return table.number(table.cell(row, column), row, column, low, high)

    if not is_given("name"):
        raise InputError(phrase("{where}: give the class a name.", where=table.where(row, "name")))
    if not (mechanism := _MECHANISMS.get(column_key(table.cell(row, "mechanism")))):
        raise InputError(
            phrase(
                "{where}: write masonry, column_sway or beam_sway.",
                where=table.where(row, "mechanism"),
            )
        )
    constants = ["period_factor", "period_power", *(["k1", "k2"] if mechanism == "masonry" else [])]
    means = {name: number(name, *_RANGES[name]) for name in [*constants, *VARIABLES[mechanism]]}
    covs = {
        name: number(_COVS[name], 0, 1) if is_given(_COVS[name]) else 0.0
        for name in VARIABLES[mechanism]
    }
    for name in _RANGES:
        if name not in means and is_given(name):
            raise InputError(
                phrase(
                    "{where}: the mechanism {mechanism} does not use this. Leave the cell empty.",
                    where=table.where(row, name),
                    mechanism=mechanism,
                )
            )
    for stem in ("drift", "concrete_strain", "steel_strain"):
        for lighter, graver in pairwise(n for s in STATES if (n := f"{stem}_{s}") in means):
            if means[graver] < means[lighter]:
                raise InputError(
                    phrase(
                        "{where}: it is less than {lighter}. Check the order of the states.",
                        where=table.where(row, graver),
                        lighter=lighter,
                    )
                )
    return BuildingClass(
        name=table.cell(row, "name"),
        storeys=whole(number("storeys", 1, MOST_STOREYS), table.where(row, "storeys")),
        mechanism=mechanism,
        means=means,
        covs=covs,
    )

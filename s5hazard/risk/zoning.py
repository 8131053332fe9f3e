"""Where concrete buildings had to be designed for earthquakes, until 1980 and after it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.limits import MOST_BUILDING_ROWS
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.reading import read_table
from s5hazard.datasets.copies import folder_of, kept_edition
from s5hazard.datasets.registry import DATASETS
from s5hazard.places.former import present_municipality
from s5hazard.places.municipalities import Municipality
from s5hazard.places.names import bare_key
from s5hazard.risk.census import TOWN_ALIASES, given_twice, towns_in

_COLUMNS = {"cdl2_pct": ("fino_al_1980",), "cdl3_pct": ("dopo_il_1980",)}


@dataclass(frozen=True, eq=False)
class Zoning:
    """By ISTAT code, the share of a municipality that was seismic in each of the two times."""

    as_given: dict[str, FloatArray]
    present: dict[str, FloatArray]  # the mean of the municipalities that each one took in
    unmatched: tuple[str, ...]
    files: tuple[InputFile, ...]

    def of(self, code: str, name: str, town: Municipality) -> FloatArray | None:
        """Return that of a row's own municipality, or else of the present one that holds it."""
        return self.as_given.get(_key(code, name, town), self.present.get(town.istat))


def _key(code: str, name: str, town: Municipality) -> str:
    return code or f"{town.istat} {bare_key(name)}"


def read_zoning(path: Path) -> Zoning:
    """Read a table of lateral design forces, in percent of the weight."""
    table = read_table(path, list(_COLUMNS), TOWN_ALIASES | _COLUMNS, most_rows=MOST_BUILDING_ROWS)
    towns, seen = towns_in(table), set()
    for row, (code, name) in enumerate(towns):
        if (code or name) in seen:
            raise given_twice(table.where(row), name or code)
        seen.add(code or name)
    return _zoning(towns, np.array([table.numbers(each, 0, 100) for each in _COLUMNS]), [path])


def kept_zoning() -> Zoning | None:
    """Return the zonings of ESRM20, if they came with the dataset of buildings."""
    dataset = DATASETS["buildings"]
    edition = kept_edition(dataset)
    if not edition or len(edition.files) == 1:
        return None
    from pyogrio.raw import read

    paths = [folder_of(dataset) / each.name for each in edition.files[1:]]
    forces_pct = []
    for path in paths:
        columns = ["CENSUS_ID", "NAME_3", "Coef"]
        about, *_, values = read(path, columns=columns, read_geometry=False, encoding="utf-8")
        by_name = dict(zip(about["fields"], values, strict=True))
        found = [by_name[each] for each in columns]
        forces_pct.append({(code[-6:], name): pct for code, name, pct in zip(*found, strict=True)})
    towns = list(forces_pct[0])
    return _zoning(towns, np.array([[each[town] for town in towns] for each in forces_pct]), paths)


def _zoning(towns: list[tuple[str, str]], forces_pct: FloatArray, paths: list[Path]) -> Zoning:
    as_given, unmatched = {}, []
    parts: dict[str, list[FloatArray]] = {}
    for (code, name), is_seismic in zip(towns, (forces_pct.T > 0).astype(float), strict=True):
        if town := present_municipality(code, name):
            parts.setdefault(town.istat, []).append(is_seismic)
            as_given[_key(code, name, town)] = is_seismic
        else:
            unmatched.append(f"{code} {name}".strip())
    present = {code: np.mean(own, axis=0) for code, own in parts.items()}
    return Zoning(as_given, present, tuple(unmatched), tuple(map(InputFile.at, paths)))

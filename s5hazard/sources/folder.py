"""A source model as data: a folder with `zones.toml`, `polygons.geojson` and `parameters.csv`."""

import math
from collections.abc import Collection
from pathlib import Path

from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.mechanism import RAKES_DEG
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import Document, checked_weights, read_settings
from s5hazard.core.shipped import display_name, find_description
from s5hazard.core.tables import Table, column_key, read_table
from s5hazard.sources.magnitudes import (
    CLASS_WIDTH_MW,
    FIRST_CLASS_START_MW,
    AnchoredGutenbergRichter,
    MagnitudeDistribution,
    TruncatedGutenbergRichter,
)
from s5hazard.sources.polygons import read_outlines
from s5hazard.sources.zones import SourceModel, Zone

# Any of these may be given for one branch, as <column>_<branch>.
_RATE_LIMITS = {
    "b": (0.01, 4.0),
    "mw_top": (round(FIRST_CLASS_START_MW + CLASS_WIDTH_MW / 2, 9), 9.5),
    "top_rate_per_century": (0.0, 1e4),
    "mw_min": (2.0, 9.5),
    "mw_max": (2.0, 9.5),
    "annual_rate": (0.0, 1e4),
}
_ANCHORED = ("mw_top", "b", "top_rate_per_century")
_TRUNCATED = ("mw_min", "mw_max", "b", "annual_rate")
_SHARED_COLUMNS = ("zone", "name", "note", "depth_km", "depth_weights", "mechanism")


class _Description(Document):
    name: str | None = None
    citation: str = ""
    only_for_italy: bool = False
    branches: dict[str, float] = {"main": 1.0}  # noqa: RUF012  (pydantic copies defaults)


def load_zones(name: str | Path, base: Path = Path()) -> SourceModel:
    """A shipped source model by its name, or a user's by its folder."""
    path = find_description(name, "zones", "zones.toml", base)
    if path.suffix.lower() != ".toml":
        raise InputError(
            f"{path}: a source model is a folder with zones.toml, polygons.geojson and "
            "parameters.csv. Name that folder."
        )
    description = read_settings(path, _Description)
    branches = [branch.lower() for branch in description.branches]
    if len(set(map(column_key, branches))) < len(branches):
        raise InputError(f"{path}: two branches have the same name. Rename one.")
    weights = checked_weights(description.branches.values(), f"{path}, branches")
    polygons_path = path.parent / "polygons.geojson"
    outlines = read_outlines(polygons_path)
    table = read_table(path.parent / "parameters.csv", ["zone"])
    _check_columns(table, branches)
    labels = _labels(table, outlines, polygons_path)
    magnitudes = {branch: _distributions(table, branch) for branch in branches}
    zones = tuple(
        Zone(
            label,
            outlines[label],
            *_depths(table, row),
            rake_deg=_rake_deg(table, row),
            magnitudes={branch: magnitudes[branch][row] for branch in branches},
        )
        for row, label in enumerate(labels)
    )
    return SourceModel(
        name=display_name(description.name, path, "zones"),
        zones=zones,
        branch_weights=dict(zip(branches, weights, strict=True)),
        files=tuple(InputFile.at(each) for each in (path, polygons_path, table.path)),
        only_for_italy=description.only_for_italy,
    )


def _check_columns(table: Table, branches: list[str]) -> None:
    """A misspelt or unsupported column would change nothing, and so must not pass."""
    by_branch = [column_key(f"{name}_{branch}") for name in _RATE_LIMITS for branch in branches]
    known = [*_SHARED_COLUMNS, *_RATE_LIMITS, *by_branch]
    for column in table.columns:
        if column and column not in known:
            raise InputError(
                f"{table.path}: the column {column} is not used by any branch of zones.toml "
                f"({', '.join(branches)}). Remove or rename it. {choices_hint(column, known)}"
            )


def _labels(table: Table, drawn: Collection[str], polygons_path: Path) -> list[str]:
    """Each row's zone, spelt as in the polygons."""
    spelling = {label.casefold(): label for label in drawn}
    labels: list[str] = []
    for row, cell in enumerate(table.text("zone")):
        label = cell if cell in drawn else spelling.get(cell.casefold())
        if label is None:
            raise InputError(
                f"{table.where(row)}: zone {cell!r} is not in {polygons_path.name}. "
                "Draw it, or remove the row."
            )
        if label in labels:
            raise InputError(f"{table.where(row)}: zone {cell} has two rows. Keep one.")
        labels.append(label)
    if missing := [label for label in drawn if label not in labels]:
        raise InputError(
            f"{table.path}: no row for zone {first_few(missing)} of {polygons_path.name}. "
            "Add the row, or remove the polygon."
        )
    return labels


def _distributions(table: Table, branch: str) -> list[MagnitudeDistribution]:
    columns = {
        name: next((each for each in (f"{name}_{branch}", name) if each in table), None)
        for name in _RATE_LIMITS
    }
    values = {
        name: table.numbers(column, *_RATE_LIMITS[name], optional=True).tolist()
        for name, column in columns.items()
        if column
    }
    distributions: list[MagnitudeDistribution] = []
    for row in range(len(table)):
        given = {name: each[row] for name, each in values.items() if not math.isnan(each[row])}
        if set(given) == set(_ANCHORED):
            distributions.append(AnchoredGutenbergRichter(**given))
        elif set(given) != set(_TRUNCATED):
            raise InputError(
                f"{table.where(row)}: the branch {branch} has {', '.join(given) or 'no rates'}. "
                f"Give either {', '.join(_ANCHORED)}; or {', '.join(_TRUNCATED)}."
            )
        elif given["mw_max"] <= given["mw_min"]:
            raise InputError(f"{table.where(row)}: mw_max is not above mw_min. Correct one.")
        else:
            distributions.append(TruncatedGutenbergRichter(**given))
    return distributions


def _depths(table: Table, row: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    def listed(column: str, highest: float) -> list[float]:
        cells = table.text(column)[row].split() or [""]
        if "," in "".join(cells) and "." in table.decimal_marks:
            raise InputError(f"{table.where(row, column)}: put spaces, not commas, between values.")
        return [table.number(cell, row, column, 0, highest) for cell in cells]

    depths_km = listed("depth_km", 700)
    weights = [1 / len(depths_km)] * len(depths_km)
    if "depth_weights" in table and table.text("depth_weights")[row]:
        weights = checked_weights(listed("depth_weights", 1), table.where(row, "depth_weights"))
    if len(weights) != len(depths_km):
        raise InputError(f"{table.where(row, 'depth_weights')}: give one weight for each depth.")
    return tuple(depths_km), tuple(weights)


def _rake_deg(table: Table, row: int) -> float:
    cell = table.text("mechanism")[row] if "mechanism" in table else ""
    mechanism = column_key(cell).replace("_", "-") or "undetermined"
    if mechanism not in RAKES_DEG:
        hint = choices_hint(mechanism, RAKES_DEG)
        raise InputError(f"{table.where(row, 'mechanism')}: unknown mechanism {cell!r}. {hint}")
    return RAKES_DEG[mechanism]

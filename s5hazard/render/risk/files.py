"""A damage scenario's tables and its GeoPackage. Each row carries the caution with it."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray
from s5hazard.places.basemap import base_map
from s5hazard.places.municipalities import Municipality
from s5hazard.render.cells import csv_cell, write_csv
from s5hazard.render.gis import add_layer
from s5hazard.render.language import translate
from s5hazard.risk.assessment import share_columns
from s5hazard.risk.capacity import STATES, capacities
from s5hazard.risk.comparison import BRIEF_CAUTION, Comparison, Totals
from s5hazard.risk.exceedance import fragility

Columns = dict[str, Any]
_FRAGILITY_LEVELS_CM = np.geomspace(0.05, 100, 100)


def _rounded(columns: Mapping[str, FloatArray]) -> Columns:
    """Shares to four decimals, and buildings to one."""
    return {
        name: (np.round(own, 1 if name.endswith(("buildings", "assessed")) else 4) + 0.0).tolist()
        for name, own in columns.items()
    }


def _damage(found: Comparison, totals: Totals) -> Columns:
    if not found.stock.has_counts:
        return _rounded(share_columns(totals.shares, None))
    return _rounded(share_columns(totals.shares, totals.assessed) | {"not_assessed": totals.other})


def _gaps(found: Comparison) -> list[str]:
    lacks = {"no count of buildings": np.isnan(found.stock.weights[:, 0])}
    lacks["no buildings of these classes"] = found.stock.weights.sum(axis=1) == 0
    for text, each in zip(("no spectrum", "no second spectrum"), found.results, strict=False):
        lacks[text] = np.isnan(each.least[:, 0, 0])
    is_withheld = np.isnan(found.past()).any(axis=(0, 2))
    lacks["a spectrum lacks some periods"] = found.is_counted() & is_withheld
    return [
        "; ".join(text for text, is_so in zip(lacks, own, strict=True) if is_so)
        for own in zip(*lacks.values(), strict=True)
    ]


def _by_class(towns: Sequence[Municipality], found: Comparison, estimated: list[str]) -> Columns:
    kinds, stock = found.classes.kinds, found.stock
    shares = np.array([each.shares.reshape(-1, len(STATES)) for each in found.results])
    return {
        "istat": [town.istat for town in towns for _ in kinds],
        "class": [each.name for each in kinds] * len(towns),
        "storeys": [each.storeys for each in kinds] * len(towns),
        **_rounded(share_columns(shares, None)),
        **(_rounded({"buildings": stock.weights.ravel()}) if stock.has_counts else {}),
        "estimated": [each for each in estimated for _ in kinds],
    }


def _fragility(found: Comparison) -> Columns:
    rows = []
    for kind, sample in zip(found.classes.kinds, found.classes.samples, strict=True):
        mean = capacities(kind)
        curves = [
            own.searchsorted(_FRAGILITY_LEVELS_CM) / own.size for own in fragility(sample, mean)
        ]
        period_s = round(mean.period_s[0].item(), 4)
        for values in np.round([_FRAGILITY_LEVELS_CM, *curves], 4).T.tolist():
            rows.append((kind.name, kind.storeys, period_s, *values, found.estimated([])))
    header = ("class", "storeys", "period_s", "sd_cm", *STATES, "estimated")
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def _write_columns(path: Path, columns: Columns) -> None:
    """Format each distinct value once, since a million cells hold few."""
    cells = [map(functools.cache(csv_cell), each) for each in columns.values()]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(",".join(row) + "\n" for row in (columns, *zip(*cells, strict=True)))


def write_tables(
    folder: Path, towns: Sequence[Municipality], found: Comparison, language: str
) -> None:
    def write(stem: str, columns: Columns, shapes: Any = None) -> None:
        count = len(next(iter(columns.values())))
        columns = {**columns, "caution": [translate(BRIEF_CAUTION, language)] * count}
        _write_columns(folder / f"{stem}.csv", columns)
        if shapes is not None:
            frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs="EPSG:4326")
            add_layer(folder / "risk.gpkg", stem, frame, found.provenance)

    def grouped(*names: str) -> tuple[Columns, list[list[int]]]:
        sites: dict[tuple[str, ...], list[int]] = {}
        for site, town in enumerate(towns):
            sites.setdefault(tuple(getattr(town, each) for each in names), []).append(site)
        groups = list(sites.values())
        totals = found.totals(groups)
        return {
            **dict(zip(names, zip(*sites, strict=True), strict=True)),
            "municipalities": [len(each) for each in groups],
            "municipalities_counted": totals.sites.astype(int).tolist(),
            **_damage(found, totals),
            "estimated": [found.estimated(each) for each in groups],
        }, groups

    points = np.array([(town.lon, town.lat) for town in towns])
    estimated = [found.estimated([site]) for site in range(len(towns))]
    names = ("istat", "name", "province", "region")
    columns = {name: [getattr(town, name) for town in towns] for name in names}
    columns |= _damage(found, found.by_site()) | {"estimated": estimated, "note": _gaps(found)}
    write("municipalities", columns, shapely.points(points))
    columns, groups = grouped("province", "province_name", "region")
    write("provinces", columns, shapely.points([points[each].mean(axis=0) for each in groups]))
    columns, _ = grouped("region")
    write("regions", columns, [base_map().regions[each] for each in columns["region"]])
    write("total", grouped()[0])
    write("by_class", _by_class(towns, found, estimated))
    write("fragility", _fragility(found))
    if found.stock.has_counts:
        _write_matching(folder / "matching.csv", found)


def _write_matching(path: Path, found: Comparison) -> None:
    header = ["given_istat", "given_name", "residential", "buildings", "istat", "name", "status"]
    rows = [
        [
            entry.code,
            entry.name,
            entry.counts.get("residential"),
            entry.counts.get("buildings"),
            town and town.istat,
            town and town.name,
            "matched" if town else "left out",
        ]
        for entry, town in sorted(found.stock.changed, key=lambda each: bool(each[1]))
    ]
    write_csv(path, header, rows)

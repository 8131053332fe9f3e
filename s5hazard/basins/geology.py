"""A geological map as a mask."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from rasterio.features import rasterize

from s5hazard.basins.terrain import Terrain
from s5hazard.basins.vectors import read_polygons
from s5hazard.core.arrays import BoolArray
from s5hazard.core.errors import InputError, choices_hint


def geology_mask(
    path: Path, where: tuple[str, Sequence[str]] | None, terrain: Terrain
) -> BoolArray:
    layer = read_polygons(path)
    if where:
        columns = {name.lower(): name for name in layer.columns if name != "geometry"}
        if where[0].lower() not in columns:
            raise InputError(
                f"{path}: there is no column {where[0]}. {choices_hint(where[0], columns)}"
            )
        cells = layer[columns[where[0].lower()]].astype(str).str.strip().str.lower()
        cells = cells.str.replace(r"^(\d+)\.0$", r"\1", regex=True)  # a code kept as a real number
        if unknown := [each for each in where[1] if each.strip().lower() not in set(cells)]:
            hint = choices_hint(unknown[0], sorted(set(cells)))
            raise InputError(f"{path}: no polygon has {where[0]} {unknown[0]!r}. {hint}")
        layer = layer[cells.isin([each.strip().lower() for each in where[1]])]
    shapes = layer.to_crs(terrain.crs).geometry.tolist()
    mask = (
        rasterize(shapes, terrain.elevation_m.shape, transform=terrain.transform, dtype="uint8")
        if shapes
        else None
    )
    if mask is None or not mask.any():
        raise InputError(f"{path}: none of its polygons lies on the elevation model. Check both.")
    return np.asarray(mask, bool)

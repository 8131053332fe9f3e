"""One quantity on a grid, as a GeoTIFF and a picture."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import call
from pathlib import Path
from typing import Any

import rasterio

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.core.workers import Workers
from s5hazard.places.grid import Grid
from s5hazard.render.gis import write_geotiff
from s5hazard.render.maps.picture import draw_map
from s5hazard.sources.faults import Fault
from s5hazard.sources.zones import Zone

# A process takes as long to start as to draw three pictures.
_PICTURES_WORTH_SHARING, _MOST_DRAWING_AT_ONCE = 12, 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    stem: str
    name: str
    subtitle: str
    symbol: str
    unit: str
    values: FloatArray  # by node
    provenance: Provenance
    colours: str = "magma_r"
    bounds: FloatArray | None = None
    classes: Sequence[str] = ()  # the names that its values 0, 1, 2... stand for


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster:
    """A layer as it is read back from its GeoTIFF."""

    name: str
    unit: str
    values: FloatArray  # [lat, lon], from the south
    settings: dict[str, Any]  # of its provenance


def read_raster(path: Path) -> Raster:
    try:
        with rasterio.open(path) as raster:
            return Raster(
                name=raster.descriptions[0] or path.stem,
                unit=raster.units[0] or "",
                values=raster.read(1)[::-1].astype(float),
                settings=json.loads(raster.tags().get("provenance", "{}")).get("settings", {}),
            )
    except (OSError, IndexError, ValueError):
        raise changed_since_its_run(path) from None


def changed_since_its_run(path: Path) -> InputError:
    return InputError(f"{path}: missing, or not as its run wrote it. Run that again.")


def write_layers(
    folder: Path,
    grid: Grid,
    layers: Sequence[Layer],
    *,
    pictures: bool,
    sources: Sequence[Zone | Fault] = (),
    epicentre: tuple[float, float] | None = None,
    progress: Progress = no_progress,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """Many pictures are drawn by other processes, while this one does the work of `meanwhile`."""
    tasks = [
        partial(_write_layer, folder, grid, each, pictures, sources, epicentre) for each in layers
    ]
    is_shared = pictures and len(layers) >= _PICTURES_WORTH_SHARING
    with Workers(at_most=_MOST_DRAWING_AT_ONCE) as workers:
        written = workers.begin(tasks) if is_shared else map(call, tasks)
        meanwhile()
        for done, _ in enumerate(written, 1):
            progress("Maps", done, len(layers))


def _write_layer(
    folder: Path,
    grid: Grid,
    layer: Layer,
    has_picture: bool,
    sources: Sequence[Zone | Fault],
    epicentre: tuple[float, float] | None,
) -> None:
    values = grid.spread(layer.values)
    write_geotiff(
        folder / f"{layer.stem}.tif",
        grid,
        values,
        name=layer.name,
        unit=layer.unit,
        provenance=layer.provenance,
    )
    if has_picture:
        draw_map(
            folder / f"{layer.stem}.png",
            grid,
            values,
            title=layer.name.replace("D10", r"$\mathbf{D_{10}}$").replace("T_D", r"$\mathbf{T_D}$"),
            subtitle=layer.subtitle,
            legend=f"{layer.symbol} ({layer.unit})" if layer.unit else layer.symbol,
            colours=layer.colours,
            sources=sources,
            provenance=layer.provenance,
            bounds=layer.bounds,
            classes=layer.classes,
            epicentre=epicentre,
        )

"""The regular grid of a map."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from s5hazard.core.arrays import BoolArray, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.limits import MOST_GRID_NODES
from s5hazard.places.basemap import base_map

DEFAULT_SPACING_DEG = 0.05
# A node is kept this many spacings from land, so that any point on land has all four neighbours.
_MARGIN_SPACINGS = 1.5


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes at whole multiples of the spacing. Each is the centre of its raster cell."""

    title: str
    spacing_deg: float
    lon: FloatArray  # west to east
    lat: FloatArray  # south to north
    area: shapely.Geometry  # what the map is of
    regions: tuple[str, ...]  # empty for a box
    wanted: BoolArray  # [lat, lon]

    def settings(self) -> dict[str, object]:
        """Describe the grid for a provenance. `extent` and the spacing make it again."""
        is_italy = len(self.regions) == len(base_map().regions)
        extent = "Italy" if is_italy else ",".join(self.regions) or list(self.area.bounds)
        return {"region": self.title, "extent": extent, "spacing_deg": self.spacing_deg}

    def nodes(self) -> tuple[FloatArray, FloatArray]:
        """The longitude and latitude of each wanted node."""
        rows, columns = np.nonzero(self.wanted)
        return self.lon[columns], self.lat[rows]

    def spread(self, values: FloatArray) -> FloatArray:
        """Values [node, ...] laid out as [lat, lon, ...], with NaN at the other nodes."""
        laid_out = np.full((*self.wanted.shape, *values.shape[1:]), np.nan, np.float32)
        laid_out[self.wanted] = values
        return laid_out


def make_grid(region: str | Sequence[float] | None, spacing_deg: float) -> Grid:
    """All Italy, the named regions (with commas between), or a box (west, south, east, north)."""
    if not 0.001 <= spacing_deg <= 2:
        raise InputError(f"The spacing is {spacing_deg:g}. Give it in degrees, from 0.001 to 2.")
    title, names, area = _area(region)
    west, south, east, north = area.bounds
    lon, lat = _axis(west, east, spacing_deg), _axis(south, north, spacing_deg)
    if lon.size * lat.size > MOST_GRID_NODES:
        raise InputError(
            f"That grid has {lon.size * lat.size:,} nodes, and the limit is {MOST_GRID_NODES:,}. "
            "Use a wider spacing or a smaller region."
        )
    margin = _widened(area, _MARGIN_SPACINGS * spacing_deg)
    wanted = shapely.contains_xy(margin, *np.meshgrid(lon, lat))
    return Grid(
        title=title,
        spacing_deg=spacing_deg,
        lon=lon,
        lat=lat,
        area=area,
        regions=names,
        wanted=wanted,
    )


def bounds_of(region: str | Sequence[float] | None) -> tuple[float, float, float, float]:
    """Return the region's west, south, east and north bounds, in degrees."""
    west, south, east, north = _area(region)[2].bounds
    return west, south, east, north


def _area(region: str | Sequence[float] | None) -> tuple[str, tuple[str, ...], shapely.Geometry]:
    """Return the area's title, the names of its regions and its shape."""
    land = base_map()
    names: tuple[str, ...] = ()
    if region is None or (isinstance(region, str) and region.lower() in ("italy", "italia")):
        title, names = "Italy", tuple(land.regions)
    elif isinstance(region, str) and any(letter.isalpha() for letter in region):
        names = tuple(dict.fromkeys(land.region_name(each) for each in region.split(",")))
        title = ", ".join(name.split("/")[0] for name in names)
    else:
        box = _box(region)
        title = f"longitude {box[0]:g} to {box[2]:g}, latitude {box[1]:g} to {box[3]:g}"
    area = _union(names) if names else shapely.box(*box)
    return title, names, area


@functools.lru_cache(maxsize=8)
def _union(regions: tuple[str, ...]) -> shapely.Geometry:
    return shapely.union_all([base_map().regions[name] for name in regions])


@functools.lru_cache(maxsize=8)
def _widened(area: shapely.Geometry, margin_deg: float) -> shapely.Geometry:
    return area.buffer(margin_deg)


def _box(region: str | Sequence[float]) -> tuple[float, float, float, float]:
    try:
        parts = region.replace(",", " ").split() if isinstance(region, str) else region
        west, south, east, north = map(float, parts)
        if -180 <= west < east <= 180 and -85 <= south < north <= 85:
            return west, south, east, north
    except ValueError:
        pass
    raise InputError(
        f"The region {region!r} is not a box. Write west,south,east,north in degrees with decimal "
        "points, as in 12.5,41.5,14.5,43; or name a region."
    )


def _axis(low: float, high: float, spacing: float) -> FloatArray:
    first, last = math.floor(low / spacing + 1e-9), math.ceil(high / spacing - 1e-9)
    return np.array([round(spacing * node, 9) for node in range(first, max(last, first + 1) + 1)])

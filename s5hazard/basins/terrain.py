"""An elevation model on a grid of square cells in metres, whatever its file's own grid."""

import math
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio.enums import Resampling
from rasterio.fill import fillnodata
from rasterio.transform import Affine
from rasterio.warp import reproject, transform_bounds
from scipy import ndimage

from s5hazard.core.arrays import BoolArray, Float32Array
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.files import read_bytes

_FINEST_M, _COARSEST_M, _MOST_CELLS = 30.0, 500.0, 80_000_000
_LOWEST_M, _HIGHEST_M = -11_000, 9_000
_SMALL_VOID_M2, _SMALL_VOID_CELLS = 250_000, 9
_TO_METRES = dict.fromkeys(("", "m", "metre", "meter", "metres", "meters"), 1.0)
_TO_METRES |= dict.fromkeys(("ft", "foot", "feet", "us survey foot"), 0.3048)


@dataclass(frozen=True, eq=False)
class Terrain:
    elevation_m: Float32Array  # NaN in large voids and off the file
    is_sea: BoolArray
    cell_m: float
    transform: Affine
    crs: pyproj.CRS
    notes: tuple[str, ...]


def read_terrain(path: Path, crs: str | None = None, height_units: str | None = None) -> Terrain:
    """Read an elevation model. `crs` and `height_units` serve a file that states none."""
    if not path.exists():
        read_bytes(path)  # which says so in the usual words
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.resolve()) as raster:
                return _terrain(raster, path, crs, height_units)
    except rasterio.errors.RasterioError:
        raise InputError(f"{path}: not a readable raster. Save it as GeoTIFF.") from None


def _own_crs(raster: rasterio.DatasetReader, path: Path, given: str | None) -> pyproj.CRS:
    if raster.transform.is_identity or bool(raster.crs) == bool(given):
        cause = "it states its own" if raster.crs else "it states no"
        option = spelt("crs=", "--crs")
        remedy = (
            f"Leave {option} out"
            if raster.crs
            else f"Georeference it, or give {option}, such as EPSG:32633"
        )
        raise InputError(f"{path}: {cause} coordinate system. {remedy}.")
    try:
        return pyproj.CRS(given or raster.crs.to_wkt()).to_2d()
    except pyproj.exceptions.CRSError:
        raise InputError(f"Unknown coordinate system {given!r}. Write it as EPSG:32633.") from None


def _terrain(
    raster: rasterio.DatasetReader, path: Path, given: str | None, height_units: str | None
) -> Terrain:
    crs, notes = _own_crs(raster, path, given), []
    option = spelt("height_units=", "--height-units")
    if raster.units[0] and height_units:
        raise InputError(f"{path}: it states its heights' unit. Leave {option} out.")
    unit = (raster.units[0] or height_units or "").lower()
    if not unit and "foot" in crs.axis_info[0].unit_name.lower():
        raise InputError(
            f"{path}: its grid is in feet, so its heights may be. Give {option} m or ft."
        )
    to_metres = _TO_METRES.get(unit)
    if to_metres is None or (raster.count >= 3 and raster.dtypes[0] == "uint8"):
        raise InputError(
            f"{path}: its values are not elevations in metres or feet. Give such a model."
        )
    column, row = raster.width / 2, raster.height / 2
    points = [raster.transform @ (column + i, row + j) for i, j in ((0, 0), (1, 0), (0, 1))]
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(
        *np.transpose(points)
    )
    if not (np.abs(lat) < 90).all():
        raise InputError(f"{path}: its coordinates do not fit its coordinate system. Check both.")
    sides_m = np.array(
        pyproj.Geod(ellps="WGS84").inv(lon[[0, 0]], lat[[0, 0]], lon[1:], lat[1:])[2]
    )
    if sides_m.max() > _COARSEST_M:
        raise InputError(
            f"{path}: its cells are {sides_m.max():.0f} m wide. Give {_COARSEST_M:g} m or less."
        )
    area_m2 = raster.width * raster.height * sides_m.prod()
    cell_m = max(float(sides_m.min()), _FINEST_M)
    if area_m2 / cell_m**2 > _MOST_CELLS:
        raise InputError(
            f"{path}: it is over {_MOST_CELLS:,} cells of {cell_m:.0f} m. Cut or coarsen it."
        )
    # A fine model is thinned as it is read, so that it never needs more memory than a coarse one.
    thinning = max(math.floor(cell_m / sides_m.max()), 1)
    shape = math.ceil(raster.height / thinning), math.ceil(raster.width / thinning)
    elevation = raster.read(1, out_shape=shape, out_dtype="float32", masked=True).filled(np.nan)
    transform = raster.transform @ Affine.scale(raster.width / shape[1], raster.height / shape[0])
    elevation = (elevation * raster.scales[0] + raster.offsets[0]) * to_metres
    if (is_void := (elevation < _LOWEST_M) | (elevation > _HIGHEST_M) | (elevation == -9999)).any():
        elevation[is_void] = np.nan
        notes.append(
            f"{is_void.sum():,} cells hold no possible elevation, and are taken for voids."
        )
    if np.isnan(elevation).all() or min(shape) < 5:
        raise InputError(
            f"{path}: it has too few elevations. Check its no-data value and its size."
        )
    if (is_sea := _sea(elevation)).any():
        notes.append(f"{is_sea.mean():.0%} of the model is at or under 0 m, and is taken for sea.")
    _fill_small_voids(
        elevation, max(_SMALL_VOID_M2 / (sides_m.prod() * thinning**2), _SMALL_VOID_CELLS)
    )
    is_true = crs.is_projected and np.allclose(sides_m * thinning, transform.a, rtol=0.01)
    if (
        is_true
        and transform.b == transform.d == 0
        and math.isclose(transform.a, -transform.e, rel_tol=1e-3)
    ):
        return Terrain(
            elevation_m=elevation,
            is_sea=is_sea,
            cell_m=transform.a,
            transform=transform,
            crs=crs,
            notes=tuple(notes),
        )
    local = pyproj.CRS(proj="laea", lon_0=lon[0], lat_0=lat[0], ellps="WGS84")
    corners = np.array([transform @ (i, j) for i in (0, shape[1]) for j in (0, shape[0])])
    west, south, east, north = transform_bounds(
        crs, local, *corners.min(axis=0), *corners.max(axis=0)
    )
    size = math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)
    grid, warped, sea = (
        Affine(cell_m, 0, west, 0, -cell_m, north),
        np.full(size, np.nan, np.float32),
        np.zeros(size, np.uint8),
    )
    frames = {"src_transform": transform, "src_crs": crs, "dst_transform": grid, "dst_crs": local}
    reproject(
        elevation,
        warped,
        src_nodata=np.nan,
        dst_nodata=np.nan,
        resampling=Resampling.bilinear,
        **frames,
    )
    reproject(is_sea.view(np.uint8), sea, **frames)
    return Terrain(
        elevation_m=warped,
        is_sea=sea.view(bool),
        cell_m=cell_m,
        transform=grid,
        crs=local,
        notes=tuple(notes),
    )


def _sea(elevation: Float32Array) -> BoolArray:
    """What is at or under zero, and reaches the file's edge, through voids if need be."""
    labels, count = ndimage.label(~(elevation > 0))
    is_open = np.zeros(count + 1, bool)
    is_open[np.r_[labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = True
    return np.asarray(is_open[labels] & (elevation <= 0))


def _fill_small_voids(elevation: Float32Array, most_cells: float) -> None:
    is_void = np.isnan(elevation)
    is_small = small_parts(is_void, most_cells)
    if is_small.any():
        known = np.nan_to_num(elevation)
        elevation[is_small] = fillnodata(
            known, (~is_void).view(np.uint8), math.sqrt(most_cells) + 2
        )[is_small]


def small_parts(mask: BoolArray, most_cells: float) -> BoolArray:
    labels, _ = ndimage.label(mask)
    return np.asarray((np.bincount(labels.ravel()) <= most_cells)[labels] & mask)

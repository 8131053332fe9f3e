"""Results for a GIS: GeoTIFF and GeoPackage, in EPSG:4326."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
from rasterio.transform import Affine

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import spectrum_column
from s5hazard.core.provenance import NOTICE, Provenance
from s5hazard.design.hazard import Hazard
from s5hazard.places.grid import Grid
from s5hazard.places.municipalities import Municipality

_CRS = "EPSG:4326"


def write_geotiff(
    path: Path, grid: Grid, values: FloatArray, *, name: str, unit: str, provenance: Provenance
) -> None:
    """`values` is [lat, lon]. No-data is NaN, which cannot be mistaken for a value."""
    step = grid.spacing_deg
    corner = Affine(step, 0, grid.lon[0] - step / 2, 0, -step, grid.lat[-1] + step / 2)
    # Made in memory, because GDAL only logs a write that fails on closing.
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=len(grid.lon),
            height=len(grid.lat),
            count=1,
            dtype="float32",
            crs=_CRS,
            transform=corner,
            nodata=np.nan,
            compress="deflate",
        ) as raster:
            raster.write(values[::-1].astype(np.float32), 1)
            raster.set_band_description(1, name)
            raster.set_band_unit(1, unit)
            raster.update_tags(notice=provenance.notice, provenance=provenance.to_json())
        path.write_bytes(memory.read())


def write_geopackage(
    path: Path, towns: Sequence[Municipality], hazard: Hazard, provenance: Provenance
) -> None:
    """One layer of points for each return period, with D10, T_D and the spectrum."""
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    points = gpd.points_from_xy(hazard.sites.lon, hazard.sites.lat, crs=_CRS)
    texts = {
        name: [getattr(town, name) for town in towns]
        for name in ("istat", "name", "province", "region")
    }
    for index, years in enumerate(hazard.return_periods_y):
        spectrum = zip(hazard.periods_s, hazard.sd_cm[:, index].T, strict=True)
        columns = {
            **texts,
            "return_period_y": years,
            "d10_cm": hazard.d10_cm[:, index],
            "td_s": hazard.td_s[:, index],
            "note": [hazard.reason(site, index) for site in range(len(towns))],
            **{spectrum_column(period_s): sd_cm.astype(np.float32) for period_s, sd_cm in spectrum},
        }
        gpd.GeoDataFrame(columns, geometry=points).to_file(
            path,
            layer=f"municipalities_{years:g}",
            driver="GPKG",
            layer_metadata={"DESCRIPTION": NOTICE, "provenance": provenance.to_json()},
        )

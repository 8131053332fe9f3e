"""The main job: maps, curves, spectra and municipal tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import OutsideModelError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.design.coverage import ABROAD_NOTE, abroad, require_d10
from s5hazard.design.hazard import Hazard, compute_hazard
from s5hazard.jobs.output import Run, staging
from s5hazard.places.grid import DEFAULT_SPACING_DEG, Grid, make_grid
from s5hazard.places.municipalities import Municipality, municipalities, municipalities_file
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel, load_model
from s5hazard.psha.periods import RETURN_PERIODS_Y, checked_return_periods_y
from s5hazard.render.gis import write_geopackage, write_geotiff
from s5hazard.render.hazard_tables import write_municipalities
from s5hazard.render.map_picture import draw_map
from s5hazard.render.netcdf import write_netcdf

_MAP_PERIODS_S = (2.0, 5.0, 10.0)


@dataclass(frozen=True)
class _Quantity:
    stem: str
    symbol: str
    meaning: str
    unit: str
    values: FloatArray  # [node, return period]


def make_maps(
    out: str | Path,
    *,
    region: str | Sequence[float] | None = None,
    spacing_deg: float = DEFAULT_SPACING_DEG,
    return_periods_y: Iterable[float] = RETURN_PERIODS_Y,
    model: HazardModel | None = None,
    pictures: bool = True,
    show_zones: bool = False,
    progress: Progress = no_progress,
) -> Run:
    """Write maps and municipal values on ground A in the folder `out`.

    `region` is all Italy, regions' names with commas between, or (west, south, east, north).
    """
    model = model or load_model()
    require_d10(model)
    years = checked_return_periods_y(return_periods_y)
    grid = make_grid(region, spacing_deg)

    def hazard_at(sites: Sites, stage: str) -> Hazard:
        return compute_hazard(
            sites,
            model=model,
            return_periods_y=years,
            progress=lambda _, done, total: progress(stage, done, total),
        )

    with staging(Path(out)) as stage:
        hazard = hazard_at(Sites.at(*grid.nodes()), "Hazard on the grid")
        if np.isnan(hazard.sd_cm).all():
            reason = hazard.reason(int(hazard.source_distance_km.argmin()))
            raise OutsideModelError(f"All of {grid.title} is {reason}. Choose another region.")
        provenance = hazard.provenance.extended(
            municipalities_file(), region=grid.title, spacing_deg=spacing_deg
        )
        notes = list(hazard.notes)
        if not grid.regions and abroad(model, hazard.sites.lon, hazard.sites.lat).any():
            notes.append(f"Part of the box is {ABROAD_NOTE} there.")
        write_netcdf(stage.folder, hazard, provenance, grid)
        if towns := _towns_in(grid):
            at_towns = hazard_at(
                Sites.at([town.lon for town in towns], [town.lat for town in towns]),
                "Hazard at municipalities",
            )
            write_municipalities(stage.folder, towns, at_towns)
            write_geopackage(stage.folder / "municipalities.gpkg", towns, at_towns, provenance)
            if outside := np.isnan(at_towns.sd_cm).any(axis=(1, 2)).sum():
                notes.append(
                    f"{outside} of {len(towns)} municipalities are outside the model, and their "
                    "cells are empty. That does not mean that their hazard is zero."
                )
        else:
            notes.append("No town centre lies in the region, so there are no municipal tables.")
        _write_maps(stage.folder, grid, hazard, provenance, pictures, show_zones, progress)
        return stage.publish(provenance, notes)


def _towns_in(grid: Grid) -> list[Municipality]:
    if grid.regions:
        return [town for town in municipalities() if town.region in grid.regions]
    return [
        town for town in municipalities() if shapely.intersects_xy(grid.area, town.lon, town.lat)
    ]


def _quantities(hazard: Hazard) -> list[_Quantity]:
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    return [
        _Quantity("d10", "$D_{10}$", "Long-period displacement D10", "cm", hazard.d10_cm),
        _Quantity("td", "$T_D$", "Corner period T_D", "s", hazard.td_s),
        *(
            _Quantity(
                f"sd{period_s:g}",
                "SD",
                f"Spectral displacement at {period_s:g} s",
                "cm",
                hazard.sd_cm[..., index],
            )
            for index, period_s in enumerate(hazard.periods_s)
            if period_s in _MAP_PERIODS_S
        ),
    ]


def _write_maps(
    folder: Path,
    grid: Grid,
    hazard: Hazard,
    provenance: Provenance,
    pictures: bool,
    show_zones: bool,
    progress: Progress,
) -> None:
    model = hazard.model
    zones = [zone for sources, _ in model.sources for zone in sources.zones] if show_zones else []
    maps = [
        (each, *case) for each in _quantities(hazard) for case in enumerate(hazard.return_periods_y)
    ]
    for done, (quantity, index, years) in enumerate(maps):
        progress("Maps", done, len(maps))
        stem, name = f"{quantity.stem}_{years:g}", f"{quantity.meaning}, {years:g} years"
        values = grid.spread(quantity.values[:, index])
        write_geotiff(
            folder / f"{stem}.tif",
            grid,
            values,
            name=name,
            unit=quantity.unit,
            provenance=provenance,
        )
        if pictures:
            draw_map(
                folder / f"{stem}.png",
                grid,
                values,
                title=name.replace("D10", r"$\mathbf{D_{10}}$").replace("T_D", r"$\mathbf{T_D}$"),
                subtitle=f"Ground A, {model.motion}; {model.title}",
                legend=f"{quantity.symbol} ({quantity.unit})",
                colours="viridis_r" if quantity.unit == "s" else "magma_r",
                zones=zones,
                provenance=provenance,
            )
    progress("Maps", len(maps), len(maps))

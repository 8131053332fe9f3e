"""The main job: maps, curves, spectra and municipal tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import OutsideModelError
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.hazard.bilinear import D10_PERIOD_S
from s5hazard.hazard.coverage import grid_notes, require_d10, swapped_zones_remedy
from s5hazard.hazard.spectra import Hazard, compute_hazard
from s5hazard.jobs.output import Run, staging
from s5hazard.places.grid import DEFAULT_SPACING_DEG, Grid, make_grid
from s5hazard.places.municipalities import Municipality, municipalities, municipalities_file
from s5hazard.places.sites import Sites
from s5hazard.psha.branches import FRACTILES_PCT
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import report_model
from s5hazard.psha.periods import RETURN_PERIODS_Y, checked_periods_s, checked_return_periods_y
from s5hazard.render.gis import write_geopackage
from s5hazard.render.hazard.netcdf import write_netcdf
from s5hazard.render.hazard.tables import write_municipalities
from s5hazard.render.maps.files import Layer, write_layers

_MAP_PERIODS_S = (2.0, 5.0, 10.0)


@checks_kinds
def make_maps(
    out: str | Path,
    *,
    region: str | Sequence[float] | None = None,
    spacing_deg: float = DEFAULT_SPACING_DEG,
    return_periods_y: Iterable[float] = RETURN_PERIODS_Y,
    model: HazardModel | None = None,
    pictures: bool = True,
    show_zones: bool = False,
    fractiles: bool = False,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Make seismic hazard maps on ground A, with a table of the municipalities.

    The folder gets D10, T_D and spectral displacement at 2, 5 and 10 s as GeoTIFF, spectra and
    hazard curves as NetCDF, and the municipalities' values as CSV and GeoPackage.

    Parameters
    ----------
    out
        The folder for the results. A run that fails leaves it as it was.
    region
        Names of Italian regions with commas between, or a box (west, south, east, north) in
        degrees. The default is all Italy.
    spacing_deg
        The spacing of the grid, from 0.001 to 2 degrees.
    return_periods_y
        Return periods, from 10 to 10,000 years.
    model
        A `HazardModel`, by default `report_model()`. The maps of spectral displacement use all its
        GMPEs. D10, T_D and whole spectra use only those that hold at 10 s, so as to have no steps.
    pictures
        Whether to draw a PNG picture beside each GeoTIFF.
    show_zones
        Whether to outline the sources on the pictures.
    fractiles
        Whether to add every branch, and maps of the 16, 50 and 84% fractiles, at 2, 5 and 10 s.
    scheduler
        The address of a Dask scheduler. By default this machine's cores do the work.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        Its `plot` draws any of the maps.

    Raises
    ------
    OutsideModelError
        If the whole region is outside the model.
    InputError
        If the region is unknown, the grid is too large, or a GMPE does not reach 10 s.

    References
    ----------
    Faccioli and Rovelli, coordinators (2007), final report of INGV-DPC project S5.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.make_maps(
    ...     "molise", region="Molise", spacing_deg=0.25, return_periods_y=[475], pictures=False
    ... )
    Run: 13 files in molise
      Files  curves.nc, d10_475.tif, municipalities.csv, municipalities.gpkg,
             municipality_spectra.csv, sd10_475.tif, sd2_475.tif, sd5_475.tif and 5 more
      Notes  4, in .notes
    """
    tree = model or report_model()
    model = tree.at(D10_PERIOD_S)
    require_d10(model)
    years = checked_return_periods_y(return_periods_y)
    grid = make_grid(region, spacing_deg)
    nodes = Sites.at(*grid.nodes())

    with staging(Path(out)) as stage:
        execution = stage.execution(scheduler)

        def hazard_at(
            sites: Sites, name: str, model: HazardModel, periods_s: list[float] | None = None
        ) -> Hazard:
            return compute_hazard(
                sites,
                model=model,
                return_periods_y=years,
                periods_s=periods_s,
                by_branch=fractiles and periods_s is not None,
                execution=execution,
                progress=lambda step, done, total: progress(f"{step} {name}", done, total),
            )

        hazard = mapped = hazard_at(nodes, "on the grid", model)
        if np.isnan(hazard.sd_cm).all():
            reason = hazard.reason(int(hazard.source_distance_km.argmin()))
            remedy = swapped_zones_remedy(model) or "Choose another region."
            if is_italy_swapped(grid.lon.mean(), grid.lat.mean()):
                remedy = f"Its {SWAPPED}: write west,south,east,north."
            raise OutsideModelError(f"All of {grid.title} is {reason}. {remedy}")
        provenance = hazard.provenance.extended(municipalities_file(), **grid.settings())
        notes = list(hazard.notes)
        if tree.law_bands or fractiles:
            periods_s = np.intersect1d(_MAP_PERIODS_S, checked_periods_s(tree, None)).tolist()
            mapped = hazard_at(nodes, "of the whole tree", tree, periods_s)
            notes += [each for each in mapped.notes if each not in notes]
        if tree.law_bands:
            notes.append(
                f"The maps of SD and tree_*.nc use {tree.title}. All else uses {model.title}."
            )
        notes += grid_notes(model, grid)

        def write_tables() -> None:
            write_netcdf(stage.folder, hazard, provenance, grid)
            if mapped is not hazard:
                of_tree = mapped.provenance.extended(**grid.settings())
                write_netcdf(stage.folder, mapped, of_tree, grid, prefix="tree_")
            if not (towns := _towns_in(grid)):
                notes.append("No town centre lies in the region, so there are no municipal tables.")
                return
            centres = Sites.at([town.lon for town in towns], [town.lat for town in towns])
            at_towns = hazard_at(centres, "at municipalities", model)
            write_municipalities(stage.folder, towns, at_towns)
            write_geopackage(stage.folder / "municipalities.gpkg", towns, at_towns, provenance)
            if outside := at_towns.has_gaps.sum():
                notes.append(
                    f"{outside} of {len(towns)} municipalities are outside the model, and their "
                    "cells are empty. That does not mean that their hazard is zero."
                )

        drawn = (
            [each for sources, _ in model.sources for each in sources.every_source]
            if show_zones
            else []
        )
        layers = [*_design_layers(hazard, provenance), *_spectral_layers(mapped, hazard, grid)]
        write_layers(
            stage.folder,
            grid,
            layers,
            pictures=pictures,
            sources=drawn,
            progress=progress,
            meanwhile=write_tables,
        )
        whole = tree.provenance()
        record = Provenance(
            {**provenance.settings, **whole.settings},
            list(dict.fromkeys([*whole.inputs, *provenance.inputs])),
        )
        return stage.publish(record, notes)


def _towns_in(grid: Grid) -> list[Municipality]:
    if grid.regions:
        return [town for town in municipalities() if town.region in grid.regions]
    return [
        town for town in municipalities() if shapely.intersects_xy(grid.area, town.lon, town.lat)
    ]


def _subtitle(model: HazardModel) -> str:
    kinds = model.motion if len(model.laws) == 1 else f"{model.damping_pct:g}% damping"
    return f"Ground A, {kinds}; {model.title}"


def _design_layers(hazard: Hazard, provenance: Provenance) -> Iterator[Layer]:
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    subtitle = _subtitle(hazard.model)
    for index, years in enumerate(hazard.return_periods_y):
        name = f"Long-period displacement D10, {years:g} years"
        yield Layer(
            stem=f"d10_{years:g}",
            name=name,
            subtitle=subtitle,
            symbol="$D_{10}$",
            unit="cm",
            values=hazard.d10_cm[:, index],
            provenance=provenance,
        )
        name = f"Corner period T_D, {years:g} years"
        yield Layer(
            stem=f"td_{years:g}",
            name=name,
            subtitle=subtitle,
            symbol="$T_D$",
            unit="s",
            values=hazard.td_s[:, index],
            provenance=provenance,
            colours="viridis_r",
        )


def _spectral_layers(mapped: Hazard, whole: Hazard, grid: Grid) -> Iterator[Layer]:
    """Yield the maps of spectral displacement, each naming the GMPEs that made it."""
    fractiles_cm = mapped.branches.fractiles_cm() if mapped.branches else None
    for column, period_s in enumerate(mapped.periods_s.tolist()):
        if period_s not in _MAP_PERIODS_S:
            continue
        model = mapped.model.at(period_s)
        provenance = model.provenance().extended(period_s=period_s, **grid.settings())
        for index, years in enumerate(mapped.return_periods_y):
            stem, name = (
                f"sd{period_s:g}_{years:g}",
                f"Spectral displacement at {period_s:g} s, {years:g} years",
            )
            values = (
                whole.d10_cm[:, index]
                if period_s == D10_PERIOD_S and whole.d10_cm is not None
                else mapped.sd_cm[:, index, column]
            )
            mean = Layer(
                stem=stem,
                name=name,
                subtitle=_subtitle(model),
                symbol="SD",
                unit="cm",
                values=values,
                provenance=provenance,
            )
            yield mean
            if fractiles_cm is not None:
                for percent, own in zip(
                    FRACTILES_PCT, fractiles_cm[:, index, :, column].T, strict=True
                ):
                    yield replace(
                        mean,
                        stem=f"{stem}_p{percent:g}",
                        name=f"{name}: {percent:g}% fractile",
                        values=own,
                    )

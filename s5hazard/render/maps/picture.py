"""One quantity on a grid, drawn as a map for a report."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from s5hazard.core.arrays import FloatArray
from s5hazard.core.provenance import Provenance
from s5hazard.places.basemap import base_map
from s5hazard.places.grid import Grid
from s5hazard.render.figures import MUTED, add_footer, save_figure
from s5hazard.sources.faults import Fault
from s5hazard.sources.zones import Zone, grid_spacing_deg

_SEA, _LAND, _NO_VALUE, _ZONE = "#eaf2f8", "#f4f2ee", "#cfcfcf", "#0b3c8c"
_FAULT = "#00703c"
CREDIT = "Boundaries: ISTAT and Openpolis (CC BY), Natural Earth."
_CLASS_COLOURS = (
    "#56b4e9",
    "#e69f00",
    "#009e73",
    "#f0e442",
    "#0072b2",
    "#d55e00",
    "#cc79a7",
    "#444444",
)
_MOST_CLASSES = 13
# Round numbers that rise by about equal ratios, from the finest series to the coarsest.
_SERIES = (
    (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
    (1, 1.5, 2, 3, 4, 6, 8),
    (1, 2, 3, 5),
    (1, 2, 5),
    (1,),
)
_WIDTH_IN = 7.2
NO_VALUE_LABEL = "Outside the model: no value"
Box = tuple[float, float, float, float]  # west, south, east and north, in degrees


def class_bounds(low: float, high: float) -> FloatArray:
    """Round bounds that enclose the values: even steps for a narrow range, else even ratios."""
    if high < 5 * low:
        locator = MaxNLocator(_MOST_CLASSES - 1, steps=[1, 2, 2.5, 5, 10])
        return np.array(locator.tick_values(0.999 * low, 1.001 * high))
    decades = 10.0 ** np.arange(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
    for series in _SERIES:
        rounds = np.outer(decades, series).ravel()
        bounds = rounds[np.searchsorted(rounds, low) - 1 : np.searchsorted(rounds, high) + 1]
        if len(bounds) <= _MOST_CLASSES + 1:
            break
    return bounds


def change_bounds(changes: FloatArray, at_least: float = 1.0) -> FloatArray:
    """Return round bounds that are even about zero, so that white is no change."""
    most = max(at_least, np.abs(changes).max(initial=0))
    locator = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10], symmetric=True)
    bounds = np.array(locator.tick_values(-most, most))
    return bounds[~np.isclose(bounds, 0)]


def class_colours(colours: str, bounds: FloatArray) -> FloatArray:
    """Return each class's RGBA, short of the darkest end so that boundaries stay visible."""
    return np.asarray(matplotlib.colormaps[colours](np.linspace(0.02, 0.8, len(bounds) - 1)))


def draw_map(
    path: Path,
    grid: Grid,
    values: FloatArray,
    *,
    title: str,
    subtitle: str,
    legend: str,
    colours: str,
    sources: Sequence[Zone | Fault] = (),
    provenance: Provenance,
    bounds: FloatArray | None = None,
    classes: Sequence[str] = (),
    epicentre: tuple[float, float] | None = None,
    marks_gaps: bool = True,
) -> None:
    """Write a map of `values`, which are [lat, lon] with NaN where the model gives none.

    `bounds` replace the round classes. Values are then drawn cell by cell, with no contours
    between them, since they may jump. With `classes`, the values are places in that list.
    """
    figure, axes, bar = _frame(grid)
    draw_land(axes)
    if classes:
        draw_classes(axes, grid, values, classes, bar)
    else:
        draw_values(axes, grid, values, legend, colours, bounds, marks_gaps=marks_gaps, bar=bar)
    if epicentre:
        draw_epicentre(axes, *epicentre)
    keys = gap_keys(grid, values) if marks_gaps else []
    keys += draw_sources(axes, sources)
    if keys:
        # Under the map, where it hides no island.
        corner = (0.855, 0.36 / figure.get_figheight())
        figure.legend(
            handles=keys,
            loc="lower right",
            bbox_to_anchor=corner,
            ncols=3,
            fontsize=8,
            frameon=False,
            borderaxespad=0,
        )
    height_in = figure.get_figheight()
    figure.text(
        0.075, 1 - 0.36 / height_in, title, fontsize=13, weight="bold", parse_math="mathbf" in title
    )
    figure.text(
        0.075,
        1 - 0.60 / height_in,
        subtitle,
        fontsize=min(9, 900 / len(subtitle)),
        color=MUTED,
        parse_math=False,
    )
    add_footer(figure, provenance, CREDIT)
    save_figure(figure, path, provenance)


def draw_land(axes: Axes) -> None:
    """Draw the land under any values, and the regions' boundaries over them."""
    land = base_map()
    regions = outline(land.regions.values())
    # Added as artists: add_patch would walk every vertex to find limits that are set already.
    axes.add_artist(PathPatch(outline(land.countries), fc=_LAND, ec="#bdbdbd", lw=0.35))
    axes.add_artist(PathPatch(outline([land.frontier]), fc=_LAND, ec=_LAND, lw=0.6))
    axes.add_artist(PathPatch(regions, fc=_LAND, lw=0))
    axes.add_artist(PathPatch(regions, fc="none", ec="#303030", lw=0.4, zorder=3))


def draw_values(
    axes: Axes,
    grid: Grid,
    values: FloatArray,
    legend: str,
    colours: str,
    bounds: FloatArray | None,
    *,
    marks_gaps: bool,
    bar: Axes,
) -> None:
    """Fill the grid's area with the values, and put their colour bar in the axes `bar`."""
    area = PathPatch(outline([grid.area]), fc=_NO_VALUE if marks_gaps else "none", lw=0)
    axes.add_artist(area)
    if not np.isfinite(values).any():
        bar.set_visible(False)
        return
    filled: Collection
    if bounds is None:
        bounds = class_bounds(float(np.nanmin(values)), float(np.nanmax(values)))
        shades = class_colours(colours, bounds)
        filled = axes.contourf(grid.lon, grid.lat, values, levels=bounds, colors=shades, zorder=2)
    else:
        scale = matplotlib.colormaps[colours]
        steps = ListedColormap(scale(np.linspace(0.08, 0.92, len(bounds) - 1)))
        filled = axes.pcolormesh(
            grid.lon, grid.lat, values, cmap=steps, norm=BoundaryNorm(bounds, steps.N), zorder=2
        )
        filled.set_rasterized(True)  # as vectors, its cells would take minutes to write
    filled.set_clip_path(area)
    draw_colour_bar(bar, filled, bounds, legend)


def draw_classes(
    axes: Axes, grid: Grid, values: FloatArray, classes: Sequence[str], bar: Axes
) -> None:
    """Colour each node by its class, and name in a legend those that occur."""
    area = PathPatch(outline([grid.area]), fc=_NO_VALUE, lw=0)
    axes.add_artist(area)
    shades = ListedColormap(_CLASS_COLOURS)
    cells = axes.pcolormesh(
        grid.lon, grid.lat, values, cmap=shades, vmin=-0.5, vmax=shades.N - 0.5, zorder=2
    )
    cells.set(rasterized=True, clip_path=area)
    bar.set_visible(False)
    shown = np.unique(values[np.isfinite(values)]).astype(int)
    keys = [Patch(fc=_CLASS_COLOURS[each], label=classes[each]) for each in shown]
    axes.add_artist(axes.legend(handles=keys, loc="upper right", fontsize=9))


def draw_colour_bar(bar: Axes, filled: Collection, bounds: FloatArray, legend: str) -> None:
    bar.figure.colorbar(filled, cax=bar, ticks=bounds.tolist(), format="{x:g}")
    bar.set_ylabel(legend, fontsize=10)
    bar.tick_params(labelsize=9)


def draw_epicentre(axes: Axes, lon: float, lat: float) -> None:
    axes.plot(lon, lat, "*", color="white", mec="black", ms=13, zorder=6)


def gap_keys(grid: Grid, values: FloatArray) -> list[Patch]:
    """Return the legend's key for nodes without a value, if there are any."""
    if np.isnan(values[grid.wanted]).any():
        return [Patch(fc=_NO_VALUE, ec="#303030", lw=0.4, label=NO_VALUE_LABEL)]
    return []


def draw_sources(axes: Axes, sources: Sequence[Zone | Fault]) -> list[Patch]:
    """Outline faults and zones, and return their keys for a legend."""
    keys = []
    if faults := [each for each in sources if isinstance(each, Fault)]:
        for mesh in dict.fromkeys(mesh for each in faults for mesh in each.surface.meshes):
            axes.plot(*mesh.outline().T, color=_FAULT, lw=0.5, zorder=4)
            axes.plot(*mesh.top_edge.T, color=_FAULT, lw=1.4, zorder=4)
        keys.append(Patch(fc="none", ec=_FAULT, label="Fault; top edge bold"))
    zones = [each for each in sources if isinstance(each, Zone)]
    if grid_spacing_deg(zones):  # its dots would hide the map
        zones = [each for each in zones if not each.is_point]
    if zones:
        _draw_zones(axes, zones)
        keys.append(Patch(fc="none", ec=_ZONE, label="Source zone"))
    return keys


def map_box(grid: Grid) -> Box:
    """Return the bounds of the grid's map, with a margin round named regions."""
    west, south, east, north = grid.area.bounds
    pad = 0.03 * max(east - west, north - south) if grid.regions else 0
    return west - pad, south - pad, east + pad, north + pad


def height_over_width(box: Box) -> float:
    west, south, east, north = box
    return _stretch(box) * (north - south) / (east - west)


def _stretch(box: Box) -> float:
    return 1 / math.cos(math.radians((box[1] + box[3]) / 2))


def set_map_axes(axes: Axes, box: Box) -> None:
    """Show this box in degrees, at the true proportions of its middle."""
    west, south, east, north = box
    axes.set(xlim=(west, east), ylim=(south, north), aspect=_stretch(box), facecolor=_SEA)
    for axis, sides in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(
            FuncFormatter(
                lambda degrees, _, sides=sides: f"{abs(degrees):g}°{sides[int(degrees < 0)]}"
            )
        )
    axes.tick_params(labelsize=8)


def _frame(grid: Grid) -> tuple[Figure, Axes, Axes]:
    """A figure as tall as the area needs, with the map's axes and the colour bar's."""
    box = map_box(grid)
    map_width_in, below_in, above_in = 0.78 * _WIDTH_IN, 0.9, 0.75
    map_height_in = min(max(map_width_in * height_over_width(box), 2.8), 7.6)
    height_in = map_height_in + below_in + above_in
    figure = Figure(figsize=(_WIDTH_IN, height_in))
    bottom, height = below_in / height_in, map_height_in / height_in
    axes = figure.add_axes((0.075, bottom, 0.78, height))
    set_map_axes(axes, box)
    return figure, axes, figure.add_axes((0.875, bottom + 0.12 * height, 0.028, 0.76 * height))


def outline(areas: Iterable[shapely.Geometry]) -> Outline:
    parts = shapely.get_parts(list(areas))
    polygons = parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
    loops = shapely.get_rings(shapely.orient_polygons(polygons))
    points, loop = shapely.get_coordinates(loops, return_index=True)
    codes = np.full(len(points), Outline.LINETO)
    codes[np.diff(loop, prepend=-1) > 0] = Outline.MOVETO
    codes[np.diff(loop, append=len(loops)) > 0] = Outline.CLOSEPOLY
    return Outline(points, codes)


def _draw_zones(axes: Axes, zones: Sequence[Zone]) -> None:
    for zone in zones:
        if zone.is_point:
            axes.plot(*zone.outlines[0].T, ".", color=_ZONE, ms=3, zorder=4)
            continue
        for loop in zone.outlines:
            halo = [withStroke(linewidth=1.5, foreground="white", alpha=0.7)]
            axes.plot(*loop.T, color=_ZONE, lw=0.7, zorder=4, path_effects=halo)
        (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
        shown = shapely.clip_by_rect(shapely.Polygon(zone.outlines[0]), west, south, east, north)
        if shown.is_empty:
            continue
        middle = shown.representative_point()
        axes.text(
            middle.x,
            middle.y,
            zone.label,
            fontsize=6,
            color=_ZONE,
            ha="center",
            va="center",
            zorder=5,
            clip_on=True,
            parse_math=False,
            path_effects=[withStroke(linewidth=1.8, foreground="white")],
        )

"""Maps of the share of buildings past each state, and of its difference between two spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import numpy as np
import shapely
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from scipy.spatial import KDTree

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.phrases import phrase
from s5hazard.places.basemap import base_map
from s5hazard.places.municipalities import Municipality
from s5hazard.render.language import translate, with_decimal_mark
from s5hazard.render.maps.picture import (
    Box,
    draw_epicentre,
    height_over_width,
    outline,
    set_map_axes,
)
from s5hazard.render.risk.plots import assumed, save
from s5hazard.render.risk.text import spectrum_lines
from s5hazard.risk.capacity import STATE_NAMES
from s5hazard.risk.comparison import Comparison

_PIXELS = 520
_LAND, _NO_VALUE = "#ebe8e2", "#b4b4b4"
_SHARES_PCT = (0, 1, 5, 10, 20, 30, 50, 70, 90, 100)
_DIFFERENCES_PCT = (1, 2, 5, 10, 20, 40, 60, 100)
_CREDIT = phrase("Boundaries: ISTAT and Openpolis (CC BY), Natural Earth.")


@dataclass(frozen=True, eq=False)
class _Canvas:
    box: Box
    regions: list[shapely.Geometry]
    nearest: IntArray  # the town whose centre is nearest to each pixel
    epicentre: tuple[float, float] | None


def _canvas(
    towns: Sequence[Municipality], shares: FloatArray, epicentre: tuple[float, float] | None
) -> _Canvas:
    """Show the regions that have values or, after an earthquake, the towns that have damage."""
    regions = base_map().regions
    points = np.array([(town.lon, town.lat) for town in towns])
    has_values = ~np.isnan(shares).all(axis=(0, 2))
    shown = {towns[each].region for each in np.flatnonzero(has_values).tolist()}
    west, south, east, north = shapely.total_bounds([regions[each] for each in shown or regions])
    pad = 0.03 * max(east - west, north - south)
    if epicentre:
        damaged = np.array([epicentre, *points[(shares > 0.01).any(axis=(0, 2))]])
        (west, south), (east, north), pad = damaged.min(axis=0), damaged.max(axis=0), 0.35
    box = west - pad, south - pad, east + pad, north + pad
    lon, lat = np.meshgrid(np.linspace(*box[::2], _PIXELS), np.linspace(*box[1::2], _PIXELS))
    squeeze = np.array([np.cos(np.radians(lat.mean())), 1])
    nearest = KDTree(points * squeeze).query(np.dstack([lon, lat]) * squeeze)[1]
    return _Canvas(box, [regions[each] for each in {t.region for t in towns}], nearest, epicentre)


def _draw(
    figure: Figure,
    canvas: _Canvas,
    rows: dict[str, FloatArray],
    scale: tuple[Sequence[float], str, str],
    language: str,
) -> None:
    bounds, colours, legend = scale
    ends = (0.0, 0.92) if bounds[0] == 0 else (0.05, 0.95)
    shades = ListedColormap(matplotlib.colormaps[colours](np.linspace(*ends, len(bounds) - 1)))
    filled, norm = shades.with_extremes(bad=_NO_VALUE), BoundaryNorm(bounds, shades.N, clip=True)
    area, borders = outline(canvas.regions), outline(base_map().regions.values())
    land = outline([*base_map().countries, base_map().frontier])
    west, south, east, north = canvas.box
    panels = figure.subplots(len(rows), 3, squeeze=False)
    for own, (letter, values_pct) in zip(panels, rows.items(), strict=True):
        for axes, name, column in zip(own, STATE_NAMES, values_pct.T, strict=True):
            image = axes.imshow(
                np.ma.masked_invalid(column)[canvas.nearest],
                filled,
                norm,
                origin="lower",
                extent=(west, east, south, north),
                interpolation="nearest",
                zorder=2,
            )
            image.set_clip_path(area, axes.transData)
            axes.add_artist(PathPatch(land, fc=_LAND, ec=_LAND, lw=0.6))
            axes.add_artist(PathPatch(borders, fc=_LAND, lw=0))
            axes.add_artist(PathPatch(borders, fc="none", ec="#303030", lw=0.35, zorder=3))
            if canvas.epicentre:
                draw_epicentre(axes, *canvas.epicentre)
            set_map_axes(axes, canvas.box)
            axes.tick_params(labelsize=6.5, labelleft=axes is own[0])
            axes.set_title(f"{letter}{translate(name, language)}", fontsize=10)
    bar = figure.colorbar(image, ax=panels, location="bottom", shrink=0.6, aspect=40, pad=0.02)
    bar.set_ticks(bounds, labels=[with_decimal_mark(f"{each:g}", language) for each in bounds])
    bar.set_label(translate(legend, language), fontsize=9)
    bar.ax.tick_params(labelsize=8)


def save_maps(
    folder: Path,
    towns: Sequence[Municipality],
    found: Comparison,
    epicentre: tuple[float, float] | None,
    language: str,
) -> None:
    shares = found.by_site().shares
    canvas = _canvas(towns, shares, epicentre)
    key = phrase(
        "All classes together. A value fills the land nearest to its town's centre. Grey has no "
        "value."
    )

    def picture(
        stem: str, title: str, rows: dict[str, FloatArray], scale: tuple[Sequence[float], str, str]
    ) -> None:
        row_in = 0.5 + 3.05 * min(height_over_width(canvas.box), 1.5)
        save(
            folder / f"{stem}.png",
            lambda figure: _draw(figure, canvas, rows, scale, language),
            height_in=0.7 + row_in * len(rows),
            title=title,
            lines=[*spectrum_lines(found.names, language), key, *assumed(found.classes)],
            notes=found.notes,
            provenance=found.provenance,
            language=language,
            credit=_CREDIT,
        )

    letters = ["A: ", "B: "] if len(shares) > 1 else [""]
    picture(
        "shares",
        phrase("Buildings past each limit state, in %"),
        dict(zip(letters, 100 * shares, strict=True)),
        (_SHARES_PCT, "YlOrRd", phrase("Buildings past the state (%)")),
    )
    if len(shares) > 1:
        difference_pct = 100 * (shares[0] - shares[1])
        most = np.abs(np.nan_to_num(difference_pct)).max()
        steps = _DIFFERENCES_PCT[: max(int(np.searchsorted(_DIFFERENCES_PCT, most)), 2) + 1]
        legend = phrase("A − B, in percentage points: red where A gives more damage")
        picture(
            "difference",
            phrase("The difference in damage between two spectra"),
            {"": difference_pct},
            ([*(-each for each in reversed(steps)), *steps], "RdBu_r", legend),
        )

"""Pictures of a simulated fault: its map of D10, and its traces."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from s5hazard.core.arrays import FloatArray
from s5hazard.core.provenance import Provenance
from s5hazard.places.grid import Grid
from s5hazard.render.figures import (
    MUTED,
    SPECTRUM_COLOURS,
    add_cautions,
    add_footer,
    label_axes,
    save_figure,
)
from s5hazard.render.maps import picture
from s5hazard.render.maps.files import Layer
from s5hazard.waves.fault_motion import COMPONENTS, SiteMotion

MOST_DRAWN = 8
_WIDTH_IN = 7.2
_LINES_PT = (1.6, 0.7, 0.8)  # east shows round north where the two are equal
_RUPTURE = "#00a0b0"


def draw_fault_map(
    path: Path,
    grid: Grid,
    layer: Layer,
    *,
    corners: FloatArray,
    epicentre: tuple[float, float],
    sites: Sequence[SiteMotion],
    notes: Sequence[str],
) -> None:
    """`corners` are the rupture's, as (lon, lat), with those of its top edge first."""
    box, values = picture.map_box(grid), grid.spread(layer.values)
    map_in = min(max(0.78 * _WIDTH_IN * picture.height_over_width(box), 2.8), 7.6)
    figure = Figure(figsize=(_WIDTH_IN, map_in + 1.7))
    bottom, height = 0.95 / (map_in + 1.7), map_in / (map_in + 1.7)
    axes = figure.add_axes((0.085, bottom, 0.77, height))
    bar = figure.add_axes((0.875, bottom + 0.12 * height, 0.028, 0.76 * height))
    picture.set_map_axes(axes, box)
    picture.draw_land(axes)
    picture.draw_values(
        axes, grid, values, "D10 (cm)", layer.colours, None, marks_gaps=True, bar=bar
    )
    picture.draw_epicentre(axes, *epicentre)
    keys: list[Any] = axes.fill(
        *corners.T, fc="none", ec=_RUPTURE, zorder=4, label="Rupture; top edge bold"
    )
    axes.plot(*corners[:2].T, color=_RUPTURE, lw=3, zorder=4)
    places = np.array([(each.metadata.station_lon, each.metadata.station_lat) for each in sites])
    keys += axes.plot(*places.T, "^", color="white", mec="black", ms=5, zorder=7, label="Site")
    halo = [withStroke(linewidth=2, foreground="white")]
    look: dict[str, Any] = {"fontsize": 7, "path_effects": halo, "zorder": 7}
    for site, place in zip(sites[:MOST_DRAWN], places, strict=False):
        axes.annotate(str(site.metadata.station), place, (6, 4), textcoords="offset points", **look)
    for gap in picture.gap_keys(grid, values):
        gap.set_label("Too near the rupture: no value")
        keys.append(gap)
    corner = (0.86, 0.36 / figure.get_figheight())
    figure.legend(
        handles=keys, loc="lower right", bbox_to_anchor=corner, ncols=3, fontsize=8, frameon=False
    )
    _finish(figure, path, layer.name, layer.subtitle, layer.provenance, notes, picture.CREDIT)


def draw_traces(
    path: Path,
    sites: Sequence[SiteMotion],
    *,
    title: str,
    subtitle: str,
    provenance: Provenance,
    notes: Sequence[str],
) -> None:
    """Draw velocity, which shows pulses, beside displacement, which shows offsets."""
    shown = sites[:MOST_DRAWN]
    if len(shown) < len(sites):
        title += f": the first {len(shown)} of {len(sites)} sites"
    end_s = max(map(_end_s, shown))
    height_in = 1.9 + 1.3 * len(shown)
    figure = Figure(figsize=(_WIDTH_IN, height_in))
    margins = {"top": 1 - 1.05 / height_in, "bottom": 0.85 / height_in, "left": 0.1, "right": 0.98}
    rows = figure.subplots(
        len(shown),
        2,
        sharex=True,
        squeeze=False,
        gridspec_kw={**margins, "hspace": 0.35, "wspace": 0.25},
    )
    for site, pair in zip(shown, rows, strict=True):
        quantities = {"Velocity (cm/s)": site.velocity_cm_s, "Displ. (cm)": site.displacement_cm}
        for axes, (label, traces) in zip(pair, quantities.items(), strict=True):
            looks = zip(COMPONENTS, SPECTRUM_COLOURS, _LINES_PT, strict=True)
            for trace, (name, colour, width) in zip(traces, looks, strict=True):
                axes.plot(site.times_s, trace, color=colour, lw=width, label=name.capitalize())
            label_axes(axes, "Time from the origin (s)" * (site is shown[-1]), label, "en")
            axes.set_xlim(-end_s / 40, end_s)
            axes.tick_params(labelsize=8)
            for axis in (axes.xaxis, axes.yaxis):
                axis.label.set_fontsize(8)
        known = site.metadata
        heading = f"{known.station}, {site.name[:60]}: {known.rrup_km:.1f} km from the rupture"
        pair[0].set_title(heading, loc="left", fontsize=8.5, pad=4, parse_math=False)
    figure.align_ylabels()
    rows[0, 1].legend(
        loc="lower right", bbox_to_anchor=(1, 1.08), ncols=3, fontsize=8, frameon=False
    )
    _finish(figure, path, title, subtitle, provenance, notes)


def _end_s(site: SiteMotion) -> float:
    """Leave out most of the quiet end, which would squeeze the pulses."""
    speed = np.abs(site.velocity_cm_s).max(axis=0)
    return float(min(1.5 * site.times_s[speed >= 0.03 * speed.max()][-1], site.times_s[-1]))


def _finish(
    figure: Figure,
    path: Path,
    title: str,
    subtitle: str,
    provenance: Provenance,
    notes: Sequence[str],
    credit: str = "",
) -> None:
    height_in = figure.get_figheight()
    figure.text(0.085, 1 - 0.34 / height_in, title, fontsize=13, weight="bold")
    size = min(9, 900 / len(subtitle))
    figure.text(0.085, 1 - 0.58 / height_in, subtitle, fontsize=size, color=MUTED, parse_math=False)
    add_footer(figure, provenance, credit)
    add_cautions(figure, notes)
    save_figure(figure, path, provenance)

"""A set against its target, and a region's groups."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from s5hazard.core.arrays import FloatArray
from s5hazard.core.provenance import Provenance
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.places.basemap import base_map
from s5hazard.render.drawing import RED
from s5hazard.render.figures import MUTED, add_cautions, add_footer, draw, save_figure
from s5hazard.render.language import translate
from s5hazard.render.maps.picture import outline
from s5hazard.render.selection.drawings import of_set
from s5hazard.render.selection.tables import heading
from s5hazard.selection.regional import Group
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import verdict


def plot_selection(selection: Selection, path: Path, language: str = "en") -> None:
    figure = Figure(figsize=(8.5, 7.4))
    grid = {
        "height_ratios": (2.6, 1),
        "left": 0.09,
        "right": 0.97,
        "top": 0.87,
        "bottom": 0.11,
        "hspace": 0.06,
    }
    above, below = figure.subplots(2, sharex=True, gridspec_kw=grid)
    drawings = of_set(selection.sets[0])
    draw(above, drawings["spectra"], language)
    draw(below, drawings["ratio"], language, has_legend=False)
    above.set_xlabel("")
    title, settings = (translate(each, language) for each in heading(selection)[:2])
    figure.text(0.09, 0.96, title, fontsize=11, weight="bold", parse_math=False)
    result, colour = translate(verdict(selection), language), MUTED
    if not selection.compatible:
        result, colour = result.partition(". ")[0].rstrip(".") + ".", RED
    figure.text(
        0.09,
        0.945,
        f"{settings}\n{textwrap.fill(result, 120)}",
        fontsize=8.5,
        color=colour,
        va="top",
    )
    add_footer(figure, selection.provenance, language=language)
    add_cautions(figure, selection.notes, language)
    save_figure(figure, path, selection.provenance)


def plot_groups(
    path: Path,
    title: str,
    points: FloatArray,
    spectra: Sequence[NtcSpectrum],
    groups: Sequence[Group],
    provenance: Provenance,
) -> None:
    figure = Figure(figsize=(12, 5.6))
    grid = {
        "width_ratios": (1.7, 1),
        "left": 0.065,
        "right": 0.98,
        "top": 0.9,
        "bottom": 0.15,
        "wspace": 0.14,
    }
    land, curves = figure.subplots(1, 2, gridspec_kw=grid)
    periods_s, (low, high) = (
        np.linspace(0, 3, 301),
        (points.min(axis=0) - 0.1, points.max(axis=0) + 0.1),
    )
    size = (19 / max(high[0] - low[0], 2 * (high[1] - low[1]))) ** 2 * 1.5
    for index, group in enumerate(groups):
        colour = matplotlib.colormaps["tab10" if len(groups) <= 10 else "tab20"](index % 20)
        land.scatter(*points[group.members].T, size, color=colour, marker="s", lw=0)
        box = {"boxstyle": "circle,pad=0.15", "fc": "white", "lw": 0.6}
        land.text(
            *points[group.parent], str(index + 1), ha="center", va="center", fontsize=8, bbox=box
        )
        label = f"Group {index + 1}: {len(group.members)} nodes"
        curves.plot(periods_s, spectra[group.parent].sa_g_at(periods_s), color=colour, label=label)
    land.add_patch(PathPatch(outline(base_map().regions.values()), fc="none", lw=0.7))
    land.set(
        xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1 / math.cos(math.radians(low[1]))
    )
    land.set(xlabel="Longitude", ylabel="Latitude")
    curves.set(xlim=(0, 3), ylim=(0, None), xlabel="Period (s)", ylabel="Spectral acceleration (g)")
    curves.legend(title="Parents, numbered on the map", fontsize=8, title_fontsize=8)
    figure.text(0.065, 0.94, title, fontsize=12, weight="bold", parse_math=False)
    add_footer(figure, provenance)
    save_figure(figure, path, provenance)

"""A valley's cross-section: the depth of its sediments, from its left flank to its right."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.reading import read_table

MOST_POINTS = 10_000
_WIDTHS_M = 10, 200_000


@dataclass(frozen=True, eq=False)
class Section:
    x_m: FloatArray  # rising
    depth_m: FloatArray
    files: tuple[InputFile, ...] = ()

    @property
    def width_m(self) -> float:
        return float(self.x_m[-1] - self.x_m[0])

    @property
    def deepest_x_m(self) -> float:
        """Of a flat floor, the middle."""
        deepest = np.flatnonzero(self.depth_m == self.depth_m.max())
        run = np.split(deepest, np.flatnonzero(np.diff(deepest) > 1) + 1)[0]
        return float(self.x_m[run[[0, -1]]].mean())

    def depth_at(self, x_m: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(np.asarray(x_m, float), self.x_m, self.depth_m, 0, 0))


def regular_section(width_m: float, depth_m: float, flank_slope_deg: float | None) -> Section:
    """Half an ellipse; or with the slope of its flanks, a trapezoid."""
    require_within(phrase("The basin's width in metres"), width_m, *_WIDTHS_M)
    if flank_slope_deg is None:
        angles = np.linspace(0, math.pi, 721)
        return Section(width_m * (1 - np.cos(angles)) / 2, depth_m * np.sin(angles).round(12))
    least_deg = math.ceil(10 * math.degrees(math.atan2(2 * depth_m, width_m)) - 1e-9) / 10
    require_within(phrase("The flanks' slope in degrees"), flank_slope_deg, least_deg, 90)
    run_m = min(depth_m / math.tan(math.radians(flank_slope_deg)), width_m / 2)
    return Section(np.array([0, run_m, width_m - run_m, width_m]), np.array([0, 1, 1, 0]) * depth_m)


def read_section(path: Path, most_depth_m: float) -> Section:
    aliases = {"x_m": ["distance_m", "distanza_m"], "depth_m": ["profondità_m", "profondita_m"]}
    table = read_table(path, ["x_m", "depth_m"], aliases, most_rows=MOST_POINTS)
    x_m, depth_m = table.numbers("x_m", -1e7, 1e7), table.numbers("depth_m", 0, 100_000)
    if (is_back := np.diff(x_m) < 0).any():
        raise InputError(
            phrase(
                "{where}: x_m falls. List the points from left to right.",
                where=table.where(int(is_back.argmax()) + 1),
            )
        )
    if depth_m.max() > most_depth_m * (1 + 1e-9):
        raise InputError(
            phrase(
                "{where}: it is deeper than the profile's layers, which end at {depth_m:g} m. "
                "Thicken them.",
                where=table.where(int(depth_m.argmax())),
                depth_m=most_depth_m,
            )
        )
    if depth_m[0] or depth_m[-1] or not depth_m.any():
        raise InputError(
            phrase("{path}: the valley must be closed. Start and end with a depth of 0.", path=path)
        )
    inside = np.flatnonzero(depth_m)
    kept = slice(inside[0] - 1, inside[-1] + 2)
    section = Section(x_m[kept], depth_m[kept], (InputFile.at(path),))
    require_within(phrase("The basin's width in metres"), section.width_m, *_WIDTHS_M)
    return section

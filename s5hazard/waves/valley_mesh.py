"""Bilinear elements for SH waves in a valley, one frequency at a time. Time is exp(-iωt).

The unknown is the field that the valley scatters. Cells of complex size round the grid absorb it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.waves.layers import Layers
from s5hazard.waves.valley_shape import Section

MARGIN = 0.25  # of the width: the rock that is shown on each side
_CELLS_PER_WAVE, _CELLS_ACROSS, _CELLS_DOWN, _ROCK_ROWS = 16, 80, 20, 2
_SAMPLES = 8  # across a cell, for the part of it that is soil
# A cell's mass is shared between its ends as m and 1/2 - m. The first m cancels the grid's
# dispersion to fourth order. With the second, a cell of any size has the half-space's impedance.
_INNER_SHARE, _OUTER_SHARE = 1 / 12, 1 / 4
_GROWING_CELLS, _ABSORBED_DEG = 7, np.array([0, 45, 70, 82, 87, 89])
_OUTER = _GROWING_CELLS + len(_ABSORBED_DEG)
_SLOPES, _ENDS = np.array([[1, -1], [-1, 1]]), np.array([[-0.5, -0.5], [0.5, 0.5]])


@dataclass(frozen=True)
class Cells:
    """The grid, as runs of equal cells: each run's count, and its whole length in m."""

    across: list[tuple[int, float]]
    down: list[tuple[int, float]]

    @property
    def unknowns(self) -> int:
        columns, rows = (sum(count for count, _ in each) for each in (self.across, self.down))
        return (columns + 2 * _OUTER + 1) * (rows + _OUTER + 1)

    def sizes_m(self) -> tuple[FloatArray, FloatArray]:
        across, down = (
            np.concatenate([np.full(count, length_m / count) for count, length_m in runs])
            for runs in (self.across, self.down)
        )
        return across, down


def cells_for(layers: Layers, section: Section, highest_hz: float, fineness: float = 1) -> Cells:
    """Rows end at the layers' interfaces. No cell is over a sixteenth of its shortest wave."""
    depth_m, width_m = float(section.depth_m.max()), section.width_m
    column = layers.down_to(depth_m)
    steps_m = column.vs_m_s / highest_hz / _CELLS_PER_WAVE
    rock_m, soil_m = steps_m[-1], np.minimum(steps_m[:-1], steps_m[-1])

    def run(length_m: float, most_m: float) -> tuple[int, float]:
        return math.ceil(fineness * length_m / most_m - 1e-9), length_m

    down = [
        run(each_m, min(most_m, depth_m / _CELLS_DOWN))
        for each_m, most_m in zip(column.thickness_m, soil_m, strict=True)
    ]
    inside_m = min(soil_m.min(), width_m / _CELLS_ACROSS)
    side = run(MARGIN * width_m, min(rock_m, 2 * inside_m))
    below = _ROCK_ROWS, _ROCK_ROWS * down[-1][1] / down[-1][0]
    return Cells([side, run(width_m, inside_m), side], [*down, below])


class Mesh:
    def __init__(self, layers: Layers, section: Section, cells: Cells) -> None:
        self.dx_m, self.dz_m = cells.sizes_m()
        self.x_m = section.x_m[0] - MARGIN * section.width_m + np.r_[0, np.cumsum(self.dx_m)]
        self.z_m = np.r_[0, np.cumsum(self.dz_m)]
        self.rock_m_s = float(layers.vs_m_s[-1])
        rock = layers.density_t_m3[-1] * self.rock_m_s**2
        self.rock = np.array([rock, rock, 0, layers.density_t_m3[-1]], complex)
        self.materials = self._materials(layers, section)

    def _materials(self, layers: Layers, section: Section) -> ComplexArray:
        """Return [column, row, (μxx, μzz, μxz, density)].

        A cell that the valley's floor cuts is a laminate: its modulus is the harmonic mean across
        the floor, and the plain mean along it.
        """
        shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        floor_m = section.depth_at(self.x_m[:-1, None] + self.dx_m[:, None] * shares)
        of_soil = np.clip((floor_m[..., None] - self.z_m[:-1]) / self.dz_m, 0, 1)
        soil = of_soil.mean(axis=1)
        layer = np.searchsorted(layers.tops_m, self.z_m[:-1] + self.dz_m / 2) - 1
        density = layers.density_t_m3[layer]
        modulus = density * layers.vs_m_s[layer] ** 2 * (1 - 0.02j * layers.damping_pct[layer])
        along = soil * modulus + (1 - soil) * self.rock[0]
        across = 1 / (soil / modulus + (1 - soil) / self.rock[0])
        # The floor's normal, from how much of each side of the cell is soil.
        edges_m = section.depth_at(self.x_m)
        at_edges = np.clip(edges_m[:, None] - self.z_m[:-1], 0, self.dz_m)
        covered = (floor_m[..., None] > self.z_m).mean(axis=1) * self.dx_m[:, None]
        angle = np.arctan2(np.diff(covered, axis=1), np.diff(at_edges, axis=0))
        cos, sin, excess = np.cos(angle), np.sin(angle), across - along
        moduli = [along + excess * cos**2, along + excess * sin**2, excess * cos * sin]
        return np.stack([*moduli, soil * density + (1 - soil) * self.rock[3]], axis=-1)

    def _absorbing_m(self, inner_m: float, wavenumber: float) -> ComplexArray:
        """Cells that grow to a wavelength take the near field, and imaginary ones the waves."""
        growing = np.geomspace(inner_m, 2 / wavenumber, _GROWING_CELLS) * np.exp(0.25j)
        return np.asarray(np.r_[growing, 2j / wavenumber / np.cos(np.radians(_ABSORBED_DEG))])

    def surface(self, frequency_hz: float, incidence_deg: float) -> ComplexArray:
        """Return the motion at each of `x_m`, over that of the bare rock at the same place."""
        omega, angle = 2 * math.pi * frequency_hz, math.radians(incidence_deg)
        k = omega / self.rock_m_s
        side_m = self._absorbing_m(self.dx_m[0], k)
        dx_m = np.r_[side_m[::-1], self.dx_m, side_m]
        dz_m = np.r_[self.dz_m, self._absorbing_m(self.dz_m[-1], k)]
        padding = (_OUTER, _OUTER), (0, _OUTER)
        contrast = np.pad(self.materials - self.rock, (*padding, (0, 0)))
        mx, mz = (
            np.pad(np.full(len(inner), _INNER_SHARE), pad, constant_values=_OUTER_SHARE)
            for inner, pad in zip((self.dx_m, self.dz_m), padding, strict=True)
        )
        along_x = np.exp(1j * k * math.sin(angle) * self.x_m)
        bare = np.pad(np.outer(along_x, np.cos(k * math.cos(angle) * self.z_m)), padding)
        loads = -(_matrix(contrast, dx_m, dz_m, mx, mz, omega) @ bare.ravel())
        factors = splu(
            _matrix(contrast + self.rock, dx_m, dz_m, mx, mz, omega),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.01,
            options={"SymmetricMode": True},
        )
        scattered = factors.solve(loads).reshape(bare.shape)[_OUTER:-_OUTER, 0]
        return np.asarray(1 + scattered / along_x)


def _matrix(
    materials: ComplexArray,
    dx_m: ComplexArray,
    dz_m: ComplexArray,
    mx: FloatArray,
    mz: FloatArray,
    omega: float,
) -> csc_array:
    """Assemble stiffness less ω² times mass, over the cells that have any material."""
    column, row = np.nonzero(materials.any(axis=-1))
    xx, zz, xz, density = materials[column, row].T[..., None, None, None, None]

    def one_way(size_m: ComplexArray, share: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        # A laminate is taken at its middle alone, or the kink in its field would stiffen it.
        share = np.where(np.abs(materials[column, row, 2]) > 1e-3, _OUTER_SHARE, share)
        size_m, share = size_m[:, None, None], share[:, None, None]
        return _SLOPES / size_m, size_m * (np.eye(2) / 2 - share * _SLOPES)

    # A cell's matrix is indexed [x, z] of one corner, and [x, z] of another.
    slope_x, mass_x = (each[:, :, None, :, None] for each in one_way(dx_m[column], mx[column]))
    slope_z, mass_z = (each[:, None, :, None, :] for each in one_way(dz_m[row], mz[row]))
    crossed = np.einsum("ac,db->abcd", _ENDS, _ENDS)
    values = (xx * slope_x - omega**2 * density * mass_x) * mass_z + zz * mass_x * slope_z
    values += xz * (crossed + crossed.transpose(2, 3, 0, 1))
    rows = len(dz_m) + 1
    corners = (column * rows + row)[:, None] + np.array([0, 1, rows, rows + 1])
    places = np.repeat(corners, 4, axis=1).ravel(), np.tile(corners, 4).ravel()
    size = (len(dx_m) + 1) * rows
    return coo_array((values.ravel(), places), shape=(size, size)).tocsc()

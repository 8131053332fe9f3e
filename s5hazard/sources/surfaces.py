"""The surfaces of faults: simple, curved, or joined from several sections."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.geodesy import from_plane_km, middle_of, to_plane_km, unit_vectors

_RIGIDITY_PA = 3e10
# Distances take each cell of a mesh as a parallelogram, which misses a corner by a quarter of this.
_MOST_TWIST_KM = 0.4
_MOST_CELLS_A_LINE, _MOST_ROWS = 100, 16


@dataclass(frozen=True, eq=False)
class Mesh:
    """A surface of four-sided cells, which dips to the right of its top edge."""

    centre: FloatArray  # a unit vector
    nodes_km: FloatArray  # [down, along] of east, north and depth, in the plane about `centre`
    is_kite: bool = False  # drawn by its profiles, and not by its edges

    @property
    def meshes(self) -> tuple["Mesh", ...]:
        return (self,)

    @cached_property
    def along_km(self) -> FloatArray:
        """The distance of each column of nodes from the first, as the mean of the rows."""
        legs_km = np.linalg.norm(np.diff(self.nodes_km, axis=1), axis=2).mean(axis=0)
        return np.concatenate([[0], legs_km.cumsum()])

    @cached_property
    def down_shares(self) -> FloatArray:
        """How far down the surface each row of nodes is, from 0 to 1."""
        legs_km = np.linalg.norm(np.diff(self.nodes_km, axis=0), axis=2).mean(axis=1)
        return np.concatenate([[0], legs_km.cumsum() / legs_km.sum()])

    @cached_property
    def _vector_areas_km2(self) -> FloatArray:
        nodes = self.nodes_km
        return np.cross(nodes[1:, 1:] - nodes[:-1, :-1], nodes[1:, :-1] - nodes[:-1, 1:]) / 2

    @cached_property
    def widths_km(self) -> FloatArray:
        """The width of each column of cells, which is its area over its length."""
        areas_km2 = np.linalg.norm(self._vector_areas_km2, axis=2).sum(axis=0)
        return np.asarray(areas_km2 / np.diff(self.along_km))

    @property
    def length_km(self) -> float:
        return float(self.along_km[-1])

    @cached_property
    def width_km(self) -> float:
        return float(self.widths_km @ np.diff(self.along_km)) / self.length_km

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km

    @cached_property
    def top_km(self) -> float:
        return float(self.nodes_km[..., 2].min())

    @cached_property
    def bottom_km(self) -> float:
        return float(self.nodes_km[..., 2].max())

    @cached_property
    def dips_deg(self) -> FloatArray:
        """The dip of each cell, as [down, along]."""
        east, north, down = np.moveaxis(self._vector_areas_km2, 2, 0)
        return np.asarray(np.degrees(np.arctan2(np.hypot(east, north), np.abs(down))))

    @cached_property
    def dip_deg(self) -> float:
        areas_km2 = np.linalg.norm(self._vector_areas_km2, axis=2)
        return float(np.average(self.dips_deg, weights=areas_km2))

    @cached_property
    def top_edge(self) -> FloatArray:
        return from_plane_km(self.nodes_km[0, :, :2], self.centre)

    @cached_property
    def middle(self) -> FloatArray:
        """The lon, lat and depth in km of the point halfway along and down it."""
        column = [
            [np.interp(self.length_km / 2, self.along_km, each) for each in row.T]
            for row in self.nodes_km
        ]
        point_km = np.array([np.interp(0.5, self.down_shares, e) for e in np.transpose(column)])
        return np.append(from_plane_km(point_km[:2], self.centre), point_km[2])

    def spread_points(self, step_km: float) -> FloatArray:
        """Return the lon, lat and depth in km of points about a step apart, all over it."""
        from scipy.interpolate import RegularGridInterpolator

        down, along = (
            (np.arange(count) + 0.5) / count
            for count in np.ceil(np.divide([self.width_km, self.length_km], step_km))
        )
        surface = RegularGridInterpolator((self.down_shares, self.along_km), self.nodes_km)
        points_km = surface((down[:, None], along * self.length_km)).reshape(-1, 3)
        return np.column_stack([from_plane_km(points_km[:, :2], self.centre), points_km[:, 2]])

    def outline(self) -> FloatArray:
        nodes = self.nodes_km[..., :2]
        sides = [nodes[0], nodes[1:, -1], nodes[-1, -2::-1], nodes[-2::-1, 0]]
        return from_plane_km(np.concatenate(sides), self.centre)

    def nodes(self) -> FloatArray:
        """Return lon, lat and depth in km, as [down, along]."""
        lon_lat = from_plane_km(self.nodes_km[..., :2], self.centre)
        return np.concatenate([lon_lat, self.nodes_km[..., 2:]], axis=2)


def mesh_through(lines: Sequence[FloatArray], *, are_profiles: bool = False) -> Mesh:
    """Span lines of lon, lat and depth: edges from the top down, or profiles along the strike.

    Points that lie at the same share of each line's length are joined.
    """
    centre = middle_of(unit_vectors(*np.concatenate(lines)[:, :2].T))
    lines_km = [
        np.column_stack([to_plane_km(unit_vectors(*line[:, :2].T), centre), line[:, 2]])
        for line in lines
    ]
    nodes_km = _at_common_shares(lines_km, _MOST_CELLS_A_LINE)
    if are_profiles:
        nodes_km = nodes_km.swapaxes(0, 1)
    elif len(lines) > 2:  # as in OpenQuake, a row is the same share of the way down everywhere
        nodes_km = _at_common_shares(list(nodes_km.swapaxes(0, 1)), _MOST_ROWS).swapaxes(0, 1)
    ahead, down = np.diff(nodes_km, axis=1)[:-1], np.diff(nodes_km, axis=0)[:, :-1]
    if np.cross(ahead, down)[..., 2].sum() > 1e-3 * np.linalg.norm(np.cross(ahead, down)):
        nodes_km = nodes_km[:, ::-1]  # it dips to the left
    return Mesh(centre, _untwisted(nodes_km), is_kite=are_profiles)


def _at_common_shares(lines_km: Sequence[FloatArray], most_cells: int) -> FloatArray:
    """Give every line a point wherever any of them bends, as [line, point]."""
    shares = [_shares_along(line) for line in lines_km]
    knots = np.unique(np.concatenate(shares).round(4))
    if len(knots) > most_cells:
        knots = np.linspace(0, 1, most_cells + 1)
    return np.array(
        [
            np.column_stack([np.interp(knots, own, values) for values in line.T])
            for line, own in zip(lines_km, shares, strict=True)
        ]
    )


def _shares_along(line_km: FloatArray) -> FloatArray:
    reached_km = np.r_[0, np.linalg.norm(np.diff(line_km, axis=0), axis=1).cumsum()]
    return np.asarray(reached_km / reached_km[-1])


def _untwisted(nodes_km: FloatArray) -> FloatArray:
    """Divide the cells until each is nearly a parallelogram."""
    for _ in range(12):
        twists_km = np.linalg.norm(np.diff(np.diff(nodes_km, axis=0), axis=1), axis=2)
        if twists_km.max() <= _MOST_TWIST_KM:
            break
        # Halving a cell either way halves its twist. The longer way keeps the cells square.
        worst = np.unravel_index(twists_km.argmax(), twists_km.shape)
        sides_km = [np.linalg.norm(np.diff(nodes_km, axis=each)[worst]) for each in (0, 1)]
        axis = int(sides_km[1] > sides_km[0])
        halved = np.flatnonzero(twists_km.max(axis=1 - axis) > _MOST_TWIST_KM)
        middles = (nodes_km.take(halved, axis) + nodes_km.take(halved + 1, axis)) / 2
        nodes_km = np.insert(nodes_km, halved + 1, middles, axis)
    return nodes_km


@dataclass(frozen=True, eq=False)
class Surface:
    """A top edge swept down dip: to its right, square to the line between its ends."""

    top_edge: FloatArray  # (lon, lat), straight above it
    top_km: float
    bottom_km: float
    dip_deg: float

    @cached_property
    def centre(self) -> FloatArray:
        return middle_of(unit_vectors(*self.top_edge.T))

    @cached_property
    def edge_km(self) -> FloatArray:
        """The top edge in the plane about `centre`."""
        return to_plane_km(unit_vectors(*self.top_edge.T), self.centre)

    @property
    def down_dip(self) -> FloatArray:
        """A unit vector: east, north and down."""
        east, north = self.edge_km[-1] - self.edge_km[0]
        dip = math.radians(self.dip_deg)
        flat = math.cos(dip) / math.hypot(east, north)
        return np.array([north * flat, -east * flat, math.sin(dip)])

    @property
    def length_km(self) -> float:
        return float(np.linalg.norm(np.diff(self.edge_km, axis=0), axis=1).sum())

    @property
    def width_km(self) -> float:
        return (self.bottom_km - self.top_km) / math.sin(math.radians(self.dip_deg))

    @property
    def area_km2(self) -> float:
        """Less than the length times the width, where the edge bends away from its chord."""
        return self.meshes[0].area_km2

    @cached_property
    def meshes(self) -> tuple[Mesh, ...]:
        top = np.column_stack([self.edge_km, np.full(len(self.edge_km), self.top_km)])
        return (Mesh(self.centre, np.array([top, top + self.width_km * self.down_dip])),)

    def edge_at(self, depth_km: float) -> FloatArray:
        """(lon, lat) above where the surface, or its extension, is at this depth."""
        step = self.down_dip
        return from_plane_km(
            self.edge_km + step[:2] * (depth_km - self.top_km) / step[2], self.centre
        )

    def moment_nm_y(self, slip_mm_y: float) -> float:
        return _RIGIDITY_PA * self.area_km2 * 1e6 * slip_mm_y / 1e3


@dataclass(frozen=True, eq=False)
class Joined:
    """Sections that break together. Other ruptures may share them."""

    meshes: tuple[Mesh, ...]

    @property
    def top_km(self) -> float:
        return min(each.top_km for each in self.meshes)

    @property
    def bottom_km(self) -> float:
        return max(each.bottom_km for each in self.meshes)

    @property
    def length_km(self) -> float:
        return sum(each.length_km for each in self.meshes)

    @property
    def width_km(self) -> float:
        return self.area_km2 / self.length_km

    @property
    def area_km2(self) -> float:
        return sum(each.area_km2 for each in self.meshes)

    @property
    def dip_deg(self) -> float:
        return sum(each.area_km2 * each.dip_deg for each in self.meshes) / self.area_km2


AnySurface: TypeAlias = Surface | Mesh | Joined

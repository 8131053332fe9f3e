"""Fault sources."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.geodesy import from_plane_km, middle_of, to_plane_km, unit_vectors
from s5hazard.sources.magnitudes import MagnitudeDistribution
from s5hazard.sources.ruptures import RuptureSize

_RIGIDITY_PA = 3e10


@dataclass(frozen=True, eq=False)
class Surface:
    """A top edge swept down dip: to its right, square to the line between its ends."""

    top_edge: FloatArray  # (lon, lat), straight above it
    top_km: float
    bottom_km: float
    dip_deg: float

    @property
    def centre(self) -> FloatArray:
        return middle_of(unit_vectors(*self.top_edge.T))

    @property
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

    def edge_at(self, depth_km: float) -> FloatArray:
        """(lon, lat) above where the surface, or its extension, is at this depth."""
        step = self.down_dip
        return from_plane_km(
            self.edge_km + step[:2] * (depth_km - self.top_km) / step[2], self.centre
        )

    def outline(self) -> FloatArray:
        return np.concatenate(
            [self.top_edge, self.edge_at(self.bottom_km)[::-1], self.top_edge[:1]]
        )

    def moment_nm_y(self, slip_mm_y: float) -> float:
        return _RIGIDITY_PA * self.length_km * self.width_km * 1e6 * slip_mm_y / 1e3


@dataclass(frozen=True, eq=False)
class Fault:
    label: str
    surface: Surface
    rake_deg: float
    magnitudes: Mapping[str, MagnitudeDistribution]  # by branch
    size: RuptureSize | None  # of floating ruptures; None if each breaks the whole fault


def renewal_rate(
    recurrence_y: float, elapsed_y: float, exposure_y: float, aperiodicity: float
) -> float:
    """The Poisson rate that gives the chance, in the exposure time, of Brownian passage time."""
    from scipy.stats import invgauss

    waiting = invgauss(aperiodicity**2, scale=recurrence_y / aperiodicity**2)
    return float(waiting.logsf(elapsed_y) - waiting.logsf(elapsed_y + exposure_y)) / exposure_y

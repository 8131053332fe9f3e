"""A rectangle of uniform slip, and the point sources that stand for it."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.waves.crust import layer_at
from s5hazard.waves.layers import Layers

NEAREST_KM = 1.0  # nearer to a rupture than this, its point sources would show
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
_CELL_OVER_WAVELENGTH, _CELL_OVER_DISTANCE = 2 / 3, 0.5


@dataclass(frozen=True, eq=False)
class Row:
    """Point sources at one depth."""

    depth_km: float
    places_km: FloatArray  # [source, east and north]
    delays_s: FloatArray
    moment_n_m: float  # of each


@dataclass(frozen=True, eq=False)
class Source:
    """Points that share a mechanism, and a triangular moment rate that lasts `rise_time_s`."""

    rows: tuple[Row, ...]
    tensor: FloatArray  # of unit moment, in north, east and down
    rise_time_s: float

    @property
    def count(self) -> int:
        return sum(len(row.delays_s) for row in self.rows)


def double_couple(strike_deg: float, dip_deg: float, rake_deg: float) -> FloatArray:
    """Return the moment tensor of unit moment, in north, east and down."""
    along, down_dip = _directions(strike_deg, dip_deg)[:, [1, 0, 2]]
    rake = math.radians(rake_deg)
    slip = math.cos(rake) * along - math.sin(rake) * down_dip
    half = np.outer(slip, np.cross(down_dip, along))
    return np.asarray(half + half.T)


def _directions(strike_deg: float, dip_deg: float) -> FloatArray:
    """Along the strike and down the dip, in east, north and down."""
    s, d = math.radians(strike_deg), math.radians(dip_deg)
    down_dip = [math.cos(s) * math.cos(d), -math.sin(s) * math.cos(d), math.sin(d)]
    return np.array([[math.sin(s), math.cos(s), 0], down_dip])


@dataclass(frozen=True, kw_only=True)
class Rupture:
    """Places are east and north of the epicentre. The fault dips to the right of its strike."""

    moment_n_m: float
    strike_deg: float
    dip_deg: float
    rake_deg: float
    length_km: float
    width_km: float
    depth_km: float  # of the hypocentre
    top_km: float
    behind_km: float  # the part of the length that lies behind the hypocentre
    speed_km_s: float
    rise_time_s: float

    @property
    def _sine(self) -> float:
        return math.sin(math.radians(self.dip_deg))

    @property
    def bottom_km(self) -> float:
        return self.top_km + self.width_km * self._sine

    def _down_dip_km(self, depth_km: float) -> float:
        return (depth_km - self.depth_km) / self._sine

    def _places_km(self, along_km: FloatArray, depth_km: float) -> FloatArray:
        along, down_dip = _directions(self.strike_deg, self.dip_deg)[:, :2]
        return np.asarray(np.outer(along_km, along) + self._down_dip_km(depth_km) * down_dip)

    def corners_km(self) -> FloatArray:
        """Return the corners on the map, those of the top edge first."""
        ends = np.array([0, self.length_km]) - self.behind_km
        top, bottom = self._places_km(ends, self.top_km), self._places_km(ends, self.bottom_km)
        return np.vstack([top, bottom[::-1]])

    def rjb_km(self, sites_km: FloatArray) -> FloatArray:
        strike = math.radians(self.strike_deg)
        axes = np.array(
            [[math.sin(strike), math.cos(strike)], [math.cos(strike), -math.sin(strike)]]
        )
        sites, corners = sites_km @ axes, self.corners_km() @ axes
        return np.asarray(np.hypot(*(sites - np.clip(sites, corners.min(0), corners.max(0))).T))

    def rrup_km(self, sites_km: FloatArray, below_km: float = 0) -> FloatArray:
        """Return each site's distance from the rupture, or from its part below a depth."""
        offsets = np.column_stack([sites_km, np.full(len(sites_km), -self.depth_km)])
        axes = _directions(self.strike_deg, self.dip_deg)
        low = [-self.behind_km, self._down_dip_km(max(self.top_km, below_km))]
        high = [self.length_km - self.behind_km, self._down_dip_km(self.bottom_km)]
        nearest = np.clip(offsets @ axes.T, low, high) @ axes
        return np.asarray(np.linalg.norm(offsets - nearest, axis=1))

    def _spans_km(self, layers: Layers) -> list[tuple[float, float]]:
        """The depths between which it lies in each layer."""
        tops_km = layers.tops_m / 1000
        crossed = tops_km[(tops_km > self.top_km + 1e-6) & (tops_km < self.bottom_km - 1e-6)]
        return list(itertools.pairwise([self.top_km, *crossed.tolist(), self.bottom_km]))

    def slowest_vs_km_s(self, layers: Layers) -> float:
        return min(_vs_km_s(layers, sum(span) / 2) for span in self._spans_km(layers))

    def slip_m(self, layers: Layers) -> float:
        stiffness = sum(
            _rigidity_pa(layers, (top + bottom) / 2) * (bottom - top) / self._sine
            for top, bottom in self._spans_km(layers)
        )
        return self.moment_n_m / (1e6 * self.length_km * stiffness)

    def divided(
        self, layers: Layers, sites_km: FloatArray, frequency_hz: float, fineness: float = 1
    ) -> Source:
        """Return four Gauss points for each cell. No cell crosses an interface.

        Cells are small beside the nearest site, and beside the wavelength that a site behind the
        rupture front sees along the fault.
        """
        rows, slip_m = [], self.slip_m(layers)
        for top_km, end_km in self._spans_km(layers):
            middle_km = (top_km + end_km) / 2
            slowness = 1 / self.speed_km_s + 1 / _vs_km_s(layers, middle_km)
            moment_per_km2 = 1e6 * slip_m * _rigidity_pa(layers, middle_km)
            while (left_km := end_km - top_km) > 1e-9:
                nearest_km = max(self.rrup_km(sites_km, top_km).min(), NEAREST_KM)
                by_wave_km = _CELL_OVER_WAVELENGTH / (slowness * frequency_hz)
                cell_km = min(by_wave_km, _CELL_OVER_DISTANCE * nearest_km) / fineness
                height_km = left_km / math.ceil(left_km / (cell_km * self._sine))
                cells = math.ceil(self.length_km / cell_km)
                shares = (np.arange(cells)[:, None] + _GAUSS).ravel() / cells
                along_km = shares * self.length_km - self.behind_km
                area_km2 = self.length_km * height_km / self._sine / (4 * cells)
                for depth_km in (top_km + height_km * _GAUSS).tolist():
                    delays_s = np.hypot(along_km, self._down_dip_km(depth_km)) / self.speed_km_s
                    places_km = self._places_km(along_km, depth_km)
                    rows.append(Row(depth_km, places_km, delays_s, moment_per_km2 * area_km2))
                top_km += height_km
        tensor = double_couple(self.strike_deg, self.dip_deg, self.rake_deg)
        return Source(tuple(rows), tensor, self.rise_time_s)


def _vs_km_s(layers: Layers, depth_km: float) -> float:
    return float(layers.vs_m_s[layer_at(layers, depth_km)]) / 1000


def _rigidity_pa(layers: Layers, depth_km: float) -> float:
    layer = layer_at(layers, depth_km)
    return float(1000 * layers.density_t_m3[layer] * layers.vs_m_s[layer] ** 2)

"""A source model as annual rates in the cells of a grid, by magnitude."""

from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitudes import Discrete, MagnitudeDistribution
from s5hazard.sources.model import SourceModel
from s5hazard.sources.zones import Zone, grid_spacing_deg

_FAULT_STEP_KM = 2.0
_WIDEST_CLASS_MW = 0.51


class CellIndex:
    """Square cells, given by their centres at whole multiples of the spacing."""

    def __init__(self, lon: FloatArray, lat: FloatArray, spacing_deg: float) -> None:
        self.lon, self.lat, self._spacing_deg = lon, lat, spacing_deg
        self._numbers = {key: index for index, key in enumerate(self._keys(lon, lat))}
        half = spacing_deg / 2
        self.boxes = shapely.STRtree(shapely.box(lon - half, lat - half, lon + half, lat + half))

    def of(self, lon: FloatArray, lat: FloatArray) -> IntArray:
        """Return the cell of each point, or -1 for one that is in none."""
        return np.array([self._numbers.get(key, -1) for key in self._keys(lon, lat)], int)

    def under(self, lon: float, lat: float, side_deg: float) -> tuple[IntArray, FloatArray]:
        """Return the cells under a square, with -1 for any that is not held, and their shares."""
        step, axes = self._spacing_deg, []
        for middle in (lon, lat):
            low, high = middle - side_deg / 2, middle + side_deg / 2
            centres = step * np.arange(round(low / step), round(high / step) + 1)
            spans = np.clip(centres + step / 2, low, high) - np.clip(centres - step / 2, low, high)
            axes.append((centres, (spans / side_deg).round(9)))
        (east, across), (north, up) = axes
        own = self.of(np.repeat(east, len(north)), np.tile(north, len(east)))
        return own, np.outer(across, up).ravel()

    def _keys(self, lon: FloatArray, lat: FloatArray) -> Iterator[tuple[float, float]]:
        steps = (np.rint(each / self._spacing_deg).tolist() for each in (lon, lat))
        return zip(*steps, strict=True)


def cell_rates(
    model: SourceModel, cells: CellIndex, edges_mw: FloatArray, deepest_km: float
) -> FloatArray:
    """Return the annual rates of the earthquakes down to a depth, as [cell, magnitude bin]."""
    rates = np.zeros((len(cells.lon), len(edges_mw) - 1))
    side_deg = grid_spacing_deg(model.zones)
    for source in model.every_source:
        own, shares = (
            _on_fault(source, cells, deepest_km)
            if isinstance(source, Fault)
            else _in_zone(source, cells, deepest_km, side_deg)
        )
        if own.size:
            by_bin = _by_bin(source.magnitudes, model.branch_weights, edges_mw)
            np.add.at(rates, own, np.outer(shares, by_bin))
    return rates


def _in_zone(
    zone: Zone, cells: CellIndex, deepest_km: float, side_deg: float | None
) -> tuple[IntArray, FloatArray]:
    """The cells that hold its epicentres, and their shares. A point of a grid fills its square."""
    shallow = float(np.dot(np.less_equal(zone.depths_km, deepest_km), zone.depth_weights))
    if zone.is_point and side_deg:
        lon, lat = zone.outlines[0][0]
        own, shares = cells.under(lon, lat, side_deg)
        return own[own >= 0], shallow * shares[own >= 0]
    if zone.is_point:
        own = cells.of(*zone.outlines[0].T)
        return own[own >= 0], np.full(len(own[own >= 0]), shallow)

    def areas(shapes: object) -> FloatArray:
        lat = shapely.get_y(shapely.centroid(shapes))
        return np.asarray(shapely.area(shapes) * np.cos(np.radians(lat)))

    shape = zone.shape()
    own = cells.boxes.query(shape, "intersects")
    parts = shapely.intersection(cells.boxes.geometries[own], shape)
    return own, shallow * areas(parts) / areas(shape)


def _on_fault(fault: Fault, cells: CellIndex, deepest_km: float) -> tuple[IntArray, FloatArray]:
    """Its earthquakes are taken to start anywhere on it."""
    lon, lat, depth_km = np.concatenate(
        [each.spread_points(_FAULT_STEP_KM) for each in fault.surface.meshes]
    ).T
    own = cells.of(lon, lat)
    own, counts = np.unique(own[(own >= 0) & (depth_km <= deepest_km)], return_counts=True)
    return own, counts / len(lon)


def _by_bin(
    magnitudes: Mapping[str, MagnitudeDistribution],
    weights: Mapping[str, float],
    edges_mw: FloatArray,
) -> FloatArray:
    above = [weight * _rate_above(magnitudes[name], edges_mw) for name, weight in weights.items()]
    return np.asarray(np.maximum(-np.diff(np.sum(above, axis=0)), 0))


def _rate_above(own: MagnitudeDistribution, mw: FloatArray) -> FloatArray:
    """Evenly spaced magnitudes stand for classes, over which real earthquakes are spread."""
    if isinstance(own, Discrete) and len(own.mw) > 2:
        steps = np.diff(own.mw)
        if np.ptp(steps) < 1e-6 and steps[0] < _WIDEST_CLASS_MW:
            edges = np.append(own.mw, own.mw[-1] + steps[0]) - steps[0] / 2
            return np.interp(mw, edges, own.annual_rate_above(edges))
    return own.annual_rate_above(mw - 1e-9)

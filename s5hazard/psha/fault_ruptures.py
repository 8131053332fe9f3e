"""The ruptures of faults: those that break whole, and those on which smaller ones float."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.geodesy import EARTH_RADIUS_KM, arc_from_chord_km, unit_vectors
from s5hazard.psha.mesh_distances import Meshes, Sighting, float_ruptures, sight
from s5hazard.psha.ruptures import Kinds, Ruptures, batches
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitude_bins import MagnitudeBins
from s5hazard.sources.scalings import rupture_area_km2
from s5hazard.sources.surfaces import Mesh, Surface

_AREA_CASES = 21  # within two sigmas
_STEP_DOUBLES_AT_KM = 40.0
_STEP_GROWS_PAST_WIDTH_KM = 40.0
_KNOTS, _STARTS_TRIED = 33, 129
_LEAST_ROOM = 0.02  # of the width, for a rupture that fills it: it can still lie there


class _OnMeshes:
    def __init__(self, faults: Sequence[Fault], meshes: Sequence[Mesh], reach_km: float) -> None:
        self.sources, self._meshes, self._reach_km = faults, Meshes.packed(meshes), reach_km
        depths_km = self._meshes.nodes[:, 2]
        self.depths_km = max(depths_km.min(), 0.0), depths_km.max()

    def gap_km(self, site: FloatArray) -> float:
        return float(self._sight(site).rjb_km.min())

    def _sight(self, site: FloatArray) -> Sighting:
        return Sighting(*sight(site, *self._meshes))


class WholeRuptures(_OnMeshes):
    """Sections that several faults share are measured once for all of them."""

    def __init__(self, faults: Sequence[Fault], bins: MagnitudeBins, *, reach_km: float) -> None:
        numbers: dict[Mesh, int] = {}
        links = [[numbers.setdefault(m, len(numbers)) for m in f.surface.meshes] for f in faults]
        super().__init__(faults, list(numbers), reach_km)
        self._links = np.concatenate(links)
        self._first_link = np.cumsum([0, *map(len, links[:-1])])
        self._senses = np.concatenate([_senses(each.surface.meshes) for each in faults])
        sections = np.array([(m.area_km2, m.top_km, m.dip_deg) for m in numbers])
        areas_km2, *others = sections[self._links].T
        ztor_km, dip_deg = (self._summed(areas_km2 * v) / self._summed(areas_km2) for v in others)
        starts = np.array([each.hypocentre or _middle(each) for each in faults])
        self._epicentres = unit_vectors(starts[:, 0], starts[:, 1])
        spans_km = np.array([np.linalg.norm(np.ptp(m.nodes_km, axis=(0, 1))) for m in numbers])
        owner = np.repeat(np.arange(len(faults)), list(map(len, links)))
        apart = np.linalg.norm(self._meshes.centres[self._links] - self._epicentres[owner], axis=1)
        self.longest_km = float((EARTH_RADIUS_KM * apart + spans_km[self._links]).max())
        self._fault = fault = np.repeat(np.arange(len(faults)), np.diff(bins.starts))
        rakes_deg = np.array([each.rake_deg for each in faults])
        self.kinds = Kinds(
            bins.mw, bins.mw_width, rakes_deg[fault], starts[fault, 2], ztor_km[fault].clip(0)
        )
        self._fixed = np.array(
            [self.kinds.depth_km, self.kinds.ztor_km, dip_deg[fault], bins.annual_rates]
        )

    def seen_from(self, site: FloatArray, wanted: IntArray) -> tuple[float, Iterator[Ruptures]]:
        seen = self._sight(site)
        rrup_km, rjb_km = (
            np.minimum.reduceat(each[self._links], self._first_link)
            for each in (seen.rrup_km, seen.rjb_km)
        )
        rx_sums = self._summed(self._senses * seen.rx_sum[self._links])
        rx_km = rx_sums / self._summed(seen.rx_weight[self._links])
        kind = np.flatnonzero(rjb_km[self._fault] < self._reach_km)
        fault, fixed = self._fault[kind], self._fixed[:, kind]
        chords = np.linalg.norm(self._epicentres[fault] - site, axis=1)
        repi_km = arc_from_chord_km(EARTH_RADIUS_KM * chords)
        rhypo_km = np.hypot(repi_km, fixed[0])
        values = [rhypo_km, repi_km, rrup_km[fault], rjb_km[fault], rx_km[fault], *fixed]
        return rjb_km.min(), iter([Ruptures(np.array(values, np.float32), kind, fault)])

    def _summed(self, by_link: FloatArray) -> FloatArray:
        return np.add.reduceat(by_link, self._first_link)


def _senses(sections: Sequence[Mesh]) -> FloatArray:
    """Return -1 for each section that runs against its rupture's strike, and 1 for the others.

    As in Spudich and Chiou (2015), the strike lies between the two ends that are farthest apart,
    and points the way that most of the length runs.
    """
    if len(sections) == 1:
        return np.ones(1)
    ends = unit_vectors(*np.concatenate([each.top_edge[[0, -1]] for each in sections]).T)
    one, other = np.unravel_index((ends @ ends.T).argmin(), (len(ends), len(ends)))
    runs = (ends[1::2] - ends[::2]) @ (ends[other] - ends[one])
    return np.where(runs * math.copysign(1, runs.sum()) < 0, -1.0, 1.0)


def _middle(fault: Fault) -> FloatArray:
    """The middle of the section that is nearest to the middle of them all."""
    middles = np.array([each.middle for each in fault.surface.meshes])
    if len(middles) == 1:
        return np.asarray(middles[0])
    points = unit_vectors(middles[:, 0], middles[:, 1])
    return np.asarray(middles[(points @ points.sum(axis=0)).argmax()])


class FloatingRuptures(_OnMeshes):
    """Ruptures lie anywhere on their fault with equal chance, and never past its ends."""

    def __init__(
        self, faults: Sequence[Fault], bins: MagnitudeBins, *, reach_km: float, step_km: float
    ) -> None:
        super().__init__(faults, [each.surface.meshes[0] for each in faults], reach_km)
        entries, shares, knots = [], [], []
        for index, fault in enumerate(faults):
            entry = np.arange(bins.starts[index], bins.starts[index + 1])
            areas_km2, chances = _areas_km2(fault, bins.mw[entry])
            entries.append(np.repeat(entry, len(chances)))
            shares.append(np.tile(chances, len(entry)))
            knots.append(_knots(fault, areas_km2.ravel()))
        entry, counts = np.concatenate(entries), list(map(len, entries))
        self._fault = np.repeat(np.arange(len(faults)), counts)
        self._annual_rates = bins.annual_rates[entry] * np.concatenate(shares)
        self._first_knot = np.cumsum([0, *np.repeat([each.shape[1] for each in knots], counts)])
        self._knots = np.concatenate([each.reshape(-1, 3) for each in knots])
        sides_km = np.array([(each.surface.length_km, each.surface.width_km) for each in faults])
        self._steps_km = step_km * np.maximum(sides_km[:, 1] / _STEP_GROWS_PAST_WIDTH_KM, 1)
        self._room_km = np.array(  # along and down, in which each size moves
            [
                np.concatenate([np.ptp(each[..., 0], axis=1) for each in knots]),
                np.concatenate([1 - each[..., 2].min(axis=1) for each in knots])
                * sides_km[self._fault, 1],
            ]
        )
        spans_km = [np.ptp(each.surface.meshes[0].nodes_km, axis=(0, 1)) for each in faults]
        self.longest_km = float(np.linalg.norm(spans_km, axis=1).max())
        rakes_deg, varies = np.array([f.rake_deg for f in faults]), np.full(len(entry), math.nan)
        self.kinds = Kinds(
            bins.mw[entry], bins.mw_width[entry], rakes_deg[self._fault], varies, varies
        )

    def seen_from(self, site: FloatArray, wanted: IntArray) -> tuple[float, Iterator[Ruptures]]:
        seen = self._sight(site)
        sizes = np.flatnonzero((seen.rjb_km < self._reach_km)[self._fault])
        steps_km = (self._steps_km * (1 + seen.rjb_km / _STEP_DOUBLES_AT_KM))[self._fault[sizes]]
        along, down = np.maximum(np.ceil(self._room_km[:, sizes] / steps_km - 1e-9), 1).astype(
            int, order="C"
        )

        def ruptures() -> Iterator[Ruptures]:
            for some, table in batches(along * down):
                float_ruptures(
                    sizes[some],
                    along[some],
                    down[some],
                    self._fault,
                    self._annual_rates,
                    self._first_knot,
                    self._knots,
                    seen.x_km,
                    seen.y_km,
                    self._meshes.layouts,
                    self._meshes.nodes,
                    wanted,
                    *table,
                )
                yield table

        return seen.rjb_km.min(), ruptures()


def _areas_km2(fault: Fault, mw: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The areas of the ruptures as [magnitude, case], and the chance of each case."""
    assert fault.size is not None
    cases = _AREA_CASES if fault.size.area_sigma else 1
    z = 4 * (np.arange(cases) + 0.5) / cases - 2
    medians_km2 = rupture_area_km2(mw, fault.rake_deg, fault.size.scaling)
    density = np.exp(-(z**2) / 2)
    return medians_km2[:, None] * 10 ** (fault.size.area_sigma * z), density / density.sum()


def _knots(fault: Fault, areas_km2: FloatArray) -> FloatArray:
    """Where ruptures of each area lie, as `float_ruptures` takes it: [size, knot, 3].

    A rupture keeps its aspect ratio until the width or the length runs out. The other side then
    makes up the area, as far as it can.
    """
    assert fault.size is not None
    surface, mesh = fault.surface, fault.surface.meshes[0]
    is_even = isinstance(surface, Surface)
    widths_km = np.full_like(mesh.widths_km, surface.width_km) if is_even else mesh.widths_km
    reached_km2 = np.r_[0, (widths_km * np.diff(mesh.along_km)).cumsum()]

    def area_to(u_km: FloatArray) -> FloatArray:
        return np.interp(u_km, mesh.along_km, reached_km2)

    def holding(area_km2: FloatArray) -> FloatArray:
        return np.interp(area_km2, reached_km2, mesh.along_km)

    area_km2 = areas_km2[:, None]
    length_km = np.sqrt(area_km2 * fault.size.aspect_ratio)
    last_km = np.minimum(mesh.length_km - length_km, holding(reached_km2[-1] - area_km2)).clip(0)
    u0 = last_km * np.linspace(0, 1, 2 if is_even else _STARTS_TRIED)
    u1 = np.maximum(u0 + length_km, holding(area_to(u0) + area_km2)).clip(0, mesh.length_km)
    span = np.minimum(area_km2 / (area_to(u1) - area_to(u0)), 1)
    places = np.stack([u0, u1, span], axis=-1)
    if is_even:
        return places
    # Where the fault is wider, a rupture has more places down the dip.
    chances = 1 - (span[:, 1:] + span[:, :-1]) / 2 + _LEAST_ROOM
    passed = np.column_stack([np.zeros(len(span)), chances.cumsum(axis=1)])
    evenly = np.linspace(0, 1, _KNOTS)
    return np.array(
        [
            np.column_stack([np.interp(evenly * own[-1], own, each) for each in rows.T])
            for own, rows in zip(passed, places, strict=True)
        ]
    )

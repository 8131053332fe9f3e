"""A source as the engine sees it: cells that sites weigh, and the earthquakes in each cell.

For a zone a cell is a distance ring. Any source fits whose cells hold the same earthquakes at
the same distances for every site: a fault's cells can be pairs of magnitude and distance.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.geodesy import arc_from_chord_km, chord_from_arc_km, densified, unit_vectors
from s5hazard.laws.law import Scenarios
from s5hazard.psha.model import HazardModel
from s5hazard.psha.rings import ring_edges_km, ring_middles_km, ring_weights
from s5hazard.sources.magnitudes import bin_edges_mw
from s5hazard.sources.zones import SourceModel, Zone

_LONGEST_SIDE_KM = 150.0  # such a side projects straight to within 15 m


class SourceTerm(Protocol):
    @property
    def cell_count(self) -> int: ...

    def weights(self, sites: FloatArray) -> tuple[Float32Array, FloatArray]:
        """W[site, cell] for sites given as unit vectors, and their distances from the source."""

    def earthquakes(self, cells: IntArray) -> tuple[Scenarios, FloatArray]:
        """Scenarios and their annual rates, all of which broadcast to [cell, earthquake]."""


@dataclass(frozen=True, eq=False)
class ZoneTerm:
    side_starts: FloatArray
    side_ends: FloatArray
    ring_edges_km: FloatArray
    rake_deg: float
    # One entry for each pair of magnitude and depth.
    mw: FloatArray
    depth_km: FloatArray
    annual_rates: FloatArray

    @property
    def cell_count(self) -> int:
        return len(self.ring_edges_km) - 1

    def weights(self, sites: FloatArray) -> tuple[Float32Array, FloatArray]:
        radii_km = chord_from_arc_km(self.ring_edges_km)
        shares, gaps_km = ring_weights(sites, self.side_starts, self.side_ends, radii_km)
        return shares, arc_from_chord_km(gaps_km)

    def earthquakes(self, cells: IntArray) -> tuple[Scenarios, FloatArray]:
        repi_km = ring_middles_km(self.ring_edges_km)[cells, None]
        rhypo_km = np.hypot(repi_km, self.depth_km)
        scenarios = {
            "mw": self.mw,
            "depth_km": self.depth_km,
            "ztor_km": self.depth_km,
            "rake_deg": np.array(self.rake_deg),
            "repi_km": repi_km,
            "rhypo_km": rhypo_km,
            # A point has no extent, so its rupture is its hypocentre.
            "rjb_km": repi_km,
            "rrup_km": rhypo_km,
        }
        return scenarios, self.annual_rates


def source_terms(model: HazardModel) -> list[list[SourceTerm]]:
    """The terms of each source model, with the tree's weights already in their rates."""
    return [
        [_zone_term(zone, sources, weight, model) for zone in sources.zones]
        for sources, weight in model.sources
    ]


def _zone_term(zone: Zone, sources: SourceModel, weight: float, model: HazardModel) -> ZoneTerm:
    loops = [densified(unit_vectors(*loop.T), _LONGEST_SIDE_KM) for loop in zone.outlines]
    branches = [(zone.magnitudes[name], w) for name, w in sources.branch_weights.items() if w]
    edges_mw = bin_edges_mw([each for each, _ in branches], model.steps.magnitude)
    # Exceedance rates are linear in earthquake rates, so the branches can be averaged first.
    rates = np.sum([-w * np.diff(each.annual_rate_above(edges_mw)) for each, w in branches], axis=0)
    return ZoneTerm(
        side_starts=np.concatenate([loop[:-1] for loop in loops]),
        side_ends=np.concatenate([loop[1:] for loop in loops]),
        ring_edges_km=ring_edges_km(model.steps.ring_km, model.reach_km),
        rake_deg=zone.rake_deg,
        mw=np.tile((edges_mw[:-1] + edges_mw[1:]) / 2, len(zone.depths_km)),
        depth_km=np.repeat(zone.depths_km, len(rates)),
        annual_rates=weight * np.outer(zone.depth_weights, rates).ravel(),
    )

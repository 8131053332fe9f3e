"""An area whose earthquakes have no strike. Its cells are rings round the site."""

import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.core.geodesy import arc_from_chord_km, chord_from_arc_km
from s5hazard.laws.law import Scenarios
from s5hazard.psha.model import HazardModel
from s5hazard.psha.rings import ring_edges_km, ring_middles_km, ring_weights, sides_of
from s5hazard.sources.magnitude_bins import MagnitudeBins
from s5hazard.sources.scalings import rupture_area_km2
from s5hazard.sources.zones import Zone


@dataclass(frozen=True, eq=False)
class RingTerm:
    """W is the share of the area in each ring, and K holds the rates."""

    zone: Zone
    sides: tuple[FloatArray, FloatArray]
    edges_km: FloatArray
    is_disc: bool
    # One entry for each mechanism, depth and magnitude.
    scenarios: Scenarios
    annual_rates: FloatArray  # with an axis of branches after that, if the bins have one

    @classmethod
    def of(cls, zone: Zone, bins: MagnitudeBins, reach_km: float, model: HazardModel) -> "RingTerm":
        plane, depth, entry = np.indices((len(zone.planes), len(zone.depths_km), len(bins.mw)))
        rakes_deg, weights = np.array([(each.rake_deg, each.weight) for each in zone.planes]).T
        scenarios = {
            "mw": bins.mw[entry],
            "mw_width": bins.mw_width[entry],
            "depth_km": np.array(zone.depths_km, float)[depth],
            "rake_deg": np.where(model.use_mechanisms, rakes_deg[plane], math.nan),
        }
        shares = (weights[plane] * np.array(zone.depth_weights)[depth]).ravel()
        return cls(
            zone,
            sides_of(zone.outlines),
            ring_edges_km(model.steps.ring_km, reach_km),
            is_disc=model.events == "disc",
            scenarios={name: each.ravel() for name, each in scenarios.items()},
            annual_rates=(shares * bins.annual_rates[entry.ravel()].T).T,
        )

    @property
    def cell_count(self) -> int:
        return len(self.edges_km) - 1

    def gaps_km(self, sites: FloatArray) -> FloatArray:
        return self.weights(sites)[1]

    def weights(self, sites: FloatArray) -> tuple[Float32Array, FloatArray]:
        shares, gaps_km = ring_weights(sites, *self.sides, chord_from_arc_km(self.edges_km))
        return shares, arc_from_chord_km(gaps_km)

    def earthquakes(self, cells: IntArray) -> tuple[Scenarios, FloatArray]:
        mw, depth_km = self.scenarios["mw"], self.scenarios["depth_km"]
        repi_km = np.broadcast_to(
            ring_middles_km(self.edges_km)[cells, None], (len(cells), len(mw))
        )
        rjb_km = repi_km
        rrup_km = rhypo_km = np.hypot(repi_km, depth_km)
        if self.is_disc:
            rjb_km = np.maximum(repi_km - np.sqrt(rupture_area_km2(mw) / math.pi), 0)
            rrup_km = np.hypot(rjb_km, depth_km)
        distances = {"repi_km": repi_km, "rhypo_km": rhypo_km, "rjb_km": rjb_km, "rrup_km": rrup_km}
        return {**self.scenarios, "ztor_km": depth_km, **distances}, self.annual_rates

    def samples(self, distances: int) -> Scenarios:
        cells = np.linspace(0, self.cell_count - 1, distances).astype(int)
        return self.earthquakes(cells)[0]

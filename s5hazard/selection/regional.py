"""Sets for every node of a region, from a few parents (EUCENTRE's procedure for Emilia-Romagna)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.design.code.grid import NtcGrid
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.places.grid import make_grid
from s5hazard.selection.matching import EVEN_COUNT, delta
from s5hazard.selection.result import Selection

_MARGIN_DEG = 0.05  # one step of the grid, in latitude
_MOST_DELTA, _MOST_TC_GAP_S, _F0_SLACK, _FEWEST_IN_GROUP = 0.2, 0.05, 0.5, 4
_INSIDE_THE_BAND = 1.002  # for the periods between those that are checked


@dataclass(frozen=True, eq=False)
class Group:
    members: IntArray  # which of the region's spectra
    parent: int


@dataclass(frozen=True)
class NodeScaling:
    sf1: float
    sf2: float
    delta: float
    shortfall: float
    excess: float
    compatible: bool


def region_nodes(grid: NtcGrid, region: str) -> IntArray:
    """Return the grid's nodes in the region, or within one step of the grid from it."""
    area = make_grid(region, 1).area
    narrowing = np.array([np.cos(np.radians(area.centroid.y)), 1])
    wider = shapely.transform(area, lambda points: points * narrowing).buffer(_MARGIN_DEG)
    nodes = np.flatnonzero(shapely.contains_xy(wider, grid.lon * narrowing[0], grid.lat))
    if not nodes.size:
        raise InputError(
            phrase(
                "The code's grid has no node in {region}. Select for one site instead.",
                region=region,
            )
        )
    return nodes


def make_groups(spectra: Sequence[NtcSpectrum], periods_s: FloatArray) -> list[Group]:
    sa_g = np.array([each.sa_g_at(periods_s) for each in spectra])
    ag_g, f0, tc_star_s = np.array(
        [(each.parameters.ag_g, each.parameters.f0, each.parameters.tc_star_s) for each in spectra]
    ).T
    groups: list[IntArray] = []
    rest = np.arange(len(spectra))
    while rest.size:
        top = rest[(ag_g * f0)[rest].argmax()]
        is_alike = (
            (delta(sa_g[rest] / sa_g[top]) < _MOST_DELTA)
            & (np.abs(tc_star_s[rest] - tc_star_s[top]) <= _MOST_TC_GAP_S + 1e-9)
            & ((ag_g * f0)[rest] > ag_g[top] * (f0[top] - _F0_SLACK))
        )
        if groups and is_alike.sum() < _FEWEST_IN_GROUP:
            groups[-1] = np.r_[groups[-1], rest[is_alike]]
        else:
            groups.append(rest[is_alike])
        rest = rest[~is_alike]
    return [
        Group(each, int(each[delta(sa_g[each] / sa_g[each].mean(axis=0)).argmin()]))
        for each in groups
    ]


def scale_to_nodes(parent: Selection, nodes: Sequence[NtcSpectrum]) -> list[NodeScaling]:
    """SF1 makes the mean meet a node's spectrum where it was scaled; SF2 lifts it into the band."""
    chosen, matcher, criteria = parent.sets[0], parent.matcher, parent.criteria
    mean_cm = chosen.ratios.mean(axis=0) * matcher.target_cm
    pga_cm_s2 = np.mean(chosen.factors * [each.measures.pga_cm_s2 for each in chosen.members])
    at_s = np.array([criteria.scale_period_s or 1.0])
    at_cm = np.mean(chosen.factors * [matcher.sd_cm(each, at_s).item() for each in chosen.members])
    found = []
    for node in nodes:
        ratios = mean_cm / node.sd_cm_at(matcher.periods_s)
        if criteria.scale == "pga":
            sf1 = node.sa_g_at(0).item() * GRAVITY_CM_S2 / pga_cm_s2
        elif criteria.scale == "period":
            sf1 = node.sd_cm_at(at_s).item() / at_cm
        else:
            sf1 = 1 / ratios[:EVEN_COUNT].mean()
        sf2 = max(_INSIDE_THE_BAND * criteria.band[0] / (sf1 * ratios.min()), 1)
        misfit = matcher.misfit(sf1 * sf2 * ratios[None], criteria)
        found.append(
            NodeScaling(
                sf1=sf1,
                sf2=sf2,
                delta=misfit.delta,
                shortfall=misfit.shortfall,
                excess=misfit.excess,
                compatible=misfit.compatible,
            )
        )
    return found

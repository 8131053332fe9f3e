"""The earthquake behind a site's hazard, as windows to select in and measures to compare with."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import Disaggregation, disaggregate
from s5hazard.laws.folder import load_law
from s5hazard.laws.law import Law
from s5hazard.laws.scenario import Scenario, predict
from s5hazard.selection.criteria import Span

_TAIL = 0.05


@dataclass(frozen=True)
class Expected:
    """A median, and the factor that one sigma makes."""

    median: float
    spread: float


def _disaggregated(spectrum: DesignSpectrum, period_s: float) -> Disaggregation:
    if not isinstance(spectrum, DesignSpectrum):
        raise InputError(
            phrase("Disaggregation needs the S5 hazard. Give a site from design_spectrum.")
        )
    return disaggregate(
        lon=spectrum.lon,
        lat=spectrum.lat,
        period_s=float(np.clip(period_s, *spectrum.law_periods_s[[0, -1]])),
        return_period_y=spectrum.return_period_y,
        model=spectrum.model,
    )


def site_scenario(spectrum: DesignSpectrum, period_range_s: Span) -> Scenario:
    """The mean earthquake, at the geometric middle of the periods."""
    mean = _disaggregated(spectrum, math.sqrt(math.prod(period_range_s))).mean
    return Scenario(
        mw=round(mean.mw, 2), rhypo_km=round(mean.distance_km, 1), vs30=spectrum.ground.vs30
    )


def site_windows(spectrum: DesignSpectrum, period_range_s: Span) -> tuple[Span, Span]:
    """Magnitudes and distances that hold the middle 90% of the hazard at both ends of the range."""

    def middle(edges: FloatArray, shares: FloatArray) -> FloatArray:
        first, last = np.searchsorted(shares.cumsum(), [_TAIL, 1 - _TAIL])
        return edges[[first, last + 1]]

    ends = [_disaggregated(spectrum, period_s) for period_s in period_range_s]
    mw = np.array([middle(each.mw_edges, each.shares.sum(axis=(1, 2))) for each in ends])
    km = np.array([middle(each.distance_edges_km, each.shares.sum(axis=(0, 2))) for each in ends])
    # A GMPE's floor on distance moves the nearest hazard outwards, so the window starts at zero.
    return (float(mw.min()), float(mw.max())), (0.0, float(km.max()))


@functools.cache
def _laws(pairs: bool) -> dict[str, tuple[Law, str]]:
    duration = load_law("bommer_2009_duration", parameters={"one_component": float(not pairs)})
    return {
        "arias_m_s": (load_law("travasarou_2003_arias"), "ia"),
        "duration_s": (duration, "rsd595"),
    }


def expected_measures(scenario: Scenario, *, pairs: bool) -> dict[str, Expected]:
    """Arias intensity (Travasarou 2003) and 5-95% duration (Bommer 2009)."""
    found = {
        name: predict(law, scenario, [measure]) for name, (law, measure) in _laws(pairs).items()
    }
    return {
        name: Expected(each.median.item(), 10 ** each.sigma_log10.item())
        for name, each in found.items()
    }

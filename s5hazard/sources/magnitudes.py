"""How often a source has earthquakes of each magnitude."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from s5hazard.core.arrays import FloatArray

CLASS_WIDTH_MW = 0.23
FIRST_CLASS_START_MW = 4.645


class MagnitudeDistribution(Protocol):
    @property
    def breaks_mw(self) -> tuple[float, ...]:
        """Its ends, and any magnitude at which its density jumps."""

    def annual_rate_above(self, mw: FloatArray) -> FloatArray: ...


@dataclass(frozen=True)
class TruncatedGutenbergRichter:
    mw_min: float
    mw_max: float
    b: float
    annual_rate: float  # of all its events

    @property
    def breaks_mw(self) -> tuple[float, ...]:
        return (self.mw_min, self.mw_max)

    def annual_rate_above(self, mw: FloatArray) -> FloatArray:
        tail = 10 ** (-self.b * (np.clip(mw, self.mw_min, self.mw_max) - self.mw_min))
        cut = 10 ** (-self.b * (self.mw_max - self.mw_min))
        rate: FloatArray = self.annual_rate * (tail - cut) / (1 - cut)
        return rate


@dataclass(frozen=True)
class AnchoredGutenbergRichter:
    """The 2004 national map's rates: a cumulative line hung from the rate of the top class."""

    mw_top: float  # the top class's centre
    b: float
    top_rate_per_century: float

    @property
    def breaks_mw(self) -> tuple[float, ...]:
        half = CLASS_WIDTH_MW / 2
        return (FIRST_CLASS_START_MW, self.mw_top - half, self.mw_top + half)

    def annual_rate_above(self, mw: FloatArray) -> FloatArray:
        first, top_start, top_end = self.breaks_mw
        top_rate = self.top_rate_per_century / 100
        top_class = TruncatedGutenbergRichter(top_start, top_end, self.b, top_rate)
        line = top_rate * 10 ** (self.b * (top_start - np.maximum(mw, first)))
        return np.where(mw <= top_start, line, top_class.annual_rate_above(mw))


def bin_edges_mw(distributions: Iterable[MagnitudeDistribution], step_mw: float) -> FloatArray:
    """Bins no wider than the step, that straddle no break of any of the distributions."""
    breaks = sorted({round(mw, 9) for each in distributions for mw in each.breaks_mw})
    spans = [
        np.linspace(start, end, max(1, math.ceil((end - start) / step_mw - 1e-6)) + 1)[1:]
        for start, end in itertools.pairwise(breaks)
    ]
    return np.concatenate([breaks[:1], *spans])

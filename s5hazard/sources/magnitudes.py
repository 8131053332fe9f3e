"""How often a source has earthquakes of each magnitude."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from s5hazard.core.arrays import FloatArray

CLASS_WIDTH_MW = 0.23
FIRST_CLASS_START_MW = 4.645


class MagnitudeDistribution(Protocol):
    @property
    def breaks_mw(self) -> tuple[float, ...]:
        """The least and greatest magnitude, and any at which its density jumps."""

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

    def rates_between(self, edges_mw: FloatArray) -> FloatArray:
        """Return the annual rate in each bin, with the line carried on past its ends."""
        cut = 10 ** (-self.b * (self.mw_max - self.mw_min))
        return -np.diff(10 ** (-self.b * (edges_mw - self.mw_min))) * self.annual_rate / (1 - cut)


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


@dataclass(frozen=True)
class Discrete:
    """Rates at single magnitudes: a characteristic earthquake, or the centres of classes."""

    mw: tuple[float, ...]  # ascending
    annual_rates: tuple[float, ...]

    @property
    def breaks_mw(self) -> tuple[float, ...]:
        return self.mw

    def annual_rate_above(self, mw: FloatArray) -> FloatArray:
        return np.asarray((np.asarray(mw)[..., None] <= self.mw) @ np.array(self.annual_rates))


GutenbergRichter = TruncatedGutenbergRichter | AnchoredGutenbergRichter


@dataclass(frozen=True)
class NewMaximum:
    """A Gutenberg-Richter distribution with another maximum. The rates below it are kept."""

    base: GutenbergRichter
    mw_max: float

    @property
    def breaks_mw(self) -> tuple[float, ...]:
        return (*(each for each in self.base.breaks_mw if each < self.mw_max), self.mw_max)

    def annual_rate_above(self, mw: FloatArray) -> FloatArray:
        old_max, b = self.base.breaks_mw[-1], self.base.b
        sliver = (old_max - self.base.breaks_mw[-2]) / 2
        # What the distribution would hold past its old maximum, if it never ended.
        endless = self.base.annual_rate_above(np.array(old_max - sliver)) / (10 ** (b * sliver) - 1)

        def unbounded(mw: FloatArray) -> FloatArray:
            return np.asarray(
                self.base.annual_rate_above(mw) + endless * 10 ** (-b * np.maximum(mw - old_max, 0))
            )

        return unbounded(np.minimum(mw, self.mw_max)) - unbounded(np.array(self.mw_max))


def with_maximum(base: GutenbergRichter, mw_max: float) -> MagnitudeDistribution:
    """Move a distribution's maximum. At its minimum or under it, no earthquake is left."""
    mw_min = base.breaks_mw[0]
    return NewMaximum(base, mw_max) if mw_max > mw_min + 1e-9 else Discrete((mw_min,), (0.0,))


def cut_at(distribution: MagnitudeDistribution, mw: float) -> MagnitudeDistribution:
    """Remove the earthquakes of this magnitude or more from a distribution."""
    if isinstance(distribution, Discrete):
        rates = np.where(np.array(distribution.mw) < mw, distribution.annual_rates, 0.0)
        return Discrete(distribution.mw, tuple(rates.tolist()))
    base = distribution.base if isinstance(distribution, NewMaximum) else distribution
    assert isinstance(base, GutenbergRichter)
    return with_maximum(base, min(mw, distribution.breaks_mw[-1]))


@dataclass(frozen=True)
class _Part:
    whole: MagnitudeDistribution
    breaks_mw: tuple[float, ...]

    def annual_rate_above(self, mw: FloatArray) -> FloatArray:
        low, high = self.breaks_mw[0], np.array(self.breaks_mw[-1])
        above = self.whole.annual_rate_above
        return above(np.clip(mw, low, high)) - above(high)


def part_between(own: MagnitudeDistribution, over_mw: float, to_mw: float) -> MagnitudeDistribution:
    """Return a distribution's earthquakes that are over one magnitude, and not over another."""
    if isinstance(own, Discrete):
        kept = [
            pair
            for pair in zip(own.mw, own.annual_rates, strict=True)
            if over_mw < pair[0] <= to_mw
        ]
        return Discrete(*zip(*kept, strict=True)) if kept else Discrete(own.mw[:1], (0.0,))
    low, high = max(own.breaks_mw[0], over_mw), min(own.breaks_mw[-1], to_mw)
    if low >= high:
        return Discrete(own.breaks_mw[:1], (0.0,))
    if isinstance(own, TruncatedGutenbergRichter):  # which thousands of points bin at once
        return TruncatedGutenbergRichter(
            low, high, own.b, own.rates_between(np.array([low, high])).item()
        )
    return _Part(own, (low, *(each for each in own.breaks_mw if low < each < high), high))


def moment_nm(mw: FloatArray | float) -> FloatArray:
    """Return the seismic moment, by Hanks and Kanamori (1979)."""
    return np.asarray(10 ** (1.5 * mw + 9.05))


def moment_rate_nm_y(line: TruncatedGutenbergRichter) -> float:
    """Return the moment that a distribution's own earthquakes release in a year."""
    span_mw, beta = line.mw_max - line.mw_min, line.b * math.log(10)
    growth = 1.5 * math.log(10) - beta
    integral = math.expm1(growth * span_mw) / growth if growth else span_mw
    density = line.annual_rate * beta / -math.expm1(-beta * span_mw)
    return density * integral * float(moment_nm(line.mw_min))


def moment_balanced(
    mw_min: float, mw_max: float, b: float, moment_nm_y: float
) -> TruncatedGutenbergRichter:
    """Balance a distribution on a moment rate, counting events under `mw_min`. b is under 1.5."""
    per_density = b / (1.5 - b) * float(moment_nm(mw_max)) * 10 ** (-b * mw_max)
    rate = moment_nm_y / per_density * (10 ** (-b * mw_min) - 10 ** (-b * mw_max))
    return TruncatedGutenbergRichter(mw_min, mw_max, b, rate)

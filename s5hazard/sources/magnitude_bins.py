"""The magnitude distributions of many sources, in bins that they share."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.sources.magnitudes import Discrete, MagnitudeDistribution, TruncatedGutenbergRichter

# Where every source has magnitudes of its own, they are rounded, or none could share a bin.
_MOST_BREAKS, _BREAKS_TO_MW = 60, 0.025
_MOST_SINGLES, _SINGLES_TO_MW = 400, 0.005

_Entries = tuple[IntArray, IntArray, FloatArray]  # of source, bin and annual rate


@dataclass(frozen=True, eq=False)
class MagnitudeBins:
    """The entries of source i are those from `starts[i]` up to `starts[i + 1]`."""

    mw: FloatArray  # for each entry
    mw_width: FloatArray  # 0 for a single magnitude
    annual_rates: FloatArray  # the weighted mean of the branches, or else [entry, branch]
    starts: IntArray

    def of(self, source: int) -> slice:
        return slice(self.starts[source], self.starts[source + 1])


def binned(
    sources: Sequence[Mapping[str, MagnitudeDistribution]],
    branch_weights: Mapping[str, float],
    step_mw: float,
) -> MagnitudeBins:
    """Bin each source's distributions, which are by branch. One without a rate keeps one entry."""
    smooth, listed = _by_kind(sources, branch_weights)
    edges = bin_edges_mw((each for _, each, _ in smooth), step_mw) if smooth else np.zeros(1)
    singles, (source, single, rates) = _single_magnitudes(listed, _MOST_SINGLES)
    parts = [(source, len(edges) - 1 + single, rates), *_between(edges, smooth)]
    source, bins, rates = map(np.concatenate, zip(*parts, strict=True))
    mw = np.concatenate([(edges[:-1] + edges[1:]) / 2, singles])
    width = np.concatenate([np.diff(edges), np.zeros(len(singles))])
    keys, entry = np.unique(source * len(mw) + bins, return_inverse=True)
    (source, bins), rates = np.divmod(keys, len(mw)), np.bincount(entry, rates).astype(float)
    is_first_of_quiet = (np.diff(source, prepend=-1) > 0) & (np.bincount(source, rates) == 0)[
        source
    ]
    used = (rates > 0) | is_first_of_quiet
    starts = np.searchsorted(source[used], np.arange(len(sources) + 1))
    return MagnitudeBins(mw[bins[used]], width[bins[used]], rates[used], starts)


def binned_by_branch(
    magnitudes: Mapping[str, MagnitudeDistribution], branches: Sequence[str], step_mw: float
) -> MagnitudeBins:
    """Bin one source's distributions alike, and keep the rates of its branches apart."""
    apart = binned([{"": magnitudes[each]} for each in branches], {"": 1.0}, step_mw)
    bins, entry = np.unique(np.c_[apart.mw, apart.mw_width], axis=0, return_inverse=True)
    rates = np.zeros((len(bins), len(branches)))
    rates[entry.ravel(), np.arange(len(branches)).repeat(np.diff(apart.starts))] = (
        apart.annual_rates
    )
    return MagnitudeBins(bins[:, 0], bins[:, 1], rates, starts=np.array([0, len(bins)]))


def rates_above(
    sources: Sequence[Mapping[str, MagnitudeDistribution]],
    branch_weights: Mapping[str, float],
    mw: float,
) -> FloatArray:
    """Return each source's annual rate from a magnitude, as the weighted mean of the branches."""
    smooth, listed = _by_kind(sources, branch_weights)
    singles, (source, single, rates) = _single_magnitudes(listed, most=math.inf)
    parts = [
        (source, single, rates * (singles[single] >= mw)),
        *_between(np.array([mw, 99.0]), smooth),
    ]
    source, _, rates = map(np.concatenate, zip(*parts, strict=True))
    return np.bincount(source, rates, len(sources)).astype(float)


def _by_kind(
    sources: Sequence[Mapping[str, MagnitudeDistribution]], branch_weights: Mapping[str, float]
) -> tuple[list[tuple[int, MagnitudeDistribution, float]], list[tuple[int, Discrete, float]]]:
    """Return the smooth distributions, and the listed ones, each with its source and weight."""
    every = [
        (index, own[branch], weight)
        for index, own in enumerate(sources)
        for branch, weight in branch_weights.items()
    ]
    smooth = [each for each in every if not isinstance(each[1], Discrete)]
    return smooth, [(i, each, weight) for i, each, weight in every if isinstance(each, Discrete)]


def bin_edges_mw(distributions: Iterable[MagnitudeDistribution], step_mw: float) -> FloatArray:
    """Bins no wider than the step, that straddle no break of any of the distributions."""
    breaks = sorted({round(mw, 9) for mw in {mw for own in distributions for mw in own.breaks_mw}})
    if len(breaks) > _MOST_BREAKS:
        inner = np.round(np.divide(breaks, _BREAKS_TO_MW)) * _BREAKS_TO_MW
        breaks = np.unique(np.r_[breaks[0], inner.clip(breaks[0], breaks[-1]), breaks[-1]]).tolist()
    spans = [
        np.linspace(start, end, max(1, math.ceil((end - start) / step_mw - 1e-6)) + 1)[1:]
        for start, end in itertools.pairwise(breaks)
    ]
    return np.concatenate([breaks[:1], *spans])


def openquake_edges_mw(mw_min: float, mw_max: float, width_mw: float) -> FloatArray:
    """Return OpenQuake's bins: both ends go to the nearest multiple of the width, halves up."""
    first, end = (math.floor(each / width_mw + 0.5) for each in (mw_min, mw_max))
    return width_mw * (np.arange(first, end + 1.0) if end > first else first + np.r_[-0.5, 0.5])


def _single_magnitudes(
    listed: Sequence[tuple[int, Discrete, float]], most: float
) -> tuple[FloatArray, _Entries]:
    counts = [len(each.mw) for _, each, _ in listed]
    mw = np.array([mw for _, each, _ in listed for mw in each.mw], float)
    rates = np.array([rate for _, each, _ in listed for rate in each.annual_rates], float)
    if len(np.unique(mw)) > most:
        mw = np.round(mw / _SINGLES_TO_MW) * _SINGLES_TO_MW
    singles, single = np.unique(mw, return_inverse=True)
    source = np.repeat(np.array([index for index, _, _ in listed], int), counts)
    return singles, (source, single, rates * np.repeat([each[2] for each in listed], counts))


def _between(
    edges: FloatArray, smooth: Sequence[tuple[int, MagnitudeDistribution, float]]
) -> Iterable[_Entries]:
    def entries(some: Sequence[tuple[int, Any, float]], above: FloatArray) -> _Entries:
        index, _, weights = zip(*some, strict=True)
        rates = np.array(weights)[:, None] * np.maximum(-np.diff(above), 0)
        source, bins = np.broadcast_arrays(np.array(index)[:, None], np.arange(len(edges) - 1))
        return source.ravel(), bins.ravel(), rates.ravel()

    plain = [each for each in smooth if isinstance(each[1], TruncatedGutenbergRichter)]
    others = [each for each in smooth if not isinstance(each[1], TruncatedGutenbergRichter)]
    if plain:  # a grid has thousands, so they are taken as one distribution of arrays
        columns = np.array([list(vars(each).values()) for _, each, _ in plain]).T[..., None]
        yield entries(plain, TruncatedGutenbergRichter(*columns).annual_rate_above(edges))
    if others:
        yield entries(others, np.array([each.annual_rate_above(edges) for _, each, _ in others]))

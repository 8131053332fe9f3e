"""The best sets among the eligible candidates, with their scale factors."""

import itertools
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.matching import Matcher
from s5hazard.selection.pool import Candidate
from s5hazard.selection.result import RecordSet
from s5hazard.selection.screening import FIT_SLACK, Screened
from s5hazard.selection.search import find_sets, tuned_factors

_MOST_TUNED, _MOST_SETS = 30, 5
_SAME_EVENT_S = 30


def group_numbers(candidates: Sequence[Candidate]) -> IntArray:
    """[candidate, (record, event, station)]. An unknown event or station is the record's own."""
    names = [
        (
            each.record_id,
            each.metadata.event_id or each.record_id,
            each.metadata.station or each.record_id,
        )
        for each in candidates
    ]
    columns = np.char.lower(np.array(names, str).reshape(-1, 3)).T
    groups = np.column_stack([np.unique(each, return_inverse=True)[1] for each in columns])
    # Archives name one earthquake differently, and time it a few seconds apart.
    times = [each.metadata.event_time for each in candidates]
    timed = sorted((time.timestamp(), index) for index, time in enumerate(times) if time)
    for (before_s, first), (after_s, second) in itertools.pairwise(timed):
        if after_s - before_s <= _SAME_EVENT_S and groups[first, 1] != groups[second, 1]:
            groups[groups[:, 1] == groups[second, 1], 1] = groups[first, 1]
    return groups


def ranked_sets(screened: Screened, matcher: Matcher, criteria: Criteria) -> list[RecordSet]:
    def made(members: IntArray, factors: FloatArray) -> RecordSet:
        # Rounded as they are written, so that the saved set is the one that was checked.
        factors = np.array([float(f"{each:.6g}") for each in factors])
        scaled = screened.ratios[members] * factors[:, None]
        chosen = tuple(screened.eligible[index] for index in members)
        return RecordSet(
            members=chosen,
            factors=factors,
            ratios=scaled,
            misfit=matcher.misfit(scaled, criteria),
            matcher=matcher,
            criteria=criteria,
        )

    def rank(each: RecordSet) -> tuple[float, float]:
        least, most = criteria.band
        outside = max(least - 1 + each.misfit.shortfall, each.misfit.excess + 1 - most, 0)
        return outside, each.score

    def tuned(members: IntArray) -> RecordSet:
        own, factors = screened.own_factors[members], screened.factors[members]
        bounds = np.clip(np.outer(own, [1 / FIT_SLACK, FIT_SLACK]), *criteria.factor_limits)
        is_fixed = [index in screened.pinned for index in members.tolist()]
        bounds[is_fixed] = factors[is_fixed, None]
        return made(
            members, tuned_factors(screened.ratios[members], factors, bounds, criteria.band)
        )

    if len(screened.eligible) < criteria.count:
        return []
    found = find_sets(
        screened.ratios * screened.factors[:, None],
        group_numbers(screened.eligible),
        np.array([1, criteria.per_event, criteria.per_station]),
        np.array(list(screened.pinned), int),
        criteria.count,
        criteria.band,
        criteria.seed,
    )
    pairs = sorted(
        ((made(each, screened.factors[each]), each) for each in found), key=lambda p: rank(p[0])
    )
    sets = [each for each, _ in pairs]
    if criteria.scale == "fit":
        with threadpool_limits(1):  # on such small matrices, threads only wait for each other
            sets += [tuned(members) for _, members in pairs[:_MOST_TUNED]]
        sets.sort(key=rank)
    unlike: list[RecordSet] = []
    for each in sets:
        needed = min(2, criteria.count)
        if all(len(set(each.members) - set(other.members)) >= needed for other in unlike):
            unlike.append(each)
    return unlike[:_MOST_SETS]

"""Which records are worth fetching, judged by a flatfile's spectra alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.design.factors import base_damping_factor
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.records.metadata import Metadata
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.matching import EVEN_COUNT, compared_periods_s, delta
from s5hazard.selection.screening import FIT_SLACK, MOST_SEARCHED, outside_windows
from s5hazard.selection.search import find_sets

_SLACK = 1.3  # on the scale factor, since a flatfile's spectrum is not one component's


@dataclass(frozen=True, eq=False)
class Listed:
    """The records of a flatfile, with their spectra at 5% damping."""

    metadata: Sequence[Metadata]
    periods_s: FloatArray
    log_sd_cm: FloatArray  # [record, period], NaN where it is not usable


def most_promising(listed: Listed, target: TabulatedSpectrum, criteria: Criteria) -> list[int]:
    """Return the rows that may be eligible: those of the best sets, and then the rest by misfit."""
    rows, ratios = _usable(listed, target, criteria)
    own = 1 / ratios[:, :EVEN_COUNT].mean(axis=1)
    factors = (
        np.ones(len(rows)) if criteria.scale == "none" else np.clip(own, *criteria.factor_limits)
    )
    is_near = np.abs(np.log(factors / own)) <= np.log(FIT_SLACK * _SLACK)
    rows, scaled = rows[is_near | (criteria.scale == "none")], ratios * factors[:, None]
    scaled = scaled[is_near | (criteria.scale == "none")]
    # Each event's best come first, so that one event cannot fill the list.
    seen: Counter[str | None] = Counter()
    turns = {}
    for index in np.argsort(delta(scaled), kind="stable").tolist():
        event = listed.metadata[rows[index]].event_id
        turns[index], seen[event] = seen[event] // (2 * criteria.per_event), seen[event] + 1
    order = sorted(turns, key=turns.__getitem__)[:MOST_SEARCHED]
    rows, scaled = rows[order], scaled[order]
    if len(rows) < criteria.count:
        return [int(each) for each in rows]
    names = [(listed.metadata[e].event_id, listed.metadata[e].station_id) for e in rows]
    groups = [np.unique(each, return_inverse=True)[1] for each in (rows, *np.array(names, str).T)]
    sets = find_sets(
        scaled,
        np.column_stack(groups),
        np.array([1, criteria.per_event, criteria.per_station]),
        np.array([], int),
        criteria.count,
        criteria.band,
        criteria.seed,
    )
    best = sorted(sets.tolist(), key=lambda members: float(delta(scaled[members].mean(axis=0))))
    first = [index for members in best for index in members]
    return [int(rows[index]) for index in dict.fromkeys([*first, *range(len(rows))])]


def _usable(
    listed: Listed, target: TabulatedSpectrum, criteria: Criteria
) -> tuple[IntArray, FloatArray]:
    """Return the rows within the windows, and their spectra over the target."""
    last_s = float(listed.periods_s[-1])
    shortest_s, longest_s = criteria.period_range_s
    periods_s = compared_periods_s(min(shortest_s, last_s / 2), min(longest_s, last_s))
    target_cm = target.sd_cm_at(np.clip(periods_s, *target.periods_s[[0, -1]]))
    target_cm = target_cm / base_damping_factor(target.damping_pct or 5)
    rows, ratios = [], []
    for row, (known, logs) in enumerate(zip(listed.metadata, listed.log_sd_cm, strict=True)):
        has_value = np.isfinite(logs)
        reach_s = known.longest_usable_s or listed.periods_s[has_value].max(initial=0)
        if has_value.sum() < 2 or reach_s < criteria.needed_s[1] * (1 - 1e-6):
            continue
        if not outside_windows(known, criteria):
            rows.append(row)
            own = np.interp(np.log(periods_s), np.log(listed.periods_s[has_value]), logs[has_value])
            ratios.append(10**own / target_cm)
    return np.array(rows, int), np.reshape(ratios, (len(rows), len(periods_s)))

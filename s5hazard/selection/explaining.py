"""Why no set is compatible, and what to know of one that is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from s5hazard.core.errors import first_few
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.matching import Matcher
from s5hazard.selection.pool import Candidate
from s5hazard.selection.ranking import group_numbers, ranked_sets
from s5hazard.selection.result import RecordSet
from s5hazard.selection.screening import Screened, outside_windows, screen

_ALL_TOGETHER = phrase("several of the limits and windows at once, though no single one is enough")
_LONGEST_SHAKING_S = 90
_PREFERRED_FACTORS = (0.5, 2.0)


def why_not(
    sets: Sequence[RecordSet],
    screened: Screened,
    candidates: Sequence[Candidate],
    matcher: Matcher,
    criteria: Criteria,
) -> Iterator[str]:
    is_fixed = len(criteria.pinned) == criteria.count
    if sets:
        misfit = sets[0].misfit
        if is_under := 1 - misfit.shortfall < criteria.band[0]:
            fault = phrase(
                "{share:.1%} under the target at {period_s:.3g} s",
                share=misfit.shortfall,
                period_s=misfit.shortfall_at_s,
            )
        else:
            fault = phrase(
                "{share:.1%} over the target at {period_s:.3g} s",
                share=misfit.excess,
                period_s=misfit.excess_at_s,
            )
        allowed = criteria.lower_tolerance_pct if is_under else criteria.upper_tolerance_pct
        if is_fixed:
            yield phrase(
                "The set is not compatible: its mean is {fault}, and {allowed:g}% is allowed.",
                fault=fault,
                allowed=allowed,
            )
            return
        yield phrase(
            "No set is compatible: the closest mean is {fault}, and {allowed:g}% is allowed.",
            fault=fault,
            allowed=allowed,
        )
    else:
        yield phrase("No set of {count} can be made.", count=criteria.count)
    events, stations = (len(set(each)) for each in group_numbers(screened.eligible).T[1:].tolist())
    yield phrase(
        "Of {count} candidates, {eligible} are eligible, from {events} events and {stations} "
        "stations.",
        count=len(candidates),
        eligible=len(screened.eligible),
        events=events,
        stations=stations,
    )
    if counts := Counter(screened.left_out.values()).most_common():
        reasons = (compose("{count} ({reason})", count=n, reason=each) for each, n in counts)
        yield phrase("Left out: {reasons}.", reasons=join(", ", reasons))
    freeing: list[str] = []
    for name, relaxed in _relaxations(criteria):
        trial = ranked_sets(screen(candidates, matcher, relaxed), matcher, relaxed)
        if trial and trial[0].misfit.compatible and not (freeing and name == _ALL_TOGETHER):
            freeing.append(name)
    if freeing:
        others = (phrase("or without {limit}", limit=each) for each in freeing[1:])
        yield phrase(
            "A compatible set exists without {limits}.", limits=join(", ", [freeing[0], *others])
        )
    else:
        yield phrase(
            "The records that are usable over these periods are too few or too unlike the "
            "target. Narrow the period range, or add records."
        )


def _relaxations(criteria: Criteria) -> Iterator[tuple[str, Criteria]]:
    """Each constraint lifted alone, and then all of them together."""
    lifts: dict[str, dict[str, object]] = {
        phrase("the magnitude window"): {"magnitude": None},
        phrase("the distance window"): {"rhypo_km": None},
        phrase("the choice of ground"): {"grounds": ()},
        phrase("the choice of mechanism"): {"mechanisms": ()},
        phrase("the limit on Drms"): {"max_drms": None},
        phrase("the limits on the scale factor"): {"factor_limits": (0.01, 100.0)},
        phrase("the limit on records per event"): {"per_event": criteria.count},
        phrase("the limit on records per station"): {"per_station": criteria.count},
        phrase("the upper tolerance"): {"upper_tolerance_pct": None},
        phrase("the need for a vertical component"): {"verticals": False},
        phrase("the pins and exclusions"): {"pinned": {}, "excluded": ()},
        phrase("this way of scaling (scale by fit)"): {"scale": "fit", "scale_period_s": None},
    }
    binding = {
        name: changes
        for name, changes in lifts.items()
        if any(getattr(criteria, key) != value for key, value in changes.items())
    }
    together = {key: value for changes in binding.values() for key, value in changes.items()}
    binding[_ALL_TOGETHER] = together
    for name, changes in binding.items():
        yield name, replace(criteria, **changes)  # type: ignore[arg-type]


def set_notes(chosen: RecordSet, criteria: Criteria) -> Iterator[str]:
    factors = dict(zip((each.name for each in chosen.members), chosen.factors, strict=True))

    def outside(limits: tuple[float, float]) -> list[str]:
        return [name for name, each in factors.items() if not limits[0] <= each <= limits[1]]

    if criteria.scale != "none" and (names := outside(criteria.factor_limits)):
        yield phrase("The factor is outside its limits for {names}.", names=first_few(names))
    if names := outside(_PREFERRED_FACTORS):
        least, most = _PREFERRED_FACTORS
        yield phrase(
            "Factors are best kept within {least:g} to {most:g}, and the set has {count} outside.",
            least=least,
            most=most,
            count=len(names),
        )
    if names := [each.name for each in chosen.members if outside_windows(each.metadata, criteria)]:
        yield phrase(
            "These are pinned, and lie outside the windows: {names}.", names=first_few(names)
        )
    counts = [np.bincount(each).max() for each in group_numbers(chosen.members).T]
    if np.any(np.array(counts) > [1, criteria.per_event, criteria.per_station]):
        yield phrase("The pinned records repeat a record, an event or a station.")
    if names := [
        e.name for e in chosen.members if not (e.metadata.event_id and e.metadata.station)
    ]:
        yield phrase(
            "The event or station of {names} is unknown, so it may be repeated.",
            names=first_few(names),
        )
    if names := [e.name for e in chosen.members if e.measures.duration_s > _LONGEST_SHAKING_S]:
        yield phrase(
            "The significant duration of {names} is over {longest_s} s. Look at the trace: it may "
            "hold aftershocks.",
            names=first_few(names),
            longest_s=_LONGEST_SHAKING_S,
        )
    if criteria.verticals:
        yield phrase(
            "Each vertical has its record's scale factor. It is not matched to the vertical "
            "spectrum."
        )
        if names := [each.name for each in chosen.members if each.vertical is None]:
            yield phrase(
                "There is no usable vertical component for {names}.", names=first_few(names)
            )

"""Which candidates may enter the search, and why the others may not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.phrases import phrase
from s5hazard.records.metadata import Metadata
from s5hazard.selection.criteria import Criteria, Span
from s5hazard.selection.matching import Matcher, delta
from s5hazard.selection.pool import Candidate

FIT_SLACK = 1.25  # under best fit, how far a factor may be from the record's own
MOST_SEARCHED = 600


@dataclass(frozen=True, eq=False)
class Screened:
    """The eligible candidates, the best shape first; and each other's reason."""

    eligible: list[Candidate]
    ratios: FloatArray  # unscaled
    own_factors: FloatArray
    factors: FloatArray  # within the limits, or as pinned
    drms: FloatArray
    pinned: dict[int, float | None]
    left_out: dict[Candidate, str]


def is_named(candidate: Candidate, name: str) -> bool:
    return name.casefold() in (candidate.name.casefold(), candidate.record_id.casefold())


def _within(value: float | None, span: Span | None) -> bool:
    return span is None or (value is not None and span[0] <= value <= span[1])


def outside_windows(known: Metadata, criteria: Criteria) -> str:
    """Return the first window that a record is outside, or is not known to be inside."""
    distance_km = known.repi_km if known.rhypo_km is None else known.rhypo_km
    tests = {
        phrase("magnitude"): _within(known.magnitude, criteria.magnitude),
        phrase("distance"): _within(distance_km, criteria.rhypo_km),
        phrase("ground"): not criteria.grounds or known.ground in criteria.grounds,
        phrase("mechanism"): not criteria.mechanisms or known.mechanism in criteria.mechanisms,
    }
    return next((reason for reason, passes in tests.items() if not passes), "")


def reason_against(candidate: Candidate, criteria: Criteria) -> str:
    """Return why a candidate's metadata rule it out, or an empty string."""
    (shortest_s, longest_s), usable_s = criteria.needed_s, candidate.usable_s
    if any(is_named(candidate, name) for name in criteria.excluded):
        return phrase("excluded")
    if usable_s is None:
        return phrase("rejected by processing")
    if usable_s[0] > shortest_s * (1 + 1e-9) or usable_s[1] < longest_s * (1 - 1e-9):
        return phrase("not usable over the periods")
    if criteria.verticals and candidate.vertical is None:
        return phrase("no vertical")
    return outside_windows(candidate.metadata, criteria)


def _pins(candidates: Sequence[Candidate], criteria: Criteria) -> dict[Candidate, float | None]:
    """A pin overrules windows and limits, but not a record's usable periods."""
    pins = {}
    for name in (*criteria.excluded, *criteria.pinned):
        found = [each for each in candidates if is_named(each, name)]
        if not found:
            listed = spelt("the pool's to_dataframe()", "candidates.csv")
            raise InputError(
                phrase(
                    "No candidate is called {name!r}. Take its name from {listed}.",
                    name=name,
                    listed=listed,
                )
            )
        if name in criteria.pinned:
            if len(found) > 1:
                raise InputError(
                    phrase("Pin one of {names}.", names=first_few(each.name for each in found))
                )
            reason = reason_against(found[0], criteria)
            if reason.startswith(("excluded", "rejected", "not usable")):
                raise InputError(
                    phrase(
                        "{name} is pinned, but it is {reason}. Take the pin away.",
                        name=name,
                        reason=reason,
                    )
                )
            pins[found[0]] = criteria.pinned[name]
    return pins


def screen(candidates: Sequence[Candidate], matcher: Matcher, criteria: Criteria) -> Screened:
    pins = _pins(candidates, criteria)
    reasons = {each: reason_against(each, criteria) for each in candidates if each not in pins}
    left_out = {each: reason for each, reason in reasons.items() if reason}
    kept = [each for each in candidates if each not in left_out]
    if len(kept) > MOST_SEARCHED:
        closest = _closest(kept, matcher, criteria) | set(pins)
        left_out |= {
            each: phrase("not among the {count} closest", count=MOST_SEARCHED)
            for each in kept
            if each not in closest
        }
        kept = [each for each in kept if each in closest]
    ratios = matcher.ratios(kept)
    own, drms = matcher.factors(kept, ratios, criteria), matcher.drms(kept, ratios)
    factors = own if criteria.scale == "none" else np.clip(own, *criteria.factor_limits)
    slack = FIT_SLACK if criteria.scale == "fit" else 1
    for index, each in enumerate(kept):
        if each in pins:
            factors[index] = pins[each] or own[index]
        elif not 1 / slack <= factors[index] / own[index] <= slack:
            left_out[each] = phrase("scale factor")
        elif criteria.max_drms is not None and drms[index] > criteria.max_drms:
            left_out[each] = "Drms"
    order = [index for index in np.argsort(drms, kind="stable") if kept[index] not in left_out]
    eligible = [kept[index] for index in order]
    pinned = {eligible.index(each): factor for each, factor in pins.items()}
    return Screened(
        eligible=eligible,
        ratios=ratios[order],
        own_factors=own[order],
        factors=factors[order],
        drms=drms[order],
        pinned=pinned,
        left_out=left_out,
    )


def _closest(kept: list[Candidate], matcher: Matcher, criteria: Criteria) -> set[Candidate]:
    """Return the candidates whose stored spectra fit best.

    Each event's best come first, so that one event cannot fill the list.
    """
    rough = matcher.rough_ratios(kept)
    as_fitted = criteria if criteria.scale != "period" else Criteria()
    factors = np.clip(matcher.factors(kept, rough, as_fitted), *criteria.factor_limits)
    order = np.argsort(delta(rough * factors[:, None]), kind="stable").tolist()
    seen: dict[str | None, int] = {}
    rounds = {}
    for index in order:
        event = kept[index].metadata.event_id
        seen[event] = rounds[index] = seen.get(event, 0) + 1
    order.sort(key=lambda index: rounds[index] > MOST_SEARCHED // (3 * criteria.count))
    return {kept[index] for index in order[:MOST_SEARCHED]}

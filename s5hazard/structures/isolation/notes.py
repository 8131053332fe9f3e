"""What the user of an isolation check should know."""

import math
from collections.abc import Iterable, Iterator

from s5hazard.core.caller import spelt
from s5hazard.core.notes import Note, about, caution
from s5hazard.core.phrases import Verbatim, compose, join, phrase
from s5hazard.structures.isolation.conditions import (
    LEAST_VERTICAL_RATIO,
    Condition,
    vertical_ratios,
)
from s5hazard.structures.isolation.histories import FEWEST_PAIRS, SLIDING_FROM_M, Histories
from s5hazard.structures.isolation.loop import PROPERTY_NAMES
from s5hazard.structures.isolation.result import IsolationCheck

# The code's 0.9 and 1.3, with room for periods that lie between those of a selection's own test.
_LEAST_RATIO, _GREATEST_RATIO = 0.895, 1.305
_JUSTIFIED_DAMPING_PCT = (5, 28)
_USUAL_PERIODS_S = (1, 6)
_MOST_SLOPE = 0.15


def are_enough(histories: Histories | None) -> bool:
    """Whether time histories may stand in for the linear model."""
    return bool(histories and histories.pair_count >= FEWEST_PAIRS and _are_compatible(histories))


def _are_compatible(histories: Histories) -> bool:
    return histories.least_ratio >= _LEAST_RATIO and histories.greatest_ratio <= _GREATEST_RATIO


def isolation_notes(result: IsolationCheck) -> list[Note]:
    widest_cm = {
        name: max(
            each.displacement_cm
            for each in result.responses
            if (each.curve, each.limit_state) == (name, result.limit_state)
        )
        for name in result._spectra.demands
    }
    cautions = [*_method_cautions(result), *_input_cautions(result), *_record_cautions(result)]
    return [
        *result._spectra.greater_cautions(widest_cm, "cm"),
        *(caution("method", each) for each in cautions),
        *about("method", _remarks(result)),
    ]


def _failed(conditions: Iterable[Condition]) -> str:
    failed = [each for each in conditions if each.is_met is False]
    # A clause with no letter holds several conditions.
    names = [
        compose("{clause} ({text})", clause=Verbatim(e.clause), text=e.text)
        if e.clause == "7.10.5.3.1"
        else e.clause
        for e in failed
    ]
    return join(", ", dict.fromkeys(names))


def _method_cautions(result: IsolationCheck) -> Iterator[str]:
    own = [result.response(name) for name in result._loops]
    if result.passes is False:
        yield phrase(
            "The devices FAIL: they must take {device_cm:.1f} cm, and their capacity is "
            "{capacity_cm:g} cm (NTC 2018, 7.10.6.2.2).",
            device_cm=result.device_cm,
            capacity_cm=result.system.capacity_cm,
        )
    elif result.passes is None and result.device_cm > (result.system.capacity_cm or math.inf):
        yield phrase(
            "This estimate, {device_cm:.1f} cm, is already over the devices' capacity of "
            "{capacity_cm:g} cm.",
            device_cm=result.device_cm,
            capacity_cm=result.system.capacity_cm,
        )
    if not all(each.displacement_cm for each in own):
        yield phrase(
            "At this action the equivalent linear pendulum does not slide. Its force is then that "
            "of friction, and the structure responds as on a fixed base."
        )
    if result.needs_histories:
        failed = _failed([*result.linear_conditions, *result.general_conditions])
        text = phrase(
            "NTC 2018 requires nonlinear time histories, since the structure does not meet "
            "{clauses}. The equivalent linear values are only a first estimate.",
            clauses=failed,
        )
        remedy = "" if result.histories else phrase("Give a set of pairs of records.")
        yield join(" ", [text, remedy])
    elif failed := _failed(result.static_conditions):
        yield phrase(
            "The static method is not allowed, since the structure does not meet {clauses}. Make "
            "a modal analysis with the split spectrum (7.10.5.3.2): the values here are those of "
            "a rigid mass.",
            clauses=failed,
        )
    if (
        min(vertical_ratios(result.system, own), default=LEAST_VERTICAL_RATIO)
        < LEAST_VERTICAL_RATIO
    ):
        yield phrase(
            "The vertical stiffness is under 800 times the horizontal, so the vertical component "
            "must be considered (NTC 2018, 7.10.5.3.2). It is not in these values."
        )
    least, most = _JUSTIFIED_DAMPING_PCT
    for each in [e for e in own if e.displacement_cm and not least <= e.damping_pct <= most][:1]:
        yield phrase(
            "With {properties} properties the damping is {damping_pct:.3g}%. Outside 5% to 28%, "
            "the factor η must be justified (Circolare, C3.2.3.2.1).",
            properties=PROPERTY_NAMES[each.properties],
            damping_pct=each.damping_pct,
        )


def _input_cautions(result: IsolationCheck) -> Iterator[str]:
    if result.limit_state != "SLC":
        yield phrase(
            "The devices are checked at SLC (NTC 2018, 7.10.6.2.2), and this spectrum is not "
            "stated to be of SLC. Do not size them on it."
        )
    if result.torsion is None:
        yield phrase(
            "No plan was given, so the devices' displacement has no torsion, which the code "
            "requires (NTC 2018, 7.10.5.3.1)."
        )
    shortest_s, longest_s = _USUAL_PERIODS_S
    if result.system.kind == "lead-rubber" and not shortest_s <= result.period_s <= longest_s:
        yield phrase(
            "A period of {period_s:.3g} s is unusual. Check that the strength and the stiffnesses "
            "are the totals of all the devices.",
            period_s=result.period_s,
        )


def _record_cautions(result: IsolationCheck) -> Iterator[str]:
    if (histories := result.histories) is None:
        return
    if histories.pair_count < FEWEST_PAIRS:
        yield phrase("The code asks for at least 3 time histories (NTC 2018, 7.3.5).")
    if histories.matched_to_s >= result._spectra.demand.range_s[1]:
        yield phrase(
            "The spectrum ends at {period_s:.3g} s, so the records are not tested up to 1.2 times "
            "the isolation's period (NTC 2018, 3.2.3.6). Give a longer one.",
            period_s=histories.matched_to_s,
        )
    if not _are_compatible(histories):
        yield phrase(
            "The records are not compatible with this spectrum: up to {period_s:.3g} s their mean "
            "is from {least:.0%} to {most:.0%} of it, and the code allows 90% to 130% (NTC 2018, "
            "3.2.3.6). Select them for this site, limit state and period.",
            period_s=histories.matched_to_s,
            least=histories.least_ratio,
            most=histories.greatest_ratio,
        )


def _remarks(result: IsolationCheck) -> Iterator[str]:
    is_nonlinear = result.system.kind != "linear"
    if len(result._loops) == 1:
        yield phrase(
            "The properties are nominal. The code allows that only if their extremes are within "
            "20% of them (NTC 2018, 7.10.5.1); otherwise give lower and upper factors."
        )
    if result.unloaded_cm is not None and is_nonlinear:
        yield phrase(
            "The code adds the greater of d_z / 2 and the residual displacement at SLD (NTC 2018, "
            "7.10.6.2.2). Only the first is added here: time histories at SLD give the second."
        )
        if not result._has_sld:
            yield phrase(
                "The spectrum of SLD is not known, so d_z is taken from the peak at SLC, which is "
                "on the safe side. {remedy} gives it exactly.",
                remedy=spelt("other_states=", phrase("The code's grid")),
            )
    yield phrase(
        "The superstructure is checked at SLV, with q up to 1.5 for buildings and 1 for bridges "
        "(NTC 2018, 7.10.6.2.1). Each floor takes its mass times S_e (equation 7.10.3)."
    )
    if len({each.limit_state for each in result.responses}) > 1:
        yield phrase(
            "The conditions are checked at {state} alone. At a weaker action the damping is "
            "higher, and they may not hold.",
            state=result.limit_state,
        )
    if result.system.radius_m and result.device_cm > 100 * _MOST_SLOPE * result.system.radius_m:
        yield phrase(
            "The displacement is over {share:.0%} of the radius. The pendulum's equations are for "
            "small slopes, and there give a force that is several percent too low.",
            share=_MOST_SLOPE,
        )
    if result.torsion:
        yield phrase(
            "The resultant of the two components, and the accidental eccentricity left out of the "
            "3% condition, are our reading of the code."
        )
    if result.histories:
        yield phrase(
            "The time histories are of a rigid mass that does not turn, with no vertical motion. "
            "Torsion is added by the static method's factor."
        )
    if result.histories and result.system.kind == "pendulum":
        yield phrase(
            "In them the friction is constant, and sliding starts at {slip_mm:g} mm.",
            slip_mm=1000 * SLIDING_FROM_M,
        )

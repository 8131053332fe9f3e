"""What the building code asks of a set of natural records (NTC 2018, 3.2.3.6 and 7.3.5)."""

import math
from dataclasses import replace

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint, require_within
from s5hazard.core.notes import Note, about, caution, is_caution, note, notes_on
from s5hazard.core.phrases import phrase
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.selection.criteria import Criteria, Span

LOWER_TOLERANCE_PCT, UPPER_TOLERANCE_PCT = 10.0, 30.0
SRSS_ALPHA = math.sqrt(2)
_SHORTEST_S = 0.15
_PERIOD_MULTIPLES = {"ultimate": 2.0, "service": 1.5, "isolated": 1.2}


def code_period_range_s(period_s: float, rule: str = "ultimate") -> Span:
    """Give the periods over which NTC 2018, 3.2.3.6, matches records to a structure's spectrum.

    The code states these ranges for artificial records. For natural ones it asks for the periods
    that matter to the structure, and we take the same.

    Parameters
    ----------
    period_s
        The structure's fundamental period, or that of its isolation system, in s.
    rule
        "ultimate" reaches 2 T and at least 2 s, "service" 1.5 T, and "isolated" 1.2 T.

    Returns
    -------
    tuple of float
        The shortest period, 0.15 s, and the longest, for `Criteria(period_range_s=...)`.

    Raises
    ------
    InputError
        If the rule is unknown, or the range would end before it starts.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.code_period_range_s(2.5, "isolated")
    (0.15, 3.0)
    """
    if (name := rule.strip().lower()) not in _PERIOD_MULTIPLES:
        raise InputError(
            phrase(
                "Unknown rule {rule!r}. {hint}",
                rule=rule,
                hint=choices_hint(name, _PERIOD_MULTIPLES),
            )
        )
    require_within(phrase("The structure's period in seconds"), period_s, 0.01, 10)
    longest_s = round(max(_PERIOD_MULTIPLES[name] * period_s, 2.0 if name == "ultimate" else 0), 6)
    if longest_s <= _SHORTEST_S:
        raise InputError(
            phrase(
                "The code's range would end at {period_s:g} s, before it starts at 0.15 s. Give "
                "the period range itself.",
                period_s=longest_s,
            )
        )
    return _SHORTEST_S, longest_s


def with_code_tolerance(criteria: Criteria) -> Criteria:
    if criteria.upper_tolerance_pct is not None:
        return criteria
    return replace(criteria, upper_tolerance_pct=UPPER_TOLERANCE_PCT)


def under_the_code(
    target: TabulatedSpectrum, criteria: Criteria
) -> tuple[TabulatedSpectrum, Criteria]:
    """A target of the code is matched at 5% damping, and by default within its tolerances."""
    if not target.is_code:
        return target, criteria
    if target.damping_pct not in (None, 5) and target.formula:
        text = phrase(
            "The code tests a set at 5% damping, whatever the structure's (NTC 2018, 3.2.3.6), so "
            "the target is at 5% and not {damping_pct:g}%.",
            damping_pct=target.damping_pct,
        )
        target = replace(target.at_damping(5), notes=(*target.notes, note("method", text)))
    return target, with_code_tolerance(criteria)


def _srss_option() -> str:
    return spelt("Criteria(pairs=True, srss_alpha=2**0.5)", "--srss")


def departures(target: TabulatedSpectrum, criteria: Criteria) -> list[Note]:
    """A caution for each way in which the test of a code's target is not the code's."""
    if not target.is_code:
        return []
    texts = []
    upper_pct = math.inf if criteria.upper_tolerance_pct is None else criteria.upper_tolerance_pct
    if criteria.lower_tolerance_pct > LOWER_TOLERANCE_PCT or upper_pct > UPPER_TOLERANCE_PCT:
        texts.append(
            phrase(
                "The tolerances are wider than the code's -10% and +30% (NTC 2018, 3.2.3.6), so "
                "this is not its test."
            )
        )
    if target.damping_pct not in (None, 5):
        texts.append(
            phrase(
                "The set is matched at {damping_pct:g}% damping, and the code tests it at 5% (NTC "
                "2018, 3.2.3.6). Give the spectrum at 5%.",
                damping_pct=target.damping_pct,
            )
        )
    if criteria.pairs and criteria.srss_alpha is None:
        texts.append(
            phrase(
                "Pairs are matched by their geometric mean, and the Circolare (C3.2.3.6) suggests "
                "their SRSS. {option} applies that.",
                option=_srss_option(),
            )
        )
    elif criteria.srss_alpha is not None and criteria.srss_alpha < 1.414:
        texts.append(
            phrase(
                "The SRSS is matched to {alpha:g} times the target. Any factor but √2 needs a "
                "study to justify it (Circolare, C3.2.3.6).",
                alpha=criteria.srss_alpha,
            )
        )
    if criteria.count < 3:
        texts.append(phrase("The code asks for at least 3 time histories (NTC 2018, 7.3.5)."))
    of_target = [each for each in notes_on(target.notes, "method") if is_caution(each)]
    return [*of_target, *(caution("method", each) for each in texts)]


def code_notes(target: TabulatedSpectrum, criteria: Criteria) -> list[Note]:
    if not target.is_code:
        return []
    shortest_s, longest_s = criteria.period_range_s
    texts = [
        phrase(
            "The code asks that {shortest_s:g} to {longest_s:g} s hold the periods that matter to "
            "the structure, and that the records suit the site's magnitudes and distances (NTC "
            "2018, 3.2.3.6).",
            shortest_s=shortest_s,
            longest_s=longest_s,
        )
    ]
    if 3 <= criteria.count < 7:
        texts.append(
            phrase(
                "With under 7 time histories, design for the worst response and not the mean (NTC "
                "2018, 7.3.5)."
            )
        )
    if not (criteria.pairs or target.vertical):
        texts.append(
            phrase(
                "A structure in space takes both horizontals together (NTC 2018, 7.3.5). {option} "
                "selects pairs.",
                option=_srss_option(),
            )
        )
    return [*departures(target, criteria), *about("method", texts)]

"""A selection as rows, for its DataFrames and its files, and its verdict."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import phrase
from s5hazard.selection.code_rules import LOWER_TOLERANCE_PCT, UPPER_TOLERANCE_PCT
from s5hazard.selection.matching import delta
from s5hazard.selection.pool import Candidate
from s5hazard.selection.result import RecordSet, Selection
from s5hazard.selection.scenario import Expected, expected_measures
from s5hazard.selection.search import OWN_MISFIT_WEIGHT

Row = dict[str, Any]


def expected_of(selection: Selection) -> dict[str, Expected]:
    scenario = selection.scenario
    return expected_measures(scenario, pairs=selection.criteria.pairs) if scenario else {}


def _row(candidate: Candidate, factor: float | None, expected: dict[str, Expected]) -> Row:
    of_scenario = {f"scenario_{name}": each.median for name, each in expected.items()}
    return {**candidate.row(factor), **of_scenario}


def member_rows(selection: Selection) -> list[Row]:
    chosen, screened, expected = selection.sets[0], selection.screened, expected_of(selection)
    drms = dict(zip(screened.eligible, screened.drms.tolist(), strict=True))
    return [
        {**_row(each, factor, expected), "drms": drms[each], "delta": own}
        for each, factor, own in zip(
            chosen.members, chosen.factors.tolist(), delta(chosen.ratios).tolist(), strict=True
        )
    ]


def candidate_rows(selection: Selection) -> Iterator[Row]:
    """Yield the eligible candidates by Drms, and then the others, each with its reason."""
    screened, expected = selection.screened, expected_of(selection)
    misfits = delta(screened.ratios * screened.factors[:, None])
    for index, each in enumerate(screened.eligible):
        own = {"drms": screened.drms[index], "delta": misfits[index], "left_out": None}
        yield {"rank": index + 1, **_row(each, screened.factors[index], expected), **own}
    for each, reason in screened.left_out.items():
        own = {"drms": None, "delta": None, "left_out": reason}
        yield {"rank": None, **_row(each, None, expected), **own}


def _why(each: RecordSet, best: RecordSet) -> str:
    if not each.misfit.compatible:
        return phrase("its mean leaves the tolerance band")
    if each is best:
        return phrase(
            "the least delta + {weight:g} x the records' own mean delta", weight=OWN_MISFIT_WEIGHT
        )
    if each.misfit.delta > best.misfit.delta:
        return phrase("its mean fits less well")
    return phrase("its records each fit less well")


def set_rows(selection: Selection) -> list[Row]:
    return [
        {
            "rank": rank,
            "score": each.score,
            **asdict(each.misfit),
            "why": _why(each, selection.sets[0]),
            "records": " ".join(
                f"{member.name}={factor:g}"
                for member, factor in zip(each.members, each.factors, strict=True)
            ),
        }
        for rank, each in enumerate(selection.sets, 1)
    ]


def spectrum_rows(selection: Selection, *, scaled: bool) -> list[Row]:
    chosen, matcher = selection.sets[0], selection.matcher
    own_cm = chosen.ratios * matcher.target_cm / (1 if scaled else chosen.factors[:, None])
    spectra = {"target": matcher.target_cm, "mean": own_cm.mean(axis=0)}
    spectra |= {f"record_{number}": each for number, each in enumerate(own_cm, 1)}
    columns = {"period_s": matcher.periods_s}
    columns |= {f"{name}_cm": each for name, each in spectra.items()}
    columns |= {
        f"{name}_g": psa_g_from_sd_cm(matcher.periods_s, each) for name, each in spectra.items()
    }
    table = np.column_stack(list(columns.values()))[matcher.periods_s.argsort()]
    return [dict(zip(columns, row, strict=True)) for row in table.tolist()]


def verdict(selection: Selection) -> str:
    if not selection.compatible:
        return selection.failure
    misfit = selection.sets[0].misfit
    text = phrase(
        "delta {delta:.3f}; the mean is {least:.1%} of the target at its lowest ({period_s:.3g} "
        "s), and {most:.1%} at its highest.",
        delta=misfit.delta,
        least=1 - misfit.shortfall,
        period_s=misfit.shortfall_at_s,
        most=1 + misfit.excess,
    )
    if selection.is_code_test:
        return phrase(
            "Compatible: {text} NTC 2018, 3.2.3.6, allows {least:g}% to {most:g}%.",
            text=text,
            least=100 - LOWER_TOLERANCE_PCT,
            most=100 + UPPER_TOLERANCE_PCT,
        )
    if selection.target.is_code:
        return phrase(
            "Within the limits that were set, which are not the code's test: {text}", text=text
        )
    return phrase("Compatible: {text}", text=text)

"""A calculation set out step by step, for a terminal, a report or JSON."""

import math
import textwrap
from collections.abc import Iterable
from typing import Any

from s5hazard.core.notes import Note, cautions_in, without_cautions
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.render.cells import aligned
from s5hazard.render.language import localised, translate

_TEXT_WIDTH = 88


def decimals(value: float, digits: int) -> int:
    """How many places show that many significant digits; none are needed by a whole number."""
    if not math.isfinite(value) or value == round(value):
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def shown(value: float | str, digits: int = 4) -> str:
    if isinstance(value, str):
        return value
    return "–" if math.isnan(value) else f"{value:.{decimals(value, digits)}f}"


def plain(formula: str) -> str:
    return formula.replace("{", "").replace("}", "")


def as_text(parts: Iterable[Working], language: str = "en", *, has_tables: bool = False) -> str:
    lines = []
    for part in parts:
        labels = [localised(step.label, language) for step in part.steps]
        lines.append(translate(part.title, language))
        for label, step in zip(labels, part.steps, strict=True):
            formula = plain(localised(step.formula, language))
            value, unit = (
                localised(each, language) for each in (shown(step.value, step.digits), step.unit)
            )
            result = " ".join(filter(None, (formula and f"{formula} =", value, unit)))
            clause = f"  [{translate(step.clause, language)}]" if step.clause else ""
            lines.append(f"  {label:<{max(map(len, labels))}}  {result}{clause}")
        if has_tables and part.table:
            rows = [[_cell(each, language) for each in row] for row in part.table]
            lines += [f"  {line}" for line in aligned(rows).splitlines()]
        lines.append("")
    return "".join(line + "\n" for line in lines)


def _cell(value: float | str, language: str) -> str:
    return value if isinstance(value, Verbatim) else plain(localised(shown(value), language))


def wrapped(text: str, first_indent: str = "", indent: str = "") -> str:
    filled = textwrap.fill(
        text,
        _TEXT_WIDTH,
        initial_indent=first_indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
    return filled + "\n"


def notes_text(notes: Iterable[str], language: str = "en") -> str:
    """List the notes that are not cautions."""
    return "".join(
        wrapped(translate(each, language), "- ", "  ") for each in without_cautions(notes)
    )


def flagged(text: str) -> str:
    return phrase("CAUTION: {text}", text=text)


def cautions_text(notes: Iterable[str], language: str = "en") -> str:
    """The cautions among the notes, to stand above a result."""
    text = "".join(
        wrapped(translate(flagged(each), language), "", "  ") for each in cautions_in(notes)
    )
    return text and text + "\n"


def note_fields(notes: Iterable[str], language: str = "en") -> dict[str, Any]:
    """The notes as JSON gives them: the cautions, all as text, and all with topic and level."""
    ordered = list(notes)
    return {
        "cautions": [translate(each, language) for each in cautions_in(ordered)],
        "notes": [translate(each, language) for each in ordered],
        "note_details": [
            {"topic": each.topic, "level": each.level, "text": translate(each, language)}
            for each in ordered
            if isinstance(each, Note)
        ],
    }

"""A check or a whole project, as the page shows it. Every number is already text."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.notes import cautions_in, without_cautions
from s5hazard.core.phrases import Verbatim
from s5hazard.core.working import Working
from s5hazard.render.drawing import Drawing
from s5hazard.render.language import localised, translate
from s5hazard.render.project import content
from s5hazard.render.project.summary import headline, project_cautions, summary_table
from s5hazard.render.report.blocks import Block, Rows, Text, clause_of
from s5hazard.render.working import shown
from s5hazard.selection.result import Selection
from s5hazard.structures.isolation.loop import PROPERTY_NAMES
from s5hazard.structures.isolation.result import IsolationCheck


def check_view(result: Any, language: str) -> dict[str, Any]:
    said, own = partial(localised, language=language), headline(result)
    failure = [result.failure] if isinstance(result, Selection) and result.failure else []
    notes = [*without_cautions(result.notes), result.provenance.notice]
    properties = result._loops if isinstance(result, IsolationCheck) and result.period_s else ()
    return {
        "title": translate(own.spectrum.name, language),
        "state": own.spectrum.limit_state,
        "values": [list(map(said, each)) for each in own.values],
        "verdict": said(own.verdict),
        "passes": own.passes,
        "cautions": [translate(e, language) for e in (*failure, *cautions_in(result.notes))],
        "notes": [translate(each, language) for each in notes],
        "drawings": [_drawing(each, language) for each in content.drawings(result)],
        "blocks": list(_blocks(content.calculation(result), language)),
        "members": [e.name for e in result._best().members]
        if isinstance(result, Selection)
        else [],
        "properties": [[name, said(PROPERTY_NAMES[name])] for name in properties],
    }


def project_view(results: ProjectResults, language: str) -> dict[str, Any]:
    return {
        "cautions": [translate(each, language) for each in project_cautions(results)],
        "blocks": list(_blocks([summary_table(results)] if results.checks() else [], language)),
    }


def _rounded(values: ArrayLike) -> list[float]:
    """Keep five digits of the greatest value, which is finer than a screen."""
    array = np.asarray(values, float)
    digits = 4 - math.floor(math.log10(np.abs(array).max(initial=0) or 1))
    return list(np.round(array, digits).tolist())


def _drawing(drawing: Drawing, language: str) -> dict[str, Any]:
    said = partial(translate, language=language)
    lines = [
        {
            **vars(each),
            "xs": _rounded(each.xs),
            "ys": _rounded(each.ys),
            "label": said(each.label),
        }
        for each in drawing.lines
    ]
    return {
        **{name: said(getattr(drawing, name)) for name in ("title", "x_label", "y_label")},
        "spans": drawing.spans(),
        "is_to_scale": drawing.is_to_scale,
        "lines": lines,
        "texts": [(x, y, said(text)) for x, y, text in drawing.texts],
    }


def _blocks(blocks: Iterable[Block], language: str) -> Iterator[dict[str, Any]]:
    def cell(value: float | str, digits: int = 4) -> str | list[str]:
        """Text in a list is never read as a formula."""
        return [value] if isinstance(value, Verbatim) else localised(shown(value, digits), language)

    for block in blocks:
        match block:
            case Text():
                yield {"text": translate(block.text, language)}
            case Working():
                steps = [
                    [
                        cell(e.label),
                        cell(e.formula),
                        cell(e.value, e.digits),
                        cell(e.unit),
                        cell(clause_of(e)),
                    ]
                    for e in block.steps
                ]
                yield {"title": translate(block.title, language), "steps": steps}
            case Rows():
                yield {
                    "header": list(map(cell, block.header)),
                    "rows": [[cell(each, block.digits) for each in row] for row in block.rows],
                    "starts": block.starts,
                    "are_words": [is_words for _, is_words in block.columns(language)],
                }

"""One site's damage scenario, as a table for the terminal and as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.phrases import phrase
from s5hazard.render.cells import is_missing
from s5hazard.render.language import translate, with_decimal_mark
from s5hazard.render.working import cautions_text, note_fields, notes_text, wrapped
from s5hazard.risk.assessment import Risk, share_columns
from s5hazard.risk.capacity import STATE_NAMES, STATES
from s5hazard.risk.classes import class_label
from s5hazard.risk.comparison import Comparison
from s5hazard.risk.exceedance import MOST_UNJUDGED


def spectrum_lines(names: Sequence[str], language: str) -> list[str]:
    """Name the spectra, by the letters under which tables and pictures show them."""
    said = [translate(each, language) for each in names]
    return said if len(said) == 1 else [f"{a}: {b}" for a, b in zip("AB", said, strict=True)]


def _percent(least: float, most: float) -> str:
    if math.isnan(least):
        return "–"
    if most - least > MOST_UNJUDGED:
        return f"{math.floor(100 * least)}–{math.ceil(100 * most)}"
    return f"{100 * least:.1f}"


def _difference(value: float, places: int) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:+.{places}f}" if round(value, places) else f"{0:.{places}f}"


def _share_cells(least: FloatArray, most: FloatArray) -> list[str]:
    """Return a row's cells, from bounds that are [spectrum, state]."""
    known = np.where(most - least > MOST_UNJUDGED, np.nan, least)
    cells: list[str] = []
    for state in range(len(STATES)):
        cells += map(_percent, least[:, state], most[:, state])
        if len(least) > 1:
            cells.append(_difference(100 * (known[0, state] - known[1, state]), 1))
    return cells


def _count_cells(past: FloatArray) -> list[str]:
    cells = []
    for own in past.T:
        cells += ["–" if math.isnan(each) else f"{each:.0f}" for each in own]
        if len(own) > 1:
            cells.append(_difference(own[0] - own[1], 0))
    return cells


def _table(found: Comparison, language: str) -> str:
    least = np.array([each.least[0] for each in found.results]).swapaxes(0, 1)
    most = np.array([each.most[0] for each in found.results]).swapaxes(0, 1)
    total, has_counts = found.by_site(), found.stock.has_counts
    labels = [class_label(each.name, each.storeys) for each in found.classes.kinds]
    labels.append(phrase("All classes"))
    rows = [*map(_share_cells, least, most), _share_cells(total.shares[:, 0], total.shares[:, 0])]
    if has_counts:
        labels.append(phrase("As buildings"))
        rows.append(_count_cells(total.past[:, 0]))
        counts = [f"{each:.0f}" for each in (*found.stock.weights[0], total.assessed[0])]
        rows = [[count, *row] for count, row in zip([*counts, ""], rows, strict=True)]
    views = ["A", "B", "A−B"] if len(found.names) > 1 else [""]
    names = [translate(each, language) for each in STATE_NAMES]
    width = max(2 + len(cell) for row in rows for cell in row)
    width = max(width, 7, math.ceil((2 + max(map(len, names))) / len(views)))
    widths = [11] * has_counts + [width] * (3 * len(views))
    labels = [translate(each, language) for each in labels]
    indent = max(map(len, labels))

    def line(label: str, cells: Sequence[str]) -> str:
        numbers = "".join(map(str.rjust, cells, widths))
        return label.ljust(indent) + with_decimal_mark(numbers, language)

    count_heading = [translate(phrase("Buildings"), language)] * has_counts
    lines = [line("", count_heading) + "".join(each.rjust(width * len(views)) for each in names)]
    if len(views) > 1:
        lines.append(line("", [""] * has_counts + views * 3))
    lines += map(line, labels, rows)
    if has_counts and total.other[0]:
        other = phrase("Of other materials, and not assessed: {count:.0f}", count=total.other[0])
        lines.append(translate(other, language))
    return "\n".join(lines) + "\n"


def as_page(risk: Risk, language: str = "en") -> str:
    found = risk.comparison
    title = translate(phrase("Buildings past each limit state, in %"), language)
    heading = "".join(wrapped(each, "", "   ") for each in spectrum_lines(found.names, language))
    notes = notes_text(risk.notes, language)
    return (
        f"{cautions_text(risk.notes, language)}{title}\n{heading}\n{_table(found, language)}\n"
        f"{notes}{wrapped(translate(risk.provenance.notice, language))}"
        f"{risk.provenance.summary()}\n"
    )


def _rows(columns: Mapping[str, Any]) -> list[dict[str, object]]:
    rows = zip(*columns.values(), strict=True)
    return [
        {name: None if is_missing(each) else each for name, each in zip(columns, row, strict=True)}
        for row in rows
    ]


def as_json(risk: Risk, language: str = "en") -> str:
    found, notes = risk.comparison, note_fields(risk.notes, language)
    total, has_counts = found.by_site(), found.stock.has_counts
    overall = share_columns(total.shares, total.assessed if has_counts else None)
    content = {
        "cautions": notes["cautions"],
        "spectrum": translate(found.names[0], language),
        "against": translate(found.names[1], language) if found.names[1:] else None,
        "classes": _rows(risk.columns()),
        "all_classes": _rows(overall | ({"not_assessed": total.other} if has_counts else {}))[0],
        "estimated": found.estimated([0]).split(),
        **notes,
        "provenance": risk.provenance.to_dict(),
    }
    return json.dumps(content, indent=1, allow_nan=False) + "\n"

"""A selection as text and as JSON."""

import math
from collections.abc import Sequence

from s5hazard.core.phrases import Verbatim, compose, phrase
from s5hazard.render.cells import aligned
from s5hazard.render.language import localised, translate
from s5hazard.render.working import cautions_text, note_fields, notes_text
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import Row, expected_of, member_rows, set_rows, verdict

MEMBER_COLUMNS = {
    "record": (phrase("Record"), ""),
    "magnitude": ("M", ".1f"),
    "rhypo_km": ("R (km)", ".0f"),
    "ground": (phrase("Ground"), ""),
    "scale_factor": (phrase("Factor"), ".3f"),
    "drms": ("Drms", ".3f"),
    "arias_m_s": ("Ia (m/s)", "#.2g"),
    "duration_s": ("D5-95 (s)", ".1f"),
}
_SET_COLUMNS = {
    "rank": (phrase("Set"), ""),
    "delta": ("Delta", ".4f"),
    "mean_misfit": (phrase("Mean misfit"), ".1%"),
    "shortfall": (phrase("Most under"), ".1%"),
    "worst_record_delta": (phrase("Worst record"), ".2f"),
    "why": (phrase("Why"), ""),
}
_SCALINGS = {"fit": phrase("by best fit"), "pga": phrase("at PGA"), "none": phrase("not at all")}


def heading(selection: Selection) -> list[str]:
    criteria, scenario = selection.criteria, selection.scenario
    members = phrase("pairs") if criteria.pairs else phrase("components")
    if criteria.srss_alpha:
        members = compose("{pairs} (SRSS / {alpha:.4g})", pairs=members, alpha=criteria.srss_alpha)
    at_period = phrase("at {period_s:.3g} s", period_s=criteria.scale_period_s or math.nan)
    lines = [
        phrase("Target: {name}", name=selection.target.name),
        phrase(
            "{first_s:g} to {last_s:g} s, {damping_pct:g}% damping; {count} {members}, scaled "
            "{how}",
            first_s=criteria.period_range_s[0],
            last_s=criteria.period_range_s[1],
            damping_pct=selection.matcher.damping_pct,
            count=criteria.count,
            members=members,
            how=_SCALINGS.get(criteria.scale, at_period),
        ),
    ]
    for name, span in (
        (phrase("Magnitudes"), criteria.magnitude),
        (phrase("Distances (km)"), criteria.rhypo_km),
    ):
        if span:
            lines.append(
                phrase("{name}: {low:g} to {high:g}", name=name, low=span[0], high=span[1])
            )
    if scenario:
        arias, duration = expected_of(selection).values()
        lines.append(
            phrase(
                "Scenario: Mw {mw:g} at {km:.0f} km; Arias intensity {arias:.2g} m/s (×/÷ "
                "{arias_spread:.1f}), duration {duration:.1f} s (×/÷ {duration_spread:.1f})",
                mw=scenario.mw,
                km=float(scenario.inputs()["rhypo_km"]),
                arias=arias.median,
                arias_spread=arias.spread,
                duration=duration.median,
                duration_spread=duration.spread,
            )
        )
    return lines


def cells(rows: Sequence[Row], columns: dict[str, tuple[str, str]]) -> list[list[str]]:
    """Return a header and its rows, as text that is not yet localised."""

    def cell(name: str, value: object, style: str) -> str:
        if isinstance(value, str):
            return value if name == "why" else Verbatim(value)
        return "-" if value is None else format(value, style).removesuffix(".")

    body = [[cell(name, row[name], style) for name, (_, style) in columns.items()] for row in rows]
    return [[title for title, _ in columns.values()], *body]


def as_table(selection: Selection, language: str = "en") -> str:
    def table(rows: Sequence[Row], columns: dict[str, tuple[str, str]]) -> str:
        return aligned([[localised(e, language) for e in row] for row in cells(rows, columns)])

    title = "".join(translate(each, language) + "\n" for each in heading(selection))
    parts = [cautions_text(selection.notes, language) + title]
    if selection.sets:
        parts.append(table(member_rows(selection), MEMBER_COLUMNS))
        parts.append(table(set_rows(selection), _SET_COLUMNS))
    ending = translate(verdict(selection), language) + "\n" if selection.compatible else ""
    return "\n".join([*parts, notes_text(selection.notes, language) + ending])


def as_dict(selection: Selection, language: str = "en") -> Row:
    return {
        **note_fields(selection.notes, language),
        "compatible": selection.compatible,
        "verdict": translate(verdict(selection), language),
        "records": member_rows(selection) if selection.sets else [],
        "sets": set_rows(selection),
        "provenance": selection.provenance.to_dict(),
    }

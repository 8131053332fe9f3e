"""What a project's calculation report says, and what the page shows of each check."""

import datetime
from dataclasses import replace
from typing import Any

from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.notes import without_cautions
from s5hazard.core.phrases import Verbatim, join, phrase
from s5hazard.core.working import Working
from s5hazard.render.design.labels import case_label, life_label, site_label
from s5hazard.render.design.limit_states import main_state, states_label
from s5hazard.render.drawing import Drawing
from s5hazard.render.project.summary import headline, project_cautions, summary_table
from s5hazard.render.report.blocks import (
    Block,
    Cell,
    Drawings,
    Facts,
    Report,
    Rows,
    Section,
    Signature,
    Text,
    working_blocks,
)
from s5hazard.render.selection import tables
from s5hazard.render.selection.drawings import of_set
from s5hazard.render.structures.pictures import drawings_of
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import member_rows, verdict
from s5hazard.structures.element_file import Element
from s5hazard.structures.mechanism_result import MechanismCheck

_TITLES = {
    "isolation": phrase("Base isolation (NTC 2018, 7.10)"),
    "tank": phrase("Sloshing of the tank"),
    "mechanism": phrase("Local mechanism in masonry"),
    "design": phrase("Displacement-based design"),
    "records": phrase("Accelerograms (NTC 2018, 3.2.3.6)"),
}
_SITE_SECTIONS = 3  # the site, its spectra and their calculation, which come before the checks


def drawings(result: Any) -> list[Drawing]:
    if isinstance(result, Selection):
        return list(of_set(result.sets[0], by_number=True).values()) if result.sets else []
    return list(drawings_of(result).values())


def calculation(result: Any) -> list[Block]:
    if isinstance(result, Selection):
        return _selection(result)
    element = result._element if isinstance(result, MechanismCheck) else None
    return working_blocks([*(_element(element) if element else ()), *result.working()])


def _selection(selection: Selection) -> list[Block]:
    blocks: list[Block] = [Text(each) for each in tables.heading(selection)]
    if selection.sets:
        columns = {name: each for name, each in tables.MEMBER_COLUMNS.items() if name != "drms"}
        header, *rows = tables.cells(member_rows(selection), columns)
        numbered: list[list[Cell]] = [[number, *row] for number, row in enumerate(rows, 1)]
        blocks.append(Rows([phrase("No."), *header], numbered))
    return [*blocks, Text(verdict(selection))]


def _element(element: Element) -> list[Working]:
    """List what was given, under the titles that the page's form has."""

    def table(title: str, items: list[Any]) -> Working:
        fields = type(items[0]).model_fields
        names = [n for n in fields if any(n in each.model_fields_set for each in items)]
        names = [n for n in names if not isinstance(getattr(items[0], n), list)]
        rows = [[_given(getattr(each, name)) for name in names] for each in items]
        return Working(title, [], table=[[fields[name].title for name in names], *rows])

    parts, fields = [], Element.model_fields
    for name in ("block", "load", "tie", "building", "free_standing"):
        value = getattr(element, name)
        items = value if isinstance(value, list) else [value] if value else []
        if items and items[0].model_fields_set - {"mode"}:
            parts.append(table(fields[name].title or "", items))
    if element.building.mode:
        parts.append(table(phrase("The building's modes"), element.building.mode))
    if own := [n for n in ("hinge_setback_pct", "local_limit_cm") if getattr(element, n)]:
        rows = [[fields[n].title or "" for n in own], [_given(getattr(element, n)) for n in own]]
        parts.append(Working(phrase("Hinge and limits"), [], table=rows))
    return parts


CHOICE_NAMES = {
    "building": phrase("ordinary building"),
    "church": phrase("church"),
    "tower": phrase("tower"),
    "cantilever": phrase("cantilever"),
    "pinned": phrase("pinned at both ends"),
}


def _given(value: object) -> str:
    if isinstance(value, bool):
        return phrase("yes") if value else phrase("no")
    if isinstance(value, str):
        return CHOICE_NAMES[value]
    return "–" if value is None else f"{value:g}"


def project_report(results: ProjectResults, of_site: Report) -> Report:
    """Add a first page, the checks and a place to sign to the report of the site."""
    project, of_the_site, sections = results.project, results.site_notes(), []
    for name, result in results.checks().items():
        notes = [each for each in without_cautions(result.notes) if each not in of_the_site]
        blocks = [
            *([] if isinstance(result, Selection) else [Text(result._heading())]),
            *calculation(result),
            *([Drawings(own)] if (own := drawings(result)) else []),
            *(Text(each, is_item=True) for each in notes),
        ]
        sections.append(Section(_TITLES[name], blocks))
    closing = phrase(
        "The designer has read the cautions on page 1, and answers for the inputs and for the use "
        "of these results."
    )
    signing = Section(phrase("Signature"), [Text(closing), Signature(project.designer)])
    return replace(
        of_site,
        title=phrase("Calculation report"),
        subtitle=phrase("Seismic action and checks") if sections else of_site.title,
        opening=[_identity(results)],
        cautions=project_cautions(results),
        summary=[summary_table(results)] if sections else [],
        sections=[
            *of_site.sections[:_SITE_SECTIONS],
            *_other_states(results),
            *sections,
            *of_site.sections[_SITE_SECTIONS:],
            signing,
        ],
    )


def _other_states(results: ProjectResults) -> list[Section]:
    """The site's report works out one limit state of the four, and a check may use another."""
    used = {headline(each).spectrum.limit_state for each in results.checks().values()}
    return [
        Section(
            phrase("Calculation at {state}", state=each.state_name), working_blocks(each.working())
        )
        for each in results.spectra
        if each.state_name in used and each is not main_state(results.spectra)
    ]


def _identity(results: ProjectResults) -> Facts:
    project, main = results.project, main_state(results.spectra)
    case = join("; ", [case_label(main), life_label(main) if main.limit_state else ""])
    names = {
        phrase("Project"): project.name,
        phrase("Client"): project.client,
        phrase("Designer"): project.designer,
    }
    rows: list[tuple[str, Cell]] = [
        (label, Verbatim(" ".join(text.split()))) for label, text in names.items() if text.strip()
    ]
    return Facts(
        [
            *rows,
            (phrase("Site"), site_label(main)),
            (
                phrase("Seismic action"),
                states_label(results.spectra) if results.spectra[1:] else case,
            ),
            (phrase("Date"), datetime.date.today().isoformat()),
        ]
    )

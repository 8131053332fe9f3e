"""A report as a Word document, which its designer can edit."""

import datetime
import io
from collections.abc import Callable, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor
from matplotlib.figure import Figure

from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.render.report.blocks import (
    FACT_SHARES,
    SIGNATURE_LABELS,
    STEP_SHARES,
    WIDTH_IN,
    Block,
    Drawings,
    Equations,
    Facts,
    Picture,
    Report,
    Rows,
    Signature,
    Text,
    clause_of,
    pieces,
)
from s5hazard.render.report.pictures import as_png, drawn_rows
from s5hazard.render.workbooks import NOT_IN_XML
from s5hazard.render.working import flagged, shown

_INK, _MUTED, _RULE, _SHADE = "17324D", "555555", "D9D9D9", "F2F4F6"
_LOCALES = {"en": "en-GB", "it": "it-IT"}
_STYLES = {  # size, colour, and space before and after, in points
    "Normal": (9.5, None, 0, 5),
    "Title": (20, _INK, 0, 2),
    "Subtitle": (10.5, _MUTED, 0, 8),
    "Heading 1": (13, _INK, 12, 5),
    "Heading 2": (10.5, "000000", 7, 2),
    "List Bullet": (9, None, 0, 2),
    "Footer": (8, _MUTED, 0, 0),
    "Cell": (8.5, None, 1.5, 1.5),
    "Remark": (8.5, _MUTED, 1.5, 1.5),
    "Gap": (5, None, 0, 0),
}
_LONGEST_KEPT_WHOLE = 20  # rows of a table


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def as_document(report: Report, progress: Progress = no_progress) -> bytes:
    setter, buffer = _Setter(report), io.BytesIO()
    setter.paragraph(report.title, "Title")
    setter.paragraph(report.subtitle, "Subtitle")
    for block in report.opening:
        setter.block(block)
    if report.cautions:
        table = setter.table(
            [1], len(report.cautions), rule="C77700", sides="top left bottom right"
        )
        for row, text in zip(table.rows, report.cautions, strict=True):
            setter.fill(row.cells[0], flagged(text), is_formula=False, shade="FDF3E1")
    for block in report.summary:
        setter.block(block)
    setter.paragraph(report.notice, "Remark")
    for number, section in enumerate(report.sections, 1):
        progress(phrase("Pages"), number - 1, len(report.sections))
        title = setter.paragraph(Verbatim(f"{number}  {report.said(section.title)}"), "Heading 1")
        title.paragraph_format.page_break_before = number == 1 and bool(report.summary)
        for block in section.blocks:
            setter.block(block)
    setter.document.save(buffer)
    return buffer.getvalue()


class _Setter:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.document: Any = docx.Document()
        self._set_styles()
        self._set_page()
        about = self.document.core_properties
        about.title = NOT_IN_XML.sub("", f"{report.said(report.title)}: {report.site}")[:255]
        about.author = about.last_modified_by = "s5hazard"
        about.comments, about.language = report.provenance.summary(), _LOCALES[report.language]
        about.created = about.modified = datetime.datetime.now(datetime.UTC)

    def _set_styles(self) -> None:
        styles = self.document.styles
        for name, (size_pt, colour, before_pt, after_pt) in _STYLES.items():
            if name not in styles:
                styles.add_style(name, styles["Normal"].type).base_style = styles["Normal"]
            style = styles[name]
            for themed in style.element.xpath("w:rPr/w:rFonts"):  # which would overrule a name
                themed.getparent().remove(themed)
            style.font.name = "Arial"
            style.font.size, style.font.italic = Pt(size_pt), False
            if colour:
                style.font.color.rgb = RGBColor.from_string(colour)
            spacing = style.paragraph_format
            spacing.space_before, spacing.space_after = Pt(before_pt), Pt(after_pt)
            spacing.line_spacing = 1
        for each in styles.element.iter(qn("w:lang")):
            each.set(qn("w:val"), _LOCALES[self.report.language])

    def _set_page(self) -> None:
        page, report = self.document.sections[0], self.report
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = (Mm(210) - Inches(WIDTH_IN)) // 2
        page.top_margin, page.bottom_margin, page.footer_distance = Mm(17), Mm(21), Mm(11)
        stops = self.document.styles["Footer"].paragraph_format.tab_stops
        stops.clear_all()
        stops.add_tab_stop(Inches(WIDTH_IN), WD_TAB_ALIGNMENT.RIGHT)
        footer, label = page.footer.paragraphs[0], report.said(phrase("Page {number}", number=""))
        footer.add_run(f"{report.site}  ·  {report.provenance.summary()}\t{label}")
        footer._p.append(_element("fldSimple", _element("r"), instr="PAGE"))

    def _write(self, paragraph: Any, text: str, *, is_formula: bool, is_bold: bool = False) -> None:
        for place, piece in pieces(text, self.report.language, is_formula=is_formula):
            if piece:
                font = paragraph.add_run(NOT_IN_XML.sub("", piece)).font
                font.bold = is_bold or None
                if place:
                    setattr(font, "subscript" if place == "_" else "superscript", True)

    def paragraph(self, text: str, style: str) -> Any:
        paragraph = self.document.add_paragraph(style=style)
        self._write(paragraph, text, is_formula=False)
        return paragraph

    def table(
        self, shares: Sequence[float], count: int, rule: str = _RULE, sides: str = "bottom insideH"
    ) -> Any:
        table = self.document.add_table(count, len(shares))
        table.autofit = False
        borders = (_element(side, val="single", sz=4, color=rule) for side in sides.split())
        table._tbl.tblPr.insert_element_before(
            _element("tblBorders", *borders), "w:tblLayout", "w:tblLook"
        )
        margins = (_element(side, w=60, type="dxa") for side in ("left", "right"))
        table._tbl.tblPr.insert_element_before(_element("tblCellMar", *margins), "w:tblLook")
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Inches(share * WIDTH_IN)
        for index, row in enumerate(table.rows, 1):
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            for cell, share in zip(row.cells, shares, strict=True):
                cell.width = Inches(share * WIDTH_IN)
                cell.paragraphs[0].paragraph_format.keep_with_next = (
                    index < count <= _LONGEST_KEPT_WHOLE
                )
        self.document.add_paragraph(style="Gap")
        return table

    def fill(
        self,
        cell: Any,
        text: str,
        style: str = "Cell",
        *,
        is_formula: bool = True,
        is_right: bool = False,
        is_bold: bool = False,
        shade: str = "",
    ) -> None:
        paragraph = cell.paragraphs[0]
        paragraph._p.style = style  # naming it through the library searches every style
        if is_right:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        if shade:
            cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill=shade))
        self._write(paragraph, text, is_formula=is_formula, is_bold=is_bold)

    def _picture(self, draw: Callable[[], Figure], paragraph: Any = None) -> None:
        png, width_in, _ = as_png(draw, self.report)
        paragraph = paragraph or self.document.add_paragraph()
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph.add_run().add_picture(png, Inches(width_in))

    def block(self, block: Block) -> None:
        match block:
            case Text():
                self.paragraph(block.text, "List Bullet" if block.is_item else "Normal")
            case Picture():
                self._picture(block.draw)
            case Drawings():
                for draw in drawn_rows(block, self.report.language):
                    self._picture(draw)
            case Equations():
                table = self.table([0.7, 0.3], len(block.rows), sides="")
                for row, (formula, where) in zip(table.rows, block.rows, strict=True):
                    self.fill(row.cells[0], formula, shade=_SHADE)
                    self.fill(row.cells[1], where, "Remark", shade=_SHADE)
            case Facts():
                self._facts(block)
            case Working():
                self._working(block)
            case Rows():
                self._rows(block)
            case Signature():
                table = self.table([0.27, 0.33, 0.4], 2, _MUTED, "top left bottom right insideV")
                for cell, label in zip(table.rows[0].cells, SIGNATURE_LABELS, strict=True):
                    self.fill(cell, label, "Remark")
                self.fill(table.cell(1, 1), Verbatim(block.designer))
                table.rows[1].height = Mm(24)

    def _facts(self, facts: Facts) -> None:
        table = self.table([0.22, 0.49, 0.29] if facts.beside else FACT_SHARES, len(facts.rows))
        for row, (label, value) in zip(table.rows, facts.rows, strict=True):
            self.fill(row.cells[0], label, "Remark")
            self.fill(row.cells[1], shown(value, 3), is_formula=False)
        if facts.beside:
            beside = table.cell(0, 2).merge(table.cell(len(facts.rows) - 1, 2))
            self._picture(facts.beside, beside.paragraphs[0])

    def _working(self, part: Working) -> None:
        self.paragraph(part.title, "Heading 2")
        rows = self.table(STEP_SHARES, len(part.steps)).rows if part.steps else []
        for row, step in zip(rows, part.steps, strict=True):
            label, formula, value, unit, clause = row.cells
            self.fill(label, step.label, "Remark")
            if step.formula:
                self.fill(formula, step.formula)
            else:
                value = formula.merge(value)
            self.fill(value, shown(step.value, step.digits), is_formula=False, is_right=True)
            self.fill(unit, step.unit)
            self.fill(clause, clause_of(step), "Remark")

    def _rows(self, content: Rows) -> None:
        columns = content.columns(self.report.language)
        above = int(bool(content.groups))
        table = self.table([share for share, _ in columns], above + 1 + len(content.rows))
        rows = list(table.rows)
        for row in rows[: above + 1]:
            row._tr.get_or_add_trPr().append(_element("tblHeader"))
        if content.groups:
            run = (len(columns) - 1) // len(content.groups)
            self.fill(table.cell(0, 0), "", shade=_SHADE)
            for first, name in zip(range(1, len(columns), run), content.groups, strict=True):
                cell = table.cell(0, first).merge(table.cell(0, first + run - 1))
                self.fill(cell, name, is_bold=True, shade=_SHADE)
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
        for cell, title, (_, is_words) in zip(
            rows[above].cells, content.header, columns, strict=True
        ):
            self.fill(cell, title, is_right=not is_words, is_bold=True, shade=_SHADE)
        for index, (row, values) in enumerate(zip(rows[above + 1 :], content.rows, strict=True)):
            bold = (0, len(columns) - 1) if index in content.starts else ()
            for at, (cell, value) in enumerate(zip(row.cells, values, strict=True)):
                text = shown(value, content.digits)
                self.fill(cell, text, is_right=not columns[at][1], is_bold=at in bold)

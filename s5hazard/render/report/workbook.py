"""A report as an Excel workbook: its text on one sheet, and numbers with charts on others."""

import io
import math
import textwrap
from collections.abc import Container, Sequence
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.render.report.blocks import (
    SIGNATURE_LABELS,
    Block,
    Cell,
    Chart,
    Equations,
    Facts,
    Report,
    Rows,
    Sheet,
    Signature,
    Text,
    clause_of,
)
from s5hazard.render.workbooks import provenance_rows, safe_cell, write_failures
from s5hazard.render.working import decimals, flagged, plain

_font = partial(Font, name="Arial", size=10)
_WIDTHS = (28, 32, 12, 10, 13, 9, 9, 9)  # in letters, which fill an upright page
_NUMBERS_WIDTH, _CHART_WIDTH, _LINE_PT, _ROWS_IN_A_CHART = 14, 106, 13.2, 23
_HEADER = {"font": _font(bold=True), "fill": PatternFill("solid", fgColor="E8ECF0")}
_RULE = Side("hair", color="999999")
_LINE_COLOURS = ("2166AC", "B2182B", "D9822B", "333333", "1B7837", "7570B3", "A6761D", "E7298A")


@write_failures()
def as_workbook(report: Report, progress: Progress = no_progress) -> bytes:
    progress(phrase("Pages"), 0, 1)
    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = "s5hazard"
    # Widths are in letters of the default font, for which another system may take a wider one.
    book._fonts = IndexedList([_font()])
    book._named_styles["Normal"].font = _font()
    first = _Page(book.active, report, _WIDTHS)
    first.sheet.title = report.said(phrase("Report"))
    first.sheet.sheet_view.showGridLines = False
    first.paragraph(report.title, font=_font(bold=True, size=16, color="17324D"))
    first.paragraph(report.subtitle)
    for block in report.opening:
        first.block(block)
    for caution in report.cautions:
        first.paragraph(flagged(caution), fill=PatternFill("solid", fgColor="FDF3E1"))
    for block in report.summary:
        first.block(block)
    first.paragraph(report.notice)
    for number, section in enumerate(report.sections, 1):
        if number == 1 and report.summary:
            first.sheet.row_breaks.append(Break(first.rows))
        first.row([])
        title = Verbatim(f"{number}  {report.said(section.title)}")
        first.paragraph(title, font=_font(bold=True, size=13, color="17324D"))
        for block in section.blocks:
            first.block(block)
    for each in report.sheets:
        widths = [_NUMBERS_WIDTH] * len(each.table.header)
        _Page(book.create_sheet(report.said(each.title)), report, widths).numbers(each)
    last = _Page(book.create_sheet(report.said(phrase("Provenance"))), report, (34, 100))
    for pair in provenance_rows(report.provenance):
        last.row(list(map(Verbatim, pair)))
    for sheet in book.worksheets:
        _set_for_printing(sheet, report)
    book.save(buffer)
    return buffer.getvalue()


def _set_for_printing(sheet: Any, report: Report) -> None:
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "portrait", sheet.PAPERSIZE_A4
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.page_margins = PageMargins(left=0.6, right=0.6, top=0.6, bottom=0.8, footer=0.4)
    sheet.oddFooter.left.text = f"{report.site}  ·  {report.provenance.summary()}".replace(
        "&", "&&"
    )
    sheet.oddFooter.right.text = "&A  ·  " + report.said(phrase("Page {number}", number="&P"))


class _Page:
    """A sheet that is filled row by row. Text wraps, and each row is as tall as it needs."""

    def __init__(self, sheet: Any, report: Report, widths: Sequence[float]) -> None:
        self.sheet, self.report, self.rows, self.widths = sheet, report, 0, widths
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width

    def row(
        self,
        values: Sequence[Cell],
        digits: int = 3,
        *,
        right: Container[int] = (),
        spans_rest: bool = False,
        **style: Any,
    ) -> None:
        """`right` lists the columns of numbers. `spans_rest` runs the last cell to the edge."""
        cells, widths, lines = [], list(self.widths[: len(values)]), 1
        if spans_rest:
            widths[-1] = sum(self.widths[len(values) - 1 :])
        font = style.pop("font", _font())
        for index, (value, width) in enumerate(zip(values, widths, strict=True)):
            cell, side = self._cell(value, digits), "right" if index in right else "left"
            cell.alignment = Alignment(
                side, "top", wrap_text=True, indent=int(side == "left" and index > 0)
            )
            for name, setting in {"font": font, **style}.items():
                setattr(cell, name, setting)
            if isinstance(cell.value, str):
                letters = int(width * (10 if font.bold else 11) / font.size) - 1
                lines = max(lines, len(textwrap.wrap(cell.value, letters)))
            cells.append(cell)
        self.sheet.append(cells)
        self.rows += 1
        self.sheet.row_dimensions[self.rows].height = min(
            _LINE_PT * lines * font.size / 10 + 2, 409
        )
        if spans_rest:
            self.sheet.merge_cells(None, self.rows, len(values), self.rows, len(self.widths))

    def _cell(self, value: Cell, digits: int) -> Any:
        if isinstance(value, str):
            said = value if isinstance(value, Verbatim) else plain(self.report.said(value))
            return safe_cell(self.sheet, said)
        if math.isnan(value):
            return safe_cell(self.sheet, "")
        cell = safe_cell(self.sheet, value)
        cell.number_format = f"{0:.{decimals(value, digits)}f}"
        return cell

    def paragraph(self, text: str, **style: Any) -> None:
        self.row([text], spans_rest=True, **style)

    def table(self, table: Rows) -> None:
        """One that is too wide is cut, and each part repeats the first column."""
        count = len(table.header) - 1
        run = count // len(table.groups) if table.groups else len(self.widths) - 1
        is_words = [each for _, each in table.columns(self.report.language)]
        for part, start in enumerate(range(1, max(count, 1) + 1, run)):
            columns = [0, *range(start, min(start + run, count + 1))]
            right = [at for at, column in enumerate(columns) if not is_words[column]]
            if table.groups:
                self.paragraph(table.groups[part], font=_font(bold=True))
            look: dict[str, Any] = {
                "right": right,
                "spans_rest": is_words[columns[-1]] and len(columns) < len(self.widths),
            }
            self.row([table.header[each] for each in columns], **look, **_HEADER)
            for values in table.rows:
                own = [values[each] for each in columns]
                self.row(own, table.digits, **look, border=Border(bottom=_RULE))

    def block(self, block: Block) -> None:
        match block:
            case Text():
                self.paragraph(block.text)
            case Facts():
                for pair in block.rows:
                    self.row(pair, spans_rest=True)
            case Equations():
                for formula, where in block.rows:
                    self.row([where, formula], spans_rest=True, font=_font(italic=True))
            case Working():
                self.row([])
                self.paragraph(block.title, font=_font(bold=True))
                for step in block.steps:
                    values = [step.label, step.formula, step.value, step.unit, clause_of(step)]
                    if isinstance(step.value, str) and not step.formula:
                        values[1:3] = step.value, ""
                    self.row(values, step.digits, right=[2], border=Border(bottom=_RULE))
            case Rows():
                self.table(block)
            case Signature():
                for label, text in zip(SIGNATURE_LABELS, ("", block.designer, ""), strict=True):
                    self.row([label, Verbatim(text)], border=Border(bottom=Side("thin")))
                    self.sheet.row_dimensions[self.rows].height = 45

    def numbers(self, content: Sheet) -> None:
        """The charts stand beside the table, and are printed on a page of their own."""
        self.table(content.table)
        count = len(content.table.header)
        self.sheet.freeze_panes, self.sheet.print_title_rows = "A2", "1:1"
        areas, left = [f"A1:{get_column_letter(count)}{self.rows}"], get_column_letter(count + 2)
        for index, chart in enumerate(content.charts):
            corner = f"{left}{2 + _ROWS_IN_A_CHART * index}"
            self.sheet.add_chart(self._chart(chart, content.table.header[0]), corner)
        if content.charts:
            self.sheet.column_dimensions[left].width = _CHART_WIDTH
            areas.append(f"{left}2:{left}{1 + _ROWS_IN_A_CHART * len(content.charts)}")
        self.sheet.print_area = areas

    def _chart(self, content: Chart, x_label: str) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker")
        chart.width, chart.height, chart.legend.position = 19, 11, "b"
        x_values = Reference(self.sheet, 1, 2, 1, self.rows)
        for index, column in enumerate(content.columns):
            values = Reference(self.sheet, column + 1, 1, column + 1, self.rows)
            series = Series(values, x_values, title_from_data=True)
            series.smooth, series.marker.symbol = False, "none"
            series.graphicalProperties.line.width = 19_050
            series.graphicalProperties.line.solidFill = _LINE_COLOURS[index % len(_LINE_COLOURS)]
            chart.series.append(series)
        for axis, label in ((chart.x_axis, x_label), (chart.y_axis, content.y_label)):
            axis.title, axis.delete, axis.crosses = self.report.said(label), False, "min"
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDDDDD"))
            axis.title.overlay, axis.number_format = False, "General"
            axis.scaling.logBase = 10 if content.is_logarithmic else None
        chart.x_axis.scaling.max = content.x_end
        return chart

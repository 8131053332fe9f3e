"""A report as an Excel workbook: its text on one sheet, and numbers with charts on others."""

import io
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.render.report.blocks import (
    Block,
    Cell,
    Chart,
    Equations,
    Facts,
    Report,
    Rows,
    Sheet,
    Text,
)
from s5hazard.render.workbooks import add_sheet, provenance_rows, safe_cell, write_failures
from s5hazard.render.working import decimals, flagged, plain

_font = partial(Font, name="Calibri", size=11)
_WIDTHS = (38, 46, 14, 14, 14, 14, 14, 14)
_CHARACTERS_IN_A_LINE = 150
_HEADER = {
    "font": _font(bold=True),
    "fill": PatternFill("solid", fgColor="E8ECF0"),
    "alignment": Alignment(wrap_text=True, vertical="top", horizontal="right"),
}
_LEFT = {"alignment": Alignment(horizontal="left")}
_LINE_COLOURS = ("2166AC", "B2182B", "D9822B", "333333", "1B7837", "7570B3", "A6761D", "E7298A")


@write_failures()
def as_workbook(report: Report, progress: Progress = no_progress) -> bytes:
    progress(phrase("Pages"), 0, 1)
    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = "s5hazard"
    first = _Page(book.active, report)
    first.sheet.title = report.said(phrase("Report"))
    first.sheet.sheet_view.showGridLines = False
    for column, width in enumerate(_WIDTHS, 1):
        first.sheet.column_dimensions[get_column_letter(column)].width = width
    first.row([report.title], font=_font(bold=True, size=16, color="17324D"))
    first.paragraph(report.subtitle)
    for caution in report.cautions:
        first.paragraph(
            flagged(caution), font=_font(bold=True), fill=PatternFill("solid", fgColor="FDF3E1")
        )
    first.paragraph(report.notice)
    for number, section in enumerate(report.sections, 1):
        first.row([])
        title = Verbatim(f"{number}  {report.said(section.title)}")
        first.row([title], font=_font(bold=True, size=13, color="17324D"))
        for block in section.blocks:
            first.block(block)
    for each in report.sheets:
        _Page(book.create_sheet(report.said(each.title)), report).numbers(each)
    add_sheet(book, report.said(phrase("Provenance")), provenance_rows(report.provenance))
    for sheet in book.worksheets:
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    book.save(buffer)
    return buffer.getvalue()


class _Page:
    def __init__(self, sheet: Any, report: Report) -> None:
        self.sheet, self.report, self.rows = sheet, report, 0

    def row(self, values: Sequence[Cell], digits: int = 3, **style: Any) -> None:
        self.sheet.append(list(self._cells(values, digits, style)))
        self.rows += 1

    def _cells(self, values: Sequence[Cell], digits: int, style: dict[str, Any]) -> Iterator[Any]:
        for value in values:
            if isinstance(value, str):
                said = value if isinstance(value, Verbatim) else plain(self.report.said(value))
                cell = safe_cell(self.sheet, said)
            elif math.isnan(value):
                cell = safe_cell(self.sheet, "")
            else:
                cell = safe_cell(self.sheet, value)
                cell.number_format = f"{0:.{decimals(value, digits)}f}"
            for name, setting in style.items():
                setattr(cell, name, setting)
            yield cell

    def paragraph(self, text: str, **style: Any) -> None:
        self.row([text], alignment=Alignment(wrap_text=True, vertical="top"), **style)
        self.sheet.merge_cells(f"A{self.rows}:{get_column_letter(len(_WIDTHS))}{self.rows}")
        lines = math.ceil(len(self.report.said(text)) / _CHARACTERS_IN_A_LINE)
        self.sheet.row_dimensions[self.rows].height = 15 * lines

    def table(self, table: Rows) -> None:
        if table.groups:
            run = (len(table.header) - 1) // len(table.groups)
            self.row(["", *(name for name in table.groups for _ in range(run))], **_HEADER)
        self.row(table.header, **_HEADER)
        self.sheet.row_dimensions[self.rows].height = 15 * (2 + max(map(len, table.header)) // 30)
        for values in table.rows:
            self.row(values, table.digits, alignment=Alignment(horizontal="right"))

    def block(self, block: Block) -> None:
        match block:
            case Text():
                self.paragraph(block.text)
            case Facts():
                for pair in block.rows:
                    self.row(pair, **_LEFT)
            case Equations():
                for formula, where in block.rows:
                    self.row([where, formula], font=_font(italic=True))
            case Working():
                self.row([block.title], font=_font(bold=True))
                for step in block.steps:
                    self.row(
                        [step.label, step.formula, step.value, step.unit, Verbatim(step.clause)],
                        step.digits,
                    )
            case Rows():
                self.table(block)

    def numbers(self, content: Sheet) -> None:
        self.table(content.table)
        count = len(content.table.header)
        self.sheet.freeze_panes = "A2"
        for column in range(1, count + 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = 17
        for index, chart in enumerate(content.charts):
            corner = f"{get_column_letter(count + 2)}{2 + 23 * index}"
            self.sheet.add_chart(self._chart(chart, content.table.header[0]), corner)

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
            axis.title.overlay, axis.number_format = False, "General"
            axis.scaling.logBase = 10 if content.is_logarithmic else None
        chart.x_axis.scaling.max = content.x_end
        return chart

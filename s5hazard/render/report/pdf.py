"""A report on A4 pages."""

import functools
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.figure import Figure
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    Flowable,
    Image,
    KeepInFrame,
    KeepTogether,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
)

from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.render.report.blocks import (
    FACT_SHARES,
    SIGNATURE_LABELS,
    STEP_SHARES,
    WIDTH_IN,
    Block,
    Cell,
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
from s5hazard.render.working import flagged, shown

_WIDTH = WIDTH_IN * inch
_MARGIN = (A4[0] - _WIDTH) / 2
_INK, _MUTED, _RULE, _SHADE = map(HexColor, ("#17324d", "#555555", "#d9d9d9", "#f2f4f6"))
_MOST_LEADING = 5  # paragraphs that stay with their section's title and what follows them
_FONT, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_TAGS = {"_": '<sub rise="2" size="6.3">{}</sub>', "^": '<super rise="3.5" size="6.3">{}</super>'}


def _style(size: float, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", **{"fontName": _FONT, "fontSize": size, "leading": 1.4 * size, **more}
    )


_BODY, _CAUTION = _style(8.8, spaceAfter=5), _style(8, leading=10.5)
_ITEM = _style(8.5, leftIndent=11, spaceAfter=2.5, bulletFontName=_FONT)
_TITLE = _style(19, fontName=_BOLD, textColor=_INK)
_SECTION = _style(12, fontName=_BOLD, textColor=_INK, spaceBefore=11, spaceAfter=5)
_PART = _style(9.2, fontName=_BOLD, spaceBefore=6, spaceAfter=2)


@functools.cache
def _register_fonts() -> None:
    """Matplotlib's, which have the Greek letters and match the pictures."""
    for name in (_FONT, _BOLD):
        path = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")
        pdfmetrics.registerFont(TTFont(name, str(path)))


def as_pdf(report: Report, progress: Progress = no_progress) -> bytes:
    _register_fonts()
    setter, buffer = _Setter(report), io.BytesIO()
    story: list[Flowable] = [
        setter.text(report.title, _TITLE),
        setter.text(report.subtitle, _style(9.5, textColor=_MUTED, spaceAfter=8)),
    ]
    story += [each for block in report.opening for each in setter.block(block)]
    if report.cautions:
        cautions = [[setter.text(flagged(each), _CAUTION)] for each in report.cautions]
        shade = ("BACKGROUND", (0, 0), (-1, -1), HexColor("#fdf3e1"))
        frame = ("BOX", (0, 0), (-1, -1), 1, HexColor("#c77700"))
        story += [_table(cautions, [1], shade, frame, rules=False, padding=5), Spacer(0, 5)]
    story += [each for block in report.summary for each in setter.block(block)]
    story.append(setter.text(report.notice, _style(7.6, textColor=_MUTED)))
    if report.summary:
        story = [KeepInFrame(0, 0, story, mode="shrink"), PageBreak()]  # all on the first page
    for number, section in enumerate(report.sections, 1):
        progress(phrase("Pages"), number - 1, len(report.sections))
        title = setter.text(Verbatim(f"{number}  {report.said(section.title)}"), _SECTION)
        groups: list[list[Flowable]] = [[title]]
        for index, block in enumerate(section.blocks):
            before = section.blocks[index - 1] if index else None
            is_lead = index <= _MOST_LEADING and all(
                isinstance(each, Text) and not each.is_item for each in section.blocks[:index]
            )
            is_headed = isinstance(before, Working) and not before.steps
            if not (is_lead or is_headed or isinstance(block, Equations | Signature)):
                groups.append([])
            first, *rest = setter.block(block)
            groups[-1].append(first)
            for each in rest:
                if isinstance(block, Drawings):  # a page may end between its rows
                    groups.append([])
                groups[-1].append(each)
        story += map(KeepTogether, groups)
    document = SimpleDocTemplate(
        buffer,
        pagesize=A4,
        leftMargin=_MARGIN - 6,  # the frame pads by 6 points
        rightMargin=_MARGIN - 6,
        topMargin=0.65 * inch,
        bottomMargin=0.8 * inch,
        title=f"{report.said(report.title)}: {report.site}",
        author="",
        creator="s5hazard",
        subject=report.provenance.to_json(),
        lang=report.language,
    )
    document.build(story, onFirstPage=setter.footer, onLaterPages=setter.footer)
    return buffer.getvalue()


class _Setter:
    def __init__(self, report: Report) -> None:
        self.report = report

    def text(self, text: str, style: ParagraphStyle, *, is_formula: bool = False) -> Paragraph:
        own = pieces(text, self.report.language, is_formula=is_formula)
        markup = "".join(_TAGS.get(place, "{}").format(escape(piece)) for place, piece in own)
        return Paragraph(markup, style, bulletText="•" if style is _ITEM else None)

    def formula(self, text: str, **style: Any) -> Paragraph:
        return self.text(text, _style(8.2, **style), is_formula=True)

    def cell(self, value: Cell, digits: int, **style: Any) -> Paragraph:
        return self.text(shown(value, digits), _style(8.2, **style))

    def block(self, block: Block) -> Iterator[Flowable]:
        match block:
            case Text():
                yield self.text(block.text, _ITEM if block.is_item else _BODY)
                return
            case Picture():
                yield _image(block.draw, self.report)
            case Equations():
                rows = [[self.formula(a), self.formula(b, textColor=_MUTED)] for a, b in block.rows]
                yield _table(
                    rows, [0.7, 0.3], ("BACKGROUND", (0, 0), (-1, -1), _SHADE), rules=False
                )
            case Working():
                yield self.text(block.title, _PART)
                if not block.steps:
                    return
                yield self._steps(block)
            case Drawings():
                abreast = drawn_rows(block, self.report.language)
                yield from (_image(each, self.report) for each in abreast)
                return
            case Signature():
                labels = [self.formula(each, textColor=_MUTED) for each in SIGNATURE_LABELS]
                blank = Spacer(0, 62)
                rows = [labels, [blank, self.cell(Verbatim(block.designer), 0), blank]]
                lines = [
                    ("BOX", (0, 0), (-1, -1), 0.6, _MUTED),
                    ("LINEBEFORE", (1, 0), (-1, -1), 0.4, _RULE),
                ]
                yield _table(rows, [0.27, 0.33, 0.4], *lines, rules=False, padding=6)
            case Facts():
                rows = [[self.formula(a, textColor=_MUTED), self.cell(b, 3)] for a, b in block.rows]
                if block.beside:
                    pair = [_table(rows, [0.22, 0.47]), _image(block.beside, self.report)]
                    yield _table([pair], [0.7, 0.3], rules=False, padding=0)
                else:
                    yield _table(rows, FACT_SHARES)
            case Rows():
                yield self._rows(block)
        yield Spacer(0, 6)

    def _steps(self, part: Working) -> Table:
        rows, spans = [], []
        for index, step in enumerate(part.steps):
            value = self.cell(step.value, step.digits, alignment=TA_RIGHT)
            middle = [self.formula(step.formula), value] if step.formula else [value, value]
            clause = self.text(clause_of(step), _style(7, textColor=_MUTED, leading=11.5))
            rows.append(
                [
                    self.formula(step.label, textColor=_MUTED),
                    *middle,
                    self.cell(step.unit, 0),
                    clause,
                ]
            )
            if not step.formula:
                spans.append(("SPAN", (1, index), (2, index)))
        return _table(rows, STEP_SHARES, *spans)

    def _rows(self, table: Rows) -> Table:
        columns = table.columns(self.report.language)
        sides = [TA_LEFT if is_words else TA_RIGHT for _, is_words in columns]
        header = [
            self.text(
                name,
                _style(7.4 if len(table.header) < 10 else 6.4, fontName=_BOLD, alignment=side),
                is_formula=True,
            )
            for name, side in zip(table.header, sides, strict=True)
        ]
        body = [
            [
                self.formula(cell, alignment=side)
                if isinstance(cell, str)
                else self.cell(cell, table.digits, alignment=side)
                for cell, side in zip(row, sides, strict=True)
            ]
            for row in table.rows
        ]
        for index in table.starts:
            for at in (0, -1):
                body[index][at] = self.formula(shown(table.rows[index][at], 3), fontName=_BOLD)
        rows: list[Sequence[Any]] = [header, *body]
        commands: list[Any] = [("BACKGROUND", (0, 0), (-1, 1 if table.groups else 0), _SHADE)]
        commands += [("LINEABOVE", (0, at + 1), (-1, at + 1), 0.5, _MUTED) for at in table.starts]
        if table.groups:
            run, above = (len(header) - 1) // len(table.groups), [""] * len(header)
            for first, name in zip(range(1, len(header), run), table.groups, strict=True):
                above[first] = self.text(name, _style(7.4, fontName=_BOLD, alignment=TA_CENTER))
                commands += [
                    ("SPAN", (first, 0), (first + run - 1, 0)),
                    ("LINEBEFORE", (first, 0), (first, -1), 0.4, _RULE),
                ]
            rows.insert(0, above)
        return _table(
            rows,
            [share for share, _ in columns],
            *commands,
            rules=not table.starts,
            header_rows=len(rows) - len(body),
        )

    def footer(self, canvas: Any, document: Any) -> None:
        report, height = self.report, 0.5 * inch
        canvas.setFont(_FONT, 7)
        canvas.setFillColor(_MUTED)
        canvas.setStrokeColor(_RULE)
        canvas.line(_MARGIN, height + 10, _MARGIN + _WIDTH, height + 10)
        canvas.drawString(_MARGIN, height, f"{report.site}  ·  {report.provenance.summary()}")
        canvas.drawRightString(
            _MARGIN + _WIDTH, height, report.said(phrase("Page {number}", number=document.page))
        )


def _table(
    rows: Sequence[Sequence[Flowable]],
    shares: Sequence[float],
    *commands: Any,
    rules: bool = True,
    padding: float = 4,
    header_rows: int = 0,
) -> Table:
    whole = (0, 0), (-1, -1)
    style: list[Any] = [("VALIGN", *whole, "TOP"), *commands]
    style += [(f"{side}PADDING", *whole, padding) for side in ("LEFT", "RIGHT")]
    style += [(f"{side}PADDING", *whole, 0.4 * padding) for side in ("TOP", "BOTTOM")]
    if rules:
        style.append(("LINEBELOW", *whole, 0.4, _RULE))
    return Table(
        rows,
        [share * _WIDTH for share in shares],
        style=style,
        hAlign="LEFT",
        repeatRows=header_rows,
    )


def _image(draw: Callable[[], Figure], report: Report) -> Image:
    png, width_in, height_in = as_png(draw, report)
    return Image(png, width_in * inch, height_in * inch)

"""A report's pictures, at the size at which they are printed."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from s5hazard.render.figures import draw_in_cells
from s5hazard.render.report.blocks import WIDTH_IN, Drawings, Report

_STYLE: Any = {"font.size": 8, "axes.linewidth": 0.6, "legend.fontsize": 7.5}


def as_png(draw: Callable[[], Figure], report: Report) -> tuple[io.BytesIO, float, float]:
    """Return the picture, with its width and height in inches. It is drawn once for all formats."""
    if draw not in report.drawn:
        buffer = io.BytesIO()
        with matplotlib.rc_context(_STYLE):
            figure = draw()
            figure.savefig(buffer, format="png", dpi=250)
        report.drawn[draw] = buffer.getvalue(), figure.get_figwidth(), figure.get_figheight()
    png, width_in, height_in = report.drawn[draw]
    return io.BytesIO(png), width_in, height_in


@dataclass(frozen=True)
class _Row:
    block: Drawings
    start: int
    language: str

    def __call__(self) -> Figure:
        drawings = self.block.drawings[self.start : self.start + 2]
        width_in = WIDTH_IN if drawings[1:] else 0.62 * WIDTH_IN
        figure = Figure(figsize=(width_in, 3.0), layout="constrained")
        draw_in_cells(figure, drawings, len(drawings), self.language, font_pt=8)
        return figure


def drawn_rows(block: Drawings, language: str) -> Iterator[Callable[[], Figure]]:
    return (_Row(block, start, language) for start in range(0, len(block.drawings), 2))

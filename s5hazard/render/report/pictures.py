"""A report's pictures, at the size at which they are printed."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from s5hazard.render.drawing import Drawing
from s5hazard.render.figures import draw_in_cells
from s5hazard.render.report.blocks import WIDTH_IN, Drawings

_STYLE: Any = {"font.size": 8, "axes.linewidth": 0.6, "legend.fontsize": 7.5}


def as_png(draw: Callable[[], Figure]) -> tuple[io.BytesIO, float, float]:
    """Return the picture, with its width and height in inches."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure = draw()
        figure.savefig(buffer, format="png", dpi=250)
    buffer.seek(0)
    return buffer, figure.get_figwidth(), figure.get_figheight()


def drawn_rows(block: Drawings, language: str) -> Iterator[Callable[[], Figure]]:
    for start in range(0, len(block.drawings), 2):
        yield partial(_row, block.drawings[start : start + 2], language)


def _row(drawings: Sequence[Drawing], language: str) -> Figure:
    figure = Figure(
        figsize=(WIDTH_IN if drawings[1:] else 0.62 * WIDTH_IN, 3.0), layout="constrained"
    )
    draw_in_cells(figure, drawings, len(drawings), language, font_pt=8)
    return figure

"""A picture as lines and labels, which Matplotlib and the web page each draw in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Span = tuple[float, float]
BLACK, GREY, RED, BLUE, GREEN = "#111111", "#555555", "#b2182b", "#2166ac", "#1b7837"
SERIES_COLOURS = ("#d95f02", "#1b9e77", "#7570b3", "#e7298a", "#66a61e", "#a6761d", "#17a2b8")
_MARGIN = 0.07


@dataclass(frozen=True)
class Line:
    xs: ArrayLike
    ys: ArrayLike
    label: str = ""  # in the legend, which leaves out a line that has none
    colour: str = BLACK
    style: Literal["solid", "dashed", "dotted", "points", "filled"] = "solid"
    width_pt: float = 1.5


@dataclass(frozen=True)
class Drawing:
    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line]  # the last is on top
    x_span: Span | None = None
    y_span: Span | None = None
    is_to_scale: bool = False  # a span may then grow, to fill the frame
    texts: Sequence[tuple[float, float, str]] = ()  # each starts just above and right of its point

    def spans(self) -> tuple[Span, Span]:
        return (
            self.x_span or self._span([each.xs for each in self.lines]),
            self.y_span or self._span([each.ys for each in self.lines]),
        )

    def _span(self, values: Sequence[ArrayLike]) -> Span:
        """Values of one sign start from zero."""
        every = np.concatenate([np.ravel(each) for each in values])
        low, high = min(float(every.min()), 0.0), float(every.max())
        margin = _MARGIN * (high - low) or 1.0
        return low - (margin if low or self.is_to_scale else 0), high + margin

"""A source as the engine sees it: cells that sites weigh, and the earthquakes in each cell.

Any source fits whose cells hold the same earthquakes at the same distances for every site.
"""

from typing import Protocol

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray, IntArray
from s5hazard.laws.law import Law, Scenarios


class SourceTerm(Protocol):
    @property
    def label(self) -> str: ...

    @property
    def shape(self) -> tuple[int, int]:
        """Cells are numbered through groups, and within a group by growing distance."""

    def serves(self, law: Law) -> bool:
        """A fault has one term for each measure of distance."""

    def weights(self, sites: FloatArray) -> tuple[Float32Array, FloatArray]:
        """W[site, cell] for sites given as unit vectors, and their distances from the source."""

    def earthquakes(self, cells: IntArray) -> tuple[Scenarios, FloatArray]:
        """Scenarios that broadcast to [cell, earthquake], with `mw_width`, the width of their bins.

        Then their annual rates, which broadcast to [branch, cell, earthquake].
        """


def cell_count(term: SourceTerm) -> int:
    return term.shape[0] * term.shape[1]


def extreme_cells(term: SourceTerm) -> IntArray:
    """The nearest and the farthest of each group."""
    starts = np.arange(term.shape[0]) * term.shape[1]
    return np.concatenate([starts, starts + term.shape[1] - 1])

"""A valley's response over all frequencies, from as few solutions as describe it."""

import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.interpolate import CubicSpline

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.parallel import Progress, core_count
from s5hazard.core.phrases import phrase

Solver = Callable[[float], ComplexArray]  # from a frequency, to the motion at each place
MOST_FREQUENCIES = 2000
_TOLERANCE = 0.03  # of the peak across the valley. Once the test's point is added, it is far less
_MOST_HALVINGS = 6


def solved(
    solve: Solver, frequencies_hz: FloatArray, progress: Progress, done: int = 0
) -> ComplexArray:
    """Return [frequency, place], from all cores."""
    rows = []
    with ThreadPoolExecutor(core_count()) as pool:
        for each in pool.map(solve, frequencies_hz.tolist()):
            rows.append(each)
            # One more than is known, since more may follow.
            progress(phrase("Frequencies"), done + len(rows), done + len(frequencies_hz) + 1)
    return np.array(rows)


def swept(
    solve: Solver, highest_hz: float, count: int, progress: Progress
) -> tuple[FloatArray, ComplexArray, bool]:
    """Start from even steps, and halve each until a spline foresees its middle.

    Returns the frequencies from zero, the motions, and whether every step passed.
    """
    more = functools.partial(solved, solve, progress=progress)
    frequencies_hz = np.linspace(0, highest_hz, count + 1)
    motions = more(frequencies_hz)
    middles_hz, half_hz = frequencies_hz[1:] - highest_hz / count / 2, highest_hz / count / 2
    for _ in range(_MOST_HALVINGS):
        if not middles_hz.size or len(frequencies_hz) + len(middles_hz) > MOST_FREQUENCIES:
            break
        found = more(middles_hz, done=len(frequencies_hz))
        errors = np.abs(CubicSpline(frequencies_hz, motions)(middles_hz) - found).max(axis=1)
        frequencies_hz, order = np.unique(np.r_[frequencies_hz, middles_hz], return_index=True)
        motions, half_hz = np.vstack([motions, found])[order], half_hz / 2
        rough_hz = middles_hz[errors > _TOLERANCE * np.abs(found).max(axis=1)]
        middles_hz = np.r_[rough_hz - half_hz, rough_hz + half_hz]
    return frequencies_hz, motions, not middles_hz.size

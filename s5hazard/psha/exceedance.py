"""K: how often a cell's earthquakes exceed each level of ground motion."""

import functools
import math

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled
from s5hazard.laws.law import Prediction

# The normal tail is read from a table, which is many times faster than erfc. Its relative error
# is z^2 / (8 * 256^2), at most 1.3e-4, and what lies past its ends is under 1e-15.
WIDEST_Z = 8.0
POINTS_PER_Z = 256


@functools.cache
def tail_table(truncation_sigmas: float | None) -> FloatArray:
    """The chance of exceeding each z. A truncated normal is cut on both sides, and rescaled."""
    z = np.arange(int(2 * WIDEST_Z * POINTS_PER_Z) + 2) / POINTS_PER_Z - WIDEST_Z
    if truncation_sigmas == 0:
        return np.asarray((1 - np.sign(z)) / 2)
    tail = np.array([0.5 * math.erfc(each / math.sqrt(2)) for each in z])
    cut = 0 if truncation_sigmas is None else 0.5 * math.erfc(truncation_sigmas / math.sqrt(2))
    return np.asarray(np.clip((tail - cut) / (1 - 2 * cut), 0, 1))


def exceedance_rates(
    motion: Prediction,
    annual_rates: FloatArray,
    levels: FloatArray,
    truncation_sigmas: float | None = None,
) -> FloatArray:
    """Rates [cell, measure, level], from motion [cell, earthquake, measure]. Levels ascend."""
    cells, earthquakes, measures = motion.ln_median.shape
    rates = np.zeros((cells, measures, len(levels)))
    _accumulate(
        # Copies, so that one compiled signature serves every layout.
        np.array(motion.ln_median, order="C"),
        np.array(motion.sigma_ln, order="C"),
        np.array(np.broadcast_to(annual_rates, (cells, earthquakes)), order="C"),
        np.log(levels),
        tail_table(truncation_sigmas),
        rates,
    )
    return rates


def exceedance_by_branch(
    motion: Prediction,
    annual_rates: FloatArray,
    levels: FloatArray,
    truncation_sigmas: float | None,
) -> FloatArray:
    """Rates [cell, branch, measure, level]. The branches share each earthquake's chances."""
    cells, earthquakes, measures = motion.ln_median.shape
    alone = Prediction(*(each.reshape(-1, 1, measures) for each in vars(motion).values()))
    chances = exceedance_rates(alone, np.ones(1), levels, truncation_sigmas).reshape(
        cells, earthquakes, -1
    )
    return np.reshape(annual_rates.swapaxes(0, 1) @ chances, (cells, -1, measures, len(levels)))


@compiled
def _accumulate(
    ln_median: FloatArray,
    sigma_ln: FloatArray,
    annual_rates: FloatArray,
    ln_levels: FloatArray,
    tail: FloatArray,
    rates: FloatArray,
) -> None:
    middle = WIDEST_Z * POINTS_PER_Z
    for cell in range(ln_median.shape[0]):
        for measure in range(ln_median.shape[2]):
            curve = rates[cell, measure]
            for earthquake in range(ln_median.shape[1]):
                rate = annual_rates[cell, earthquake]
                scale = POINTS_PER_Z / sigma_ln[cell, earthquake, measure]
                offset = middle - scale * ln_median[cell, earthquake, measure]
                for level in range(len(ln_levels)):
                    position = scale * ln_levels[level] + offset
                    if position <= 0:
                        curve[level] += rate
                    elif position < 2 * middle:
                        point = np.uint32(position)
                        below, above = tail[point], tail[point + np.uint32(1)]
                        curve[level] += rate * (below + (position - point) * (above - below))
                    else:
                        break

"""K: how often a cell's earthquakes exceed each level of ground motion."""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled
from s5hazard.laws.law import Prediction

# The normal tail is read from a table, which is many times faster than erfc. Its relative error
# is z^2 / (8 * 256^2), at most 1.3e-4, and what lies past its ends is under 1e-15.
_WIDEST_Z = 8.0
_POINTS_PER_Z = 256
_TAIL = np.array(
    [
        0.5 * math.erfc((point / _POINTS_PER_Z - _WIDEST_Z) / math.sqrt(2))
        for point in range(int(2 * _WIDEST_Z * _POINTS_PER_Z) + 2)
    ]
)


def exceedance_rates(
    motion: Prediction, annual_rates: FloatArray, levels: FloatArray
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
        _TAIL,
        rates,
    )
    return rates


@compiled
def _accumulate(
    ln_median: FloatArray,
    sigma_ln: FloatArray,
    annual_rates: FloatArray,
    ln_levels: FloatArray,
    tail: FloatArray,
    rates: FloatArray,
) -> None:
    middle = _WIDEST_Z * _POINTS_PER_Z
    for cell in range(ln_median.shape[0]):
        for measure in range(ln_median.shape[2]):
            curve = rates[cell, measure]
            for earthquake in range(ln_median.shape[1]):
                rate = annual_rates[cell, earthquake]
                scale = _POINTS_PER_Z / sigma_ln[cell, earthquake, measure]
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

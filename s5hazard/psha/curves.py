"""Reading hazard curves at a return period."""

import math

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray
from s5hazard.core.compiled import compiled


def levels_at(rates: Float32Array, levels: FloatArray, return_periods_y: FloatArray) -> FloatArray:
    """Levels [site, return period, measure] from rates [site, measure, level].

    Levels are evenly spaced in their logarithm. The curve is a cubic in log-log through the four
    nearest points. Where it does not reach the rate the result is NaN, never an extrapolation.
    """
    positions = np.full((rates.shape[0], len(return_periods_y), rates.shape[1]), np.nan)
    _find_positions(rates, 1 / return_periods_y, positions)
    found: FloatArray = levels[0] * (levels[1] / levels[0]) ** positions
    return found


@compiled
def _find_positions(rates: Float32Array, targets: FloatArray, positions: FloatArray) -> None:
    for site in range(rates.shape[0]):
        for measure in range(rates.shape[1]):
            curve = rates[site, measure]
            for index in range(len(targets)):
                target = targets[index]
                if not curve[0] >= target > curve[-1]:
                    continue
                low, high = 0, len(curve) - 1
                while high - low > 1:
                    middle = (low + high) // 2
                    if curve[middle] >= target:
                        low = middle
                    else:
                        high = middle
                positions[site, index, measure] = low + _crossing(curve, low, target)


@compiled
def _crossing(curve: Float32Array, low: int, target: float) -> float:
    """How far past the level `low`, in steps, the curve falls to the target."""
    if curve[low + 1] == 0:
        return float(1 - target / curve[low])
    y0, y1 = math.log(curve[low] / target), math.log(curve[low + 1] / target)
    straight = y0 / (y0 - y1)
    if low == 0 or low + 2 == len(curve) or curve[low + 2] == 0:
        return straight
    before, after = math.log(curve[low - 1] / target), math.log(curve[low + 2] / target)
    c2 = (before + y1) / 2 - y0
    c3 = (after - before) / 6 + (y0 - y1) / 2
    c1 = y1 - y0 - c2 - c3
    x = straight
    for _ in range(3):  # Newton's method, from so close a start
        x -= (y0 + x * (c1 + x * (c2 + x * c3))) / (c1 + x * (2 * c2 + 3 * x * c3))
    return x if 0 <= x <= 1 else straight

"""What turns a ground-A, 5%, horizontal spectrum into another. Equations are the S5 report's."""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.ground import ROCK_VS30, Ground

_T_B_S = 0.15  # our choice, where no code spectrum gives one


def damping_factor(periods_s: FloatArray, damping_pct: float) -> FloatArray:
    """Eta (eq. 9): constant to 7 s, then back to 1 by 25 s."""
    eta0 = math.sqrt(10 / (5 + damping_pct))
    return np.interp(periods_s, [7, 25], [eta0, 1])


def tapered_damping_factor(periods_s: FloatArray, damping_pct: float) -> FloatArray:
    """Eta for a uniform-hazard spectrum: it goes to 1 at T = 0, where damping has no effect."""
    taper = np.minimum(periods_s / _T_B_S, 1)
    return 1 + taper * (damping_factor(periods_s, damping_pct) - 1)


def site_factor(periods_s: FloatArray, ground: Ground) -> FloatArray:
    """F (eq. 12)."""
    vs30, plateau_end_s = ground.vs30, 0.7
    match ground.category:
        case "A":
            return np.ones_like(periods_s)
        case "B":
            at_zero = 1.75 - 0.75 * (vs30 - 360) / 440
        case "D":
            at_zero = 1.75 - 0.5 * (vs30 - 100) / 80
            plateau_end_s = 1.2 - 0.5 * (vs30 - 100) / 80
        case _:
            at_zero = 1.75 - 0.5 * (vs30 - 180) / 180
    peak, long_period = (ROCK_VS30 / vs30) ** 0.8, (ROCK_VS30 / vs30) ** 0.375
    corners_s = [0, 0.3, plateau_end_s, 3]
    factor: FloatArray = np.interp(periods_s, corners_s, [at_zero, peak, peak, long_period])
    return factor


def vertical_ratio(periods_s: FloatArray) -> FloatArray:
    """V/H (eq. 5), the same on every ground."""
    return np.interp(periods_s, [0.1, 0.2], [1, 2 / 3])

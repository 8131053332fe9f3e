"""The periods and dampings at which spectra are given."""

import math

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2

# Finest where pseudo-velocity peaks, since T_D hangs on that peak.
STANDARD_PERIODS_S = np.unique(
    np.r_[np.arange(1, 50) / 20, np.arange(10, 20) / 4, np.arange(10, 20) / 2, 12.5, 10:21]
)
# Those of them that a printed table shows.
TABLE_PERIODS_S = (0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 7.5, 10, 12.5, 15, 20)
STANDARD_DAMPINGS_PCT = (5.0, 10.0, 20.0, 30.0)
LEAST_DAMPING_PCT = 0.5


def check_damping(damping_pct: float) -> None:
    if 0 < damping_pct < LEAST_DAMPING_PCT:
        raise InputError(
            phrase(
                "Damping is in percent, and {damping_pct:g} looks like a ratio. For "
                "{meant_pct:g}%, give {meant_pct:g}.",
                damping_pct=damping_pct,
                meant_pct=100 * damping_pct,
            )
        )
    if not LEAST_DAMPING_PCT <= damping_pct < 100:
        raise InputError(
            phrase(
                "The damping is {damping_pct:g}. Give it in percent, from {least_pct:g} to "
                "less than 100.",
                damping_pct=damping_pct,
                least_pct=LEAST_DAMPING_PCT,
            )
        )


def checked_periods(periods_s: ArrayLike, longest_s: float = math.inf) -> FloatArray:
    periods = np.array(periods_s, float)
    if not np.all((periods >= 0) & (periods <= longest_s) & np.isfinite(periods)):
        if longest_s == math.inf:
            raise InputError(phrase("Give periods from 0 s up."))
        raise InputError(
            phrase(
                "Give periods from 0 to {longest_s:g} s, the spectrum's range.", longest_s=longest_s
            )
        )
    return periods


def sd_cm_from_psa_g(periods_s: FloatArray | float, psa_g: FloatArray | float) -> FloatArray:
    return np.asarray(psa_g * GRAVITY_CM_S2 * (periods_s / (2 * np.pi)) ** 2)


def psa_g_from_sd_cm(periods_s: FloatArray | float, sd_cm: FloatArray | float) -> FloatArray:
    return np.asarray(sd_cm / GRAVITY_CM_S2 * (2 * np.pi / periods_s) ** 2)


def spectrum_column(period_s: float, measure: str = "sd_cm") -> str:
    """The heading of one ordinate in a wide table."""
    return f"{measure}_T{period_s:g}"

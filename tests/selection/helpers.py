"""A saved selection, read and checked with none of the product's code."""

import functools

import numpy as np
import pandas as pd
from scipy import signal


@functools.cache
def _oscillator(period_s, dt_s, ratio):
    omega = 2 * np.pi / period_s
    top, bottom, _ = signal.cont2discrete(
        ([omega**2], [1, 2 * ratio * omega, omega**2]), dt_s, "foh"
    )
    return top[0], bottom


def psa_g(accel_cm_s2, dt_s, periods_s, ratio=0.05):
    padded = np.pad(accel_cm_s2, (1, round(2 * max(periods_s) / dt_s)))
    histories = (signal.lfilter(*_oscillator(each, dt_s, ratio), padded) for each in periods_s)
    return np.array([np.abs(each).max() for each in histories]) / 980.665


def trace_in(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    times_s, accel = np.loadtxt(lines[lines.index("time_s,accel_cm_s2") + 1 :], delimiter=",").T
    return accel, times_s[1]


def recomputed(folder, periods_s):
    """The table, and each exported trace's spectrum."""
    table = pd.read_csv(folder / "selection.csv")
    return table, np.array([psa_g(*trace_in(folder / name), periods_s) for name in table.file])


def delta(ratios):
    return np.sqrt(np.mean((ratios - 1) ** 2))

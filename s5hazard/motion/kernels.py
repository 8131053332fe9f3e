"""The loops that step banks of linear oscillators through a record.

An oscillator's state is one complex number q, with dq/dt = pole q + a(t). Its displacement is
-Im(q) / Im(pole), and its absolute acceleration Im(pole^2 q) / Im(pole), up to sign. `bank` has one
column for each oscillator, so that the inner loops run over oscillators and vectorise.
"""

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled_for_finite

# The rows of a bank, each a real part followed by an imaginary one:
# q' = DECAY q + BEFORE a + AFTER a'. TURN is pole^2 / |pole|^2.
DECAY, BEFORE, AFTER, TURN = 0, 2, 4, 6
STEPS_PER_PASS = 4


@compiled_for_finite
def _step(
    bank: FloatArray, k: int, real: float, imag: float, before: float, after: float
) -> tuple[float, float]:
    return (
        bank[BEFORE, k] * before
        + bank[AFTER, k] * after
        + bank[DECAY, k] * real
        - bank[DECAY + 1, k] * imag,
        bank[BEFORE + 1, k] * before
        + bank[AFTER + 1, k] * after
        + bank[DECAY, k] * imag
        + bank[DECAY + 1, k] * real,
    )


@compiled_for_finite
def _turned(bank: FloatArray, k: int, real: float, imag: float) -> float:
    return float(bank[TURN, k] * imag + bank[TURN + 1, k] * real)


@compiled_for_finite
def run_displacement(accel: FloatArray, bank: FloatArray) -> tuple[FloatArray, ...]:
    """Each oscillator's last state, and its peak |Im q|."""
    count = bank.shape[1]
    reals, imags, peaks = np.zeros(count), np.zeros(count), np.zeros(count)
    for n in range(0, len(accel) - STEPS_PER_PASS, STEPS_PER_PASS):
        a0, a1, a2, a3, a4 = accel[n], accel[n + 1], accel[n + 2], accel[n + 3], accel[n + 4]
        for k in range(count):
            r1, i1 = _step(bank, k, reals[k], imags[k], a0, a1)
            r2, i2 = _step(bank, k, r1, i1, a1, a2)
            r3, i3 = _step(bank, k, r2, i2, a2, a3)
            r4, i4 = _step(bank, k, r3, i3, a3, a4)
            reals[k], imags[k] = r4, i4
            peaks[k] = max(peaks[k], abs(i1), abs(i2), abs(i3), abs(i4))
    return reals, imags, peaks


@compiled_for_finite
def run_both(accel: FloatArray, bank: FloatArray) -> tuple[FloatArray, ...]:
    """As `run_displacement`, and the peak |Im(TURN q)| too."""
    count = bank.shape[1]
    reals, imags, peaks, turned = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    for n in range(0, len(accel) - 2, 2):
        a0, a1, a2 = accel[n], accel[n + 1], accel[n + 2]
        for k in range(count):
            r1, i1 = _step(bank, k, reals[k], imags[k], a0, a1)
            r2, i2 = _step(bank, k, r1, i1, a1, a2)
            reals[k], imags[k] = r2, i2
            peaks[k] = max(peaks[k], abs(i1), abs(i2))
            turned[k] = max(turned[k], abs(_turned(bank, k, r1, i1)), abs(_turned(bank, k, r2, i2)))
    return reals, imags, peaks, turned


@compiled_for_finite
def run_pair(
    first: FloatArray,
    second: FloatArray,
    bank: FloatArray,
    floors: FloatArray,
    cosines: FloatArray,
    sines: FloatArray,
) -> tuple[FloatArray, ...]:
    """The last states of both components, and peaks [quantity, oscillator, direction].

    Instants at which a quantity's squared length is under its floor are passed over.
    """
    count = bank.shape[1]
    r1, i1, r2, i2 = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    excess = np.zeros(count)
    peaks = np.zeros((2, count, len(cosines)))
    for n in range(len(first) - 1):
        a0, a1, b0, b1 = first[n], first[n + 1], second[n], second[n + 1]
        most = 0.0
        for k in range(count):
            ra, ia = _step(bank, k, r1[k], i1[k], a0, a1)
            rb, ib = _step(bank, k, r2[k], i2[k], b0, b1)
            r1[k], i1[k], r2[k], i2[k] = ra, ia, rb, ib
            x, y = _turned(bank, k, ra, ia), _turned(bank, k, rb, ib)
            excess[k] = max(ia * ia + ib * ib - floors[0, k], x * x + y * y - floors[1, k])
            most += max(excess[k], 0.0)
        if most > 0:
            for k in range(count):
                if excess[k] > 0:
                    u, v = i1[k], i2[k]
                    x, y = _turned(bank, k, r1[k], u), _turned(bank, k, r2[k], v)
                    for j in range(len(cosines)):
                        peaks[0, k, j] = max(peaks[0, k, j], abs(u * cosines[j] + v * sines[j]))
                        peaks[1, k, j] = max(peaks[1, k, j], abs(x * cosines[j] + y * sines[j]))
    return r1, i1, r2, i2, peaks

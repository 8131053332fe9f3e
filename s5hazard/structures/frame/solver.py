"""The compiled steps of a frame's time history, by Newmark's average acceleration.

Only the springs are nonlinear. So a step is the elastic frame's, which one fixed matrix gives,
corrected by the springs' plastic rotations. Newton's method finds those, and its matrix holds only
the springs that are off their elastic line.
"""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.compiled import compiled, compiled_for_finite
from s5hazard.structures.hysteresis import peak_oriented

ENDED, OVERTURNED, NOT_CONVERGED = 0, 1, 2
_TOLERANCE, _MOST_HALVINGS = 1e-8, 40  # the first is a share of the yield moment
_ELASTIC = 1 - 1e-9
# The columns of a spring's row. Its rotation is held as the moment that it would give if elastic.
# Of each pair the first is for sagging, and its peak and zero are in units of that side's yield.
STIFFNESS, HARDENING, YIELD, PEAK, ZERO, ROTATION, MOMENT, COLUMNS = 0, 1, 2, 4, 6, 8, 9, 10


@compiled
def _spring(springs: FloatArray, at: int, to: float) -> tuple[float, float, float]:
    """Return the moment at a trial rotation, the tangent's ratio, and the zero-moment position."""
    is_virgin = springs[at, PEAK] == 1 and springs[at, PEAK + 1] == 1
    if is_virgin and -springs[at, YIELD + 1] <= to <= springs[at, YIELD]:
        return to, 1.0, 0.0
    side = 0 if to >= springs[at, ROTATION] else 1
    unit = springs[at, YIELD + side] * (1 - 2 * side)
    moment, tangent, zero = peak_oriented(
        springs[at, ROTATION] / unit,
        springs[at, MOMENT] / unit,
        to / unit,
        (springs[at, PEAK + side], 1.0, springs[at, ZERO + side]),
        (1.0, 1.0, 0.0),
        springs[at, HARDENING],
    )
    return moment * unit, tangent, zero


@compiled_for_finite
def _solve(matrix: FloatArray, values: FloatArray, size: int) -> bool:
    """Solve in place by Cholesky's method, unless the matrix is not positive definite."""
    for row in range(size):
        for column in range(row + 1):
            rest = matrix[row, column]
            for inner in range(column):
                rest -= matrix[row, inner] * matrix[column, inner]
            if column < row:
                matrix[row, column] = rest * matrix[column, column]
                values[row] -= matrix[row, column] * values[column]
            elif rest > 0:
                matrix[row, row] = 1 / math.sqrt(rest)  # the diagonal is kept inverted
            else:
                return False
        values[row] *= matrix[row, row]
    for row in range(size - 1, -1, -1):
        values[row] *= matrix[row, row]
        for column in range(row):
            values[column] -= matrix[row, column] * values[row]
    return True


@compiled
def _add(total: FloatArray, rows: FloatArray, row: int, factor: float) -> None:
    for at in range(len(total)):
        total[at] += factor * rows[row, at]


@compiled
def _balance(
    springs: FloatArray,
    relief: FloatArray,
    moments: FloatArray,
    plastic: FloatArray,
    work: FloatArray,
    matrix: FloatArray,
    active: IntArray,
    most_iterations: int,
) -> bool:
    """Change `plastic` until the frame's `moments` equal the springs'. `work[0]` gets the zeros."""
    zeros, excess, tangents, turn, change, values = (
        work[0], work[1], work[2], work[3], work[4], work[5],
    )  # fmt: skip
    count, share = len(moments), 0.0
    turn[:], change[:] = 0, 0
    for _ in range(most_iterations):
        # The energy is convex. A step that goes past its least value is halved.
        for _ in range(_MOST_HALVINGS):
            is_balanced, slope = True, 0.0
            for at in range(count):
                moment = moments[at] + share * change[at]
                to = moment + springs[at, STIFFNESS] * (plastic[at] + share * turn[at])
                own, tangents[at], zeros[at] = _spring(springs, at, to)
                excess[at] = moment - own
                if abs(excess[at]) <= _TOLERANCE * springs[at, YIELD]:
                    excess[at] = 0
                else:
                    is_balanced = False
                    slope += excess[at] * (turn[at] + change[at] / springs[at, STIFFNESS])
            if slope >= 0:
                break
            share /= 2
        for at in range(count):
            moments[at] += share * change[at]
            plastic[at] += share * turn[at]
        if is_balanced:
            return True
        size, share = 0, 1.0
        change[:] = 0
        for at in range(count):
            turn[at] = 0
            if tangents[at] < _ELASTIC:
                active[size], size = at, size + 1
            elif excess[at] != 0:
                turn[at] = excess[at] / springs[at, STIFFNESS]
                _add(change, relief, at, -turn[at])
        for row in range(size):
            at = active[row]
            for column in range(row + 1):
                matrix[row, column] = relief[at, active[column]]
            matrix[row, row] += springs[at, STIFFNESS] * tangents[at] / (1 - tangents[at])
            values[row] = excess[at] / (1 - tangents[at]) + change[at]
        if not _solve(matrix, values, size):
            return False
        for row in range(size):
            turn[active[row]] = values[row]
            _add(change, relief, active[row], -values[row])
    return False


@compiled
def integrate(
    ground_m_s2: FloatArray,
    parts: int,
    step_s: float,
    damping_per_s: float,
    is_horizontal: FloatArray,
    of_inertia: FloatArray,
    of_plastic: FloatArray,
    relief: FloatArray,
    springs: FloatArray,
    columns: IntArray,
    heights_m: FloatArray,
    most_drift: float,
    most_iterations: int,
    paths: FloatArray,
) -> tuple[int, int, IntArray, FloatArray, FloatArray, FloatArray]:
    """Shake a frame from rest, with each step of the ground cut in `parts`.

    The state is the displacements of the moving freedoms, a zero for the supports, and the hinges'
    moments. A row of `of_inertia` is its change for a unit acceleration of one mass, and one of
    `of_plastic` that for a unit plastic rotation. `relief` is the latter's fall in the moments.

    `paths[hinge]` gets the plastic rotation and the moment wherever they leave an elastic line.
    Returns how it ended, the steps made, each path's length, each moment's greatest and least
    value, each freedom's peak and each column's peak drift.
    """
    moving, count, rate = len(is_horizontal), len(springs), 2 / step_s
    unshaken = np.zeros(moving + 1 + count)  # the state that gravity and plastic rotations give
    unshaken[moving + 1 :] = springs[:, MOMENT]
    state = unshaken.copy()
    moments, plastic, before = state[moving + 1 :], np.zeros(count), np.zeros(count)
    places, speeds, accels = np.zeros(moving), np.zeros(moving), -ground_m_s2[0] * is_horizontal
    work, matrix = np.zeros((6, count)), np.zeros((count, count))
    active, lengths = np.zeros(count, np.int64), np.zeros(count, np.int64)
    kept_at = np.full(count, -1, np.int64)
    extremes = np.vstack((moments, moments))
    peaks_m, drifts = np.zeros(moving + 1), np.zeros(len(columns))
    outcome, step = ENDED, 0
    while outcome == ENDED and step < (len(ground_m_s2) - 1) * parts:
        sample, share = step // parts, (step % parts + 1) / parts
        ground = (1 - share) * ground_m_s2[sample] + share * ground_m_s2[sample + 1]
        for at in range(len(state)):
            state[at] = unshaken[at]
        for at in range(moving):
            carried = (rate + damping_per_s) * rate * places[at] + accels[at]
            carried += (2 * rate + damping_per_s) * speeds[at]
            _add(state, of_inertia, at, carried - ground * is_horizontal[at])
        if not _balance(springs, relief, moments, plastic, work, matrix, active, most_iterations):
            return NOT_CONVERGED, step, lengths, extremes, peaks_m, drifts
        for at in range(count):
            if plastic[at] != before[at]:
                _add(unshaken, of_plastic, at, plastic[at] - before[at])
                _add(state[:moving], of_plastic, at, plastic[at] - before[at])
                end = lengths[at]
                if kept_at[at] != step:
                    paths[at, end, 0], paths[at, end, 1] = before[at], springs[at, MOMENT]
                    end += 1
                paths[at, end, 0], paths[at, end, 1] = plastic[at], moments[at]
                before[at], lengths[at], kept_at[at] = plastic[at], end + 1, step + 1
            to = moments[at] + springs[at, STIFFNESS] * plastic[at]
            side = 0 if to >= springs[at, ROTATION] else 1
            reach = to * (1 - 2 * side) / springs[at, YIELD + side]
            springs[at, PEAK + side] = max(springs[at, PEAK + side], reach)
            springs[at, ZERO + side] = work[0, at]
            springs[at, ROTATION], springs[at, MOMENT] = to, moments[at]
            extremes[0, at] = max(extremes[0, at], moments[at])
            extremes[1, at] = min(extremes[1, at], moments[at])
        for at in range(moving):
            change = state[at] - places[at]
            accels[at] = rate * (rate * change - 2 * speeds[at]) - accels[at]
            places[at], speeds[at] = state[at], rate * change - speeds[at]
            peaks_m[at] = max(peaks_m[at], abs(state[at]))
        for at in range(len(columns)):
            drift = abs(state[columns[at, 0]] - state[columns[at, 1]]) / heights_m[at]
            drifts[at] = max(drifts[at], drift)
            if drift > most_drift:
                outcome = OVERTURNED
        step += 1
    return outcome, step, lengths, extremes, peaks_m, drifts

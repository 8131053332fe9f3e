"""Compiled loops of the nonlinear oscillator. Displacement and force are in units of yield.

A peak-oriented spring remembers, for the positive and then the negative side, its largest
excursion, its unloading stiffness, and where the force was last zero on the way to that side.
"""

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled, compiled_for_finite

_Side = tuple[float, float, float]  # measured towards that side
_AT_REST = (1.0, 1.0, 0.0)


@compiled_for_finite
def unloading_stiffness(peak: float, hardening: float, exponent: float) -> float:
    """Never under the secant's, or a cycle would give energy back."""
    return max(float(peak**-exponent), (1 + hardening * (peak - 1)) / peak)


@compiled_for_finite
def peak_oriented(
    x: float, force: float, to: float, ahead: _Side, behind: _Side, hardening: float
) -> tuple[float, float, float]:
    """Moving towards `ahead`: the force at `to`, the tangent, and the zero-force position."""
    peak, stiffness, zero = ahead
    if force <= 0:
        crossing = x - force / behind[1]
        if to <= crossing:
            return force + behind[1] * (to - x), behind[1], zero
        x, force, zero = crossing, 0.0, crossing
    if to >= peak or zero >= peak:
        bound, slope = 1 + hardening * (to - 1), hardening
    else:
        slope = (1 + hardening * (peak - 1)) / (peak - zero)
        bound = slope * (to - zero)
    elastic = force + stiffness * (to - x)
    return (elastic, stiffness, zero) if elastic < bound else (bound, slope, zero)


@compiled_for_finite
def _spring(
    x: float, force: float, to: float, up: _Side, down: _Side, hardening: float, is_oriented: bool
) -> tuple[float, float, float]:
    if is_oriented:
        if to >= x:
            return peak_oriented(x, force, to, up, down, hardening)
        mirrored, tangent, zero = peak_oriented(-x, -force, -to, down, up, hardening)
        return -mirrored, tangent, zero
    elastic, middle = force + to - x, hardening * to
    if abs(elastic - middle) <= 1 - hardening:
        return elastic, 1.0, 0.0
    return middle + (1 - hardening if elastic > middle else hardening - 1), hardening, 0.0


@compiled_for_finite
def _remembered(side: _Side, to: float, zero: float, hardening: float, exponent: float) -> _Side:
    if to > side[0]:
        return to, unloading_stiffness(to, hardening, exponent), zero
    return side[0], side[1], zero


@compiled
def forces_along(
    path: FloatArray, hardening: float, exponent: float, is_oriented: bool
) -> FloatArray:
    """For displacements that are imposed, from rest."""
    forces, x, force, up, down = np.empty(len(path)), 0.0, 0.0, _AT_REST, _AT_REST
    for index, to in enumerate(path):
        force, _, zero = _spring(x, force, to, up, down, hardening, is_oriented)
        if to >= x:
            up = _remembered(up, to, zero, hardening, exponent)
        else:
            down = _remembered(down, -to, zero, hardening, exponent)
        forces[index], x = force, to
    return forces


@compiled_for_finite
def newmark(
    ground: FloatArray,
    scale: float,
    parts: int,
    step: float,
    ratio: float,
    hardening: float,
    exponent: float,
    is_oriented: bool,
    damps_tangent: bool,
) -> tuple[FloatArray, FloatArray]:
    """Average acceleration, with each step of `ground` cut in parts of `step` radians.

    `scale` turns the ground's acceleration into units of yield. Returns displacement and force.
    """
    count = (len(ground) - 1) * parts + 1
    xs, forces = np.zeros(count), np.zeros(count)
    x, force, velocity, accel, tangent = 0.0, 0.0, 0.0, -scale * ground[0], 1.0
    up, down, viscous, rate, index = _AT_REST, _AT_REST, 2 * ratio, 2 / step, 0
    inertia = rate * (rate + viscous)
    compliance = 1 / (inertia + tangent)
    for sample in range(len(ground) - 1):
        load, rise = -scale * ground[sample], scale * (ground[sample] - ground[sample + 1]) / parts
        for _ in range(parts):
            load += rise
            push = load + accel + (2 * rate + viscous) * velocity
            change, slope, zero, reached = (push - force) * compliance, tangent, 0.0, force
            # The spring is straight in pieces, so Newton's method nearly always ends at once.
            for attempt in range(50):
                reached, slope, zero = _spring(
                    x, force, x + change, up, down, hardening, is_oriented
                )
                residual = push - inertia * change - reached
                if abs(residual) <= 1e-11 * (1 + abs(push) + abs(x)) or attempt == 49:
                    break
                change += residual / (inertia + slope)
            if is_oriented and change >= 0:
                up = _remembered(up, x + change, zero, hardening, exponent)
            elif is_oriented:
                down = _remembered(down, -x - change, zero, hardening, exponent)
            accel = rate * (rate * change - 2 * velocity) - accel
            x, force, velocity, index = x + change, reached, rate * change - velocity, index + 1
            xs[index], forces[index] = x, force
            if slope != tangent:
                tangent, viscous = slope, 2 * ratio * (slope if damps_tangent else 1)
                inertia = rate * (rate + viscous)
                compliance = 1 / (inertia + tangent)
    return xs, forces

"""Vertical shear waves through flat, damped layers. The time factor is exp(+iωt).

A layer has a rising and a falling wave. Both are held relative to the rising one's own growth, so
that nothing overflows in a deep, damped column.
"""

from collections.abc import Iterator

import numpy as np

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.compiled import compiled_for_finite
from s5hazard.waves.layers import Layers

_STRAIN_DEPTHS = 40  # shared among the layers by their travel times
_VANISHED = 1e-100  # smaller numbers add nothing, and the smallest are slow


def _complex_speeds(layers: Layers) -> tuple[ComplexArray, ComplexArray]:
    """Return each layer's velocity, and its impedance over that of the next below."""
    speeds = np.asarray(layers.vs_m_s * np.sqrt(1 + 0.02j * layers.damping_pct), complex)
    impedances = np.asarray(layers.density_t_m3 * speeds, complex)
    return speeds, impedances[:-1] / impedances[1:]


@compiled_for_finite
def _delayed(waves: ComplexArray, omegas: FloatArray, time_s: complex, is_even: bool) -> None:
    """Over even frequencies from zero, each factor is the last times the first."""
    factor, first = 1 + 0j, np.exp(-1j * omegas[min(1, len(omegas) - 1)] * time_s)
    for at in range(len(waves)):
        waves[at] *= factor if is_even else np.exp(-1j * omegas[at] * time_s)
        factor = factor * first if abs(factor.real) + abs(factor.imag) > _VANISHED else 0j


@compiled_for_finite
def _descend(
    rising: ComplexArray,
    falling: ComplexArray,
    omegas: FloatArray,
    times_s: ComplexArray,
    ratios: ComplexArray,
    is_even: bool,
) -> None:
    """Take both waves down through layers, each with its travel time and ratio of impedances."""
    for layer in range(len(times_s)):
        _delayed(falling, omegas, 2 * times_s[layer], is_even)
        for at in range(len(omegas)):
            motion, stress = rising[at] + falling[at], ratios[layer] * (rising[at] - falling[at])
            rising[at], falling[at] = 0.5 * (motion + stress), 0.5 * (motion - stress)


def _surface(frequencies_hz: FloatArray) -> tuple[ComplexArray, ComplexArray, FloatArray, bool]:
    count = len(frequencies_hz)
    is_even = count > 2 and bool((frequencies_hz == frequencies_hz[1] * np.arange(count)).all())
    return np.ones(count, complex), np.ones(count, complex), 2 * np.pi * frequencies_hz, is_even


def surface_over_outcrop(layers: Layers, frequencies_hz: FloatArray) -> ComplexArray:
    """Return the surface's motion over that of the half-space where it crops out."""
    speeds, ratios = _complex_speeds(layers)
    times_s = layers.thickness_m / speeds[:-1]
    rising, falling, omegas, is_even = _surface(frequencies_hz)
    _descend(rising, falling, omegas, times_s, ratios, is_even)
    found = 1 / rising
    _delayed(found, omegas, complex(times_s.sum()), is_even)
    return found


def strains_over_outcrop(
    layers: Layers, frequencies_hz: FloatArray
) -> Iterator[tuple[float, ComplexArray]]:
    """Give depths through each layer to its bottom, with the strain there for 1 m/s² of outcrop."""
    speeds, ratios = _complex_speeds(layers)
    times_s = layers.thickness_m / speeds[:-1]
    parts = 2 * np.ceil(_STRAIN_DEPTHS / 2 * times_s.real / times_s.real.sum()).astype(int)
    layer = np.repeat(np.arange(len(parts)), parts)
    steps_s = (times_s / parts)[layer]
    ratios = np.where(np.diff(layer, append=len(parts)), ratios[layer], 1)
    at_rock, falling, omegas, is_even = _surface(frequencies_hz)
    _descend(at_rock, falling, omegas, steps_s, ratios, is_even)
    to_speed = np.divide(-0.5j, omegas * at_rock, out=np.zeros_like(at_rock), where=omegas > 0)
    rising, falling, *_ = _surface(frequencies_hz)
    for at, depth_m in enumerate(np.cumsum((layers.thickness_m / parts)[layer])):
        _descend(rising, falling, omegas, steps_s[at : at + 1], ratios[at : at + 1], is_even)
        strains = (rising - falling) * to_speed / (ratios[at] * speeds[layer[at]])
        _delayed(strains, omegas, complex(steps_s[at + 1 :].sum()), is_even)
        yield round(float(depth_m), 6), strains

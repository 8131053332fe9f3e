"""Faults whose motion is known from other programs, for the tests and tools/check_fault.py."""

import math

import numpy as np

from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.waves.layers import Layers
from s5hazard.waves.rupture import Row, Rupture, Source, double_couple
from s5hazard.waves.synthesis import acceleration_cm_s2, offset_cm, synthesize


def elastic(*rows):
    """Each row is a thickness in km, Vp and Vs in km/s, and a density."""
    thickness, vp, vs, density = np.array(rows, float).T
    return Layers(1000 * thickness[:-1], 1000 * vs, density, 0 * vs, 1000 * vp, 0 * vs + 1e9)


def point(depth_km, moment_n_m, tensor, rise_time_s):
    return Source((Row(depth_km, np.zeros((1, 2)), np.zeros(1), moment_n_m),), tensor, rise_time_s)


def around(distances_km, bearings_deg):
    """Sites at each distance, and within that at each bearing."""
    angles = np.radians(np.atleast_1d(bearings_deg))
    return np.vstack([r * np.column_stack([np.sin(angles), np.cos(angles)]) for r in distances_km])


POISSON_SOLID = elastic((0, 3 * math.sqrt(3), 3, 2.5))


def slipping_a_metre(strike_deg, dip_deg, rake_deg, length_km, width_km, top_km):
    """The epicentre lies over the start of its lower edge."""
    return Rupture(
        moment_n_m=2500 * 3000**2 * 1e6 * length_km * width_km,
        strike_deg=strike_deg,
        dip_deg=dip_deg,
        rake_deg=rake_deg,
        length_km=length_km,
        width_km=width_km,
        depth_km=top_km + width_km * math.sin(math.radians(dip_deg)),
        top_km=top_km,
        behind_km=0,
        speed_km_s=2.4,
        rise_time_s=1,
    )


def offsets_cm(rupture, sites_km, frequency_hz=0.2, duration_s=None):
    sites_km = np.array(sites_km, float)
    source = rupture.divided(POISSON_SOLID, sites_km, frequency_hz)
    motion = synthesize(source, POISSON_SOLID, sites_km, frequency_hz, duration_s)
    return np.array([offset_cm(motion.displacement_cm(n)) for n in range(len(sites_km))])


# Okada's (1985) case 2, by rake: east, north and up in cm, at (2, 3).
OKADA_CM = {0: [-0.8689, -0.4298, -0.2747], 90: [-0.4682, -3.527, -3.564]}


def okada_case(rake_deg):
    return slipping_a_metre(90, 70, rake_deg, 3, 2, 4 - 2 * math.sin(math.radians(70)))


# From pyprop8 and pygrt-kit: [10 and 30 km][peak, permanent and D10][east, north and up], in cm.
THREE_LAYERS = elastic((1.5, 2.1, 1.2, 2.1), (8.5, 5.2, 3.0, 2.6), (0, 6.2, 3.6, 2.8))
LAYERED_CM = np.array(
    [
        [[9.06, 5.75, 6.47], [-2.377, -1.547, -1.401], [11.17, 7.27, 6.97]],
        [[1.70, 2.02, 1.97], [0.213, 0.043, 0.000], [3.79, 5.33, 3.44]],
    ]
)


def layered_case_cm(frequency_hz=1):
    source = point(8, 1e18, double_couple(0, 60, -90), 4)
    motion = synthesize(source, THREE_LAYERS, around([10, 30], 60), frequency_hz, 50)
    found = []
    for traces in map(motion.displacement_cm, range(2)):
        accel = acceleration_cm_s2(traces, motion.dt_s)
        d10 = [displacement_spectrum(each, motion.dt_s, [10])[0] for each in accel]
        found.append([np.abs(traces).max(axis=1), offset_cm(traces), d10])
    return np.array(found)

"""Positions on a spherical Earth."""

import itertools
import math

import numpy as np

from s5hazard.core.arrays import FloatArray

EARTH_RADIUS_KM = 6371.0


def unit_vectors(lon: FloatArray, lat: FloatArray) -> FloatArray:
    """Earth-centred unit vectors, with x, y and z on the last axis."""
    lon_rad, lat_rad = np.radians(lon), np.radians(lat)
    horizontal = np.cos(lat_rad)
    return np.stack(
        [horizontal * np.cos(lon_rad), horizontal * np.sin(lon_rad), np.sin(lat_rad)], axis=-1
    )


def chord_from_arc_km(arc_km: FloatArray) -> FloatArray:
    return 2 * EARTH_RADIUS_KM * np.sin(arc_km / (2 * EARTH_RADIUS_KM))


def arc_from_chord_km(chord_km: FloatArray) -> FloatArray:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * EARTH_RADIUS_KM), 1))


def densified(path: FloatArray, longest_km: float) -> FloatArray:
    """A path of unit vectors with points added on its great circles, so that no leg is long."""
    points = [path[:1]]
    for start, end in itertools.pairwise(path):
        legs = math.ceil(EARTH_RADIUS_KM * float(np.linalg.norm(end - start)) / longest_km)
        points.append(np.linspace(start, end, legs + 1)[1:])
    joined = np.concatenate(points)
    on_sphere: FloatArray = joined / np.linalg.norm(joined, axis=1, keepdims=True)
    return on_sphere

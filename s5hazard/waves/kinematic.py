"""The kinematic function KF of a line source (Sirovich 1996), and D10 from it.

KF is the greatest, along the line, of the S wave's radiation over distance and directivity.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled_for_finite
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.parallel import core_count
from s5hazard.core.tables.reading import read_table
from s5hazard.hazard.scenario_field import Event

SOURCES = Path(__file__).with_name("kinematic_sources.csv")
TRIALS, NEAREST_KM, FARTHEST_KM = 500, 5, 100
# Ours: fitted so that the ensemble gives the S5 report's law, the GMPE d10_kinematic.
_INTERCEPT, _PER_MAGNITUDE, _PER_LOG_KF = -2.003, 0.658, 0.9
_BLOCK = 1024  # sites, so that their values stay in the cache


def report_sources() -> dict[str, Event]:
    table = read_table(SOURCES, ["name"])
    names = ("magnitude", "lon", "lat", "depth_km", "strike", "dip", "rake")
    rows = np.column_stack([table.numbers(each) for each in names]).tolist()
    return {
        name.lower(): Event(
            mw=mw,
            lon=lon,
            lat=lat,
            depth_km=km,
            strike_deg=strike,
            dip_deg=dip,
            rake_deg=(rake + 180) % 360 - 180,
        )
        for name, (mw, lon, lat, km, strike, dip, rake) in zip(
            table.text("name"), rows, strict=True
        )
    }


def report_source(name: str) -> Event:
    if (key := name.strip().lower()) not in (known := report_sources()):
        raise InputError(f"The S5 report has no earthquake {name!r}. {choices_hint(key, known)}")
    return known[key]


def length_km(mw: float) -> float:
    """The subsurface length of Wells and Coppersmith (1994), for all mechanisms."""
    return float(10 ** (-2.44 + 0.59 * mw))


def kinematic_function(
    east_km: FloatArray,
    north_km: FloatArray,
    depth_km: float,
    angles_deg: tuple[float, float, float],
    lengths_km: tuple[float, float],
    machs: tuple[float, float],
    step_km: float = 1,
) -> FloatArray:
    """Return KF in 1/km, at sites measured from the epicentre.

    The angles are strike, dip and rake. Each pair is for along the strike, and against it.
    """
    strike, dip, rake = np.radians(angles_deg)
    # With axes along the strike, to its right and down, the line is the first axis.
    ahead_km = north_km * math.cos(strike) + east_km * math.sin(strike)
    right_km = east_km * math.cos(strike) - north_km * math.sin(strike)
    normal = 0.0, math.sin(dip), -math.cos(dip)
    slip = math.cos(rake), -math.sin(rake) * math.cos(dip), -math.sin(rake) * math.sin(dip)
    found = np.zeros(len(east_km))
    for sign, side_km, mach in zip((1, -1), lengths_km, machs, strict=True):
        if side_km > 0:
            points_km = sign * np.linspace(0, side_km, math.ceil(side_km / step_km - 1e-9) + 1)
            _raise(found, ahead_km, right_km, float(depth_km), points_km, sign * mach, normal, slip)
    return np.sqrt(found)


@compiled_for_finite
def _raise(
    squares: FloatArray,
    ahead_km: FloatArray,
    right_km: FloatArray,
    depth_km: float,
    points_km: FloatArray,
    mach: float,
    normal: tuple[float, float, float],
    slip: tuple[float, float, float],
) -> None:
    """Raise each site's KF² to that of any of one side's points."""
    for point_km in points_km:
        for at in range(len(squares)):
            x, y = ahead_km[at] - point_km, right_km[at]
            distance2 = x * x + y * y + depth_km * depth_km
            a2 = (y * normal[1] - depth_km * normal[2]) ** 2
            b2 = (x * slip[0] + y * slip[1] - depth_km * slip[2]) ** 2
            radiation = (a2 + b2) * distance2 - 4 * a2 * b2
            spreading = distance2 * (math.sqrt(distance2) - mach * x)
            squares[at] = max(squares[at], radiation / spreading**2)


def d10_cm(mw: float, kf_per_km: FloatArray) -> FloatArray:
    return np.asarray(10 ** (_INTERCEPT + _PER_MAGNITUDE * mw) * kf_per_km**_PER_LOG_KF)


def ensemble_d10_cm(
    event: Event, east_km: FloatArray, north_km: FloatArray, seed: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and the standard deviation of D10, over sources varied about the event's."""
    middles = [
        event.strike_deg,
        event.dip_deg,
        event.rake_deg,
        0,
        0,
        event.depth_km,
        0.75,
        0.75,
        0.5,
    ]
    halves = [10, 10, 15, 5, 5, 0.3 * event.depth_km, 0.15, 0.15, 0.5]
    draws = np.random.default_rng(seed).uniform(-1, 1, (TRIALS, len(halves)))
    trials, whole_km = (np.array(middles, float) + draws * halves).tolist(), length_km(event.mw)

    def moments_cm(sites: slice) -> FloatArray:
        values_cm = [
            d10_cm(
                event.mw,
                kinematic_function(
                    east_km[sites] - east,
                    north_km[sites] - north,
                    depth_km,
                    (strike, dip, rake),
                    (share * whole_km, (1 - share) * whole_km),
                    (along, against),
                ),
            )
            for strike, dip, rake, east, north, depth_km, along, against, share in trials
        ]
        return np.array([np.mean(values_cm, axis=0), np.std(values_cm, axis=0)])

    blocks = [slice(start, start + _BLOCK) for start in range(0, len(east_km), _BLOCK)]
    with ThreadPoolExecutor(core_count()) as pool:
        mean_cm, deviation_cm = np.hstack(list(pool.map(moments_cm, blocks)))
    return mean_cm, deviation_cm

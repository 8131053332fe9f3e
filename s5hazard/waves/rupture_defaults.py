"""An event's rupture, with a stated default for whatever its user leaves out."""

import math
from dataclasses import replace

import numpy as np

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import caution
from s5hazard.hazard.scenario_field import Event
from s5hazard.laws.scenario import Scenario
from s5hazard.sources.magnitudes import moment_nm
from s5hazard.sources.ruptures import RuptureSize
from s5hazard.sources.scalings import rupture_area_km2
from s5hazard.waves.crust import layer_at, shear_q
from s5hazard.waves.layers import Layers
from s5hazard.waves.rupture import NEAREST_KM, Rupture

_STRIKE_DEG = 135.0  # the trend of the Apennines
_DIPS_DEG = {"normal": 50.0, "reverse": 35.0, "strike-slip": 90.0}
_LAYER_KM = 20.0
_SPEED_OVER_VS = 0.8
_SLIP_RATE_M_S = 1.0
_SHARE_BEHIND, _OFF_STRIKE_DEG = 0.1, 30
_MOST_SLIP_M = 100
_LEAST_Q = 50  # at which offsets are 7% over those of elastic rock
_MOST_STRAIN = 2e-3  # slip over the shorter side; earthquakes have about 1e-4


def style_of(rake_deg: float) -> str:
    if 45 < abs(rake_deg) < 135:
        return "reverse" if rake_deg > 0 else "normal"
    return "strike-slip"


def rupture_of(
    event: Event,
    layers: Layers,
    *,
    length_km: float | None = None,
    width_km: float | None = None,
    top_km: float | None = None,
    speed_km_s: float | None = None,
    rise_time_s: float | None = None,
) -> tuple[Rupture, list[str]]:
    """Return the rupture, and notes that describe it."""
    for name, flag, value, low, high in (
        ("mw", "mw", event.mw, 3, 8),
        ("lon", "lon", event.lon, -180, 180),
        ("lat", "lat", event.lat, -75, 75),
        ("depth_km", "depth", event.depth_km, 0.2, 100),
        ("strike_deg", "strike", event.strike_deg, 0, 360),
        ("dip_deg", "dip", event.dip_deg, 5, 90),
        ("towards_deg", "towards", event.towards_deg, 0, 360),
        ("length_km", "length", length_km, 0.01, 400),
        ("width_km", "width", width_km, 0.01, 100),
        ("top_km", "top", top_km, 0, 100),
        ("rupture_speed_km_s", "rupture-speed", speed_km_s, 0.5, 6),
        ("rise_time_s", "rise-time", rise_time_s, 0.01, 30),
    ):
        if value is not None:
            require_within(spelt(name, f"--{flag}"), value, low, high)
    if event.rise_deg is not None:
        raise InputError("Leave out rise_deg. To make the rupture run upwards, give top_km.")
    rake_deg, notes = _rake_deg(event), list[str]()
    strike_deg, dip_deg = event.strike_deg, event.dip_deg
    if (strike_deg is None) != (dip_deg is None):
        raise InputError("Give both a strike and a dip, or neither.")
    if strike_deg is None or dip_deg is None:
        strike_deg, dip_deg = _STRIKE_DEG, _DIPS_DEG[style_of(rake_deg)]
        text = f"The strike, {strike_deg:g}°, and the dip, {dip_deg:g}°, are guesses."
        notes.append(caution("method", f"{text} The pattern of motion depends on them."))

    sine = math.sin(math.radians(dip_deg))
    least_km = min(NEAREST_KM, event.depth_km / 2) if top_km is None else top_km
    most_km = max(_LAYER_KM, 2 * event.depth_km)
    if least_km > event.depth_km:
        raise InputError("The top edge is below the hypocentre. Give a smaller depth for it.")
    if (length_km is None) != (width_km is None):
        raise InputError("Give both a length and a width, or neither.")
    if length_km is None or width_km is None:
        area_km2 = rupture_area_km2(np.array(event.mw), rake_deg)
        length_km, width_km = map(
            float, RuptureSize().sides_km(area_km2, (most_km - least_km) / sine)
        )
    height_km = width_km * sine
    if top_km is None:
        top_km = max(least_km, min(event.depth_km - height_km / 2, most_km - height_km))
    if event.depth_km > top_km + height_km + 1e-9:
        raise InputError(
            f"The rupture spans depths of {top_km:g} to {top_km + height_km:.2f} km, and its "
            f"hypocentre is at {event.depth_km:g} km. Change the depth, the top or the width."
        )
    vs_km_s = float(layers.vs_m_s[layer_at(layers, event.depth_km)]) / 1000
    rupture = Rupture(
        moment_n_m=float(moment_nm(event.mw)),
        strike_deg=strike_deg,
        dip_deg=dip_deg,
        rake_deg=rake_deg,
        length_km=length_km,
        width_km=width_km,
        depth_km=event.depth_km,
        top_km=top_km,
        behind_km=length_km * _share_behind(event.towards_deg, strike_deg),
        speed_km_s=speed_km_s or _SPEED_OVER_VS * vs_km_s,
        rise_time_s=0,
    )
    slip_m = rupture.slip_m(layers)
    if slip_m > _MOST_SLIP_M:
        raise InputError(
            f"Mw {event.mw:g} on a fault of this size needs a slip of {slip_m:,.0f} m. Check the "
            "size, the magnitude and the layers."
        )
    rupture = replace(rupture, rise_time_s=rise_time_s or slip_m / _SLIP_RATE_M_S)
    notes.append(
        f"The rupture is {length_km:.1f} km long and {width_km:.1f} km wide, at depths of "
        f"{top_km:.1f} to {rupture.bottom_km:.1f} km. It runs at {rupture.speed_km_s:.2g} km/s, "
        f"and slips {slip_m:.2g} m in {rupture.rise_time_s:.2g} s."
    )
    if slip_m > _MOST_STRAIN * 1000 * min(length_km, width_km):
        text = f"A slip of {slip_m:.3g} m is far too much for this size. Check it and the layers."
        notes.append(caution("method", text))
    if rupture.speed_km_s > (slowest := rupture.slowest_vs_km_s(layers)):
        text = f"The rupture outruns the shear waves where Vs is {slowest:g} km/s"
        notes.append(caution("method", f"{text}, which makes strong pulses. Check its speed."))
    if (qs := shear_q(layers)[layer_at(layers, event.depth_km)]) < _LEAST_Q:
        text = f"Qs is only {qs:.3g} at the hypocentre, which makes offsets and D10 too large."
        notes.append(caution("method", f"{text} Check that it is not a damping."))
    return rupture, notes


def _rake_deg(event: Event) -> float:
    scenario = Scenario(mw=event.mw, repi_km=0, mechanism=event.mechanism, rake_deg=event.rake_deg)
    if math.isnan(rake_deg := scenario.inputs()["rake_deg"]):
        raise InputError(
            f"Give {spelt('the Event a mechanism', '--mechanism')} (normal, reverse or "
            f"strike-slip) or {spelt('a rake_deg', '--rake')}."
        )
    return rake_deg


def _share_behind(towards_deg: float | None, strike_deg: float) -> float:
    if towards_deg is None:
        return 0.5
    off_deg = abs((towards_deg - strike_deg + 180) % 360 - 180)
    if _OFF_STRIKE_DEG < off_deg < 180 - _OFF_STRIKE_DEG:
        raise InputError(
            f"The rupture runs along its strike. Give {spelt('towards_deg', '--towards')} within "
            f"{_OFF_STRIKE_DEG}° of {strike_deg:g} or {(strike_deg + 180) % 360:g}."
        )
    return _SHARE_BEHIND if off_deg < 90 else 1 - _SHARE_BEHIND

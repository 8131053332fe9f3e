"""One earthquake's motion at many sites."""

import math
from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import to_plane_km, unit_vectors
from s5hazard.core.phrases import phrase
from s5hazard.laws.law import Law, Measure
from s5hazard.laws.notes import own_notes
from s5hazard.laws.scenario import Scenario, ground_notes
from s5hazard.sources.ruptures import RuptureSize, rectangle_distances_km
from s5hazard.sources.scalings import rupture_area_km2

_ANGLE = "q_deg"  # a law's parameter for the angle between the rupture's direction and the site
_ANGLE_STEP_DEG = 0.25
_LAYER_KM = 20.0
POINT_NOTE = phrase(
    "With no strike and dip the rupture is a point, which gives too little motion near it."
)


@dataclass(frozen=True, kw_only=True)
class Event:
    """One earthquake, for `make_scenario_map`: a point, or a rectangle about its hypocentre.

    The rectangle has the area of Wells and Coppersmith (1994). By our choice it is twice as long as
    wide, and lies within the top 20 km, or twice the hypocentre's depth if that is more.

    Parameters
    ----------
    mw
        The moment magnitude.
    lon, lat
        The epicentre, in degrees east and north.
    depth_km
        The depth of the hypocentre, in km.
    mechanism
        The style of faulting: "normal", "reverse" or "strike-slip".
    rake_deg
        The rake, from -180 to 180 degrees, in place of `mechanism`.
    strike_deg, dip_deg
        The strike (0 to 360) and the dip (1 to 90), in degrees. Give both for a rectangle, or
        neither for a point.
    towards_deg
        The bearing in which the rupture propagates, in degrees. The near-fault GMPEs need it, and
        the others refuse it.
    rise_deg
        How steeply the rupture propagates upwards, from -90 to 90 degrees. By default it runs along
        its strike.
    """

    mw: float
    lon: float
    lat: float
    depth_km: float = 10.0
    mechanism: str | None = None
    rake_deg: float | None = None
    strike_deg: float | None = None
    dip_deg: float | None = None
    towards_deg: float | None = None
    rise_deg: float | None = None


@dataclass(frozen=True, eq=False)
class Field:
    median: FloatArray
    sigma_ln: FloatArray
    in_range: FloatArray  # 1 within the law's data, else 0
    notes: tuple[str, ...]


def motion_field(
    event: Event,
    law: Law,
    measure: Measure,
    lon: FloatArray,
    lat: FloatArray,
    ground: str | None,
    vs30: float | None,
) -> Field:
    check_event(event)
    _check_directivity(event, law)
    shared = Scenario(
        mw=event.mw,
        repi_km=0,
        depth_km=event.depth_km,
        ground=ground,
        vs30=vs30,
        mechanism=event.mechanism,
        rake_deg=event.rake_deg,
    ).inputs()
    epicentre = unit_vectors(np.array(event.lon), np.array(event.lat))
    east_km, north_km = to_plane_km(unit_vectors(lon, lat), epicentre).T
    repi_km = np.hypot(east_km, north_km)
    rhypo_km = np.hypot(repi_km, event.depth_km)
    given = {
        **shared,
        "repi_km": repi_km,
        "rjb_km": repi_km,
        "rx_km": -repi_km,
        "dip_deg": event.dip_deg or 90.0,
        "rhypo_km": rhypo_km,
        "rrup_km": rhypo_km,
    }
    notes = own_notes(law) if _ANGLE not in law.parameters else []
    if event.strike_deg is not None and event.dip_deg is not None:
        bottom_km = max(_LAYER_KM, 2 * event.depth_km)
        length_km, width_km = RuptureSize().sides_km(
            rupture_area_km2(np.array(event.mw), shared["rake_deg"]),
            bottom_km / math.sin(math.radians(event.dip_deg)),
        )
        given |= rectangle_distances_km(
            east_km,
            north_km,
            strike_deg=event.strike_deg,
            dip_deg=event.dip_deg,
            length_km=length_km,
            width_km=width_km,
            depth_km=np.array(event.depth_km),
            layer_km=(0, bottom_km),
        )
        is_seen = law.main_distance in ("rjb_km", "rrup_km")
        notes.append(
            f"The rupture is {length_km:.1f} km long and {width_km:.1f} km wide."
            if is_seen
            else f"The GMPE reads {law.main_distance}, so the strike and the dip change nothing."
        )
    elif law.main_distance in ("rjb_km", "rrup_km"):
        notes.append(POINT_NOTE)
    inputs = {name: np.broadcast_to(value, repi_km.shape) for name, value in given.items()}
    ln_median, sigma_ln = np.empty((2, len(repi_km)))
    angles_deg = _angles_deg(event, east_km, north_km)
    for angle_deg in np.unique(angles_deg):
        at, own = angles_deg == angle_deg, law
        if event.towards_deg is not None:
            own = replace(
                law,
                coefficients={**law.coefficients, _ANGLE: np.full(len(law.measures), angle_deg)},
            )
        motion = own.predict([measure], {name: values[at] for name, values in inputs.items()})
        ln_median[at], sigma_ln[at] = motion.ln_median[:, 0], motion.sigma_ln[:, 0]
    in_range = law.in_range(inputs)
    if not in_range.all():
        notes.append(
            f"{np.mean(~in_range):.0%} of the map is outside the GMPE's data ({law.range_label}): "
            "see in_range.tif."
        )
    if any(np.any(inputs[name] < law.distance_floor_km) for name in law.distances):
        notes.append(f"Distances are raised to the GMPE's floor, {law.distance_floor_km:g} km.")
    notes += ground_notes(law, shared)
    return Field(
        median=np.exp(ln_median),
        sigma_ln=sigma_ln,
        in_range=in_range.astype(float),
        notes=tuple(notes),
    )


def check_event(event: Event) -> None:
    if not (abs(event.lon) <= 180 and abs(event.lat) <= 85 and event.depth_km > 0):
        raise InputError("Give the epicentre in decimal degrees, and a depth above zero.")
    if (event.strike_deg is None) != (event.dip_deg is None):
        raise InputError("Give both a strike and a dip, or neither.")
    bearings = [each for each in (event.strike_deg, event.towards_deg) if each is not None]
    if not (
        all(0 <= each <= 360 for each in bearings)
        and abs(event.rise_deg or 0) <= 90
        and (event.dip_deg is None or 1 <= event.dip_deg <= 90)
    ):
        raise InputError(
            "Give bearings from 0 to 360, a dip from 1 to 90, and a rise from -90 to 90."
        )


def _check_directivity(event: Event, law: Law) -> None:
    if _ANGLE in law.parameters and event.towards_deg is None:
        raise InputError(
            f"The GMPE {law.name} needs the bearing in which the rupture runs. Give "
            f"{spelt('the Event a towards_deg', '--towards DEG')}."
        )
    if _ANGLE not in law.parameters and (
        event.towards_deg is not None or event.rise_deg is not None
    ):
        raise InputError(
            f"The GMPE {law.name} has no directivity. Leave out "
            f"{spelt('towards_deg and rise_deg', '--towards and --rise')}."
        )


def _angles_deg(event: Event, east_km: FloatArray, north_km: FloatArray) -> FloatArray:
    """From the rupture's direction to each site: on the map, or in space if the rupture rises."""
    if event.towards_deg is None:
        return np.zeros(len(east_km))
    bearing, rise = math.radians(event.towards_deg), math.radians(event.rise_deg or 0)
    up_km = 0 if event.rise_deg is None else event.depth_km
    ahead_km = (east_km * math.sin(bearing) + north_km * math.cos(bearing)) * math.cos(
        rise
    ) + up_km * math.sin(rise)
    length_km = np.sqrt(east_km**2 + north_km**2 + up_km**2)
    cosine = np.where(length_km > 1e-6, ahead_km / np.maximum(length_km, 1e-6), 1)
    return np.asarray(
        np.rint(np.degrees(np.arccos(np.clip(cosine, -1, 1))) / _ANGLE_STEP_DEG) * _ANGLE_STEP_DEG
    )

"""What is known of a record's earthquake, station and earlier processing. None is unknown."""

import math
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from typing import Any, Literal

from s5hazard.core.geodesy import distance_km
from s5hazard.core.ground import VS30_BANDS

State = Literal["raw", "mean-removed", "baseline-corrected", "filtered"]
UNKNOWN_FILTER_LIMIT_S = 2.0  # to which a trace is trusted if its archive's filter is not stated
Sensor = Literal["digital", "analogue", "broadband", "simulated"]

_POSITIONS = ("event_lon", "event_lat", "station_lon", "station_lat")


@dataclass(frozen=True, kw_only=True, slots=True, repr=False)
class Metadata:
    """What is known of a record's earthquake, station and earlier processing.

    Every value may be None, which means unknown. Each is an attribute too, as are `mw` and
    `station_id`. Processing fills in distances, ground class and mechanism where they follow from
    the rest.

    Parameters
    ----------
    event_id
        The earthquake's name or code.
    event_time
        Its origin time, in UTC.
    event_lon, event_lat
        The epicentre, in degrees.
    depth_km
        The focal depth, in km.
    magnitude, magnitude_type
        The magnitude and its type, such as "Mw" or "ML". `mw` is known only if the type is Mw.
    mechanism
        "normal", "reverse" or "strike-slip".
    rake_deg
        The rake, in degrees.
    network, station, location
        The codes of the network, the station, and the sensor at that station.
    station_lon, station_lat
        The station's position, in degrees.
    vs30
        The station's Vs30, in m/s.
    ground
        Its ground class, from "A" to "E".
    repi_km, rhypo_km, rjb_km, rrup_km
        The epicentral, hypocentral, Joyner-Boore and rupture distances, in km.
    sensor
        "digital", "analogue", "broadband" or "simulated". A simulated trace is screened only if
        it is raw.
    borehole
        Whether the sensor is in a borehole.
    in_structure
        Whether the sensor is in a building, or on a bridge or a dam.
    state
        "raw", "mean-removed", "baseline-corrected" or "filtered". A trace is raw unless this says
        otherwise.
    longest_usable_s, shortest_usable_s
        The limits set by an archive's filters or by the sensor, as periods in s.
    """

    event_id: str | None = None
    event_time: datetime | None = None  # in UTC, as every time is
    event_lon: float | None = None
    event_lat: float | None = None
    depth_km: float | None = None
    magnitude: float | None = None
    magnitude_type: str | None = None
    mechanism: str | None = None
    rake_deg: float | None = None
    network: str | None = None
    station: str | None = None
    location: str | None = None  # which of a station's sensors
    station_lon: float | None = None
    station_lat: float | None = None
    vs30: float | None = None
    ground: str | None = None
    repi_km: float | None = None
    rhypo_km: float | None = None
    rjb_km: float | None = None
    rrup_km: float | None = None
    sensor: Sensor | None = None
    borehole: bool | None = None
    in_structure: bool | None = None
    state: State | None = None  # raw, unless said otherwise
    longest_usable_s: float | None = None  # an archive's corner, or a sensor's limit
    shortest_usable_s: float | None = None

    def __repr__(self) -> str:
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        known = ", ".join(f"{name}={value!r}" for name, value in values if value is not None)
        return f"Metadata({known})"

    @property
    def mw(self) -> float | None:
        """The magnitude, only if it is stated to be a moment magnitude."""
        return self.magnitude if (self.magnitude_type or "").lower().startswith("mw") else None

    @property
    def station_id(self) -> str | None:
        return ".".join(filter(None, (self.network, self.station))) if self.station else None

    def overridden_by(self, other: "Metadata") -> "Metadata":
        """Take every value that `other` knows, and drop those that rested on a replaced one."""
        given = {f.name: v for f in fields(other) if (v := getattr(other, f.name)) is not None}
        stale: list[str] = []
        if "magnitude" in given and other.magnitude != self.magnitude:
            stale.append("magnitude_type")
        if "vs30" in given:
            stale.append("ground")
        if "ground" in given and other.ground != self.completed().ground:
            stale.append("vs30")
        if "rake_deg" in given:
            stale.append("mechanism")
        if "mechanism" in given:
            stale.append("rake_deg")
        if "." in (other.station or ""):
            stale.append("network")
        merged = replace(self, **{**dict.fromkeys(stale), **given})
        located = all(getattr(merged, name) is not None for name in _POSITIONS)
        if "repi_km" not in given and located and given.keys() & _POSITIONS:
            merged = replace(merged, repi_km=None)
        moved = merged.repi_km != self.repi_km or "depth_km" in given
        if "rhypo_km" not in given and moved and (located or merged.repi_km is not None):
            merged = replace(merged, rhypo_km=None)
        return merged

    def completed(self) -> "Metadata":
        """Fill in the distances, ground class, mechanism and event id that follow from the rest."""
        repi_km, rhypo_km = self.repi_km, self.rhypo_km
        position = [getattr(self, name) for name in _POSITIONS]
        if repi_km is None and None not in position:
            repi_km = round(distance_km(*position), 3)
        if rhypo_km is None and repi_km is not None and self.depth_km is not None:
            rhypo_km = round(math.hypot(repi_km, self.depth_km), 3)
        ground, mechanism, rake = self.ground, self.mechanism, self.rake_deg
        if ground is None and self.vs30 is not None:
            ground = next((name for name in "ABC" if self.vs30 >= VS30_BANDS[name][0]), "D")
        if mechanism is None and rake is not None:
            mechanism = (
                "strike-slip" if not 30 < abs(rake) < 150 else "reverse" if rake > 0 else "normal"
            )
        event_id = self.event_id or (
            f"{self.event_time:%Y%m%d_%H%M%S}" if self.event_time else None
        )
        return replace(
            self,
            event_id=event_id,
            repi_km=repi_km,
            rhypo_km=rhypo_km,
            ground=ground,
            mechanism=mechanism,
        )


def without_placeholders(about: Metadata) -> Metadata:
    """Forget the zeros and nines that headers hold for what is not known."""
    unknown: list[str] = []
    for what in ("event", "station"):
        lon, lat = getattr(about, f"{what}_lon"), getattr(about, f"{what}_lat")
        if (lon, lat) == (0, 0) or abs(lon or 0) > 360 or abs(lat or 0) > 90:
            unknown += [f"{what}_lon", f"{what}_lat"]
    if not -5 <= (about.depth_km or 0) <= 750 or ("event_lon" in unknown and not about.depth_km):
        unknown.append("depth_km")
    if not is_magnitude(about.magnitude):
        unknown += ["magnitude", "magnitude_type"]
    if (about.station or "").strip("0").lower() in ("", "-999", "-9999", "unknown", "?"):
        unknown.append("station")
    if about.vs30 is not None and about.vs30 <= 0:
        unknown.append("vs30")
    if is_unset_clock(about.event_time):
        unknown.append("event_time")
    cleared: dict[str, Any] = dict.fromkeys(unknown)
    return replace(about, **cleared)


def is_magnitude(value: float | None) -> bool:
    return bool(value and -3 < value < 9.9)


def is_unset_clock(time: datetime | None) -> bool:
    return time in [datetime(year, 1, 1, tzinfo=UTC) for year in (1900, 1970, 1980)]


def magnitude_label(about: Metadata) -> str:
    if about.magnitude is None:
        return "-"
    kind = about.magnitude_type or "M"
    return f"{kind if len(kind) <= 4 and kind[0] in 'Mm' else 'M?'} {about.magnitude:.1f}"


def scenario_label(about: Metadata) -> str:
    """Describe the event, the station and their distance in one line."""
    parts = [
        f"event {about.event_id or 'unknown'}",
        "magnitude unknown" if about.magnitude is None else magnitude_label(about),
        f"station {about.station_id or 'unknown'}",
        "distance unknown" if about.rhypo_km is None else f"Rhypo {about.rhypo_km:.0f} km",
    ]
    if about.vs30:
        parts.append(f"Vs30 {about.vs30:.0f} m/s")
    if about.ground:
        parts.append(f"ground {about.ground}")
    return printable(", ".join(parts))


def printable(text: str) -> str:
    """Blank out the codes in a file's text that would steer a terminal."""
    return "".join(each if each.isprintable() else " " for each in text)

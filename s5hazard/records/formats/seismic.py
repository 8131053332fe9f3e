"""miniSEED, SAC and ObsPy streams. Counts need StationXML, and other numbers a stated unit."""

import functools
import io
import struct
import warnings
from collections import defaultdict
from datetime import UTC
from typing import Any

import numpy as np

from s5hazard.core.errors import InputError
from s5hazard.core.nested import check_xml
from s5hazard.core.units import ACCELERATION_IN_CM_S2, unit_named
from s5hazard.records.formats.response import contradicted_sensitivity, to_acceleration
from s5hazard.records.formats.source import Source
from s5hazard.records.metadata import Metadata
from s5hazard.records.steps.screening import clipping, filled_gap
from s5hazard.records.trace import Trace, orientation

NAME = "miniSEED or SAC"
_SAC_HEADER_BYTES = 632
_SAC_MAGNITUDES = {52: "mb", 53: "Ms", 54: "ML", 55: "Mw", 56: "Md"}
_SAC_NOT_ACCELERATION = {6: "displacement", 7: "velocity"}
_SEPARATE_EVENTS_S = 120
_BOREHOLE_M = 20
_FULL_SCALE_COUNTS = 2**23
_LINEAR_SHARE, _BROADBAND_LINEAR_SHARE = 0.98, 0.9  # a seismometer distorts before it clips


def _kind(content: bytes) -> str | None:
    if (
        len(content) >= 48
        and not content[:6].strip(b"0123456789 \0")
        and content[6] in b"DRQM"
        and content[7] in b" \0"
    ):
        return "MSEED"
    if len(content) >= _SAC_HEADER_BYTES and any(
        struct.unpack_from(f"{order}i", content, 304)[0] in (6, 7) for order in "<>"
    ):
        return "SAC"
    return None


def detect_bytes(content: bytes) -> bool:
    return _kind(content) is not None


def station_codes(content: bytes) -> list[str]:
    """The stations in a file, from its headers' bytes, which is far quicker than reading it."""
    kind = _kind(content)
    if kind == "MSEED":  # blocks are multiples of 128 bytes
        starts = (content[at : at + 48] for at in range(0, len(content), 128))
        codes = {start[8:13] for start in starts if start[6:7] in b"DRQM" and _kind(start)}
    else:
        codes = {content[440:448]} if kind else set()
    return sorted(code.strip(b" \0").decode(errors="replace") for code in codes)


def read(source: Source) -> list[Trace]:
    return from_stream(source, stream_in(source))


def stream_in(source: Source) -> Any:
    import obspy

    kind = _kind(source.content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            stream = obspy.read(io.BytesIO(source.content), format=kind)
        except Exception as error:  # ObsPy raises bare exceptions too
            raise source.fault(
                f"ObsPy cannot read it ({str(error)[:120].strip()}). Fetch it again."
            ) from None
    if kind == "MSEED":
        block = min(each.stats.mseed.record_length for each in stream)
        complaints = [
            str(w.message) for w in caught if w.category.__name__ == "InternalMSEEDWarning"
        ]
        if complaints or len(source.content) % block:
            raise source.fault(
                f"{(complaints or ['its last block is cut off'])[0][:120].rstrip('.')}. Fetch it "
                "again."
            )
    return stream


def from_stream(source: Source, stream: Any) -> list[Trace]:
    if len(stream) > 1 and not all(each.stats.channel for each in stream):
        raise source.fault("its traces have no channel codes. Name them, as in HNE.", "incomplete")
    by_channel = defaultdict(list)
    for segment in stream.copy().split().merge(-1).sort(["starttime"]):
        # A second letter outside these marks a log, a mass position or another kind of sensor.
        if len(segment.stats.channel) != 3 or segment.stats.channel[1] in "GHLNP":
            by_channel[segment.id].append(segment)
    if not by_channel:
        raise source.not_an_accelerogram("no channel of ground motion")
    traces = []
    for _, segments in sorted(by_channel.items()):
        runs = [[segments[0]]]
        for segment in segments[1:]:
            if segment.stats.starttime - runs[-1][-1].stats.endtime > _SEPARATE_EVENTS_S:
                runs.append([])
            runs[-1].append(segment)
        traces += [_trace(source, run) for run in runs]
    return traces


def _trace(source: Source, segments: list[Any]) -> Trace:
    """Make a trace from a channel. If that is in pieces, take the one with the strongest motion."""
    segment = max(segments, key=lambda each: np.ptp(each.data.astype(float)))
    stats, samples = segment.stats, segment.data.astype(float)
    if stats.npts != samples.size:  # ObsPy reads a text file that is cut short, and keeps its count
        raise source.fault(
            f"it has {samples.size} values, where its header says {stats.npts}. Fetch it again."
        )
    defects = (
        [f"gaps or overlaps: it is in {len(segments)} pieces. Fetch it again"]
        if len(segments) > 1
        else []
    )
    # SAC keeps its step in single precision.
    dt_s = float(f"{stats.delta:.7g}")
    sac = stats.get("sac", {})
    metadata = _sac_metadata(stats, sac).overridden_by(
        Metadata(
            network=stats.network or None,
            station=stats.station or None,
            location=stats.location or None,
        )
    )
    vertical, azimuth_deg = orientation(stats.channel)
    if "cmpinc" in sac and stats.channel[-1:] not in ("E", "N", "Z"):
        vertical, azimuth_deg = abs(sac["cmpinc"] - 90) > 45, _number(sac, "cmpaz")
    channel = _station_channel(source, stats)
    if channel is not None:
        metadata = metadata.overridden_by(
            Metadata(
                station_lon=float(channel.longitude),
                station_lat=float(channel.latitude),
                borehole=bool(channel.depth > _BOREHOLE_M),
            )
        )
        if channel.dip is not None:
            vertical = abs(channel.dip) > 45
            azimuth_deg = None if channel.azimuth is None else float(channel.azimuth)

    history: list[str] = []
    doubts: list[str] = []
    # Counts stay whole numbers apart once their mean is removed. After any other step, only
    # their size tells: no acceleration spans 10,000 in g, m/s2 or cm/s2.
    is_whole = (
        np.allclose(np.diff(samples), np.round(np.diff(samples)), rtol=0, atol=1e-3)
        and np.ptp(samples) >= 1
    )
    own_unit = unit_named(stats.get("ascii", {}).get("unit", ""))  # of SLIST and TSPAIR
    is_large = channel is not None and not source.units and not 0 < np.ptp(samples) < 10_000
    if not own_unit and (is_whole or is_large):
        if channel is None or channel.response is None:
            raise source.fault(
                f"{segment.id} is in counts, and no StationXML gives its response at "
                f"{stats.starttime}. Put that file beside it.",
                "incomplete",
            )
        full_share, clipped = np.abs(samples).max() / _FULL_SCALE_COUNTS, clipping(samples)
        gap = None if clipped else filled_gap(samples, dt_s)
        samples, history, sensor = to_acceleration(source, samples, dt_s, channel)
        is_broadband = sensor.sensor == "broadband"
        limit = _BROADBAND_LINEAR_SHARE if is_broadband else _LINEAR_SHARE
        if limit < full_share <= 1:
            defects.append(
                f"clipped: it reaches {full_share:.0%} of the digitiser's full scale, over "
                f"{limit:.0%}. Use another sensor's record"
            )
        if is_broadband:  # differentiating hides these
            defects += filter(None, [clipped, gap])
        doubts = contradicted_sensitivity(channel)
        metadata, unit = metadata.overridden_by(sensor), "cm/s2"
    else:
        unit = source.stated_units(own_unit)
        if unit in ACCELERATION_IN_CM_S2 and sac.get("idep") in _SAC_NOT_ACCELERATION:
            raise source.not_an_accelerogram(_SAC_NOT_ACCELERATION[sac["idep"]])
    return source.trace(
        samples,
        dt_s,
        unit,
        stats.channel,
        metadata,
        vertical=bool(vertical),
        azimuth_deg=None if vertical else azimuth_deg,
        start_time=stats.starttime.datetime.replace(tzinfo=UTC),
        instrument=stats.channel[:2] if len(stats.channel) == 3 else "",
        history=history,
        defects=defects,
        doubts=doubts,
    )


def _number(sac: Any, key: str) -> float | None:
    return float(f"{sac[key]:.7g}") if key in sac else None


def _sac_metadata(stats: Any, sac: Any) -> Metadata:
    origin = stats.starttime + float(sac["o"] - sac.get("b", 0)) if "o" in sac else None
    depth = _number(sac, "evdp")
    return Metadata(
        event_time=(origin + 0.05).datetime.replace(tzinfo=UTC, microsecond=0) if origin else None,
        event_lon=_number(sac, "evlo"),
        event_lat=_number(sac, "evla"),
        # Old files give metres, and no earthquake is deeper than 800 km.
        depth_km=depth / 1000 if depth and depth > 800 else depth,
        magnitude=_number(sac, "mag"),
        magnitude_type=_SAC_MAGNITUDES.get(sac.get("imagtyp")),
        station_lon=_number(sac, "stlo"),
        station_lat=_number(sac, "stla"),
    )


@functools.lru_cache(8)
def _inventory(content: bytes) -> Any:
    import obspy

    check_xml(content, "its StationXML")
    with warnings.catch_warnings(action="ignore"):
        return obspy.read_inventory(io.BytesIO(content), format="STATIONXML")


def _station_channel(source: Source, stats: Any) -> Any:
    source.used.add("stations")
    channels = []
    for each in source.stations:
        if isinstance(each, bytes) and stats.station.encode() not in each:
            continue
        try:
            inventory = _inventory(each) if isinstance(each, bytes) else each
        except InputError as error:
            raise source.fault(str(error), "incomplete") from None
        except Exception:  # ObsPy raises whatever the broken element causes
            raise source.fault(
                f"the StationXML of {stats.station} is damaged. Fetch that again.", "incomplete"
            ) from None
        codes = (stats.network, stats.station, stats.location, stats.channel)
        found = inventory.select(*codes, time=stats.starttime)
        channels += [channel for network in found for station in network for channel in station]
    # Of several descriptions, the fullest.
    return max(
        channels, key=lambda c: len(c.response.response_stages) if c.response else -1, default=None
    )

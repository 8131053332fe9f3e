"""ASDF: waveforms, StationXML and QuakeML in one HDF5 file, as ESM and gmprocess write it."""

import io
import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

from s5hazard.records.catalogue import Catalogue, event_window_s, read_quakeml
from s5hazard.records.formats.seismic import from_stream
from s5hazard.records.formats.source import Source
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace, knowing

NAME = "ASDF"
_RAW_TAG = re.compile(r"(^|_)(raw|unprocessed|cv)(_|$)")
_NO_ACCELERATION_TAG = re.compile(r"(?i)(^|_)(vel(ocity)?|dis(p|placement)?|dsp)(_|$)")
_CHANNEL_IN_TAG = re.compile(r"^\w{0,2}_[a-z]{2}[a-z\d]_")  # ESM gives each channel its own tag


def detect_bytes(content: bytes) -> bool:
    return content.startswith(b"\x89HDF\r\n\x1a\n")


def read(source: Source) -> list[Trace]:
    import h5py

    try:
        with h5py.File(io.BytesIO(source.content)) as file:
            if file.attrs.get("file_format") not in (b"ASDF", "ASDF"):
                raise source.fault(
                    "it is HDF5, but not ASDF. Convert it if it is a record.", "unknown"
                )
            quakeml = file["QuakeML"][()].tobytes().strip(b" \0\n") if "QuakeML" in file else b""
            traces = [
                trace
                for station in file.get("Waveforms", {}).values()
                for trace in _of_station(source, station)
            ]
    except OSError:
        raise source.fault("its HDF5 is broken or cut short. Fetch it again.") from None
    if not traces:
        raise source.not_an_accelerogram("no waveform of acceleration")
    events = Catalogue(read_quakeml(source.path, quakeml) if quakeml else [])
    return [_with_event(trace, events) for trace in traces]


def _of_station(source: Source, station: Any) -> list[Trace]:
    """Read the raw waveforms, or if there are none the processed ones."""
    import obspy

    by_tag = defaultdict(list)
    for name, samples in station.items():
        codes, *_, tag = name.split("__", 3) if "__" in name else ("", "")
        if not codes or _NO_ACCELERATION_TAG.search(tag):
            continue
        source.check_length(samples.size)
        header = dict(
            zip(("network", "station", "location", "channel"), codes.split("."), strict=True)
        )
        header["sampling_rate"] = samples.attrs["sampling_rate"]
        header["starttime"] = obspy.UTCDateTime(ns=int(samples.attrs["starttime"]))
        own = tag if _RAW_TAG.match(tag) else _CHANNEL_IN_TAG.sub("", tag)
        by_tag[own].append(obspy.Trace(samples[()], header))
    if "StationXML" in station:
        source = replace(source, stations=[station["StationXML"][()].tobytes().strip(b" \0\n")])
    raw = [tag for tag in by_tag if _RAW_TAG.search(tag) or by_tag[tag][0].data.dtype.kind == "i"]
    state = Metadata(state="raw" if raw else "filtered")
    return [
        knowing(trace, state)
        for tag in raw or by_tag
        for trace in from_stream(source, obspy.Stream(by_tag[tag]))
    ]


def _with_event(trace: Trace, events: Catalogue) -> Trace:
    own = trace.channel.metadata
    window_s = event_window_s(own, trace.channel.start_time, trace.accel_cm_s2.size * trace.dt_s)
    return knowing(trace, next(iter(events.candidates(own, window_s)), Metadata()))

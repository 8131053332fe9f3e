"""K-NET and KiK-net (NIED): counts, Japanese time and the JMA magnitude."""

from datetime import timedelta

from s5hazard.records.formats.source import NUMBER, Source, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "K-NET"
_HEADER_LINES = 17
_JAPAN_AHEAD_H = 9
_PRE_TRIGGER = timedelta(seconds=15)  # "Record Time" is that much after the first sample
_TIME = r" +(\d+)/(\d+)/(\d+) +(\d+):(\d+):(\d+)"
_KIK_NET_LABELS = ("N-S", "E-W", "U-D")  # 1 to 3 in the borehole, 4 to 6 at the surface


def detect(start: str) -> bool:
    return start.startswith("Origin Time") and "Scale Factor" in start


def read(source: Source) -> list[Trace]:
    header = source.header(0, _HEADER_LINES)
    rate_hz = header.need_number(r"Sampling Freq\(Hz\)", "the sampling rate")
    duration_s = header.need_number(r"Duration Time\(s\)", "the duration")
    scale = header.need(rf"Scale Factor +({NUMBER})\(gal\)/({NUMBER})", "the scale factor")
    label = header.need(r"^Dir\. +(\S+)", "the direction")[1]
    is_kik_net = label.isdigit()
    borehole = is_kik_net and int(label) <= 3
    metadata = Metadata(
        event_time=utc(
            *header.need("Origin Time" + _TIME, "the origin").groups(), ahead_h=_JAPAN_AHEAD_H
        ),
        event_lon=header.number(r"^Long\."),
        event_lat=header.number(r"^Lat\."),
        depth_km=header.number(r"^Depth\. \(km\)"),
        magnitude=header.number(r"^Mag\."),
        magnitude_type="MJMA",
        station=header.need(r"Station Code +(\S+)", "the station")[1],
        location="borehole" if borehole else None,
        station_lon=header.number(r"Station Long\."),
        station_lat=header.number(r"Station Lat\."),
        borehole=borehole,
    )
    recorded = utc(*header.need("Record Time" + _TIME, "the time").groups(), ahead_h=_JAPAN_AHEAD_H)
    counts = source.free_format(_HEADER_LINES, round(duration_s * rate_hz))
    trace = source.trace(
        counts * (float(scale[1]) / float(scale[2])),
        1 / rate_hz,
        "cm/s2",
        _KIK_NET_LABELS[(int(label) - 1) % 3] if is_kik_net else label,
        metadata,
        start_time=recorded - _PRE_TRIGGER,
        stated_peak=header.number(r"Max\. Acc\. \(gal\)"),
        peak_rounding=0.001,
        history=[f"scaled from counts by {scale[1]}/{scale[2]}"],
    )
    return [trace]

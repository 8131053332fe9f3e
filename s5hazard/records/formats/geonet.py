"""New Zealand's GeoNet: Volume 1 (raw) and Volume 2 (filtered) files, in mm/s2."""

from datetime import timedelta

from s5hazard.records.formats.source import NUMBER, Header, Source, period_of, signed, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "GeoNet"
_TEXT_LINES, _HEADER_LINES = 16, 26


def detect(start: str) -> bool:
    first, _, rest = start.lower().partition("\n")
    return "orrected accelerogram" in first and rest.startswith("site ")


def read(source: Source) -> list[Trace]:
    return [
        _channel(source, first) for first in source.block_starts(r"(un)?corrected accelerogram")
    ]


def _position(header: Header, before: str) -> tuple[float | None, float | None]:
    found = header.search(before + r" +(\d+) +(\d+) +(\d+)([NS]) +(\d+) +(\d+) +(\d+)([EW])")
    if not found:
        return None, None
    lat, lon = (
        signed(int(d) + int(m) / 60 + int(s) / 3600, side)
        for d, m, s, side in (found.groups()[:4], found.groups()[4:])
    )
    return round(lon, 5), round(lat, 5)


def _channel(source: Source, first: int) -> Trace:
    header = source.header(first, first + _TEXT_LINES)
    whole = source.fixed_width(first + _TEXT_LINES, 40, 10, 8)
    is_raw = bool(header.search(r"\Auncorrected"))
    band = header.search(r"bands are +([\d.]+)- *([\d.]+) Hz and +([\d.]+)")
    magnitude = header.search(rf"Depth.*km +(M\w*) +({NUMBER})")
    event_lon, event_lat = _position(header, "^Epicentre")
    station_lon, station_lat = _position(header, r"^Site +\S+")
    metadata = Metadata(
        event_time=utc(*whole[:5], whole[5] / 10) if whole[0] else None,
        event_lon=event_lon,
        event_lat=event_lat,
        depth_km=header.number("Depth"),
        magnitude=float(magnitude[2]) if magnitude else None,
        magnitude_type=magnitude[1] if magnitude else None,
        network="NZ",
        station=header.need(r"^Site +(\S+)", "the station")[1],
        station_lon=station_lon,
        station_lat=station_lat,
        sensor="analogue" if header.search(r"^Instrument +(MO|SMA|SP)|film") else None,
        state="raw" if is_raw else "filtered",
        # The filter is a ramp, and the motion is whole only from its upper end.
        longest_usable_s=period_of(float(band[2])) if band else None,
        shortest_usable_s=period_of(float(band[3])) if band else None,
    )
    dt_s = float(
        header.need(r"intervals of +([\d.]+)|at +([\d.]+) sec intervals", "the time step")[
            1 if is_raw else 2
        ]
    )
    start_time = None
    if whole[8] and whole[9]:
        # Volume 2 puts samples before the recorded ones.
        lead = timedelta(seconds=whole[31] * dt_s)
        start_time = utc(*whole[[8, 9, 18, 19, 38]], whole[39] / 1000) - lead
    count = int(header.need_number("^Number of points", "the count"))
    scale = header.number("units of") or 1
    return source.trace(
        scale * source.fixed_width(first + _HEADER_LINES, count, 10, 8),
        dt_s,
        "mm/s2",
        header.need(r"^Component +(\S+)", "the component")[1],
        metadata,
        start_time=start_time,
        stated_peak=header.number("^Acceleration: +peak"),
        peak_rounding=0.1,
    )

"""The University of Southern California's Volume I: film, in tenths of g at uneven times."""

import re

from s5hazard.records.formats.source import Header, Source, signed, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "USC"
_START = r"FILE +\d+ OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I\b"
_TEXT_LINES, _HEADER_LINES = 13, 27
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def detect(start: str) -> bool:
    return bool(re.match(_START, start))


def read(source: Source) -> list[Trace]:
    return [_channel(source, first) for first in source.block_starts(_START)]


def _position(header: Header, before: str) -> tuple[float | None, float | None]:
    """The array is in Los Angeles, so a longitude that is marked N by mistake is west."""
    found = header.search(before + r" +(\d+) +(\d+) +(\d+)([NS]), *(\d+) +(\d+) +(\d+)([EWN])")
    if not found:
        return None, None
    lat, lon = (sum(int(found[first + at]) / 60**at for at in range(3)) for first in (1, 5))
    return signed(lon, found[8].replace("N", "W")), signed(lat, found[4])


def _channel(source: Source, first: int) -> Trace:
    header = source.header(first, first + _TEXT_LINES)
    header.need(r"are sec and g/10", "the unit g/10")
    months = "|".join(_MONTHS)
    day = header.dated(r"\A(?:.*\n){2}", rf"({months})\w* +(\d+), *(\d{{4}}) *- *(\d\d)(\d\d) *GMT")
    event_lon, event_lat = _position(header, "^EPICENTER *-")
    station_lon, station_lat = _position(header, r"^STATION USC# *\w+")
    metadata = Metadata(
        event_time=day and utc(day[3], _MONTHS.index(day[1].upper()) + 1, *day.group(2, 4, 5), 0),
        event_lon=event_lon,
        event_lat=event_lat,
        network="USC",
        station=header.need(r"^STATION USC# *(\w+)", "the station")[1],
        station_lon=station_lon,
        station_lat=station_lat,
        sensor="analogue",
        state="raw",
    )
    count = int(header.need_number(r"No\. of points *=", "the count"))
    pairs = source.fixed_width(first + _HEADER_LINES, 2 * count, 10, 7, indent=1)
    source.require_end(first + _HEADER_LINES, 2 * count, 10)
    label = header.need(r"^COMP +(\w+)", "the component")[1]
    return source.trace(pairs[1::2] / 10, 1.0, "g", label, metadata, times_s=pairs[::2])

"""ITACA's early corrected files, as issued for L'Aquila 2009, and their `.metadata` tables."""

import csv
import re
from typing import Any

from s5hazard.core.mechanism import mechanism_named
from s5hazard.records.formats.source import NUMBER, Source, period_of, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "L'Aquila"
_HEADER_LINES = 10
_TIME = r"(\d+)-(\d+)-(\d+) (\d+):(\d+):(\d+)"
_TABLE_NUMBERS = {
    "event_lon": "event.longitude",
    "event_lat": "event.latitude",
    "depth_km": "event.focaldepth",
    "magnitude": "event.pref_mag",
    "station_lon": "station.longitude",
    "station_lat": "station.latitude",
    "vs30": "station.vs30",
    "rjb_km": "distance_rjb",
    "rrup_km": "distance_rrup",
}


def detect(start: str) -> bool:
    return start.startswith("Event Date & Time") and "Time Increment" in start


def read(source: Source) -> list[Trace]:
    header = source.header(0, _HEADER_LINES)
    if kind := header.word(r"^(velocity|displacement) time series"):
        raise source.not_an_accelerogram(kind.lower())
    band = header.search(rf"Cut-off Frequency \(Hz\) *: *({NUMBER}) *- *({NUMBER})")
    metadata = Metadata(
        event_time=utc(*header.need(_TIME, "the event's time").groups()),
        station=header.need(r"^Station Code.*?: *([^ /]+)", "the station")[1],
        state="filtered" if band else "raw",
        longest_usable_s=period_of(float(band[1])) if band else None,
        shortest_usable_s=period_of(float(band[2])) if band else None,
    )
    trace = source.trace(
        source.free_format(
            _HEADER_LINES, int(header.need_number("^Number of Data *:", "the count"))
        ),
        header.need_number(r"^Time Increment \(s\) *:", "the time step"),
        header.need(r"time series in (\S+)", "the unit")[1],
        header.need(r"^Orientation *: *(\S+)", "the orientation")[1],
        metadata,
        stated_peak=header.number(r"^PGA \(m/s/s\) *:"),
    )
    return [trace]


def is_table(start: str) -> bool:
    return start.startswith("event.ev_sourcedb")


def read_table(source: Source) -> list[tuple[str, Metadata]]:
    """Each row, with the station number by which the accelerograms know it."""
    rows = []
    for row in csv.DictReader(source.lines):
        numbers: dict[str, Any] = {
            name: float(row[key]) for name, key in _TABLE_NUMBERS.items() if row.get(key)
        }
        metadata = Metadata(
            **numbers,
            event_id=row["event.unid"] or None,
            event_time=utc(*re.findall(r"\d+", row["event.datetime"])),
            magnitude_type=row["event.pref_mag_type"] or None,
            mechanism=mechanism_named(row["event.fault_mechanism.name"]),
            station=row["station.code"] or None,
        )
        rows.append((row["station.oid"], metadata))
    return rows

"""The ASCII files of ESM and ITACA (DYNA 1.x), whose header varies in length."""

import re
from datetime import datetime

from s5hazard.core.mechanism import mechanism_named
from s5hazard.records.formats.source import NUMBER, Source, best_magnitude, period_of, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "ESM"
_LONGEST_HEADER = 100


def detect(start: str) -> bool:
    return start.startswith("EVENT_NAME:") and "STATION_CODE:" in start


def read(source: Source) -> list[Trace]:
    first = 1 + max(i for i, line in enumerate(source.lines[:_LONGEST_HEADER]) if ":" in line)
    header = source.header(0, first)

    def text(key: str) -> str:
        return header.word(rf"^{key}:(.*)") or ""

    def number(key: str) -> float | None:
        return header.number(rf"^{key}:")

    kind = text("DATA_TYPE").lower()
    if not kind.startswith("acceleration") or "spectrum" in kind:
        raise source.not_an_accelerogram(kind or "data of no stated type")
    corner_s = period_of(number("LOW_CUT_FREQUENCY_HZ"))
    is_processed = corner_s or text("PROCESSING").lower() not in ("", "none", "unprocessed")
    ground = re.match(r"[A-E]\b", text("SITE_CLASSIFICATION_EC8"))
    vs30 = number("VS30_M/S")
    metadata = Metadata(
        event_id=text("EVENT_ID") or None,
        event_time=_time(text("EVENT_DATE_YYYYMMDD") + "_" + text("EVENT_TIME_HHMMSS")),
        event_lon=number("EVENT_LONGITUDE_DEGREE"),
        event_lat=number("EVENT_LATITUDE_DEGREE"),
        depth_km=number("EVENT_DEPTH_KM"),
        **best_magnitude({"Mw": number("MAGNITUDE_W"), "ML": number("MAGNITUDE_L")}),
        mechanism=mechanism_named(text("FOCAL_MECHANISM")),
        network=text("NETWORK") or None,
        station=text("STATION_CODE") or None,
        location=text("LOCATION") or None,
        station_lon=number("STATION_LONGITUDE_DEGREE"),
        station_lat=number("STATION_LATITUDE_DEGREE"),
        vs30=vs30 if vs30 and vs30 > 0 else None,
        ground=ground[0] if ground else None,
        sensor="analogue" if text("INSTRUMENT_ANALOG/DIGITAL").upper().startswith("A") else None,
        borehole=(number("SENSOR_DEPTH_M") or 0) > 20,
        state="filtered" if is_processed else "raw",
        longest_usable_s=corner_s,
        shortest_usable_s=period_of(number("HIGH_CUT_FREQUENCY_HZ")),
    )
    label = text("STREAM") or text("COMPONENT")
    trace = source.trace(
        source.free_format(first, int(header.need_number("^NDATA:", "NDATA"))),
        header.need_number("^SAMPLING_INTERVAL_S:", "the time step"),
        source.stated_units(text("UNITS")),
        label,
        metadata,
        start_time=_time(text("DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS")),
        instrument=label[:2] if len(label) == 3 else "",
        stated_peak=number(r"PGA_CM/S\^2") if text("UNITS").lower() == "cm/s^2" else None,
    )
    return [trace]


def _time(text: str) -> datetime | None:
    found = re.fullmatch(rf"(\d{{4}})(\d\d)(\d\d)_(\d\d)(\d\d)({NUMBER})", text)
    return utc(*found.groups()) if found else None

"""Taiwan's Central Weather Bureau: three components in gal, beside their times."""

from datetime import datetime

from s5hazard.records.formats.source import NUMBER, Header, Source, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "CWB"


def detect(start: str) -> bool:
    return start.startswith("#Earthquake Information") and "#StationCode" in start


def _time(header: Header, name: str) -> datetime | None:
    found = header.dated(
        f"^#{name}", r"\(GMT([-+]\d+)\): *(\d{4})/(\d+)/(\d+)-(\d+):(\d+):([\d.]+)"
    )
    return utc(*found.groups()[1:], ahead_h=int(found[1])) if found else None


def read(source: Source) -> list[Trace]:
    first = source.block_starts("#Data:")[0] + 1
    header = source.header(0, first)
    labels = header.need(
        r"^#DataSequence: *Time +(\w)\(\+\); *(\w)\(\+\); *(\w)\(\+\)", "the order"
    )
    rate_hz = header.need_number(r"^#SampleRate\(Hz\):", "the sampling rate")
    count = round(rate_hz * header.need_number(r"^#RecordLength\(sec\):", "the length"))
    columns = source.fixed_width(first, 4 * count, 4, 10).reshape(-1, 4).T
    source.require_end(first, 4 * count, 4)
    if abs((columns[0, -1] - columns[0, 0]) * rate_hz - (count - 1)) > 1:
        raise source.fault(f"its times are not of its rate, {rate_hz:g} Hz. Fetch it again.")
    metadata = Metadata(
        event_time=_time(header, "Origin Time"),
        event_lon=header.number(r"^#EpicenterLongitude\(E\):"),
        event_lat=header.number(r"^#EpicenterLatitude\(N\):"),
        depth_km=header.number(r"^#Depth\(km\):"),
        magnitude=header.number(r"^#Magnitude\(\w+\):"),
        magnitude_type=(header.word(r"^#Magnitude\((\w+)\)") or "").replace("Ml", "ML") or None,
        station=header.word(r"^#StationCode:(.*)"),
        station_lon=header.number(r"^#StationLongitude\(E\):"),
        station_lat=header.number(r"^#StationLatitude\(N\):"),
        state="raw",
    )
    traces = []
    for label, samples in zip(labels.groups(), columns[1:], strict=True):
        extremes = header.search(rf"^#AmplitudeMAX\. *{label}: *({NUMBER})~ *({NUMBER})")
        traces.append(
            source.trace(
                samples,
                1 / rate_hz,
                header.need(r"^#AmplitudeUnit: *(\w+)", "the unit")[1],
                label,
                metadata,
                start_time=_time(header, "StartTime"),
                stated_peak=max(abs(float(e)) for e in extremes.groups()) if extremes else None,
                peak_rounding=0.0005,
            )
        )
    return traces

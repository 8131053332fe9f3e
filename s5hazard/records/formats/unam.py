"""Mexico's standard file of acceleration (ASA 2.0), as UNAM and CENAPRED write it."""

from datetime import datetime, timedelta

from s5hazard.records.formats.source import NUMBER, Header, Source, best_magnitude, signed, utc
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "UNAM"
_CLOCK = r" *: *(\d+):(\d+):([\d.]+)"
_TITLE_LINES = 5  # from "DATOS DE ACELERACION" to the samples


def detect(start: str) -> bool:
    return "ARCHIVO ESTANDAR DE ACELERACION" in start[:1500]


def _by_channel(header: Header, name: str) -> list[str]:
    """Channels 1 to 6 are on one line, and 7 to 12 on another."""
    lines = (header.word(rf"^{name}.*?{span}[^:\n]*:(.*)") or "" for span in ("C1-C6", "C7-C12"))
    return [each.strip() for line in lines for each in line.split("/")[1:]]


def _position(header: Header, name: str) -> tuple[float | None, float | None]:
    found = header.search(rf"^{name} *: *([\d.]+) *LAT\. *([NS])\s*: *([\d.]+) *LONG\. *([EW])")
    if not found:
        return None, None
    return signed(float(found[3]), found[4]), signed(float(found[1]), found[2])


def _times(header: Header) -> tuple[datetime | None, datetime | None]:
    """Return the origin, and the first sample's time, which may be past midnight."""
    day = header.dated(r"^FECHA DEL SISMO.*?:", r" *(\d{4})/(\d+)/(\d+)")
    origin, start = (
        utc(*day.groups(), *clock.groups()) if day and clock else None
        for clock in (
            header.search(r"^HORA EPICENTRO \(GMT\)" + _CLOCK),
            header.search(r"^HORA DE LA PRIMERA MUESTRA \(GMT\)" + _CLOCK),
        )
    )
    if origin and start:
        start += timedelta(round((origin - start) / timedelta(1)))
    return origin, start


def read(source: Source) -> list[Trace]:
    title = source.block_starts("DATOS DE ACELERACION")[0]
    header, first = source.header(0, title), title + _TITLE_LINES
    labels = _by_channel(header, "ORIENTACION")
    counts = [int(each) for each in _by_channel(header, r"NUM\. TOTAL DE MUESTRAS")]
    steps_s = [float(each) for each in _by_channel(header, "INTERVALO DE MUESTREO")]
    peaks = _by_channel(header, r"ACEL\. MAX\.\(")
    if (header.number("^FACTOR DE DECIMACION *:") or 1) != 1:
        raise source.fault("it is decimated, so its time step is in doubt. Fetch the full record.")
    values = source.fixed_width(first, len(labels) * max(counts), len(labels), 10)
    source.require_end(first, values.size, len(labels))
    event_lon, event_lat = _position(header, "COORDENADAS DEL EPICENTRO")
    station_lon, station_lat = _position(header, "COORDENADAS DE LA ESTACION")
    origin, start = _times(header)
    sizes = {k: header.word(rf"^MAGNITUD.*/{k} *= *({NUMBER})") for k in ("Mw", "Ms", "Mc", "mb")}
    metadata = Metadata(
        event_time=origin,
        event_lon=event_lon,
        event_lat=event_lat,
        depth_km=header.number(r"^PROFUNDIDAD FOCAL.*?:"),
        **best_magnitude({kind: float(each) if each else None for kind, each in sizes.items()}),
        station=header.word(r"^CLAVE DE LA ESTACION *:(.*)"),
        station_lon=station_lon,
        station_lat=station_lat,
        state="raw",
    )
    return [
        source.trace(
            values[index :: len(labels)][: counts[index]],
            steps_s[index],
            header.need(r"^UNIDADES DE LOS DATOS *: *(\S+)", "the unit")[1],
            label.lstrip("+"),
            metadata,
            start_time=start,
            stated_peak=float(peaks[index]) if len(peaks) == len(labels) else None,
            peak_rounding=0.005,
        )
        for index, label in enumerate(labels)
    ]

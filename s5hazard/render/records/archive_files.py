"""A scaled trace in the layouts that structural programs import: PEER's AT2, and ESM's ASCII."""

import unicodedata
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.core.version import VERSION
from s5hazard.records.trace import Trace

# DYNA 1.2 has these 64 lines, and programs skip them by their number.
_ESM_KEYS = """
EVENT_NAME EVENT_ID EVENT_DATE_YYYYMMDD EVENT_TIME_HHMMSS EVENT_LATITUDE_DEGREE
EVENT_LONGITUDE_DEGREE EVENT_DEPTH_KM HYPOCENTER_REFERENCE MAGNITUDE_W MAGNITUDE_W_REFERENCE
MAGNITUDE_L MAGNITUDE_L_REFERENCE FOCAL_MECHANISM NETWORK STATION_CODE STATION_NAME
STATION_LATITUDE_DEGREE STATION_LONGITUDE_DEGREE STATION_ELEVATION_M LOCATION SENSOR_DEPTH_M
VS30_M/S SITE_CLASSIFICATION_EC8 MORPHOLOGIC_CLASSIFICATION EPICENTRAL_DISTANCE_KM
EARTHQUAKE_BACKAZIMUTH_DEGREE DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS
DATE_TIME_FIRST_SAMPLE_PRECISION SAMPLING_INTERVAL_S NDATA DURATION_S STREAM UNITS INSTRUMENT
INSTRUMENT_ANALOG/DIGITAL INSTRUMENTAL_FREQUENCY_HZ INSTRUMENTAL_DAMPING FULL_SCALE_G
N_BIT_DIGITAL_CONVERTER PGA_CM/S^2 TIME_PGA_S BASELINE_CORRECTION FILTER_TYPE FILTER_ORDER
LOW_CUT_FREQUENCY_HZ HIGH_CUT_FREQUENCY_HZ LATE/NORMAL_TRIGGERED DATABASE_VERSION HEADER_FORMAT
DATA_TYPE PROCESSING DATA_TIMESTAMP_YYYYMMDD_HHMMSS DATA_LICENSE DATA_CITATION DATA_CREATOR
ORIGINAL_DATA_MEDIATOR_CITATION ORIGINAL_DATA_MEDIATOR ORIGINAL_DATA_CREATOR_CITATION
ORIGINAL_DATA_CREATOR USER1 USER2 USER3 USER4 USER5
""".split()  # noqa: SIM905
_MECHANISMS = {"normal": "NF", "reverse": "TF", "strike-slip": "SS"}
_AT2_COLUMNS = 5


def _one_line(value: object) -> str:
    """Both layouts are plain ASCII."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value or "")
    return " ".join(unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().split())


def _corner_hz(period_s: float | None) -> float | None:
    return 1 / period_s if period_s else None


def _direction(trace: Trace) -> str:
    return "UP" if trace.channel.vertical else trace.channel.label


def write_at2(path: Path, trace: Trace, factor: float) -> None:
    """Write it in g, with NGA's four lines of header."""
    known, accel_g = trace.channel.metadata, factor * trace.accel_cm_s2 / GRAVITY_CM_S2
    date = f"{known.event_time:%m/%d/%Y}" if known.event_time else ""
    names = (known.event_id, date, known.station_id, _direction(trace))
    corners = {"HP": known.longest_usable_s, "LP": known.shortest_usable_s}
    usable = [f", {key}={_corner_hz(each):.6g} Hz" for key, each in corners.items() if each]
    step = np.format_float_positional(trace.dt_s, 10, min_digits=4)
    lines = [
        f"s5hazard {VERSION}, scaled by {factor:g}{''.join(usable)}",
        ", ".join(_one_line(each).replace(",", " ") for each in names if each),
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(accel_g):7d}, DT={step:>9} SEC",
    ]
    for start in range(0, len(accel_g), _AT2_COLUMNS):
        row = accel_g[start : start + _AT2_COLUMNS].tolist()
        lines.append("%15.7E" * len(row) % tuple(row))
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


def write_esm_ascii(path: Path, trace: Trace, factor: float, terms: Mapping[str, str]) -> None:
    """Write it in cm/s2, with what is known of the header's lines."""
    known, accel_cm_s2 = trace.channel.metadata, factor * trace.accel_cm_s2
    peak, time = int(np.abs(accel_cm_s2).argmax()), known.event_time
    values: dict[str, object] = {
        "EVENT_ID": known.event_id,
        "EVENT_DATE_YYYYMMDD": time and f"{time:%Y%m%d}",
        "EVENT_TIME_HHMMSS": time and f"{time:%H%M%S}",
        "EVENT_LATITUDE_DEGREE": known.event_lat,
        "EVENT_LONGITUDE_DEGREE": known.event_lon,
        "EVENT_DEPTH_KM": known.depth_km,
        "MAGNITUDE_W": known.mw,
        "MAGNITUDE_L": known.magnitude if (known.magnitude_type or "").upper() == "ML" else None,
        "FOCAL_MECHANISM": _MECHANISMS.get(known.mechanism or ""),
        "NETWORK": known.network,
        "STATION_CODE": known.station,
        "STATION_LATITUDE_DEGREE": known.station_lat,
        "STATION_LONGITUDE_DEGREE": known.station_lon,
        "LOCATION": known.location,
        "VS30_M/S": known.vs30,
        "SITE_CLASSIFICATION_EC8": known.ground,
        "EPICENTRAL_DISTANCE_KM": known.repi_km,
        "SAMPLING_INTERVAL_S": trace.dt_s,
        "NDATA": len(accel_cm_s2),
        "DURATION_S": len(accel_cm_s2) * trace.dt_s,
        "STREAM": _direction(trace),
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": f"{accel_cm_s2[peak]:.6f}",
        "TIME_PGA_S": peak * trace.dt_s,
        "LOW_CUT_FREQUENCY_HZ": _corner_hz(known.longest_usable_s),
        "HIGH_CUT_FREQUENCY_HZ": _corner_hz(known.shortest_usable_s),
        "HEADER_FORMAT": "DYNA 1.2",
        "DATA_TYPE": "ACCELERATION",
        "PROCESSING": f"{known.state or 'processed'}, and scaled by {factor:g}",
        **terms,
        "USER1": f"Written by s5hazard {VERSION}. The scale factor is already applied.",
        "USER2": "The two corner frequencies are the ends of the usable band.",
    }
    header = "".join(f"{key}: {_one_line(values.get(key))}\n" for key in _ESM_KEYS)
    samples = "%.6f\n" * len(accel_cm_s2) % tuple(accel_cm_s2.tolist())
    path.write_text(header + samples, encoding="ascii")

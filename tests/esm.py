"""A server on loopback that answers as ESM's flatfile and event-data services do.

Its files are written here, with none of the product's writers.
"""

import functools
import io
import threading
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from tests.selection.helpers import psa_g

PERIODS_S = (0.01, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.4, 2, 2.5, 3, 4, 5, 7, 10)
CITATION = 'Invented, for "tests", 2026'


@dataclass(frozen=True, eq=False)
class Listed:
    event: str
    time: str  # as 2016-10-30T06:40:18
    station: str
    mw: float
    distance_km: float
    dt_s: float
    traces_cm_s2: dict  # by E, N and Z
    corner_hz: float = 0.08


def _shaking(generator, dt_s=0.02, count=1500):
    """Noise with about the code's spectral shape, under an envelope."""
    hz, time_s = np.fft.rfftfreq(count, dt_s)[1:], dt_s * np.arange(count)
    shape = np.interp(
        np.log(hz), np.log([0.1, 0.35, 1, 2, 6, 20]), np.log([0.03, 0.85, 1, 1, 0.4, 0.02])
    )
    tilt = generator.normal(0, 0.2) * np.log(hz)
    noise = generator.normal(size=count) * (time_s / 6) ** 3 * np.exp(-time_s / 2)
    accel = np.fft.irfft(np.r_[0, np.fft.rfft(noise)[1:] * np.exp(shape + tilt)], count)
    return accel / np.abs(accel).max()


@functools.cache
def invented(count=60):
    generator, records = np.random.default_rng(0), []
    for number in range(count):
        peak = generator.uniform(150, 450)
        traces = {name: peak * _shaking(generator) for name in ("ENZ" if number % 5 else "EN")}
        time = f"{1980 + number // 2}-03-04T05:06:07"
        mw = round(5.6 + number // 2 * 0.05, 2)
        records.append(
            Listed(f"IT-{number // 2}", time, f"S{number:02}", mw, 10 + number, 0.02, traces)
        )
    return tuple(records)


@functools.cache
def flatfile(records, periods_s=PERIODS_S):
    heads = "esm_event_id event_time mw ev_depth_km network_code station_code ec8_code epi_dist"
    heads = [*heads.split(), "u_hp", "v_hp", "w_hp", "u_pga"]
    heads += [f"{c}_t{t:.3f}".replace(".", "_") for c in "uvw" for t in periods_s]
    lines = [";".join(heads)]
    for each in records:
        row = [each.event, each.time, each.mw, 8, "IT", each.station, "B", each.distance_km]
        row += [*[each.corner_hz] * 3, np.abs(each.traces_cm_s2["E"]).max()]
        for name in "ENZ":
            accel = each.traces_cm_s2.get(name)
            row += (
                [""] * len(periods_s)
                if accel is None
                else list(980.665 * psa_g(accel, each.dt_s, periods_s))
            )
        lines.append(";".join(map(str, row)))
    return "\n".join(lines).encode()


def zipped(*records, starts=None):
    """`starts` gives the seconds of each component's first sample."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for each in records:
            day, clock = each.time.replace("-", "").replace(":", "").split("T")
            for name, accel in each.traces_cm_s2.items():
                header = {
                    "EVENT_NAME": "INVENTED",
                    "EVENT_ID": each.event,
                    "EVENT_DATE_YYYYMMDD": day,
                    "EVENT_TIME_HHMMSS": clock,
                    "EVENT_LATITUDE_DEGREE": 42,
                    "EVENT_LONGITUDE_DEGREE": 13,
                    "EVENT_DEPTH_KM": 8,
                    "MAGNITUDE_W": each.mw,
                    "NETWORK": "IT",
                    "STATION_CODE": each.station,
                    "STATION_LATITUDE_DEGREE": round(42 + each.distance_km / 111.2, 4),
                    "STATION_LONGITUDE_DEGREE": 13,
                    "SITE_CLASSIFICATION_EC8": "B",
                    "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS": f"{day}_{clock[:4]}{starts[name]}"
                    if starts
                    else "",
                    "SAMPLING_INTERVAL_S": each.dt_s,
                    "NDATA": len(accel),
                    "STREAM": f"HN{name}",
                    "UNITS": "cm/s^2",
                    "FILTER_TYPE": "BUTTERWORTH",
                    "LOW_CUT_FREQUENCY_HZ": each.corner_hz,
                    "DATA_TYPE": "ACCELERATION",
                    "DATA_LICENSE": "CC-BY 4.0",
                    "DATA_CITATION": CITATION,
                }
                lines = [
                    *(f"{key}: {value}" for key, value in header.items()),
                    *(f"{e:.6f}" for e in accel),
                ]
                archive.writestr(
                    f"IT.{each.station}..HN{name}.D.{each.event}.ACC.MP.ASC",
                    "\n".join(lines) + "\n",
                )
    return file.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        server.asked.append(query)
        server.gate.wait()
        if "flatfile" in address.path:
            status, body = server.statuses.get("flatfile", 200), server.flatfile
        else:
            wanted = query["eventid"], query["station"]
            body = zipped(*(e for e in server.records if (e.event, e.station) == wanted))
            status = server.statuses.get(query["station"], server.statuses.get("records", 200))
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body if status == 200 else b"")

    def log_message(self, *_):
        pass


@contextmanager
def serving_esm(records=None):
    """`statuses` are by station, "records" or "flatfile". It answers only while `gate` is set."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.records = records or invented()
        server.flatfile, server.asked, server.statuses = flatfile(server.records), [], {}
        server.address, server.gate = f"http://127.0.0.1:{server.server_port}", threading.Event()
        server.handle_error = lambda *_: None  # a cancelled client hangs up
        server.gate.set()
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server
        finally:
            server.gate.set()
            server.shutdown()

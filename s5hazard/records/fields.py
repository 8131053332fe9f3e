"""Metadata from a row of a table, under any of the headings that archives and people use."""

import re
from datetime import UTC, datetime
from typing import Any

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.ground import STIFFEST_VS30, VS30_BANDS
from s5hazard.core.mechanism import mechanism_named, signed_rake_deg
from s5hazard.core.tables.table import Table
from s5hazard.records.metadata import Metadata

# Each field's headings, of which the first in the table is read.
HEADINGS = {
    "event_id": ("event_id", "event", "eqid", "eq_id", "earthquake"),
    "event_time": ("event_time", "origin_time", "origin"),
    "event_lon": (
        "event_lon",
        "ev_lon",
        "ev_longitude",
        "event_longitude",
        "hypo_lon",
        "hyp_lon",
        "hyp_long",
        "evlo",
    ),
    "event_lat": (
        "event_lat",
        "ev_lat",
        "ev_latitude",
        "event_latitude",
        "hypo_lat",
        "hyp_lat",
        "evla",
    ),
    "depth_km": (
        "depth_km",
        "ev_depth_km",
        "event_depth_km",
        "hypo_depth",
        "hyp_depth",
    ),
    "mw": ("mw",),
    "magnitude": ("magnitude", "mag"),
    "magnitude_type": ("magnitude_type", "mag_type"),
    "mechanism": ("mechanism",),
    "rake_deg": ("rake_deg", "rake"),
    "network": ("network", "network_code"),
    "station": ("station", "station_code", "station_id"),
    "location": ("location_code",),
    "station_lon": (
        "station_lon",
        "st_lon",
        "sta_lon",
        "sta_long",
        "st_longitude",
        "station_longitude",
        "stlo",
    ),
    "station_lat": ("station_lat", "st_lat", "sta_lat", "st_latitude", "station_latitude", "stla"),
    "vs30": ("vs30", "vs30_m_s", "vs30_m_sec"),
    "ground": ("ground", "ec8_code", "site_class"),
    "repi_km": ("repi_km", "epi_dist", "repi"),
    "rhypo_km": ("rhypo_km", "rhyp_km", "hyp_dist", "rhypo"),
    "rjb_km": ("rjb_km", "rjb"),
    "rrup_km": ("rrup_km", "rrup"),
    "sensor": ("sensor",),
    "in_structure": ("in_structure",),
    "state": ("state",),
    "longest_usable_s": ("longest_usable_s",),
    "shortest_usable_s": ("shortest_usable_s",),
    "lowest_usable_hz": ("lowest_usable_hz",),
}
_LIMITS = {
    **dict.fromkeys(("event_lon", "station_lon"), (-180.0, 180.0)),
    **dict.fromkeys(("event_lat", "station_lat"), (-90.0, 90.0)),
    **dict.fromkeys(("mw", "magnitude"), (0.0, 9.9)),
    **dict.fromkeys(("repi_km", "rhypo_km", "rjb_km", "rrup_km"), (0.0, 2500.0)),
    **dict.fromkeys(("longest_usable_s", "shortest_usable_s"), (0.001, 999.0)),
    "depth_km": (-5.0, 750.0),
    "rake_deg": (-180.0, 360.0),
    "vs30": (30.0, STIFFEST_VS30),
    "lowest_usable_hz": (0.001, 50.0),
}
_WORDS: dict[str, dict[str, Any]] = {
    "in_structure": {"true": True, "yes": True, "false": False, "no": False},
    "ground": {name.lower(): name for name in VS30_BANDS},
    "sensor": {
        "digital": "digital",
        "analogue": "analogue",
        "analog": "analogue",
        "digitale": "digital",
        "analogico": "analogue",
        "broadband": "broadband",
        "simulated": "simulated",
    },
    "state": {
        "raw": "raw",
        "mean-removed": "mean-removed",
        "filtered": "filtered",
        "processed": "filtered",
        "baseline-corrected": "baseline-corrected",
    },
}
_UNKNOWN = (
    "",
    "nan",
    "n/a",
    "unknown",
    "undetermined",
    "indeterminato",
    "-",
    "-999",
    "-999.0",
    "-9999",
    "-99999",
)


def heading_of(table: Table, name: str) -> str | None:
    return next(
        (heading for heading in HEADINGS.get(name, (name,)) if heading in table.columns), None
    )


def cell_of(table: Table, row: int, name: str) -> str | None:
    heading = heading_of(table, name)
    cell = table.cell(row, heading) if heading else ""
    return None if cell.lower() in _UNKNOWN else cell


def time_of_row(table: Table, row: int, name: str) -> datetime | None:
    """A time is UTC unless it gives its offset."""
    if (cell := cell_of(table, row, name)) is None:
        return None
    try:
        if not re.match(r"\d{4}.*\d[T _]\d", cell):
            raise ValueError
        time = datetime.fromisoformat(re.sub(r" *(UTC|GMT)$", "", cell.replace("/", "-")))
    except ValueError:
        raise InputError(
            f"{table.where(row, heading_of(table, name))}: {cell!r} is not a date and time with "
            "the year first. Write it as 2009-04-06 01:32:39, in UTC."
        ) from None
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


def metadata_of_row(table: Table, row: int) -> Metadata:
    values: dict[str, Any] = {}
    for name in HEADINGS:
        cell, heading = cell_of(table, row, name), heading_of(table, name) or name
        if cell is None or (name in _LIMITS and cell.upper() == "NA"):
            continue
        if name in _LIMITS:
            values[name] = table.number(cell, row, heading, *_LIMITS[name])
        elif name in _WORDS or name == "mechanism":
            words = _WORDS.get(name, dict.fromkeys(("normal", "reverse", "strike-slip"), ""))
            values[name] = (
                mechanism_named(cell)
                if name == "mechanism"
                else words.get(cell.lower().rstrip("*"))
            )
            if values[name] is None:
                raise InputError(
                    f"{table.where(row, heading)}: {cell!r} is not known. "
                    f"{choices_hint(cell, words)}"
                )
        else:
            values[name] = time_of_row(table, row, name) if name == "event_time" else cell
    if "mw" in values:
        values.update(magnitude=values.pop("mw"), magnitude_type="Mw")
    if "lowest_usable_hz" in values:
        values.setdefault("longest_usable_s", 1 / values["lowest_usable_hz"])
        del values["lowest_usable_hz"]
    if "rake_deg" in values:
        values["rake_deg"] = signed_rake_deg(values["rake_deg"])
    return Metadata(**values)

"""Zone outlines from GeoJSON."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape
from shapely.geometry.polygon import orient

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.text import read_text

_WIDEST_DEG = 45.0  # keeps a zone well inside the hemisphere of any site in its reach
_LON_LAT_SYSTEMS = ("CRS84", "4326", "4258", "6706")  # WGS 84, and those within a metre of it


def read_outlines(path: Path) -> dict[str, tuple[FloatArray, ...]]:
    """Each feature's loops, under its `zone` property."""
    try:
        collection = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid GeoJSON ({error.msg}). Export it again."
        ) from None
    features = collection.get("features") if isinstance(collection, dict) else None
    if not isinstance(features, list) or not features:
        raise InputError(f"{path}: no features. Save the zones as a GeoJSON FeatureCollection.")
    if collection.get("crs") and not any(c in str(collection["crs"]) for c in _LON_LAT_SYSTEMS):
        raise InputError(f"{path}: not in WGS 84 longitude and latitude. Export it as EPSG:4326.")
    outlines = {}
    for number, feature in enumerate(features, 1):
        label = _label(feature, f"{path}, feature {number}")
        if label in outlines:
            raise InputError(
                f"{path}, feature {number}: zone {label} appears twice. "
                "Rename one, or join them in a MultiPolygon."
            )
        outlines[label] = _loops(feature.get("geometry"), f"{path}, zone {label}")
    return outlines


def _label(feature: Any, place: str) -> str:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    if isinstance(properties, dict):
        for key, value in properties.items():
            if key.strip().lower() == "zone" and value is not None:
                return f"{value:g}" if isinstance(value, float) else str(value).strip()
    raise InputError(f"{place}: no property 'zone'. Add one that matches the table of parameters.")


def _loops(geometry: Mapping[str, Any] | None, place: str) -> tuple[FloatArray, ...]:
    try:
        with np.errstate(invalid="ignore"):
            area = shape(geometry)
    except Exception:  # shapely raises whatever its malformed argument happens to cause
        area = None
    if area is None or area.is_empty or area.geom_type not in ("Polygon", "MultiPolygon"):
        raise InputError(f"{place}: not a polygon. Draw it as a Polygon or a MultiPolygon.")
    west, south, east, north = area.bounds
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
        raise InputError(f"{place}: not in degrees of longitude and latitude. Use EPSG:4326.")
    if max(east - west, north - south) > _WIDEST_DEG:
        raise InputError(
            f"{place}: wider than {_WIDEST_DEG:g} degrees, or across the 180th meridian. Split it."
        )
    if not area.is_valid:
        raise InputError(
            f"{place}: the outline is not a simple polygon ({shapely.is_valid_reason(area)}). "
            "Reorder or move its vertices so that it does not cross itself."
        )
    parts = [orient(part) for part in shapely.get_parts(area)]
    loops = [loop for part in parts for loop in (part.exterior, *part.interiors)]
    return tuple(shapely.get_coordinates(loop) for loop in loops)

"""The sites of a job.ini, and their ground."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.geodesy import (
    EARTH_RADIUS_KM,
    arc_from_chord_km,
    densified,
    lon_lat,
    unit_vectors,
)
from s5hazard.core.ground import STIFFEST_VS30, VS30_BANDS, resolve_ground
from s5hazard.core.limits import MOST_SITES
from s5hazard.core.tables.cells import TextRows
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.text import read_text
from s5hazard.places.sites import (
    SITE_ALIASES,
    Sites,
    check_unused_columns,
    is_depth_in_km,
    sites_in,
)
from s5hazard.psha.openquake.keys import JobKeys
from s5hazard.sources.nrml_nodes import read_root

_ALIASES = SITE_ALIASES | {"attenuation_region": ["region"]}
_STARTS_WITH_NUMBERS = re.compile(r"\s*[-+.\d][-+.\deE]*\s*,\s*[-+.\d]")
_MEASURED = {"measured": "1", "inferred": "0"}
_USUAL_DISTANCE_KM = 5.0
_DEPTH_KEY = "reference_depth_to_1pt0km_per_sec"


def job_sites(keys: JobKeys, given: Sites | None) -> tuple[Sites, list[str]]:
    """Return the job's sites, or those given in their place, each on its ground; and notes."""
    notes: list[str] = []
    model = _site_table(keys.file("site_model_file")) if "site_model_file" in keys else None
    has_own = any(key in keys for key in ("sites", "sites_csv", "region", "region_grid_spacing"))
    sites = given or (_places(keys) if has_own or model is None else model)
    if model and sites is not model:
        sites = _on_nearest(sites, model, keys, notes)
    return _on_reference(sites, keys), notes


def _places(keys: JobKeys) -> Sites:
    if "region_grid_spacing" in keys and "region" not in keys:
        raise keys.fault(
            "region_grid_spacing", "a grid round other sites is not supported. Give region"
        )
    key = keys.one_of("sites", "sites_csv", "region")
    if key == "sites_csv":
        return _site_table(keys.file(key))
    points = [each.split() for each in keys.values[key].split(",") if each.strip()]
    for point in points:
        if len(point) not in (2, 3) or any(keys.checked(key, e, -10, 700) for e in point[2:]):
            raise keys.fault(
                key, f"{' '.join(point)!r} is not supported. Write lon lat, at no depth"
            )
    lon, lat = (
        np.array([keys.checked(key, point[axis], -most, most) for point in points])
        for axis, most in enumerate((180, 90))
    )
    return Sites.at(*(_grid(keys, lon, lat) if key == "region" else (lon, lat)))


def _grid(keys: JobKeys, lon: FloatArray, lat: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Rows from the north, each from the west, as OpenQuake lays them."""
    step_deg = math.degrees(keys.number("region_grid_spacing", 0.01, 1000) / EARTH_RADIUS_KM)
    if len(lon) < 3 or np.ptp(lon) * np.ptp(lat) / step_deg**2 > MOST_SITES:
        raise keys.fault(
            "region", f"give three or more corners, round at most {MOST_SITES:,} sites"
        )
    outline = _outline(lon, lat)
    west, south, east, north = outline.bounds
    rows = [
        (np.arange(west, east, step_deg / math.cos(math.radians(each))), each)
        for each in np.arange(north, south, -step_deg)
    ]
    nodes = np.concatenate(
        [np.empty((2, 0)), *(np.array(np.broadcast_arrays(*each)) for each in rows)], axis=1
    )
    inside = nodes[:, shapely.contains_xy(outline, *nodes)].round(5)
    if not inside.size:
        raise keys.fault("region", "no node of the grid is in it. Reduce region_grid_spacing")
    return inside[0], inside[1]


def _outline(lon: FloatArray, lat: FloatArray) -> shapely.Geometry:
    """A polygon whose sides follow great circles."""
    corners = unit_vectors(np.append(lon, lon[0]), np.append(lat, lat[0]))
    return shapely.Polygon(lon_lat(densified(corners, 50)))


def _site_table(path: Path) -> Sites:
    if path.suffix.lower() == ".xml":
        table = _from_xml(path)
    elif path.suffix.lower() == ".csv" and _STARTS_WITH_NUMBERS.match(text := read_text(path)):
        header = ["lon", "lat", "depth"][: text.split("\n", 1)[0].count(",") + 1]
        content = f"{','.join(header)}\n{text}".encode()
        table = read_table(path, ["lon", "lat"], most_rows=MOST_SITES, content=content)
        table = replace(table, lines=[line - 1 for line in table.lines])
    else:
        table = read_table(path, ["lon", "lat"], _ALIASES, most_rows=MOST_SITES)
    if "depth" in table and table.numbers("depth").any():
        raise InputError(f"{path}: a site's depth is not supported. Remove that column.")
    # Beside a ground, its other columns feed only GMPEs that would be refused.
    if "vs30" not in table and "ground" not in table:
        check_unused_columns(table, also_used=["depth"])
    return sites_in(table)


def _from_xml(path: Path) -> Table:
    rows = [each.element.attrib for each in read_root(path).only("siteModel").children(["site"])]
    if not rows:
        raise InputError(f"{path}: it has no site. Add one.")
    names = {
        "lon": "lon",
        "lat": "lat",
        "vs30": "vs30",
        "vs30Type": "vs30_measured",
        "z1pt0": "z1_m",
    }
    names |= {"backarc": "backarc", "region": "attenuation_region", "depth": "depth"}
    used = [key for key in names if key in ("lon", "lat") or any(key in each for each in rows)]
    cells = [
        [_MEASURED.get(cell := each.get(key, "").strip(), cell) for key in used] for each in rows
    ]
    return Table(path, tuple(names[key] for key in used), TextRows(cells), range(1, len(rows) + 1))


def _on_nearest(sites: Sites, model: Sites, keys: JobKeys, notes: list[str]) -> Sites:
    """Give each site whatever it does not state from the site model's nearest point."""
    from scipy.spatial import KDTree

    chords, nearest = KDTree(unit_vectors(model.lon, model.lat)).query(
        unit_vectors(sites.lon, sites.lat)
    )
    gaps_km = arc_from_chord_km(EARTH_RADIUS_KM * chords)
    usual_km = keys.number("max_site_model_distance", 0, 1e5, default=_USUAL_DISTANCE_KM)
    if far := [sites.names[index] for index in np.flatnonzero(gaps_km > usual_km)]:
        notes.append(
            f"The site model's nearest point is over {usual_km:g} km from the sites "
            f"{first_few(far)}, and up to {gaps_km.max():.0f} km. Its ground is used for any that "
            "states none."
        )
    grounds = zip(sites.grounds, nearest, strict=True)
    return replace(
        _filled(sites, {name: each[nearest] for name, each in model.parameters.items()}),
        grounds=tuple(own or model.grounds[index] for own, index in grounds),
        files=(*sites.files, *model.files),
    )


def _on_reference(sites: Sites, keys: JobKeys) -> Sites:
    """Give each site whatever it still lacks from the job's reference values."""
    kind = keys.values.get("reference_vs30_type", "inferred").lower()
    if kind not in _MEASURED:
        raise keys.fault("reference_vs30_type", f"it is {kind!r}. Write measured or inferred")
    values = {"vs30_measured": float(_MEASURED[kind])}
    if "z1_m" not in sites.parameters:
        values["z1_m"] = keys.number(_DEPTH_KEY, -999, 10_000, default=0)
    if not all(sites.grounds):
        if any(sites.grounds) and "reference_vs30_value" not in keys:
            bare = [name for name, own in zip(sites.names, sites.grounds, strict=True) if not own]
            raise keys.fault(
                "reference_vs30_value",
                f"it is missing, and the sites {first_few(bare)} have no Vs30. Give either",
            )
        vs30 = keys.number("reference_vs30_value", VS30_BANDS["D"][0], STIFFEST_VS30)
        reference = resolve_ground(vs30=vs30)
        sites = replace(sites, grounds=tuple(each or reference for each in sites.grounds))
    if any(each and is_depth_in_km(values.get("z1_m", 0), each) for each in sites.grounds):
        fault = f"rock {values['z1_m']:g} m down cannot give the sites' Vs30. Give it in m, not km"
        raise keys.fault(_DEPTH_KEY, fault)
    return _filled(sites, {k: np.full(len(sites), max(v, 0.0)) for k, v in values.items()})


def _filled(sites: Sites, defaults: dict[str, FloatArray]) -> Sites:
    own = {
        name: np.where(np.isnan(each), defaults.get(name, each), each)
        for name, each in sites.parameters.items()
    }
    return replace(sites, parameters=defaults | own)

"""Where a fault's motion is computed: a few sites, and the nodes of a map."""

import math
from collections.abc import Sequence

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, first_few, require_within
from s5hazard.core.geodesy import from_plane_km, to_plane_km, unit_vectors
from s5hazard.hazard.scenario_field import Event
from s5hazard.places.grid import Grid, bounds_of, make_grid
from s5hazard.places.sites import Sites
from s5hazard.waves.rupture import NEAREST_KM, Rupture

_FARTHEST_KM = 300  # the Earth is taken as flat
_MOST_SITES, _MOST_NODES = 1000, 100_000
_NODES_ACROSS = 50
_LEAST_RADIUS_KM = 20
_DEFAULT_SITES = ("along the strike", "hanging wall", "against the strike", "footwall")


def places_km(event: Event, lon: FloatArray, lat: FloatArray) -> FloatArray:
    """Return east and north of the epicentre."""
    return to_plane_km(unit_vectors(lon, lat), _epicentre(event))


def places_deg(event: Event, plane_km: FloatArray) -> FloatArray:
    return from_plane_km(plane_km, _epicentre(event))


def _epicentre(event: Event) -> FloatArray:
    return unit_vectors(np.array(event.lon), np.array(event.lat))


def _reach_km(rupture: Rupture) -> float:
    return float(np.hypot(*rupture.corners_km().T).max())


def default_sites(event: Event, rupture: Rupture) -> Sites:
    """The epicentre, and four sites round it that lie just clear of the rupture's corners."""
    angles = np.radians(rupture.strike_deg + 90 * np.arange(4))
    ring_km = math.ceil(_reach_km(rupture) + 2) * np.column_stack([np.sin(angles), np.cos(angles)])
    plane_km = np.vstack([[0, 0], ring_km])
    first = int(rupture.rrup_km(plane_km)[0] < NEAREST_KM)
    lon, lat = places_deg(event, plane_km[first:]).round(5).T
    return Sites.at(lon, lat, names=["epicentre", *_DEFAULT_SITES][first:])


def check_sites(event: Event, rupture: Rupture, sites: Sites) -> None:
    where = f"{sites.files[0].path}: " if sites.files else ""
    if not 1 <= len(sites) <= _MOST_SITES:
        raise InputError(f"{where}there are {len(sites):,} sites. Give 1 to {_MOST_SITES:,}.")
    rrup_km = rupture.rrup_km(places_km(event, sites.lon, sites.lat))
    for is_wrong, fault in (
        (rrup_km < NEAREST_KM, f"under {NEAREST_KM:g} km from the rupture. Move or remove them"),
        (rrup_km > _FARTHEST_KM, f"over {_FARTHEST_KM} km from the rupture. Check lon and lat"),
    ):
        if is_wrong.any():
            names = first_few(repr(sites.names[each]) for each in np.flatnonzero(is_wrong))
            raise InputError(f"{where}the sites {names} are {fault}.")


def map_grid(
    event: Event,
    rupture: Rupture,
    radius_km: float | None,
    region: str | Sequence[float] | None,
    spacing_deg: float | None,
) -> Grid:
    if radius_km is None:
        radius_km = min(max(_LEAST_RADIUS_KM, 1.8 * _reach_km(rupture)), 200)
    require_within("The radius, in km,", radius_km, 1, 200)
    north = float(places_deg(event, np.array([0, radius_km]))[1]) - event.lat
    east = north / math.cos(math.radians(event.lat))
    box = (event.lon - east, event.lat - north, event.lon + east, event.lat + north)
    extent = region or [round(each, 3) for each in box]
    _, south_end, _, north_end = bounds_of(extent)
    if spacing_deg is None:
        spacing_deg = max(0.001, float(f"{(north_end - south_end) / _NODES_ACROSS:.1g}"))
    grid = make_grid(extent, spacing_deg)
    if (count := int(grid.wanted.sum())) > _MOST_NODES:
        raise InputError(
            f"That map has {count:,} nodes, and a simulation's limit is {_MOST_NODES:,}. Use a "
            "wider spacing or a smaller region."
        )
    if (far_km := rupture.rrup_km(places_km(event, *grid.nodes())).max()) > _FARTHEST_KM:
        raise InputError(
            f"The map reaches {far_km:.0f} km from the rupture, and the limit is {_FARTHEST_KM} "
            "km. Give a smaller region, round the epicentre."
        )
    return grid

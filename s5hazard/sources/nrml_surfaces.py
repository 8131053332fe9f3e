"""NRML's fault surfaces: simple, complex, kite and planar, and the files of sections."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.geodesy import EARTH_RADIUS_KM, unit_vectors
from s5hazard.sources.fault_table import checked_surface
from s5hazard.sources.nrml_nodes import Node, read_root
from s5hazard.sources.surfaces import AnySurface, Joined, Mesh, Surface, mesh_through

LAYER = ("upperSeismoDepth", "lowerSeismoDepth")
_CORNERS = ("topLeft", "topRight", "bottomLeft", "bottomRight")
_HIGHEST_KM, _DEEPEST_KM = -9, 700
_LONGEST_KM = 6000
_MOST_LINES = 1000
_LEVEL_KM = 0.01  # a flat part may rise by this much, from rounding


def layer_km(geometry: Node) -> tuple[float, float]:
    top_km = geometry.one(LAYER[0]).number(0, _DEEPEST_KM)
    return top_km, geometry.one(LAYER[1]).number(top_km + 1e-6, _DEEPEST_KM)


def point_at_depth(node: Node) -> tuple[float, float, float]:
    """Read the lon, lat and depth that are an element's attributes."""
    lon, lat = node.number(-180, 180, "lon"), node.number(-90, 90, "lat")
    return lon, lat, node.number(_HIGHEST_KM, _DEEPEST_KM, "depth")


def _simple(geometry: Node) -> Surface:
    geometry.allow(["LineString", "dip", *LAYER])
    top_km, bottom_km = layer_km(geometry)
    dip_deg = geometry.one("dip").number(1, 90)
    # NRML's line is where the fault would reach the ground.
    from_ground = checked_surface(
        geometry.one("LineString").only("posList").points(), 0, bottom_km, dip_deg, geometry.place
    )
    return Surface(from_ground.edge_at(top_km), top_km, bottom_km, dip_deg)


def _line(node: Node) -> FloatArray:
    values = node.only("LineString", "posList").numbers(-180, _DEEPEST_KM)
    line = np.reshape(values[: len(values) // 3 * 3], (-1, 3))
    is_on_earth = np.all(np.abs(line[:, :2]) <= (180, 90)) and np.all(line[:, 2] >= _HIGHEST_KM)
    if len(values) % 3 or not is_on_earth:
        raise node.fault(f"{node.tag} is not a list of points. Write lon lat depth for each")
    return line


def _spanned(node: Node, lines: Sequence[FloatArray], *, are_profiles: bool = False) -> Mesh:
    lines = [each[np.r_[True, np.diff(each, axis=0).any(axis=1)]] for each in lines]
    if not 2 <= len(lines) <= _MOST_LINES or min(map(len, lines)) < 2:
        raise node.fault(f"{node.tag} needs two or more lines of two or more points. Add them")
    # Lines that run against the first would cross in a bow tie.
    lon, lat, depth_km = np.array([each[[0, -1]] for each in lines]).T
    starts_km, ends_km = unit_vectors(lon, lat) * (EARTH_RADIUS_KM - depth_km[..., None])
    if np.any((ends_km - starts_km) @ (ends_km - starts_km)[0] < 0):
        raise node.fault(f"the lines of {node.tag} do not all run the same way. Reverse those")
    with np.errstate(all="ignore"):  # the result is checked instead
        mesh = mesh_through(lines, are_profiles=are_profiles)
        is_sound = np.all(np.diff(mesh.down_shares) > 0) and np.all(mesh.widths_km > 0)
    if not (is_sound and np.isfinite(mesh.widths_km).all() and mesh.length_km < _LONGEST_KM):
        raise node.fault(
            f"{node.tag} has lines that coincide, or is over {_LONGEST_KM} km long. Check them"
        )
    if np.diff(mesh.nodes_km[..., 2].mean(axis=1)).min() < -_LEVEL_KM:
        raise node.fault(f"{node.tag} does not run from its top downwards. Put it in that order")
    return mesh


def _complex(geometry: Node) -> Mesh:
    nodes = geometry.children(["faultTopEdge", "intermediateEdge", "faultBottomEdge"])
    between = [each for each in nodes if each.tag == "intermediateEdge"]
    edges = [geometry.one("faultTopEdge"), *between, geometry.one("faultBottomEdge")]
    return _spanned(geometry, list(map(_line, edges)))


def _kite(geometry: Node) -> Mesh:
    return _spanned(geometry, list(map(_line, geometry.children(["profile"]))), are_profiles=True)


def _planar(geometry: Node) -> Mesh:
    geometry.allow(_CORNERS)
    corners = np.array([point_at_depth(geometry.one(each)) for each in _CORNERS])
    return _spanned(geometry, [corners[:2], corners[2:]])


SURFACES: dict[str, Callable[[Node], Surface | Mesh]] = {
    "simpleFaultGeometry": _simple,
    "complexFaultGeometry": _complex,
    "kiteSurface": _kite,
    "planarSurface": _planar,
}


def surface_in(parent: Node, others: Sequence[str] = ()) -> AnySurface:
    """Read the one surface, or the several that break together, among an element's children."""
    nodes = [each for each in parent.children([*SURFACES, *others]) if each.tag in SURFACES]
    parts = [SURFACES[each.tag](each) for each in nodes]
    if not parts:
        raise parent.fault(f"{parent.tag} has no surface. Give one of {', '.join(SURFACES)}")
    return parts[0] if len(parts) == 1 else Joined(tuple(each.meshes[0] for each in parts))


def read_sections(paths: Sequence[Path]) -> dict[str, tuple[Mesh, ...]]:
    """Read files that each hold a geometryModel: the sections by their id, in order."""
    sections: dict[str, tuple[Mesh, ...]] = {}
    for path in paths:
        for node in read_root(path).only("geometryModel").children(["section"]):
            label = node.element.get("id", "")
            if not label or label in sections:
                raise node.fault(f"the section id {label!r} is empty or repeated. Give it its own")
            sections[label] = surface_in(Node(node.element, f"{path}, section {label}")).meshes
    return sections

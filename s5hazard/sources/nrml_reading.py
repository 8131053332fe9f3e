"""OpenQuake's source models, NRML 0.4 and 0.5. What is not supported is refused by name."""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import Refusals
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import checked_weights
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitudes import MagnitudeDistribution
from s5hazard.sources.membership import UNGROUPED, Membership
from s5hazard.sources.model import SourceModel
from s5hazard.sources.nrml_listed import ListedRuptures
from s5hazard.sources.nrml_magnitudes import (
    DISTRIBUTIONS,
    bin_widths_of_points,
    magnitudes_of_points,
    read_magnitudes,
    set_bin_width,
)
from s5hazard.sources.nrml_nodes import Node, read_root
from s5hazard.sources.nrml_surfaces import LAYER, SURFACES, layer_km, surface_in
from s5hazard.sources.polygons import loops_of
from s5hazard.sources.ruptures import RuptureSize
from s5hazard.sources.scalings import SCALINGS, scaling_from_nrml
from s5hazard.sources.zones import Plane, Zone

_SIZE = ("magScaleRel", "ruptAspectRatio")
_SPREAD = (*_SIZE, "nodalPlaneDist", "hypoDepthDist")
_FLOATING = ("rake", *DISTRIBUTIONS, *_SIZE)
_PARTS = {
    "areaSource": ("areaGeometry", *DISTRIBUTIONS, *_SPREAD),
    "pointSource": ("pointGeometry", *DISTRIBUTIONS, *_SPREAD),
    "multiPointSource": ("multiPointGeometry", "multiMFD", *_SPREAD),
    "simpleFaultSource": ("simpleFaultGeometry", *_FLOATING),
    "complexFaultSource": ("complexFaultGeometry", *_FLOATING),
    "kiteFaultSource": ("kiteSurface", "simpleFaultGeometry", *_FLOATING),
    "characteristicFaultSource": ("surface", "rake", *DISTRIBUTIONS),
}
_OF_RUPTURES = {*_SPREAD, *LAYER}
_Seen = dict[object, dict[str, Any]]
_LISTED = ("multiFaultSource", "nonParametricSeismicSource")


def read_nrml(
    path: Path, section_files: Sequence[Path] | None = None, bin_mw: float | None = None
) -> SourceModel:
    """Read a source model. A job gives its files of sections, and its width of magnitude bins.

    Otherwise multi-section faults take their sections from a file beside this one.
    """
    root = read_root(path)
    model = root.only("sourceModel")
    if bin_mw:
        set_bin_width(model, bin_mw)
    sources: list[Zone | Fault] = []
    labels: set[str] = set()
    seen: _Seen = {}
    listed, refusals = ListedRuptures(path, model, section_files), Refusals()
    for node, membership in _sources(model, UNGROUPED, refusals):
        with refusals.noted():
            label = node.element.get("id", "")
            if not label or label in labels:
                raise node.fault(f"the id {label!r} is empty or repeated. Give each source its own")
            labels.add(label)
            source = Node(node.element, f"{path}, source {label}")
            source.check_attributes()
            if source.tag in _LISTED:
                sources += listed.read(source, label, membership)
                continue
            source.allow(_PARTS[source.tag])
            if "Fault" in source.tag:
                sources.append(_fault(source, label, membership))
            elif source.tag == "multiPointSource":
                sources += _points(source, label, replace(membership, whole=label))
            else:
                sources.append(_area_or_point(source, label, membership, seen))
    refusals.raise_any()
    counts = Counter(each.label for each in sources)
    if repeated := [label for label, count in counts.items() if count > 1]:
        raise root.fault(f"the id {repeated[0]!r} is also that of a part of a source. Change it")
    if not labels:
        raise root.fault("it has no sources. Add one")
    return SourceModel(
        name=path.name,
        zones=tuple(each for each in sources if isinstance(each, Zone)),
        branch_weights={"main": 1.0},
        files=tuple(map(InputFile.at, dict.fromkeys([path, *listed.files]))),
        faults=tuple(each for each in sources if isinstance(each, Fault)),
        notes=tuple(listed.notes),
    )


def _sources(
    parent: Node, membership: Membership, refusals: Refusals
) -> Iterator[tuple[Node, Membership]]:
    in_region = functools.cache(lambda region: replace(membership, region=region.strip()))
    for element in parent.element:
        node, own = (
            Node(element, parent.place),
            in_region(element.get("tectonicRegion", membership.region)),
        )
        if node.tag == "sourceGroup":
            with refusals.noted():
                node.check_attributes()
            yield from _sources(node, replace(own, group=element.get("name", "")), refusals)
        elif node.tag in _PARTS or node.tag in _LISTED:
            yield node, own
        else:
            refusals.add(parent.unsupported(node, ["sourceGroup", *_PARTS, *_LISTED]))


def _size(source: Node, *, may_be_point: bool) -> RuptureSize | None:
    name = (source.one("magScaleRel").element.text or "").strip()
    if name == "PointMSR" and may_be_point:
        return None
    if (scaling := scaling_from_nrml(name)) is None:
        known = ", ".join(each.nrml_name for each in SCALINGS.values())
        raise source.fault(f"the magScaleRel {name} is not supported here. Use one of {known}")
    return RuptureSize(scaling, source.one("ruptAspectRatio").number(0.05, 100))


def _weighted(source: Node, name: str) -> list[tuple[Node, float]]:
    nodes = source.one(f"{name}Dist").children([name])
    weights = checked_weights(
        (each.number(0, 1, "probability") for each in nodes), f"{source.place}, {name}Dist"
    )
    return list(zip(nodes, weights, strict=True))


def _area_or_point(source: Node, label: str, membership: Membership, seen: _Seen) -> Zone:
    geometry = source.one("areaGeometry", "pointGeometry")
    geometry.allow(["Polygon", "Point", *LAYER])
    if source.tag == "pointSource":
        outlines: tuple[FloatArray, ...] = (geometry.one("Point").only("pos").points()[:1],)
    else:
        loop = geometry.one("Polygon").only("exterior", "LinearRing", "posList").points()
        outlines = loops_of({"type": "Polygon", "coordinates": [loop.tolist()]}, source.place)
    return _zone(
        source,
        label,
        membership,
        geometry,
        outlines,
        read_magnitudes(source.one(*DISTRIBUTIONS)),
        seen,
    )


def _points(source: Node, label: str, membership: Membership) -> list[Zone]:
    """Return a multi-point source as its points, which are numbered from 0 after its id."""
    geometry = source.one("multiPointGeometry")
    geometry.allow(["posList", *LAYER])
    points = geometry.one("posList").points()
    magnitudes = magnitudes_of_points(source.one("multiMFD"), len(points))
    first = _zone(source, label, membership, geometry, (points[:1],), magnitudes[0], {})
    widths_mw = bin_widths_of_points(source.one("multiMFD"), len(points))
    return [
        replace(
            first,
            label=f"{label}:{index}",
            outlines=(point[None],),
            magnitudes={"main": magnitudes[index]},
            bin_mw=widths_mw[index],
        )
        for index, point in enumerate(points)
    ]


def _zone(
    source: Node,
    label: str,
    membership: Membership,
    geometry: Node,
    outlines: tuple[FloatArray, ...],
    magnitudes: MagnitudeDistribution,
    seen: _Seen,
) -> Zone:
    """The thousands of points of a grid have the same ruptures, which are read once."""
    parts = [each for each in (*source.element, *geometry.element) if each.tag in _OF_RUPTURES]
    key = tuple([(e.tag, e.text, len(e), *e.items()) for each in parts for e in each.iter()])
    if key not in seen:
        seen[key] = _ruptures(source, geometry)
    return Zone(
        label=label,
        outlines=outlines,
        magnitudes={"main": magnitudes},
        membership=membership,
        **seen[key],
    )


def _ruptures(source: Node, geometry: Node) -> dict[str, Any]:
    layer, depths = layer_km(geometry), _weighted(source, "hypoDepth")
    for each, _ in depths:
        if "fixedDipFrac" in each.element.attrib and each.number(0, 1, "fixedDipFrac") != 0.5:
            raise each.fault(
                "fixedDipFrac is not supported in hypoDepth. Leave it out, so that each rupture is "
                "centred on its hypocentre"
            )
    planes = tuple(
        Plane(
            each.number(-180, 180, "rake"),
            weight,
            each.number(0, 360, "strike"),
            each.number(1, 90, "dip"),
        )
        for each, weight in _weighted(source, "nodalPlane")
    )
    return {
        "depths_km": tuple(each.number(*layer, "depth") for each, _ in depths),
        "depth_weights": tuple(weight for _, weight in depths),
        "planes": planes,
        "size": _size(source, may_be_point=True),
        "layer_km": layer,
    }


def _fault(source: Node, label: str, membership: Membership) -> Fault:
    if is_whole := source.tag == "characteristicFaultSource":
        surface = surface_in(source.one("surface"))
    else:
        geometry = source.one(*SURFACES)
        surface = SURFACES[geometry.tag](geometry)
    return Fault(
        label=label,
        surface=surface,
        rake_deg=source.one("rake").number(-180, 180),
        magnitudes={"main": read_magnitudes(source.one(*DISTRIBUTIONS), surface.area_km2)},
        size=None if is_whole else _size(source, may_be_point=False),
        membership=membership,
    )

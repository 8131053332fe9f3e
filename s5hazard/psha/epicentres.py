"""Epicentres that stand for points and areas, as one site sees them."""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.compiled import compiled
from s5hazard.core.geodesy import EARTH_RADIUS_KM
from s5hazard.psha.rings import projected_sides, ring_weights, widening_at

ZONE, EAST, NORTH, SHARE = range(4)  # the columns of the result
_WIDEST_ARC = 2 * math.pi / 16
_RINGS_APART = 4  # how far the end of a rupture may move from one bearing to the next


@compiled
def epicentres(
    site: FloatArray,
    centres: FloatArray,
    extents_km: FloatArray,
    side_starts: IntArray,
    starts: FloatArray,
    ends: FloatArray,
    ring_starts: IntArray,
    rings_km: FloatArray,
    ring_km: float,
) -> tuple[float, FloatArray]:
    """Return the distance to the nearest zone, and a row for each epicentre within reach.

    A row has the zone, where the site is from the epicentre in km, and its share of the zone.
    `extents_km` has each zone's radius, its reach, and half its longest rupture. `rings_km` has the
    chord to each ring's inner edge, and the arc to its middle.
    """
    found, count, gap_km = np.empty((len(centres) + 4096, 4)), 0, math.inf
    for zone in range(len(centres)):
        x, y, z = centres[zone, 0], centres[zone, 1], centres[zone, 2]
        radius_km, reach_km, half_km = extents_km[zone, 0], extents_km[zone, 1], extents_km[zone, 2]
        chord = math.sqrt((x - site[0]) ** 2 + (y - site[1]) ** 2 + (z - site[2]) ** 2)
        if EARTH_RADIUS_KM * chord - radius_km > max(reach_km, gap_km):
            continue
        sides = slice(side_starts[zone], side_starts[zone + 1])
        if sides.start == sides.stop:
            arc_km = _arc_km(chord)
            gap_km = min(gap_km, arc_km)
            if arc_km < reach_km:
                found[count, ZONE], found[count, SHARE] = zone, 1.0
                found[count, EAST], found[count, NORTH] = _offset_km(site, x, y, z, arc_km)
                count += 1
            continue
        rings = rings_km[:, ring_starts[zone] : ring_starts[zone + 1]]
        one_site = site.reshape(1, 3)
        shares, gaps_km = ring_weights(one_site, starts[sides], ends[sides], rings[0].copy())
        gap_km = min(gap_km, _arc_km(gaps_km[0] / EARTH_RADIUS_KM))
        outline = projected_sides(site, starts[sides], ends[sides])
        arcs = np.empty((2 * len(outline) + 1, 3))
        for ring in range(shares.shape[1]):
            if shares[0, ring] == 0:
                continue
            middle_km = rings[1, ring]
            step, arc_count = 2 * math.pi, 1
            arcs[0, 0], arcs[0, 1] = 0.0, step
            if half_km:
                apart_km = _RINGS_APART * ring_km * widening_at(max(middle_km - half_km, 0.0))
                step = min(_WIDEST_ARC, apart_km / min(half_km, middle_km))
                arc_count = _arcs_inside(outline, middle_km, arcs)
            needed = count + len(centres) + arc_count + int(2 * math.pi / step)
            if needed > len(found):
                found = np.concatenate((found, np.empty((needed, 4))))
            count = _spread(
                site, zone, shares[0, ring], middle_km, arcs, arc_count, step, found, count
            )
    return gap_km, found[:count]


@compiled
def _arc_km(chord: float) -> float:
    return 2 * EARTH_RADIUS_KM * math.asin(min(chord / 2, 1.0))


@compiled
def _offset_km(
    site: FloatArray, x: float, y: float, z: float, arc_km: float
) -> tuple[float, float]:
    """East and north from the epicentre at x, y, z to the site, which is so far from it."""
    east = x * site[1] - y * site[0]
    north = (x * x + y * y) * site[2] - z * (x * site[0] + y * site[1])
    size = math.sqrt(east * east + north * north)
    return (arc_km * east / size, arc_km * north / size) if size else (0.0, arc_km)


@compiled
def _arcs_inside(outline: FloatArray, radius_km: float, arcs: FloatArray) -> int:
    """Write the start and the span of each arc of a circle that is in the polygon, and count them.

    Angles run anticlockwise from the east. An arc starts where a side leaves the circle.
    """
    left = entered = 0
    for side in range(len(outline)):
        x0, y0, x1, y1 = outline[side, 0], outline[side, 1], outline[side, 2], outline[side, 3]
        dx, dy = x1 - x0, y1 - y0
        length2 = dx * dx + dy * dy + 1e-300
        foot = -(x0 * dx + y0 * dy) / length2
        depth2 = foot * foot - (x0 * x0 + y0 * y0 - radius_km**2) / length2
        starts_in, ends_in = x0 * x0 + y0 * y0 < radius_km**2, x1 * x1 + y1 * y1 < radius_km**2
        passes = not starts_in and not ends_in and depth2 > 0 and 0 < foot < 1
        if passes or starts_in != ends_in:
            half = math.sqrt(max(depth2, 0.0))
            if not ends_in:
                arcs[left, 0] = math.atan2(y0 + (foot + half) * dy, x0 + (foot + half) * dx)
                left += 1
            if not starts_in:
                arcs[entered, 2] = math.atan2(y0 + (foot - half) * dy, x0 + (foot - half) * dx)
                entered += 1
    for arc in range(left):
        arcs[arc, 1] = 2 * math.pi
        for end in range(entered):
            span = (arcs[end, 2] - arcs[arc, 0]) % (2 * math.pi)
            arcs[arc, 1] = min(arcs[arc, 1], span + 1e-9)
    if not left:
        arcs[0, 0], arcs[0, 1] = _uncrossed_arc(outline, radius_km)
    return max(left, 1)


@compiled
def _uncrossed_arc(outline: FloatArray, radius_km: float) -> tuple[float, float]:
    """The whole circle if it is in the polygon, or else the bearing of the sliver beside it."""
    crossings, least_km, nearest_x, nearest_y = 0, 1e9, 1.0, 0.0
    for side in range(len(outline)):
        x0, y0 = outline[side, 0], outline[side, 1]
        dx, dy = outline[side, 2] - x0, outline[side, 3] - y0
        if (y0 > 0) != (outline[side, 3] > 0) and x0 - y0 * dx / dy > radius_km:
            crossings += 1
        foot = min(max(-(x0 * dx + y0 * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
        for x, y in ((x0, y0), (x0 + foot * dx, y0 + foot * dy)):
            off_km = abs(math.sqrt(x * x + y * y) - radius_km)
            if off_km < least_km:
                least_km, nearest_x, nearest_y = off_km, x, y
    return (0.0, 2 * math.pi) if crossings % 2 else (math.atan2(nearest_y, nearest_x), 1e-9)


@compiled
def _spread(
    site: FloatArray,
    zone: int,
    share: float,
    radius_km: float,
    arcs: FloatArray,
    arc_count: int,
    step: float,
    found: FloatArray,
    count: int,
) -> int:
    """Add epicentres along the arcs, no more than a step apart, and return the new count."""
    total = 0.0
    for arc in range(arc_count):
        total += arcs[arc, 1]
    level = max(math.sqrt(site[0] ** 2 + site[1] ** 2), 1e-300)
    sine, cosine = math.sin(radius_km / EARTH_RADIUS_KM), math.cos(radius_km / EARTH_RADIUS_KM)
    for arc in range(arc_count):
        pieces = max(1, math.ceil(arcs[arc, 1] / max(step, step * total / (2 * math.pi)) - 1e-6))
        for piece in range(pieces):
            angle = arcs[arc, 0] + arcs[arc, 1] * (piece + 0.5) / pieces
            east, north = sine * math.cos(angle) / level, sine * math.sin(angle) / level
            found[count, ZONE], found[count, SHARE] = zone, share * arcs[arc, 1] / (total * pieces)
            found[count, EAST], found[count, NORTH] = _offset_km(
                site,
                (cosine - north * site[2]) * site[0] - east * site[1],
                (cosine - north * site[2]) * site[1] + east * site[0],
                cosine * site[2] + north * level**2,
                radius_km,
            )
            count += 1
    return count

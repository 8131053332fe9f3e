"""W for a fault: the share of its ruptures at each distance from a site.

All is in a plane about the fault, in km: x east, y north, z down.
"""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled

_STEP_DOUBLES_AT_KM = 40.0


@compiled
def rupture_weights(
    sites: FloatArray,
    edge: FloatArray,
    down_dip: FloatArray,
    width_km: float,
    sizes: FloatArray,
    to_centre: bool,
    is_flat: bool,
    step_km: float,
    nodes_km: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Shares [site, magnitude, node], and each site's Rjb from the whole fault.

    `edge` is the top edge, as x, y, z and the distance along it. `sizes` is [magnitude, case]
    of length, width and weight. Ruptures lie anywhere on the fault with equal chance, and never
    past its ends. A distance is to the rupture's centre or to its nearest point, in depth or flat.
    """
    shares, gaps_km = np.zeros((len(sites), len(sizes), len(nodes_km))), np.empty(len(sites))
    length_km = edge[-1, 3]
    for site in range(len(sites)):
        x, y = sites[site, 0], sites[site, 1]
        gaps_km[site] = _distance(x, y, edge, down_dip, 0.0, length_km, 0.0, width_km, True)
        if gaps_km[site] >= nodes_km[-1]:
            continue
        step = step_km * (1 + gaps_km[site] / _STEP_DOUBLES_AT_KM)
        for magnitude in range(sizes.shape[0]):
            for case in range(sizes.shape[1]):
                length, width = sizes[magnitude, case, 0], sizes[magnitude, case, 1]
                along = max(1, math.ceil((length_km - length) / step))
                down = max(1, math.ceil((width_km - width) / step))
                share = sizes[magnitude, case, 2] / (along * down)
                for i in range(along):
                    start = (length_km - length) * (i + 0.5) / along
                    for j in range(down):
                        top = (width_km - width) * (j + 0.5) / down
                        if to_centre:
                            r = _distance(
                                x,
                                y,
                                edge,
                                down_dip,
                                start + length / 2,
                                0.0,
                                top + width / 2,
                                0.0,
                                is_flat,
                            )
                        else:
                            r = _distance(x, y, edge, down_dip, start, length, top, width, is_flat)
                        if r < nodes_km[-1]:
                            node = np.searchsorted(nodes_km, r, "right") - 1
                            past = (r - nodes_km[node]) / (nodes_km[node + 1] - nodes_km[node])
                            shares[site, magnitude, node] += share * (1 - past)
                            shares[site, magnitude, node + 1] += share * past
    return shares, gaps_km


@compiled
def _distance(
    x: float,
    y: float,
    edge: FloatArray,
    down_dip: FloatArray,
    start: float,
    length: float,
    top: float,
    width: float,
    is_flat: bool,
) -> float:
    """To the part of the fault that starts so far along and down it."""
    sink = 0.0 if is_flat else 1.0
    least2 = math.inf
    for leg in range(len(edge) - 1):
        first, last = max(start, edge[leg, 3]), min(start + length, edge[leg + 1, 3])
        if first > last:
            continue
        leg_km = edge[leg + 1, 3] - edge[leg, 3]
        east, north = (
            (edge[leg + 1, 0] - edge[leg, 0]) / leg_km,
            (edge[leg + 1, 1] - edge[leg, 1]) / leg_km,
        )
        px = x - edge[leg, 0] - east * (first - edge[leg, 3]) - top * down_dip[0]
        py = y - edge[leg, 1] - north * (first - edge[leg, 3]) - top * down_dip[1]
        pz = -sink * (edge[leg, 2] + top * down_dip[2])
        side = (east * (last - first), north * (last - first), 0.0)
        slope = (width * down_dip[0], width * down_dip[1], sink * width * down_dip[2])
        least2 = min(least2, _to_parallelogram2((px, py, pz), side, slope))
    return math.sqrt(least2)


_Vector = tuple[float, float, float]


@compiled
def _to_parallelogram2(p: _Vector, a: _Vector, b: _Vector) -> float:
    """The squared distance from p to the points u a + v b, with u and v from 0 to 1."""
    aa, ab, bb, pa, pb, pp = _dot(a, a), _dot(a, b), _dot(b, b), _dot(p, a), _dot(p, b), _dot(p, p)
    determinant = aa * bb - ab * ab
    if determinant > 1e-12:
        u, v = (pa * bb - pb * ab) / determinant, (pb * aa - pa * ab) / determinant
        if 0 <= u <= 1 and 0 <= v <= 1:
            return max(pp - u * pa - v * pb, 0.0)
    return min(
        _to_side2(pp, pa, aa),
        _to_side2(pp, pb, bb),
        _to_side2(pp - 2 * pb + bb, pa - ab, aa),
        _to_side2(pp - 2 * pa + aa, pb - ab, bb),
    )


@compiled
def _to_side2(pp: float, pa: float, aa: float) -> float:
    u = min(max(pa / (aa + 1e-300), 0.0), 1.0)
    return max(pp - 2 * u * pa + u * u * aa, 0.0)


@compiled
def _dot(a: _Vector, b: _Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

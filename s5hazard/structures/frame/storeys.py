"""How a frame of any shape divides into storeys."""

import bisect
import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.structures.frame.file import NodeEntry
from s5hazard.structures.frame.layout import NEAR_M

_LOWEST_STOREY_M, _LIGHTEST_FLOOR = 2, 0.1  # the second is a share of the heaviest
Span = tuple[NodeEntry, NodeEntry]  # a column's foot and head


@dataclass(frozen=True)
class Storey:
    top_m: float
    floor: list[int]  # the places, among the frame's nodes, of those that carry its mass
    columns: list[Span]


def is_moving_mass(node: NodeEntry) -> bool:
    return node.mass_t > 0 and node.support in (None, "roller")


def floors_of_mass(nodes: Sequence[NodeEntry]) -> list[float]:
    """Return the heights that have a floor's mass. Of two that are close, the upper counts."""
    masses_t: defaultdict[float, float] = defaultdict(float)
    for node in filter(is_moving_mass, nodes):
        masses_t[round(node.y_m, 3)] += node.mass_t
    floors_m: list[float] = []
    for y_m in sorted(masses_t, reverse=True):
        is_apart = not floors_m or floors_m[-1] - y_m >= _LOWEST_STOREY_M
        if is_apart and masses_t[y_m] >= _LIGHTEST_FLOOR * max(masses_t.values()):
            floors_m.append(y_m)
    if max(masses_t) - floors_m[0] >= _LOWEST_STOREY_M:  # a light roof still has a drift under it
        floors_m.insert(0, max(masses_t))
    return floors_m[::-1]


def storey_at(floors_m: Sequence[float], y_m: float) -> int:
    """The lowest is 1. A floor belongs to the storey under it."""
    return min(bisect.bisect_left(floors_m, y_m - NEAR_M) + 1, len(floors_m))


def storeys_of(
    floors_m: Sequence[float],
    nodes: Sequence[NodeEntry],
    columns: Sequence[Span],
    beams: Sequence[Span],
) -> list[Storey]:
    too_high_m = floors_m[-1] + _LOWEST_STOREY_M + NEAR_M
    if above := [e for e in nodes if is_moving_mass(e) and e.y_m >= too_high_m]:
        raise InputError(
            phrase(
                "node {node} has a mass above the last of floor_heights_m. Add its height there.",
                node=above[0].id,
            )
        )
    whole, storeys = _joined(columns, beams, floors_m), []
    for below_m, top_m in itertools.pairwise([min(e.y_m for e in nodes), *floors_m]):
        floor = [
            at
            for at, node in enumerate(nodes)
            if is_moving_mass(node) and below_m + NEAR_M < node.y_m < top_m + NEAR_M
        ]
        own = [e for e in whole if e[0].y_m < top_m - NEAR_M and e[1].y_m > below_m + NEAR_M]
        if not (floor and own):
            raise InputError(
                phrase(
                    "the storey under the floor at {top_m:g} m has no mass or no column. Give the "
                    "floors' y_m, from the lowest, as floor_heights_m.",
                    top_m=top_m,
                )
            )
        storeys.append(Storey(top_m, floor, own))
    return storeys


def _joined(
    columns: Sequence[Span], beams: Sequence[Span], floors_m: Sequence[float]
) -> list[Span]:
    """Join the pieces of a column that is cut between floors, where nothing else meets it."""
    ends = Counter(node.id for each in (*columns, *beams) for node in each)
    above = {foot.id: head for foot, head in columns}
    cuts = {
        head.id
        for _, head in columns
        if ends[head.id] == 2
        and head.id in above
        and all(abs(head.y_m - each) > NEAR_M for each in floors_m)
    }
    whole = []
    for foot, head in columns:
        while head.id in cuts:
            head = above[head.id]
        if foot.id not in cuts:
            whole.append((foot, head))
    return whole

"""Whether nodes and members make one frame that stands."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.phrases import phrase
from s5hazard.structures.frame.file import MemberEntry, NodeEntry

NEAR_M = 0.001
# Which of x, y and the rotation a support holds.
HELD: dict[str | None, list[int]] = {"fixed": [0, 1, 2], "pinned": [0, 1], "roller": [1], None: []}


def check_layout(nodes: Sequence[NodeEntry], members: Sequence[MemberEntry]) -> None:
    if not (nodes and members):
        raise InputError(phrase("give both node and member."))
    if twice := [each for each, count in Counter(node.id for node in nodes).items() if count > 1]:
        raise InputError(phrase("two nodes have the id {id}. Renumber one.", id=twice[0]))
    index = {node.id: at for at, node in enumerate(nodes)}
    joining: dict[frozenset[int], int] = {}
    for number, member in enumerate(members, 1):
        if len(pair := frozenset(member.nodes) & index.keys()) < 2:
            raise InputError(
                phrase(
                    "member {number} joins nodes {start} and {end}. Give the ids of two "
                    "different nodes of the file.",
                    number=number,
                    start=member.nodes[0],
                    end=member.nodes[1],
                )
            )
        if (other := joining.setdefault(frozenset(pair), number)) != number:
            raise InputError(
                phrase(
                    "members {other} and {number} join the same nodes. Remove one.",
                    other=other,
                    number=number,
                )
            )
    ends = np.array([[index[each] for each in member.nodes] for member in members])
    places_m = np.array([(node.x_m, node.y_m) for node in nodes])
    _check_joined(nodes, ends)
    _check_apart(nodes, places_m, ends)
    _check_supported(nodes, places_m)


def _ids(nodes: Iterable[NodeEntry]) -> str:
    return first_few((str(node.id) for node in nodes), 8)


def _check_joined(nodes: Sequence[NodeEntry], ends: IntArray) -> None:
    links = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(nodes), len(nodes)))
    parts = connected_components(links, directed=False)[1]
    main = np.bincount(parts).argmax()
    if loose := [node for node, part in zip(nodes, parts, strict=True) if part != main]:
        raise InputError(
            phrase(
                "no member joins these nodes to the rest of the frame: {nodes}. Join or remove "
                "them.",
                nodes=_ids(loose),
            )
        )


def _check_apart(nodes: Sequence[NodeEntry], places_m: FloatArray, ends: IntArray) -> None:
    """A node on a member that does not end there looks joined, and is not."""
    for number, (start, end) in enumerate(ends, 1):
        run_m, offsets_m = places_m[end] - places_m[start], places_m - places_m[start]
        along = np.clip(offsets_m @ run_m / max(run_m @ run_m, NEAR_M**2), 0, 1)
        is_on = np.hypot(*(offsets_m - np.outer(along, run_m)).T) < NEAR_M
        is_on[[start, end]] = False
        if is_on.any():
            raise InputError(
                phrase(
                    "node {id} lies on member {number}, which does not end at it. Cut the member "
                    "there, or move the node.",
                    id=nodes[is_on.argmax()].id,
                    number=number,
                )
            )


def _check_supported(nodes: Sequence[NodeEntry], places_m: FloatArray) -> None:
    """Every joint carries moment, so the only mechanism is the whole frame's rigid motion."""
    if not (supports := [node for node in nodes if node.support]):
        raise InputError(phrase('the frame has no support. Give a node support = "fixed".'))
    held = [
        np.array([[1, 0, -y_m], [0, 1, x_m], [0, 0, 1]])[HELD[node.support]]
        for node, (x_m, y_m) in zip(nodes, places_m - places_m[0], strict=True)
    ]
    if np.linalg.matrix_rank(np.vstack(held), tol=NEAR_M / 10) < 3:
        can_slide = all(node.support == "roller" for node in supports)
        raise InputError(
            phrase(
                "the frame is a mechanism: it can {move} on the supports at nodes {nodes}. Fix "
                "one, or add another.",
                move=phrase("slide") if can_slide else phrase("turn"),
                nodes=_ids(supports),
            )
        )

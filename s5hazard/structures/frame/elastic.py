"""The frame before it yields: its matrices, its state under gravity, and its modes.

Each node has two translations and a rotation. Each end of a member has a rotation of its own, and
a spring joins that to its node's.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve, eigh

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.structures.frame.layout import HELD
from s5hazard.structures.frame.model import Frame, Member


@dataclass(frozen=True, eq=False)
class Elastic:
    """Over the free degrees of freedom."""

    frame: Frame
    stiffness: FloatArray  # with the springs, and any P-delta
    masses_t: FloatArray
    to_springs: FloatArray  # [hinge, freedom]: the springs' rotations, positive in sagging
    to_sways: FloatArray  # [node, freedom]: the nodes' horizontal displacements
    gravity_knm: FloatArray  # each hinge's moment
    gravity_kn: float  # the whole load

    @property
    def is_horizontal(self) -> FloatArray:
        return np.asarray(self.to_sways.sum(axis=0))

    @property
    def horizontal_mass_t(self) -> float:
        return float(self.masses_t @ self.is_horizontal)


@dataclass(frozen=True)
class Mode:
    period_s: float
    mass_share: float  # of the horizontal mass
    shape: FloatArray  # each node's horizontal displacement; the greatest of any direction is 1


@dataclass(frozen=True)
class _Placed:
    """A member, and the freedoms of its start's node, its end's node and its two own rotations."""

    member: Member
    freedoms: IntArray

    def direction(self) -> FloatArray:
        return np.asarray(np.divide(self.member.run_m, self.member.length_m))

    def stretch(self) -> FloatArray:
        cos, sin = self.direction()
        return np.array([-cos, -sin, 0, cos, sin, 0, 0, 0])

    def sway(self) -> FloatArray:
        """Give the motion of the end's node across the member, less that of the start's."""
        cos, sin = self.direction()
        return np.array([sin, -cos, 0, -sin, cos, 0, 0, 0])

    def stiffness(self) -> FloatArray:
        section, free_m = self.member.section, self.member.free_m
        chord = (self.sway() - section.rigid_end_m * np.array([0, 0, 1, 0, 0, 1, 0, 0])) / free_m
        turns = np.eye(8)[6:] - chord
        bending = section.ei_knm2 / free_m * turns.T @ np.array([[4, 2], [2, 4]]) @ turns
        return np.asarray(bending + section.ea_kn / free_m * np.outer(*[self.stretch()] * 2))

    def loads(self) -> FloatArray:
        """Return what a uniform weight along the member gives at its freedoms."""
        load_kn_m, rigid_m = self.member.load_kn_m or 0, self.member.section.rigid_end_m
        across_kn_m, half_kn = load_kn_m * self.direction()[0], load_kn_m * self.member.length_m / 2
        fixed_knm = across_kn_m * self.member.free_m**2 / 12
        of_rigid_knm = across_kn_m * rigid_m * (self.member.free_m + rigid_m) / 2
        return np.array(
            [0, -half_kn, -of_rigid_knm, 0, -half_kn, of_rigid_knm, -fixed_knm, fixed_knm]
        )


def elastic_frame(frame: Frame, *, gravity: bool, p_delta: bool) -> Elastic:
    first = {node.id: 3 * at for at, node in enumerate(frame.nodes)}
    of_nodes, hinge_count = 3 * len(frame.nodes), len(frame.hinges)
    size = of_nodes + hinge_count
    stiffness, to_springs = np.zeros((size, size)), np.zeros((hinge_count, size))
    masses_t, loads, placed = np.zeros(size), np.zeros(size), []
    for at, member in enumerate(frame.members):
        start, end = (first[node.id] for node in member.nodes)
        own = of_nodes + 2 * at
        freedoms = np.r_[start : start + 3, end : end + 3, own, own + 1]
        placed.append(each := _Placed(member, freedoms))
        stiffness[np.ix_(freedoms, freedoms)] += each.stiffness()
        loads[freedoms] += each.loads()
        to_springs[2 * at, [own, start + 2]] = 1, -1
        to_springs[2 * at + 1, [own + 1, end + 2]] = -1, 1
    springs_knm = np.array([hinge.spring_knm for hinge in frame.hinges])
    stiffness += to_springs.T * springs_knm @ to_springs
    has_loads = any(node.load_kn is not None for node in frame.nodes) or any(
        member.load_kn_m is not None for member in frame.members
    )
    is_free = np.ones(size, bool)
    for node in frame.nodes:
        at = first[node.id]
        masses_t[at : at + 2] = node.mass_t, node.vertical_mass_t
        loads[at + 1] -= (node.load_kn or 0) if has_loads else node.mass_t * GRAVITY_CM_S2 / 100
        is_free[[at + each for each in HELD[node.support]]] = False
    free, settled = np.ix_(is_free, is_free), np.zeros(size)
    if gravity:
        settled[is_free] = _solved(frame, stiffness[free], loads[is_free])
    if p_delta:
        for each in placed:
            stretch_m = each.stretch() @ settled[each.freedoms]
            tension_kn = each.member.section.ea_kn / each.member.free_m * stretch_m
            geometric = tension_kn / each.member.length_m * np.outer(each.sway(), each.sway())
            stiffness[np.ix_(each.freedoms, each.freedoms)] += geometric
        settled[is_free] = _solved(frame, stiffness[free], loads[is_free])
    gravity_knm = springs_knm * (to_springs @ settled)
    _require_elastic(frame, gravity_knm)
    return Elastic(
        frame=frame,
        stiffness=stiffness[free],
        masses_t=masses_t[is_free],
        to_springs=to_springs[:, is_free],
        to_sways=np.eye(of_nodes, size)[::3, is_free],
        gravity_knm=gravity_knm,
        gravity_kn=-float(loads[1:of_nodes:3].sum()) if gravity else 0,
    )


def _solved(frame: Frame, stiffness: FloatArray, loads: FloatArray) -> FloatArray:
    try:
        return np.asarray(cho_solve(cho_factor(stiffness), loads))
    except LinAlgError:
        raise InputError(
            phrase(
                "{path}: the frame cannot stand: it buckles, or has almost no stiffness. Check "
                "the units of its sections and loads.",
                path=frame.file.path.name,
            )
        ) from None


def _require_elastic(frame: Frame, moments_knm: FloatArray) -> None:
    for at, (hinge, moment_knm) in enumerate(zip(frame.hinges, moments_knm, strict=True)):
        yield_knm = (hinge.sagging if moment_knm > 0 else hinge.hogging).yield_force
        if abs(moment_knm) >= yield_knm:
            member, node = frame.place_of(at)
            raise InputError(
                phrase(
                    "{path}: member {member} yields at node {node} under gravity alone, with "
                    "{moment_knm:.4g} kN m against {yield_knm:.4g}. Check its load and strength.",
                    path=frame.file.path.name,
                    member=member,
                    node=node.id,
                    moment_knm=abs(moment_knm),
                    yield_knm=yield_knm,
                )
            )


def modes_of(elastic: Elastic) -> list[Mode]:
    """Return them all, from the longest period. Freedoms without mass are condensed away."""
    has_mass = elastic.masses_t > 0
    roots = np.sqrt(elastic.masses_t[has_mass])
    unit_loads = np.eye(len(has_mass))[:, has_mass] * roots
    flexibility = _solved(elastic.frame, elastic.stiffness, unit_loads)
    inverse_squares, vectors = eigh(unit_loads.T @ flexibility)
    swaying = roots * elastic.is_horizontal[has_mass]
    modes = []
    for value, vector in zip(inverse_squares[::-1], vectors.T[::-1], strict=True):
        sways = elastic.to_sways @ (flexibility @ vector) / value
        greatest = max(np.abs(sways).max(), np.abs(vector / roots).max())
        modes.append(
            Mode(
                period_s=2 * math.pi * math.sqrt(max(value, 0)),
                mass_share=float((swaying @ vector) ** 2 / (swaying @ swaying)),
                shape=sways / math.copysign(greatest, sways[np.abs(sways).argmax()]),
            )
        )
    return modes

"""A frame's nodes, members and hinges, read from its file and checked. Units are m, kN and t."""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import Verbatim, compose, phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import read_settings
from s5hazard.structures.damage_indices import Capacity
from s5hazard.structures.frame.file import (
    FrameFile,
    HingeEntry,
    MemberEntry,
    NodeEntry,
    SectionEntry,
)
from s5hazard.structures.frame.grid import nodes_and_members
from s5hazard.structures.frame.layout import check_layout
from s5hazard.structures.frame.storeys import (
    Storey,
    floors_of_mass,
    is_moving_mass,
    storey_at,
    storeys_of,
)

SPRING_LENGTH_M = 0.01  # a spring is as stiff as this length of its member, so nearly rigid
_Named = TypeVar("_Named", bound=HingeEntry)


@dataclass(frozen=True)
class Hinge:
    """Its capacities are in curvature and moment."""

    sagging: Capacity
    hogging: Capacity
    beta: float
    exponent: float
    length_m: float
    ei_knm2: float
    hardening: float  # of moment against curvature

    @property
    def spring_knm(self) -> float:
        return self.ei_knm2 / SPRING_LENGTH_M

    @property
    def spring_hardening(self) -> float:
        return 1 / (1 + self.length_m / SPRING_LENGTH_M * (1 / self.hardening - 1))


@dataclass(frozen=True)
class Member:
    """A beam runs to the right and a column up, so that sagging stretches its right-hand side."""

    nodes: tuple[NodeEntry, NodeEntry]
    section: SectionEntry
    hinges: tuple[Hinge, Hinge]
    load_kn_m: float | None

    @property
    def run_m(self) -> tuple[float, float]:
        start, end = self.nodes
        return end.x_m - start.x_m, end.y_m - start.y_m

    @property
    def length_m(self) -> float:
        return math.hypot(*self.run_m)

    @property
    def free_m(self) -> float:
        return self.length_m - 2 * self.section.rigid_end_m

    @property
    def is_column(self) -> bool:
        return abs(self.run_m[1]) > abs(self.run_m[0])


@dataclass(frozen=True, eq=False)
class Frame:
    nodes: Sequence[NodeEntry]
    members: Sequence[Member]
    storeys: Sequence[Storey]
    mass_damping_per_s: float | None
    file: InputFile

    @functools.cached_property
    def hinges(self) -> list[Hinge]:
        return [hinge for member in self.members for hinge in member.hinges]

    def place_of(self, hinge: int) -> tuple[int, NodeEntry]:
        """Return the number of a hinge's member, and its node."""
        return hinge // 2 + 1, self.members[hinge // 2].nodes[hinge % 2]

    @property
    def floors_m(self) -> list[float]:
        return [each.top_m for each in self.storeys]

    def storey_of(self, hinge: int) -> int:
        """A storey has its columns and the beams above them."""
        nodes = self.members[hinge // 2].nodes
        own, other = nodes[hinge % 2], nodes[1 - hinge % 2]
        return storey_at(self.floors_m, 0.9 * own.y_m + 0.1 * other.y_m)


def read_frame(path: Path) -> Frame:
    given = read_settings(path, FrameFile)
    try:
        nodes, entries = nodes_and_members(given)
        check_layout(nodes, entries)
        by_id, sections = {node.id: node for node in nodes}, _by_name(given.section)
        hinges = _by_name([*given.section, *given.hinge])
        members = [
            _member(number, each, by_id, sections, hinges) for number, each in enumerate(entries, 1)
        ]
        if not any(map(is_moving_mass, nodes)):
            raise InputError(phrase("no node that can move has a mass. Give mass_t."))
        floors_m = given.floor_heights_m or floors_of_mass(nodes)
        if given.storey_heights_m:
            floors_m = list(itertools.accumulate(given.storey_heights_m))
        columns = [each.nodes for each in members if each.is_column]
        storeys = storeys_of(
            floors_m, nodes, columns, [e.nodes for e in members if not e.is_column]
        )
    except InputError as error:
        raise InputError(compose("{path}: {fault}", path=path, fault=error.message)) from None
    return Frame(nodes, members, storeys, given.mass_damping_per_s, InputFile.at(path))


def _by_name(entries: Iterable[_Named]) -> dict[str, _Named]:
    found: dict[str, _Named] = {}
    for each in entries:
        if found.setdefault(each.name.strip().casefold(), each) is not each:
            raise InputError(
                phrase("the name {name} is given twice. Rename one.", name=Verbatim(each.name))
            )
    return found


def _named(name: str, entries: Mapping[str, _Named], number: int) -> _Named:
    if (key := name.strip().casefold()) not in entries:
        raise InputError(
            phrase(
                "member {number} names {name}, which is not defined. {hint}",
                number=number,
                name=Verbatim(name),
                hint=choices_hint(key, entries),
            )
        )
    return entries[key]


def _member(
    number: int,
    given: MemberEntry,
    nodes: Mapping[int, NodeEntry],
    sections: Mapping[str, SectionEntry],
    hinges: Mapping[str, HingeEntry],
) -> Member:
    section, names = _named(given.section, sections, number), given.hinges or [given.section]
    start, end = (nodes[each] for each in given.nodes)
    first, second = (_hinge(_named(names[at], hinges, number), section) for at in (0, -1))
    member = Member((start, end), section, (first, second), given.load_kn_m)
    if member.run_m[1 if member.is_column else 0] < 0:  # it must run upwards, or to the right
        member = Member((end, start), section, (second, first), given.load_kn_m)
    if member.free_m < max(member.hinges[0].length_m, 0.1):
        raise InputError(
            phrase(
                "member {number} is {length_m:.3g} m long, too short for its hinges and rigid "
                "ends. Check that all are in m.",
                number=number,
                length_m=member.length_m,
            )
        )
    return member


def _hinge(given: HingeEntry, section: SectionEntry) -> Hinge:
    length_m = section.hinge_length_m or (section.depth_m or 0) / 2
    if not (length_m and given.yield_knm and given.ultimate_curvature_per_m):
        missing = "ultimate_curvature_per_m" if given.yield_knm else "yield_knm"
        owner, key = (given, missing) if length_m else (section, "depth_m")
        raise InputError(phrase("{name} has no {key}. Add it.", name=Verbatim(owner.name), key=key))
    sides = []
    for side in (0, -1):
        yield_knm, ultimate_per_m = given.yield_knm[side], given.ultimate_curvature_per_m[side]
        yield_per_m, elastic_knm = yield_knm / section.ei_knm2, ultimate_per_m * section.ei_knm2
        on_skeleton_knm = yield_knm + section.hardening * (elastic_knm - yield_knm)
        ultimate_knm = given.ultimate_knm[side] if given.ultimate_knm else on_skeleton_knm
        if not yield_knm <= ultimate_knm <= elastic_knm / 1.05 or elastic_knm > 500 * yield_knm:
            raise InputError(
                phrase(
                    "{name} yields at {at_yield:.3g} per m and {yield_knm:.4g} kN m, and fails at "
                    "{at_failure:.3g} per m and {moment_knm:.4g} kN m. That is not a point past "
                    "yield, at a ductility up to 500. Check the units.",
                    name=Verbatim(given.name),
                    at_yield=yield_per_m,
                    yield_knm=yield_knm,
                    at_failure=ultimate_per_m,
                    moment_knm=ultimate_knm,
                )
            )
        sides.append(
            Capacity(
                yield_x=yield_per_m,
                yield_force=yield_knm,
                ultimate_x=ultimate_per_m,
                ultimate_force=ultimate_knm,
            )
        )
    return Hinge(
        sagging=sides[0],
        hogging=sides[1],
        beta=(given if "beta" in given.model_fields_set else section).beta,
        exponent=(given if "exponent" in given.model_fields_set else section).exponent,
        length_m=length_m,
        ei_knm2=section.ei_knm2,
        hardening=section.hardening,
    )

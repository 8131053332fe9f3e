"""A frame of storeys and bays, spelt out as nodes and members."""

import itertools
from collections.abc import Sequence
from typing import TypeVar

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.structures.frame.file import MOST_MEMBERS, FrameFile, MemberEntry, NodeEntry

_NEEDED = ("storey_heights_m", "bay_widths_m", "floor_masses_t", "columns", "beams")
_Value = TypeVar("_Value")


def nodes_and_members(given: FrameFile) -> tuple[list[NodeEntry], list[MemberEntry]]:
    keys = [key for key in (*_NEEDED, "beam_loads_kn_m", "base") if getattr(given, key)]
    if bool(keys) == bool(given.node or given.member or given.floor_heights_m):
        raise InputError(
            phrase("describe the frame either by storey_heights_m, or by node and member.")
        )
    if not keys:
        _require_few(len(given.member), len(given.node))
        return given.node, given.member
    heights_m, widths_m = given.storey_heights_m, given.bay_widths_m
    if not (heights_m and widths_m and given.floor_masses_t and given.columns and given.beams):
        missing = next(key for key in _NEEDED if key not in keys)
        raise InputError(phrase("the key {name} is missing. Add it.", name=missing))
    storeys, lines, whole_m = len(heights_m), len(widths_m) + 1, sum(widths_m)
    _require_few(storeys * (2 * lines - 1))
    masses_t = _each(given.floor_masses_t, storeys, "floor_masses_t")
    if not all(masses_t):
        raise InputError(phrase("floor_masses_t has a zero. Give each floor its mass."))
    weights_kn_m = [mass_t * GRAVITY_CM_S2 / 100 / whole_m for mass_t in masses_t]
    loads_kn_m = _each(given.beam_loads_kn_m or weights_kn_m, storeys, "beam_loads_kn_m")
    shares = [(a + b) / 2 / whole_m for a, b in itertools.pairwise([0, *widths_m, 0])]
    nodes = [
        NodeEntry.model_construct(
            id=floor * lines + line + 1,
            x_m=x_m,
            y_m=y_m,
            support=None if floor else given.base or "fixed",
            mass_t=masses_t[floor - 1] * shares[line] if floor else 0,
        )
        for floor, y_m in enumerate(itertools.accumulate(heights_m, initial=0.0))
        for line, x_m in enumerate(itertools.accumulate(widths_m, initial=0.0))
    ]
    columns = [
        MemberEntry(nodes=[below, below + lines], section=name)
        for storey, names in enumerate(_each(given.columns, storeys, "columns"))
        for below, name in enumerate(_each(names, lines, "columns"), storey * lines + 1)
    ]
    beams = [
        MemberEntry.model_construct(
            nodes=[left, left + 1], section=name, load_kn_m=loads_kn_m[floor - 1]
        )
        for floor, names in enumerate(_each(given.beams, storeys, "beams"), 1)
        for left, name in enumerate(_each(names, lines - 1, "beams"), floor * lines + 1)
    ]
    return nodes, columns + beams


def _each(values: Sequence[_Value], count: int, key: str) -> list[_Value]:
    if len(values) not in (1, count):
        raise InputError(
            phrase(
                "a list in {key} has {given} values, and storey_heights_m and bay_widths_m call "
                "for {count}. Give that many, or one for all.",
                key=key,
                given=len(values),
                count=count,
            )
        )
    return list(values) * (count // len(values))


def _require_few(*counts: int) -> None:
    if max(counts) > MOST_MEMBERS:
        raise InputError(
            phrase(
                "the frame has {count} members or nodes, and the limit is {most}. Model fewer.",
                count=max(counts),
                most=MOST_MEMBERS,
            )
        )

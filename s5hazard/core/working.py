"""What a calculation tells of itself: its settings, and each step with its formula and clause.

The terminal, the page and the calculation report print these, and know no formula of their own.
In a formula, _x or _{xy} is a subscript, and ^x or ^{xy} a power.
"""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    label: str
    formula: str  # the symbol, and after " = " how it is found
    value: float | str
    unit: str = ""
    digits: int = 4  # significant ones
    clause: str = ""  # of the text that the title names


@dataclass(frozen=True)
class Working:
    """One part of a calculation."""

    title: str
    steps: Sequence[Step]
    equations: Sequence[tuple[str, str]] = ()  # each with the range in which it holds
    remarks: Sequence[str] = ()
    table: Sequence[Sequence[str | float]] = ()  # a header, and its rows


@dataclass(frozen=True)
class Setting:
    """One input of a calculation."""

    name: str  # its column in a table
    label: str
    value: str | float
    text: str  # as a list of inputs shows it
    mention: str = ""  # in a one-line description, which leaves out what is usual

"""How an option is declared, once, for commands, tables, projects, the web API and the page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from s5hazard.core.errors import InputError, require_within
from s5hazard.core.numbers import typed_number
from s5hazard.core.phrases import phrase

_YES = {"true", "1", "yes", "y", "on", "si", "sì", "vero", "x"}
_NO = {"false", "0", "no", "n", "off", "falso"}


@dataclass(frozen=True, kw_only=True)
class Option:
    metavar: str = ""
    help: str = ""  # without it, no command has the option
    span: tuple[float, float] | None = None  # a number's, which tells which reading is meant
    is_whole: bool = False  # whether that number is a count
    is_switch: bool = False
    group: str = ""  # options that answer one question, and so replace one another
    headings: str = ""  # other names for its column in a table, with spaces between them
    units: str = ""  # what may follow those names
    curves: tuple[str, ...] | None = None  # those on which it acts, if not all
    label: str = ""  # on the page, which shows only the options that have one
    section: str = "motion"  # of the page's form
    choices: tuple[str, ...] = ()  # for a list on the page; the first is the default

    def read(self, text: str, place: str) -> Any:
        """Return the value that a text gives. `place` is what a message calls the option."""
        if self.is_switch:
            return yes_or_no(text, place)
        if not self.span:
            return text
        value = typed_number(text, place, *self.span)
        return whole(value, place) if self.is_whole else value


def option(default: Any = None, **about: Any) -> Any:
    """Declare a field of a dataclass. With `dataclasses.MISSING` as its default it is required."""
    return field(default=default, metadata={"option": Option(**about)})


def options_of(kind: Any) -> dict[str, Option]:
    return {each.name: each.metadata["option"] for each in fields(kind) if each.metadata}


def typed_values(
    kind: Any, given: Mapping[str, str | None], label: Callable[[str], str]
) -> dict[str, Any]:
    """Read a dataclass's options from text. `label` says what a message calls each."""
    options = options_of(kind)
    return {
        name: options[name].read(text, label(name))
        for name, text in given.items()
        if text is not None
    }


def require_spans(given: Any) -> None:
    """Refuse a dataclass that has a number outside its option's span."""
    for name, own in options_of(given).items():
        if own.span and (value := getattr(given, name)) is not None:
            require_within(own.label, value, *own.span)
            if own.is_whole:
                whole(value, own.label)


def whole(value: float, place: str) -> int:
    if value != round(value):
        raise InputError(
            phrase("{place}: {value:g} is not a whole number. Give one.", place=place, value=value)
        )
    return round(value)


def yes_or_no(text: str, place: str) -> bool:
    word = text.strip().lower()
    if word not in _YES | _NO:
        raise InputError(
            phrase(
                "{place}: {text!r} is neither true nor false. Write one of the two.",
                place=place,
                text=text,
            )
        )
    return word in _YES

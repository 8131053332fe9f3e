"""Faults in what a user gave. Each message names the file, the place and the remedy."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from s5hazard.core.phrases import compose, join, phrase

_MOST_CHOICES = 40
# Where `takes_frames` keeps a DataFrame, which means nothing to the user who gave it.
FRAME_FILE = re.compile(
    r"(?:[A-Z]:\\[^:]*?|/\S*?)s5hazard-\w+[\\/]\w+[\\/]DataFrame[\\/](\w+)\.\w+"
)


def naming_frames(text: str) -> str:
    return FRAME_FILE.sub(r"the DataFrame given as \1", text)


class InputError(ValueError):
    """The input cannot be used. The message names the file, the place and the remedy.

    Examples
    --------
    >>> import s5hazard
    >>> try:
    ...     s5hazard.design_spectrum("Udine", damping_pct=0.05)
    ... except s5hazard.InputError as error:
    ...     print(error)
    Damping is in percent, and 0.05 looks like a ratio. For 5%, give 5.
    """

    def __str__(self) -> str:
        return naming_frames(super().__str__())

    @property
    def message(self) -> str:
        """The message, which unlike `str(error)` can still be translated."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)


class OutsideModelError(InputError):
    """The source model says nothing about this site, so it has no design value."""


class IncompatibleError(InputError):
    """No set of records meets the criteria. The message says which of them binds."""


class InputWarning(UserWarning):
    """The input was used, under an assumption that its author should check."""

    def __str__(self) -> str:
        return naming_frames(super().__str__())


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file or a row before any message raised in the block. None adds nothing."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise InputError(compose("{place}: {error}", place=place, error=error.message)) from None


def choices_hint(given: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown name: the likely one, or else a list."""
    names = list(choices)
    close = difflib.get_close_matches(given.lower(), names, n=1)
    if close:
        return phrase("Did you mean {name!r}?", name=close[0])
    return phrase("Use one of: {names}.", names=first_few(names, _MOST_CHOICES))


def first_few(items: Iterable[str], most: int = 5) -> str:
    """A list cut short for a message."""
    names = list(items)
    first = join(", ", names[:most])
    if len(names) <= most:
        return first
    return phrase("{first} and {count} more", first=first, count=len(names) - most)


def require_within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(
            phrase(
                "{name} is {value:g}. Give a value from {low:g} to {high:g}.",
                name=name,
                value=value,
                low=low,
                high=high,
            )
        )


class Refusals:
    """Gathers errors, so that one message can name all that is wrong."""

    _MOST_SHOWN = 20

    def __init__(self) -> None:
        self._messages: dict[str, None] = {}

    def add(self, error: InputError | str) -> None:
        own = getattr(error, "refusals", [str(error)])
        self._messages |= dict.fromkeys(own)

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Keep an error that the block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            self.add(error)

    def raise_any(self) -> None:
        if not (messages := list(self._messages)):
            return
        # Where a thousand sources share one fault, it must not hide the others.
        by_cause: dict[str, list[str]] = {}
        for message in messages:
            by_cause.setdefault(message.partition(": ")[2] or message, []).append(message)
        lines = [
            first
            + (
                f" The same holds in {len(rest)} more, such as {rest[0].partition(': ')[0]}."
                if rest
                else ""
            )
            for first, *rest in by_cause.values()
        ]
        if len(lines) > self._MOST_SHOWN:
            lines[self._MOST_SHOWN :] = [f"And {len(lines) - self._MOST_SHOWN} more."]
        listed = "".join(f"\n- {line}" for line in lines)
        error = InputError(lines[0] if len(lines) == 1 else f"Several things need mending:{listed}")
        error.refusals = messages  # type: ignore[attr-defined]
        raise error

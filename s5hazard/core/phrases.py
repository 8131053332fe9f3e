"""English text that keeps its template and values, so that it can be said in another language."""

from collections.abc import Iterable, Mapping


class Phrase(str):
    """A string like any other. Slicing or adding to it gives a plain one, with no translation."""

    template: str
    values: Mapping[str, object]
    has_words: bool  # whether the template is in the catalogue of translations


class Verbatim(str):
    """A name, a clause or a user's text: never changed, and never read as a formula."""


def _made(template: str, values: Mapping[str, object], *, has_words: bool) -> Phrase:
    made = Phrase(template.format(**values) if values else template)
    made.template, made.values, made.has_words = template, values, has_words
    return made


def phrase(template: str, /, **values: object) -> str:
    """Mark a message for translation. With values, the template is one for `str.format`."""
    return _made(template, values, has_words=True)


def compose(template: str, /, **values: object) -> str:
    """Put phrases, names and numbers together with a template that has no words of its own."""
    return _made(template, values, has_words=False)


def join(separator: str, parts: Iterable[object]) -> str:
    """Like `str.join`, but empty parts are left out and the others stay translatable."""
    values = {f"part{index}": part for index, part in enumerate(parts) if part != ""}
    return compose(separator.join(f"{{{name}}}" for name in values), **values)

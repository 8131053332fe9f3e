"""Saying phrases in English or Italian, through gettext.

`tools/messages.py` keeps the catalogue in step with the source.
"""

import functools
import gettext
import io
import re
import string
from numbers import Real
from pathlib import Path
from typing import Any

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import Phrase, Verbatim

LANGUAGES = ("en", "it")
_NAMES = {"english": "en", "inglese": "en", "italian": "it", "italiano": "it"}
_DECIMAL_POINT = re.compile(r"(?<![\d.])(\d+)\.(\d+)(?!\.?\d)")


def checked_language(text: str) -> str:
    language = _NAMES.get(text.strip().lower(), text.strip().lower())
    if language not in LANGUAGES:
        raise InputError(f"Unknown language {text!r}. Use en or it.")
    return language


def catalogue_path(language: str) -> Path:
    return Path(__file__).with_name("locale") / language / "LC_MESSAGES" / "s5hazard.po"


@functools.cache
def translations(language: str) -> gettext.NullTranslations:
    """The catalogue is compiled when first needed, so no compiled copy can go out of date."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with catalogue_path(language).open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file), use_fuzzy=False)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def with_decimal_mark(text: str, language: str) -> str:
    return text if language == "en" else _DECIMAL_POINT.sub(r"\1,\2", text)


class _Filler(string.Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Phrase):
            return format(translate(value, self.language), format_spec)
        text = format(value, format_spec)
        return with_decimal_mark(text, self.language) if isinstance(value, Real) else text


def translate(text: str, language: str) -> str:
    """A phrase in the language, with its decimal mark. Any other text is returned as it is."""
    if language == "en" or not isinstance(text, Phrase):
        return str(text)
    template = translations(language).gettext(text.template) if text.has_words else text.template
    return _Filler(language).format(template, **text.values) if text.values else template


def localised(text: str, language: str) -> str:
    """A cell of a table: a phrase, a `Verbatim`, or else a number or a formula."""
    if isinstance(text, Phrase | Verbatim):
        return translate(text, language)
    return with_decimal_mark(text, language)

"""Text files in the encodings that people save."""

import codecs
import warnings
from pathlib import Path

from s5hazard.core.errors import InputError, InputWarning
from s5hazard.core.files import read_bytes
from s5hazard.core.phrases import phrase

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_AS_WINDOWS = "s5hazard-cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(content: bytes, path: Path, *, quietly: bool = False) -> str:
    """The file's text, with plain newlines and no byte-order mark.

    `quietly` is for formats in which a wrong code page can change nothing that is read.
    """
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in content:
            raise _not_text(path) from None
        text = content.decode("utf-8", errors=_AS_WINDOWS)  # a file may have been edited in both
        line = content.count(b"\n", 0, error.start) + 1
        if not quietly:
            warnings.warn(
                phrase(
                    "{path}, line {line}: not UTF-8, so read as Western European (Windows-1252). "
                    "If accented letters come out wrong, save the file as UTF-8.",
                    path=path,
                    line=line,
                ),
                InputWarning,
                stacklevel=2,
            )
    if quietly and not text.isascii():  # as in text that was copied from a page
        text = text.replace("\u00a0", " ").replace("−", "-")
    text, zero, rest = text.partition("\0")
    # Old tapes were filled out with zeros, but a table that ends in them was cut short.
    if zero and (not quietly or rest.strip("\0\r\n" + _DOS_END_OF_FILE)):
        raise _not_text(path)
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    start = content[:400]
    if start[1::2].count(0) > 0.4 * len(start):
        return "utf-16-le"
    if start[0::2].count(0) > 0.4 * len(start):
        return "utf-16-be"
    return None


def _not_text(path: Path) -> InputError:
    return InputError(
        phrase(
            "{path}: this is not a text file, or it is damaged. Save it as UTF-8 text, or unpack "
            "it if it is compressed.",
            path=path,
        )
    )

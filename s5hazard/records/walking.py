"""The files under some paths, inside zip archives too."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from s5hazard.core.errors import InputError
from s5hazard.core.limits import DEEPEST_ZIP, MOST_RECORD_FILE_BYTES, ZIP_RULE, most_unpacked_bytes
from s5hazard.core.tables.rows import ZIP_START
from s5hazard.records.formats.source import UnreadableFileError

_CLUTTER = ("__MACOSX", "Thumbs.db", "desktop.ini")
# A selection that was saved inside an archive would bring its scaled traces back as new records.
_SELECTION, _ITS_SCALED_FOLDERS = "selection.json", ("scaled", "at2", "esm", "opensees")
_READ_ERRORS = (
    OSError,
    EOFError,
    RuntimeError,
    NotImplementedError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    ValueError,
)


@dataclass(frozen=True)
class Entry:
    """A file that can be read until the walk moves past its archive."""

    path: str  # absolute, with / throughout; a member is named as if its zip were a folder
    stamp: str  # changes when the content does
    size: int
    opener: Callable[[], IO[bytes]]

    def read(self, count: int = -1) -> bytes:
        if count < 0 and self.size > MOST_RECORD_FILE_BYTES:
            raise UnreadableFileError(
                self.path,
                f"it is over {MOST_RECORD_FILE_BYTES / 1e6:g} MB. Cut it to the event.",
                "unknown",
            )
        try:
            with self.opener() as file:
                return file.read(count)
        except UnreadableFileError:
            raise
        except _READ_ERRORS as error:
            cause = getattr(error, "strerror", None) or (
                "it is encrypted" if "password" in str(error) else error
            )
            raise UnreadableFileError(
                self.path, f"it cannot be read ({cause}). Fetch it again."
            ) from None


def walk(paths: Iterable[Path], leave_out: Callable[[Path], bool]) -> Iterator[Entry]:
    """In a repeatable order, each file once. Hidden files and folders are passed over."""
    seen: set[Path] = set()
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder. Check the name.")
        for file in _files(path.resolve(), seen):
            if not leave_out(file):
                entry = file_entry(file)
                yield from _unpacked(entry, 0, _Allowance(most_unpacked_bytes(entry.size)))


def file_entry(path: Path) -> Entry:
    try:
        status = path.stat()
        size, stamp = status.st_size, f"{status.st_size} {status.st_mtime_ns}"
    except OSError:  # reading it will say why
        size, stamp = 0, ""
    return Entry(path.as_posix(), stamp, size, lambda: path.open("rb"))


def file_holding(path: str) -> Path | None:
    """The file itself, or the zip that it is in; None if that is gone."""
    return next((each for each in (Path(path), *Path(path).parents) if each.is_file()), None)


def is_gone(path: str) -> bool:
    return not os.path.lexists(path) and file_holding(path) is None


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name in _CLUTTER


def _files(path: Path, seen: set[Path]) -> Iterator[Path]:
    if path.is_dir():
        if (real := path.resolve()) in seen:  # a link may lead back up
            return
        seen.add(real)
        try:
            names = sorted(os.listdir(path))  # noqa: PTH208
        except OSError:
            yield path
            return
        for name in names:
            if not (_is_clutter(name) or (name in _ITS_SCALED_FOLDERS and _SELECTION in names)):
                yield from _files(path / name, seen)
    elif path not in seen and (path.is_file() or not path.exists()):
        seen.add(path)
        yield path


@dataclass
class _Allowance:
    """What a zip and all the zips inside it may still unpack to."""

    bytes_left: int


def _unpacked(entry: Entry, depth: int, allowance: _Allowance) -> Iterator[Entry]:
    def refuse() -> IO[bytes]:
        raise UnreadableFileError(
            entry.path, f"it unpacks to {ZIP_RULE}. If it holds records, unpack it first."
        )

    try:
        if depth == DEEPEST_ZIP or entry.read(4) != ZIP_START:
            raise zipfile.BadZipFile
        archive = zipfile.ZipFile(io.BytesIO(entry.read()) if depth else entry.path)
    except (UnreadableFileError, *_READ_ERRORS):
        yield entry
        return
    with archive:
        if "[Content_Types].xml" in archive.namelist():  # an Office document
            yield entry
            return
        allowance.bytes_left -= sum(each.file_size for each in archive.infolist())
        if allowance.bytes_left < 0:
            yield replace(entry, opener=refuse)
            return
        for member in sorted(archive.infolist(), key=lambda each: each.filename):
            if not member.is_dir() and not any(map(_is_clutter, member.filename.split("/"))):
                stamp = f"{member.file_size} {member.CRC}"
                inner = Entry(
                    f"{entry.path}/{member.filename}",
                    stamp,
                    member.file_size,
                    partial(archive.open, member),
                )
                yield from _unpacked(inner, depth + 1, allowance)

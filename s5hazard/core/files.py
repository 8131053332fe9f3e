"""Reading bytes with a clear error, and writing so that no half-made result is ever seen."""

import errno
import os
import re
import secrets
import shutil
import signal
import stat
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from s5hazard.core.errors import InputError, first_few
from s5hazard.core.limits import MOST_FILE_BYTES
from s5hazard.core.phrases import phrase

_LONGEST_NAME = 100  # its end is kept, for the sake of its suffix
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode):
                content = file.read() if status.st_size <= MOST_FILE_BYTES else None
            else:  # a pipe or a device tells no size, and may never end
                content = file.read(MOST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            phrase("{path}: no such file. Check the name and the folder.", path=path)
        ) from None
    except IsADirectoryError:
        raise InputError(phrase("{path}: this is a folder. Name a file.", path=path)) from None
    except OSError as error:
        raise InputError(
            phrase(
                "{path}: cannot be read ({strerror}). Check its access.",
                path=path,
                strerror=error.strerror,
            )
        ) from None
    if content is None or len(content) > MOST_FILE_BYTES:
        raise InputError(
            phrase(
                "{path}: it is over {size_gb:g} GB, the limit. Split it.",
                path=path,
                size_gb=MOST_FILE_BYTES / 1e9,
            )
        )
    return content


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder in `parent`, from which finished files can be renamed into place."""
    scratch = parent / f".unfinished-{secrets.token_hex(4)}"
    try:
        scratch.mkdir(parents=True)
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise
        raise InputError(
            phrase(
                "{parent}: cannot write here ({strerror}). Choose another folder.",
                parent=parent,
                strerror=error.strerror,
            )
        ) from None
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def require_room(folder: Path, size_bytes: int) -> None:
    """For libraries that crash, or fall silent, when the disk fills under them."""
    if shutil.disk_usage(folder).free < size_bytes:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if hasattr(os, "posix_fallocate"):  # which sees a user's quota too
        with tempfile.TemporaryFile(dir=folder) as probe:
            try:
                os.posix_fallocate(probe.fileno(), 0, size_bytes)
            except OSError as error:
                if error.errno in _NO_ROOM:
                    raise


class FileInUseError(OSError):
    """A result could not take an earlier file's place. The message is written for the user."""


def put_in_place(
    scratch: Path, names: Sequence[str], folder: Path, *, removed: Sequence[str] = ()
) -> None:
    """Rename finished files into a folder and take `removed` out of it: all of that, or nothing.

    The last name leaves first and arrives last, so it can mark a folder that is whole.
    """
    for name in names:
        with (scratch / name).open("r+b") as file:
            os.fsync(file.fileno())
    # Windows refuses to rename a file that is open, so the earlier ones are moved aside, from
    # where they can come back. A lone file is replaced in one step, and needs none of that.
    is_lone = len(names) == 1 and not removed
    earlier = [] if is_lone else [*reversed(names), *removed]
    aside = folder / f".earlier-{secrets.token_hex(4)}"
    moves = [(folder / n, aside / n, folder / n) for n in earlier if os.path.lexists(folder / n)]
    moves += [(scratch / name, folder / name, folder / name) for name in names]
    done: list[tuple[Path, Path]] = []
    new_folders: list[Path] = []
    with uninterrupted():
        for source, target, shown in moves:
            try:
                for parent in reversed([each for each in target.parents if not each.exists()]):
                    parent.mkdir()
                    new_folders.append(parent)
                source.replace(target)
            except OSError as error:
                _undo(done, new_folders, aside)
                if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                    raise
                raise FileInUseError(
                    phrase(
                        "{path}: it cannot be replaced. If it is open in another program, such as "
                        "Excel, close it and run this again. Nothing was changed.",
                        path=shown,
                    )
                ) from error
            done.append((source, target))
        shutil.rmtree(aside, ignore_errors=True)
        for emptied in {(folder / name).parent for name in removed} - {folder}:
            with suppress(OSError):  # it still holds something
                emptied.rmdir()


def _undo(done: Sequence[tuple[Path, Path]], new_folders: Sequence[Path], aside: Path) -> None:
    stranded = []
    for source, target in reversed(done):
        try:
            target.replace(source)
        except OSError:
            try:
                shutil.copy2(target, source)
                target.unlink()
            except OSError:
                stranded.append(target.name)
    for folder in reversed(new_folders):
        with suppress(OSError):
            folder.rmdir()
    if stranded:
        raise FileInUseError(
            phrase(
                "{parent}: writing failed, and {files} could not be put back. Earlier files "
                "that are missing are in {aside}. Close the programs that use them, and move them "
                "back.",
                parent=aside.parent,
                files=first_few(stranded),
                aside=aside,
            )
        )


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C waits for the end of the block, so that old and new files are never left mixed."""
    if threading.current_thread() is not threading.main_thread():  # which alone gets signals
        yield
        return
    caught: list[int] = []
    usual = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def atomic_file(target: Path) -> Iterator[Path]:
    """A path to write to, which becomes `target` only if the block ends well."""
    if target.is_dir():
        raise InputError(phrase("{path}: this is a folder. Name a file to write.", path=target))
    with scratch_folder(target.parent) as scratch:
        yield scratch / target.name
        put_in_place(scratch, [target.name], target.parent)


def file_name(text: str) -> str:
    """Return a name that is no path and is not hidden, from someone else's text."""
    return re.sub(r"[^\w.-]+|^\.+", "_", text[-_LONGEST_NAME:], flags=re.ASCII).rstrip(".") or "_"


def file_names(texts: Sequence[str]) -> list[str]:
    """Return a different name for each text. If any two would be alike, all are numbered."""
    names = list(map(file_name, texts))
    if len({each.casefold() for each in names}) == len(names):
        return names
    return [f"{number}_{each}" for number, each in enumerate(names, 1)]

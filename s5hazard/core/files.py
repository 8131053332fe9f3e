"""Reading bytes with a clear error, and writing so that no half-made result is ever seen."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from s5hazard.core.errors import InputError


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its access.") from None


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder in `parent`, from which finished files can be renamed into place."""
    scratch = parent / f".unfinished-{secrets.token_hex(4)}"
    try:
        scratch.mkdir(parents=True)
    except OSError as error:
        raise InputError(
            f"{parent}: cannot write here ({error.strerror}). Choose another folder."
        ) from None
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def put_in_place(finished: Path, target: Path) -> None:
    """Rename a finished file onto its target, once its content is on the disk."""
    with finished.open("r+b") as file:
        os.fsync(file.fileno())
    finished.replace(target)


@contextmanager
def atomic_file(target: Path) -> Iterator[Path]:
    """A path to write to, which becomes `target` only if the block ends well."""
    if target.is_dir():
        raise InputError(f"{target}: this is a folder. Name a file to write.")
    with scratch_folder(target.parent) as scratch:
        yield scratch / target.name
        put_in_place(scratch / target.name, target)

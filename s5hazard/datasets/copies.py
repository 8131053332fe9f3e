"""The user's own folder, and the checked copies of datasets that it holds."""

import hashlib
import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.files import read_bytes
from s5hazard.core.phrases import join, phrase
from s5hazard.datasets.registry import DATASETS, Dataset, Edition, PinnedFile, get_command

Contents = dict[str, bytes]  # of an edition's files, by name


def home_folder() -> Path:
    """$S5HAZARD_HOME, or else the folder that the system gives to a program's settings."""
    if chosen := os.environ.get("S5HAZARD_HOME"):
        return Path(chosen).expanduser()
    import typer

    return Path(typer.get_app_dir("s5hazard"))


def folder_of(dataset: Dataset) -> Path:
    return home_folder() / "data" / dataset.name


def _is_whole(content: bytes, file: PinnedFile) -> bool:
    return len(content) == file.size_bytes and hashlib.sha256(content).hexdigest() == file.sha256


def kept_edition(dataset: Dataset) -> Edition | None:
    """The edition whose files are all in the user's folder, and unchanged."""
    folder = folder_of(dataset)
    for edition in dataset.editions:
        paths = {each: folder / each.name for each in edition.files}
        if all(
            path.is_file() and _is_whole(read_bytes(path), each) for each, path in paths.items()
        ):
            return edition
    return None


def path_or_dataset(given: str | Path, name: str, *, aliases: dict[str, str] | None = None) -> Path:
    """The path given, or the kept copy of the dataset `name` if that is what was given.

    A file of that name comes first. `aliases` are further names, each of one of its files.
    """
    path, word, files = Path(given), str(given).strip().lower(), aliases or {}
    # A folder of shapefiles is a file to its reader.
    if word not in (name, *files) or path.is_file() or any(path.glob("*.shp")):
        return path
    dataset = DATASETS[name]
    if edition := kept_edition(dataset):
        return folder_of(dataset) / files.get(word, edition.files[0].name)
    if any(folder_of(dataset).glob("*")):
        raise InputError(
            phrase(
                "{folder}: the copy of {name} is changed or incomplete. Run {command} again.",
                folder=folder_of(dataset),
                name=name,
                command=get_command(name),
            )
        )
    raise InputError(
        phrase(
            "{name} has not been downloaded. Run {command}, or name a file.",
            name=name,
            command=get_command(name),
        )
    )


def recognised(dataset: Dataset, source: Path) -> tuple[Edition, Contents] | None:
    """The edition that a file, a folder or a zip holds whole. Files are known by their bytes."""
    found = _pinned_among(dataset, source)
    for edition in dataset.editions:
        if all(each.sha256 in found for each in edition.files):
            if _is_meant_as(dataset.editions[0], edition, source):
                return None
            return edition, {each.name: found[each.sha256] for each in edition.files}
    return None


def is_part_of(edition: Edition, fuller: Edition) -> bool:
    return set(edition.files) < set(fuller.files)


def _is_meant_as(fuller: Edition, found: Edition, source: Path) -> bool:
    """Tell whether a folder or zip also has files under the names that only `fuller` has."""
    if not (is_part_of(found, fuller) and (source.is_dir() or zipfile.is_zipfile(source))):
        return False
    return bool(list(_candidates(source, [e for e in fuller.files if e not in found.files])))


def not_a_copy(dataset: Dataset, source: Path) -> InputError:
    found = _pinned_among(dataset, source)
    first = dataset.editions[0]
    missing = [each.name for each in first.files if each.sha256 not in found]
    fault = phrase(
        "{source}: this is not a whole, unchanged copy of {name}, for no file there has the "
        "checksum of {files}. Nothing was changed. Copy it again from {address}.",
        source=source,
        name=dataset.name,
        files=first_few(missing),
        address=first.address(first.files[0]),
    )
    other = phrase(
        "To use another edition, give its path where you would write {name}.", name=dataset.name
    )
    if dataset.name == "ntc":
        other = phrase(
            "To use another file of the grid, give it to {reader}.",
            reader=spelt("read_ntc_grid", "`s5hazard spectrum --ntc-grid`"),
        )
    return InputError(join(" ", [fault, other]))


def _pinned_among(dataset: Dataset, source: Path) -> dict[str, bytes]:
    """By checksum. Git on Windows changes the ends of a text file's lines, so both are tried."""
    files = [each for edition in dataset.editions for each in edition.files]
    found: dict[str, bytes] = {}
    for content in _candidates(source, files):
        unix = content.replace(b"\r\n", b"\n")
        for form in (content, unix, unix.replace(b"\n", b"\r\n")):
            found |= {each.sha256: form for each in files if _is_whole(form, each)}
    return found


def _candidates(source: Path, files: list[PinnedFile]) -> Iterator[bytes]:
    names = {each.name.lower() for each in files}
    most_bytes = 2 * max(each.size_bytes for each in files)
    if source.suffix.lower() == ".zip" and source.is_file():
        try:
            with zipfile.ZipFile(source) as archive:
                for member in archive.infolist():
                    is_wanted = PurePosixPath(member.filename).name.lower() in names
                    if is_wanted and member.file_size <= most_bytes:
                        yield archive.read(member)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
            raise InputError(
                phrase(
                    "{source}: this zip cannot be opened. Copy it again, or unpack it.",
                    source=source,
                )
            ) from None
        return
    if source.is_dir():
        paths = [*source.glob("*"), *source.glob("*/*"), *source.glob("*/*/*")]
    else:
        yield read_bytes(source)
        # A shapefile's parts lie beside it, and its publisher's README a level up.
        is_part = source.suffix.lower() == ".shp"
        paths = (
            [*source.parent.glob("*"), *source.resolve().parent.parent.glob("*")] if is_part else []
        )
    for path in paths:
        if path.name.lower() in names and path.is_file() and path.stat().st_size <= most_bytes:
            yield read_bytes(path)

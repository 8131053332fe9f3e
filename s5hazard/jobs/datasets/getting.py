"""Getting a public dataset into the user's folder."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from s5hazard.core.files import put_in_place, scratch_folder
from s5hazard.core.provenance import InputFile
from s5hazard.datasets.copies import (
    Contents,
    folder_of,
    home_folder,
    is_part_of,
    kept_edition,
    not_a_copy,
    recognised,
)
from s5hazard.datasets.registry import Dataset, Edition, dataset_named


def get_dataset(
    name: str, *, source: str | Path | None = None, announce: Callable[[str], None] | None = None
) -> Path:
    """Download a public dataset, check it against its checksums, and keep it.

    Its name then stands for the file wherever such a file is asked for. The grid, "ntc", also
    becomes the one that the commands use. If anything fails, nothing changes.

    Parameters
    ----------
    name
        "ntc", "cpti15", "diss", "eshm13" or "buildings".
    source
        A file, folder or zip that holds a copy, for a machine with no network.
    announce
        Called with a sentence that names each address, before it is used.

    Returns
    -------
    Path
        The dataset's main file, under $S5HAZARD_HOME or in the user's own folder.

    Raises
    ------
    InputError
        If the download fails, or the copy is not whole and unchanged.
    """
    dataset = dataset_named(name)
    if source is not None:
        if not (found := recognised(dataset, Path(source))):
            raise not_a_copy(dataset, Path(source))
        if (kept := kept_edition(dataset)) and is_part_of(found[0], kept):
            return folder_of(dataset) / kept.files[0].name
        return keep(dataset, *found)
    if (edition := kept_edition(dataset)) and edition.is_downloaded:
        contents = {
            each.name: (folder_of(dataset) / each.name).read_bytes() for each in edition.files
        }
        return keep(dataset, edition, contents)
    from s5hazard.datasets.download import download

    return keep(dataset, *download(dataset, announce or (lambda _: None)))


def keep(dataset: Dataset, edition: Edition, contents: Contents) -> Path:
    """Put an edition's files in place of any other's, and remember the grid, in one step."""
    home, folder = home_folder(), folder_of(dataset)
    inner, main = folder.relative_to(home), edition.files[0]
    others = {each.name for other in dataset.editions for each in other.files} - set(contents)
    with scratch_folder(home) as scratch:
        (scratch / inner).mkdir(parents=True)
        for name, content in contents.items():
            (scratch / inner / name).write_bytes(content)
        names = [(inner / name).as_posix() for name in contents]
        if dataset.name == "ntc":
            from s5hazard.cases import remembered
            from s5hazard.design.code.tables import read_ntc_grid

            grid = read_ntc_grid(scratch / inner / main.name)
            grid = replace(grid, file=InputFile((folder / main.name).resolve(), main.sha256))
            remembered.save(remembered.with_kept_islands(grid), scratch / remembered.FILE_NAME)
            names.append(remembered.FILE_NAME)
        put_in_place(scratch, names, home, removed=[(inner / name).as_posix() for name in others])
    return folder / main.name

"""A folder of results. `run.json` is written last, so it marks a run that finished."""

import json
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from s5hazard.core.errors import InputError, InputWarning, choices_hint, first_few
from s5hazard.core.files import put_in_place, scratch_folder
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.jobs.edits import copy_edited_files, hashes_in

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from s5hazard.psha.blocks import Execution

_RECORD = "run.json"
_RESUME = ".resume"
_USUAL_MAPS = ("d10_475", "median", "mean_plus_deviation", "mean_mw", "spread")


@dataclass(frozen=True, repr=False)
class Run(Result):
    """The files that a finished job wrote, and what their user should know.

    Attributes
    ----------
    files
        Their paths. For a folder of results the last is run.json, which holds the provenance.
    notes
        What a user of the results should know.
    """

    files: tuple[Path, ...]
    notes: tuple[str, ...]

    def _names(self) -> list[str]:
        folder = self.files[-1].parent
        return [
            (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
            for path in self.files
        ]

    def _summary(self) -> tuple[str, Rows]:
        count = f"{len(self.files)} file{'' if len(self.files) == 1 else 's'}"
        return f"{count} in {self.files[-1].parent}", [("Files", first_few(self._names(), 8))]

    def to_dataframe(self) -> "pd.DataFrame":
        """Return a row for each file.

        Returns
        -------
        pandas.DataFrame
            The columns file (its name within the folder), path and size_bytes. The size is missing
            if the file has since been removed.
        """
        import pandas as pd

        sizes = [path.stat().st_size if path.exists() else None for path in self.files]
        table = pd.DataFrame({"file": self._names(), "path": self.files, "size_bytes": sizes})
        return with_notes(table, self)

    def plot(self, ax: "Axes | None" = None, *, name: str | None = None) -> "Axes":
        """Draw one of the maps that the run wrote as GeoTIFF.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.
        name
            The map's file name without its ending, such as "td_475". The default is D10 at 475
            years, a scenario's median or a disaggregation's mean magnitude, or else the first map.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        InputError
            If the run wrote no such map, or none at all.
        """
        from s5hazard.render.maps.notebook import plot_raster

        maps = {path.stem: path for path in self.files if path.suffix == ".tif"}
        if not maps:
            raise InputError("This run wrote no map to draw. Its files are in .files.")
        if name is None:
            usual = [stem for stem in maps if stem.startswith(_USUAL_MAPS)]
            name = (usual or list(maps))[0]
        if name not in maps:
            raise InputError(f"This run has no map called {name!r}. {choices_hint(name, maps)}")
        return plot_raster(maps[name], ax, self.notes)


@dataclass(frozen=True)
class Staging:
    """Files are made in `folder`, and reach `out` only through `publish`."""

    folder: Path
    out: Path

    def execution(self, scheduler: str | None) -> "Execution":
        """Its saved blocks outlast an interrupted run, and go when one is published."""
        from s5hazard.psha.blocks import Execution

        return Execution(scheduler, self.out / _RESUME)

    def publish(
        self,
        provenance: Provenance,
        notes: Sequence[str],
        *,
        replaces: str = "",
        users_files: Sequence[str] = (),
        editable: Sequence[str] = (),
    ) -> Run:
        """Put every file in `out`, or leave it as it was.

        An earlier run that wrote the file `replaces` goes whole: it would pass for this one.
        `users_files` are published too, but are not the run's, so no later run removes them.
        A user's edited copy of an `editable` file becomes one of those.
        """
        copies = copy_edited_files(self.out / _RECORD, editable, self.folder)
        users_files = [*users_files, *copies]
        made = (path for path in self.folder.rglob("*") if path.is_file())
        names = sorted(
            {path.relative_to(self.folder).as_posix() for path in made} - set(users_files)
        )
        inputs = {each.path for each in provenance.inputs}
        for target in (self.out / name for name in [*names, _RECORD]):
            if target.resolve() in inputs or target.is_dir():
                raise InputError(f"{target}: a result would replace this. Write to another folder.")
        stale = [name for name in self._earlier_files("files", "stale_files") if name not in names]
        last = self._earlier_files("files")
        outdated = [name for name in last if name not in names] if replaces in last else []
        stale = [name for name in stale if name not in outdated]
        record = {
            **provenance.to_dict(),
            "notes": list(notes),
            "files": names,
            "stale_files": stale,
            **({"written": hashes_in(self.folder, editable)} if editable else {}),
        }
        (self.folder / _RECORD).write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
        removed = [
            name
            for name in outdated
            if (path := self.out / name).resolve() not in inputs and path.is_file()
        ]
        put_in_place(self.folder, [*users_files, *names, _RECORD], self.out, removed=removed)
        shutil.rmtree(self.out / _RESUME, ignore_errors=True)
        for copy in copies:
            message = phrase("Your edited file is kept as {copy}.", copy=self.out / copy)
            warnings.warn(message, InputWarning, stacklevel=2)
        if stale:
            warnings.warn(
                f"{self.out} still holds {first_few(stale)} from an earlier run with other "
                "settings. Remove them if they are not wanted.",
                InputWarning,
                stacklevel=2,
            )
        return Run(tuple(self.out / name for name in [*names, _RECORD]), tuple(notes))

    def _earlier_files(self, *lists: str) -> list[str]:
        try:
            record = json.loads((self.out / _RECORD).read_text(encoding="utf-8"))
            names = [name for each in lists for name in record[each]]
            own = self.out.resolve()
            return [n for n in names if (own / n).exists() and own in (own / n).resolve().parents]
        except (OSError, ValueError, KeyError, TypeError):
            return []


@contextmanager
def staging(out: Path) -> Iterator[Staging]:
    """A run that fails or is interrupted leaves the results in `out` as they were."""
    is_new = not out.exists()
    try:
        with scratch_folder(out) as folder:
            yield Staging(folder, out)
    finally:
        if is_new and out.is_dir() and not any(out.iterdir()):
            out.rmdir()

"""A selection in a folder: saving it, and taking it up again with a user's edits."""

import json
import os
import shutil
import warnings
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, InputWarning
from s5hazard.core.notes import cautions_first
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import join, phrase
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.jobs.edits import copy_edited_files, hashes_in
from s5hazard.jobs.output import Run, staging
from s5hazard.render.language import checked_language
from s5hazard.render.selection.files import write_selection
from s5hazard.render.working import note_fields
from s5hazard.selection.choosing import choose, drawn_from
from s5hazard.selection.pool import Pool, open_pool
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import verdict
from s5hazard.selection.saved import FORMAT_VERSION, STATE_FILE, as_it_stands, open_selection

_EDITABLE = ("selection.csv", "candidates.csv", "summary.xlsx")


@checks_kinds
def save_selection(selection: Selection, out: str | Path, *, language: str = "en") -> Run:
    """Write a selection's best set in a folder: accelerograms, tables and a picture.

    The set is written whether or not it is compatible. The folder can be edited, and opened again
    with `check_selection` or `search_again`.

    Parameters
    ----------
    selection
        The result of `select_records`.
    out
        The folder. An earlier selection in it is replaced.
    language
        Of the picture and of the workbook's summary: "en" or "it".

    Returns
    -------
    Run
        The files that were written, and the notes.

    Raises
    ------
    InputError
        If the selection has no set.
    """
    if not selection.sets:
        raise InputError(selection.failure)
    out = Path(out)
    with staging(out) as stage:
        edited = stage_selection(selection, stage.folder, out, checked_language(language))
        notes = cautions_first([verdict(selection), *selection.notes])
        run = stage.publish(selection.provenance, notes, replaces=STATE_FILE, users_files=edited)
    for copy in [each for each in edited if each.endswith(".xlsx")]:
        message = phrase(
            "{path}: edits there are not read. Your copy is {copy}.",
            path=out / "summary.xlsx",
            copy=out / copy,
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return run


def stage_selection(selection: Selection, staged: Path, out: Path, language: str) -> list[str]:
    """Write the files that will go to `out`. Return the names of copies of a user's edits there."""
    rows = write_selection(staged, selection, language)
    for name in ("candidates.csv", "sets.csv"):
        if selection.is_check and (out / name).exists():
            shutil.copy(out / name, staged)
    edited = copy_edited_files(out / STATE_FILE, _EDITABLE, staged)
    state = {
        "format_version": FORMAT_VERSION,
        "language": language,
        "written": hashes_in(staged, _EDITABLE),
        "criteria": asdict(selection.criteria),
        "scenario": selection.scenario and asdict(selection.scenario),
        "pool": {
            name: [_path_from(out, each) for each in paths]
            for name, paths in selection.source.items()
        },
        "settings": dict(selection.provenance.settings),
        "notice": selection.provenance.notice,
        "inputs": [
            [each["file"], each["sha256"]] for each in selection.provenance.to_dict()["inputs"]
        ],
        "members": [
            {name: row[name] for name in ("record", "scale_factor", "unscaled_file")}
            for row in rows
        ],
        "target": _target_state(selection.target),
    }
    (staged / STATE_FILE).write_text(json.dumps(state) + "\n", encoding="utf-8")
    return edited


def _path_from(folder: Path, path: Path) -> str:
    try:
        return os.path.relpath(path.resolve(), folder.resolve())
    except ValueError:  # on Windows, it is on another drive
        return str(path.resolve())


def _target_state(target: TabulatedSpectrum) -> dict[str, Any]:
    return {
        **{name: value for name, value in vars(target).items() if name != "formula"},
        "periods_s": target.periods_s.tolist(),
        "sd_cm": target.sd_cm.tolist(),
        "files": [],
        "notes": note_fields(target.notes)["note_details"],
    }


@checks_kinds
def check_selection(folder: str | Path, *, rewrite: bool = True) -> Selection:
    """Open a saved set of accelerograms, and check it against its target as it has been edited.

    It needs no pool: the folder holds the set's own traces.

    Parameters
    ----------
    folder
        A folder from `save_selection`, whose `selection.csv` may have been edited.
    rewrite
        Write the folder's files anew to agree with the edits. If False, the folder is only read.

    Returns
    -------
    Selection
        The set as it stands. Look at its `compatible`.

    Raises
    ------
    InputError
        If the folder is damaged, or an edit brings in a record that needs `search_again`.
    """
    checked = as_it_stands(saved := open_selection(folder))
    if rewrite:
        save_selection(checked, folder, language=saved.language)
    return checked


@checks_kinds
def search_again(
    folder: str | Path,
    pool: Pool | None = None,
    *,
    keep_closest: bool = False,
    progress: Progress = no_progress,
) -> Selection:
    """Select accelerograms again for a saved set, keeping to the edits in its tables.

    Records that were pinned or rescaled stay, those that were excluded are left out, and the rest
    are chosen anew.

    Parameters
    ----------
    folder
        A folder from `save_selection`. It is rewritten only if the new set is compatible.
    pool
        The accelerograms to choose from. The default is those that were used before.
    keep_closest
        Rewrite the folder with the closest set, even if it is not compatible.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Selection
        The new sets. Look at its `compatible`.

    Raises
    ------
    InputError
        If the folder is damaged, or no pool is given and the records have moved.
    """
    saved = open_selection(folder)
    if pool is None:
        db, records, metadata = (saved.source[name] for name in ("db", "records", "metadata"))
        if lost := [each for each in (*db, *records, *metadata) if not each.exists()]:
            option = spelt("pool=", "--db or --records")
            raise InputError(
                phrase(
                    "{folder}: its records are no longer at {path}. Give {option}.",
                    folder=folder,
                    path=lost[0],
                    option=option,
                )
            )
        with open_pool(*db, records=records, metadata=metadata, progress=progress) as own:
            if own.files[-1].sha256 != saved.provenance.inputs[-1].sha256:
                message = phrase(
                    "{path} has changed since the selection was made.", path=[*db, *records][0]
                )
                warnings.warn(message, InputWarning, stacklevel=2)
            return search_again(folder, own, keep_closest=keep_closest)
    candidates = pool.candidates(
        pairs=saved.criteria.pairs,
        vertical=saved.target.vertical,
        with_verticals=saved.criteria.verticals,
    )
    inputs = [*saved.provenance.inputs[: -len(pool.files)], *pool.files]
    made_from = replace(saved.provenance, inputs=inputs)
    found = choose(saved.target, candidates, saved.criteria, saved.scenario, made_from)
    found = drawn_from(pool, found)
    if found.compatible or (keep_closest and found.sets):
        save_selection(found, folder, language=saved.language)
        return found
    return replace(
        found, failure=join(" ", [found.failure, phrase("The folder is left as it was.")])
    )

"""Opening a saved selection, with a user's edits."""

import re
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from s5hazard.core.errors import InputError
from s5hazard.core.nested import parse_json
from s5hazard.core.notes import caution, note
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import NOTICE, InputFile, Provenance
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.text import read_text
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.laws.scenario import Scenario
from s5hazard.motion.measures import Measures, intensity_measures
from s5hazard.records.reading import read_traces
from s5hazard.records.trace import Trace
from s5hazard.selection.choosing import choose
from s5hazard.selection.code_rules import under_the_code
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.pool import Candidate
from s5hazard.selection.result import Selection

STATE_FILE, FORMAT_VERSION = "selection.json", 2
_IN_A_NAME = re.compile(r", (\d+) years, ground ([A-E])\b")  # where earlier files keep them
_ACTIONS = {"": "", "pin": "pin", "fissa": "pin", "exclude": "exclude", "escludi": "exclude"}


@dataclass(frozen=True, eq=False)
class SavedSelection:
    folder: Path
    target: TabulatedSpectrum
    criteria: Criteria  # with the edits as pins and exclusions
    scenario: Scenario | None
    source: dict[str, list[Path]]
    provenance: Provenance
    factors: dict[str, float]  # of the members that are kept, as edited
    files: dict[str, list[Path]]  # their unscaled traces
    language: str  # of its picture and its workbook

    def members(self) -> list[Candidate]:
        return [_candidate(name, self.files[name]) for name in self.factors]

    def pairs_for_structure(self) -> tuple[list[tuple[str, Trace, Trace]], list[InputFile]]:
        """Return the pairs under the factors that the table now has, and their files."""
        paths = [self.folder / "selection.csv", *(e for n in self.factors for e in self.files[n])]
        return as_it_stands(self).pairs_for_structure()[0], list(map(InputFile.at, paths))

    def for_structure(self, period_s: float) -> tuple[list[Trace], list[InputFile], list[str]]:
        """Return the traces under the factors that the table now has, their files, and notes."""
        notes = as_it_stands(self).notes_for_structure(period_s)
        traces, files = [], [InputFile.at(self.folder / "selection.csv")]
        for name, factor in self.factors.items():
            for path in self.files[name]:
                trace = read_traces(path)[0]
                traces.append(replace(trace, accel_cm_s2=factor * trace.accel_cm_s2))
                files.append(InputFile.at(path))
        return traces, files, notes


def open_selection(folder: str | Path) -> SavedSelection:
    folder = Path(folder)
    path = folder / STATE_FILE
    try:
        state = parse_json(read_text(path), path, "Make the selection again.")
        if state["format_version"] > FORMAT_VERSION:
            raise InputError(phrase("{path} is from a later release. Upgrade s5hazard.", path=path))
        return _with_edits(folder, state)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            phrase("{path} is damaged. Make the selection again.", path=path)
        ) from None


def _with_edits(folder: Path, state: dict[str, Any]) -> SavedSelection:
    criteria = TypeAdapter(Criteria).validate_python(state["criteria"])
    saved = {each["record"]: each["scale_factor"] for each in state["members"]}
    files: dict[str, list[Path]] = {}
    for each in state["members"]:
        files.setdefault(each["record"], []).append(folder / each["unscaled_file"])
    table = read_table(folder / "selection.csv", ["record", "scale_factor"])
    factors: dict[str, float] = {}
    pinned: dict[str, float | None] = {}
    excluded = [name for name in saved if table.text("record").count(name) < len(files[name])]
    for row, (name, action) in enumerate(zip(table.text("record"), _actions(table), strict=True)):
        factor = table.number(table.cell(row, "scale_factor"), row, "scale_factor", 1e-3, 500)
        if factors.setdefault(name, factor) != factor:
            raise InputError(
                phrase(
                    "{where}: a pair has one factor. Give both rows the same.",
                    where=table.where(row),
                )
            )
        if action == "exclude":
            excluded.append(name)
        elif action == "pin" or factor != saved.get(name):
            pinned[name] = factor
    if (folder / "candidates.csv").exists():
        table = read_table(folder / "candidates.csv", ["record", "scale_factor"])
        for row, (name, action) in enumerate(
            zip(table.text("record"), _actions(table), strict=True)
        ):
            if action == "exclude":
                excluded.append(name)
            if action == "pin" and name not in pinned:
                cell = table.cell(row, "scale_factor")
                listed = table.number(cell, row, "scale_factor", 1e-3, 500) if cell else None
                pinned[name] = factors.get(name, listed)
    pinned = {name: factor for name, factor in pinned.items() if name not in excluded}
    excluded += criteria.excluded  # which a new pin undoes
    return SavedSelection(
        folder=folder,
        target=_saved_target(state["target"], state["format_version"]),
        criteria=replace(
            criteria,
            count=max(criteria.count, len(pinned)),
            pinned=pinned,
            excluded=tuple(name for name in dict.fromkeys(excluded) if name not in pinned),
        ),
        scenario=state["scenario"] and Scenario(**state["scenario"]),
        source={name: [folder / each for each in paths] for name, paths in state["pool"].items()},
        provenance=Provenance(
            state["settings"],
            [InputFile(Path(f), sha256) for f, sha256 in state["inputs"]],
            state.get("notice", NOTICE),
        ),
        factors={name: factor for name, factor in factors.items() if name not in excluded},
        files=files,
        language=state.get("language", "en"),
    )


def _actions(table: Table) -> list[str]:
    cells = table.text("action") if "action" in table else [""] * len(table)
    for row, cell in enumerate(cells):
        if cell.lower() not in _ACTIONS:
            raise InputError(
                phrase("{where}: write pin, exclude or nothing.", where=table.where(row, "action"))
            )
    return [_ACTIONS[cell.lower()] for cell in cells]


def _candidate(name: str, paths: list[Path]) -> Candidate:
    traces = [read_traces(path)[0] for path in paths]
    known = traces[0].channel.metadata
    own = [asdict(intensity_measures(each.accel_cm_s2, each.dt_s)) for each in traces]
    means = {key: float(np.prod([each[key] for each in own]) ** (1 / len(own))) for key in own[0]}
    vertical = paths[0].with_name(f"{paths[0].stem.rpartition('_')[0]}_vertical.csv")
    has_vertical = vertical not in paths and vertical.is_file()
    return Candidate(
        record_id=name if len(paths) > 1 else name.rpartition(":")[0],
        components=tuple(path.stem.rpartition("_")[2] for path in paths),
        metadata=known,
        usable_s=(known.shortest_usable_s or 0.0, known.longest_usable_s or 0.0),
        measures=Measures(**means),
        traces=partial(list, traces),
        vertical=partial(list, read_traces(vertical)) if has_vertical else None,
    )


def _saved_target(state: dict[str, Any], format_version: int) -> TabulatedSpectrum:
    if format_version == 1:  # its notes were plain text, and only the name told the code's curve
        notes = [
            {
                "topic": "design",
                "level": "caution" if "under the code's" in each else "note",
                "text": each,
            }
            for each in state["notes"]
        ]
        state = {**state, "notes": notes, "is_code": state["name"].startswith("NTC 2018")}
    if "ground" not in state and (stated := _IN_A_NAME.search(state["name"])):
        state = {**state, "return_period_y": float(stated[1]), "ground": stated[2]}
    levels = {"note": note, "caution": caution}
    restored: dict[str, Any] = {
        "periods_s": np.array(state["periods_s"], float),
        "sd_cm": np.array(state["sd_cm"], float),
        "files": (),
        "lon_lat": tuple(map(float, state["lon_lat"])) if state.get("lon_lat") else None,
        "notes": tuple(
            levels[each["level"]](each["topic"], each["text"]) for each in state["notes"]
        ),
    }
    return TabulatedSpectrum(**{**state, **restored})


def as_it_stands(saved: SavedSelection) -> Selection:
    folder = saved.folder
    wanted = {*saved.factors, *saved.criteria.pinned}
    if new := sorted(wanted - set(saved.files)):
        raise InputError(
            phrase(
                "{folder}: {name} is not in the saved set. Search again to bring it in.",
                folder=folder,
                name=new[0],
            )
        )
    if not saved.factors:
        raise InputError(phrase("{folder}: every record is excluded. Search again.", folder=folder))
    fixed = replace(saved.criteria, count=len(saved.factors), pinned=saved.factors, excluded=())
    checked = choose(saved.target, saved.members(), fixed, saved.scenario, saved.provenance)
    if fixed.count < saved.criteria.count:
        lack = phrase(
            "The set has only {count} of its {wanted} records. Search again.",
            count=fixed.count,
            wanted=saved.criteria.count,
        )
        checked = replace(checked, failure=join(" ", [checked.failure, lack]))
    return replace(
        checked,
        criteria=under_the_code(saved.target, saved.criteria)[1],
        source=saved.source,
        is_check=True,
    )

"""A job's source models, with the branches that change their rates."""

import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from s5hazard.core.errors import Refusals, first_few
from s5hazard.core.notes import caution
from s5hazard.psha.openquake.keys import JobKeys
from s5hazard.psha.openquake.logic_tree import (
    BranchSet,
    Choices,
    branch_set_nodes,
    paths,
    read_branch_set,
)
from s5hazard.psha.openquake.rate_changes import RATE_CHANGES, changed, in_bins, moves_the_maximum
from s5hazard.sources.checks import cautions
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitudes import Discrete
from s5hazard.sources.membership import region_key
from s5hazard.sources.model import MEAN_BRANCH, SourceModel
from s5hazard.sources.nrml_nodes import holds_sections
from s5hazard.sources.nrml_reading import read_nrml
from s5hazard.sources.zones import Zone

_OF_FILES = ("sourceModel", "extendModel")
_MOST_MODELS, _MOST_BRANCHES, _MOST_PATHS_A_SOURCE = 1000, 2000, 100_000
_MOST_DISTRIBUTIONS = 100_000  # past this, a model keeps only the mean of its branches
_FINEST_MW = 0.005
_Source = TypeVar("_Source", Zone, Fault)


@dataclass(frozen=True, eq=False)
class SourceTree:
    models: list[tuple[SourceModel, float]]
    regions: dict[str, str]  # of all that could be read


def read_source_tree(keys: JobKeys, refusals: Refusals) -> SourceTree:
    """Whatever is refused is left out of the result, so that the rest can still be checked."""
    tree = SourceTree([], {})
    with refusals.noted():
        key = keys.one_of("source_model_logic_tree_file", "source_model_file")
        sets = _branch_sets(keys.file(key), refusals) if key != "source_model_file" else []
        changes = [each for each in sets if each.kind not in _OF_FILES]
        read, labels, is_whole = functools.cache(read_nrml), set(), True
        for name, files, made, weight in _models(keys, key, sets):
            sections = tuple(filter(holds_sections, files))
            parts = []
            for path in (each for each in files if each not in sections):
                with refusals.noted():
                    parts.append(read(path, sections, _bin_mw(keys)))
                    tree.regions.update(parts[-1].regions)
            is_whole &= len(parts) + len(sections) == len(files)
            labels |= {_id(source) for part in parts for source in part.every_source}
            with refusals.noted():
                if parts:
                    tree.models.append((_varied(_joined(name, parts), changes, made, keys), weight))
                elif len(sections) == len(files):
                    raise keys.fault(key, f"the branch {name} has no sourceModel. Add one")
        for each in changes if is_whole else ():
            if unknown := sorted(each.sources - labels):
                refusals.add(
                    each.node.fault(f"no source has the id {first_few(unknown)}. Correct it")
                )
            if each.region and region_key(each.region) not in tree.regions:
                refusals.add(
                    each.node.fault(f"no source is in the region {each.region!r}. Correct it")
                )
    return tree


def _branch_sets(path: Path, refusals: Refusals) -> list[BranchSet]:
    sets: list[BranchSet] = []
    nodes = branch_set_nodes(path)
    for node in nodes:
        with refusals.noted():
            own = read_branch_set(node)
            if own.kind not in (*_OF_FILES, *RATE_CHANGES, "dummy"):
                known = ", ".join([*_OF_FILES, *RATE_CHANGES])
                raise node.fault(f"the uncertaintyType {own.kind} is not supported. Use {known}")
            if (own.kind == "sourceModel") != (node is nodes[0]):
                raise node.fault("the first set, and no other, must be a sourceModel. Correct it")
            # Its files are chosen before any rates are changed.
            earlier = [each for each in sets if own.kind not in _OF_FILES or each.kind in _OF_FILES]
            labels = {branch.label for each in earlier for branch in each.branches}
            if len(sets) == nodes.index(node) and (unknown := sorted(own.after - labels)):
                raise node.fault(f"it cannot follow the branch {first_few(unknown)}. Correct it")
            sets.append(own)
    return sets if sets and sets[0].kind == "sourceModel" else []


def _models(
    keys: JobKeys, key: str, sets: Sequence[BranchSet]
) -> Iterator[tuple[str, list[Path], Choices, float]]:
    """Yield each source model's name, its files, the branches that chose them, and its weight."""
    path = keys.file(key)
    if key == "source_model_file":
        yield path.name, [path], {}, 1.0
    every = paths([each for each in sets if each.kind in _OF_FILES], {}) if sets else ()
    for count, (made, weight) in enumerate(every):
        if count == _MOST_MODELS:
            raise keys.fault(key, f"it has over {_MOST_MODELS} source models. Trim it")
        files = [path.parent / name for each in made.values() for name in each.text.split()]
        label = "_".join(each.label for each in made.values())
        if len({each.resolve() for each in files}) < len(files):
            raise keys.fault(key, f"the branch {label} names a file twice. Keep one")
        yield label, files, made, weight


def _bin_mw(keys: JobKeys) -> float:
    return max(keys.number("width_of_mfd_bin", 1e-9, 2, default=_FINEST_MW), _FINEST_MW)


def _id(source: Zone | Fault) -> str:
    return source.membership.whole or source.label


def _joined(name: str, parts: Sequence[SourceModel]) -> SourceModel:
    model = replace(
        parts[0],
        name=name,
        zones=tuple(zone for each in parts for zone in each.zones),
        faults=tuple(fault for each in parts for fault in each.faults),
        files=tuple(file for each in parts for file in each.files),
    )
    notes = [*(note for each in parts for note in each.notes), *cautions(model)]
    ids = Counter(own for each in parts for own in set(map(_id, each.every_source)))
    if repeated := sorted(own for own, count in ids.items() if count > 1):
        text = (
            f"Several files of the source model {name} have the ids {first_few(repeated)}. All "
            "those sources are counted: check that none is there twice."
        )
        notes.append(caution("site", text))
    return replace(model, notes=tuple(notes))


def _varied(
    model: SourceModel, changes: Sequence[BranchSet], made: Choices, keys: JobKeys
) -> SourceModel:
    """Give a model a branch for each path through the changes, in OpenQuake's bins."""
    job_width_mw = _bin_mw(keys)
    moved: dict[str, None] = {}
    least_mw = {
        region: keys.checked("minimum_magnitude", value, 0, 10)
        for region, value in keys.by_region("minimum_magnitude", model.regions, default=0).items()
    }
    most = min(_MOST_BRANCHES, max(_MOST_DISTRIBUTIONS // len(model.every_source), 1))
    every = list(itertools.islice(paths(changes, made), most + 1)) if len(changes) < 50 else []
    names = [
        "_".join(branch.label for each, branch in choices.items() if each not in made) or "main"
        for choices, _ in every
    ]
    is_listed = 0 < len(every) <= most and len(set(names)) == len(names)

    @functools.cache
    def paths_through(own: tuple[BranchSet, ...]) -> list[tuple[Choices, float]]:
        needed = set(own)
        for each in reversed(changes):  # and those whose branches they follow
            if any(branch.label in later.after for branch in each.branches for later in needed):
                needed.add(each)
        sets = [each for each in changes if each in needed]
        found = list(itertools.islice(paths(sets, made), _MOST_PATHS_A_SOURCE + 1))
        if len(found) > _MOST_PATHS_A_SOURCE:
            raise own[0].node.fault(f"a source has over {_MOST_PATHS_A_SOURCE} branches. Trim them")
        return found

    def varied(source: _Source) -> _Source:
        region = region_key(source.membership.region)
        width_mw = (isinstance(source, Zone) and source.bin_mw) or job_width_mw
        own = tuple(
            each
            for each in changes
            if each.kind != "dummy"
            and (not each.sources or _id(source) in each.sources)
            and (not each.region or region_key(each.region) == region)
        )

        def on(choices: Choices) -> Discrete:
            rates = source.magnitudes["main"]
            for each in own:
                if each in choices:
                    rates = changed(rates, each.kind, choices[each], source.label)
            if moves_the_maximum(rates, width_mw):
                moved[_id(source)] = None
            return in_bins(rates, width_mw, least_mw[region])

        if is_listed:
            found = dict(zip(names, (on(choices) for choices, _ in every), strict=True))
        else:
            found = {MEAN_BRANCH: _mean([(on(c), weight) for c, weight in paths_through(own)])}
        return replace(source, magnitudes=found)

    weights = [weight for _, weight in every]
    zones, faults = tuple(map(varied, model.zones)), tuple(map(varied, model.faults))
    note = (
        "As in OpenQuake, the maximum magnitude is rounded to a multiple of width_of_mfd_bin, "
        f"which moves it in {first_few(moved)}."
    )
    return replace(
        model,
        zones=zones,
        faults=faults,
        notes=(*model.notes, *([note] if moved else [])),
        branch_weights=dict(zip(names, weights, strict=True)) if is_listed else {MEAN_BRANCH: 1.0},
    )


def _mean(weighted: Sequence[tuple[Discrete, float]]) -> Discrete:
    rates: dict[float, float] = defaultdict(float)
    for each, weight in weighted:
        for mw, rate in zip(each.mw, each.annual_rates, strict=True):
            rates[mw] += weight * rate
    ordered = tuple(sorted(rates))
    return Discrete(ordered, tuple(rates[each] for each in ordered))

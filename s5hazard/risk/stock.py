"""The number of buildings of each class in each municipality, and what had to be estimated."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.notes import Note, caution, note
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.reading import read_table
from s5hazard.datasets.copies import path_or_dataset
from s5hazard.datasets.registry import get_command
from s5hazard.places.former import FORMER_PATH, present_municipality
from s5hazard.places.municipalities import Municipality
from s5hazard.places.names import bare_key
from s5hazard.risk.census import (
    AGES,
    MATERIALS,
    STOREYS,
    Entry,
    census_files,
    given_twice,
    read_entries,
)
from s5hazard.risk.classes import Classes, class_label
from s5hazard.risk.zoning import Zoning, kept_zoning, read_zoning

_NATIONAL = Path(__file__).with_name("national_2011.csv")
_CENSUS_CLASSES = ("masonry", "rc_gravity", "rc_seismic")
_TO_1980, _AFTER_1980 = slice(2, 5), slice(5, None)  # of AGES; concrete dates from 1946
_FROM_THE_NATION = {
    "residential": phrase("the residential share"),
    "material": phrase("materials"),
    "storeys": phrase("storeys"),
    "age": phrase("ages"),
}
Paths = str | Path | Sequence[str | Path]


@dataclass(frozen=True, eq=False)
class Stock:
    """Arrays over the municipalities asked for. They are NaN where the table has no count."""

    weights: FloatArray  # [town, class]: buildings, or the nation's mix if there are no counts
    other: FloatArray  # [town]: residential buildings of other materials, which are not assessed
    estimated: list[str]  # [town]: the inputs that are not the town's own
    has_counts: bool
    notes: tuple[Note, ...]
    files: tuple[InputFile, ...] = ()
    # The rows that were not matched, or were matched under another code, with their present town.
    changed: list[tuple[Entry, Municipality | None]] = field(default_factory=list)


def stock_of(
    towns: Sequence[Municipality],
    classes: Classes,
    buildings: Paths | None,
    zoning: str | Path | None,
) -> Stock:
    if buildings is None:
        if zoning is not None:
            raise InputError(phrase("A zoning acts on counts of buildings. Give those too."))
        return national_mix(len(towns), classes)
    paths = _paths(buildings)
    entries = _entries(paths)
    if zoning is not None and all(entry.kind for entry, _ in entries):
        raise InputError(phrase("A zoning has no effect on buildings by class. Leave it out."))
    zones = kept_zoning() if zoning is None else read_zoning(Path(zoning))
    rows = {town.istat: row for row, town in enumerate(towns)}
    counts = np.full((len(towns), len(classes.kinds) + 1), np.nan)
    estimated: list[set[str]] = [set() for _ in towns]
    changed = []
    for entry, town in entries:
        if town is None or (town.istat in rows and _key(entry, town) != town.istat):
            changed.append((entry, town))
        if town and town.istat in rows and entry.counts:
            row = rows[town.istat]
            own = _by_class(entry, town, classes, zones, estimated[row])
            counts[row] = np.nan_to_num(counts[row]) + own
    notes = _estimate_notes(estimated, has_zoning=bool(zones))
    notes += _matching_notes(changed, towns, counts)
    # A census gives codes, and in it a town and one that it later took in are apart.
    by_name = {t.istat for e, t in entries if t and not e.code and _key(e, t) == t.istat}
    if wholes := dict.fromkeys(str(town) for _, town in changed if town and town.istat in by_name):
        text = phrase(
            "These municipalities have a row of their own, to which those of their former parts "
            "are added: {names}. Check that no building is counted twice.",
            names=first_few(wholes),
        )
        notes.append(caution("method", text))
    if zones and zones.unmatched:
        text = phrase(
            "These rows of the zoning match no municipality, and are not used: {names}.",
            names=first_few(zones.unmatched),
        )
        notes.append(note("method", text))
    used = [*paths, _NATIONAL, FORMER_PATH]
    return Stock(
        weights=counts[:, :-1],
        other=counts[:, -1],
        estimated=[" ".join(sorted(each)) for each in estimated],
        has_counts=True,
        notes=tuple(notes),
        files=(*map(InputFile.at, used), *(zones.files if zones else ())),
        changed=changed,
    )


def _paths(buildings: Paths) -> list[Path]:
    given = [buildings] if isinstance(buildings, str | Path) else buildings
    paths = [path_or_dataset(each, "buildings") for each in given]
    return [own for each in paths for own in (census_files(each) if each.is_dir() else [each])]


def _key(entry: Entry, town: Municipality | None) -> str:
    """A row with a name alone is of the present town if it has that name, and else of a part."""
    name = bare_key(entry.name)
    if town and not entry.code and name in map(bare_key, (town.name, town.other_name, str(town))):
        return town.istat
    return entry.code or name


def _entries(paths: list[Path]) -> list[tuple[Entry, Municipality | None]]:
    found: dict[object, tuple[Entry, Municipality | None]] = {}
    is_by_class: dict[str, bool] = {}
    named: set[object] = set()  # which finds a town that has its code in one row and not in another
    for entry in (each for path in paths for each in read_entries(path)):
        town = present_municipality(entry.code, entry.name)
        which = _key(entry, town)
        key = which, entry.kind and (entry.kind[0].casefold(), entry.kind[1])
        if key in found or is_by_class.setdefault(which, bool(entry.kind)) != bool(entry.kind):
            raise given_twice(entry.place, entry.name or entry.code)
        if town and entry.name:
            if (by_name := (town.istat, bare_key(entry.name), key[1])) in named:
                raise given_twice(entry.place, entry.name)
            named.add(by_name)
        found[key] = entry, town
    if not any(town for _, town in found.values()):
        raise InputError(
            phrase(
                "{path}: no row matches a municipality. Check the ISTAT codes and the names.",
                path=first_few(map(str, paths)),
            )
        )
    return list(found.values())


@functools.cache
def _nation() -> dict[str, float]:
    table = read_table(_NATIONAL, ("item", "count"))
    return dict(zip(table.text("item"), table.numbers("count").tolist(), strict=True))


@functools.lru_cache(maxsize=4)
def _census_columns(classes: Classes) -> list[int] | None:
    """Return the class of each material and number of storeys in the census, if all are there."""
    columns = []
    for name in _CENSUS_CLASSES:
        own = {k.storeys: i for i, k in enumerate(classes.kinds) if k.name.casefold() == name}
        wanted = [1, 2, 3, min((each for each in own if each > 3), default=4)]
        if not set(wanted) <= set(own):
            return None
        columns += [own[each] for each in wanted]
    return columns


def _by_class(
    entry: Entry, town: Municipality, classes: Classes, zones: Zoning | None, estimated: set[str]
) -> FloatArray:
    """Return the buildings of each class, and last those of other materials."""
    found = np.zeros(len(classes.kinds) + 1)
    if entry.kind:
        keys = [(each.name.casefold(), each.storeys) for each in classes.kinds]
        if (key := (entry.kind[0].casefold(), entry.kind[1])) not in keys:
            raise InputError(
                phrase(
                    "{where}: there is no class {name}. Correct it, or add it to the classes.",
                    where=entry.place,
                    name=class_label(*entry.kind),
                )
            )
        found[keys.index(key)] = entry.counts["buildings"]
        return found
    if (columns := _census_columns(classes)) is None:
        raise InputError(
            phrase(
                "{path}: a census needs the classes masonry, rc_gravity and rc_seismic, each of 1, "
                "2, 3 and more storeys. Add them, or give the buildings by class.",
                path=classes.file.path,
            )
        )
    is_seismic = zones.of(entry.code, entry.name, town) if zones else None
    found[[*columns, -1]] = _census_split(entry.counts, is_seismic, estimated)
    return found


def _census_split(
    counts: dict[str, float], is_seismic: FloatArray | None, estimated: set[str]
) -> FloatArray:
    """The census gives only margins, so storeys are taken as independent of material."""
    nation = _nation()

    def shares(what: str, columns: Sequence[str]) -> FloatArray:
        own = np.array([counts.get(each, 0.0) for each in columns])
        if not own.any():
            estimated.add(what)
            own = np.array([nation[each] for each in columns])
        return np.asarray(own / own.sum())

    estimated.add("classes")
    if (residential := counts.get("residential")) is None:
        estimated.add("residential")
        residential = counts["buildings"] * nation["residential"] / nation["buildings"]
    if not residential:
        return np.zeros(len(_CENSUS_CLASSES) * len(STOREYS) + 1)
    masonry, concrete, other = residential * shares("material", MATERIALS)
    seismic = 0.0
    if is_seismic is None and concrete:
        estimated.add("zoning")
    elif is_seismic is not None and is_seismic.any():
        early = shares("age", (*AGES[_TO_1980], *AGES[_AFTER_1980]))[: len(AGES[_TO_1980])].sum()
        seismic = min(early * is_seismic[0] + (1 - early) * is_seismic[1], 1)
    by_material = [masonry, concrete * (1 - seismic), concrete * seismic]
    return np.append(np.outer(by_material, shares("storeys", STOREYS)), other)


def national_mix(town_count: int, classes: Classes, notes: Sequence[Note] = ()) -> Stock:
    weights = np.ones(len(classes.kinds))
    mix = phrase("There are no counts of buildings, so every class has the same weight.")
    if columns := _census_columns(classes):
        weights[:] = 0
        weights[columns] = _census_split({"residential": 1}, None, set())[:-1]
        mix = phrase(
            "Estimated: there are no counts of buildings, so the classes are mixed as in the "
            "nation (2011, unverified figures), with all concrete designed for gravity alone. "
            "{command} gives counts.",
            command=get_command("buildings"),
        )
    return Stock(
        weights=np.tile(weights, (town_count, 1)),
        other=np.full(town_count, np.nan),
        estimated=["mix"] * town_count,
        has_counts=False,
        notes=(*notes, caution("method", mix)),
        files=(InputFile.at(_NATIONAL),),
    )


def _estimate_notes(estimated: list[set[str]], *, has_zoning: bool) -> list[Note]:
    def where(*whats: str) -> str:
        count = sum(not each.isdisjoint(whats) for each in estimated)
        if len(estimated) == 1:
            return phrase("Estimated")
        return phrase("Estimated, in {count} of the municipalities", count=count)

    anywhere, notes = set().union(*estimated), []
    if parts := [text for what, text in _FROM_THE_NATION.items() if what in anywhere]:
        text = phrase(
            "{where}: {parts}, from the nation's shares of 2011. Their splits are unverified, and "
            "a town's own can be far from them. ISTAT's census file has the true ones.",
            where=where(*_FROM_THE_NATION),
            parts=join(", ", parts),
        )
        notes.append(caution("method", text))
    if "zoning" in anywhere:
        text = phrase(
            "{where}: all concrete is taken as designed for gravity alone, since the past seismic "
            "zoning is not known.",
            where=where("zoning"),
        )
        remedy = phrase("{command} downloads it.", command=get_command("buildings"))
        notes.append(caution("method", join(" ", [text, "" if has_zoning else remedy])))
    if "classes" in anywhere:
        text = phrase(
            "Estimated: the buildings of each class, since a census gives only margins. Storeys "
            "are taken as independent of material, and concrete as built after 1945. Other "
            "materials are not assessed."
        )
        notes.append(note("method", text))
    return notes


def _matching_notes(
    changed: list[tuple[Entry, Municipality | None]],
    towns: Sequence[Municipality],
    counts: FloatArray,
) -> list[Note]:
    def names(*, are_matched: bool) -> list[str]:
        own = (entry for entry, town in changed if bool(town) == are_matched)
        return list(dict.fromkeys(f"{each.code} {each.name}".strip() for each in own))

    notes = []
    if lost := names(are_matched=False):
        text = phrase(
            "Rows of buildings that match no municipality, and are left out ({count}): {names}.",
            count=len(lost),
            names=first_few(lost),
        )
        notes.append(caution("method", text))
    if moved := names(are_matched=True):
        text = phrase(
            "Former municipalities that are counted in their present ones ({count}): {names}.",
            count=len(moved),
            names=first_few(moved),
        )
        notes.append(note("method", text))
    if empty := [str(town) for town, own in zip(towns, counts, strict=True) if np.isnan(own[0])]:
        text = phrase(
            "Municipalities with no count of buildings ({count}): {names}.",
            count=len(empty),
            names=first_few(empty),
        )
        notes.append(caution("method", text))
    return notes

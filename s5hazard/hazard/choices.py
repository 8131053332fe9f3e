"""A hazard model with one of its choices changed at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import join, phrase
from s5hazard.hazard.alternatives import (
    MODERN_LAWS,
    on_sources,
    other_sources,
    shipped_law,
    takes_other_laws,
    within_their_data,
)
from s5hazard.psha.model import LONGEST_REACH_KM, SHORTEST_REACH_KM, HazardModel, RegionTree, Steps
from s5hazard.sources.membership import is_subduction
from s5hazard.sources.model import SourceModel
from s5hazard.sources.zones import Zone

LAW, SOURCES, STEPS = phrase("GMPE"), phrase("Source model"), phrase("Steps")
MMAX, REACH, DEPTH = phrase("Maximum magnitude"), phrase("Reach"), phrase("Depth")
TRUNCATION, COMPLETENESS = phrase("Truncation"), phrase("Completeness")
_BRANCH = phrase("Branch")
_OF_COMPLETENESS = {"historical": phrase("historical"), "statistical": phrase("statistical")}
_MMAX_SHIFTS, _DEPTHS_KM, _TRUNCATIONS = (-0.3, 0.3), (5.0, 15.0), (2.0, 3.0)
_FAR_PAST_THE_DATA_MW = 0.5
_MOST_BRANCHES = 8


@dataclass(frozen=True, eq=False)
class Variant:
    choice: str
    option: str
    model: HazardModel

    @property
    def name(self) -> str:
        return join(": ", [self.choice, self.option])


def variants(
    model: HazardModel, period_s: float, candidates: Sequence[SourceModel]
) -> tuple[list[Variant], list[str]]:
    """Return the model with each change, and a note on any choice that cannot be changed."""
    model = model.at(period_s)
    by_choice = {
        LAW: _laws(model, period_s),
        SOURCES: _sources(model, period_s, other_sources(model, candidates)),
        MMAX: _maxima(model),
        REACH: _reaches(model),
        DEPTH: _depths(model),
        TRUNCATION: _truncations(model),
        COMPLETENESS: _branches(model),
        STEPS: _finer_steps(model),
    }
    found = {choice: list(each) for choice, each in by_choice.items()}
    unchanged = [choice for choice, each in found.items() if not each]
    note = phrase(
        "There is no alternative for this model, at this period, in: {choices}.",
        choices=join(", ", unchanged),
    )
    notes: list[str] = [note] if unchanged else []
    for each in found[MMAX][:1]:  # its sources say which of them kept their maximum
        known = {note for sources, _ in model.sources for note in sources.notes}
        notes += [n for sources, _ in each.model.sources for n in sources.notes if n not in known]
    return [each for own in found.values() for each in own], notes


def _can_hand_over(model: HazardModel, period_s: float) -> bool:
    return takes_other_laws(model) and 0.02 <= period_s <= 10


def _laws(model: HazardModel, period_s: float) -> Iterator[Variant]:
    if not _can_hand_over(model, period_s):
        return
    own = [law for law, _ in model.laws]
    for name, label in MODERN_LAWS.items():
        if shipped_law(name).covers(period_s) and [name] != [each.name for each in own]:
            yield Variant(LAW, label, within_their_data(model, shipped_law(name)))


def _sources(
    model: HazardModel, period_s: float, others: Sequence[SourceModel]
) -> Iterator[Variant]:
    if any(map(model.has_own_laws, model.region_keys)):  # another model's regions would have none
        return
    law = model.laws[0][0]
    for sources in others:
        changed = on_sources(model, sources)
        yield Variant(SOURCES, sources.name, changed)
        most_mw = law.mw_range[1] if law.mw_range and len(model.laws) == 1 else np.inf
        if sources.mw_range[1] > most_mw + _FAR_PAST_THE_DATA_MW and _can_hand_over(
            model, period_s
        ):
            option = phrase(
                "{name}, with other GMPEs past Mw {mw:g}", name=sources.name, mw=most_mw
            )
            yield Variant(SOURCES, option, within_their_data(changed, law))


def _maxima(model: HazardModel) -> Iterator[Variant]:
    for shift in _MMAX_SHIFTS:
        try:
            sources = tuple((e.with_mmax_shifts({shift: 1}), weight) for e, weight in model.sources)
        except InputError:  # its magnitudes are listed
            return
        option = phrase("{shift:+g} in Mw", shift=shift)
        yield Variant(MMAX, option, replace(model, sources=sources))


def _reaches(model: HazardModel) -> Iterator[Variant]:
    def scaled(reach_km: float, factor: float) -> float:
        return min(max(reach_km * factor, SHORTEST_REACH_KM), LONGEST_REACH_KM)

    def of_region(tree: RegionTree, factor: float) -> RegionTree:
        reach_km, (mw, own_km) = scaled(tree.reach_km, factor), tree.reach_by_mw
        by_mw = mw, tuple(min(factor * each, reach_km) for each in own_km)
        return replace(tree, reach_km=reach_km, reach_by_mw=by_mw)

    for factor in (0.5, 2):
        regions = tuple(of_region(each, factor) for each in model.regions)
        changed = replace(model, reach_km=scaled(model.reach_km, factor), regions=regions)
        yield Variant(REACH, f"{changed.farthest_km:g} km", changed)


def _depths(model: HazardModel) -> Iterator[Variant]:
    def moved(zone: Zone, depth_km: float) -> Zone:
        if is_subduction(zone.membership.region):
            return zone
        top_km, bottom_km = zone.layer_km or (depth_km, depth_km)
        return replace(zone, depths_km=(min(max(depth_km, top_km), bottom_km),), depth_weights=(1,))

    for depth_km in _DEPTHS_KM if any(each.zones for each, _ in model.sources) else ():
        sources = tuple(
            (replace(each, zones=tuple(moved(zone, depth_km) for zone in each.zones)), weight)
            for each, weight in model.sources
        )
        option = phrase("{depth_km:g} km everywhere", depth_km=depth_km)
        yield Variant(DEPTH, option, replace(model, sources=sources))


def _truncations(model: HazardModel) -> Iterator[Variant]:
    for sigmas in (*_TRUNCATIONS, None):
        if sigmas != model.truncation_sigmas:
            option = phrase("at {sigmas:g} sigma", sigmas=sigmas) if sigmas else phrase("none")
            yield Variant(TRUNCATION, option, replace(model, truncation_sigmas=sigmas))


def _branches(model: HazardModel) -> Iterator[Variant]:
    sources = model.sources[0][0]
    if len(model.sources) == 1 and 1 < len(sources.branch_weights) <= _MOST_BRANCHES:
        for name in sources.branch_weights:
            yield Variant(
                COMPLETENESS if name in _OF_COMPLETENESS else _BRANCH,
                _OF_COMPLETENESS.get(name, name),
                on_sources(model, replace(sources, branch_weights={name: 1.0})),
            )


def _finer_steps(model: HazardModel) -> Iterator[Variant]:
    try:
        halved = Steps(**{e.name: getattr(model.steps, e.name) / 2 for e in fields(Steps)})
    except InputError:  # one is as fine as can be
        return
    yield Variant(STEPS, phrase("all halved"), replace(model, steps=halved))

"""Published alternatives to a model's sources and GMPEs."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from s5hazard.core.phrases import join, phrase
from s5hazard.datasets.copies import kept_edition
from s5hazard.datasets.registry import DATASETS, get_command
from s5hazard.laws.folder import load_law
from s5hazard.laws.law import Law
from s5hazard.psha.model import HazardModel, RegionTree
from s5hazard.sources.faults import Fault
from s5hazard.sources.folder import ESHM13, load_zones
from s5hazard.sources.magnitudes import part_between
from s5hazard.sources.membership import is_subduction
from s5hazard.sources.model import SourceModel
from s5hazard.sources.zones import Zone

# Those for shallow earthquakes that need no more of a rupture than its size.
MODERN_LAWS = {
    "boore_2014": "Boore et al. (2014)",
    "cauzzi_2015": "Cauzzi et al. (2015)",
    "lanzano_2019_rjb": "Lanzano et al. (2019)",
    "kotha_2020_eshm20": "Kotha et al. (2020)",
}
WIDEST_LAW = "lanzano_2019_rjb"  # its data reach Mw 8
SHIPPED_SOURCES = ("zs9", "cpti15_smoothed")
_SUBDUCTION_LAWS = {"slab": "abrahamson_2016_slab", "interface": "abrahamson_2016_interface"}
_CRUST, _LARGER = "crust", "larger earthquakes"
_Source = TypeVar("_Source", Zone, Fault)

shipped_law = functools.cache(load_law)
_published = functools.cache(load_zones)


def sources_at_hand() -> tuple[SourceModel, ...]:
    """Return the shipped source models, and ESHM13 if it has been downloaded."""
    downloaded = [ESHM13] if kept_edition(DATASETS[ESHM13]) and not Path(ESHM13).exists() else []
    return tuple(_published(name) for name in (*SHIPPED_SOURCES, *downloaded))


def other_sources(model: HazardModel, candidates: Sequence[SourceModel]) -> list[SourceModel]:
    def identity(sources: SourceModel) -> tuple[str, ...]:
        return sources.name, *(each.sha256 for each in sources.files)

    own = [identity(each) for each, _ in model.sources]
    return [each for each in candidates if identity(each) not in own]


def at_hand_note(names: Sequence[str]) -> str:
    said = phrase("The source models at hand are {zones}.", zones=", ".join(names))
    if ESHM13 in names:
        return said
    more = phrase(
        "The European model of 2013 is not: {command} adds it.", command=get_command(ESHM13)
    )
    return join(" ", [said, more])


def takes_other_laws(model: HazardModel) -> bool:
    """Return whether the published GMPEs predict what the model's own do."""
    return model.damping_pct == 5 and not model.is_vertical


def on_sources(model: HazardModel, sources: SourceModel) -> HazardModel:
    return replace(model, sources=((sources, 1.0),))


def within_their_data(model: HazardModel, law: Law) -> HazardModel:
    """Return the model under one GMPE, which hands over the earthquakes that it does not cover.

    Those over its magnitudes go to the GMPE that reaches farthest, and those of subduction to BC
    Hydro. Earthquakes are discs, since these GMPEs measure distance from the rupture.
    """
    widest = shipped_law(WIDEST_LAW)
    assert widest.mw_range is not None
    most_mw = law.mw_range[1] if law.mw_range else math.inf
    limit_mw = most_mw if most_mw < widest.mw_range[1] else math.inf
    sources = tuple((_by_law(each, limit_mw), weight) for each, weight in model.sources)
    present = {region for each, _ in sources for region in each.regions}
    own = {_CRUST: law, _LARGER: widest} | {k: shipped_law(v) for k, v in _SUBDUCTION_LAWS.items()}
    laws = {region: each for region, each in own.items() if region in present}
    longest = max(model.regions, key=lambda each: each.reach_km, default=None)
    reach = model.farthest_km, longest.reach_by_mw if longest else ((), ())
    return replace(
        model,
        sources=sources,
        laws=tuple((each, 0.0) for each in laws.values()),
        law_bands=(),
        regions=tuple(
            RegionTree(region, tuple(float(each == region) for each in laws), *reach)
            for region in laws
        ),
        events="disc",
    )


@functools.lru_cache(maxsize=16)
def _by_law(model: SourceModel, limit_mw: float) -> SourceModel:
    def placed(source: _Source, region: str) -> _Source:
        return replace(source, membership=replace(source.membership, region=region))

    def parts(source: _Source) -> list[_Source]:
        if is_subduction(region := source.membership.region):
            return [placed(source, "interface" if "interface" in region.lower() else "slab")]
        least_mw, most_mw = model.mw_span(source)
        if not least_mw <= limit_mw < most_mw:
            return [placed(source, _CRUST if most_mw <= limit_mw else _LARGER)]
        return [
            replace(
                placed(source, region),
                magnitudes={k: part_between(v, *ends) for k, v in source.magnitudes.items()},
            )
            for region, ends in ((_CRUST, (0, limit_mw)), (_LARGER, (limit_mw, math.inf)))
        ]

    return replace(
        model,
        zones=tuple(part for each in model.zones for part in parts(each)),
        faults=tuple(part for each in model.faults for part in parts(each)),
    )

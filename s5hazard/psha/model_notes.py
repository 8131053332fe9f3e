"""What every result of a hazard model should say about it."""

import functools
from collections.abc import Iterator, Sequence

from s5hazard.core.errors import first_few
from s5hazard.core.phrases import phrase
from s5hazard.laws.law import Law
from s5hazard.laws.notes import own_notes
from s5hazard.psha.model import HazardModel
from s5hazard.sources.membership import is_subduction
from s5hazard.sources.model import SourceModel


def model_notes(model: HazardModel) -> Iterator[str]:
    yield from model.notes
    for sources, _ in model.sources:
        yield from (f"{sources.name}: {note}" for note in sources.notes)
    yield from _regions_without_laws(model)
    parts = [part for sources, _ in model.sources for part in model.by_region(sources)]
    for index, (law, _) in enumerate(model.laws):
        yield from law.unit_doubts()
        yield from own_notes(law)
        served = [(region, part) for region, part in parts if index in model.laws_of(region)]
        reach_km = max((model.reach_of(region) for region, _ in served), default=0)
        if served and (beyond := list(_beyond_data(law, [part for _, part in served], reach_km))):
            uses = functools.reduce(
                lambda a, b: phrase("{first} and {second}", first=a, second=b), beyond
            )
            yield phrase("The GMPE {law} is used for {uses}.", law=law.name, uses=uses)


def _regions_without_laws(model: HazardModel) -> Iterator[str]:
    names = {
        key: name
        for sources, _ in model.sources
        for key, name in sources.regions.items()
        if key and not model.has_own_laws(key)
    }
    if len(names) > 1 or any(map(is_subduction, names)):
        yield phrase(
            "No GMPE is given for the tectonic regions {regions}, so {laws} serves there. Check "
            "that it suits their earthquakes, or give each region its own.",
            regions=first_few(names.values(), 8),
            laws=" + ".join(model.laws[index][0].name for index in model.laws_of(None)),
        )


def _beyond_data(law: Law, parts: Sequence[SourceModel], reach_km: float) -> Iterator[str]:
    least, most = min(each.mw_range[0] for each in parts), max(each.mw_range[1] for each in parts)
    if law.mw_range and (least < law.mw_range[0] or most > law.mw_range[1]):
        low, high = law.mw_range
        yield phrase(
            "Mw {least:.4g}-{most:.4g} (data: {low:g}-{high:g})",
            least=least,
            most=most,
            low=low,
            high=high,
        )
    if law.farthest_km and reach_km > law.farthest_km:
        yield phrase(
            "distances up to {used_km:g} km (data: {data_km:g} km)",
            used_km=reach_km,
            data_km=law.farthest_km,
        )
    if law.nearest_km:
        is_flat = "rjb_km" in law.distances or "repi_km" in law.distances
        shallowest_km = 0 if is_flat else min(each.shallowest_km for each in parts)
        if (floor_km := max(law.distance_floor_km, shallowest_km)) < law.nearest_km:
            yield phrase(
                "distances down to {used_km:g} km (data: {data_km:g} km)",
                used_km=floor_km,
                data_km=law.nearest_km,
            )

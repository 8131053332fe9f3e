"""The hazard model of a job.ini."""

from collections.abc import Iterator
from dataclasses import replace

from s5hazard.core.errors import Refusals, naming
from s5hazard.core.notes import caution
from s5hazard.core.provenance import InputFile
from s5hazard.psha.exceedance import WIDEST_Z
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import LawChoice, ZonesChoice, load_model
from s5hazard.psha.openquake.keys import JobKeys
from s5hazard.psha.openquake.law_tree import read_law_tree
from s5hazard.psha.openquake.source_tree import SourceTree, read_source_tree
from s5hazard.sources.membership import region_key

_TREE_KEYS = ("source_model_logic_tree_file", "gsim_logic_tree_file")


def job_model(
    keys: JobKeys, refusals: Refusals, law: LawChoice | None, zones: ZonesChoice | None
) -> HazardModel | None:
    """Return the job's model, with any parts given in place of its own. None if it is refused."""
    own = Refusals()
    for error in keys.unsupported():
        refusals.add(error)
    if zones is None:
        tree = read_source_tree(keys, own)
    else:
        models = load_model(zones=zones).sources
        tree = SourceTree(list(models), {k: v for m, _ in models for k, v in m.regions.items()})
    laws = read_law_tree(keys, tree.regions, own) if law is None else {}
    with own.noted():
        given = keys.by_region("maximum_distance", tree.regions, default=None)
        by_mw = {region: _reach_by_mw(keys, region, value) for region, value in given.items()}
        reaches_km = {
            region: keys.checked("maximum_distance", max(by_mw[region][1], default=value), 10, 1000)
            for region, value in given.items()
        }
    with own.noted():
        sigmas = keys.number("truncation_level", 0, 1e6, default=WIDEST_Z)
    with refusals.noted():
        own.raise_any()
        with naming(keys.path):
            model = load_model(
                zones=dict(tree.models),
                law=law or laws.get("") or next(iter(laws.values())),
                law_by_region={region: each for region, each in laws.items() if region},
                reach_km=reaches_km.get("", max(reaches_km.values())),
                reach_km_by_region={region: each for region, each in reaches_km.items() if region},
                coverage_km=max(reaches_km.values()),
                truncation_sigmas=sigmas if sigmas < WIDEST_Z else None,
            )
        files = [keys.path, *(keys.file(key) for key in _TREE_KEYS if key in keys)]
        notes = [*_departures(keys, model), *keys.notes(), *keys.unused_regions(tree.regions)]
        if zones is not None and "minimum_magnitude" in keys:
            text = (
                "The job's minimum_magnitude is not applied to sources given in place of its own."
            )
            notes.append(caution("site", text))
        return replace(
            model,
            reach_is_rrup=True,
            regions=tuple(replace(e, reach_by_mw=by_mw[region_key(e.name)]) for e in model.regions),
            notes=tuple(notes),
            files=tuple(InputFile.at(each) for each in files if each.is_file()),
        )
    return None


def _reach_by_mw(
    keys: JobKeys, region: str, value: object
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Read a list of magnitudes with their reaches. A single reach gives two empty lists."""
    if not isinstance(value, list | tuple):
        return (), ()
    key = "maximum_distance"
    if (
        region
        and len(value) > 1
        and all(isinstance(e, list | tuple) and len(e) == 2 for e in value)
    ):
        mw = tuple(keys.checked(key, each[0], 0, 11) for each in value)
        if list(mw) == sorted(set(mw)):
            return mw, tuple(keys.checked(key, each[1], 0, 1000) for each in value)
    raise keys.fault(key, "give a number, or two or more pairs of magnitude and km, ascending")


def _departures(keys: JobKeys, model: HazardModel) -> Iterator[str]:
    if keys.is_on("number_of_logic_tree_samples"):
        yield "The logic tree is not sampled: the mean is that of all its branches."
    if model.branch_count > 1 and not keys.is_on("use_rates"):
        yield (
            "The mean is of the branches' rates, as with OpenQuake's use_rates = true. Its default "
            "mean of probabilities is a little lower where those are large."
        )

"""What is legal in a source model, but may not be meant."""

import functools
import itertools
from pathlib import Path

import numpy as np
import shapely

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import first_few
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.sources.fault_table import faults_by_zone
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitudes import Discrete, GutenbergRichter
from s5hazard.sources.membership import is_subduction
from s5hazard.sources.model import SourceModel, mean_rate_above, mean_rates_above
from s5hazard.sources.scalings import rupture_area_km2
from s5hazard.sources.surfaces import Mesh

_USUAL_B, _LARGEST_B = (0.6, 1.5), 2.05
_NOTABLE_OVERLAP, _NOTABLE_TAPER = 0.01, 0.1
_CRUST_KM = 50


def check_zones(zones: SourceModel | str | Path = "zs9") -> list[str]:
    """Check that a source model can be run, and list what in it may be a mistake.

    It looks for zones that overlap, b values outside 0.6 to 1.5, sources without earthquakes,
    listed rates that look cumulative, faults too small for their magnitude, and earthquakes that a
    zone and a fault may both count.

    Parameters
    ----------
    zones
        A source model, or anything that `load_zones` takes.

    Returns
    -------
    list of str
        One sentence for each kind of finding, naming its sources, and then the model's own
        `notes`. The list is empty if there is nothing to tell.

    Raises
    ------
    InputError
        If the model cannot be read or run.

    Examples
    --------
    >>> import s5hazard
    >>> print(s5hazard.check_zones("zs9")[0])
    b is outside 0.6 to 1.5: 906 (1.7 on statistical), ...
    """
    from s5hazard.sources.folder import load_zones  # which imports this module

    model = load_zones(zones)
    return [*doubts(model), *model.notes]


def swapped_sources(model: SourceModel) -> list[str]:
    firsts = [each.outlines[0][0] for each in model.zones]
    firsts += [each.surface.meshes[0].top_edge[0] for each in model.faults]
    swapped = is_italy_swapped(*np.reshape(firsts, (-1, 2)).T)
    return [each.label for each in itertools.compress(model.every_source, swapped)]


def cautions(model: SourceModel) -> list[str]:
    """Return notes on values so unusual that every result should carry them."""
    found = {
        f"For a model of Italy, {SWAPPED} in": swapped_sources(model),
        "Check the rates and their thousands marks, since earthquakes from Mw 6 are more frequent "
        "than anywhere in Europe in": [
            each.label
            for each, rate in zip(model.every_source, mean_rates_above(model, 6), strict=True)
            if rate > (0.05 if isinstance(each, Fault) else 2)
            and not is_subduction(each.membership.region)
        ],
        "Check that the rate is not an a value, since earthquakes from Mw 5 are denser than "
        "anywhere in Europe in": [
            each.label
            for each, rate in zip(model.zones, mean_rates_above(model, 5), strict=False)
            if rate > 1 and rate > 2e-4 * each.area_km2()
        ],
        f"Check that b is not β, which is 2.3 b, since it is over {_LARGEST_B:g} in": [
            each.label
            for each in model.every_source
            if any(
                isinstance(e, GutenbergRichter) and e.b > _LARGEST_B
                for e in each.magnitudes.values()
            )
        ],
        "Check the outline, since it has ten times the area that the largest magnitude needs, in": [
            each.label
            for each in model.faults
            if each.size is None
            and each.surface.area_km2 > 10 * rupture_area_km2(np.array(model.mw_span(each)[1]))
        ],
        "Kite profiles of unlike lengths are joined end to end. OpenQuake keeps only the shorter "
        "length between two, so it gives another hazard near": list(
            dict.fromkeys(
                each.membership.whole or each.label
                for each in model.faults
                if any(map(_is_tapered_kite, each.surface.meshes))
            )
        ),
        f"Most GMPEs are for crustal events, but sources are over {_CRUST_KM} km deep in": [
            each.label
            for each in model.every_source
            if (each.surface.bottom_km if isinstance(each, Fault) else max(each.depths_km))
            > _CRUST_KM
            and not is_subduction(each.membership.region)
        ],
    }
    return [f"{caution} {first_few(labels)}." for caution, labels in found.items() if labels]


def doubts(model: SourceModel) -> list[str]:
    """Return what a check of the model should mention, but its results need not."""
    found = {
        "Zones overlap, so both count there": _overlaps(model),
        f"b is outside {_USUAL_B[0]:g} to {_USUAL_B[1]:g}": [
            f"{source.label} ({law.b:g} on {branch})"
            for source in model.every_source
            for branch, law in source.magnitudes.items()
            if isinstance(law, GutenbergRichter) and not _USUAL_B[0] <= law.b <= _USUAL_B[1]
        ],
        "The rates look cumulative, but each is read as that of its own magnitude alone": [
            source.label
            for source in model.every_source
            if any(
                isinstance(e, Discrete) and _looks_cumulative(e) for e in source.magnitudes.values()
            )
        ],
        "There are no earthquakes in": [
            each.label
            for each in itertools.compress(model.every_source, mean_rates_above(model, 0) == 0)
        ],
        "A zone and a fault in it have the same magnitudes, which may count them twice": [
            f"{zone.label} and {fault.label}"
            for held in [faults_by_zone(model)]
            for zone in model.zones
            for fault in held.get(zone.label, ())
            if mean_rate_above(model, zone, model.mw_span(fault)[0]) > 1e-12
        ],
        "The largest magnitude needs over three times the fault's area": [
            each.label
            for each in model.faults
            if rupture_area_km2(np.array(model.mw_span(each)[1])) > 3 * each.surface.area_km2
        ],
    }
    return [f"{doubt}: {first_few(labels, 10)}." for doubt, labels in found.items() if labels]


def _is_tapered_kite(mesh: Mesh) -> bool:
    if not mesh.is_kite:
        return False
    lengths_km = np.linalg.norm(np.diff(mesh.nodes_km, axis=0), axis=2).sum(axis=0)
    return bool(lengths_km.max() > (1 + _NOTABLE_TAPER) * lengths_km.min())


@functools.lru_cache(maxsize=64)
def _looks_cumulative(listed: Discrete) -> bool:
    """Cumulative rates never rise. They stay level over an empty class, or droop to the maximum.

    Those of a line without a maximum look just as its rates by class do, and so pass.
    """
    mw, rates = np.array(listed.mw), np.trim_zeros(np.array(listed.annual_rates), "b")
    by_class = -np.diff(rates, append=0)
    if len(rates) < 4 or np.any(by_class < 0) or rates[0] < 10 * rates[-1]:
        return False
    if not by_class.all():
        return True

    def off_a_line(values: FloatArray) -> float:
        line = np.polyval(np.polyfit(mw[: len(values)], np.log10(values), 1), mw[: len(values)])
        return float(np.abs(np.log10(values) - line).max())

    return off_a_line(rates) > max(3 * off_a_line(by_class), 0.02)


def _overlaps(model: SourceModel) -> list[str]:
    areas = [each for each in model.zones if not each.is_point]
    shapes = [each.shape() for each in areas]
    return [
        f"{areas[one].label} and {areas[other].label}"
        for one, other in (shapely.STRtree(shapes).query(shapes, "intersects").T if shapes else ())
        if one < other
        and shapes[one].intersection(shapes[other]).area
        > _NOTABLE_OVERLAP * min(shapes[one].area, shapes[other].area)
    ]

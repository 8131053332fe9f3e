"""A classical job of OpenQuake. All that cannot be honoured is refused at once, before any work."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from s5hazard.core.errors import Refusals, naming
from s5hazard.hazard.job import Job, check_axis_order
from s5hazard.hazard.openquake_sites import job_sites
from s5hazard.hazard.site_terms import check_own_site_terms
from s5hazard.laws.law import Measure
from s5hazard.places.sites import Sites, as_sites
from s5hazard.psha.branches import FRACTILES_PCT
from s5hazard.psha.model_loading import LawChoice, ZonesChoice
from s5hazard.psha.openquake.job_model import job_model
from s5hazard.psha.openquake.keys import JobKeys
from s5hazard.psha.periods import RETURN_PERIODS_Y

_SA = re.compile(r"SA\((\d+\.?\d*|\.\d+)\)")
_SHORTEST_Y, _LONGEST_Y = 0.5, 1e6


def load_openquake_job(
    path: Path,
    *,
    sites: Sites | str | Path | None,
    law: LawChoice | None,
    zones: ZonesChoice | None,
) -> Job:
    keys, refusals = JobKeys.read(path), Refusals()
    model, where, span_y = job_model(keys, refusals, law, zones), None, None
    levels = _levels(keys, refusals)
    with refusals.noted():
        span_y = keys.number("investigation_time", 1e-3, 1e6)
        years = _return_periods_y(keys, span_y)
    with refusals.noted():
        percents = _fractiles_pct(keys)
    with refusals.noted():
        where, notes = job_sites(keys, as_sites(sites) if sites else None)
    if model:
        for measure in levels:
            with refusals.noted(), naming(path):
                model.require([measure])
        if where:
            with refusals.noted(), naming(path):
                check_own_site_terms(model, where)
                check_axis_order(where, model)
    refusals.raise_any()
    assert model is not None
    assert where is not None
    periods_s = sorted(each for each in levels if not isinstance(each, str))
    return Job(
        sites=where,
        model=model,
        return_periods_y=years,
        periods_s=periods_s,
        site_terms="law",
        fractiles_pct=percents if periods_s else None,
        peaks=[each for each in levels if isinstance(each, str)],
        curve_levels={measure: each for measure, each in levels.items() if each},
        investigation_y=span_y,
        notes=(*notes, *_fractile_notes(percents)),
    )


def _levels(keys: JobKeys, refusals: Refusals) -> dict[Measure, list[float]]:
    """Return the measures, each with its levels in g or cm/s, if it has any."""
    levels: dict[Measure, list[float]] = {}
    with refusals.noted():
        key = "intensity_measure_types_and_levels"
        if key in keys or "intensity_measure_types" not in keys:
            given = keys.literal(keys.one_of(key))
        else:
            key = "intensity_measure_types"
            given = {name: [] for name in keys.values[key].replace(",", " ").split()}
        if not (
            given and isinstance(given, dict) and all(isinstance(e, list) for e in given.values())
        ):
            raise keys.fault(key, 'give each measure a list, as in {"PGA": [0.1, 0.2]}')
        for name, values in given.items():
            with refusals.noted():
                found = _SA.fullmatch(str(name))
                if name not in ("PGA", "PGV") and not found:
                    raise keys.fault(key, f"{name} is not supported. Use SA(T), PGA and PGV")
                own = sorted({keys.checked(key, each, 1e-12, 1e4) for each in values})
                levels[float(found[1]) if found else name.lower()] = own
    return levels


def _return_periods_y(keys: JobKeys, span_y: float) -> list[float]:
    years = [-span_y / math.log1p(-each) for each in keys.numbers("poes", 1e-12, 1 - 1e-12)]
    if not all(_SHORTEST_Y <= each <= _LONGEST_Y for each in years):
        raise keys.fault(
            "poes", f"give those of return periods from {_SHORTEST_Y:g} to {_LONGEST_Y:,.0f} years"
        )
    return sorted(set(years)) or list(RETURN_PERIODS_Y)


def _fractiles_pct(keys: JobKeys) -> list[float] | None:
    shares = [
        e for key in ("quantiles", "quantile_hazard_curves") for e in keys.numbers(key, 0.01, 0.99)
    ]
    if shares:
        return sorted({round(100 * each, 9) for each in shares})
    return list(FRACTILES_PCT) if keys.is_on("individual_rlzs", "individual_curves") else None


def _fractile_notes(percents: Sequence[float] | None) -> Iterator[str]:
    if percents:
        yield (
            "Branches and fractiles are given for the spectra alone. A fractile is one branch's "
            "value, where OpenQuake interpolates between branches."
        )

"""How soil enters the hazard: by the S5 site factor, or by the GMPEs' own site terms."""

from collections.abc import Iterable

import numpy as np

from s5hazard.core.arrays import Float32Array, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.ground import Ground
from s5hazard.core.phrases import phrase
from s5hazard.hazard.site_factor import site_factor
from s5hazard.hazard.station_terms import check_stations
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import DEFAULT_LAW


def check_site_terms(site_terms: str) -> None:
    if site_terms not in ("factor", "law"):
        raise InputError(f"site_terms is {site_terms!r}. Use 'factor' or 'law'.")


def check_own_site_terms(model: HazardModel, sites: Sites) -> None:
    check_stations(model, sites)
    on_soil = any(ground and ground.category != "A" for ground in sites.grounds)
    for law, _ in model.laws:
        if "ground_e" in law.form.inputs and any(g and g.category == "E" for g in sites.grounds):
            raise InputError(
                f"Hazard cannot use the term for ground E of the GMPE {law.name}. Set site_terms = "
                '"factor".'
            )
        if on_soil and "vs30" not in law.form.inputs:
            raise InputError(
                f"The GMPE {law.name} has no site terms of its own, and some sites are on soil. "
                "Give its table a column vs30, or put the sites on rock (Vs30 from 800 m/s). In a "
                'TOML job, site_terms = "factor" applies the S5 site factor to spectra.'
            )


def site_factor_notes(model: HazardModel, grounds: Iterable[Ground]) -> list[str]:
    """The factor belongs with the S5 law. Whoever chose another may expect that law's terms."""
    if all(each.category == "A" for each in grounds):
        return []
    return [
        phrase(
            "Soil is ground A times the S5 site factor, which is for horizontal motion. The site "
            "terms of the GMPE {law} are not used; `hazard` and `disaggregate` can use them, with "
            "their setting site_terms.",
            law=law.name,
        )
        for law, _ in model.laws
        if law.name != DEFAULT_LAW and "vs30" in law.form.inputs
    ]


def apply_site_factor(
    grounds: Iterable[Ground],
    periods_s: FloatArray,
    sd_cm: FloatArray,
    curve_periods_s: FloatArray,
    levels_cm: FloatArray,
    curves: Float32Array,
) -> None:
    """Scale spectra in place, and slide curves along their levels to match."""
    ln_levels = np.log(levels_cm)
    for site, ground in enumerate(grounds):
        if ground.category == "A":
            continue
        sd_cm[site] *= site_factor(periods_s, ground)
        for curve, factor in zip(curves[site], site_factor(curve_periods_s, ground), strict=True):
            # Below its first level a curve is flat: every earthquake exceeds it.
            ln_rates = np.log(np.maximum(curve, np.finfo(np.float32).tiny))
            curve[:] = np.exp(np.interp(ln_levels - np.log(factor), ln_levels, ln_rates))

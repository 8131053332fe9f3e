"""A site's uniform-hazard and design spectra."""

from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, OutsideModelError
from s5hazard.core.ground import VS30_BANDS, Ground, resolve_ground
from s5hazard.core.oscillators import check_damping
from s5hazard.core.provenance import Provenance
from s5hazard.design.bilinear import bilinear_sd_cm
from s5hazard.design.coverage import ABROAD_NOTE, abroad, looks_swapped, require_d10
from s5hazard.design.factors import (
    damping_factor,
    site_factor,
    tapered_damping_factor,
    vertical_ratio,
)
from s5hazard.design.hazard import compute_hazard
from s5hazard.places.municipalities import Municipality, municipalities_file
from s5hazard.places.search import find_place
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel, load_model

_CHECKED_DAMPING_PCT = (5, 30)
_SURE_UP_TO_S = 15


@dataclass(frozen=True, eq=False)
class DesignSpectrum:
    place: Municipality | None
    lon: float
    lat: float
    return_period_y: float
    ground: Ground
    damping_pct: float
    vertical: bool
    d10_cm: float  # on ground A, horizontal, at 5%
    td_s: float  # likewise
    periods_s: FloatArray
    uhs_cm: FloatArray  # for the ground, damping and component asked for
    design_cm: FloatArray  # likewise
    design_stiff_cm: FloatArray | None  # at the class's stiff bound, if only a class was given
    model: HazardModel
    notes: tuple[str, ...]
    provenance: Provenance

    def design_cm_at(self, periods_s: FloatArray | list[float]) -> FloatArray:
        """The design spectrum at any periods, from 0 to the law's longest."""
        periods = np.array(periods_s, float)
        if not np.all((periods >= 0) & (periods <= self.periods_s[-1])):
            raise InputError(f"Give periods from 0 to {self.periods_s[-1]:g} s, the law's range.")
        return _design_cm(
            periods, self.d10_cm, self.td_s, self.ground, self.damping_pct, self.vertical
        )


def design_spectrum(
    place: str | Municipality | None = None,
    *,
    lon: float | None = None,
    lat: float | None = None,
    return_period_y: float = 475,
    ground: str | None = None,
    vs30: float | None = None,
    damping_pct: float = 5,
    vertical: bool = False,
    model: HazardModel | None = None,
) -> DesignSpectrum:
    """The spectra of a municipality or a point. With neither `ground` nor `vs30`, ground A.

    Raises `OutsideModelError` where the model gives no value, as in Sardinia.
    """
    town, site = _site(place, lon, lat)
    soil = resolve_ground(ground, vs30)
    check_damping(damping_pct)
    model = model or load_model()
    require_d10(model)
    hazard = compute_hazard(site, model=model, return_periods_y=[return_period_y])
    if reason := hazard.reason(0):
        raise OutsideModelError(f"{site.names[0]} is {reason}. {_remedy(model, site)}")
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    periods_s, d10_cm, td_s = hazard.periods_s, hazard.d10_cm.item(), hazard.td_s.item()

    uhs_cm = hazard.sd_cm[0, 0] * _ground_and_component(periods_s, soil, vertical)
    stiff = replace(soil, vs30=VS30_BANDS[soil.category][1])
    notes = _notes(soil, damping_pct, periods_s[-1])
    if town is None and abroad(model, site.lon, site.lat)[0]:
        notes.insert(0, f"The site is {ABROAD_NOTE}.")
    return DesignSpectrum(
        place=town,
        lon=site.lon.item(),
        lat=site.lat.item(),
        return_period_y=float(return_period_y),
        ground=soil,
        damping_pct=float(damping_pct),
        vertical=vertical,
        d10_cm=d10_cm,
        td_s=td_s,
        periods_s=periods_s,
        uhs_cm=uhs_cm * tapered_damping_factor(periods_s, damping_pct),
        design_cm=_design_cm(periods_s, d10_cm, td_s, soil, damping_pct, vertical),
        design_stiff_cm=(
            _design_cm(periods_s, d10_cm, td_s, stiff, damping_pct, vertical)
            if soil.vs30_is_assumed
            else None
        ),
        model=model,
        notes=(*notes, *hazard.notes),
        provenance=model.provenance().extended(
            *([municipalities_file()] if town else []),
            lon=site.lon.item(),
            lat=site.lat.item(),
            return_period_y=float(return_period_y),
            ground=soil.category,
            vs30=soil.vs30,
            damping_pct=float(damping_pct),
            vertical=vertical,
        ),
    )


def _ground_and_component(periods_s: FloatArray, ground: Ground, vertical: bool) -> FloatArray:
    return site_factor(periods_s, ground) * (vertical_ratio(periods_s) if vertical else 1)


def _design_cm(
    periods_s: FloatArray,
    d10_cm: float,
    td_s: float,
    ground: Ground,
    damping_pct: float,
    vertical: bool,
) -> FloatArray:
    factor = _ground_and_component(periods_s, ground, vertical)
    return bilinear_sd_cm(periods_s, d10_cm, td_s) * factor * damping_factor(periods_s, damping_pct)


def _site(
    place: str | Municipality | None, lon: float | None, lat: float | None
) -> tuple[Municipality | None, Sites]:
    if place is not None and lon is None and lat is None:
        town = place if isinstance(place, Municipality) else find_place(place)
        return town, Sites.at(town.lon, town.lat, names=[str(town)])
    if place is None and lon is not None and lat is not None:
        return None, Sites.at(lon, lat, names=[f"Longitude {lon:g}, latitude {lat:g}"])
    raise InputError("Give either a place, or both a longitude and a latitude.")


def _remedy(model: HazardModel, site: Sites) -> str:
    if looks_swapped(model, site.lon, site.lat)[0]:
        return "Longitude and latitude look swapped: exchange them."
    return (
        "That does not mean that the hazard is zero. Take the design action from the building "
        "code, or use source zones that cover the site."
    )


def _notes(ground: Ground, damping_pct: float, longest_s: float) -> list[str]:
    notes = []
    if ground.vs30_is_assumed:
        low, high = VS30_BANDS[ground.category]
        notes.append(
            f"No Vs30 was given. Ground {ground.category} runs from {low:g} to {high:g} m/s, and "
            f"its softest bound, {low:g} m/s, is used."
        )
    least, most = _CHECKED_DAMPING_PCT
    if not least <= damping_pct <= most:
        notes.append(f"The damping factor was checked only from {least}% to {most}%.")
    notes.append("Do not turn the bilinear spectrum back into accelerations.")
    if longest_s > _SURE_UP_TO_S:
        notes.append(f"Ordinates past {_SURE_UP_TO_S} s are less sure.")
    return notes

"""A site's uniform-hazard and design spectra."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, OutsideModelError
from s5hazard.core.ground import VS30_BANDS, Ground, resolve_ground
from s5hazard.core.oscillators import check_damping
from s5hazard.core.provenance import Provenance
from s5hazard.design.bilinear import bilinear_sd_cm
from s5hazard.design.coverage import one_site, outside_remedy, require_d10, site_notes
from s5hazard.design.factors import (
    damping_factor,
    site_factor,
    tapered_damping_factor,
    vertical_ratio,
)
from s5hazard.design.hazard import compute_hazard, site_factor_notes
from s5hazard.places.municipalities import Municipality, municipalities_file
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
    d10_cm: float  # on ground A, at the law's own damping and component
    td_s: float  # likewise
    periods_s: FloatArray
    rock_uhs_cm: FloatArray  # as the law gives it
    model: HazardModel
    notes: tuple[str, ...]
    provenance: Provenance

    def design_cm_at(self, periods_s: FloatArray | list[float]) -> FloatArray:
        """The design spectrum at any periods, from 0 to the law's longest."""
        periods = np.array(periods_s, float)
        if not np.all((periods >= 0) & (periods <= self.periods_s[-1])):
            raise InputError(f"Give periods from 0 to {self.periods_s[-1]:g} s, the law's range.")
        return bilinear_sd_cm(periods, self.d10_cm, self.td_s) * self._factor(
            periods, damping_factor
        )

    @property
    def design_cm(self) -> FloatArray:
        """At `periods_s`, for the ground, damping and component asked for."""
        return self.design_cm_at(self.periods_s)

    @property
    def uhs_cm(self) -> FloatArray:
        """The uniform-hazard spectrum, likewise."""
        return self.rock_uhs_cm * self._factor(self.periods_s, tapered_damping_factor)

    @property
    def design_stiff_cm(self) -> FloatArray | None:
        """The design spectrum at the class's stiff bound, if only a class was given."""
        if not self.ground.vs30_is_assumed:
            return None
        return replace(
            self, ground=replace(self.ground, vs30=VS30_BANDS[self.ground.category][1])
        ).design_cm

    def _factor(
        self, periods_s: FloatArray, eta: Callable[[FloatArray, float], FloatArray]
    ) -> FloatArray:
        """What the law already holds is not applied a second time."""
        factor = site_factor(periods_s, self.ground)
        if self.damping_pct != self.model.damping_pct:
            factor = factor * eta(periods_s, self.damping_pct)
        if self.vertical and not self.model.is_vertical:
            factor = factor * vertical_ratio(periods_s)
        return factor


def design_spectrum(
    place: str | Municipality | None = None,
    *,
    lon: float | None = None,
    lat: float | None = None,
    return_period_y: float = 475,
    ground: str | None = None,
    vs30: float | None = None,
    damping_pct: float | None = None,
    vertical: bool = False,
    model: HazardModel | None = None,
) -> DesignSpectrum:
    """The spectra of a municipality or a point. With neither `ground` nor `vs30`, ground A.

    The damping is by default the law's, and a vertical law gives vertical motion.
    Raises `OutsideModelError` where the model gives no value, as in Sardinia.
    """
    town, site = one_site(place, lon, lat)
    soil = resolve_ground(ground, vs30)
    model = model or load_model()
    damping_pct, vertical = _checked_damping(model, damping_pct), vertical or model.is_vertical
    require_d10(model)
    hazard = compute_hazard(site, model=model, return_periods_y=[return_period_y])
    if reason := hazard.reason(0):
        raise OutsideModelError(f"{site.names[0]} is {reason}. {outside_remedy(model, site)}")
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    periods_s, d10_cm, td_s = hazard.periods_s, hazard.d10_cm.item(), hazard.td_s.item()

    notes = _notes(soil, 5 if damping_pct == model.damping_pct else damping_pct, periods_s[-1])
    notes = site_notes(model, town, site) + notes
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
        rock_uhs_cm=hazard.sd_cm[0, 0],
        model=model,
        notes=(*notes, *site_factor_notes(model, [soil]), *hazard.notes),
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


def _checked_damping(model: HazardModel, damping_pct: float | None) -> float:
    if damping_pct is None:
        return model.damping_pct
    check_damping(damping_pct)
    if model.damping_pct not in (5, damping_pct):
        raise InputError(
            f"The law is for {model.damping_pct:g}% damping, and the damping factor starts "
            f"from 5%. Leave the damping out, or use a law for 5%."
        )
    return damping_pct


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

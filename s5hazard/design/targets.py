"""A site's spectra as tables of points, for record selection and structural checks."""

from dataclasses import replace
from functools import partial

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.working import Setting
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.design.curves import CURVE_NAMES, curve_notes, curve_return_period_y, require_curve
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum

_DENSE_S = np.geomspace(0.01, 20, 800)


def ntc_target(ntc: NtcSpectrum, name: str) -> TabulatedSpectrum:
    periods_s = np.unique([*_DENSE_S, *ntc.corner_periods_s, ntc.te_s + 1e-6])
    return TabulatedSpectrum(
        name,
        periods_s,
        ntc.sd_cm_at(periods_s),
        is_acceleration=True,
        pga_g=ntc.sa_g_at(0).item(),
        damping_pct=ntc.damping_pct,
        vertical=ntc.vertical,
        is_code=True,
        ground=ntc.ground,
        ag_g=ntc.parameters.ag_g,
        formula=partial(_code_cm, ntc),
    )


def _code_cm(ntc: NtcSpectrum, periods_s: FloatArray, damping_pct: float) -> FloatArray:
    return replace(ntc, damping_pct=damping_pct).sd_cm_at(periods_s)


def _envelope_cm(
    spectrum: DesignSpectrum, ntc: NtcSpectrum, periods_s: FloatArray, damping_pct: float
) -> FloatArray:
    """Up to T_C it is the code's, as are the envelope's accelerations."""
    design_cm = replace(spectrum, damping_pct=damping_pct).design_cm_at(periods_s)
    return np.maximum(
        _code_cm(ntc, periods_s, damping_pct), np.where(periods_s > ntc.tc_s, design_cm, 0)
    )


def _envelope_target(spectrum: DesignSpectrum, ntc: NtcSpectrum, name: str) -> TabulatedSpectrum:
    code, formula = ntc_target(ntc, name), partial(_envelope_cm, spectrum, ntc)
    periods_s = np.unique([*code.periods_s, spectrum.td_s, ntc.tc_s + 1e-6, spectrum.longest_s])
    periods_s = periods_s[periods_s <= spectrum.longest_s]
    return replace(
        code,
        periods_s=periods_s,
        sd_cm=formula(periods_s, spectrum.damping_pct),
        formula=formula if spectrum.model.damping_pct == 5 else None,
    )


def curve_title(spectrum: SiteSpectrum, curve: str) -> str:
    site = spectrum.place or compose(
        "lon {lon:.4f}, lat {lat:.4f}", lon=spectrum.lon, lat=spectrum.lat
    )
    ground = phrase("ground {category}", category=spectrum.ground.category)
    own: list[Setting] = []
    if (
        isinstance(spectrum, DesignSpectrum)
        and curve in ("design", "uhs", "envelope")
        and spectrum.ground.category != "A"
    ):
        ground = compose("{ground} ({vs30:g} m/s)", ground=ground, vs30=spectrum.ground.vs30)
        own += [spectrum.basin.setting()] if spectrum.basin else []
    if curve not in ("design", "uhs") and (ntc := spectrum.ntc):
        own += ntc.settings()
    time = phrase("{years:.0f} years", years=curve_return_period_y(spectrum, curve))
    return join(", ", [CURVE_NAMES[curve], site, time, ground, *(each.mention for each in own)])


@checks_kinds
def target_of(spectrum: SiteSpectrum, curve: str = "design") -> TabulatedSpectrum:
    """Tabulate one of a site's spectra, as a target for record selection or a structural check.

    Parameters
    ----------
    spectrum
        From `design_spectrum` or `code_spectrum`.
    curve
        "ntc", "envelope", "design" (the bilinear S5 spectrum), "uhs" or "joined".

    Returns
    -------
    TabulatedSpectrum
        The curve, with those of the site's notes and cautions that bear on it.

    Raises
    ------
    InputError
        If the site lacks that curve.

    Examples
    --------
    >>> import s5hazard
    >>> target = s5hazard.target_of(s5hazard.code_spectrum("Cagliari"), "ntc")
    >>> print(target.name, target.sd_cm_at([1, 3]).round(2))
    NTC 2018, Cagliari (CA), 475 years, ground A [1.22 2.19]
    """
    if (curve := require_curve(spectrum, curve)) == "ntc-design":
        raise InputError(
            phrase("Records and structural checks take the elastic spectrum. Use the curve ntc.")
        )
    target = _tabulated(spectrum, curve, curve_title(spectrum, curve))
    return replace(
        target,
        files=tuple(spectrum.provenance.inputs),
        notes=curve_notes(spectrum, curve),
        limit_state=spectrum.state_name,
        lon_lat=(spectrum.lon, spectrum.lat),
        ground=spectrum.ground.category,
        return_period_y=curve_return_period_y(spectrum, curve),
        ag_g=spectrum.ntc.parameters.ag_g if spectrum.ntc else None,
    )


def _tabulated(spectrum: SiteSpectrum, curve: str, name: str) -> TabulatedSpectrum:
    ntc = spectrum.ntc
    if curve == "ntc" or not isinstance(spectrum, DesignSpectrum):
        assert ntc is not None
        return ntc_target(ntc, name)
    if curve == "envelope" and ntc:
        return _envelope_target(spectrum, ntc, name)
    periods_s, pga_g = spectrum.law_periods_s, None
    sd_cm = spectrum.uhs_cm_at(periods_s)
    if curve != "uhs":
        corners_s = [spectrum.td_s, *(ntc.corner_periods_s if ntc else ())]
        periods_s = np.unique([*_DENSE_S, *periods_s, *corners_s])
        periods_s = periods_s[periods_s <= spectrum.longest_s]
        sd_cm = spectrum.design_cm_at(periods_s)
    if curve == "joined" and spectrum.joined:
        sd_cm, pga_g = spectrum.joined.sd_cm_at(periods_s), spectrum.joined.sa_g_at(0).item()
    return TabulatedSpectrum(
        name, periods_s, sd_cm, pga_g is not None, pga_g, spectrum.damping_pct, spectrum.vertical
    )

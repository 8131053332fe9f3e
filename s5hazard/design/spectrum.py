"""A site's uniform-hazard and design spectra."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, OutsideModelError
from s5hazard.core.ground import VS30_BANDS, Ground
from s5hazard.core.notes import Note, about, caution, cautions_in, note, notes_on
from s5hazard.core.oscillators import check_damping, checked_periods
from s5hazard.core.phrases import compose, phrase
from s5hazard.core.results import Rows
from s5hazard.core.working import Setting, Step, Working
from s5hazard.design.basin import Basin, BasinEffect
from s5hazard.design.code.limit_states import LimitState
from s5hazard.design.code.site import CodeHazard, SiteSpectrum, site_spectrum
from s5hazard.design.code.spectrum import checked_topography
from s5hazard.design.envelope import Envelope, fine_periods_s, shortfall_cautions
from s5hazard.design.factors import (
    BASE_DAMPING_FORMULA,
    T_B_S,
    base_damping_factor,
    damping_equations,
    damping_factor,
    tapered_damping_factor,
    vertical_ratio,
    vertical_remark,
    vertical_step,
)
from s5hazard.design.joined import JoinedSpectrum, join_spectra
from s5hazard.hazard.bilinear import D10_PERIOD_S, bilinear_sd_cm, corner_period
from s5hazard.hazard.coverage import one_site, outside_remedy, require_d10, site_notes
from s5hazard.hazard.site_curves import measure_hazard, periods_hazard, spectrum_hazard
from s5hazard.hazard.site_factor import PEAK_FROM_S, SiteShape, site_factor_steps, site_shape
from s5hazard.hazard.site_terms import site_factor_notes
from s5hazard.hazard.spectra import d10_notes, missing_reason
from s5hazard.places.municipalities import Municipality
from s5hazard.places.plain import in_the_plain, plain_caution
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model

_CHECKED_DAMPING_PCT = (5, 30)
_SURE_UP_TO_S = 15
_GREAT_STEP = 1.25


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DesignSpectrum(SiteSpectrum):
    """A site's S5 displacement spectra beside the building code's, from `design_spectrum`.

    It has every attribute of a `SiteSpectrum`, and these.

    Attributes
    ----------
    d10_cm, td_s
        D10, the spectral displacement at 10 s, and the corner period T_D. Both are of ground A,
        at the GMPE's own damping and component.
    design_cm, uhs_cm
        The bilinear S5 spectrum and the uniform-hazard spectrum at `periods_s`, in cm, for the
        ground, damping and component asked for.
    design_stiff_cm
        The bilinear spectrum at the ground class's stiffest Vs30. It is None if a Vs30 was given.
    envelope
        The greater of the code's and the S5 spectrum, or None without the code's. It has
        `sd_cm_at(periods_s)`, `sa_g_at(periods_s)`, and the ranges `governing`.
    joined
        The code's short periods joined to D10, or None. It has `alpha`, `sd_cm_at` and `sa_g_at`.
    basin, without_basin
        The effect of the basin, if one was given; and this result without it.
    """

    d10_cm: float
    td_s: float
    law_periods_s: FloatArray  # the model's default ones, which `periods_s` are unless chosen
    rock_uhs_cm: FloatArray  # at those, as the GMPE gives it
    model: HazardModel
    joined: JoinedSpectrum | None = None
    basin: BasinEffect | None = None

    @property
    def longest_s(self) -> float:
        return float(self.law_periods_s[-1])

    @property
    def envelope(self) -> Envelope | None:
        """The greater of the code's spectrum and the S5 design spectrum, if the code's is known."""
        return Envelope(self.ntc, self.design_cm_at, self.longest_s) if self.ntc else None

    @property
    def without_basin(self) -> "DesignSpectrum":
        return replace(self, basin=None)

    @property
    def site_shape(self) -> SiteShape:
        return self.basin.shape(self.ground) if self.basin else site_shape(self.ground)

    def design_cm_at(self, periods_s: ArrayLike) -> FloatArray:
        """Return the bilinear S5 spectrum in cm at any periods in s, up to the GMPE's longest."""
        periods = checked_periods(periods_s, self.longest_s)
        return bilinear_sd_cm(periods, self.d10_cm, self.td_s) * self.factor(periods)

    @property
    def design_cm(self) -> FloatArray:
        """The bilinear S5 spectrum at `periods_s`, in cm."""
        return self.design_cm_at(self.periods_s)

    @property
    def uhs_cm(self) -> FloatArray:
        """The uniform-hazard spectrum at `periods_s`. It is NaN under the GMPE's shortest one."""
        return self.uhs_cm_at(self.periods_s)

    def uhs_cm_at(self, periods_s: FloatArray) -> FloatArray:
        """Return the uniform-hazard spectrum in cm, integrating any period that is new."""
        rock_cm = dict(zip(self.law_periods_s.tolist(), self.rock_uhs_cm.tolist(), strict=True))
        covered_s = periods_s[periods_s >= self.law_periods_s[0]].tolist()
        if others_s := tuple(sorted(set(covered_s) - set(rock_cm))):
            curves = periods_hazard(self.model, others_s).at(self.lon, self.lat)
            rock_cm |= zip(others_s, curves.levels_at(self.return_period_y).tolist(), strict=True)
        on_rock_cm: FloatArray = np.array(
            [rock_cm.get(each, np.nan) for each in periods_s.tolist()]
        )
        return on_rock_cm * self.factor(periods_s, of_hazard=True)

    def hazard_curve(self, period_s: float) -> tuple[FloatArray, FloatArray]:
        """Return the hazard curve at a period in s: displacements in cm, and their annual rates.

        It is for this result's ground, damping and component.
        """
        curves = measure_hazard(self.model, float(period_s)).at(self.lon, self.lat)
        factor = self.factor(np.array([period_s], float), of_hazard=True)
        return curves.levels * factor, curves.annual_rates[0].astype(float)

    @property
    def design_stiff_cm(self) -> FloatArray | None:
        """The design spectrum at the class's stiff bound, if only a class was given."""
        if not self.ground.vs30_is_assumed:
            return None
        return replace(
            self, ground=replace(self.ground, vs30=VS30_BANDS[self.ground.category][1])
        ).design_cm

    def factor(self, periods_s: FloatArray, *, of_hazard: bool = False) -> FloatArray:
        """Return the factor for ground, damping and component, less what the GMPE holds already."""
        factor = self.site_shape.at(periods_s)
        if self.damping_pct != self.model.damping_pct:
            tb_s = self.ntc.tb_s if self.ntc else T_B_S
            factor = factor * (
                tapered_damping_factor(periods_s, self.damping_pct, tb_s)
                if of_hazard
                else damping_factor(periods_s, self.damping_pct)
            )
        if self.vertical and not self.model.is_vertical:
            factor = factor * vertical_ratio(periods_s)
        return factor

    def settings(self) -> list[Setting]:
        return [*super().settings(), self.basin.setting()] if self.basin else super().settings()

    def _velocity_text(self) -> str:
        if not self.ground.vs30_is_assumed:
            return super()._velocity_text()
        return phrase(
            "{velocity} (assumed)", velocity=compose("Vs30 {vs30:g} m/s", vs30=self.ground.vs30)
        )

    def working(self) -> list[Working]:
        parts = [*super().working(), self._bilinear_working()]
        if self.basin:
            parts.append(
                Working(
                    phrase("Alluvial basin"), [*self.basin.steps(self.ground), self._last_step()]
                )
            )
        return [*parts, self.joined.working()] if self.joined else parts

    def _last_step(self) -> Step:
        return Step(
            phrase("Design displacement at 10 s"),
            "SD",
            self.design_cm_at(D10_PERIOD_S).item(),
            "cm",
            3,
        )

    def _bilinear_working(self) -> Working:
        peak_psv = 2 * np.pi * self.d10_cm / self.td_s
        steps = [
            Step(phrase("Displacement at 10 s, ground A"), "D_{10}", self.d10_cm, "cm", 3),
            Step(
                phrase("Peak pseudo-velocity, ground A"),
                "PSV = max(2π SD / T)",
                peak_psv,
                "cm/s",
                3,
            ),
            Step(phrase("Corner period (10)"), "T_D = 2π D_{10} / PSV", self.td_s, "s", 3),
        ]
        product = "D_{10} F(T) η(T) min(T / T_D; 1)"
        remarks = [phrase("Numbers in brackets are the equations of the S5 report (2007).")]
        if self.model.damping_pct == 5:
            eta = base_damping_factor(self.damping_pct)
            steps.append(Step(phrase("Damping factor (9)"), f"η_0 = {BASE_DAMPING_FORMULA}", eta))
        if soil_steps := site_factor_steps(self.ground):
            steps += soil_steps
            remarks.append(
                phrase(
                    "F(T) is straight between its values at 0, {period_s:g} s, the end of the peak "
                    "and the start of the long periods.",
                    period_s=PEAK_FROM_S,
                )
            )
        if self.vertical and not self.model.is_vertical:
            steps.append(vertical_step())
            remarks.append(vertical_remark())
            product = f"(V/H) {product}"
        return Working(
            phrase("S5 design spectrum, without the basin")
            if self.basin
            else phrase("S5 design spectrum"),
            [*steps, self.without_basin._last_step()],
            [(f"SD(T) = {product}", "(10)"), *damping_equations()],
            remarks,
        )

    def _summary(self) -> tuple[str, Rows]:
        site, rows = super()._summary()
        ranges = self.envelope.governing if self.envelope else []
        by_code = ", ".join(
            f"{each.from_s:.3g} to {each.to_s:.3g} s" for each in ranges if each.curve == "ntc"
        )
        return site, [
            *rows,
            ("S5", f"D10 = {self.d10_cm:#.3g} cm, T_D = {self.td_s:.2f} s, on ground A"),
            ("NTC governs", by_code),
        ]


@checks_kinds
def design_spectrum(
    place: str | Municipality | None = None,
    *,
    lon: float | None = None,
    lat: float | None = None,
    return_period_y: float | None = None,
    limit_state: LimitState | None = None,
    ground: str | None = None,
    vs30: float | None = None,
    damping_pct: float | None = None,
    vertical: bool = False,
    ntc: CodeHazard | None = None,
    topography: str = "T1",
    q: float | None = None,
    periods_s: ArrayLike | None = None,
    basin: Basin | None = None,
    model: HazardModel | None = None,
) -> DesignSpectrum:
    """Give a site's S5 spectra and, with `ntc`, the code's spectrum and the envelope of the two.

    Read the result's `cautions`: the S5 spectra are often under the code's, the legal action.

    Parameters
    ----------
    place
        A municipality: its name, such as "Udine" or "Castro (LE)", or its ISTAT code.
    lon, lat
        In place of that, a point in degrees.
    return_period_y
        The return period in years, from 10 to 10,000. The default is 475.
    limit_state
        In place of that, a `LimitState`.
    ground
        The ground class, A to E. The default is A, or the class of `vs30`.
    vs30
        The mean shear-wave velocity of the top 30 m, in m/s. On shallower bedrock, give Vs,eq.
    damping_pct
        Viscous damping in percent. The default is the GMPE's own, which is 5 for S5.
    vertical
        Give the spectra of vertical motion.
    ntc
        The code's grid, from `read_ntc_grid`, or the site's own `NtcParameters`.
    topography
        The topographic class, T1 to T4, which acts on the code's spectrum.
    q
        The behaviour factor, which adds the code's design spectrum `ntc_design`.
    periods_s
        The periods of the tables in s, in the order wanted. The default has 81, from 0.05 to 20 s.
    basin
        The alluvial `Basin` in which the site lies.
    model
        Another hazard model than that of S5, from `load_model`.

    Returns
    -------
    DesignSpectrum
        D10, T_D and the spectra, with their cautions.

    Raises
    ------
    OutsideModelError
        Where the model gives no value, as in Sardinia. `code_spectrum` serves there.
    PlaceError
        If the name is that of no municipality, or of several.
    InputError
        If an option is wrong.

    References
    ----------
    The S5 report (2007), equations 5 and 9 to 12; NTC 2018, 3.2.

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcParameters(0.26, 2.36, 0.35)
    >>> site = s5hazard.design_spectrum("L'Aquila", ground="B", ntc=code)
    >>> print(f"D10 = {site.d10_cm:.1f} cm, T_D = {site.td_s:.1f} s")
    D10 = 12.2 cm, T_D = 3.8 s
    >>> print(site.envelope.sd_cm_at([2.8, 10]).round(1))
    [22.1 16.4]
    """
    town, site = one_site(place, lon, lat)
    model = model or default_model()
    case = site_spectrum(
        town,
        lon=lon,
        lat=lat,
        return_period_y=return_period_y,
        limit_state=limit_state,
        ground=ground,
        vs30=vs30,
        damping_pct=_checked_damping(model, damping_pct),
        vertical=vertical or model.is_vertical,
        ntc=ntc,
        topography=topography,
        q=q,
        periods_s=periods_s,
    )
    require_d10(model)
    hazard, years = spectrum_hazard(model), case.return_period_y
    curves, law_periods_s = hazard.at(case.lon, case.lat), np.array(hazard.engine.measures, float)
    rock_uhs_cm = curves.levels_at(years)
    unreached_y = years if np.isnan(rock_uhs_cm).any() else None
    if reason := missing_reason(model, curves.source_distance_km, unreached_y):
        raise OutsideModelError(
            phrase(
                "{site} is {reason}. {remedy}",
                site=site.names[0],
                reason=reason,
                remedy=outside_remedy(model, site),
            )
        )
    d10_cm = rock_uhs_cm[law_periods_s == D10_PERIOD_S].item()
    td_s = corner_period(law_periods_s, rock_uhs_cm, np.array(d10_cm)).item()

    no_code = notes_on(case.notes, "no code")
    plain = [plain_caution()] if in_the_plain(case.lon, case.lat) else []
    notes = [
        *about("site", site_notes(model, town, site)),
        *(each for each in case.notes if each not in no_code),
    ]
    settings, joined, effect = dict(case.provenance.settings), None, None
    if case.ntc and model.damping_pct == 5:
        joined, joining_notes = join_spectra(case.ntc, d10_cm, td_s)
        notes = [*notes_on(cautions_in(joining_notes), "joined"), *notes, *joining_notes]
    elif case.ntc:
        notes.append(
            note(
                "joined",
                phrase("There is no joined spectrum: equation 11 needs D10 at 5% damping."),
            )
        )
    if checked_topography(topography) != "T1":
        notes.append(
            note("ground", phrase("Topography acts on the code's and the joined spectrum alone."))
        )
    if basin:
        from s5hazard.hazard.disaggregation import disaggregate  # which few spectra need

        at_s = float(np.clip(round(basin.t0_s, 2), law_periods_s[0], law_periods_s[-1]))
        found = disaggregate(
            lon=case.lon, lat=case.lat, period_s=at_s, return_period_y=years, model=model
        )
        effect, settings["basin"] = BasinEffect(basin, found.mean.mw), asdict(basin)
        notes += about("basin", effect.notes(case.ground))
        if case.ntc:
            alone = phrase(
                "The basin acts on the S5 spectra alone, not on the code's or the joined one."
            )
            notes.append(note("not of the code", alone))
    notes += _notes(case, model, law_periods_s)
    shared = {
        **vars(case),
        "periods_s": checked_periods(case.periods_s, law_periods_s[-1])
        if case.has_own_periods
        else law_periods_s,
        "provenance": model.provenance().extended(*case.provenance.inputs, **settings),
    }
    result = DesignSpectrum(
        **shared,
        d10_cm=d10_cm,
        td_s=td_s,
        law_periods_s=law_periods_s,
        rock_uhs_cm=rock_uhs_cm,
        model=model,
        joined=joined,
        basin=effect,
    )
    return replace(
        result, notes=tuple(dict.fromkeys([*_against_the_code(result), *notes, *no_code, *plain]))
    )


def _against_the_code(spectrum: DesignSpectrum) -> list[Note]:
    if (ntc := spectrum.ntc) is None:
        return []
    fine_s, law_s = fine_periods_s(spectrum.longest_s), spectrum.law_periods_s
    short = phrase(
        "Up to T_C, {tc_s:.2f} s, the envelope's accelerations are the code's, since the bilinear "
        "S5 spectrum gives none.",
        tc_s=ntc.tc_s,
    )
    return [
        *shortfall_cautions("design", fine_s, spectrum.design_cm_at(fine_s), ntc),
        *shortfall_cautions("uhs", law_s, spectrum.uhs_cm_at(law_s), ntc),
        *_step_cautions(spectrum),
        note("envelope", short),
    ]


def _step_cautions(spectrum: DesignSpectrum) -> list[Note]:
    envelope = spectrum.envelope
    assert envelope is not None
    before_g, after_g = envelope.sa_g_at(envelope.ntc.tc_s + np.array([0, 1e-6])).tolist()
    if after_g < _GREAT_STEP * before_g:
        return []
    text = phrase(
        "At T_C the envelope's acceleration steps from {before_g:.3g} to {after_g:.3g} g, since "
        "the bilinear S5 spectrum is high at short periods. For a stiff structure use the curve "
        "ntc or uhs.",
        before_g=before_g,
        after_g=after_g,
    )
    return [caution("envelope", text)]


def _checked_damping(model: HazardModel, damping_pct: float | None) -> float:
    if damping_pct is None:
        return model.damping_pct
    check_damping(damping_pct)
    if model.damping_pct not in (5, damping_pct):
        raise InputError(
            phrase(
                "The GMPE is for {damping_pct:g}% damping, and the damping factor starts from 5%. "
                "Leave the damping out, or use a GMPE for 5%.",
                damping_pct=model.damping_pct,
            )
        )
    return damping_pct


def _notes(case: SiteSpectrum, model: HazardModel, law_periods_s: FloatArray) -> list[Note]:
    reading = []
    least, most = _CHECKED_DAMPING_PCT
    if case.damping_pct != model.damping_pct and not least <= case.damping_pct <= most:
        reading.append(
            phrase(
                "The damping factor was checked only from {least}% to {most}%.",
                least=least,
                most=most,
            )
        )
    reading.append(phrase("Do not turn the bilinear spectrum back into accelerations."))
    if law_periods_s[-1] > _SURE_UP_TO_S:
        reading.append(phrase("Ordinates past {period_s} s are less sure.", period_s=_SURE_UP_TO_S))
    if case.has_own_periods and case.periods_s.min() < law_periods_s[0]:
        reading.append(
            phrase(
                "There is no uniform hazard under {period_s:g} s, the GMPE's shortest period.",
                period_s=law_periods_s[0],
            )
        )
    return [
        *about("ground", _assumed_velocity_notes(case.ground)),
        *about("reading", reading),
        *about("ground", site_factor_notes(model, [case.ground])),
        *about("site", [*model.range_notes(), *d10_notes(model, law_periods_s)]),
    ]


def _assumed_velocity_notes(ground: Ground) -> list[str]:
    if not ground.vs30_is_assumed:
        return []
    if ground.category == "E":
        return [
            phrase(
                "No Vs30 was given. Ground E runs from 100 to 360 m/s, and 180 m/s is used, the "
                "softest in the S5 report. Softer soil gives a greater S5 spectrum: give its "
                "velocity."
            )
        ]
    low, high = VS30_BANDS[ground.category]
    return [
        phrase(
            "No Vs30 was given. Ground {category} runs from {low:g} to {high:g} m/s, and its "
            "softest bound, {low:g} m/s, is used.",
            category=ground.category,
            low=low,
            high=high,
        )
    ]

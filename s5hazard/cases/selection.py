"""A selection's target, from a site's options or from a file."""

from dataclasses import dataclass, replace
from pathlib import Path

from s5hazard.cases.case import Case, Context, Wanted
from s5hazard.core.errors import InputError
from s5hazard.core.ground import resolve_ground
from s5hazard.core.phrases import phrase
from s5hazard.design.curves import checked_curve
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.spectrum_file import read_spectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.design.targets import target_of
from s5hazard.laws.scenario import Scenario
from s5hazard.selection.criteria import Criteria, Span
from s5hazard.selection.scenario import site_scenario


@dataclass(frozen=True, eq=False)
class Aim:
    """A target spectrum, with the ground and the site that it is for."""

    spectrum: TabulatedSpectrum
    vs30: float
    site: DesignSpectrum | None = None

    def with_windows(self, criteria: Criteria) -> Criteria:
        if self.site is None:
            raise InputError(
                phrase("Disaggregation needs a site in the model. Give the windows yourself.")
            )
        return criteria.with_disaggregation(self.site)

    def scenario(self, period_range_s: Span, given: Span | None) -> Scenario | None:
        """Return the earthquake of the magnitude and hypocentral distance given, or the site's."""
        if given:
            stated = Scenario(mw=given[0], rhypo_km=given[1], vs30=self.vs30)
            stated.inputs()
            return stated
        return site_scenario(self.site, period_range_s) if self.site else None


def from_file(path: Path, units: str | None, curve: str | None, case: Case) -> Aim:
    if unused := set(case.given()) - {"damping", "vertical", "ground", "vs30"}:
        raise InputError(
            phrase(
                "Give either a target file or a site. Leave out {options}.",
                options=", ".join(sorted(unused)),
            )
        )
    stated = read_spectrum(
        path,
        units=units,
        curve=curve and checked_curve(curve),
        damping_pct=case.damping,
        vertical=bool(case.vertical),
    )
    ground = resolve_ground(case.ground, case.vs30)
    if not stated.ground and (case.ground or case.vs30):
        stated = replace(stated, ground=ground.category)
    return Aim(stated, ground.vs30)


def from_site(case: Case, curve: str | None, context: Context) -> Aim:
    curve = checked_curve(curve or "design")
    site = case.one_spectrum(context, Wanted(curve))
    s5 = site if isinstance(site, DesignSpectrum) else None
    return Aim(target_of(site, curve), site.ground.vs30, s5)

"""A project's checks, each on the site and the limit state that they share."""

import functools
import re
from dataclasses import dataclass, field, replace
from typing import Any

from s5hazard.cases.case import Case, Context, Wanted
from s5hazard.cases.project.file import Project, RecordsSection, given_for
from s5hazard.cases.structures import other_states, site_for_check
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.design.targets import target_of
from s5hazard.laws.scenario import Scenario
from s5hazard.selection.code_rules import SRSS_ALPHA, code_period_range_s
from s5hazard.selection.criteria import Criteria, Span
from s5hazard.selection.scenario import site_scenario
from s5hazard.structures.ddbd import DisplacementDesign, displacement_design
from s5hazard.structures.demand import Demand, site_demand
from s5hazard.structures.isolation.check import SelectedPairs, check_isolation, longest_period_s
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.isolation.system import IsolationSystem
from s5hazard.structures.macro_element import analysed
from s5hazard.structures.mechanism import check_mechanism
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.side_by_side import default_curve
from s5hazard.structures.sloshing import SloshingCheck, check_sloshing
from s5hazard.structures.tank import Tank


@dataclass(frozen=True, eq=False)
class Search:
    """What a project asks of its records."""

    target: TabulatedSpectrum
    criteria: Criteria
    scenario: Scenario | None


@dataclass(frozen=True, eq=False)
class Checks:
    project: Project
    context: Context
    _sites: dict[tuple[str | None, str], SiteSpectrum] = field(default_factory=dict, init=False)

    @functools.cached_property
    def case(self) -> Case:
        return Case(**given_for(Case, self.project.site))

    def spectra(self) -> list[SiteSpectrum]:
        site: Any = self.project.site
        periods_s = tuple(site.periods_s) if site.periods_s else None
        return self.case.spectra(self.context, Wanted("ntc", site.q, periods_s))

    def _case(self, of_all_states: str) -> Case:
        """The site's damping and component are those of its spectra, and not of a check."""
        state = of_all_states if self.case.is_of_all_states else self.case.limit_state
        self.case.each_limit_state()  # which refuses one ag for all four
        return replace(self.case, limit_state=state, vertical=None)

    def _site(self, curve: str | None, of_all_states: str = "SLV") -> SiteSpectrum:
        if (curve, of_all_states) not in self._sites:
            case = self._case(of_all_states)
            self._sites[curve, of_all_states] = site_for_check(case, self.context, curve)
        return self._sites[curve, of_all_states]

    def _demand(self, curve: str | None) -> Demand:
        site = self._site(curve)
        return site_demand(site, curve or default_curve(site))

    def _isolation_system(self) -> IsolationSystem:
        given: Any = self.project.isolation
        devices = [[e.x_m, e.y_m, *filter(None, [e.stiffness])] for e in given.device]
        return IsolationSystem(**given_for(IsolationSystem, given), devices=devices)

    def isolation(self, records: SelectedPairs | None = None) -> IsolationCheck:
        given: Any = self.project.isolation
        system = self._isolation_system()
        site = self._site(given.curve, "SLC")
        states = other_states(self._case("SLC"), self.context, site)
        return check_isolation(
            site, system, curve=given.curve, other_states=states, records=records
        )

    def tank(self) -> SloshingCheck:
        given: Any = self.project.tank
        tank = Tank(**given_for(Tank, given))
        return check_sloshing(self._site(given.curve), tank, curve=given.curve)

    def mechanism(self) -> MechanismCheck:
        given = self.project.mechanism
        assert given is not None
        return check_mechanism(
            self._demand(given.curve),
            analysed(given),
            method=given.method,
            confidence_factor=given.confidence_factor,
        )

    def design(self) -> DisplacementDesign:
        given = self.project.design
        assert given is not None
        return displacement_design(self._demand(given.curve), **given.model_dump(exclude={"curve"}))

    def search(self) -> Search:
        """By default the records serve the isolation, if the project has one."""
        given = self.project.records
        assert given is not None
        isolation: Any = self.project.isolation
        curve = given.curve or (isolation and isolation.curve)
        site = self._site(curve, "SLC" if isolation else "SLV")
        is_paired = given.components == "pairs"
        criteria = Criteria(
            period_range_s=self._period_range_s(given, site),
            count=len(given.member) or given.count,
            pairs=is_paired,
            srss_alpha=SRSS_ALPHA if is_paired else None,
            verticals=given.verticals,
            factor_limits=(given.least_factor, given.greatest_factor),
            magnitude=_window(given.least_magnitude, given.greatest_magnitude, 10),
            rhypo_km=_window(given.least_distance_km, given.greatest_distance_km, 999),
            grounds=tuple(re.findall(r"[^\s,;]+", given.grounds or "")),
            per_event=given.per_event,
            pinned={each.record: each.factor for each in given.member},
            excluded=() if given.member else tuple(given.excluded),
            seed=given.seed,
        )
        if len(criteria.pinned) < len(given.member):
            raise InputError(phrase("A record is listed twice. Remove one."))
        s5 = site if isinstance(site, DesignSpectrum) else None
        if given.from_disaggregation:
            if s5 is None:
                raise InputError(
                    phrase("Disaggregation needs a site in the model. Give the windows yourself.")
                )
            criteria = criteria.with_disaggregation(s5)
        target = target_of(site, curve or default_curve(site))
        target.sd_cm_at(criteria.needed_s)  # one that is too short is refused before the wait
        return Search(target, criteria, site_scenario(s5, criteria.period_range_s) if s5 else None)

    def _period_range_s(self, given: RecordsSection, site: SiteSpectrum) -> Span:
        usual_s = Criteria().period_range_s
        if given.longest_period_s:
            if given.structure_period_s:
                raise InputError(
                    phrase("Give either the structure's period, or the longest period to match.")
                )
            return usual_s[0], given.longest_period_s
        if given.structure_period_s:
            rule = "service" if site.state_name in ("SLO", "SLD") else "ultimate"
            return code_period_range_s(given.structure_period_s, rule)
        isolation: Any = self.project.isolation
        if isolation:
            system, curve = self._isolation_system(), isolation.curve
            if period_s := longest_period_s(self._site(curve, "SLC"), system, curve):
                return usual_s[0], round(code_period_range_s(period_s, "isolated")[1] + 0.005, 2)
        return usual_s


def _window(least: float | None, greatest: float | None, widest: float) -> Span | None:
    if least is None and greatest is None:
        return None
    return least or 0, widest if greatest is None else greatest

"""The spectra that a site's options give to a damage scenario."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from s5hazard.cases.case import LIFE_OPTIONS, Case, Context, Wanted
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import is_italy_swapped, to_plane_km, unit_vectors
from s5hazard.core.phrases import join, phrase
from s5hazard.design.code.grid import OffGridError
from s5hazard.design.code.site import ntc_parameters
from s5hazard.hazard.coverage import one_site
from s5hazard.hazard.scenario_field import POINT_NOTE, Event
from s5hazard.laws.law import Law
from s5hazard.laws.scenario import Scenario, ScenarioMotion, predict
from s5hazard.risk.shaking import RETURN_PERIODS_Y
from s5hazard.risk.territory import model_mention
from s5hazard.structures.demand import Demand, site_demand

SITE_CURVES = ("design", "uhs", "ntc", "envelope", "joined")
_OF_ONE_TIME = {"return_period", *LIFE_OPTIONS, "ag", "f0", "tc_star"}


def state_cases(case: Case) -> list[Case]:
    """Return a case for each limit state, unless the options are those of one return period."""
    if _OF_ONE_TIME & set(case.given()):
        return [case]
    return [replace(case, return_period=each) for each in RETURN_PERIODS_Y]


def has_code(case: Case, context: Context) -> bool:
    _, site = one_site(case.place, case.lon, case.lat)
    years = case.return_period or RETURN_PERIODS_Y[1]
    tables = case.chosen_ntc(context.grid)
    try:
        ntc_parameters(tables, site.lon.item(), site.lat.item(), years, is_limit_state=False)
    except OffGridError:
        return False
    return True


def site_demands(cases: Sequence[Case], context: Context, curve: str) -> list[Demand]:
    demands = [site_demand(each.one_spectrum(context, Wanted(curve)), curve) for each in cases]
    mention = "" if curve == "ntc" else model_mention(context.model)
    return [replace(each, name=join(", ", [each.name, mention])) for each in demands]


def site_motion(case: Case, event: Event, law: Law) -> ScenarioMotion:
    """Predict the motion of an earthquake that is a point."""
    _, site = one_site(case.place, case.lon, case.lat)
    if is_italy_swapped(event.lon, event.lat) or is_italy_swapped(site.lon[0], site.lat[0]):
        raise InputError(phrase("Longitude and latitude look swapped: exchange them."))
    epicentre = unit_vectors(np.array(event.lon), np.array(event.lat))
    scenario = Scenario(
        mw=event.mw,
        repi_km=float(np.hypot(*to_plane_km(unit_vectors(site.lon, site.lat), epicentre)[0])),
        depth_km=event.depth_km,
        ground=case.ground,
        vs30=case.vs30,
        mechanism=event.mechanism,
    )
    motion = predict(law, scenario)
    if law.main_distance in ("rjb_km", "rrup_km"):
        return replace(motion, notes=(*motion.notes, POINT_NOTE))
    return motion

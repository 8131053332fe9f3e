"""The equivalent linear system: the displacement that meets its own demand (7.10.5.2)."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import LEAST_DAMPING_PCT, sd_cm_from_psa_g
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.structures.demand import Demand
from s5hazard.structures.isolation.loop import GRAVITY_M_S2, Loop

LEAST_M, _MOST_M = 1e-5, 30.0
_OVERSHOOT = 0.98  # of each step, so that one of them passes the solution


@dataclass(frozen=True)
class Response:
    """The centre of stiffness under one spectrum, at one set of properties."""

    curve: str
    limit_state: str | None
    properties: str
    displacement_cm: float  # 0 for a pendulum that does not slide
    period_s: float
    damping_pct: float
    stiffness_kn_m: float | None
    force_kn: float
    acceleration_g: float


def by_accelerations(demand: Demand, code: NtcSpectrum) -> Demand:
    """Equation 7.10.2 reads S_e, which past T_E gives more than the displacement spectrum."""
    return replace(demand, ordinates=partial(_accelerations_cm, demand, code))


def _accelerations_cm(
    demand: Demand, code: NtcSpectrum, periods_s: FloatArray, damping_pct: float
) -> FloatArray:
    sd_cm = demand.ordinates(periods_s, damping_pct)
    if periods_s.max() <= code.te_s:
        return sd_cm
    sa_g = replace(code, damping_pct=damping_pct).sa_g_at(periods_s)
    return np.maximum(sd_cm, sd_cm_from_psa_g(periods_s, sa_g))


def response(demand: Demand, loop: Loop, curve: str, properties: str) -> Response:
    displacement_m = _displacement_m(demand, loop)
    force_kn = loop.force_kn(displacement_m)
    return Response(
        curve=curve,
        limit_state=demand.limit_state,
        properties=properties,
        displacement_cm=100 * displacement_m,
        period_s=loop.period_s(displacement_m) if displacement_m else 0.0,
        damping_pct=_damping_pct(loop, displacement_m or LEAST_M),
        stiffness_kn_m=loop.stiffness_kn_m(displacement_m) if displacement_m else None,
        force_kn=force_kn,
        acceleration_g=force_kn / (loop.mass_t * GRAVITY_M_S2),
    )


def _damping_pct(loop: Loop, displacement_m: float) -> float:
    return max(loop.damping_pct(displacement_m), LEAST_DAMPING_PCT)


def _displacement_m(demand: Demand, loop: Loop) -> float:
    """Return the greatest solution, by iterating down from above it. There may be two."""

    def demand_m(at_m: float) -> float:
        return demand.at(loop.period_s(at_m), _damping_pct(loop, at_m)) / 100

    (shortest_s, longest_s), above_m = demand.range_s, _MOST_M
    if loop.period_s(LEAST_M) < longest_s < loop.period_s(above_m):
        end_m = brentq(lambda at_m: loop.period_s(at_m) - longest_s, LEAST_M, above_m, xtol=1e-14)
        # If the solution is past the spectrum's end, the next reading says so.
        above_m = end_m if demand_m(end_m) < end_m else above_m
    wanted_m = demand_m(above_m)
    while (below_m := _OVERSHOOT * wanted_m) > LEAST_M or loop.yield_m:
        if not loop.yield_m and loop.period_s(below_m) < shortest_s <= 0.05:
            break
        if (wanted_m := demand_m(below_m)) >= below_m:
            return float(brentq(lambda at_m: demand_m(at_m) - at_m, below_m, above_m, rtol=1e-9))
        above_m = below_m
    return 0.0

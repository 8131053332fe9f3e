"""The code's conditions for a linear model (7.10.5.2), and for the static method (7.10.5.3.1)."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from s5hazard.core.phrases import compose, phrase
from s5hazard.design.code.spectrum import LONGEST_ACCELERATION_S
from s5hazard.structures.isolation.equivalent import LEAST_M, Response
from s5hazard.structures.isolation.loop import GRAVITY_M_S2, Loop
from s5hazard.structures.isolation.plan import PlanTorsion
from s5hazard.structures.isolation.system import IsolationSystem

LEAST_VERTICAL_RATIO = 800
_SIGNS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt}


@dataclass(frozen=True)
class Condition:
    """`is_met` is None where only the designer can tell, or a value was not given."""

    clause: str
    text: str
    is_met: bool | None = None
    value: float | None = None  # the worst over the sets of properties
    sign: str = ""
    limit: float | None = None


def _compared(
    clause: str, text: str, values: Iterable[float | None], sign: str, limit: float
) -> Condition:
    known = [each for each in values if each is not None]
    if not known:
        return Condition(clause, text, sign=sign, limit=limit)
    worst = min(known) if sign == "≥" else max(known)
    return Condition(clause, text, bool(_SIGNS[sign](round(worst, 9), limit)), worst, sign, limit)


def linear_conditions(loops: Mapping[str, Loop], responses: Sequence[Response]) -> list[Condition]:
    peaks = [(loops[each.properties], each.displacement_cm / 100 or LEAST_M) for each in responses]
    stiffness_ratios = [loop.stiffness_kn_m(d) / loop.stiffness_kn_m(0.2 * d) for loop, d in peaks]
    force_rises = [
        (loop.force_kn(d) - loop.force_kn(d / 2)) / (loop.mass_t * GRAVITY_M_S2)
        for loop, d in peaks
    ]
    dampings_pct = [each.damping_pct for each in responses]
    return [
        _compared("7.10.5.2 a", "K(d_{dc}) / K(0.2 d_{dc})", stiffness_ratios, "≥", 0.5),
        _compared("7.10.5.2 b", "ξ_{esi} (%)", dampings_pct, "<", 30),
        Condition(
            "7.10.5.2 c", phrase("The loop varies by at most 10% with velocity and vertical load")
        ),
        _compared("7.10.5.2 d", "(F(d_{dc}) − F(0.5 d_{dc})) / (M g)", force_rises, "≥", 0.025),
    ]


def vertical_ratios(system: IsolationSystem, responses: Sequence[Response]) -> list[float]:
    vertical_kn_m = system.vertical_stiffness_kn_m
    return [
        vertical_kn_m / each.stiffness_kn_m
        for each in responses
        if vertical_kn_m and each.stiffness_kn_m
    ]


def static_conditions(
    system: IsolationSystem,
    responses: Sequence[Response],
    plan: PlanTorsion | None,
    is_linear: bool,
) -> list[Condition]:
    clause, periods_s = "7.10.5.3.1", [each.period_s for each in responses]
    fixed_s, vertical_kn_m = system.fixed_base_period_s, system.vertical_stiffness_kn_m
    period_ratios = [each / fixed_s for each in periods_s if fixed_s]
    vertical_s = vertical_kn_m and 2 * math.pi * math.sqrt(system.mass_t / vertical_kn_m)
    side_m = eccentricity_pct = None
    if plan:
        side_m = max(plan.length_m, plan.width_m)
        shares = plan.eccentricity_x_m / plan.length_m, plan.eccentricity_y_m / plan.width_m
        eccentricity_pct = 100 * max(map(abs, shares))
    ratios = vertical_ratios(system, responses)
    return [
        Condition(
            f"{clause} a",
            phrase("The system may be modelled as linear"),
            None if is_linear else False,
        ),
        _compared(f"{clause} b", "T_{is} (s)", periods_s, "≤", 3),
        _compared(f"{clause} b", "T_{is} / T_{bf}", period_ratios, "≥", 3),
        _compared(f"{clause} c", "K_V / K_{esi}", ratios, "≥", LEAST_VERTICAL_RATIO),
        _compared(f"{clause} d", "T_V = 2π √(M / K_V) (s)", [vertical_s], "<", 0.1),
        Condition(f"{clause} e", phrase("No device is in tension")),
        Condition(f"{clause} f", phrase("The structure is regular in plan")),
        _compared(clause, phrase("Height (m)"), [system.height_m], "≤", 20),
        _compared(clause, phrase("Storeys"), [system.storeys], "≤", 5),
        _compared(
            clause, phrase("Substructure's period (s)"), [system.substructure_period_s], "≤", 0.05
        ),
        _compared(clause, phrase("Longer side of the plan (m)"), [side_m], "<", 50),
        _compared(
            clause,
            phrase("Eccentricity without its accidental part (% of the side)"),
            [eccentricity_pct],
            "≤",
            3,
        ),
    ]


def general_conditions(system: IsolationSystem, responses: Sequence[Response]) -> list[Condition]:
    periods_s = [each.period_s for each in responses]
    text = compose("{period}, {why}", period="T_{is} (s)", why=phrase("for the spectrum S_e"))
    found = [_compared("3.2.3.2", text, periods_s, "≤", LONGEST_ACCELERATION_S)]
    if system.kind != "pendulum":
        tension = phrase("Tension in rubber is under both 2 G and 1 MPa")
        found.append(Condition("7.10.4.2", tension))
    return found

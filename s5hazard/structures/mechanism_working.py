"""The working of a local mechanism's check, by either method."""

from s5hazard.core.phrases import phrase
from s5hazard.core.working import Working
from s5hazard.structures.circolare import LINEAR_Q, ULTIMATE_RULES, UltimateRule
from s5hazard.structures.macro_element import ULTIMATE_SHARE
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.results import part, step, verdict_step


def working_of(result: MechanismCheck) -> list[Working]:
    if result.method == "s5":
        return [_s5_capacity(result), _s5_demand(result)]
    parts = [_circolare_capacity(result)]
    if result.linear_safety_factor is not None:
        parts.append(_linear_check(str(result.limit_state), result.linear_safety_factor))
    if rule := ULTIMATE_RULES.get(str(result.limit_state)):
        parts.append(_nonlinear_check(result, rule))
    return parts


def _s5_capacity(result: MechanismCheck) -> Working:
    limit = phrase("d_u* = min({share:g} d_0*; local limit)", share=ULTIMATE_SHARE)
    return part(
        phrase("Capacity, by the method of the S5 report"),
        step(phrase("Activation multiplier"), "α_0", result.alpha0),
        step(phrase("Participating mass"), "M* = (Σ P δ)² / (g Σ P δ²)", result.mass_t, "t"),
        step(phrase("Activating acceleration"), "a_0*", result.a0_g, "g"),
        step(phrase("Displacement at overturning"), "d_0*", result.d0_cm, "cm"),
        step(phrase("Displacement capacity"), limit, result.ultimate_cm, "cm"),
        step(phrase("Acceleration there"), "a_u*", result.ultimate_g, "g"),
        step(phrase("Secant period"), "T_u* = 2π √(d_u* / a_u*)", result.period_s, "s"),
    )


def _s5_demand(result: MechanismCheck) -> Working:
    return part(
        phrase("Demand"),
        step(phrase("Damping"), "ξ", result.damping_pct, "%"),
        step(phrase("At the ground"), "SD(T_u*; ξ)", result.ground_demand_cm, "cm"),
        step(phrase("At the hinge's height"), "Δ_z", result.height_demand_cm, "cm"),
        step(phrase("Safety factor"), phrase("d_u* / the greater demand"), result.safety_factor),
        verdict_step(result.safety_factor >= 1),
    )


def _circolare_capacity(result: MechanismCheck) -> Working:
    factor = f"{result.confidence_factor:g}"
    return part(
        phrase("Capacity (Circolare of 2019, C8.7.1.2.1)"),
        step(phrase("Activation multiplier"), "α_0", result.alpha0, clause="C8.7.1.2.1"),
        step(
            phrase("Participating share of the mass"),
            "e*",
            result.mass_share,
            clause="C8.7.1.2.1.3",
        ),
        step(phrase("Confidence factor"), "FC", factor, clause="C8.7.1.2.1.3"),
        step(
            phrase("Activating acceleration"),
            "a_0 = α_0 g / (e* FC)",
            result.a0_g,
            "g",
            "eq. C8.7.1.3",
        ),
        step(phrase("Displacement at overturning"), "d_0", result.d0_cm, "cm", "C8.7.1.2.1.6"),
        step(phrase("Period before it rocks"), "T_0", result.free_period_s, "s", "C8.7.1.2.1.5"),
        step(phrase("Acceleration at the hinge"), "a_Z", result.demand_g, "g", "C8.7.1.2.1.5"),
    )


def _linear_check(state: str, safety_index: float) -> Working:
    formula, clause = "ζ_E = a_0 / a_Z", "C8.7.1.2.1.5"
    if state == "SLV":
        formula, clause = f"ζ_E = q a_0 / a_Z (q = {LINEAR_Q:g})", "C8.7.1.2.1.7"
    return part(
        phrase("Linear check at {state}", state=state),
        step(phrase("Safety index"), formula, safety_index, clause=clause),
        verdict_step(safety_index >= 1, clause),
    )


def _nonlinear_check(result: MechanismCheck, rule: UltimateRule) -> Working:
    limit = phrase("d = min({share:g} d_0; local limit)", share=rule.share_of_d0)
    period = f"T = {rule.period_factor:g} π √(d / a(d))"
    index = phrase("ζ_E = max(d / demand; a_0 / a_Z)")
    return part(
        phrase("Nonlinear check at {state}, which decides", state=result.limit_state),
        step(phrase("Displacement capacity"), limit, result.ultimate_cm, "cm", "C8.7.1.2.1.6"),
        step(phrase("Acceleration there"), "a(d)", result.ultimate_g, "g", "C8.7.1.2.1.8"),
        step(phrase("Equivalent period"), period, result.period_s, "s", "C8.7.1.2.1.8"),
        step(phrase("Damping"), "ξ", result.damping_pct, "%", "C8.7.1.2.1.8"),
        step(
            phrase("Demand at the ground"),
            "S_{De}(T; ξ)",
            result.ground_demand_cm,
            "cm",
            "3.2.3.2.3",
        ),
        step(
            phrase("Demand at the hinge's height"),
            "S_{eZ}(T; ξ) (T / 2π)²",
            result.height_demand_cm,
            "cm",
            "eq. C8.7.1.12",
        ),
        step(phrase("Safety index"), index, result.safety_factor, clause="C8.3"),
        verdict_step(result.safety_factor >= 1, "C8.7.1.2.1.8"),
    )

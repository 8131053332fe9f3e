"""The working of an isolation check."""

import math
from collections.abc import Iterable, Sequence

from s5hazard.core.phrases import Verbatim, join, phrase
from s5hazard.core.working import Step, Working
from s5hazard.design.code.limit_states import EXCEEDANCE
from s5hazard.structures.isolation.conditions import Condition
from s5hazard.structures.isolation.equivalent import Response
from s5hazard.structures.isolation.histories import Histories
from s5hazard.structures.isolation.loop import PROPERTY_NAMES
from s5hazard.structures.isolation.notes import are_enough
from s5hazard.structures.isolation.plan import ACCIDENTAL_SHARE, OTHER_COMPONENT, PlanTorsion
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.isolation.system import KIND_NAMES
from s5hazard.structures.results import GIVEN, OURS, part, step, verdict_step
from s5hazard.structures.side_by_side import curve_name

SPLIT_SHARE = 0.8  # of T_is
_FORMULAS = {  # of the stiffness, the damping and d_z
    "pendulum": ("M g (1 / R + μ / d_{dc})", "(200 / π) μ / (μ + d_{dc} / R)", "min(d; μ R)"),
    "lead-rubber": (
        "K_2 + Q / d_{dc}",
        "200 Q (d_{dc} − d_y) / (π K_{esi} d_{dc}²)",
        "min(d − F(d) / K_1; Q / K_2)",
    ),
    "linear": ("M (2π / T)²", "ξ", "0"),
}
_VERDICTS = {True: phrase("met"), False: phrase("NOT met"), None: phrase("to be checked")}
_COLUMNS = ("d_{dc} (cm)", "T_{is} (s)", "ξ_{esi} (%)", "F (kN)", "S_e (g)")


def working_of(result: IsolationCheck) -> list[Working]:
    parts = [_system(result), _equivalent(result), *_comparisons(result)]
    parts += [
        _conditions(
            phrase("Conditions for a linear model (7.10.5.2)"),
            [*result.linear_conditions, *result.general_conditions],
        ),
        _conditions(
            phrase("Conditions for the static method (7.10.5.3.1)"), result.static_conditions
        ),
    ]
    if result.torsion:
        parts.append(_torsion(result.torsion))
    if result.histories:
        parts.append(_histories(result.histories, list(result._loops)))
    return [*parts, _devices(result)]


def _system(result: IsolationCheck) -> Working:
    system, yield_m = result.system, result._loops["nominal"].yield_m

    def bounds(lower: float | None, upper: float | None) -> str | None:
        return f"{lower or 1:g}; {upper or 1:g}" if lower or upper else None

    on_strength = bounds(system.lower_strength_factor, system.upper_strength_factor)
    on_stiffness = bounds(system.lower_stiffness_factor, system.upper_stiffness_factor)
    return part(
        KIND_NAMES[system.kind],
        step(phrase("Isolated mass"), "M", system.mass_t, "t", GIVEN),
        step(phrase("Coefficient of friction"), "μ", system.friction, "", GIVEN),
        step(phrase("Effective radius"), "R", system.radius_m, "m", GIVEN),
        step(phrase("Strength at no displacement"), "Q", system.strength_kn, "kN", GIVEN),
        step(phrase("Stiffness before yield"), "K_1", system.k1_kn_m, "kN/m", GIVEN),
        step(phrase("Stiffness after yield"), "K_2", system.k2_kn_m, "kN/m", GIVEN),
        step(
            phrase("Yield displacement"), "d_y = Q / (K_1 − K_2)", 100 * yield_m or None, "cm", OURS
        ),
        step(phrase("Period"), "T", system.period_s, "s", GIVEN),
        step(phrase("Damping"), "ξ", system.damping_pct, "%", GIVEN),
        step(phrase("Lower and upper factors on μ or Q"), "λ", on_strength, "", "7.10.5.1"),
        step(phrase("Lower and upper factors on stiffness"), "λ_K", on_stiffness, "", "7.10.5.1"),
        step(phrase("Fixed-base period"), "T_{bf}", system.fixed_base_period_s, "s", GIVEN),
        step(phrase("Vertical stiffness"), "K_V", system.vertical_stiffness_kn_m, "kN/m", GIVEN),
    )


def _equivalent(result: IsolationCheck) -> Working:
    own, (stiffness, damping, _) = result.response(), _FORMULAS[result.system.kind]
    if not own.displacement_cm:
        return part(
            phrase("The pendulum does not slide"),
            step(phrase("Force"), "F ≤ μ M g", result.force_kn, "kN", OURS),
        )
    is_elastic = own.displacement_cm < 100 * result._loops[own.properties].yield_m
    if is_elastic:
        stiffness, damping = "K_1", "ξ_{min}"
    greatest_kn = result.force_kn if result.force_kn > own.force_kn else None
    return part(
        phrase(
            "Equivalent linear system, with {properties} properties",
            properties=PROPERTY_NAMES[own.properties],
        ),
        step(
            phrase("Equivalent stiffness"),
            f"K_{{esi}} = {stiffness}",
            own.stiffness_kn_m,
            "kN/m",
            "7.10.5.2",
        ),
        step(
            phrase("Equivalent damping"), f"ξ_{{esi}} = {damping}", own.damping_pct, "%", "7.10.5.2"
        ),
        step(
            phrase("Equivalent period"),
            "T_{is} = 2π √(M / K_{esi})",
            own.period_s,
            "s",
            "eq. C7.10.3",
        ),
        step(
            phrase("Spectral acceleration"),
            "S_e(T_{is}; ξ_{esi})",
            own.acceleration_g,
            "g",
            "3.2.3.2",
        ),
        step(
            phrase("Displacement, at convergence"),
            "d_{dc} = M S_e / K_{esi}",
            own.displacement_cm,
            "cm",
            "eq. 7.10.2",
        ),
        step(phrase("Force"), "F = M S_e", own.force_kn, "kN", "eq. 7.10.1"),
        step(
            phrase("Greatest force, over the properties"), "F_{max}", greatest_kn, "kN", "7.10.5.1"
        ),
        step(
            phrase("Split of the modal spectrum"),
            f"{SPLIT_SHARE:g} T_{{is}}",
            SPLIT_SHARE * own.period_s or None,
            "s",
            "7.10.5.3.2",
        ),
    )


def _comparisons(result: IsolationCheck) -> Iterable[Working]:
    def row(name: str, each: Response) -> list[str | float]:
        values = [each.period_s, each.damping_pct, each.force_kn, each.acceleration_g]
        if not each.displacement_cm:
            values = [math.nan, math.nan, each.force_kn, math.nan]
        return [name, PROPERTY_NAMES[each.properties], each.displacement_cm, *values]

    at_state = [each for each in result.responses if each.limit_state == result.limit_state]
    if len(at_state) > 1:
        header = [phrase("Spectrum"), phrase("Properties"), *_COLUMNS]
        rows = [row(curve_name(each.curve), each) for each in at_state]
        yield Working(
            phrase("Each spectrum (equations 7.10.1 and 7.10.2)"), [], table=[header, *rows]
        )
    if len(at_state) < len(result.responses):
        on_curve = [each for each in result.responses if each.curve == result.curve]
        on_curve.sort(key=lambda each: list(EXCEEDANCE).index(str(each.limit_state)))
        header = [phrase("Limit state"), phrase("Properties"), *_COLUMNS]
        rows = [row(str(each.limit_state), each) for each in on_curve]
        title = phrase("Each limit state, on this spectrum: {name}", name=curve_name(result.curve))
        yield Working(title, [], table=[header, *rows])


def _conditions(title: str, conditions: Sequence[Condition]) -> Working:
    header = [
        phrase("Clause"),
        phrase("Condition"),
        phrase("Value"),
        phrase("Limit"),
        phrase("Result"),
    ]
    rows: list[Sequence[str | float]] = [
        [
            Verbatim(each.clause),
            each.text,
            math.nan if each.value is None else each.value,
            "" if each.limit is None else f"{each.sign} {each.limit:g}",
            _VERDICTS[each.is_met],
        ]
        for each in conditions
    ]
    return Working(title, [], table=[header, *rows])


def _torsion(plan: PlanTorsion) -> Working:
    def total(axis: str, own_m: float, side_m: float) -> Step | None:
        return step(
            phrase("Total eccentricity along {axis}", axis=axis),
            f"e_{{tot,{axis}}} = |e_{axis}| + {ACCIDENTAL_SHARE:g} L_{axis}",
            round(abs(own_m) + ACCIDENTAL_SHARE * side_m, 9),
            "m",
            "7.2.6",
        )

    share = f"{OTHER_COMPONENT:g}"
    return part(
        phrase("Torsion and both components, at the device that moves most"),
        step(
            phrase("Sides of the plan"),
            "L_x; L_y",
            f"{plan.length_m:.4g}; {plan.width_m:.4g}",
            "m",
            GIVEN,
        ),
        step(phrase("Number of devices"), "n", len(plan._devices_m), "", GIVEN),
        total("x", plan.eccentricity_x_m, plan.length_m),
        total("y", plan.eccentricity_y_m, plan.width_m),
        step(
            phrase("Torsional radius, squared"),
            "r² = Σ K_i (x_i² + y_i²) / Σ K_i",
            round(plan.radius_squared_m2, 9),
            "m²",
            "eq. 7.10.5",
        ),
        step(
            phrase("Factor along {axis}", axis="x"),
            "δ_x = 1 + e_{tot,y} y_i / r²",
            plan.factor_x,
            "",
            "eq. 7.10.4",
        ),
        step(
            phrase("Factor along {axis}", axis="y"),
            "δ_y = 1 + e_{tot,x} x_i / r²",
            plan.factor_y,
            "",
            "eq. 7.10.4",
        ),
        step(
            phrase("Resultant factor"),
            f"δ = max(√(δ_x² + ({share} δ_y)²); √(({share} δ_x)² + δ_y²))",
            plan.resultant_factor,
            "",
            "eq. 7.3.10",
        ),
    )


def _histories(histories: Histories, properties: Sequence[str]) -> Working:
    statistic = phrase("mean") if histories.statistic == "mean" else phrase("greatest")
    ratios = f"{100 * histories.least_ratio:.0f} – {100 * histories.greatest_ratio:.0f}"
    steps = part(
        phrase("Nonlinear time histories, with both horizontals together"),
        step(phrase("Pairs of records"), "n", histories.pair_count, "", "7.3.5"),
        step(
            phrase(
                "Their mean over the spectrum, to {period_s:.3g} s", period_s=histories.matched_to_s
            ),
            "√(S_x² + S_y²) / (√2 S_e)",
            ratios,
            "%",
            "C3.2.3.6",
        ),
        step(
            phrase("Peak displacement, {statistic}", statistic=statistic),
            "d_{TH}",
            histories.displacement_cm,
            "cm",
            "7.3.5",
        ),
        step(
            phrase("Peak force, {statistic}", statistic=statistic),
            "F_{TH}",
            histories.force_kn,
            "kN",
            "7.3.5",
        ),
        step(
            phrase("Residual displacement, {statistic}", statistic=statistic),
            "d_r",
            histories.residual_cm,
            "cm",
            "7.10.6.2.2",
        ),
    )
    names = [PROPERTY_NAMES[each] if len(properties) > 1 else "" for each in properties]
    header = [
        phrase("No."),
        phrase("Record"),
        *(join(" ", [unit, name]) for unit in ("d (cm)", "F (kN)") for name in names),
    ]
    rows: list[Sequence[str | float]] = []
    for start in range(0, len(histories.records), len(properties)):
        own = histories.records[start : start + len(properties)]
        rows.append(
            [
                len(rows) + 1,
                Verbatim(own[0].record),
                *(e.displacement_cm for e in own),
                *(e.force_kn for e in own),
            ]
        )
    return Working(steps.title, steps.steps, table=[header, *rows])


def _devices(result: IsolationCheck) -> Working:
    torsion, unloaded_cm = result.torsion, result.unloaded_cm
    formula = "δ d_{dc}" if torsion else f"√(1 + {OTHER_COMPONENT:g}²) d_{{dc}}"
    if result.histories:
        shaken = "δ_{max} d_{TH}" if torsion else "d_{TH}"
        is_alone = result.needs_histories and are_enough(result.histories)
        formula = shaken if is_alone else f"max({formula}; {shaken})"
    peak = "SLD" if result._has_sld else "SLC"
    return part(
        phrase("The devices"),
        step(
            phrase("Greatest factor of torsion"),
            "δ_{max}",
            torsion.greatest_factor if torsion and result.histories else None,
            "",
            "eq. 7.10.4",
        ),
        step(
            phrase("At no force, after the peak d of {state}", state=peak),
            f"d_z = {_FORMULAS[result.system.kind][2]}",
            unloaded_cm or None,
            "cm",
            "7.10.6.2.2",
        ),
        step(
            phrase("Displacement of the devices"),
            f"d_{{Ed}} = {formula}{' + d_z / 2' if unloaded_cm else ''}",
            result.device_cm,
            "cm",
            "7.10.6.2.2",
        ),
        step(phrase("Their capacity"), "d_{Rd}", result.system.capacity_cm, "cm", GIVEN),
        verdict_step(result.passes, "7.10.6.2.2", result.curve),
    )

"""The Circolare's linear and nonlinear checks of a local mechanism in masonry (C8.7.1.2.1)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import Note, about, caution, cautions_first, note
from s5hazard.core.oscillators import check_damping
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.design.code.limit_states import LimitState
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.demand import Demand, of_limit_state
from s5hazard.structures.floor_spectrum import FloorSpectrum, Mode
from s5hazard.structures.macro_element import MacroElement
from s5hazard.structures.mechanism_result import MechanismCheck, overturning_cm
from s5hazard.structures.overturning import RigidBody, Tie

DEFAULT_CONFIDENCE_FACTOR = 1.35
LINEAR_Q = 2.0
_LEAST_ULTIMATE_DAMPING_PCT, _LEAST_GROWTH_PCT = 10, 50
_KNEE_SHARE = 0.5  # of the secant stiffness, under which the tangent one has left the first branch


@dataclass(frozen=True)
class UltimateRule:
    share_of_d0: float
    period_factor: float  # T = this times pi sqrt(d / a)
    damping_pct: float


ULTIMATE_RULES = {"SLV": UltimateRule(0.4, 1.68, 8), "SLC": UltimateRule(0.6, 1.56, 10)}


@dataclass(frozen=True)
class _Capacity:
    curve: CapacityCurve  # before the confidence factor
    d0_cm: float | None
    instability_cm: float | None  # which limits SLV and SLC
    tie_failure_cm: float | None = None  # which limits SLV
    notes: tuple[Note, ...] = ()


def check_by_circolare(
    demand: Demand,
    element: MacroElement,
    limit_state: str | None,
    confidence_factor: float,
    damping_pct: float | None,
) -> MechanismCheck:
    require_within(phrase("The confidence factor"), confidence_factor, 1, 1.35)
    state, given = LimitState(limit_state or demand.limit_state or "SLV"), element.circolare
    of_limit_state(demand, state.name)
    capacity = _of_body(given.body, given.instability_cm) if given.body else _of_curve(element)
    curve = replace(
        capacity.curve, acceleration_g=capacity.curve.acceleration_g / confidence_factor
    )
    modes = _modes(element, state.is_ultimate)
    floor = FloorSpectrum(demand, modes) if modes else None
    demand_g = _demand_g(demand, floor, given.free_period_s)
    starts_rigid = curve.displacement_cm[0] == 0 and curve.acceleration_g[0] > 0
    a0_g = float(curve.acceleration_g[0]) if starts_rigid else _knee_g(curve, capacity)
    activation = a0_g / demand_g if demand_g else None
    notes = [*_notes(demand, element, state, confidence_factor, modes), *capacity.notes]
    if not starts_rigid:
        text = phrase(
            "The curve rises from zero, so the mechanism is taken to start where its first branch "
            "ends, at {a0_g:.3g} g.",
            a0_g=a0_g,
        )
        notes.append(note("method", text))
    if not (limit_state or demand.limit_state):
        assumed = phrase("No limit state was given, so the spectrum is taken to be that of SLV.")
        notes.insert(0, caution("method", assumed))
    settings = {
        "method": "circolare",
        "limit_state": state.name,
        "confidence_factor": confidence_factor,
        "modes": [list(vars(each).values()) for each in modes],
        "free_period_s": given.free_period_s,
        "a0_g": a0_g,
        "d0_cm": capacity.d0_cm,
    }
    result = MechanismCheck(
        method="circolare",
        limit_state=state.name,
        confidence_factor=confidence_factor,
        alpha0=element.alpha0,
        mass_t=element.mass_t,
        mass_share=given.body.mass_share if given.body else None,
        a0_g=a0_g,
        d0_cm=capacity.d0_cm,
        free_period_s=given.free_period_s,
        demand_g=demand_g,
        linear_safety_factor=activation,
        safety_factor=activation or 0,
        curve_cm=curve.displacement_cm,
        curve_g=curve.acceleration_g,
        notes=cautions_first([*notes, *demand.notes]),
        provenance=demand.provenance.extended(*element.curve.files, **settings),
        _demand=demand,
    )
    if state.is_ultimate:
        # The index is never under that of SLD, at which the building is still undamaged.
        undamaged = FloorSpectrum(demand, _modes(element, is_ultimate=False)) if modes else None
        starting_g = demand_g and max(
            demand_g, _demand_g(demand, undamaged, given.free_period_s) or 0
        )
        least_index = a0_g / starting_g if starting_g and not _is_given_damaged(element) else 0
        return _at_ultimate(
            result, demand, floor, replace(capacity, curve=curve), damping_pct, least_index
        )
    if activation is None:
        raise InputError(
            phrase(
                "This check needs the ground's acceleration, which that spectrum lacks. Use the "
                "curve ntc, or a file of accelerations that starts at period 0."
            )
        )
    if damping_pct is None:
        return result
    unused = phrase("The damping has no effect before the mechanism starts. Leave it out.")
    return replace(result, notes=(*result.notes, note("method", unused)))


def _knee_g(curve: CapacityCurve, capacity: _Capacity) -> float:
    """Return where an elastic branch ends. What is gained later, as by a tie, is not counted."""
    d_cm, a_g = curve.displacement_cm, curve.acceleration_g
    slopes = np.append(np.diff(a_g) / np.diff(d_cm), -math.inf)
    knee = ((a_g > 0) & (slopes * d_cm < _KNEE_SHARE * a_g)).argmax()
    by_d0_cm = capacity.d0_cm and ULTIMATE_RULES["SLV"].share_of_d0 * capacity.d0_cm
    return float(curve.at(min(e for e in (d_cm[knee], by_d0_cm, capacity.instability_cm) if e)))


def _is_given_damaged(element: MacroElement) -> bool:
    """Tell whether the modes are already those of the damaged building, by their damping."""
    given = element.circolare
    return not given.period_growth_pct and any(
        each.damping_pct >= _LEAST_ULTIMATE_DAMPING_PCT
        for each in _modes(element, is_ultimate=False)
    )


def _at_ultimate(
    linear: MechanismCheck,
    demand: Demand,
    floor: FloorSpectrum | None,
    capacity: _Capacity,
    damping_pct: float | None,
    least_index: float,
) -> MechanismCheck:
    """Add the nonlinear check (C8.7.1.2.1.8) to the one of activation."""
    rule, is_slv, notes = ULTIMATE_RULES[str(linear.limit_state)], linear.limit_state == "SLV", []
    by_d0_cm = capacity.d0_cm and rule.share_of_d0 * capacity.d0_cm
    limits_cm = [by_d0_cm, capacity.instability_cm, capacity.tie_failure_cm if is_slv else None]
    ultimate_cm = min(each for each in limits_cm if each)
    if by_d0_cm and ultimate_cm < by_d0_cm:
        notes.append(
            note(
                "method",
                phrase(
                    "A local limit, or a tie's failure, sets the capacity. Nothing past it is "
                    "counted."
                ),
            )
        )
    if (ultimate_g := float(capacity.curve.at(ultimate_cm))) <= 0:
        raise InputError(
            phrase(
                "The capacity curve is zero at {displacement_cm:.3g} cm. Check it.",
                displacement_cm=ultimate_cm,
            )
        )
    period_s = rule.period_factor * math.pi * math.sqrt(ultimate_cm / (ultimate_g * GRAVITY_CM_S2))
    if damping_pct is None:
        damping_pct = rule.damping_pct
    elif damping_pct != rule.damping_pct:
        check_damping(damping_pct)
        text = phrase(
            "The damping is {given:g}%, where the Circolare has {own:g}% (C8.7.1.2.1.8).",
            given=damping_pct,
            own=rule.damping_pct,
        )
        notes.append(caution("method", text))
    ground_cm = _ground_cm(demand, linear.free_period_s or 0, period_s, damping_pct)
    height_cm = floor.sd_cm(period_s, damping_pct) if floor else None
    demand_cm, activation = max(ground_cm, height_cm or 0), linear.linear_safety_factor
    if least_index > ultimate_cm / demand_cm:
        notes.append(
            note(
                "method",
                phrase(
                    "The safety index is that at which the mechanism starts, since an ultimate "
                    "state cannot come before it."
                ),
            )
        )
    return replace(
        linear,
        ultimate_cm=ultimate_cm,
        ultimate_g=ultimate_g,
        period_s=period_s,
        damping_pct=damping_pct,
        ground_demand_cm=ground_cm,
        height_demand_cm=height_cm,
        demand_cm=demand_cm,
        safety_factor=max(ultimate_cm / demand_cm, least_index),
        linear_safety_factor=LINEAR_Q * activation if activation and is_slv else None,
        notes=cautions_first([*linear.notes, *notes]),
        provenance=linear.provenance.extended(damping_pct=damping_pct, ultimate_cm=ultimate_cm),
    )


def _ground_cm(demand: Demand, from_s: float, period_s: float, damping_pct: float) -> float:
    """A spectrum that is not the code's is read at its greatest from T_0 to the period."""
    at_period_cm = demand.at(period_s, damping_pct)
    if not (own := demand.site_specific if demand.is_code else demand):
        return at_period_cm
    periods_s = own.periods_s(period_s)
    return float(own.sd_cm(periods_s[periods_s >= from_s], damping_pct).max(initial=at_period_cm))


def _demand_g(
    demand: Demand, floor: FloorSpectrum | None, free_period_s: float | None
) -> float | None:
    """a_Z (C8.7.1.2.1.5). At a height we never take less than at the ground."""
    if demand.pga_g is None:
        return None
    if free_period_s:
        return max(demand.sa_g(free_period_s), floor.sa_g(free_period_s, 5) if floor else 0)
    return max(demand.pga_g, floor.peak_g if floor else 0)


def _modes(element: MacroElement, is_ultimate: bool) -> tuple[Mode, ...]:
    given = element.circolare
    growth = 1 + given.period_growth_pct / 100 if is_ultimate else 1
    damaged_pct = given.ultimate_damping_pct if is_ultimate else None
    own_pct = given.mode_dampings_pct or (None,) * len(element.modes)
    return tuple(
        Mode(period_s * growth, gamma_psi, damaged_pct or damping_pct or 5)
        for (period_s, gamma_psi), damping_pct in zip(element.modes, own_pct, strict=True)
    )


def _of_curve(element: MacroElement) -> _Capacity:
    d0_cm, notes = overturning_cm(element.curve, element.local_limit_cm)
    text = phrase(
        "The curve that was given is divided by the confidence factor, so give 1 if it has one "
        "already. It must leave out any tie that may fail (C8.7.1.2.1.6)."
    )
    return _Capacity(
        curve=element.curve,
        d0_cm=d0_cm,
        instability_cm=element.local_limit_cm,
        notes=(*notes, note("method", text)),
    )


def _of_body(body: RigidBody, instability_cm: float | None) -> _Capacity:
    """The curve with each tie until it fails, and d0 without those that may (C8.7.1.2.1.6)."""
    notes = []

    def holding(angle: float) -> list[Tie]:
        return [each for each in body.ties if (each.failing_angle or math.inf) >= angle]

    def spectral_cm(angle: float) -> float:
        return float(body.control_cm(angle)) / body.mass_share

    lasting = [each for each in body.ties if each.failing_angle]
    while failing := [
        each for each in lasting if each not in holding(body.overturning_angle(lasting))
    ]:
        lasting.remove(min(failing, key=lambda each: each.failing_angle or 0))
    failures = sorted({each.failing_angle for each in body.ties if each.failing_angle})
    last_angle = body.overturning_angle(lasting)
    if any(each.failing_angle is None for each in body.ties):
        notes.append(
            caution(
                "method",
                phrase(
                    "A tie has no elongation_cm. It is left out of d0, but is taken to hold up to "
                    "the limit state: check that it can."
                ),
            )
        )
        if not last_angle:
            raise InputError(
                phrase("The element stands only by its ties. Give each its elongation_cm.")
            )
    if not last_angle:
        last_angle = next(at for at in failures if body.alpha(at, holding(at * (1 + 1e-9))) <= 0)
        notes.append(
            caution(
                "method",
                phrase(
                    "The element stands only by its ties, a case that the Circolare does not "
                    "cover. d0 is taken where their failure overturns it."
                ),
            )
        )
    drops = [(at, at * (1 + 1e-9)) for at in failures if at < last_angle]
    angles = np.unique([*np.linspace(0, last_angle, 201), *np.ravel(drops)])
    alphas = np.maximum([body.alpha(each, holding(each)) for each in angles], 0)
    severe = [
        at
        for at, after in drops
        if body.alpha(at, holding(at)) - body.alpha(at, holding(after)) > alphas.max() / 2
    ]
    curve = CapacityCurve(np.array(list(map(spectral_cm, angles))), alphas / body.mass_share)
    return _Capacity(
        curve=curve,
        d0_cm=spectral_cm(last_angle),
        instability_cm=instability_cm,
        tie_failure_cm=spectral_cm(severe[0]) if severe else None,
        notes=tuple(notes),
    )


def _notes(
    demand: Demand,
    element: MacroElement,
    state: LimitState,
    confidence_factor: float,
    modes: tuple[Mode, ...],
) -> list[Note]:
    cautions, texts = [], []
    if not demand.is_code:
        cautions.append(
            phrase(
                "The Circolare's check is applied to a spectrum that is not the code's. It is read "
                "at its greatest up to the element's period (C8.7.1.2.1.8)."
            )
        )
    if demand.pga_g is None:
        cautions.append(
            phrase(
                "That spectrum has no ground acceleration, so there is no linear check, and the "
                "safety index may be too low."
            )
        )
    if state.name == "SLO":
        cautions.append(
            phrase("The Circolare gives no check of a mechanism at SLO. That of SLD is applied.")
        )
    if confidence_factor < DEFAULT_CONFIDENCE_FACTOR and element.circolare.has_setback is False:
        cautions.append(
            phrase(
                "The hinge is on the outer face, so the masonry's strength is ignored, and the "
                "Circolare then asks for a confidence factor of 1.35 (C8.7.1.2.1.3). Give "
                "hinge_setback_pct."
            )
        )
    has_grown = element.circolare.period_growth_pct >= _LEAST_GROWTH_PCT
    is_damped = all(each.damping_pct >= _LEAST_ULTIMATE_DAMPING_PCT for each in modes)
    is_damaged = is_damped and (has_grown or _is_given_damaged(element))
    if state.is_ultimate and modes and not is_damaged:
        cautions.append(
            phrase(
                "The building is taken as undamaged, in its period or its damping. At an ultimate "
                "state the Circolare lengthens "
                "its period by 50% to 100%, with a damping of 10% to 20% (C8.7.1.2.1.4)."
            )
        )
    if modes:
        cautions.append(
            phrase(
                "Two departures from the floor spectrum as printed: the building's damping enters "
                "equation C7.2.5 as a ratio, and no demand is taken under that at the ground."
            )
        )
    if state.is_ultimate:
        texts.append(
            phrase("The safety index scales the spectrum without changing its shape (C8.3).")
        )
    return [*(caution("method", each) for each in cautions), *about("method", texts)]

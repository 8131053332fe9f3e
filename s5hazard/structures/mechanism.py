"""Checking a local mechanism in masonry: the choice of method, and that of the S5 report."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import caution, cautions_first, note
from s5hazard.core.oscillators import check_damping
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.design.factors import base_damping_factor
from s5hazard.structures.circolare import DEFAULT_CONFIDENCE_FACTOR, check_by_circolare
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of
from s5hazard.structures.macro_element import ULTIMATE_SHARE, MacroElement
from s5hazard.structures.mechanism_result import MechanismCheck, overturning_cm

DEFAULT_TF_S = 3.5  # the report gives none; the longest that its example allows damps least
_TC_A_S = 0.4
# Tc, S, F1 and F2.
_GROUNDS = {
    "A": (_TC_A_S, 1.0, 1.0, 1.0),
    "B": (0.5, 1.25, 0.77, 0.65),
    "C": (0.5, 1.25, 1.29, 0.83),
    "D": (0.8, 1.35, 1.28, 0.67),
}


def masonry_spectrum(*, ag_g: float, d10_cm: float, ground: str = "A") -> Demand:
    """Make the S5 report's displacement spectrum for local mechanisms in masonry.

    It is bilinear, runs to 15 s, and takes its corner period from ag. It may be under the building
    code's spectrum, which is the legal action.

    Parameters
    ----------
    ag_g
        The peak ground acceleration on rock, in g.
    d10_cm
        The spectral displacement at 10 s on rock, in cm, such as a site's `d10_cm`.
    ground
        The ground class: "A", "B", "C" or "D".

    Returns
    -------
    Demand
        A spectrum for `check_mechanism` and the other structural calculations. It has
        `sd_cm(periods_s, damping_pct)`, `cautions`, `to_dataframe()` and `plot()`.

    Raises
    ------
    InputError
        If a value is out of range, or the ground class is another.

    References
    ----------
    The S5 report (2007).

    Examples
    --------
    >>> import s5hazard
    >>> spectrum = s5hazard.masonry_spectrum(ag_g=0.225, d10_cm=16, ground="B")
    >>> print(spectrum.sd_cm([1, 5]).round(2))
    [ 6.72 16.25]
    """
    require_within(phrase("ag in g"), ag_g, 0.001, 0.9)
    require_within(phrase("D10 in cm"), d10_cm, 0.2, 300)
    if ground not in _GROUNDS:
        raise InputError(
            phrase("The masonry spectrum has no ground {ground}. Use another curve.", ground=ground)
        )
    tc_s, s, f1, f2 = _GROUNDS[ground]
    td_s = 4 * math.pi**2 * d10_cm * f2 / (2.5 * _TC_A_S * ag_g * GRAVITY_CM_S2 * f1)
    name = phrase(
        "Masonry spectrum: ag {ag_g:.3g} g, D10 {d10_cm:.3g} cm, ground {ground}, T_D {td_s:.3f} s",
        ag_g=ag_g,
        d10_cm=d10_cm,
        ground=ground,
        td_s=td_s,
    )
    own = phrase(
        "The masonry spectrum is the S5 report's, and may be under the code's, which is the legal "
        "action."
    )
    return Demand(
        name=name,
        range_s=(0, 15),
        ordinates=partial(_masonry_cm, d10_cm * tc_s / _TC_A_S * s * f2, td_s),
        provenance=Provenance({"ag_g": ag_g, "d10_cm": d10_cm, "ground": ground}, ()),
        notes=(caution("design", own),),
    )


def _masonry_cm(
    plateau_cm: float, td_s: float, periods_s: FloatArray, damping_pct: float
) -> FloatArray:
    eta = np.interp(periods_s, [7, 22], [base_damping_factor(damping_pct), 1])
    return np.asarray(plateau_cm * eta * np.minimum(periods_s / td_s, 1))


def floor_demand_cm(
    demand: Demand, modes: tuple[tuple[float, float], ...], period_s: float, damping_pct: float
) -> float:
    eta, total_cm = base_damping_factor(damping_pct), 0.0
    for own_s, gamma_psi in modes:
        q = period_s / own_s
        above, below = (1, eta**2) if q <= 1 else (eta, 1)
        total_cm += (
            q**2
            * demand.at(own_s)
            * gamma_psi
            * above
            / math.sqrt((1 - q**2) ** 2 + 0.02 * q / below)
        )
    return total_cm


@checks_kinds
def check_mechanism(
    spectrum: AnySpectrum,
    element: MacroElement,
    *,
    method: str | None = None,
    limit_state: str | None = None,
    confidence_factor: float | None = None,
    tf_s: float | None = None,
    damping_pct: float | None = None,
) -> MechanismCheck:
    """Check a local mechanism in masonry against overturning (kinematic analysis).

    Parameters
    ----------
    spectrum
        The elastic spectrum at 5% damping: a site from `design_spectrum` (which stands for its S5
        design spectrum) or `code_spectrum`, a site's `ntc` or `joined`, or the result of
        `target_of`, `read_spectrum` or `masonry_spectrum`.
    element
        A `MacroElement`, such as `read_macro_element` gives.
    method
        "circolare" (C8.7.1.2.1 of the Circolare of 2019) or "s5" (the S5 report). The default is
        the former on the code's spectrum and its envelope, unless `tf_s` is given, and wherever
        `confidence_factor` is given.
    limit_state
        For the Circolare: "SLD", "SLV" or "SLC". The default is the spectrum's own, or else SLV.
    confidence_factor
        The Circolare's FC, from 1 to 1.35 (the default).
    tf_s
        The S5 method's damping runs from 5% at 0.4 s to 20% at this period, by default 3.5 s.
    damping_pct
        The element's damping in percent, in place of the method's own.

    Returns
    -------
    MechanismCheck
        Its `safety_factor` is that of the nonlinear check, and passes from 1.

    Raises
    ------
    InputError
        If an argument belongs to the other method, or the spectrum to another limit state.

    References
    ----------
    The Circolare of 2019, C8.7.1.2.1 and C7.2.3; the S5 report (2007).

    Examples
    --------
    The S5 report's own example, the church of San Nicola:

    >>> import s5hazard
    >>> spectrum = s5hazard.masonry_spectrum(ag_g=0.225, d10_cm=16, ground="B")
    >>> facade = s5hazard.MacroElement.from_alpha0(0.05, ultimate_cm=10)
    >>> round(s5hazard.check_mechanism(spectrum, facade).safety_factor, 2)
    0.97
    """
    demand = demand_of(spectrum)
    if chosen_method(method, demand, tf_s, confidence_factor) == "circolare":
        factor = DEFAULT_CONFIDENCE_FACTOR if confidence_factor is None else confidence_factor
        result = check_by_circolare(demand, element, limit_state, factor, damping_pct)
    else:
        result = _check_by_s5(demand, element, DEFAULT_TF_S if tf_s is None else tf_s, damping_pct)
    return replace(result, _element=element.description)


def chosen_method(
    method: str | None, demand: Demand, tf_s: float | None, confidence_factor: float | None
) -> str:
    is_code = (demand.is_code and tf_s is None) or confidence_factor is not None
    name = (method or ("circolare" if is_code else "s5")).strip().lower()
    if name not in ("s5", "circolare"):
        raise InputError(phrase("Unknown method {name!r}. Use circolare or s5.", name=method))
    if (tf_s if name == "circolare" else confidence_factor) is not None:
        raise InputError(
            phrase(
                "T_F belongs to the method s5, and the confidence factor to circolare. Leave out "
                "the one that does not apply."
            )
        )
    return name


def _check_by_s5(
    demand: Demand, element: MacroElement, tf_s: float, damping_pct: float | None
) -> MechanismCheck:
    require_within(phrase("T_F in seconds"), tf_s, 0.41, 3.6)
    curve = element.curve
    d0_cm, notes = overturning_cm(curve, element.local_limit_cm)
    ultimate_cm = min(
        each for each in (d0_cm and ULTIMATE_SHARE * d0_cm, element.local_limit_cm) if each
    )
    if d0_cm and ultimate_cm < ULTIMATE_SHARE * d0_cm:
        notes.append(
            note(
                "method",
                phrase(
                    "A local limit, or a tie's failure, sets the capacity. Nothing past it is "
                    "counted."
                ),
            )
        )
    given = element.circolare
    if (
        given.free_period_s
        or given.period_growth_pct
        or given.ultimate_damping_pct
        or any(given.mode_dampings_pct)
    ):
        notes.append(
            note(
                "method",
                phrase(
                    "The S5 method uses neither the building's damping and growth of period, nor a "
                    "free-standing element's own period."
                ),
            )
        )
    ultimate_g = float(curve.at(ultimate_cm))
    period_s = 2 * math.pi * math.sqrt(ultimate_cm / (ultimate_g * GRAVITY_CM_S2))
    xi = float(np.interp(period_s, [0.4, tf_s], [5, 20])) if damping_pct is None else damping_pct
    check_damping(xi)
    ground_cm = demand.at(period_s, xi)
    height_cm = floor_demand_cm(demand, element.modes, period_s, xi) if element.modes else None
    demand_cm = max(ground_cm, height_cm or 0)
    settings = {"tf_s": tf_s, "damping_pct": xi, "modes": element.modes, "ultimate_cm": ultimate_cm}
    not_the_codes = phrase(
        "This is the S5 report's method, and not the code's check, which is often stricter. "
        "`{option}` applies the Circolare (C8.7.1.2.1).",
        option=spelt(
            'check_mechanism(site.ntc, ..., method="circolare")', "--curve ntc --method circolare"
        ),
    )
    return MechanismCheck(
        method="s5",
        alpha0=element.alpha0,
        mass_t=element.mass_t,
        a0_g=float(curve.acceleration_g.max()),
        d0_cm=d0_cm,
        ultimate_cm=ultimate_cm,
        ultimate_g=ultimate_g,
        period_s=period_s,
        damping_pct=xi,
        ground_demand_cm=ground_cm,
        height_demand_cm=height_cm,
        demand_cm=demand_cm,
        safety_factor=ultimate_cm / demand_cm,
        curve_cm=curve.displacement_cm,
        curve_g=curve.acceleration_g,
        notes=cautions_first(
            [caution("method", not_the_codes), *element.notes, *notes, *demand.notes]
        ),
        provenance=demand.provenance.extended(*curve.files, **settings, ultimate_g=ultimate_g),
        _demand=demand,
    )

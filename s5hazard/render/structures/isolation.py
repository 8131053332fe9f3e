"""The pictures of an isolation check, and its spectrum for a structural program."""

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import STANDARD_PERIODS_S, psa_g_from_sd_cm
from s5hazard.core.phrases import Verbatim, compose, join, phrase
from s5hazard.core.units import LENGTH_IN_CM, checked_spectrum_unit
from s5hazard.render.design.export import bilinear_error, columns_text
from s5hazard.render.drawing import BLACK, BLUE, GREY, RED, SERIES_COLOURS, Drawing, Line
from s5hazard.render.structures.drawings import PERIOD, SD, curve_line, curve_look
from s5hazard.render.working import flagged
from s5hazard.structures.isolation.equivalent import Response
from s5hazard.structures.isolation.histories import Histories
from s5hazard.structures.isolation.loop import PROPERTY_NAMES
from s5hazard.structures.isolation.plan import PlanTorsion
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.isolation.working import SPLIT_SHARE
from s5hazard.structures.side_by_side import curve_name

_PROPERTY_COLOURS = {"lower": BLUE, "nominal": BLACK, "upper": RED}
_EXPORTED_S = np.unique([*np.arange(101) / 100, *np.arange(101) / 20, *STANDARD_PERIODS_S])
_LAST_DIGIT_S = 1e-4


def has_accelerations(result: IsolationCheck) -> bool:
    return result.curve != "design"


def split_spectrum(result: IsolationCheck, own: Response) -> tuple[FloatArray, FloatArray]:
    """Return periods and SD, with a point on each side of the step at 0.8 T_is."""
    if not own.period_s:
        raise InputError(phrase("The system does not slide, so it has no isolated period."))
    demand, split_s = result._spectra.demand, round(SPLIT_SHARE * own.period_s, 4)
    ends_s = [split_s - _LAST_DIGIT_S, split_s, own.period_s, *demand.corner_periods_s]
    periods_s = np.unique(np.round([*_EXPORTED_S, *ends_s], 4))
    periods_s = periods_s[(periods_s >= demand.range_s[0]) & (periods_s <= demand.range_s[1])]
    periods_s = periods_s[periods_s > 0]
    damped_cm = demand.sd_cm(periods_s, own.damping_pct)
    return periods_s, np.where(periods_s < split_s, demand.sd_cm(periods_s), damped_cm)


def _accelerations(result: IsolationCheck, own: Response) -> tuple[FloatArray, FloatArray]:
    periods_s, sd_cm = split_spectrum(result, own)
    sa_g, pga_g = psa_g_from_sd_cm(periods_s, sd_cm), result._spectra.demand.pga_g
    return (np.r_[0, periods_s], np.r_[pga_g, sa_g]) if pga_g else (periods_s, sa_g)


def split_columns(
    result: IsolationCheck,
    properties: str | None = None,
    units: str | None = None,
    *,
    bare: bool = False,
    language: str = "en",
) -> str:
    own, unit = result.response(properties), checked_spectrum_unit(units or "g")
    if not (unit in LENGTH_IN_CM or has_accelerations(result)):
        raise bilinear_error()
    points = (split_spectrum if unit in LENGTH_IN_CM else _accelerations)(result, own)
    split = phrase(
        "split at 0.8 T_is = {period_s:.4f} s, with 5% damping below and {damping_pct:.2f}% from "
        "there up; {properties} properties",
        period_s=SPLIT_SHARE * own.period_s,
        damping_pct=own.damping_pct,
        properties=PROPERTY_NAMES[own.properties],
    )
    cautions = compose("[{text}]", text=flagged(join(" ", result.cautions)))
    title = [
        result._heading(),
        result.limit_state or "",
        split,
        cautions if result.cautions else "",
    ]
    made_by = result.provenance.summary()
    return columns_text(*points, unit, "" if bare else join("; ", [*title, made_by]), language)


def of_isolation(result: IsolationCheck) -> dict[str, Drawing]:
    drawings = {"spectra": _spectra(result), "loops": _loops(result)}
    if result.period_s and has_accelerations(result):
        drawings["split"] = _split(result)
    if result.torsion:
        drawings["plan"] = _plan(result.torsion)
    if result.histories:
        drawings["paths"] = _paths(result.histories, result.properties)
    return drawings


def _spectra(result: IsolationCheck) -> Drawing:
    wanted = result.limit_state, result.properties
    shown = [each for each in result.responses if (each.limit_state, each.properties) == wanted]
    up_to_s = max(6, 1.5 * max(each.period_s for each in shown))
    lines, points = [], []
    for each in sorted(shown, key=lambda each: each.curve != "envelope"):
        label = compose("{name}, ξ = {xi:.1f}%", name=curve_name(each.curve), xi=each.damping_pct)
        demand, colour = result._spectra.demands[each.curve], curve_look(each.curve)[0]
        lines.append(curve_line(demand, each.curve, each.damping_pct, up_to_s, label))
        points.append(Line([each.period_s], [each.displacement_cm], "", colour, "points"))
    x_span = 0, float(np.max(lines[0].xs))
    return Drawing(phrase("The solution on each spectrum"), PERIOD, SD, lines + points, x_span)


def _loops(result: IsolationCheck) -> Drawing:
    lines = []
    for name, loop in result._loops.items():
        own = result.response(name)
        peak_m, force_kn = own.displacement_cm / 100, own.force_kn
        if loop.viscous_pct:
            turn = np.linspace(0, 2 * np.pi, 73)
            xs = peak_m * np.cos(turn)
            ys = force_kn * (np.cos(turn) + loop.viscous_pct / 50 * np.sin(turn))
        else:
            knee_m = peak_m - 2 * min(loop.yield_m, peak_m)
            knee_kn = loop.k2_kn_m * knee_m - (force_kn - loop.k2_kn_m * peak_m)
            xs = np.array([peak_m, knee_m, -peak_m, -knee_m, peak_m])
            ys = np.array([force_kn, knee_kn, -force_kn, -knee_kn, force_kn])
        label = phrase("Properties: {name}", name=PROPERTY_NAMES[name])
        lines.append(Line(100 * xs, ys, label, _PROPERTY_COLOURS[name]))
    title = phrase("The loop of all the devices")
    return Drawing(title, phrase("Displacement (cm)"), phrase("Force (kN)"), lines)


def _split(result: IsolationCheck) -> Drawing:
    own, demand = result.response(), result._spectra.demand
    periods_s, sa_g = _accelerations(result, own)
    end_s = min(max(4, 1.2 * own.period_s), demand.range_s[1])
    upper_s = np.linspace(SPLIT_SHARE * own.period_s, end_s, 30)
    plain_g = psa_g_from_sd_cm(upper_s, demand.sd_cm(upper_s))
    label = compose("Tis = {period_s:.2f} s", period_s=own.period_s)
    lines = [
        Line(
            upper_s, plain_g, phrase("{damping_pct:g}% damping", damping_pct=5), GREY, "dashed", 1
        ),
        Line(periods_s, sa_g, phrase("Split at 0.8 Tis"), width_pt=2),
        Line([own.period_s], [own.acceleration_g], label, RED, "points"),
    ]
    title = phrase("The spectrum for a modal analysis")
    return Drawing(title, PERIOD, phrase("Spectral acceleration (g)"), lines, (0, end_s))


def _plan(plan: PlanTorsion) -> Drawing:
    xs, ys = plan._devices_m.T
    worst = phrase("Moves most: δ = {factor:.3f}", factor=plan.resultant_factor)
    mass_x, mass_y = [plan.eccentricity_x_m], [plan.eccentricity_y_m]
    lines = [
        Line(xs, ys, phrase("Devices"), GREY, "points", 1),
        Line(xs[[plan._worst]], ys[[plan._worst]], worst, RED, "points"),
        Line(mass_x, mass_y, phrase("Centre of mass"), BLUE, "points"),
    ]
    title = phrase("The plan, from the centre of stiffness")
    return Drawing(title, "x (m)", "y (m)", lines, is_to_scale=True)


def _paths(histories: Histories, properties: str) -> Drawing:
    own = [each for each in histories.records if each.properties == properties]
    lines = [
        Line(
            each._path_cm[:, 0],
            each._path_cm[:, 1],
            Verbatim(number) if len(own) <= len(SERIES_COLOURS) else "",
            SERIES_COLOURS[(number - 1) % len(SERIES_COLOURS)],
            width_pt=0.6,
        )
        for number, each in enumerate(own, 1)
    ]
    circle_cm = histories.displacement_cm * np.exp(1j * np.linspace(0, 2 * np.pi, 91))
    label = phrase("Design: {displacement_cm:g} cm", displacement_cm=round(abs(circle_cm[0]), 1))
    lines.append(Line(circle_cm.real, circle_cm.imag, label, BLACK, "dashed"))
    title = phrase("The path under each record")
    return Drawing(title, "x (cm)", "y (cm)", lines, is_to_scale=True)

"""The pictures of the checks that the page shows too: design, mechanisms and tanks."""

import math

import numpy as np
from scipy.special import j1

from s5hazard.core.arrays import FloatArray
from s5hazard.core.phrases import compose, phrase
from s5hazard.render.drawing import BLACK, BLUE, GREEN, GREY, RED, Drawing, Line
from s5hazard.structures.ddbd import DisplacementDesign
from s5hazard.structures.demand import Demand
from s5hazard.structures.element_file import Element
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.side_by_side import curve_name
from s5hazard.structures.sloshing import FIRST_ROOT, SloshingCheck

PERIOD, SD = phrase("Period (s)"), phrase("Spectral displacement (cm)")
_CURVE_LOOKS = {"envelope": ("#f2c14e", 6.0), "ntc": (BLACK, 2.0), "design": (RED, 1.5)}
_MASONRY, _WATER = "#b08d57", "#5b9bd5"


def curve_line(demand: Demand, curve: str, damping_pct: float, up_to_s: float, label: str) -> Line:
    periods_s, (colour, width_pt) = demand.periods_s(up_to_s)[::4], curve_look(curve)
    return Line(periods_s, demand.sd_cm(periods_s, damping_pct), label, colour, width_pt=width_pt)


def curve_look(curve: str) -> tuple[str, float]:
    return _CURVE_LOOKS.get(curve, (BLUE, 1.5))


def _damped(demand: Demand, damping_pct: float, up_to_s: float = math.inf) -> list[Line]:
    periods_s = demand.periods_s(up_to_s)
    return [
        Line(
            periods_s,
            demand.sd_cm(periods_s, xi),
            phrase("{damping_pct:g}% damping", damping_pct=float(f"{xi:.3g}")),
            colour,
        )
        for xi, colour in {5: GREY, damping_pct: RED}.items()
    ]


def _on_spectrum(title: str, lines: list[Line]) -> Drawing:
    return Drawing(title, PERIOD, SD, lines, x_span=(0, float(np.max(lines[0].xs))))


def of_demand(demand: Demand) -> Drawing:
    return _on_spectrum(demand.name, _damped(demand, 5))


def of_design(result: DisplacementDesign) -> dict[str, Drawing]:
    demand, design_cm = result._demand, result.displacement_cm
    label = phrase("Design: {displacement_cm:g} cm", displacement_cm=design_cm)
    lines = _damped(demand, result.damping_pct)
    lines.append(Line([0, demand.range_s[1]], [design_cm] * 2, label, BLUE, "dashed"))
    if period_s := result.effective_period_s:
        label = phrase("Effective period: {period_s:.2f} s", period_s=period_s)
        lines.append(Line([period_s] * 2, [0, design_cm], colour=BLUE, style="dotted"))
        lines.append(Line([period_s], [design_cm], label, BLUE, "points"))
    return {"spectrum": _on_spectrum(phrase("The design on the damped spectrum"), lines)}


def of_mechanism(result: MechanismCheck) -> dict[str, Drawing]:
    """Only a nonlinear check has a period, and so a place on the spectrum."""
    drawings = {"capacity": _capacity(result)}
    if result._element:
        drawings = {"blocks": _blocks(result._element), **drawings}
    if result.period_s and result.ultimate_cm and result.damping_pct:
        period_s = result.period_s
        lines = _damped(result._demand, result.damping_pct, max(2 * period_s, 6))
        label = phrase("Capacity: factor {factor:.2f}", factor=result.safety_factor)
        lines.append(Line([period_s], [result.ultimate_cm], label, BLACK, "points"))
        if result.height_demand_cm:
            label = phrase("Demand at the hinge's height")
            lines.append(Line([period_s], [result.height_demand_cm], label, RED, "points"))
        drawings["spectrum"] = _on_spectrum(phrase("The capacity on the spectrum"), lines)
    return drawings


def _capacity(result: MechanismCheck) -> Drawing:
    lines = [Line(result.curve_cm, result.curve_g, phrase("Capacity curve"), BLUE, width_pt=2)]
    capacity_cm, demand_cm = result.ultimate_cm, result.demand_cm
    if capacity_cm and demand_cm and result.ultimate_g:
        label = phrase("Capacity: {displacement_cm:.3g} cm", displacement_cm=capacity_cm)
        lines.append(Line([0, capacity_cm], [0, result.ultimate_g], style="dotted"))
        lines.append(Line([capacity_cm], [result.ultimate_g], label, style="points"))
        label = phrase("Demand: {displacement_cm:.3g} cm", displacement_cm=demand_cm)
        lines.append(Line([demand_cm] * 2, [0, result.curve_g.max()], label, RED, "dashed"))
    elif result.demand_g:
        label = phrase(
            "Demand: {demand_g:.3g} g; factor {factor:.2f}",
            demand_g=result.demand_g,
            factor=result.safety_factor,
        )
        lines.append(Line([0, result.curve_cm[-1]], [result.demand_g] * 2, label, RED, "dashed"))
    return Drawing(phrase("Capacity and demand"), "d* (cm)", "a* (g)", lines)


def _blocks(element: Element) -> Drawing:
    """A section through the wall, at rest and as it turns outwards."""
    outlines: list[FloatArray] = []
    top_m, hinge_m = 0.0, element.hinge_x_m
    for block in element.block:
        xs = block.x_m + block.thickness_m * np.array([0, 1, 1, 0, 0])
        outlines.append(xs + 1j * (top_m + block.height_m * np.array([0, 0, 1, 1, 0])))
        top_m += block.height_m
    lines, reach_m, turn = [], 0.2 * top_m, np.exp(1j * math.radians(6))
    for index, each in enumerate(outlines):
        turned = hinge_m + (each - hinge_m) * turn
        labels = ("", "") if index else (phrase("Blocks"), phrase("Overturning"))
        lines.append(Line(each.real, each.imag, labels[0], _MASONRY, "filled"))
        lines.append(Line(turned.real, turned.imag, labels[1], GREY, "dashed", 0.9))
    inner_m = max(float(each.real.max()) for each in outlines)
    texts = []
    for index, tie in enumerate(element.tie):
        label = "" if index else phrase("Ties")
        lines.append(Line([hinge_m, inner_m + reach_m], [tie.z_m] * 2, label, GREEN, width_pt=2))
        texts.append((inner_m + reach_m, tie.z_m, compose("{kn:g} kN", kn=tie.force_kn)))
    for index, load in enumerate(element.load):
        x_m = inner_m if load.x_m is None else load.x_m
        lines.append(Line([x_m], [load.z_m], "" if index else phrase("Loads"), BLUE, "points"))
        texts.append((max(x_m, inner_m), load.z_m, compose("{kn:g} kN", kn=load.weight_kn)))
    lines.append(Line([-reach_m, inner_m + reach_m], [0, 0], width_pt=1))
    lines.append(Line([hinge_m], [0], phrase("Hinge"), RED, "points"))
    return Drawing(
        phrase("The element, in section"),
        phrase("Inwards from the outer face (m)"),
        phrase("Height over the hinge (m)"),
        lines,
        x_span=(-1.5 * reach_m, inner_m + 2.5 * reach_m),
        is_to_scale=True,
        texts=texts,
    )


def of_sloshing(result: SloshingCheck) -> dict[str, Drawing]:
    tank, period_s, demands = result.tank, result.period_s, result._spectra.demands
    lines = [
        curve_line(demands[name], name, tank.damping_pct, max(2 * period_s, 10), curve_name(name))
        for name in sorted(demands, key=lambda name: name != "envelope")
    ]
    label = compose("T = {period_s:.2f} s", period_s=period_s)
    peak_cm = max(each.sd_cm for each in result.waves)
    lines.append(Line([period_s] * 2, [0, peak_cm], label, BLUE, "dotted"))
    lines += [Line([period_s], [each.sd_cm], colour=BLUE, style="points") for each in result.waves]
    title = phrase("The spectra at {damping_pct:g}% damping", damping_pct=tank.damping_pct)
    return {"spectra": _on_spectrum(title, lines), "tank": _tank(result)}


def _tank(result: SloshingCheck) -> Drawing:
    radius_m, depth_m = result.tank.radius_m, result.tank.depth_m
    wall_m = result.tank.wall_height_m or depth_m + result.wave_m
    xs = np.linspace(-radius_m, radius_m, 61)
    surface_m = depth_m + result.wave_m * j1(FIRST_ROOT * xs / radius_m) / j1(FIRST_ROOT)
    wave = phrase("Wave: {wave_m:.2f} m", wave_m=result.wave_m)
    lines = [
        Line([*xs, radius_m, -radius_m], [*np.maximum(surface_m, 0), 0, 0], wave, _WATER, "filled"),
        Line(xs[[0, -1]], [depth_m] * 2, phrase("At rest"), BLUE, "dashed", 1),
        Line(xs[[0, 0, -1, -1]], [wall_m, 0, 0, wall_m], width_pt=2),
    ]
    return Drawing(
        phrase("The tank, in section"),
        phrase("From the axis (m)"),
        phrase("Height (m)"),
        lines,
        is_to_scale=True,
    )

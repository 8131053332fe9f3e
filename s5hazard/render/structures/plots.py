"""Each check's picture."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

from s5hazard.core.arrays import BoolArray, FloatArray
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.places.basemap import base_map
from s5hazard.render.figures import (
    MUTED,
    add_cautions,
    add_footer,
    draw_in_cells,
    label_axes,
    save_figure,
)
from s5hazard.render.language import localised, translate
from s5hazard.render.maps.picture import outline
from s5hazard.render.structures.pictures import drawings_of
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.damage import DamageStudy
from s5hazard.structures.damage_indices import INDEX_NAMES
from s5hazard.structures.performance_point import PerformancePoint
from s5hazard.structures.results import StructuralResult
from s5hazard.structures.thresholds import SIDES, THRESHOLDS, ThresholdCheck
from s5hazard.structures.torsion import Torsion

_RED, _BLUE, _GREEN = COLOURS = ("#b2182b", "#2166ac", "#1b7837")
_PERIOD, _SD = phrase("Period (s)"), phrase("Spectral displacement (cm)")


def save(
    path: Path,
    title: str,
    provenance: Provenance,
    draw: Callable[[Figure], None],
    notes: Sequence[str] = (),
    language: str = "en",
    height_in: float = 5,
) -> None:
    figure, foot = Figure(figsize=(10, height_in), layout="constrained"), 0.3 / height_in
    figure.get_layout_engine().set(rect=(0, foot, 1, 1 - foot))  # type: ignore[union-attr, call-arg]
    figure.suptitle(
        translate(title, language), x=0.015, ha="left", fontsize=11, weight="bold", parse_math=False
    )
    draw(figure)
    add_footer(figure, provenance, language=language)
    add_cautions(figure, notes, language)
    save_figure(figure, path, provenance)


def save_result(path: Path, result: StructuralResult, language: str = "en") -> None:
    """Save a result's panels side by side."""
    drawings = list(drawings_of(result).values())
    columns = 2 if len(drawings) == 4 else min(len(drawings), 3)

    def draw(figure: Figure) -> None:
        if drawings:
            return draw_in_cells(figure, drawings, columns, language)
        panels = _panels(result)
        for axes, panel in zip(np.ravel(figure.subplots(1, len(panels))), panels, strict=True):
            panel(axes, language=language)

    height_in = 8.5 if len(drawings) > 3 else 5
    save(path, result._heading(), result.provenance, draw, result.notes, language, height_in)


def _panels(result: StructuralResult) -> list[Callable[..., None]]:
    match result:
        case PerformancePoint():
            return [partial(draw_point, result=result)]
        case ThresholdCheck():
            return [partial(draw_thresholds, result=result, years=y) for y in result._demands]
        case Torsion():
            return [partial(draw_torsion, result=result)]
        case DamageStudy():
            return [partial(each, result=result) for each in DAMAGE_PANELS.values()]
    raise TypeError(type(result))


def _finish(axes: Axes, x_label: str, y_label: str, language: str) -> None:
    axes.set(xlim=(0, None), ylim=(0, None))
    label_axes(axes, x_label, y_label, language)
    axes.legend(fontsize=8)


def draw_curve(
    axes: Axes, curve: CapacityCurve, limit_cm: float | None = None, language: str = "en"
) -> None:
    label = translate(phrase("Capacity"), language)
    axes.plot(curve.displacement_cm, curve.acceleration_g, color=_BLUE, lw=2, label=label)
    if limit_cm:
        label = translate(phrase("Local limit: {limit_cm:.3g} cm", limit_cm=limit_cm), language)
        axes.axvline(limit_cm, color=_RED, ls="--", label=label)
    _finish(axes, phrase("Displacement (cm)"), phrase("Force over weight (g)"), language)


def draw_point(axes: Axes, result: PerformancePoint, language: str = "en") -> None:
    demand, curve = result._demand, result._curve
    periods_s = demand.periods_s()[1:]
    for xi, colour in {5: MUTED, result.damping_pct: _RED}.items():
        sd_cm = demand.sd_cm(periods_s, xi)
        label = translate(phrase("Demand at {damping_pct:.3g}%", damping_pct=xi), language)
        axes.plot(sd_cm, psa_g_from_sd_cm(periods_s, sd_cm), color=colour, label=label)
    if result.is_met:
        label = phrase("Performance point: {at_cm:.3g} cm", at_cm=result.displacement_cm)
        axes.plot(
            [0, result.displacement_cm],
            [0, result.acceleration_g],
            "ko:",
            markevery=[1],
            label=translate(label, language),
            zorder=3,
        )
    draw_curve(axes, curve, language=language)
    axes.set_ylim(0, 2.5 * curve.acceleration_g.max())


def draw_thresholds(axes: Axes, result: ThresholdCheck, years: float, language: str = "en") -> None:
    demand = result._demands[years]
    periods_s = demand.periods_s()
    label = translate(phrase("{years:.0f} years", years=years), language)
    axes.plot(periods_s, demand.sd_cm(periods_s), color="black", label=label)
    own = [each for each in result.comparisons if each.return_period_y == years]
    for each, colour in zip(own, COLOURS, strict=True):
        threshold = THRESHOLDS[each.structure]
        end_s = min(threshold.up_to_s, periods_s[-1])
        label = translate(join(": ", [threshold.title, SIDES[each.is_under]]), language)
        axes.plot([0, end_s], [each.limit_cm] * 2, color=colour, lw=2, label=label)
    _finish(axes, _PERIOD, _SD, language)
    axes.set_xscale("function", functions=(lambda t: np.sqrt(np.abs(t)), np.square))
    ticks = [0, 0.5, 1, 2, 5, 10, 20]
    axes.set_xticks(ticks, [localised(f"{each:g}", language) for each in ticks])
    axes.set_xlim(0, periods_s[-1])


def national(
    figure: Figure, points: FloatArray, is_modelled: BoolArray, under: Mapping[str, BoolArray]
) -> None:
    for axes, (name, passes) in zip(figure.subplots(1, len(under)), under.items(), strict=True):
        kinds = {"Under": (passes, "#5aae61"), "Over": (is_modelled & ~passes, "#762a83")}
        for label, (own, colour) in {
            **kinds,
            "Outside the model": (~is_modelled, "#bbbbbb"),
        }.items():
            axes.scatter(*points[own].T, 1.8, colour, lw=0, label=f"{label}: {own.sum():,}")
        axes.add_patch(PathPatch(outline(base_map().regions.values()), fc="none", lw=0.3))
        axes.set(title=name.capitalize(), aspect=1 / math.cos(math.radians(42)))
        axes.set_axis_off()
        axes.legend(loc="lower left", fontsize=7.5, markerscale=4, frameon=False, borderaxespad=0)


def draw_torsion(axes: Axes, result: Torsion, language: str = "en") -> None:
    half_m, methods = result.storey.length_m / 2, result._methods()
    for (name, peaks), colour in zip(methods.items(), COLOURS, strict=True):
        if peaks:
            values = [peaks.flexible_edge_cm, peaks.centre_cm, peaks.stiff_edge_cm or math.nan]
            text = phrase("{name}: rotation {mrad:.3g} mrad", name=name, mrad=peaks.rotation_mrad)
            label = translate(text, language)
            axes.plot(
                [0, half_m, 2 * half_m], values, "o--", color=colour, label=label, clip_on=False
            )
    _finish(axes, "", phrase("Peak displacement (cm)"), language)
    places = [phrase("Flexible edge"), phrase("Centre of mass"), phrase("Stiff edge")]
    axes.set_xticks([0, half_m, 2 * half_m], [translate(each, language) for each in places])


def _shares(result: DamageStudy) -> FloatArray:
    return np.arange(1, len(result.records) + 1) / len(result.records)


def _damage_indices(axes: Axes, result: DamageStudy, language: str = "en") -> None:
    for (name, label), colour in zip(INDEX_NAMES.items(), COLOURS, strict=True):
        values = sorted(getattr(each.damage, name) for each in result.records)
        axes.step(
            [values[0], *values], [0, *_shares(result)], where="post", color=colour, label=label
        )
    axes.axvline(1, color=MUTED, ls=":")
    _finish(axes, phrase("Damage index"), phrase("Share of records at or under it"), language)


def _fragility(axes: Axes, result: DamageStudy, language: str = "en") -> None:
    top_cm = 1.3 * max(each.failing_at_cm.max() for each in result.fragility.values())
    shares, sd_cm = _shares(result), np.linspace(1e-3, top_cm, 300)
    for (name, label), colour in zip(INDEX_NAMES.items(), COLOURS, strict=True):
        fragility = result.fragility[name]
        text = fragility.label(label)
        axes.plot(sd_cm, fragility.at(sd_cm), color=colour, label=translate(text, language))
        axes.plot(np.sort(fragility.failing_at_cm), shares - shares[0] / 2, ".", color=colour, ms=3)
    x_label = phrase("Elastic SD at {period_s:g} s (cm)", period_s=result.oscillator.period_s)
    _finish(axes, x_label, phrase("Chance of failure"), language)
    axes.set_ylim(0, 1.25)
    axes.set_yticks(np.linspace(0, 1, 6))


def _inelastic_spectra(axes: Axes, result: DamageStudy, language: str = "en") -> None:
    spectra = result.spectra
    for label, sd_cm, colour in (
        (phrase("Elastic"), spectra.elastic_cm, "black"),
        (phrase("Same strength"), spectra.same_strength_cm, _RED),
        (phrase("Same ductility"), spectra.same_ductility_cm, _BLUE),
    ):
        if sd_cm is not None:
            axes.plot(spectra.periods_s, sd_cm, color=colour, label=translate(label, language))
    _finish(axes, _PERIOD, phrase("Mean peak displacement (cm)"), language)


DAMAGE_PANELS = {"indices": _damage_indices, "fragility": _fragility, "spectra": _inelastic_spectra}

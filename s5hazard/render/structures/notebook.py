"""What the structural results' methods call, to draw and to write themselves."""

from pathlib import Path

from matplotlib.axes import Axes

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import phrase
from s5hazard.render.design.export import write_columns_text
from s5hazard.render.figures import axes_or_new, draw, set_heading
from s5hazard.render.language import checked_language
from s5hazard.render.structures import plots, text
from s5hazard.render.structures.drawings import of_demand
from s5hazard.render.structures.isolation import split_columns
from s5hazard.render.structures.pictures import drawings_of
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.damage import DamageStudy
from s5hazard.structures.demand import Demand
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.macro_element import MacroElement
from s5hazard.structures.performance_point import PerformancePoint
from s5hazard.structures.results import StructuralResult
from s5hazard.structures.thresholds import ThresholdCheck
from s5hazard.structures.torsion import Torsion


def as_text(result: StructuralResult, language: str) -> str:
    return text.as_page(result, checked_language(language))


def _headed(axes: Axes, result: StructuralResult) -> Axes:
    set_heading(axes, result._heading(), result.notes)
    return axes


def plot_demand(demand: Demand, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    draw(axes, of_demand(demand))
    set_heading(axes, demand.name, demand.notes)
    return axes


def plot_curve(curve: CapacityCurve, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    plots.draw_curve(axes, curve)
    set_heading(axes, "Capacity curve")
    return axes


def plot_element(element: MacroElement, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    plots.draw_curve(axes, element.curve, element.local_limit_cm)
    set_heading(axes, "Capacity curve of the local mechanism", element.notes)
    return axes


def plot_drawing(result: StructuralResult, ax: Axes | None, kind: str) -> Axes:
    if kind not in (drawings := drawings_of(result)):
        hint = choices_hint(kind, drawings)
        raise InputError(phrase("This check has no picture {kind!r}. {hint}", kind=kind, hint=hint))
    axes = axes_or_new(ax)
    draw(axes, drawings[kind])
    return _headed(axes, result)


def export_split(
    result: IsolationCheck,
    path: Path,
    properties: str | None,
    units: str | None,
    bare: bool,
    language: str,
) -> None:
    language = checked_language(language)
    write_columns_text(path, split_columns(result, properties, units, bare=bare, language=language))


def plot_point(result: PerformancePoint, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    plots.draw_point(axes, result)
    return _headed(axes, result)


def plot_thresholds(result: ThresholdCheck, ax: Axes | None, years: float | None) -> Axes:
    years = max(result._demands) if years is None else years
    if years not in result._demands:
        first, *rest = (f"{each:g}" for each in result._demands)
        known = phrase("{first} or {second}", first=first, second=rest[0]) if rest else first
        raise InputError(
            phrase(
                "No spectrum at {years:g} years was checked. Give {known}.",
                years=years,
                known=known,
            )
        )
    axes = axes_or_new(ax)
    plots.draw_thresholds(axes, result, years)
    set_heading(axes, result._demands[years].name, result.notes)
    return axes


def plot_torsion(result: Torsion, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    plots.draw_torsion(axes, result)
    return _headed(axes, result)


def plot_damage(result: DamageStudy, ax: Axes | None, kind: str) -> Axes:
    if kind not in plots.DAMAGE_PANELS:
        hint = choices_hint(kind, plots.DAMAGE_PANELS)
        raise InputError(phrase("Unknown kind of picture {kind!r}. {hint}", kind=kind, hint=hint))
    axes = axes_or_new(ax)
    plots.DAMAGE_PANELS[kind](axes, result)
    return _headed(axes, result)

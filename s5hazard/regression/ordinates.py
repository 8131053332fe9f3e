"""A flatfile's spectra: their component, damping, unit and usable periods."""

import math
import re
from functools import partial

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, naming
from s5hazard.core.notes import caution
from s5hazard.core.oscillators import check_damping
from s5hazard.core.tables.headings import column_key
from s5hazard.core.units import ACCELERATION_IN_CM_S2, GRAVITY_CM_S2
from s5hazard.laws.law import Measure
from s5hazard.laws.notes import ABSOLUTE_CAUTION
from s5hazard.regression.cells import Cells
from s5hazard.regression.layout import Ordinates, Unit
from s5hazard.regression.terms import setting

COMPONENTS = ("geomean", "rotd50", "vertical", "larger")
ABSOLUTE_FROM_S = 2  # under it, absolute and pseudo-acceleration differ little
_Headings = dict[Measure, tuple[Ordinates, list[str]]]
_COMPONENT_NAMES = {"geometric_mean": "geomean", "larger_horizontal": "larger"}
# A peak, the periods whose largest PSA or PSV is compared with it, and the usual ratio's range.
_PEAKS = {"pga_cm_s2": (2, (0, 0.1), (0.3, 6)), "pgv_cm_s": (1, (0.2, 3), (0.65, 6))}
_STRONGEST_G, _LEAST_START = 20, 0.05


def component_named(text: str) -> str:
    key = column_key(text)
    return _COMPONENT_NAMES.get(key, key)


def _stated_component(cells: Cells, wanted: str | None) -> str | None:
    stated = set(map(component_named, np.unique(cells.text("component")))) - {""}
    percentiles = np.unique(cells.numbers("rotd_percentile", 0, 100))
    stated |= {f"rotd{each:g}" for each in percentiles[np.isfinite(percentiles)]}
    if wanted in stated:
        return wanted
    if len(stated) > 1:
        raise InputError(
            f"{cells.table.path}: its rows differ in component ({', '.join(sorted(stated))}). "
            f"Choose one with {spelt('component=', '--component')}."
        )
    return stated.pop() if stated else None


def chosen_ordinates(
    cells: Cells, wanted: str | None, notes: list[str]
) -> tuple[str, _Headings, list[str]]:
    """Return the component, its headings, and the other components that the file has."""
    path, layout = cells.table.path, cells.layout
    with naming(path):
        present = layout.ordinates_in(cells.table.columns)
    if not present:
        raise InputError(
            f"{path}: it has no ordinates headed as {layout.ordinates[0].columns[0]}. Check the "
            "column map."
        )
    stated = _stated_component(cells, wanted)
    offered: dict[str, _Headings] = {}
    # Where a layout tells a component by its columns, naming it cannot relabel another.
    is_told = any(each.never_with and each.component == wanted for each in layout.ordinates)
    unnamed = stated or (None if is_told else wanted) or layout.default_component
    for ordinates, found in present:
        held = offered.setdefault(ordinates.component or unnamed, {})
        for measure, names in found.items():
            held.setdefault(measure, (ordinates, names))
    component = wanted or next(iter(offered))
    if component not in offered:
        choices = " or ".join(setting("component", each) for each in offered)
        raise InputError(f"{path}: it has no {wanted} ordinates. Use {choices}.")
    if component not in COMPONENTS:
        raise InputError(
            f"{path}: it holds the component {component}. Export geomean, rotd50 or vertical."
        )
    if not (
        stated
        or wanted
        or any(each.component or each.measure for each, _ in offered[component].values())
    ):
        notes.append(
            f"The file names no component, so {component} is assumed. If that is wrong, give "
            f"{spelt('component=', '--component')}."
        )
    return component, offered[component], [each for each in offered if each != component]


def stated_damping_pct(cells: Cells, wanted: float | None, notes: list[str]) -> float:
    path, layout = cells.table.path, cells.layout
    option = spelt("damping_pct=", "--damping")
    values = np.unique(cells.numbers("damping_pct", 0, 99))
    values = values[np.isfinite(values)]
    with naming(f"{path}, column damping_pct"):
        for value in values:
            check_damping(value)
    if values.size > 1:
        raise InputError(f"{path}: its rows differ in damping. Fit them apart.")
    stated = values.item() if values.size else layout.damping_pct
    if layout.damping_in_name:
        if found := re.search(layout.damping_in_name, path.name):
            stated = float(found[1])
        elif wanted is None:
            raise InputError(
                f"{path}: only its name told its damping, and that has changed. Give {option}."
            )
    if stated is None and wanted is None:
        notes.append(
            f"The file names no damping, so 5% is assumed. If that is wrong, give {option}."
        )
    if stated and wanted and stated != wanted:
        raise InputError(
            f"{path}: its spectra are at {stated:g}% damping. For {wanted:g}%, use a file that "
            "holds those."
        )
    return float(stated or wanted or 5)


def log_values(cells: Cells, headings: _Headings, notes: list[str]) -> FloatArray:
    """Return log10 of SD in cm or of PGA in g, by record and measure. NaN is not usable."""
    logs, not_positive = np.empty((len(cells.table), len(headings)), order="F"), 0
    blocks: dict[int, tuple[Ordinates, dict[Measure, FloatArray]]] = {}
    for column, (measure, (ordinates, names)) in zip(logs.T, headings.items(), strict=True):
        values = np.array([cells.column(name) for name in names])
        not_positive += int(np.sum(values <= 0))
        column[:] = np.log10(np.where(values > 0, values, np.nan)).mean(axis=0)
        blocks.setdefault(id(ordinates), (ordinates, {}))[1][measure] = column
    shortest_s = cells.numbers("shortest_usable_s", 0, 1000) * (1 - 1e-6)
    for ordinates, columns in blocks.values():
        unit = _unit(cells, ordinates.unit, columns, notes)
        periods_s = [each for each in columns if not isinstance(each, str)]
        longest_s = _longest_usable_s(cells, ordinates, notes) if periods_s else None
        for measure, column in columns.items():
            column += np.log10(_scale(unit, measure))
            if longest_s is not None and not isinstance(measure, str):
                column[~(measure <= longest_s * (1 + 1e-6)) | (measure < shortest_s)] = np.nan
        is_absolute = ordinates.absolute and unit in ACCELERATION_IN_CM_S2
        if is_absolute and max(periods_s, default=0) >= ABSOLUTE_FROM_S:
            notes.append(caution("method", ABSOLUTE_CAUTION))
    if not_positive:
        notes.append(f"{not_positive} ordinates are zero or negative, and are taken as missing.")
    return logs


def _scale(unit: Unit, measure: Measure) -> float:
    """Return the factor from an ordinate to SD in cm, or to PGA in g."""
    if isinstance(measure, str):
        if unit not in ACCELERATION_IN_CM_S2:
            raise InputError(f"The column map gives PGA in {unit}. Use g, m/s2 or cm/s2.")
        return ACCELERATION_IN_CM_S2[unit] / GRAVITY_CM_S2
    per_omega = measure / (2 * np.pi)
    if unit in ACCELERATION_IN_CM_S2:
        return ACCELERATION_IN_CM_S2[unit] * per_omega**2
    return {"cm": 1.0, "m": 100.0, "cm/s": per_omega}[unit]


def _unit(
    cells: Cells, units: list[Unit], logs: dict[Measure, FloatArray], notes: list[str]
) -> Unit:
    """Tell which of a layout's units a file has, by its own peak acceleration or velocity."""
    if len(units) == 1:
        return units[0]

    def largest(unit: Unit, power: int, span_s: tuple[float, float]) -> FloatArray:
        found = np.full(len(cells.table), np.nan)
        for period_s, column in logs.items():
            if not isinstance(period_s, str) and span_s[0] <= period_s <= span_s[1]:
                scale = _scale(unit, period_s) * (2 * np.pi / period_s) ** power
                found = np.fmax(found, scale * 10**column)
        return found

    def ratio(unit: Unit, field: str) -> float:
        """The spectra's usual ratio to a peak, which is NaN if the file cannot tell."""
        peaks = np.abs(cells.numbers(field))
        ratios = largest(unit, *_PEAKS[field][:2]) / np.where(peaks > 0, peaks, np.nan)
        return float(np.nanmedian(ratios)) if np.isfinite(ratios).any() else math.nan

    def agrees(unit: Unit, field: str, slack: float) -> bool:
        low, high = _PEAKS[field][2]
        return low / slack <= ratio(unit, field) <= high * slack

    if fields := [each for each in _PEAKS if not math.isnan(ratio(units[0], each))]:
        for unit in units:  # the second peak only shows whether the first is in its own unit
            if all(map(partial(agrees, unit), fields, (1, 10))):
                notes.append(
                    f"The spectra are in {unit}, as the file's {fields[0][:3].upper()} shows."
                )
                return unit
        raise InputError(
            f"{cells.table.path}: its spectra agree with its "
            f"{' and '.join(each[:3].upper() for each in fields)} in none of {', '.join(units)}. "
            "State their unit in a column map."
        )
    # An acceleration spectrum starts near its peak, and one of displacement from nothing.
    strongest = largest(units[0], 2, (0, 100))
    starts = largest(units[0], 2, (0, 0.05)) / strongest
    if np.isfinite(starts).any() and np.nanmedian(starts) < _LEAST_START:
        raise InputError(
            f"{cells.table.path}: its spectra have the shape of displacement, and it has no peaks "
            "that show their unit. Keep the columns of the peaks, or state it in a column map."
        )
    if np.any(strongest > _STRONGEST_G * GRAVITY_CM_S2):
        raise InputError(
            f"{cells.table.path}: its spectra are too strong to be in {units[0]}, and it has no "
            "PGV that shows their unit. State it in a column map."
        )
    notes.append(
        caution(
            "method",
            f"The file has no PGV that shows the unit of its spectra. They are taken in "
            f"{units[0]}, as is usual in this layout. A column map can state another.",
        )
    )
    return units[0]


def _longest_usable_s(cells: Cells, ordinates: Ordinates, notes: list[str]) -> FloatArray:
    longest_s = cells.numbers("longest_usable_s", 0, 1000)
    names = [each for each in ordinates.lowest_usable_hz if cells.is_own_map or each in cells.table]
    if names:
        with np.errstate(divide="ignore"):
            by_corner_s = 1 / np.max([cells.column(name, 0, 200) for name in names], axis=0)
        longest_s = np.fmin(longest_s, by_corner_s)
    unknown = np.isnan(longest_s)
    if ordinates.lowest_usable_hz and unknown.all():
        text = (
            "No record states its usable range, so all periods are used, even any that are noise."
        )
        notes.append(caution("method", text))
    elif names and unknown.any():
        notes.append(
            f"{unknown.sum()} records state no usable range, and none of their ordinates is used."
        )
        return longest_s
    return np.where(unknown, np.inf, longest_s)

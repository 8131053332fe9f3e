"""Faults, from `faults.csv` and the `[faults]` table of `zones.toml`."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
import shapely
from pydantic import Field

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.mechanism import signed_rake_deg
from s5hazard.core.settings import Section
from s5hazard.core.tables.table import Table
from s5hazard.sources.faults import Fault, renewal_rate
from s5hazard.sources.magnitudes import Discrete, MagnitudeDistribution, cut_at, moment_balanced
from s5hazard.sources.membership import REGION_COLUMN, membership_in
from s5hazard.sources.model import SourceModel
from s5hazard.sources.rate_columns import (
    LISTED,
    RECURRING,
    SLIPPING,
    TRUNCATED,
    check_columns,
    distribution,
    listed,
    rate_cells,
)
from s5hazard.sources.ruptures import RuptureSize
from s5hazard.sources.scalings import SCALINGS, scaling_named
from s5hazard.sources.surfaces import Surface

FAULT_COLUMNS = ("fault", "top_edge", "top_km", "bottom_km", "dip_deg", "rake_deg", "rupture")
_FLOATING_COLUMNS = ("scaling", "aspect_ratio", "area_sigma")
_FORMS = (RECURRING, TRUNCATED, SLIPPING, LISTED)
_LONGEST_KM = 1000
_NO_YEAR = (0, -999, -9999)  # as databases write a missing value
_NEAR_DEG = 3


class FaultSettings(Section):
    occurrence: Literal["poisson", "bpt"] = "poisson"
    start_year: int | None = None
    exposure_y: float = Field(default=50, gt=0, le=10_000)
    aperiodicity: float = Field(default=0.5, ge=0.1, le=2)
    cut_zones_at_mw: float | None = Field(default=None, ge=4, le=9.5)


def with_faults(model: SourceModel, table: Table, settings: FaultSettings) -> SourceModel:
    branches = list(model.branch_weights)
    check_columns(
        table,
        [*FAULT_COLUMNS, *_FLOATING_COLUMNS, "name", "note", "last_event_year", REGION_COLUMN],
        _FORMS,
        branches,
    )
    if (
        settings.model_fields_set & {"start_year", "exposure_y", "aperiodicity"}
        and "occurrence" not in settings.model_fields_set
    ):
        raise InputError(
            f"{table.path.with_name('zones.toml')}: [faults] has settings for Brownian passage "
            'time. Add occurrence = "bpt", or "poisson" to leave them unused.'
        )
    faults, taken, renewing = [], {each.label for each in model.every_source}, 0
    for row, label in enumerate(table.text("fault")):
        if not label or label in taken:
            raise InputError(
                f"{table.where(row)}: {label!r} is empty or another source's label. Give its own."
            )
        taken.add(label)
        surface = _surface(table, row)
        if _looks_swapped(surface.top_edge[0], model):
            raise InputError(
                f"{table.where(row, 'top_edge')}: the fault is near the zones only if longitude "
                "and latitude change places. Write lon lat."
            )
        elapsed_y = _elapsed_y(table, row, settings)
        if elapsed_y is not None:
            renewing += 1
        magnitudes = {
            each: _magnitudes(table, row, each, surface, elapsed_y, settings) for each in branches
        }
        rake_deg = signed_rake_deg(_number(table, row, "rake_deg", -180, 360))
        faults.append(
            Fault(
                label=label,
                surface=surface,
                rake_deg=rake_deg,
                magnitudes=magnitudes,
                size=_size(table, row),
                membership=membership_in(table, row),
            )
        )
    notes = list(model.notes)
    if settings.occurrence == "bpt":
        notes.append(
            f"{renewing} of {len(faults)} faults follow Brownian passage time, so results hold "
            f"for the {settings.exposure_y:g} years from {settings.start_year}. Any others, with "
            "no known last event, are Poisson."
        )
    model = replace(model, faults=(*model.faults, *faults), notes=tuple(notes))
    return (
        model if settings.cut_zones_at_mw is None else _zones_cut(model, settings.cut_zones_at_mw)
    )


def checked_surface(
    edge: FloatArray, top_km: float, bottom_km: float, dip_deg: float, place: str
) -> Surface:
    edge = edge[np.r_[True, np.diff(edge, axis=0).any(axis=1)]]
    if len(edge) < 2 or np.any(np.abs(edge) > (180, 90)) or np.all(edge[0] == edge[-1]):
        raise InputError(f"{place}: give the fault's line as two or more points, each as lon lat.")
    if not (0 <= top_km < bottom_km <= 700 and 1 <= dip_deg <= 90):
        raise InputError(f"{place}: give a top from 0 km, a deeper bottom, and a dip from 1 to 90.")
    surface = Surface(edge, top_km, bottom_km, dip_deg)
    if surface.length_km > _LONGEST_KM or not shapely.LineString(edge).is_simple:
        raise InputError(
            f"{place}: the line crosses itself, or is over {_LONGEST_KM} km long. Check its points."
        )
    return surface


def faults_by_zone(model: SourceModel) -> dict[str, list[Fault]]:
    """Return the faults whose midpoint lies in each zone, for the zones that have any."""
    middles = [each.surface.meshes[0].middle[:2] for each in model.faults]
    held = {}
    for zone in model.zones if middles else ():
        inside = shapely.contains_xy(zone.shape(), np.array(middles))
        if inside.any():
            held[zone.label] = [model.faults[index] for index in np.flatnonzero(inside)]
    return held


def _looks_swapped(point: FloatArray, model: SourceModel) -> bool:
    if not model.zones:
        return False
    corners = np.concatenate([zone.outlines[0] for zone in model.zones])
    low, high = corners.min(axis=0) - _NEAR_DEG, corners.max(axis=0) + _NEAR_DEG
    as_given, swapped = (np.all((low < each) & (each < high)) for each in (point, point[::-1]))
    return bool(swapped and not as_given)


def _zones_cut(model: SourceModel, mw: float) -> SourceModel:
    held = faults_by_zone(model)
    if not held:
        return replace(
            model, notes=(*model.notes, "No zone contains a fault's midpoint, so none is cut.")
        )
    zones = tuple(
        replace(zone, magnitudes={name: cut_at(each, mw) for name, each in zone.magnitudes.items()})
        if zone.label in held
        else zone
        for zone in model.zones
    )
    note = (
        f"In the {len(held)} zones that hold faults ({first_few(held)}), earthquakes from Mw "
        f"{mw:g} are on those faults alone. Any fault that is not known adds nothing there."
    )
    if any(each.is_point for each in zones):
        note += " Point sources are not cut, and may count those earthquakes again."
    return replace(model, zones=zones, notes=(*model.notes, note))


def _number(
    table: Table, row: int, column: str, low: float, high: float, default: float | None = None
) -> float:
    if default is not None and not (column in table and table.cell(row, column)):
        return default
    return table.number(table.cell(row, column), row, column, low, high)


def _surface(table: Table, row: int) -> Surface:
    numbers, place = listed(table, row, "top_edge", -180, 180), table.where(row)
    if len(numbers) % 2:
        raise InputError(f"{place}: top_edge has an odd count of numbers. Write lon lat lon lat.")
    top_km, bottom_km = (_number(table, row, name, 0, 700) for name in ("top_km", "bottom_km"))
    dip_deg = _number(table, row, "dip_deg", 1, 90)
    return checked_surface(np.reshape(numbers, (-1, 2)), top_km, bottom_km, dip_deg, place)


def _size(table: Table, row: int) -> RuptureSize | None:
    kind = table.cell(row, "rupture").lower()
    given = [name for name in _FLOATING_COLUMNS if name in table and table.cell(row, name)]
    if kind not in ("whole", "floating") or (kind == "whole" and given):
        raise InputError(
            f"{table.where(row, 'rupture')}: write whole or floating. Only floating takes "
            f"{', '.join(_FLOATING_COLUMNS)}."
        )
    if kind == "whole":
        return None
    scaling = table.cell(row, "scaling").lower() if "scaling" in given else RuptureSize.scaling
    if not scaling_named(scaling):
        raise InputError(
            f"{table.where(row, 'scaling')}: unknown. {choices_hint(scaling, SCALINGS)}"
        )
    return RuptureSize(
        scaling,
        _number(table, row, "aspect_ratio", 0.2, 20, RuptureSize.aspect_ratio),
        _number(table, row, "area_sigma", 0, 0.5, 0),
    )


def _elapsed_y(table: Table, row: int, settings: FaultSettings) -> float | None:
    """Return the years since the fault's last event, or None for a Poisson fault."""
    last_year = _number(table, row, "last_event_year", -100_000, 3000, math.nan)
    if settings.occurrence == "poisson":
        return None
    if settings.start_year is None or last_year > settings.start_year:
        raise InputError(
            f"{table.where(row)}: bpt needs a start_year, no earlier than the last event. Give it "
            "under [faults] in zones.toml."
        )
    if math.isnan(last_year):
        return None
    has_thousands_mark = abs(last_year) < 3 and not last_year.is_integer()  # 1.703 for 1703
    if last_year in _NO_YEAR or has_thousands_mark:
        raise InputError(
            f"{table.where(row, 'last_event_year')}: {last_year:g} is not taken as a year. Write "
            "it with no thousands mark, or leave the cell empty if it is not known."
        )
    return settings.start_year - last_year


def _magnitudes(
    table: Table,
    row: int,
    branch: str,
    surface: Surface,
    elapsed_y: float | None,
    settings: FaultSettings,
) -> MagnitudeDistribution:
    given = rate_cells(table, row, branch, _FORMS)
    if "recurrence_y" in given:
        recurrence_y = given["recurrence_y"][0]
        rate = 1 / recurrence_y
        if elapsed_y is not None:
            rate = renewal_rate(recurrence_y, elapsed_y, settings.exposure_y, settings.aperiodicity)
        return Discrete(tuple(given["mw"]), (rate,))
    if elapsed_y is not None:
        raise InputError(
            f"{table.where(row)}: bpt is for one mw with its recurrence_y. Give those, or no "
            "last_event_year."
        )
    if "slip_mm_y" not in given:
        return distribution(given)
    mw_min, mw_max, b, slip_mm_y = (given[name][0] for name in SLIPPING)
    if b >= 1.45:
        raise InputError(
            f"{table.where(row)}: with so steep a b, small events take all the slip. Give "
            "annual_rate."
        )
    return moment_balanced(mw_min, mw_max, b, surface.moment_nm_y(slip_mm_y))

"""A law as data: a folder with `law.toml` and `coefficients.csv`."""

import math
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import Document, Section, read_settings
from s5hazard.core.shipped import display_name, find_description
from s5hazard.core.tables import Table, read_table
from s5hazard.core.units import ACCELERATION_IN_CM_S2, GRAVITY_CM_S2
from s5hazard.laws.forms.equation import equation_form
from s5hazard.laws.forms.s5 import S5Form
from s5hazard.laws.law import SCENARIO_INPUTS, Form, Law, Measure

_FORMS: dict[str, Form] = {"s5": S5Form()}
_NAMED_MEASURES = ("pga", "pgv")
_IN_CM = {"cm": 1.0, "m": 100.0, "cm/s": 1.0, "m/s": 100.0}


class _Units(Section):
    spectrum: Literal["cm", "m", "g", "m/s2", "cm/s2"] | None = None  # SD if a length, else PSA
    pga: Literal["g", "m/s2", "cm/s2"] | None = None
    pgv: Literal["cm/s", "m/s"] | None = None


class _Range(Section):
    mw: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    farthest_km: Annotated[float, Field(gt=0)] | None = None


class _Description(Document):
    name: str | None = None
    citation: str = ""
    form: str
    median: str | None = None
    sigma: str | None = None
    logarithm: Literal["ln", "log10"] | None = None
    damping_pct: float = Field(5.0, ge=0.5, lt=100)
    component: Literal["geometric mean", "rotd50", "larger horizontal", "vertical"] = (
        "geometric mean"
    )
    distance_floor_km: float = Field(0.0, ge=0)
    units: _Units
    range: _Range = _Range()


def load_law(name: str | Path, base: Path = Path()) -> Law:
    """A shipped law by its name, or a user's by its folder."""
    path = find_description(name, "gmpe", "law.toml", base)
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a law is a folder with law.toml and coefficients.csv. Name it.")
    description = read_settings(path, _Description)
    form = _form(description, path)
    table = read_table(path.parent / "coefficients.csv", ["period_s"], {"period_s": ["imt"]})
    for column in form.coefficient_names:
        if column not in table:
            raise InputError(
                f"{table.path}: no column {column}, which the law's equation needs. Add it, "
                f"or check its spelling in {path.name} (inputs are {', '.join(SCENARIO_INPUTS)})."
            )
    measures = _measures(table)
    order = sorted(
        range(len(table)), key=lambda row: (isinstance(measures[row], str), measures[row])
    )
    mw = description.range.mw
    return Law(
        name=display_name(description.name, path, "gmpe"),
        form=form,
        measures=tuple(measures[row] for row in order),
        coefficients={name: table.numbers(name)[order] for name in form.coefficient_names},
        ln_unit_factors=np.log([_factor(measures[row], description.units, path) for row in order]),
        damping_pct=description.damping_pct,
        component=description.component,
        distance_floor_km=description.distance_floor_km,
        mw_range=(min(mw), max(mw)) if mw else None,
        farthest_km=description.range.farthest_km,
        files=(InputFile.at(path), InputFile.at(table.path)),
    )


def _form(description: _Description, path: Path) -> Form:
    name = description.form.lower()
    median, sigma, logarithm = description.median, description.sigma, description.logarithm
    if name == "equation":
        if not (median and sigma and logarithm):
            raise InputError(f"{path}: an equation needs median, sigma and logarithm. Add them.")
        return equation_form(median, sigma, logarithm, str(path))
    if name not in _FORMS:
        hint = choices_hint(name, [*_FORMS, "equation"])
        raise InputError(f"{path}: unknown form {description.form!r}. {hint}")
    if median or sigma or logarithm:
        raise InputError(
            f"{path}: the form {name} has its own median, sigma and logarithm. "
            'Remove those keys, or set form = "equation".'
        )
    return _FORMS[name]


def _measures(table: Table) -> list[Measure]:
    measures: dict[Measure, int] = {}
    for row, cell in enumerate(table.text("period_s")):
        is_named = cell.lower() in _NAMED_MEASURES
        measure = cell.lower() if is_named else table.number(cell, row, "period_s", 1e-3, 100)
        if measure in measures:
            raise InputError(
                f"{table.where(row)}: {cell} is also on line {table.lines[measures[measure]]}. "
                "Keep one of the two."
            )
        measures[measure] = row
    return list(measures)


def _factor(measure: Measure, units: _Units, path: Path) -> float:
    """What turns a row's unit into that of its measure."""
    key = measure if isinstance(measure, str) else "spectrum"
    unit: str | None = getattr(units, key)
    if unit is None:
        raise InputError(f"{path}: the table has {key} rows but no unit. Add {key} to [units].")
    if unit in _IN_CM:
        return _IN_CM[unit]
    if isinstance(measure, str):
        return ACCELERATION_IN_CM_S2[unit] / GRAVITY_CM_S2
    return ACCELERATION_IN_CM_S2[unit] * (measure / (2 * math.pi)) ** 2

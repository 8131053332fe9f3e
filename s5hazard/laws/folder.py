"""A GMPE as data: a folder with `law.toml`, and `coefficients.csv` or `table.csv`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import DampingPct, Document, Section, read_settings
from s5hazard.core.shipped import display_name, find_description, shipped_names
from s5hazard.core.tables.reading import read_table, table_named
from s5hazard.core.tables.table import Table
from s5hazard.core.units import ACCELERATION_IN_CM_S2, GRAVITY_CM_S2
from s5hazard.laws.forms.equation import equation_form
from s5hazard.laws.forms.s5 import S5Form
from s5hazard.laws.forms.table import table_form
from s5hazard.laws.law import NAMED_MEASURES, SCENARIO_INPUTS, Coefficients, Form, Law, Measure
from s5hazard.laws.stations import StationTerms

_FORMS: dict[str, Form] = {"s5": S5Form()}
_EQUATION_KEYS = ("median", "sigma", "tau", "phi")
_ALIASES = {"period_s": ["imt"]}
_UNIT_KEYS = {"rsd575": "duration", "rsd595": "duration", "ia": "arias"}
_PGA_AS_SD = "cm at 0.01 s"
_IN_CM = {"cm": 1.0, "m": 100.0, "cm/s": 1.0, "m/s": 100.0}


class Units(Section):
    spectrum: Literal["cm", "m", "g", "m/s2", "cm/s2"] | None = None  # SD if a length, else PSA
    pga: Literal["g", "m/s2", "cm/s2", "cm at 0.01 s"] | None = None
    duration: Literal["s"] | None = None
    arias: Literal["m/s"] | None = None
    pgv: Literal["cm/s", "m/s"] | None = None


class _Range(Section):
    mw: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    nearest_km: Annotated[float, Field(ge=0)] | None = None
    farthest_km: Annotated[float, Field(gt=0)] | None = None


class Description(Document):
    name: str | None = None
    title: str = ""
    citation: str = ""
    note: str = ""
    form: str
    median: str | None = None
    sigma: str | None = None
    tau: str | None = None
    phi: str | None = None
    define: dict[str, str] = Field(default_factory=dict)
    parameters: dict[str, float] = Field(default_factory=dict)
    indicators: dict[str, str] = Field(default_factory=dict)  # which records had a parameter at 1
    may_be_empty: list[str] = Field(default_factory=list)
    station_terms: str | None = None  # a table beside this file
    logarithm: Literal["ln", "log10"] | None = None
    between_periods: Literal["predictions", "coefficients"] = "predictions"
    damping_pct: DampingPct = 5.0
    component: Literal[
        "geometric mean",
        "rotd50",
        "gmroti50",
        "arithmetic mean",
        "root mean square",
        "larger horizontal",
        "vertical",
    ] = "geometric mean"
    distance_floor_km: float = Field(0.0, ge=0)
    units: Units
    range: _Range = _Range()


def law_names() -> list[str]:
    """List the ground-motion models (GMPEs) that come with s5hazard.

    Returns
    -------
    list of str
        Their names, in alphabetical order. Each can be given as `law=`, or to `load_law`.

    Examples
    --------
    >>> import s5hazard
    >>> [name for name in s5hazard.law_names() if name.startswith("cauzzi_2015")]
    ['cauzzi_2015', 'cauzzi_2015_class', 'cauzzi_2015_vs800']
    """
    return shipped_names("gmpe")


def load_law(
    name: str | Path,
    *,
    parameters: Mapping[str, float] | None = None,
    relative_to: str | Path = ".",
) -> Law:
    """Load a ground-motion model (GMPE): a shipped one, a fitted one, or your own.

    Parameters
    ----------
    name
        A name from `law_names`, or a folder with `law.toml` and its table.
    parameters
        New values for the GMPE's own parameters, such as `{"q_deg": 60}` for "d10_near_fault".
    relative_to
        The folder from which a relative path starts.

    Returns
    -------
    Law
        The GMPE, which prints its range of data and its citation.

    Raises
    ------
    InputError
        If it is not found, its files are faulty, or it has no such parameter.

    Examples
    --------
    >>> import s5hazard
    >>> law = s5hazard.load_law("s5")
    >>> law.distances, law.mw_range
    (['rhypo_km'], (5.0, 7.2))
    """
    path = find_description(name, "gmpe", "law.toml", Path(relative_to))
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a GMPE is a folder with law.toml and coefficients.csv. Name it.")
    description = read_settings(path, Description)
    if description.form.lower() == "table":
        return _tabulated(description, path, parameters or {})
    table = read_table(table_named(path.parent, "coefficients"), ["period_s"], _ALIASES)
    form = _form(description, path, [*table.columns, *description.parameters])
    values = {key.lower(): value for key, value in description.parameters.items()}
    for key, value in (parameters or {}).items():
        if key.lower() not in values or not math.isfinite(value):
            raise InputError(
                f"{path}: cannot set {key} to {value:g}. Its parameters: "
                f"{', '.join(values) or 'none'}."
            )
        values[key.lower()] = float(value)
    for key in description.indicators:
        if key.lower() not in values:
            raise InputError(f"{path}: {key} is in [indicators]. Give it a value in [parameters].")
    measures = _measures(table)
    order = sorted(
        range(len(table)), key=lambda row: (isinstance(measures[row], str), measures[row])
    )
    optional = {each.lower() for each in description.may_be_empty}

    def column(name: str) -> FloatArray:
        if name.lower() in values:
            return np.full(len(table), values[name.lower()])
        if name in table:
            return table.numbers(name, optional=name.lower() in optional)[order]
        if name.lower().startswith("pga_") and name[4:] in table and "pga" in measures:
            return np.full(len(table), table.numbers(name[4:])[measures.index("pga")])
        raise InputError(
            f"{table.path}: no column {name}, which the GMPE's equation needs. Add it, "
            f"or check its spelling in {path.name} (inputs are {', '.join(SCENARIO_INPUTS)})."
        )

    coefficients = {name: column(name) for name in form.coefficient_names}
    law = _law(
        description, path, table, form, [measures[row] for row in order], coefficients, values
    )
    if not description.station_terms:
        return law
    if law.blends_coefficients or not description.logarithm:
        raise InputError(
            f"{path}: station terms need an equation whose predictions are blended between "
            "periods. Remove station_terms."
        )
    ln_base = math.log(10) if description.logarithm == "log10" else 1.0
    scatter = ln_base * np.array([table.numbers(name, 0, 3)[order] for name in ("tau", "phi_ss")])
    stations = StationTerms(path.parent / description.station_terms, law.measures, *scatter)
    return replace(law, stations=stations, files=(*law.files, InputFile.at(stations.path)))


def _tabulated(description: Description, path: Path, parameters: Mapping[str, float]) -> Law:
    others = description.model_fields_set & {
        *_EQUATION_KEYS,
        "define",
        "parameters",
        "indicators",
        "may_be_empty",
        "station_terms",
        "between_periods",
    }
    if others or parameters or not description.logarithm:
        raise InputError(
            f"{path}: a table needs logarithm, which is that of its sigma. It takes no equation "
            f"and no parameters{f': remove {first_few(sorted(others))}' if others else ''}."
        )
    table = read_table(
        table_named(path.parent, "table"),
        ["mw", "period_s", "median", "sigma"],
        _ALIASES,
        units={
            "median": next(iter(description.units.model_dump(exclude_none=True).values()), ""),
            "sigma": description.logarithm,
        },
    )
    cells = table.text("period_s")
    rows = {cell: row for row, cell in reversed(list(enumerate(cells)))}
    meaning = {cell: _measure(table, row) for cell, row in rows.items()}
    measures = sorted(set(meaning.values()), key=lambda each: (isinstance(each, str), each))
    ln_base = math.log(10) if description.logarithm == "log10" else 1.0
    form = table_form(table, [meaning[each] for each in cells], measures, ln_base)
    law = _law(
        description, path, table, form, measures, {"row": np.arange(len(measures), dtype=float)}, {}
    )
    return replace(law, table_span=form.span)


def _law(
    description: Description,
    path: Path,
    table: Table,
    form: Form,
    measures: Sequence[Measure],
    coefficients: Coefficients,
    parameters: Mapping[str, float],
) -> Law:
    mw = description.range.mw
    return Law(
        name=display_name(description.name, path, "gmpe"),
        title=description.title,
        citation=description.citation,
        note=description.note,
        parameters=parameters,
        indicators={name.lower(): text for name, text in description.indicators.items()},
        form=form,
        measures=tuple(measures),
        coefficients=coefficients,
        ln_unit_factors=np.log([unit_factor(each, description.units, path) for each in measures]),
        damping_pct=description.damping_pct,
        component=description.component,
        distance_floor_km=description.distance_floor_km,
        mw_range=(min(mw), max(mw)) if mw else None,
        nearest_km=description.range.nearest_km,
        farthest_km=description.range.farthest_km,
        files=(InputFile.at(path), InputFile.at(table.path)),
        blends_coefficients=description.between_periods == "coefficients",
    )


def _form(description: Description, path: Path, own_names: list[str]) -> Form:
    name = description.form.lower()
    logarithm = description.logarithm
    keys = _EQUATION_KEYS
    results = {key: text for key in keys if (text := getattr(description, key))}
    if name == "equation":
        if not logarithm or tuple(results) not in (keys[:1], keys[:2], keys):
            raise InputError(
                f"{path}: an equation needs logarithm and median. It may add sigma, and then both "
                "tau and phi. Add what is missing."
            )
        return equation_form(description.define, results, logarithm, str(path), own_names)
    if name not in _FORMS:
        hint = choices_hint(name, [*_FORMS, "equation", "table"])
        raise InputError(f"{path}: unknown form {description.form!r}. {hint}")
    if results or logarithm or description.define:
        raise InputError(
            f"{path}: the form {name} has its own median, sigma and logarithm. "
            'Remove those keys, or set form = "equation".'
        )
    return _FORMS[name]


def _measure(table: Table, row: int) -> Measure:
    cell = table.cell(row, "period_s")
    is_named = cell.lower() in NAMED_MEASURES
    return cell.lower() if is_named else table.number(cell, row, "period_s", 1e-3, 100)


def _measures(table: Table) -> list[Measure]:
    measures: dict[Measure, int] = {}
    for row, cell in enumerate(table.text("period_s")):
        measure = _measure(table, row)
        if measure in measures:
            raise InputError(
                f"{table.where(row)}: {cell} is also on line {table.lines[measures[measure]]}. "
                "Keep one of the two."
            )
        measures[measure] = row
    return list(measures)


def unit_factor(measure: Measure, units: Units, path: str | Path) -> float:
    """Return the factor from a row's own unit to that of its measure."""
    key = _UNIT_KEYS.get(measure, measure) if isinstance(measure, str) else "spectrum"
    unit: str | None = getattr(units, key)
    if unit is None:
        raise InputError(f"{path}: the table has {key} rows but no unit. Add {key} to [units].")
    if key in _UNIT_KEYS.values():
        return 1.0
    if unit == _PGA_AS_SD:
        return (2 * math.pi / 0.01) ** 2 / GRAVITY_CM_S2
    if unit in _IN_CM:
        return _IN_CM[unit]
    if isinstance(measure, str):
        return ACCELERATION_IN_CM_S2[unit] / GRAVITY_CM_S2
    return ACCELERATION_IN_CM_S2[unit] * (measure / (2 * math.pi)) ** 2

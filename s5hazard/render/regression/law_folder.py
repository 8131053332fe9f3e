"""A fitted law as a folder, in the format of the shipped ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

import numpy as np

from s5hazard.laws.notes import ABSOLUTE_CAUTION
from s5hazard.regression.fit import Fit
from s5hazard.render.cells import write_csv
from s5hazard.render.toml_files import write_toml

STATION_TERMS = "station_terms.csv"
_FIRST_COLUMNS = ("a1", "a2", "a3", "aB", "aC", "aD", "tau", "phi", "sigma")
_COMPONENTS = {"geomean": "geometric mean", "larger": "larger horizontal"}


def write_law(folder: Path, fit: Fit) -> None:
    """Write law.toml, coefficients.csv and uncertainty.csv."""
    own = fit.names
    names = list(dict.fromkeys([*(() if fit.form else _FIRST_COLUMNS), *own, *fit.deviations]))
    columns = [fit.as_written(name).tolist() for name in names]
    write_csv(
        folder / "coefficients.csv", ["period_s", *names], zip(fit.measures, *columns, strict=True)
    )
    write_csv(
        folder / "uncertainty.csv",
        [
            "period_s",
            "records",
            "events",
            "coefficient",
            "value",
            "standard_error",
            "low_95",
            "high_95",
        ],
        (
            (
                measure,
                each.events.size,
                each.events.max() + 1,
                name,
                each.values[name],
                each.errors.get(name),
                *each.interval(name),
            )
            for measure, each in fit.periods.items()
            for name in own
            if name in each.values
        ),
    )
    _write_description(folder / "law.toml", fit, own)


def write_tests(path: Path, tests: Sequence[Any]) -> None:
    names = [each.name for each in fields(tests[0])]
    write_csv(path, ["period_s", *names[1:]], map(astuple, tests))


def _write_description(path: Path, fit: Fit, names: list[str]) -> None:
    settings, data = fit.settings, fit.observations
    usable = list({each.tobytes(): each for each in map(fit.usable, fit.measures)}.values())
    used = np.any(usable, axis=0)

    def shared_range(name: str) -> tuple[float, float]:
        """What the data span at every period: small events seldom reach the long ones."""
        values = [data.inputs[name][each] for each in usable]
        return max(each.min().item() for each in values), min(each.max().item() for each in values)

    nearest_km, farthest_km = shared_range(fit.distance)
    definitions, median = fit.equation
    keys: dict[str, object] = {
        "title": (
            f"Fitted ({fit.method}) to {used.sum()} records of "
            f"{np.unique(data.events[used]).size} events"
        ),
        "citation": f"{data.table.path.name}; {fit.provenance.summary()}",
        "form": "equation",
        "logarithm": fit.logarithm,
        "median": median,
        "sigma": "sigma",
        "tau": "tau",
        "phi": "phi",
        "damping_pct": data.damping_pct,
        "component": _COMPONENTS.get(data.component, data.component),
        "distance_floor_km": settings.distance_floor_km,
    }
    notes = [each for each in fit.notes if each == ABSOLUTE_CAUTION]
    if not fit.has_site_term:
        notes.append("It has no site term, so its ground A is the average ground of its data.")
    for name, condition in fit.form.indicators.items() if fit.form else ():
        notes.append(f"It is for {condition} only if its parameter {name} is set to 1.")
    if notes:
        keys["note"] = " ".join(notes)
    if settings.method == "crossed":
        keys["station_terms"] = STATION_TERMS
    if empty := [name for name in names if np.isnan(fit.coefficient(name)).any()]:
        keys["may_be_empty"] = empty
    units = fit.form.text.units.model_dump() if fit.form else {"spectrum": "cm", "pga": "g"}
    kinds = [each if isinstance(each, str) else "spectrum" for each in fit.measures]
    tables: dict[str, Mapping[str, object]] = {"define": definitions}
    if fit.form and (values := {**fit.form.parameters, **dict.fromkeys(fit.form.indicators, 0.0)}):
        tables["parameters"] = values
    if fit.form and fit.form.indicators:
        tables["indicators"] = fit.form.indicators
    span = {
        "mw": shared_range("mw"),
        "nearest_km": math.floor(10 * nearest_km) / 10,
        "farthest_km": math.ceil(farthest_km),
    }
    write_toml(path, keys, **tables, units={kind: units[kind] for kind in kinds}, range=span)

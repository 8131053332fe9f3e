"""A structural result as text, from its own working, and as JSON."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from s5hazard.core.provenance import Provenance
from s5hazard.render.cells import aligned
from s5hazard.render.language import translate
from s5hazard.render.working import (
    as_text,
    cautions_text,
    note_fields,
    notes_text,
    shown,
)
from s5hazard.structures.damage import DamageStudy
from s5hazard.structures.damage_indices import INDEX_NAMES
from s5hazard.structures.results import StructuralResult
from s5hazard.structures.thresholds import THRESHOLDS, VERDICTS, ThresholdCheck
from s5hazard.structures.torsion import Torsion

_MOST_RECORDS = 12


def _plain(value: Any) -> Any:
    """Return what JSON can hold, without the fields that serve only a picture."""
    if isinstance(value, Provenance):
        return value.to_dict()
    if is_dataclass(value):
        return {
            each.name: getattr(value, each.name)
            for each in fields(value)
            if each.name != "files" and not each.name.startswith("_")
        }
    return np.asarray(value).tolist()


def as_dict(result: Any, language: str = "en") -> dict[str, Any]:
    notes = note_fields(result.notes, language)
    return {"cautions": notes["cautions"], **_plain(result), **notes}


def json_text(content: dict[str, Any]) -> str:
    return json.dumps(content, default=_plain, indent=1, allow_nan=False) + "\n"


def as_json(result: Any, language: str = "en") -> str:
    return json_text(as_dict(result, language))


def as_page(result: StructuralResult, language: str = "en") -> str:
    """Return the cautions, the heading, the working with any tables, and the notes."""
    if isinstance(result, ThresholdCheck):
        body = _thresholds(result)
    else:
        body = as_text(result.working(), language, has_tables=True)
    if isinstance(result, Torsion):
        body += _peaks(result)
    if isinstance(result, DamageStudy):
        body += _records(result) + _statistics(result) + _fragility(result) + _spectra(result)
    heading, provenance = translate(result._heading(), language), result.provenance
    end = notes_text([*result.notes, provenance.notice], language) + provenance.summary()
    return f"{cautions_text(result.notes, language)}{heading}\n\n{body}{end}\n"


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 3) -> str:
    cells = [["-" if each is None else shown(each, digits) for each in row] for row in rows]
    return aligned([header, *cells]) + "\n"


def _thresholds(result: ThresholdCheck) -> str:
    rows = []
    for name, threshold in THRESHOLDS.items():
        periods = "all" if math.isinf(threshold.up_to_s) else f"to {threshold.up_to_s:g} s"
        for each in result.comparisons:
            if each.structure == name:
                word = "under" if each.is_under else "over"
                rows.append(
                    [name, each.return_period_y, periods, each.demand_cm, each.limit_cm, word]
                )
    header = ["Structure", "Years", "Periods", "Largest SD (cm)", "Threshold (cm)", ""]
    verdicts = "".join(
        f"{name.capitalize()}: {VERDICTS[each]}.\n" for name, each in result.is_under.items()
    )
    return _table(header, rows) + verdicts + "\n"


def _peaks(result: Torsion) -> str:
    header = ["Method", "Centre (cm)", "Rotation (mrad)", "Flexible edge (cm)", "Stiff edge (cm)"]
    rows = [[name, *vars(each).values()] for name, each in result._methods().items() if each]
    return _table(header, rows, digits=4)


def _records(result: DamageStudy) -> str:
    header = ["Record", "Factor", "Elastic (cm)", "Peak (cm)", "Ductility", *INDEX_NAMES.values()]
    rows = [
        [each.name, each.scale_factor, each.elastic_cm, each.peak_cm, each.damage.ductility]
        + [getattr(each.damage, name) for name in INDEX_NAMES]
        for each in result.records[:_MOST_RECORDS]
    ]
    if len(rows) < len(result.records):
        return f"The first {len(rows)} of {len(result.records)} records\n" + _table(header, rows)
    return _table(header, rows)


def _statistics(result: DamageStudy) -> str:
    header = ["Index", "Least", "Greatest", "Mean", "Deviation"]
    header += ["P(D = 0)", "P(D ≥ 1)", "P(D < 1 | D > 0)"]
    rows = [[INDEX_NAMES[name], *vars(each).values()] for name, each in result.statistics.items()]
    return _table(header, rows)


def _fragility(result: DamageStudy) -> str:
    rows = []
    for name, each in result.fragility.items():
        rate = years = None
        if each.annual_rate:
            rate, years = f"{each.annual_rate:.2e}", f"{float(f'{1 / each.annual_rate:.3g}'):.0f}"
        rows.append([INDEX_NAMES[name], each.median_cm, each.dispersion, rate, years])
    header = ["Index", "Median (cm)", "Dispersion", "Annual rate", "Once in (years)"]
    return "Fragility, in the elastic SD at T that brings an index to 1\n" + _table(header, rows)


def _spectra(result: DamageStudy) -> str:
    spectra = result.spectra
    columns = {
        "T (s)": spectra.periods_s,
        "Elastic (cm)": spectra.elastic_cm,
        "Same strength (cm)": spectra.same_strength_cm,
        "Its Park-Ang": spectra.park_ang,
    }
    if spectra.same_ductility_cm is not None:
        columns["Same ductility (cm)"] = spectra.same_ductility_cm
    rows = np.column_stack(list(columns.values())).tolist()
    return "Mean displacement spectra\n" + _table(list(columns), rows)

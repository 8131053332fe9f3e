"""A structural result as text, from its own working, and as JSON."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from s5hazard.core.phrases import compose, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.render.cells import aligned
from s5hazard.render.language import localised, translate
from s5hazard.render.working import (
    as_text,
    cautions_text,
    note_fields,
    notes_text,
    shown,
)
from s5hazard.structures.damage import DamageStudy
from s5hazard.structures.damage_indices import INDEX_NAMES
from s5hazard.structures.frame.result import FRAME_INDEX_NAMES, FrameStudy
from s5hazard.structures.results import StructuralResult
from s5hazard.structures.thresholds import SIDES, THRESHOLDS, VERDICTS, ThresholdCheck
from s5hazard.structures.torsion import Torsion

_MOST_RECORDS = 12
_LABELS = INDEX_NAMES | FRAME_INDEX_NAMES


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
        body = _thresholds(result, language)
    else:
        body = as_text(result.working(), language, has_tables=True)
    if isinstance(result, Torsion):
        body += _peaks(result, language)
    if isinstance(result, DamageStudy):
        body += "".join(
            each(result, language) for each in (_records, _statistics, _fragility, _spectra)
        )
    if isinstance(result, FrameStudy) and result.records:
        body += _statistics(result, language)
        body += _fragility(result, language) if result.fragility else ""
    heading, provenance = translate(result._heading(), language), result.provenance
    end = notes_text([*result.notes, provenance.notice], language) + provenance.summary()
    return f"{cautions_text(result.notes, language)}{heading}\n\n{body}{end}\n"


def _table(
    header: Sequence[str],
    rows: Iterable[Sequence[Any]],
    language: str,
    *,
    title: str = "",
    digits: int = 3,
) -> str:
    def cell(value: float | str | None) -> str:
        if isinstance(value, str):  # a file's name keeps its points
            return translate(value, language)
        return "-" if value is None else localised(shown(value, digits), language)

    table = aligned([[cell(each) for each in row] for row in (header, *rows)]) + "\n"
    return f"{translate(title, language)}\n{table}" if title else table


def _thresholds(result: ThresholdCheck, language: str) -> str:
    rows = []
    for name, threshold in THRESHOLDS.items():
        up_to_s = threshold.up_to_s
        periods = (
            phrase("all") if math.isinf(up_to_s) else phrase("to {period_s:g} s", period_s=up_to_s)
        )
        for each in result.comparisons:
            if each.structure == name:
                values = [each.return_period_y, periods, each.demand_cm, each.limit_cm]
                rows.append([threshold.label, *values, SIDES[each.is_under]])
    header = [
        phrase("Structure"),
        phrase("Years"),
        phrase("Periods"),
        phrase("Largest SD (cm)"),
        phrase("Threshold (cm)"),
        "",
    ]
    verdicts = "".join(
        f"{translate(THRESHOLDS[name].title, language)}: {translate(VERDICTS[each], language)}.\n"
        for name, each in result.is_under.items()
    )
    return _table(header, rows, language) + verdicts + "\n"


def _peaks(result: Torsion, language: str) -> str:
    header = [
        phrase("Method"),
        phrase("Centre (cm)"),
        phrase("Rotation (mrad)"),
        phrase("Flexible edge (cm)"),
        phrase("Stiff edge (cm)"),
    ]
    rows = [[name, *vars(each).values()] for name, each in result._methods().items() if each]
    return _table(header, rows, language, digits=4)


def _records(result: DamageStudy, language: str) -> str:
    header = [
        phrase("Record"),
        phrase("Factor"),
        phrase("Elastic (cm)"),
        phrase("Peak (cm)"),
        phrase("Ductility"),
        *INDEX_NAMES.values(),
    ]
    rows = [
        [each.name, each.scale_factor, each.elastic_cm, each.peak_cm, each.damage.ductility]
        + [getattr(each.damage, name) for name in INDEX_NAMES]
        for each in result.records[:_MOST_RECORDS]
    ]
    title = phrase(
        "The first {count} of {total} records", count=len(rows), total=len(result.records)
    )
    return _table(header, rows, language, title=title if len(rows) < len(result.records) else "")


def _statistics(result: DamageStudy | FrameStudy, language: str) -> str:
    header = [
        phrase("Index"),
        phrase("Least"),
        phrase("Greatest"),
        phrase("Mean"),
        phrase("Deviation"),
    ]
    header += ["P(D = 0)", "P(D ≥ 1)", "P(D < 1 | D > 0)"]
    rows = [[_LABELS[name], *vars(each).values()] for name, each in result.statistics.items()]
    return _table(header, rows, language)


def _fragility(result: DamageStudy | FrameStudy, language: str) -> str:
    rows = []
    for name, each in result.fragility.items():
        rate = years = None
        if each.annual_rate:
            rate = compose("{rate:.2e}", rate=each.annual_rate)
            years = f"{float(f'{1 / each.annual_rate:.3g}'):.0f}"
        rows.append([_LABELS[name], each.median_cm, each.dispersion, rate, years])
    header = [
        phrase("Index"),
        phrase("Median (cm)"),
        phrase("Dispersion"),
        phrase("Annual rate"),
        phrase("Once in (years)"),
    ]
    title = phrase("Fragility, in the elastic SD at T that brings an index to 1")
    return _table(header, rows, language, title=title)


def _spectra(result: DamageStudy, language: str) -> str:
    spectra = result.spectra
    columns = {
        "T (s)": spectra.periods_s,
        phrase("Elastic (cm)"): spectra.elastic_cm,
        phrase("Same strength (cm)"): spectra.same_strength_cm,
        phrase("Its Park-Ang"): spectra.park_ang,
    }
    if spectra.same_ductility_cm is not None:
        columns[phrase("Same ductility (cm)")] = spectra.same_ductility_cm
    rows = np.column_stack(list(columns.values())).tolist()
    return _table(list(columns), rows, language, title=phrase("Mean displacement spectra"))

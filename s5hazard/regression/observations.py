"""Observed ordinates, with what is known of each record."""

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from s5hazard.core.arrays import BoolArray, FloatArray, IntArray
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.numbers import readings
from s5hazard.core.provenance import Provenance
from s5hazard.core.tables import Table, column_key
from s5hazard.laws.law import Measure

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_MISSING_WORDS = frozenset({"", "nan", "na", "n/a", "null", "none", "-"})
_MISSING_CODE = re.compile(r"-(9{3,}|8{3,})([.,][09]*)?").fullmatch


def is_missing(cell: str) -> bool:
    """Empty, a word for nothing, or a code such as -999."""
    return cell.lower() in _MISSING_WORDS or (cell[0] == "-" and _MISSING_CODE(cell) is not None)


@dataclass(frozen=True, eq=False)
class Observations:
    """Made by `read_observations`. Unknown values are NaN."""

    events: NDArray[np.str_]
    inputs: Mapping[str, FloatArray]  # a law's inputs, by record
    grounds: NDArray[np.str_]  # A to E, or empty
    measures: tuple[Measure, ...]
    log_values: FloatArray  # [record, measure]: log10 of SD in cm, or of PGA in g
    component: str
    damping_pct: float
    table: Table  # every column of the source, as text
    rows: IntArray  # each record's row in it
    notes: tuple[str, ...]
    provenance: Provenance

    def __len__(self) -> int:
        return len(self.events)

    def where(self, *conditions: str) -> "Observations":
        """The records that meet every condition, such as `mw>=5` or `TectClass=Crustal`.

        A name is an input of a law, or any column. `=` and `!=` take values with `|` between.
        A record whose value is unknown meets no condition on it.
        """
        kept = self
        for condition in conditions:
            kept = kept.keeping(kept._meets(condition), f"do not meet {condition}")
        if conditions:
            earlier = kept.provenance.settings.get("where", [])
            kept = replace(kept, provenance=kept.provenance.extended(where=[*earlier, *conditions]))
        return kept

    def keeping(self, kept: BoolArray, why_not: str) -> "Observations":
        """Some of the records, with a note that counts the others."""
        if kept.all():
            return self
        if not kept.any():
            raise InputError(
                f"{self.table.path}: all {len(self)} remaining records {why_not}. Check the "
                "options."
            )
        return replace(
            self,
            events=self.events[kept],
            inputs={name: values[kept] for name, values in self.inputs.items()},
            grounds=self.grounds[kept],
            log_values=self.log_values[kept],
            rows=self.rows[kept],
            notes=(*self.notes, f"Left out: {np.sum(~kept)} records that {why_not}."),
        )

    def text(self, column: str) -> NDArray[np.str_]:
        if column not in self.table:
            hint = choices_hint(column_key(column), [*self.inputs, *self.table.columns[:60]])
            raise InputError(f"{self.table.path}: there is no column {column}. {hint}")
        return np.array(self.table.text(column))[self.rows]

    def columns_for(self, measures: Sequence[Measure] | None) -> list[int]:
        """Where these measures are in `log_values`; by default all."""
        for each in measures or ():
            if each not in self.measures:
                held = first_few(
                    (f"{m:g}" if isinstance(m, float) else m for m in self.measures), 40
                )
                raise InputError(f"{self.table.path}: no ordinates at {each}. It has {held}.")
        return [
            index for index, each in enumerate(self.measures) if not measures or each in measures
        ]

    def _meets(self, condition: str) -> BoolArray:
        found = re.fullmatch(r"\s*(.+?)\s*(<=|>=|!=|<|>|==?)\s*(.+?)\s*", condition)
        if not found:
            raise InputError(
                f"{condition!r} is not a condition. Write it as mw>=5 or TectClass=Crustal."
            )
        name, sign, wanted = (
            found[1],
            found[2].replace("==", "="),
            [each.strip() for each in found[3].split("|")],
        )
        key, is_order = column_key(name), sign not in ("=", "!=")
        numbers = [min(readings(each).values(), key=abs, default=None) for each in wanted]
        values: NDArray[Any]
        if key in self.inputs or (is_order and None not in numbers):
            if None in numbers or (is_order and len(numbers) > 1):
                raise InputError(f"{condition!r}: {name} is a number. Compare it with one.")
            if key not in self.inputs:
                self.text(name)  # names the column if it is not there
            values = (
                self.inputs[key]
                if key in self.inputs
                else self.table.numbers(name, missing=is_missing)[self.rows]
            )
            known, targets = np.isfinite(values), np.array(numbers)
        else:  # as text, which also orders ISO dates
            cells = (
                self.grounds
                if key == "ground"
                else self.events
                if key == "event_id"
                else self.text(name)
            )
            # 1 and 1.0 are the same value.
            values, targets = (
                np.array([_comparable(each) for each in texts]) for texts in (cells, wanted)
            )
            known = np.array([not is_missing(each) for each in cells])
        met = (
            _COMPARISONS[sign](values, targets[0])
            if is_order
            else np.isin(values, targets) == (sign == "=")
        )
        return np.asarray(met & known)


def _comparable(text: str) -> str:
    return re.sub(r"^(-?\d+)[.,]0*$", r"\1", text).casefold()

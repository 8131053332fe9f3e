"""What the results of the structural calculations share: their working, and their cautions."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from s5hazard.core.notes import cautions_in
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, with_notes
from s5hazard.core.working import Step, Working

if TYPE_CHECKING:
    from pandas import DataFrame

# What stands in place of a clause.
GIVEN, OURS = phrase("given"), phrase("ours")
S5_CURVES = ("design", "uhs", "joined")  # which may be under the code's


class StructuralResult(Result):
    """A dataclass that derives from it keeps what only its picture needs in fields named `_...`.

    JSON leaves those out.
    """

    notes: tuple[str, ...]
    provenance: Provenance

    @property
    def cautions(self) -> tuple[str, ...]:
        """The notes that say that a spectrum is under the code's, or a method not the code's."""
        return cautions_in(self.notes)

    def working(self) -> list[Working]:
        """Set the calculation out step by step.

        Returns
        -------
        list of Working
            Each part has a `title` and `steps`. A step has a `label`, a `formula`, a `value`, a
            `unit` and, where one applies, the `clause` of the code.
        """
        raise NotImplementedError

    def to_text(self, *, language: str = "en") -> str:
        """Write the cautions, the working and the notes as the command prints them.

        Parameters
        ----------
        language
            "en" or "it".

        Returns
        -------
        str
            Plain text of several lines.
        """
        from s5hazard.render.structures import notebook

        return notebook.as_text(self, language)

    def _heading(self) -> str:
        """Return the name of the spectrum or the records that the structure was put under."""
        raise NotImplementedError


def step(
    label: str, formula: str, value: float | str | None, unit: str = "", clause: str = ""
) -> Step | None:
    """Return a step of a working, or None if it has no value."""
    if value is None:
        return None
    digits = 4
    if clause is GIVEN and not isinstance(value, str):  # it is shown as it was typed
        digits = len(f"{abs(value):.6e}".partition("e")[0].replace(".", "").rstrip("0"))
    return Step(label, formula, value, unit, digits, clause)


def verdict_step(passes: bool | None, clause: str = "", curve: str = "") -> Step | None:
    if passes is None:
        return None
    return step(phrase("Result"), "", verdict_word(passes, curve), clause=clause)


def verdict_word(passes: bool, curve: str = "") -> str:
    if passes and curve in S5_CURVES:
        return phrase("it passes on S5, not checked on NTC")
    return phrase("it passes") if passes else phrase("it FAILS")


def part(title: str, *steps: Step | None) -> Working:
    """Return a part of a working, without the steps that have no value."""
    return Working(title, [each for each in steps if each is not None])


def measured(value: float | None, unit: str = "") -> str:
    """Show a value in a summary to three significant digits; a missing one drops its row."""
    return "" if value is None else f"{float(f'{value:.3g}'):g} {unit}".strip()


def table_of(rows: Iterable[Mapping[str, Any]], result: object) -> "DataFrame":
    """Return the rows as a DataFrame with the result's notes. A missing value is NaN."""
    import pandas as pd

    filled = [
        {name: float("nan") if value is None else value for name, value in row.items()}
        for row in rows
    ]
    return with_notes(pd.DataFrame(filled), result)


def single_values(result: Any) -> dict[str, Any]:
    """Return those fields of a dataclass that hold one number or word, or None."""
    values = {each.name: getattr(result, each.name) for each in fields(result)}
    return {
        name: value
        for name, value in values.items()
        if not name.startswith("_") and isinstance(value, str | int | float | None)
    }

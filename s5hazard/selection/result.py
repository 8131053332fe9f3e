"""A set of scaled records, and the selection that holds the best ones."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import IncompatibleError, InputError, choices_hint
from s5hazard.core.notes import caution, cautions_first, cautions_in
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.laws.scenario import Scenario
from s5hazard.records.trace import Trace
from s5hazard.selection.code_rules import code_notes, departures
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.matching import Matcher, Misfit, delta
from s5hazard.selection.pool import Candidate, as_frame
from s5hazard.selection.screening import Screened
from s5hazard.selection.search import OWN_MISFIT_WEIGHT

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import Dataset


@dataclass(frozen=True, eq=False, repr=False)
class RecordSet(Result):
    """One set of scaled accelerograms, among the `sets` of a `Selection`.

    Attributes
    ----------
    members
        Its components or pairs, each with a `name`, a `record_id` and its `metadata`.
    factors
        The scale factor of each.
    misfit
        Of the mean, in shares of the target: `delta` (root mean square), `mean_misfit`,
        `shortfall` at `shortfall_at_s`, `excess` at `excess_at_s`, and `worst_record_delta`; and
        `compatible`, whether the mean is within the tolerances.
    cautions
        The target's cautions, and each way in which the test is not the building code's.
    """

    members: tuple[Candidate, ...]
    factors: FloatArray
    ratios: FloatArray  # [member, period], scaled, to the target
    misfit: Misfit
    matcher: Matcher
    criteria: Criteria

    @property
    def score(self) -> float:
        """What sets are ranked by; less is better."""
        return self.misfit.delta + OWN_MISFIT_WEIGHT * float(delta(self.ratios).mean())

    @property
    def notes(self) -> tuple[str, ...]:
        target = self.matcher.target
        return cautions_first([*code_notes(target, self.criteria), *target.notes])

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    def traces(self) -> list[Trace]:
        """Give the scaled accelerograms of the set.

        Returns
        -------
        list of Trace
            One for each component, in cm/s2, with any filter pads. A pair gives two in a row.
        """
        return [
            replace(trace, accel_cm_s2=factor * trace.accel_cm_s2)
            for member, factor in zip(self.members, self.factors, strict=True)
            for trace in member.traces()
        ]

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the members.

        Returns
        -------
        pandas.DataFrame
            A row for each, with its scale factor, its metadata, its scaled intensity measures and
            its own misfit `delta`.
        """
        rows = [
            {**member.row(factor), "delta": own}
            for member, factor, own in zip(
                self.members, self.factors, delta(self.ratios), strict=True
            )
        ]
        return with_notes(as_frame(rows), self)

    def to_xarray(self) -> "Dataset":
        """Give the scaled response spectra of the set, by record and period.

        Returns
        -------
        xarray.Dataset
            `sd_cm` and `psa_g` of each record, their `mean_cm`, the `target_cm`, and each record's
            `scale_factor`. A pair has one spectrum, combined as it was matched.
        """
        import xarray as xr

        periods_s, order = np.unique(self.matcher.periods_s, return_index=True)
        target_cm = self.matcher.target_cm[order]
        sd_cm = self.ratios[:, order] * target_cm
        variables = {
            "sd_cm": (("record", "period_s"), sd_cm, {"units": "cm"}),
            "psa_g": (("record", "period_s"), psa_g_from_sd_cm(periods_s, sd_cm), {"units": "g"}),
            "mean_cm": ("period_s", sd_cm.mean(axis=0), {"units": "cm"}),
            "target_cm": ("period_s", target_cm, {"units": "cm"}),
            "scale_factor": ("record", self.factors, {"units": "1"}),
        }
        axes = {
            "record": [each.name for each in self.members],
            "period_s": ("period_s", periods_s, {"units": "s"}),
        }
        return with_notes(xr.Dataset(variables, axes), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the scaled spectra, their mean, and the target in its tolerance band.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.selection import notebook

        return notebook.plot_set(self, ax)

    def _summary(self) -> tuple[str, Rows]:
        word = "within" if self.misfit.compatible else "OUTSIDE"
        return f"the mean is {word} the tolerance", self._rows()

    def _rows(self) -> Rows:
        misfit, kind = self.misfit, "pairs" if self.criteria.pairs else "components"
        factors = f"{self.factors.min():.2f} to {self.factors.max():.2f}"
        band = f"{1 - misfit.shortfall:.1%} to {1 + misfit.excess:.1%} of the target"
        return [
            ("Records", f"{len(self.members)} {kind}, scaled by {factors}"),
            ("Periods", "{:.3g} to {:.3g} s".format(*self.criteria.period_range_s)),
            ("Mean", f"{band}; delta {misfit.delta:.3f}"),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Result):
    """The sets of accelerograms that `select_records` found, and whether the best is compatible.

    Its methods are of the best set. Give it to `save_selection`, `check_isolation` or
    `assess_damage`.

    Attributes
    ----------
    compatible
        Whether the best set's mean is within the tolerances.
    failure
        Why it is not, and which constraint is to blame. It is empty if the set is compatible.
    sets
        Up to five of `RecordSet`, the best first. There is none if too few records are eligible.
    target
        The `TabulatedSpectrum` that was matched.
    criteria
        The `Criteria`, with the building code's upper tolerance where that applies.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the target is under the code's spectrum, or that the test is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    target: TabulatedSpectrum
    criteria: Criteria
    sets: tuple[RecordSet, ...]
    failure: str
    screened: Screened
    matcher: Matcher
    scenario: Scenario | None
    notes: tuple[str, ...]
    provenance: Provenance
    source: dict[str, list[Path]] = field(default_factory=dict)  # of the pool
    is_check: bool = False  # of a saved set, with no search

    @property
    def compatible(self) -> bool:
        return not self.failure

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    @property
    def is_code_test(self) -> bool:
        """Whether `compatible` is the verdict of NTC 2018, 3.2.3.6."""
        return self.target.is_code and not departures(self.target, self.criteria)

    def traces(self) -> list[Trace]:
        """Give the scaled accelerograms of the best set.

        Returns
        -------
        list of Trace
            One for each component, in cm/s2, with any filter pads. A pair gives two in a row.
        """
        return self._best().traces()

    def to_dataframe(self, *, kind: str = "records") -> "DataFrame":
        """Tabulate the best set, all the sets, the candidates or the spectra.

        Parameters
        ----------
        kind
            "records" gives a row for each member of the best set, with its scaled measures;
            "sets" one for each set; "candidates" one for each candidate, with its rank or why it
            was left out; and "spectra" one for each period.

        Returns
        -------
        pandas.DataFrame
            The columns are those of the CSV files that `save_selection` writes.
        """
        from s5hazard.selection import rows  # which imports this module

        if kind == "records":
            table = as_frame(rows.member_rows(self) if self.sets else [])
        elif kind == "sets":
            table = as_frame(rows.set_rows(self))
        elif kind == "candidates":
            table = as_frame(rows.candidate_rows(self))
        elif kind == "spectra":
            table = as_frame(rows.spectrum_rows(self, scaled=True) if self.sets else [])
        else:
            hint = choices_hint(kind, ("records", "sets", "candidates", "spectra"))
            raise InputError(f"Unknown kind of table {kind!r}. {hint}")
        return with_notes(table, self)

    def to_xarray(self) -> "Dataset":
        """Give the scaled response spectra of the best set, by record and period.

        Returns
        -------
        xarray.Dataset
            `sd_cm` and `psa_g` of each record, their `mean_cm`, the `target_cm`, and each record's
            `scale_factor`. A pair has one spectrum, combined as it was matched.
        """
        return with_notes(self._best().to_xarray(), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the best set's spectra, their mean, and the target in its tolerance band.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.selection import notebook

        return notebook.plot_selection(self, ax)

    def for_structure(self, period_s: float) -> tuple[list[Trace], list[InputFile], list[str]]:
        """Return what `assess_damage` needs: the scaled traces, their files, and notes."""
        return self.traces(), list(self.provenance.inputs), self.notes_for_structure(period_s)

    def pairs_for_structure(self) -> tuple[list[tuple[str, Trace, Trace]], list[InputFile]]:
        """Return what `check_isolation` needs: each member's name and two traces, and files."""
        if not self.criteria.pairs:
            raise InputError(
                phrase(
                    "The set is of single components, and both horizontals act together. Select "
                    "pairs."
                )
            )
        traces, names = self.traces(), [each.name for each in self._best().members]
        return list(zip(names, traces[::2], traces[1::2], strict=True)), list(
            self.provenance.inputs
        )

    def notes_for_structure(self, period_s: float) -> list[str]:
        if self.target.vertical:
            raise InputError(
                phrase("The set has no horizontal component. Select for a horizontal target.")
            )
        notes = [] if self.compatible else [phrase("The set is not compatible with its target.")]
        shortest_s, longest_s = self.criteria.period_range_s
        if not shortest_s <= period_s <= longest_s:
            notes.append(
                phrase(
                    "The set matches only from {first_s:g} to {last_s:g} s, not at {period_s:g} s.",
                    first_s=shortest_s,
                    last_s=longest_s,
                    period_s=period_s,
                )
            )
        return [caution("method", each) for each in notes]

    def _best(self) -> RecordSet:
        if not self.sets:
            raise IncompatibleError(self.failure)
        return self.sets[0]

    def _outcome(self) -> str:
        if not self.compatible:
            return "NOT compatible"
        if self.target.is_code and not self.is_code_test:
            return "within the limits that were set, which are not the code's test"
        return "compatible"

    def _summary(self) -> tuple[str, Rows]:
        eligible, others = len(self.screened.eligible), len(self.screened.left_out)
        return self._outcome(), [
            ("Target", self.target.name),
            *(self.sets[0]._rows() if self.sets else ()),
            ("Candidates", "" if self.is_check else f"{eligible} eligible of {eligible + others}"),
            ("Why not", self.failure),
        ]

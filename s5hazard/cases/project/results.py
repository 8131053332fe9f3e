"""The results of a whole project."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from s5hazard.cases.project.file import CHECK_NAMES, Project
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.notes import after_name, cautions_first, cautions_in
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.selection.result import Selection
from s5hazard.structures.ddbd import DisplacementDesign
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.results import single_values
from s5hazard.structures.sloshing import SloshingCheck

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ProjectResults(Result):
    """The spectra, checks and records of a project, from `run_project`.

    A check that the project does not have is None.

    Attributes
    ----------
    spectra
        The site's spectra: one for its limit state, or one for each of the four.
    isolation, tank, mechanism, design
        The `IsolationCheck`, `SloshingCheck`, `MechanismCheck` and `DisplacementDesign`.
    records
        The `Selection`.
    notes
        The notes of the checks. Each names its check, unless it is the site's or several have it.
    cautions
        Those that must be read before the values.
    provenance
        The version, the project's settings and the site's input files.
    """

    spectra: tuple[SiteSpectrum, ...]
    isolation: IsolationCheck | None = None
    tank: SloshingCheck | None = None
    mechanism: MechanismCheck | None = None
    design: DisplacementDesign | None = None
    records: Selection | None = None
    provenance: Provenance
    project: Project = field(repr=False)

    def checks(self) -> dict[str, Any]:
        return {name: each for name in CHECK_NAMES if (each := getattr(self, name)) is not None}

    def site_notes(self) -> set[str]:
        return {each for spectrum in self.spectra for each in spectrum.notes}

    @property
    def notes(self) -> tuple[str, ...]:
        owners: dict[str, list[str]] = {}
        for name, result in self.checks().items():
            for each in result.notes:
                owners.setdefault(each, []).append(name)
        of_site = self.site_notes()
        return cautions_first(
            each if len(names) > 1 or each in of_site else after_name(CHECK_NAMES[names[0]], each)
            for each, names in owners.items()
        )

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the checks' main values.

        Returns
        -------
        pandas.DataFrame
            A row for each value, with its `check`, its `name` and the `value`.
        """
        import pandas as pd

        rows = [
            (check, name, value)
            for check, result in self.checks().items()
            for name, value in (
                {"compatible": result.compatible}
                if isinstance(result, Selection)
                else single_values(result)
            ).items()
        ]
        return with_notes(pd.DataFrame(rows, columns=["check", "name", "value"]), self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "spectra") -> "Axes":
        """Draw the site's spectra, or the main picture of one check.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "spectra", or the name of a check that the project has, such as "isolation".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        results = {"spectra": self.spectra[-1], **self.checks()}
        if kind not in results:
            raise InputError(choices_hint(kind, results))
        axes: Axes = results[kind].plot(ax)
        return axes

    def _summary(self) -> tuple[str, Rows]:
        return self.project.name or "a project", [
            ("Site", self.spectra[0]._summary()[0]),
            ("Checks", ", ".join(self.checks()) or "none"),
        ]

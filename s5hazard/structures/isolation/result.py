"""The result of checking a base-isolated structure."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.structures.isolation.conditions import Condition
from s5hazard.structures.isolation.equivalent import Response
from s5hazard.structures.isolation.histories import Histories
from s5hazard.structures.isolation.loop import Loop
from s5hazard.structures.isolation.plan import PlanTorsion
from s5hazard.structures.isolation.system import IsolationSystem
from s5hazard.structures.results import StructuralResult, measured, single_values, table_of
from s5hazard.structures.side_by_side import SideBySide

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True, repr=False)
class IsolationCheck(StructuralResult):
    """The check of a base-isolated structure, from `check_isolation`.

    `working()` gives each step with its formula and clause, and `to_text()` writes them out, in
    English or Italian.

    Attributes
    ----------
    curve, limit_state
        The spectrum and the limit state that the values below are of.
    displacement_cm
        The displacement d_dc of the centre of stiffness along one axis, in cm: the greatest over
        the sets of properties, by the equivalent linear model.
    period_s, damping_pct, properties
        The period T_is in s and the damping in percent at that displacement, and the set of
        properties that gives it: "lower", "nominal" or "upper".
    force_kn
        The force through the devices, in kN: the greatest over the sets of properties.
    device_cm
        The displacement of the device that moves most, in cm, with torsion, both components, any
        time histories and, at SLC, half of `unloaded_cm`.
    unloaded_cm
        At SLC, the displacement d_z at which the force vanishes on unloading from the SLD peak.
    passes
        Whether the devices' capacity is enough. It is None without a capacity, at another state
        than SLC, or while time histories are required and too few or too weak ones were given.
        Without a plan it is never True.
    needs_histories
        Whether a condition fails without which the code requires time histories.
    responses
        The displacement, period, damping and force for each curve, limit state and set of
        properties.
    linear_conditions, static_conditions, general_conditions
        The code's conditions, each with its `clause`, `value`, `limit` and `is_met`. That is None
        where the designer must tell.
    torsion
        The plan's eccentricities and its factors of torsion, or None without a plan.
    histories
        With records, the design `displacement_cm` and `force_kn` of the time histories, and the
        peaks of each pair in `records`.
    system
        The `IsolationSystem`, as it was given.
    notes
        What the user should know of this result.
    cautions
        Those notes that limit the result's use. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    curve: str
    limit_state: str | None
    displacement_cm: float
    period_s: float
    damping_pct: float
    force_kn: float
    properties: str
    device_cm: float
    unloaded_cm: float | None
    passes: bool | None
    needs_histories: bool
    responses: tuple[Response, ...]
    linear_conditions: tuple[Condition, ...]
    static_conditions: tuple[Condition, ...]
    general_conditions: tuple[Condition, ...]
    torsion: PlanTorsion | None
    histories: Histories | None
    system: IsolationSystem
    notes: tuple[str, ...]
    provenance: Provenance
    _spectra: SideBySide = field(repr=False, compare=False)
    _loops: dict[str, Loop] = field(repr=False, compare=False)
    _has_sld: bool = field(repr=False, compare=False)

    @property
    def longest_period_s(self) -> float:
        """The longest T_is over the sets of properties, which records must be matched for."""
        return max(self.response(name).period_s for name in self._loops)

    def response(self, properties: str | None = None) -> Response:
        """Return the response on this result's curve; by default, that which moves most."""
        name = (properties or self.properties).strip().lower()
        if name not in self._loops:
            raise InputError(choices_hint(name, self._loops))
        wanted = self.curve, self.limit_state, name
        return next(e for e in self.responses if (e.curve, e.limit_state, e.properties) == wanted)

    def working(self) -> list[Working]:
        from s5hazard.structures.isolation.working import working_of  # which imports this module

        return working_of(self)

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the responses of the equivalent linear model.

        Returns
        -------
        pandas.DataFrame
            A row for each curve, limit state and set of properties.
        """
        return table_of(map(single_values, self.responses), self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "spectra") -> "Axes":
        """Draw the solution on each spectrum, or another picture of the check.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "spectra", "loops" or "split"; with a plan, "plan"; and with records, "paths".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_drawing(self, ax, kind)

    def export_spectrum(
        self,
        path: str | Path,
        *,
        properties: str | None = None,
        units: str | None = None,
        bare: bool = False,
        language: str = "en",
    ) -> None:
        """Write the spectrum for a modal analysis, split at 0.8 T_is (NTC 2018, 7.10.5.3.2).

        It has 5% damping below that period, and the isolation system's from there up.

        Parameters
        ----------
        path
            A text file, or a .csv.
        properties
            "lower", "nominal" or "upper". The default is those of the greatest displacement.
        units
            g (the default), m/s2 or cm/s2; or cm, m or mm for displacement.
        bare
            Leave out the title line, and with it the cautions.
        language
            Of the title: "en" or "it".
        """
        from s5hazard.render.structures import notebook

        notebook.export_split(self, Path(path), properties, units, bare, language)

    def _heading(self) -> str:
        return self._spectra.demand.name

    def _summary(self) -> tuple[str, Rows]:
        histories = self.histories
        verdict = {None: "", True: ": within their capacity", False: ": OVER their capacity"}
        return self._heading(), [
            ("Displacement", measured(self.displacement_cm, "cm")),
            ("Period and damping", f"{self.period_s:.2f} s, {self.damping_pct:.1f}%"),
            ("Force", measured(self.force_kn, "kN")),
            ("Time histories", measured(histories.displacement_cm if histories else None, "cm")),
            ("Devices", measured(self.device_cm, "cm") + verdict[self.passes]),
        ]

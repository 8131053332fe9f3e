"""The result of checking a local mechanism, by either method."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import Note, note
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.demand import Demand
from s5hazard.structures.element_file import Element
from s5hazard.structures.results import (
    StructuralResult,
    measured,
    single_values,
    table_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True, repr=False)
class MechanismCheck(StructuralResult):
    """The check of a local mechanism in masonry, from `check_mechanism`.

    A value that the method or the limit state does not use is None. At SLD the Circolare checks
    only that the mechanism does not start. `working()` gives each step with its formula and
    clause, and `to_text()` writes them out, in English or Italian.

    Attributes
    ----------
    method
        "circolare" or "s5".
    safety_factor
        That of the nonlinear check, which passes from 1. In the Circolare it is the safety index
        zeta_E, and at SLD that of the linear check.
    linear_safety_factor
        The safety index of the Circolare's linear check, at SLD and SLV.
    alpha0, mass_t, mass_share
        The activation multiplier, the participating mass M* in tonnes, and its share e*.
    a0_g
        The spectral acceleration that starts the mechanism, in g.
    d0_cm
        The displacement at overturning, in cm. It is None if the curve stops short of zero.
    ultimate_cm, ultimate_g
        The displacement capacity in cm, and the curve's acceleration there in g.
    period_s, damping_pct
        The equivalent period in s, and the damping in percent, at which the demand is read.
    ground_demand_cm, height_demand_cm, demand_cm
        The displacement demand at the ground and at the hinge's height, and the greater, in cm.
    limit_state, confidence_factor
        The Circolare's limit state and its factor FC.
    free_period_s
        The period T0 of a free-standing element, in s.
    demand_g
        The acceleration a_Z at the hinge, in g.
    curve_cm, curve_g
        The capacity curve that was checked, in cm and g.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    method: str
    alpha0: float | None
    mass_t: float | None
    a0_g: float
    d0_cm: float | None
    ultimate_cm: float | None = None
    ultimate_g: float | None = None
    period_s: float | None = None
    damping_pct: float | None = None
    ground_demand_cm: float | None = None
    height_demand_cm: float | None = None
    demand_cm: float | None = None
    safety_factor: float
    # The Circolare's alone.
    limit_state: str | None = None
    confidence_factor: float | None = None
    mass_share: float | None = None
    free_period_s: float | None = None
    demand_g: float | None = None
    linear_safety_factor: float | None = None
    curve_cm: FloatArray
    curve_g: FloatArray
    notes: tuple[str, ...]
    provenance: Provenance
    _demand: Demand = field(repr=False, compare=False)
    _element: Element | None = field(default=None, repr=False, compare=False)

    def working(self) -> list[Working]:
        from s5hazard.structures.mechanism_working import working_of  # which imports this module

        return working_of(self)

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the result in one row, which can be joined to those of other cases.

        Returns
        -------
        pandas.DataFrame
            One row, with a column for each attribute that is a single value.
        """
        return table_of([single_values(self)], self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "capacity") -> "Axes":
        """Draw the capacity curve with the demand, or the capacity on the spectrum.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "capacity"; "spectrum", which only a nonlinear check has; or "blocks", for an element
            from a file.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_drawing(self, ax, kind)

    def _heading(self) -> str:
        return self._demand.name

    def _summary(self) -> tuple[str, Rows]:
        def judged(factor: float | None) -> str:
            if factor is None:
                return ""
            return f"{factor:.3f}: it {'passes' if factor >= 1 else 'FAILS'}"

        method = "the S5 report's"
        if self.method == "circolare":
            method = f"the Circolare's, at {self.limit_state}, with FC {self.confidence_factor:g}"
        return self._heading(), [
            ("Method", method),
            ("Activating acceleration", measured(self.a0_g, "g")),
            ("Displacement capacity", measured(self.ultimate_cm, "cm")),
            ("Displacement demand", measured(self.demand_cm, "cm")),
            ("Linear safety factor", judged(self.linear_safety_factor)),
            ("Safety factor", judged(self.safety_factor)),
        ]


def overturning_cm(
    curve: CapacityCurve, local_limit_cm: float | None
) -> tuple[float | None, list[Note]]:
    """Return d0, where the curve falls to zero, or else None with a note."""
    d, a = curve.displacement_cm, curve.acceleration_g
    if local_limit_cm is not None:
        require_within(phrase("The local limit in cm"), local_limit_cm, 0.01, 999)
    if (zeros := np.flatnonzero((a <= 0.002 * a.max()) & (np.arange(len(a)) > a.argmax()))).size:
        return float(d[zeros[0]]), []
    if local_limit_cm is None or local_limit_cm > d[-1]:
        raise InputError(
            phrase(
                "The capacity curve does not fall to zero. Extend it, or give a local limit on it."
            )
        )
    return None, [
        note(
            "method",
            phrase(
                "The curve does not fall to zero, so its limit as a share of d0* is not checked."
            ),
        )
    ]

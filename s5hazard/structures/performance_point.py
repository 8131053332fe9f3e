"""The performance point of a capacity curve: the reverse of a displacement-based design."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import brentq

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.core.working import Working
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.ddbd import (
    DAMPING_FORMULA,
    ETA_RISES_FROM_S,
    METHOD_CAUTION,
    equivalent_damping_pct,
    hysteresis_named,
)
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of
from s5hazard.structures.results import (
    StructuralResult,
    measured,
    part,
    single_values,
    step,
    table_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_LEAST_STRENGTH = 0.8  # of the peak; past that loss the structure is taken to have failed
_LONG_PERIOD_NOTE = phrase(
    "The effective period is past {period_s:g} s, where damping does less and less.",
    period_s=ETA_RISES_FROM_S,
)


@dataclass(frozen=True, repr=False)
class PerformancePoint(StructuralResult):
    """The point at which a capacity curve meets the damped demand, from `performance_point`.

    `working()` gives its steps, and `to_text()` writes them out.

    Attributes
    ----------
    is_met
        Whether there is such a point. If not, the other values are those at the curve's end.
    displacement_cm, acceleration_g
        The displacement in cm, and the force over the weight in g.
    demand_cm
        The spectral displacement at the point's secant period and damping, in cm.
    yield_cm
        The yield displacement, in cm.
    ductility
        The displacement over the yield displacement.
    damping_pct
        The equivalent viscous damping, in percent.
    effective_period_s
        The secant period, in s.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    is_met: bool
    displacement_cm: float
    acceleration_g: float
    demand_cm: float
    yield_cm: float
    ductility: float
    damping_pct: float
    effective_period_s: float
    notes: tuple[str, ...]
    provenance: Provenance
    _demand: Demand = field(repr=False, compare=False)
    _curve: CapacityCurve = field(repr=False, compare=False)

    def working(self) -> list[Working]:
        damping = DAMPING_FORMULA if self.ductility > 1 else "ξ"
        return [
            part(
                phrase("Performance point")
                if self.is_met
                else phrase("No performance point. At the last point tried:"),
                step(phrase("Yield displacement"), "Δ_y", self.yield_cm, "cm"),
                step(phrase("Displacement"), "Δ", self.displacement_cm, "cm"),
                step(phrase("Force over weight"), "a", self.acceleration_g, "g"),
                step(phrase("Ductility"), "μ = Δ / Δ_y", self.ductility),
                step(phrase("Equivalent damping"), damping, self.damping_pct, "%"),
                step(phrase("Secant period"), "T_e = 2π √(Δ / a)", self.effective_period_s, "s"),
                step(phrase("Demand"), "SD(T_e, ξ)", self.demand_cm, "cm"),
            )
        ]

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the result in one row, which can be joined to those of other cases.

        Returns
        -------
        pandas.DataFrame
            One row, with a column for each attribute that is a single value.
        """
        return table_of([single_values(self)], self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the capacity curve and the demand, as acceleration against displacement.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_point(self, ax)

    def _heading(self) -> str:
        return self._demand.name

    def _summary(self) -> tuple[str, Rows]:
        point = f"{self.displacement_cm:.3g} cm, {self.acceleration_g:.3g} g"
        if not self.is_met:
            point = f"NONE: at the last point tried ({point}) the demand is {self.demand_cm:.3g} cm"
        return self._heading(), [
            ("Performance point", point),
            ("Ductility", measured(self.ductility)),
            ("Equivalent damping", f"{self.damping_pct:.1f}%"),
            ("Secant period", measured(self.effective_period_s, "s")),
        ]


def yield_displacement_cm(curve: CapacityCurve) -> float:
    """Return the knee of a bilinear curve of equal area up to the peak.

    Its first line passes through the curve at 60% of the yield force.
    """
    d, a = curve.displacement_cm, curve.acceleration_g
    peak = np.flatnonzero(a >= a.max() * (1 - 1e-9))[-1]
    d, a = d[: peak + 1], a[: peak + 1]
    area, yield_g, yield_cm = float(np.diff(d) @ (a[1:] + a[:-1]) / 2), 0.5 * a[-1], d[-1]
    for _ in range(50):
        slope = 0.6 * yield_g / np.interp(0.6 * yield_g, np.maximum.accumulate(a), d)
        if slope * d[-1] <= a[-1] * (1 + 1e-6):  # it never yields
            return float(d[-1])
        yield_cm = min((2 * area - a[-1] * d[-1]) / (slope * d[-1] - a[-1]), d[-1])
        if yield_cm <= 0:
            raise InputError(
                phrase("The capacity curve has no clear yield point. Give its displacement.")
            )
        yield_g = min(slope * yield_cm, a[-1])
    return float(yield_cm)


@checks_kinds
def performance_point(
    spectrum: AnySpectrum, curve: CapacityCurve, *, hysteresis: str, yield_cm: float | None = None
) -> PerformancePoint:
    """Find the performance point of a capacity curve (the capacity spectrum method).

    It is the least displacement that equals the demand at its own secant period and equivalent
    damping. The search ends where the curve has lost 20% of its strength. This is the reverse of
    `displacement_design`, and is not a check of the building code.

    Parameters
    ----------
    spectrum
        The elastic spectrum at 5% damping: a site from `design_spectrum` (which stands for its S5
        design spectrum) or `code_spectrum`, a site's `ntc` or `joined`, or the result of
        `target_of`, `read_spectrum` or `masonry_spectrum`.
    curve
        The equivalent oscillator's curve, from `CapacityCurve.of` or `read_capacity_curve`.
    hysteresis
        The hysteresis model; `equivalent_damping_pct` lists them.
    yield_cm
        The yield displacement, in cm. By default it is the knee of a bilinear curve of equal area.

    Returns
    -------
    PerformancePoint
        Look at its `is_met` first.

    Raises
    ------
    InputError
        If the curve has a force at no displacement, or has no clear yield point.

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcSpectrum(s5hazard.NtcParameters(0.26, 2.36, 0.35), "C")
    >>> curve = s5hazard.CapacityCurve.of([0, 3, 20], [0, 0.25, 0.28])
    >>> point = s5hazard.performance_point(code, curve, hysteresis="fat-takeda")
    >>> print(point.is_met, f"{point.displacement_cm:.1f} cm")
    True 8.1 cm
    """
    demand, d, a = demand_of(spectrum), curve.displacement_cm, curve.acceleration_g
    if d[0] == 0 and a[0] > 0:
        raise InputError(phrase("The capacity curve must start with no force. Mend its first row."))
    # A first point with no force is the sway under gravity, from which the rest is measured.
    d, a = (d - d[0], a) if a[0] == 0 else (np.r_[0, d], np.r_[0, a])
    curve = CapacityCurve(d, a, curve.files)
    own_yield_cm = yield_displacement_cm(curve) if yield_cm is None else yield_cm
    require_within(phrase("The yield displacement in cm"), own_yield_cm, d[-1] / 100, d[-1])

    def state(at_cm: float) -> tuple[float, float, float]:
        period_s = 2 * math.pi * math.sqrt(at_cm / (GRAVITY_CM_S2 * float(curve.at(at_cm))))
        damping_pct = equivalent_damping_pct(max(at_cm / own_yield_cm, 1), hysteresis)
        return period_s, damping_pct, demand.at(period_s, damping_pct)

    trials_cm = np.linspace(0, d[-1], 1001)[1:]
    secants = trials_cm / np.maximum(GRAVITY_CM_S2 * curve.at(trials_cm), 1e-12)
    is_spent = (trials_cm > d[a.argmax()]) & (curve.at(trials_cm) < _LEAST_STRENGTH * a.max())
    is_past = is_spent | (2 * np.pi * np.sqrt(secants) > demand.range_s[1])
    end = phrase("the curve's end")
    if is_past.any():
        lost = phrase("the loss of {share:.0%} of the strength", share=1 - _LEAST_STRENGTH)
        end = lost if is_spent[is_past.argmax()] else phrase("the spectrum's longest period")
        trials_cm = trials_cm[: max(is_past.argmax(), 1)]
    before_cm, at_cm, is_met = 1e-9, 0.0, False
    for at_cm in trials_cm.tolist():
        if is_met := state(at_cm)[2] <= at_cm:
            at_cm = float(brentq(lambda each: state(each)[2] - each, before_cm, at_cm))
            break
        before_cm = at_cm
    period_s, damping_pct, demand_cm = state(at_cm)
    notes = [_LONG_PERIOD_NOTE] if period_s > ETA_RISES_FROM_S else []
    if not is_met:
        notes.append(
            phrase(
                "There is no performance point: at {end} the demand is still {demand_cm:.3g} cm.",
                end=end,
                demand_cm=demand_cm,
            )
        )
    return PerformancePoint(
        is_met=is_met,
        displacement_cm=at_cm,
        acceleration_g=float(curve.at(at_cm)),
        demand_cm=demand_cm,
        yield_cm=own_yield_cm,
        ductility=at_cm / own_yield_cm,
        damping_pct=damping_pct,
        effective_period_s=period_s,
        notes=(*notes, METHOD_CAUTION, *demand.notes),
        provenance=demand.provenance.extended(
            *curve.files, hysteresis=hysteresis_named(hysteresis), yield_cm=yield_cm
        ),
        _demand=demand,
        _curve=curve,
    )

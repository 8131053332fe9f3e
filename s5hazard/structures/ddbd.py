"""Direct displacement-based design (S5 report, unit 7)."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import brentq

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, choices_hint, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of, not_the_codes
from s5hazard.structures.results import (
    GIVEN,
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

HYSTERESIS_C = {
    "thin-takeda": 0.444,
    "fat-takeda": 0.565,
    "bilinear": 0.519,
    "elastic-perfectly-plastic": 0.670,
    "ramberg-osgood": 0.577,
    "flag": 0.186,
}
_OTHER_NAMES = {"epp": "elastic-perfectly-plastic", "flag-shaped": "flag"}
_ELASTIC_DAMPING_PCT = 5
DAMPING_FORMULA = f"ξ = {_ELASTIC_DAMPING_PCT} + 100 C (μ − 1) / (π μ)"
ETA_RISES_FROM_S = 7.0
METHOD_CAUTION = not_the_codes(phrase("Direct displacement-based design"))
_REPORT = phrase("S5, unit 7")  # which stands in place of a clause


def hysteresis_named(text: str) -> str:
    name = "-".join(text.lower().replace("_", " ").split())
    if (name := _OTHER_NAMES.get(name, name)) not in HYSTERESIS_C:
        raise InputError(
            phrase(
                "Unknown hysteresis {text!r}. {hint}",
                text=text,
                hint=choices_hint(name, HYSTERESIS_C),
            )
        )
    return name


def equivalent_damping_pct(ductility: float, hysteresis: str) -> float:
    """Compute the equivalent viscous damping of a structure that yields.

    It is 5 + 100 C (μ - 1) / (π μ), where C depends on the shape of the hysteresis loops.

    Parameters
    ----------
    ductility
        The displacement ductility μ, from 1 to 100.
    hysteresis
        "thin-takeda" (walls and piers; C = 0.444), "fat-takeda" (concrete frames; 0.565),
        "bilinear" (isolators; 0.519), "elastic-perfectly-plastic" (0.670), "ramberg-osgood"
        (steel; 0.577) or "flag" (re-centring systems; 0.186).

    Returns
    -------
    float
        The damping, in percent of critical.

    Raises
    ------
    InputError
        If the hysteresis is unknown, or the ductility out of range.

    References
    ----------
    The S5 report (2007), unit 7.

    Examples
    --------
    >>> import s5hazard
    >>> round(s5hazard.equivalent_damping_pct(4, "thin-takeda"), 1)
    15.6
    """
    require_within(phrase("The ductility"), ductility, 1, 100)
    c = HYSTERESIS_C[hysteresis_named(hysteresis)]
    return _ELASTIC_DAMPING_PCT + 100 * c * (ductility - 1) / (ductility * math.pi)


@dataclass(frozen=True, repr=False)
class DisplacementDesign(StructuralResult):
    """The result of a direct displacement-based design, from `displacement_design`.

    `working()` gives its steps, and `to_text()` writes them out.

    Attributes
    ----------
    displacement_cm, ductility, hysteresis, mass_t
        The design displacement in cm, the ductility, the hysteresis model and the effective mass
        in tonnes, as they were given.
    damping_pct
        The equivalent viscous damping, in percent.
    effective_period_s, stiffness_kn_m, base_shear_kn
        The effective period in s, the effective stiffness in kN/m and the base shear in kN. They
        are None if the damped spectrum never reaches the design displacement.
    plateau_cm
        The largest ordinate of the damped spectrum up to 7 s, in cm. Design for this displacement
        if there is no effective period.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    displacement_cm: float
    ductility: float
    hysteresis: str
    mass_t: float
    damping_pct: float
    effective_period_s: float | None
    stiffness_kn_m: float | None
    base_shear_kn: float | None
    plateau_cm: float
    notes: tuple[str, ...]
    provenance: Provenance
    _demand: Demand = field(repr=False, compare=False)

    def working(self) -> list[Working]:
        plateau = f"max SD(T ≤ {ETA_RISES_FROM_S:g} s, ξ)"
        period, unit = (
            (self.effective_period_s, "s") if self.effective_period_s else (phrase("none"), "")
        )
        hysteresis = phrase("Hysteresis, {name}", name=self.hysteresis)
        return [
            part(
                phrase("Direct displacement-based design"),
                step(phrase("Design displacement"), "Δ", self.displacement_cm, "cm", GIVEN),
                step(phrase("Ductility"), "μ", self.ductility, "", GIVEN),
                step(hysteresis, "C", HYSTERESIS_C[self.hysteresis], "", _REPORT),
                step(phrase("Equivalent damping"), DAMPING_FORMULA, self.damping_pct, "%", _REPORT),
                step(phrase("Damped plateau"), plateau, self.plateau_cm, "cm", _REPORT),
                step(phrase("Effective period, where SD = Δ"), "T_e", period, unit, _REPORT),
                step(phrase("Effective mass"), "m", self.mass_t, "t", GIVEN),
                step(
                    phrase("Effective stiffness"),
                    "K_e = 4π² m / T_e²",
                    self.stiffness_kn_m,
                    "kN/m",
                    _REPORT,
                ),
                step(phrase("Base shear"), "V = K_e Δ", self.base_shear_kn, "kN", _REPORT),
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
        """Draw the damped spectrum, with the design displacement and the effective period.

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

        return notebook.plot_drawing(self, ax, "spectrum")

    def _heading(self) -> str:
        return self._demand.name

    def _summary(self) -> tuple[str, Rows]:
        unreached = f"none: the damped spectrum reaches only {self.plateau_cm:.3g} cm"
        return self._heading(), [
            ("Design", f"{self.displacement_cm:g} cm at ductility {self.ductility:g}"),
            ("Equivalent damping", f"{self.damping_pct:.1f}% ({self.hysteresis})"),
            ("Effective period", measured(self.effective_period_s, "s") or unreached),
            ("Effective stiffness", measured(self.stiffness_kn_m, "kN/m")),
            ("Base shear", measured(self.base_shear_kn, "kN")),
        ]


@checks_kinds
def displacement_design(
    spectrum: AnySpectrum,
    *,
    displacement_cm: float,
    ductility: float,
    hysteresis: str,
    mass_t: float,
) -> DisplacementDesign:
    """Find the effective period and base shear by direct displacement-based design (DDBD).

    The effective period is the shortest at which the spectrum, at the equivalent viscous damping,
    reaches the design displacement. This is not a check of the building code.

    Parameters
    ----------
    spectrum
        The elastic spectrum at 5% damping: a site from `design_spectrum` (which stands for its S5
        design spectrum) or `code_spectrum`, a site's `ntc` or `joined`, or the result of
        `target_of`, `read_spectrum` or `masonry_spectrum`.
    displacement_cm
        The design displacement of the equivalent oscillator, in cm.
    ductility
        The displacement ductility at that displacement.
    hysteresis
        The hysteresis model; `equivalent_damping_pct` lists them.
    mass_t
        The effective mass, in tonnes.

    Returns
    -------
    DisplacementDesign
        Its period, stiffness and shear are None if the spectrum never reaches the displacement.

    Raises
    ------
    InputError
        If a value is out of range, the spectrum is vertical, or a tabulated one is too short.

    References
    ----------
    The S5 report (2007), unit 7.

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcSpectrum(s5hazard.NtcParameters(0.26, 2.36, 0.35), "C")
    >>> wall = s5hazard.displacement_design(
    ...     code, displacement_cm=6, ductility=4, hysteresis="thin-takeda", mass_t=500
    ... )
    >>> print(f"{wall.effective_period_s:.2f} s, {wall.base_shear_kn:.0f} kN")
    0.82 s, 1777 kN
    """
    demand, damping_pct = demand_of(spectrum), equivalent_damping_pct(ductility, hysteresis)
    require_within(phrase("The displacement in cm"), displacement_cm, 0.01, 999)
    require_within(phrase("The mass in tonnes"), mass_t, 0.001, 1e8)
    periods_s = demand.periods_s()
    sd_cm = demand.sd_cm(periods_s, damping_pct)
    plateau_cm = float(sd_cm[periods_s <= max(ETA_RISES_FROM_S, periods_s[0])].max())
    period_s = stiffness_kn_m = None
    notes = []
    if sd_cm[0] > displacement_cm:
        raise InputError(
            phrase(
                "{name} starts above that displacement. Give shorter periods too.", name=demand.name
            )
        )
    if (reached := np.flatnonzero(sd_cm[1:] >= displacement_cm)).size:
        bracket = periods_s[reached[0] : reached[0] + 2]
        period_s = float(brentq(lambda t: demand.at(t, damping_pct) - displacement_cm, *bracket))
        stiffness_kn_m = 4 * math.pi**2 * mass_t / period_s**2
        if period_s > ETA_RISES_FROM_S:
            notes.append(
                phrase(
                    "The design displacement is above the damped plateau, {plateau_cm:.3g} cm, "
                    "and is met only past {period_s:g} s, where the damping factor rises again. "
                    "Consider designing for the plateau's displacement.",
                    plateau_cm=plateau_cm,
                    period_s=ETA_RISES_FROM_S,
                )
            )
    elif periods_s[-1] < ETA_RISES_FROM_S and sd_cm[-1] > 1.01 * np.interp(
        0.9 * periods_s[-1], periods_s, sd_cm
    ):
        raise InputError(
            phrase(
                "{name} ends at {period_s:g} s, still rising and short of that displacement. Give "
                "a longer spectrum.",
                name=demand.name,
                period_s=periods_s[-1],
            )
        )
    else:
        notes.append(
            phrase(
                "The damped spectrum never reaches {displacement_cm:g} cm by {period_s:g} s, so "
                "there is no effective period. Its plateau is {plateau_cm:.3g} cm: design for "
                "that displacement, with the ductility that goes with it.",
                displacement_cm=displacement_cm,
                period_s=periods_s[-1],
                plateau_cm=plateau_cm,
            )
        )
    given = {
        "displacement_cm": displacement_cm,
        "ductility": ductility,
        "hysteresis": hysteresis_named(hysteresis),
        "mass_t": mass_t,
    }
    return DisplacementDesign(
        displacement_cm=displacement_cm,
        ductility=ductility,
        hysteresis=hysteresis_named(hysteresis),
        mass_t=mass_t,
        damping_pct=damping_pct,
        effective_period_s=period_s,
        stiffness_kn_m=stiffness_kn_m,
        base_shear_kn=None if stiffness_kn_m is None else stiffness_kn_m * displacement_cm / 100,
        plateau_cm=plateau_cm,
        notes=(*notes, METHOD_CAUTION, *demand.notes),
        provenance=demand.provenance.extended(**given),
        _demand=demand,
    )

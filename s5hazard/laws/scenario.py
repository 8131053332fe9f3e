"""What a GMPE predicts for one earthquake at one site."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.ground import resolve_ground
from s5hazard.core.mechanism import RAKES_DEG
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.laws.folder import load_law
from s5hazard.laws.law import Law, Measure, describe_measures, measure_columns, unit_of
from s5hazard.laws.notes import own_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_FARTHEST_KM = 2500
_LIMITS = {
    "mw": (1, 9.5),
    "rx_km": (-_FARTHEST_KM, _FARTHEST_KM),
    "depth_km": (0, 700),
    "ztor_km": (0, 700),
    "dip_deg": (1, 90),
    "rake_deg": (-180, 180),
}
_NEVER_FARTHER = (
    ("repi_km", "rhypo_km"),
    ("rrup_km", "rhypo_km"),
    ("rjb_km", "rhypo_km"),
    ("rjb_km", "repi_km"),
    ("rjb_km", "rrup_km"),
)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One earthquake and one site, for which a GMPE can predict the ground motion.

    Give at least one distance. The others are those of a point source at `depth_km`.

    Parameters
    ----------
    mw
        Moment magnitude.
    rhypo_km, repi_km
        Hypocentral and epicentral distance, in km.
    rrup_km, rjb_km
        Closest distance to the rupture, and to its surface projection (Joyner-Boore), in km.
    rx_km
        Distance from the line of the rupture's top edge, in km: positive on the hanging wall. By
        default the site is on the footwall.
    dip_deg
        The rupture's dip, in degrees. By default it is vertical.
    depth_km
        Focal depth, in km.
    ztor_km
        Depth to the top of the rupture, in km. By default, `depth_km`.
    ground
        Ground class, "A" to "E", which is taken at its softest Vs30. By default, "A".
    vs30
        Mean shear-wave velocity of the top 30 m, in m/s.
    mechanism
        "normal", "reverse" or "strike-slip". With neither this nor `rake_deg`, a GMPE takes its
        form for an unknown mechanism.
    rake_deg
        Rake from -180 to 180 degrees, in place of `mechanism`.

    Examples
    --------
    >>> import s5hazard
    >>> scenario = s5hazard.Scenario(mw=6.5, repi_km=24, depth_km=7, ground="B")
    >>> s5hazard.predict("s5", scenario, [10]).inputs
    {'mw': 6.5, 'rhypo_km': 25.0, 'vs30': 360...}
    """

    mw: float
    rhypo_km: float | None = None
    repi_km: float | None = None
    rrup_km: float | None = None
    rjb_km: float | None = None
    depth_km: float = 10.0
    ztor_km: float | None = None
    ground: str | None = None
    vs30: float | None = None
    mechanism: str | None = None  # normal, reverse or strike-slip; or give the rake
    rake_deg: float | None = None
    rx_km: float | None = None
    dip_deg: float | None = None

    def inputs(self) -> dict[str, float]:
        """Return every input that a GMPE may read. One that cannot be derived is NaN."""
        for name, value in vars(self).items():
            low, high = _LIMITS.get(name, (0, _FARTHEST_KM))
            if (
                (name in _LIMITS or name.endswith("_km"))
                and value is not None
                and not low <= value <= high
            ):
                raise InputError(f"{name} is {value:g}. Give a value from {low:g} to {high:g}.")
        for near, far in _NEVER_FARTHER:
            if _first(getattr(self, near)) > _first(getattr(self, far)):
                raise InputError(f"{near} is over {far}, which no rupture allows. Check the two.")
        slant, flat = _first(self.rhypo_km, self.rrup_km), _first(self.repi_km, self.rjb_km)
        if math.isnan(slant) and math.isnan(flat):
            names = spelt(
                "rhypo_km, repi_km, rrup_km or rjb_km", "--rhypo, --repi, --rrup or --rjb"
            )
            raise InputError(f"Give a distance: {names}, in km.")
        if math.isnan(slant):
            slant = math.hypot(flat, self.depth_km)
        elif math.isnan(flat) and slant >= self.depth_km:
            flat = math.sqrt(slant**2 - self.depth_km**2)
        ground = resolve_ground(self.ground, self.vs30)
        return {
            "mw": self.mw,
            "rhypo_km": _first(
                self.rhypo_km, math.hypot(_first(self.repi_km), self.depth_km), slant
            ),
            "repi_km": _first(self.repi_km, flat),
            "rrup_km": _first(self.rrup_km, slant),
            "rjb_km": _first(self.rjb_km, flat),
            "rx_km": _first(self.rx_km, -_first(self.rjb_km, flat) - 1e-9),
            "dip_deg": _first(self.dip_deg, 90.0),
            "depth_km": self.depth_km,
            "ztor_km": _first(self.ztor_km, self.depth_km),
            "vs30": ground.vs30,
            "ground_e": float(ground.category == "E"),
            "rake_deg": self._rake_deg(),
        }

    @property
    def label(self) -> str:
        """What was given, as in "Mw 6.5, Repi 20 km, Depth 10 km"."""
        parts = []
        for key, value in vars(self).items():
            name, _, unit = ("vs30_m/s" if key == "vs30" else key).partition("_")
            if value is not None:
                shown = value if isinstance(value, str) else f"{value:g}"
                parts.append(f"{name.capitalize()} {shown} {unit}".strip())
        return ", ".join(parts)

    def _rake_deg(self) -> float:
        if self.mechanism is None:
            return _first(self.rake_deg)
        if self.rake_deg is not None:
            raise InputError("Give a mechanism or a rake, not both.")
        if self.mechanism.lower() not in RAKES_DEG:
            raise InputError(
                f"Unknown mechanism {self.mechanism!r}. {choices_hint(self.mechanism, RAKES_DEG)}"
            )
        return RAKES_DEG[self.mechanism.lower()]


def _first(*values: float | None) -> float:
    return next((each for each in values if each is not None and not math.isnan(each)), math.nan)


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioMotion(Result):
    """The ground motion that one GMPE predicts for one scenario, as `predict` returns it.

    Attributes
    ----------
    law, scenario
        The GMPE and the scenario.
    inputs
        The values that the GMPE read, by name, with the derived distances and its parameters.
    measures
        Periods in s, and names such as "pga".
    median
        The median of each measure. At a period it is spectral displacement, in cm.
    units
        The unit of each median.
    sigma_log10
        The total standard deviation of log10 of each measure. It is NaN if the GMPE has none.
    notes
        What a user should know, such as that the scenario is outside the GMPE's data.
    """

    law: Law
    scenario: Scenario
    inputs: dict[str, float]  # those that the law reads
    measures: tuple[Measure, ...]
    median: FloatArray  # SD in cm at a period; else in the measure's own unit
    sigma_log10: FloatArray  # NaN if the law gives none
    notes: tuple[str, ...]

    @property
    def units(self) -> list[str]:
        return [unit_of(each) for each in self.measures]

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("Scenario", self.scenario.label),
            ("Motion", self.law.motion),
            ("Measures", describe_measures(self.measures)),
        ]
        for index, measure in enumerate(self.measures):
            if len(self.measures) <= 6 or isinstance(measure, str) or measure in (1, 10):
                sigma = self.sigma_log10[index]
                scatter = "" if math.isnan(sigma) else f", sigma {sigma:.3f} (log10)"
                label = measure if isinstance(measure, str) else f"SD at {measure:g} s"
                rows.append((label, f"{self.median[index]:.3g} {unit_of(measure)}{scatter}"))
        return self.law.name, rows

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the median and the standard deviation of each measure.

        Returns
        -------
        pandas.DataFrame
            A row for each measure: `law`, `period_s`, `measure` ("sd", or a name such as "pga"),
            `median`, its `unit`, and `sigma_log10`.
        """
        import pandas as pd

        table = pd.DataFrame({"law": self.law.name, **measure_columns(m)} for m in self.measures)
        table = table.assign(median=self.median, unit=self.units, sigma_log10=self.sigma_log10)
        return with_notes(table, self)

    def plot(self, ax: "Axes | None" = None, *, band: bool = True) -> "Axes":
        """Draw the median displacement spectrum. Draw several on the same axes to compare GMPEs.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.
        band
            Whether to shade one standard deviation on either side.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        InputError
            If none of the measures is a period.
        """
        from s5hazard.render.laws.notebook import plot_motion

        return plot_motion(self, ax, band=band)


@checks_kinds
def predict(
    law: Law | str | Path, scenario: Scenario, measures: Sequence[Measure] | None = None
) -> ScenarioMotion:
    """Predict the ground motion of an earthquake scenario with a ground-motion model (GMPE).

    Between the GMPE's periods, the logarithm of the motion is linear in log T. Periods are never
    extrapolated. Magnitudes and distances are, with a note.

    Parameters
    ----------
    law
        The GMPE: a shipped name (see `law_names`), a folder, or a result of `load_law`.
    scenario
        The earthquake and the site.
    measures
        Periods in s, and any of "pga", "pgv", "rsd575", "rsd595" and "ia". By default, the
        standard periods within the GMPE's range, and every named measure that it has.

    Returns
    -------
    ScenarioMotion
        The median and the standard deviation of each measure.

    Raises
    ------
    InputError
        If the scenario is impossible or lacks a distance, or the GMPE does not cover a measure.

    Examples
    --------
    >>> import s5hazard
    >>> scenario = s5hazard.Scenario(mw=6.5, repi_km=20, vs30=400, mechanism="normal")
    >>> s5hazard.predict("lanzano_2019_rjb", scenario, [1, 10, "pga"])
    ScenarioMotion: lanzano_2019_rjb
      Scenario    Mw 6.5, Repi 20 km, Depth 10 km, Vs30 400 m/s, Mechanism normal
      Motion      5% damping, rotd50
      Measures    SD at 1, 10 s; pga
      SD at 1 s   2.5 cm, sigma 0.324 (log10)
      SD at 10 s  7.02 cm, sigma 0.288 (log10)
      pga         0.112 g, sigma 0.336 (log10)
      Notes       1, in .notes
    """
    law = law if isinstance(law, Law) else load_law(law)
    if measures is None:
        own = law.periods_s
        periods_s = np.union1d(STANDARD_PERIODS_S, own[[0, -1]] if own.size else own).tolist()
        measures = [
            *filter(law.covers, periods_s),
            *(m for m in law.measures if isinstance(m, str)),
        ]
    if not measures:
        raise InputError("Give at least one period or measure.")
    inputs = scenario.inputs()
    for name in law.distances:
        if math.isnan(inputs[name]):
            raise InputError(
                f"The GMPE {law.name} needs {name}. Give it, or a depth under the distance given."
            )
    arrays = {name: np.array(value, float) for name, value in inputs.items()}
    motion = law.predict(measures, arrays)
    notes = own_notes(law)
    if not law.in_range(arrays):
        notes.append(f"The scenario is outside its data ({law.range_label}).")
    if any(inputs[name] < law.distance_floor_km for name in law.distances):
        notes.append(f"The distance is raised to its floor, {law.distance_floor_km:g} km.")
    notes += ground_notes(law, inputs)
    if "rx_km" in law.form.inputs and scenario.rx_km is None:
        notes.append("With no Rx the site is on the footwall. The hanging wall has more motion.")
    if "dip_deg" in law.form.inputs and scenario.dip_deg is None:
        notes.append("With no dip the rupture is vertical.")
    used = {name: value for name, value in inputs.items() if name in law.form.inputs}
    return ScenarioMotion(
        law=law,
        scenario=scenario,
        inputs=used | dict(law.parameters),
        measures=tuple(measures),
        median=np.exp(motion.ln_median),
        sigma_log10=motion.sigma_ln / math.log(10),
        notes=tuple(notes),
    )


def ground_notes(law: Law, inputs: dict[str, float]) -> list[str]:
    notes = []
    if inputs["vs30"] < 800 and "vs30" not in law.form.inputs:
        notes.append("The GMPE has no site term, so the ground changes nothing.")
    elif inputs["ground_e"] and "ground_e" not in law.form.inputs:
        notes.append(
            f"The GMPE has no term for ground E, and takes it as a soil of {inputs['vs30']:g} m/s."
        )
    return notes

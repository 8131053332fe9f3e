"""What a law predicts for one earthquake at one site."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.ground import resolve_ground
from s5hazard.core.mechanism import RAKES_DEG
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.laws.folder import load_law
from s5hazard.laws.law import Law, Measure, unit_of

_LIMITS = {"mw": (1, 9.5), "depth_km": (0, 700), "ztor_km": (0, 700), "rake_deg": (-180, 180)}
_FARTHEST_KM = 2500
_NEVER_FARTHER = (
    ("repi_km", "rhypo_km"),
    ("rrup_km", "rhypo_km"),
    ("rjb_km", "rhypo_km"),
    ("rjb_km", "repi_km"),
    ("rjb_km", "rrup_km"),
)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Give at least one distance. The others are those of a point source at `depth_km`."""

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

    def inputs(self) -> dict[str, float]:
        """Every input of a law. One that cannot be had is NaN."""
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
            raise InputError("Give a distance: rhypo, repi, rrup or rjb, in km.")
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
            "depth_km": self.depth_km,
            "ztor_km": _first(self.ztor_km, self.depth_km),
            "vs30": ground.vs30,
            "ground_e": float(ground.category == "E"),
            "rake_deg": self._rake_deg(),
        }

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


@dataclass(frozen=True, eq=False)
class ScenarioMotion:
    law: Law
    inputs: dict[str, float]  # those that the law reads
    measures: tuple[Measure, ...]
    median: FloatArray  # SD in cm at a period; else in the measure's own unit
    sigma_log10: FloatArray  # NaN if the law gives none
    notes: tuple[str, ...]

    @property
    def units(self) -> list[str]:
        return [unit_of(each) for each in self.measures]


def predict(
    law: Law | str | Path, scenario: Scenario, measures: Sequence[Measure] | None = None
) -> ScenarioMotion:
    """A law's median and scatter: by default at the standard periods in its range, and by name."""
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
                f"The law {law.name} needs {name}. Give it, or a depth under the distance given."
            )
    arrays = {name: np.array(value, float) for name, value in inputs.items()}
    motion = law.predict(measures, arrays)
    notes = [law.note] if law.note else []
    if not law.in_range(arrays):
        notes.append(f"The scenario is outside its data ({range_label(law)}).")
    if any(inputs[name] < law.distance_floor_km for name in law.distances):
        notes.append(f"The distance is raised to its floor, {law.distance_floor_km:g} km.")
    notes += ground_notes(law, inputs)
    used = {name: value for name, value in inputs.items() if name in law.form.inputs}
    return ScenarioMotion(
        law,
        used | dict(law.parameters),
        tuple(measures),
        np.exp(motion.ln_median),
        motion.sigma_ln / math.log(10),
        tuple(notes),
    )


def range_label(law: Law) -> str:
    parts = []
    if law.mw_range:
        low, high = law.mw_range
        parts.append(f"Mw {low:g}-{high:g}" if low else f"Mw to {high:g}")
    if law.farthest_km:
        parts.append(f"{f'{law.nearest_km:g}-' if law.nearest_km else 'to '}{law.farthest_km:g} km")
    return ", ".join(parts) or "not stated"


def ground_notes(law: Law, inputs: dict[str, float]) -> list[str]:
    notes = []
    if inputs["vs30"] < 800 and "vs30" not in law.form.inputs:
        notes.append("The law has no site term, so the ground changes nothing.")
    elif inputs["ground_e"] and "ground_e" not in law.form.inputs:
        notes.append(
            f"The law has no term for ground E, and takes it as any soil of {inputs['vs30']:g} m/s."
        )
    return notes

"""The displacement capacity, period and damping of a class of buildings at three limit states.

Concrete follows DBELA (Crowley et al. 2004), and masonry Calvi (1999).
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.phrases import phrase

STATES = ("light", "severe", "collapse")
STATE_NAMES = (phrase("Light damage"), phrase("Severe damage"), phrase("Collapse"))
SAMPLES = 4096

_STRAINS = {
    "yield_strain": 1,
    "concrete_strain_severe": 2,
    "concrete_strain_collapse": 2,
    "steel_strain_severe": 3,
    "steel_strain_collapse": 3,
}
# Each mechanism's random variables, and the draw that each takes. States 2 and 3 share theirs.
VARIABLES = {
    "masonry": {
        "drift_light": 0,
        "drift_severe": 1,
        "drift_collapse": 1,
        "storey_height_m": 2,
        "pier_height_m": 3,
    },
    "column_sway": {"column_depth_m": 0, **_STRAINS, "storey_height_m": 4},
    "beam_sway": {"beam_length_m": 0, **_STRAINS, "beam_depth_m": 4, "storey_height_m": 5},
}
_HALTON_BASES = (2, 3, 5, 7, 11, 13)


@dataclass(frozen=True)
class BuildingClass:
    name: str
    storeys: int
    mechanism: str
    means: Mapping[str, float]  # of the random variables, and the constants
    covs: Mapping[str, float]  # coefficients of variation


@dataclass(frozen=True, eq=False)
class Capacities:
    """Each array is [state, building]."""

    displacement_cm: FloatArray
    period_s: FloatArray
    damping_pct: FloatArray

    @property
    def elastic_cm(self) -> FloatArray:
        """The displacement of the spectrum at 5% damping that brings a building to the state."""
        return np.asarray(self.displacement_cm / np.sqrt(10 / (5 + self.damping_pct)))


def capacities(kind: BuildingClass, drawn: Mapping[str, FloatArray] | None = None) -> Capacities:
    """Return the capacities of buildings with the values drawn, and otherwise the means."""
    values = {name: np.array([mean]) for name, mean in kind.means.items()} | dict(drawn or {})
    height_m = kind.storeys * values["storey_height_m"]
    formula = {"masonry": _masonry_m, "column_sway": _column_sway_m, "beam_sway": _beam_sway_m}
    states_m = np.broadcast_arrays(*formula[kind.mechanism](values, height_m, kind.storeys))
    displacement_m = np.maximum.accumulate(states_m)  # no state comes before a lighter one
    ductility = displacement_m / displacement_m[0]
    if kind.mechanism == "masonry":
        damping_pct = 5 + 25 * (1 - ductility**-0.5)
    else:
        damping_pct = 5 + 56.5 * (ductility - 1) / (np.pi * ductility)
    yield_period_s = values["period_factor"] * height_m ** values["period_power"]
    return Capacities(100 * displacement_m, yield_period_s * np.sqrt(ductility), damping_pct)


def _masonry_m(v: Mapping[str, FloatArray], height_m: FloatArray, _: int) -> list[FloatArray]:
    yield_m = v["k1"] * height_m * v["drift_light"]
    return [
        yield_m + v["k2"] * (v[f"drift_{state}"] - v["drift_light"]) * v["pier_height_m"]
        for state in STATES
    ]


def _column_sway_m(v: Mapping[str, FloatArray], height_m: FloatArray, _: int) -> list[FloatArray]:
    strain, storey_m = v["yield_strain"], v["storey_height_m"]
    elastic_m = 0.43 * height_m * strain * storey_m / v["column_depth_m"]
    found = [0.67 * elastic_m]
    for state in STATES[1:]:
        concrete, steel = v[f"concrete_strain_{state}"], v[f"steel_strain_{state}"]
        height_ratio = 0.67 - 0.17 * (steel - strain) / steel
        found.append(height_ratio * elastic_m + 0.5 * (concrete + steel - 2.14 * strain) * storey_m)
    return found


def _beam_sway_m(
    v: Mapping[str, FloatArray], height_m: FloatArray, storeys: int
) -> list[FloatArray]:
    strain = v["yield_strain"]
    effective_m = height_m * min(max(0.64 - 0.0125 * (storeys - 4), 0.44), 0.64)
    found = [0.5 * effective_m * strain * v["beam_length_m"] / v["beam_depth_m"]]
    for state in STATES[1:]:
        plastic = v[f"concrete_strain_{state}"] + v[f"steel_strain_{state}"] - 1.7 * strain
        found.append(found[0] + 0.5 * plastic * effective_m)
    return found


def sampled(kind: BuildingClass) -> Capacities:
    """Return the capacities of `SAMPLES` buildings, whose variables are lognormal."""
    drawn = {}
    for name, draw in VARIABLES[kind.mechanism].items():
        sigma = np.sqrt(np.log1p(kind.covs[name] ** 2))
        drawn[name] = kind.means[name] * np.exp(sigma * _normal_scores()[draw] - sigma**2 / 2)
    return capacities(kind, drawn)


@functools.cache
def _normal_scores() -> FloatArray:
    """Halton points, each moved to the middle of its own stratum. They need no seed."""
    from statistics import NormalDist  # SciPy's would add a third to the time of one site

    scores = np.array([NormalDist().inv_cdf((each + 0.5) / SAMPLES) for each in range(SAMPLES)])
    found = []
    for base in _HALTON_BASES:
        places = np.arange(SAMPLES.bit_length())
        digits = np.arange(1, SAMPLES + 1)[:, None] // base**places % base
        found.append(scores[(digits @ float(base) ** -(places + 1)).argsort().argsort()])
    return np.array(found)

"""Three damage indices of a history of displacement and force, and their statistics.

As Zafonte (1993) uses them, with two corrections: Park-Ang takes the dissipated energy and not the
whole work, and Cosenza-Manfredi counts each excursion once.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.compiled import compiled
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.results import Result, Rows
from s5hazard.structures.hysteresis import unloading_stiffness
from s5hazard.structures.results import (
    measured,
    single_values,
    table_of,
)

if TYPE_CHECKING:
    from pandas import DataFrame

INDEX_NAMES = {
    "park_ang": "Park-Ang",
    "roufaiel_meyer": "Roufaiel-Meyer",
    "cosenza_manfredi": "Cosenza-Manfredi",
}
INDICES = tuple(INDEX_NAMES)


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The yield and ultimate points of a member under monotonic load, for `damage_indices`.

    Use any consistent units: displacement and force, or curvature and moment.

    Parameters
    ----------
    yield_x, yield_force
        The deformation and the force at yield. Both are positive.
    ultimate_x, ultimate_force
        The deformation and the force at failure, past yield and under the elastic line.
    """

    yield_x: float
    yield_force: float
    ultimate_x: float
    ultimate_force: float

    def __post_init__(self) -> None:
        is_positive = (
            0 < self.yield_x < self.ultimate_x and min(self.yield_force, self.ultimate_force) > 0
        )
        if not (
            is_positive and self.ultimate_x * self.yield_force > self.yield_x * self.ultimate_force
        ):
            raise InputError(
                phrase(
                    "The ultimate point must lie past yield, under the elastic line. Check both."
                )
            )


@dataclass(frozen=True, repr=False)
class Damage(Result):
    """The damage indices at the end of one history, from `damage_indices`.

    An index is 0 until yield, and 1 or more at failure.

    Attributes
    ----------
    ductility
        The peak deformation over that at yield, on the side where this is greater.
    energy
        The dissipated energy, in the history's own units.
    park_ang
        The index of Park and Ang: peak deformation and dissipated energy.
    roufaiel_meyer
        The index of Roufaiel and Meyer: the growth of the secant flexibility.
    cosenza_manfredi
        The index of Cosenza and Manfredi: low-cycle fatigue over the plastic excursions.
    """

    ductility: float
    energy: float
    park_ang: float
    roufaiel_meyer: float
    cosenza_manfredi: float

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the indices in one row.

        Returns
        -------
        pandas.DataFrame
            One row, with a column for each attribute.
        """
        return table_of([single_values(self)], self)

    def _summary(self) -> tuple[str, Rows]:
        indices = [(label, measured(getattr(self, name))) for name, label in INDEX_NAMES.items()]
        return f"ductility {self.ductility:.3g}, dissipated energy {self.energy:.3g}", indices


@checks_kinds
def damage_indices(
    x: ArrayLike,
    force: ArrayLike,
    capacity: Capacity,
    *,
    negative: Capacity | None = None,
    beta: float = 0.15,
    exponent: float = 1.5,
    unloading_exponent: float = 0.0,
) -> Damage:
    """Compute the Park-Ang, Roufaiel-Meyer and Cosenza-Manfredi damage indices of a history.

    Parameters
    ----------
    x, force
        The deformation and the force at each step of a history that starts from rest, in the
        units of `capacity`.
    capacity
        The yield and ultimate points.
    negative
        Those of the negative side, as positive numbers, if they differ.
    beta
        The weight of the dissipated energy in the Park-Ang index; see `park_ang_beta`.
    exponent
        The exponent of the Cosenza-Manfredi index, from 1 to 10.
    unloading_exponent
        The unloading stiffness falls as the ductility to this power, as in `Oscillator`.

    Returns
    -------
    Damage
        The indices at the end of the history.

    Raises
    ------
    InputError
        If `x` and `force` are not flat arrays of numbers of one length.

    References
    ----------
    Park and Ang (1985). The indices are as Zafonte (1993) uses them, except that Park-Ang takes
    only the dissipated energy, and Cosenza-Manfredi counts each excursion once.

    Examples
    --------
    One push to three times the yield displacement:

    >>> import s5hazard
    >>> capacity = s5hazard.Capacity(yield_x=1, yield_force=1, ultimate_x=5, ultimate_force=1)
    >>> s5hazard.damage_indices([0, 1, 3], [0, 1, 1], capacity)
    Damage: ductility 3, dissipated energy 2
      Park-Ang          0.66
      Roufaiel-Meyer    0.5
      Cosenza-Manfredi  0.354
    """
    xs, forces = np.asarray(x, float), np.asarray(force, float)
    if xs.ndim != 1 or xs.shape != forces.shape or not (xs.size and np.isfinite(xs @ forces)):
        raise InputError(
            phrase("Give displacement and force as two flat arrays of numbers, of one length.")
        )
    require_within(phrase("Beta"), beta, 0, 2)
    require_within(phrase("The Cosenza-Manfredi exponent"), exponent, 1, 10)
    sides = np.array(
        [list(vars(each).values()) for each in (capacity, negative or capacity)], float
    )
    peaks, peak_forces, energy, cyclic = _walk(
        xs, forces, sides, float(exponent), float(unloading_exponent)
    )
    yield_x, yield_force, ultimate_x, ultimate_force = sides.T
    ductility = float((peaks / yield_x).max())
    if ductility <= 1:
        return Damage(ductility, energy=0, park_ang=0, roufaiel_meyer=0, cosenza_manfredi=0)
    first = yield_x / yield_force
    secant = np.where(peaks > yield_x, peaks / np.maximum(peak_forces, 1e-300), first)
    return Damage(
        ductility=ductility,
        energy=energy,
        park_ang=float(
            (peaks / ultimate_x).max() + beta * energy / (yield_force * ultimate_x).min()
        ),
        roufaiel_meyer=float(((secant - first) / (ultimate_x / ultimate_force - first)).max()),
        cosenza_manfredi=cyclic,
    )


@compiled
def _walk(
    xs: FloatArray, forces: FloatArray, sides: FloatArray, exponent: float, softening: float
) -> tuple[FloatArray, FloatArray, float, float]:
    """Each side's peak and its force, the dissipated energy, and the sum over excursions."""
    peaks, peak_forces = np.zeros(2), np.zeros(2)
    x, force, work, zero, cyclic, energy = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for index in range(len(xs) + 1):
        is_end = index == len(xs)
        if is_end or (force != 0 and force * forces[index] <= 0):
            side = 0 if force > 0 else 1
            ductility = max(peaks[side] / sides[side, 0], 1.0)
            hardening = (
                (peak_forces[side] / sides[side, 1] - 1) / (ductility - 1) if ductility > 1 else 0.0
            )
            stiffness = sides[side, 1] / sides[side, 0]
            stiffness *= min(unloading_stiffness(ductility, hardening, softening), 1.0)
            position = x - force / stiffness
            if is_end:
                energy = work - force**2 / (2 * stiffness)
            else:  # a spring that hardens much can cross zero while it yields
                position = min(max(position, min(x, xs[index])), max(x, xs[index]))
            towards = 0 if position > zero else 1
            cyclic += (abs(position - zero) / (sides[towards, 2] - sides[towards, 0])) ** exponent
            zero = position
        if not is_end:
            work += (xs[index] - x) * (forces[index] + force) / 2
            x, force = xs[index], forces[index]
            side = 0 if x > 0 else 1
            if abs(x) > peaks[side]:
                peaks[side], peak_forces[side] = abs(x), abs(force)
    return peaks, peak_forces, energy, cyclic


def park_ang_beta(
    *, shear_span_ratio: float, axial_load_ratio: float, steel_pct: float, confinement_pct: float
) -> float:
    """Estimate the coefficient beta of the Park-Ang index for a reinforced concrete member.

    Parameters
    ----------
    shear_span_ratio
        The shear span over the depth. A value under 1.7 counts as 1.7.
    axial_load_ratio
        The normalised axial load. A value under 0.2 counts as 0.2.
    steel_pct
        The longitudinal reinforcement, in percent. A value under 0.75 counts as 0.75.
    confinement_pct
        The confining reinforcement, in percent.

    Returns
    -------
    float
        The coefficient, which is never negative.

    References
    ----------
    Park and Ang (1985).

    Examples
    --------
    >>> import s5hazard
    >>> beta = s5hazard.park_ang_beta(
    ...     shear_span_ratio=4, axial_load_ratio=0.25, steel_pct=1.5, confinement_pct=1
    ... )
    >>> round(beta, 3)
    0.263
    """
    unconfined = -0.447 + 0.073 * max(shear_span_ratio, 1.7) + 0.24 * max(axial_load_ratio, 0.2)
    return max(float((unconfined + 0.314 * max(steel_pct, 0.75)) * 0.7**confinement_pct), 0)


@dataclass(frozen=True)
class Statistics:
    """Of one index over the records. The standard deviation has the divisor n."""

    least: float
    greatest: float
    mean: float
    deviation: float
    p_undamaged: float
    p_failure: float
    p_survival_if_yielded: float | None


def statistics_of(values: ArrayLike) -> Statistics:
    sample = np.asarray(values, float)
    undamaged, failing = float(np.mean(sample == 0)), float(np.mean(sample >= 1))
    return Statistics(
        least=float(sample.min()),
        greatest=float(sample.max()),
        mean=float(sample.mean()),
        deviation=float(sample.std()),
        p_undamaged=undamaged,
        p_failure=failing,
        p_survival_if_yielded=None if undamaged == 1 else 1 - failing / (1 - undamaged),
    )

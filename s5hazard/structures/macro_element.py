"""Masonry that overturns as one rigid body about a level hinge, and its capacity curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, naming, require_within
from s5hazard.core.notes import note
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.core.settings import read_settings
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.structures.capacity_curve import CapacityCurve
from s5hazard.structures.element_file import Element, ElementFile
from s5hazard.structures.overturning import RigidBody, Tie
from s5hazard.structures.results import measured

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

ULTIMATE_SHARE = 0.4  # of d0*, in the S5 method
_SUPPORT_FACTORS = {"cantilever": 6.2, "pinned": 2.2}


@dataclass(frozen=True, eq=False)
class CircolareInputs:
    """What only the Circolare's method uses."""

    body: RigidBody | None = None  # from which it makes its own curve
    instability_cm: float | None = None  # the body's local limit, in the Circolare's d
    mode_dampings_pct: tuple[float | None, ...] = ()
    ultimate_damping_pct: float | None = None
    period_growth_pct: float = 0
    free_period_s: float | None = None
    has_setback: bool | None = None  # of the hinge, for the masonry's strength; None if not known


@dataclass(frozen=True, eq=False, repr=False)
class MacroElement(Result):
    """A part of a masonry building that can overturn, for `check_mechanism`.

    Get one from `read_macro_element`, `MacroElement.from_curve` or `MacroElement.from_alpha0`.

    Parameters
    ----------
    curve
        The `CapacityCurve` of the equivalent oscillator: a* in g against d* in cm.
    local_limit_cm
        A value of d*, in cm, past which the element fails for another cause than overturning.
    modes
        For a hinge above the ground, each mode of the building as a pair: its period in s, and
        the size of its participation factor times its shape at the hinge (gamma psi).
    alpha0
        The multiplier of the weights that starts the mechanism. It is only shown.
    mass_t
        The participating mass M*, in tonnes. It is only shown.
    notes
        Remarks that a check by the S5 method passes on.
    circolare, description
        Internal: leave them out.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.MacroElement.from_alpha0(0.08, ultimate_cm=12, modes=[(0.4, 1.1, 10)])
    MacroElement: peak capacity 0.08 g, curve to 30 cm
      Activation multiplier  0.08
      Building's periods     0.4 s
    """

    curve: CapacityCurve
    local_limit_cm: float | None = None
    modes: tuple[tuple[float, float], ...] = ()
    alpha0: float | None = None
    mass_t: float | None = None
    notes: tuple[str, ...] = ()
    circolare: CircolareInputs = field(default_factory=CircolareInputs)
    description: Element | None = None

    @classmethod
    def from_curve(
        cls,
        curve: CapacityCurve,
        *,
        local_limit_cm: float | None = None,
        modes: Sequence[Sequence[float]] = (),
        free_period_s: float | None = None,
    ) -> "MacroElement":
        """Describe any mechanism by a capacity curve that was found elsewhere.

        Parameters
        ----------
        curve
            The curve of a* against d*. The Circolare's check divides it by the confidence factor.
        local_limit_cm
            A limit on d*, in cm. A curve that does not fall to zero needs one.
        modes
            For a hinge above the ground, each mode of the building: (period in s, gamma psi), or
            (period in s, gamma psi, damping in percent). Gamma psi is the participation factor
            times the mode's shape at the hinge. Only the Circolare's check uses the damping,
            which is 5% by default.
        free_period_s
            The period T0 of a free-standing element before it rocks, in s, for the Circolare's
            check.

        Returns
        -------
        MacroElement
            The element.
        """
        checked = [_checked_mode(each) for each in modes]
        if free_period_s is not None:
            require_within(phrase("The free-standing period in seconds"), free_period_s, 0.01, 4)
        return cls(
            curve=curve,
            local_limit_cm=local_limit_cm,
            modes=tuple((period_s, gamma_psi) for period_s, gamma_psi, _ in checked),
            circolare=CircolareInputs(
                mode_dampings_pct=tuple(damping_pct for _, _, damping_pct in checked),
                free_period_s=free_period_s,
            ),
        )

    @classmethod
    def from_alpha0(
        cls,
        alpha0: float,
        *,
        ultimate_cm: float,
        modes: Sequence[Sequence[float]] = (),
        free_period_s: float | None = None,
    ) -> "MacroElement":
        """Describe a mechanism by two numbers: a straight curve, with all the mass taking part.

        Parameters
        ----------
        alpha0
            The multiplier of the weights that starts the mechanism.
        ultimate_cm
            The ultimate displacement, in cm: 0.4 times that at which the element overturns.
        modes
            For a hinge above the ground, each mode of the building: (period in s, gamma psi), or
            (period in s, gamma psi, damping in percent). Gamma psi is the participation factor
            times the mode's shape at the hinge. Only the Circolare's check uses the damping,
            which is 5% by default.
        free_period_s
            The period T0 of a free-standing element before it rocks, in s, for the Circolare's
            check.

        Returns
        -------
        MacroElement
            The element.
        """
        curve = straight_curve(alpha0, ultimate_cm)
        return replace(
            cls.from_curve(curve, modes=modes, free_period_s=free_period_s), alpha0=alpha0
        )

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the element's capacity curve, as the S5 method takes it.

        Returns
        -------
        pandas.DataFrame
            A row for each point, with `displacement_cm` and `acceleration_g`.
        """
        return with_notes(self.curve.to_dataframe(), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the element's capacity curve, as the S5 method takes it.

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

        return notebook.plot_element(self, ax)

    def _summary(self) -> tuple[str, Rows]:
        peak_g, last_cm = self.curve.acceleration_g.max(), self.curve.displacement_cm[-1]
        periods = ", ".join(measured(period_s, "s") for period_s, _ in self.modes)
        return f"peak capacity {peak_g:.3g} g, curve to {last_cm:.3g} cm", [
            ("Activation multiplier", measured(self.alpha0)),
            ("Participating mass", measured(self.mass_t, "t")),
            ("Local limit", measured(self.local_limit_cm, "cm")),
            ("Building's periods", periods),
            ("Free-standing period", measured(self.circolare.free_period_s, "s")),
        ]


def straight_curve(alpha0: float, ultimate_cm: float) -> CapacityCurve:
    """Return the curve of an element known by two numbers, all of whose mass takes part."""
    return CapacityCurve.of([0, ultimate_cm / ULTIMATE_SHARE], [alpha0, 0])


def _checked_mode(mode: Sequence[float]) -> tuple[float, float, float | None]:
    if np.shape(mode) not in ((2,), (3,)):
        raise InputError(
            phrase("Give each mode as its period and gamma psi, with or without its damping.")
        )
    damping_pct = mode[2] if len(mode) == 3 else None
    if damping_pct is not None:
        require_within(phrase("A mode's damping in percent"), damping_pct, 1, 50)
    require_within(phrase("A mode's period in seconds"), mode[0], 0.01, 20)
    if not math.isfinite(mode[1]):
        raise InputError(phrase("A mode's gamma psi is not a number. Give one."))
    return mode[0], abs(mode[1]), damping_pct


def read_macro_element(path: str | Path) -> MacroElement:
    """Read a masonry wall that overturns about a hinge, and compute its capacity curve.

    The curve comes from virtual work at each finite rotation (kinematic limit analysis).

    Parameters
    ----------
    path
        A TOML file of blocks, loads, ties and the building, as the manual's page on structures
        describes. Its x runs inwards from the outer face, and its z up from the hinge, in m.

    Returns
    -------
    MacroElement
        The element, for `check_mechanism`.

    Raises
    ------
    InputError
        If the file is faulty, or the element would overturn with no earthquake.

    Examples
    --------
    >>> from pathlib import Path
    >>> import s5hazard
    >>> text = "block = [{height_m = 6, thickness_m = 0.6, weight_kn = 100}]"
    >>> _ = Path("wall.toml").write_text(text)
    >>> s5hazard.read_macro_element("wall.toml")
    MacroElement: peak capacity 0.1 g, curve to 30 cm
      Activation multiplier  0.1
      Participating mass     10.2 t
    """
    given = read_settings(Path(path), ElementFile)
    with naming(path):
        return analysed(given, InputFile.at(Path(path)))


def _masses(given: Element) -> FloatArray:
    """Rows of weight, x from the outer face, z, and 1 if the weight bears on the element."""
    rows, base_m = [], 0.0
    for number, block in enumerate(given.block, 1):
        if bool(block.weight_kn) == bool(block.length_m and block.unit_weight_kn_m3):
            raise InputError(
                phrase(
                    "Give block {number} either weight_kn, or length_m and unit_weight_kn_m3.",
                    number=number,
                )
            )
        volume_m3 = block.height_m * block.thickness_m * (block.length_m or 0)
        weight_kn = block.weight_kn or volume_m3 * (block.unit_weight_kn_m3 or 0)
        rows.append((weight_kn, block.x_m + block.thickness_m / 2, base_m + block.height_m / 2, 1))
        base_m += block.height_m
    for number, load in enumerate(given.load, 1):
        if load.x_m is None and not load.horizontal_only:
            raise InputError(
                phrase("Give load {number} its x_m, from the outer face.", number=number)
            )
        rows.append((load.weight_kn, load.x_m or 0, load.z_m, not load.horizontal_only))
    if any(each.z_m > base_m + max(0.25 * base_m, 1) for each in given.load):
        raise InputError(
            phrase(
                "A load is far above the blocks, which end at {base_m:g} m. Measure z from the "
                "hinge.",
                base_m=base_m,
            )
        )
    if any(each.z_m > base_m * (1 + 1e-9) for each in given.tie):
        raise InputError(
            phrase(
                "A tie is above the blocks, which end at {base_m:g} m. Measure z from the hinge.",
                base_m=base_m,
            )
        )
    return np.array(rows, float).T


def analysed(given: Element, *files: InputFile) -> MacroElement:
    if 0 < given.hinge_setback_pct < 0.5:
        raise InputError(
            phrase("hinge_setback_pct is in percent, and looks like a ratio. Give 5 for 5%.")
        )
    if 0 < given.building.period_growth_pct <= 2:
        raise InputError(
            phrase("period_growth_pct is in percent, and looks like a ratio. Give 50 for 50%.")
        )
    weight_kn, x_m, z_m, bears = _masses(given)
    x_m = x_m - given.hinge_x_m
    ties = tuple(
        Tie(
            each.force_kn * each.z_m,
            each.elongation_cm and math.asin(min(each.elongation_cm / 100 / each.z_m, 1)),
        )
        for each in given.tie
    )
    body = RigidBody(
        weight_kn, x_m, z_m, bears, sum(each.thrust_kn * each.z_m for each in given.load), ties
    )
    if body.alpha(0, ties) <= 0:
        raise InputError(
            phrase("The element overturns with no earthquake. Check the loads and their x_m.")
        )
    if body.alpha(body.flat_angle, ties) >= 0:
        raise InputError(
            phrase("The ties would hold the element lying flat. Check their force and z_m.")
        )
    share = body.mass_share
    to_spectral = 1 if given.displacement == "report" else 1 / share
    angles = np.linspace(0, body.overturning_angle(ties), 201)
    alphas = np.maximum([body.alpha(each, ties) for each in angles[:-1]] + [0], 0)
    limits_cm = [given.local_limit_cm] if given.local_limit_cm else []
    limits_cm += [
        to_spectral * float(body.control_cm(each.failing_angle))
        for each in ties
        if each.failing_angle
    ]
    unlimited = phrase(
        "A tie has no elongation_cm, so it is taken to hold however far it is stretched."
    )
    has_unlimited_tie = any(each.failing_angle is None for each in ties)
    building = given.building
    return MacroElement(
        curve=CapacityCurve(to_spectral * body.control_cm(angles), alphas / share, files),
        local_limit_cm=min(limits_cm, default=None),
        modes=tuple(building.modes()),
        alpha0=body.alpha(0, ties),
        mass_t=float(share * weight_kn.sum() * 100 / GRAVITY_CM_S2),
        notes=(note("method", unlimited),) if has_unlimited_tie else (),
        circolare=CircolareInputs(
            body=body,
            instability_cm=given.local_limit_cm and given.local_limit_cm / to_spectral / share,
            mode_dampings_pct=tuple(each.damping_pct for each in building.mode),
            ultimate_damping_pct=building.ultimate_damping_pct,
            period_growth_pct=building.period_growth_pct,
            free_period_s=_free_period_s(given),
            has_setback=given.hinge_setback_pct > 0,
        ),
        description=given,
    )


def free_period_s(
    support: str, length_m: float, thickness_m: float, unit_weight_kn_m3: float, modulus_mpa: float
) -> float:
    """T_0 of a wall that stands free, before it starts to rock (Circolare, C8.7.1.2.1.5)."""
    stiffness = 1000 * modulus_mpa * GRAVITY_CM_S2 / 100
    return (
        _SUPPORT_FACTORS[support]
        * length_m**2
        / thickness_m
        * math.sqrt(unit_weight_kn_m3 / stiffness)
    )


def _free_period_s(given: Element) -> float | None:
    if (free := given.free_standing) is None:
        return None
    lowest = given.block[0]
    if free.period_s and not free.elastic_modulus_mpa:
        return free.period_s
    if free.period_s or not (free.elastic_modulus_mpa and lowest.unit_weight_kn_m3):
        raise InputError(
            phrase(
                "Give free_standing either period_s, or elastic_modulus_mpa with the first block's "
                "unit_weight_kn_m3."
            )
        )
    height_m = sum(each.height_m for each in given.block)
    return free_period_s(
        free.support,
        height_m,
        lowest.thickness_m,
        lowest.unit_weight_kn_m3,
        free.elastic_modulus_mpa,
    )

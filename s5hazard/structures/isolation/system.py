"""An isolated structure, as its designer describes it."""

import math
from collections.abc import Sequence
from dataclasses import MISSING, dataclass

from s5hazard.core.errors import InputError
from s5hazard.core.option import option, options_of, require_spans
from s5hazard.core.phrases import join, phrase

KINDS = {  # each with the values that describe it
    "pendulum": ("friction", "radius_m"),
    "lead-rubber": ("strength_kn", "k1_kn_m", "k2_kn_m"),
    "linear": ("period_s", "damping_pct"),
}
KIND_NAMES = {
    "pendulum": phrase("Friction pendulum"),
    "lead-rubber": phrase("Lead-rubber bearings"),
    "linear": phrase("Given period and damping"),
}
MOST_DEVICES = 2000


@dataclass(frozen=True, kw_only=True)
class IsolationSystem:
    """A base-isolated structure, for `check_isolation`.

    Give a friction pendulum, lead-rubber bearings, or a period and a damping. Forces and
    stiffnesses are those of all the devices together. The rest is optional, and a condition of
    the code that needs a missing value is left for the designer to check.

    Parameters
    ----------
    mass_t
        The mass of the superstructure, in tonnes.
    friction, radius_m
        A pendulum's coefficient of friction, as a ratio, and its effective radius in m.
    strength_kn, k1_kn_m, k2_kn_m
        A bilinear loop's force at no displacement in kN, and its stiffnesses before and after
        yield in kN/m.
    period_s, damping_pct
        A linear system's period in s, and its damping in percent.
    lower_strength_factor, upper_strength_factor
        The least and the greatest friction or strength, over the nominal one.
    lower_stiffness_factor, upper_stiffness_factor
        The least and the greatest stiffness, over the nominal one. A pendulum's does not vary.
    length_m, width_m
        The plan's sides along x and y, in m. With `devices`, the default is their extent.
    devices_x, devices_y
        The numbers of equal devices along x and y, on a regular grid that spans the plan.
    devices
        In place of that grid, each device as (x in m, y in m) or (x, y, relative stiffness).
    mass_offset_x_m, mass_offset_y_m
        The centre of mass from the middle of the devices' extent, in m. The accidental
        eccentricity is added to it.
    capacity_cm
        The displacement that the devices can take, in cm.
    fixed_base_period_s
        The superstructure's period on a fixed base, in s.
    vertical_stiffness_kn_m
        The vertical stiffness of all the devices, in kN/m.
    height_m, storeys
        The superstructure's height in m, and its number of storeys.
    substructure_period_s
        The substructure's own period, in s.

    Raises
    ------
    InputError
        If a value is out of range, or the values describe no one kind of system.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.IsolationSystem(mass_t=2000, friction=0.03, radius_m=2.5).kind
    'pendulum'
    """

    mass_t: float = option(
        MISSING,
        metavar="T",
        help="Mass of the superstructure, in tonnes.",
        span=(0.1, 1e7),
        label=phrase("Isolated mass (t)"),
        section="system",
    )
    friction: float | None = option(
        metavar="MU",
        help="A pendulum's coefficient of friction, such as 0.03.",
        span=(0.001, 0.3),
        label=phrase("Friction coefficient μ"),
        section="pendulum",
    )
    radius_m: float | None = option(
        metavar="R",
        help="Its effective radius, in m.",
        span=(0.3, 20),
        label=phrase("Effective radius (m)"),
        section="pendulum",
    )
    strength_kn: float | None = option(
        metavar="Q",
        help="Or lead-rubber bearings: the force of them all at no displacement, in kN.",
        span=(0.01, 1e7),
        label=phrase("Strength Q (kN)"),
        section="lead-rubber",
    )
    k1_kn_m: float | None = option(
        metavar="K1",
        help="Their stiffness before yield, in kN/m.",
        span=(0.1, 1e10),
        label=phrase("Stiffness K1 (kN/m)"),
        section="lead-rubber",
    )
    k2_kn_m: float | None = option(
        metavar="K2",
        help="Their stiffness after yield, in kN/m.",
        span=(0.1, 1e9),
        label=phrase("Stiffness K2 (kN/m)"),
        section="lead-rubber",
    )
    period_s: float | None = option(
        metavar="S",
        help="Or a linear system's period, in s. Give its damping too.",
        span=(0.3, 10),
        label=phrase("Period (s)"),
        section="linear",
    )
    damping_pct: float | None = option(span=(1, 60), label=phrase("Damping (%)"), section="linear")
    lower_strength_factor: float | None = option(
        metavar="RATIO",
        help="The least friction or strength, over the nominal one.  [default: 1]",
        span=(0.2, 1),
        label=phrase("Lower factor on μ or Q"),
        section="bounds",
    )
    upper_strength_factor: float | None = option(
        metavar="RATIO",
        help="The greatest friction or strength, over the nominal one.  [default: 1]",
        span=(1, 5),
        label=phrase("Upper factor on μ or Q"),
        section="bounds",
    )
    lower_stiffness_factor: float | None = option(
        metavar="RATIO",
        help="The least stiffness of rubber, over the nominal one.  [default: 1]",
        span=(0.2, 1),
        label=phrase("Lower factor on stiffness"),
        section="bounds",
    )
    upper_stiffness_factor: float | None = option(
        metavar="RATIO",
        help="The greatest stiffness of rubber, over the nominal one.  [default: 1]",
        span=(1, 5),
        label=phrase("Upper factor on stiffness"),
        section="bounds",
    )
    length_m: float | None = option(
        metavar="M",
        help="The plan's side along x, in m, for torsion.",
        span=(0.5, 900),
        label=phrase("Side along x (m)"),
        section="plan",
    )
    width_m: float | None = option(
        metavar="M",
        help="Its side along y, in m.",
        span=(0.5, 900),
        label=phrase("Side along y (m)"),
        section="plan",
    )
    devices_x: int | None = option(
        metavar="N",
        help="The number of equal devices along x, on a regular grid that spans the plan.",
        span=(2, 100),
        is_whole=True,
        label=phrase("Devices along x"),
        section="plan",
    )
    devices_y: int | None = option(
        metavar="N",
        help="Their number along y.",
        span=(2, 100),
        is_whole=True,
        label=phrase("Devices along y"),
        section="plan",
    )
    devices: Sequence[Sequence[float]] = ()
    mass_offset_x_m: float | None = option(
        metavar="M",
        help="The centre of mass from the devices' middle along x, in m, without the accidental "
        "eccentricity.  [default: 0]",
        span=(-450, 450),
        label=phrase("Centre of mass, x (m)"),
        section="plan",
    )
    mass_offset_y_m: float | None = option(
        metavar="M",
        help="The same along y.  [default: 0]",
        span=(-450, 450),
        label=phrase("Centre of mass, y (m)"),
        section="plan",
    )
    capacity_cm: float | None = option(
        metavar="CM",
        help="The displacement that the devices can take, in cm.",
        span=(2, 150),
        label=phrase("Devices' capacity (cm)"),
        section="system",
    )
    fixed_base_period_s: float | None = option(
        metavar="S",
        help="The superstructure's period on a fixed base, in s.",
        span=(0.01, 10),
        label=phrase("Fixed-base period (s)"),
        section="building",
    )
    vertical_stiffness_kn_m: float | None = option(
        metavar="KV",
        help="The vertical stiffness of all the devices, in kN/m.",
        span=(100, 1e13),
        label=phrase("Vertical stiffness (kN/m)"),
        section="building",
    )
    height_m: float | None = option(
        metavar="M",
        help="The superstructure's height, in m.",
        span=(0.5, 400),
        label=phrase("Height (m)"),
        section="building",
    )
    storeys: int | None = option(
        metavar="N",
        help="Its number of storeys.",
        span=(1, 100),
        is_whole=True,
        label=phrase("Storeys"),
        section="building",
    )
    substructure_period_s: float | None = option(
        metavar="S",
        help="The substructure's own period, in s.",
        span=(0, 5),
        label=phrase("Substructure's period (s)"),
        section="building",
    )

    def __post_init__(self) -> None:
        require_spans(self)
        begun = [kind for kind, names in KINDS.items() if self._given(*names)]
        if len(begun) != 1:
            raise InputError(
                phrase(
                    "Give one system: a pendulum's friction and radius; or the strength, K1 and K2 "
                    "of lead-rubber bearings; or a period and a damping."
                )
            )
        self._require(*KINDS[self.kind])
        if self.k1_kn_m and self.k2_kn_m and self.k1_kn_m <= self.k2_kn_m:
            raise InputError(phrase("K1 must be greater than K2. Check the two stiffnesses."))
        if self.kind == "pendulum":
            self._refuse("lower_stiffness_factor", "upper_stiffness_factor")
        if self.kind == "linear":
            self._refuse("lower_strength_factor", "upper_strength_factor")
        self._check_plan()

    @property
    def kind(self) -> str:
        """One of "pendulum", "lead-rubber" and "linear"."""
        return next(kind for kind, names in KINDS.items() if self._given(*names))

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def _labels(self, names: Sequence[str]) -> str:
        return join(", ", [options_of(self)[name].label for name in names])

    def _require(self, *names: str) -> None:
        if missing := [name for name in names if getattr(self, name) is None]:
            raise InputError(phrase("Give these too: {names}.", names=self._labels(missing)))

    def _refuse(self, *names: str) -> None:
        if given := self._given(*names):
            raise InputError(
                phrase(
                    "These have no effect on this system: {names}. Leave them out.",
                    names=self._labels(given),
                )
            )

    def _check_plan(self) -> None:
        grid = ("length_m", "width_m", "devices_x", "devices_y")
        object.__setattr__(self, "devices", tuple(tuple(map(float, e)) for e in self.devices))
        if not self.devices:
            if self._given(*grid, "mass_offset_x_m", "mass_offset_y_m"):
                self._require(*grid)
            return
        self._refuse("devices_x", "devices_y")
        if not 3 <= len(self.devices) <= MOST_DEVICES:
            raise InputError(phrase("List from 3 to {most} devices.", most=MOST_DEVICES))
        for number, device in enumerate(self.devices, 1):
            is_sound = len(device) in (2, 3) and all(map(math.isfinite, device))
            if not is_sound or min(device[2:], default=1) <= 0:
                raise InputError(
                    phrase(
                        "Give device {number} its x and y in m, and any stiffness above zero.",
                        number=number,
                    )
                )
        if len({len(each) for each in self.devices}) > 1:
            raise InputError(phrase("Give a stiffness to every device, or to none."))

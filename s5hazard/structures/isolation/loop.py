"""The force-displacement loop of all the devices together, at each set of properties."""

import math
from dataclasses import dataclass

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.structures.isolation.system import IsolationSystem

GRAVITY_M_S2 = GRAVITY_CM_S2 / 100
PROPERTY_NAMES = {"lower": phrase("lower"), "nominal": phrase("nominal"), "upper": phrase("upper")}
_PERIODS_S, _STRENGTH_SHARES, _MOST_YIELD_M = (0.3, 12), (0.001, 0.5), 0.3


@dataclass(frozen=True)
class Loop:
    """A bilinear loop. A pendulum is rigid until it slides, and a linear system has no strength."""

    mass_t: float
    strength_kn: float
    k2_kn_m: float
    yield_m: float = 0
    viscous_pct: float = 0

    def force_kn(self, displacement_m: float) -> float:
        yielded = 1 if displacement_m >= self.yield_m else displacement_m / self.yield_m
        return yielded * self.strength_kn + self.k2_kn_m * displacement_m

    def stiffness_kn_m(self, displacement_m: float) -> float:
        return self.force_kn(displacement_m) / displacement_m

    def period_s(self, displacement_m: float) -> float:
        return 2 * math.pi * math.sqrt(self.mass_t / self.stiffness_kn_m(displacement_m))

    def damping_pct(self, displacement_m: float) -> float:
        cycle_knm = 4 * self.strength_kn * max(displacement_m - self.yield_m, 0)
        return self.viscous_pct + 100 * cycle_knm / (
            2 * math.pi * self.force_kn(displacement_m) * displacement_m
        )

    def unloaded_m(self, peak_m: float) -> float:
        """Return d_z, at which the force vanishes on unloading from a peak."""
        if peak_m <= self.yield_m:
            return 0.0
        k1_kn_m = self.k2_kn_m + self.strength_kn / self.yield_m if self.yield_m else math.inf
        return min(peak_m - self.force_kn(peak_m) / k1_kn_m, self.strength_kn / self.k2_kn_m)


def loops_of(system: IsolationSystem) -> dict[str, Loop]:
    """Return the nominal loop, and the lower and upper ones where they differ from it."""
    factors = {
        "lower": (system.lower_strength_factor or 1, system.lower_stiffness_factor or 1),
        "nominal": (1, 1),
        "upper": (system.upper_strength_factor or 1, system.upper_stiffness_factor or 1),
    }
    loops = {
        name: _loop(system, *own)
        for name, own in factors.items()
        if name == "nominal" or own != (1, 1)
    }
    if system.kind == "lead-rubber":
        _check_units(loops["nominal"])
    return loops


def _loop(system: IsolationSystem, on_strength: float, on_stiffness: float) -> Loop:
    mass_t = system.mass_t
    if system.friction and system.radius_m:
        weight_kn = mass_t * GRAVITY_M_S2
        return Loop(mass_t, on_strength * system.friction * weight_kn, weight_kn / system.radius_m)
    if system.strength_kn and system.k1_kn_m and system.k2_kn_m:
        strength_kn = on_strength * system.strength_kn
        yield_m = strength_kn / (on_stiffness * (system.k1_kn_m - system.k2_kn_m))
        return Loop(mass_t, strength_kn, on_stiffness * system.k2_kn_m, yield_m)
    assert system.period_s and system.damping_pct  # noqa: PT018
    stiffness_kn_m = on_stiffness * mass_t * (2 * math.pi / system.period_s) ** 2
    return Loop(mass_t, 0, stiffness_kn_m, viscous_pct=system.damping_pct)


def _check_units(loop: Loop) -> None:
    """Catalogues give kN/mm, and for one device."""
    period_s = 2 * math.pi * math.sqrt(loop.mass_t / loop.k2_kn_m)
    share = loop.strength_kn / (loop.mass_t * GRAVITY_M_S2)
    if not (
        _PERIODS_S[0] <= period_s <= _PERIODS_S[1]
        and _STRENGTH_SHARES[0] <= share <= _STRENGTH_SHARES[1]
        and loop.yield_m <= _MOST_YIELD_M
    ):
        raise InputError(
            phrase(
                "These bearings would yield at {yield_cm:.3g} cm and {share:.2%} of the weight, "
                "with a period of {period_s:.3g} s after yield. Give the totals of all the "
                "devices, in kN and kN/m, and the mass in tonnes.",
                yield_cm=100 * loop.yield_m,
                share=share,
                period_s=period_s,
            )
        )

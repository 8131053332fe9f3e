"""Ground classes and their Vs30, in m/s."""

import math
from dataclasses import dataclass

from s5hazard.core.errors import InputError

ROCK_VS30 = 800.0
STIFFEST_VS30 = 4000.0
# E is defined by layering. Its band is the one that the site factor gives it, which is C's.
VS30_BANDS = {
    "A": (ROCK_VS30, STIFFEST_VS30),
    "B": (360.0, ROCK_VS30),
    "C": (180.0, 360.0),
    "D": (100.0, 180.0),
    "E": (180.0, 360.0),
}


@dataclass(frozen=True)
class Ground:
    category: str
    vs30: float
    vs30_is_assumed: bool = False


def resolve_ground(category: str | None = None, vs30: float | None = None) -> Ground:
    """The ground meant by a class, a Vs30, both or neither (ground A).

    A class alone stands for its softest bound.
    """
    if category is not None:
        category = category.strip().upper()
        if category not in VS30_BANDS:
            raise InputError(f"Unknown ground class {category!r}. Use A, B, C, D or E.")
    if vs30 is None:
        category = category or "A"
        return Ground(category, VS30_BANDS[category][0], vs30_is_assumed=category != "A")
    softest = VS30_BANDS["D"][0]
    if not (math.isfinite(vs30) and softest <= vs30 <= STIFFEST_VS30):
        raise InputError(
            f"Vs30 {vs30:g} is outside {softest:g} to {STIFFEST_VS30:g} m/s. Give it in m/s; "
            f"below {softest:g} m/s there is no site factor, and the site needs its own study."
        )
    by_vs30 = next(name for name in "ABCD" if vs30 >= VS30_BANDS[name][0])
    low, high = VS30_BANDS[category or by_vs30]
    if not low <= vs30 <= high:
        raise InputError(
            f"Vs30 {vs30:g} m/s is ground {by_vs30}, while ground {category} runs from {low:g} to "
            f"{high:g} m/s. Give one of the two, or make them agree."
        )
    return Ground(category or by_vs30, float(vs30))

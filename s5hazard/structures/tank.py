"""An upright cylindrical tank, as its designer describes it."""

from dataclasses import MISSING, dataclass

from s5hazard.core.errors import InputError
from s5hazard.core.option import option, require_spans
from s5hazard.core.phrases import phrase


@dataclass(frozen=True, kw_only=True)
class Tank:
    """An upright cylindrical tank on the ground, for `check_sloshing`.

    Parameters
    ----------
    radius_m
        The inner radius, in m.
    depth_m
        The depth of the liquid, in m.
    wall_height_m
        The height of the wall, or of the roof at the wall, from the same bottom, in m.
    damping_pct
        The damping of the sloshing, in percent. The default is 0.5.

    Raises
    ------
    InputError
        If a value is out of range, or the wall is under the liquid.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.Tank(radius_m=10, depth_m=8).damping_pct
    0.5
    """

    radius_m: float = option(
        MISSING,
        metavar="R",
        help="The tank's inner radius, in m.",
        span=(0.2, 80),
        label=phrase("Inner radius (m)"),
    )
    depth_m: float = option(
        MISSING,
        metavar="H",
        help="The depth of the liquid, in m.",
        span=(0.1, 60),
        label=phrase("Depth of the liquid (m)"),
    )
    wall_height_m: float | None = option(
        metavar="M",
        help="The height of the wall, in m, to check the freeboard.",
        span=(0.1, 80),
        label=phrase("Height of the wall (m)"),
    )
    damping_pct: float = option(0.5, span=(0.5, 30), label=phrase("Damping (%)"))

    def __post_init__(self) -> None:
        require_spans(self)
        if self.wall_height_m is not None and self.wall_height_m < self.depth_m:
            raise InputError(
                phrase("The wall is lower than the liquid. Measure both from the tank's bottom.")
            )

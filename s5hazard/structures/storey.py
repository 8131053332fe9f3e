"""One storey with a rigid floor, asymmetric in plan and shaken along y, and its two modes."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, cast

from s5hazard.core.errors import InputError, naming, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.reading import read_table
from s5hazard.structures.results import (
    measured,
    single_values,
    table_of,
)

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = {"x_m": ["x"], "y_m": ["y"], "kx_kn_m": [], "ky_kn_m": []}


@dataclass(frozen=True)
class Modes:
    period_1_s: float
    period_3_s: float
    mass_share_1: float
    mass_share_3: float
    alpha: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Storey(Result):
    """A single storey with a rigid floor that is asymmetric in plan, for `torsional_response`.

    Parameters
    ----------
    period_s
        The uncoupled lateral period T_L, in s.
    eccentricity
        The distance e between the centres of mass and stiffness, over the plan's diagonal.
    stiffness_ratio
        Omega: the radius of gyration of stiffness, about its centre, over that of mass. A storey
        is stiff in torsion if this is over 1.
    length_m
        The side of the plan across the motion, in m.
    width_m
        The side of the plan along the motion, in m.
    files, notes
        The input files and remarks that `read_storey` passes on to results.
    """

    period_s: float
    eccentricity: float
    stiffness_ratio: float
    length_m: float
    width_m: float
    files: tuple[InputFile, ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_within(phrase("The period in seconds"), self.period_s, 0.01, 20)
        require_within(
            phrase("The eccentricity, as a share of the diagonal,"), self.eccentricity, 0, 1
        )
        require_within(phrase("The stiffness ratio"), self.stiffness_ratio, 0.01, 10)
        for side_m in (self.length_m, self.width_m):
            require_within(phrase("A side of the plan in metres"), side_m, 0.1, 499)

    @property
    def radius_m(self) -> float:
        """The radius of gyration of mass (rho), for a uniform rectangle."""
        return math.hypot(self.length_m, self.width_m) / math.sqrt(12)

    @property
    def kappa(self) -> float:
        return self.length_m / (2 * self.radius_m)

    def modes(self) -> Modes:
        e, omega = self.eccentricity, self.stiffness_ratio
        if e == 0:  # the twisting mode is not excited
            return Modes(self.period_s, self.period_s, mass_share_1=1, mass_share_3=0, alpha=0)
        g2 = omega**2 + 12 * e**2
        root = math.sqrt((g2 - 1) ** 2 + 48 * e**2)
        third = (1 + g2 + root) / 2
        first, share = omega**2 / third, min(max((third - 1) / root, 0), 1)
        return Modes(
            period_1_s=self.period_s / math.sqrt(first),
            period_3_s=self.period_s / math.sqrt(third),
            mass_share_1=share,
            mass_share_3=1 - share,
            alpha=4 * math.sqrt(3) * e / root,
        )

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the storey in one row.

        Returns
        -------
        pandas.DataFrame
            One row, with the storey's five numbers.
        """
        return table_of([single_values(self)], self)

    def _summary(self) -> tuple[str, Rows]:
        return f"{self.length_m:g} m by {self.width_m:g} m", [
            ("Uncoupled period", measured(self.period_s, "s")),
            ("Eccentricity", measured(self.eccentricity)),
            ("Stiffness ratio", measured(self.stiffness_ratio)),
        ]


@takes_frames("path")
def read_storey(path: TableSource, *, mass_t: float, length_m: float, width_m: float) -> Storey:
    """Find a storey's period, eccentricity and torsional stiffness from its columns and walls.

    The motion is along y.

    Parameters
    ----------
    path
        A table's path, or a DataFrame, with a row for each column or wall: `x_m` and `y_m` from
        the centre of mass, and the lateral stiffnesses `kx_kn_m` and `ky_kn_m`.
    mass_t
        The floor's mass, in tonnes.
    length_m, width_m
        The sides of the plan along x and along y, in m.

    Returns
    -------
    Storey
        Its `notes` say which edge is the flexible one.

    Raises
    ------
    InputError
        If a member is off the plan, or nothing is stiff along y.

    Examples
    --------
    >>> import pandas as pd
    >>> import s5hazard
    >>> walls = pd.DataFrame({"x_m": [-9, 9], "y_m": 0, "kx_kn_m": 0, "ky_kn_m": [6000, 12000]})
    >>> s5hazard.read_storey(walls, mass_t=200, length_m=20, width_m=10)
    Storey: 20 m by 10 m
      Uncoupled period  0.662 s
      Eccentricity      0.134
      Stiffness ratio   1.31
      Notes             1, in .notes
    """
    require_within(phrase("The mass in tonnes"), mass_t, 0.001, 1e8)
    table = read_table(Path(cast("str | Path", path)), list(_COLUMNS), _COLUMNS)
    x_m, y_m = table.numbers("x_m"), table.numbers("y_m")
    kx, ky = table.numbers("kx_kn_m", 0), table.numbers("ky_kn_m", 0)
    for row in range(len(table)):
        if abs(x_m[row]) > 0.55 * length_m or abs(y_m[row]) > 0.55 * width_m:
            raise InputError(
                phrase(
                    "{where}: it is off the plan. Measure from the centre of mass.",
                    where=table.where(row),
                )
            )
    if not ky.any():
        raise InputError(
            phrase("{path}: nothing is stiff along y, the direction of the motion.", path=path)
        )
    radius2 = (length_m**2 + width_m**2) / 12
    offset_m, other_m = ky @ x_m / ky.sum(), kx @ y_m / (kx.sum() or 1)
    omega2 = (ky @ (x_m - offset_m) ** 2 + kx @ (y_m - other_m) ** 2) / ky.sum() / radius2
    edge_m = -math.copysign(length_m / 2, offset_m)
    notes = [phrase("The flexible edge is at x = {x_m:g} m.", x_m=edge_m)]
    if abs(other_m) > 0.01 * width_m:
        notes.append(
            phrase(
                "The centre of stiffness is also {offset_m:.2f} m off along y. Twist then couples "
                "with sway along x, which this method leaves out: check with a model in three "
                "dimensions.",
                offset_m=other_m,
            )
        )
    with naming(path):
        return Storey(
            period_s=2 * math.pi * math.sqrt(mass_t / ky.sum()),
            eccentricity=round(abs(offset_m) / math.sqrt(12 * radius2), 12),
            stiffness_ratio=math.sqrt(max(omega2, 0)),
            length_m=length_m,
            width_m=width_m,
            files=(InputFile.at(table.path),),
            notes=tuple(notes),
        )

"""Torsion of the isolation system, and both components together (7.10.5.3.1, 7.3.5)."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.reading import read_table
from s5hazard.structures.isolation.system import MOST_DEVICES, IsolationSystem

ACCIDENTAL_SHARE = 0.05  # of the side across the motion (7.2.6)
OTHER_COMPONENT = 0.3  # equation 7.3.10
_MOST_SIDE_M = 900
_HEADINGS = {
    "x_m": ["x"],
    "y_m": ["y"],
    "stiffness": ["k", "rigidezza", "k_kn_m", "k_kn_mm", "stiffness_kn_m", "rigidezza_kn_m"],
}


@dataclass(frozen=True)
class PlanTorsion:
    """The factors are those of the device that moves most."""

    length_m: float
    width_m: float
    eccentricity_x_m: float  # of the centre of mass from that of stiffness
    eccentricity_y_m: float
    radius_squared_m2: float
    factor_x: float
    factor_y: float
    resultant_factor: float
    greatest_factor: float  # of any device, in either direction
    # For the picture, from the centre of stiffness.
    _devices_m: FloatArray = field(repr=False, compare=False)
    _worst: int = field(repr=False, compare=False)


def plan_torsion(system: IsolationSystem) -> PlanTorsion | None:
    if system.devices:
        table = np.array(system.devices)
    elif system.length_m and system.width_m and system.devices_x and system.devices_y:
        along_x = np.linspace(0, system.length_m, system.devices_x)
        table = np.array(
            list(itertools.product(along_x, np.linspace(0, system.width_m, system.devices_y)))
        )
    else:
        return None
    places_m, extent_m = table[:, :2], np.ptp(table[:, :2], axis=0)
    sides_m = np.array([system.length_m or extent_m[0], system.width_m or extent_m[1]])
    if not 0 < extent_m.min() <= extent_m.max() <= _MOST_SIDE_M or any(extent_m > 1.01 * sides_m):
        raise InputError(
            phrase(
                "The devices span {length_m:g} by {width_m:g} m. Give their places in m, not on "
                "one line, and sides of the plan that hold them.",
                length_m=extent_m[0],
                width_m=extent_m[1],
            )
        )
    offset_m = np.array([system.mass_offset_x_m or 0, system.mass_offset_y_m or 0])
    if any(np.abs(offset_m) >= extent_m / 2):
        raise InputError(
            phrase("The centre of mass is not among the devices. Measure it from their middle.")
        )
    weights = table[:, 2] if table.shape[1] == 3 else None
    centre_m = np.average(places_m, axis=0, weights=weights)
    eccentricity_m = np.round(places_m.min(axis=0) + extent_m / 2 + offset_m - centre_m, 9) + 0.0
    places_m = places_m - centre_m
    radius_squared_m2 = np.average((places_m**2).sum(axis=1), weights=weights)
    # The accidental part takes the sign that is worse for each device.
    arms_m2 = eccentricity_m * places_m + ACCIDENTAL_SHARE * sides_m * np.abs(places_m)
    along_y, along_x = np.abs(1 + arms_m2 / radius_squared_m2).T
    resultants = np.maximum(
        np.hypot(along_x, OTHER_COMPONENT * along_y), np.hypot(OTHER_COMPONENT * along_x, along_y)
    )
    worst = int(resultants.argmax())
    return PlanTorsion(
        length_m=float(sides_m[0]),
        width_m=float(sides_m[1]),
        eccentricity_x_m=float(eccentricity_m[0]),
        eccentricity_y_m=float(eccentricity_m[1]),
        radius_squared_m2=float(radius_squared_m2),
        factor_x=float(along_x[worst]),
        factor_y=float(along_y[worst]),
        resultant_factor=float(resultants[worst]),
        greatest_factor=float(max(along_x.max(), along_y.max())),
        _devices_m=places_m,
        _worst=worst,
    )


def read_devices(path: Path) -> list[list[float]]:
    """Read a table of x_m, y_m and, if the devices differ, their stiffness in any one unit."""
    table = read_table(
        path, ["x_m", "y_m"], _HEADINGS, most_rows=MOST_DEVICES, units={"stiffness": ""}
    )
    columns = [table.numbers("x_m"), table.numbers("y_m")]
    if "stiffness" in table:
        columns.append(table.numbers("stiffness", 1e-9))
    elif others := [
        each
        for each in table.columns
        if each.startswith(("k_", "kx", "ky", "ke", "kh", "stiff", "rigid"))
    ]:
        raise InputError(
            phrase(
                "{path}: the column {column} may hold stiffnesses. Name it stiffness, or remove "
                "it.",
                path=path,
                column=others[0],
            )
        )
    rows: list[list[float]] = np.column_stack(columns).tolist()
    return rows

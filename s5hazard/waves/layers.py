"""Flat layers on a half-space, from a table."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import Note, caution
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.units import GRAVITY_CM_S2

MOST_LAYERS = 1000
_LEAST_VP_OVER_VS = 1.3
_LEAST_SOIL_DAMPING_PCT, _SOIL_VS_M_S = 0.2, 800
# For each quantity, its columns, each with its range and its factor to the first one's unit.
_COLUMNS: dict[str, dict[str, tuple[float, float, float]]] = {
    "thickness_m": {"thickness_m": (0, 100_000, 1), "thickness_km": (0, 100, 1000)},
    "vs_m_s": {"vs_m_s": (30, 5000, 1), "vs_km_s": (0.03, 5, 1000)},
    "vp_m_s": {"vp_m_s": (50, 9000, 1), "vp_km_s": (0.05, 9, 1000)},
    "density_t_m3": {
        "density_t_m3": (1, 4, 1),
        "density_kg_m3": (1000, 4000, 0.001),
        "unit_weight_kn_m3": (10, 40, 100 / GRAVITY_CM_S2),
    },
}
_ALIASES = {
    "thickness_m": ["h_m", "spessore_m"],
    "thickness_km": ["spessore_km"],
    "density_t_m3": ["density", "density_g_cm3", "densita_t_m3", "densità_t_m3", "densità_g_cm3"],
    "density_kg_m3": ["densita_kg_m3", "densità_kg_m3"],
    "unit_weight_kn_m3": [
        "peso_specifico_kn_m3",
        "peso_volume_kn_m3",
        "peso_di_volume_kn_m3",
        "peso_unità_di_volume_kn_m3",
        "gamma_kn_m3",
        "γ_kn_m3",
    ],
    "damping_pct": ["damping", "d_pct", "xi", "ξ"],
}


@dataclass(frozen=True, eq=False)
class Layers:
    """From the surface down. Each array ends with the half-space, but for the thicknesses."""

    thickness_m: FloatArray
    vs_m_s: FloatArray
    density_t_m3: FloatArray
    damping_pct: FloatArray  # of shear waves: 50 / Qs
    vp_m_s: FloatArray | None = None
    qp: FloatArray | None = None
    files: tuple[InputFile, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def tops_m(self) -> FloatArray:
        return np.concatenate([[0.0], np.cumsum(self.thickness_m)])

    def travel_time_s(self, depth_m: float) -> float:
        """Return that of a vertical shear wave from a depth to the surface."""
        crossed_m = np.clip(depth_m - self.tops_m, 0, [*self.thickness_m, math.inf])
        return float(crossed_m @ (1 / self.vs_m_s))

    def down_to(self, depth_m: float) -> "Layers":
        """Return the column of a valley where it is this deep, on rock that has no damping."""
        thickness_m = np.diff(np.minimum(self.tops_m, depth_m))
        kept = np.r_[thickness_m > 1e-6, True]
        damping_pct = np.r_[self.damping_pct[:-1], 0]
        own = self.vs_m_s[kept], self.density_t_m3[kept], damping_pct[kept]
        return Layers(thickness_m[kept[:-1]], *own)


def read_layers(path: Path) -> Layers:
    """The last row is the half-space, and has no thickness."""
    known = [name for columns in _COLUMNS.values() for name in columns]
    table = read_table(path, [], _ALIASES, any_of=[*known, "damping_pct"], most_rows=MOST_LAYERS)
    thickness_m = np.nan_to_num(_quantity(table, "thickness_m", optional=True))
    if thickness_m[-1]:
        raise InputError(
            phrase(
                "{where}: the last row is the rock below the layers. Leave its thickness empty, "
                "or add such a row.",
                where=table.where(len(table) - 1),
            )
        )
    if not thickness_m[:-1].all():
        raise InputError(
            phrase(
                "{where}: only the last row may have no thickness. Give one, or remove the row.",
                where=table.where(int(thickness_m.argmin())),
            )
        )
    vs_m_s, vp_m_s = _quantity(table, "vs_m_s"), None
    if any(name in table for name in _COLUMNS["vp_m_s"]):
        vp_m_s = _quantity(table, "vp_m_s", optional=True)
        if (is_slow := vp_m_s < _LEAST_VP_OVER_VS * vs_m_s).any():
            raise InputError(
                phrase(
                    "{where}: Vp is under {ratio:g} times Vs. Check the two columns.",
                    where=table.where(int(is_slow.argmax())),
                    ratio=_LEAST_VP_OVER_VS,
                )
            )
    if _one_of(table, "damping_pct", "qs") == "qs":
        damping_pct = 50 / table.numbers("qs", 2, 1e9)
    else:
        damping_pct = table.numbers("damping_pct", 0, 25)
    notes = []
    if 0 < damping_pct[vs_m_s < _SOIL_VS_M_S].max(initial=0) <= _LEAST_SOIL_DAMPING_PCT:
        text = phrase(
            "The soil's damping is {pct:g}% or less. Check that it is in percent, and no ratio.",
            pct=_LEAST_SOIL_DAMPING_PCT,
        )
        notes.append(caution("ground", text))
    return Layers(
        thickness_m=thickness_m[:-1],
        vs_m_s=vs_m_s,
        density_t_m3=_quantity(table, "density_t_m3"),
        damping_pct=damping_pct,
        vp_m_s=None if vp_m_s is None or np.isnan(vp_m_s).any() else vp_m_s,
        qp=table.numbers("qp", 2, 1e9) if "qp" in table else None,
        files=(InputFile.at(path),),
        notes=tuple(notes),
    )


def _one_of(table: Table, *names: str) -> str:
    if len(found := [name for name in names if name in table]) != 1:
        raise InputError(
            phrase(
                "{path}: one column, and only one, must be headed by one of: {names}. Rename it.",
                path=table.path,
                names=", ".join(names),
            )
        )
    return found[0]


def _quantity(table: Table, name: str, *, optional: bool = False) -> FloatArray:
    column = _one_of(table, *_COLUMNS[name])
    low, high, factor = _COLUMNS[name][column]
    return factor * table.numbers(column, low, high, optional=optional)

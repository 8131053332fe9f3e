"""Recompute the four checks against the S5 report, as the table in docs/validation.md.

    python tools/check_report.py PATH/TO/AllegatoB.txt

The file is the building code's hazard grid: longitude, latitude, then ag (g/10), F0 and Tc* for
30, 50, 72, 101, 140, 201, 475, 975 and 2475 years.
"""

import sys

import numpy as np
from scipy.spatial import KDTree

from s5hazard import Sites, compute_hazard, design_spectrum
from s5hazard.core.geodesy import EARTH_RADIUS_KM, unit_vectors
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.places.municipalities import municipalities

COLUMNS_AT_475_Y = slice(20, 23)
CELL_DIAGONAL_KM = 8.0
NORTH = ("Piemonte", "Valle", "Lombardia", "Trentino", "Veneto", "Friuli", "Liguria", "Emilia")
SOUTH = ("Abruzzo", "Molise", "Campania", "Puglia", "Basilicata", "Calabria", "Sicilia")


def code_parameters(grid_path: str, sites: Sites) -> tuple[np.ndarray, ...]:
    """ag (cm/s2), F0 and Tc* by inverse distance over four nodes; NaN off the grid."""
    grid = np.loadtxt(grid_path, comments="%")
    tree = KDTree(unit_vectors(grid[:, 0], grid[:, 1]))
    chords, nodes = tree.query(unit_vectors(sites.lon, sites.lat), k=4)
    weights = 1 / np.maximum(chords, 1e-12)
    values = np.einsum("sn,snp->ps", weights, grid[nodes, COLUMNS_AT_475_Y]) / weights.sum(axis=1)
    values[:, chords[:, -1] * EARTH_RADIUS_KM > CELL_DIAGONAL_KM] = np.nan
    return values[0] / 10 * GRAVITY_CM_S2, values[1], values[2]


def table(grid_path: str) -> str:
    towns = municipalities()
    sites = Sites.at([town.lon for town in towns], [town.lat for town in towns])
    hazard = compute_hazard(sites, return_periods_y=[475])
    d10_cm, td_s = hazard.d10_cm[:, 0], hazard.td_s[:, 0]
    ag, f0, tc_s = code_parameters(grid_path, sites)
    north = np.array([town.region.startswith(NORTH) for town in towns]) & np.isfinite(d10_cm * ag)
    south = np.array([town.region.startswith(SOUTH) for town in towns]) & np.isfinite(d10_cm * ag)

    alpha = np.log(4 * np.pi**2 * d10_cm / (ag * f0 * td_s**2)) / np.log(tc_s / td_s)
    low, high = np.nanpercentile(alpha, [5, 95])
    under, modelled = (d10_cm < 3.5).sum(), np.isfinite(d10_cm).sum()
    all_under = (hazard.sd_cm[:, 0].max(axis=1) < 3.5).sum()
    from_ag_s = 4 * np.pi**2 * d10_cm / (2.5 * 0.4 * ag)
    rows = {
        "D10 is 16 cm at Macchia Valfortore (CB)": (
            f"{design_spectrum('Macchia Valfortore').d10_cm:.1f} cm"
        ),
        "The exponent alpha is typically 1.0 to 1.3": (
            f"{low:.2f} to {high:.2f} (5% to 95% of municipalities)"
        ),
        "About 3,480 municipalities (43%) are under 3.5 cm": (
            f"D10: {under:,} of the {modelled:,} in the model ({under / modelled:.0%}). "
            f"The whole uniform-hazard spectrum: {all_under:,} ({all_under / modelled:.0%})"
        ),
        "The corner period is under 2 s in most of the north, and over 2 s in most of the south": (
            f"T_D is under 2 s in {np.mean(td_s[north] < 2):.0%} of the north (median "
            f"{np.median(td_s[north]):.1f} s), and over it in {np.mean(td_s[south] > 2):.0%} of "
            f"the south (median {np.median(td_s[south]):.1f} s). With the corner period from ag: "
            f"{np.mean(from_ag_s[north] < 2):.0%} and {np.mean(from_ag_s[south] > 2):.0%}"
        ),
    }
    lines = [f"| {claim} | {result} |" for claim, result in rows.items()]
    return "\n".join(["| The report | This model |", "|---|---|", *lines])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(table(sys.argv[1]))

"""Compare the damage scenarios with the S5 report's thresholds and trends.

python tools/check_risk.py [GRID]

GRID is the code's grid. The default is the one from `s5hazard data get ntc`.
"""

import sys
from dataclasses import replace

import numpy as np

import s5hazard
from s5hazard.core.ground import resolve_ground
from s5hazard.core.parallel import no_progress
from s5hazard.places.municipalities import municipalities
from s5hazard.psha.model_loading import default_model
from s5hazard.risk.capacity import VARIABLES, capacities
from s5hazard.risk.classes import read_classes
from s5hazard.risk.exceedance import exceedance
from s5hazard.risk.territory import Territory

AREAS = {"north of 44 N": (44, 90), "centre": (41.5, 44), "south of 41.5 N": (0, 41.5)}


def fifth_percentiles_cm(count=400_000):
    """Light and severe damage of one storey, with the report's normal variables."""
    kinds = {each.name: each for each in read_classes().kinds if each.storeys == 1}

    def masonry(light, severe):
        drifts, own = {"drift_light": light, "drift_severe": severe}, kinds["masonry"]
        return replace(own, means=own.means | drifts, covs=own.covs | dict.fromkeys(drifts, 0))

    cases = {
        "concrete": kinds["rc_seismic"],
        "plain masonry": masonry(0.003, 0.004),
        "reinforced masonry": masonry(0.004, 0.006),
    }
    rng, found = np.random.default_rng(0), {}
    for name, kind in cases.items():
        drawn = {
            each: kind.means[each] * rng.normal(1, kind.covs[each], count)
            for each in VARIABLES[kind.mechanism]
        }
        with np.errstate(invalid="ignore"):  # a few normal draws are negative, and have no period
            found[name] = np.percentile(capacities(kind, drawn).displacement_cm[:2], 5, axis=1)
    return found


def shape_of_2003(code):
    """Ground A in the ordinance of 2003, on the grid's ag: F0 2.5, corners 0.15, 0.4 and 2 s."""
    periods_s = code.periods_s[0]
    shape = np.interp(periods_s, [0, 0.15], [1, 2.5]) * np.minimum(0.4 / periods_s, 1)
    return shape * np.minimum(2 / periods_s, 1) * 981 * (periods_s / (2 * np.pi)) ** 2


def trends(grid):
    classes, towns = read_classes(), municipalities()
    territory = Territory(towns, resolve_ground(), no_progress)
    spectra = {curve: territory.of_s5(curve, default_model()) for curve in ("design", "uhs")}
    spectra["ntc"] = code = territory.of_the_code(grid)
    known = ~np.isnan(code.sd_cm[0][:, 0] + spectra["uhs"].sd_cm[2][:, 0])
    ag_g = np.full((3, len(towns), 1), np.nan)
    for site in np.flatnonzero(known):
        ag_g[:, site, 0] = [grid.at(*territory.points[site], y).ag_g for y in (72, 475, 2475)]
    spectra["2003"] = replace(code, sd_cm=tuple(ag_g * shape_of_2003(code)))
    shares = {name: exceedance(classes, each).shares for name, each in spectra.items()}
    names, lat = np.array([each.name for each in classes.kinds]), territory.points[:, 1]
    print(f"Mean % past light, severe and collapse, over {known.sum()} municipalities")
    for area, (south, north) in {"Italy": (0, 90), **AREAS}.items():
        inside = known & (lat >= south) & (lat < north)
        for kind in ("masonry", "rc_gravity"):
            cells = (
                f"{name} {np.round(100 * each[inside][:, names == kind].mean(axis=(0, 1)), 1)}"
                for name, each in shares.items()
            )
            print(f"{area:16}{kind:11}", *cells, sep="  ")


if __name__ == "__main__":
    for name, values in fifth_percentiles_cm().items():
        print(f"5th percentiles, {name}: {values[0]:.3f} and {values[1]:.3f} cm")
    print(
        f"Two-storey masonry yields at {capacities(read_classes().kinds[1]).period_s[0, 0]:.2f} s"
    )
    trends(s5hazard.read_ntc_grid(sys.argv[1] if sys.argv[1:] else "ntc"))

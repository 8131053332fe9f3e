"""The damage scenario of all Italy, against its hazard and against a plain loop over the towns.

python benchmarks/risk.py

It needs `s5hazard data get buildings` and `s5hazard data get ntc`.
"""

import sys
import tempfile
import time

import numpy as np
from measure import S5HAZARD, machine, measure

from s5hazard.core.ground import resolve_ground
from s5hazard.core.parallel import no_progress
from s5hazard.places.municipalities import municipalities
from s5hazard.psha.model_loading import default_model
from s5hazard.risk.classes import read_classes
from s5hazard.risk.exceedance import exceedance
from s5hazard.risk.territory import Territory

HAZARD = """
import s5hazard
from s5hazard.places.municipalities import municipalities
lon, lat = zip(*((town.lon, town.lat) for town in municipalities()))
s5hazard.compute_hazard(s5hazard.Sites.at(lon, lat), return_periods_y=[72, 475, 2475])
"""


def plain_shares(classes, shaking):
    """The same buildings, sampled once, with NumPy's interpolation at each town."""
    samples = [(np.log(each.period_s), np.log(each.elastic_cm)) for each in classes.samples]
    ln_periods, ln_sd = np.log(shaking.periods_s), np.log(shaking.sd_cm).swapaxes(0, 1)
    return np.array(
        [
            [
                [np.mean(np.interp(t[i], ln_periods[i], own[i]) > d[i]) for i in range(3)]
                for t, d in samples
            ]
            for own in ln_sd
        ]
    )


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


if __name__ == "__main__":
    print(machine())
    classes = read_classes()
    territory = Territory(municipalities(), resolve_ground(), no_progress)
    shaking = territory.of_s5("uhs", default_model())
    exceedance(classes, shaking)  # which compiles
    ours, ours_s = timed(exceedance, classes, shaking)
    plain, plain_s = timed(plain_shares, classes, shaking)
    gap = np.nanmax(np.abs(ours.shares - plain))
    print(
        f"Shares: {ours_s:.2f} s; plain {plain_s:.1f} s, {plain_s / ours_s:.0f} times; by {gap:.4f}"
    )
    hazard = measure([sys.executable, "-c", HAZARD])
    print(f"Hazard alone: {hazard.wall_s:.1f} s")
    with tempfile.TemporaryDirectory() as out:
        for options in (["uhs", "--no-pictures"], ["uhs"], ["ntc"]):
            given = ["--buildings", "buildings", "--against", *options]
            cost = measure([*S5HAZARD, "risk", "--out", out, *given])
            beyond_s = cost.wall_s - hazard.wall_s
            print(f"{options}: {cost.wall_s:.1f} s, {beyond_s:.1f} s beyond; {cost.peak_mb:.0f} MB")

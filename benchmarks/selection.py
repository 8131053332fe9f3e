"""The search beside a million random draws, and a selection from 20,000 candidates.

python benchmarks/selection.py POOL.zip POOL.csv [FOLDER TO KEEP THE LARGE DATABASE IN]
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from measure import S5HAZARD, machine, measure

import s5hazard
from s5hazard.design.targets import ntc_target
from s5hazard.records.metadata import Metadata
from s5hazard.render.records.trace_files import write_columns
from s5hazard.selection.matching import delta
from s5hazard.selection.ranking import group_numbers
from s5hazard.selection.search import find_sets

DRAWS, AT_ONCE, LARGE_RECORDS = 1_000_000, 500, 10_000
CODE = (0.26, 2.36, 0.35)
TARGET = ntc_target(s5hazard.NtcSpectrum(s5hazard.NtcParameters(*CODE)), "NTC")


def random_draws(ratios, groups):
    """The published method, vectorised. Only a set that would be the best so far is checked."""
    generator, least = np.random.default_rng(0), np.inf
    shares = (ratios / 7).astype(np.float32)
    for _ in range(DRAWS // AT_ONCE):
        sets = generator.integers(0, len(ratios), (AT_ONCE, 7))
        means = sum(shares[members] for members in sets.T)
        misfits = delta(means)
        for index in np.flatnonzero(misfits < least):
            is_distinct = all(len(set(kind)) == 7 for kind in groups[sets[index]].T)
            if is_distinct and means[index].min() >= 0.9:
                least = min(least, misfits[index])
    return least


def against_random_draws(records, table):
    with s5hazard.open_pool(records=[records], metadata=[table]) as pool:
        selection = s5hazard.select_records(TARGET, pool)
    screened = selection.screened
    ratios, groups = screened.ratios * screened.factors[:, None], group_numbers(screened.eligible)
    start = time.perf_counter()
    sets = find_sets(ratios, groups, np.ones(3, int), np.array([], int), 7, (0.9, np.inf), 0)
    means = ratios[sets].mean(axis=1)
    ours, ours_s = delta(means[means.min(axis=1) >= 0.9]).min(), time.perf_counter() - start
    start = time.perf_counter()
    theirs, theirs_s = random_draws(ratios, groups), time.perf_counter() - start
    print(f"{len(ratios)} eligible, with the same factors")
    print(f"Random draws: delta {theirs:.3f} in {theirs_s:.2f} s")
    print(f"The search: delta {ours:.3f} in {ours_s:.3f} s, {theirs_s / ours_s:.0f} times faster")
    print(f"With the set's factors then tuned: {selection.sets[0].misfit.delta:.3f}")


def large_pool(folder):
    db, generator = folder / "large.db", np.random.default_rng(0)
    if not db.exists():
        (folder / "raw").mkdir(parents=True, exist_ok=True)
        for number in range(LARGE_RECORDS):
            mw, km = 5.5 + number // 25 / 250, generator.uniform(10, 40)
            known = Metadata(
                event_id=f"E{number // 25}",
                station=f"S{number % 997}",
                magnitude=mw,
                rhypo_km=km,
                state="filtered",
                longest_usable_s=10.0,
            )
            columns = {
                name: s5hazard.synthetic_accelerogram(mw, km, seed=2 * number + index)
                for index, name in enumerate(("accel_N", "accel_E"))
            }
            write_columns(folder / f"raw/{number}.csv", columns, 0.01, known, {})
        s5hazard.process_records(folder / "raw", db, dampings_pct=[5])
    start = time.perf_counter()
    with s5hazard.open_pool(db) as pool:
        s5hazard.select_records(TARGET, pool)
    print(f"{2 * LARGE_RECORDS} candidates, read and selected: {time.perf_counter() - start:.1f} s")
    code = [f"--{name}={value}" for name, value in zip(("ag", "f0", "tc-star"), CODE, strict=True)]
    options = ["--curve", "ntc", *code, "--db", db, "--out", folder / "out"]
    cost = measure([*S5HAZARD, "select", "L'Aquila", *options], 3)
    print(
        f"{2 * LARGE_RECORDS} candidates, whole command: {cost.wall_s:.1f} s, {cost.peak_mb:.0f} MB"
    )


if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", s5hazard.InputWarning)
    against_random_draws(*sys.argv[1:3])
    with tempfile.TemporaryDirectory() as scratch:
        large_pool(Path(sys.argv[3] if sys.argv[3:] else scratch))

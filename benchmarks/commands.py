"""Time and memory of the everyday commands, once their kernels are compiled.

python benchmarks/commands.py
"""

import tempfile

from measure import S5HAZARD, machine, measure

if __name__ == "__main__":
    print(machine())
    measure([*S5HAZARD, "spectrum", "Roma"])
    for arguments in (["--help"], ["spectrum", "Roma"]):
        cost = measure([*S5HAZARD, *arguments], repeats=7)
        print(f"{' '.join(arguments):16}{cost.wall_s:7.2f} s{cost.peak_mb:7.0f} MB")
    with tempfile.TemporaryDirectory() as out:
        cost = measure([*S5HAZARD, "map", "--out", out])
        print(f"{'map':16}{cost.wall_s:7.2f} s{cost.peak_mb:7.0f} MB")

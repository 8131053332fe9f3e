"""The oscillator kernel against esi-core's: 20,000 samples, 400 periods, one thread.

    python benchmarks/oscillator.py PATH/TO/python

That Python is of an environment with esi-core 1.2.9. The two take turns.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import machine

from s5hazard import displacement_spectrum, synthetic_accelerogram

DT_S, ROUNDS = 0.005, 7
PERIODS_S = np.arange(1, 401) / 20
PEER = """
import json, sys, time
import numpy as np
from esi_core.gmprocess.metrics.oscillators import calculate_spectrals
accel, times = np.load(sys.argv[1]), []
for _ in range(3):
    start = time.perf_counter()
    sd = [
        abs(calculate_spectrals(accel, accel.size, 0.005, 200.0, period, 0.05)[2]).max()
        for period in np.arange(1, 401) / 20
    ]
    times.append(time.perf_counter() - start)
print(json.dumps([min(times), sd]))
"""


def our_time_s(accel: np.ndarray) -> float:
    start = time.perf_counter()
    displacement_spectrum(accel, DT_S, PERIODS_S)
    return time.perf_counter() - start


def main(python: str) -> None:
    accel = synthetic_accelerogram(6.5, 30, seed=1, dt_s=DT_S, duration_s=100)
    ours_cm = displacement_spectrum(accel, DT_S, PERIODS_S)
    ours_s, peer_s = [], []
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "accel.npy"), accel)
        for _ in range(ROUNDS):
            seconds, peer_cm = json.loads(
                subprocess.check_output([python, "-c", PEER, Path(folder, "accel.npy")])
            )
            peer_s.append(seconds)
            ours_s.append(min(our_time_s(accel) for _ in range(3)))
    print(machine())
    print(f"esi-core {1e3 * np.median(peer_s):7.1f} ms\ns5hazard {1e3 * np.median(ours_s):7.2f} ms")
    print(f"{np.median(peer_s) / np.median(ours_s):.0f} times faster")
    print(f"largest relative difference {np.abs(ours_cm / peer_cm - 1).max():.1e}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])

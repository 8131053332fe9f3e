"""Synthetic records and files."""

import numpy as np

from s5hazard import synthetic_accelerogram

DT = 0.01


def shaking(seed=0, mw=6.5, tilt=0.0):
    """A raw trace: offset, noise, and a baseline step of `tilt` cm/s2 during the shaking."""
    rng = np.random.default_rng(seed)
    accel = synthetic_accelerogram(mw, 30, seed=rng, duration_s=70)
    accel[1800:] += tilt
    return accel + rng.normal(3, 0.001, accel.size)


def knet_text(accel, station="AAA001", direction="N-S", day=24):
    counts = np.rint(accel * 2000).astype(int)
    header = {
        "Origin Time": f"2018/01/{day} 08:51:00",
        "Lat.": 41.0,
        "Long.": 142.0,
        "Depth. (km)": 30,
        "Mag.": 6.2,
        "Station Code": station,
        "Station Lat.": 41.36,
        "Station Long.": 142.0,
        "Station Height(m)": 39,
        "Record Time": f"2018/01/{day} 08:51:20",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": len(accel) // 100,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/4000000",
        "Max. Acc. (gal)": f"{np.abs(accel - accel.mean()).max():.3f}",
        "Last Correction": "",
        "Memo.": "",
    }
    rows = ["".join(f"{n:8d} " for n in counts[at : at + 8]) for at in range(0, len(counts), 8)]
    return "\n".join([*(f"{key:18}{value}" for key, value in header.items()), *rows, ""])


def write_knet(folder, station="AAA001", seed=0, tilt=0.0, day=24):
    folder.mkdir(exist_ok=True, parents=True)
    for index, direction in enumerate(("E-W", "N-S", "U-D")):
        text = knet_text(shaking(3 * seed + index, tilt=tilt), station, direction, day)
        (folder / f"{station}_{day}.{direction[::2]}").write_text(text)
    return folder

"""Broadband against accelerometer spectra at one station, as the table in docs/validation.md.

    python tools/colocated.py FOLDER

The folder holds miniSEED and StationXML, with both sensors' records of one earthquake.
"""

import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from s5hazard import open_database, process_records

PERIODS_S = (0.5, 1, 2, 5, 10, 15, 20)


def table(folder: str) -> str:
    stations = defaultdict(dict)
    with tempfile.TemporaryDirectory() as scratch:
        process_records(folder, Path(scratch, "pairs.db"), periods_s=PERIODS_S, dampings_pct=[5])
        with open_database(Path(scratch, "pairs.db")) as database:
            for record in database.summaries():
                stations[record.metadata.station_id][record.metadata.sensor == "broadband"] = record
    lines = ["| Station | Component | " + " | ".join(f"{each:g} s" for each in PERIODS_S) + " |"]
    lines.append("|---" * (2 + len(PERIODS_S)) + "|")
    for station, pair in sorted(stations.items()):
        if len(pair) < 2:
            continue
        # Sensors at different depths are turned differently, so their single horizontals differ.
        apart = pair[True].metadata.borehole != pair[False].metadata.borehole
        for component in ("rotd50", "vertical") if apart else ("h1", "h2", "vertical"):
            broadband, accelerometer = (pair[kind].motions[component] for kind in (True, False))
            ratios = broadband.spectra.sd_cm[0] / accelerometer.spectra.sd_cm[0]
            usable = broadband.usable & accelerometer.usable
            cells = [
                f"{r:.2f}" if ok else f"({r:.2f})" for r, ok in zip(ratios, usable, strict=True)
            ]
            name = station + (", other depths" if apart else "")
            lines.append(f"| {name} | {component} | {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(table(sys.argv[1]))

"""The S5 law and its damping factor on real records, as the tables in docs/validation.md.

python tools/real_data.py ITA18_FLATFILE NEW_ZEALAND_FOLDER
"""

import sys
from pathlib import Path

import numpy as np

from s5hazard import fit_law, rank_laws, read_observations
from s5hazard.design.factors import damping_factor

IN_RANGE = ("mw>=5", "mw<=7.2", "rhypo_km<=150")
IN_ITALY = ("ev_lat>35", "ev_lat<48", "ev_lon>6", "ev_lon<19")
PERIODS_S = (0.2, 0.5, 1.0, 2.0, 5.0, 7.5, 10.0)


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(
        "| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows]
    )


def residuals(path: str) -> str:
    rows = []
    for name, depth_km, conditions in (
        ("In the law's range", 10, IN_RANGE),
        ("The same, 5 km deep", 5, IN_RANGE),
        ("The same, 20 km deep", 20, IN_RANGE),
        ("In its range and in Italy", 10, IN_RANGE + IN_ITALY),
        ("All", 10, ()),
    ):
        data = read_observations(path, assumed_depth_km=depth_km).where(*conditions)
        (each,) = rank_laws(data, ["s5"], periods_s=[10]).scores
        rows.append(
            [
                name,
                f"{each.records:,}",
                str(each.events),
                f"{each.mean:+.2f}",
                f"{each.bias:+.2f}",
                f"{each.tau:.2f}",
                f"{each.phi:.2f}",
            ]
        )
    return table(["Records", "Count", "Events", "Mean", "Bias", "tau", "phi"], rows)


def damping_ratios(folder: str) -> str:
    def log_sd(damping_pct: int) -> np.ndarray:
        """The fitted law's, for Mw 6 at 30 km on ground A."""
        data = read_observations(Path(folder, f"NZdatabase_flatfile_PSA_{damping_pct:02}pc.csv"))
        fit = fit_law(data.where("TectClass=Crustal", *IN_RANGE), periods_s=PERIODS_S)
        return (
            fit.coefficient("a1") + 6 * fit.coefficient("a2") + np.log10(30) * fit.coefficient("a3")
        )

    at_5_pct, rows = log_sd(5), []
    for damping_pct in (10, 20, 30):
        pairs = zip(
            10 ** (log_sd(damping_pct) - at_5_pct),
            damping_factor(np.array(PERIODS_S), damping_pct),
            strict=True,
        )
        rows.append([f"{damping_pct}%", *(f"{fitted:.2f} ({eta:.2f})" for fitted, eta in pairs)])
    return table(["Damping", *(f"{each:g} s" for each in PERIODS_S)], rows)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(residuals(sys.argv[1]), damping_ratios(sys.argv[2]), sep="\n\n")

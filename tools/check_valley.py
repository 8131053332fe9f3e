"""Where a valley's edge zone ends, beside the 0.37 of its width that the S5 report gives.

python tools/check_valley.py

The report's section is not available, so all of these are guesses. Each is 450 m deep, with five
layers on rock of 2,000 m/s. The records are artificial, and the waves vertical.
"""

import numpy as np
import pandas as pd

import s5hazard

SHARES = (0.1, 0.2, 0.3, 0.37, 0.5)
PROFILE = {
    "thickness_m": [15, 35, 80, 120, 200, None],
    "vs_m_s": [250, 380, 520, 680, 850, 2000],
    "density_t_m3": [1.8, 1.9, 2.0, 2.1, 2.2, 2.5],
    "damping_pct": [2.5, 2, 1.5, 1, 1, 0],
}
SECTIONS = {
    "Half an ellipse, 3.6 km": {"width_m": 3600},
    "A V, 3.6 km": {"width_m": 3600, "flank_slope_deg": 14.1},
    "Flanks of 25°, 3.6 km": {"width_m": 3600, "flank_slope_deg": 25},
    "Flanks of 25°, 9 km": {"width_m": 9000, "flank_slope_deg": 25},
}


def main():
    records = s5hazard.KanaiTajimi(corner_period_s=10).records(10, pga_g=0.05)
    print("Section | T0 |", " | ".join(map(str, SHARES)), "| Column | Reaches 90% of the centre at")
    for name, section in SECTIONS.items():
        valley = s5hazard.simulate_valley(pd.DataFrame(PROFILE), records, highest_hz=1.5, **section)
        period_s, spectra = valley.column_period_s, valley.spectra
        near = np.abs(np.log(spectra.periods_s / period_s)) <= np.log(1.2)
        ratios, shares = spectra.ratio[:, near].mean(axis=1), valley.x_m / section["width_m"]
        values = [*np.interp(SHARES, shares, ratios), spectra.column_ratio[near].mean()]
        end = shares[np.argmax(ratios >= 0.9 * values[-2])]
        print(f"{name} | {period_s:.2f} |", " | ".join(f"{e:.2f}" for e in values), f"| {end:.2f}")


if __name__ == "__main__":
    main()

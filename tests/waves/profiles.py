"""Profiles for the tests."""

import pandas as pd

HEADER = "thickness_m,vs_m_s,density_t_m3,damping_pct"
DEEP = [(450, 600, 2.0, 2.5), (None, 2250, 2.5, 0)]
INVERTED = [(6, 310, 1.9, 4), (14, 170, 1.75, 3), (55, 420, 2.0, 1.5), (None, 1100, 2.3, 1)]


def frame(rows):
    return pd.DataFrame(rows, columns=HEADER.split(","))


def written(rows, path="profile.csv"):
    frame(rows).to_csv(path, index=False)
    return path

"""Frames for the tests: a short file, and those of Zafonte (1993) in m, kN and t."""

import csv
import json
from pathlib import Path

import numpy as np
import tomli_w

from s5hazard import KanaiTajimi
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Channel, Trace

KN_PER_KGF = 9.80665e-3
EXPECTED = Path(__file__).parents[1] / "expected"
THESIS = json.loads((EXPECTED / "frames.json").read_text(encoding="utf-8"))
SHORT = """\
storey_heights_m = [4, 3.2, 3.2]
bay_widths_m = [5, 4]
floor_masses_t = [36, 36, 27]
columns = "column"
beams = "beam"

[[section]]
name = "column"
ei_knm2 = 32_000
ea_kn = 4_800_000
depth_m = 0.4
yield_knm = 190
ultimate_curvature_per_m = 0.07

[[section]]
name = "beam"
ei_knm2 = 47_000
ea_kn = 4_500_000
depth_m = 0.5
rigid_end_m = 0.2
yield_knm = [110, 180]
ultimate_curvature_per_m = [0.11, 0.08]
"""


def trace(accel_cm_s2, dt_s):
    return Trace(accel_cm_s2, Channel(dt_s=dt_s, metadata=Metadata(state="filtered")))


def sine(peak_cm_s2=300, period_s=0.4, dt_s=0.001):
    times_s = np.arange(0, 4 + dt_s / 2, dt_s)
    return trace(peak_cm_s2 * np.sin(2 * np.pi * times_s / period_s) * (times_s <= 2), dt_s)


def written(content, path="frame.toml"):
    text = content if isinstance(content, str) else tomli_w.dumps(content)
    Path(path).write_text(text, encoding="utf-8")
    return Path(path)


def of_thesis(name, hinge_length_m=0.01, *, own_damping=True):
    deck, mass_t = THESIS[name], 100 * KN_PER_KGF

    def by_sign(hinge, key, factor):
        return [factor * hinge[f"{key}_{side}"] for side in ("pos", "neg")]

    nodes = []
    for key, (x_cm, y_cm) in deck["nodes"].items():
        across, up = deck["masses"].get(key, (0, 0))
        node = {"id": int(key), "x_m": x_cm / 100, "y_m": y_cm / 100}
        node |= {"mass_t": mass_t * across, "vertical_mass_t": mass_t * up}
        nodes.append(node | ({"support": "fixed"} if int(key) in deck["fixed"] else {}))
    ends = {(each["section"], each["rigid_end"]) for each in deck["members"]}
    return {
        **({"mass_damping_per_s": deck["mass_damping_per_s"]} if own_damping else {}),
        "node": nodes,
        "member": [
            {
                "nodes": [each["i"], each["j"]],
                "section": f"section {each['section']}",
                "hinges": [str(each["hinge_i"]), str(each["hinge_j"])],
            }
            for each in deck["members"]
        ],
        "section": [
            {
                "name": f"section {key}",
                "ei_knm2": deck["sections"][str(key)]["EI"] * KN_PER_KGF / 1e4,
                "ea_kn": deck["sections"][str(key)]["EA"] * KN_PER_KGF,
                "hardening": deck["sections"][str(key)]["hardening"],
                "hinge_length_m": hinge_length_m,
                "rigid_end_m": rigid_cm / 100,
            }
            for key, rigid_cm in sorted(ends)
        ],
        "hinge": [
            {
                "name": key,
                "yield_knm": by_sign(each, "My", KN_PER_KGF / 100),
                "ultimate_knm": by_sign(each, "Mu", KN_PER_KGF / 100),
                "ultimate_curvature_per_m": by_sign(each, "phi_u", 100),
                "beta": each["beta"],
                "exponent": each["bc"],
            }
            for key, each in deck["hinges"].items()
        ],
    }


def thesis_records(set_number, count, peak_factor=3.4, scale=1.0):
    """Its artificial records, unfiltered. It omits their peak factor, and 3.4 was fitted."""
    pga_cm_s2, options = {
        1: (235, {"ground_rad_s": 10.6, "cutoff_rad_s": 36, "duration_s": 17}),
        2: (314, {}),
    }[set_number]
    model, generator = KanaiTajimi(corner_period_s=50, **options), np.random.default_rng(0)
    envelope = model.envelope(np.arange(round(model.duration_s / model.dt_s)) * model.dt_s)
    factor = scale * pga_cm_s2 / peak_factor
    return [
        trace(factor * envelope * model.noise(generator, filtered=False), model.dt_s)
        for _ in range(count)
    ]


def published_means(example):
    """Its mean Roufaiel-Meyer index of each hinge that yields, by member and node."""
    with (EXPECTED / "frames_published.csv").open(encoding="utf-8") as file:
        rows = [
            e for e in csv.DictReader(file) if (e["example"], e["statistic"]) == (example, "mean")
        ]
    return {(int(e["member"]), int(e["node"])): float(e["roufaiel_meyer"]) for e in rows}

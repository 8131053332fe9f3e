"""Soil columns beside pystrata, and a valley beside a plain solution of the same grid.

python benchmarks/waves.py PATH/TO/PYTHON_WITH_PYSTRATA
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

COLUMNS, LAYERS, SAMPLES, DT_S = 1000, 20, 8192, 0.005
VALLEY = """thickness_m,vs_m_s,density_t_m3,damping_pct
20,220,1.8,3
60,350,1.9,2.5
170,600,2.1,2
,1800,2.5,0
"""


def profiles():
    """Give rows of thickness, velocity, density and damping in percent."""
    generator = np.random.default_rng(0)
    for _ in range(COLUMNS):
        soil = generator.uniform((2, 150, 1.7, 1), (20, 700, 2.2, 5), (LAYERS, 4))
        soil[:, 1].sort()
        yield np.vstack([soil, (0, 1200, 2.4, 0.5)])


def record():
    times_s = DT_S * np.arange(SAMPLES)
    return np.random.default_rng(1).normal(0, 0.05, SAMPLES) * np.exp(-(((times_s - 8) / 3) ** 2))


def timed(surface_of):
    """Return the processor's time, each column's peak at the surface, and its amplification."""
    surface_of(next(profiles()))
    start_s = time.process_time()
    found = [surface_of(each) for each in profiles()]
    spent_s = time.process_time() - start_s
    return (
        spent_s,
        [float(np.abs(e[0]).max()) for e in found],
        [np.abs(e[1][:820:20]).tolist() for e in found],
    )


def peer(model):
    import pystrata

    pystrata.site.COMP_MODULUS_MODEL = model
    motion = pystrata.motion.TimeSeriesMotion("", "", DT_S, record())
    calculator = pystrata.propagation.LinearElasticCalculator()

    def surface_of(rows):
        profile = pystrata.site.Profile(
            [
                pystrata.site.Layer(
                    pystrata.site.SoilType("", 9.80665 * rho, None, xi / 100), h, vs
                )
                for h, vs, rho, xi in rows.tolist()
            ]
        )
        rock = profile.location("outcrop", index=-1)
        calculator(motion, profile, rock)
        transfer = calculator.calc_accel_tf(rock, profile.location("outcrop", index=0))
        return motion.calc_time_series(transfer), transfer

    print(json.dumps(timed(surface_of)))


def columns(python):
    from scipy.fft import irfft, rfft

    from s5hazard.waves.layers import Layers
    from s5hazard.waves.transfer import surface_over_outcrop

    rock = rfft(record())
    frequencies_hz = np.arange(len(rock)) * (1 / (SAMPLES * DT_S))

    def surface_of(rows):
        transfer = surface_over_outcrop(Layers(rows[:-1, 0], *rows.T[1:]), frequencies_hz)
        return irfft(rock * transfer), transfer

    own_s, *own = timed(surface_of)
    for model in "seed", "dormieux":
        peer_s, *theirs = json.loads(subprocess.check_output([python, __file__, "--peer", model]))
        peaks, curves = (
            np.abs(np.divide(a, b) - 1).max() for a, b in zip(own, theirs, strict=True)
        )
        print(
            f"{COLUMNS} columns of {LAYERS} layers: {own_s:.2f} s against {peer_s:.1f} s with the "
            f"modulus of {model}, or {peer_s / own_s:.0f} times as fast. Peaks are within "
            f"{peaks:.4%}, and amplifications to 20 Hz within {curves:.4%}."
        )
        print(
            "  The first column at 0.49, 0.98, 4.88 and 9.77 Hz: "
            f"{np.array(theirs[1][0])[[1, 2, 10, 20]]}"
        )


def valley():
    from measure import S5HAZARD, measure
    from scipy.sparse.linalg import splu

    from s5hazard.waves import valley_mesh
    from s5hazard.waves.layers import read_layers
    from s5hazard.waves.valley_shape import regular_section

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "valley.csv")).write_text(VALLEY)
        options = (
            f"--width-m 3000 --flank-slope 25 --highest-hz 2 --incidence 20 --out {folder}/out"
        )
        found = measure([*S5HAZARD, "simulate", "valley", str(path), *options.split()], 1)
        count = len(
            np.unique(
                np.loadtxt(f"{folder}/out/amplification.csv", delimiter=",", skiprows=1)[:, 1]
            )
        )
        layers, section = read_layers(path), regular_section(3000, 250, 25)
    cells = [valley_mesh.cells_for(layers, section, 2, each) for each in (1, 2)]
    meshes, x_m = [valley_mesh.Mesh(layers, section, e) for e in cells], np.linspace(0, 3000, 61)
    usual, fine = (
        np.abs([np.interp(x_m, mesh.x_m, mesh.surface(each, 20)) for each in (0.6, 1, 1.5, 2)])
        for mesh in meshes
    )
    valley_mesh.splu, start_s = lambda matrix, **_: splu(matrix), time.perf_counter()
    for each in 0.6, 1, 1.5, 2:
        meshes[0].surface(each, 20)
    plain_s = count * (time.perf_counter() - start_s) / 4
    print(
        f"A valley 3 km wide, to 2 Hz: {found.wall_s:.1f} s for {cells[0].unknowns} unknowns at "
        f"{count} frequencies. SciPy's default LU on one core would take {plain_s:.0f} s, or "
        f"{plain_s / found.wall_s:.1f} times as long. Cells of half the size change it by "
        f"{(np.abs(usual - fine).max(axis=1) / fine.max(axis=1)).max():.1%} of the peak."
    )


if __name__ == "__main__":
    if sys.argv[1] == "--peer":
        peer(sys.argv[2])
    else:
        from measure import machine

        print(machine())
        columns(sys.argv[1])
        valley()

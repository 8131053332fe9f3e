"""An isolator's time histories under two components, beside OpenSeesPy's bearing elements.

python benchmarks/isolator.py PATH/TO/PYTHON_WITH_OPENSEESPY [RECORDS...]

The records come in pairs. Without any, seven synthetic pairs are used.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MASS_T, GRAVITY_M_S2, PEAK_G, STEP_S = 2000, 9.80665, 0.4, 0.001
SYSTEMS = {
    "lead-rubber": {"strength_kn": 800, "k1_kn_m": 90_000, "k2_kn_m": 9000},
    "pendulum": {"friction": 0.03, "radius_m": 2.5},
    "pendulum, against a spherical surface": {"friction": 0.03, "radius_m": 2.5},
    "linear": {"period_s": 2.5, "damping_pct": 15},
}
SLIP_M = 0.00025


def build(ops, system, is_spherical):
    """A mass on one bearing, whose axis is vertical."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.node(1, 0, 0, 0)
    ops.node(2, 0, 0, 0, "-mass", MASS_T, MASS_T, 0, 0, 0, 0)
    ops.fix(1, 1, 1, 1, 1, 1, 1)
    ops.fix(2, 0, 0, 0, 1, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, 1e10)
    others = "-P", 1, "-T", 1, "-My", 1, "-Mz", 1, "-orient", 0, 0, 1, 1, 0, 0
    weight_kn = MASS_T * GRAVITY_M_S2
    if "friction" in system:
        strength, k2 = system["friction"] * weight_kn, weight_kn / system["radius_m"]
        system = {
            **system,
            "strength_kn": strength,
            "k1_kn_m": k2 + strength / SLIP_M,
            "k2_kn_m": k2,
        }
    if is_spherical:  # in which the normal force grows as the slider climbs
        ops.frictionModel("Coulomb", 1, system["friction"])
        bearing = 1, system["radius_m"], system["k1_kn_m"], *others, "-iter", 100, 1e-8
        ops.element("singleFPBearing", 1, 1, 2, *bearing)
    elif "k1_kn_m" in system:
        k1, ratio = system["k1_kn_m"], system["k2_kn_m"] / system["k1_kn_m"]
        strength = system["strength_kn"]
        ops.element("elastomericBearingPlasticity", 1, 1, 2, k1, strength, ratio, 0, 2, *others)
    else:
        omega = 2 * math.pi / system["period_s"]
        ops.uniaxialMaterial("Elastic", 2, MASS_T * omega**2)
        ops.element("zeroLength", 1, 1, 2, "-mat", 2, 2, 1, "-dir", 1, 2, 3)
        ops.rayleigh(2 * system["damping_pct"] / 100 * omega, 0, 0, 0)
    ops.timeSeries("Constant", 9)
    ops.pattern("Plain", 9, 9)
    ops.load(2, 0, 0, -weight_kn, 0, 0, 0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-10, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0)
    ops.analysis("Static")
    ops.analyze(1)


def opensees(folder):
    import openseespy.opensees as ops

    pairs, found = json.loads((folder / "pairs.json").read_text()), {}
    for name, system in SYSTEMS.items():
        start, peaks = time.perf_counter(), []
        for dt_s, *components in pairs:
            build(ops, system, is_spherical="spherical" in name)
            ops.wipeAnalysis()
            for axis, accel_m_s2 in enumerate(components, 1):
                ops.timeSeries("Path", axis, "-dt", dt_s, "-values", *accel_m_s2)
                ops.pattern("UniformExcitation", axis, axis, "-accel", axis)
            ops.recorder("Node", "-file", str(folder / "d"), "-node", 2, "-dof", 1, 2, "disp")
            ops.recorder("Node", "-file", str(folder / "f"), "-node", 1, "-dof", 1, 2, "reaction")
            ops.constraints("Plain")
            ops.numberer("Plain")
            ops.system("FullGeneral")
            ops.test("NormDispIncr", 1e-10, 100)
            ops.algorithm("Newton")
            ops.integrator("Newmark", 0.5, 0.25)
            ops.analysis("Transient")
            if ops.analyze(round((dt_s * max(map(len, components)) + 8) / STEP_S), STEP_S):
                sys.exit("OpenSees did not converge.")
            ops.wipe()
            d_m, f_kn = (np.hypot(*np.loadtxt(folder / each).T).max() for each in "df")
            peaks.append([100 * d_m, f_kn])
        found[name] = [time.perf_counter() - start, peaks]
    (folder / "result.json").write_text(json.dumps(found))


def main(peer, *paths):
    from measure import machine

    from s5hazard import IsolationSystem, KanaiTajimi, Trace, read_traces
    from s5hazard.structures.isolation.histories import history
    from s5hazard.structures.isolation.loop import loops_of

    traces = [read_traces(each)[0] for each in paths]
    traces = traces or KanaiTajimi(corner_period_s=8).records(14, pga_g=1, seed=0)
    pairs = []
    for two in zip(traces[::2], traces[1::2], strict=True):
        scale = 100 * PEAK_G * GRAVITY_M_S2 / max(np.abs(each.accel_cm_s2).max() for each in two)
        pairs.append([Trace.of(scale * each.accel_cm_s2, each.dt_s) for each in two])
    with tempfile.TemporaryDirectory() as folder:
        listed = [[a.dt_s, *((e.accel_cm_s2 / 100).tolist() for e in (a, b))] for a, b in pairs]
        Path(folder, "pairs.json").write_text(json.dumps(listed))
        subprocess.run([peer, __file__, "--peer", folder], check=True)
        theirs = json.loads(Path(folder, "result.json").read_text())
    print(machine())
    for name, system in SYSTEMS.items():
        loop = loops_of(IsolationSystem(mass_t=MASS_T, **system))["nominal"]
        history(loop, *pairs[0])  # which loads the compiled loop
        start = time.perf_counter()
        found = [history(loop, *each) for each in pairs]
        ours_s, (peer_s, peaks) = time.perf_counter() - start, theirs[name]
        errors = np.abs(np.array([(e.displacement_cm, e.force_kn) for e in found]) / peaks - 1)
        print(
            f"{name}: {len(pairs)} pairs, peaks of {np.min(peaks, axis=0)[0]:.1f} to "
            f"{np.max(peaks, axis=0)[0]:.1f} cm. Displacement within {errors[:, 0].max():.2%}, "
            f"force within {errors[:, 1].max():.2%}. {peer_s / ours_s:.0f} times as fast."
        )


if __name__ == "__main__":
    opensees(Path(sys.argv[2])) if sys.argv[1] == "--peer" else main(*sys.argv[1:])

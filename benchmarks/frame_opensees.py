"""A frame in OpenSeesPy, as the peer of `frame.py`. It needs nothing but OpenSeesPy.

python benchmarks/frame_opensees.py JOB.json

Each spring is a zero-length element of the `Hysteretic` material with no pinching, which is
Clough's. A rigid end is a member 10,000 times as stiff.
"""

import json
import math
import sys
import tempfile
import time
from pathlib import Path

import openseespy.opensees as ops

HELD = {"fixed": (1, 1, 1), "pinned": (1, 1, 0), "roller": (0, 1, 0)}
RIGID = 1e4


def build(job):
    """Return the tags of the springs' elements."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta" if job["p_delta"] else "Linear", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    places = {}
    for node in job["nodes"]:
        places[node["id"]] = node["x_m"], node["y_m"]
        ops.node(
            node["id"], *places[node["id"]], "-mass", node["mass_t"], node["vertical_mass_t"], 0
        )
        if node["support"]:
            ops.fix(node["id"], *HELD[node["support"]])
    tags, springs = iter(range(10_000, 10**6)), []

    def beam(start, end, member, factor):
        tag, stiffness = next(tags), (factor * member["ea_kn"], 1, factor * member["ei_knm2"])
        ops.element("elasticBeamColumn", tag, start, end, *stiffness, 1)
        if job["gravity"] and member["load_kn_m"]:
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -member["load_kn_m"])

    for member in job["members"]:
        ends, inner = [places[each] for each in member["nodes"]], []
        share = member["rigid_end_m"] / math.dist(*ends)
        for side, (joint, hinge) in enumerate(zip(member["nodes"], member["hinges"], strict=True)):
            place = [a + share * (b - a) for a, b in zip(ends[side], ends[1 - side], strict=True)]
            order = -1 if side else 1  # so that every element runs as its member does
            if share:
                ops.node(tip := next(tags), *place)
                beam(*[joint, tip][::order], member, RIGID)
                joint = tip
            ops.node(own := next(tags), *place)
            ops.equalDOF(joint, own, 1, 2)
            points = []
            for moment in hinge["yield_knm"][0], -hinge["yield_knm"][1]:
                turn, far = moment / hinge["spring_knm"], math.copysign(1, moment)
                points += [moment, turn, moment + hinge["hardening_knm"] * (far - turn), far]
            ops.uniaxialMaterial("Hysteretic", tag := next(tags), *points, 1, 1, 0, 0, 0)
            ops.element("zeroLength", tag, *[joint, own][::order], "-mat", tag, "-dir", 3)
            springs.append(tag)
            inner.append(own)
        beam(*inner, member, 1)
    return springs


def analysis(kind, *integrator):
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-7, 50)
    ops.algorithm("NewtonLineSearch")
    ops.integrator(*integrator)
    ops.analysis(kind)


def run(duration_s, step_s):
    """Newton's method can circle at a spring's corner. Such a step is tried in other ways."""
    while ops.analyze(round((duration_s - ops.getTime()) / step_s), step_s):
        for other in "Newton", "KrylovNewton":
            ops.algorithm(other)
            if not ops.analyze(1, step_s):
                break
        else:
            return False
        ops.algorithm("NewtonLineSearch")
    return True


def shake(job, record, folder):
    springs, files = build(job), [str(Path(folder, each)) for each in ("sways", "turns")]
    if job["gravity"]:
        analysis("Static", "LoadControl", 0)
        assert ops.analyze(2) == 0
    ids = [node["id"] for node in job["nodes"]]
    settled_m = [ops.nodeDisp(each, 1) for each in ids]
    ops.timeSeries("Path", 2, "-dt", record["dt_s"], "-values", *record["accel_m_s2"])
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.rayleigh(job["damping_per_s"], 0, 0, 0)
    ops.recorder("EnvelopeNode", "-file", files[0], "-node", *ids, "-dof", 1, "disp")
    ops.recorder("EnvelopeElement", "-file", files[1], "-ele", *springs, "deformation")
    analysis("Transient", "Newmark", 0.5, 0.5**2)
    has_converged = run(record["duration_s"], job["step_s"])
    ops.wipe()
    sways, turns = (
        [list(map(float, line.split())) for line in Path(each).read_text().splitlines()]
        for each in files
    )
    return has_converged and {
        "sways_cm": [
            100 * max(high - rest, rest - low)
            for low, high, rest in zip(*sways[:2], settled_m, strict=True)
        ],
        "rotations_mrad": [1000 * each for each in turns[2]],
    }


if __name__ == "__main__":
    given, start_s = json.loads(Path(sys.argv[1]).read_text()), time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        peaks = [shake(given, each, scratch) for each in given["records"]]
    print(json.dumps({"time_s": time.process_time() - start_s, "peaks": peaks}))

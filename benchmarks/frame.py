"""Time histories of plane frames, beside OpenSeesPy's at the same steps.

python benchmarks/frame.py PATH/TO/PYTHON_WITH_OPENSEESPY [COUNT]

It times COUNT records (100) on the five-storey frame of Zafonte (1993), by the processor's time.
It also compares a frame under gravity and P-delta, and prints the peaks that the tests expect.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import machine

import s5hazard

sys.path.append(str(Path(__file__).parents[1]))
from tests.structures.frames import SHORT, of_thesis, sine, written


def job_of(study, records, options):
    frame = study._elastic.frame
    members = [
        {
            **vars(member.section),
            "nodes": [node.id for node in member.nodes],
            "load_kn_m": member.load_kn_m,
            "hinges": [
                {
                    "yield_knm": [each.sagging.yield_force, each.hogging.yield_force],
                    "spring_knm": each.spring_knm,
                    "hardening_knm": each.spring_knm * each.spring_hardening,
                }
                for each in member.hinges
            ],
        }
        for member in frame.members
    ]
    motions = [
        {
            "dt_s": each.dt_s,
            "accel_m_s2": [*(each.accel_cm_s2 / 100).tolist(), 0],
            "duration_s": each.dt_s * len(each.accel_cm_s2) + 2 * study.periods_s[0],
        }
        for each in records
    ]
    return {
        "nodes": [vars(each) for each in frame.nodes],
        "members": members,
        "records": motions,
        "damping_per_s": study.mass_damping_per_s,
        "step_s": study.step_s,
        "gravity": bool(options),
        "p_delta": "p_delta" in options,
    }


def compare(python, name, description, records, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = written(description, Path(folder, "frame.toml"))
        s5hazard.assess_frame(path, records[:1], **options)  # which compiles
        start_s = time.process_time()
        study = s5hazard.assess_frame(path, records, **options)
        own_s = time.process_time() - start_s
        (job := Path(folder, "job.json")).write_text(json.dumps(job_of(study, records, options)))
        command = [python, str(Path(__file__).with_name("frame_opensees.py")), str(job)]
        peer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    kept = [at for at, each in enumerate(peer["peaks"]) if each]
    sways_cm, turns_mrad = (
        np.array([peer["peaks"][at][key] for at in kept]) for key in ("sways_cm", "rotations_mrad")
    )
    own_cm = np.array([each.sways_cm for each in study.records])[kept]
    own_mrad = np.transpose([each.rotation_mrad for each in study.hinges])[kept]
    sway_errors = np.abs(own_cm - sways_cm).max(axis=1) / sways_cm.max(axis=1)
    turn_errors = np.abs(own_mrad - turns_mrad).max(axis=1) / turns_mrad.max(axis=1)
    yielding = np.mean([sum(e.park_ang[at] > 0 for e in study.hinges) for at in kept])
    print(
        f"{name}: {len(records)} records, {len(records) - len(kept)} of them failed in OpenSees; "
        f"{yielding:.0f} hinges yield in a mean record. Sways differ by "
        f"{np.median(sway_errors):.3%} of the greatest at the median and {sway_errors.max():.3%} "
        "at "
        f"most, and rotations by {np.median(turn_errors):.3%} and {turn_errors.max():.3%}. "
        f"{own_s:.2f} s against {peer['time_s']:.1f} s: {peer['time_s'] / own_s:.0f} times as fast."
    )
    return sways_cm, turns_mrad


def main(python, count="100"):
    print(machine())
    for options in {}, {"gravity": True}, {"p_delta": True}:
        sways_cm, turns_mrad = compare(
            python, f"Sine {options}", SHORT, [sine(250, 0.7)], **options
        )
        print("  floors (cm)", sways_cm[0, 3::3], "rotations (mrad)", turns_mrad[0, [0, 2, 18, 19]])
    noise = s5hazard.KanaiTajimi(corner_period_s=5)
    compare(python, "Three storeys, P-delta", SHORT, noise.records(7, pga_g=0.4), p_delta=True)
    records = noise.records(int(count), pga_g=0.8)
    compare(python, "Five storeys", of_thesis("five_storey", 0.25, own_damping=False), records)


if __name__ == "__main__":
    main(*sys.argv[1:])

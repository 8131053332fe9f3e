"""Rerun the examples of Zafonte (1993), and print its hinges beside ours.

python tools/check_frames.py [ZIP_WITH_RSN128_AND_RSN133]

As in the thesis, hinges are 1 cm long, steps are 0.01 s, and the damping is its decks' own.
"""

import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

import s5hazard

sys.path.append(str(Path(__file__).parents[1]))
from tests.structures.frames import of_thesis, published_means, thesis_records, trace, written


def run(name, records, folder):
    path = written(of_thesis(name), Path(folder, "frame.toml"))
    return s5hazard.assess_frame(path, records, step_s=0.01)


def resampled(record):
    times_s = record.dt_s * np.arange(len(record.accel_cm_s2))
    return trace(np.interp(np.arange(0, times_s[-1], 0.01), times_s, record.accel_cm_s2), 0.01)


def compare(title, study, published):
    print(f"\n{title}\nmember node  published  ours  share of records that yield")
    own = {(e.member, e.node): e.statistics["roufaiel_meyer"] for e in study.hinges}
    for place, each in own.items():
        if each.mean or place in published:
            values = published.get(place, 0), each.mean, 1 - each.p_undamaged
            print("{:6} {:4} {:10.2f} {:5.2f} {:5.2f}".format(*place, *values))
    if len(published) > 3:
        theirs, ours = np.transpose([(mean, own[place].mean) for place, mean in published.items()])
        print(
            f"correlation {np.corrcoef(theirs, ours)[0, 1]:.2f}, ratio "
            f"{sum(ours) / sum(theirs):.2f}"
        )


def main(folder, pool=None):
    for factor in 3.4, 3:
        study = run("five_storey", thesis_records(2, 100, factor, scale=1.3), folder)
        compare(f"3.2: five storeys, peak factor {factor}", study, published_means("3.2"))
    study = run("two_storey", thesis_records(1, 100), folder)
    compare("2.2: two storeys, peak factor 3.4", study, published_means("2.2"))
    study = run("portal", thesis_records(1, 100), folder)
    print(f"\n1.3: the portal yields under {sum(e.worst_hinge > 0 for e in study.records)} of 100")
    if pool:
        with zipfile.ZipFile(pool) as archive:
            forgaria, san_rocco = (
                s5hazard.read_traces(archive.extract(f"at2/RSN{each}_2.AT2", folder))[0]
                for each in (128, 133)
            )
        forgaria, san_rocco = resampled(forgaria), resampled(san_rocco)
        study = run("portal", [forgaria], folder)
        reach = max(each.ductility[0] for each in study.hinges)
        print(f"1.2: the portal reaches {reach:.2f} My, and {study.records[0].sways_cm[1]:.3f} cm")
        scaled = trace(
            235 * san_rocco.accel_cm_s2 / abs(san_rocco.accel_cm_s2).max(), san_rocco.dt_s
        )
        published = {(2, 2): 0.81, (2, 5): 0.21, (7, 4): 0.96}
        compare("2.1: two storeys, San Rocco", run("two_storey", [scaled], folder), published)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch, *sys.argv[1:])

"""A frame's file, and what is refused."""

import copy

import pytest

from s5hazard import InputError, assess_frame
from tests.structures.frames import SHORT, of_thesis, sine, written

PORTAL = of_thesis("portal")


def changed(**changes):
    """Each change is to one entry, as in node_2={"x_m": 1}. One past the end adds an entry."""
    frame = copy.deepcopy(PORTAL)
    for name, values in changes.items():
        kind, number = name.split("_")
        if int(number) > len(frame[kind]):
            frame[kind].append({})
        entry = frame[kind][int(number) - 1] | values
        frame[kind][int(number) - 1] = {k: v for k, v in entry.items() if v is not None}
    return frame


ROLLER, FREE = {"support": "roller"}, {"support": None}


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (changed(node_1=ROLLER, node_4=ROLLER), "mechanism: it can slide .* nodes 1, 4"),
        (changed(node_1={"support": "pinned"}, node_4=FREE), "mechanism: it can turn .* nodes 1"),
        (changed(node_1=FREE, node_4=FREE), "no support"),
        (changed(node_5={"id": 9, "x_m": 8, "y_m": 0}), "rest of the frame: 9"),
        (changed(node_4={"id": 1}), "two nodes have the id 1"),
        (changed(node_4={"x_m": 2.5, "y_m": 3.5}), "node 4 lies on member 2"),
        (changed(node_3={"x_m": 0}), "node 3 lies on member 1"),
        (changed(member_2={"nodes": [2, 7]}), "member 2 joins nodes 2 and 7"),
        (changed(member_4={"nodes": [2, 1], "section": "x"}), "members 1 and 4 join the same"),
        (changed(member_2={"section": "sectoin 2"}), "member 2 names sectoin 2.*section 2"),
        (changed(member_2={"hinges": None}), "section 2 has no yield_knm"),
        (changed(section_1={"hinge_length_m": None}), "section 1 has no depth_m"),
        (changed(section_1={"rigid_end_m": 2}), "member 1 is 3.5 m long, too short"),
        (changed(hinge_1={"ultimate_curvature_per_m": 0.00033}), "1 yields at a curvature"),
        (changed(hinge_2={"name": "1"}), "the name 1 is given twice"),
        (changed(node_2={"mass_t": 0}, node_3={"mass_t": 0}), "no node that can move has a mass"),
        (changed(node_2={"mass_t": 6e6, "load_kn": 0}), "the first period is"),
        (changed(member_2={"load_kn_m": 200}), "member 1 yields at node . under gravity alone"),
        (changed(node_2={"load_kn": 1e5}), "it buckles"),
        (SHORT.replace("[36, 36, 27]", "[36, 36]"), "floor_masses_t has 2 values. Give 3"),
        (SHORT.replace('columns = "column"', 'columns = [["column", "beam"]]'), "Give 3, or one"),
        (SHORT.replace('beams = "beam"', ""), "the key beams is missing"),
        (SHORT.replace("[4, 3.2, 3.2]", "[400, 320, 320]"), "line 1: storey_heights_m"),
        (SHORT.replace("[5, 4]", str([5] * 100)), "603 members or nodes, and the limit is 500"),
        (SHORT.replace("depth_m = 0.4", "dept_m = 0.4"), "unknown key section.dept_m.*depth_m"),
        (PORTAL | {"beams": "x"}, "either by storey_heights_m, or by node"),
    ],
)
def test_a_fault_is_named(tmp_path, frame, message):
    with pytest.raises(InputError, match=f"frame.toml.*{message}"):
        assess_frame(written(frame, tmp_path / "frame.toml"), p_delta=True)


def test_damping_is_given_once(tmp_path):
    with pytest.raises(InputError, match="gives mass_damping_per_s"):
        assess_frame(written(PORTAL, tmp_path / "frame.toml"), damping_pct=5)


def test_storeys_and_bays_are_the_portal_of_nodes_and_members(tmp_path):
    sections = [
        own | {"yield_knm": 100, "ultimate_curvature_per_m": 0.03} for own in PORTAL["section"]
    ]
    short = {"storey_heights_m": 3.5, "bay_widths_m": 5, "floor_masses_t": 12.50848}
    short |= {"columns": "Section 1", "beams": "section 2", "section": sections}
    periods_s = assess_frame(written(short, tmp_path / "frame.toml")).periods_s
    assert periods_s == pytest.approx((0.16587, 0.01085), abs=6e-6)


def test_a_sloping_roof_is_one_floor(tmp_path):
    study = assess_frame(written(changed(node_3={"y_m": 4.5}), tmp_path / "frame.toml"), [sine()])
    assert [(each.storey, each.top_m) for each in study.storeys] == [(1, 4.5)]
    assert study.records[0].drift_pct == pytest.approx(study.records[0].sways_cm[1] / 3.5)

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
        (changed(hinge_1={"ultimate_curvature_per_m": 0.00033}), "1 yields at 0.00231 per m"),
        (changed(hinge_1={"ultimate_knm": 9}), "1 yields at .* and 9 kN m"),
        (PORTAL | {"floor_heights_m": [2, 3.5]}, "the floor at 2 m has no mass"),
        (changed(hinge_2={"name": "1"}), "the name 1 is given twice"),
        (changed(node_2={"mass_t": 0}, node_3={"mass_t": 0}), "no node that can move has a mass"),
        (changed(node_2={"mass_t": 6e6, "load_kn": 0}), "the first period is"),
        (changed(member_2={"load_kn_m": 200}), "member 1 yields at node . under gravity alone"),
        (changed(node_2={"load_kn": 1e5}), "it buckles"),
        (SHORT.replace("[36, 36, 27]", "[36, 36]"), "floor_masses_t has 2 values, .* call for 3"),
        (
            SHORT.replace('columns = "column"', 'columns = [["column", "beam"]]'),
            "columns has 2 values",
        ),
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


def shaken(folder, frame, **options):
    return assess_frame(written(frame, folder / "frame.toml"), sine(600, dt_s=0.005), **options)


def upper(nodes, *pairs):
    """The portal, with more nodes numbered from 5, and more members."""
    more = [{"id": n, "x_m": x, "y_m": y, "mass_t": t} for n, (x, y, t) in enumerate(nodes, 5)]
    members = [PORTAL["member"][0] | {"nodes": list(each)} for each in pairs]
    return PORTAL | {"node": PORTAL["node"] + more, "member": PORTAL["member"] + members}


@pytest.mark.parametrize(
    ("frame", "tops_m"),
    [
        (changed(node_3={"y_m": 4.5}), [4.5]),  # a sloping roof
        (upper([(0, 4.5, 0.3)], (2, 5)), [3.5]),  # a parapet
        (upper([(0, 5.5, 6), (5, 5.5, 6)], (2, 5), (3, 6), (5, 6), (2, 6)), [3.5, 5.5]),  # a brace
        (upper([(0, 7, 0), (5, 7, 0), (2.5, 8, 9)], (2, 5), (3, 6), (5, 7), (7, 6)), [3.5, 8]),
        (changed(node_3={"y_m": 6.5}) | {"floor_heights_m": 6.5}, [6.5]),
    ],
)
def test_the_storeys_of_other_shapes(tmp_path, frame, tops_m):
    study = shaken(tmp_path, frame)
    assert [each.top_m for each in study.storeys] == tops_m
    assert study.storeys[0].drift_pct == pytest.approx(study.records[0].sways_cm[1] / 3.5, rel=0.01)


def test_a_column_that_is_cut_keeps_its_drift(tmp_path):
    frame = upper([(0, 1, 0)], (1, 5), (5, 2))
    study = shaken(tmp_path, frame | {"member": frame["member"][1:]})
    assert study.records[0].drift_pct == pytest.approx(study.records[0].roof_cm / 3.5)


def test_a_column_out_of_plumb_keeps_its_sides(tmp_path):
    unequal = {"yield_knm": [40, 90]}
    left, right = (
        shaken(tmp_path, changed(node_2={"x_m": each}, hinge_1=unequal)).hinges[0].park_ang
        for each in (-0.002, 0.002)
    )
    assert left == pytest.approx(right, rel=0.02)
    assert left > 0


def test_a_hinge_takes_beta_from_its_section(tmp_path):
    own, inherited = (
        shaken(tmp_path, changed(hinge_1={"beta": a}, section_1={"beta": b})).hinges[0].park_ang
        for a, b in ((0.05, None), (None, 0.05))
    )
    assert own == inherited > 0


def test_loads_that_are_light_or_yield_a_span_are_cautioned(tmp_path):
    light = shaken(tmp_path, changed(member_2={"load_kn_m": 1}), gravity=True)
    assert any("carries 5 kN, and its masses weigh 123 kN" in each for each in light.cautions)
    heavy = shaken(tmp_path, changed(member_2={"load_kn_m": 85}), gravity=True)
    # With k = (EI_b / L) / (EI_c / H), rigid joints take w L² / 12 times 2 / (2 + k).
    assert heavy.hinges[2].gravity_knm == pytest.approx(-85 * 25 / 12 * 2 / 4.559, rel=0.02)
    assert any("past their ends' strength: 2" in each for each in heavy.cautions)

"""Frames in motion, against two other solvers, closed forms and the thesis."""

import json
import math

import numpy as np
import pytest

from s5hazard import (
    InputError,
    KanaiTajimi,
    Oscillator,
    assess_damage,
    assess_frame,
    design_spectrum,
)
from s5hazard.structures.frame import history
from tests.structures.frames import (
    KN_PER_KGF,
    SHORT,
    of_thesis,
    published_means,
    sine,
    thesis_records,
    trace,
    written,
)

approx = pytest.approx
NOISE = KanaiTajimi(corner_period_s=4, duration_s=8)


def cantilever(**section):
    """Three metres high, with 20 t on top."""
    own = {"name": "c", "ei_knm2": 30_000, "ea_kn": 1e9, "hinge_length_m": 0.3, "yield_knm": 150}
    return {
        "node": [
            {"id": 1, "x_m": 0, "y_m": 0, "support": "fixed"},
            {"id": 2, "x_m": 0, "y_m": 3, "mass_t": 20},
        ],
        "member": [{"nodes": [1, 2], "section": "c"}],
        "section": [own | {"ultimate_curvature_per_m": 0.08} | section],
    }


@pytest.mark.parametrize(
    ("name", "periods_s"),
    [
        ("portal", (0.16587, 0.01085)),
        ("two_storey", (0.3557, 0.10889)),
        ("five_storey", (0.2082, 0.0656)),
    ],
)
def test_the_periods_of_the_thesis_frames(name, periods_s):
    assert assess_frame(written(of_thesis(name))).periods_s[:2] == approx(periods_s, abs=6e-6)


def test_two_storeys_under_a_sine():
    path = written(of_thesis("two_storey", 0.25, own_damping=False))
    study = assess_frame(path, [sine()], step_s=0.001)
    found = {
        (e.member, e.node): (
            e.rotation_mrad[0],
            100 * e.energy_knm[0] / KN_PER_KGF,
            e.roufaiel_meyer[0],
            e.park_ang[0],
        )
        for e in study.hinges
        if e.park_ang[0]
    }
    assert len(found) == 10
    for place, values in {
        (1, 1): (3.376, 37_151, 0.627, 1.494),
        (2, 2): (3.494, 38_220, 0.649, 1.536),
        (2, 5): (3.169, 34_871, 0.589, 1.412),
        (5, 8): (0.351, 1090, 0.039, 0.132),
        (7, 4): (2.274, 15_168, 0.392, 0.830),
        (8, 6): (0.485, 4831, 0.078, 0.205),
    }.items():
        assert found[place] == approx(values, rel=1e-4, abs=5e-4)
    assert study.records[0].sways_cm[8] == approx(3.842, abs=5e-4)
    assert [each.park_ang[0] for each in study.storeys] == approx([1.296, 0.124], abs=1e-3)
    assert study.records[0].frame == approx(1.286, abs=5e-4)


@pytest.mark.parametrize(
    ("options", "floors_cm", "rotations_mrad"),
    [  # from OpenSeesPy 3.7.1, by benchmarks/frame.py
        ({}, (6.02993, 8.77502, 9.53936), (10.1847, 10.5605, 11.4621, 4.96308)),
        ({"gravity": True}, (6.11910, 8.69231, 9.37329), (10.497, 10.8317, 8.39569, 6.25562)),
        ({"p_delta": True}, (6.17919, 8.69277, 9.34713), (10.7473, 10.9838, 8.31087, 6.09781)),
    ],
)
def test_gravity_and_p_delta_as_in_opensees(options, floors_cm, rotations_mrad):
    study = assess_frame(written(SHORT), [sine(250, 0.7)], **options)
    assert study.records[0].sways_cm[3::3] == approx(floors_cm, rel=1e-3)
    own = [study.hinges[at].rotation_mrad[0] for at in (0, 2, 18, 19)]
    assert own == approx(rotations_mrad, rel=1e-3)


def test_the_hinges_that_yield_are_those_of_the_thesis():
    records = thesis_records(2, 40, scale=1.3)
    study = assess_frame(written(of_thesis("five_storey")), records, step_s=0.01)
    yielded = {(e.member, e.node) for e in study.hinges if e.park_ang.any()}
    assert yielded == set(published_means("3.2"))
    assert any("over a hundredth" in each for each in study.notes)


def test_a_cantilever_is_the_oscillator():
    height_m, ei_knm2, spring_knm = 3, 30_000, 3e6
    bending, turning = height_m**3 / (3 * ei_knm2), height_m**2 / spring_knm
    after_yield = bending + turning * (1 + 30 * (1 / 0.01 - 1))
    oscillator = Oscillator(
        period_s=2 * math.pi * math.sqrt(20 * (bending + turning)),
        yield_g=150 / height_m / 20 / 9.80665,
        hysteresis="peak-oriented",
        hardening=(bending + turning) / after_yield,
    )
    records = NOISE.records(2, pga_g=0.4)
    expected = assess_damage(oscillator, records, ultimate_ductility=3)
    study = assess_frame(written(cantilever()), records)
    assert study.periods_s == approx([oscillator.period_s])
    assert min(each.damage.ductility for each in expected.records) > 2
    assert [e.roof_cm for e in study.records] == approx(
        [e.peak_cm for e in expected.records], rel=1e-5
    )
    assert study.storeys[0].drift_pct == approx([e.peak_cm / 3 for e in expected.records], rel=1e-5)


def test_p_delta_takes_weight_over_height_from_the_stiffness():
    plain, soft = (assess_frame(written(cantilever()), p_delta=each) for each in (False, True))
    squares = [(2 * math.pi / each.periods_s[0]) ** 2 for each in (plain, soft)]
    assert squares[0] - squares[1] == approx(9.80665 / 3, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_mirrored_and_reordered_frame_under_the_opposite_record_is_damaged_alike(seed):
    generator, frame = np.random.default_rng(seed), of_thesis("two_storey", 0.2, own_damping=False)
    for node in frame["node"]:
        node["x_m"] += generator.uniform(-0.4, 0.4) * node["y_m"] / 4
    for member in frame["member"][6:]:
        member["load_kn_m"] = generator.uniform(5, 20)
    (record,) = NOISE.records(1, pga_g=0.5, seed=seed)
    first = assess_frame(written(frame), [record], p_delta=True)
    for node in frame["node"]:
        node["x_m"] = 7 - node["x_m"]
    for member in frame["member"][::2]:
        member["nodes"], member["hinges"] = member["nodes"][::-1], member["hinges"][::-1]
    frame["node"].reverse()
    second = assess_frame(written(frame), [trace(-record.accel_cm_s2, record.dt_s)], p_delta=True)
    one, other = (
        {(e.member, e.node): e.park_ang[0] for e in own.hinges} for own in (first, second)
    )
    assert sum(map(bool, one.values())) >= 3
    assert other == approx(one, rel=1e-4)


def test_the_fragility_is_where_each_record_first_fails():
    records, site = NOISE.records(2, pga_g=0.2), design_spectrum("Potenza")
    study = assess_frame(path := written(SHORT), records, gravity=True, site=site)
    for name, curve in study.fragility.items():
        scale = curve.failing_at_cm[0] / study.records[0].elastic_cm
        around = [trace(scale * each * records[0].accel_cm_s2, 0.01) for each in (0.995, 1.005)]
        under, over = assess_frame(path, around, gravity=True).records
        assert getattr(under, name) < 1 <= getattr(over, name)
        levels_cm, rates = site.hazard_curve(study.periods_s[0])
        at_median = np.exp(
            np.interp(np.log(curve.median_cm), np.log(levels_cm), np.log(rates + 1e-300))
        )
        assert at_median < curve.annual_rate < 1.5 * at_median


def test_a_frame_that_overturns_is_stopped_and_has_failed():
    frame = cantilever(
        yield_knm=20, hardening=0.0001, ultimate_curvature_per_m=0.33, hinge_length_m=2, beta=0
    )
    study = assess_frame(written(frame), NOISE.records(1, pga_g=1), p_delta=True)
    assert study.records[0].stopped_at_s > 0
    assert study.hinges[0].park_ang[0] < 1
    assert study.statistics["frame"].p_failure == 1
    assert any("A drift passed 10%" in each for each in study.cautions)


def test_a_step_that_does_not_converge_is_halved_and_then_refused(monkeypatch):
    records, path, integrate = [sine(250, 0.7, 0.004)], written(SHORT), history.solver.integrate

    def hurried(*given):  # one iteration cannot balance a spring that yields
        return integrate(*given[:-2], 1 if given[2] > longest_s else 60, given[-1])

    monkeypatch.setattr(history.solver, "integrate", hurried)
    longest_s = 0.001
    study = assess_frame(path, records)
    assert study.step_s == 0.001
    assert any("cut shorter" in each for each in study.notes)
    assert study.records[0].sways_cm[9] == approx(9.539, rel=2e-3)
    longest_s = 0
    with pytest.raises(
        InputError, match=r"record 1 times 1, the step at 0\.\d+ s does not converge"
    ):
        assess_frame(path, records)


def test_the_command(cli):
    written(SHORT)
    modes = json.loads(cli("structure", "frame", "frame.toml", "--format", "json").out)
    assert sum(each["mass_share"] for each in modes["modes"]) == approx(1, abs=1e-3)
    assert modes["records"] == []
    options = "Potenza --artificial 2 --corner-period 4 --duration 8 --p-delta --language it"
    outcome = cli("structure", "frame", "frame.toml", *options.split(), "--plot", "frame.png")
    assert "Cerniera peggiore" in outcome.out
    assert "Tasso annuo" in outcome.out
    assert "Give one of --selection" in cli("structure", "frame", "frame.toml", "Potenza").err
    assert "need records" in cli("structure", "frame", "frame.toml", "--fragility").err


def test_a_vertical_mode_is_not_drawn_as_a_sway():
    study = assess_frame(written(of_thesis("portal")))
    assert study.modes[1].mass_share < 1e-3
    (label,) = study.plot(kind="modes").get_legend().get_texts()
    assert label.get_text() == "Mode 1: 0.166 s"


def with_a_penthouse(ei_knm2):
    """It has a twentieth of the mass."""
    frame = cantilever()
    frame["node"].append({"id": 3, "x_m": 0, "y_m": 6, "mass_t": 1})
    frame["member"].append({"nodes": [2, 3], "section": "light"})
    light = {"name": "light", "ei_knm2": ei_knm2, "yield_knm": ei_knm2 / 100}
    frame["section"].append(frame["section"][0] | light)
    return frame


def test_a_light_top_storey_has_its_drift():
    frame = with_a_penthouse(ei_knm2=1500)
    study = assess_frame(written(frame), NOISE.records(1, pga_g=0.05))
    assert [each.top_m for each in study.storeys] == [3, 6]
    (record,) = study.records
    assert record.roof_cm == approx(record.sways_cm[2])
    assert record.drift_pct >= (record.sways_cm[2] - record.sways_cm[1]) / 3
    with pytest.raises(InputError, match="node 3 has a mass above"):
        assess_frame(written(frame | {"floor_heights_m": [3]}))


def test_a_slow_light_mode_is_named_and_has_its_own_damping():
    study = assess_frame(written(with_a_penthouse(ei_knm2=100)))
    assert study.cautions[0].startswith("Mode 2")
    damping_pct = 5 * study.periods_s[0] / study.periods_s[1]  # it is proportional to the mass
    assert f"= {damping_pct:.4g} %" in study.to_text()

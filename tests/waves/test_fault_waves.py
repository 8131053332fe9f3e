"""The motion of points and faults, against closed forms and other programs."""

from dataclasses import replace

import numpy as np
import pytest

from s5hazard.sources.ruptures import rectangle_distances_km
from s5hazard.waves.crust import load_crust
from s5hazard.waves.rupture import double_couple
from s5hazard.waves.synthesis import offset_cm, synthesize
from tests.waves import fault_cases as cases


@pytest.mark.parametrize("rake_deg", cases.OKADA_CM)
def test_offsets_are_okadas(rake_deg):
    found = cases.offsets_cm(cases.okada_case(rake_deg), [[2, 3]])[0]
    assert found == pytest.approx(cases.OKADA_CM[rake_deg], rel=0.01)


def test_a_point_in_layers_moves_as_in_two_other_programs():
    # The table's traces have no low-pass, and one at 1 Hz would take 2.3% from a peak.
    assert cases.layered_case_cm(1.3) == pytest.approx(cases.LAYERED_CM, rel=0.02, abs=0.002)


def test_a_very_shallow_source_leaves_cutdes_offset():
    """Unmended, rounding in the kernels spoils it. In cutde the fault was 2 m square."""
    source = cases.point(0.1, 1e15, double_couple(0, 50, -60), 1)
    motion = synthesize(source, cases.POISSON_SOLID, cases.around([1.5], 30), 0.2)
    expected_cm = [0.179, 0.1561, -0.001323]
    assert offset_cm(motion.displacement_cm(0)) == pytest.approx(expected_cm, rel=0.01)


def test_an_explosion_leaves_mogis_offsets():
    depth_km, sites_km = 3, cases.around([1, 2], 30)
    source = cases.point(depth_km, 1e15, np.eye(3), 1)
    motion = synthesize(source, cases.POISSON_SOLID, sites_km, 0.2)
    volume_m3 = 1e15 / (3 * 2500 * 3000**2)  # the moment over lambda + 2 mu
    for site, place_km in enumerate(sites_km):
        ray_m = 1000 * np.append(place_km, depth_km)
        expected_cm = 100 * 0.75 * volume_m3 / np.pi * ray_m / np.linalg.norm(ray_m) ** 3
        assert offset_cm(motion.displacement_cm(site)) == pytest.approx(expected_cm, rel=0.01)


def test_damped_layers_give_the_traces_of_pygrts_own_sum(tmp_path):
    import obspy
    import pygrt

    crust = load_crust("venice")
    motion = synthesize(cases.point(6, 1e17, np.eye(3), 4), crust, cases.around([20], 0), 0.4, 40)
    speeds = np.column_stack([crust.vp_m_s, crust.vs_m_s]) / 1000
    rest = [crust.density_t_m3, crust.qp, 50 / crust.damping_pct]
    np.savetxt(tmp_path / "m", np.column_stack([[*crust.thickness_m / 1000, 0], speeds, *rest]))
    pygrt.PyModel1D(grn=tmp_path / "g", modelpath=tmp_path / "m").greenfn(
        depsrc=6, deprcv=0, dists=20, nt=160, dt=0.5, upsampling_n=10, delayT0=-15, zeta=1,
        keepAllFreq=True, nthreads=1, print_log=False,
    )  # fmt: skip
    impulse = obspy.read(next(tmp_path.glob("g/*/EXR.sac")))[0].data
    hz = np.fft.rfftfreq(4000, 0.05)
    shaping = np.sinc(2 * hz) ** 2 * np.exp(-4j * np.pi * hz) * 0.5 ** ((hz / 0.4) ** 8)
    velocity = 1e4 * np.fft.irfft(np.fft.rfft(impulse, 4000) * shaping)
    expected = np.interp(motion.times_s, 0.05 * np.arange(4000) - 15, velocity)
    found = np.gradient(motion.displacement_cm(0)[1], motion.dt_s)
    assert np.abs(found - expected).max() < 0.02 * np.abs(expected).max()


def test_waves_that_outlast_the_trace_hardly_wrap_round():
    source, site_km = cases.point(2, 1e17, double_couple(0, 60, -90), 2), cases.around([40], 60)
    short, long = (
        synthesize(source, cases.THREE_LAYERS, site_km, 0.3, each).displacement_cm(0)
        for each in (20, 60)
    )
    assert np.abs(long[:, short.shape[1] :]).max() > 0.3 * np.abs(long).max()
    assert np.abs(short - long[:, : short.shape[1]]).max() < 0.015 * np.abs(long).max()


@pytest.mark.parametrize("seed", range(20))
def test_any_rupture_keeps_its_moment_and_its_place(seed):
    rng, crust = np.random.default_rng(seed), load_crust("rock")
    rupture = cases.slipping_a_metre(*rng.uniform([0, 10, -180, 1, 1, 0], [360, 90, 180, 20, 9, 5]))
    middle_km = (rupture.top_km + rupture.bottom_km) / 2
    rupture = replace(rupture, depth_km=middle_km, behind_km=rupture.length_km / 2)
    sites_km = rng.uniform(-15, 15, (5, 2))
    shape = ("strike_deg", "dip_deg", "length_km", "width_km", "depth_km")
    expected = rectangle_distances_km(
        *sites_km.T, **{name: getattr(rupture, name) for name in shape}, layer_km=(0, 99)
    )
    assert rupture.rrup_km(sites_km) == pytest.approx(expected["rrup_km"])
    assert rupture.rjb_km(sites_km) == pytest.approx(expected["rjb_km"])
    rows = rupture.divided(crust, sites_km, 0.5).rows
    total = sum(row.moment_n_m * len(row.delays_s) for row in rows)
    assert total == pytest.approx(rupture.moment_n_m)
    for row in rows:
        from_hypocentre_km = np.hypot(np.hypot(*row.places_km.T), row.depth_km - middle_km)
        assert row.delays_s == pytest.approx(from_hypocentre_km / 2.4)

"""The kinematic function, against worked values and the S5 report's law."""

import numpy as np
import pytest
import rasterio

from s5hazard.waves.kinematic import d10_cm, ensemble_d10_cm, kinematic_function, report_sources

approx = pytest.approx


def test_the_worked_values():
    east_km, north_km = np.array([[0, 0, 30, 0], [50, -50, 0, 0]], float)
    upright = kinematic_function(east_km, north_km, 10, (0, 90, 0), (20, 0), (0.7, 0.7), 0.25)
    assert upright == approx([0.08931, 0.0114, 0.03, 0.03396], abs=6e-6)
    assert d10_cm(6.5, upright)[0] == approx(21.4, abs=0.05)
    bearings = np.radians([310, 40, 130, 220])
    places_km = 40 * np.sin(bearings), 40 * np.cos(bearings)
    irpinia = kinematic_function(*places_km, 12, (310, 56, 270), (25, 10), (0.7, 0.7), 0.25)
    assert irpinia == approx([0.05847, 0.01971, 0.03083, 0.00704], abs=6e-6)


@pytest.mark.parametrize("seed", range(10))
def test_a_still_point_radiates_as_its_moment_tensor(seed):
    generator = np.random.default_rng(seed)
    angles_deg, depth_km = generator.uniform((0, 5, -180), (360, 90, 180)), generator.uniform(2, 30)
    (ss, sd, sr), (cs, cd, cr) = np.sin(np.radians(angles_deg)), np.cos(np.radians(angles_deg))
    normal, slip = (
        (-sd * ss, sd * cs, -cd),
        (cr * cs + cd * sr * ss, cr * ss - cd * sr * cs, -sr * sd),
    )
    north_km, east_km = generator.uniform(-80, 80, 2)
    distance_km = np.linalg.norm(ray := np.array([north_km, east_km, -depth_km]))
    pull = (np.outer(normal, slip) + np.outer(slip, normal)) @ ray / distance_km
    expected = np.linalg.norm(np.cross(pull, ray / distance_km)) / distance_km
    places_km = np.array([[east_km], [north_km]])
    assert kinematic_function(*places_km, depth_km, angles_deg, (1e-7, 0), (0, 0)) == approx(
        expected
    )


def test_the_six_ensembles_give_the_reports_law():
    rows = []
    for name, event in report_sources().items():
        side = np.linspace(-1, 1, 20) * (80 if name == "cansiglio" else 110)
        east_km, north_km = (
            each[np.hypot(side, side[:, None]) <= side[-1]] for each in np.meshgrid(side, side)
        )
        upper_cm = np.add(*ensemble_d10_cm(event, east_km, north_km))
        rhypo_km = np.sqrt(east_km**2 + north_km**2 + event.depth_km**2)
        rows.append(
            np.column_stack(
                np.broadcast_arrays(1, event.mw, np.log10(rhypo_km), np.log10(upper_cm))
            )
        )
    table = np.vstack(rows)
    fitted, (squares,), *_ = np.linalg.lstsq(table[:, :3], table[:, 3])
    print("a1, a2, a3:", fitted.round(3), "scatter:", np.sqrt(squares / len(table)).round(3))
    assert len(table) == 1656
    assert (abs(fitted - (-2.027, 0.694, -0.934)) < (0.05, 0.01, 0.03)).all()
    assert np.sqrt(squares / len(table)) == approx(0.18, abs=0.01)


def test_the_command_maps_one_rupture_and_says_whose_model_it_is(cli):
    source = "--lon 15 --lat 41 --mw 6.5 --strike 0 --dip 90 --rake 0 --lengths 20,0"
    options = "--region 14.5,40,15.5,42 --spacing 0.05 --no-pictures --out kf"
    outcome = cli("scenario", "--kinematic", *source.split(), *options.split())
    assert "not its authors' model" in outcome.err
    with rasterio.open("kf/kf.tif") as raster:
        north, south, far = np.ravel(list(raster.sample([(15, 41.45), (15, 40.55), (15, 42)])))
    assert (north, south) == approx((0.08931, 0.0114), rel=0.003)  # 50.04 km away
    assert np.isnan(far)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--kinematic --earthquake irpina", "irpinia"),
        ("--kinematic --earthquake irpinia --mw 7", "--mw would have no effect"),
        ("--kinematic --earthquake irpinia --ground C", "--ground would have no effect"),
        ("--kinematic Norcia --mw 6.5", "needs a strike, a dip"),
        ("Norcia --mw 6.5 --mach 0.8", "without --kinematic"),
        ("Norcia", "Give --mw"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, options, message):
    outcome = cli("scenario", *options.split(), "--out", "out")
    assert outcome.status == 2
    assert message in outcome.err

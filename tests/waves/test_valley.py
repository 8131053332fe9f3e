"""The valley, against Trifunac's solution and the column."""

import numpy as np
import pandas as pd
import pytest

from s5hazard import (
    InputError,
    KanaiTajimi,
    Trace,
    read_spectrum,
    save_site_response,
    simulate_column,
    simulate_valley,
)
from tests.helpers import EXPECTED
from tests.waves.profiles import DEEP, frame

approx = pytest.approx
SEMICIRCLE = frame([(500, 500, 2, 0), (None, 1000, 3, 0)])
SMALL = frame([(100, 340, 1.9, 6), (None, 850, 2.2, 0)])


@pytest.mark.parametrize("incidence_deg", [0, 30, 60])
def test_trifunacs_semicircular_valley(incidence_deg):
    rows = pd.read_csv(EXPECTED / "trifunac_valley.csv").query("incidence_deg == @incidence_deg")
    expected = rows.pivot(index="x_over_a", columns="eta", values="amplitude")
    valley = simulate_valley(
        SEMICIRCLE,
        width_m=1000,
        incidence_deg=incidence_deg,
        frequencies_hz=expected.columns,  # which here equal eta
        stations_m=500 + 500 * expected.index,
    )
    own = 2 * valley.amplification[np.isin(valley.x_m, valley.stations_m)]
    assert ((own - expected).abs().max() < 0.02 * expected.max()).all()


def test_a_wide_flat_valley_tends_to_the_column():
    frequencies_hz, errors = [0.1, 0.2, 1 / 3, 0.5], []
    column = simulate_column(frame(DEEP), frequencies_hz=frequencies_hz).amplification
    for width_m in 5000, 120_000:
        valley = simulate_valley(
            frame(DEEP), width_m=width_m, flank_slope_deg=45, frequencies_hz=frequencies_hz
        )
        errors.append(abs(valley.amplification[valley.x_m == width_m / 2] / column - 1).max())
    assert errors[0] > 0.2
    assert errors[1] < 0.015  # a Love wave, which the undamped rock carries far, is left


@pytest.mark.parametrize("seed", range(3))
def test_a_mirrored_valley_under_the_mirrored_wave_moves_alike(seed):
    generator = np.random.default_rng(seed)
    x_m, depth_m = (
        np.r_[0, np.sort(generator.uniform(0, 900, 5)), 900],
        generator.uniform(5, 100, 7),
    )
    depth_m[[0, -1]], angle_deg, stations_m = (
        0,
        generator.uniform(10, 80),
        np.arange(-100, 1001, 100),
    )
    found = []
    for side in 1, -1:
        depths = pd.DataFrame({"x_m": side * x_m, "depth_m": depth_m})[::side]
        own = {"incidence_deg": side * angle_deg, "stations_m": side * stations_m}
        valley = simulate_valley(SMALL, depths=depths, frequencies_hz=[0.001, 1.5], **own)
        found.append(valley.amplification[np.isin(valley.x_m, valley.stations_m)][::side])
    assert found[0][:, 0] == approx(1, abs=1e-3)
    assert found[0][:, 1].max() > 1.5
    assert found[1] == approx(found[0], rel=1e-3)


@pytest.fixture(scope="module")
def swept():
    times_s = np.arange(0, 12, 0.01) - 4
    ricker = (1 - 2 * (2 * times_s) ** 2) * np.exp(-((2 * times_s) ** 2))
    records = [Trace.of(ricker, 0.01), *KanaiTajimi(corner_period_s=8).records(1, pga_g=0.01)]
    options = {"incidence_deg": 50, "highest_hz": 2, "stations_m": [-250, 500, 1250]}
    return simulate_valley(SMALL, records, width_m=1000, flank_slope_deg=40, **options)


def test_the_sweep_holds_between_its_frequencies(swept):
    between_hz = np.array([0.41, 0.87, 0.93, 1.57, 2])
    direct = simulate_valley(
        SMALL, width_m=1000, flank_slope_deg=40, incidence_deg=50, frequencies_hz=between_hz
    )
    own = abs(swept._transfer(swept._place(500))(between_hz))
    assert own == approx(direct.amplification[direct.x_m == 500][0], rel=0.01)


def test_a_pulse_crosses_at_its_apparent_speed_and_rings_after_it(swept):
    left, middle, right = (swept.traces(each)[0] for each in swept.stations_m)
    delay_s = (right.accel_cm_s2.argmax() - left.accel_cm_s2.argmax()) * left.dt_s
    assert delay_s == approx(1500 * np.sin(np.radians(50)) / 850, abs=0.15)
    assert left.accel_cm_s2.max() == approx(1, abs=0.1)
    start, energy = left.accel_cm_s2.argmax(), middle.accel_cm_s2**2
    assert energy[: start - round(1 / left.dt_s)].sum() < 1e-3 * energy.sum()
    assert middle.channel.metadata.shortest_usable_s == 0.75


def test_the_rule_and_the_files(swept, tmp_path):
    spectra = swept.spectra
    at = spectra.periods_s.tolist().index(1)
    # At Mw 6 the centre takes the peak of ground D at 180 m/s, which lasts to T0 = 1.18 s.
    assert spectra.s5_centre_factor[at] == approx((800 / 180) ** 0.8)
    assert spectra.s5_edge_factor[-1] == approx((800 / 340) ** 0.375)
    save_site_response(swept, tmp_path)
    read = read_spectrum(tmp_path / "surface_spectrum_500m.txt")
    assert read.sd_cm_at(1) == approx(
        spectra.rock_cm[at] * spectra.ratio[swept._place(500), at], 1e-5
    )
    assert read.periods_s[0] == 0.75


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"width_m": 60_000, "highest_hz": 25}, r"To 25 Hz the model has \d{8} unknowns"),
        ({"width_m": 300, "flank_slope_deg": 20}, "slope in degrees is 20. Give a value from 33.7"),
        ({}, "either the valley's width, or a table"),
        ({"depths": [(0, 0), (300, 120), (900, 0)]}, "deeper than the profile's layers"),
        ({"depths": [(0, 0), (300, 90), (900, 40)]}, "must be closed"),
        ({"depths": [(0, 0), (300, 90), (200, 0)]}, "x_m falls"),
        ({"width_m": 900, "stations_m": [2000]}, "A station's x in metres is 2000"),
    ],
)
def test_what_cannot_be_solved_is_refused(options, message):
    if "depths" in options:
        options = {"depths": pd.DataFrame(options["depths"], columns=["x_m", "depth_m"])}
    with pytest.raises(InputError, match=message):
        simulate_valley(SMALL, **options)


def test_a_band_that_ends_under_the_resonance_is_cautioned(swept):
    short = simulate_valley(SMALL, width_m=300, highest_hz=0.6)
    assert any("top of the band" in each for each in short.cautions)
    again = simulate_column(SMALL, swept.traces(500))
    assert again.spectra.periods_s[0] == 0.75


def test_layers_under_a_shallow_floor_are_not_lost_in_silence():
    depths = pd.DataFrame({"x_m": [0, 300, 700, 1000], "depth_m": [0, 60, 60, 0]})
    found = simulate_valley(frame(DEEP), depths=depths, frequencies_hz=[0.2])
    assert any("are taken as rock" in each for each in found.cautions)

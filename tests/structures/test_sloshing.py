import json
import math

import pytest

from s5hazard import InputError, NtcParameters, NtcSpectrum, Tank, check_sloshing, design_spectrum

CODE = NtcParameters(0.26, 2.36, 0.35)


def sloshing(**tank):
    return check_sloshing(NtcSpectrum(CODE, "C"), Tank(**tank))


def test_the_worked_tank():
    result = sloshing(radius_m=10, depth_m=8)
    found = result.period_s, result.waves[0].sd_cm, result.wave_m
    assert found == pytest.approx((4.928, 37.57, 0.523), rel=1e-3)
    assert "not checked against EN 1998-4" in result.cautions[0]


def test_a_shallow_tank_has_the_period_of_a_long_wave_and_the_grounds_displacement():
    result = sloshing(radius_m=12, depth_m=0.5)
    assert result.period_s == pytest.approx(
        2 * math.pi * 12 / (1.841 * math.sqrt(9.81 * 0.5)), 2e-3
    )
    assert result.waves[0].sd_cm == pytest.approx(11.65, rel=1e-3)  # d_g, which no damping changes


def test_the_freeboard():
    enough, short = (sloshing(radius_m=10, depth_m=8, wall_height_m=e) for e in (8.53, 8.52))
    assert (enough.passes, short.passes, short.freeboard_m) == (True, False, 0.52)
    assert any("FAILS" in each for each in short.cautions)
    assert sloshing(radius_m=10, depth_m=8, wall_height_m=8).passes is False
    assert any("not linear" in each for each in sloshing(radius_m=1, depth_m=2).cautions)
    with pytest.raises(InputError, match="lower than the liquid"):
        Tank(radius_m=10, depth_m=8, wall_height_m=0.6)


def test_s5_governs_a_wide_tank():
    site = design_spectrum("Norcia", ground="C", ntc=CODE)
    result = check_sloshing(site, Tank(radius_m=40, depth_m=10))
    waves = result.to_dataframe().set_index("curve")
    eta = math.sqrt(10 / 5.5) + (1 - math.sqrt(10 / 5.5)) * (result.period_s - 7) / 18
    assert waves.sd_cm["envelope"] == pytest.approx(
        eta * site.design_cm_at(result.period_s).item(), 1e-4
    )
    assert result.wave_m == waves.wave_m["ntc"] < waves.wave_m["design"]
    assert any(each.startswith("S5 gives more") for each in result.cautions)


def test_the_command(cli):
    command = (
        "structure sloshing Norcia --ground C --ag 0.26 --f0 2.36 --tc-star 0.35 --radius-m 10"
    )
    printed = json.loads(
        cli(*command.split(), "--depth-m", 8, "--format", "json", "--plot", "t.png").out
    )
    assert (printed["period_s"], printed["wave_m"]) == pytest.approx((4.928, 0.523), rel=1e-3)
    damped = cli(*command.split(), "--depth-m", 8, "--damping", 5, "--language", "it").out
    assert "SD(T; ξ) = 27,85 cm" in damped
    assert "Olbia" in cli("structure", "sloshing", "Olbia", "--radius-m", 10, "--depth-m", 8).out

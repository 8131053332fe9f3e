"""The soil column, against worked values, pystrata and closed forms."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import s5hazard
from s5hazard import InputError, KanaiTajimi, Trace, read_spectrum, read_traces, simulate_column
from s5hazard.waves.layers import Layers
from s5hazard.waves.transfer import strains_over_outcrop, surface_over_outcrop
from tests.waves.profiles import DEEP, HEADER, INVERTED, frame, written

approx = pytest.approx
NOISE = KanaiTajimi(corner_period_s=8, duration_s=10)


def layers_of(rows):
    thickness_m, *rest = np.array(rows, float).T
    return Layers(thickness_m[:-1], *rest)


def test_the_worked_layer(cli):
    options = "--frequencies 0.1,0.2,0.33333333,0.5,1 --format json"
    found = json.loads(cli("simulate", "column", written(DEEP), *options.split()).out)
    assert found["frequencies_hz"][-1] == 1
    assert found["amplification"] == approx([1.1149, 1.6187, 3.9555, 1.3426, 3.005], abs=1e-4)
    assert found["period_s"] == approx(4 * 450 / 600, rel=0.01)


def test_an_inverted_profile_as_in_pystrata():
    # From pystrata 0.5.4, with its modulus "seed". The strain is at 13 m, for 1 m/s².
    frequencies_hz = np.array([0.5, 1.2, 3, 7, 15])
    column = simulate_column(frame(INVERTED), frequencies_hz=frequencies_hz)
    assert column.amplification == approx([1.215351, 3.644889, 2.208796, 2.009781, 0.447984], 1e-6)
    cut = layers_of([INVERTED[0], *[(7, *INVERTED[1][1:])] * 2, *INVERTED[2:]])
    strains = dict(strains_over_outcrop(cut, frequencies_hz))[13]
    assert 1e4 * abs(strains) == approx([5.635084, 16.363563, 7.980793, 0.849753, 0.363228], 1e-5)
    assert any("falls with depth" in each for each in column.cautions)


@pytest.mark.parametrize("seed", range(10))
def test_cutting_the_layers_and_spacing_the_frequencies_change_nothing(seed):
    generator = np.random.default_rng(seed)
    rows = generator.uniform((1, 80, 1.5, 0), (900, 2000, 2.6, 20), (generator.integers(2, 30), 4))
    cut = np.vstack([np.repeat(rows[:-1] * (0.5, 1, 1, 1), 2, axis=0), rows[-1]])
    even_hz = np.arange(4000) * 0.025
    whole = surface_over_outcrop(layers_of(rows), even_hz)
    assert whole[0] == approx(1)
    assert surface_over_outcrop(layers_of(cut), even_hz[::-1])[::-1] == approx(whole, abs=1e-8)


def test_a_pulse_rings_between_the_surface_and_the_rock_until_it_ends():
    pulse = np.zeros(100)
    pulse[10:13] = 1, 2, 1
    column = simulate_column(frame([(50, 200, 2, 0), (None, 3800, 2, 0)]), [Trace.of(pulse, 0.01)])
    arrivals = column.traces()[0].accel_cm_s2[11 + 25 :: 50]
    # The ratio of impedances is 1/19, so it enters with 2 / (1 + 1/19) and each echo is -0.9.
    assert len(arrivals) > 80
    assert arrivals == approx(2 * 1.9 * (-0.9) ** np.arange(len(arrivals)), abs=1e-3)


def test_slow_shaking_strains_the_soil_as_a_steady_force_does():
    slow = 300 * np.sin(np.linspace(0, 4 * np.pi, 4000)) * np.hanning(4000)
    column = simulate_column(frame([(20, 200, 2, 1), (None, 900, 2, 0)]), [Trace.of(slow, 0.02)])
    assert column.strain_pct == approx(abs(slow).max() * 20 / 200**2, rel=0.005)
    assert column.strain_depth_m == 20
    assert any("the model is linear" in each for each in column.cautions)


@pytest.mark.parametrize(
    ("soil", "vs_eq", "vs30", "ground"),
    [
        ([], 900, 900, "A"),
        ([(3, 150)], 150, 600, "A"),
        ([(10, 450)], 450, 675, "B"),
        ([(10, 150), (10, 300)], 200, 270, "E"),
        ([(30, 150)], 150, 150, "E"),
        ([(10, 120), (50, 240)], 180, 180, "C"),
        ([(31, 150)], 150, 150, "D"),
        ([(10, 200), (5, 1000), (25, 300)], 285.7, 285.7, "C"),  # a stiff lens is no bedrock
        ([(40, 90)], 90, 90, None),
    ],
)
def test_the_codes_class(soil, vs_eq, vs30, ground):
    column = simulate_column(frame([(*each, 2, 2) for each in [*soil, (None, 900)]]))
    assert (column.vs_eq, column.vs30) == approx((vs_eq, vs30), abs=0.05)
    assert column.ground == ground


def test_the_surface_spectrum_serves_a_structure_with_its_caution(cli):
    (record,) = NOISE.records(1, pga_g=0.3)
    np.savetxt("rock.txt", np.c_[0.01 * np.arange(len(record.accel_cm_s2)), record.accel_cm_s2])
    options = "--record rock.txt --units cm/s2 --ag 0.25 --f0 2.4 --tc-star 0.3 --out site"
    outcome = cli("simulate", "column", written(INVERTED), *options.split(), "--format", "json")
    spectra = json.loads(outcome.out)["spectra"]
    at = spectra["periods_s"].index(1)
    # Ground C: S_s = 1.7 - 0.6 F0 ag, and C_c = 1.05 Tc*^-0.33.
    assert spectra["ntc_factor"][at] == approx(1.34 * 1.05 * 0.3**-0.33)
    assert spectra["s5_factor"][-1] == approx((800 / 239.15) ** 0.375, rel=1e-3)
    read = read_spectrum("site/surface_spectrum.txt")
    assert read.sd_cm_at(1) == approx(spectra["surface_cm"][at], rel=1e-5)
    assert (read.damping_pct, read.is_code) == (5, False)
    (surface,) = read_traces("site/surface/01.csv")
    assert abs(surface.accel_cm_s2).max() == approx(980.665 * read.pga_g, rel=1e-5)
    tank = "structure sloshing --spectrum site/surface_spectrum.txt --radius-m 5 --depth-m 4"
    assert "the model is linear" in " ".join(cli(*tank.split()).out.split())
    assert Path("site/response.png").is_file()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("20,200,1.8,3\n30,900,2.2,1", "line 3: the last row is the rock"),
        ("20,200,1.8,3\n,300,1.8,3\n,900,2.2,1", "line 3: only the last row"),
        ("20,0.2,1.8,3\n,900,2.2,1", "line 2, column vs_m_s: 0.2 is outside"),
        ("20,200,1800,3\n,900,2200,1", "column density_t_m3: 1800 is outside"),
        ("1,200,1.8,3\n" * 1001 + ",900,2.2,1", "1,?000"),
    ],
)
def test_a_faulty_profile_is_refused(tmp_path, rows, message):
    (path := tmp_path / "p.csv").write_text(f"{HEADER}\n{rows}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"p.csv.*{message}"):
        simulate_column(path)


def test_damping_that_looks_like_a_ratio_and_a_soft_base_are_cautioned():
    cautions = simulate_column(frame([(20, 200, 1.8, 0.03), (None, 500, 2, 0.01)])).cautions
    for text in ("no ratio", "not bedrock"):
        assert any(text in each for each in cautions)


def test_only_a_set_for_rock_goes_to_the_surface(cli):
    options = {"events": 3, "stations": 2, "mw_range": (6, 6.8), "rhypo_range_km": (15, 30)}
    s5hazard.write_synthetic_archive("raw", seed=0, **options)
    criteria = s5hazard.Criteria(period_range_s=(2, 4), count=3, per_station=2)
    with s5hazard.open_pool(records="raw") as pool:
        for ground in "AB":
            site = s5hazard.design_spectrum(
                "Norcia", ground=ground, limit_state=s5hazard.LimitState("SLV")
            )
            target = s5hazard.target_of(site)
            selection = s5hazard.select_records(target, pool, criteria)
            s5hazard.save_selection(selection, ground, language="it")
    command = "simulate", "column", written(DEEP), "--language", "it", "--selection"
    assert "3 accelerogrammi" in cli(*command, "A").out
    assert "sottosuolo B, e il terreno conterebbe due volte" in cli(*command, "B").err
    code = "--ag", 0.3, "--f0", 2.5, "--tc-star", 0.4, "--out", "site"
    assert cli(*command, "A", *code).status == 0
    surface = read_spectrum("site/surface_spectrum.txt")
    assert surface.periods_s[[0, -1]].tolist() == [2, 4]  # those of the match
    assert "inferiore a quello di normativa" in surface.cautions[0]
    valley = "simulate", "valley", written(DEEP), "--width-m", 1500, "--highest-hz", 0.6
    valley += "--language", "it"
    assert cli(*valley, "--selection", "A", "--stations-m", 0, "--out", "site").status == 0
    surface = read_spectrum("site/surface_spectrum_0m.txt")
    assert (surface.limit_state, Path("site/surface").exists()) == ("SLV", False)
    assert "non sono confrontati" in surface.cautions[0]
    # Release 0.1 kept the ground only in the target's name.
    state = json.loads(Path("B/selection.json").read_text())
    for name in ("lon_lat", "ground", "return_period_y"):
        del state["target"][name]
    Path("B/selection.json").write_text(json.dumps(state))
    assert "conterebbe due volte" in cli(*command, "B").err


def test_a_set_is_held_against_its_own_site():
    s5hazard.write_synthetic_archive(
        "raw", seed=0, events=3, stations=2, mw_range=(6, 6.8), rhypo_range_km=(15, 30)
    )
    own, other = (s5hazard.NtcParameters(ag_g, 2.5, 0.35) for ag_g in (0.25, 0.06))
    flat, hill = (s5hazard.design_spectrum("Norcia", ntc=own, topography=e) for e in ("T1", "T4"))
    criteria = s5hazard.Criteria(period_range_s=(2, 4), count=2, per_station=2)
    with s5hazard.open_pool(records="raw") as pool:

        def cautions(site, curve, ntc):
            selection = s5hazard.select_records(s5hazard.target_of(site, curve), pool, criteria)
            stiff = frame([(10, 700, 2.1, 1), (None, 900, 2.3, 1)])
            return " ".join(simulate_column(stiff, selection, ntc=ntc).cautions)

        assert "Give that site" in cautions(flat, "design", other)
        assert "Give that site" not in cautions(flat, "design", own)
        assert "Give that site" not in cautions(hill, "ntc", own)


def test_a_file_says_its_ground(cli):
    for language in ("en", "it"):
        cli("spectrum", "Norcia", "--ground", "C", "--export", "c.txt", "--language", language)
        assert read_spectrum("c.txt").ground == "C"


def test_a_record_gives_only_what_it_holds():
    (record,) = NOISE.records(1, pga_g=0.01)

    def through(accel_cm_s2=record.accel_cm_s2, **known):
        metadata = replace(record.channel.metadata, **known)
        trace = Trace(accel_cm_s2, replace(record.channel, metadata=metadata))
        return simulate_column(frame([(30, 250, 1.9, 3), (None, 900, 2.3, 1)]), [trace])

    assert through(shortest_usable_s=3.75).working()[-1].table[1][0] == "4"
    assert "baseline is not corrected" in through(record.accel_cm_s2 + 1, state="raw").cautions[0]
    assert "filter is not stated" in through(state="filtered", longest_usable_s=None).cautions[0]
    for known in ({"ground": "D"}, {"ground": "E", "vs30": 680}):
        assert "stations on soil" in through(**known).cautions[0]
    assert not through().cautions


def test_rock_on_soil_and_a_trace_from_the_surface_are_cautioned():
    lava = simulate_column(frame([(32, 1000, 2.4, 1), (80, 250, 1.8, 3), (None, 1500, 2.4, 0)]))
    assert lava.ground == "A"
    assert any("not taken as the bedrock" in each for each in lava.cautions)
    first = simulate_column(frame(INVERTED), NOISE.records(1, pga_g=0.01))
    again = simulate_column(frame(INVERTED), first.traces())
    assert any("stations on soil" in each for each in again.cautions)

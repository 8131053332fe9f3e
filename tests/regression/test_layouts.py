import tomllib

import numpy as np
import pandas as pd
import pytest

from s5hazard import FitSettings, InputError, fit_law, read_observations
from s5hazard.core.notes import cautions_in
from tests.helpers import outside_data

# One invented record, whose SD is 2 cm at 1 s and 5 cm at 4 s.
PSA_CM_S2 = {0.01: 50.0, 1: 2 * (2 * np.pi) ** 2, 4: 5 * (np.pi / 2) ** 2}
SD_CM = {period: psa * (period / (2 * np.pi)) ** 2 for period, psa in PSA_CM_S2.items()}
PSA_G = {period: psa / 980.665 for period, psa in PSA_CM_S2.items()}


def esm(values, **own):
    ordinates = {f"{c}_T{t:.3f}".replace(".", "_"): v for t, v in values.items() for c in "UV"}
    fixed = {"network_code": "IT", "station_code": "AQK", "Mw": 6.1, "epi_dist": 30, "U_pga": -49}
    return {**own, **fixed, "U_T90": 12, "V_T90": 12, "U_hp": 0.1, "V_hp": 0.1, **ordinates}


def named(pattern, values):
    return {pattern.format(period): value for period, value in values.items()}


EGSIM = {"event_id": "e", "station_id": "IT.AQK", "magnitude": 6.1, "repi": 30, "vs30": 400}
NGA = {"Record Sequence Number": 1, "EQID": 1, "Station Sequence Number": "IT.AQK"}
NGA |= {"Earthquake Magnitude": 6.1, "EpiD (km)": 30, "Vs30 (m/s) selected for analysis": 400}
NGA |= named("T{:.3f}S", PSA_G)
LAYOUTS = {
    "ESM 2018": esm(PSA_CM_S2, event_id="e", vs30_m_sec=400),
    "ESM SD": esm(SD_CM, event_id="e", vs30_m_sec=400),
    "ESM service": esm(PSA_CM_S2, esm_event_id="e", vs30_m_s="", vs30_m_s_wa=400),
    "eGSIM in g": EGSIM | named("SA({:.2f})", PSA_G) | {"PGV": 8},
    "GEM in cm/s2": EGSIM | named("SA({:.1f})", {1: PSA_CM_S2[1], 4: PSA_CM_S2[4]}) | {"PGV": 8},
    "NGA horizontal": NGA | {"Lowest Usable Freq - Ave. Component (Hz)": 0.1},
    "NGA vertical": NGA | {"Lowest Usable Freq - V (Hz)": 0.1},
}


def saved(tmp_path, row, separator=",", case=str):
    table = pd.DataFrame([row]).rename(columns=case)
    table.to_csv(tmp_path / "flatfile.csv", sep=separator, index=False)
    return tmp_path / "flatfile.csv"


@pytest.mark.parametrize(("separator", "case"), [(",", str), (";", str.lower), (",", str.upper)])
@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_record(tmp_path, name, separator, case):
    data = read_observations(saved(tmp_path, LAYOUTS[name], separator, case))
    (row,) = data.to_dataframe().to_dict("records")
    assert (row["sd_cm_T1"], row["sd_cm_T4"]) == pytest.approx((2, 5))
    assert [row[key] for key in ("station_id", "mw", "repi_km", "vs30")] == ["IT.AQK", 6.1, 30, 400]
    assert max(data.measures) == 4
    assert (data.component == "vertical") == (name == "NGA vertical")
    notes = " ".join(data.notes)
    assert ("take the proxy" in notes) == (name == "ESM service")
    is_absolute = any("absolute acceleration" in each for each in cautions_in(data.notes))
    assert is_absolute == (name in ("ESM 2018", "ESM service"))


def test_a_unit_is_never_guessed_silently(tmp_path):
    with pytest.raises(InputError, match="agree with its PGA in none of cm/s2, cm"):
        read_observations(saved(tmp_path, LAYOUTS["ESM 2018"] | {"U_pga": 0.05}))
    with pytest.raises(InputError, match="its PGA and PGV in none"):
        read_observations(saved(tmp_path, esm(PSA_G, event_id="e", U_pgv=8) | {"U_pga": 0.05}))
    with pytest.raises(InputError, match="shape of displacement"):
        read_observations(saved(tmp_path, LAYOUTS["ESM SD"] | {"U_pga": ""}))
    with pytest.raises(InputError, match="too strong to be in g"):
        read_observations(saved(tmp_path, EGSIM | named("SA({})", PSA_CM_S2)))
    data = read_observations(saved(tmp_path, EGSIM | named("SA({})", PSA_G)))
    assert any("They are taken in g" in each for each in cautions_in(data.notes))


def test_the_refusal_of_another_layout_drafts_a_map_that_reads_it(tmp_path):
    row = {"Quake No": 3, "Station": "X", "Mag": 6.1, "Rjb (km)": 30, "Vs30 (m/s)": 400, "Kappa": 1}
    path = saved(tmp_path, row | named("PSA_g_{}s", PSA_G), ";")
    path.write_text("Records of 2020\n" + path.read_text())
    with pytest.raises(InputError, match="save the column map below") as refusal:
        read_observations(path)
    draft = str(refusal.value).partition("\n\n")[2]
    assert "kappa" in draft.splitlines()[-1]
    (tmp_path / "map.toml").write_text(draft)
    table = read_observations(path, column_map=tmp_path / "map.toml").to_dataframe()
    assert table.loc[0, ["mw", "rjb_km", "vs30", "sd_cm_T4"]].tolist() == pytest.approx(
        [6.1, 30, 400, 5]
    )
    with pytest.raises(InputError) as refusal:
        read_observations(saved(tmp_path, row | named("Y_{}", PSA_G)))
    assert tomllib.loads(str(refusal.value).partition("\n\n")[2])["ordinates"][0]["unit"] == "?"


def test_the_caution_on_absolute_acceleration_goes_with_long_periods_alone():
    data = read_observations(outside_data("flatfiles/ita18/ita18_rotd50_sa.csv"))
    settings = FitSettings(distance="rjb", site="vs30", distance_floor_km=5)
    short, long = (fit_law(data, settings, periods_s=[each]) for each in (1, 10))
    assert not cautions_in(short.notes)
    assert "absolute acceleration" in cautions_in(long.notes)[0]


def test_the_file_of_the_esm_service():
    path = outside_data("flatfiles/esm_webservice/esm_url_test_file.csv")
    own, table = pd.read_csv(path), read_observations(path).to_dataframe()
    expected = np.sqrt(own.u_t1_000 * own.v_t1_000) / (2 * np.pi) ** 2
    assert table.sd_cm_T1.to_numpy() == pytest.approx(expected.to_numpy())
    assert table.vs30.tolist() == own.vs30_m_s_wa.tolist()


def test_the_draft_reads_frequencies_and_chooses_no_component(tmp_path):
    row = {"EQ_ID": 1, "Mw": 6} | named("PSA_EW_{}Hz", PSA_G)
    for others, expected in (({}, "psa_ew_{frequency}hz"), (named("PSA_NS_{}Hz", PSA_G), "?")):
        with pytest.raises(InputError) as refusal:
            read_observations(saved(tmp_path, row | others))
        draft = tomllib.loads(str(refusal.value).partition("\n\n")[2])
        assert draft["ordinates"][0]["columns"] == expected


@pytest.mark.parametrize("corner_hz", ["", 0.05])
def test_the_usable_periods_of_the_global_flatfile(tmp_path, corner_hz):
    row = LAYOUTS["ESM 2018"] | {"U_hp": corner_hz, "V_hp": corner_hz}
    row |= {"shortest_usable_period": 0.04, "longest_usable_period": 2}
    data = read_observations(saved(tmp_path, row))
    assert [each for each in data.measures if data.usable(each).all()] == [1]


def test_a_component_that_is_blank_names_the_other(tmp_path):
    row = esm(dict.fromkeys(PSA_G, ""), event_id="e") | named("rotD50_T{}", PSA_CM_S2)
    with pytest.raises(InputError, match='also has component="rotd50"'):
        read_observations(saved(tmp_path, row))


def test_horizontal_spectra_cannot_be_called_vertical(tmp_path):
    with pytest.raises(InputError, match="no vertical ordinates"):
        read_observations(saved(tmp_path, LAYOUTS["NGA horizontal"]), component="vertical")


def test_a_condition_knows_the_maps_code_for_a_missing_value(tmp_path):
    (tmp_path / "f.csv").write_text("Quake,M,R,Depth,SD_1\n1,6,20,-1,1\n2,6,20,5,1\n3,6,20,15,1\n")
    (tmp_path / "map.toml").write_text(
        'missing = [-1]\ncolumns = { event_id = "Quake", mw = "M", rhypo_km = "R" }\n'
        'ordinates = [{ columns = "SD_{period}", unit = "cm" }]\n'
    )
    data = read_observations(tmp_path / "f.csv", column_map=tmp_path / "map.toml")
    assert data.where("Depth<10").events.tolist() == ["2"]

"""What a release stored opens in every later one. `tools/store_samples.py` wrote the files."""

import json
import math
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lsim

import s5hazard
from s5hazard.hazard.job_file import load_job
from s5hazard.regression.own_form import read_form
from s5hazard.sources.folder import load_zones
from tests.helpers import ROOT, edit

RELEASES = sorted(e.stem.removeprefix("release-") for e in (ROOT / "tests/stored").glob("*.zip"))
only_of_0_1 = pytest.mark.parametrize("stored", RELEASES[:1], indirect=True)
since_0_2 = pytest.mark.parametrize("stored", RELEASES[1:], indirect=True)


@pytest.fixture(autouse=True, params=RELEASES)
def stored(request, cli, monkeypatch):
    with zipfile.ZipFile(ROOT / f"tests/stored/release-{request.param}.zip") as archive:
        archive.extractall()
    monkeypatch.setenv("S5HAZARD_HOME", "home")
    return request.param


def sd_cm(accel_cm_s2, dt_s, period_s, damping=0.05):
    omega, times_s = 2 * math.pi / period_s, dt_s * np.arange(len(accel_cm_s2))
    return np.abs(lsim(([1], [1, 2 * damping * omega, omega**2]), accel_cm_s2, times_s)[1]).max()


def test_the_database():
    with s5hazard.open_database("records.db") as database:
        records = {name: database.record(name) for name in database.record_ids()}
        assert len(database.skipped_files()) == 2
    assert len(records) == 12
    record = records["E3S1"]
    assert (record.metadata.mw, record.metadata.rhypo_km, record.metadata.station) == (
        6.3,
        15,
        "S1",
    )
    spectra, accel = record.motions["h1"].spectra, record.traces["h1"].accel_cm_s2
    assert spectra.periods_s.tolist() == [0.5, 1, 2, 10]
    assert spectra.sd_cm[1, 1] == pytest.approx(sd_cm(accel, 0.02, 1, 0.2), rel=1e-4)
    assert records["E4S3"].motions["geomean"].usable_s[1] == 2  # by its override


def test_the_database_is_made_again_from_its_own_copies(cli, stored):
    outcome = cli("records", "process", "--db", "records.db", "--dampings", "5,10")
    assert cli("records", "export", "--db", "records.db", "--out", "new.csv").status == 0
    old, new = (pd.read_csv(name) for name in ("flatfile.csv", "new.csv"))
    if stored == "0.1":  # which let traces of 12 s claim to be usable to 10 s
        assert "E1S1: usable to 10 s, and now to 5.98 s" in outcome.err
        old["longest_usable_s"], old["sd_cm_T10"] = old.longest_usable_s.clip(upper=5.98), math.nan
    pd.testing.assert_frame_equal(old, new[old.columns], rtol=1e-5)


@only_of_0_1
def test_reading_leaves_the_database_alone_and_processing_adds_todays_measures(cli):
    stored, export = Path("records.db").read_bytes(), ("records", "export", "--db", "records.db")
    new_measures = (("--component", "rotd100"), ("--measure", "fas"))
    old = pd.read_csv("flatfile.csv")
    assert cli(*export, "--out", "same.csv").status == 0
    pd.testing.assert_frame_equal(old, pd.read_csv("same.csv").iloc[:, : old.shape[1]])
    assert all("`s5hazard records process`" in cli(*export, *each).err for each in new_measures)
    assert Path("records.db").read_bytes() == stored
    assert cli("records", "process", "--db", "records.db").status == 0
    for options in new_measures:
        assert cli(*export, *options, "--out", "new.csv").status == 0
        assert pd.read_csv("new.csv").filter(regex="_T1$|cav").gt(0).sum().tolist() == [12, 12]


@pytest.mark.parametrize(
    "source", ["records.db", "flatfile.csv", "flatfile.xlsx", "flatfile.parquet"]
)
def test_flatfiles(source):
    fit = s5hazard.fit_law(s5hazard.read_observations(source), s5hazard.FitSettings(site="none"))
    assert fit.coefficient("a2") == pytest.approx(pd.read_csv("law/coefficients.csv").a2, rel=1e-4)


def test_a_fitted_law():
    row = pd.read_csv("law/coefficients.csv").set_index("period_s").loc[2]
    motion = s5hazard.predict("law", s5hazard.Scenario(mw=6, rhypo_km=30), [2])
    assert motion.median == pytest.approx([10 ** (row.a1 + 6 * row.a2 + math.log10(30) * row.a3)])


def test_an_exported_trace():
    (trace,) = s5hazard.read_traces("traces/E1S1_H1.csv")
    columns = pd.read_csv("traces/E1S1_H1.csv", comment="#").dropna()
    assert trace.accel_cm_s2 == pytest.approx(columns.iloc[:, -1])
    assert (trace.dt_s, trace.channel.metadata.mw) == (0.02, 5.2)


def test_a_selection(cli):
    factors = pd.read_csv("set/selection.csv").scale_factor.tolist()
    assert cli("select", "--check", "set").status == 0
    assert pd.read_csv("set/selection.csv").scale_factor.tolist() == factors
    assert cli("select", "--again", "set").status == 0


def test_maps(cli):
    assert cli("compare", "maps", "maps", "--no-pictures", "--out", "change").status == 0
    assert len(list(Path("change").glob("*_change_pct.tif"))) == 5


def test_the_remembered_grid_and_an_exported_spectrum(cli):
    assert json.loads(cli("spectrum", "L'Aquila", "--format", "json").out)["ntc"][
        "ag_g"
    ] == pytest.approx(0.2)
    assert s5hazard.read_spectrum("spectrum.txt").pga_g == pytest.approx(0.2)


@pytest.mark.parametrize("name", ["basins.gpkg", "basins.geojson"])
def test_basins(name):
    assert s5hazard.read_basins(name).at(13.1, 42.8).width_m == pytest.approx(2000, rel=0.1)


@pytest.mark.parametrize("name", ["zones", "sources.xml"])
def test_source_models(name):
    model = load_zones(name)
    assert (model.zones[0].depths_km, model.faults[0].surface.dip_deg) == ((10,), 50)


def test_settings():
    assert load_job(Path("job.toml"), sites=None, law=None, zones=None).model.steps.ring_km == 1.5
    assert s5hazard.read_macro_element("wall.toml").alpha0 == pytest.approx(0.45 * 0.7 / 2.5)
    pd.DataFrame({"Quake": ["a"], "M": [6], "EW_1": [0.1]}).to_csv("own.csv", index=False)
    assert s5hazard.read_observations("own.csv", column_map="map.toml").measures == (1,)


@since_0_2
def test_a_project_with_its_records_and_a_frame():
    results = s5hazard.run_project("project.toml")
    assert results.isolation.force_kn == pytest.approx(2670, abs=1)  # both worked by hand
    assert results.tank.period_s == pytest.approx(4.929, abs=1e-3)
    assert results.records.sets[0].factors.tolist() == [1.5]
    assert len(s5hazard.assess_frame("frame.toml").periods_s) >= 3


@since_0_2
def test_gmpes_as_a_table_a_form_and_with_station_terms():
    scenario = s5hazard.Scenario(mw=6, rhypo_km=20, mechanism="strike-slip")
    own, shipped = (s5hazard.predict(each, scenario, [2]).median for each in ("table", "s5"))
    assert own == pytest.approx(shipped)
    row = pd.read_csv("crossed/coefficients.csv").set_index("period_s").loc[2]
    motion = s5hazard.predict("crossed", scenario, [2])
    assert motion.median == pytest.approx([10 ** (row.a1 + 6 * row.a2 + math.log10(20) * row.a3)])
    assert "north" in read_form(Path("form.toml"), (), {}).indicators


@since_0_2
def test_point_sources_building_classes_and_a_sites_response():
    rates = load_zones("points").to_dataframe().annual_rate
    assert rates.sum() == pytest.approx(pd.read_csv("points/points.csv").annual_rate.sum())
    risk = s5hazard.assess_risk(s5hazard.design_spectrum("Rieti"), classes="classes.csv")
    assert set(risk.to_dataframe().name) == {"tufo"}
    spectra = pd.read_csv("site/spectra.csv").set_index("period_s")
    surface = s5hazard.read_spectrum("site/surface_spectrum.txt")
    assert surface.sd_cm_at(1) == pytest.approx(spectra.surface_cm[1], rel=1e-4)


@pytest.mark.parametrize(
    ("file", "old", "command"),
    [
        ("law/law.toml", "format_version = 1", "laws show law"),
        ("maps/run.json", '"format_version": 1', "compare maps maps --out o"),
        ("set/selection.json", '"format_version": ', "select --check set"),
        ("traces/E1S1_H1.csv", "format 1", "records spectrum traces/E1S1_H1.csv"),
        ("records.db", None, "records list --db records.db"),
    ],
)
def test_a_later_format_is_refused(cli, file, old, command):
    if old:
        edit(Path(file), old, old + "99")
    else:
        with closing(sqlite3.connect(file)) as connection:
            connection.execute("PRAGMA user_version = 199")
    assert "from a later release" in cli(*command.split()).err

"""`s5hazard simulate fault`, as its user meets it."""

import csv
import importlib.metadata
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio

import s5hazard
from tests.helpers import ROOT

PLACE = ["simulate", "fault", "--lon", 13, "--lat", 42, "--out", "out"]
NORMAL = [*PLACE, "--mw", 6, "--mechanism", "normal"]
SMALL = ["--strike", 0, "--dip", 90, "--rake", 0, "--length", 8, "--width", 1, "--depth", 3]


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_run_gives_a_map_and_traces_whose_offsets_survive_processing(cli):
    Path("sites.csv").write_text("site,lon,lat\n../$ahead^$,13.02,42.1\n=behind,13.02,41.96\n")
    outcome = cli(
        *PLACE, *SMALL, "--mw", 5.5, "--towards", 0, "--sites", "sites.csv", "--duration", 40,
        "--highest-hz", 0.5, "--radius", 12, "--spacing", 0.02,
    )  # fmt: skip
    assert outcome.status == 0, outcome.err
    assert "'rock' are guesses" in outcome.err
    assert json.loads(Path("out/run.json").read_text())["files"] == [
        *("d10.png", "d10.tif", "site_motion.csv", "traces.png"),
        *("traces/S001.csv", "traces/S002.csv"),
    ]
    ahead, behind = rows = rows_of("out/site_motion.csv")
    assert [ahead["site"], behind["site"]] == ["../$ahead^$", "'=behind"]
    assert float(ahead["pgv_east_cm_s"]) > 2 * float(behind["pgv_east_cm_s"])  # directivity
    assert float(ahead["offset_north_cm"]) > 0  # east of a left-lateral fault
    with rasterio.open("out/d10.tif") as raster:
        mapped = np.ravel(list(raster.sample([(13.02, 42.1), (13.02, 41.96)])))
    assert mapped == pytest.approx([float(row["d10_cm"]) for row in rows])

    assert cli("records", "process", "out/traces", "--db", "r.db").status == 0
    with s5hazard.open_database("r.db") as database:
        records = list(map(database.record, sorted(database.record_ids())))
    for row, record in zip(rows, records, strict=True):
        known = record.metadata
        assert (known.mw, known.mechanism, known.event_lat) == (5.5, "strike-slip", 42)
        assert (known.station_lon, known.rrup_km) == (13.02, float(row["rrup_km"]))
        assert known.sensor == "simulated"
        for trace in record.traces.values():
            name = {"E": "east", "N": "north", "Z": "up"}[trace.raw.channel.label]
            assert (trace.assessment.verdict, trace.assessment.doubts) == ("archive", ())
            expected_cm = float(row[f"offset_{name}_cm"])
            assert trace.assessment.offset_cm == pytest.approx(expected_cm, rel=1e-3, abs=1e-5)


def test_records_take_a_simulated_offset_that_creeps_for_no_drift():
    times_s = np.arange(0, 60, 0.025)
    fast, slow = (np.tanh((times_s - 15) / each) for each in (0.3, 3))
    accel = np.gradient(np.gradient(fast + 10 * slow, 0.025), 0.025)
    verdicts = {}
    for sensor in ("simulated", "digital"):
        known = s5hazard.Metadata(magnitude=6, sensor=sensor, state="baseline-corrected")
        record = s5hazard.process_record([s5hazard.Trace.of(accel, 0.025, "N")], metadata=known)
        verdicts[sensor] = record.traces["h1"].assessment
    assert verdicts["simulated"].offset_cm == pytest.approx(22, rel=0.01)
    assert verdicts["simulated"].verdict == "archive" != verdicts["digital"].verdict


def test_a_simulated_record_on_a_node_has_a_doubt():
    accel = np.gradient(np.gradient(np.tanh(np.arange(-15, 45, 0.025)), 0.025), 0.025)
    known = s5hazard.Metadata(magnitude=6, sensor="simulated", state="baseline-corrected")
    traces = [s5hazard.Trace.of(scale * accel, 0.025, n) for scale, n in ((1, "N"), (1e-4, "E"))]
    record = s5hazard.process_record(traces, metadata=known)
    assert sum("take rotd50" in str(e.assessment.doubts) for e in record.traces.values()) == 1


def test_a_trace_that_ends_in_motion_has_a_caution(tmp_path):
    event = s5hazard.Event(mw=4, lon=11, lat=45, depth_km=2, mechanism="reverse")
    run = s5hazard.simulate_fault(
        tmp_path, event, layers="po", sites=s5hazard.Sites.at(11.25, 45, vs30=200),
        highest_hz=0.2, duration_s=30, with_map=False, pictures=False,
    )  # fmt: skip
    assert any("the ground still moves at 1 of 1" in each for each in run.notes)
    assert any("D10 may be too low. Try a higher" in each for each in run.notes)
    assert any("Vs30 are not used" in each for each in run.notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*PLACE, "--mw", 6], "Give --mechanism"),
        ([*PLACE, "--mw", 7.5, "--rake", 0, "--length", 2, "--width", 2], "needs a slip of"),
        ([*NORMAL, "--strike", 10], "both a strike and a dip"),
        ([*NORMAL, "--length", 10], "both a length and a width"),
        ([*NORMAL, "--towards", 45], "within 30° of 135 or 315"),
        ([*NORMAL, "--top", 0], "hypocentre is at 10 km"),
        ([*NORMAL, "--layers", "venezia"], "Did you mean 'venice'?"),
        ([*NORMAL, "--layers", "soil.csv"], "soil.csv: a fault needs Vp"),
        ([*NORMAL, "--sites", "swapped.csv"], "swapped.csv: the sites 'A' are over 300 km"),
        ([*NORMAL, "--depth", 0.5, "--sites", "above.csv"], "'A' are under 1 km"),
        ([*NORMAL, "--radius", 150, "--duration", 30], "Give a duration of at least"),
        ([*NORMAL, "--radius", 150, "--layers", "po"], "This job is too large: "),
        ([*NORMAL, "--region", "Sicilia"], "The map reaches"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, monkeypatch, arguments, message):
    monkeypatch.setitem(sys.modules, "pygrt", None)
    Path("soil.csv").write_text("thickness_m,vs_m_s,density_t_m3,damping_pct\n,800,2.2,1\n")
    Path("swapped.csv").write_text("site,lon,lat\nA,42,13\n")
    Path("above.csv").write_text("site,lon,lat\nA,13,42\n")
    outcome = cli(*arguments)
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert not Path("out").exists()


@pytest.mark.parametrize("installed", [None, "0.20.0"])
def test_without_pygrt_it_says_how_to_install_it(cli, monkeypatch, installed):
    def version(name):
        if installed is None:
            raise importlib.metadata.PackageNotFoundError(name)
        return installed

    monkeypatch.setattr(importlib.metadata, "version", version)
    outcome = cli(*NORMAL)
    assert outcome.status == 2
    assert 'GPL-3 licence. Run: pip install "pygrt-kit~=0.19.1"' in outcome.err


def test_nothing_else_imports_pygrt():
    sources = (ROOT / "s5hazard").rglob("*.py")
    texts = {path.name: path.read_text(encoding="utf-8") for path in sources}
    users = [name for name, text in texts.items() if "import pygrt" in text or "from pygrt" in text]
    assert users == ["greens.py"]
    program = "import sys; sys.modules['pygrt'] = None; import s5hazard.waves.greens"
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)

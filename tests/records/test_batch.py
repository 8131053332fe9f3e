import shutil
import sqlite3
import subprocess
import sys
import time
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

from s5hazard import InputError, InputWarning, open_database, process_records
from tests.records.helpers import knet_text, shaking, write_knet


@pytest.fixture
def archive():
    return write_knet(write_knet(Path("in")), "BBB002", seed=1, tilt=0.25)


def stored(db="x.db"):
    with open_database(db) as database:
        return {
            each.record_id.partition("235100_")[2] or each.record_id: each
            for each in database.summaries()
        }


def test_a_messy_folder(archive):
    with zipfile.ZipFile(archive / "more.zip", "w") as packed:
        for path in write_knet(Path("other"), "CCC003", seed=2).iterdir():
            packed.write(path)
        packed.write(archive / "AAA001_24.NS", "copy.txt")
    (archive / "cut.EW").write_text(knet_text(shaking(99))[:9000])
    (archive / "broken.zip").write_bytes((archive / "more.zip").read_bytes()[:5000])
    (archive / "notes.txt").write_text("Call the network about BBB002")
    report = process_records(archive, archive / "x.db")
    assert {Path(each.path).name: each.kind for each in report.skipped} == {
        "copy.txt": "duplicate",
        "cut.EW": "damaged",
        "broken.zip": "damaged",
        "notes.txt": "unknown",
    }
    records = stored(archive / "x.db")
    assert list(records) == ["AAA001", "BBB002", "CCC003"]
    assert all(len(each.motions) == 6 for each in records.values())
    assert process_records(archive, archive / "x.db").skipped == report.skipped


def test_runs_are_incremental(archive):
    late = (archive / "BBB002_24.NS").rename("late")
    assert process_records(archive, "x.db").records_processed == 2
    again = process_records(archive, "x.db")
    assert (again.files_read, again.records_processed) == (0, 0)
    assert "geomean" not in stored()["BBB002"].motions
    completed = process_records(late, "x.db")
    assert (completed.files_read, completed.records_processed) == (1, 1)
    assert "geomean" in stored()["BBB002"].motions


def test_a_changed_file_replaces_its_trace_and_a_ruined_one_does_not(archive):
    process_records(archive, "x.db")
    before = stored()["AAA001"].motions["h2"].measures.pga_cm_s2
    (archive / "AAA001_24.NS").write_text(knet_text(2 * shaking(1)))
    process_records(archive, "x.db")
    (archive / "AAA001_24.NS").write_text("")
    assert "earlier traces are kept" in process_records(archive, "x.db").skipped[0].reason
    assert stored()["AAA001"].motions["h2"].measures.pga_cm_s2 == pytest.approx(
        2 * before, rel=1e-4
    )


def test_overrides_and_settings_survive_without_the_files(archive):
    Path("mine.csv").write_text(
        "Record_ID;Component;Action;highpass_s\n20180123_235100_AAA001;H2;;12,5\n20180123_235100_BBB002;;Reject;"
    )
    process_records(archive, "x.db", overrides="mine.csv", dampings_pct=[2, 5])
    shutil.rmtree(archive)
    assert process_records([], "x.db", method="piecewise").records_processed == 2
    first, second = stored().values()
    assert [each.verdict for each in first.assessments.values()] == [
        "corrected",
        "filtered",
        "corrected",
    ]
    assert first.motions["h2"].usable_s[1] == 0.75 * 12.5
    assert first.motions["h2"].spectra.dampings_pct.tolist() == [2, 5]
    assert second.verdict == "rejected"
    Path("mine.csv").write_text("record_id,action\nnobody,accept")
    with pytest.warns(InputWarning, match="line 2: no such record"):
        process_records([], "x.db")
    assert stored()["BBB002"].verdict == "corrected"


@pytest.mark.parametrize(
    "table",
    [
        "record_id,mw,vs30,depth_km\n20180123_235100_AAA001,6.4,300,0",
        "file,mw,vs30,depth_km\nAAA001_24.*,6.4,300,0",
        "Stazione;origin_time;Mw;Vs30 (m/s);Depth (km)\naaa001;2018-01-24T08:51:19+09:00;6,4;300;0",
        "event_id,station_id,mw,vs30,depth_km\n20180123_235100,AAA001,6.4,300,0",
    ],
)
def test_a_table_overrides_the_headers_and_is_remembered(archive, table):
    write_knet(archive, seed=5, day=25)
    Path("table.csv").write_text(table)
    process_records(archive, "x.db", metadata="table.csv")
    assert process_records(archive, "x.db").records_processed == 0
    with open_database("x.db") as database:
        named, other_station, other_event = (each.metadata for each in database.summaries())
    assert (named.mw, named.ground, named.rhypo_km) == (6.4, "C", pytest.approx(40, abs=0.05))
    assert (other_station.mw, other_event.mw, other_event.vs30) == (None, None, None)


def test_a_row_that_matches_nothing_is_named(archive):
    Path("table.csv").write_text("station,vs30\nAAA001,300\nAAA002,400")
    with pytest.warns(InputWarning, match=r"1 of 2 rows match no record \(line 3\)"):
        process_records(archive, "x.db", metadata="table.csv")


@pytest.mark.parametrize(
    ("option", "table", "message"),
    [
        ("metadata", "station,mw\nA,64", "line 2, column mw"),
        ("metadata", "station,vs30\nA,300\nA,400", "same records, and differ"),
        ("metadata", "event_time,mw\n06/04/2009 01:32,6", "year first"),
        ("metadata", "event_id,vs30\nA,300", "names no station"),
        ("metadata", "file,mw\nA,5\n,7", "line 3: it names no file"),
        ("metadata", "station,date,mw\nA,2011-03-11,9", "does not pick an event"),
        ("metadata", "file,units\nA,furlongs", "line 2: Unknown unit"),
        ("overrides", "record_id,action\nA,acept", "line 2: Unknown action"),
        ("overrides", "record_id,highpass_s\nA,0.05", "column highpass_s"),
        ("overrides", "record_id,corner\nA,5", "unknown column corner"),
    ],
)
def test_a_bad_table_stops_the_run_before_it_starts(archive, option, table, message):
    Path("table.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        process_records(archive, "x.db", **{option: "table.csv"})
    assert not Path("x.db").exists()


def write_plain(folder, *names):
    Path(folder).mkdir(exist_ok=True)
    for name in names:
        np.savetxt(f"{folder}/{name}.txt", shaking(zlib.crc32(f"{folder}{name}".encode())))


def test_plain_files_are_grouped_by_name():
    write_plain("in", "a_E", "a_N", "a_Z", "b_east_acc", "b_vertical", "eq_001", "eq_002", "Z")
    with pytest.warns(InputWarning, match="eq_001, eq_002. name no component"):
        process_records("in", "x.db", units="cm/s2", dt_s=0.01)
    assert {name: list(each.assessments) for name, each in stored().items()} == {
        "a": ["h1", "h2", "vertical"],
        "b": ["h1", "vertical"],
        "eq_001": ["h1"],
        "eq_002": ["h1"],
        "in": ["vertical"],
    }


@pytest.mark.filterwarnings("ignore:.*name no component")
def test_only_a_table_changes_the_unit_of_a_stored_file():
    def peak():
        return stored()["old"].motions["h1"].measures.pga_cm_s2

    write_plain("in", "old")
    process_records("in", "x.db", units="cm/s2", dt_s=0.01)
    first = peak()
    with pytest.warns(InputWarning, match=r"old.txt \(cm/s2\)"):
        process_records("in", "x.db", units="mm/s2")
    assert peak() == first
    Path("table.csv").write_text("file,units\nold*,mm/s2")
    process_records([], "x.db", metadata="table.csv")
    assert peak() == pytest.approx(first / 10, rel=1e-3)


def test_a_moved_file_replaces_its_former_self(archive):
    process_records(archive, "x.db")
    for path in archive.rename("moved").iterdir():
        path.write_text(path.read_text().replace(" 6.2\n", " 6.8\n"))
    assert not process_records("moved", "x.db").skipped
    assert [each.metadata.magnitude for each in stored().values()] == [6.8, 6.8]


def test_an_override_never_lands_on_a_namesake():
    Path("x.overrides.csv").write_text(
        "record_id,component,action,longest_usable_s\na,,reject,\na,h1,,5"
    )
    write_plain("one", "a_E")
    process_records("one", "x.db", units="cm/s2", dt_s=0.01)
    assert stored()["a"].verdict == "rejected"
    write_plain("two", "a_E")
    with pytest.raises(InputError, match="several records now have this name"):
        process_records("two", "x.db", units="cm/s2", dt_s=0.01)


def test_other_files_are_never_taken_for_a_database(archive):
    Path("text.db").write_text("These are my notes, and they are not a database. " * 9)
    sqlite3.connect("theirs.db").execute("CREATE TABLE t (x)").connection.close()
    process_records(archive, "later.db")
    sqlite3.connect("later.db").execute("PRAGMA user_version = 99").connection.close()
    for name, message in (
        ("text.db", "not a records"),
        ("theirs.db", "another program"),
        ("later.db", "later release"),
    ):
        before = Path(name).read_bytes()
        with pytest.raises(InputError, match=message):
            process_records(archive, name)
        assert Path(name).read_bytes() == before


def count_of(table):
    try:
        with sqlite3.connect("file:x.db?mode=rw", uri=True) as connection:
            return connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def test_killed_runs_lose_nothing_and_end_as_an_unbroken_one():
    for seed in range(70):
        write_knet(Path("in"), f"S{seed:03}", seed, tilt=seed % 3 * 0.2)
    command = [sys.executable, "-m", "s5hazard", "records", "process", "in", "--db", "x.db"]
    for table in ("raw_traces", "records"):
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as run:
            while not (seen := count_of(table)) and run.poll() is None:
                time.sleep(0.01)
            run.kill()
            run.communicate(timeout=60)  # returns only once the workers have gone too
        assert count_of(table) >= seen > 0
    with pytest.warns(InputWarning, match="did not finish"):
        kept = len(stored())
    assert process_records("in", "x.db").records_processed == 70 - kept > 0
    process_records("in", "whole.db", workers=1)
    resumed, whole = stored(), stored("whole.db")
    assert list(resumed) == list(whole)
    for name, record in whole.items():
        assert resumed[name].motions["rotd50"].spectra.sd_cm == pytest.approx(
            record.motions["rotd50"].spectra.sd_cm
        )


def test_a_file_that_lacked_its_unit_is_tried_again_with_no_path():
    for folder in ("old", "new"):
        Path(folder).mkdir()
    np.savetxt("old/a_N.txt", np.c_[0.01 * np.arange(7000), shaking()[:7000]])
    assert [each.kind for each in process_records("old", "x.db").skipped] == ["incomplete"]
    assert process_records("new", "x.db", units="g").files_read == 0  # that unit is not of it
    assert len(process_records([], "x.db").skipped) == 1
    again = process_records([], "x.db", units="cm/s2")
    assert (again.files_read, again.records_processed, again.skipped) == (1, 1, ())

"""Records from Python: their summaries, tables and pictures, frames as input, and exports."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import s5hazard
from s5hazard import InputError, Metadata, Override, Trace, open_database, process_records
from tests.helpers import check_result
from tests.records.helpers import DT, shaking

SMALL, LARGE = "20000101_000000_S001", "20000102_000000_S001"  # Mw 5 and 7.2


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    s5hazard.write_synthetic_archive(str(folder / "raw"), events=2, stations=1)
    batch = process_records(
        folder / "raw", folder / "x.db", periods_s=[1, 10], dampings_pct=[5, 20]
    )
    return folder, batch


@pytest.fixture
def db(made):
    return shutil.copy(made[0] / "x.db", "x.db")


@pytest.fixture(scope="module")
def record():
    """Its h1 is high-passed at 8 s, so it is usable to 6 s, and its h2 to 20 s."""
    return s5hazard.process_record(
        [Trace.of(shaking(1), DT, "E"), Trace.of(shaking(2), DT, "N")],
        metadata=Metadata(magnitude=6.5),
        processing=s5hazard.Processing(periods_s=[1, 10], dampings_pct=[5, 20]),
        overrides={"h1": Override(highpass_s=8)},
    )


def test_a_records_tables_and_picture_leave_out_what_is_not_usable(record):
    check_result(record, has_axes=True)
    table = record.to_dataframe().set_index(["component", "damping_pct", "period_s"])["sd_cm"]
    assert {(name, period) for name, _, period in table[table.isna()].index} == {
        ("h1", 10),
        ("geomean", 10),
        ("rotd50", 10),
        ("rotd100", 10),
    }
    expected_cm = s5hazard.displacement_spectrum(record.traces["h2"].accel_cm_s2, DT, [1], 20)[0]
    assert table["h2", 20, 1] == pytest.approx(expected_cm)
    array = record.to_xarray()["sd_cm"]
    assert array.attrs["units"] == "cm"
    pd.testing.assert_series_equal(array.to_series(), table)
    assert np.isfinite(record.motions["h1"].spectra.sd_cm).all()
    lines = {each.get_label(): each.get_ydata() for each in record.plot(damping_pct=20).lines}
    assert lines["h2"][0] == pytest.approx(expected_cm)
    assert np.isnan(lines["h1"][1])
    with pytest.raises(InputError, match="Choose from 5, 20"):
        record.plot(damping_pct=10)


def test_the_parts_of_a_record(record):
    trace = record.traces["h1"]
    check_result(record.motions["h1"], has_axes=True)
    check_result(trace)
    check_result(trace.raw)
    assert trace.raw.to_dataframe()["time_s"].iloc[[0, -1]].tolist() == pytest.approx([0, 69.99])
    assert trace.to_dataframe()["time_s"][0] == pytest.approx(-3 * 8)
    assert trace.plot(quantity="fourier").get_xscale() == "log"
    assert repr(record.metadata) == "Metadata(magnitude=6.5)"
    with pytest.raises(InputError, match="Unknown quantity"):
        trace.plot(quantity="jerk")


def test_a_batch_and_its_database(made, db):
    batch = made[1]
    check_result(batch)
    assert batch.to_dataframe().groupby("item")["count"].sum().to_dict() == {"file": 1, "record": 2}
    database = open_database(db)
    check_result(database)
    assert database.to_dataframe()["mw"].tolist() == [5, 7.2]
    assert database.to_dataframe(min_magnitude=6, grounds="a")["record_id"].tolist() == [LARGE]
    assert database.to_dataframe(verdicts="rejected").empty
    with pytest.raises(TypeError, match="min_magnitude"):
        database.summaries(min_magnitud=6)
    with pytest.raises(InputError, match="Swap them"):
        database.summaries(min_rhypo_km=50, max_rhypo_km=10)
    database.close()
    assert "closed" in repr(database)
    with pytest.raises(InputError, match="Open it again"):
        database.record_ids()


def test_the_spectrum_of_a_file(made):
    path = made[0] / "raw" / "E002_S001.csv"
    first = s5hazard.trace_spectrum(str(path), periods_s=[1, 10])
    check_result(first)
    assert "Choose with component=" in first.to_dataframe().attrs["notes"]
    assert s5hazard.trace_spectrum(path, periods_s=[1], component=3).trace.channel.label == "Z"


def test_exports_take_an_open_database_or_a_path(db):
    with open_database(db) as database:
        run = s5hazard.export_flatfile(
            database, "f.csv", measure="psa", damping_pct=20, max_magnitude=np.int64(6)
        )
        sd_cm = database.record(SMALL).motions["geomean"].spectra.sd_cm[1, 0]
    assert run.files == (Path("f.csv"), Path("f.csv.json"))
    written = pd.read_csv("f.csv")["psa_cm_s2_T1"].tolist()
    assert written == pytest.approx([4 * np.pi**2 * sd_cm], rel=1e-4)
    assert json.loads(run.files[1].read_text())["settings"]["filter"]["max_magnitude"] == 6
    files = s5hazard.export_traces(db, "traces", event="e001").files
    assert [each.stem for each in files[:-1]] == [f"{SMALL}_{end}" for end in ("H1", "H2", "V")]
    with pytest.raises(InputError, match=r"dampings_pct=\[5,20,7\]"):
        s5hazard.export_flatfile(db, "f.csv", damping_pct=7)


def test_frames_give_what_files_give_and_are_remembered(db):
    stations = pd.DataFrame({"station": ["S001"], "vs30": [420]})
    decisions = pd.DataFrame({"record_id": [SMALL], "action": ["reject"]})
    stations.to_csv("stations.csv", index=False)
    decisions.to_csv("decisions.csv", index=False)
    other = shutil.copy(db, "other.db")
    process_records([], other, metadata="stations.csv", overrides="decisions.csv")
    process_records([], db, metadata=stations, overrides=decisions)
    with open_database(db) as one, open_database(other) as two:
        table = s5hazard.flatfile(one.summaries())
        pd.testing.assert_frame_equal(table, s5hazard.flatfile(two.summaries()))
        # A frame's private file is gone in the next session, so the database must not name it.
        assert sum(each.path.parent == Path("DataFrame") for each in one.provenance().inputs) == 2
    assert (table["vs30"].tolist(), table["verdict"][0]) == ([420, 420], "rejected")
    assert process_records([], db).records_processed == 0

    process_records([], db, metadata=pd.DataFrame())
    with open_database(db) as database:
        table = database.to_dataframe()
    assert (table["vs30"].tolist(), table["verdict"][0]) == ([800, 800], "rejected")


def test_a_fault_in_a_frame_names_its_row(db):
    stations = pd.DataFrame({"station": ["S001"], "vs30": ["soft"]}, index=[7])
    with pytest.raises(InputError, match="the DataFrame given as metadata, row 7"):
        process_records([], db, metadata=stations)


def test_the_vertical_ratio_of_scaled_copies_is_their_scale(tmp_path):
    """The horizontals are a and 4 a, so their geometric mean is 2 a. The vertical is 1.2 a."""
    accel = shaking()
    columns = {"time": np.arange(accel.size) * DT, "N": accel, "E": 4 * accel, "Z": 1.2 * accel}
    pd.DataFrame(columns).to_csv(tmp_path / "a.csv", index=False)
    process_records(tmp_path / "a.csv", tmp_path / "x.db", units="cm/s2", periods_s=[0.5, 2])
    with open_database(tmp_path / "x.db") as database:
        ratios = database.plot(kind="vertical_ratio").lines[0].get_ydata()
    assert ratios == pytest.approx([0.6, 0.6], rel=1e-3)

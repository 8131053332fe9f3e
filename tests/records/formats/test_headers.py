"""What headers leave out, word oddly or get wrong, and the formats of other archives."""

import json
import pickle
import sqlite3
from datetime import UTC, datetime
from pathlib import Path

import h5py
import numpy as np
import obspy
import pytest

from s5hazard import InputError, Trace, flatfile, open_database, process_records, read_traces
from s5hazard.render.records.archive_files import write_at2
from tests.helpers import outside_data
from tests.records.helpers import DT, shaking, write_knet

NEW_YEAR = datetime(2020, 1, 1, tzinfo=UTC)


def write_esm(path, accel, **changes):
    header = {
        "EVENT_NAME": "test",
        "EVENT_DATE_YYYYMMDD": "20200101",
        "EVENT_TIME_HHMMSS": "000000",
        "STATION_CODE": "AAA",
        "SAMPLING_INTERVAL_S": DT,
        "NDATA": len(accel),
        "STREAM": "HNE",
        "UNITS": "cm/s^2",
        "DATA_TYPE": "ACCELERATION",
    }
    lines = [f"{key}: {value}" for key, value in (header | changes).items()]
    path.write_text("\n".join([*lines, *(f"{each:.4f}" for each in accel)]))
    return path


def channel_of(tmp_path, **changes):
    return read_traces(write_esm(tmp_path / "a.asc", shaking()[:50], **changes))[0].channel


def summaries(folder, **options):
    process_records(folder, folder / "r.db", workers=1, periods_s=[1, 10], **options)
    with open_database(folder / "r.db") as database:
        return list(database.summaries())


@pytest.mark.parametrize(
    ("lines", "state"),
    [
        ({"PROCESSING": "converted to cm/s^2"}, "raw"),
        ({"PROCESSING": "by hand", "BASELINE_CORRECTION": "BASELINE NOT REMOVED"}, "raw"),
        ({"DATA_TYPE": "UNPROCESSED ACCELERATION"}, "raw"),
        ({"DATA_TYPE": "PROCESSED ACCELERATION"}, "filtered"),
        ({"PROCESSING": "none", "FILTER_TYPE": "BUTTERWORTH"}, "filtered"),
        ({"PROCESSING": "manual (Paolucci et al., 2011)"}, "filtered"),
    ],
)
def test_raw_or_processed(tmp_path, lines, state):
    assert channel_of(tmp_path, **lines).metadata.state == state


def test_dates(tmp_path):
    own = channel_of(tmp_path, EVENT_DATE_YYYYMMDD="2020/01/01", EVENT_TIME_HHMMSS="00:00:00.000")
    assert (own.metadata.event_time, own.doubts) == (NEW_YEAR, ())
    for date in ("01/02/2020", "20201301"):
        own = channel_of(tmp_path, EVENT_DATE_YYYYMMDD=date)
        assert own.metadata.event_time is None
        assert f"'{date} 000000' cannot be read" in own.doubts[0]


def test_placeholders_are_unknown(tmp_path):
    zeros = ("EVENT_LATITUDE_DEGREE", "EVENT_LONGITUDE_DEGREE", "EVENT_DEPTH_KM", "STATION_CODE")
    lines = dict.fromkeys(zeros, 0) | {"MAGNITUDE_W": "0.0", "MAGNITUDE_L": 4.2, "VS30_M/S": -999}
    own = channel_of(tmp_path, **lines).metadata
    assert (own.event_lon, own.event_lat, own.depth_km, own.station, own.vs30) == (None,) * 5
    assert (own.magnitude, own.magnitude_type) == (4.2, "ML")


@pytest.mark.parametrize(("overlap", "clock_s"), [(0, 18), (500, 13), (500, 14)])
def test_a_record_cut_in_two_is_joined(tmp_path, overlap, clock_s):
    accel, start = shaking(), "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS"
    for name in ("whole", "cut"):
        (tmp_path / name).mkdir()
    write_esm(tmp_path / "whole/a.asc", accel)
    write_esm(tmp_path / "cut/b.asc", accel[:1800], **{start: "20200101_000000"})
    later = accel[1800 - overlap :] + (2 if overlap else 0)
    write_esm(tmp_path / "cut/a.asc", later, **{start: f"20200101_0000{clock_s}"})
    (whole,), (cut,) = summaries(tmp_path / "whole"), summaries(tmp_path / "cut")
    assert cut.verdict == "accepted"
    assert cut.motions["h1"].spectra.sd_cm == pytest.approx(whole.motions["h1"].spectra.sd_cm, 1e-4)
    with open_database(tmp_path / "cut/r.db") as database:
        assert database.record(cut.record_id).traces["h1"].raw.accel_cm_s2.size == accel.size


def test_floors_are_no_duplicates_and_lengths_are_noted(tmp_path):
    write_esm(tmp_path / "a.asc", shaking(0), LOCATION="01")
    write_esm(tmp_path / "b.asc", shaking(1)[:6000], LOCATION="01", STREAM="HNN")
    write_esm(tmp_path / "c.asc", shaking(2), LOCATION="02")
    assert [bool(each.duplicate_of) for each in summaries(tmp_path)] == [False, True]
    (tmp_path / "stations.csv").write_text("station,in_structure\nAAA,yes\n")
    found = summaries(tmp_path, metadata=tmp_path / "stations.csv")
    assert flatfile(found)[["duplicate_of", "in_structure"]].values.tolist() == [[None, True]] * 2
    assert found[0].notes == ("its components last from 60.0 to 70.0 s",)


@pytest.mark.parametrize(
    ("properties", "height"),
    [({"time": 1577836800000}, 9), ({"time": "2020-01-01T00:00:00Z", "depth": 9}, -9)],
)
def test_an_event_in_geojson(tmp_path, properties, height):
    write_esm(tmp_path / "a.asc", shaking())
    event = {"type": "Feature", "id": "us1", "properties": {"mag": 6.1, "magType": "mww"}}
    event["properties"] |= properties
    event["geometry"] = {"type": "Point", "coordinates": [13, 42, height]}
    (tmp_path / "e.json").write_text(json.dumps({"type": "FeatureCollection", "features": [event]}))
    own = summaries(tmp_path)[0].metadata
    assert (own.event_id, own.mw, own.event_lon, own.depth_km) == ("us1", 6.1, 13, 9)


def test_files_that_an_earlier_release_read_are_read_again(cli):
    write_knet(Path("raw"))
    cli("records", "process", "raw", "--db", "r.db", "--workers", 1)
    with sqlite3.connect("r.db") as database:
        database.execute("DELETE FROM meta WHERE key = 'readers'")
        database.execute("UPDATE raw_traces SET channel = replace(channel, '6.2', '0.0')")
        database.execute("UPDATE records SET verdict = 'archive', fingerprint = ''")
    database.close()
    outcome = cli("records", "process", "--db", "r.db", "--workers", 1)
    assert "AAA001: archive, and now accepted" in outcome.err
    with open_database("r.db") as database:
        assert database.summary("AAA001").metadata.magnitude == 6.2


@pytest.mark.parametrize("kind", ["SLIST", "TSPAIR", "SH_ASC", "AH"])
def test_other_formats_of_obspy(tmp_path, kind):
    accel = shaking()[1500:2000]
    obspy.Trace(accel, {"delta": DT, "station": "AAA", "channel": "HNE"}).write(
        str(tmp_path / "a"), kind
    )
    (trace,) = read_traces(tmp_path / "a", units="cm/s2")
    assert (trace.accel_cm_s2, trace.dt_s) == (pytest.approx(accel, rel=1e-4), DT)


def test_other_files_are_unknown_and_not_damaged(tmp_path):
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(obspy.Stream(obspy.Trace(shaking())), 2))
    (tmp_path / "b.dat").write_text("Some other archive\n" * 9 + "3 1 4\n1 5 9\n2 6\n" * 20)
    h5py.File(tmp_path / "c.h5", "w").close()
    report = process_records(tmp_path, tmp_path / "r.db", units="g", workers=1)
    assert [each.kind for each in report.skipped] == ["unknown"] * 3


def test_asdf_as_esm_lays_it_out(tmp_path):
    accel = shaking() - 3
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.attrs["file_format"] = np.bytes_(b"ASDF")
        for code, kind in (("HNE", "acc"), ("HNN", "acc"), ("HNE", "dis"), ("HNN", "velocity")):
            name = f"Waveforms/IT.AAA/IT.AAA.00.{code}__start__end__00_{code.lower()}_ev_{kind}_mp"
            file[name] = accel
            file[name].attrs.update(sampling_rate=100.0, starttime=1577836800 * 10**9)
    east, north = read_traces(tmp_path / "a.h5", units="cm/s2")
    assert (north.channel.start_time, north.channel.metadata.state) == (NEW_YEAR, "filtered")
    assert east.accel_cm_s2 == pytest.approx(accel)
    (tmp_path / "a.h5").write_bytes((tmp_path / "a.h5").read_bytes()[:9000])
    with pytest.raises(InputError, match="cut short"):
        read_traces(tmp_path / "a.h5", units="cm/s2")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cwb/1-EAS.dat", "(sec): 120", "(sec): 100", "run on past"),
        ("cwb/1-EAS.dat", "(Hz): 50", "(Hz): 49.99", "not of its rate"),
        ("unam/CUP50401.012", "/17500/17500/17500", "/15000/15000/15000", "run on past"),
        ("usc/017m30lw.s0a", "=   8095", "=   6095", "run on past"),
    ],
)
def test_values_past_the_headers_count_are_not_dropped(tmp_path, name, old, new, words):
    text = outside_data(f"more_records/{name}").read_text(encoding="latin-1")
    (tmp_path / "r").write_text(text.replace(old, new), encoding="latin-1")
    with pytest.raises(InputError, match=words):
        read_traces(tmp_path / "r")


def test_our_at2_keeps_its_direction_with_no_date(tmp_path):
    write_at2(tmp_path / "r.AT2", Trace.of(shaking(), 0.01, "Z"), 1)
    assert read_traces(tmp_path / "r.AT2")[0].channel.vertical


def test_the_files_of_other_archives(tmp_path):
    report = process_records(outside_data("more_records"), tmp_path / "r.db", periods_s=[1])
    assert not report.skipped
    with open_database(tmp_path / "r.db") as database:
        angol = database.record("ANGOL").traces["h1"]
        assert angol.assessment.verdict != "rejected"
        assert 180 < angol.raw.accel_cm_s2.size * angol.raw.dt_s < 200
        assert database.summary("ALMENDRAL").verdict != "rejected"
        for name, lon, lat, time in (
            ("EAS", 120.857, 22.381, "2018-02-06 15:50:42"),
            ("CUP5", -99.1811, 19.3302, "2004-01-01 23:58:02"),
            ("USC.0016", -118.4347, 34.0894, "1994-01-17 12:30"),
        ):
            own = database.summary(name).metadata
            assert (own.station_lon, own.station_lat) == pytest.approx((lon, lat), abs=1e-4)
            assert str(own.event_time).startswith(time)
        assert database.summary("79435").metadata.event_id == "nc71126864"
        # The header of each of these files states its peak.
        for name in ("EAS", "ECU", "CUP5", "COPIAPO"):
            for trace in database.record(name).traces.values():
                assert trace.raw.channel.stated_peak_cm_s2
                assert not trace.raw.channel.defects

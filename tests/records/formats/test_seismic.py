import numpy as np
import obspy
import pytest
from obspy.core.inventory import Channel, Inventory, Network, Response, Station
from scipy import signal

import s5hazard
from s5hazard import InputError, read_traces
from tests.records.helpers import DT

TRUE = s5hazard.synthetic_accelerogram(6, 60, seed=0, duration_s=200, pre_event_s=40)
START = obspy.UTCDateTime(2020, 1, 1)
POLES = 2 * np.pi / 30 * np.array([-1 + 1j, -1 - 1j]) / np.sqrt(2)  # a 30 s seismometer


def stream(samples, code="HNE"):
    header = {"network": "XX", "station": "ABC", "channel": code, "delta": DT, "starttime": START}
    return obspy.Stream([obspy.Trace(samples, header)])


def inventory(code="HNE", gain=4e5, dip=0):
    is_broadband = code[1] == "H"
    response = Response.from_paz(
        [0j, 0j] if is_broadband else [],
        list(POLES) if is_broadband else [],
        gain,
        input_units="M/S" if is_broadband else "M/S**2",
        output_units="COUNTS",
    )
    channel = Channel(code, "", 42, 13, 0, 0, azimuth=90, dip=dip, response=response)
    return Inventory([Network("XX", [Station("ABC", 42, 13, 0, [channel])])])


def counts(values):
    return np.rint(values).astype(np.int32)


def test_a_broadband_sensor_is_corrected_out_to_20_s():
    recorded = signal.lsim(([0], POLES, 1), TRUE / 100, np.arange(TRUE.size) * DT)[1]
    (trace,) = read_traces(
        stream(counts(1e8 * recorded + 500), "HHE"), inventory=inventory("HHE", 1e8)
    )
    periods = [0.5, 5, 10, 20]
    found, true = (
        s5hazard.displacement_spectrum(each, DT, periods) for each in (trace.accel_cm_s2, TRUE)
    )
    assert found == pytest.approx(true, rel=0.01)


def test_the_dip_tells_the_vertical():
    (trace,) = read_traces(stream(counts(4000 * TRUE), "HN1"), inventory=inventory("HN1", dip=-90))
    assert trace.channel.vertical
    assert trace.accel_cm_s2 == pytest.approx(TRUE, abs=2e-4)


def test_counts_are_never_taken_for_a_stated_unit():
    with pytest.raises(InputError, match="no StationXML"):
        read_traces(stream(counts(4000 * TRUE)), units="g")


def test_counts_less_their_mean_are_still_counts():
    (trace,) = read_traces(
        stream(counts(4000 * TRUE + 77)).detrend("demean"), inventory=inventory()
    )
    assert trace.accel_cm_s2 == pytest.approx(TRUE, abs=1e-3)


def test_nameless_traces_are_not_taken_for_pieces_of_one():
    with pytest.raises(InputError, match="no channel codes"):
        read_traces(stream(TRUE, "") + stream(2 * TRUE, ""), units="g")


def test_a_gap_is_a_defect():
    whole = stream(counts(4000 * TRUE))
    (trace,) = read_traces(
        whole.slice(START, START + 44) + whole.slice(START + 45), inventory=inventory()
    )
    assert "gaps" in trace.channel.defects[0]


def test_sac_needs_a_unit(tmp_path):
    stream(TRUE.astype(np.float32) / 100).write(str(tmp_path / "x"), format="SAC")
    with pytest.raises(InputError, match="does not state its unit"):
        read_traces(tmp_path / "x")
    assert read_traces(tmp_path / "x", units="m/s2")[0].accel_cm_s2 == pytest.approx(TRUE, abs=1e-4)


def test_station_xml_and_quakeml_added_or_mended_later_take_effect(tmp_path):
    folder, db = tmp_path / "in", tmp_path / "x.db"
    folder.mkdir()
    stream(counts(4000 * TRUE)).write(str(folder / "a.dat"), format="MSEED")
    assert s5hazard.process_records(folder, db).skipped[0].kind == "incomplete"
    origin = obspy.core.event.Origin(time=START + 30, longitude=13, latitude=42.36, depth=30e3)
    sizes = [
        obspy.core.event.Magnitude(mag=m, magnitude_type=kind)
        for m, kind in ((5.8, "ML"), (6.0, "Mww"))
    ]
    obspy.Catalog([obspy.core.event.Event(origins=[origin], magnitudes=sizes)]).write(
        str(folder / "e.xml"), "QUAKEML"
    )
    for gain in (4e5, 8e5):
        inventory(gain=gain).write(str(folder / "s.xml"), "STATIONXML")
        assert not s5hazard.process_records(folder, db).skipped
        with s5hazard.open_database(db) as database:
            (record,) = database.summaries()
        assert record.motions["h1"].measures.pga_cm_s2 == pytest.approx(
            np.abs(TRUE).max() * 4e5 / gain, rel=1e-3
        )
    assert (record.metadata.mw, record.metadata.rhypo_km) == pytest.approx((6, 50), abs=0.05)
    assert s5hazard.process_records(folder, db).files_read == 0


@pytest.mark.parametrize(("prefix", "metres"), [("C", 1e-2), ("M", 1e-3), ("U", 1e-6), ("N", 1e-9)])
def test_a_sensitivity_may_be_in_any_unit_of_length(prefix, metres):
    stations = inventory()
    overall = stations[0][0][0].response.instrument_sensitivity
    overall.value, overall.input_units = 4e5 * metres, f"{prefix}M/S**2"
    (trace,) = read_traces(stream(counts(4000 * TRUE)), inventory=stations)
    np.testing.assert_allclose(trace.accel_cm_s2, TRUE, atol=2e-4)


@pytest.mark.parametrize(("code", "is_clipped"), [("HHE", True), ("HNE", False)])
def test_a_broadband_sensor_distorts_before_full_scale(code, is_clipped):
    samples = counts(0.95 * 2**23 * TRUE / np.abs(TRUE).max())
    (trace,) = read_traces(stream(samples, code), inventory=inventory(code, 1e9))
    assert any("95% of the digitiser's" in each for each in trace.channel.defects) == is_clipped


def test_a_sensitivity_that_contradicts_its_stages():
    stations, samples = inventory(), stream(counts(4000 * TRUE))
    assert not read_traces(samples, inventory=stations)[0].channel.doubts
    stations[0][0][0].response.instrument_sensitivity.value *= 2
    record = s5hazard.process_record(read_traces(samples, inventory=stations))
    assert "8e+05, but stages whose gains make 4e+05" in record.traces["h1"].assessment.doubts[0]


@pytest.mark.parametrize("kind", ["SLIST", "TSPAIR"])
def test_obspys_text_keeps_its_own_unit_and_its_count(tmp_path, kind):
    own, path = stream(TRUE[:6000] / 100), tmp_path / "r.txt"
    own[0].stats.ascii = {"unit": "M/S**2"}
    own.write(path, kind)
    assert read_traces(path, units="cm/s2")[0].accel_cm_s2 == pytest.approx(TRUE[:6000], rel=1e-6)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:500]))
    with pytest.raises(InputError, match="where its header says 6000"):
        read_traces(path)


def test_counts_in_any_format_find_their_stationxml(tmp_path):
    (folder := tmp_path / "raw").mkdir()
    stream(counts(4000 * TRUE)).write(folder / "r.txt", "SLIST")
    inventory().write(folder / "station.xml", "STATIONXML")
    assert read_traces(folder / "r.txt")[0].accel_cm_s2 == pytest.approx(TRUE, abs=2e-4)
    report = s5hazard.process_records(folder, tmp_path / "r.db", periods_s=[1])
    assert (report.files_read, report.skipped) == (1, ())

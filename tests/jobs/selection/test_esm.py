"""Selecting from ESM, on loopback; and the set's files for other programs."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest

from s5hazard import (
    Criteria,
    IncompatibleError,
    InputError,
    NtcParameters,
    check_selection,
    code_spectrum,
    open_pool,
    read_traces,
    save_selection,
    select_from_esm,
    target_of,
)
from s5hazard.records.services import service
from tests.esm import CITATION, flatfile, invented, serving_esm, zipped
from tests.selection.helpers import psa_g

pytestmark = pytest.mark.usefixtures("undrawn")
SITE = code_spectrum("Norcia", ground="B", ntc=NtcParameters(0.26, 2.36, 0.35))
TARGET = target_of(SITE, "ntc")
PAIRS = Criteria(count=3, pairs=True, srss_alpha=2**0.5)


@pytest.fixture
def esm(monkeypatch):
    monkeypatch.setattr(service, "time", SimpleNamespace(sleep=lambda _: None))
    with serving_esm() as server:
        monkeypatch.setenv("S5HAZARD_ESM_SERVER", server.address)
        yield server


def stations(selection):
    return [each.metadata.station for each in selection.sets[0].members]


def test_only_the_promising_records_are_fetched_and_only_once(esm):
    found = select_from_esm(TARGET, PAIRS)
    table, *records = esm.asked
    assert found.compatible
    assert (table["min-magnitude"], table["processing-type"], len(records)) == ("5", "MP", 9)
    assert {(each["format"], each["processing-type"]) for each in records} == {("ascii", "MP")}
    esm.statuses = {"flatfile": 500, "records": 500}
    assert stations(select_from_esm(TARGET, PAIRS)) == stations(found)
    pins = {each.name: 1.0 for each in found.sets[0].members}
    assert select_from_esm(TARGET, replace(PAIRS, pinned=pins)).sets[0].factors.tolist() == [1] * 3
    assert len(esm.asked) == 10


def test_the_traces_decide_and_not_the_flatfile(esm):
    esm.records = [
        replace(each, traces_cm_s2={k: v / 50 for k, v in each.traces_cm_s2.items()})
        for each in invented()
    ]
    assert "scale factor" in select_from_esm(TARGET, replace(PAIRS, count=1)).failure
    assert len(esm.asked) == 1 + 12


def test_windows_and_exclusions_hold_before_anything_is_fetched(esm):
    criteria = replace(PAIRS, magnitude=(6, 7), rhypo_km=(0, 60))
    first = select_from_esm(TARGET, criteria)
    fetched = [each for each in invented() if any(each.station in e.values() for e in esm.asked)]
    assert all(6 <= each.mw <= 7 and each.distance_km < 60 for each in fetched)
    again = select_from_esm(TARGET, replace(criteria, excluded=(first.sets[0].members[0].name,)))
    assert again.compatible
    assert stations(first)[0] not in stations(again)
    with pytest.raises(IncompatibleError, match="None of the 60 records"):
        select_from_esm(TARGET, replace(PAIRS, period_range_s=(1, 15)))


def test_a_restricted_record_is_passed_over_and_a_failure_is_named(esm):
    esm.statuses = {"flatfile": 500}
    with pytest.raises(InputError, match=r"flatfile could not be had.*status 500"):
        select_from_esm(TARGET, PAIRS)
    esm.statuses, esm.flatfile = {}, b"<html>Closed for works</html>"
    with pytest.raises(InputError, match="flatfile could not be had"):
        select_from_esm(TARGET, PAIRS)
    esm.statuses, esm.flatfile = {"records": 503}, flatfile(invented())
    with pytest.raises(InputError, match=r"records could not be fetched.*status 503"):
        select_from_esm(TARGET, PAIRS)
    closed = esm.asked[-1]["station"]
    esm.statuses = {closed: 403}
    found = select_from_esm(TARGET, PAIRS)
    assert found.compatible
    assert closed not in stations(found)
    assert any("restricted" in each for each in found.notes)


def test_the_set_is_written_as_at2_and_esm_ascii_with_its_verticals(esm, cli):
    site = "Norcia --ground B --ag 0.26 --f0 2.36 --tc-star 0.35 --curve ntc"
    outcome = cli(
        *f"select {site} --esm --srss --count 3 --verticals --out set --language it".split()
    )
    assert f"Connessione a {esm.address}" in outcome.err
    assert "Compatibile: delta 0," in outcome.out
    selection = check_selection("set")  # which writes every file again, from the folder alone
    summary = openpyxl.load_workbook("set/summary.xlsx")["summary"]
    assert any(cell.value.startswith("Compatibile") for cell in summary["A"])
    assert Path("set/opensees/time_series.tcl").read_text().count("_vertical.txt") == 3
    periods_s, srss_g = np.geomspace(0.15, 2, 25), []
    for member, factor in zip(selection.sets[0].members, selection.sets[0].factors, strict=True):
        source = next(each for each in invented() if each.station == member.metadata.station)
        spectra_g = {}
        for path in Path("set/esm").glob(f"*{source.station}*"):
            lines = path.read_text(encoding="ascii").splitlines()
            header, accel = (
                dict(each.split(": ", 1) for each in lines[:64]),
                np.array(lines[64:], float),
            )
            axis = header["STREAM"][-1].replace("P", "Z")
            assert accel == pytest.approx(factor * source.traces_cm_s2[axis], abs=1e-3)
            assert (header["DATA_CITATION"], header["NDATA"]) == (CITATION, "1500")
            at2 = Path("set/at2", f"{path.stem}.AT2")
            at2_lines = at2.read_text(encoding="ascii").splitlines()
            assert at2_lines[3].split() == ["NPTS=", "1500,", "DT=", "0.0200", "SEC"]
            at2_g = np.array(" ".join(at2_lines[4:]).split(), float)
            assert 980.665 * at2_g == pytest.approx(accel, abs=1e-3)
            for (trace,) in map(read_traces, (path, at2)):
                assert (trace.channel.vertical, trace.dt_s) == (axis == "Z", 0.02)
                assert trace.channel.metadata.longest_usable_s == pytest.approx(
                    member.usable_s[1], 1e-5
                )
            spectra_g[axis] = psa_g(accel, 0.02, periods_s)
        assert set(spectra_g) == set("ENZ")
        srss_g.append(np.hypot(spectra_g["E"], spectra_g["N"]))
    ratios = np.mean(srss_g, axis=0) / (2**0.5 * SITE.ntc.sa_g_at(periods_s))
    assert 0.89 < ratios.min() < ratios.max() < 1.3
    system = "--mass-t 900 --period 1.6 --damping 15 --selection set"
    shaken = cli(*f"structure isolation {site} {system}".split()).out
    assert "Peak displacement, greatest" in shaken
    assert "not compatible" not in shaken


def test_a_set_of_single_components_is_no_set_of_pairs(esm, cli):
    save_selection(select_from_esm(TARGET, Criteria(count=3)), "set")
    assert not list(Path("set").glob("*/*vertical*"))
    command = "structure isolation Norcia --mass-t 900 --period 2 --damping 15 --selection set"
    assert "Select pairs" in cli(*command.split()).err
    assert "--esm" in cli("select", "Norcia").err


def test_a_pair_starts_together_whatever_its_files(tmp_path):
    record = invented()[0]
    late = replace(record, traces_cm_s2={**record.traces_cm_s2, "N": record.traces_cm_s2["N"][25:]})
    (tmp_path / "late.zip").write_bytes(zipped(late, starts={"E": "07.000", "N": "07.500"}))
    with open_pool(records=tmp_path / "late.zip") as pool:
        (pair,) = pool.candidates(pairs=True, vertical=False)
        pool.keep([pair])
    north = next(each for each in pair.traces() if each.channel.label == "HNN")
    assert north.accel_cm_s2[25:] == pytest.approx(record.traces_cm_s2["N"][25:], abs=1e-4)
    assert [len(each.accel_cm_s2) for each in pair.traces()] == [1500, 1500]

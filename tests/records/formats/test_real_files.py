"""Every format on the archives' own files, against their headers and spectra."""

import random
import re
import warnings
import zipfile
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import s5hazard
from s5hazard import InputError, InputWarning, read_traces, response_spectra
from s5hazard.records.formats.source import Source
from s5hazard.records.reading import read_source
from tests.helpers import outside_data

UNITS = (
    "file,units,state\n*.sac,m/s2,\n*.MP.mseed,cm/s2,\nguanshan_2022/*,m/s2,baseline-corrected\n"
)


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder, scratch = outside_data("records"), tmp_path_factory.mktemp("everything")
    (scratch / "units.csv").write_text(UNITS)
    tables = [scratch / "units.csv", folder / "index.csv", folder / "selection_pool.csv"]
    with pytest.warns(InputWarning, match="no use is made|3 records are in doubt|elCentro"):
        s5hazard.process_records(folder, scratch / "all.db", metadata=tables, dampings_pct=[5, 30])
    with s5hazard.open_database(scratch / "all.db") as database:
        yield database


def test_every_accelerogram_is_read_and_peaks_match_headers(everything):
    skipped = everything.skipped_files()
    kinds = Counter(each.kind for each in skipped)
    assert not kinds["damaged"] + kinds["incomplete"]
    assert {each.path.rpartition(".")[2] for each in skipped if each.kind == "unknown"} == {
        "csv",
        "json",
        "md",
    }
    no_motion = r"\.(rs|V3|[VD]T2)$|SA\.ASC|S\.MP\.ASC|(VEL|DIS)\.MP"
    assert not [e for e in skipped if e.kind == "other" and not re.search(no_motion, e.path)]
    assert {each.path.rpartition("/")[2] for each in skipped if each.kind == "duplicate"} >= {
        "CE23837.V1C"
    }
    traces = [
        trace
        for name in everything.record_ids()
        for trace in everything.record(name).traces.values()
    ]
    stated = [each for each in traces if each.raw.channel.stated_peak_cm_s2]
    assert len(stated) > 150
    assert not [
        each.raw.channel.source for each in stated if "header" in "".join(each.raw.channel.defects)
    ]
    print(kinds, len(stated), "peaks of", len(traces))
    print("records", Counter(each.verdict for each in everything.summaries()))
    print("traces", Counter(each.assessment.verdict for each in traces))


def test_distances_match_the_index(everything):
    index = pd.read_csv(outside_data("records/index.csv"), dtype={"station": str}).set_index(
        "station"
    )
    for station in ("0911", "AOM017", "NGNH31"):
        path = next(outside_data("records").glob(index.files[station]))
        assert read_traces(path)[0].channel.metadata.completed().rhypo_km == pytest.approx(
            index.rhypo_km[station], rel=0.005
        )


def test_known_traps(everything):
    assert everything.summary("MPM").verdict == "rejected"
    assert "faint" in everything.summary("SP2.BH").assessments["h1"].reason
    assert everything.record("TCAS.40").traces["vertical"].raw.channel.label == "BH1"
    assert everything.summary("NGNH31.borehole").metadata.borehole
    assert (
        everything.summary("CMB").metadata.rhypo_km is None
    )  # its event is on the wrong side of the Earth
    assert everything.summary("AQG").metadata.vs30 == pytest.approx(684.8, abs=0.1)
    assert everything.summary("Tolmezzo").motions["h1"].usable_s[1] == pytest.approx(1 / 0.163)


def test_one_record_through_two_formats(everything):
    counts, converted = everything.summary("CCC.HN"), everything.summary("031937_CI.CCC")
    assert counts.duplicate_of == converted.record_id
    for name in ("rotd50", "vertical"):
        to_10_s = counts.motions[name].spectra.periods_s <= 10
        assert counts.motions[name].spectra.sd_cm[:, to_10_s] == pytest.approx(
            converted.motions[name].spectra.sd_cm[:, to_10_s], rel=0.03
        )


@pytest.mark.parametrize("station", ["NZ.WTMC", "000400_1002", "CI.WLT"])
def test_our_processing_agrees_with_the_archives_at_1_to_2_s(everything, station):
    names = [name for name in everything.record_ids() if station in name]
    one, other = (everything.summary(name).motions["geomean"].spectra for name in names)
    band = (one.periods_s >= 1) & (one.periods_s <= 2)
    assert one.sd_cm[0, band] == pytest.approx(other.sd_cm[0, band], rel=0.06)


def test_guanshan_against_its_own_table(everything):
    with zipfile.ZipFile(outside_data("records/guanshan_2022.zip")) as archive:
        table = pd.read_csv(archive.open(next(n for n in archive.namelist() if n.endswith(".csv"))))
    for row in table[table.component == "Z"].itertuples():
        measures = (
            everything.summary(row.fname_acc.removesuffix("_Z.acc")).motions["vertical"].measures
        )
        assert measures.pga_cm_s2 == pytest.approx(100 * row.PGA, rel=0.01)


def worst(found, expected):
    return np.abs(found / expected - 1).max()


def test_laquila_spectra():
    misfits, finer_misfits = [], []
    for path in outside_data("records/laquila_2009").glob("*/*.rs"):
        table = np.loadtxt(path, skiprows=1)
        table = table[table[:, 0] >= 0.1]
        (trace,) = read_traces(path.with_suffix(".cor.acc"))
        accel = trace.accel_cm_s2
        finer = np.interp(np.arange(4 * accel.size) / 4, np.arange(accel.size), accel)
        for found, samples, dt_s in (
            (misfits, accel, trace.dt_s),
            (finer_misfits, finer, trace.dt_s / 4),
        ):
            spectra = response_spectra(samples, dt_s, table[:, 0], [5, 7, 10, 20, 30])
            found.append(np.abs(spectra.psa_cm_s2.T / (100 * table[:, 2:]) - 1))
    print(
        f"{np.size(misfits)} ordinates: worst {np.sort(misfits, None)[-2:]}; finer "
        f"{np.max(finer_misfits):.2%}"
    )
    assert len(misfits) == 12
    # This archive finds peaks between samples, unlike ESM, which leaves one ordinate 1.18% low.
    assert np.sum(np.array(misfits) >= 0.01) <= 1
    assert np.max(misfits) < 0.012
    assert np.max(finer_misfits) < 0.002


@pytest.mark.parametrize("name", ["nc71734741/CE89146", "ci15481673/CIWLT"])
def test_csmip_spectra(name):
    source = Source(name, outside_data(f"records/csmip/{name}.V3").read_bytes())
    blocks = zip(
        source.block_starts("Fourier amplitude"),
        source.block_starts(r"Damping = +\.05"),
        strict=True,
    )
    misfits = []
    for trace, (fourier, damping) in zip(
        read_traces(outside_data(f"records/csmip/{name}.V2")), blocks, strict=True
    ):
        periods_s, inches = (
            source.fixed_width(line, 100, 8, 10) for line in (fourier - 13, damping + 1)
        )
        spectra = response_spectra(trace.accel_cm_s2, trace.dt_s, periods_s[periods_s >= 0.1])
        misfits.append(worst(spectra.sd_cm[0], 2.54 * inches[periods_s >= 0.1]))
    print(f"{name}: most {max(misfits):.2%}")
    assert max(misfits) < 0.01


def esm_table(path, shortest_s):
    table = np.loadtxt([line for line in path.read_text().splitlines() if ":" not in line])
    return table[table[:, 0] >= shortest_s].T


def test_esm_spectra():
    misfits = []
    for path in outside_data("records/esm_dyna").glob("*/*.SA.ASC"):
        periods_s, sa = esm_table(path, 0.1)
        (trace,) = read_traces(str(path).replace(".SA.", ".ACC."))
        misfits.append(
            worst(response_spectra(trace.accel_cm_s2, trace.dt_s, periods_s).sa_cm_s2[0], sa)
        )
    folder = outside_data("records/esm_mseed/emilia_2012_MODE")
    periods_s, sd = esm_table(next(folder.glob("*.ASC")), 1)
    (trace,) = read_traces(next(folder.glob("*HNZ*ACC*")), units="cm/s2")
    sd_misfit = worst(response_spectra(trace.accel_cm_s2, trace.dt_s, periods_s).sd_cm[0], sd)
    print(f"SA, {len(misfits)} traces: most {max(misfits):.2%}; SD {sd_misfit:.2%}")
    assert len(misfits) == 9
    assert max(*misfits, sd_misfit) < 0.01


SAMPLES = [
    "knet/usb000syza/CHB0031412312349.EW",
    "esm_dyna/us60004wsq/HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC",
    "peer_at2/old_header/IELC180.AT2",
    "laquila_2009/16840/16840_V.cor.acc",
    "bodrum_2017_afad/20170720223109_4806.txt",
    "bhrc/usp000jq5p/5526-1.V1",
    "geonet/nz2018p115908/20180212_211557_WPWS_20.V2A",
    "smc/nc216859/0111a.smc",
    "csmip/nc1091100/ce36456p_CE36456.V2",
    "cosmos/ci14155260/Cosmos12TimeSeriesTest.v1",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_saved_again_by_an_editor(name):
    content = outside_data(f"records/{name}").read_bytes()
    text = content.decode("latin-1").replace("\r", "")
    expected = read_source(Source("x", content))[1][-1].accel_cm_s2
    trimmed = "\n".join(line.rstrip() for line in text.split("\n"))
    for saved in (
        text.encode("utf-16"),
        ("\n" + trimmed + "\n\n").replace("\n", "\r\n").encode("utf-8-sig"),
    ):
        assert np.array_equal(read_source(Source("x", saved))[1][-1].accel_cm_s2, expected)


@pytest.mark.parametrize(
    "name",
    [
        *SAMPLES,
        "sac/nisqually_2001/ALCTENE.UW..sac",
        "esm_mseed/emilia_2012_MODE/IV.MODE..HNE.IT-2012-0008.ACC.MP.mseed",
    ],
)
def test_damage_gives_a_reason_and_never_a_traceback(name):
    content, rng = outside_data(f"records/{name}").read_bytes(), random.Random(name)
    with pytest.raises(InputError):
        read_source(Source("x", content[: len(content) * 7 // 100 + 1], "g"))
    for _ in range(40):
        damaged = bytearray(content)
        for _ in range(rng.randrange(1, 30)):
            damaged[rng.randrange(2500)] = rng.choice(b" \n0-9.x*")
        with warnings.catch_warnings(action="ignore"):
            try:
                traces = read_source(Source("x", bytes(damaged), "g"))[1]
            except InputError:
                continue
        assert all(np.isfinite(each.accel_cm_s2).all() for each in traces)

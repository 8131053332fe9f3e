import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyntc.actions.seismic import elastic_response_spectrum

import s5hazard
from s5hazard.records.metadata import Metadata
from s5hazard.render.records.trace_files import write_columns
from tests.helpers import check_result, grid_rows, hold_open, outside_data, write_grid
from tests.selection.helpers import delta, psa_g, recomputed, trace_in

pytestmark = pytest.mark.usefixtures("undrawn")
PERIODS_S = np.linspace(0.15, 2, 97)  # not those of the search
CODE = ["Udine", "--curve", "ntc", "--ag", "0.1", "--f0", "2.5", "--tc-star", "0.35"]
TARGET_G = elastic_response_spectrum(PERIODS_S, 0.1, 2.5, 0.35)


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    """60 synthetic records of 20 events at 30 stations. Event 0 is usable only to 1 s."""
    folder = tmp_path_factory.mktemp("pool")
    for number in range(60):
        event = number // 3
        known = Metadata(
            event_id=f"E{event}",
            station=f"=S{number % 30}",
            magnitude=5.8 + 0.06 * event,
            rhypo_km=12.0 + number % 7 * 3,
            state="filtered",
            longest_usable_s=10.0 if event else 1.0,
        )
        columns = {
            name: s5hazard.synthetic_accelerogram(
                known.magnitude, known.rhypo_km, seed=2 * number + i
            )
            for i, name in enumerate(("accel_N", "accel_E"))
        }
        write_columns(folder / f"r{number}.csv", columns, 0.01, known, {})
    s5hazard.process_records(
        folder, folder / "pool.db", periods_s=[0.1, 0.3, 1, 3], dampings_pct=[5], workers=1
    )
    return folder / "pool.db"


@pytest.fixture
def select(cli, db):
    def run(*options, status=0):
        outcome = cli("select", *CODE, "--db", db, *options)
        assert outcome.status == status, outcome.err
        return outcome

    return run


def test_the_exported_set_is_compatible(select, cli):
    result = json.loads(select("--out", "a", "--format", "json").out)
    table, spectra = recomputed(Path("a"), PERIODS_S)
    ratios = spectra.mean(axis=0) / TARGET_G
    assert ratios.min() >= 0.9
    assert delta(ratios) == pytest.approx(result["sets"][0]["delta"], rel=0.1)
    assert (table.event_id.nunique(), table.station.nunique()) == (7, 7)
    assert table.scale_factor.between(0.25, 4).all()
    assert table.station.str.startswith("'=").all()
    row = table.iloc[0]
    scaled, unscaled = (trace_in(Path("a", name))[0] for name in (row.file, row.unscaled_file))
    assert scaled == pytest.approx(row.scale_factor * unscaled, rel=1e-6)
    assert np.loadtxt(Path("a", row.opensees_file)) == pytest.approx(scaled / 100, rel=1e-6)
    read_back = cli("records", "spectrum", f"a/{row.file}", "--periods", "2", "--format", "csv").out
    sd_cm = pd.read_csv(io.StringIO(read_back)).sd_cm[0]
    assert sd_cm == pytest.approx(spectra[0, -1] * 980.665 / np.pi**2, rel=1e-3)
    candidates = pd.read_csv("a/candidates.csv")
    assert candidates.drms.dropna().is_monotonic_increasing
    assert set(candidates[candidates.event_id == "E0"].left_out) == {"not usable over the periods"}
    assert json.loads(select("--format", "json").out) == result


def test_drms_and_scaling_at_pga(select):
    select("--scale", "pga", "--lower-tolerance", "40", "--out", "a")
    periods_s = 0.15 + 0.01 * np.round(np.linspace(0, 185, 20))
    table, spectra = recomputed(Path("a"), periods_s)
    peaks_g = [np.abs(trace_in(Path("a", name))[0]).max() / 980.665 for name in table.file]
    assert peaks_g == pytest.approx([0.1] * 7, rel=1e-5)
    gaps = (spectra - elastic_response_spectrum(periods_s, 0.1, 2.5, 0.35)) / 0.1
    assert table.drms.tolist() == pytest.approx(np.sqrt((gaps**2).sum(axis=1)) / 20, rel=1e-3)


def test_pairs_scaled_at_a_period(select):
    select("--pairs", "--count", "3", "--scale", "1", "--lower-tolerance", "30", "--out", "a")
    table, spectra = recomputed(Path("a"), [1.0])
    assert (
        table.groupby("record").scale_factor.agg(["size", "nunique"]).values.tolist()
        == [[2, 1]] * 3
    )
    assert np.sqrt(spectra[::2] * spectra[1::2]) == pytest.approx(0.0875, rel=1e-3)


def test_a_displacement_file_with_no_scaling(cli, db):
    Path("t.csv").write_text("T (s);SD (cm)\n2;4,0\n8;5,5\n")
    options = ["--period-range", 2, 8, "--scale", "none", "--out", "a"]
    assert cli("select", "--target", "t.csv", "--db", db, *options).status == 0
    periods_s = np.linspace(2, 8, 50)
    table, spectra = recomputed(Path("a"), periods_s)
    mean_cm = spectra.mean(axis=0) * 980.665 * (periods_s / 2 / np.pi) ** 2
    assert (mean_cm / (4 * (periods_s / 2) ** np.emath.logn(4, 5.5 / 4))).min() >= 0.9
    assert set(table.scale_factor) == {1}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--magnitude 6.9 7", "without the magnitude window"),
        ("--count 25", "without the limit on records per event"),
        ("--factor-limits 30 40", "without the limits on the scale factor"),
        ("--upper-tolerance 0 --lower-tolerance 5", "without the upper tolerance"),
        ("--period-range 2 12", "120 (not usable over the periods)"),
    ],
)
def test_it_says_what_binds(select, options, cause):
    assert cause in select(*options.split(), "--out", "a", status=3).err
    assert not Path("a").exists()


def test_windows_from_disaggregation_hold_the_mean_earthquake(cli, db):
    shown = cli("select", "Cosenza", "--db", db, "--from-disaggregation", "--format", "json").out
    criteria = json.loads(shown)["provenance"]["settings"]["criteria"]
    for period_s in (0.15, 2):
        mean = s5hazard.disaggregate("Cosenza", period_s=period_s).mean
        assert 5 <= criteria["magnitude"][0] < mean.mw < criteria["magnitude"][1]
        assert mean.distance_km < criteria["rhypo_km"][1] < 150


def test_a_damping_of_zero_does_not_pass_for_five(cli):
    Path("t.csv").write_text("0.1 0.4\n3 0.05\n")
    outcome = cli("select", "--target", "t.csv", "--damping", 0, "--db", "unread.db")
    assert (outcome.status, "The damping is 0" in outcome.err) == (2, True)


def test_edits_are_checked_again(select, cli):
    select("--out", "a")
    first = pd.read_csv("a/selection.csv", dtype={"action": str})
    assert cli("select", "--check", "a").status == 0
    assert pd.read_csv("a/selection.csv").scale_factor.tolist() == first.scale_factor.tolist()
    edited = first.copy()
    edited.loc[0, "scale_factor"] = 0.01
    edited.to_csv("a/selection.csv", index=False, sep=";", decimal=",")
    outcome = cli("select", "--check", "a")
    assert (outcome.status, "under the target" in outcome.err) == (3, True)
    table, spectra = recomputed(Path("a"), PERIODS_S)
    assert (spectra.mean(axis=0) / TARGET_G).min() < 0.9
    table.action = ["exclude", "pin", *[""] * 5]
    table.to_csv("a/selection.csv", index=False)
    assert "only 6 of its 7" in cli("select", "--check", "a").err
    assert cli("select", "--again", "a").status == 0
    table, spectra = recomputed(Path("a"), PERIODS_S)
    factors = dict(zip(table.record, table.scale_factor, strict=True))
    assert first.record[0] not in factors
    assert factors[first.record[1]] == first.scale_factor[1]
    assert (spectra.mean(axis=0) / TARGET_G).min() >= 0.9
    assert len(list(Path("a/scaled").iterdir())) == 7


def test_nothing_of_a_users_is_lost(select, cli):
    cli("records", "synthesize", "--events", 1, "--stations", 1, "--out", "a")
    others = set(Path("a").iterdir())
    assert "from an earlier run" in select("--out", "a").err
    assert others < set(Path("a").iterdir())
    table = pd.read_csv("a/selection.csv", dtype={"action": str}).assign(comment="mine")
    table.loc[0, "action"] = "exclude"
    table.to_csv("a/selection.csv", index=False)
    cli("select", "--again", "a")
    assert "mine" in next(Path("a/edited").iterdir()).read_text()
    candidates = pd.read_csv("a/candidates.csv", dtype={"action": str})
    candidates.loc[candidates.record == table.record[0], ["action", "scale_factor"]] = "pin", 1.2
    candidates.to_csv("a/candidates.csv", index=False)
    assert cli("select", "--again", "a").status == 0
    assert pd.read_csv("a/selection.csv", index_col="record").scale_factor[table.record[0]] == 1.2
    assert others < set(Path("a").iterdir())


@pytest.mark.parametrize("name", ["summary.xlsx", "selection.csv", "run.json", "unscaled/07*"])
def test_a_file_open_in_excel_loses_nothing(select, cli, monkeypatch, name):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in Path("a").rglob("*")}

    select("--out", "a")
    table = pd.read_csv("a/selection.csv", dtype={"action": str})
    table.iloc[1:].to_csv("a/selection.csv", index=False)  # so every trace is renumbered
    before, (opened,) = contents(), Path("a").glob(name)
    with monkeypatch.context() as windows:
        hold_open(windows, opened)
        outcome = cli("select", "--check", "a")
    assert (outcome.status, contents()) == (1, before)
    assert f"{opened}: it cannot be replaced" in outcome.err
    assert "only 6 of its 7" in cli("select", "--check", "a").err


def test_a_large_pool_is_thinned_by_its_stored_spectra(select, monkeypatch):
    monkeypatch.setattr("s5hazard.selection.screening.MOST_SEARCHED", 70)
    select("--out", "a")
    assert pd.read_csv("a/candidates.csv").left_out.str.contains("closest").sum() == 44
    assert (recomputed(Path("a"), PERIODS_S)[1].mean(axis=0) / TARGET_G).min() >= 0.9


def test_a_region(cli, db, tmp_path):
    grid = write_grid(tmp_path / "grid.txt", grid_rows(lambda lon, _: 0.6 + 2 * (lon - 13.2)))
    options = ["--ntc-grid", grid, "--db", db, "--scale", "fit", "--out", "a"]
    outcome = cli("select", "--region", "13.2,42.2,13.7,42.25", *options)
    assert "its row in the grid file" in outcome.err
    nodes = pd.read_csv("a/nodes.csv")
    assert len(nodes) == len(list(Path("a/nodes").iterdir())) == 12
    for node in nodes.iloc[[0, -1]].itertuples():
        stem = f"TR475_ID{node.id}"
        with zipfile.ZipFile(f"a/nodes/{stem}.zip") as archive:
            archive.extractall("b")
        info = pd.read_csv(f"b/{stem}_info.txt")
        spectra = []
        for number, factor in enumerate(info.scale_factor, 1):
            lines = Path(f"b/{stem}_{number}.txt").read_text().splitlines()
            assert [line[0] == "%" for line in lines[:5]] == [True] * 4 + [False]
            assert float(lines[1].split()[-1]) == pytest.approx(factor, rel=1e-5)
            _, accel, velocity, _ = np.loadtxt(lines[4:]).T
            assert velocity == pytest.approx(
                0.01 * (accel.cumsum() - (accel + accel[0]) / 2), abs=1e-4
            )
            spectra.append(psa_g(100 * accel, 0.01, PERIODS_S))
        target = elastic_response_spectrum(PERIODS_S, node.ag_g, 2.4, 0.33)
        assert len(spectra) == 7
        assert (np.mean(spectra, axis=0) / target).min() >= 0.9
    assert cli("records", "spectrum", f"b/{stem}_1.txt").status == 0


@pytest.fixture(scope="module")
def real_db(tmp_path_factory):
    path = tmp_path_factory.mktemp("real") / "pool.db"
    records, table = (outside_data(f"records/selection_pool.{each}") for each in ("zip", "csv"))
    with pytest.warns(s5hazard.InputWarning, match="no use"):
        s5hazard.process_records(records, path, metadata=table, periods_s=[1], dampings_pct=[5])
    return path


@pytest.mark.parametrize(
    ("town", "ground", "years"),
    [
        ("L'Aquila", "A", 475),
        ("Milano", "C", 475),
        ("Bologna", "D", 975),
        ("Reggio Calabria", "B", 2475),
        ("Cagliari", "E", 50),
    ],
)
def test_real_records_for_code_spectra(cli, real_db, town, ground, years):
    tables = [outside_data(f"ntc/{name}") for name in ("AllegatoB.txt", "ntc_islands_table2.csv")]
    options = ["--ground", ground, "--return-period", years, "--ntc-grid", tables[0]]
    cli(
        "select",
        town,
        "--curve",
        "ntc",
        *options,
        "--ntc-islands",
        tables[1],
        "--db",
        real_db,
        "--out",
        "a",
    )
    place = s5hazard.find_place(town)
    given = s5hazard.read_ntc_grid(*tables).at(place.lon, place.lat, years)
    table, spectra = recomputed(Path("a"), PERIODS_S)
    target = elastic_response_spectrum(PERIODS_S, given.ag_g, given.f0, given.tc_star_s, ground)
    ratios = spectra.mean(axis=0) / target
    print(f"{town}: delta {delta(ratios):.3f}, ratios {ratios.min():.3f} to {ratios.max():.3f}")
    assert delta(ratios) <= 0.04
    assert 0.9 <= ratios.min() < ratios.max() <= 1.3
    assert table.longest_usable_s.min() >= 2
    assert (table.event_id.nunique(), table.station.nunique()) == (7, 7)


@pytest.mark.filterwarnings("ignore::s5hazard.InputWarning")
def test_digital_records_for_a_displacement_spectrum(cli):
    folders = "bhrc bodrum_2017_afad esm_dyna geonet laquila_2009 mseed_stationxml ridgecrest_2019"
    options = [f"--records={outside_data(f'records/{name}')}" for name in folders.split()]
    Path("units.csv").write_text("file,units,state\nguanshan_2022/*,m/s2,baseline-corrected\n")
    options += ["--records", outside_data("records/guanshan_2022.zip"), "--metadata", "units.csv"]
    options += ["--metadata", outside_data("records/index.csv"), "--period-range", 2, 8]
    assert cli("select", "L'Aquila", *options, "--out", "a").status == 0
    periods_s, site = np.linspace(2, 8, 61), s5hazard.design_spectrum("L'Aquila")
    table, spectra = recomputed(Path("a"), periods_s)
    mean_cm = spectra.mean(axis=0) * 980.665 * (periods_s / 2 / np.pi) ** 2
    ratios = mean_cm / (site.d10_cm * np.minimum(periods_s / site.td_s, 1))
    print(f"delta {delta(ratios):.3f}, least ratio {ratios.min():.3f}", table.record.tolist())
    assert ratios.min() >= 0.9
    assert table.longest_usable_s.min() >= 8


def test_the_codes_curve_is_matched_at_5_pct_and_within_30_pct(select):
    result = json.loads(select("--damping", "20", "--out", "a", "--format", "json").out)
    ratios = recomputed(Path("a"), PERIODS_S)[1].mean(axis=0) / TARGET_G
    assert 0.895 < ratios.min() < ratios.max() < 1.305
    assert "3.2.3.6" in result["verdict"]
    assert "at 5% and not 20%" in " ".join(result["notes"])


def test_a_set_far_over_the_codes_spectrum_is_not_compatible(select, cli):
    chosen = json.loads(select("--format", "json").out)["records"]
    pins = [f"--pin={each['record']}={1.6 * each['scale_factor']}" for each in chosen]
    assert "over the target" in select(*pins, status=3).err
    lifted = select(*pins, "--upper-tolerance", "none", "--out", "a").out
    assert lifted.startswith("CAUTION: The tolerances are wider")
    assert "Compatible" not in lifted
    # As release 0.1.0 stored that set, which it called compatible.
    state = json.loads(Path("a/selection.json").read_text(encoding="utf-8"))
    state["format_version"], state["criteria"]["upper_tolerance_pct"] = 1, None
    del state["criteria"]["srss_alpha"], state["target"]["is_code"]
    state["target"]["notes"] = [each["text"] for each in state["target"]["notes"]]
    Path("a/selection.json").write_text(json.dumps(state), encoding="utf-8")
    assert cli("select", "--check", "a").status == 3


def test_pairs_by_srss_over_the_codes_range(select, cli):
    select("--srss", "--structure-period", "1", "--limit-state", "SLD", "--out", "a")
    periods_s = np.linspace(0.15, 1.5, 71)
    pairs = recomputed(Path("a"), periods_s)[1].reshape(7, 2, -1)
    ratios = (
        np.hypot(pairs[:, 0], pairs[:, 1]).mean(axis=0)
        / elastic_response_spectrum(periods_s, 0.1, 2.5, 0.35)
        / 2**0.5
    )
    checked = json.loads(cli("select", "--check", "a", "--format", "json").out)
    assert (1 - ratios.min(), ratios.max() - 1) == pytest.approx(
        (checked["sets"][0]["shortfall"], checked["sets"][0]["excess"]), abs=0.01
    )
    assert (
        checked["cautions"],
        checked["provenance"]["settings"]["criteria"]["period_range_s"],
    ) == ([], [0.15, 1.5])


def test_a_saved_set_keeps_its_targets_caution(cli, db):
    cli("select", "Udine", "--curve", "uhs", "--db", db, "--out", "a", "--keep-closest")
    assert (
        "s5hazard data get ntc"
        in json.loads(cli("select", "--check", "a", "--format", "json").out)["cautions"][0]
    )


@pytest.fixture(scope="module")
def from_python(db):
    """A selection whose pool has been closed."""
    site = s5hazard.code_spectrum("Udine", ntc=s5hazard.NtcParameters(0.1, 2.5, 0.35))
    with s5hazard.open_pool(db) as pool:
        check_result(pool)
        assert (pool.record_count, len(pool.to_dataframe())) == (60, 120)
        found = s5hazard.select_records(s5hazard.target_of(site, "ntc"), pool)
    with pytest.raises(s5hazard.InputError, match="pool is closed"):
        pool.to_dataframe()
    return found


def test_a_selection_in_a_notebook(from_python):
    for each in (from_python, from_python.sets[-1]):
        check_result(each, has_axes=True)
    table, traces = from_python.to_dataframe(), from_python.traces()
    accels = [each.accel_cm_s2 / 100 for each in traces]
    arias_m_s = [np.pi / (2 * 9.80665) * 0.01 * (each**2).sum() for each in accels]
    assert table.arias_m_s.tolist() == pytest.approx(arias_m_s, rel=1e-3)
    assert table.pga_g.tolist() == pytest.approx([abs(a).max() / 9.80665 for a in accels], rel=1e-3)
    at_2_s = from_python.to_xarray().psa_g.sel(period_s=2).values
    assert at_2_s == pytest.approx([psa_g(100 * a, 0.01, [2])[0] for a in accels], rel=1e-3)
    assert from_python.to_dataframe(kind="candidates").left_out.count() >= 6  # event 0
    assert "srss_alpha=" in " ".join(from_python.notes)


def test_damage_under_a_selection(from_python, cli):
    s5hazard.save_selection(from_python, "a")
    options = "--selection a --period 2.5 --yield-g 0.01 --ultimate-ductility 2 --format json"
    printed = json.loads(cli("structure", "damage", *options.split()).out)
    written = Path("a/run.json").stat().st_mtime_ns
    saved = s5hazard.check_selection("a", rewrite=False)
    assert Path("a/run.json").stat().st_mtime_ns == written
    oscillator = s5hazard.Oscillator(period_s=2.5, yield_g=0.01)
    study = s5hazard.assess_damage(oscillator, saved, ultimate_ductility=2)
    elastic_cm = recomputed(Path("a"), [2.5])[1].ravel() * 980.665 * (2.5 / 2 / np.pi) ** 2
    for found in (study.to_dataframe(), pd.DataFrame(printed["records"])):
        assert sorted(found.elastic_cm) == pytest.approx(sorted(elastic_cm), rel=1e-3)
    assert "The set matches only from 0.15 to 2 s, not at 2.5 s." in study.notes
    assert printed["notes"] == list(study.notes)
    for place, ground, is_another in [
        ({"lon": 13.24, "lat": 46.07}, "A", False),  # Udine
        ({"lon": 13.24, "lat": 46.07}, "C", True),
        ({"lon": 12.86, "lat": 42.40}, "A", True),  # Rieti
    ]:
        site = s5hazard.design_spectrum(**place, ground=ground)
        study = s5hazard.assess_damage(oscillator, saved, ultimate_ductility=2, site=site)
        assert any("may not be that of this site" in each for each in study.cautions) == is_another


def test_a_pools_metadata_may_be_a_frame(db, tmp_path):
    record = db.parent / "r5.csv"
    frame = pd.DataFrame({"file": [record.name], "vs30": [432]})
    frame.to_csv(tmp_path / "m.csv", index=False)
    for metadata in (frame, [tmp_path / "m.csv"]):
        with s5hazard.open_pool(records=record, metadata=metadata) as pool:
            assert pool.to_dataframe().vs30.tolist() == [432, 432]


def test_the_mean_says_a_damping_that_is_not_the_usual_one(from_python, cli, undrawn):
    target = replace(from_python.target, damping_pct=20)
    s5hazard.save_selection(replace(from_python, target=target), "a")
    assert s5hazard.read_spectrum("a/mean.csv").damping_pct == 20


def test_a_vertical_is_written_with_its_own_usable_band(tmp_path, undrawn):
    known = Metadata(event_id="E", station="S", magnitude=6.5, rhypo_km=20.0, state="filtered")
    for seed, (name, longest_s) in enumerate({"N": 10.0, "E": 10.0, "Z": 2.0}.items()):
        columns = {f"accel_{name}": s5hazard.synthetic_accelerogram(6.5, 20, seed=seed)}
        own = replace(known, longest_usable_s=longest_s)
        write_columns(tmp_path / f"r_{name}.csv", columns, 0.01, own, {})
    criteria = s5hazard.Criteria(count=1, pairs=True, verticals=True, period_range_s=(1, 2))
    target = s5hazard.target_of(s5hazard.design_spectrum("Norcia"))
    with s5hazard.open_pool(records=tmp_path) as pool:
        s5hazard.save_selection(s5hazard.select_records(target, pool, criteria), tmp_path / "set")
    traces = [s5hazard.read_traces(e)[0] for e in sorted((tmp_path / "set/scaled").iterdir())]
    assert [each.channel.metadata.longest_usable_s for each in traces] == [10, 10, 2]


def test_a_set_saved_in_its_archive_brings_no_scaled_trace_back(from_python, undrawn):
    s5hazard.save_selection(from_python, "raw/set")
    report = s5hazard.process_records("raw", "a.db", periods_s=[1])
    assert report.files_read == len(list(Path("raw/set/unscaled").iterdir()))
    assert s5hazard.process_records("raw/set/scaled", "b.db", periods_s=[1]).files_read

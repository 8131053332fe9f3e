"""A project from its file to its report."""

import io
import json
import re
import zipfile
from pathlib import Path

import docx
import openpyxl
import pypdf
import pytest

from s5hazard import InputError, check_selection, run_project
from s5hazard.core.parallel import no_progress
from s5hazard.jobs.project.folder import report_of
from tests.esm import invented, serving_esm, zipped
from tests.helpers import write_grid
from tests.projects import CHECKS, RECORDS, SITE
from tests.render.test_language import plain_english


def written(folder, text):
    (path := Path(folder, "project.toml")).write_text(text, encoding="utf-8")
    return path


def test_an_italian_project_is_refused_in_italian(cli):
    outcome = cli("project", written(".", SITE + "[tank]\nradius = 3\n"))
    assert outcome.status == 2
    assert "manca la chiave" in outcome.err


def test_a_whole_project_gives_one_report_in_three_formats(cli, monkeypatch):
    written(".", SITE + CHECKS + RECORDS)
    with serving_esm() as esm:
        monkeypatch.setenv("S5HAZARD_ESM_SERVER", esm.address)
        outcome = cli("project", "project.toml", "--out", "out")
    assert outcome.status == 0, outcome.err
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert results["isolation"]["displacement_cm"] == pytest.approx(20.79, rel=1e-3)
    assert results["mechanism"]["safety_factor"] == pytest.approx(0.706, rel=1e-3)
    assert (
        results["isolation"]["histories"]["pair_count"] == len(results["records"]["records"]) == 3
    )
    worst_cm = max(each["displacement_cm"] for each in results["isolation"]["histories"]["records"])
    assert results["isolation"]["device_cm"] == pytest.approx(
        1.151 * worst_cm + 8.889 / 2, rel=1e-3
    )
    saved = check_selection("out/records", rewrite=False)
    assert saved.criteria.period_range_s == (0.15, 2.98)  # 1.2 times 2.479 s
    assert all(each.is_file() for each in saved.source["records"])
    assert Path("out/isolation_spectrum_nominal.txt").is_file()

    pages = [
        " ".join(each.extract_text().split()) for each in pypdf.PdfReader("out/report.pdf").pages
    ]
    document = docx.Document("out/report.docx")
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    book = openpyxl.load_workbook("out/report.xlsx")
    in_sheet = [cell for row in book.worksheets[0].iter_rows() for cell in row if cell.value]
    first_page = [
        "Ospedale <b>&</b> torre_a",
        "=1+1",
        "20,8 cm",
        "0,706",
        "Il franco NON è sufficiente",
        "verifica NON SODDISFATTA",
        "Meccanismo locale",
    ]
    for text in first_page:
        assert text in pages[0]
        assert any(text in each for each in cells)
        assert any(text in str(each.value) for each in in_sheet)
    assert all(text in outcome.out for text in first_page[2:5])
    assert "Taglio alla base" in pages[0]  # the last row of the results
    assert pages[0].count("ATTENZIONE") == len(results["cautions"])
    assert "Timbro e firma" in pages[-1]
    assert "R (km) Sottosuolo Fattore" in " ".join(pages)  # no word of a heading is broken
    assert {"Timbro e firma", "eq. 7.10.2", "C8.7.1.2.1.8"} <= set(cells)
    assert len(document.inline_shapes) > 10
    assert not any(each.data_type == "f" for each in in_sheet)
    assert all(each.page_setup.orientation == "portrait" for each in book.worksheets)
    run = re.search(r"run (\w{12})", pages[0])[1]
    assert f"Impronta del calcolo {run}" in " ".join(pages)


def test_the_report_is_wholly_italian_and_every_step_of_a_check_has_its_clause(tmp_path):
    (tmp_path / "records.zip").write_bytes(zipped(*invented()[:24]))
    wall = "tie = [{ force_kn = 9, z_m = 5 }]\n"
    wall += 'building = { kind = "church", height_m = 14, hinge_height_m = 7 }\n'
    checks = CHECKS.replace("\n[design]", f"{wall}\n[design]")
    results = run_project(written(tmp_path, SITE + checks + RECORDS + 'archive = "records.zip"'))
    assert plain_english(report_of(results, "it", no_progress)) <= {
        "SRSS",
        "Tis",
        "tanh",
        "thin",
        "takeda",
    }
    for name in ("isolation", "tank", "mechanism", "design"):
        steps = [step for part in getattr(results, name).working() for step in part.steps]
        assert [each.label for each in steps if not each.clause] == []
    assert set(results.to_dataframe().check) == set(results.checks())
    assert results.plot(kind="tank").lines


def test_of_all_states_the_devices_take_slc_and_the_rest_slv(cli):
    grid = write_grid(Path("grid.txt"))
    written(".", '[site]\nplace = "L\'Aquila"\nlimit_state = "all"\ndamping = 20\n' + CHECKS)
    results = json.loads(cli("project", "project.toml", "--ntc-grid", grid, "--format", "json").out)
    assert [each["limit_state"]["name"] for each in results["spectra"]] == [
        "SLO",
        "SLD",
        "SLV",
        "SLC",
    ]
    commands = {
        "isolation": "isolation --limit-state SLC --mass-t 2000 --strength-kn 800 --k1-kn-m 90000 "
        "--k2-kn-m 9000 --length-m 30 --width-m 12 --devices-x 4 --devices-y 3 --capacity-cm 90",
        "tank": "sloshing --limit-state SLV --radius-m 10 --depth-m 8 --wall-height-m 8.125",
        "design": "ddbd --limit-state SLV --curve ntc --displacement-cm 6 --ductility 4 "
        "--mass-t 500 --hysteresis thin-takeda",
    }
    for name, command in commands.items():
        alone = json.loads(cli("structure", *command.split(), "L'Aquila", "--format", "json").out)
        assert {**results[name], "provenance": 0} == {**alone, "provenance": 0}
    states = {each["limit_state"] for each in results["isolation"]["responses"]}
    assert states == {"SLD", "SLV", "SLC"}


@pytest.mark.usefixtures("undrawn")
def test_records_that_do_not_suit_are_said_first_and_are_not_written(cli):
    Path("few.zip").write_bytes(zipped(*invented()[:2]))
    written(".", SITE + RECORDS + 'archive = "few.zip"')
    outcome = cli("project", "project.toml", "--out", "out", "--language", "en")
    assert outcome.status == 3
    assert outcome.out.startswith("CAUTION: No set of 3 can be made.")
    assert not Path("out/records").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHECKS, "the key site is missing"),
        ("format_version = 2\n" + SITE, "from a later release"),
        (SITE + CHECKS.replace("depth_m", "dept_m"), "line 26: unknown key tank.dept_m"),
        (SITE + CHECKS.replace("= 10\n", "= 1000\n"), r"project.toml: Tank: Inner radius \(m\) is"),
        (SITE.replace('"SLC"', '"all"') + CHECKS, "of one limit state"),
        (SITE + "#" * 500_000, "over 500 kB"),
    ],
    ids=range(6),
)
def test_a_faulty_project_is_refused_by_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        run_project(written(tmp_path, text))


def test_a_walls_pass_on_s5_is_not_shown_as_the_codes(cli):
    site = '[site]\nplace = "Milano"\n[mechanism]\ncurve = "design"\n'
    wall = "block = [{ height_m = 3, thickness_m = 0.8, weight_kn = 100 }]\n"
    assert "it passes on S5, not checked on NTC" in cli("project", written(".", site + wall)).out


@pytest.mark.usefixtures("undrawn")
def test_an_edited_report_is_kept_and_the_archive_is_not_written_in(cli):
    written(".", SITE + "[tank]\nradius_m = 10\ndepth_m = 8\n")
    Path("out").mkdir()
    Path("out/report.docx").write_text("mine")
    assert "edited" in cli("project", "project.toml", "--out", "out").err
    assert "edited" not in cli("project", "project.toml", "--out", "out").err
    assert [each.read_text() for each in Path("out/edited").iterdir()] == ["mine"]
    zipfile.ZipFile(io.BytesIO(zipped(*invented()[:2]))).extractall("records")
    written(".", SITE + RECORDS + 'archive = "records"')
    assert (
        "into your archive" in cli("project", "project.toml", "--out", ".", "--language", "en").err
    )

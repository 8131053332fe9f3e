import io
import json
import os
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pypdf
import pytest

from s5hazard import read_spectrum
from s5hazard.core.notes import cautions_in
from tests.helpers import grid_rows, write_grid

CODE = ["--ag", "0,25", "--f0", "2.5", "--tc-star", "0.4"]


def as_json(cli, *arguments):
    outcome = cli("spectrum", *arguments, "--format", "json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_intermediate_values_in_every_format(cli):
    arguments = ["Udine", *CODE, "--ground", "C", "--topography", "t2", "--use-class", "III"]
    result = as_json(cli, *arguments)
    assert result["return_period_y"] == pytest.approx(711.84, abs=0.01)
    assert (result["ntc"]["ss"], result["ntc"]["s"]) == pytest.approx((1.325, 1.59))
    assert max(result["ntc_g"]) == pytest.approx(0.25 * 1.59 * 2.5)
    assert result["joined_cm"][-1] == pytest.approx(1.59 * result["d10_cm"])
    csv = cli("spectrum", *arguments, "--format", "csv").out
    assert pd.read_csv(io.StringIO(csv)).ntc_cm.tolist() == pytest.approx(result["ntc_cm"], 1e-4)
    for text in (csv, cli("spectrum", *arguments).out):
        assert "S = S_S S_T = 1.590" in text
        assert "V_R = V_N C_U = 75 years" in text


def test_the_grid_is_named_once(cli, tmp_path):
    assert as_json(cli, "L'Aquila")["ntc"] is None
    grid = write_grid(tmp_path / "grid.txt")
    first = as_json(cli, "L'Aquila", "--ntc-grid", grid)
    grid.write_text("no longer a grid")
    assert first["ntc"]["ag_g"] == pytest.approx(0.2)
    assert cli("spectrum", "L'Aquila", "--ntc-grid", grid).status == 2
    assert as_json(cli, "L'Aquila") == first
    assert as_json(cli, "L'Aquila", "--no-ntc")["ntc"] is None
    assert as_json(cli, "L'Aquila", *CODE)["ntc"]["ag_g"] == 0.25
    Path(os.environ["S5HAZARD_HOME"], "ntc_grid.npz").write_bytes(b"PK\x03\x04")
    assert "is damaged" in cli("spectrum", "L'Aquila").err


def test_islands_are_remembered_too(cli, tmp_path):
    years = (30, 50, 72, 101, 140, 201, 475, 975, 2475)
    rows = "".join(f"Lipari; Salina,{y},{y / 475:.4f},2.5,0.3\n" for y in years)
    Path("islands.csv").write_text("isole,TR,ag,Fo,Tc*\n" + rows)
    as_json(cli, "Roma", "--ntc-islands", "islands.csv", "--ntc-grid", write_grid(tmp_path / "g"))
    found = as_json(cli, "Malfa")["ntc"]
    assert (found["island"], found["ag_g"]) == ("Salina", pytest.approx(0.1))


def test_a_table_of_sites(cli):
    Path("sites.csv").write_text(
        "Nome;Comune;Provincia;lon;lat;Suolo;Stato limite;ag;F0;Tc*\n"
        "=scuola;Castro;LE;;;B;SLD;;;\n;Cagliari;;;;;;;;\nponte;;;13,4;42,35;;;0,25;2,5;0,4\n"
    )
    common = ["--sites", "sites.csv", "--vs30", "300", "--return-period", "975"]
    school, outside, bridge = as_json(cli, *common)
    alone = as_json(cli, "Castro (LE)", "--ground", "B", "--limit-state", "SLD")
    assert (school["site"], school["design_cm"]) == ("=scuola", alone["design_cm"])
    assert (outside["site"], outside["d10_cm"]) == ("Cagliari", None)
    assert (bridge["vs30"], bridge["return_period_y"], bridge["ntc"]["ag_g"]) == (300, 975, 0.25)
    frame = pd.read_csv(io.StringIO(cli("spectrum", *common, "--format", "csv").out))
    assert frame.groupby("site").size().to_dict() == {"'=scuola": 81, "Cagliari": 1, "ponte": 81}
    assert frame.joined_g.tolist()[-81:] == pytest.approx(bridge["joined_g"])
    assert "Cagliari (CA) is outside the model" in cli("spectrum", *common).err


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("place\nRoma\nCastro\n", "line 3: 2 municipalities"),
        ("lon,lat\n42.35,13.4\n", "look swapped"),
        ("place,damping\nRoma,0.05\n", "line 2: Damping is in percent"),
        ("place,ag\nRoma,0.1\n", "all three"),
        ("lon,lat\n13,\n", "line 2: Give either"),
        ("Comune;lon;lat\nNorcia;12,096;42,791\n", "82 km from Norcia"),
        ("Comune;Classe\nNorcia;IV\n", "the column classe is not known"),
        ("x,y\n13,42\n", "no header"),
    ],
)
def test_a_faulty_table(cli, table, message):
    Path("sites.csv").write_text(table)
    outcome = cli("spectrum", "--sites", "sites.csv")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_italian_headings(cli):
    Path("sites.csv").write_text(
        "Comune;Cat. suolo;SL;VN (anni);CU;Vs,eq (m/s);ξ (%);Componente\n"
        "Norcia;C;SLD;100;1,5;250;10;verticale\n",
        encoding="utf-8",
    )
    (found,) = as_json(cli, "--sites", "sites.csv")
    assert round(found["return_period_y"]) == 151
    assert (found["vs30"], found["damping_pct"], found["component"]) == (250, 10, "vertical")


def test_two_columns(cli):
    result = as_json(cli, "Udine", *CODE, "--export", "a.txt", "--curve", "ntc", "--units", "m/s2")
    periods_s, values = np.loadtxt("a.txt", encoding="utf-8").T
    assert (periods_s[0], values[0]) == (0, pytest.approx(0.25 * 9.80665, 1e-5))
    assert np.interp(0.9, periods_s, values) == pytest.approx(0.625 * 9.80665 * 0.4 / 0.9, 1e-5)
    cli("spectrum", "Udine", "--export", "b.txt", "--units", "m", "--bare")
    periods_s, values = np.loadtxt("b.txt", comments=None).T
    at_corner = np.interp(result["td_s"], periods_s, values)
    assert at_corner == pytest.approx(result["d10_cm"] / 100, 1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--return-period 475 --limit-state SLV", "Give either a return period"),
        ("--ag 2.6 --f0 2.4 --tc-star 0.3", "not in g/10"),
        ("--export a.txt --units g", "must not be turned into accelerations"),
        ("--export a.txt --curve ntc", "s5hazard data get ntc"),
        ("--curve envelope", "s5hazard data get ntc"),
        ("--q 3", "s5hazard data get ntc"),
        ("--units g", "go with --export"),
        ("--limit-state all --export a.txt", "one limit state"),
        ("--limit-state all --ag 0.2 --f0 2.4 --tc-star 0.3", "those of one limit state"),
        ("--ag 0.2 --f0 2.1 --tc-star 0.3", "least value is 2.2"),
        ("--periods 25", "from 0 to 20 s"),
        ("--periods 0,05", "not a list of periods"),
        ("--q 0.5", "from 1 to 10"),
        ("--use-class IV --cu 1.5", "make them agree"),
        ("--report a.doc", ".pdf, .docx or .xlsx"),
        ("--language fr", "Use en or it"),
    ],
)
def test_bad_options(cli, arguments, message):
    outcome = cli("spectrum", "Roma", *arguments.split())
    assert (outcome.status, outcome.out, list(Path().iterdir())) == (2, "", [])
    assert message in outcome.err


@pytest.fixture
def grid(cli):
    cli("spectrum", "L'Aquila", "--ntc-grid", write_grid(Path("grid.txt")))


def test_periods_q_and_the_envelope(cli):
    arguments = ["Udine", "--ag", "0.26", "--f0", "2.36", "--tc-star", "0.35", "--ground", "C"]
    result = as_json(cli, *arguments, "--periods", "1;0,3;8", "--q", "3,9")
    assert result["periods_s"] == [1, 0.3, 8]
    assert result["ntc_design_g"] == pytest.approx([0.1089, 0.2095, 0.052], rel=1e-3)
    assert result["ntc_cm"][2] == pytest.approx(19.57, rel=1e-3)
    assert result["envelope_cm"] == np.maximum(result["ntc_cm"], result["design_cm"]).tolist()
    assert result["cautions"] == [
        n["text"] for n in result["note_details"] if n["level"] == "caution"
    ]
    cli("spectrum", *arguments, "--q", "3.9", "--curve", "ntc-design", "--export", "a.txt")
    assert np.interp(1, *np.loadtxt("a.txt", encoding="utf-8").T) == pytest.approx(0.1089, rel=1e-3)
    assert "reduced design spectrum" in cli("select", "--target", "a.txt").err


@pytest.mark.parametrize(
    ("code", "words"), [([], "s5hazard data get ntc"), (CODE, "under the code's")]
)
def test_a_caution_stands_first_everywhere(cli, code, words):
    files = ["--report", "a.pdf", "--report", "a.xlsx", "--export", "a.txt", "--plot", "a.svg"]
    table = cli("spectrum", "Milano", *code, *files).out
    assert table.startswith("CAUTION: ")
    texts = [
        table.partition("Milano")[0],
        Path("a.txt").read_text(encoding="utf-8").partition("Milano")[0],
        pypdf.PdfReader("a.pdf").pages[0].extract_text().partition("Site and inputs")[0],
        openpyxl.load_workbook("a.xlsx").active["A3"].value,
        " ".join(re.findall("<!-- (.*) -->", Path("a.svg").read_text(encoding="utf-8"))),
        cli("spectrum", "Milano", *code, "--format", "csv").out,
        as_json(cli, "Milano", *code)["cautions"][0],
    ]
    assert [words in " ".join(each.split()) for each in texts] == [True] * 7


def test_the_four_limit_states(cli, grid):
    arguments = ["L'Aquila", "--limit-state", "all", "--cu", "1,5", "--periods", "0.3"]
    states = as_json(cli, *arguments)
    years = [-75 / np.log(1 - each) for each in (0.81, 0.63, 0.1, 0.05)]
    plateaus_g = [2.4 * 0.2 * (each / 475) ** 0.5 for each in years]
    assert [each["ntc_g"][0] for each in states] == pytest.approx(plateaus_g, rel=1e-4)
    csv = pd.read_csv(io.StringIO(cli("spectrum", *arguments, "--format", "csv").out))
    assert dict(zip(csv.limit_state, csv.ntc_g, strict=True)) == pytest.approx(
        dict(zip(["SLO", "SLD", "SLV", "SLC"], plateaus_g, strict=True)), rel=1e-4
    )
    table = cli(
        "spectrum", *arguments, "--report", "a.pdf", "--report", "a.xlsx", "--plot", "a.png"
    ).out
    pdf = " ".join(page.extract_text() for page in pypdf.PdfReader("a.pdf").pages)
    row = " ".join(f"{each:.3f}" for each in plateaus_g)
    assert [row in " ".join(each.split()) for each in (table, pdf)] == [True, True]
    assert "Spectra SLC" in openpyxl.load_workbook("a.xlsx").sheetnames


def test_a_table_of_sites_with_all_states_and_sardinia(cli, grid):
    Path("sites.csv").write_text("place,cu\nL'Aquila,2.5\nCagliari,\n")
    arguments = ["--sites", "sites.csv", "--limit-state", "all", "--periods", "2", "--curve", "ntc"]
    rows = pd.read_csv(io.StringIO(cli("spectrum", *arguments, "--format", "csv").out))
    assert rows.return_period_y[[2, 6]].tolist() == pytest.approx([1186.4, 474.6], rel=1e-4)
    assert rows.ntc_cm.notna().all()
    assert rows.design_cm.notna().tolist() == [True] * 4 + [False] * 4
    assert cli("spectrum", *arguments).out.startswith("CAUTION: L'Aquila SLO")


def test_sardinia(cli):
    refused = cli("spectrum", "Cagliari")
    assert (refused.status, "--curve ntc" in refused.err) == (2, True)
    result = as_json(cli, "Cagliari", "--curve", "ntc", "--report", "a.pdf", "--report", "a.xlsx")
    assert max(result["ntc_g"]) == pytest.approx(0.05 * 2.88)
    assert (result["design_cm"], result["envelope_cm"]) == (None, result["ntc_cm"])
    Path("a.csv").write_text(
        cli("spectrum", "Cagliari", "--curve", "ntc", "--format", "csv").out, encoding="utf-8"
    )
    wall = [
        "structure",
        "mechanism",
        "--curve",
        "ntc",
        "--alpha0",
        "0.05",
        "--ultimate-cm",
        "5",
        "--format",
        "json",
    ]
    by_site, by_file = (
        json.loads(cli(*wall, *each).out) for each in (["Cagliari"], ["--spectrum", "a.csv"])
    )
    assert by_file["safety_factor"] == pytest.approx(by_site["safety_factor"], rel=1e-3)


def test_ag_is_doubted_only_where_it_was_typed(cli):
    write_grid(Path("grid.txt"), grid_rows(lambda lon, lat: 0.33))
    from_grid = " ".join(as_json(cli, "L'Aquila", "--ntc-grid", "grid.txt")["notes"])
    typed = " ".join(
        as_json(cli, "L'Aquila", "--ag", "0.033", "--f0", "2.4", "--tc-star", "0.33")["notes"]
    )
    assert ["exponent" in each for each in (from_grid, typed)] == [True, True]
    assert ["ag is in g" in each for each in (from_grid, typed)] == [False, True]


@pytest.mark.parametrize(("ag", "count"), [("0.199", 0), ("0.25", 0), ("0.18", 1)])
def test_typed_values_under_the_grids_are_a_caution(cli, grid, ag, count):
    result = as_json(cli, "L'Aquila", "--ag", ag, "--f0", "2.4", "--tc-star", "0.33")
    assert sum("under the decree's" in each for each in result["cautions"]) == count


def test_a_few_periods_never_pass_for_the_whole_curve(cli):
    arguments = ["spectrum", "Milano", *CODE, "--periods", "0.1,1.03,4"]
    Path("a.csv").write_text(cli(*arguments, "--format", "csv").out, encoding="utf-8")
    assert "only 3 periods" in cautions_in(read_spectrum("a.csv", curve="ntc").notes)[0]
    assert "under the code's" in cautions_in(read_spectrum("a.csv").notes)[0]
    cli(*arguments, "--export", "a.txt", "--curve", "ntc", "--units", "g")
    periods_s, sa_g = np.loadtxt("a.txt", encoding="utf-8").T
    assert (1.03 in periods_s, np.interp(0.4, periods_s, sa_g)) == (True, 0.625)
    assert "not a legal" not in Path("a.txt").read_text(encoding="utf-8")


def test_q_as_a_column_and_one_period_in_italian(cli, grid):
    Path("sites.csv").write_text("comune;q\nL'Aquila;2,5\nL'Aquila;\n")
    found = as_json(cli, "--sites", "sites.csv", "--q", "2", "--periods", "0,3", "--language", "it")
    assert [each["ntc_design_g"] for each in found] == [[pytest.approx(0.48 / q)] for q in (2.5, 2)]

"""Every kind of input, as people save it, gives what the clean file gives."""

import io
import re
import unicodedata
import warnings

import openpyxl
import pytest

from s5hazard import InputError, InputWarning
from tests.inputs import INPUTS, SETTINGS, TABLES


def with_header(text, header):
    return header + "\n" + text.partition("\n")[2]


def italian_excel(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


def workbook(text):
    def typed(cell):
        return float(cell) if re.fullmatch(r"-?\d+\.?\d*(e-\d+)?", cell) else cell or None

    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["Progetto Alfa"], [], *(line.split(",") for line in text.splitlines())]:
        book.active.append(list(map(typed, row)))
    book.create_sheet("Foglio2")
    book.save(stream)
    return stream.getvalue()


def with_a_row_of_units(text):
    """Each unit is stated again under its heading."""
    header = text.partition("\n")[0]
    units = {"_m_s": "m/s", "_kn_m": "[kN/m]", "_km_s": "km/s", "_m": "m", "_km": "(km)", "_s": "s"}
    units |= {"_pct": "%", "lon": "°", "lat": "°", "_cm": "cm", "_g": "g", "_kn": "kN", "mw": "Mw"}
    row = [
        next((unit for end, unit in units.items() if each.lower().endswith(end)), "-")
        for each in header.split(",")
    ]
    return with_header(text, f"{header}\n{','.join(row)}") if set(row) != {"-"} else text


TEXT_FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "no last newline": lambda text: text.rstrip("\n"),
    "empty lines at the end": lambda text: text + "\n\n",
}
TABLE_FORMS = {
    "decimal comma": italian_excel,
    "unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "spaces": lambda text: text.replace(",", ", "),
    "capitals": lambda text: with_header(text, text.partition("\n")[0].upper()),
    "title": lambda text: "Progetto Alfa, rev. B\n\n" + text,
    "units": with_a_row_of_units,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
}


def assert_same(tmp_path, given, content, filename=None):
    (tmp_path / "clean").mkdir()
    clean = given.result(tmp_path / "clean")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*not UTF-8", InputWarning)
        assert given.result(tmp_path, content, filename) == clean


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("kind", [each for each in INPUTS if each != "nrml"])
def test_text(tmp_path, kind, form):
    assert_same(tmp_path, INPUTS[kind], TEXT_FORMS[form](INPUTS[kind].text))


@pytest.mark.parametrize("form", TABLE_FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_tables(tmp_path, kind, form):
    assert_same(tmp_path, TABLES[kind], TABLE_FORMS[form](TABLES[kind].text))


@pytest.mark.parametrize("kind", TABLES)
def test_italian_headers(tmp_path, kind):
    given = TABLES[kind]
    assert_same(tmp_path, given, italian_excel(with_header(given.text, given.italian)))


@pytest.mark.parametrize("kind", TABLES)
def test_workbooks(tmp_path, kind):
    given = TABLES[kind]
    assert_same(tmp_path, given, workbook(given.text), given.filename.replace(".csv", ".xlsx"))


@pytest.mark.parametrize("kind", ["job", "element"])
def test_settings_in_capitals_and_copied_from_a_page(tmp_path, kind):
    text = re.sub(r'(?m)^[\w\[\]]+|"(law|church)"', lambda m: m[0].upper(), SETTINGS[kind].text)
    assert_same(tmp_path, SETTINGS[kind], text.replace(" = ", "\u00a0= "))


@pytest.mark.parametrize("word", ["Diretta", "NORMALE", "faglia normale"])
def test_a_mechanism_in_italian(tmp_path, word):
    assert_same(tmp_path, TABLES["zones"], TABLES["zones"].text.replace("normal", word))


def test_a_target_with_its_period_second(tmp_path):
    lines = [line.split(",")[::-1] for line in TABLES["target"].text.splitlines()]
    assert_same(tmp_path, TABLES["target"], "\n".join(map(",".join, lines)))


def test_letters_from_two_encodings(tmp_path):
    content = "site,lon,lat\nForlì,12,44\n".encode() + "Cantù,9,45\n".encode("cp1252")
    with pytest.warns(InputWarning, match="line 3"):
        assert TABLES["sites"].result(tmp_path, content)["names"] == ["Forlì", "Cantù"]


@pytest.mark.parametrize("cell", ["NaN", "#DIV/0!", "ca. 1"])
@pytest.mark.parametrize("kind", ["target", "code grid", "plain record", "capacity", "storey"])
def test_a_broken_first_row_does_not_pass_for_a_title(tmp_path, kind, cell):
    text = re.sub(r"\n[^,]*", f"\n{cell}", TABLES[kind].text, count=1)
    with pytest.raises(InputError, match="line 2"), warnings.catch_warnings(action="ignore"):
        TABLES[kind].result(tmp_path, text)


def test_a_row_of_totals_is_no_site(tmp_path):
    with pytest.raises(InputError, match="line 4: this is a row of totals"):
        TABLES["sites"].result(tmp_path, TABLES["sites"].text + "Totale,24.54,86.1,1550\n")


@pytest.mark.parametrize("years", ["10.000", "[475,\n 2.475]"])
def test_thousands_of_years_are_not_read_as_a_fraction(tmp_path, years):
    with pytest.raises(InputError, match="no thousands separator"):
        SETTINGS["job"].result(tmp_path, SETTINGS["job"].text.replace("[475, 2475]", years))


def test_a_title_with_the_words_of_a_header(tmp_path):
    given = TABLES["design sites"]
    assert_same(tmp_path, given, "Elenco, comune, provincia\n" + italian_excel(given.text))


def test_a_row_of_units_completes_the_headings_and_must_agree_with_them(tmp_path):
    given, rows = INPUTS["profile"], INPUTS["profile"].text.partition("\n")[2]
    apart = "Spessore;Vs;Densità;Smorzamento\n[m];[m/s];[g/cm³];[%]\n"
    assert_same(tmp_path, given, apart + italian_excel(rows))
    with pytest.raises(InputError, match="line 2: the column thickness_m is not in km"):
        given.result(tmp_path, given.text.replace("\n", "\nkm,m/s,t/m3,%\n", 1))


def test_a_gmpes_table_is_in_the_units_that_its_description_states(tmp_path):
    given = INPUTS["predictions"]
    assert_same(tmp_path, given, given.text.replace("\n", "\n-,km,s,cm,ln\n", 1))
    for row, fault in (
        ("-,km,s,mm,-", "median is not in mm"),
        ("-,km,s,cm,log10", "sigma is not in"),
    ):
        with pytest.raises(InputError, match=fault):
            given.result(tmp_path, given.text.replace("\n", f"\n{row}\n", 1))

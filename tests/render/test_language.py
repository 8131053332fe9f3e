"""Whatever a designer is told has its Italian."""

import ast
import re
import string
from dataclasses import is_dataclass

import pytest

from s5hazard import Basin, LimitState, NtcParameters, code_spectrum, design_spectrum, read_ntc_grid
from s5hazard.core.phrases import Phrase, Verbatim, compose, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.jobs.design.report import make_report
from s5hazard.render.drawing import Line
from s5hazard.render.language import translate, translations
from s5hazard.web.words import page_messages
from tests.helpers import ROOT, write_grid
from tools.messages import read_catalogue, source_messages

# The modules whose every error and warning may reach a designer.
FOR_DESIGNERS = """
cases/* cases/project/* cli/{cases,datasets,design,project,selection} cli/structures/*
core/{errors,files,ground,numbers,oscillators,settings,text} core/tables/{[hprt]*}
datasets/* design/code/*
design/* hazard/{coverage,disaggregation} jobs/datasets/* jobs/design/* places/{islands,search}
render/figures render/design/* render/design/report/* render/project/* render/report/*
web/{grid,page} web/project/{apart,desk,forms,tasks} jobs/project/* jobs/selection/{esm*,folder}
selection/{c*,explaining,matching,pool,rows,s*} structures/* structures/isolation/*
risk/* render/risk/* jobs/risk/* cli/risk
"""
SYMBOLS = {
    "min",
    "max",
    "lon",
    "lat",
    "ISTAT",
    "NTC",
    "UHS",
    "PSV",
    "SLO",
    "SLD",
    "SLV",
    "SLC",
    "tab",
    "VII",
}


def fields(template):
    return sorted(
        (name, form, how or "")
        for _, name, form, how in string.Formatter().parse(template)
        if name is not None
    )


def words_in(text):
    return set(re.findall(r"[A-Za-z]{3,}", re.sub(r"\{[^}]*\}", "", text))) - SYMBOLS


def test_every_message_has_its_italian_with_the_same_fields():
    messages, catalogue = source_messages(), read_catalogue("it")
    assert len(messages) > 500
    assert [
        each for each in messages if not (each in catalogue and catalogue[each].string)
    ] == [], "run tools/messages.py"
    assert [each.id for each in catalogue if each.id and each.id not in messages] == []
    assert [
        each for each in messages if fields(each) != fields(translations("it").gettext(each))
    ] == []


def test_the_s5_curve_is_never_the_spettro_di_progetto():
    for each in read_catalogue("it"):
        if each.id and re.search(r"(?i)spettr\w di progetto", each.string):
            assert re.search(r"(?i)spettr\w di progetto NTC", each.string)
    assert translate(phrase("S5 design spectrum"), "it") == "Spettro S5"


def designers_files():
    for entry in FOR_DESIGNERS.split():
        folder, _, names = entry.rpartition("/")
        for name in names.strip("{}").split(","):
            paths = sorted((ROOT / "s5hazard" / folder).glob(f"{name}.py"))
            assert paths, entry
            yield from paths


def unmarked(source):
    """Literal text that goes straight into an error, a warning, a note or an untranslated frame."""
    for call in (each for each in ast.walk(ast.parse(source)) if isinstance(each, ast.Call)):
        name = ast.unparse(call.func)
        place = 1 if name in ("note", "caution", "HTTPException") else 0
        is_message = (
            place
            or name.endswith("Error")
            or name in ("warnings.warn", "say", "compose", "Step", "Working", "Text", "Section")
        )
        if is_message and len(call.args) > place:
            first = call.args[place]
            parts = first.values if isinstance(first, ast.JoinedStr) else [first]
            if any(isinstance(each, ast.Constant) and words_in(str(each.value)) for each in parts):
                yield call.lineno


def test_no_message_for_designers_is_left_unmarked():
    assert list(unmarked('raise InputError(f"{path}: mend it.")\nnote("site", "Take care.")')) == [
        1,
        2,
    ]
    found = {
        path.name: list(unmarked(path.read_text(encoding="utf-8"))) for path in designers_files()
    }
    assert {name: lines for name, lines in found.items() if lines} == {}


def test_every_text_of_the_page_is_marked():
    page = (ROOT / "s5hazard/web/static/index.html").read_text(encoding="utf-8")
    texts = re.findall(r"(?<!data-say)>([^<]+)<", page.partition("<main")[2])
    assert {word for each in texts for word in words_in(each)} == {"CSV", "API"}
    assert "Download the code's grid" in page_messages()


def plain_english(value):
    """The words, in anything that a report holds, which no translation would reach."""
    if isinstance(value, Verbatim | Provenance):
        return set()
    if isinstance(value, Line):
        return plain_english(value.label)
    if isinstance(value, Phrase):
        inner = [
            each
            for name, each in value.values.items()
            if name not in ("law", "zones", "island", "distance", "command", "remedy")
        ]
        return plain_english(inner) | (set() if value.has_words else words_in(value.template))
    if isinstance(value, str):
        return words_in(value)
    if is_dataclass(value) and not hasattr(value, "istat"):
        return plain_english(list(vars(value).values()))
    return set().union(*map(plain_english, value)) if isinstance(value, list | tuple) else set()


def test_reports_hold_no_plain_english(tmp_path):
    grid = read_ntc_grid(write_grid(tmp_path / "grid.txt"))
    states = LimitState("SLV", 10).all_four()
    for spectra in (
        design_spectrum(
            "Trento",
            vs30=360,
            ground="C",
            basin=Basin(500, 500, 2000, 900),
            ntc=NtcParameters(0.6, 3, 0.6),
            topography="T2",
            damping_pct=35,
            periods_s=[0, 6],
        ),
        design_spectrum(lon=14.5, lat=46.05, ground="E", vertical=True),
        [design_spectrum("L'Aquila", ntc=grid, limit_state=each, vs30=180, q=6) for each in states],
        code_spectrum("Cagliari", vertical=True, q=2),
    ):
        assert plain_english(make_report(spectra, "it", "A project")) == set()
    assert plain_english(join(" ", [compose("left {n}", n=1), "over"])) == {"left", "over"}


@pytest.mark.parametrize(
    ("text", "italian"),
    [
        (
            phrase("Ordinates past {period_s} s are less sure.", period_s=12.5),
            "Le ordinate oltre 12,5 s sono meno affidabili.",
        ),
        (phrase("Unknown curve {name!r}.", name="1.5 {x}"), "Curva sconosciuta: '1.5 {x}'."),
        (
            join("; ", ["v 0.1", phrase("Displacement D_{10}"), 0.5]),
            "v 0.1; Spostamento D_{10}; 0,5",
        ),
        ("Notes", "Notes"),
    ],
)
def test_numbers_take_the_comma_and_a_users_text_stays_as_it_is(text, italian):
    assert translate(text, "it") == italian
    assert translate(text, "en") == text


def test_the_command_speaks_italian_and_then_english_again(cli):
    assert cli("spectrum", "Udine", "--language", "it").out.startswith("ATTENZIONE: Lo spettro NTC")
    assert cli("spectrum", "Udine", "--vs30", "x", "--language", "it").err.startswith(
        "Errore: --vs30: 'x' non è"
    )
    assert cli("laws", "show", "x").err.startswith("Error: ")


def test_every_template_is_given_its_own_fields():
    """A rare error's message must not fail as it is made."""
    count = 0
    for path in (ROOT / "s5hazard").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_phrase = isinstance(call, ast.Call) and ast.unparse(call.func) in (
                "phrase",
                "compose",
            )
            if is_phrase and isinstance(call.args[0], ast.Constant):
                template = call.args[0].value
                if not call.keywords:  # it is not formatted, so it may hold subscripts
                    template = re.sub(r"_\{\w+\}", "", template)
                named = {name for name, *_ in fields(template)}
                assert named == {each.arg for each in call.keywords}, f"{path}:{call.lineno}"
                count += 1
    assert count > 500

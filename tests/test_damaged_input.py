"""Whatever is done to a file, its reader gives a result or a message that names it."""

import functools
import random
import re
import warnings

import pytest

from s5hazard import InputError
from s5hazard.laws import openquake_names
from s5hazard.laws.folder import load_law
from tests.inputs import INPUTS
from tests.test_saved_forms import workbook

TOKENS = [
    *("", " ", "\n", "\0", '"', "'", ",", ";", "\t", "#", "=", "[", "]", "{", "<", "(", "*", "-"),
    *("0", "-1", "1e999", "1e-320", "1e300", "nan", "inf", "9" * 400, "0.0", "true", "null", "[]"),
    *("²", "İ", "é", "\ufeff", "1,234", "a" * 3000, "[" * 3000, "-" * 1500),
]


@pytest.fixture(autouse=True)
def _shipped_laws_read_once(monkeypatch):
    """Each damaged file of an OpenQuake job would read the same five undamaged GMPEs again."""

    @functools.cache
    def kept(name, parameters):
        return load_law(name, parameters=dict(parameters))

    monkeypatch.setattr(
        openquake_names,
        "load_law",
        lambda name, parameters=None: kept(name, tuple((parameters or {}).items())),
    )


def damaged(text, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        lines, how = text.split("\n"), rng.randrange(7)
        words = list(re.finditer(r"[\w.]+", text[:1500]))
        if how < 3 and words:
            word = rng.choice(words)
            other = rng.choice(TOKENS) if how else rng.choice(words)[0]
            text = text[: word.start()] + other + text[word.end() :]
        elif how == 3:
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(TOKENS) + text[at + rng.randrange(3) :]
        elif how == 4:
            text = text[: rng.randrange(len(text) + 1)]
        else:
            at = rng.randrange(len(lines))
            text = "\n".join(lines[:at] + [lines[at]] * (2 * (how - 5)) + lines[at + 1 :])
    return text


def outcome(given, folder, content, filename=None):
    try:
        with warnings.catch_warnings(action="ignore"):
            given.result(folder, content, filename)
    except InputError as error:
        return "named" if folder.name in str(error) else str(error)
    return "read"


@pytest.mark.parametrize("kind", INPUTS)
def test_damaged_text(tmp_path, kind):
    given, rng = INPUTS[kind], random.Random(kind)
    outcomes = {outcome(given, tmp_path, damaged(given.text, rng)) for _ in range(80)}
    assert outcomes == {"read", "named"}


def test_damaged_workbooks(tmp_path):
    given, rng, outcomes = INPUTS["sites"], random.Random(1), set()
    clean = workbook(given.text)
    for _ in range(100):
        content = bytearray(clean)
        content[rng.randrange(len(content))] = rng.randrange(256)
        outcomes.add(outcome(given, tmp_path, bytes(content), "sites.xlsx"))
    assert outcomes == {"read", "named"}

"""The scripts in examples/ run in an empty folder, with no command line, and draw."""

import runpy

import pytest
from matplotlib import pyplot

from tests.helpers import ROOT
from tools import gallery

SCRIPTS = sorted((ROOT / "examples").rglob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_it_runs_and_draws(script, monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda: None)
    runpy.run_path(str(script), run_name="__main__")
    figures = [pyplot.figure(number) for number in pyplot.get_fignums()]
    assert figures
    for figure in figures:
        figure.canvas.draw()
        assert any(axes.has_data() for axes in figure.axes)


def test_the_gallery_shows_the_scripts_as_they_are():
    shown = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert shown == gallery.page(), "run tools/gallery.py"

import itertools
import sys
from dataclasses import dataclass

import matplotlib
import pytest
from PIL import Image

from s5hazard.cli.app import run

matplotlib.use("agg")
_FOLDER_NUMBERS = itertools.count()


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def tmp_path(tmp_path_factory):
    """Pytest's own lists every earlier folder to number the next, which is slow with thousands."""
    (folder := tmp_path_factory.getbasetemp() / f"test_{next(_FOLDER_NUMBERS)}").mkdir()
    return folder


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test sees, or changes, the checkout or what the command has remembered for its user."""
    monkeypatch.chdir(tmp_path)
    (home := tmp_path.with_name(f"home_of_{tmp_path.name}")).mkdir()
    monkeypatch.setenv("S5HAZARD_HOME", str(home))
    # Nor does any reach the public addresses: nothing listens on this port.
    monkeypatch.setenv("S5HAZARD_MIRROR", "http://127.0.0.1:9")
    monkeypatch.setenv("S5HAZARD_ESM_SERVER", "http://127.0.0.1:9")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(autouse=True)
def no_pool_unasked(monkeypatch):
    """The tests fill every core already. Those of a pool give its size, or start the command."""
    monkeypatch.setattr("s5hazard.core.workers.core_count", lambda: 1)


@pytest.fixture
def undrawn(monkeypatch):
    """Figures are made, but saved as one pixel. It is for tests whose pictures others draw."""
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig",
        lambda _, target, **__: Image.new("L", (1, 1)).save(target, "png"),
    )


@pytest.fixture(autouse=True)
def no_open_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            run([str(each) for each in arguments])
        return Outcome(stop.value.code, *capsys.readouterr())

    return call

import json
import os
import subprocess
import sys
import zipfile

import pytest

import s5hazard
from tests.helpers import ROOT


def test_every_public_name_exists():
    assert all(getattr(s5hazard, name).__name__ == name for name in s5hazard.__all__)
    assert not hasattr(s5hazard, "missing")


def test_the_wheel_runs_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    top_level = {path.name for path in (tmp_path / "site").iterdir() if path.suffix != ".dist-info"}
    assert top_level == {"s5hazard"}
    program = (
        "import json, s5hazard; s = s5hazard.design_spectrum('Macchia Valfortore');"
        "from s5hazard.risk import classes, stock; c = classes.read_classes();"
        "files = [*s.provenance.inputs, c.file, *stock.national_mix(1, c).files];"
        "print(json.dumps([s.d10_cm, [str(each.path) for each in files]]))"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    d10_cm, inputs = json.loads(
        subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    )
    assert d10_cm == pytest.approx(16, abs=0.5)
    assert all(path.startswith(str(tmp_path.resolve())) for path in inputs)

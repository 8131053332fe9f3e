"""The manual builds as a site with no warning, and its reference has every public name."""

import re
import shutil
import subprocess
import sys

import s5hazard
from tests.helpers import ROOT


def test_the_site_builds(tmp_path):
    for name in ("docs", "maps", "tests/stored"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("reference"))
    for path in ROOT.glob("*.md"):
        shutil.copy(path, tmp_path)
    # Sphinx keeps most of what it makes, so looking for garbage would only slow it.
    sphinx = "import gc, runpy; gc.disable(); runpy.run_module('sphinx', run_name='__main__')"
    command = [sys.executable, "-c", sphinx, "--quiet", "--fail-on-warning", "docs", "site"]
    built = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert built.returncode == 0, built.stderr
    pages = "".join(
        path.read_text(encoding="utf-8") for path in tmp_path.glob("site/reference/*.html")
    )
    assert set(re.findall(r'id="s5hazard\.(\w+)"', pages)) == set(s5hazard.__all__)
    assert "The mean shear-wave velocity of the top 30 m" in pages

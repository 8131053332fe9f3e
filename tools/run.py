"""Set up a private environment in .venv, then make the maps or the site, or run the checks.

python3 tools/run.py maps [options of `s5hazard map`]
python3 tools/run.py docs
python3 tools/run.py test [options of pytest]
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--no-compile")


def call(program: str, *arguments: str, folder: Path | None = ROOT) -> int:
    return subprocess.call([str(PROGRAMS / program), *arguments], cwd=folder)


def run(program: str, *arguments: str, folder: Path | None = ROOT) -> None:
    if status := call(program, *arguments, folder=folder):
        sys.exit(status)


def installed_with_uv(*requirement: str) -> bool:
    """Try uv, which is several times quicker than pip, unless pip is told where to look.

    uv reads none of pip's settings, so it would pass over an index that someone had chosen.
    """
    command = [str(PROGRAMS / "python"), "-m", "pip", "config", "list"]
    settings = subprocess.check_output(command, text=True)
    if re.search(r"(?m)^[^=]*\.(index-url|no-index)=", settings):
        return False
    return not (
        call("python", *PIP_INSTALL, "--only-binary=:all:", "uv")
        or call("uv", "pip", "install", "--quiet", f"--python={ENVIRONMENT}", *requirement)
    )


def install(extras: str) -> None:
    """Install the checkout, unless that was done since the requirements last changed."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print(f"Installing s5hazard and its dependencies in {ENVIRONMENT} ...", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    requirement = ("--editable", f".{extras}")
    if not (extras and installed_with_uv(*requirement)):  # the maps alone need no further tool
        run("python", *PIP_INSTALL, *requirement)
    stamp.write_text(state)


def check(options: list[str]) -> None:
    """Run the quick checks, and then mypy beside the tests, since it uses only one core."""
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("lint-imports")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already fill every core
    with ThreadPoolExecutor() as beside:
        typing = beside.submit(
            subprocess.run, [str(PROGRAMS / "mypy")], cwd=ROOT, capture_output=True, text=True
        )
        status = call(
            "pytest",
            "-p",
            "tests.pace",
            "--numprocesses=auto",
            "--maxprocesses=4",
            "--dist=loadfile",
            "--durations=8",
            *options,
        )
    types = typing.result()
    print(f"mypy: {types.stdout}{types.stderr}", end="")
    sys.exit(status or types.returncode)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  (this runs before pip could say so)
        sys.exit("s5hazard needs Python 3.11 or later.")
    task, *options = sys.argv[1:] or [""]
    # Nothing was compiled on installing, so without this every start would compile every import.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if task == "maps":
        install("")
        run("s5hazard", "map", "--out", "out/italy", *options, folder=None)
    elif task == "docs":
        install("[dev]")
        run("sphinx-build", "--quiet", "--fail-on-warning", "docs", "out/site")
        print(f"Open {ROOT / 'out' / 'site' / 'index.html'}")
    elif task == "test":
        install("[dev]")
        check(options)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()

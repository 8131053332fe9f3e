import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

NOTICE = "not the official S5 data"


def test_the_three_formats_agree(cli):
    arguments = ["spectrum", "Reggio", "Calabria", "--ground", "c", "--damping", "10", "--vertical"]
    result = json.loads(cli(*arguments, "--format", "json").out)
    csv, table = cli(*arguments, "--format", "CSV").out, cli(*arguments).out
    frame = pd.read_csv(io.StringIO(csv))
    assert frame.period_s.tolist() == result["periods_s"]
    for column in ("uhs_cm", "design_cm", "design_stiff_cm"):
        assert frame[column].tolist() == pytest.approx(result[column], rel=1e-4)
    assert (result["istat"], result["component"], result["vs30"]) == ("080063", "vertical", 180)
    for text in (csv, table):
        assert f"D10 = {result['d10_cm']:.1f} cm, T_D = {result['td_s']:.2f} s" in text
        assert NOTICE in text
    assert NOTICE in result["notes"][-1]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_plot(cli, suffix, start):
    assert (
        cli(
            "spectrum", "--lon", 13.4, "--lat", 42.3, "--ground", "D", "--plot", f"a/b.{suffix}"
        ).status
        == 0
    )
    content = Path(f"a/b.{suffix}").read_bytes()
    assert content.startswith(start)
    assert b"sha256" in content


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("Sassari", "outside the model"),
        ("Castro", "Castro (BG)"),
        ("", "Give either"),
        ("Roma --lon 12", "Give either"),
        ("--lon 12", "Give either"),
        ("Roma --damping 0.05", "looks like a ratio"),
        ("Roma --return-period 0.1", "out of range"),
        ("Roma --return-period nan", "out of range"),
        ("Roma --plot x.doc", ".png"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("spectrum", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "pydantic"}), (["spectrum", "Roma"], {"pandas", "xarray"})],
)
def test_heavy_libraries_stay_unloaded(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "s5hazard", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {*unwanted, "matplotlib", "geopandas", "obspy", "rasterio"}

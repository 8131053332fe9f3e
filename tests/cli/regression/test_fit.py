import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.helpers import copy_of
from tests.regression.helpers import predictors, saved, with_ordinates


@pytest.fixture
def flatfile(cli):
    rng = np.random.default_rng(0)
    table = with_ordinates(predictors(rng), rng, [0.2, 1, 10])
    table["sd_cm_T0.2"] /= 50
    table["sd_cm_T1"] /= 4
    return saved(
        table.assign(area=np.where(table.event_id % 2, "<b>north", "south")), "flatfile.csv"
    )


def spectrum(cli, *options):
    outcome = cli("spectrum", "Udine", "--format", "json", *options)
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.usefixtures("undrawn")
def test_a_fitted_law_goes_into_every_command(cli, flatfile):
    outcome = cli("fit", flatfile, "--out", "law", "--regions", "area")
    assert "1160     60" in outcome.out
    assert (
        Path("law/coefficients.csv")
        .read_text()
        .startswith("period_s,a1,a2,a3,aB,aC,aD,tau,phi,sigma\n0.2,")
    )
    page = Path("law/report.html").read_text(encoding="utf-8")
    assert (page.count("data:image/png"), "<b>north" in page, "&lt;b&gt;north" in page) == (
        6,
        False,
        True,
    )
    d10_cm = spectrum(cli, "--law", "law")["d10_cm"]
    # The data come from the S5 law, but the fit has no 15 km floor.
    assert d10_cm == pytest.approx(1.2 * spectrum(cli)["d10_cm"], rel=0.2)
    Path("job.toml").write_text('places = ["Udine"]\nreturn_periods_y = 475\nlaw = "law"')
    assert cli("hazard", "job.toml", "--out", "h").status == 0
    assert (
        cli(
            "map", "--law", "law", "--region", "13,46,13.4,46.2", "--no-pictures", "--out", "m"
        ).status
        == 0
    )
    towns = pd.read_csv("m/municipalities.csv").query("name == 'Udine' and return_period_y == 475")
    assert [pd.read_csv("h/summary.csv").d10_cm.item(), towns.d10_cm.item()] == pytest.approx(
        [d10_cm] * 2, rel=1e-4
    )


def test_a_damped_or_vertical_law_is_never_scaled_again(cli, flatfile):
    for name, options in (
        ("plain", ()),
        ("damped", ("--damping", "20")),
        ("up", ("--component", "vertical")),
    ):
        assert cli("fit", flatfile, "--out", name, "--no-report", *options).status == 0
    plain = spectrum(cli, "--law", "plain")
    for options, damping, component in (
        ("--law damped", 20, "horizontal"),
        ("--law damped --damping 20", 20, "horizontal"),
        ("--law up", 5, "vertical"),
        ("--law up --vertical", 5, "vertical"),
    ):
        found = spectrum(cli, *options.split())
        assert (found["uhs_cm"], found["design_cm"]) == (plain["uhs_cm"], plain["design_cm"])
        assert (found["damping_pct"], found["component"], found["d10_basis"]) == (
            damping,
            component,
            f"ground A, {damping}%, {component}",
        )
    assert spectrum(cli, "--law", "damped", "--vertical")["uhs_cm"][-1] == pytest.approx(
        plain["d10_cm"] * 2 / 3
    )
    assert spectrum(cli, "--law", "up", "--damping", "35")["uhs_cm"][10] == pytest.approx(
        plain["uhs_cm"][10] / 2
    )
    assert "is for 20% damping" in cli("spectrum", "Udine", "--law", "damped", "--damping", "5").err


def test_a_database_and_its_exports_give_one_law(cli):
    cli("records", "synthesize", "--out", "raw", "--events", "5", "--stations", "4")
    cli("records", "process", "raw", "--db", "r.db", "--periods", "1,10")
    choice = ("--component", "rotd50", "--damping", "10")
    assert cli("fit", "r.db", "--out", "law", "--no-report", *choice).status == 0
    for name, measure in (("f.parquet", "sd"), ("f.xlsx", "psa"), ("f.csv", "psv")):
        cli("records", "export", "--db", "r.db", "--out", name, "--measure", measure, *choice)
        assert cli("fit", name, "--out", "again", "--no-report").status == 0
        np.testing.assert_allclose(
            pd.read_csv("again/coefficients.csv"), pd.read_csv("law/coefficients.csv"), atol=1e-5
        )
        assert "damping_pct = 10" in Path("again/law.toml").read_text()


def test_a_law_written_by_hand_is_not_overwritten(cli, flatfile):
    copy_of("gmpe/s5", Path("mine"))
    assert "not made by a fit" in cli("fit", flatfile, "--out", "mine").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method best", "Unknown method"),
        ("--term pseudo-depth,saturation", "Choose one"),
        ("--periods 3", "It has 0.2, 1, 10"),
        ("--distance rjb", "Use --distance rhypo"),
        ("--magnitude 8 9", "do not meet mw>=8"),
        ("--regions zone", "no column zone"),
        ("--fix a3", "NAME=VALUE"),
        ("--va 600", "--site vs30"),
    ],
)
def test_bad_input(cli, flatfile, options, message):
    outcome = cli("fit", flatfile, "--out", "law", *options.split())
    assert (outcome.status, Path("law").exists()) == (2, False)
    assert message in outcome.err

"""The review's server: by its routes, and in a real browser."""

import contextlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

import s5hazard
from s5hazard.jobs.records.reviewing import Review
from s5hazard.records.store.writer import Writer
from s5hazard.web.records.serving import review_app
from tests.records.helpers import knet_text, shaking, write_knet

GOOD, TILTED, TWO = (f"20180123_235100_{name}" for name in ("GOOD", "TILT", "TWO"))
FILE, HOST = Path("x.overrides.csv"), "http://127.0.0.1"
MARKUP = "=1+1 <img src=x onerror=alert(1)>, città"


@pytest.fixture(autouse=True)
def database(cli):
    write_knet(Path("in"), "GOOD")
    write_knet(Path("in"), "TILT", seed=1, tilt=5)
    Path("in/two.NS").write_text(knet_text(np.r_[shaking(7), shaking(8)], "TWO"))
    s5hazard.process_records("in", "x.db", dampings_pct=[5])


def stored(record_id, component="h1"):
    with s5hazard.open_database("x.db") as database:
        return database.summary(record_id).assessments[component]


def decider():
    app = review_app(Review(Path("x.db")), {}, ["127.0.0.1"])
    client = TestClient(app, HOST, client=("127.0.0.1", 1))
    own = {"Origin": HOST, "X-S5hazard-Token": client.get("/records").json()["token"]}

    def decide(record_id, headers=own, **overrides):
        body = {"record_id": record_id, "overrides": overrides}
        return client.put("/decision", json=body, headers=headers)

    return decide


def test_a_decision_gives_what_the_file_gives():
    decide = decider()
    decide(GOOD, h2={"action": "filter", "highpass_s": 12.345}, h1={"note": MARKUP})
    decide(TWO, h1={"start_s": 70})
    assert (stored(GOOD, "h2").corner_s, stored(TWO).verdict) == (12.345, "accepted")
    assert s5hazard.process_records([], "x.db").records_processed == 0
    s5hazard.process_records("in", "y.db", overrides=FILE, dampings_pct=[5])
    with s5hazard.open_database("x.db") as one, s5hazard.open_database("y.db") as other:
        pd.testing.assert_frame_equal(*(s5hazard.flatfile(e.summaries()) for e in (one, other)))
        assert other.summary(GOOD).assessments["h1"].notes[-1].endswith(MARKUP)


def test_the_users_own_file_and_changes_from_outside_are_kept():
    own = f"# checked in May\nRecord_ID;Action;Highpass_s\n{TILTED};filter;4,5\n"
    Path("mine.csv").write_text(own)
    s5hazard.process_records([], "x.db", overrides="mine.csv")
    decide = decider()
    decide(GOOD, h1={"action": "reject"})
    assert [each.read_text() for each in Path().glob("*.bak")] == [own]
    with Path("mine.csv").open("a") as file:
        file.write(f"{TWO},,accept,,,,,,\n")
    decide(GOOD, h2={"action": "reject"})
    s5hazard.process_records([], "x.db", metadata=pd.DataFrame({"station": ["GOOD"], "mw": [6]}))
    assert "Mw 6.0" in decide(GOOD, h1={}).json()["about"]
    rows = pd.read_csv("mine.csv").set_index("record_id")
    assert rows.action.to_dict() == {TILTED: "filter", TWO: "accept", GOOD: "reject"}
    assert (stored(TILTED).corner_s, stored(TWO).verdict, FILE.exists()) == (4.5, "accepted", False)


def test_decisions_from_a_data_frame_move_to_a_file():
    frame = pd.DataFrame({"record_id": [TWO], "action": ["accept"]})
    s5hazard.process_records([], "x.db", overrides=frame)
    decider()(GOOD, h1={"action": "reject"})
    assert pd.read_csv(FILE).record_id.tolist() == [TWO, GOOD]


def test_a_decision_that_reached_only_the_file_is_applied_at_the_next_start(monkeypatch):
    decide = decider()
    with monkeypatch.context() as patch:
        patch.setattr(Writer, "commit", lambda _: open("no/such/file"))  # noqa: PTH123, SIM115
        assert decide(GOOD, h1={"action": "reject"}).status_code == 500
    assert stored(GOOD).verdict == "accepted"
    decider()
    assert stored(GOOD).verdict == "rejected"


def test_refusals_change_nothing():
    decide = decider()
    for answer, message in (
        (decide(GOOD, h1={"start_s": 69.8}), "holds under 1 s"),
        (decide(GOOD, h1={"highpass_s": 0.01}), "highpass_s"),
        (decide(GOOD, h1={"action": "burn"}), "Unknown action"),
        (decide(GOOD, h1={"note": "\0"}), "note"),
        (decide(TWO, h2={"action": "reject"}), "no component h2"),
        (decide("GOOD", h1={"action": "reject"}), "no record is called"),
        (decide(GOOD, {"Origin": HOST}, h1={"action": "reject"}), "own page"),
    ):
        assert (answer.is_client_error, message in answer.json()["detail"]) == (True, True)
    assert not FILE.exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--serve --station nobody", "no record to review"),
        ("--serve --out a.html", "one at a time"),
        ("--port 8123", "without --serve"),
    ],
)
def test_the_commands_refusals(cli, options, message):
    assert message in cli("records", "review", "--db", "x.db", *options.split()).err


@contextlib.contextmanager
def served(browser):
    """A page of the real command's server, which is then killed outright."""
    command = [sys.executable, "-m", "s5hazard", "records", "review", "--db", "x.db", "--serve"]
    faults = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address, page = server.stdout.readline().split()[-1], browser.new_page()
            page.on("pageerror", lambda each: faults.append(each))
            page.on("dialog", lambda each: faults.append(each))
            page.on("request", lambda each: address in each.url or faults.append(each.url))
            page.goto(address)
            expect(page.locator("#record")).to_have_text(f"{GOOD}: accepted")
            yield page
        finally:
            server.kill()
    assert faults == []


def test_a_review_by_keyboard_and_mouse_outlives_its_server(browser):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#results")).to_have_attribute("aria-busy", "false")

    with served(browser) as page:
        spectrum = page.locator("#h2 .spectra [data-name=stored]")
        before = spectrum.get_attribute("points")
        press("2", "f", "-", "-", "-", "+")
        expect(page.locator("#h2 h3")).to_contain_text("filtered, usable 0.05-9.38 s")
        assert spectrum.get_attribute("points") != before
        press("1", "r", "z", "n")
        page.keyboard.type(MARKUP)
        press("Enter")
        expect(page.locator("#h1")).to_contain_text(MARKUP)
        page.get_by_label("Corner (s)").fill("long")
        press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("long is not a number")

        press("ArrowRight", "a", "r", "ArrowRight")  # typed ahead, with no wait between them
        expect(page.locator("#h1")).to_contain_text("two earthquakes")
        page.locator("#h1 .history").first.scroll_into_view_if_needed()
        frame = page.locator("#h1 .history > svg > rect").first.bounding_box()
        page.mouse.move(frame["x"] + frame["width"] / 2, frame["y"] + 20)
        page.mouse.down()
        page.mouse.move(frame["x"] + frame["width"] + 8, frame["y"] + 20)
        page.mouse.up()
        expect(page.locator("#record")).to_have_text(f"{TWO}: accepted")
        expect(page.get_by_role("status")).to_have_text(f"Saved in {FILE}")
    press("r")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")

    rows = pd.read_csv(FILE, keep_default_na=False).set_index(["record_id", "component"])
    assert list(rows.index) == [(GOOD, "h1"), (GOOD, "h2"), (TILTED, ""), (TWO, "")]
    assert rows.action.tolist() == ["", "filter", "reject", ""]
    assert stored(TWO).window_s == pytest.approx((70, 140), abs=0.5)
    assert stored(GOOD, "h2").corner_s == 12.5

"""Getting the code's grid from the page, starting from an empty home."""

import os
import threading
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import httpx2
import pypdf
import pytest
import uvicorn
from playwright.sync_api import expect

from s5hazard import get_dataset
from s5hazard.cases.case import Context
from s5hazard.cases.remembered import remember, remembered_grid
from s5hazard.design.code.tables import shipped_islands
from s5hazard.psha.model_loading import default_model
from s5hazard.web import app, serving as serving_module
from s5hazard.web.national import NationalMaps
from tests.helpers import grid_rows, write_grid
from tests.mirror import pin, serving


@pytest.fixture
def mirror(monkeypatch, grid_file):
    with serving(monkeypatch, pin(monkeypatch, "ntc", [grid_file.read_bytes()])) as server:
        yield server


@contextmanager
def server_for(grid, hosts=app.LOOPBACK_NAMES):
    """In this process, which knows the invented grid's checksum."""
    config = uvicorn.Config(
        app.make_app(Context(default_model(), grid), hosts),
        log_level="error",
        timeout_graceful_shutdown=1,
    )
    server = uvicorn.Server(config)
    with serving_module._listener("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def address(mirror, monkeypatch):
    monkeypatch.setattr(
        NationalMaps, "start", lambda maps: maps.ready.set_exception(OSError("no map"))
    )
    monkeypatch.setattr(NationalMaps, "stop", lambda maps: None)
    with server_for(shipped_islands()) as own:
        yield own


@pytest.fixture
def page(browser, address):
    with browser.new_context(base_url=address, locale="en-GB") as context:
        yield context.new_page()


def kept():
    return sorted(path.name for path in Path(os.environ["S5HAZARD_HOME"]).iterdir())


def test_town_button_legal_spectrum_report(page, mirror):
    page.goto("/")
    page.locator("#town").fill("L'Aquila")
    page.keyboard.press("Enter")
    expect(page.locator("#cautions")).to_contain_text("There is no code spectrum")
    expect(page.locator("#grid-terms")).to_contain_text("Ministero delle Infrastrutture")
    assert (mirror.asked, kept()) == ([], [])
    mirror.faults = dict.fromkeys(mirror.files, "404")
    page.get_by_role("button", name="Download the code's grid").click()
    expect(page.locator("#grid-status")).to_contain_text("Nothing was changed")
    mirror.faults = {}
    page.get_by_role("button", name="Download the code's grid").click()
    expect(page.locator("#ag")).to_have_text("0.200 g")
    expect(page.locator("#spectra [data-name=ntc]")).to_be_visible()
    expect(page.locator("#grid-offer")).to_be_hidden()
    assert kept() == ["data", "ntc_grid.npz"]
    page.get_by_role("button", name="Report", exact=True).click()
    with page.expect_download(timeout=120_000) as started:
        page.get_by_role("button", name="PDF report").click()
    assert any(
        "NTC 2018 governs" in e.extract_text()
        for e in pypdf.PdfReader(started.value.path()).pages[:2]
    )


def test_the_page_takes_the_grid_as_a_file(page, mirror, tmp_path):
    page.goto("/?place=L'Aquila&language=it")
    (tmp_path / "note.txt").write_text("1 2\n3 4\n")
    page.locator("#grid-file").set_input_files(tmp_path / "note.txt")
    expect(page.locator("#grid-status")).to_contain_text("note.txt: non ci sono righe")
    assert kept() == []
    page.locator("#grid-file").set_input_files(
        write_grid(tmp_path / "mio.txt", grid_rows(lambda *_: 1.5))
    )
    expect(page.locator("#ag")).to_have_text("0,150 g")
    expect(page.locator("#grid-status")).to_contain_text("mio.txt non è una delle copie verificate")
    assert (mirror.asked, kept()) == ([], ["ntc_grid.npz"])


def test_another_sites_page_cannot_change_what_is_kept(page, address, mirror):
    """The same server under another name is another origin to the browser."""
    token = httpx2.get(f"{address}/page/setup", trust_env=False).json()["grid_token"]
    page.route(
        "**/other", lambda route: route.fulfill(content_type="text/html", body="<p>Another site")
    )
    page.goto(address.replace("127.0.0.1", "localhost") + "/other")
    page.evaluate(
        """async ([to, token]) => {
          await fetch(to, { method: "POST", mode: "no-cors" }).catch(() => {});
          const headers = { "X-S5hazard-Token": token };
          await fetch(to, { method: "POST", headers }).catch(() => {});
        }""",
        [f"{address}/page/grid", token],
    )
    assert (mirror.asked, kept()) == ([], [])


def test_each_mark_of_the_own_page_is_needed(address, mirror, grid_file):
    with httpx2.Client(base_url=address, trust_env=False) as client:
        own = {
            "Origin": address,
            "X-S5hazard-Token": client.get("/page/setup").json()["grid_token"],
        }
        for change in (
            {"Origin": "http://localhost:1"},
            {"Origin": "null"},
            {"X-S5hazard-Token": "guess"},
            {"Sec-Fetch-Site": "same-site"},
            {"X-Forwarded-For": "127.0.0.1"},
            {"Host": "other.invalid", "Origin": "http://other.invalid"},
        ):
            for method in ("POST", "PUT"):
                answer = client.request(method, "/page/grid", headers={**own, **change})
                assert answer.status_code in (400, 403)
        assert client.get("/page/grid", headers=own).status_code in (404, 405)
        assert client.put("/page/grid", headers=own, content=bytes(10_000_001)).status_code == 413
        assert (mirror.asked, kept()) == ([], [])
        assert client.put("/page/grid", headers=own, content=grid_file.read_bytes()).json() == {
            "note": ""
        }
    assert kept() == ["data", "ntc_grid.npz"]


@pytest.mark.parametrize("options", [(shipped_islands(), None), (None,)], ids=["public", "no-ntc"])
def test_a_public_server_or_one_without_the_code_offers_nothing(address, mirror, options):
    with server_for(*options) as other, httpx2.Client(base_url=other, trust_env=False) as client:
        assert client.get("/page/setup").json()["grid_token"] is None
        assert (
            client.post("/page/grid", headers={"Origin": other, "X-S5hazard-Token": ""}).status_code
            == 403
        )


def test_a_grid_from_the_terminal_reaches_a_running_server(address):
    def code():
        return httpx2.get(
            f"{address}/api/spectrum?place=L'Aquila", trust_env=False, timeout=120
        ).json()["ntc"]

    assert code() is None
    get_dataset("ntc")
    assert code()["ag_g"] == pytest.approx(0.2)
    kept = remembered_grid()
    remember(replace(kept, values=kept.values * 1.25))
    assert code()["ag_g"] == pytest.approx(0.25)

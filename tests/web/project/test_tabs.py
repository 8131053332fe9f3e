"""Whole jobs on the page, in Italian, from an empty home to the downloaded report."""

import json
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from contextlib import contextmanager
from pathlib import Path

import docx
import pypdf
import pytest
from playwright.sync_api import expect

from tests.esm import invented, serving_esm, zipped
from tests.projects import CHECKS, SITE


@pytest.fixture(scope="module")
def esm():
    with serving_esm() as server:
        yield server


@pytest.fixture(scope="module")
def own_address(esm, tmp_path_factory):
    home = str(tmp_path_factory.mktemp("page"))
    environment = {**os.environ, "S5HAZARD_HOME": home, "S5HAZARD_ESM_SERVER": esm.address}
    command = [sys.executable, "-m", "s5hazard", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@pytest.fixture
def page(browser, own_address):
    faults = []
    with browser.new_context(base_url=own_address, locale="it-IT") as context:
        context.set_default_timeout(120_000)
        opened = context.new_page()
        opened.on("pageerror", lambda each: faults.append(each))
        opened.on("request", lambda each: own_address in each.url or faults.append(each.url))
        yield opened
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def tab(page, name):
    page.locator("#tabs").get_by_role("button", name=name).click()


def fill(page, scope="#check-form", **texts):
    for name, text in texts.items():
        field = page.locator(f"{scope} [name={name}]").first
        if not field.is_visible():
            field.locator("xpath=ancestor::details[1]/summary").click()
        field.fill(text)


def saved(page, button, path):
    with page.expect_download() as started:
        press(page, button)
    started.value.save_as(path)
    return Path(path)


def value(page, label):
    return page.locator(".values div", has_text=label).first.locator("dd")


def comma(number, places, unit=""):
    return f"{number:.{places}f} {unit}".replace(".", ",").strip()


def opened(page, text):
    file = {"name": "mio.toml", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("#project-file").set_input_files(file)


def test_an_isolated_hospital_with_seven_pairs(page, esm, cli, monkeypatch):
    page.goto("/?place=L'Aquila&limit_state=SLC&ground=C&ag=0,33&f0=2,4&tc_star=0,36")
    tab(page, "Isolamento")
    page.locator("[name=kind]").select_option("lead-rubber")
    fill(page, mass_t="2000", strength_kn="800", k1_kn_m="90.000", k2_kn_m="9000", capacity_cm="90")
    expect(page.locator("#check-results")).to_contain_text("Rigidezza K1 (kN/m): 90.000 potrebbe")
    fill(page, k1_kn_m="90000", length_m="30", width_m="12", devices_x="4", devices_y="3")
    expect(value(page, "Spostamento")).to_have_text("20,8 cm")
    expect(page.locator(".verdict")).to_have_text("servono analisi non lineari")

    tab(page, "Accelerogrammi")
    esm.gate.clear()
    press(page, "Seleziona")
    expect(page.locator("#task-stage")).to_contain_text("Tabella di ESM")
    press(page, "Annulla")
    expect(page.locator("#task")).to_be_hidden()
    esm.gate.set()
    press(page, "Seleziona")
    expect(page.locator(".verdict")).to_have_text("compatibile")
    assert sum("station" in each for each in esm.asked) == 21
    with zipfile.ZipFile(saved(page, "Scarica gli", "set.zip")) as archive:
        assert sum(each.endswith(".AT2") for each in archive.namelist()) == 14

    page.reload()
    tab(page, "Isolamento")
    expect(page.locator(".verdict")).to_have_text("verifica soddisfatta")
    assert "0,8 T_is" in saved(page, "Esporta", "split.txt").read_text(encoding="utf-8")
    monkeypatch.setenv("S5HAZARD_ESM_SERVER", esm.address)
    project = saved(page, "Salva progetto", "hospital.toml")
    isolation = json.loads(cli("project", project, "--format", "json").out)["isolation"]
    assert sum("station" in each for each in esm.asked) == 21 + 7  # in another home
    device = comma(isolation["device_cm"], 1, "cm")
    expect(value(page, "Spostamento dei dispositivi")).to_have_text(device)
    expect(value(page, "Forza, da")).to_have_text(
        comma(isolation["histories"]["force_kn"], 0, "kN")
    )

    tab(page, "Relazione")
    fill(page, name="Ospedale")
    assert device in pypdf.PdfReader(saved(page, "Relazione PDF", "r.pdf")).pages[0].extract_text()

    # The set is checked again at every change, and never passes for another site's.
    page.locator("#options [name=ag]").fill("0,42")
    tab(page, "Accelerogrammi")
    expect(page.locator(".verdict")).to_have_text("NON compatibile")
    tab(page, "Isolamento")
    expect(page.locator(".verdict")).to_have_text("servono analisi non lineari")


def test_a_tank_and_a_facade(page, tmp_path):
    page.goto("/?place=Ferrara&limit_state=SLV&ground=C&ag=0,26&f0=2,36&tc_star=0,35&tab=tank")
    fill(page, radius_m="10", depth_m="8", wall_height_m="8,5")
    expect(value(page, "Altezza dell'onda")).to_have_text("0,523 m")
    expect(page.locator(".verdict.fails")).to_be_visible()
    expect(page.locator("#check-results .caution")).to_contain_text("EN 1998-4")
    fill(page, depth_m="otto")
    expect(page.locator("#check-results")).to_contain_text("'otto' non è un numero")
    expect(page.locator(".values")).to_have_count(0)
    fill(page, depth_m="8")
    # A Vs30 that is typed and deleted gives the ground back, and not rock.
    fill(page, "#options", vs30="900")
    expect(page.locator(".verdict.fails")).to_have_count(0)
    fill(page, "#options", vs30="")
    expect(value(page, "Altezza dell'onda")).to_have_text("0,523 m")

    tab(page, "Meccanismo")
    fill(page, height_m="6", thickness_m="0,6", weight_kn="200")
    page.locator("summary", has_text="Carichi").click()
    page.locator("[data-rows=load] > button").click()
    fill(page, "[data-rows=load]", weight_kn="40", x_m="0,45", z_m="6")
    expect(page.locator(".values dd").last).to_have_text("0,587")
    expect(page.locator("figure", has_text="Sezione").locator("polygon")).to_have_count(1)
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("figure .chart > svg").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    tab(page, "Relazione")
    tables = docx.Document(saved(page, "Relazione Word", tmp_path / "r.docx")).tables
    assert {"0,523 m", "0,587"} <= {cell.text for row in tables[2].rows for cell in row.cells}


def test_a_project_is_opened_and_saved_unchanged(page, cli):
    Path("mine.toml").write_text(text := SITE + "periods_s = [2.125]\n" + CHECKS, encoding="utf-8")
    page.goto("/?place=Udine&damping=20&language=en&tab=report")
    opened(page, text.replace("depth_m", "dept_m"))
    expect(page.locator("#refusal")).to_contain_text("mio.toml, line 27: unknown key tank.dept_m")
    opened(page, text)
    expect(page.locator("#check-results")).to_contain_text("0,706")
    expect(page.get_by_label("Progetto", exact=True)).to_have_value("Ospedale <b>&</b> torre_a")
    again = saved(page, "Salva progetto", "again.toml")
    assert "format_version = 1" in again.read_text(encoding="utf-8")
    first, second = (cli("project", each, "--format", "json").out for each in ("mine.toml", again))
    assert json.loads(first) == json.loads(second)


def uploaded_archive(page):
    page.goto("/?place=Norcia&ground=B&ag=0,26&f0=2,36&tc_star=0,35&tab=records")
    fill(page, count="3")
    file = {"name": "miei.zip", "mimeType": "application/zip", "buffer": zipped(*invented()[:24])}
    page.locator("input[name=archive]").set_input_files(file)
    expect(page.locator("#check-form")).to_contain_text("quelle di miei.zip")
    return file


@contextmanager
def search_held(page, button):
    """Keep the page from hearing that the search has ended, until the block ends."""
    polls = "**/page/project/task?*"
    page.route(polls, lambda route: route.fulfill(json={"is_running": True, "stage": "Attesa"}))
    press(page, button)
    expect(page.locator("#task-stage")).to_contain_text("Attesa")
    yield
    page.unroute(polls)
    expect(page.locator("#task")).to_be_hidden()


def test_records_from_an_uploaded_archive(page):
    file = uploaded_archive(page)
    press(page, "Seleziona")
    names = page.locator(".calculation td:nth-child(2)")
    expect(names).to_have_count(3)
    first = names.first.inner_text()
    with search_held(page, "Escludi"):
        press(page, "Annulla")
    expect(names.first).to_have_text(first)
    expect(page.locator("#check-form")).not_to_contain_text("Escluse")
    press(page, "Escludi")
    expect(page.locator("#check-form")).to_contain_text(f"Escluse: {first}")
    expect(names).to_have_count(3)
    assert first not in names.all_inner_texts()
    fill(page, count="4")
    expect(names).to_have_count(0)
    fill(page, count="3")  # the change is undone, and the set comes back
    expect(names).to_have_count(3)
    page.locator("input[name=archive]").set_input_files(file)  # the same name proves nothing
    expect(names).to_have_count(0)
    page.locator("#check-form .load").click()
    expect(names).to_have_count(3)
    fill(page, count="4")
    tab(page, "Relazione")
    expect(page.locator("#check-results")).to_contain_text("non sono ancora caricati")


def test_a_search_gives_no_set_to_a_project_that_was_opened_meanwhile(page, tmp_path):
    uploaded_archive(page)
    text = saved(page, "Salva progetto", tmp_path / "a.toml").read_text(encoding="utf-8")
    with search_held(page, "Seleziona"):
        opened(page, text.replace("Norcia", "Cascia"))
        expect(page).to_have_url(re.compile("Cascia"))
    again = saved(page, "Salva progetto", tmp_path / "b.toml").read_text(encoding="utf-8")
    assert tomllib.loads(again)["records"] == tomllib.loads(text)["records"]


def test_a_ground_of_the_last_project_does_not_come_back(page):
    page.goto("/?place=Udine&ground=B")
    fill(page, "#options", vs30="900")
    opened(page, '[site]\nplace = "Norcia"\nvs30 = 300\n')
    expect(page.locator("#options [name=vs30]")).to_have_value("300")
    fill(page, "#options", vs30="")
    expect(page).not_to_have_url(re.compile("vs30"))
    assert "ground=B" not in page.url


def test_a_project_with_two_kinds_of_isolator_is_not_opened_as_one(page):
    page.goto("/?tab=isolation")
    text = SITE + "[isolation]\nmass_t = 2000\nfriction = 0.03\nradius_m = 2.5\nperiod_s = 3\n"
    file = {"name": "p.toml", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("#project-file").set_input_files(file)
    expect(page.locator("#refusal")).to_contain_text("nessun tipo di isolatore")

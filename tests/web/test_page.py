"""The page, in a real browser."""

import re
from pathlib import Path

import pandas as pd
import pypdf
import pytest
from playwright.sync_api import expect

from s5hazard import design_spectrum

MARKUP = "<img src=x onerror=alert(1)><b>Roma</b>"


@pytest.fixture
def page(browser, address):
    faults = []
    with browser.new_context(base_url=address, locale="en-GB") as context:
        context.set_default_timeout(120_000)
        opened = context.new_page()
        opened.on("pageerror", lambda each: faults.append(each))
        opened.on("dialog", lambda each: faults.append(each))
        opened.on("request", lambda each: address in each.url or faults.append(each.url))
        yield opened
    assert faults == []


def d10_text(*place, **options):
    return f"{design_spectrum(*place, **options).d10_cm:#.3g} cm"


def test_search_by_keyboard(page):
    page.goto("/")
    page.get_by_label("Municipality").first.press_sequentially("udi")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("Udine (UD)")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#d10")).to_have_text(d10_text("Udine"))
    expect(page.locator("#scenario")).to_contain_text("Mean earthquake")
    expect(page.locator("#curve [data-name=hazard]")).to_be_visible()


def test_click_and_arrow_keys_on_the_map(page):
    page.goto("/")
    expect(page.locator("#map-title")).to_have_text("cm, ground A, 475 years")
    box = page.locator("#map").bounding_box()
    potenza = {"x": box["width"] * 9.3 / 12.2, "y": box["height"] * 6.61 / 11.9}
    page.locator("#map").click(position=potenza)
    expect(page.locator("#case")).to_contain_text("Near Potenza (PZ)")
    lon, lat = (float(page.locator(f"[name={name}]").input_value()) for name in ("lon", "lat"))
    expect(page.locator("#d10")).to_have_text(d10_text(lon=lon, lat=lat))
    page.keyboard.press("Shift+ArrowUp")
    expect(page.locator("#d10")).to_have_text(d10_text(lon=lon, lat=lat + 0.5))


def test_changes_redraw_and_the_address_restores_them(page):
    page.goto("/?place=L'Aquila")
    line = page.locator("#spectra [data-name=design]")
    for change in (
        lambda: page.locator("[name=ground]").select_option("C"),
        lambda: page.get_by_label("Damping").fill("20"),
        lambda: page.get_by_label("Component").select_option("vertical"),
        lambda: page.get_by_label("Return period").fill("975"),
    ):
        before = line.get_attribute("points")
        change()
        expect(line).not_to_have_attribute("points", before)
    page.get_by_role("button", name="Add to comparison").click()
    expect(page.locator("#compared")).to_be_visible()
    page.locator("#town").fill("Bari")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Italiano").click()
    page.goto(page.url)
    expect(page.locator("#case")).to_have_text(
        "Periodo di ritorno 975 anni, sottosuolo C (Vs30 180 m/s), smorzamento 20%, verticale"
    )
    compared = d10_text("L'Aquila", return_period_y=975)[:-3].replace(".", ",")
    expect(page.locator("#compared tbody")).to_contain_text(f"L'Aquila (AQ){compared}")
    expect(page.locator("#spectra [data-name=compared]")).to_have_count(1)


def test_downloads(page):
    page.goto("/?place=L'Aquila&vs30=400")

    def saved(button, name="s5_l_aquila_475y_b_5pct_h."):
        with page.expect_download() as started:
            page.get_by_role("button", name=button, exact=True).click()
        assert started.value.suggested_filename.startswith(name)
        return Path(started.value.path())

    expected = design_spectrum("L'Aquila", vs30=400).design_cm
    assert pd.read_csv(saved("CSV")).design_cm.tolist() == pytest.approx(expected, rel=1e-4)
    page.get_by_label("Two columns").select_option("joined g")
    assert saved("Export").read_text(encoding="utf-8").startswith("# T (s) SA (g): Joined")
    page.get_by_role("button", name="Report", exact=True).click()
    page.get_by_label("Project").fill(MARKUP)
    assert MARKUP in pypdf.PdfReader(saved("PDF report", "report_img")).pages[0].extract_text()


def test_an_error_takes_the_old_numbers_away(page):
    page.goto("/?place=Roma")
    expect(page.locator("#d10")).to_be_visible()
    page.get_by_label("Damping").fill("0.05")
    expect(page.get_by_role("alert")).to_contain_text("looks like a ratio")
    expect(page.locator("#d10")).to_be_hidden()
    page.goto("/?place=Castro")
    page.get_by_role("button", name="Castro (LE)").click()
    expect(page.locator("#site")).to_have_text("Castro (LE)")


def test_nothing_typed_is_left_beside_other_results(page):
    page.goto("/?place=Norcia&ag=0.25&f0=2.4&tc_star=0.33")
    expect(page.locator("#spectra [data-name=ntc]")).to_have_count(1)
    page.locator("[name=limit_state]").select_option("SLD")
    expect(page.locator("[name=ag]")).to_have_value("")
    expect(page.locator("#spectra [data-name=ntc]")).to_have_count(0)
    page.locator("#town").fill("Bari")
    with page.expect_download() as started:
        page.get_by_role("button", name="Export").click()
    assert started.value.suggested_filename.startswith("s5_bari_50y")
    expect(page.locator("#site")).to_have_text("Bari (BA)")


def test_a_basin_is_shown_with_and_without(page):
    page.goto("/?place=Trento&vs30=300&language=it")
    page.get_by_text("Bacino alluvionale").first.click()
    for name, value in (
        ("basin_depth", 500),
        ("basin_vs", 500),
        ("basin_width", 2000),
        ("flank_distance", 900),
    ):
        page.locator(f"[name={name}]").fill(str(value))
    expect(page.locator("#spectra [data-name=no_basin]")).to_have_count(1)
    expect(page.locator("#basin-notes")).to_contain_text("fuori dal campo della regola")


def test_markup_stays_text(page):
    page.goto("/")
    page.locator("#town").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text(MARKUP)
    assert page.locator("img, b").count() == 0
    page.goto(f"/?place=Roma&compare={MARKUP}")
    expect(page.locator("#compared")).to_contain_text(MARKUP)
    assert page.locator("img, b").count() == 0


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto("/?place=L'Aquila&language=it&ground=C&limit_state=SLV&compare=Udine")
    for name in ("Calcolo", "Ordinate"):
        page.get_by_text(name, exact=True).click()
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_the_code_and_the_envelope_lead_and_cautions_stand_by_the_chart(page):
    page.goto("/?place=L'Aquila&ground=C&periods=2,8&q=3&language=it")
    expect(page.locator("#spectra .legend span").nth(1)).to_have_text("Inviluppo di NTC 2018 e S5")
    expect(page.locator("#governing")).to_contain_text("Prevale lo spettro NTC 2018 da")
    expect(page.locator("#cautions")).to_contain_text("Lo spettro S5 è inferiore a quello NTC")
    expect(page.locator("#asked tr").nth(1)).to_contain_text("2,80")
    expect(page.locator("#export")).to_have_value("ntc cm")
    page.locator("[name=limit_state]").select_option("all")
    expect(page.locator("#spectra [data-name=ntc]")).to_have_count(4)
    expect(page.locator("#asked tr").nth(2)).to_have_text("TR (anni)3050475975")
    expect(page.locator("#scenario")).to_contain_text("Terremoto medio")


def test_sardinia_has_the_legal_spectrum_and_its_report(page):
    page.goto("/?place=Cagliari")
    expect(page.locator("#ag")).to_have_text("0.0500 g")
    expect(page.locator("#spectra [data-name]")).to_have_count(1)
    expect(page.locator("#d10")).to_be_hidden()
    page.get_by_role("button", name="Report", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role("button", name="PDF report").click()
    assert "NTC 2018" in pypdf.PdfReader(started.value.path()).pages[0].extract_text()


def test_the_range_follows_the_site_and_the_language(page):
    page.goto("/?place=Mirandola")
    expect(page.locator("#range-statement")).to_contain_text(
        f"this model gives {d10_text('Mirandola')}"
    )
    expect(page.locator("#range-table")).to_contain_text("cpti15_smoothed")
    expect(page.locator("#range-method")).to_contain_text("s5hazard data get eshm13")
    expect(page.locator("#cautions")).to_contain_text("Po and Venetian plains")
    page.goto("/?place=Terni&limit_state=all&language=it")
    expect(page.locator("#range-statement")).to_contain_text("non una probabilità")
    page.goto("/?place=Cagliari")
    expect(page.locator("#site")).to_contain_text("Cagliari")
    expect(page.locator("#range")).to_be_hidden()


def test_what_a_box_shows_is_what_is_computed(page):
    page.goto(
        "/?place=Norcia&language=it&periods=2,8&limit_state=tutti&ag=0.25&f0=2.4&tc_star=0.33"
    )
    expect(page.locator("[name=limit_state]")).to_have_value("all")
    page.goto("/?place=Norcia&language=it&periods=2,8")
    page.locator("#language").click()
    expect(page.locator("[name=periods]")).to_have_value("2,8;")
    expect(page.locator("[name=lat]")).to_have_attribute("placeholder", re.compile(r"42\.791"))
    page.locator("[name=lon]").fill("13.6")
    page.locator("[name=lon]").blur()
    expect(page).to_have_url(re.compile(r"lon=13\.6&lat=42\.791"))

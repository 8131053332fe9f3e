"""A name like a formula, a path or markup does nothing, in any file that we write."""

import csv
import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
import xarray as xr

from s5hazard.risk.classes import SHIPPED
from tests.helpers import SQUARE, write_zones

NAMES = ["=SUM(A1)", "../../../up", "<script>$x^$</script>", '@a",+b;&']
QUOTED = ['"' + name.replace('"', '""') + '"' for name in NAMES]


@pytest.fixture
def work(cli, tmp_path, monkeypatch):
    """Deep enough that a path which climbed out would show."""
    folder = tmp_path / "a/b/c/d"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)

    def run(*commands):
        for number, command in enumerate(commands):
            outcome = cli(*command.replace("NAME", NAMES[2]).split())
            assert outcome.status == 0, outcome.err
            if "--format csv" in command:
                Path(f"out/{number}.csv").write_text(outcome.out, encoding="utf-8")
        files = [each for each in tmp_path.rglob("*") if each.is_file()]
        assert {each.parts[len(folder.parts)] for each in files} == {"in", "out"}
        for path in Path("out").rglob("*.*"):
            assert_harmless(path)

    Path("in").mkdir()
    Path("out").mkdir()
    return run


def assert_harmless(path):
    if path.suffix == ".csv":
        cells = (c for row in csv.reader(io.StringIO(path.read_text("utf-8"))) for c in row)
        assert not [each for each in cells if re.match(r"[=@]|[-+][^\d.]", each)], path
    elif path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}, path
    elif path.suffix in (".html", ".svg", ".xml"):
        assert "<script>$" not in path.read_text("utf-8"), path
        if path.suffix != ".html":
            ElementTree.parse(path)
    elif path.suffix == ".zip":
        assert not [name for name in zipfile.ZipFile(path).namelist() if "/" in name]


def test_stations_and_events(work):
    rows = [
        f"E00{event}_S00{station}.csv,{QUOTED[station - 1]},{QUOTED[event - 1]}\n"
        for event in range(1, 5)
        for station in range(1, 5)
    ]
    Path("in/names.csv").write_text("file,station,event_id\n" + "".join(rows))
    work(
        "records synthesize --out in/raw --events 4 --stations 4",
        "records process in/raw --db in/r.db --metadata in/names.csv --periods 1,2,4,10 "
        "--dampings 5",
        "records list --db in/r.db --format csv",
        *(
            f"records export --db in/r.db --out out/all.{each}"
            for each in ("csv", "xlsx", "parquet")
        ),
        "records export --db in/r.db --event script --traces out/traces",
        "records review --db in/r.db --event script --out out/review.html",
        "records show 0103_000000_S003 --db in/r.db --out out/sheet.svg",
        "fit in/r.db --periods 2 --regions station_id --out out/law",
        "select Udine --db in/r.db --period-range 2 4 --count 4 --factor-limits 0.001 100 "
        "--lower-tolerance 90 --out out/set --format csv",
    )
    assert set(pd.read_parquet("out/all.parquet").station_id) == set(NAMES)
    assert set(pd.read_excel("out/all.xlsx").station_id) == set(NAMES)
    assert {each.lstrip("'") for each in pd.read_csv("out/all.csv").station_id} == set(NAMES)
    assert all(name[1:5] in Path("out/set/selection.csv").read_text() for name in NAMES[:3])


def test_building_classes_and_towns(work):
    header, row = SHIPPED.read_text().splitlines()[:2]
    rows = [row.replace("masonry", name, 1) for name in QUOTED]
    Path("in/classes.csv").write_text("\n".join([header, *rows]))
    stock = "".join(f"{town},{name},1,10\n" for name in QUOTED for town in ("Isernia", name))
    Path("in/stock.csv").write_text("name,class,storeys,buildings\n" + stock)
    given = "--mw 6 --epicentre Isernia --classes in/classes.csv --buildings in/stock.csv"
    work(
        f"risk Isernia {given} --plot out/shares.svg --fragility out/fragility.svg",
        f"risk --out out/risk --region Molise --no-pictures {given}",
    )
    for table, column in (("by_class", "class"), ("matching", "given_name")):
        assert {each.lstrip("'") for each in pd.read_csv(f"out/risk/{table}.csv")[column]} == set(
            NAMES
        )


def test_sites_zones_and_projects(work):
    Path("in/sites.csv").write_text("site,lon,lat\n" + "".join(f"{n},12.5,42.5\n" for n in QUOTED))
    write_zones(
        Path("in/zones"),
        "zone,mw_min,mw_max,b,annual_rate,depth_km\n"
        + "".join(f"{name},5,6.5,1,0.1,10\n" for name in QUOTED),
        {name: [[[x + n, y] for x, y in SQUARE]] for n, name in enumerate(NAMES)},
    )
    events = (f"{1900 + n},{12.5 + n % 4},42.5,{5 + n % 7 * (n % 5) / 20}\n" for n in range(100))
    Path("in/events.csv").write_text("year,lon,lat,mw\n" + "".join(events))
    Path("in/years.csv").write_text("mw,year\n5,1900\n")
    work(
        "hazard --sites in/sites.csv --zones in/zones --out out/hazard",
        "spectrum --sites in/sites.csv --format csv",
        "spectrum Terni --zones in/zones --project NAME --report out/r.xlsx --report out/r.pdf",
        "disaggregate Terni --zones in/zones --period 2 --plot out/d.svg --format csv",
        "zones list in/zones --format csv",
        "zones plot in/zones --out out/zones.svg",
        "zones export in/zones --out out/zones.xml",
        "zones rates in/events.csv --completeness in/years.csv --zones in/zones --out out/rates",
        "zones list out/rates --format csv",
    )
    with xr.open_dataset("out/hazard/uhs.nc") as spectra:
        assert spectra.site.values.tolist() == NAMES

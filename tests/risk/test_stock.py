import zipfile

import numpy as np
import pandas as pd
import pytest

from s5hazard import InputError, find_place, get_dataset
from s5hazard.places.former import present_municipality
from s5hazard.places.municipalities import municipalities
from s5hazard.risk import census
from s5hazard.risk.classes import read_classes
from s5hazard.risk.stock import stock_of
from tests.helpers import outside_data
from tests.mirror import serving

ISTAT = "CODREG;COMUNE;PROCOM;LOC2011;E1;" + ";".join(f"E{n}" for n in (3, *range(5, 21))) + "\n"
# 100 homes: half masonry, 40 concrete; of those after 1945, a quarter are from after 1980.
PART = "120;100;50;40;10;10;10;20;20;20;5;5;5;5;10;20;30;40\n"
FORLI = f"{ISTAT}8;Forlì;40012;1;{PART}8;Forlì;40012;2;{PART}".encode("latin-1")


def stock(tmp_path, text, *towns):
    (tmp_path / "b.csv").write_text(text, encoding="utf-8")
    return stock_of([find_place(each) for each in towns], read_classes(), tmp_path / "b.csv", None)


def test_istats_zip_is_summed_once_and_split_by_its_margins(tmp_path):
    with zipfile.ZipFile(tmp_path / "dati.zip", "w") as archive:
        for kind in ("localita", "sezioni", "ace"):
            archive.writestr(f"{kind}/R08_indicatori_2011_{kind}.csv", FORLI)
    (tmp_path / "z.csv").write_text("istat,cdl2_pct,cdl3_pct\n40012,0,7\n")
    found = stock_of(
        [find_place("Forlì")], read_classes(), tmp_path / "dati.zip", tmp_path / "z.csv"
    )
    assert found.weights[0] == pytest.approx([10, 20, 30, 40, 6, 12, 18, 24, 2, 4, 6, 8])
    assert (found.other[0], found.estimated) == (20, ["classes"])


def test_a_total_alone_takes_the_nations_shares_and_says_so(tmp_path):
    found = stock(tmp_path, "istat,buildings\n030129,1451580\n", "Udine", "Rieti")
    assert found.weights[0, :4].sum() == pytest.approx(697_598, abs=1)
    assert np.isnan(found.weights[1]).all()
    assert found.estimated[0] == "classes material residential storeys zoning"
    assert "no count of buildings (1): Rieti (RI)" in found.notes[-1]


def test_merged_towns_are_summed_and_the_rest_are_listed(tmp_path):
    rows = "096070,Trivero,10\n096073,,20\n,Soprana,5\n099999,Atlantide,7\n40012,Bologna,9\n"
    found = stock(tmp_path, "istat,name,residential\n" + rows, "Valdilana", "Forlì")
    assert found.weights[0].sum() + found.other[0] == pytest.approx(35)
    assert np.isnan(found.weights[1]).all()
    assert [each.name for each, town in found.changed if not town] == ["Atlantide", "Bologna"]


@pytest.mark.parametrize(
    ("code", "name", "expected"),
    [
        ("092114", "Isili", "Isili (SU)"),
        ("037004", "Bazzano", "Valsamoggia (BO)"),
        ("", "Castellinaldo", "Castellinaldo d'Alba (CN)"),
        ("", "Castro", "None"),
        ("", "Castro (LE)", "Castro (LE)"),
    ],
)
def test_former_municipalities(code, name, expected):
    assert str(present_municipality(code, name)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("istat,name,residential\n030129,,5\n,Udine,5\n", "line 3: Udine is given twice"),
        ("istat,residential,masonry,rc,other\n030129,9,5,5,0\n", "line 2: .* do not add up"),
        ("istat,masonry,rc,other\n030129,5,,0\n", "line 2: .* do not add up"),
        ("istat,masonry,rc\n030129,5,5\n", "no column other"),
        ("istat,residential\n030129,1.04\n", "not a whole number"),
        ("istat,buildings,residential\n030129,5,9\n", "more residential"),
        ("istat,class,storeys,buildings\n030129,steel,2,9\n", "line 2: there is no class steel"),
        ("istat,residential\n" + "030129,1\n" * 11, "over 10 rows"),
    ],
)
def test_a_faulty_table(tmp_path, monkeypatch, text, message):
    monkeypatch.setattr(census, "MOST_BUILDING_ROWS", 10)
    with pytest.raises(InputError, match=message):
        stock(tmp_path, text, "Udine")


def test_the_real_files_keep_their_published_totals(monkeypatch):
    def counted(source):
        found = stock_of(municipalities(), read_classes(), source, None)
        assert all(town for _, town in found.changed)
        return found, np.nansum(found.weights) + np.nansum(found.other)

    found, total = counted(outside_data("risk/istat_format_sample.csv"))
    masonry, concrete = np.nansum(found.weights[:, :4]), np.nansum(found.weights[:, 4:])
    assert [total, masonry, concrete] == pytest.approx([35_813, 17_450, 12_384])
    totals = "lvalnegri/HydroGeoRiskIT/d5b223d046fec6894c512a4022d9e0e83bf62ddf/data-raw/csv"
    zonings = "hcrowley/esrm20_exposure/92dba8635412c2cb16baba9372c1730551b5c9be"
    paths = [f"/{zonings}/seismic_design_shapefiles/CDL{n}_Italy.dbf" for n in (2, 3)]
    files = {
        each: outside_data(f"risk/{each.rpartition('/')[2]}").read_bytes()
        for each in (f"/{totals}/dataset.csv", *paths)
    }
    told = []
    with serving(monkeypatch, files):
        get_dataset("buildings", announce=told.append)
    assert told[1].endswith(zonings)
    found, total = counted("buildings")
    assert total == pytest.approx(12_187_698)
    by_town = (found.weights.sum(axis=1) + found.other) * 14_515_795 / 12_187_698
    expected = pd.read_csv(outside_data("risk/buildings_2011.csv")).buildings_2011
    assert by_town == pytest.approx(expected.values, nan_ok=True)
    zonings = pd.read_csv(
        outside_data("risk/lateral_force_2011_codes.csv"), dtype=str, keep_default_na=False
    )
    assert all(map(present_municipality, zonings.istat_2011, zonings.name))
    seismic = dict(zip((each.name for each in municipalities()), found.weights[:, 8], strict=True))
    assert seismic["Milano"] == 0 < seismic["Messina"]


def test_a_count_with_a_thousands_point_is_not_a_fraction(tmp_path):
    table = "name,class,storeys,buildings\n-,-,n,n\nPotenza,masonry,2,{}\nPotenza,masonry,3,800\n"
    with pytest.raises(InputError, match=r"line 3.*1\.200 may have a thousands separator"):
        stock(tmp_path, table.format("1.200"), "Potenza")
    assert stock(tmp_path, table.format("1.25"), "Potenza").weights.sum() == pytest.approx(801.25)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,tipologia,storeys,buildings\nValdilana,rc_seismic,5,1000\n", "no column class"),
        ("istat,name,residential\n096070,Trivero,1000\n,Trivero,1000\n", "Trivero is given twice"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        stock(tmp_path, text, "Valdilana")


def test_a_town_beside_its_own_part_is_cautioned(tmp_path):
    found = stock(tmp_path, "name,residential\nValdilana,1000\nTrivero,1000\n", "Valdilana")
    assert any(e.level == "caution" and "counted twice" in e for e in found.notes)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("row", "seismic"), [("096088,", 50), (",Trivero", 100)])
def test_a_zoning_of_former_parts_in_any_order(tmp_path, order, row, seismic):
    parts = ["Trivero,10,10", "Valle Mosso,0,0"][::order]
    (tmp_path / "z.csv").write_text("\n".join(["name,cdl2_pct,cdl3_pct", *parts]))
    (tmp_path / "b.csv").write_text(f"istat,name,masonry,rc,other\n{row},0,100,0\n")
    arguments = [find_place("Valdilana")], read_classes(), tmp_path / "b.csv", tmp_path / "z.csv"
    assert stock_of(*arguments).weights[0, 8:].sum() == pytest.approx(seismic)
    (tmp_path / "b.csv").write_text("name,class,storeys,buildings\nTrivero,masonry,2,10\n")
    with pytest.raises(InputError, match="zoning has no effect"):
        stock_of(*arguments)

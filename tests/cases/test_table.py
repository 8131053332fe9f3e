import io
import re

import geopandas as gpd
import pandas as pd
import pytest

from s5hazard import InputError, InputWarning, design_spectra, design_spectrum, read_ntc_grid
from tests.helpers import check_result, grid_rows, write_grid


def test_a_frame_of_sites_gives_each_its_own_spectrum(tmp_path):
    grid = read_ntc_grid(write_grid(tmp_path / "grid.txt"))
    sites = pd.DataFrame(
        {
            "Comune": ["L'Aquila", "Udine", "Cagliari"],
            "vs30": [1250.0, None, 300],
            "Stato limite": ["all", None, None],
        }
    )
    found = design_spectra(sites, ntc=grid, periods_s=[0.3, 5])
    check_result(found)
    table = found.to_dataframe()
    assert table.site.value_counts().to_dict() == {"L'Aquila": 8, "Udine": 2, "Cagliari": 2}
    assert (
        table[table.site == "Udine"].design_cm.tolist()
        == design_spectrum("Udine").design_cm_at([0.3, 5]).tolist()
    )
    assert table.vs30[0] == 1250
    assert "Udine: There is no code spectrum" in table.attrs["cautions"]
    assert design_spectra(sites, code_outside_model=False).sites[-1].spectrum is None


def test_projected_points_are_placed_by_their_geometry():
    points = gpd.points_from_xy([13.4], [42.35], crs=4326).to_crs(32633)
    sites = gpd.GeoDataFrame(geometry=points, index=pd.Index(["Ponte"], name="name"))
    (site,) = design_spectra(sites).sites
    assert (site.name, site.spectrum.lon, site.spectrum.lat) == (
        "Ponte",
        pytest.approx(13.4),
        pytest.approx(42.35),
    )
    for faulty, words in (
        (sites.assign(Longitude=11.0), "disagrees with the geometry"),
        (sites.set_crs(None, allow_override=True), "no CRS"),
        (sites.set_geometry(sites.buffer(10)), "a point in every row"),
    ):
        with pytest.raises(InputError, match=words):
            design_spectra(faulty)


def test_a_fault_in_a_frame_names_the_argument_and_the_rows_index():
    sites = pd.DataFrame({"place": ["Udine", "Bari"], "damping": [5, "high"]}, index=[10, 20])
    with pytest.raises(
        InputError, match="the DataFrame given as sites, row 20, column damping: 'high'"
    ):
        design_spectra(sites)


def test_the_grid_as_a_frame_and_as_a_result(tmp_path):
    rows = list(grid_rows(lambda lon, lat: lon - 12))
    grid = read_ntc_grid(pd.DataFrame(rows))
    assert (
        grid.values.tolist() == read_ntc_grid(write_grid(tmp_path / "a.txt", rows)).values.tolist()
    )
    assert grid.file.path.parent.name == "DataFrame"
    check_result(grid, has_axes=True)
    at_475 = grid.to_dataframe().query("return_period_y == 475")
    assert at_475.ag_g.tolist() == pytest.approx(((at_475.lon - 12) / 10).tolist())


def test_a_warning_names_the_argument_too():
    with pytest.warns(InputWarning, match="^the DataFrame given as sites: no use is made of owner"):
        design_spectra(pd.DataFrame({"place": ["Udine"], "owner": ["Comune"]}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("istat,lon,lat\n054035,9.19,45.46", "km from Norcia"),
        ("comune,provincia,lon,lat\nCastro,LE,13.1,42.8", "km from Castro (LE)"),
        ("place,province,istat\nCastro,LE,016065", "is that of Castro (BG)"),
        ("place,vertical,component\nNorcia,yes,horizontal", "disagree"),
    ],
)
def test_cells_that_contradict_each_other(tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=re.escape(words)):
        design_spectra(tmp_path / "t.csv")


def test_the_command_lines_values_beside_a_rows(cli, tmp_path):
    (tmp_path / "t.csv").write_text("place,vs30,q,limit_state\nNorcia,250,3,SLV\nNorcia,900,2,SLV")
    command = "spectrum", "--sites", "t.csv", "--ag", 0.26, "--f0", 2.36, "--tc-star", 0.35
    printed = cli(*command, "--ground", "E", "--periods", 1, "--format", "csv").out
    table = pd.read_csv(io.StringIO(printed))
    assert (table.ground.tolist(), table.q.tolist()) == (["E", "A"], [3, 2])
    (tmp_path / "t.csv").write_text("place,limit_state\nNorcia,SLD\nNorcia,SLC")
    assert "belong to one return period" in cli(*command).err

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from matplotlib.image import imread

from s5hazard import InputWarning, OutsideModelError, design_spectrum, make_maps
from tests.helpers import EXPECTED


@pytest.fixture(scope="module")
def italy(tmp_path_factory):
    out = tmp_path_factory.mktemp("italy")
    make_maps(out, pictures=False)
    return out


def sample(path, lon, lat):
    with rasterio.open(path) as raster:
        return next(raster.sample([(lon, lat)])).item()


def test_rasters_against_openquake(italy):
    """The nodes are up to 3 km off. At 2 and 5 s the rasters add a second law, and uhs.nc not."""
    expected = pd.read_csv(EXPECTED / "uhs_openquake.csv").query("period_s >= 2")
    with xr.open_dataset(italy / "uhs.nc") as spectra:
        for row in expected.itertuples():
            at = {name: getattr(row, name) for name in spectra.sd_cm.dims}
            assert spectra.sd_cm.sel(at, method="nearest").item() == pytest.approx(
                row.sd_cm, rel=0.06
            )
    for row in expected.query("period_s == 10").itertuples():
        path = italy / f"sd10_{row.return_period_y}.tif"
        assert sample(path, row.lon, row.lat) == pytest.approx(row.sd_cm, rel=0.06)


def test_a_cell_holds_the_value_at_its_centre(italy):
    node = design_spectrum(lon=15.65, lat=40.45, return_period_y=975)
    for lon, lat in [(15.626, 40.426), (15.674, 40.474)]:
        assert sample(italy / "d10_975.tif", lon, lat) == pytest.approx(node.d10_cm, rel=1e-5)
        assert sample(italy / "td_975.tif", lon, lat) == pytest.approx(node.td_s, rel=1e-5)
    with xr.open_dataset(italy / "uhs.nc") as spectra:
        assert spectra.sd_cm.sel(lon=15.65, lat=40.45, return_period_y=975).values == pytest.approx(
            node.uhs_cm, rel=1e-5
        )
    with xr.open_dataset(italy / "curves.nc") as curves:
        curve = curves.annual_rate.sel(lon=15.65, lat=40.45, period_s=10)
        assert curve.interp(level_cm=node.d10_cm).item() == pytest.approx(1 / 975, rel=0.03)


def test_raster_metadata_and_no_data(italy):
    with rasterio.open(italy / "d10_475.tif") as raster:
        assert (raster.crs.to_epsg(), raster.units, raster.res) == (4326, ("cm",), (0.05, 0.05))
        assert json.loads(raster.tags()["provenance"])["settings"]["spacing_deg"] == 0.05
        assert raster.read(1, masked=True).min() > 0
    for lon, lat in [(9.1, 39.3), (14.5, 46.05), (12.0, 40.0)]:  # Sardinia, Slovenia, the sea
        assert np.isnan(sample(italy / "d10_475.tif", lon, lat))


def test_municipal_tables(italy):
    table = pd.read_csv(italy / "municipalities.csv", dtype=str, keep_default_na=False)
    assert ",".join(table.columns) == "istat,name,province,lon,lat,return_period_y,d10_cm,td_s"
    assert len(table) == 4 * 7896
    at_475 = table[table.return_period_y == "475"].set_index("name")
    assert at_475.loc["Cagliari", ["d10_cm", "td_s"]].tolist() == ["", ""]
    naples = design_spectrum("Napoli")
    assert at_475.loc["Napoli", ["istat", "province"]].tolist() == ["063049", "NA"]
    assert float(at_475.td_s["Napoli"]) == pytest.approx(naples.td_s, rel=1e-4)
    spectra = pd.read_csv(italy / "municipality_spectra.csv").query("return_period_y == 475")
    points = gpd.read_file(italy / "municipalities.gpkg", layer="municipalities_475")
    for frame in (spectra, points):
        row = frame[frame["name"] == "Napoli"].filter(like="sd_cm_T")
        assert row.to_numpy()[0] == pytest.approx(naples.uhs_cm, rel=1e-4)
    assert "outside the model" in points.set_index("name").note["Cagliari"]


def test_pictures_of_a_region_are_drawn_by_other_processes(tmp_path, monkeypatch):
    monkeypatch.setattr("s5hazard.core.workers.core_count", lambda: 2)
    monkeypatch.setattr("s5hazard.render.maps.files._PICTURES_WORTH_SHARING", 5)
    run = make_maps(tmp_path, region="Molise", return_periods_y=[475], show_zones=True)
    assert set(run.files) == set(tmp_path.iterdir())
    assert len(list(tmp_path.glob("*.png"))) == 5
    picture = imread(tmp_path / "d10_475.png")
    assert (np.ptp(picture[..., :3], axis=-1) > 0.2).mean() > 0.1  # coloured, not blank
    assert set(pd.read_csv(tmp_path / "municipalities.csv").province) == {"CB", "IS"}


def test_a_region_outside_the_model_leaves_nothing(tmp_path):
    with pytest.raises(OutsideModelError, match="Sardegna is outside the model"):
        make_maps(tmp_path / "out", region="Sardegna", spacing_deg=0.2)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_run_keeps_the_last_one_and_a_finished_one_names_leftovers(tmp_path):
    settings = {"region": (12, 42, 12.2, 42.2), "pictures": False}
    before = {path: path.read_bytes() for path in make_maps(tmp_path, **settings).files}

    def interrupt(stage, done, total):
        if stage == "Maps" and done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        make_maps(tmp_path, spacing_deg=0.1, progress=interrupt, **settings)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    with pytest.warns(InputWarning, match="d10_2475.tif.* earlier run"):
        make_maps(tmp_path, return_periods_y=[475], **settings)

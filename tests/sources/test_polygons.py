import geopandas as gpd
import pytest
import shapely

from s5hazard import InputError, InputWarning
from s5hazard.sources.folder import load_zones
from tests.helpers import ONE_ZONE

# In an equal-area projection: 100 km square with a hole of 20 km, and an island of 10 km.
SHAPE = shapely.box(4.5e6, 2.1e6, 4.6e6, 2.2e6) - shapely.box(
    4.54e6, 2.14e6, 4.56e6, 2.16e6
) | shapely.box(4.7e6, 2.1e6, 4.71e6, 2.11e6)
RATES = {"mw_min": 5, "mw_max": 6.5, "b": 1.125, "annual_rate": 0.125, "depth_km": 10}


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("name", ["zones.shp", "zones.gpkg", "zones.geojson", "zones.fgb"])
def test_a_vector_file_with_its_own_attributes(tmp_path, name):
    gpd.GeoDataFrame([{"ZONE": 7, "author": "x", **RATES}], geometry=[SHAPE], crs=3035).to_file(
        tmp_path / name
    )
    with pytest.warns(InputWarning, match="author"):
        (zone,) = load_zones(tmp_path / name).zones
    assert (zone.label, len(zone.outlines)) == ("7", 3)
    assert (zone.magnitudes["main"].b, zone.magnitudes["main"].annual_rate) == (1.125, 0.125)
    assert zone.area_km2() == pytest.approx(10_000 - 400 + 100, rel=0.003)


def test_a_shapefile_without_its_reference_system(tmp_path):
    gpd.GeoDataFrame({"CODE": ["Z"]}, geometry=[SHAPE], crs=3035).to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    (tmp_path / "parameters.csv").write_text(ONE_ZONE)
    description = 'polygons = "a.shp"\n'
    for message, remedy in (
        ("no reference system", 'crs = "EPSG:3035"\n'),
        ("its attributes are CODE", 'label_column = "code"'),
    ):
        (tmp_path / "zones.toml").write_text(description)
        with pytest.raises(InputError, match=message):
            load_zones(tmp_path)
        description += remedy
    (tmp_path / "zones.toml").write_text(description)
    assert load_zones(tmp_path).zones[0].area_km2() == pytest.approx(9700, rel=0.003)

import json
import math
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from affine import Affine

from s5hazard import InputError, find_basins, read_basins, save_basins
from s5hazard.basins.valley import valley_class
from tests.helpers import check_result, outside_data

pytestmark = pytest.mark.usefixtures("undrawn")
LON, LAT = 13.1, 42.8
LOCAL = pyproj.CRS(proj="aeqd", lon_0=LON, lat_0=LAT, ellps="WGS84")
TO_DEGREES = pyproj.Transformer.from_crs(LOCAL, 4326, always_xy=True).transform


def write_dem(path, heights, crs="EPSG:32633", cell_m=100, half_m=9000, **profile):
    """`heights` takes metres east and north of the centre."""
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(LON, LAT)
    step = {"EPSG:4326": cell_m / 111_100, "EPSG:3857": cell_m / math.cos(math.radians(LAT))}.get(
        crs, cell_m
    )
    rows = round(2 * half_m / cell_m)
    columns = round(rows * (1.37 if crs == "EPSG:4326" else 1))
    west, north = x - step * (columns / 2 + 0.3), y + step * (rows / 2 + 0.2)
    grid = Affine(step, 0, west, 0, -step, north)
    centres = grid @ tuple(np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5))
    values = heights(*pyproj.Transformer.from_crs(crs, LOCAL, always_xy=True).transform(*centres))
    size = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "nodata": -32768}
    with rasterio.open(path, "w", **{"crs": crs, "transform": grid, **size, **profile}) as raster:
        raster.write(np.nan_to_num(values, nan=-32768).astype("float32"), 1)
    return path


def valley(width_m, length_m, slope_deg, turn_deg=0, noise_m=0, rounded=True):
    def heights(east, north):
        turned = (east + 1j * north) * np.exp(-1j * math.radians(turn_deg))
        radius = width_m / 2 * rounded
        along = np.maximum(np.abs(turned.real) - length_m / 2 + radius, 0)
        outside = np.maximum(
            np.hypot(along, np.maximum(np.abs(turned.imag) - width_m / 2 + radius, 0)) - radius, 0
        )
        noise = noise_m * np.random.default_rng(0).normal(size=east.shape)
        return 400 + outside * math.tan(math.radians(slope_deg)) + noise

    return heights


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:4326", "EPSG:3857"])
@pytest.mark.parametrize(
    ("cell_m", "width_m", "length_m", "slope_deg", "turn_deg", "kind"),
    [
        (50, 600, 9000, 18, 0, "Alpine"),
        (90, 1000, 12000, 20, 37, "Alpine"),
        (220, 1500, 12000, 17, 90, "Alpine"),
        (220, 4000, 8000, 7, 25, "Apennine"),
        (100, 3000, 3000, 5.5, 0, "Apennine"),
        (25, 2000, 4000, 18, 45, "mixed"),
        (100, 1200, 12000, 8, 120, "mixed"),
    ],
)
def test_valleys_of_known_shape(
    tmp_path, crs, cell_m, width_m, length_m, slope_deg, turn_deg, kind
):
    half_m = length_m / 2 + 1500
    for rounded in (True, False):
        heights = valley(width_m, length_m, slope_deg, turn_deg, 0.5, rounded)
        (found,) = find_basins(write_dem(tmp_path / "d.tif", heights, crs, cell_m, half_m)).valleys
        print(
            f"{found.width_m / width_m - 1:+.1%} {found.length_m / length_m - 1:+.1%} "
            f"{found.slope_deg / slope_deg - 1:+.1%}"
        )
        assert found.width_m == pytest.approx(width_m, rel=0.1, abs=cell_m)
        assert found.length_m == pytest.approx(length_m, rel=0.1, abs=cell_m)
        assert found.slope_deg == pytest.approx(slope_deg, rel=0.1)
        assert found.kind == kind


NOISE = np.random.default_rng(1).normal(size=(400, 400))


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:4326"])
@pytest.mark.parametrize(
    "heights",
    [
        *(
            pytest.param(
                lambda x, y, g=g: 3000 + g * (x + y) / 1.414 + NOISE[: len(x), : x.shape[1]],
                id=f"plane {g}",
            )
            for g in (0, 0.02, 0.068, 0.07, 0.072, 0.2)
        ),
        pytest.param(lambda x, y: 0 * x, id="sea"),
        pytest.param(lambda x, y: np.maximum(0.2 * x, 0), id="coast"),
        pytest.param(lambda x, y: np.maximum(0.02 * x, -20), id="beach"),
        pytest.param(lambda x, y: np.maximum(0.3 * (np.abs(y) - 800), 0), id="strait"),
        pytest.param(lambda x, y: 3000 - valley(3000, 6000, 10)(x, y), id="plateau"),
        pytest.param(lambda x, y: 3000 + 0.2 * (x - np.clip(x, -600, 600)), id="terrace"),
        pytest.param(valley(300, 9000, 18), id="gorge"),
    ],
)
def test_what_is_no_basin(tmp_path, heights, crs):
    assert find_basins(write_dem(tmp_path / "d.tif", heights, crs)).valleys == ()


def test_voids(tmp_path):
    def heights(x, y):
        is_void = (NOISE[: len(x), : x.shape[1]] > 2) | (np.hypot(x - 2000, y - 1500) < 900)
        return np.where(is_void, np.nan, valley(1500, 12000, 18)(x, y))

    (found,) = find_basins(write_dem(tmp_path / "d.tif", heights, "EPSG:4326")).valleys
    assert (found.width_m, found.length_m, found.slope_deg) == pytest.approx(
        (1500, 12000, 18), rel=0.1
    )
    assert "cut by a void or the model's edge" in found.remarks


def test_a_plain_open_to_the_sea_is_mixed(tmp_path):
    def heights(x, y):
        return np.where(x > 0, 0, valley(3000, 9000, 8)(x, y) - 395)

    (found,) = find_basins(write_dem(tmp_path / "d.tif", heights)).valleys
    assert (found.kind, found.remarks[0]) == ("mixed", "open to the sea")


def test_geology_masks_the_floor(tmp_path):
    dem = write_dem(tmp_path / "d.tif", valley(1500, 12000, 18))
    halves = [shapely.box(-9000, -9000, 0, 9000), shapely.box(0, -9000, 9000, 9000)]
    gpd.GeoDataFrame({"Tipo": ["Alluvioni", "Calcari"]}, geometry=halves, crs=LOCAL).to_crs(
        4326
    ).to_file(tmp_path / "g.gpkg")
    (found,) = find_basins(
        dem, geology=tmp_path / "g.gpkg", geology_where=("tipo", ["alluvioni"])
    ).valleys
    assert (found.width_m, found.length_m) == pytest.approx((1500, 6000), abs=150)
    with pytest.raises(InputError, match="Did you mean 'alluvioni'"):
        find_basins(dem, geology=tmp_path / "g.gpkg", geology_where=("tipo", ["aluvioni"]))


@pytest.mark.parametrize("name", ["b.gpkg", "b.geojson"])
def test_zones_follow_the_local_width(tmp_path, name):
    def heights(x, y):
        return np.minimum(valley(3000, 5000, 18)(x + 4000, y), valley(1000, 14000, 18)(x, y))

    save_basins(find_basins(write_dem(tmp_path / "d.tif", heights, cell_m=50)), tmp_path / name)
    saved = read_basins(tmp_path / name)
    zones = gpd.read_file(
        *((tmp_path / name,) if "gpkg" in name else (tmp_path / "b_zones.geojson",)),
        layer="zones" if "gpkg" in name else None,
    )
    for x, y, width_m, zone in (
        (-4000, 250, 3000, "centre"),
        (-4000, 600, 3000, "edge"),
        (3000, 0, 1000, "centre"),
        (3000, 400, 1000, "edge"),
    ):
        found = saved.at(*TO_DEGREES(x, y))
        assert (found.width_m, found.flank_distance_m) == pytest.approx(
            (width_m, width_m / 2 - y), rel=0.1, abs=50
        )
        assert zones[zones.contains(shapely.Point(TO_DEGREES(x, y)))].zone.tolist() == [zone]
    assert saved.at(*TO_DEGREES(3000, 700)) is None


def test_the_centre_is_one_piece_clear_of_the_rim(tmp_path):
    def heights(x, y):
        return 400 + 300 * np.maximum(np.hypot(x / 4000, y / 1000) - 1, 0)

    (found,) = find_basins(write_dem(tmp_path / "d.tif", heights, cell_m=50)).valleys
    assert found.centre.geom_type == "Polygon"
    assert found.centre.distance(found.floor.boundary) > 150


def test_a_geological_edge_along_the_floor_is_remarked(tmp_path):
    north = gpd.GeoDataFrame(
        {"code": [1.0]}, geometry=[shapely.box(-9000, 0, 9000, 9000)], crs=LOCAL
    )
    north.to_crs(4326).to_file(tmp_path / "g.gpkg")
    dem = write_dem(tmp_path / "d.tif", valley(2000, 12000, 18))
    (found,) = find_basins(dem, geology=tmp_path / "g.gpkg", geology_where=("code", ["1"])).valleys
    assert "cut by the geology" in found.remarks


def test_from_the_command_to_a_spectrum(cli, tmp_path):
    outcome = cli(
        "basins", write_dem(tmp_path / "d.tif", valley(4000, 8000, 7)), "--out", "b.geojson"
    )
    assert "shows neither sediments nor their depth" in outcome.err
    (feature,) = json.loads(Path("b.geojson").read_text())["features"]
    assert shapely.geometry.shape(feature["geometry"]).contains(shapely.Point(LON, LAT))
    site = ["spectrum", "--lon", LON, "--lat", LAT, "--vs30", 300, "--basins", "b.geojson"]
    assert "Give its depth and velocity" in " ".join(cli(*site).out.split())
    found = json.loads(cli(*site, "--basin-depth", 300, "--basin-vs", 600, "--format", "json").out)[
        "basin"
    ]
    assert (found["zone"], found["width_m"]) == ("centre", pytest.approx(4000, rel=0.05))
    assert "no basin of the map" in cli("spectrum", "Roma", *site[5:], "--basin-depth", 300).err


@pytest.mark.parametrize("name", ["b.gpkg", "b.geojson"])
def test_no_basin_gives_an_empty_file(cli, tmp_path, name):
    assert (
        "No valley"
        in cli("basins", write_dem(tmp_path / "d.tif", lambda x, y: 0 * x), "--out", name).out
    )
    assert read_basins(name).at(LON, LAT) is None


def test_faulty_rasters(cli, tmp_path):
    bare = write_dem(tmp_path / "bare.tif", valley(1500, 9000, 18))
    with rasterio.open(bare) as raster:
        profile, values = {**raster.profile, "crs": None}, raster.read()
    with rasterio.open(bare, "w", **profile) as raster:
        raster.write(values)
    Path("text.tif").write_text("no raster")
    coarse = write_dem(tmp_path / "coarse.tif", valley(1500, 9000, 18), cell_m=900)
    for dem, message in (
        (bare, "--crs"),
        ("text.tif", "not a readable"),
        (coarse, "900 m wide"),
        ("x", "no such"),
    ):
        outcome = cli("basins", dem, "--out", "b.gpkg")
        assert (outcome.status, message in outcome.err) == (2, True)
    assert "Alpine" in cli("basins", bare, "--crs", "EPSG:32633", "--out", "b.gpkg").out


@pytest.mark.parametrize(
    ("name", "places"),
    [
        # Piano Grande di Castelluccio, and Piano di Santa Scolastica at Norcia.
        ("norcia_castelluccio_50m_utm33n.tif", [(13.19, 42.795, None), (13.105, 42.765, None)]),
        # Valtellina at Villa di Tirano, and Val Venosta at Spondigna.
        ("N46E010.hgt", [(10.14, 46.2, "Alpine"), (10.6, 46.635, "Alpine")]),
    ],
)
def test_real_valleys(name, places):
    found = find_basins(outside_data(f"geo/{name}"))
    to_grid = pyproj.Transformer.from_crs(4326, found.terrain.crs, always_xy=True).transform
    for lon, lat, kind in places:
        (own,) = [
            each for each in found.valleys if each.floor.contains(shapely.Point(to_grid(lon, lat)))
        ]
        print(own.kind, round(own.width_m), round(own.length_m), round(own.slope_deg, 1))
        assert own.floor.area > 10e6
        assert kind in (None, own.kind)


@pytest.mark.parametrize(
    ("elongation", "slope_deg", "kind"),
    [(3, 7, "Apennine"), (3.5, 7, "mixed"), (3.5, 18, "mixed"), (4, 18, "Alpine")],
)
def test_a_valley_between_the_two_classes_is_mixed(elongation, slope_deg, kind):
    """The S5 report's Apennine basins are 1 to 3 widths long, and its Alpine ones well over 3."""
    assert valley_class(elongation, slope_deg, is_coastal=False) == kind


def test_heights_in_feet(tmp_path):
    dem = write_dem(tmp_path / "d.tif", lambda x, y: valley(1500, 9000, 18)(x, y) / 0.3048)
    (found,) = find_basins(dem, height_units="ft").valleys
    assert (found.elevation_m, found.slope_deg) == pytest.approx((400, 18), rel=0.02)
    with pytest.raises(InputError, match="Leave crs= out"):
        find_basins(dem, crs="EPSG:32633")


def test_basins_in_a_notebook(tmp_path):
    west = gpd.GeoDataFrame(geometry=[shapely.box(-9000, -9000, 1000, 9000)], crs=LOCAL)
    found = find_basins(write_dem(tmp_path / "d.tif", valley(1500, 12000, 18)), geology=west)
    check_result(found)
    (row,) = found.to_dataframe().to_dict("records")
    assert (row["class"], row["length_m"]) == ("Alpine", pytest.approx(7000, abs=150))
    found.to_geodataframe().to_file(tmp_path / "b.gpkg")
    basins, site = read_basins(found.to_geodataframe()), TO_DEGREES(-2000, 250)
    check_result(basins)
    assert basins.at(*site) == read_basins(tmp_path / "b.gpkg").at(*site)
    assert basins.at(*site).flank_distance_m == pytest.approx(500, abs=60)

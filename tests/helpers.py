"""What several test modules need."""

import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
EXPECTED = ROOT / "tests" / "expected"
SQUARE = [[12, 42], [13, 42], [13, 43], [12, 43], [12, 42]]
ONE_ZONE = "zone,mw_min,mw_max,b,annual_rate,depth_km\nZ,5,6.5,1,0.2,10\n"


def outside_data(name):
    """A third party's file, which the project may not hold."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"needs third-party data at ../shared/data/{name}")
    return path


def write_zones(folder, parameters=ONE_ZONE, polygons=None, description=""):
    """`polygons` maps each zone to its loops, or to a whole GeoJSON geometry."""
    folder.mkdir(exist_ok=True)
    features = [
        {
            "type": "Feature",
            "properties": {"zone": zone},
            "geometry": shape
            if isinstance(shape, dict)
            else {"type": "Polygon", "coordinates": shape},
        }
        for zone, shape in (polygons or {"Z": [SQUARE]}).items()
    ]
    (folder / "polygons.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    (folder / "parameters.csv").write_text(parameters)
    (folder / "zones.toml").write_text(description)
    return folder


def write_law(
    folder,
    median,
    coefficients="period_s,s\n0.1,0.6\n10,0.6\n",
    sigma="s",
    extra="",
    units='spectrum = "cm"',
):
    folder.mkdir(exist_ok=True)
    (folder / "law.toml").write_text(
        f'form = "equation"\nlogarithm = "ln"\nmedian = "{median}"\nsigma = "{sigma}"\n{extra}\n'
        f"[units]\n{units}\n"
    )
    (folder / "coefficients.csv").write_text(coefficients)
    return folder


def copy_of(shipped, folder):
    return Path(shutil.copytree(ROOT / shipped, folder))


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))

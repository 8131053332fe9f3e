import numpy as np
import pandas as pd

from s5hazard.places.basemap import base_map
from s5hazard.places.municipalities import municipalities
from tests.helpers import ROOT, outside_data


def test_against_an_independent_list():
    other = pd.read_csv(outside_data("geo/comuni.csv"), dtype={"istat": str}, keep_default_na=False)
    other, ours = other.sort_values("istat", ignore_index=True), pd.DataFrame(municipalities())
    assert ours.istat.tolist() == other.istat.tolist()
    assert ours.province.tolist() == other.prov_abbr.tolist()
    apart_km = 111.2 * np.hypot(
        (ours.lon - other.lon) * np.cos(np.radians(ours.lat)), ours.lat - other.lat
    )
    print(apart_km.quantile([0.5, 0.99, 1]).round(1).to_dict())
    assert apart_km.median() < 0.5
    assert apart_km.quantile(0.99) < 3.5
    assert apart_km.max() < 15


def test_every_town_is_on_the_base_map():
    towns = pd.DataFrame(municipalities())
    assert base_map().in_italy(towns.lon.to_numpy(), towns.lat.to_numpy()).all()


def test_the_geography_is_small():
    assert sum(path.stat().st_size for path in (ROOT / "maps").iterdir()) < 3e6

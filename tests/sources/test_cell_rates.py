from dataclasses import replace

import numpy as np
import pytest

from s5hazard import load_zones
from s5hazard.places.grid import make_grid
from s5hazard.sources.cell_rates import CellIndex, cell_rates
from tests.helpers import EXPECTED, write_zones

CELLS = CellIndex(*make_grid((9, 39, 15, 45), 0.1).nodes(), 0.1)


def test_every_kind_of_source_keeps_its_rate():
    zones = load_zones(EXPECTED / "openquake_job" / "sources.xml")
    rates = cell_rates(zones, CELLS, np.arange(4, 9, 0.1), deepest_km=100)
    assert rates.sum() == pytest.approx(zones.to_dataframe().annual_rate.sum(), rel=1e-6)
    on_the_planar_fault = (np.abs(CELLS.lon - 14.05) < 0.1) & (np.abs(CELLS.lat - 42.15) < 0.2)
    assert rates[on_the_planar_fault].sum() == pytest.approx(0.006)


def test_listed_classes_are_spread_and_deep_earthquakes_left_out(tmp_path):
    table = "zone,mw,annual_rate,depth_km\nZ,5.1 5.3 5.5,0.4 0.2 0.1,10 60\n"
    zones = load_zones(write_zones(tmp_path / "z", table))
    rates = cell_rates(zones, CELLS, np.array([5, 5.1, 5.5, 6]), deepest_km=40)
    assert rates.sum(axis=0) == pytest.approx(np.array([0.2, 0.45, 0.05]) / 2, rel=1e-3)
    inside, edge = rates[CELLS.of(np.array([12.5, 12.0]), np.array([42.5, 42.5]))].sum(axis=1)
    assert (inside, edge) == pytest.approx((0.35 / 100, 0.35 / 200), rel=0.01)


@pytest.mark.parametrize("spacing_deg", [0.07, 0.1, 0.25])
def test_an_even_grid_of_points_is_even_in_cells_of_another_size(tmp_path, spacing_deg):
    steps = spacing_deg * np.arange(15)
    template = load_zones(write_zones(tmp_path / "z")).zones[0]
    zones = [
        replace(template, outlines=[np.array([[11 + x, 41 + y]])]) for x in steps for y in steps
    ]
    model = replace(load_zones(tmp_path / "z"), zones=tuple(zones))
    rates = cell_rates(model, CELLS, np.array([0, 10]), deepest_km=100)[:, 0]
    inner = (np.abs(CELLS.lon - 11.5) < 0.35) & (np.abs(CELLS.lat - 41.5) < 0.35)
    assert rates[inner] == pytest.approx(rates.sum() / len(zones) * (0.1 / spacing_deg) ** 2)

import numpy as np
import pytest

from s5hazard import InputError
from s5hazard.places.grid import make_grid
from s5hazard.places.municipalities import municipalities


def test_every_town_has_its_four_nodes():
    grid = make_grid(None, 0.05)
    columns = np.searchsorted(grid.lon, [town.lon for town in municipalities()])
    rows = np.searchsorted(grid.lat, [town.lat for town in municipalities()])
    assert all(grid.wanted[rows - i, columns - j].all() for i in (0, 1) for j in (0, 1))


def test_a_box():
    grid = make_grid("12.1,42,12.3,42.1", 0.1)
    assert (grid.lon.tolist(), grid.lat.tolist()) == ([12.1, 12.2, 12.3], [42, 42.1])


def test_region_names():
    assert (
        make_grid("emilia romagna,Sicily, valle d’aosta", 0.5).title
        == "Emilia-Romagna, Sicilia, Valle d'Aosta"
    )


@pytest.mark.parametrize(
    ("region", "spacing", "message"),
    [
        ("Umbira", 0.05, "umbria"),
        ("13,42,12,43", 0.05, "not a box"),
        (None, 0, "spacing"),
        (None, 0.001, "limit"),
    ],
)
def test_refusals(region, spacing, message):
    with pytest.raises(InputError, match=message):
        make_grid(region, spacing)

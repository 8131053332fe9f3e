import numpy as np
import pytest

from s5hazard.psha.rupture_distances import rupture_weights
from s5hazard.sources.ruptures import rectangle_distances_km


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("is_flat", [False, True])
def test_a_bent_fault_against_a_mesh(seed, is_flat):
    rng = np.random.default_rng(seed)
    corners = np.c_[np.cumsum(rng.uniform(2, 9, 4)), rng.uniform(-4, 4, 4), np.full(4, 2.0)]
    along = np.r_[0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum()]
    dip = rng.uniform(0.3, np.pi / 2)
    down, sites, nodes = (
        np.array([0, -np.cos(dip), np.sin(dip)]),
        rng.uniform(-15, 35, (30, 2)),
        np.arange(100.0),
    )
    shares, _ = rupture_weights(
        sites,
        np.c_[corners, along],
        down,
        9.0,
        np.array([[[along[-1], 9, 1]]]),
        False,
        is_flat,
        1.0,
        nodes,
    )
    line = np.column_stack(
        [np.interp(np.linspace(0, along[-1], 400), along, each) for each in corners.T]
    )
    mesh = (line[:, None] + np.linspace(0, 9, 100)[:, None] * down).reshape(-1, 3)
    exact = np.sqrt(
        ((mesh[:, :2] - sites[:, None]) ** 2).sum(axis=2) + (not is_flat) * mesh[:, 2] ** 2
    )
    np.testing.assert_allclose(shares[:, 0] @ nodes, exact.min(axis=1), atol=0.07)


def test_a_rectangle_slides_down_its_dip_to_stay_under_the_ground():
    """It dips 45 degrees east through a hypocentre 1 km deep, so its top is 1 km to the west."""
    east_km, north_km = np.array([-4.0, 3, 3]), np.array([0.0, 0, 14])
    found = rectangle_distances_km(
        east_km,
        north_km,
        strike_deg=0,
        dip_deg=45,
        length_km=20,
        width_km=10 * 2**0.5,
        depth_km=1,
        layer_km=(0, 15),
    )
    assert found["rjb_km"] == pytest.approx([3, 0, 4])
    assert found["rrup_km"] == pytest.approx([3, 8**0.5, 24**0.5])

import numpy as np
import pytest
from scipy.stats import norm

from s5hazard.psha.curves import levels_at

LEVELS = 10 ** np.arange(-3, 3, 0.1)


def test_lognormal_curves_are_inverted():
    rng = np.random.default_rng(0)
    mean, sigma = rng.uniform(-2, 2, (200, 1, 1)), rng.uniform(0.5, 0.9, (200, 1, 1))
    rates = (0.2 * norm.sf(np.log(LEVELS), mean, sigma)).astype(np.float32)
    years = np.array([10.0, 475, 10_000])
    exact = np.exp(norm.isf(1 / (0.2 * years[:, None]), mean, sigma))
    assert levels_at(rates, LEVELS, years) == pytest.approx(exact, rel=3e-4)


@pytest.mark.parametrize("scale", [0, 1e-3, 1e9, np.nan])
def test_a_rate_off_the_curve_gives_nothing(scale):
    rates = (scale * np.geomspace(1, 1e-6, len(LEVELS)))[None, None].astype(np.float32)
    assert np.isnan(levels_at(rates, LEVELS, np.array([475.0]))).all()

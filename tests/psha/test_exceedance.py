import numpy as np
import pytest
from scipy.stats import norm

from s5hazard.laws.law import Prediction
from s5hazard.psha.exceedance import exceedance_rates


def test_against_the_normal_distribution():
    rng = np.random.default_rng(0)
    ln_median, sigma = rng.normal(0, 1, (4, 3, 5)), rng.uniform(0.3, 0.9, (4, 3, 5))
    rates, levels = rng.uniform(0, 1, (4, 3)), np.geomspace(1e-5, 1e4, 50)
    tails = norm.sf(np.log(levels), ln_median[..., None], sigma[..., None])
    found = exceedance_rates(Prediction(ln_median, sigma, sigma, sigma), rates, levels)
    assert found == pytest.approx(np.einsum("ce,ceml->cml", rates, tails), rel=1.3e-4, abs=2e-15)

"""Faults and disaggregation against PEER's cases. With -rP these print the manual's figures."""

import numpy as np
import pytest
from scipy.stats import truncnorm

from s5hazard import disaggregate, pga_curves
from tests.psha import peer


def apart(tmp_path, name, code, truncation_sigmas):
    model, sites, levels_g = peer.case(tmp_path, name, truncation_sigmas)
    ours = -np.expm1(-pga_curves(sites, levels_g, model=model)).ravel()
    theirs = peer.expected(f"{code}/{name}").annual_poe.to_numpy()
    counted = theirs > 1e-6
    assert np.all(ours[~counted] < 3e-6) or truncation_sigmas == 0
    gaps = np.abs(ours[counted] / theirs[counted] - 1)
    print(
        f"{name}, {code}: {gaps.size} points, median {np.median(gaps):.2%}, 90% under "
        f"{np.quantile(gaps, 0.9):.2%}, most {gaps.max():.2%}"
    )
    return gaps


@pytest.mark.parametrize("case", range(1, 8))
def test_without_scatter(tmp_path, case):
    gaps = apart(tmp_path, f"Set1-Case{case}", "haz45" if case in (1, 2, 4) else "nshmp-haz", 0)
    assert np.median(gaps) < 0.01
    assert np.quantile(gaps, 0.8) < 0.03


@pytest.mark.parametrize(
    ("name", "truncation_sigmas"),
    [("Set1-Case8a", None), ("Set1-Case8c", 3), ("Set2-Case1", None)],
)
def test_with_scatter(tmp_path, name, truncation_sigmas):
    assert apart(tmp_path, name, "haz45", truncation_sigmas).max() < 0.03


def test_case_8b_and_its_one_point_off_haz45(tmp_path):
    """That point, site 5 at 0.6 g, comes from the very edge of the cut. A quadrature settles it."""
    gaps = np.sort(apart(tmp_path, "Set1-Case8b", "haz45", 2))
    assert gaps[-2] < 0.03
    model, sites, _ = peer.case(tmp_path / "again", "Set1-Case8b", 2)
    evenly = (np.arange(400) + 0.5) / 400
    along_km = 0.09 * 111.195 + evenly[:, None] * (0.2248 * 111.195 - 200**0.5)
    rrup_km = np.hypot(along_km, evenly * (12 - 50**0.5))
    ln_median = -0.624 + 6 - 2.1 * np.log(rrup_km + np.exp(1.29649 + 0.25 * 6))
    rate = 0.016042517 * truncnorm.sf((np.log(0.6) - ln_median) / 0.55, -2, 2).mean()
    assert pga_curves(sites, [0.6], model=model)[4, 0] == pytest.approx(rate, rel=0.003)


@pytest.mark.parametrize("level_g", [0.05, 0.187, 0.35])
def test_disaggregation(tmp_path, level_g):
    model, _, _ = peer.case(tmp_path, "Set2-Case1", None)
    found = disaggregate(
        lon=-65, lat=0, period_s="pga", level=level_g, mw_bin=0.1, distance_bin_km=20, model=model
    )
    by_km = found.shares.sum(axis=2)[:20]
    ours = np.c_[by_km[:, :5], by_km[:, 5:].sum(axis=1)].ravel()
    theirs = (
        peer.expected("haz45/Set2-Case1-deaggregation")
        .query("pga_g == @level_g")
        .fraction.to_numpy()
    )
    gaps = np.abs(ours / np.maximum(theirs, 1e-30) - 1)[theirs > 0.001]
    print(
        f"{level_g} g: {gaps.size} bins, median {np.median(gaps):.2%}, most {gaps.max():.2%}; most "
        f"in share {np.abs(ours - theirs).max():.5f}"
    )
    assert gaps.max() < 0.03
    for row in peer.expected("haz45/Set2-Case1").query("pga_g == @level_g").itertuples():
        assert found.mean.mw == pytest.approx(row.mean_m, abs=0.01)
        assert found.mean.distance_km == pytest.approx(row.mean_rrup_km, rel=0.01)
        assert found.mean.epsilon == pytest.approx(row.mean_eps, abs=0.02)
        rates = peer.expected("haz45/Set2-Case1-by-source").query("pga_g == @level_g").annual_rate
        ours = [
            found.annual_rate * found.source_shares[each] for each in ("Area", "Fault B", "Fault C")
        ]
        assert ours == pytest.approx(rates.tolist()[:3], rel=0.03)

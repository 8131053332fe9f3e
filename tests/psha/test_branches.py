import numpy as np
import pytest
from scipy.stats import norm, truncnorm

from s5hazard import InputError, Sites, compute_hazard, load_law, load_model, report_model
from s5hazard.psha import branches, engine
from tests.helpers import write_law, write_zones

HERE = Sites.at([12.5, 13.4], [42.5, 42.35], vs30=[800, 300])
TWO_RATES = "zone,mw_min,mw_max,b,annual_rate_low,annual_rate_high,depth_km\nZ,5,6.5,1,0.1,0.4,10"


def hazard(model, periods_s, **options):
    return compute_hazard(HERE, model=model, periods_s=periods_s, return_periods_y=[475], **options)


def test_branches_and_fractiles_in_closed_form(tmp_path):
    zones = write_zones(tmp_path / "z", TWO_RATES, description="[branches]\nlow = 0.7\nhigh = 0.3")
    small, large = (write_law(tmp_path / f"law{cm}", f"ln({cm})") for cm in (1, 3))
    model = load_model(zones=zones, law=small, law_up_to_s={2: {small: 0.25, large: 0.75}})
    found = hazard(model, [2, 5], by_branch=True)
    exact = np.outer([1, 3], np.exp(0.6 * norm.isf(1 / (475 * np.array([0.1, 0.4]))))).ravel()
    tree = found.branches
    assert tree.names == ("z, low, law1", "z, high, law1", "z, low, law3", "z, high, law3")
    np.testing.assert_allclose(tree.weights.T, [[0.175, 0.075, 0.525, 0.225], [0.7, 0.3, 0, 0]])
    np.testing.assert_allclose(tree.sd_cm[0, 0].T, [exact, [*exact[:2], np.nan, np.nan]], 1e-3)
    np.testing.assert_allclose(
        tree.fractiles_cm()[0, 0].T, [exact[[0, 2, 3]], exact[[0, 0, 1]]], 1e-3
    )
    at_mean = norm.sf(np.log(found.sd_cm[0, 0, 0] / np.array([1, 3])) / 0.6) @ [0.25, 0.75]
    assert 0.19 * at_mean == pytest.approx(1 / 475, rel=1e-3)


def test_a_branch_is_what_it_gives_alone_and_memory_limits_change_nothing(monkeypatch):
    model = load_model(law={"s5": 0.5, "faccioli_2010": 0.5}, mmax_shifts={0: 0.5, 0.3: 0.5})
    whole = hazard(model, [1, 10], by_branch=True)
    alone = load_model(law="faccioli_2010", branches={"statistical": 1}, mmax_shifts={0.3: 1})
    index = whole.branches.names.index("zs9, statistical, Mmax+0.3, faccioli_2010")
    np.testing.assert_allclose(
        whole.branches.sd_cm[:, :, index], hazard(alone, [1, 10]).sd_cm, 1e-3
    )
    monkeypatch.setattr(engine, "_KERNEL_BYTES", 1)
    in_parts = hazard(model, [1, 10], by_branch=True)
    np.testing.assert_allclose(in_parts.branches.sd_cm, whole.branches.sd_cm, 1e-5)
    np.testing.assert_allclose(in_parts.annual_rates, whole.annual_rates, 1e-5)


@pytest.mark.parametrize("law", ["s5", "boore_atkinson_2008"])
def test_branches_in_one_pass_are_those_taken_apart_on_many_grounds(tmp_path, monkeypatch, law):
    zones = write_zones(tmp_path / "z", TWO_RATES, description="[branches]\nlow = 0.7\nhigh = 0.3")
    model = load_model(zones=zones, law=law, mmax_shifts={-0.2: 0.3, 0: 0.4, 0.33: 0.3})
    sites = Sites.at(np.linspace(12, 13, 7), np.full(7, 42.5), vs30=np.linspace(200, 900, 7))
    options = {"model": model, "periods_s": [1, 4], "site_terms": "law", "by_branch": True}
    monkeypatch.setattr(branches, "_BRANCHES_AT_ONCE", 4)
    together = compute_hazard(sites, **options).branches
    monkeypatch.setattr(branches, "_BRANCHES_AT_ONCE", 1)
    apart = compute_hazard(sites, **options).branches
    assert together.names == apart.names
    assert np.isfinite(together.sd_cm).all()
    np.testing.assert_allclose(together.sd_cm, apart.sd_cm, 2e-3)


def test_a_branch_of_no_weight_moves_no_fractile(tmp_path):
    zones = write_zones(tmp_path / "z", TWO_RATES, description="[branches]\nlow = 0\nhigh = 1")
    found = hazard(load_model(zones=zones), [2], by_branch=True)
    assert found.branches.names == ("z, low, s5", "z, high, s5")
    np.testing.assert_allclose(found.branches.fractiles_cm([1])[:, :, 0], found.sd_cm, 1e-3)


def test_truncation(tmp_path):
    model = load_model(
        law=write_law(tmp_path / "law", "ln(3)"),
        zones=write_zones(tmp_path / "z"),
        truncation_sigmas=3,
    )
    exact = 3 * np.exp(0.6 * truncnorm.isf(1 / 95, -3, 3))
    assert hazard(model, [1]).sd_cm[0].item() == pytest.approx(exact, rel=1e-3)


def test_a_disc_reaches_the_site_within_its_radius(tmp_path):
    """The law gives much motion at Rjb = 0, and else none."""
    law = write_law(tmp_path / "law", "where(rjb_km > 0, -9, 9)")
    zones = write_zones(tmp_path / "z", "zone,mw,annual_rate,depth_km\nZ,7.3,1,10")
    found = hazard(load_model(law=law, zones=zones, events="disc"), [1])
    square_km2 = 111.195**2 * np.cos(np.radians(42.5))
    rate = np.interp(1, found.levels_cm, found.annual_rates[0, 0])
    assert rate == pytest.approx(10 ** (-3.49 + 0.91 * 7.3) / square_km2, rel=0.05)


def test_the_reports_tree_against_a_plain_sum_over_epicentres(tmp_path):
    table = "zone,mw,annual_rate,depth_km,mechanism\nZ,5.5 7,0.1 0.01,10,normal"
    found = hazard(report_model(zones=write_zones(tmp_path, table)), [5, 5.5])
    evenly = (np.arange(150) + 0.5) / 150 - 0.5
    repi_km = 111.195 * np.hypot(evenly[:, None], evenly * np.cos(np.radians(42.5))).reshape(-1, 1)
    mw, rates = np.array([5.5, 7]), np.array([0.1, 0.01])
    scenarios = {
        "mw": mw,
        "rhypo_km": np.hypot(repi_km, 10),
        "rjb_km": np.maximum(repi_km - np.sqrt(10 ** (-3.49 + 0.91 * mw) / np.pi), 0),
        "vs30": np.array(800),
        "rake_deg": np.array(np.nan),
    }
    by_law = []
    for name in ("s5", "boore_atkinson_2008"):
        motion = load_law(name).predict([5, 5.5], scenarios)
        by_law.append(
            rates
            @ norm.sf(np.log(found.sd_cm[0, 0]), motion.ln_median, motion.sigma_ln).mean(axis=0)
        )
    assert [np.mean(by_law, axis=0)[0], by_law[0][1]] == pytest.approx([1 / 475] * 2, rel=0.005)


def test_a_law_need_only_cover_its_own_band():
    model = load_model(law_up_to_s={4: "bindi_2011"})
    assert hazard(model, None).periods_s[-1] == 20
    with pytest.raises(InputError, match="bindi_2011 covers"):
        hazard(load_model(law_up_to_s={5: "bindi_2011"}), [5])

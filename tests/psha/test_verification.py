"""The engine against other programs, a closed form, and itself at half the steps."""

import json
import os

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from s5hazard import Sites, Steps, compute_hazard, load_model, pga_curves
from s5hazard.hazard.bilinear import corner_period
from s5hazard.places.municipalities import municipalities
from tests.helpers import EXPECTED, outside_data, write_law, write_zones

SADIGH = "c1 + c2*mw + c3*(8.5 - mw)^2.5 + c4*ln(rrup_km + exp(c5 + c6*mw)) + c7*ln(rrup_km + 2)"
EXTREME_YEARS = [10, 72, 475, 2475, 10_000]


@pytest.fixture(scope="module")
def towns():
    every = municipalities()
    return Sites.at([town.lon for town in every], [town.lat for town in every])


@pytest.fixture(scope="module")
def national(towns):
    return compute_hazard(towns, return_periods_y=EXTREME_YEARS)


@pytest.fixture(scope="module")
def some():
    """The sweeps take every eighth municipality, or with S5HAZARD_EVERY_TOWN=1 all of them."""
    chosen = municipalities()[:: 1 if os.environ.get("S5HAZARD_EVERY_TOWN") else 8]
    towns = Sites.at([town.lon for town in chosen], [town.lat for town in chosen])
    return towns, compute_hazard(towns, return_periods_y=EXTREME_YEARS)


def test_against_openquake():
    expected = pd.read_csv(EXPECTED / "uhs_openquake.csv")
    sites = expected.drop_duplicates("site")
    hazard = compute_hazard(Sites.at(sites.lon, sites.lat), periods_s=[0.5, 1, 2, 5, 10])
    apart = np.abs(hazard.sd_cm.ravel() / expected.sd_cm - 1)
    print(f"{len(apart)} ordinates: median {np.median(apart):.2%}, most {np.max(apart):.2%}")
    assert len(apart) == 240
    assert np.max(apart.to_numpy()) < 0.004  # the README's figure
    assert np.median(apart) < 0.001


@pytest.mark.parametrize("case", [10, 11])
def test_peer_set_1(tmp_path, case):
    source = json.loads(outside_data(f"peer-psha/cases/Set1-Case{case}.json").read_text())[
        "sources"
    ][0]
    sadigh = pd.read_csv(outside_data("peer-psha/sadigh1997_rock.csv"))
    law = write_law(
        tmp_path / "sadigh",
        SADIGH,
        sadigh[sadigh.magnitude_range == "M<=6.5"].to_csv(index=False),
        sigma="where(mw <= 7.21, sigma0 + sigma_slope*mw, sigma_large_m)",
        units='spectrum = "g"\npga = "g"',
    )
    zones = write_zones(
        tmp_path / "area",
        "zone,mw_min,mw_max,b,annual_rate,depth_km,mechanism\n"
        f"Z,5,6.5,0.9,0.0395,{' '.join(map(str, source['depths_km']))},strike-slip",
        {"Z": [source["polygon_lon_lat"]]},
    )
    expected = pd.read_csv(EXPECTED / f"peer_set1_case{case}_quadrature.csv")
    sites = expected.drop_duplicates("site")
    rates = pga_curves(
        Sites.at(sites.lon, sites.lat),
        expected.pga_g.unique(),
        model=load_model(law=law, zones=zones),
    )
    apart = np.abs(-np.expm1(-rates.ravel()) / expected.annual_poe - 1)[expected.annual_poe > 1e-6]
    print(f"case {case}, {len(apart)} points: most {np.max(apart):.2%}")
    assert np.max(apart.to_numpy()) < 0.01


def test_a_law_without_distance_or_magnitude_has_a_closed_form(tmp_path):
    model = load_model(
        law=write_law(tmp_path / "law", "ln(3)"), zones=write_zones(tmp_path / "zones")
    )
    hazard = compute_hazard(
        Sites.at(12.2, 41.9), model=model, periods_s=[10], return_periods_y=EXTREME_YEARS
    )
    exact = 3 * np.exp(0.6 * norm.isf(1 / (0.2 * np.array(EXTREME_YEARS))))
    assert hazard.sd_cm.ravel() == pytest.approx(exact, rel=3e-4)


def test_halving_every_step(some):
    towns, national = some
    steps = Steps(
        ring_km=Steps.ring_km / 2, magnitude=Steps.magnitude / 2, level_log10=Steps.level_log10 / 2
    )
    finer = compute_hazard(towns, model=load_model(steps=steps), return_periods_y=EXTREME_YEARS)
    moved = np.nanmax(np.abs(finer.sd_cm / national.sd_cm - 1))
    print(f"most {moved:.2%}")
    assert np.array_equal(np.isnan(finer.sd_cm), np.isnan(national.sd_cm))
    assert 0 < moved < 0.003


def test_corner_period_against_all_400_periods(some):
    towns, national = some
    full = compute_hazard(towns, periods_s=np.arange(1, 401) / 20, return_periods_y=EXTREME_YEARS)
    apart = np.nanmax(
        np.abs(national.td_s / corner_period(full.periods_s, full.sd_cm, full.sd_cm[..., 199]) - 1)
    )
    print(f"most {apart:.2%}")
    assert apart < 0.01


def test_only_sardinia_and_lampedusa_are_outside(national):
    outside = {
        town
        for town, d10 in zip(municipalities(), national.d10_cm, strict=True)
        if np.isnan(d10).any()
    }
    assert outside == {
        t for t in municipalities() if t.region == "Sardegna" or t.name == "Lampedusa e Linosa"
    }
    assert np.nanmin(national.sd_cm) > 0


def test_a_site_does_not_depend_on_its_company(towns, national):
    alone = compute_hazard(
        Sites.at(towns.lon[5000], towns.lat[5000]), return_periods_y=EXTREME_YEARS
    )
    assert alone.sd_cm[0] == pytest.approx(national.sd_cm[5000], rel=1e-5)

"""Ruptures far longer than their area or point source is wide, against a plain sum.

With -rP the tests print the largest differences.
"""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

from s5hazard import Sites, compute_hazard, load_law, load_model
from tests.psha import quadrature as plain

ANNUAL_RATE, LAYER_KM, PERIOD_S, YEARS = 0.004, 12, 2.0, [475, 2475]
SOURCE = """<nrml xmlns:gml="http://www.opengis.net/gml"><sourceModel>
<{kind}Source id="L"><{kind}Geometry>{place}
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>{layer_km}</lowerSeismoDepth>
</{kind}Geometry><magScaleRel>PeerMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<incrementalMFD minMag="{mw}" binWidth="0.1"><occurRates>{rate}</occurRates></incrementalMFD>
<nodalPlaneDist><nodalPlane probability="1" strike="{strike}" dip="90" rake="0"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="7"/></hypoDepthDist>
</{kind}Source></sourceModel></nrml>"""


def source_about(kind, half_deg):
    """Its place in NRML, and epicentres spread evenly over it."""
    if kind == "point":
        return "<gml:Point><gml:pos>15 40</gml:pos></gml:Point>", [(15, 40)]
    corners = (15, 40) + half_deg * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    ring = f"<gml:LinearRing><gml:posList>{' '.join(map(str, corners.flat))}</gml:posList>"
    steps = half_deg * (2 * plain.middles(60) - 1)
    return (
        f"<gml:Polygon><gml:exterior>{ring}</gml:LinearRing></gml:exterior></gml:Polygon>",
        plain.flat(15 + steps, 40 + steps[:, None]).T,
    )


def plain_sd_cm(law, mw, distances_km):
    scenarios = {"mw": mw, "rake_deg": 0, "vs30": 800, law.main_distance: distances_km}
    motion = law.predict([PERIOD_S], {name: np.array(each) for name, each in scenarios.items()})

    def excess(ln_cm, years):
        return ANNUAL_RATE * ndtr((motion.ln_median - ln_cm) / motion.sigma_ln).mean() - 1 / years

    return [np.exp(brentq(excess, -10, 10, (years,))) for years in YEARS]


@pytest.mark.parametrize("law", ["lanzano_2019_rjb", "cauzzi_2015"])
@pytest.mark.parametrize("mw", [6.5, 7.0, 7.4])
@pytest.mark.parametrize(("kind", "half_deg"), [("point", 0), ("area", 0.02), ("area", 0.2)])
def test_sites_along_the_strike_and_off_it(tmp_path, kind, half_deg, mw, law):
    random = np.random.default_rng(5)
    strike, length_km = random.uniform(0, 360), 10 ** (mw - 4) / LAYER_KM
    place, epicentres = source_about(kind, half_deg)
    (tmp_path / "long.xml").write_text(
        SOURCE.format(
            kind=kind, place=place, layer_km=LAYER_KM, mw=mw, rate=ANNUAL_RATE, strike=strike
        )
    )
    along_km = random.uniform(-0.62, 0.62, 60) * length_km
    ahead = np.sin(np.radians(strike)), np.cos(np.radians(strike))
    east_km, north_km = np.outer(ahead, along_km) + random.normal(0, 6, (2, 60))
    km_a_degree = np.radians(plain.RADIUS_KM)
    lon, lat = 15 + east_km / km_a_degree / np.cos(np.radians(40)), 40 + north_km / km_a_degree
    found = compute_hazard(
        Sites.at(lon, lat),
        model=load_model(zones=tmp_path / "long.xml", law=law),
        periods_s=[PERIOD_S],
        return_periods_y=YEARS,
    ).sd_cm[..., 0]
    # The ruptures fill the layer and so reach the ground, where Rrup is Rjb.
    loaded = load_law(law)
    expected = [
        plain_sd_cm(loaded, mw, plain.to_vertical_rupture_km(site, epicentres, strike, length_km))
        for site in zip(lon, lat, strict=True)
    ]
    gaps = np.abs(found / expected - 1)
    print(f"median {np.median(gaps):.2%}, most {gaps.max():.2%}")
    assert gaps.max() < 0.03

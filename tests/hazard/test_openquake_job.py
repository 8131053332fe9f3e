"""OpenQuake's job.ini. The invented job has a site beside each kind of source."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import truncnorm

from s5hazard import (
    InputError,
    InputWarning,
    Sites,
    compute_hazard,
    design_spectrum,
    load_law,
    load_model,
    read_model,
    run_hazard_job,
    sensitivity,
)
from s5hazard.hazard.job_file import load_job
from tests.helpers import EXPECTED, copy_of, edit, write_table_law

POINT = """<nrml><sourceModel><sourceGroup tectonicRegion="Active Shallow Crust">
<pointSource id="P"><pointGeometry><Point><pos>13 42</pos></Point>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
<magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="5" maxMag="7"/>
<nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" rake="0"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="10"/></hypoDepthDist>
</pointSource></sourceGroup></sourceModel></nrml>"""
SMALL = {
    "calculation_mode": "classical",
    "source_model_file": "point.xml",
    "width_of_mfd_bin": 0.5,
    "gsim": "BooreEtAl2014",
    "sites": "13 42.3",
    "reference_vs30_value": 600,
    "maximum_distance": 200,
    "investigation_time": 50,
    "intensity_measure_types_and_levels": '{"SA(2.0)": [1e-8, 0.01]}',
    "poes": 0.1,
}


def small_job(folder, **changes):
    (folder / "point.xml").write_text(POINT)
    lines = [f"{key} = {value}\n" for key, value in (SMALL | changes).items() if value is not None]
    (folder / "job.ini").write_text("[general]\n" + "".join(lines))
    return folder / "job.ini"


def loaded(path):
    return load_job(path, sites=None, law=None, zones=None)


def results(path, name="uhs"):
    shutil.rmtree(path.parent / "out", ignore_errors=True)
    run_hazard_job(path, out=path.parent / "out")
    return pd.read_csv(path.parent / "out" / f"{name}.csv")


def test_three_regions_and_every_kind_of_source_against_openquake(cli):
    assert cli("hazard", EXPECTED / "openquake_job" / "job.ini", "--out", "out").status == 0
    pga = pd.read_csv("out/pga.csv").rename(columns={"pga_g": "psa_g"}).assign(period_s=0.0)
    expected = pd.read_csv(EXPECTED / "openquake_job.csv")
    both = expected.merge(pd.concat([pd.read_csv("out/uhs.csv"), pga]))
    apart = (both.psa_g / both.openquake_g - 1).abs()
    print(f"median {apart.median():.2%}, most {apart.max():.2%}")
    assert len(both) == len(expected) == 72
    # The ruptures of the multi-section fault are not quite Poisson, as a note says.
    assert apart[~both.site.isin(["system", "slipping"])].max() < 0.005
    # OpenQuake rounds that fault's sides to whole km, so its slip acts on 555 km2 and not 548.
    assert apart[both.site == "slipping"].max() < 555 / 548 - 1
    assert apart.max() < 0.025
    notes = " ".join(json.loads(Path("out/run.json").read_text())["notes"])
    assert "The ruptures of system are not Poisson" in notes
    assert "moves it in area, grid" in notes


def test_all_that_cannot_be_honoured_is_refused_at_once(cli, tmp_path):
    job = copy_of("tests/expected/openquake_job", tmp_path / "job")
    edit(job / "job.ini", "use_rates", "disagg_by_src")
    edit(job / "job.ini", "truncation_level", "truncation_levl")
    edit(job / "job.ini", '"PGA"', '"AvgSA"')
    edit(job / "gmpe_tree.xml", "BooreEtAl2014", "ZhaoEtAl2006Asc")
    edit(job / "gmpe_tree.xml", "sigma_mu_epsilon", "dl2l")
    edit(job / "source_tree.xml", "bGRRelative", "simpleFaultDipRelative")
    edit(job / "other_areas.xml", "WC1994", "GSCCascadia")
    edit(job / "sites.csv", "420", "fast")
    outcome = cli("hazard", job / "job.ini", "--out", "out")
    assert outcome.status == 2
    named = "disagg_by_src truncation_level AvgSA ZhaoEtAl2006Asc dl2l simpleFaultDipRelative"
    assert not [each for each in [*named.split(), "GSCCascadia", "fast"] if each not in outcome.err]
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"calculation_mode": "event_based"}, "'event_based' is not supported"),
        ({"maximum_distance": '{"Volcanic": 100}'}, "none for the region 'Active Shallow Crust'"),
        ({"maximum_distance": "__import__('os')"}, "cannot be read"),
        ({"investigation_time": None}, "investigation_time: it is missing"),
        ({"reference_vs30_value": None}, "reference_vs30_value: it is missing"),
        ({"sites": "13 42.3 5"}, "at no depth"),
        ({"sites": "42.3 13"}, "look swapped"),
        ({"sites_csv": "more.csv"}, "2 of them are given"),
        ({"poes": 1.5}, "poes: '1.5'"),
        ({"intensity_measure_types_and_levels": '{"SA(15)": [0.1]}'}, "never extrapolated"),
    ],
)
def test_a_faulty_key_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        loaded(small_job(tmp_path, **changes))


@pytest.mark.parametrize(
    ("changes", "lowest", "highest"),
    [
        ({}, 5, 7),
        ({"width_of_mfd_bin": 0.4}, 5.2, 7.2),  # 12.5 and 17.5 bins: OpenQuake rounds halves up
        ({"minimum_magnitude": 6}, 6, 7),
        # The site is 34.8 km from the hypocentre, and that is the reach at Mw 6.24.
        ({"maximum_distance": "[(5, 10), (7, 50)]"}, 6, 7),
        ({"maximum_distance": "[(5, 10), (7, 49)]"}, 6.5, 7),
    ],
)
def test_which_earthquakes_count(tmp_path, changes, lowest, highest):
    curve = results(small_job(tmp_path, **changes), "hazard_curves")
    rate = 10 ** (4 - lowest) - 10 ** (4 - highest)
    assert curve.annual_rate[0] == pytest.approx(rate, rel=1e-3)
    assert curve.poe[0] == pytest.approx(1 - math.exp(-50 * rate), rel=1e-3)


def test_a_curve_and_a_spectrum_are_those_of_the_closed_form(tmp_path):
    job = small_job(tmp_path, truncation_level=2)
    spectrum, curve = results(job), results(job, "hazard_curves")
    mw = np.arange(5.25, 7, 0.5)
    inputs = {"mw": mw, "rjb_km": math.radians(0.3) * 6371, "vs30": 600, "rake_deg": 0}
    motion = load_law("boore_2014").predict([2.0], {k: np.array(v) for k, v in inputs.items()})

    def rate_above(psa_g):
        z = (math.log(psa_g * 980.665 / math.pi**2) - motion.ln_median) / motion.sigma_ln
        return (10 ** (4.25 - mw) - 10 ** (3.75 - mw)) @ truncnorm(-2, 2).sf(z[:, 0])

    assert curve.annual_rate[1] == pytest.approx(rate_above(0.01), rel=0.005)
    assert spectrum.return_period_y[0] == pytest.approx(474.56, abs=0.01)
    assert rate_above(spectrum.psa_g[0]) == pytest.approx(1 / 474.56, rel=0.005)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("model.csv", "lon,lat,vs30,z1pt0,vs30measured\n13,42.31,300,250,1\n14,42,900,-999,0\n"),
        (
            "model.xml",
            '<nrml><siteModel><site lon="14" lat="42" vs30="900" vs30Type="inferred" z1pt0="9"/>'
            '<site lon="13" lat="42.31" vs30="300" vs30Type="measured" z1pt0="250"/>'
            "</siteModel></nrml>",
        ),
    ],
)
def test_sites_take_the_nearest_point_of_the_site_model(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    job = loaded(small_job(tmp_path, site_model_file=name, sites="13 42.3, 13.9 42.1"))
    assert [each.vs30 for each in job.sites.grounds] == [300, 900]
    assert job.sites.parameters["z1_m"][0] == 250
    assert job.sites.parameters["vs30_measured"].tolist() == [1, 0]
    assert "over 5 km from the sites 2, and up to 14 km" in job.notes[0]


def test_sites_without_a_header(tmp_path):
    (tmp_path / "sites.csv").write_text("13,42.3\n13.5,42\n")
    sites = loaded(small_job(tmp_path, sites=None, sites_csv="sites.csv")).sites
    assert (sites.lon.tolist(), [each.vs30 for each in sites.grounds]) == ([13, 13.5], [600, 600])


def test_a_region_is_filled_with_sites(tmp_path):
    square = "12.5 42, 13.5 42, 13.5 43, 12.5 43"
    sites = loaded(small_job(tmp_path, sites=None, region=square, region_grid_spacing=5)).sites
    area_km2 = 111.2**2 * math.cos(math.radians(42.5))
    assert len(sites) == pytest.approx(area_km2 / 25, rel=0.06)
    assert np.diff(np.unique(sites.lat)) == pytest.approx(5 / 111.195, abs=2e-5)


def test_any_other_gmpe_comes_in_as_a_table(tmp_path):
    distances_km = np.expm1(np.linspace(0, math.log(251), 30))
    write_table_law(tmp_path / "Other2030", load_law("boore_2014"), [2.0], distances_km, (400, 600))
    tabulated = results(small_job(tmp_path, gsim="Other2030")).sd_cm
    assert tabulated[0] == pytest.approx(results(small_job(tmp_path)).sd_cm[0], rel=0.005)


def test_quantiles_are_those_of_the_branches(tmp_path):
    branches = "".join(
        f"<logicTreeBranch branchID='{name}'><uncertaintyModel>{name}</uncertaintyModel>"
        "<uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>"
        for name in ("BooreEtAl2014", "CauzziEtAl2014")
    )
    (tmp_path / "tree.xml").write_text(
        "<nrml><logicTree><logicTreeBranchSet uncertaintyType='gmpeModel' "
        f"applyToTectonicRegionType='*'>{branches}</logicTreeBranchSet></logicTree></nrml>"
    )
    job = small_job(tmp_path, gsim=None, gsim_logic_tree_file="tree.xml", quantiles="0.1 0.9")
    found = results(job, "fractiles")
    alone = [
        results(small_job(tmp_path, gsim=e)).sd_cm[0] for e in ("BooreEtAl2014", "CauzziEtAl2014")
    ]
    assert [found.p10_cm[0], found.p90_cm[0]] == pytest.approx(sorted(alone), rel=1e-3)


def test_a_job_is_a_model_for_other_commands(cli, tmp_path):
    job = small_job(tmp_path, width_of_mfd_bin=0.05)
    options = "--lon", 13, "--lat", 42.3, "--period", 2, "--format", "json"
    found = json.loads(cli("disaggregate", *options, "--model", job).out)
    model = load_model(zones=tmp_path / "point.xml", law="boore_2014")
    expected = compute_hazard(
        Sites.at(13, 42.3), model=model, periods_s=[2], return_periods_y=[475]
    )
    assert found["level"] == pytest.approx(expected.sd_cm.item(), rel=0.002)


def test_a_misspelt_region_is_not_passed_over(tmp_path):
    path = small_job(tmp_path, maximum_distance='{"Active Shalow Crust": 50, "default": 200} ; km')
    assert any("No source is in 'Active Shalow" in each for each in loaded(path).model.notes)
    (tmp_path / "tree.xml").write_text(
        """<nrml><logicTree><logicTreeBranchSet branchSetID="a" uncertaintyType="sourceModel">
        <logicTreeBranch branchID="m"><uncertaintyModel>point.xml</uncertaintyModel>
        <uncertaintyWeight>1</uncertaintyWeight></logicTreeBranch></logicTreeBranchSet>
        <logicTreeBranchSet branchSetID="b" uncertaintyType="maxMagGRAbsolute"
        applyToTectonicRegionType="Active Shalow Crust"><logicTreeBranch branchID="x">
        <uncertaintyModel>6.5</uncertaintyModel><uncertaintyWeight>1</uncertaintyWeight>
        </logicTreeBranch></logicTreeBranchSet></logicTree></nrml>"""
    )
    with pytest.raises(InputError, match="no source is in the region 'Active Shalow Crust'"):
        loaded(small_job(tmp_path, source_model_file=None, source_model_logic_tree_file="tree.xml"))


def test_slips_in_a_site_model_and_decimal_commas_are_named(tmp_path):
    with pytest.raises(InputError, match=r"poes: .* needs a decimal point"):
        loaded(small_job(tmp_path, poes="0,1 0,02"))
    path = small_job(tmp_path, site_model_file="sites.csv")
    (tmp_path / "sites.csv").write_text("lon,lat,vs30,z1pt0\n13,42.3,400,0.6\n")
    with pytest.raises(InputError, match=r"line 2.*in m, and not in km"):
        loaded(path)
    (tmp_path / "sites.csv").write_text("lon,lat,vs30,z1p0\n13,42.3,400,600\n")
    with pytest.warns(InputWarning, match="z1p0 is not read"):
        loaded(path)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"site_model_file": "model.csv"}, "the column vs30_mean is not read"),
        ({"reference_vs30_value": 250, "reference_depth_to_1pt0km_per_sec": 0.5}, "in m, not km"),
    ],
)
def test_a_ground_that_would_be_misread_is_refused(tmp_path, changes, words):
    (tmp_path / "model.csv").write_text("lon,lat,vs30_mean\n13,42.3,250\n")
    with pytest.raises(InputError, match=words):
        loaded(small_job(tmp_path, **changes))


def test_sources_that_may_count_twice(tmp_path):
    def job(files):
        (tmp_path / "tree.xml").write_text(
            '<nrml><logicTree><logicTreeBranchSet uncertaintyType="sourceModel" branchSetID="s">'
            f'<logicTreeBranch branchID="a"><uncertaintyModel>{files}</uncertaintyModel>'
            "<uncertaintyWeight>1</uncertaintyWeight></logicTreeBranch></logicTreeBranchSet>"
            "</logicTree></nrml>"
        )
        return small_job(tmp_path, source_model_file=None, source_model_logic_tree_file="tree.xml")

    with pytest.raises(InputError, match="names a file twice"):
        loaded(job("point.xml point.xml"))
    (tmp_path / "copy.xml").write_text(POINT)
    notes = read_model(job("point.xml copy.xml")).range_notes()
    assert any("have the ids P" in each for each in notes)


def test_a_least_magnitude_that_is_not_applied_is_cautioned(tmp_path):
    model = read_model(small_job(tmp_path, minimum_magnitude=6), zones=tmp_path / "point.xml")
    assert any("minimum_magnitude is not applied" in each for each in model.range_notes())


def test_sensitivity_scales_a_reach_that_goes_by_magnitude(tmp_path):
    def spectrum(factor):
        reach = [(5, 20 * factor), (7, 100 * factor)]
        model = read_model(small_job(tmp_path, maximum_distance=reach))
        return design_spectrum(lon=13, lat=42.4, model=model, periods_s=[2])

    table = sensitivity(spectrum(1), period_s=2, other_zones=[]).to_dataframe().set_index("name")
    assert table.sd_cm["Reach: 200 km"] == pytest.approx(spectrum(2).uhs_cm.item(), rel=1e-3)

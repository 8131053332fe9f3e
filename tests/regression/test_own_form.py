import numpy as np
import pandas as pd
import pytest

from s5hazard import (
    FitSettings,
    InputError,
    fit_law,
    load_law,
    rank_laws,
    read_observations,
    save_law,
)
from tests.regression.helpers import network, with_station_terms

HINGED = """
logarithm = "ln"
median = "e1 + source + c*ln(r) + k*ln(vs30/800) + d*north*r"

[define]
r = "sqrt(rhypo_km^2 + h^2)"
source = "where(mw < Mh, b1, b2)*(mw - Mh)"

[indicators]
north = "area=north"

[start]
h = 3

[bounds]
Mh = [5.3, 7.0]
"""
TRUE = {"e1": 4.0, "b1": 2.6, "b2": 0.9, "Mh": 6.2, "c": -1.1, "h": 9.0, "k": -0.6, "d": -0.006}


def ln_median(table):
    r = np.hypot(table.rhypo_km, TRUE["h"])
    source = np.where(table.mw < TRUE["Mh"], TRUE["b1"], TRUE["b2"]) * (table.mw - TRUE["Mh"])
    path = TRUE["c"] * np.log(r) + TRUE["d"] * (table.area == "north") * r
    return TRUE["e1"] + source + path + TRUE["k"] * np.log(table.vs30 / 800)


def hinged_table(scale, periods=(1, 10)):
    rng = np.random.default_rng(0)
    table = network(rng, 1500, 80).assign(rhypo_km=rng.uniform(1, 12, 1500) ** 2)
    table["area"] = np.where(table.station_lat > 43, "north", "south")
    return with_station_terms(table, rng, periods, ln_median(table) / np.log(10), scale)[0]


def fitted(tmp_path, table, text=HINGED, **settings):
    (tmp_path / "form.toml").write_text(text)
    return fit_law(read_observations(table), FitSettings(form=tmp_path / "form.toml", **settings))


@pytest.mark.parametrize("method", ["two-stage", "one-stage", "crossed", "ols"])
def test_a_hinge_a_depth_and_a_region_are_found_and_saved_as_a_law(tmp_path, method):
    table = hinged_table(scale=0.01)
    fit = fitted(tmp_path, table, method=method)
    for name, value in TRUE.items():
        assert fit.coefficient(name) == pytest.approx(value, rel=0.01), name
    save_law(fit, tmp_path / "law", report=False)
    for area, own in table.groupby("area"):
        law = load_law(tmp_path / "law", parameters={"north": area == "north"})
        motion = law.predict([10], {name: own[name].to_numpy() for name in law.form.inputs})
        assert motion.ln_median[:, 0] == pytest.approx(ln_median(own).to_numpy(), abs=0.015)
        assert motion.sigma_ln[0, 0] == pytest.approx(np.log(10) * fit.coefficient("sigma")[1])


def test_the_intervals_of_nonlinear_coefficients_cover(tmp_path):
    fit = fitted(tmp_path, hinged_table(0.5, np.arange(1, 41) / 4), method="crossed")
    inside = [
        (low <= value) & (value <= high)
        for name, value in TRUE.items()
        for low, high in [fit.interval(name).T]
    ]
    assert len(fit.measures) == 40
    assert 0.88 < np.mean(inside) < 0.99


@pytest.mark.parametrize("method", ["two-stage", "one-stage", "crossed"])
def test_the_usual_form_written_out_gives_the_usual_fit(tmp_path, method):
    table = hinged_table(scale=1)
    text = 'logarithm = "log10"\nmedian = "a1 + a2*mw + a3*log10(rhypo_km) + bV*log10(vs30/800)"'
    own = fitted(tmp_path, table, text, method=method, fixed={"a3": -1})
    usual = FitSettings(method=method, site="vs30", fixed={"a3": -1})
    usual = fit_law(read_observations(table), usual)
    pd.testing.assert_frame_equal(own.to_dataframe(), usual.to_dataframe().drop(columns="Va"))
    assert own.interval("a2") == pytest.approx(usual.interval("a2"))


def test_a_published_law_is_fitted_again_in_its_own_units(tmp_path):
    rng, law = np.random.default_rng(1), load_law("lanzano_2019_rjb")
    table = network(rng, 1500, 80).rename(columns={"rhypo_km": "rjb_km"})
    inputs = {name: table[name].to_numpy(float) for name in law.form.inputs}
    truth = law.predict([2], inputs).ln_median
    table = with_station_terms(table, rng, [2], truth[:, 0] / np.log(10), scale=0.002)[0]
    settings = FitSettings(method="crossed", form="lanzano_2019_rjb", hold=["mref"])
    fit = fit_law(read_observations(table), settings)
    for name in fit.names:
        assert fit.coefficient(name).item() == pytest.approx(law.coefficients_at(2)[name], abs=0.03)
    save_law(fit, tmp_path / "law")
    assert load_law(tmp_path / "law").predict([2], inputs).ln_median == pytest.approx(
        truth, abs=0.01
    )
    assert "log10 PSA[cm/s2] = a + source" in (tmp_path / "law" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("h = 3", "", r"not linear in h\. Give each a first value"),
        ("h = 3", "hh = 3", "hh, in .start., is no coefficient"),
        ("rhypo_km", "rhypo", "reads no distance"),
        ("rhypo_km", "rjb_km", "no record has rjb_km"),
        ("vs30/", "vs_30/", "not linear in vs_30.* check its spelling"),
        ("e1 +", "e1 + e2 +", "e2 is not constrained"),
        ("e1 +", "tau +", "writes a column tau"),
        ("area=north", "zone=north", "no column zone"),
        ("area=north", "mw>9", "d is not constrained"),
        ("area=north", "ground=C", "Write north with vs30"),
        ("[5.3, 7.0]", "[6, 6]", "two different bounds"),
        ("ln(vs30/800)", "ln(vs30 - 400)", "has no value at mw ="),
        ('logarithm = "ln"', "", "logarithm"),
    ],
)
def test_a_faulty_form_is_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, hinged_table(1), HINGED.replace(old, new), method="one-stage")


def test_a_coefficient_at_its_bound_is_noted(tmp_path):
    fit = fitted(tmp_path, hinged_table(0.1), HINGED.replace("7.0]", "5.8]"), method="one-stage")
    assert fit.coefficient("Mh") == pytest.approx(5.8)
    assert np.isnan(fit.standard_error("Mh")).all()
    assert any("Mh is at one of its bounds" in each for each in fit.notes)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"form": "s5"}, "not written as an equation"),
        ({"form": "bindi_2011", "site": "none"}, "its own site term"),
        ({"hold": ["a2"]}, "Only a GMPE"),
        ({"reml": True}, "REML needs"),
    ],
)
def test_settings_that_do_not_go_together(settings, message):
    with pytest.raises(InputError, match=message):
        fit_law(read_observations(hinged_table(1)), FitSettings(**settings))


def test_a_saved_law_follows_its_indicators(tmp_path):
    table = hinged_table(scale=0.01, periods=[10])
    table["sd_cm_T10"] *= np.where(table.vs30 < 360, 2, 1)
    text = HINGED.replace("e1 +", "e1 + s*soft +").replace("north =", 'soft = "Vs30<360"\nnorth =')
    save_law(fitted(tmp_path, table, text, method="one-stage"), tmp_path / "law", report=False)
    for part in (
        table,
        table.query("area == 'north' and vs30 < 360"),
        table.query("area == 'south'"),
    ):
        (score,) = rank_laws(read_observations(part), [tmp_path / "law"]).scores
        assert np.hypot(score.mean, score.phi) < 0.005
    ranking = rank_laws(read_observations(table.drop(columns="area")), [tmp_path / "law"])
    assert "1500 records do not say whether area=north, and take north = 0" in ranking.notes[-1]
    again = fit_law(read_observations(table), FitSettings(form=tmp_path / "law"))
    assert again.coefficient("d") == pytest.approx(TRUE["d"], rel=0.02)


def test_what_the_data_cannot_give_keeps_the_published_value():
    rng, law = np.random.default_rng(1), load_law("bindi_2011")
    table = network(rng, 1500, 80).rename(columns={"rhypo_km": "rjb_km"}).assign(ground_e=0)
    inputs = {name: table[name].to_numpy(float) for name in law.form.inputs}
    truth = law.predict([2], inputs).ln_median[:, 0] / np.log(10)
    table = with_station_terms(table, rng, [2], truth + 0.3, scale=0.002)[0]
    fit = fit_law(read_observations(table), FitSettings(method="one-stage", form="bindi_2011"))
    assert fit.form.log_median(fit.periods[2].values, inputs, 2) == pytest.approx(
        truth + 0.3, abs=0.005
    )
    assert fit.coefficient("sE") == pytest.approx(law.coefficients_at(2)["sE"], abs=0.001)
    assert any("sE" in each and "own values are kept" in each for each in fit.notes)


def test_a_start_at_which_the_form_has_no_value_is_named(tmp_path):
    table = hinged_table(1)
    table.loc[0, "rhypo_km"] = 0
    with pytest.raises(InputError, match=r"has no value at .*rhypo_km = 0"):
        fitted(tmp_path, table, HINGED.replace("h = 3", "h = 0"))


def test_a_class_with_no_record_moves_with_the_level_of_the_fit(tmp_path):
    """The records are three times the GMPE, and none has an unknown mechanism."""
    rng, law = np.random.default_rng(1), load_law("boore_atkinson_2008")
    table = network(rng).rename(columns={"rhypo_km": "rjb_km"}).assign(vs30=760)
    table["rake_deg"] = np.array([-90, 0, 90])[table.event_id % 3]
    inputs = {name: table[name].to_numpy(float) for name in law.form.inputs}
    median = (law.predict([2], inputs).ln_median[:, 0] + np.log(3)) / np.log(10)
    table = with_station_terms(table, rng, [2], median, scale=0.002)[0]
    fit = fit_law(read_observations(table), FitSettings(method="one-stage", form=law.name))
    save_law(fit, tmp_path / "law", report=False)
    unknown = inputs | {"rake_deg": np.array(np.nan)}
    new, old = (each.predict([2], unknown).ln_median for each in (load_law(tmp_path / "law"), law))
    assert np.exp(new - old) == pytest.approx(3, rel=0.02)


def test_a_distance_floor_that_is_not_kept_is_cautioned():
    rng = np.random.default_rng(1)
    data = read_observations(with_station_terms(network(rng), rng, [2])[0])
    for floor_km in (0, 15):
        settings = FitSettings(form="cauzzi_faccioli_2008", distance_floor_km=floor_km)
        notes = " ".join(fit_law(data, settings).notes)
        assert ("raises distances to 15 km" in notes) == (not floor_km)

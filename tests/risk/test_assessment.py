import json

import numpy as np
import pandas as pd
import pytest

import s5hazard
from s5hazard import InputError, assess_risk
from s5hazard.risk.classes import SHIPPED
from tests.helpers import EXPECTED, check_result
from tests.risk import plain

CLASSES = [("masonry", n) for n in (1, 2, 3, 4)]
CLASSES += [(name, n) for name in ("rc_gravity", "rc_seismic") for n in (1, 2, 3, 5)]
STATES = ["light", "severe", "collapse"]


def spectrum(periods_s, sd_cm):
    return s5hazard.read_spectrum(pd.DataFrame({"period_s": periods_s, "sd_cm": sd_cm}))


def bilinear(d10_cm, first_s=0.02, last_s=20):
    return spectrum([first_s, 2, last_s], [d10_cm * first_s / 2, d10_cm, d10_cm])


@pytest.fixture(scope="module")
def samples():
    return [plain.buildings(*each, 60_000) for each in CLASSES]


def test_the_reference_fractions():
    gaps = []
    for d10_cm, rows in pd.read_csv(EXPECTED / "risk_fractions.csv").groupby("d10_cm"):
        found = assess_risk(bilinear(d10_cm)).to_dataframe()
        assert (
            found[["name", "storeys"]].values.tolist() == rows[["class", "storeys"]].values.tolist()
        )
        gaps.append(np.abs(found[STATES].values - rows[STATES].values).max())
    print(f"Greatest difference: {max(gaps):.4f}")
    assert len(gaps) == 4
    assert max(gaps) < 0.01


def test_jagged_spectra_against_the_plain_method(samples):
    rng, gaps = np.random.default_rng(1), []
    for _ in range(6):
        periods_s = np.geomspace(0.02, 20, 25)
        sd_cm = rng.uniform(1, 25) * np.minimum(periods_s, 2) * rng.lognormal(0, 0.3, 25)
        expected = [plain.is_past(each, periods_s, sd_cm).mean(axis=1) for each in samples]
        risk = assess_risk(spectrum(periods_s, 1.1 * sd_cm), against=spectrum(periods_s, sd_cm))
        table = risk.to_dataframe()
        gaps.append(np.abs(table.filter(like="against_").values - expected).max())
        assert (table.filter(like="difference_").values >= 0).all()
    print(f"Greatest difference: {max(gaps):.4f}")
    assert max(gaps) < 0.01


def test_under_an_earthquake_a_state_needs_the_lighter_ones(samples):
    # So strong at long periods that, taken alone, collapse is commoner than light damage.
    motion = s5hazard.predict("s5", s5hazard.Scenario(mw=6.5, repi_km=10), [0.05, 0.9, 1.2, 20])
    motion.median[:] = [0.1, 3, 30, 30]
    past = np.array([plain.is_past(each, motion.measures, motion.median) for each in samples])
    assert past[6, 2].mean() > past[6, 0].mean() + 0.2
    assert assess_risk(motion).shares == pytest.approx(past.cumprod(axis=1).mean(axis=2), abs=0.01)


def test_each_state_takes_its_own_spectrum():
    sites = [s5hazard.design_spectrum("L'Aquila", return_period_y=y) for y in (72, 475, 2475)]
    risk = assess_risk([s5hazard.target_of(each, "uhs") for each in sites], against=sites)
    assert risk.shares[1] == pytest.approx([0.02, 0.40, 0.99], abs=0.01)
    assert "not read it as a forecast" in risk.cautions[0]
    check_result(risk)
    for wrong in (sites[::-1], sites[:2], "L'Aquila"):
        with pytest.raises(InputError, match=r"Give .* three"):
            assess_risk(wrong)


def test_a_short_spectrum_is_not_extrapolated(samples):
    whole, cut = assess_risk(bilinear(10)), assess_risk(bilinear(10, 0.2, 3))
    outside = np.array([((each[1] < 0.2) | (each[1] > 3)).mean(axis=1) for each in samples])
    assert np.isnan(cut.shares[outside > 0.007]).all()
    assert cut.shares[outside < 0.003] == pytest.approx(whole.shares[outside < 0.003], abs=0.005)
    assert "from 0.2 to 3 s, and is not extrapolated" in cut.cautions[-1]
    assert np.isnan(cut.comparison.past()[0, 0, 0])  # one-storey masonry is an eighth of the mix
    stock = pd.DataFrame({"name": "Udine", "class": ["masonry", "rc_seismic"], "storeys": [2, 5]})
    stock["buildings"] = [990, 10]
    mostly = assess_risk(bilinear(10, last_s=4), place="Udine", buildings=stock)
    assert np.isnan(mostly.shares[-1, 2])
    assert mostly.comparison.past()[0, 0, 2] == pytest.approx(990 * 0.779, abs=10)
    with pytest.raises(InputError, match="is not extrapolated"):
        assess_risk(spectrum([8, 10], [5, 5]))


def test_a_fragility_curve_gives_the_share_under_its_spectrum(samples):
    curve = assess_risk(bilinear(10)).plot_fragility("masonry", 2).lines[2]
    expected = plain.is_past(samples[1], [0.01, 10], [0.05, 50])[2].mean()
    assert np.interp(5 * 0.316, *curve.get_data()) == pytest.approx(100 * expected, abs=1)


def test_tabulated_spectra_in_falling_order_are_refused():
    sites = [s5hazard.design_spectrum("L'Aquila", return_period_y=y) for y in (72, 2475, 475)]
    with pytest.raises(s5hazard.InputError, match="rising order"):
        s5hazard.assess_risk([s5hazard.target_of(each, "uhs") for each in sites])


def test_an_earthquake_under_unlike_gmpes_has_its_caveats(cli):
    options = "--mw 6.3 --epicentre Bojano --mechanism reverse --law boore_2014 --format json"
    command = "risk", "Bojano", *options.split()
    found = json.loads(cli(*command, "--against-law", "ambraseys_1996").out)
    assert any("define their motion differently" in each for each in found["cautions"])
    assert any("the rupture is a point" in each for each in found["notes"])
    assert not any("differently" in each for each in json.loads(cli(*command).out)["cautions"])
    idle = "--curve ntc --against none --law faccioli_2010"
    assert "--law would have no effect" in cli("risk", "Udine", *idle.split()).err


def test_a_place_with_no_buildings_to_count_is_refused():
    with pytest.raises(InputError, match="Give buildings= too"):
        assess_risk(bilinear(10), place="Udine")


@pytest.mark.parametrize(("edited", "is_estimated"), [(slice(0, 0), True), (slice(None), False)])
def test_shipped_rows_stay_estimates_in_an_edited_table(edited, is_estimated):
    classes = pd.read_csv(SHIPPED)
    classes.loc[edited, "period_factor"] *= 1.1
    notes = " ".join(assess_risk(bilinear(10), classes=classes).notes)
    assert ("survey" in notes) == is_estimated

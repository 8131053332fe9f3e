import numpy as np
import pandas as pd
import pytest

from s5hazard import InputError
from s5hazard.laws.folder import load_law
from tests.helpers import EXPECTED, outside_data, write_law

SCENARIO = {"mw": np.array(6.0), "rhypo_km": np.array(100.0), "vs30": np.array(800.0)}


def test_s5_rounds_to_the_reports_table():
    law, report = load_law("s5"), pd.read_csv(EXPECTED / "s5_report_2007.csv")
    rows = [law.measures.index(period) for period in report.imt]
    for name in ("a1", "a2", "a3", "aB", "aC", "aD"):
        assert law.coefficients[name][rows] == pytest.approx(report[name], abs=0.0051)
    assert law.coefficients["sigma"][rows] == pytest.approx(report.sigma, abs=0.009)


def test_s5_against_the_verification_table():
    table = pd.read_csv(outside_data("gmpe-verification/CF08/CF08_MEAN.csv"))
    # The table has mechanism terms, which `s5` leaves out. These are the strike-slip ones.
    table = table[table.rup_rake == 0]
    terms = np.array([0.0352207, -0.013])
    scenarios = {"mw": table.rup_mag, "rhypo_km": table.dist_rhypo, "vs30": table.site_vs30}
    medians = np.exp(load_law("s5").predict([10.0, "pga"], scenarios).ln_median) * 10**terms
    assert table.site_vs30.nunique() > 1
    assert medians[:, 0] == pytest.approx(
        table["10.000"] * 980.665 * (10 / 2 / np.pi) ** 2, rel=1e-3
    )
    assert medians[:, 1] == pytest.approx(table.pga, rel=1e-3)


def test_distance_is_floored_at_15_km():
    ln_median = (
        load_law("s5").predict([1.0], {**SCENARIO, "rhypo_km": np.array([1, 15, 30])}).ln_median
    )
    assert ln_median[0] == ln_median[1] > ln_median[2]


def test_periods_are_interpolated_in_log_log(tmp_path):
    law = load_law(write_law(tmp_path, "ln(c)", "period_s,c,s\n4,16,0.4\n1,1,0.6"))
    prediction = law.predict([2.0], SCENARIO)
    assert np.exp(prediction.ln_median) == pytest.approx([4])
    assert prediction.sigma_ln == pytest.approx([0.5])


@pytest.mark.parametrize("period", [0.04, 20.1, float("nan"), -1])
def test_periods_are_never_extrapolated(period):
    with pytest.raises(InputError, match="never extrapolated"):
        load_law("s5").predict([period], SCENARIO)


def test_an_undefined_median_names_its_scenario(tmp_path):
    with pytest.raises(InputError, match=r"no finite median .* mw = 6"):
        load_law(write_law(tmp_path, "ln(5 - mw)")).predict([10.0], SCENARIO)

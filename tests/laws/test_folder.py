import numpy as np
import pytest

from s5hazard import InputError
from s5hazard.laws.folder import load_law
from tests.helpers import copy_of, edit, write_law


def median(law, measure):
    return np.exp(load_law(law).predict([measure], {"mw": np.array(6.0)}).ln_median).item()


@pytest.mark.parametrize(
    ("unit", "sd_cm"),
    [("cm", 1), ("m", 100), ("g", 24.8405), ("m/s2", 2.53303), ("cm/s2", 0.0253303)],
)
def test_spectral_units(tmp_path, unit, sd_cm):
    law = write_law(tmp_path, "0", "period_s,s\n1,0.5", units=f'spectrum = "{unit}"')
    assert median(law, 1.0) == pytest.approx(sd_cm, rel=1e-5)


@pytest.mark.parametrize(
    ("equation", "value"),
    [
        ("1 + 2^3 * 2", 17),
        ("-2^2 + MW", 2),
        ("where(5 < mw <= 6, 3, 4)", 3),
        ("(mw > 5) + (mw > 4) - (mw > 7)", 2),
        ("(mw < 5 or mw == 6) * max(1, sqrt(4)) / min(4, abs(-8))", 0.5),
        ("log10(100) + ln(exp(1))", 3),
    ],
)
def test_equations(tmp_path, equation, value):
    assert np.log(median(write_law(tmp_path, equation), 10.0)) == pytest.approx(value)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("mw.real", "not allowed"),
        ("print(1)", "not allowed"),
        ("log(mw)", "not allowed"),
        ("min(1)", "not allowed"),
        ("2 mw", "cannot read"),
        ("c9 * mw", "no column c9"),
    ],
)
def test_bad_equations(tmp_path, equation, message):
    with pytest.raises(InputError, match=message):
        load_law(write_law(tmp_path, equation))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("law.toml", 'spectrum = "cm"', "", "no unit"),
        ("law.toml", 'form = "s5"', 'form = "s6"', "unknown form"),
        ("law.toml", "damping_pct = 5", "damping_pct = 0.05", "line 8: damping_pct"),
        ("law.toml", "format_version = 1", "format_version = 2", "later release"),
        ("coefficients.csv", "0.10,", "0.05,", "line 5: 0.05 is also on line 4"),
        ("coefficients.csv", "-2.8853436", "", "line 4, column a1: the cell is empty"),
    ],
)
def test_faults_are_named(tmp_path, file, old, new, message):
    edit(copy_of("gmpe/s5", tmp_path / "law") / file, old, new)
    with pytest.raises(InputError, match=message):
        load_law(tmp_path / "law")

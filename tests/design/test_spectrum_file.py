import math

import numpy as np
import pandas as pd
import pytest

from s5hazard import (
    InputError,
    LimitState,
    NtcParameters,
    design_spectra,
    design_spectrum,
    read_spectrum,
    target_of,
)
from tests.helpers import write_grid

AT_1_S_CM = 0.2 * 980.665 / (4 * math.pi**2)


@pytest.mark.parametrize(
    "content",
    [
        "0 0.25\n0.5 0.4\n2 0.1\n",
        "Spettro SLV, 475 anni\n\n0\t0,25\n0,5\t0,4\n2\t0,1\n",
        "T (s);Se (g)\r\n0;0,25\r\n0,5;0,4\r\n;\r\n2;0,1\r\n",
        "period_s,sa_g\n2,0.1\n0.5,0.4\n0,0.25\n",
        "T [s]  Sa [m/s^2]\n0.5 3.92266\n2 0.980665\n",
        "period_s,psa_cm_s2\n0.5,392.266\n2,98.0665\n",
        f"period_s,sd_cm\n0,0\n0.5,{AT_1_S_CM / 2}\n2,{2 * AT_1_S_CM}\n",
        ";T [s];Se [g]\n;0;0,25\nTC;0,5;0,4\n;2;0,1\n",
        "ag;0,25;;T [s];Se [g];nota\nq;1;;0,5;0,4;TC\nF0;2,4;;2;0,1\nS;1,2\n",
        "Accelerazioni in m/s2\nT [s];Se;nota\n0,5;3,92266;TC\n2;0,980665\n",
        "Quota [m];450\nT;Se\n0,5;0,4\n2;0,1\n",
        f"Spostamenti in mm\n0.5 {5 * AT_1_S_CM}\n2 {20 * AT_1_S_CM}\n",
        f'"T (s)","SD (m)"\n0.5,{AT_1_S_CM / 200}\n2,{AT_1_S_CM / 50}\n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_people_save_it(tmp_path, content, encoding):
    (tmp_path / "t.txt").write_text(content, encoding=encoding)
    assert read_spectrum(tmp_path / "t.txt").sd_cm_at([1]) == pytest.approx(AT_1_S_CM)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0.1 x\n0.5 0.4\n2 0.1\n", "line 1, column 2: 'x' is not a number"),
        ("0.1 0.4\n0.5 nan\n2 0.1\n", "line 2"),
        ("0.1 0.4\n0.1 0.5\n2 0.1\n", "line 2: a second value"),
        ("0.1 400\n2 100\n", "not like accelerations in g"),
        ("0.1 0.1\n1 3\n4 8\n", "not like accelerations in g"),
        ("T SD\n0.1 0.1\n4 8\n", "names no unit"),
        ("freq (Hz),sa (g)\n1,0.2\n10,0.4\n", "give period"),
        ("0.2 0.01\n0.5 0.2\n0.3 1\n0.1 2\n", "no order"),
        ("0.1 0.2 0.3\n1 0.2 0.3\n", "no rows of numbers"),
        ("SLV ag = 0,261 g\nT;Se\n0;2,95\n0,5;6,98\n2;1,7\n", "not like accelerations in g"),
        ("T;Se/ag\n0;1,2\n0,5;2,7\n2;0,6\n", "over the PGA"),
        ("SLV, q = 1,5\nT [s];Sd [g]\n0;0,3\n0,15;0,47\n2;0,1\n", "q = 1,5, so it is a reduced"),
        ("T [s];Sd [g]\n0;0,3\n0,15;0,18\n2;0,05\n", "never rises over its PGA"),
        ("T [s];SLD [g];SLV [g]\n0,5;0,2;0,4\n2;0,05;0,1\n", "several columns of values"),
        ("1.5 0.2\n2 0.1\n", "runs from 1.5 to 2 s, and 1 s is needed"),
    ],
)
def test_faults(tmp_path, content, message):
    (tmp_path / "t.txt").write_text(content)
    with pytest.raises(InputError, match=message):
        read_spectrum(tmp_path / "t.txt").sd_cm_at([1])


@pytest.mark.parametrize(
    ("title", "damping_pct", "vertical"),
    [
        ("Spettro SLV componente verticale; smorzamento 7,5%", 7.5, True),
        ("Elastic spectrum, damping = 10 %", 10, False),
        ("10% in 50 years, 20% damped", 20, False),
    ],
)
def test_what_a_title_says(tmp_path, title, damping_pct, vertical):
    (tmp_path / "t.txt").write_text(f"{title}\n0.5\t0.4\n2\t0.1\n")
    found = read_spectrum(tmp_path / "t.txt")
    assert (found.damping_pct, found.vertical) == (damping_pct, vertical)


def test_our_own_files(cli, tmp_path):
    case = ["spectrum", "Udine", "--vs30", "300", "--damping", "20", "--format", "csv"]
    (tmp_path / "all.csv").write_text(cli(*case, "--export", "m.txt", "--units", "m").out)
    cli(*case, "--export", "g.txt", "--units", "g", "--curve", "uhs")
    for name, curve in (("m.txt", "design"), ("g.txt", "uhs")):
        exported, printed = read_spectrum(name), read_spectrum("all.csv", curve=curve)
        assert (exported.damping_pct, printed.damping_pct) == (20, 20)
        np.testing.assert_allclose(exported.sd_cm_at(printed.periods_s), printed.sd_cm, rtol=1e-4)


def test_the_first_branch_of_a_codes_table_is_straight(tmp_path):
    (tmp_path / "t.csv").write_text("T [s];Se [g]\n0;0,3\n0,2;0,7\n0,6;0,7\n")
    expected_cm = 0.6 * 980.665 * (0.15 / (2 * math.pi)) ** 2
    assert read_spectrum(tmp_path / "t.csv").sd_cm_at([0.15]) == pytest.approx(
        expected_cm, rel=1e-3
    )


CODE = NtcParameters(0.25, 2.4, 0.33)


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_table_of_one_site_keeps_what_its_columns_say(tmp_path, is_saved):
    def read(curve, **columns):
        sites = pd.DataFrame({"place": ["Norcia"], "ag": 0.25, "f0": 2.4, "tc_star": 0.33})
        table = design_spectra(sites.assign(**columns)).to_dataframe()
        table.to_csv(path := tmp_path / "site.csv", index=False)
        return read_spectrum(path if is_saved else table, curve=curve)

    damped = read("ntc", damping=20, limit_state="SLC")
    assert (damped.damping_pct, damped.limit_state, damped.vertical) == (20, "SLC", False)
    assert not damped.cautions
    assert read("design", vertical=True).vertical
    assert "under the code's" in read("design").cautions[0]


def test_two_columns_of_a_result_keep_what_it_is_for():
    site = design_spectrum("Norcia", ntc=CODE, damping_pct=20, limit_state=LimitState("SLV"))
    for result, column, is_code in [
        (site, "design_cm", False),
        (site, "ntc_cm", True),
        (site, "ntc_g", True),
        (site.ntc, "sd_cm", True),
        (target_of(site, "ntc"), "sd_cm", True),
        (target_of(site, "design"), "sd_cm", False),
    ]:
        found = read_spectrum(result.to_dataframe()[["period_s", column]])
        assert (found.name, found.damping_pct, found.vertical) == ("DataFrame", 20, False)
        assert found.is_code == is_code
        assert any("under the code's" in each for each in found.cautions) != is_code
    upright = design_spectrum("Norcia", ntc=CODE, vertical=True).ntc.to_dataframe()
    assert read_spectrum(upright[["period_s", "sa_g"]]).vertical


def test_the_column_of_the_reduced_spectrum_is_refused():
    table = design_spectrum("Norcia", ntc=CODE, q=1.5).to_dataframe()
    with pytest.raises(InputError, match="reduced design spectrum"):
        read_spectrum(table[["period_s", "ntc_design_g"]])


def titled(tmp_path, title):
    (tmp_path / "t.txt").write_text(f"{title}\n0 0.25\n0.5 0.4\n2 0.1\n", encoding="utf-8")
    return read_spectrum(tmp_path / "t.txt")


@pytest.mark.parametrize(
    "title",
    [
        "NTC, Fattore di comportamento: 2",
        "Q = 2",
        "fattore di comportamento (q) = 2",
        "q [-] 2",
        "Fattore di struttura q0 = 2",
        "q=1 (SLD) q=2 (SLV)",
    ],
)
def test_a_behaviour_factor_in_other_words(tmp_path, title):
    with pytest.raises(InputError, match="reduced design spectrum"):
        titled(tmp_path, title)


@pytest.mark.parametrize(
    "title",
    ["10% di smorzamento", "smorzamento viscoso equivalente 10%", "10% of critical damping"],
)
def test_a_damping_in_other_words(tmp_path, title):
    assert titled(tmp_path, title).damping_pct == 10


@pytest.mark.parametrize(
    ("title", "is_doubtful"),
    [
        ("Sa (20%) [g]", True),
        ("Spettro di progetto", True),
        ("Spettro di progetto, q = 1", False),
        ("10% in 50 years", False),
        ("Sa (5%) [g]", False),
    ],
)
def test_a_title_that_may_mean_another_spectrum(tmp_path, title, is_doubtful):
    assert bool(titled(tmp_path, title).cautions) == is_doubtful


@pytest.mark.parametrize("language", ["en", "it"])
def test_values_typed_too_low_stay_cautioned_in_every_file(cli, tmp_path, language):
    site = "spectrum", "L'Aquila", "--ntc-grid", write_grid(tmp_path / "grid.txt")
    site += "--ag", 0.05, "--f0", 2.4, "--tc-star", 0.3, "--language", language
    (tmp_path / "all.csv").write_text(cli(*site, "--format", "csv").out, encoding="utf-8")
    cli(*site, "--export", "s5.txt")
    for found in (read_spectrum("all.csv", curve="ntc"), read_spectrum("s5.txt")):
        assert "decre" in " ".join(found.cautions)


def test_an_export_names_the_return_period_of_its_values(cli, tmp_path):
    options = "--limit-state SLC --use-class IV --nominal-life 100 --curve ntc --export a.txt"
    cli("spectrum", "L'Aquila", "--ntc-grid", write_grid(tmp_path / "grid.txt"), *options.split())
    assert "Return period 2475 years (SLC)" in (tmp_path / "a.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("title", "periods_s", "pga_g"),
    [
        ("NTC 2018", [0.025, 0.05, 0.075, 1], 0.2),
        ("NTC 2018", [0.05, 0.1, 0.2, 1], None),  # the third is past T_B
        ("NTC 2018", [0.16, 0.2, 0.25, 1], None),  # all are on the plateau
        ("NTC 2018", [0.05, 0.1], None),
        ("A site's own", [0.025, 0.05, 0.075, 1], None),
    ],
)
def test_the_pga_of_the_codes_displacements(tmp_path, title, periods_s, pga_g):
    sa_g = np.interp(periods_s, [0, 0.15, 0.45, 1], [0.2, 0.5, 0.5, 0.225])
    sd_cm = AT_1_S_CM * sa_g / 0.2 * np.square(periods_s)
    rows = "".join(f"{t},{d:.6g}\n" for t, d in zip(periods_s, sd_cm, strict=True))
    (tmp_path / "sd.csv").write_text(f"# {title}\nperiod_s,sd_cm\n{rows}")
    found = read_spectrum(tmp_path / "sd.csv")
    assert found.pga_g == (pga_g and pytest.approx(pga_g, rel=1e-4))
    assert any("Its PGA, 0.2 g" in each for each in found.notes) == bool(pga_g)

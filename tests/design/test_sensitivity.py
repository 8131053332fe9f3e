"""Each change, against the same model written out by hand."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

from s5hazard import (
    InputError,
    Steps,
    design_spectrum,
    load_law,
    load_model,
    make_sensitivity_maps,
    sensitivity,
)
from tests.helpers import ONE_ZONE, check_result, write_law, write_table_law, write_zones

BY_HAND = {
    "GMPE: Cauzzi et al. (2015)": {"law": "cauzzi_2015", "events": "disc"},
    "GMPE: Lanzano et al. (2019)": {"law": "lanzano_2019_rjb", "events": "disc"},
    "Source model: cpti15_smoothed": {"zones": "cpti15_smoothed"},
    "Maximum magnitude: +0.3 in Mw": {"mmax_shifts": {0.3: 1}},
    "Reach: 150 km": {"reach_km": 150},
    "Truncation: at 2 sigma": {"truncation_sigmas": 2},
    "Completeness: statistical": {"branches": {"statistical": 1}},
}


def test_the_command_takes_the_options_of_a_spectrum(cli):
    options = "--period 3 --vs30 300 --damping 15 --return-period 975 --format json --plot t.png"
    found = json.loads(cli("sensitivity", "Foggia", *options.split()).out)

    def by_hand(**changes):
        options = {"vs30": 300, "damping_pct": 15, "return_period_y": 975, "periods_s": [3]}
        return design_spectrum("Foggia", model=load_model(**changes), **options).uhs_cm.item()

    changes = {each["name"]: each["sd_cm"] for each in found["changes"]}
    assert found["base_cm"] == pytest.approx(by_hand(), rel=1e-4)
    expected = {name: by_hand(**each) for name, each in BY_HAND.items()}
    assert {name: changes[name] for name in BY_HAND} == pytest.approx(expected, rel=1e-3)
    assert changes["Steps: all halved"] == pytest.approx(found["base_cm"], rel=0.003)
    assert "s5hazard data get eshm13" in " ".join(found["notes"])
    assert not found["cautions"]
    assert Path("t.png").stat().st_size > 10_000


def test_depths_and_the_order_of_the_choices(tmp_path):
    def spectrum(depth_km):
        zones = write_zones(tmp_path / str(depth_km), ONE_ZONE.replace(",10\n", f",{depth_km}\n"))
        return design_spectrum("Terni", model=load_model(zones=zones))

    found = sensitivity(spectrum(10), other_zones=[])
    table = found.to_dataframe().set_index("name")
    assert table.sd_cm["Depth: 15 km everywhere"] == pytest.approx(spectrum(15).d10_cm, rel=1e-4)
    widths = table.groupby("choice", sort=False).ratio.agg(lambda e: max(1, *e) / min(1, *e))
    assert widths.is_monotonic_decreasing
    assert "in: Source model, Completeness" in " ".join(found.notes)
    check_result(found)


def test_steps_that_have_not_converged_are_a_caution():
    coarse = load_model(steps=Steps(ring_km=5, magnitude=0.25), truncation_sigmas=0)
    found = sensitivity(design_spectrum("Catania", model=coarse), other_zones=[])
    assert "The integral has not converged" in found.cautions[0]


def test_a_change_that_leaves_the_site_out_has_no_value(cli, tmp_path):
    outcome = cli(
        "sensitivity", "Trapani", "--other-zones", write_zones(tmp_path / "far"), "--format", "json"
    )
    changes = {each["name"]: each["sd_cm"] for each in json.loads(outcome.out)["changes"]}
    assert changes["Source model: far"] is None
    assert "outside the model with Source model: far" in outcome.err


def test_another_damping_has_no_other_gmpe(tmp_path):
    law = write_law(tmp_path / "law", "mw - 2 - ln(rhypo_km)", extra="damping_pct = 20")
    found = sensitivity(design_spectrum("Terni", model=load_model(law=law)), other_zones=[])
    assert "GMPE" not in {each.choice for each in found.changes}


def test_a_period_outside_the_gmpe():
    with pytest.raises(InputError, match="never extrapolated"):
        sensitivity(design_spectrum("Terni"), period_s=0.01)


def test_in_italian(cli):
    outcome = cli("sensitivity", "Parma", "--other-zones", "zs9", "--language", "it")
    assert "Magnitudo massima  +0,3 di Mw" in outcome.out
    assert "pianura padana" in outcome.err


def test_maps_hold_each_nodes_own_sensitivity(tmp_path):
    run = make_sensitivity_maps(tmp_path, region="Molise", spacing_deg=0.25, other_zones=[])
    own = sensitivity(design_spectrum(lon=14.5, lat=41.5), other_zones=[])
    node = pd.read_csv(tmp_path / "nodes.csv").query("lon == 14.5 and lat == 41.5").iloc[0]
    values_cm = [own.base_cm, *(each.sd_cm for each in own.changes)]
    assert sorted(node.filter(like="_cm")) == pytest.approx(sorted(values_cm), rel=1e-4)
    assert node.main_choice == own.changes[0].choice
    with rasterio.open(tmp_path / "spread.tif") as raster:
        assert next(raster.sample([(14.5, 41.5)])) == pytest.approx(
            max(values_cm) / np.min(values_cm), 1e-4
        )
    assert run.plot(name="main_choice").has_data()


def test_a_change_that_a_table_does_not_reach_is_left_out_and_a_namesake_is_not(tmp_path):
    distances_km = np.geomspace(1, 320, 20)
    law = write_table_law(tmp_path / "t", load_law("s5"), [1, 5, 10], distances_km)
    for name in "ab":
        (tmp_path / name).mkdir()
    own = write_zones(tmp_path / "a" / "z")
    other = write_zones(tmp_path / "b" / "z", ONE_ZONE.replace(",0.2,", ",0.4,"))
    spectrum = design_spectrum("Terni", model=load_model(law=law, zones=own))
    found = sensitivity(spectrum, other_zones=[own, other])
    assert any(each.startswith("Reach: 600 km is left out") for each in found.notes)
    assert [each.name for each in found.changes].count("Source model: z") == 1

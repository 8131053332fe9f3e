import pytest

from s5hazard import InputError, Sites, compute_hazard, load_model
from tests.helpers import ONE_ZONE, copy_of, edit, write_zones

UDINE = Sites.at(13.23, 46.06)


def rates(sites=UDINE, **settings):
    hazard = compute_hazard(sites, model=load_model(**settings), periods_s=[10])
    return hazard.annual_rates[0, 0, (hazard.levels_cm > 0.11) & (hazard.levels_cm < 11)]


def test_branches_are_averaged_as_rates():
    historical, statistical = rates(branches={"historical": 1}), rates(branches={"Statistical": 1})
    assert historical != pytest.approx(statistical, rel=0.01)
    assert rates() == pytest.approx(0.6 * historical + 0.4 * statistical, rel=1e-5)


def test_laws_are_averaged_as_rates(tmp_path):
    other = copy_of("gmpe/s5", tmp_path / "law")
    edit(other / "law.toml", "distance_floor_km = 15", "distance_floor_km = 50")
    mean = 0.7 * rates() + 0.3 * rates(law=other)
    assert rates(law={"s5": 0.7, str(other): 0.3}) == pytest.approx(mean, rel=1e-5)


def test_source_models_are_averaged_as_rates(tmp_path):
    low, high = (
        write_zones(tmp_path / "low"),
        write_zones(tmp_path / "high", ONE_ZONE.replace("0.2", "0.6")),
    )
    site = Sites.at(12.5, 42.5)
    assert rates(site, zones={low: 0.5, high: 0.5}) == pytest.approx(
        2 * rates(site, zones=low), rel=1e-5
    )


def test_a_site_must_be_inside_every_source_model(tmp_path):
    model = load_model(zones={"zs9": 0.5, str(write_zones(tmp_path)): 0.5})
    assert "outside the model" in compute_hazard(UDINE, model=model, periods_s=[1]).reason(0)


def test_laws_at_different_dampings_do_not_mix(tmp_path):
    edit(copy_of("gmpe/s5", tmp_path / "law") / "law.toml", "damping_pct = 5", "damping_pct = 20")
    with pytest.raises(InputError, match="predict different things"):
        load_model(law={"s5": 0.5, str(tmp_path / "law"): 0.5})

"""Print the figures of `simulate fault` in docs/validation.md.

    python tools/check_fault.py [static layered steps etna plains near]

It takes some minutes. The part `static` also needs cutde, which may be in another environment:
name that one's Python in CUTDE_PYTHON.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import s5hazard
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.waves.crust import load_crust
from s5hazard.waves.fault_motion import d10_cm
from s5hazard.waves.rupture import double_couple
from s5hazard.waves.rupture_defaults import rupture_of
from s5hazard.waves.synthesis import acceleration_cm_s2, offset_cm, synthesize
from tests.waves import fault_cases as cases

CUTDE = """
import json, sys, numpy as np, cutde.halfspace
sites, triangles, slip = map(np.array, json.load(sys.stdin))
print(json.dumps((cutde.halfspace.disp_matrix(sites, triangles, 0.25) @ slip).sum(2).tolist()))
"""
# Strike, dip, rake, length, width and top.
STATIC_FAULTS = [(20, 90, 180, 12, 6, 0), (135, 50, -90, 10, 8, 0), (290, 25, 60, 8, 6, 2)]
# A guess: slow lavas and clays on the shipped rock's deeper layers.
ETNA = """thickness_km,vp_km_s,vs_km_s,density_t_m3,qp,qs
0.8,2.6,1.5,2.2,100,50
1.7,3.6,2.1,2.4,150,75
3.5,5.0,2.9,2.6,300,150
24,6.1,3.5,2.8,600,300
,8.0,4.5,3.3,1000,500
"""


def traces_of(motion):
    return np.array([motion.displacement_cm(site) for site in range(len(motion.spectra))])


def horizontal_sd_cm(traces, dt_s, periods_s=(10,)):
    """[site, east and north, period]"""
    accels = (acceleration_cm_s2(site[:2], dt_s) for site in traces)
    return np.array([[displacement_spectrum(a, dt_s, periods_s) for a in two] for two in accels])


def by_cutde_cm(rupture, sites_km):
    depths_km = np.repeat([rupture.top_km, rupture.bottom_km], 2)
    corners = np.column_stack([rupture.corners_km(), -depths_km])
    if rupture.dip_deg == 90:  # cutde tells the two sides of a fault by its dip
        corners[2:, :2] += 1e-3 * cases.around([1], rupture.strike_deg + 90)
    rake = np.radians(rupture.rake_deg)
    given = [
        np.pad(sites_km, [(0, 0), (0, 1)]).tolist(),
        corners[[[0, 2, 1], [0, 3, 2]]].tolist(),
        [100 * np.cos(rake), 100 * np.sin(rake), 0],
    ]
    python = os.environ.get("CUTDE_PYTHON", sys.executable)
    output = subprocess.check_output([python, "-c", CUTDE], input=json.dumps(given), text=True)
    return np.array(json.loads(output.splitlines()[-1]))


def static():
    for rake, expected in cases.OKADA_CM.items():
        found = cases.offsets_cm(cases.okada_case(rake), [[2, 3]])[0]
        print(f"Okada's case 2, rake {rake}: {np.abs(found / expected - 1).max():.2%}")
    for fault in STATIC_FAULTS:
        rupture = cases.slipping_a_metre(*fault)
        sites_km = np.random.default_rng(0).uniform(-20, 20, (400, 2))
        sites_km = sites_km[rupture.rrup_km(sites_km) >= 1]
        expected, rrup_km = by_cutde_cm(rupture, sites_km), rupture.rrup_km(sites_km)
        for duration_s in (None, 200):
            misses = cases.offsets_cm(rupture, sites_km, duration_s=duration_s) - expected
            misses = np.linalg.norm(misses, axis=1)
            errors = misses / np.linalg.norm(expected, axis=1)
            print(
                f"cutde {fault}, duration {duration_s}: worst site {errors[rrup_km < 10].max():.2%}"
                f" within 10 km, {errors.max():.2%} to {rrup_km.max():.0f} km; "
                f"median {np.median(errors):.2%}; most {misses.max():.3f} cm"
            )


def layered():
    for frequency_hz in (1, 2):
        found, expected = cases.layered_case_cm(frequency_hz), cases.LAYERED_CM
        errors = np.abs(found - expected) / np.where(expected, np.abs(expected), np.inf)
        print(f"To {frequency_hz} Hz, peak, offset, D10 in %:", 100 * errors.max(axis=(0, 2)))


def steps():
    crust, sites_km = load_crust("rock"), cases.around([3, 9, 25], np.arange(10, 360, 45))
    for name, depth_km, top_km in (("buried", 10, None), ("at the surface", 5, 0)):
        event = s5hazard.Event(mw=6, lon=13, lat=42, depth_km=depth_km, mechanism="normal")
        rupture, _ = rupture_of(event, crust, top_km=top_km)
        clear_km = sites_km[rupture.rrup_km(sites_km) >= 1]

        def measures(fineness=1, duration_s=30, hz=1, rupture=rupture, sites_km=clear_km):
            source = rupture.divided(crust, sites_km, hz, fineness)
            motion = synthesize(source, crust, sites_km, hz, duration_s, fineness=fineness)
            traces = traces_of(motion)
            d10 = np.array([d10_cm(each, motion.dt_s) for each in traces])
            pgv = np.abs(np.diff(traces)).max(axis=(1, 2)) / motion.dt_s
            return d10, pgv, np.abs(traces).max(axis=(1, 2)), offset_cm(traces)

        d10, pgv, pgd, offset = measures()
        changes = [{"duration_s": 80}, {"hz": 2}, {"hz": 0.5}] if top_km is None else []
        for change in ({"fineness": 2}, *changes):
            other = measures(**change)
            print(
                f"{name}, {change}: D10 {np.abs(other[0] / d10 - 1).max():.2%}, "
                f"PGV {np.abs(other[1] / pgv - 1).max():.2%}, "
                f"offset over PGD {(np.abs(other[3] - offset).max(axis=1) / pgd).max():.2%}"
            )


def etna():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "etna.csv")).write_text(ETNA)
        crust = load_crust(path)
    repi_km, bearings = np.geomspace(5, 120, 9), np.arange(7.5, 180, 15)
    normal, sites_km = double_couple(0, 60, -90), cases.around(repi_km, bearings)
    sources = [
        (n_m, s, normal, km) for n_m, s in ((3.5e14, 0.3), (1e16, 1)) for km in (1, 3, 5, 10)
    ]
    for moment, rise_s, tensor, depth_km in [*sources, (1e15, 3, np.eye(3), 0.5)]:
        source = cases.point(depth_km, moment, tensor, rise_s)
        motion = synthesize(source, crust, sites_km, 2 if rise_s < 1 else 1, 100)
        traces, rhypo_km = traces_of(motion), np.hypot(repi_km, depth_km)
        pgd = np.hypot(traces[:, 0], traces[:, 1]).max(axis=1)
        d10 = [d10_cm(each, motion.dt_s) for each in traces]
        log_pgd, log_d10 = np.log10([pgd, d10]).reshape(2, len(repi_km), -1).mean(axis=2)
        mw = (np.log10(moment) - 9.05) / 1.5
        law = "d10_etna_tectonic" if tensor is normal else "d10_etna_low_frequency"
        scenarios = (s5hazard.Scenario(mw=mw, repi_km=r, depth_km=depth_km) for r in repi_km)
        predicted = [s5hazard.predict(law, each, [10]).median.item() for each in scenarios]
        slopes = np.polyfit(np.log10(rhypo_km), np.column_stack([log_pgd, log_d10]), 1)[0]
        ratio = 10 ** np.mean(log_d10 - np.log10(predicted))
        print(f"{moment:g} N m at {depth_km} km: PGD, D10 slopes {slopes}; {ratio:.2f} of {law}")


def plains():
    periods_s, repi_km = np.arange(2, 16.1, 0.5), [50, 75, 100, 150, 200]
    sites_km, spectra = cases.around(repi_km, np.arange(15, 360, 30)), {}
    event = s5hazard.Event(mw=6.6, lon=12, lat=46, rake_deg=90, strike_deg=240, dip_deg=35)
    rupture, _ = rupture_of(event, load_crust("rock"), top_km=5)
    for name in ("rock", "venice", "po"):
        crust = load_crust(name)
        motion = synthesize(rupture.divided(crust, sites_km, 0.4), crust, sites_km, 0.4, 300)
        log_sd = np.log(horizontal_sd_cm(traces_of(motion), motion.dt_s, periods_s))
        spectra[name] = log_sd.reshape(len(repi_km), -1, len(periods_s)).mean(axis=1)
    for name in ("venice", "po"):
        for km, ratio in zip(repi_km, np.exp(spectra[name] - spectra["rock"]), strict=True):
            print(
                f"{name} at {km} km: peak {ratio.max():.1f} at {periods_s[ratio.argmax()]:g} s; "
                f"at 4, 5, 7 and 10 s {np.interp([4, 5, 7, 10], periods_s, ratio)}"
            )


def near():
    crust, angles_deg, repi_km = load_crust("rock"), np.arange(0, 181, 15), [10, 20, 30]
    bearings = np.concatenate([angles_deg, -angles_deg])
    sites_km = cases.around(repi_km, bearings)
    laws = [s5hazard.load_law("d10_near_fault", parameters={"q_deg": q}) for q in abs(bearings)]
    for mw in (6, 6.5):
        for rake, dip in ((0, 90), (-90, 50)):
            shape = {"rake_deg": rake, "strike_deg": 0, "dip_deg": dip, "towards_deg": 0}
            rupture, _ = rupture_of(s5hazard.Event(mw=mw, lon=13, lat=42, **shape), crust)
            motion = synthesize(rupture.divided(crust, sites_km, 1), crust, sites_km, 1)
            sd_cm = horizontal_sd_cm(traces_of(motion), motion.dt_s)[..., 0]
            found = np.sqrt((sd_cm**2).mean(axis=1))
            scenarios = [s5hazard.Scenario(mw=mw, repi_km=r, rake_deg=rake) for r in repi_km]
            predicted = [
                s5hazard.predict(a, b, [10]).median.item() for b in scenarios for a in laws
            ]
            residuals = np.log10(found / predicted)
            at_20_km = len(bearings) + np.array([0, 6, 12])
            print(
                f"Mw {mw}, rake {rake}: mean {residuals.mean():+.2f}, sd {residuals.std():.2f}; "
                f"at 20 km ahead, beside and behind {found[at_20_km]} cm, "
                f"and by the GMPE {np.array(predicted)[at_20_km]}"
            )


if __name__ == "__main__":
    np.set_printoptions(precision=2, suppress=True)
    parts = {each.__name__: each for each in (static, layered, steps, etna, plains, near)}
    for part in sys.argv[1:] or parts:
        parts[part]()

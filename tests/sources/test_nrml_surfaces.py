"""One plane, written as each kind of NRML's faults."""

import math

import h5py
import numpy as np
import pytest

from s5hazard import InputError, Sites, compute_hazard, export_nrml, load_model, load_zones
from s5hazard.core.geodesy import unit_vectors
from s5hazard.psha.fault_ruptures import WholeRuptures
from s5hazard.psha.ruptures import RX
from s5hazard.sources.magnitude_bins import binned
from tests.helpers import EXPECTED

EAST = 12 / 111.195  # the plane dips east at 45 degrees, from the ground to 12 km
SITES = Sites.at([0.05, 0.2, -0.1, 0], [0.1, 0.25, 0.15, 0.5])
RATES = "<arbitraryMFD><magnitudes>6.3</magnitudes><occurRates>0.01</occurRates></arbitraryMFD>"
SIZE = "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
RUPTURE = '<{0} probs_occur="0.99 0.01"><magnitude>6.3</magnitude><rake>90</rake>{1}</{0}>'


def line(tag, *points):
    numbers = " ".join(str(each) for point in points for each in point)
    return f"<{tag}><LineString><posList>{numbers}</posList></LineString></{tag}>"


def kite(*lats):
    profiles = (line("profile", (0, lat, 0), (EAST, lat, 12)) for lat in lats)
    return f"<kiteSurface>{''.join(profiles)}</kiteSurface>"


def planar(south, north):
    corners = (
        f'<{row}{end} lon="{lon}" lat="{lat}" depth="{depth_km}"/>'
        for row, lon, depth_km in (("top", 0, 0), ("bottom", EAST, 12))
        for end, lat in (("Left", south), ("Right", north))
    )
    return f"<planarSurface>{''.join(corners)}</planarSurface>"


SIMPLE = (
    "<simpleFaultGeometry><LineString><posList>0 0 0 0.3</posList></LineString><dip>45</dip>"
    "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth>"
    "</simpleFaultGeometry>"
)
COMPLEX = "<complexFaultGeometry>{}</complexFaultGeometry>".format(
    line("faultTopEdge", (0, 0, 0), (0, 0.1, 0), (0, 0.3, 0))
    + line("intermediateEdge", (EAST / 4, 0, 3), (EAST / 2, 0.3, 6))
    + line("faultBottomEdge", (EAST, 0, 12), (EAST, 0.3, 12))
)
SECTIONS = "<nrml><geometryModel>{}</geometryModel></nrml>".format(
    f'<section id="s">{kite(0, 0.1)}</section><section id="n">{kite(0.1, 0.3)}</section>'
)


def floating(kind, geometry):
    return f'<{kind}FaultSource id="F">{geometry}{SIZE}{RATES}<rake>90</rake></{kind}FaultSource>'


def whole(geometry):
    tag = "characteristicFaultSource"
    return f'<{tag} id="F"><surface>{geometry}</surface>{RATES}<rake>90</rake></{tag}>'


def sectioned(indexes="s,n"):
    rupture = RUPTURE.format("multiPlanesRupture", f'<sectionIndexes indexes="{indexes}"/>')
    return f'<multiFaultSource id="F">{rupture if indexes else ""}</multiFaultSource>'


def listed(geometry):
    start = '<hypocenter lon="0.05" lat="0.1" depth="6"/>'
    rupture = RUPTURE.format("singlePlaneRupture", start + geometry)
    return f'<nonParametricSeismicSource id="F">{rupture}</nonParametricSeismicSource>'


def write(folder, source):
    (folder / "sections.xml").write_text(SECTIONS)
    path = folder / "model.xml"
    path.write_text(f'<nrml><sourceModel investigation_time="1">{source}</sourceModel></nrml>')
    return path


def spectra(path, sites=SITES):
    model = load_model(zones=path, law="chiou_youngs_2014")
    return compute_hazard(sites, model=model, periods_s=[0.3, 3], return_periods_y=[2475]).sd_cm


@pytest.mark.parametrize(
    "source", [floating("complex", COMPLEX), floating("kite", kite(0, 0.2, 0.3))]
)
def test_ruptures_float_as_on_a_simple_fault(tmp_path, source):
    expected = spectra(write(tmp_path, floating("simple", SIMPLE)))
    assert spectra(write(tmp_path, source)) == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(
    "source",
    [
        *map(whole, [COMPLEX, kite(0.3, 0), planar(0, 0.3), planar(0, 0.1) + planar(0.1, 0.3)]),
        sectioned(),
        listed(planar(0, 0.3)),
    ],
    ids=["complex", "kite", "planar", "two planes", "sections", "non-parametric"],
)
def test_it_breaks_whole_as_a_simple_fault_does(tmp_path, source):
    expected = spectra(write(tmp_path, whole(SIMPLE)))
    assert spectra(write(tmp_path, source)) == pytest.approx(expected, rel=1e-3)
    area_km2 = load_zones(tmp_path / "model.xml").to_dataframe().area_km2.item()
    assert area_km2 == pytest.approx(0.3 * 111.195 * 12 * math.sqrt(2), abs=1)


def test_ruptures_in_openquakes_own_table(tmp_path):
    expected = spectra(write(tmp_path, sectioned()))
    with pytest.raises(InputError, match=r"model\.hdf5 does not hold"):
        load_zones(write(tmp_path, sectioned("")))
    with h5py.File(tmp_path / "model.hdf5", "w") as file:
        columns = {"mag": 6.3, "rake": 90.0, "probs_occur": [0.99, 0.01], "rupture_idxs": b"s n"}
        file.update({f"F/{name}": [value] for name, value in columns.items()})
    np.testing.assert_array_equal(spectra(tmp_path / "model.xml"), expected)


@pytest.mark.parametrize("name", ["sources.xml", "system.xml"])
def test_an_export_reads_back_to_the_same_hazard(tmp_path, name):
    path = EXPECTED / "openquake_job" / name
    export_nrml(path, tmp_path / "out.xml")
    sites = Sites.at([12.3, 14.1, 12.9, 14.15], [42.15, 42.1, 40.1, 40.2])
    assert spectra(tmp_path / "out.xml", sites)[2:] == pytest.approx(spectra(path, sites)[2:], 2e-3)
    assert load_zones(tmp_path / "out.xml").regions == load_zones(path).regions


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (whole(kite(0)), "needs two or more lines"),
        (whole(kite(0, 0)), "lines that coincide"),
        (whole(COMPLEX.replace("0 0 0 0 0.1 0 0 0.3 0", "0 0.3 0 0 0 0")), "run the same way"),
        (whole(COMPLEX.replace("0 0.1 0 ", "0 0.1 ")), "Write lon lat depth"),
        (
            whole(
                COMPLEX.replace("faultTop", "x")
                .replace("faultBottom", "faultTop")
                .replace("xEdge", "faultBottomEdge")
            ),
            "from its top downwards",
        ),
        (whole(kite(0, 0.3).replace(" 0 0.1", " 20 0.1")), "from its top downwards"),
        (whole(""), "has no surface"),
        (sectioned("s,x"), r"unknown \(x\)"),
        (sectioned().replace("0.99", "0.9"), "must sum to 1"),
    ],
)
def test_a_faulty_surface_is_named(tmp_path, source, message):
    with pytest.raises(InputError, match=rf"model\.xml, source F.*{message}"):
        load_zones(write(tmp_path, source))


def test_a_tapered_kite_is_not_said_to_be_openquakes(tmp_path):
    short = line("profile", (0, 0.3, 0), (EAST / 2, 0.3, 6))
    tapered = kite(0).replace("</kiteSurface>", f"{short}</kiteSurface>")
    assert "another hazard near F." in load_zones(write(tmp_path, whole(tapered))).notes[0]
    assert not load_zones(write(tmp_path, whole(kite(0, 0.3)))).notes


@pytest.mark.parametrize("order", [1, -1])
def test_rx_is_from_one_strike_though_a_section_dips_the_other_way(tmp_path, order):
    westward = planar(0.3, 0.4).replace(f'lon="{EAST}"', f'lon="{-EAST}"')
    [fault] = load_zones(
        write(tmp_path, whole("".join([planar(0, 0.3), westward][::order])))
    ).faults
    ruptures = WholeRuptures([fault], binned([fault.magnitudes], {"main": 1}, 0.1), reach_km=300)
    for lat in (0.1, 0.35):
        [seen] = ruptures.seen_from(unit_vectors(0.05, lat), np.ones(9, int))[1]
        assert seen.values[RX] == pytest.approx(0.05 * 111.195, rel=1e-3)

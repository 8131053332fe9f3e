"""A site's spectra by name, at periods close enough to be joined by straight lines."""

from dataclasses import dataclass, replace

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.ground import VS30_BANDS
from s5hazard.core.notes import Topic, cautions_in, notes_on
from s5hazard.core.oscillators import STANDARD_PERIODS_S, psa_g_from_sd_cm
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.code.site import CODE_NOTICE, SiteSpectrum, no_code_error
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.site_factor import site_shape

CURVE_NAMES: dict[str, str] = {
    "ntc": "NTC 2018",
    "envelope": phrase("Envelope of NTC 2018 and S5"),
    "ntc-design": phrase("NTC 2018 design spectrum"),
    "design": phrase("S5 design spectrum"),
    "uhs": phrase("Uniform hazard"),
    "joined": phrase("Joined spectrum"),
}
CODE_CURVES = ("ntc", "envelope", "ntc-design")  # which need no S5 hazard
_OF_S5: tuple[Topic, ...] = ("site", "return period", "ground", "basin", "no code")
_OF_THE_CODE: tuple[Topic, ...] = ("return period", "code", "not of the code")
_TOPICS: dict[str, tuple[Topic, ...]] = {
    "ntc": _OF_THE_CODE,
    "envelope": (*_OF_THE_CODE, *_OF_S5, "envelope"),
    "ntc-design": (*_OF_THE_CODE, "code design"),
    "design": (*_OF_S5, "design"),
    "uhs": (*_OF_S5, "uhs"),
    "joined": (*_OF_THE_CODE, "site", "joined"),
}
# Each column's curve and unit, in the order of CSV and JSON. New columns go last.
COLUMNS = {
    "uhs_cm": "uhs",
    "design_cm": "design",
    "design_stiff_cm": "stiff",
    "design_no_basin_cm": "no_basin",
    "ntc_cm": "ntc",
    "ntc_g": "ntc",
    "joined_cm": "joined",
    "joined_g": "joined",
    "envelope_cm": "envelope",
    "envelope_g": "envelope",
    "ntc_design_g": "ntc-design",
}


@dataclass(frozen=True, eq=False)
class Curve:
    periods_s: FloatArray
    sd_cm: FloatArray | None  # the code's design spectrum has none
    sa_g: FloatArray | None = None  # the bilinear spectrum has none


def curves(spectrum: SiteSpectrum, periods_s: FloatArray | None = None) -> dict[str, Curve]:
    """Return the site's curves, by the keys of `CURVE_NAMES`.

    There may also be `stiff`, at a ground class's other bound, and `no_basin`.
    Where S5 gives nothing, the envelope is the code's spectrum.
    """
    at_s = _dense_periods_s(spectrum) if periods_s is None else periods_s
    found = {}
    if ntc := spectrum.ntc:
        found["ntc"] = found["envelope"] = Curve(at_s, ntc.sd_cm_at(at_s), ntc.sa_g_at(at_s))
    if reduced := spectrum.ntc_design:
        found["ntc-design"] = Curve(at_s, None, reduced.sa_g_at(at_s))
    if not isinstance(spectrum, DesignSpectrum):
        return found
    if envelope := spectrum.envelope:
        found["envelope"] = Curve(at_s, envelope.sd_cm_at(at_s), envelope.sa_g_at(at_s))
    found["design"] = Curve(at_s, spectrum.design_cm_at(at_s))
    uhs_s = spectrum.law_periods_s if periods_s is None else periods_s
    uhs_cm = spectrum.uhs_cm_at(uhs_s)
    found["uhs"] = Curve(uhs_s, uhs_cm, psa_g_from_sd_cm(np.maximum(uhs_s, 1e-9), uhs_cm))
    if joined := spectrum.joined:
        found["joined"] = Curve(at_s, joined.sd_cm_at(at_s), joined.sa_g_at(at_s))
    if (ground := spectrum.ground).vs30_is_assumed:
        stiff = replace(spectrum, ground=replace(ground, vs30=VS30_BANDS[ground.category][1]))
        found["stiff"] = Curve(at_s, stiff.design_cm_at(at_s))
    if spectrum.basin:
        found["no_basin"] = Curve(at_s, spectrum.without_basin.design_cm_at(at_s))
    return found


def ordinates(spectrum: SiteSpectrum) -> dict[str, FloatArray]:
    """Return the spectra that the site has, under their names in CSV and JSON."""
    found, columns = curves(spectrum, spectrum.periods_s), {"period_s": spectrum.periods_s}
    for column, name in COLUMNS.items():
        if name in found:
            values = found[name].sa_g if column.endswith("_g") else found[name].sd_cm
            assert values is not None
            columns[column] = values
    return columns


def _dense_periods_s(spectrum: SiteSpectrum) -> FloatArray:
    corners_s, longest_s = [], float(STANDARD_PERIODS_S[-1])
    if ntc := spectrum.ntc:  # its displacements step at T_E
        corners_s += [*ntc.corner_periods_s, ntc.te_s + 0.001]
    if isinstance(spectrum, DesignSpectrum):
        shape, longest_s = spectrum.site_shape, spectrum.longest_s
        corners_s += [spectrum.td_s, shape.peak_end_s, shape.long_from_s]
        corners_s.append(site_shape(spectrum.ground).peak_end_s)
    dense_s = np.unique(np.round([*np.arange(40) / 40, *STANDARD_PERIODS_S, *corners_s], 4))
    return np.asarray(dense_s[dense_s <= longest_s])


def curve_notes(spectrum: SiteSpectrum, curve: str) -> tuple[str, ...]:
    """Those of the site's notes that change what this curve means."""
    notes = notes_on(spectrum.notes, *_TOPICS[curve])
    if "code" in _TOPICS[curve] or not spectrum.ntc or spectrum.ntc.parameters.return_period_y:
        return notes
    # Values typed too low would hide how far an S5 curve is under the code's.
    return (*cautions_in(notes_on(spectrum.notes, "code")), *notes)


def curve_return_period_y(spectrum: SiteSpectrum, curve: str) -> float:
    """A limit state's may lie beyond the code's tables, which then give their last."""
    if spectrum.ntc and curve in ("ntc", "ntc-design"):
        return spectrum.ntc.parameters.return_period_y or spectrum.return_period_y
    return spectrum.return_period_y


def curve_provenance(spectrum: SiteSpectrum, curve: str) -> Provenance:
    """The notice that S5 is no legal action does not belong on the code's own curves."""
    if curve in ("ntc", "ntc-design"):
        return replace(spectrum.provenance, notice=CODE_NOTICE)
    return mixed_provenance(spectrum) if curve == "envelope" else spectrum.provenance


def mixed_provenance(spectrum: SiteSpectrum) -> Provenance:
    """For a result that shows the code's values beside those of S5."""
    own = spectrum.provenance
    if not (spectrum.ntc and isinstance(spectrum, DesignSpectrum)):
        return own
    return replace(own, notice=phrase("On the S5 values. {notice}", notice=own.notice))


def checked_curve(text: str) -> str:
    if (name := text.strip().lower().replace("_", "-")) not in CURVE_NAMES:
        unknown = phrase("Unknown curve {name!r}.", name=name)
        raise InputError(join(" ", [unknown, choices_hint(name, CURVE_NAMES)]))
    return name


def require_curve(spectrum: SiteSpectrum, text: str) -> str:
    """Return a curve's name, or refuse it if the site lacks that curve."""
    name = checked_curve(text)
    if name in (*CODE_CURVES, "joined") and spectrum.ntc is None:
        raise no_code_error(spectrum)
    if name == "ntc-design" and spectrum.ntc_design is None:
        raise InputError(
            phrase(
                "The code's design spectrum needs the behaviour factor, {option}. Records and "
                "structural checks take the elastic curve, ntc.",
                option=spelt("q=", "--q"),
            )
        )
    if name in CODE_CURVES:
        return name
    if not isinstance(spectrum, DesignSpectrum):
        raise InputError(phrase("S5 gives no spectrum at this site. Use the curve ntc."))
    if name == "joined" and spectrum.joined is None:
        raise InputError(notes_on(spectrum.notes, "joined")[0])
    return name

"""One of a site's spectra in two columns, for a structural program."""

from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.files import atomic_file
from s5hazard.core.notes import cautions_in
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.units import (
    ACCELERATION_IN_CM_S2,
    GRAVITY_CM_S2,
    LENGTH_IN_CM,
    checked_spectrum_unit,
)
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import (
    CURVE_NAMES,
    curve_notes,
    curve_provenance,
    curve_return_period_y,
    curves,
    require_curve,
)
from s5hazard.render.design.labels import case_label, site_label
from s5hazard.render.language import checked_language, translate
from s5hazard.render.working import flagged


def default_unit(curve: str | None) -> str:
    return "g" if curve == "ntc-design" else "cm"


def two_columns(
    spectrum: SiteSpectrum,
    curve: str,
    units: str | None,
    *,
    bare: bool = False,
    language: str = "en",
) -> str:
    curve = require_curve(spectrum, curve)
    unit = checked_spectrum_unit(units or default_unit(curve))
    chosen = curves(spectrum)[curve]
    if spectrum.has_own_periods:  # alone, they would cut the corners off the curve
        own_s = spectrum.periods_s[spectrum.periods_s >= chosen.periods_s[0]]
        chosen = curves(spectrum, np.union1d(chosen.periods_s, own_s.round(4)))[curve]
    if unit in LENGTH_IN_CM:
        if chosen.sd_cm is None:
            raise InputError(
                phrase(
                    "The code's design spectrum gives forces, not displacements (NTC 2018, "
                    "7.3.3.3). Export it in g, m/s2 or cm/s2."
                )
            )
        values = chosen.sd_cm
    elif chosen.sa_g is None:
        raise bilinear_error()
    else:
        values = chosen.sa_g
    title = "" if bare else _title(spectrum, curve)
    return columns_text(chosen.periods_s, values, unit, title, language)


def bilinear_error() -> InputError:
    return InputError(
        phrase(
            "The bilinear spectrum must not be turned into accelerations. Export the ntc, "
            "envelope, joined or uhs curve, or use a unit of length."
        )
    )


def columns_text(
    periods_s: FloatArray, cm_or_g: FloatArray, unit: str, title: str, language: str
) -> str:
    if unit in LENGTH_IN_CM:
        quantity, values = "SD", cm_or_g / LENGTH_IN_CM[unit]
    else:
        quantity, values = "SA", cm_or_g * GRAVITY_CM_S2 / ACCELERATION_IN_CM_S2[unit]
    heading = title and f"# T (s) {quantity} ({unit}): {translate(title, language)}\n"
    rows = (f"{t:.4f}\t{value:.6g}\n" for t, value in zip(periods_s, values, strict=True))
    return heading + "".join(rows)


def _title(spectrum: SiteSpectrum, curve: str) -> str:
    """One line, since programs are told to skip one. `read_spectrum` reads it back."""
    name = CURVE_NAMES[curve]
    if curve == "ntc-design" and spectrum.ntc_design and spectrum.ntc_design.q:
        name = compose("{name}, q = {q:g}", name=name, q=spectrum.ntc_design.q)
    if cautions := cautions_in(curve_notes(spectrum, curve)):
        name = compose("{name} [{cautions}]", name=name, cautions=flagged(join(" ", cautions)))
    made_by = join(". ", [spectrum.provenance.summary(), curve_provenance(spectrum, curve).notice])
    case = case_label(spectrum, curve_return_period_y(spectrum, curve))
    return join("; ", [name, site_label(spectrum), case, made_by])


@checks_kinds
def export_spectrum(
    spectrum: SiteSpectrum,
    path: str | Path,
    *,
    curve: str = "design",
    units: str | None = None,
    bare: bool = False,
    language: str = "en",
) -> None:
    """Write one curve as period and ordinate in two columns, for a structural program.

    Parameters
    ----------
    spectrum
        From `design_spectrum` or `code_spectrum`. Periods of its own are added to the usual ones.
    path
        A text file, or a .csv.
    curve
        ntc, envelope, ntc-design, design (that of S5), uhs or joined.
    units
        cm, m or mm for displacement; g, m/s2 or cm/s2 for acceleration. The default is cm, and g
        for ntc-design.
    bare
        Leave out the title line, and with it the curve's cautions.
    language
        Of the title: "en" or "it".

    Raises
    ------
    InputError
        If the site lacks that curve, or the curve cannot be given in that unit.

    Examples
    --------
    >>> import pathlib
    >>> import s5hazard
    >>> site = s5hazard.code_spectrum("Cagliari")
    >>> s5hazard.export_spectrum(site, "cagliari.txt", curve="ntc", units="g")
    >>> print(pathlib.Path("cagliari.txt").read_text(encoding="utf-8"))
    # T (s) SA (g): NTC 2018; Cagliari (CA), ...
    0.0000 0.05
    ...
    """
    text = two_columns(spectrum, curve, units, bare=bare, language=checked_language(language))
    write_columns_text(Path(path), text)


def write_columns_text(path: Path, text: str) -> None:
    suffix = path.suffix.lower()
    if suffix in (".xlsx", ".xls", ".pdf", ".docx"):
        raise InputError(
            phrase(
                "{path}: an export is plain text. Name it .txt or .csv, or ask for a report.",
                path=path,
            )
        )
    if suffix == ".csv":
        text = text.replace("\t", ",")
    with atomic_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8")

"""The calculation report of one site."""

from pathlib import Path

from s5hazard.core.errors import InputError
from s5hazard.core.files import atomic_file
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.epistemic import epistemic_range
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import disaggregate
from s5hazard.render.design.limit_states import Spectra, as_states, main_state
from s5hazard.render.design.report.content import site_report
from s5hazard.render.language import checked_language
from s5hazard.render.report.blocks import Report
from s5hazard.render.report.document import as_document
from s5hazard.render.report.pdf import as_pdf
from s5hazard.render.report.workbook import as_workbook

WRITERS = {".pdf": as_pdf, ".docx": as_document, ".xlsx": as_workbook}
_LONGEST_PROJECT = 200
_SCENARIO_PERIODS_S = (0.5, 2.0, 10.0)


def make_report(
    spectra: SiteSpectrum | Spectra,
    language: str,
    project: str,
    provenance: Provenance | None = None,
) -> Report:
    if len(project) > _LONGEST_PROJECT:
        raise InputError(
            phrase(
                "The project's name has over {most} characters. Shorten it.",
                most=_LONGEST_PROJECT,
            )
        )
    language, spectra = checked_language(language), as_states(spectra)
    if not isinstance(spectrum := main_state(spectra), DesignSpectrum):
        return site_report(spectra, [], None, language, project, provenance)
    scenarios = [
        disaggregate(
            lon=spectrum.lon,
            lat=spectrum.lat,
            period_s=period_s,
            return_period_y=spectrum.return_period_y,
            model=spectrum.model,
        )
        for period_s in _SCENARIO_PERIODS_S
        if period_s >= spectrum.law_periods_s[0]
    ]
    return site_report(spectra, scenarios, epistemic_range(spectrum), language, project, provenance)


def write_report(
    spectrum: SiteSpectrum | Spectra, *paths: str | Path, language: str = "en", project: str = ""
) -> None:
    """Write a site's calculation report, as a PDF, a Word document or an Excel workbook.

    It has the cautions on page 1, and then the inputs, spectra, equations with their values, the
    controlling earthquakes and the epistemic range.

    Parameters
    ----------
    spectrum
        From `design_spectrum` or `code_spectrum`; or a list, with one for each limit state.
    *paths
        The files to write, each ending in .pdf, .docx or .xlsx.
    language
        "en" or "it".
    project
        The project's name, for the first page.

    Raises
    ------
    InputError
        If a file's type or the language is unknown.

    Examples
    --------
    >>> import s5hazard
    >>> states = s5hazard.LimitState(use_class="III").all_four()
    >>> spectra = [s5hazard.code_spectrum("Cagliari", limit_state=state) for state in states]
    >>> s5hazard.write_report(spectra, "scuola.xlsx", language="it", project="Scuola")
    """
    files = [Path(each) for each in paths]
    for path in files:
        if path.suffix.lower() not in WRITERS:
            raise InputError(
                phrase("{path}: end the report's name with .pdf, .docx or .xlsx.", path=path)
            )
    report = make_report(spectrum, language, project)
    for path in files:
        with atomic_file(path) as scratch:
            scratch.write_bytes(WRITERS[path.suffix.lower()](report))

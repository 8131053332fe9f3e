"""The spectra of many sites as a summary to read, as CSV and as JSON."""

import json
from collections.abc import Iterator, Sequence

from s5hazard.cases.results import SiteResult, SiteSpectra
from s5hazard.core.caller import spelt
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import NOTICE
from s5hazard.design.curves import ordinates
from s5hazard.render.cells import aligned, csv_lines
from s5hazard.render.design.limit_states import state_name
from s5hazard.render.design.text import as_dict, headings, ordinate_cell, period_cell
from s5hazard.render.language import localised, translate
from s5hazard.render.working import cautions_text

# The heading and the format of each column that is not a setting, which brings its own label.
_SUMMARY: dict[str, tuple[str, str]] = {
    "lon": ("Lon", ".4f"),
    "lat": ("Lat", ".4f"),
    "limit_state": (phrase("State"), ""),
    "return_period_y": (phrase("T_R (y)"), ".0f"),
    "vs30": ("Vs30", "g"),
    "d10_cm": ("D10 (cm)", "#.3g"),
    "td_s": ("T_D (s)", ".2f"),
    "ag_g": ("ag (g)", ".4f"),
    "f0": ("F0", ".3f"),
    "tc_star_s": ("Tc* (s)", ".3f"),
    "s": ("S", ".3f"),
    "alpha": ("alpha", ".3f"),
    "q": ("q", "g"),
}


def as_table(spectra: SiteSpectra, language: str) -> Iterator[str]:
    settings = (
        each for site in spectra.sites if site.spectrum for each in site.spectrum.settings()
    )
    columns = {each.name: (each.label, "g") for each in settings} | _SUMMARY
    names = spectra.summary_columns()

    def cell(value: object, form: str) -> str:
        return localised(value if isinstance(value, str) else format(value, form), language)

    rows = [
        [
            translate(each, language)
            for each in (phrase("Site"), *(columns[name][0] for name in names))
        ]
    ]
    for site in spectra.sites:
        own = site.summary()
        rows.append([site.name, *(cell(own.get(name, "-"), columns[name][1]) for name in names)])
    yield cautions_text(spectra.notes, language)
    yield aligned(rows)
    yield from _ordinates_asked_for(spectra.sites, language)
    more = phrase(
        "D10 and T_D are of ground A. {how} gives the spectra.",
        how=spelt("to_dataframe()", "--format csv"),
    )
    yield f"\n{translate(more, language)}\n{translate(NOTICE, language)}\n"


def _ordinates_asked_for(results: Sequence[SiteResult], language: str) -> Iterator[str]:
    spectra = [
        (each.name, each.spectrum)
        for each in results
        if each.spectrum and each.spectrum.has_own_periods
    ]
    if not spectra:
        return
    found = [ordinates(spectrum) for _, spectrum in spectra]
    titles = {name: title for _, spectrum in spectra for name, title in headings(spectrum).items()}
    names = [
        n
        for n in ("ntc_cm", "envelope_cm", "design_cm", "ntc_g", "ntc_design_g")
        if n in titles and any(n in each for each in found)
    ]
    rows = [
        [
            translate(each, language)
            for each in (
                phrase("Site"),
                phrase("State"),
                phrase("T_R (y)"),
                "T (s)",
                *(titles[n] for n in names),
            )
        ]
    ]
    for (site, spectrum), own in zip(spectra, found, strict=True):
        for index, period_s in enumerate(spectrum.periods_s.tolist()):
            cells = [
                state_name(spectrum) or "-",
                f"{spectrum.return_period_y:.0f}",
                period_cell(period_s),
            ]
            cells += [ordinate_cell(own[name][index]) if name in own else "-" for name in names]
            rows.append([site, *(localised(each, language) for each in cells)])
    yield "\n" + aligned(rows)


def as_csv(spectra: SiteSpectra, language: str) -> Iterator[str]:
    header, rows = spectra.long_rows()
    return csv_lines(
        header, ([*row[:-2], *(translate(each, language) for each in row[-2:])] for row in rows)
    )


def as_json(spectra: SiteSpectra, language: str) -> Iterator[str]:
    for index, result in enumerate(spectra.sites):
        reason = [translate(result.reason, language)]
        empty = {"cautions": reason, "d10_cm": None, "td_s": None, "notes": reason}
        content = {
            "site": result.name,
            **(as_dict(result.spectrum, language) if result.spectrum else empty),
        }
        yield ("," if index else "[") + "\n" + json.dumps(content, allow_nan=False)
    yield "\n]\n"

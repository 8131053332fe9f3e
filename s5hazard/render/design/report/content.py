"""What the calculation report says."""

import datetime
from collections.abc import Sequence
from functools import partial

import numpy as np

from s5hazard.core.notes import cautions_in, without_cautions
from s5hazard.core.phrases import Verbatim, compose, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.version import VERSION
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import mixed_provenance
from s5hazard.design.epistemic import EpistemicRange
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import Disaggregation
from s5hazard.render.design.labels import basis_label, life_label
from s5hazard.render.design.limit_states import (
    Spectra,
    governing_labels,
    main_state,
    ordinate_tables,
    parameter_rows,
    shown_notes,
    state_name,
)
from s5hazard.render.design.report import figures
from s5hazard.render.design.report.hazard import hazard_sections
from s5hazard.render.design.report.sheets import hazard_sheets, spectra_sheet
from s5hazard.render.design.text import headed_ordinates, main_rows, period_cell
from s5hazard.render.report.blocks import (
    Block,
    Cell,
    Facts,
    Picture,
    Report,
    Rows,
    Section,
    Text,
    working_blocks,
)

_LIMITS = (
    phrase(
        "Near-fault directivity is not modelled, and the site factor does not replace a study of "
        "the site's own response."
    ),
    phrase(
        "Some inputs of the shipped source model are unverified: see the manual's page on the "
        "method."
    ),
)


def site_report(
    spectra: Spectra,
    scenarios: Sequence[Disaggregation],
    spread: EpistemicRange | None,
    language: str,
    project: str,
    provenance: Provenance | None = None,
) -> Report:
    """`scenarios` and `spread` are those of the main limit state, where S5 covers the site."""
    main, is_one = main_state(spectra), len(spectra) == 1
    position = f"{main.lon:.4f}° E, {main.lat:.4f}° N"
    sections = [
        Section(phrase("Site and inputs"), [_inputs(spectra, position, project)]),
        Section(phrase("Spectra"), _spectra(spectra, language)),
        Section(
            phrase("Calculation")
            if is_one
            else phrase("Calculation at {state}", state=state_name(main)),
            working_blocks(main.working()),
        ),
    ]
    sheets = [spectra_sheet(each, "" if is_one else state_name(each)) for each in spectra]
    title, subtitle = (
        phrase("Seismic action"),
        phrase("Calculation report: the spectra of NTC 2018"),
    )
    if isinstance(main, DesignSpectrum) and spread:
        sections += hazard_sections(main, scenarios, spread, language)
        sheets += hazard_sheets(main, scenarios, spread)
        title = phrase("Long-period seismic action")
        subtitle = phrase("Calculation report: displacement spectra to the method of project S5")
        if main.ntc:
            subtitle = phrase(
                "Calculation report: the spectra of NTC 2018 and of project S5, and their envelope"
            )
    return Report(
        title=title,
        subtitle=subtitle,
        site=Verbatim(main.place or position),
        cautions=cautions_in(shown_notes(spectra)),
        notice=mixed_provenance(main).notice,
        language=language,
        sections=[
            *sections,
            Section(phrase("Model and limits"), _model(spectra, provenance or main.provenance)),
        ],
        sheets=sheets,
        provenance=provenance or main.provenance,
    )


def _inputs(spectra: Spectra, position: str, project: str) -> Facts:
    main = main_state(spectra)
    town = main.place
    s5 = main if isinstance(main, DesignSpectrum) else None
    rows: list[tuple[str, Cell]] = []
    if project.strip():
        rows.append((phrase("Project"), Verbatim(" ".join(project.split()))))
    if town:
        rows.append(
            (phrase("Municipality"), Verbatim(f"{town}, {town.region}; ISTAT {town.istat}"))
        )
    rows.append((phrase("Town centre") if town else phrase("Position"), position))
    if main.limit_state:
        rows.append(
            (
                phrase("Limit state"),
                join(": ", [", ".join(map(state_name, spectra)), life_label(main)]),
            )
        )
    years = ", ".join(f"{each.return_period_y:.0f}" for each in spectra)
    rows.append((phrase("Return period"), join(" ", [years, phrase("years")])))
    rows += [(each.label, each.text) for each in main.settings()]
    if main.ntc and len(spectra) == 1:
        given = main.ntc.parameters
        rows.append(
            ("a_g; F_0; T_C*", f"{given.ag_g:.4f} g; {given.f0:.3f}; {given.tc_star_s:.3f} s")
        )
    if s5 and len(spectra) == 1:
        rows += [
            (
                phrase("Displacement D_{10}"),
                compose("{d10_cm:#.3g} cm ({basis})", d10_cm=s5.d10_cm, basis=basis_label(s5)),
            ),
            (phrase("Corner period T_D"), f"{s5.td_s:.2f} s"),
        ]
    rows.append((phrase("Date"), datetime.date.today().isoformat()))
    return Facts(rows, partial(figures.locator, main))


def _spectra(spectra: Spectra, language: str) -> list[Block]:
    is_one = len(spectra) == 1
    blocks: list[Block] = [Text(each, is_item=not is_one) for each in governing_labels(spectra)]
    blocks.append(Picture(partial(figures.spectra, spectra, language)))
    if spectra[0].ntc:
        blocks.append(Picture(partial(figures.spectra, spectra, language, accelerations=True)))
    if is_one:
        return [*blocks, _ordinates(spectra[0])]
    parameters = parameter_rows(spectra)
    tables = [Rows(rows[0], rows[1:], groups=names) for names, rows in ordinate_tables(spectra)]
    return [Rows(parameters[0], parameters[1:]), *blocks, *tables]


def _ordinates(spectrum: SiteSpectrum) -> Rows:
    columns = headed_ordinates(spectrum)
    main = np.column_stack(list(columns.values()))[main_rows(spectrum)]
    return Rows(
        list(columns), [[period_cell(period_s), *values] for period_s, *values in main.tolist()]
    )


def _model(spectra: Spectra, provenance: Provenance) -> list[Block]:
    main = main_state(spectra)
    facts: list[tuple[str, Cell]] = [(phrase("Program"), Verbatim(f"s5hazard {VERSION}"))]
    notes = without_cautions(shown_notes(spectra))
    if isinstance(main, DesignSpectrum):
        facts.append((phrase("Model"), main.model.title))
        notes += _LIMITS
    facts.append((phrase("Hash of the run"), Verbatim(provenance.summary().rpartition(" ")[2])))
    blocks: list[Block] = [Facts(facts), *(Text(each, is_item=True) for each in notes)]
    if inputs := provenance.to_dict()["inputs"]:
        rows = [[Verbatim(each["file"]), Verbatim(each["sha256"][:24])] for each in inputs]
        blocks.append(Rows([phrase("Input file"), phrase("Start of its SHA-256")], rows))
    return blocks

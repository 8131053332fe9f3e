"""`s5hazard spectrum`."""

import re
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from s5hazard.cases.case import Case, Wanted
from s5hazard.cli.cases import Basis, flag, with_shared_options
from s5hazard.cli.console import say, say_notes
from s5hazard.cli.options import Curve, Format, FormatOption, Language, Plot, option
from s5hazard.core.errors import InputError, InputWarning
from s5hazard.core.notes import without_cautions
from s5hazard.core.phrases import phrase


@with_shared_options
def spectrum(
    case: Case,
    basis: Basis,
    periods: Annotated[
        str | None,
        option("LIST", "The periods to tabulate, in s: 2.8,6 or 2,8;6.  [default: 0.05 to 20]"),
    ] = None,
    q: Annotated[
        str | None,
        typer.Option(
            "--q",
            metavar="Q",
            help="The behaviour factor. It adds the code's design spectrum, ntc-design.",
        ),
    ] = None,
    sites: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of many sites, with any of these options as columns."
        ),
    ] = None,
    output_format: FormatOption = Format.table,
    plot: Plot = None,
    report: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write a calculation report, .pdf, .docx or .xlsx. May be repeated.",
        ),
    ] = None,
    language: Language = "en",
    project: Annotated[
        str, typer.Option(metavar="TEXT", help="The project's name, for the calculation report.")
    ] = "",
    export: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write one curve in two columns, for a structural program."
        ),
    ] = None,
    curve: Curve = None,
    units: Annotated[
        str | None,
        typer.Option(
            metavar="cm|m|mm|g|m/s2|cm/s2",
            help="The unit of the export.  [default: cm; g for ntc-design]",
        ),
    ] = None,
    bare: Annotated[bool, typer.Option("--bare", help="Export with no title line.")] = False,
) -> None:
    """Give the spectra of a town, a point or a table of sites: NTC 2018, S5 and their envelope.

    The code's spectrum needs its grid: run `s5hazard data get ntc` once.
    """
    from s5hazard.render.design import limit_states

    if not export and (units or bare):
        raise InputError(phrase("--units and --bare go with --export. Name its file."))
    is_one_or_two = bool(periods and re.fullmatch(r"\d+,\d+", periods.strip()))
    wanted = Wanted.typed(
        curve, q, f"{periods};" if is_one_or_two and language == "it" else periods, flag
    )
    if periods and is_one_or_two and language != "it" and not periods.endswith("0"):
        message = phrase(
            "--periods {text} is read as two periods. For one, write {one}.",
            text=periods,
            one=periods.replace(",", "."),
        )
        warnings.warn(message, InputWarning, stacklevel=1)
    if sites:
        if plot or report or export:
            raise InputError(
                phrase("A plot, a report or an export is of one site. Leave out --sites.")
            )
        return _many(sites, case, basis, wanted, output_format, language)
    if export:
        case.chosen_limit_state()  # which refuses "all"
    spectra = case.spectra(basis.context(), wanted)
    wanted.require(spectra[0])
    if export:
        from s5hazard.render.design.export import default_unit, export_spectrum

        export_spectrum(
            spectra[0], export, curve=curve or "design", units=units, bare=bare, language=language
        )
        say(phrase("Wrote {path}, in {unit}.", path=export, unit=units or default_unit(curve)))
    if plot:
        from s5hazard.render.design.plot import plot_spectrum

        plot_spectrum(spectra, plot, language=language)
    if report:
        from s5hazard.jobs.design.report import write_report

        write_report(spectra, *report, language=language, project=project)
    if output_format != Format.table:
        say_notes(limit_states.notes_of(spectra))
    typer.echo(limit_states.as_text(spectra, output_format, language), nl=False)


def _many(
    path: Path, defaults: Case, basis: Basis, wanted: Wanted, output_format: Format, language: str
) -> None:
    from s5hazard.cases.results import SiteSpectra
    from s5hazard.cases.table import table_spectra
    from s5hazard.render.design import many_sites

    results = SiteSpectra(tuple(table_spectra(path, defaults, basis.context(), wanted)))
    writers = {
        Format.table: many_sites.as_table,
        Format.csv: many_sites.as_csv,
        Format.json: many_sites.as_json,
    }
    sys.stdout.writelines(writers[output_format](results, language))
    notes = results.notes
    say_notes(without_cautions(notes) if output_format == Format.table else notes)

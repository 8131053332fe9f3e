"""`s5hazard records`: making the database, and single files."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from s5hazard.cli.console import progress_display, report, say
from s5hazard.cli.options import (
    Database,
    Format,
    FormatOption,
    Out,
    Scheduler,
    expand_wildcards,
    files_option,
    number_list,
    optional_number,
)
from s5hazard.cli.records import views as record_views
from s5hazard.cli.records.fetching import fetch
from s5hazard.core.numbers import typed_number

if TYPE_CHECKING:
    from s5hazard.records.batch_report import BatchReport

records = typer.Typer(
    no_args_is_help=True, help="Turn accelerograms into a database of displacement spectra."
)

_Units = Annotated[
    str | None,
    typer.Option(metavar="g|m/s2|cm/s2", help="Unit of acceleration, for files that state none."),
]
_Step = Annotated[
    str | None,
    typer.Option("--dt", metavar="S", help="Time step in s, for files with no column of times."),
]
_Periods = Annotated[
    list[str] | None,
    typer.Option(
        metavar="S,...", help="Periods of the spectra, in s.  [default: 81, from 0.05 to 20]"
    ),
]
_FILES_NAMED_PER_REASON = 10


@records.command()
def process(
    db: Database,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Files, folders or zips. With none, the database is brought up to date.",
            callback=expand_wildcards,
        ),
    ] = None,
    metadata: Annotated[
        list[Path] | None,
        files_option(
            "FILE", "A table or QuakeML file of event and station data. It overrides the headers."
        ),
    ] = None,
    overrides: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A table of your decisions to accept, filter or reject single records.  "
            "[default: NAME.overrides.csv beside the database]",
        ),
    ] = None,
    units: _Units = None,
    dt: _Step = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Processing method: s5, snr, piecewise, polynomial or three-method.  "
            "[default: s5]",
        ),
    ] = None,
    periods: _Periods = None,
    dampings: Annotated[
        list[str] | None,
        typer.Option(
            "--dampings",
            "--damping",
            metavar="PERCENT,...",
            help="Damping ratios of the spectra, in percent.  [default: 5,10,20,30]",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Number of processes.  [default: one for each core]"),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Process accelerograms into a database of response spectra, which remembers its settings."""
    from s5hazard.records.batch import process_records

    with progress_display() as progress:
        outcome = process_records(
            paths or (),
            db,
            metadata=metadata or (),
            overrides=overrides,
            units=units,
            dt_s=optional_number(dt, "--dt", 0, 1),
            method=method and method.lower(),
            periods_s=number_list(periods, "--periods", 0, 100) if periods else None,
            dampings_pct=number_list(dampings, "--dampings", 0, 100) if dampings else None,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    _report_batch(outcome, db)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _report_batch(outcome: "BatchReport", db: Path) -> None:
    from s5hazard.core.errors import InputError
    from s5hazard.records.metadata import printable

    here = f"{Path.cwd().as_posix()}/"
    by_reason = defaultdict(list)
    for each in outcome.skipped:
        by_reason[each.kind, each.reason].append(each.path)
    for (kind, reason), paths in sorted(by_reason.items()):
        for path in paths[:_FILES_NAMED_PER_REASON]:
            say(printable(f"Skipped ({kind}) {path}: {reason}").replace(here, ""))
        if more := paths[_FILES_NAMED_PER_REASON:]:
            say(f"Skipped ({kind}) {len(more)} more for that reason: see `records list --skipped`.")
    for change in outcome.changed:
        say(f"Verdict changed: {change}.")
    if not outcome.verdicts:
        raise InputError("No accelerogram was read. Check the paths, and the reasons above.")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in outcome.verdicts.items())
    typer.echo(
        f"Read {_counted(outcome.files_read, 'file')}, skipped {len(outcome.skipped)}, and "
        f"processed {_counted(outcome.records_processed, 'record')}.\n"
        f"{db} holds {_counted(sum(outcome.verdicts.values()), 'record')}: {counts}."
    )


@records.command()
def spectrum(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An accelerogram, in any known format.")
    ],
    periods: _Periods = None,
    damping: Annotated[
        str, typer.Option(metavar="PERCENT", help="Damping ratio, in percent.")
    ] = "5",
    units: _Units = None,
    dt: _Step = None,
    component: Annotated[
        str | None,
        typer.Option(
            metavar="LABEL|N",
            help="The trace's label, or its number in the file.  [default: the first]",
        ),
    ] = None,
    output_format: FormatOption = Format.table,
) -> None:
    """Print the response spectrum of one accelerogram, without processing it."""
    from s5hazard.records.single import trace_spectrum
    from s5hazard.render.records import trace_text

    result = trace_spectrum(
        file,
        periods_s=number_list(periods, "--periods", 0, 100) if periods else None,
        damping_pct=typed_number(damping, "--damping", 0, 100),
        units=units,
        dt_s=optional_number(dt, "--dt", 0, 1),
        component=component,
    )
    writers = {
        Format.table: trace_text.as_table,
        Format.csv: trace_text.as_csv,
        Format.json: trace_text.as_json,
    }
    typer.echo(writers[output_format](result), nl=False)
    for note in result.notes:
        say(f"Note: {note}")


records.command()(fetch)
records.command("list")(record_views.list_records)
records.command()(record_views.show)
records.command()(record_views.review)
records.command()(record_views.export)


@records.command()
def synthesize(
    out: Out,
    events: Annotated[int, typer.Option(metavar="N", help="Number of earthquakes.")] = 4,
    stations: Annotated[
        int, typer.Option(metavar="N", help="Number of records of each earthquake.")
    ] = 4,
    mw: Annotated[
        tuple[str, str], typer.Option(metavar="LOW HIGH", help="Range of moment magnitudes.")
    ] = ("5", "7.2"),
    rhypo: Annotated[
        tuple[str, str],
        typer.Option(metavar="LOW HIGH", help="Range of hypocentral distances, in km."),
    ] = ("15", "150"),
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed gives the same records.")
    ] = 0,
) -> None:
    """Write synthetic raw accelerograms, with noise and baseline drift, for trials."""
    from s5hazard.jobs.records.synthetic_archive import write_synthetic_archive

    with progress_display() as progress:
        run = write_synthetic_archive(
            out,
            events=events,
            stations=stations,
            mw_range=(typed_number(mw[0], "--mw", 0, 10), typed_number(mw[1], "--mw", 0, 10)),
            rhypo_range_km=(
                typed_number(rhypo[0], "--rhypo", 0, 500),
                typed_number(rhypo[1], "--rhypo", 0, 500),
            ),
            seed=seed,
            progress=progress,
        )
    report(run)

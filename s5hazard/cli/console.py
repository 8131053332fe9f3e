"""Printing: results to standard output, messages and progress to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from s5hazard.cli.options import Format
from s5hazard.cli.speech import spoken
from s5hazard.core.notes import cautions_first, is_caution
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.core.provenance import Provenance
    from s5hazard.jobs.output import Run


def say(message: str) -> None:
    typer.echo(spoken(message), err=True)


def say_notes(notes: Iterable[str]) -> None:
    for each in cautions_first(notes):
        say(
            phrase("Caution: {text}", text=each)
            if is_caution(each)
            else phrase("Note: {text}", text=each)
        )


def report(run: "Run") -> None:
    say_notes(run.notes)
    typer.echo(
        spoken(
            phrase(
                "Wrote {count} files in {folder}", count=len(run.files), folder=run.files[-1].parent
            )
        )
    )


def print_rows(
    output_format: Format,
    table: str,
    rows: Sequence[Mapping[str, object]],
    notes: Sequence[str] = (),
    provenance: "Provenance | None" = None,
) -> None:
    """A list of rows. With a provenance, its JSON is an object that holds both."""
    from s5hazard.render.cells import csv_lines

    if output_format == Format.table:
        typer.echo(table, nl=False)
    elif output_format == Format.json:
        content = (
            {"rows": rows, "notes": notes, "provenance": provenance.to_dict()}
            if provenance
            else rows
        )
        typer.echo(json.dumps(content, indent=1, allow_nan=False))
    elif rows:
        sys.stdout.writelines(csv_lines(rows[0], (row.values() for row in rows)))
    say_notes(notes)


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar for each stage on a terminal, and a line for each in a log."""
    if not sys.stderr.isatty():
        yield (
            lambda stage, done, total: (
                say(phrase("{stage}: {total} done", stage=stage, total=total))
                if done == total
                else None
            )
        )
        return
    import rich.console
    import rich.progress

    with rich.progress.Progress(console=rich.console.Console(stderr=True)) as bars:
        tasks: dict[str, rich.progress.TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(spoken(stage))
            bars.update(tasks[stage], completed=done, total=total)

        yield show

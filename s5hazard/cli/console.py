"""What goes to standard error: messages and progress."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from s5hazard.core.parallel import Progress

if TYPE_CHECKING:
    from s5hazard.jobs.output import Run


def say(message: str) -> None:
    typer.echo(message, err=True)


def report(run: "Run") -> None:
    for note in run.notes:
        say(f"Note: {note}")
    typer.echo(f"Wrote {len(run.files)} files in {run.files[0].parent}")


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar for each stage on a terminal, and a line for each in a log."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: say(f"{stage}: {total} done") if done == total else None
        return
    import rich.console
    import rich.progress

    with rich.progress.Progress(console=rich.console.Console(stderr=True)) as bars:
        tasks: dict[str, rich.progress.TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield show

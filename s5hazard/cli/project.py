"""`s5hazard project`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from s5hazard.cli.cases import Basis, with_shared_options
from s5hazard.cli.console import progress_display, say
from s5hazard.cli.options import Printed, PrintedOption, option
from s5hazard.cli.speech import speak
from s5hazard.core.errors import IncompatibleError
from s5hazard.core.files import read_bytes
from s5hazard.core.phrases import phrase


@with_shared_options
def project(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The project, in TOML.")],
    basis: Basis,
    out: Annotated[
        Path | None, option("DIR", "The folder for the report, the records and the exports.")
    ] = None,
    language: Annotated[
        str | None, option("en|it", "The language of the results.  [default: the project's]")
    ] = None,
    output_format: PrintedOption = Printed.table,
) -> None:
    """Run a project that the page saved: its checks, its records and its report.

    Exits with 3 if its records are not compatible.
    """
    from s5hazard.cases.project.file import read_project
    from s5hazard.jobs.project.running import run_file
    from s5hazard.render.project import text

    # Its language is wanted for the faults of a file that cannot be read, too.
    is_italian = re.search(rb"""(?im)^language *= *["']it""", read_bytes(file))
    speak(language or ("it" if is_italian else "en"))
    language = speak(language or read_project(file).language)
    with progress_display() as progress:
        results = run_file(file, basis.context(), progress)
        if out:
            from s5hazard.jobs.project.folder import save_project

            run = save_project(results, out, language=language, progress=progress)
            say(phrase("Wrote {count} files in {folder}", count=len(run.files), folder=out))
    write = text.as_json if output_format == Printed.json else text.as_text
    typer.echo(write(results, language), nl=False)
    if results.records and not results.records.compatible:
        raise IncompatibleError(results.records.failure)

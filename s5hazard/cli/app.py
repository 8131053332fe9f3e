"""The `s5hazard` command. Each subcommand imports the library only when it runs."""

import atexit
import errno
import gc
import importlib
import io
import logging
import os
import signal
import sys
import warnings
from typing import Annotated, NoReturn

import typer

from s5hazard.cli.console import say
from s5hazard.cli.help import ByUser, Command, Commands
from s5hazard.cli.speech import speak
from s5hazard.core.caller import as_command
from s5hazard.core.errors import IncompatibleError, InputError, InputWarning
from s5hazard.core.files import FileInUseError
from s5hazard.core.phrases import phrase
from s5hazard.core.version import VERSION

_COMMANDS = {  # each with its module, and its function or group there
    "map": "hazard.maps.maps",
    "spectrum": "design.spectrum",
    "serve": "web.serve",
    "project": "project.project",
    "data": "datasets.data",
    "select": "selection.select",
    "structure": "structures.structure",
    "basins": "basins.basins",
    "simulate": "waves.simulate",
    "hazard": "hazard.sites.hazard",
    "disaggregate": "hazard.disaggregate.disaggregate",
    "sensitivity": "hazard.sensitivity.sensitivity",
    "scenario": "hazard.scenario.scenario",
    "risk": "risk.risk",
    "compare": "hazard.maps.compare",
    "zones": "sources.zones",
    "records": "records.processing.records",
    "fit": "regression.fit.fit",
    "laws": "laws.laws",
}


def application(wanted: str = "") -> typer.Typer:
    """With the wanted command alone, if there is such, since each takes time to set up."""
    app = typer.Typer(
        cls=Commands if wanted in _COMMANDS else ByUser,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        module, _, member = _COMMANDS[name].rpartition(".")
        command = getattr(importlib.import_module(f"s5hazard.cli.{module}"), member)
        if isinstance(command, typer.Typer):
            for each in command.registered_commands:
                each.cls = Command
            app.add_typer(command, name=name, cls=Commands)
        else:
            app.command(name, cls=Command)(command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"s5hazard {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Probabilistic seismic hazard (PSHA) at long periods, and design spectra, for Italy.

    Start with `s5hazard spectrum TOWN`. In commands and options, a "law" is a ground-motion model
    (GMPE), and "zones" are a source model.
    """


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage() if record.args else record.msg)


def main() -> None:
    # Importing the libraries makes many lasting objects. Searching them for garbage would take a
    # good part of a short command's time.
    gc.set_threshold(200_000)
    # Our work is shared out by block or by record, so BLAS's own threads would only cost a start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up, as for Ctrl-C
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # first, and so run after the libraries' own
    try:
        run(sys.argv[1:])
    except SystemExit as stop:
        statuses += [stop.code] if isinstance(stop.code, int) else []
        raise


def _leave(statuses: list[int]) -> None:
    """Without taking every module apart. `run` has flushed the results, or said why not."""
    for status in statuses:
        sys.stderr.flush()
        os._exit(status)


def run(arguments: list[str]) -> None:
    """Exit with 2 on bad input, 3 if no set is compatible, and 1 if the machine fails us."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # redirected results are UTF-8 everywhere
    speak("en")
    log = logging.getLogger("s5hazard")  # which tells when kernels are being compiled
    log.handlers = [_Notices()]
    log.setLevel(logging.INFO)
    with warnings.catch_warnings(), as_command():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: _warn(message)
        try:
            try:
                application(*arguments[:1])(arguments, prog_name="s5hazard")
            finally:
                sys.stdout.flush()  # a result that was cut short must not exit with 0
        except IncompatibleError as error:
            _stop(3, error.message)
        except InputError as error:
            _stop(2, phrase("Error: {message}", message=error.message))
        except (KeyboardInterrupt, SystemExit) as stop:  # Typer turns the first into the second
            if getattr(stop, "code", 130) != 130:
                raise
            _stop(130, "Interrupted. The same command takes up a long run where it stopped.")
        except MemoryError:
            _stop(1, "Error: the memory ran out. Split the input, or use a larger machine.")
        except FileInUseError as error:
            _stop(1, phrase("Error: {message}", message=error.args[0]))
        except OSError as error:
            _stop_for(error)


def _warn(warning: Warning | str) -> None:
    is_ours = isinstance(warning, InputWarning)
    say(
        phrase(
            "Warning: {message}",
            message=warning.args[0] if isinstance(warning, Warning) and is_ours else warning,
        )
    )


def _stop_for(error: OSError) -> NoReturn:
    sys.unraisablehook = lambda _: None  # files left open fail again, as they are collected
    place = f"{error.filename}: " if error.filename else ""
    cause = os.strerror(error.errno) if error.errno else error
    if error.errno in (errno.ENAMETOOLONG, errno.ENOTDIR):
        _stop(2, f"Error: {place}{cause}. Check the name and the folder.")
    _stop(1, f"Error: {place}{cause}. Check the disk's space and access, and run it again.")


def _stop(status: int, message: str) -> NoReturn:
    say(message)
    sys.exit(status)

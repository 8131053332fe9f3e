"""`s5hazard simulate`."""

import typer

from s5hazard.cli.waves.fault import fault

simulate = typer.Typer(
    no_args_is_help=True, help="Simulate waves: a soil column, a valley, a fault."
)
simulate.command()(fault)

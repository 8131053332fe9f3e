"""`s5hazard simulate`."""

import typer

from s5hazard.cli.waves.fault import fault
from s5hazard.cli.waves.sites import column, valley

simulate = typer.Typer(
    no_args_is_help=True, help="Simulate waves: a soil column, a valley, a fault."
)
for command in (column, valley, fault):
    simulate.command()(command)

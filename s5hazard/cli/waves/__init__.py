"""`s5hazard simulate`."""

import typer

simulate = typer.Typer(
    no_args_is_help=True, help="Simulate waves: a soil column, a valley, a fault."
)

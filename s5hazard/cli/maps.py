"""`s5hazard map`."""

from typing import Annotated

import typer

from s5hazard.cli.console import progress_display, report
from s5hazard.cli.options import Law, Out, Zones, number, number_list


def maps(
    out: Out,
    region: Annotated[
        str,
        typer.Option(
            metavar="NAMES|BOX", help="Regions (Umbria,Marche), or west,south,east,north."
        ),
    ] = "Italy",
    spacing: Annotated[str, typer.Option(metavar="DEG", help="The grid's spacing.")] = "0.05",
    return_periods: Annotated[
        list[str],
        typer.Option(
            "--return-periods", "--return-period", metavar="YEARS,...", help="From 10 to 10000."
        ),
    ] = ["72,475,975,2475"],  # noqa: B006
    law: Law = None,
    zones: Zones = None,
    show_zones: Annotated[
        bool, typer.Option("--show-zones", help="Draw the source zones.")
    ] = False,
    pictures: Annotated[bool, typer.Option(help="Draw each map as a PNG too.")] = True,
) -> None:
    """Make hazard maps, with values for every municipality."""
    from s5hazard.jobs.maps import make_maps
    from s5hazard.psha.model import DEFAULT_LAW, DEFAULT_ZONES, load_model

    with progress_display() as progress:
        run = make_maps(
            out,
            region=region,
            spacing_deg=number(spacing, "--spacing", 0, 2),
            return_periods_y=number_list(return_periods, "--return-periods", 10, 1e4),
            model=load_model(law=law or DEFAULT_LAW, zones=zones or DEFAULT_ZONES),
            pictures=pictures,
            show_zones=show_zones,
            progress=progress,
        )
    report(run)

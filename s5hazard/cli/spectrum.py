"""`s5hazard spectrum`."""

from typing import Annotated

import typer

from s5hazard.cli.console import say
from s5hazard.cli.options import (
    Format,
    FormatOption,
    Lat,
    Law,
    Lon,
    Plot,
    Zones,
    number,
    optional_number,
)


def spectrum(
    place: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PLACE]", help='A municipality: Udine, "Castro (LE)", 066049.'),
    ] = None,
    lon: Lon = None,
    lat: Lat = None,
    return_period: Annotated[str, typer.Option(metavar="YEARS", help="From 10 to 10000.")] = "475",
    ground: Annotated[
        str | None, typer.Option(metavar="A-E", help="The ground class.  [default: A]")
    ] = None,
    vs30: Annotated[str | None, typer.Option(metavar="M/S", help="From 100 m/s up.")] = None,
    damping: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="[default: the law's, 5 for s5]")
    ] = None,
    vertical: Annotated[bool, typer.Option("--vertical", help="For vertical motion.")] = False,
    output_format: FormatOption = Format.table,
    plot: Plot = None,
    law: Law = None,
    zones: Zones = None,
) -> None:
    """Give the design spectrum of a town or a point."""
    from s5hazard.design.spectrum import design_spectrum
    from s5hazard.psha.model import DEFAULT_LAW, DEFAULT_ZONES, load_model
    from s5hazard.render.spectrum_text import as_csv, as_json, as_table

    result = design_spectrum(
        " ".join(place) if place else None,
        lon=optional_number(lon, "--lon", -180, 180),
        lat=optional_number(lat, "--lat", -90, 90),
        return_period_y=number(return_period, "--return-period", 10, 1e4),
        ground=ground,
        vs30=optional_number(vs30, "--vs30", 100, 4000),
        damping_pct=optional_number(damping, "--damping", 0, 100),
        vertical=vertical,
        model=load_model(law=law or DEFAULT_LAW, zones=zones or DEFAULT_ZONES),
    )
    if plot:
        from s5hazard.render.spectrum_plot import plot_spectrum

        plot_spectrum(result, plot)
    writers = {Format.table: as_table, Format.csv: as_csv, Format.json: as_json}
    typer.echo(writers[output_format](result), nl=False)
    if output_format != Format.table:
        for note in result.notes:
            say(f"Note: {note}")

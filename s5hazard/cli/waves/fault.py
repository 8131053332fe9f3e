"""`s5hazard simulate fault`."""

from pathlib import Path
from typing import Annotated

import typer

from s5hazard.cli.console import progress_display, report
from s5hazard.cli.options import (
    Mechanism,
    Mw,
    Out,
    Pictures,
    Region,
    option,
    optional_number,
)
from s5hazard.core.numbers import typed_number


def fault(
    out: Out,
    mw: Mw,
    place: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PLACE]", help="The municipality at the epicentre."),
    ] = None,
    lon: Annotated[str | None, option("DEG", "Longitude of the epicentre, east.")] = None,
    lat: Annotated[str | None, option("DEG", "Latitude of the epicentre, north.")] = None,
    depth: Annotated[str, option("KM", "Depth of the hypocentre, in km.")] = "10",
    mechanism: Mechanism = None,
    rake: Annotated[str | None, option("DEG", "Rake, in place of --mechanism.")] = None,
    strike: Annotated[
        str | None, option("DEG", "Strike; the fault dips to its right.  [default: a guess]")
    ] = None,
    dip: Annotated[str | None, option("DEG", "Dip of the rupture. It needs --strike.")] = None,
    towards: Annotated[
        str | None,
        option("DEG", "The bearing in which it runs, along its strike.  [default: both ways]"),
    ] = None,
    length: Annotated[
        str | None, option("KM", "Length along the strike, in km.  [default: from --mw]")
    ] = None,
    width: Annotated[
        str | None, option("KM", "Width down the dip, in km. It needs --length.")
    ] = None,
    top: Annotated[
        str | None,
        option("KM", "Depth of the top edge, in km; 0 breaks the surface.  [default: buried]"),
    ] = None,
    rupture_speed: Annotated[
        str | None, option("KM/S", "Speed of the rupture front, in km/s.  [default: 0.8 Vs]")
    ] = None,
    rise_time: Annotated[
        str | None, option("S", "How long each point slips, in s.  [default: 1 s for each metre]")
    ] = None,
    layers: Annotated[
        str, option("NAME|FILE", "The crust: rock, venice, po, or a table of layers.")
    ] = "rock",
    sites: Annotated[
        Path | None,
        option("FILE", "A table with lon and lat, for traces.  [default: five near the fault]"),
    ] = None,
    highest_hz: Annotated[
        str, option("HZ", "Where the motion is low-passed to half, from 0.2 to 2 Hz.")
    ] = "1",
    duration: Annotated[
        str | None, option("S", "Length of the traces, in s.  [default: until the waves pass]")
    ] = None,
    with_map: Annotated[bool, typer.Option("--map/--no-map", help="Map D10.")] = True,
    radius: Annotated[
        str | None, option("KM", "Half the side of the map, in km.  [default: round the rupture]")
    ] = None,
    region: Region = None,
    spacing: Annotated[
        str | None, option("DEG", "Spacing of the grid.  [default: about 50 nodes across]")
    ] = None,
    pictures: Pictures = True,
) -> None:
    """Simulate a finite fault in layers: traces with pulses and offsets, and a map of D10.

    It needs the optional package pygrt-kit, which is under the GPL-3 licence.
    """
    from s5hazard.hazard.coverage import one_site
    from s5hazard.hazard.scenario_field import Event
    from s5hazard.jobs.waves.fault import simulate_fault

    _, site = one_site(
        " ".join(place) if place else None,
        optional_number(lon, "--lon", -180, 180),
        optional_number(lat, "--lat", -90, 90),
    )
    event = Event(
        mw=typed_number(mw, "--mw", 3, 8),
        lon=site.lon.item(),
        lat=site.lat.item(),
        depth_km=typed_number(depth, "--depth", 0.2, 100),
        mechanism=mechanism,
        rake_deg=optional_number(rake, "--rake", -180, 180),
        strike_deg=optional_number(strike, "--strike", 0, 360),
        dip_deg=optional_number(dip, "--dip", 5, 90),
        towards_deg=optional_number(towards, "--towards", 0, 360),
    )
    with progress_display() as progress:
        run = simulate_fault(
            out,
            event,
            layers=layers,
            sites=sites,
            length_km=optional_number(length, "--length", 0.01, 400),
            width_km=optional_number(width, "--width", 0.01, 100),
            top_km=optional_number(top, "--top", 0, 100),
            rupture_speed_km_s=optional_number(rupture_speed, "--rupture-speed", 0.5, 6),
            rise_time_s=optional_number(rise_time, "--rise-time", 0.01, 30),
            highest_hz=typed_number(highest_hz, "--highest-hz", 0.2, 2),
            duration_s=optional_number(duration, "--duration", 30, 1000),
            with_map=with_map,
            radius_km=optional_number(radius, "--radius", 1, 200),
            region=region,
            spacing_deg=optional_number(spacing, "--spacing", 0, 2),
            pictures=pictures,
            progress=progress,
        )
    report(run)

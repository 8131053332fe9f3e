"""`s5hazard scenario`."""

from typing import Annotated, Any

import typer

from s5hazard.cli.console import report
from s5hazard.cli.options import (
    Law,
    LawParameters,
    Mechanism,
    Out,
    Pictures,
    Region,
    assignments,
    number_list,
    optional_number,
    period_or_name,
)
from s5hazard.cli.structures.options import refuse, require
from s5hazard.core.errors import InputError
from s5hazard.core.numbers import typed_number


def scenario(
    out: Out,
    place: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PLACE]", help="The municipality at the epicentre."),
    ] = None,
    mw: Annotated[str | None, typer.Option(metavar="M", help="The moment magnitude.")] = None,
    lon: Annotated[
        str | None, typer.Option(metavar="DEG", help="Longitude of the epicentre, east.")
    ] = None,
    lat: Annotated[
        str | None, typer.Option(metavar="DEG", help="Latitude of the epicentre, north.")
    ] = None,
    depth: Annotated[
        str | None,
        typer.Option(metavar="KM", help="Depth of the hypocentre, in km.  [default: 10]"),
    ] = None,
    law: Law = None,
    period: Annotated[
        str, typer.Option(metavar="S", help="Period in s, or the name of a measure such as pga.")
    ] = "10",
    ground: Annotated[
        str | None, typer.Option(metavar="A-E", help="Ground class of the whole map.  [default: A]")
    ] = None,
    vs30: Annotated[
        str | None, typer.Option(metavar="M/S", help="Vs30 of the whole map, in m/s.")
    ] = None,
    mechanism: Mechanism = None,
    rake: Annotated[
        str | None, typer.Option(metavar="DEG", help="Rake, in place of --mechanism.")
    ] = None,
    strike: Annotated[
        str | None,
        typer.Option(
            metavar="DEG", help="Strike. With --dip, the rupture is a rectangle, not a point."
        ),
    ] = None,
    dip: Annotated[
        str | None, typer.Option(metavar="DEG", help="Dip of the rupture. It needs --strike.")
    ] = None,
    towards: Annotated[
        str | None,
        typer.Option(
            metavar="DEG", help="The bearing in which the rupture runs, for near-fault GMPEs."
        ),
    ] = None,
    rise: Annotated[
        str | None,
        typer.Option(
            metavar="DEG", help="How steeply the rupture runs upwards.  [default: along its strike]"
        ),
    ] = None,
    parameter: LawParameters = None,
    radius: Annotated[
        str,
        typer.Option(
            metavar="KM", help="Half the side of the map, in km, unless --region is given."
        ),
    ] = "75",
    region: Region = None,
    spacing: Annotated[
        str | None,
        typer.Option(metavar="DEG", help="Spacing of the grid.  [default: about 200 nodes across]"),
    ] = None,
    pictures: Pictures = True,
    kinematic: Annotated[
        bool,
        typer.Option(
            "--kinematic", help="Map D10 with the radiation and directivity of a line source."
        ),
    ] = False,
    earthquake: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="With --kinematic, one of the S5 report's: catania, basilicata, calabria, "
            "irpinia, cosentino or cansiglio.",
        ),
    ] = None,
    lengths: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KM,KM",
            help="With --kinematic, one rupture, of these km along and against its strike.",
        ),
    ] = None,
    mach: Annotated[
        str | None,
        typer.Option(metavar="RATIO", help="Its speed over that of shear waves.  [default: 0.7]"),
    ] = None,
) -> None:
    """Map the ground motion of one scenario earthquake."""
    from s5hazard.hazard.coverage import one_site
    from s5hazard.hazard.scenario_field import Event
    from s5hazard.jobs.hazard.scenario_map import make_scenario_map
    from s5hazard.laws.folder import load_law

    def event() -> Event:
        require(mw=mw)
        _, site = one_site(
            " ".join(place) if place else None,
            optional_number(lon, "--lon", -180, 180),
            optional_number(lat, "--lat", -90, 90),
        )
        return Event(
            mw=typed_number(mw or "", "--mw", 0, 10),
            lon=site.lon.item(),
            lat=site.lat.item(),
            depth_km=typed_number(depth or "10", "--depth", 0, 700),
            mechanism=mechanism,
            rake_deg=optional_number(rake, "--rake", -180, 180),
            strike_deg=optional_number(strike, "--strike", 0, 360),
            dip_deg=optional_number(dip, "--dip", 0, 90),
            towards_deg=optional_number(towards, "--towards", 0, 360),
            rise_deg=optional_number(rise, "--rise", -90, 90),
        )

    extent: dict[str, Any] = {
        "radius_km": typed_number(radius, "--radius", 1, 1000),
        "region": region,
        "spacing_deg": optional_number(spacing, "--spacing", 0, 2),
        "pictures": pictures,
    }
    period_s = period_or_name(period, "--period")
    if kinematic:
        from s5hazard.jobs.waves.kinematic_map import make_kinematic_map

        of_law = {"law": law, "ground": ground, "vs30": vs30, "set": parameter or None}
        refuse(of_law | {"period": None if period_s == 10 else period}, "with --kinematic")
        if earthquake:
            source = {"place": place or None, "mw": mw, "lon": lon, "lat": lat, "depth": depth}
            angles = {"mechanism": mechanism, "rake": rake, "strike": strike, "dip": dip}
            refuse(source | angles | {"towards": towards, "rise": rise}, "with --earthquake")
        run = make_kinematic_map(
            out,
            earthquake or event(),
            lengths_km=number_list(lengths, "--lengths", 0, 500) if lengths else None,
            mach=optional_number(mach, "--mach", 0, 1),
            **extent,
        )
        return report(run)
    of_line = {"earthquake": earthquake, "lengths": lengths or None, "mach": mach}
    refuse(of_line, "without --kinematic")
    if "q_deg" in (parameters := assignments(parameter, "--set")):
        raise InputError(
            "--set: q_deg differs from site to site on a map. Give --towards in its place."
        )
    run = make_scenario_map(
        out,
        event(),
        law=load_law(law or "s5", parameters=parameters),
        period_s=period_s,
        ground=ground,
        vs30=optional_number(vs30, "--vs30", 100, 4000),
        **extent,
    )
    return report(run)

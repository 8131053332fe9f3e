"""A map of one earthquake's motion."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.core.ground import resolve_ground
from s5hazard.core.provenance import Provenance
from s5hazard.hazard.disaggregation import measure_name
from s5hazard.hazard.scenario_field import Event, motion_field
from s5hazard.jobs.output import Run, staging
from s5hazard.laws.folder import load_law
from s5hazard.laws.law import Law, Measure, unit_of
from s5hazard.places.grid import Grid, bounds_of, make_grid
from s5hazard.render.maps.files import Layer, write_layers

_KM_A_DEGREE = 111.195
_NODES_ACROSS = 200


@checks_kinds
def make_scenario_map(
    out: str | Path,
    event: Event,
    *,
    law: Law | str | Path = "s5",
    period_s: Measure = 10.0,
    ground: str | None = None,
    vs30: float | None = None,
    radius_km: float = 75,
    region: str | Sequence[float] | None = None,
    spacing_deg: float | None = None,
    pictures: bool = True,
) -> Run:
    """Map the ground motion of one scenario earthquake.

    The maps are median, p84 (one standard deviation above it, if the GMPE gives one), and in_range,
    which is 1 within the GMPE's data. They are not hazard, and not a design action.

    Parameters
    ----------
    out
        The folder for the results. A run that fails leaves it as it was.
    event
        The earthquake, as an `Event`.
    law
        The ground-motion model (GMPE): a shipped name, a folder, or a `Law` from `load_law`, which
        can set its parameters. The parameter q_deg is taken at each node from the event's
        `towards_deg`, whatever the `Law` has.
    period_s
        The period of spectral displacement in s, or the name of a measure, such as "pga".
    ground
        The ground class everywhere, A to E, through the GMPE's own site terms. The default is A.
    vs30
        The shear-wave velocity of the top 30 m everywhere, in m/s.
    radius_km
        Half the side of the box that is mapped about the epicentre, from 1 to 1000 km.
    region
        Names of Italian regions with commas between, or a box (west, south, east, north) in
        degrees. It replaces the box about the epicentre.
    spacing_deg
        The spacing of the grid, in degrees. The default gives about 200 nodes from south to north.
    pictures
        Whether to draw a PNG picture beside each GeoTIFF.

    Returns
    -------
    Run
        Its `plot` draws any of the maps.

    Raises
    ------
    InputError
        If the GMPE lacks the period or needs something that the event lacks, or an argument is out
        of range.

    Examples
    --------
    >>> import s5hazard
    >>> event = s5hazard.Event(mw=7, lon=13.6, lat=42, rake_deg=-90, strike_deg=135, dip_deg=60)
    >>> run = s5hazard.make_scenario_map("fucino", event, law="faccioli_2010", pictures=False)
    >>> run.notes[0]
    'The rupture is 38.5 km long and 19.3 km wide.'
    """
    law = law if isinstance(law, Law) else load_law(law)
    law.require([period_s])
    grid = grid_about(event, radius_km, region, spacing_deg, _NODES_ACROSS)
    field, soil = (
        motion_field(event, law, period_s, *grid.nodes(), ground, vs30),
        resolve_ground(ground, vs30),
    )
    given = {name: value for name, value in asdict(event).items() if value is not None}
    parameters = {name: value for name, value in law.parameters.items() if name != "q_deg"}
    settings = {
        **given,
        "law": law.name,
        "motion": law.motion,
        **parameters,
        "period_s": period_s,
        "ground": soil.category,
        "vs30": soil.vs30,
    }
    provenance = Provenance(
        settings | grid.settings(),
        law.files,
        notice="One earthquake's motion: not hazard, and not a design action.",
    )
    title, has_sigma = (
        f"{measure_name(period_s)} from Mw {event.mw:g}, {event.depth_km:g} km deep",
        law.form.has_sigma,
    )
    median = Layer(
        stem="median",
        name=f"{title}: median" if has_sigma else title,
        subtitle=f"Ground {soil.category} ({soil.vs30:g} m/s), {law.motion}; law {law.name}",
        symbol=measure_name(period_s).split()[0],
        unit=unit_of(period_s),
        values=field.median,
        provenance=provenance,
    )
    layers = [median]
    if has_sigma:
        layers.append(
            replace(
                median,
                stem="p84",
                name=f"{title}: 84% fractile",
                values=field.median * np.exp(field.sigma_ln),
            )
        )
    notes = [*field.notes, *epicentre_notes(event)]
    with staging(Path(out)) as stage:
        write_layers(
            stage.folder, grid, layers, pictures=pictures, epicentre=(event.lon, event.lat)
        )
        inside = replace(
            median, stem="in_range", name="1 within the GMPE's data", unit="", values=field.in_range
        )
        write_layers(stage.folder, grid, [inside], pictures=False)
        return stage.publish(provenance, notes)


def grid_about(
    event: Event,
    radius_km: float,
    region: str | Sequence[float] | None,
    spacing_deg: float | None,
    nodes_across: int,
) -> Grid:
    if not (1 <= radius_km <= 1000 and abs(event.lon) <= 180 and abs(event.lat) <= 75):
        raise InputError(
            "Give a radius from 1 to 1000 km, and an epicentre in degrees, within 75 of the "
            "equator."
        )
    north = radius_km / _KM_A_DEGREE
    east = north / math.cos(math.radians(event.lat))
    extent = region or [
        round(each, 3)
        for each in (event.lon - east, event.lat - north, event.lon + east, event.lat + north)
    ]
    _, south_end, _, north_end = bounds_of(extent)
    return make_grid(
        extent, spacing_deg or max(0.001, float(f"{(north_end - south_end) / nodes_across:.1g}"))
    )


def epicentre_notes(event: Event) -> list[str]:
    if not is_italy_swapped(event.lon, event.lat):
        return []
    return [f"The epicentre's {SWAPPED}: it is near Italy only the other way round."]

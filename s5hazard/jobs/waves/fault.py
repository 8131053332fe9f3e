"""A finite fault in layers: traces at sites, and a map of D10."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.geodesy import SWAPPED, is_italy_swapped
from s5hazard.core.notes import caution
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.hazard.scenario_field import Event
from s5hazard.jobs.output import Run, staging
from s5hazard.places.sites import Sites, as_sites
from s5hazard.records.metadata import Metadata
from s5hazard.render.cells import write_csv
from s5hazard.render.maps.files import Layer, write_layers
from s5hazard.render.records.trace_files import write_columns
from s5hazard.render.waves.fault import draw_fault_map, draw_traces
from s5hazard.waves import fault_sites
from s5hazard.waves.crust import load_crust
from s5hazard.waves.fault_motion import SiteMotion, band_notes, d10_cm, unrest_notes
from s5hazard.waves.greens import require_pygrt
from s5hazard.waves.rupture import NEAREST_KM, Rupture
from s5hazard.waves.rupture_defaults import rupture_of, style_of
from s5hazard.waves.synthesis import Seismograms, synthesize, unrest

_NOTICE = "One simulated earthquake: not a record, not hazard, and not a design action."
_WHOLE_FROM_CYCLES = 1.5  # the low-pass keeps 97% at this many times its corner period
_TABLE = "site_motion.csv"


@checks_kinds
@takes_frames("layers")
def simulate_fault(
    out: str | Path,
    event: Event,
    *,
    layers: TableSource = "rock",
    sites: "Sites | TableSource | None" = None,
    length_km: float | None = None,
    width_km: float | None = None,
    top_km: float | None = None,
    rupture_speed_km_s: float | None = None,
    rise_time_s: float | None = None,
    highest_hz: float = 1.0,
    duration_s: float | None = None,
    with_map: bool = True,
    radius_km: float | None = None,
    region: str | Sequence[float] | None = None,
    spacing_deg: float | None = None,
    pictures: bool = True,
    progress: Progress = no_progress,
) -> Run:
    """Simulate the long-period ground motion of a finite fault in flat layers.

    The fault is a rectangle of uniform slip. Its motion is the full wavefield, with near-fault
    pulses and permanent offsets. It needs the optional package pygrt-kit, which is under the GPL-3.

    Parameters
    ----------
    out
        The folder for the results. A run that fails leaves it as it was.
    event
        The earthquake, of Mw 3 to 8, with a mechanism or a rake. Without a strike and a dip they
        are guessed, with a caution. The rupture runs both ways from its middle, or one way along
        its strike if `towards_deg` is given.
    layers
        A shipped crust ("rock", "venice" or "po"), whose values are guesses. Or a table's file or
        a DataFrame with thickness_km, vp_km_s, vs_km_s, density_t_m3, qp and qs, whose last row is
        the half-space.
    sites
        Where to write traces: `Sites`, or a table with lon and lat. They may lie 1 to 300 km from
        the rupture. The default is the epicentre and four sites round the rupture.
    length_km, width_km
        The rupture's size along its strike and down its dip, in km. Give both or neither. The
        default has the area of Wells and Coppersmith (1994), and is twice as long as wide.
    top_km
        The depth of its top edge, in km, which is 0 if it breaks the surface. By default it is
        centred on the hypocentre as far as it can be while buried.
    rupture_speed_km_s
        The speed of the rupture front, in km/s. The default is 0.8 of Vs at the hypocentre.
    rise_time_s
        How long each point slips, in s. The default gives a mean slip rate of 1 m/s.
    highest_hz
        The frequency at which the motion is low-passed to half, from 0.2 to 2 Hz.
    duration_s
        The length of the traces after the origin time, from 30 to 1000 s. The default lets the
        surface waves pass the farthest site.
    with_map
        Whether to map D10, as RotD50 at 5% damping.
    radius_km
        Half the side of the box that is mapped about the epicentre, from 1 to 200 km. The default
        holds the rupture with a margin.
    region
        Names of Italian regions with commas between, or a box (west, south, east, north) in
        degrees. It replaces the box about the epicentre.
    spacing_deg
        The spacing of the grid, in degrees. The default gives about 50 nodes from south to north.
    pictures
        Whether to draw the map and the traces as PNG pictures.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        Its files are a trace for each site in traces/, site_motion.csv and d10.tif. Its `plot`
        draws the map.

    Raises
    ------
    InputError
        If pygrt-kit is missing, an argument is out of range, or the job is too large.

    Examples
    --------
    >>> import s5hazard
    >>> event = s5hazard.Event(mw=5.5, lon=13.4, lat=42.3, mechanism="normal")
    >>> run = s5hazard.simulate_fault(
    ...     "aquila", event, highest_hz=0.25, duration_s=30, with_map=False, pictures=False
    ... )
    >>> [each.name for each in run.files[:3]]
    ['site_motion.csv', 'S001.csv', 'S002.csv']
    """
    version = require_pygrt()
    require_within(spelt("highest_hz", "--highest-hz"), highest_hz, 0.2, 2)
    if duration_s is not None:
        require_within(spelt("duration_s", "--duration"), duration_s, 30, 1000)
    if not with_map and (radius_km, region, spacing_deg) != (None, None, None):
        raise InputError("A radius, a region and a spacing are for the map. Leave them out.")
    crust = load_crust(layers)
    rupture, notes = rupture_of(
        event,
        crust,
        length_km=length_km,
        width_km=width_km,
        top_km=top_km,
        speed_km_s=rupture_speed_km_s,
        rise_time_s=rise_time_s,
    )
    sites = fault_sites.default_sites(event, rupture) if sites is None else as_sites(sites)
    fault_sites.check_sites(event, rupture, sites)
    notes += [*crust.notes, *_cautions(event, sites)]
    places_km = fault_sites.places_km(event, sites.lon, sites.lat)
    grid = None
    if with_map:
        grid = fault_sites.map_grid(event, rupture, radius_km, region, spacing_deg)
        nodes_km = fault_sites.places_km(event, *grid.nodes())
        is_clear = rupture.rrup_km(nodes_km) >= NEAREST_KM
        places_km = np.vstack([places_km, nodes_km[is_clear]])
        if not is_clear.all():
            notes.append(f"Nodes under {NEAREST_KM:g} km from the rupture have no value.")

    with staging(Path(out)) as stage:
        source = rupture.divided(crust, places_km, highest_hz)
        motion = synthesize(source, crust, places_km, highest_hz, duration_s, progress=progress)
        every_trace = map(motion.displacement_cm, range(len(places_km)))
        d10s_cm, unrests = np.array([(d10_cm(u, motion.dt_s), unrest(u)) for u in every_trace]).T
        notes += [*band_notes(motion, d10s_cm, len(sites)), *unrest_notes(unrests, motion)]
        settings = {
            **{name: value for name, value in asdict(event).items() if value is not None},
            **asdict(rupture),
            "highest_hz": highest_hz,
            "duration_s": motion.duration_s,
            "point_sources": source.count,
            "pygrt_kit": version,
            **(grid.settings() if grid else {}),
        }
        provenance = Provenance(settings, [*crust.files, *sites.files], notice=_NOTICE)
        # Runs differ in their events' names, so one database can hold many.
        run = provenance.extended(sites=[*sites.lon, *sites.lat]).summary().split()[-1]
        vs30 = round(30 / crust.travel_time_s(30), 1)
        shared = Metadata(event_id=f"SIM-{run}", vs30=vs30)
        traces = _site_motions(motion, event, rupture, sites, shared)
        _write_traces(stage.folder, traces)
        earthquake = f"Mw {event.mw:g}, {event.depth_km:g} km deep"
        subtitle = (
            f"Strike {rupture.strike_deg:g}°, dip {rupture.dip_deg:g}°, rake {rupture.rake_deg:g}°;"
            f" layers {crust.files[0].path.stem}; to {highest_hz:g} Hz"
        )
        if pictures:
            draw_traces(
                stage.folder / "traces.png",
                traces,
                title=f"Simulated motion from {earthquake}",
                subtitle=subtitle,
                provenance=provenance,
                notes=notes,
            )
        if grid:
            values = np.full(len(is_clear), np.nan)
            values[is_clear] = d10s_cm[len(sites) :]
            layer = Layer(
                stem="d10",
                name=f"Simulated D10 from {earthquake}",
                subtitle=f"{subtitle}; RotD50 at 5% damping",
                symbol="D10",
                unit="cm",
                values=values,
                provenance=provenance,
            )
            write_layers(stage.folder, grid, [layer], pictures=False)
            if pictures:
                draw_fault_map(
                    stage.folder / "d10.png",
                    grid,
                    layer,
                    corners=fault_sites.places_deg(event, rupture.corners_km()),
                    epicentre=(event.lon, event.lat),
                    sites=traces,
                    notes=notes,
                )
        return stage.publish(provenance, notes, replaces=_TABLE)


def _cautions(event: Event, sites: Sites) -> list[str]:
    found: list[str] = []
    if is_italy_swapped(event.lon, event.lat):
        text = f"The epicentre's {SWAPPED}: it is near Italy only the other way round."
        found.append(caution("site", text))
    if any(sites.grounds):
        text = "The sites' own ground and Vs30 are not used: all stand on the same layers."
        found.append(caution("ground", text))
    return found


def _site_motions(
    motion: Seismograms, event: Event, rupture: Rupture, sites: Sites, shared: Metadata
) -> list[SiteMotion]:
    places_km = fault_sites.places_km(event, sites.lon, sites.lat)
    rjb_km, rrup_km = rupture.rjb_km(places_km), rupture.rrup_km(places_km)
    found = []
    for index, name in enumerate(sites.names):
        metadata = replace(
            shared,
            event_lon=event.lon,
            event_lat=event.lat,
            depth_km=event.depth_km,
            magnitude=event.mw,
            magnitude_type="Mw",
            mechanism=style_of(rupture.rake_deg),
            rake_deg=rupture.rake_deg,
            station=f"S{index + 1:03}",
            station_lon=sites.lon[index].item(),
            station_lat=sites.lat[index].item(),
            repi_km=round(math.hypot(*places_km[index]), 3),
            rhypo_km=round(math.hypot(*places_km[index], event.depth_km), 3),
            rjb_km=round(rjb_km[index].item(), 3),
            rrup_km=round(rrup_km[index].item(), 3),
            sensor="simulated",  # with the state, so that `records` leaves the offsets alone
            state="baseline-corrected",
            shortest_usable_s=_WHOLE_FROM_CYCLES / motion.frequency_hz,
        )
        traces_cm = motion.displacement_cm(index)
        found.append(SiteMotion(name, metadata, motion.times_s, traces_cm, motion.dt_s))
    return found


def _write_traces(folder: Path, sites: Sequence[SiteMotion]) -> None:
    rows = [each.row() for each in sites]
    write_csv(folder / _TABLE, rows[0], (row.values() for row in rows))
    (folder / "traces").mkdir()
    for site in sites:
        write_columns(
            folder / "traces" / f"{site.metadata.station}.csv",
            dict(zip("ENZ", site.accel_cm_s2, strict=True)),
            site.dt_s,
            site.metadata,
            {"synthetic": f"a simulated fault, which starts at {-site.times_s[0]:g} s"},
        )

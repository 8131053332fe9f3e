"""Maps of a kinematic scenario."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.geodesy import to_plane_km, unit_vectors
from s5hazard.core.notes import caution
from s5hazard.core.provenance import Provenance
from s5hazard.hazard.scenario_field import Event, check_event
from s5hazard.jobs.hazard.scenario_map import epicentre_notes, grid_about
from s5hazard.jobs.output import Run, staging
from s5hazard.laws.scenario import Scenario
from s5hazard.render.maps.files import Layer, write_layers
from s5hazard.waves import kinematic

_LABEL = "The S5 report's law with a pattern of radiation and directivity: not its authors' model."
_MAGNITUDES, _NODES_ACROSS, _MOST_NODES = (6.0, 7.2), 120, 250_000


@checks_kinds
def make_kinematic_map(
    out: str | Path,
    event: Event | str,
    *,
    lengths_km: Sequence[float] | None = None,
    mach: float | None = None,
    radius_km: float = 75,
    region: str | Sequence[float] | None = None,
    spacing_deg: float | None = None,
    pictures: bool = True,
) -> Run:
    """Map D10 from the kinematic function (KF) of a line source, with radiation and directivity.

    It is the S5 report's law, the GMPE "d10_kinematic", with a pattern; it is not its authors'
    model. The maps are the mean, the deviation and their sum (mean_plus_deviation) over 500
    sources that are varied about the event's.

    Parameters
    ----------
    out
        The folder for the results. A run that fails leaves it as it was.
    event
        An `Event` with a strike, a dip, and a rake or a mechanism. Or one of the report's:
        "catania", "basilicata", "calabria", "irpinia", "cosentino" or "cansiglio".
    lengths_km
        Map one rupture in place of the ensemble: its lengths along the strike and against it. The
        maps are then d10 and kf.
    mach
        That rupture's speed over the shear waves', from 0 to 0.95. The default is 0.7.
    radius_km, region, spacing_deg, pictures
        As for `make_scenario_map`. There is no value past 100 km from the epicentre.

    Returns
    -------
    Run
        Its `plot` draws any of the maps.

    Raises
    ------
    InputError
        If the event lacks an angle, or an argument is out of range.

    References
    ----------
    The S5 report (2007), research unit 5; Sirovich (1996).

    Examples
    --------
    >>> import s5hazard
    >>> run = s5hazard.make_kinematic_map("irpinia", "irpinia", spacing_deg=0.1, pictures=False)
    >>> [each.stem for each in run.files]
    ['deviation', 'mean', 'mean_plus_deviation', 'run']
    """
    name = f"{event.strip().title()}, " if isinstance(event, str) else ""
    event = _whole(kinematic.report_source(event) if isinstance(event, str) else event)
    grid = grid_about(event, radius_km, region, spacing_deg, _NODES_ACROSS)
    epicentre = unit_vectors(np.array(event.lon), np.array(event.lat))
    places_km = to_plane_km(unit_vectors(*grid.nodes()), epicentre)
    is_near = np.hypot(*places_km.T) <= kinematic.FARTHEST_KM
    if not 0 < is_near.sum() <= _MOST_NODES:
        raise InputError(
            f"The map has {is_near.sum()} nodes within {kinematic.FARTHEST_KM} km of the "
            f"epicentre. Give a region and a spacing that have from 1 to {_MOST_NODES}."
        )
    east_km, north_km = places_km[is_near].T
    lengths_km = None if lengths_km is None else [float(each) for each in lengths_km]
    maps = _values(event, east_km, north_km, lengths_km, mach)
    given = {key: value for key, value in asdict(event).items() if value is not None}
    rupture = {"lengths_km": lengths_km, "mach": mach}
    provenance, layers = Provenance(given | rupture | grid.settings(), (), _LABEL), []
    for stem, (title, own) in maps.items():
        values = np.full(len(is_near), np.nan)
        values[is_near] = own
        layers.append(
            Layer(
                stem=stem,
                name=f"{name}Mw {event.mw:g}: {title}",
                subtitle=f"Kinematic scenario: strike {event.strike_deg:g}°, "
                f"dip {event.dip_deg:g}°, rake {event.rake_deg:g}°, {event.depth_km:g} km deep; "
                "no site term",
                symbol="KF" if stem == "kf" else "D10",
                unit="1/km" if stem == "kf" else "cm",
                values=values,
                provenance=provenance,
            )
        )
    with staging(Path(out)) as stage:
        write_layers(
            stage.folder, grid, layers, pictures=pictures, epicentre=(event.lon, event.lat)
        )
        return stage.publish(provenance, [*_notes(event, lengths_km), *epicentre_notes(event)])


def _whole(event: Event) -> Event:
    """Return it with its rake, once it is checked."""
    check_event(event)
    require_within("The magnitude", event.mw, 5, 8)
    require_within("The depth in km", event.depth_km, 1, 50)
    if event.strike_deg is None or (event.rake_deg is None and event.mechanism is None):
        raise InputError("A kinematic scenario needs a strike, a dip, and a rake or a mechanism.")
    if event.towards_deg is not None or event.rise_deg is not None:
        raise InputError("A kinematic rupture runs along its strike. Give its two lengths instead.")
    own = Scenario(mw=event.mw, repi_km=0, mechanism=event.mechanism, rake_deg=event.rake_deg)
    return replace(event, mechanism=None, rake_deg=np.asarray(own.inputs()["rake_deg"]).item())


def _values(
    event: Event,
    east_km: FloatArray,
    north_km: FloatArray,
    lengths_km: Sequence[float] | None,
    mach: float | None,
) -> dict[str, tuple[str, FloatArray]]:
    if lengths_km is None:
        if mach is not None:
            raise InputError("The ensemble varies the Mach number. Give it only with the lengths.")
        mean_cm, deviation_cm = kinematic.ensemble_d10_cm(event, east_km, north_km)
        return {
            "mean": ("mean D10", mean_cm),
            "deviation": ("standard deviation of D10", deviation_cm),
            "mean_plus_deviation": ("D10, mean plus one deviation", mean_cm + deviation_cm),
        }
    if len(lengths_km) != 2 or not (min(lengths_km) >= 0 and 0 < sum(lengths_km) <= 500):
        raise InputError(
            "Give two lengths in km, along the strike and against it, up to 500 in all."
        )
    require_within("The Mach number", mach := 0.7 if mach is None else mach, 0, 0.95)
    angles_deg = event.strike_deg or 0, event.dip_deg or 0, event.rake_deg or 0
    lengths = lengths_km[0], lengths_km[1]
    kf = kinematic.kinematic_function(
        east_km, north_km, event.depth_km, angles_deg, lengths, (mach, mach), step_km=0.25
    )
    return {"d10": ("D10 of one rupture", kinematic.d10_cm(event.mw, kf)), "kf": ("KF", kf)}


def _notes(event: Event, lengths_km: Sequence[float] | None) -> list[str]:
    notes: list[str] = [caution("method", f"{_LABEL} It is not hazard, and not a design action.")]
    if not _MAGNITUDES[0] <= event.mw <= _MAGNITUDES[1]:
        text = f"Mw {event.mw:g} is outside the law's 6 to 7.2, so the level is extrapolated."
        notes.append(caution("method", text))
    # The ensemble's shallowest line is at 0.7 of the depth.
    if (1 if lengths_km else 0.7) * event.depth_km < kinematic.NEAREST_KM:
        text = (
            f"KF does not hold within {kinematic.NEAREST_KM} km of the line, and this one is so "
            "shallow that the values over it are extrapolated, and may be far too high."
        )
        notes.append(caution("method", text))
    usual_km = kinematic.length_km(event.mw)
    if lengths_km and not usual_km / 2 <= sum(lengths_km) <= 2 * usual_km:
        text = f"A rupture of Mw {event.mw:g} is about {usual_km:.0f} km long. Check yours."
        notes.append(caution("method", text))
    if lengths_km is None:
        notes.append(
            f"The line is {usual_km:.0f} km long. The deviation is that of "
            "the source's unknown details, and not a GMPE's sigma. The law is the mean plus it."
        )
    notes.append(f"There is no site term, and no value past {kinematic.FARTHEST_KM} km.")
    return notes

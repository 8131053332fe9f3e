"""The linear response of a valley's cross-section to plane SH waves."""

import contextlib
import math
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.signal import resample_poly

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import caution, cautions_first
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.design.basin import EDGE_SHARE, Basin, BasinEffect
from s5hazard.hazard.site_factor import site_factor
from s5hazard.records.trace import Trace
from s5hazard.waves.column import (
    NOTICE,
    checked_frequencies,
    first_peak,
    greatest_strain,
    on_the_ground_of,
    strain_notes,
    through_column,
)
from s5hazard.waves.ground_class import classified
from s5hazard.waves.layers import Layers, read_layers
from s5hazard.waves.rock_motion import (
    Records,
    RockMotion,
    Transfer,
    mean_spectrum_cm,
    passed_through,
    rock_motion,
)
from s5hazard.waves.transfer import surface_over_outcrop
from s5hazard.waves.valley_mesh import MARGIN, Cells, Mesh, cells_for
from s5hazard.waves.valley_result import ValleyResponse, ValleySpectra
from s5hazard.waves.valley_shape import Section, read_section, regular_section
from s5hazard.waves.valley_sweep import MOST_FREQUENCIES, solved, swept

MOST_UNKNOWNS, _MOST_WORK = 400_000, 60_000_000  # the second is unknowns times frequencies
_PLACES, _STATION_SHARES = 121, (0.1, 0.25, EDGE_SHARE, 0.75, 0.9)
_STEPS_PER_RESONANCE, _FEWEST_STEPS = 6, 16
_LEAST_DEPTH_SHARE = 0.98  # of the profile's; the rest may be rounding
_TAPER_FROM, _USABLE_PERIODS, _SAMPLES_A_PERIOD = 0.8, 1.5, 20  # each of the highest frequency


@takes_frames("profile", "depths")
@checks_kinds
def simulate_valley(
    profile: TableSource,
    records: Records | None = None,
    *,
    width_m: float | None = None,
    flank_slope_deg: float | None = None,
    depths: "TableSource | None" = None,
    incidence_deg: float = 0.0,
    highest_hz: float | None = None,
    frequencies_hz: ArrayLike | None = None,
    stations_m: ArrayLike | None = None,
    mw: float = 6.0,
    progress: Progress = no_progress,
) -> ValleyResponse:
    """Compute the linear 2D site response of an alluvial valley to plane SH waves.

    The motion is along the valley's axis. The surface is flat, and the rock has no damping.

    Parameters
    ----------
    profile
        The layers at the valley's deepest point, as for `simulate_column`. They lie flat, and end
        against the rock.
    records
        Horizontal traces of outcropping rock, or a `Selection` for ground A.
    width_m
        The valley's width. Its section is then half an ellipse, as deep as the layers.
    flank_slope_deg
        With `width_m`, the slope of the flanks of a flat floor.
    depths
        In place of those, a table of x_m and depth_m, which starts and ends at a depth of 0.
    incidence_deg
        The waves' angle from the vertical, from -85 to 85. A positive one is towards +x.
    highest_hz
        The highest frequency, which sets the grid. The default is 2 Hz, or three times the
        valley's first resonance if that is more.
    frequencies_hz
        Solve at only these, in place of a sweep. Records cannot then be given.
    stations_m
        The places at which to tabulate, and to keep the surface's traces. There are six by default.
    mw
        The controlling magnitude for the S5 report's basin rule, which is shown beside the records.
    progress
        Called with a stage's name, the frequencies done and those in all.

    Returns
    -------
    ValleyResponse
        The amplification by place and frequency; with records, spectral ratios and traces.

    Raises
    ------
    InputError
        If an input is faulty, or the model is too large. That is found before any work.

    References
    ----------
    The S5 report (2007), research unit 6; Trifunac (1971).

    Examples
    --------
    >>> import pandas as pd, s5hazard
    >>> layers = {"thickness_m": [500, None], "vs_m_s": [500, 1000], "density_t_m3": [2, 3]}
    >>> profile = pd.DataFrame(layers | {"damping_pct": 0})
    >>> valley = s5hazard.simulate_valley(profile, width_m=1000, frequencies_hz=[0.25])
    >>> print(f"{valley.amplification.max():.2f}")
    1.80
    """
    layers = read_layers(Path(cast("str | Path", profile)))
    section = _section(layers, width_m, flank_slope_deg, depths)
    require_within(phrase("The angle of incidence in degrees"), incidence_deg, -85, 85)
    require_within(phrase("The magnitude"), mw, 3, 9)
    centre = layers.down_to(float(section.depth_m.max()))
    quarter_hz = 1 / (4 * centre.travel_time_s(centre.tops_m[-1]))
    asked_hz = None if frequencies_hz is None else checked_frequencies(frequencies_hz)
    if asked_hz is not None and (records is not None or highest_hz is not None):
        raise InputError(phrase("Records and a highest frequency need a sweep. List no frequency."))
    if highest_hz is None:
        # A narrow valley resonates higher than its column, as a rectangle does.
        first_hz = quarter_hz * math.hypot(1, 2 * centre.tops_m[-1] / section.width_m)
        highest_hz = max(2, round(3 * first_hz, 1)) if asked_hz is None else float(asked_hz.max())
    require_within(phrase("The highest frequency in Hz"), highest_hz, 0.01, 100)
    rock = None if records is None else rock_motion(records)
    periods_s = rock.periods_s(_USABLE_PERIODS / highest_hz) if rock else None
    steps = max(math.ceil(_STEPS_PER_RESONANCE * highest_hz / quarter_hz), _FEWEST_STEPS)
    cells = cells_for(layers, section, highest_hz)
    _require_small(cells, 2 * steps if asked_hz is None else len(asked_hz), highest_hz)
    x_m, stations = _places_m(section, stations_m)
    mesh = Mesh(layers, section, cells)

    def solve(frequency_hz: float) -> ComplexArray:
        if not frequency_hz:
            return np.ones(len(x_m), complex)
        return np.asarray(np.interp(x_m, mesh.x_m, mesh.surface(frequency_hz, incidence_deg)))

    notes = [*layers.notes, *classified(centre).cautions, *_method_notes(layers, centre)]
    if asked_hz is None:
        own_hz, motions, is_smooth = swept(solve, highest_hz, steps, progress)
        if not is_smooth:
            text = phrase("Some resonances are too sharp to follow. Give the layers more damping.")
            notes.append(caution("method", text))
        if np.abs(motions[own_hz >= _TAPER_FROM * highest_hz]).max() > 0.9 * np.abs(motions).max():
            text = phrase(
                "The amplification is near its greatest at the top of the band, so peaks and "
                "spectra may be too low. Try a higher frequency than {highest_hz:g} Hz.",
                highest_hz=highest_hz,
            )
            notes.append(caution("method", text))
    else:
        own_hz, motions = asked_hz, solved(solve, asked_hz, progress)
    progress(phrase("Frequencies"), len(own_hz), len(own_hz))
    settings = {
        "width_m": width_m,
        "flank_slope_deg": flank_slope_deg,
        "incidence_deg": incidence_deg,
        "frequencies_hz": None if asked_hz is None else asked_hz.tolist(),
        "stations_m": stations.tolist(),
    }
    result = ValleyResponse(
        x_m=x_m,
        depth_m=section.depth_at(x_m),
        stations_m=stations,
        frequencies_hz=own_hz,
        amplification=np.abs(motions).T,
        column_amplification=np.abs(surface_over_outcrop(centre, own_hz)),
        column_period_s=first_peak(centre)[0],
        incidence_deg=incidence_deg,
        unknowns=cells.unknowns,
        notes=cautions_first(notes),
        provenance=Provenance(
            {**settings, "highest_hz": highest_hz, "mw": mw},
            (*layers.files, *section.files),
            NOTICE,
        ),
        _section=section,
        _layers=centre,
        _name=Verbatim(layers.files[0].path.name),
        _spline=CubicSpline(own_hz, motions) if asked_hz is None else None,
    )
    return result if rock is None or periods_s is None else _shaken(result, rock, periods_s, mw)


def _section(
    layers: Layers,
    width_m: float | None,
    flank_slope_deg: float | None,
    depths: "TableSource | None",
) -> Section:
    if not layers.thickness_m.size:
        raise InputError(phrase("The profile has only rock. Add the valley's layers above it."))
    if depths is None and width_m is not None:
        return regular_section(width_m, layers.tops_m[-1], flank_slope_deg)
    if depths is None or width_m is not None or flank_slope_deg is not None:
        raise InputError(phrase("Give either the valley's width, or a table of its depths."))
    return read_section(Path(cast("str | Path", depths)), layers.tops_m[-1])


def _require_small(cells: Cells, frequencies: int, highest_hz: float) -> None:
    unknowns = cells.unknowns
    is_long = frequencies > MOST_FREQUENCIES or unknowns * frequencies > _MOST_WORK
    if unknowns > MOST_UNKNOWNS or is_long:
        raise InputError(
            phrase(
                "To {highest_hz:g} Hz the model has {unknowns} unknowns, at {frequencies} "
                "frequencies or more. The limits are {most} unknowns, and {work:g} million for the "
                "product. Lower the highest frequency: half of it is an eighth of the work.",
                highest_hz=highest_hz,
                unknowns=unknowns,
                frequencies=frequencies,
                most=MOST_UNKNOWNS,
                work=_MOST_WORK / 1e6,
            )
        )


def _places_m(section: Section, stations_m: ArrayLike | None) -> tuple[FloatArray, FloatArray]:
    """Return every place of the result, and the stations among them."""
    left_m, width_m = section.x_m[0], section.width_m
    even_m = (left_m + width_m * np.linspace(-MARGIN, 1 + MARGIN, _PLACES)).round(6)
    if stations_m is None:
        stations_m = np.r_[left_m + width_m * np.array(_STATION_SHARES), section.deepest_x_m]
    stations = np.unique(np.ravel(np.asarray(stations_m, float)).round(6))
    require_within(phrase("The number of stations"), len(stations), 1, 200)
    for each in stations[[0, -1]]:
        require_within(phrase("A station's x in metres"), each, even_m[0], even_m[-1])
    return np.unique(np.r_[even_m, stations, round(section.deepest_x_m, 6)]), stations


def _method_notes(layers: Layers, centre: Layers) -> list[str]:
    notes = [
        phrase(
            "The model is linear, and has only the motion along the valley. The motion across it, "
            "and the valley's ends, can amplify as much."
        )
    ]
    if layers.damping_pct[-1]:
        notes.append(phrase("The rock's damping is left out."))
    if centre.tops_m[-1] < _LEAST_DEPTH_SHARE * layers.tops_m[-1]:
        text = phrase(
            "The valley is {depth_m:g} m deep, and the profile's layers end at {layers_m:g} m. "
            "Those under the valley's floor are taken as rock.",
            depth_m=centre.tops_m[-1],
            layers_m=layers.tops_m[-1],
        )
        notes.append(caution("ground", text))
    return notes


def _band_limited(record: Trace, highest_hz: float) -> Trace:
    """Return it with fewer samples, and with room before it for what the filter spreads."""
    every = max(math.floor(1 / (_SAMPLES_A_PERIOD * highest_hz * record.dt_s)), 1)
    room = math.ceil(20 / highest_hz / record.dt_s)
    accel_cm_s2 = resample_poly(np.pad(record.accel_cm_s2, room), 1, every)
    known = record.channel.metadata
    shortest_s = max(_USABLE_PERIODS / highest_hz, known.shortest_usable_s or 0)
    channel = replace(
        record.channel,
        dt_s=every * record.dt_s,
        start_time=None,
        metadata=replace(known, shortest_usable_s=shortest_s),
    )
    return Trace(accel_cm_s2, channel)


def _shaken(
    result: ValleyResponse, rock: RockMotion, periods_s: FloatArray, mw: float
) -> ValleyResponse:
    highest_hz, centre = float(result.frequencies_hz[-1]), result._layers
    limited = [_band_limited(each, highest_hz) for each in rock.traces]
    crossing_s = result._section.width_m / centre.vs_m_s.min()
    ringing_s = 100 * centre.travel_time_s(centre.tops_m[-1]) + 2 * crossing_s

    def through(transfer: Transfer) -> list[Trace]:
        def tapered(frequencies_hz: FloatArray) -> ComplexArray:
            passing = np.interp(frequencies_hz / highest_hz, [_TAPER_FROM, 1], [1, 0])
            found = np.zeros(len(frequencies_hz), complex)
            found[passing > 0] = transfer(frequencies_hz[passing > 0])
            return np.asarray(found * np.sin(np.pi / 2 * passing) ** 2)

        return [passed_through(each, tapered, ringing_s).trace for each in limited]

    # A ratio is of two motions in the same band.
    limited_cm = mean_spectrum_cm(through(lambda each: np.ones(len(each), complex)), periods_s)
    column = through(lambda each: surface_over_outcrop(centre, each))
    ratios, kept = [], {}
    for place, x_m in enumerate(result.x_m.tolist()):
        traces = through(result._transfer(place))
        ratios.append(mean_spectrum_cm(traces, periods_s) / limited_cm)
        if x_m in result.stations_m:
            own = centre.down_to(result.depth_m[place])
            kept[x_m] = tuple(on_the_ground_of(own, each) for each in traces)
    of_strain = strain_notes(*greatest_strain(centre, through_column(centre, rock.traces)))
    at_edge, at_centre, of_rule = _rule(centre, result._section, periods_s, mw)
    band = phrase(
        "The surface's traces hold nothing over {highest_hz:g} Hz, so their peak accelerations, "
        "and their spectra under {period_s:.2g} s, are too low.",
        highest_hz=highest_hz,
        period_s=_USABLE_PERIODS / highest_hz,
    )
    notes = [*result.notes, caution("method", band), *of_strain, *of_rule, *rock.notes]
    if rock.target:
        text = phrase(
            "The surface's spectra are not compared with the code's. `simulate column` compares "
            "that of one column."
        )
        notes.append(caution("no code", text))
    return replace(
        result,
        spectra=ValleySpectra(
            periods_s=periods_s,
            rock_cm=mean_spectrum_cm(rock.traces, periods_s),
            ratio=np.array(ratios),
            column_ratio=mean_spectrum_cm(column, periods_s) / limited_cm,
            s5_edge_factor=at_edge,
            s5_centre_factor=at_centre,
        ),
        notes=cautions_first(notes),
        provenance=result.provenance.extended(*rock.files),
        _traces=kept,
        _limit_state=rock.limit_state,
    )


def _rule(
    centre: Layers, section: Section, periods_s: FloatArray, mw: float
) -> tuple[FloatArray | None, FloatArray | None, list[str]]:
    """Return the S5 site factors of the edge and the centre zones, and the rule's notes."""
    ground, depth_m = classified(centre).ground, centre.tops_m[-1]
    with contextlib.suppress(InputError):  # a valley outside the range of a `Basin`
        if ground and ground.category != "A" and section.depth_m[1:-1].all():
            basin = Basin(
                depth_m=depth_m,
                sediment_vs=depth_m / centre.travel_time_s(depth_m),
                width_m=section.width_m,
                flank_distance_m=section.width_m / 2,
                bedrock_vs=centre.vs_m_s[-1],
            )
            effect = BasinEffect(basin, mw)
            about = phrase(
                "The S5 rule is for ground {ground}, of the deepest column, and a magnitude of "
                "{mw:g}.",
                ground=ground.category,
                mw=mw,
            )
            notes = [about, *effect.notes(ground)]
            return site_factor(periods_s, ground), effect.shape(ground).at(periods_s), notes
    return None, None, [phrase("The S5 report's basin rule does not cover this valley.")]

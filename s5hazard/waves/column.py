"""The linear response of a soil column to vertical shear waves."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution, cautions_first
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.design.code.parameters import NtcParameters
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.hazard.site_factor import site_factor
from s5hazard.records.trace import Trace
from s5hazard.waves.column_result import ColumnResponse, SurfaceSpectra
from s5hazard.waves.ground_class import Classified, classified
from s5hazard.waves.layers import Layers, read_layers
from s5hazard.waves.rock_motion import (
    Passed,
    Records,
    RockMotion,
    mean_spectrum_cm,
    passed_through,
    rock_motion,
)
from s5hazard.waves.transfer import strains_over_outcrop, surface_over_outcrop

NOTICE = phrase("A linear simulation: not a legal design action.")
_FREQUENCIES_HZ = np.geomspace(0.05, 50, 1501)
_LEAST_PEAK = 1.1  # a ripple under this is no resonance
_RINGING_PERIODS = 30
_LEAST_SHARE = 0.9  # of the code's spectrum, as for a set of records
# Ours. Typical soil has lost a fifth of its stiffness at the first, and half at the second.
_SOFTENING_PCT, _NONLINEAR_PCT = 0.02, 0.1


@takes_frames("profile")
@checks_kinds
def simulate_column(
    profile: TableSource,
    records: Records | None = None,
    *,
    frequencies_hz: ArrayLike | None = None,
    ntc: NtcParameters | None = None,
) -> ColumnResponse:
    """Compute the linear site response of flat layers on rock (1D, vertical shear waves).

    Parameters
    ----------
    profile
        A file or a DataFrame with thickness_m, vs_m_s, density_t_m3 and damping_pct, from the
        surface down. Its last row is the rock, and has no thickness.
    records
        Horizontal traces of outcropping rock, or a `Selection` for ground A.
    frequencies_hz
        Where to give the amplification. The default is 1,501 values from 0.05 to 50 Hz.
    ntc
        The site's ag, F0 and Tc*, for the code's own factor beside the records' ratio.

    Returns
    -------
    ColumnResponse
        The amplification, Vs30, Vs,eq, ground class and first period; with records, the surface's
        traces and spectrum.

    Raises
    ------
    InputError
        If the profile is faulty, or the records are vertical or were selected for soil.

    References
    ----------
    NTC 2018, 3.2.2, for Vs,eq and the class.

    Examples
    --------
    >>> import pandas as pd, s5hazard
    >>> layers = {"thickness_m": [40, None], "vs_m_s": [250, 1000], "density_t_m3": [1.9, 2.3]}
    >>> column = s5hazard.simulate_column(pd.DataFrame(layers | {"damping_pct": [3, 0]}))
    >>> print(column.ground, f"{column.period_s:.2f} s, {column.peak_amplification:.1f} times")
    C 0.64 s, 3.9 times
    """
    layers = read_layers(Path(cast("str | Path", profile)))
    asked_hz = _FREQUENCIES_HZ if frequencies_hz is None else checked_frequencies(frequencies_hz)
    site, (period_s, peak) = classified(layers), first_peak(layers)
    usual = np.abs(surface_over_outcrop(layers, _FREQUENCIES_HZ))
    listed_hz = None if frequencies_hz is None else asked_hz.tolist()
    settings = {"ntc": ntc and asdict(ntc), "frequencies_hz": listed_hz}
    result = ColumnResponse(
        frequencies_hz=asked_hz,
        amplification=np.abs(surface_over_outcrop(layers, asked_hz)),
        vs30=site.vs30,
        vs_eq=site.vs_eq,
        bedrock_m=site.bedrock_m,
        ground=site.category,
        period_s=period_s,
        peak_amplification=peak,
        greatest_amplification=float(usual.max()),
        greatest_at_hz=float(_FREQUENCIES_HZ[usual.argmax()]),
        notes=cautions_first([*layers.notes, *site.cautions]),
        provenance=Provenance(settings, layers.files, NOTICE),
        _layers=layers,
        _name=Verbatim(layers.files[0].path.name),
        _lists_frequencies=frequencies_hz is not None,
    )
    if records is not None:
        return _shaken(result, site, rock_motion(records), ntc)
    if ntc:
        raise InputError(phrase("The code's factor is compared with records. Give some."))
    return result


def checked_frequencies(frequencies_hz: ArrayLike) -> FloatArray:
    found = np.ravel(np.asarray(frequencies_hz, float))
    if not (found.size and ((found >= 0) & (found <= 1000)).all()):
        raise InputError(phrase("Give frequencies from 0 to 1000 Hz."))
    return found


def first_peak(layers: Layers) -> tuple[float, float] | tuple[None, None]:
    """Return the longest period at which the amplification has a peak, and that peak."""
    if not (travel_s := layers.travel_time_s(layers.tops_m[-1])):
        return None, None
    grid_hz = np.geomspace(0.02 / travel_s, max(50, 2 / travel_s), 1500)
    own = np.abs(surface_over_outcrop(layers, grid_hz))
    peaks = np.flatnonzero((own[1:-1] > np.maximum(own[:-2], _LEAST_PEAK)) & (own[1:-1] >= own[2:]))
    if not peaks.size:
        return None, None
    near_hz = np.linspace(grid_hz[peaks[0]], grid_hz[peaks[0] + 2], 201)
    own = np.abs(surface_over_outcrop(layers, near_hz))
    return float(1 / near_hz[own.argmax()]), float(own.max())


def _shaken(
    result: ColumnResponse, site: Classified, rock: RockMotion, ntc: NtcParameters | None
) -> ColumnResponse:
    layers, periods_s = result._layers, rock.periods_s()
    passed = through_column(layers, rock.traces)
    traces, (strain_pct, strain_depth_m) = (
        [on_the_ground_of(layers, e.trace) for e in passed],
        greatest_strain(layers, passed),
    )
    rock_cm, surface_cm = (mean_spectrum_cm(each, periods_s) for each in (rock.traces, traces))
    ntc_factor, notes = None, [*result.notes, *strain_notes(strain_pct, strain_depth_m)]
    if ntc and site.category:
        on_soil, on_rock = (NtcSpectrum(ntc, each) for each in (site.category, "A"))
        ntc_factor = on_soil.sd_cm_at(periods_s) / on_rock.sd_cm_at(periods_s)
        notes += _code_cautions(rock, periods_s, surface_cm, on_soil)
    elif site.category:
        text = phrase(
            "The surface's spectrum is not compared with the code's. Give {option} to do so.",
            option=spelt("ntc=", phrase("a municipality, or --ag, --f0 and --tc-star,")),
        )
        notes.append(caution("no code", text) if rock.target else text)
    return replace(
        result,
        spectra=SurfaceSpectra(
            periods_s=periods_s,
            rock_cm=rock_cm,
            surface_cm=surface_cm,
            ratio=surface_cm / rock_cm,
            s5_factor=site_factor(periods_s, site.ground) if site.ground else None,
            ntc_factor=ntc_factor,
        ),
        strain_pct=strain_pct,
        strain_depth_m=strain_depth_m,
        notes=cautions_first([*notes, *rock.notes]),
        provenance=result.provenance.extended(*rock.files),
        _traces=tuple(traces),
        _limit_state=rock.limit_state,
    )


def _code_cautions(
    rock: RockMotion, periods_s: FloatArray, surface_cm: FloatArray, code: NtcSpectrum
) -> Iterator[str]:
    """Compare a set's surface spectrum with the code's on this ground, if they are of one site."""
    if (target := rock.target) is None:
        return
    ag_g, own_g = code.parameters.ag_g, target.ag_g or (target.pga_g if target.is_code else None)
    if own_g and not math.isclose(ag_g, own_g, rel_tol=0.02):
        text = phrase(
            "The code's factor is for a_g = {ag_g:.3f} g, but the set was selected for {target}. "
            "Give that site and return period.",
            ag_g=ag_g,
            target=target.name,
        )
        yield caution("method", text)
        return
    if not own_g:
        text = phrase(
            "The set was selected for {target}. Check that this is the site and the return period "
            "of a_g = {ag_g:.3f} g.",
            target=target.name,
            ag_g=ag_g,
        )
        yield caution("method", text)
    topography = target.pga_g / target.ag_g if target.pga_g and target.ag_g else 1  # its S_T
    code_cm = topography * code.sd_cm_at(periods_s)
    shares = np.where(periods_s >= rock.matched_s[0], surface_cm / code_cm, np.inf)
    if shares.min() < _LEAST_SHARE:
        text = phrase(
            "The surface's spectrum is under the code's for this ground, by {shortfall:.0%} at "
            "{period_s:.2g} s.",
            shortfall=1 - shares.min(),
            period_s=periods_s[shares.argmin()],
        )
        yield caution("method", text)


def through_column(layers: Layers, records: Sequence[Trace]) -> list[Passed]:
    transfer = functools.partial(surface_over_outcrop, layers)
    ringing_s = _RINGING_PERIODS * 4 * layers.travel_time_s(layers.tops_m[-1])
    return [passed_through(each, transfer, ringing_s) for each in records]


def on_the_ground_of(layers: Layers, trace: Trace) -> Trace:
    """A surface trace states this site's ground, so that it is not taken for rock again."""
    site = classified(layers)
    known = replace(trace.channel.metadata, vs30=site.vs30, ground=site.category)
    return replace(trace, channel=replace(trace.channel, metadata=known))


def greatest_strain(layers: Layers, passed: Sequence[Passed]) -> tuple[float, float]:
    """Return it in percent, which records in cm/s² give, and its depth in m."""
    peaks = (
        (float(np.abs(irfft(strains * each.rock)).max()), depth_m)
        for each in passed
        for depth_m, strains in strains_over_outcrop(layers, each.frequencies_hz)
    )
    return max(peaks, default=(0.0, 0.0))


def strain_notes(strain_pct: float, depth_m: float) -> list[str]:
    if strain_pct < _SOFTENING_PCT:
        return []
    text = phrase(
        "The strain reaches {strain_pct:.2g}% at {depth_m:.3g} m, and the model is linear. Real "
        "soil would soften, and move more at long periods and less at short ones. Use velocities "
        "and damping for that strain, or a nonlinear program.",
        strain_pct=strain_pct,
        depth_m=depth_m,
    )
    return [caution("method", text) if strain_pct >= _NONLINEAR_PCT else text]

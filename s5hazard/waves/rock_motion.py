"""Records on rock, and what a site's transfer function makes of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.notes import caution
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.trace import Trace
from s5hazard.selection.result import Selection
from s5hazard.selection.saved import SavedSelection
from s5hazard.structures.oscillator import (
    longest_usable_s,
    record_name,
    unknown_filter_cautions,
    usability_notes,
)

Records = Sequence[Trace] | Selection | SavedSelection
Transfer = Callable[[FloatArray], ComplexArray]
PERIODS_S = np.unique(np.r_[np.round(np.geomspace(0.02, 20, 181), 4), TABLE_PERIODS_S])
PGA_KEPT_S = 0.1  # a record that is usable from here has its peak acceleration
_WHOLE_MATCH_FROM_S = 0.2  # a set that is matched from here stands for shorter periods too
_QUIET, _RINGING = 1e-4, 1e-2  # shares of the peak
_MOST_SAMPLES = 2**22
_ROCK_FROM_M_S = 600  # archives' rock stations are seldom as stiff as the code's 800


@dataclass(frozen=True, eq=False)
class RockMotion:
    traces: list[Trace]
    files: list[InputFile]
    notes: list[str]
    target: TabulatedSpectrum | None  # of a selection
    matched_s: tuple[float, float]  # the periods at which it matches that

    @property
    def limit_state(self) -> str | None:
        return self.target.limit_state if self.target else None

    def periods_s(self, from_s: float = 0) -> FloatArray:
        """Return those at which every record is usable, within a selection's match."""
        shortest_s = max(each.channel.metadata.shortest_usable_s or 0 for each in self.traces)
        from_s = max(from_s, shortest_s if shortest_s > PGA_KEPT_S else 0)
        if self.matched_s[0] > _WHOLE_MATCH_FROM_S:
            from_s = max(from_s, self.matched_s[0])
        longest_s = min(*map(longest_usable_s, self.traces), self.matched_s[1])
        periods_s = np.union1d(PERIODS_S, np.round([from_s, min(longest_s, PERIODS_S[-1])], 4))
        periods_s = periods_s[periods_s >= max(round(from_s, 4), PERIODS_S[0])]
        periods_s = periods_s[periods_s <= round(longest_s, 4)]
        if len(periods_s) < 2:
            raise InputError(
                phrase(
                    "The records serve only to {period_s:.3g} s. Give some that reach longer "
                    "periods.",
                    period_s=longest_s,
                )
            )
        return periods_s


def _is_on_soil(trace: Trace) -> bool:
    known = trace.channel.metadata
    if known.vs30:
        return known.vs30 < _ROCK_FROM_M_S or known.ground == "E"
    return known.ground not in (None, "A")


def rock_motion(records: Records) -> RockMotion:
    files: list[InputFile] = []
    notes: list[str] = []
    target, (first_s, last_s) = None, (0.0, math.inf)
    if isinstance(records, Selection | SavedSelection):
        if records.target.ground not in (None, "A"):
            raise InputError(
                phrase(
                    "The set was selected for ground {ground}, so the soil would count twice. "
                    "Select it for ground A.",
                    ground=records.target.ground,
                )
            )
        target, (first_s, last_s) = records.target, records.criteria.period_range_s
        traces, files, notes = records.for_structure(first_s)
        if target.ground is None:
            text = phrase(
                "The set was selected for {target}. If that is not a spectrum of rock, the soil "
                "counts twice.",
                target=records.target.name,
            )
            notes.append(caution("method", text))
        notes.append(
            phrase(
                "The set was matched to its target from {first_s:g} to {last_s:g} s. The spectra "
                "are of the site's hazard only there.",
                first_s=first_s,
                last_s=last_s,
            )
        )
    else:
        traces = [records] if isinstance(records, Trace) else list(records)
        if soft := [record_name(each, at) for at, each in enumerate(traces) if _is_on_soil(each)]:
            text = phrase(
                "These records are from stations on soil, and are taken as if on rock: {names}.",
                names=first_few(soft),
            )
            notes.append(caution("method", text))
        notes += unknown_filter_cautions(traces, PERIODS_S[-1])
    if not traces or not all(each.accel_cm_s2.any() for each in traces):
        raise InputError(phrase("Give at least one record, and none that has no motion."))
    if any(each.channel.vertical for each in traces):
        raise InputError(phrase("These are shear waves. Give only horizontal components."))
    return RockMotion(
        traces, files, [*notes, *usability_notes(traces, 0)], target, (first_s, last_s)
    )


@dataclass(frozen=True, eq=False)
class Passed:
    """A record that has passed through a site."""

    trace: Trace
    frequencies_hz: FloatArray
    rock: ComplexArray  # the Fourier transform of the padded record, in cm/s²


def passed_through(record: Trace, transfer: Transfer, ringing_s: float) -> Passed:
    """Pad the record until the site has stopped ringing. `ringing_s` is a first guess at that."""
    count, pad = len(record.accel_cm_s2), max(round(ringing_s / record.dt_s), 64)
    while True:
        size = 2 * next_fast_len((count + pad) // 2 + 1, real=True)
        frequencies_hz = np.arange(size // 2 + 1) * (1 / (size * record.dt_s))
        rock = rfft(record.accel_cm_s2, size)
        surface = irfft(rock * transfer(frequencies_hz), size)
        # The pad's very end holds what comes before the start, since the damping is not causal.
        shares, end = np.abs(surface) / np.abs(surface).max(), count + 3 * pad // 4
        left = shares[count + pad // 2 : end].max()
        if left < _QUIET or 2 * size > _MOST_SAMPLES:
            break
        pad *= 2
    if not left < _RINGING:
        raise InputError(phrase("The site does not stop ringing. Give its layers more damping."))
    end = max(count, int(np.flatnonzero(shares[:end] > _QUIET)[-1]) + 1)
    channel = replace(record.channel, stated_peak_cm_s2=None)
    return Passed(Trace(surface[:end], channel), frequencies_hz, rock)


def mean_spectrum_cm(traces: Sequence[Trace], periods_s: FloatArray) -> FloatArray:
    spectra_cm = [displacement_spectrum(e.accel_cm_s2, e.dt_s, periods_s) for e in traces]
    return np.asarray(np.mean(spectra_cm, axis=0))

"""The S5 procedure for one trace, and its alternatives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.motion.spectra import Spectra, displacement_spectrum
from s5hazard.records.metadata import UNKNOWN_FILTER_LIMIT_S, Metadata
from s5hazard.records.overrides import Override
from s5hazard.records.record import Assessment, ProcessedTrace, Verdict
from s5hazard.records.steps import checks, screening
from s5hazard.records.steps.baselines import (
    final_and_peak_cm,
    permanent_offset,
    piecewise_baseline,
    polynomial_baseline,
)
from s5hazard.records.steps.corner import pick_corner
from s5hazard.records.steps.filtering import ORDER, high_pass
from s5hazard.records.steps.pre_event import find_pre_event_s, remove_pre_event_mean
from s5hazard.records.steps.shaking import shaking_span_s
from s5hazard.records.trace import DEAD, Trace

DIGITAL_CORNER_S, ANALOGUE_CORNER_S = 20.0, 10.0
_LONGEST_S = 20.0
_USABLE_SHARE_OF_CORNER = 0.75  # the filter's gain there is 0.91
_SAMPLES_PER_PERIOD, _CYCLES_IN_A_TRACE = 5, 2
_STABLE_OFFSET_SHARE, _NOTABLE_OFFSET_SHARE = 0.2, 0.5


@dataclass(frozen=True, eq=False)
class Outcome:
    """A processed trace, with what measuring it needs."""

    trace: ProcessedTrace
    # Corrected traces, each with its pad. Spectra are their geometric mean.
    versions: list[tuple[FloatArray, float]]
    spectra: list[Spectra]
    steady: tuple[FloatArray, float]  # the one without drift, for PGV and PGD
    usable_s: tuple[float, float] | None


@dataclass
class _Work:
    """One trace on its way through the procedure."""

    accel: FloatArray
    dt_s: float
    corner_s: float
    history: list[str]
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # faults that do not reject it
    start_s: float = 0  # of `accel`, from the first recorded sample
    longest_s: float = math.inf  # a limit to its usable periods

    def filtered(self, accel: FloatArray | None = None) -> tuple[FloatArray, float]:
        padded = high_pass(self.accel if accel is None else accel, self.dt_s, self.corner_s)
        return padded, (padded.size - self.accel.size) // 2 * self.dt_s

    def corrected(self, method: str) -> list[tuple[FloatArray, float]]:
        versions = []
        if method in ("filter", "three-method"):
            versions.append(self.filtered())
            self.history.append(
                f"tapered, padded by {versions[0][1]:g} s at each end, and high-passed at "
                f"{self.corner_s:g} s (Butterworth of order {ORDER}, forwards and backwards)"
            )
        if method in ("piecewise", "three-method"):
            accel, t1, t2 = piecewise_baseline(self.accel, self.dt_s)
            versions.append((accel, 0.0))
            self.history.append(f"piecewise baseline, with breaks at {t1:.2f} and {t2:.2f} s")
        if method in ("polynomial", "three-method"):
            versions.append((polynomial_baseline(self.accel, self.dt_s), 0.0))
            self.history.append("polynomial baseline, cubic in velocity")
        if method == "three-method":
            self.history.append(
                "spectra: the geometric mean of the three; the trace: the filtered one"
            )
        return versions or [(self.accel, 0.0)]


def process_trace(
    trace: Trace,
    metadata: Metadata,
    method: str,
    override: Override,
    spectra_of: Callable[[FloatArray, float], Spectra],
) -> Outcome:
    dt_s, analogue = trace.dt_s, metadata.sensor == "analogue"
    corner_s = override.highpass_s or (ANALOGUE_CORNER_S if analogue else DIGITAL_CORNER_S)
    work = _Work(np.asarray(trace.accel_cm_s2, float), dt_s, corner_s, [*trace.channel.history])
    work.doubts += trace.channel.doubts
    skipped = _cut_to_window(work, override)
    is_raw = metadata.state in (None, "raw")
    # A slow offset would pass for drift, and a smooth trace for a filled gap.
    is_exact = metadata.sensor == "simulated" and not is_raw
    if not (is_raw or is_exact) and (finding := screening.uncorrected_baseline(work.accel, dt_s)):
        work.doubts.append(f"said to be {metadata.state}, but {finding}: it is processed as raw")
        is_raw = True
    pre_event_s = (
        _remove_baseline(work, override, analogue) if is_raw or override.pre_event_s else None
    )
    index, threshold = (
        checks.noise_index(work.accel, dt_s),
        checks.noise_threshold(metadata.magnitude),
    )

    forced = override.action not in (None, "s5", "snr") or bool(
        override.highpass_s and not override.action
    )
    step = override.action or ("filter" if override.highpass_s else method)
    faults: list[str] = []
    if forced:
        reason = f"override: {step}"
    elif is_exact:
        step, reason = "archive", "simulated, and left as it is"
    elif not is_raw:
        step, reason = "archive", f"already {metadata.state} by its archive"
        if override.action:
            work.notes.append(f"the override {override.action} acts only on raw traces")
    elif step == "s5":
        step, reason = _s5_choice(index, threshold, analogue, pre_event_s)
        work.notes += _magnitude_notes(metadata)
    elif step == "snr":
        corner = pick_corner(work.accel, dt_s, pre_event_s, corner_s)
        step, reason, faults = "filter", corner.reason, [*filter(None, [corner.fault])]
        work.corner_s, work.longest_s = corner.period_s, corner.longest_usable_s
        if not pre_event_s:
            work.doubts.append("with no pre-event window its noise is unknown: check its corner")
    else:
        reason = f"the {step} method"

    if not is_exact:
        faults = _defects(trace, work, is_raw, analogue, bool(pre_event_s)) + faults
    elif any(each.startswith("faint") for each in trace.channel.defects):
        work.doubts.append("it is near a node, so the geometric mean is too low: take rotd50")
    try:
        versions = work.corrected(step)
    except InputError as error:
        if step == "filter":
            raise
        versions, forced, faults = [(work.accel, 0.0)], False, [*faults, str(error)]
    may_drift = (is_raw or metadata.state == "mean-removed") and step in (
        "accept",
        "reject",
        "archive",
    )
    steady = work.filtered() if may_drift else versions[0]
    if may_drift:
        work.history.append(f"PGV and PGD, and nothing else, read after a {corner_s:g} s high-pass")
    drift = _drift(work, step, versions)
    if drift is not None:
        drifts = drift > checks.DRIFT_THRESHOLD
        finding = f"drift ratio {drift:.2f} {'>' if drifts else '<='} {checks.DRIFT_THRESHOLD:g}"
        reason, faults = (
            (reason, [*faults, finding]) if drifts else (f"{reason}; {finding}", faults)
        )
    spectra = [spectra_of(accel, dt_s) for accel, _ in versions]
    sd_cm = _standard_sd_cm(spectra[0], versions[0][0], dt_s)
    usable_s = _usable_s(work, metadata, override, step, sd_cm, pre_event_s)
    if usable_s is None:
        faults.append("no period is usable")

    verdict: Verdict = _VERDICTS.get(step, "corrected")
    if faults and forced:
        work.doubts += faults
    elif faults:
        verdict, reason = "rejected", "; ".join([*faults, reason])
    if override.note:
        work.notes.append(f"override's note: {override.note}")
    t5_s, t95_s = (each + work.start_s for each in shaking_span_s(work.accel, dt_s))
    offset = {} if verdict == "rejected" else _offset(work, metadata, pre_event_s)
    # At rest before the window, so that every time still counts from the first recorded sample.
    steady, *versions = (
        (np.pad(accel, (skipped, 0)), pad_s) for accel, pad_s in (steady, *versions)
    )
    is_cut = work.accel.size < trace.accel_cm_s2.size
    assessment = Assessment(
        verdict=verdict,
        reason=reason,
        noise_index=index,
        noise_threshold=threshold,
        drift_ratio=drift,
        drift_threshold=checks.DRIFT_THRESHOLD,
        pre_event_s=pre_event_s and pre_event_s + work.start_s,
        t5_s=t5_s,
        t95_s=t95_s,
        pad_s=versions[0][1],
        history=tuple(work.history),
        notes=(*work.doubts, *work.notes),
        doubts=tuple(work.doubts),
        window_s=(work.start_s, work.start_s + work.accel.size * dt_s) if is_cut else None,
        corner_s=work.corner_s if versions[0][1] else None,
        **offset,
    )
    processed = ProcessedTrace(trace, versions[0][0], assessment)
    return Outcome(
        processed, versions, spectra, steady, None if verdict == "rejected" else usable_s
    )


_VERDICTS: dict[str, Verdict] = {
    "accept": "accepted",
    "archive": "archive",
    "filter": "filtered",
    "reject": "rejected",
}


def _cut_to_window(work: _Work, override: Override) -> int:
    """Return the count of samples that are left out at the start."""
    if override.start_s is None and override.end_s is None:
        return 0
    length_s = work.accel.size * work.dt_s
    start_s, end_s = override.start_s or 0, min(override.end_s or length_s, length_s)
    if end_s - start_s < 1:
        raise InputError(
            f"The window from {start_s:g} s holds under 1 s of a trace of {length_s:g} s. Give "
            "start_s and end_s in seconds from its first sample."
        )
    first = round(start_s / work.dt_s)
    work.accel = work.accel[first : round(end_s / work.dt_s)]
    work.start_s = first * work.dt_s
    work.history.append(f"kept from {start_s:g} to {end_s:g} s")
    return first


def _offset(work: _Work, metadata: Metadata, pre_event_s: float | None) -> dict[str, Any]:
    """The permanent displacement, of a trace that has a known baseline and has met no filter."""
    if metadata.state == "filtered" or metadata.sensor in ("analogue", "broadband"):
        return {}
    if metadata.state == "baseline-corrected" and not pre_event_s:
        offset_cm, peak_cm = final_and_peak_cm(work.accel, work.dt_s)
        return {"offset_cm": offset_cm, "unfiltered_pgd_cm": peak_cm}
    if not pre_event_s:
        return {}
    try:
        offset_cm, peak_cm, span_cm = permanent_offset(work.accel, work.dt_s)
    except InputError:  # it ends too soon
        return {}
    is_stable = span_cm <= _STABLE_OFFSET_SHARE * peak_cm
    if not is_stable and abs(offset_cm) > _NOTABLE_OFFSET_SHARE * peak_cm:
        work.notes.append(
            f"its permanent offset of {offset_cm:.3g} cm is not stable: other baselines move it by "
            f"{span_cm:.3g} cm, over {_STABLE_OFFSET_SHARE:g} of the peak displacement"
        )
    return {"offset_cm": offset_cm, "unfiltered_pgd_cm": peak_cm, "offset_is_stable": is_stable}


def _remove_baseline(work: _Work, override: Override, analogue: bool) -> float | None:
    pre_event_s = override.pre_event_s or (
        None if analogue else find_pre_event_s(work.accel, work.dt_s)
    )
    first = work.accel[0]
    work.accel = remove_pre_event_mean(work.accel, work.dt_s, pre_event_s)
    window = f"the first {pre_event_s:.2f} s" if pre_event_s else "the whole trace"
    work.history.append(f"subtracted the mean of {window}, {first - work.accel[0]:.6g} cm/s2")
    return pre_event_s


def _s5_choice(
    index: float | None, threshold: float, analogue: bool, pre_event_s: float | None
) -> tuple[str, str]:
    if analogue:
        return "filter", "an analogue record"
    if pre_event_s is None:
        return "filter", "no quiet pre-event window"
    if index is None:
        return "filter", "it ends too early for a noise index"
    if index < threshold:
        return "accept", f"noise index {index:.3f} < {threshold:.3f}"
    return "filter", f"noise index {index:.3f} >= {threshold:.3f}"


def _magnitude_notes(metadata: Metadata) -> list[str]:
    low, high = checks.THRESHOLD_MW_RANGE
    if metadata.magnitude is None:
        return [f"no magnitude: the noise threshold is that of Mw {low:g}"]
    if not low <= metadata.magnitude <= high:
        return [f"the noise threshold is held at its end of Mw {low:g} to {high:g}"]
    if metadata.mw is None:
        return [
            f"the noise threshold takes a magnitude of type {metadata.magnitude_type or 'unknown'} "
            "for Mw"
        ]
    return []


def _defects(
    trace: Trace, work: _Work, is_raw: bool, analogue: bool, starts_quiet: bool
) -> list[str]:
    accel, dt_s = work.accel, work.dt_s
    if np.ptp(accel) == 0:
        return [DEAD]
    found = [screening.cut_short(accel, dt_s)]
    is_padded = np.ptp(accel[:10]) == 0  # which looks quiet, whatever follows
    late = None if starts_quiet and not is_padded else screening.late_trigger(accel, dt_s)
    # Film starts on the vertical's first waves, and is digitised along straight lines.
    if analogue and trace.channel.vertical:
        work.doubts += filter(None, [late])
    else:
        found.append(late)
    if not analogue:
        found.append(screening.clipping(accel) or screening.filled_gap(accel, dt_s, work.start_s))
        found.append(screening.spike(accel, dt_s, work.start_s))
    if second := screening.second_event(accel, dt_s, work.start_s):
        is_rival = second.share >= screening.RIVAL_EVENT_SHARE
        found += [str(second)] if is_rival else []
        work.doubts += [] if is_rival else [str(second)]
    if not is_raw:  # its archive has judged it, so these are only worth knowing
        work.doubts += filter(None, found)
        found = []
    return [*trace.channel.defects, *filter(None, found)]


def _drift(work: _Work, step: str, versions: list[tuple[FloatArray, float]]) -> float | None:
    """The drift in what is left once the baselines, but no filter, have done their work."""
    if step == "filter":
        return checks.drift_ratio(work.accel, versions[0][0], work.dt_s, work.corner_s)
    if step in ("polynomial", "three-method"):
        unfiltered = versions[-1][0]
        return checks.drift_ratio(
            unfiltered, work.filtered(unfiltered)[0], work.dt_s, work.corner_s
        )
    return None  # a permanent offset, which the piecewise method keeps, would pass for drift


def _standard_sd_cm(spectra: Spectra, accel: FloatArray, dt_s: float) -> FloatArray:
    """The usable range must not hang on which periods and dampings the user keeps."""
    if spectra.dampings_pct[0] == 5 and np.array_equal(spectra.periods_s, STANDARD_PERIODS_S):
        return np.asarray(spectra.sd_cm[0])
    return displacement_spectrum(accel, dt_s, STANDARD_PERIODS_S)


def _usable_s(
    work: _Work,
    metadata: Metadata,
    override: Override,
    step: str,
    sd_cm: FloatArray,
    pre_event_s: float | None,
) -> tuple[float, float] | None:
    shortest = max(_SAMPLES_PER_PERIOD * work.dt_s, metadata.shortest_usable_s or 0)
    longest = metadata.longest_usable_s or _LONGEST_S
    if metadata.state == "filtered" and metadata.longest_usable_s is None:
        longest = UNKNOWN_FILTER_LIMIT_S
        work.notes.append(
            f"its archive's filter is not stated, so it is trusted only to {longest:g} s: "
            "give lowest_usable_hz in the metadata"
        )
    if step in ("filter", "three-method"):
        longest = min(longest, work.longest_s, _USABLE_SHARE_OF_CORNER * work.corner_s)
    elif metadata.sensor == "analogue" and metadata.longest_usable_s is None:
        longest = min(longest, _USABLE_SHARE_OF_CORNER * ANALOGUE_CORNER_S)
    length_s = screening.without_pads(work.accel).size * work.dt_s
    if longest > length_s / _CYCLES_IN_A_TRACE:
        longest = length_s / _CYCLES_IN_A_TRACE
        work.notes.append(
            f"it lasts {length_s:.3g} s, which holds {_CYCLES_IN_A_TRACE} cycles only up to "
            f"{longest:.3g} s: fetch a longer record for longer periods"
        )
    if pre_event_s and pre_event_s >= 2 * work.dt_s:
        noise = work.accel[: round(pre_event_s / work.dt_s)]
        noise_cm = checks.noise_sd_cm(
            noise, work.dt_s, work.accel.size * work.dt_s, STANDARD_PERIODS_S
        )
        low, high = checks.clear_of_noise(STANDARD_PERIODS_S, sd_cm, noise_cm) or (math.inf, 0)
        if low > shortest or high < longest:
            span = (
                f"outside {max(low, shortest):g} to {min(high, longest):g} s"
                if high
                else "at every period"
            )
            work.notes.append(
                f"under {checks.LEAST_SIGNAL_TO_NOISE:g} times the pre-event noise {span}"
            )
        shortest, longest = max(shortest, low), min(longest, high)
    elif metadata.state in (None, "raw"):
        work.notes.append("with no pre-event window, its usable range is not checked against noise")
    if override.longest_usable_s:
        longest = override.longest_usable_s
    return (shortest, longest) if shortest < longest else None

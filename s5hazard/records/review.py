"""What a person needs to see in order to judge a trace."""

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.procedure import ANALOGUE_CORNER_S, DIGITAL_CORNER_S
from s5hazard.records.record import ProcessedTrace
from s5hazard.records.steps.filtering import high_pass
from s5hazard.records.steps.pre_event import remove_pre_event_mean

SPECTRUM_NAMES = ("unfiltered", "20 s filter", "10 s filter")


def unfiltered_cm_s2(trace: ProcessedTrace) -> FloatArray:
    """The trace after its pre-event correction alone."""
    raw, pre_event_s = trace.raw, trace.assessment.pre_event_s
    if pre_event_s is None and raw.channel.metadata.state not in (None, "raw"):
        return raw.accel_cm_s2
    return remove_pre_event_mean(raw.accel_cm_s2, raw.dt_s, pre_event_s)


def three_spectra_cm(trace: ProcessedTrace, periods_s: FloatArray) -> FloatArray:
    """The spectra from which the S5 report judged drift by eye, in the order of SPECTRUM_NAMES."""
    accel, dt_s = unfiltered_cm_s2(trace), trace.raw.dt_s
    filtered = [
        high_pass(accel, dt_s, corner_s) for corner_s in (DIGITAL_CORNER_S, ANALOGUE_CORNER_S)
    ]
    return np.array([displacement_spectrum(each, dt_s, periods_s) for each in (accel, *filtered)])

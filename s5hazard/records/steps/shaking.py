"""When the strong shaking starts and ends, in a trace that may still drift."""

from scipy.ndimage import uniform_filter1d

from s5hazard.core.arrays import FloatArray
from s5hazard.motion.measures import strong_phase_s

_BASELINE_WINDOW_S = 10.0


def shaking_span_s(accel_cm_s2: FloatArray, dt_s: float) -> tuple[float, float]:
    """t5 and t95 about a running mean. A shifted baseline has energy of its own, without end."""
    baseline = uniform_filter1d(accel_cm_s2, max(2, round(_BASELINE_WINDOW_S / dt_s)))
    return strong_phase_s(accel_cm_s2 - baseline, dt_s)

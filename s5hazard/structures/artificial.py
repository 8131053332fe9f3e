"""Artificial accelerograms: Kanai-Tajimi noise under an envelope."""

import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.records.metadata import Metadata
from s5hazard.records.steps.filtering import high_pass
from s5hazard.records.trace import Channel, Trace

_FILTER_DAMPING = 0.6
_USABLE_SHARE_OF_CORNER = 0.75


@dataclass(frozen=True, kw_only=True)
class KanaiTajimi:
    """A generator of artificial accelerograms: Kanai-Tajimi noise under an envelope.

    Call `records` to make them. The defaults are for rock, as in the second set of Zafonte (1993).

    Parameters
    ----------
    corner_period_s
        The corner period of the high-pass filter, from 0.5 to 50 s. It sets the long-period
        ordinates, so it has no default. A record is usable up to 0.75 times this period.
    ground_rad_s
        The ground's natural frequency, in rad/s.
    ground_damping_pct
        The ground's damping, in percent.
    cutoff_rad_s
        The highest frequency in the noise, in rad/s.
    decay_per_s
        The two rates (a, b) of the envelope exp(-a t) - exp(-b t), in 1/s.
    duration_s
        The length of a record, in s.
    dt_s
        The time step, in s.

    Examples
    --------
    >>> import s5hazard
    >>> traces = s5hazard.KanaiTajimi(corner_period_s=5).records(3, pga_g=0.25)
    >>> print(len(traces), f"{abs(traces[0].accel_cm_s2).max():.1f} cm/s2")
    3 245.2 cm/s2
    """

    corner_period_s: float
    ground_rad_s: float = 15.6
    ground_damping_pct: float = 60.0
    cutoff_rad_s: float = 50.0
    decay_per_s: tuple[float, float] = (0.25, 0.8)
    duration_s: float = 30.0
    dt_s: float = 0.01

    def __post_init__(self) -> None:
        require_within(phrase("The corner period in seconds"), self.corner_period_s, 0.5, 50)
        require_within(phrase("The ground's frequency in rad/s"), self.ground_rad_s, 1, 100)
        require_within(phrase("The ground's damping in percent"), self.ground_damping_pct, 5, 100)
        require_within(phrase("The duration in seconds"), self.duration_s, 2, 600)
        require_within(phrase("The time step in seconds"), self.dt_s, 0.0005, 0.05)
        require_within(phrase("The cut-off in rad/s"), self.cutoff_rad_s, 5, math.pi / self.dt_s)
        if not 0 < min(self.decay_per_s) < max(self.decay_per_s) < 100:
            raise InputError(phrase("Give the envelope two different rates of decay, above zero."))

    @property
    def peak_time_s(self) -> float:
        a, b = self.decay_per_s
        return math.log(a / b) / (a - b)

    def envelope(self, times_s: FloatArray) -> FloatArray:
        (a, b), top_s = self.decay_per_s, self.peak_time_s
        rise = np.exp(-a * times_s) - np.exp(-b * times_s)
        return np.asarray(rise / (math.exp(-a * top_s) - math.exp(-b * top_s)))

    def density(self, omegas: FloatArray) -> FloatArray:
        """Return the two-sided power spectral density, of unit variance over all frequencies."""
        r2, z = (omegas / self.ground_rad_s) ** 2, self.ground_damping_pct / 100
        whole = math.pi * self.ground_rad_s * (1 / (2 * z) + 2 * z)
        return (1 + 4 * z**2 * r2) / ((1 - r2) ** 2 + 4 * z**2 * r2) / whole

    def noise(self, generator: np.random.Generator, *, filtered: bool = True) -> FloatArray:
        """A sum of cosines, whose step in frequency makes it repeat only after the duration."""
        count = round(self.duration_s / self.dt_s)
        omegas = 2 * math.pi * np.fft.rfftfreq(count, self.dt_s)
        density = self.density(omegas) * (omegas > 0) * (omegas <= self.cutoff_rad_s)
        if filtered:  # Clough and Penzien
            f2 = (omegas * self.corner_period_s / (2 * math.pi)) ** 2
            density *= f2**2 / ((1 - f2) ** 2 + 4 * _FILTER_DAMPING**2 * f2)
        phases = np.exp(-2j * math.pi * generator.random(len(omegas)))
        return np.fft.irfft(np.sqrt(4 * density * omegas[1]) * phases * count / 2, count)

    def records(self, count: int, *, pga_g: float, seed: int = 0) -> list[Trace]:
        """Generate artificial accelerograms.

        Each is high-passed after the envelope is applied, or it would drift, and is then scaled.

        Parameters
        ----------
        count
            The number of accelerograms, up to 2000.
        pga_g
            The peak ground acceleration of each, in g.
        seed
            The same seed gives the same accelerograms.

        Returns
        -------
        list of Trace
            Horizontal traces, ready for `assess_damage`.
        """
        require_within(phrase("The number of records"), count, 1, 2000)
        require_within(phrase("The PGA in g"), pga_g, 0.001, 2)
        require_within(phrase("The seed"), seed, 0, 2**63)
        known = Metadata(
            state="filtered", longest_usable_s=_USABLE_SHARE_OF_CORNER * self.corner_period_s
        )
        generator, traces = np.random.default_rng(seed), []
        for _ in range(count):
            noise = self.noise(generator)
            shaped = noise * self.envelope(np.arange(len(noise), dtype=float) * self.dt_s)
            accel = high_pass(shaped, self.dt_s, self.corner_period_s)
            scaled = accel * pga_g * GRAVITY_CM_S2 / np.abs(accel).max()
            traces.append(Trace(scaled, Channel(dt_s=self.dt_s, metadata=known)))
        return traces

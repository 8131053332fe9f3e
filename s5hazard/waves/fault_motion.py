"""What is measured on simulated motion: D10 on a map, and a few sites' traces."""

from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.notes import caution
from s5hazard.motion.spectra import displacement_spectrum, rotd50_spectra
from s5hazard.records.metadata import Metadata
from s5hazard.waves.synthesis import Seismograms, acceleration_cm_s2, low_pass, offset_cm

COMPONENTS = ("east", "north", "up")
_MOST_UNREST, _MOST_LOSS = 0.03, 0.15
_NODES_TRIED, _USUAL_HZ = 50, 1.0
_NODAL_SHARE = 1e-3  # of the greatest D10, under which a site is on a node of the radiation


@dataclass(frozen=True, eq=False)
class SiteMotion:
    """Arrays have a row for each of `COMPONENTS`."""

    name: str
    metadata: Metadata
    times_s: FloatArray  # from the origin
    displacement_cm: FloatArray
    dt_s: float

    @property
    def velocity_cm_s(self) -> FloatArray:
        return np.asarray(np.gradient(self.displacement_cm, self.dt_s, axis=1))

    @property
    def accel_cm_s2(self) -> FloatArray:
        return acceleration_cm_s2(self.displacement_cm, self.dt_s)

    def row(self) -> dict[str, object]:
        known, accel = self.metadata, self.accel_cm_s2
        measures = {
            "d10_{}_cm": [displacement_spectrum(each, self.dt_s, [10])[0] for each in accel],
            "pgv_{}_cm_s": np.abs(self.velocity_cm_s).max(axis=1),
            "pgd_{}_cm": np.abs(self.displacement_cm).max(axis=1),
            "offset_{}_cm": offset_cm(self.displacement_cm),
        }
        return {
            "station": known.station,
            "site": self.name,
            "lon": known.station_lon,
            "lat": known.station_lat,
            **{name: getattr(known, name) for name in ("repi_km", "rjb_km", "rrup_km")},
            "d10_cm": d10_cm(self.displacement_cm, self.dt_s),
            **{
                name.format(component): float(f"{value:.5g}")
                for name, values in measures.items()
                for component, value in zip(COMPONENTS, values, strict=True)
            },
        }


def d10_cm(displacement_cm: FloatArray, dt_s: float) -> float:
    """Return RotD50, which unlike a mean of east and north does not depend on the strike."""
    return _d10_of_accel_cm(acceleration_cm_s2(displacement_cm[:2], dt_s), dt_s)


def _d10_of_accel_cm(accel_cm_s2: FloatArray, dt_s: float) -> float:
    east, north = accel_cm_s2
    return float(f"{rotd50_spectra(east, north, dt_s, [10]).sd_cm.item():.5g}")


def band_notes(motion: Seismograms, d10s_cm: FloatArray, sites: int) -> list[str]:
    """Warn where the top octave matters to D10, since the missing one above it then may too."""
    size = 2 * motion.times_s.size
    gain = low_pass(np.fft.rfftfreq(size, motion.dt_s) / (motion.frequency_hz / 2))
    loss = 0.0
    for index in {*range(sites), *range(0, len(d10s_cm), len(d10s_cm) // _NODES_TRIED + 1)}:
        accel = acceleration_cm_s2(motion.displacement_cm(index)[:2], motion.dt_s)
        # Moved to the middle, so that the filter's ringing is whole at both ends.
        lower = np.fft.irfft(np.fft.rfft(np.pad(accel, [(0, 0), (size // 4, 0)]), size) * gain)
        if d10s_cm[index] > _NODAL_SHARE * d10s_cm.max():
            loss = max(loss, 1 - _d10_of_accel_cm(lower, motion.dt_s) / d10s_cm[index])
    if loss <= _MOST_LOSS:
        if motion.frequency_hz >= _USUAL_HZ:
            return []
        # A short pulse can lie wholly above so narrow a band, and leave no sign in it.
        text = f"Motion above {motion.frequency_hz:g} Hz is missing, so D10 may be too low."
        return [caution("method", f"{text} Try {_USUAL_HZ:g} Hz.")]
    text = (
        f"Up to {loss:.0%} of D10 comes from the octave under {motion.frequency_hz:g} Hz, and "
        "motion above that is missing, so D10 may be too low. Try a higher frequency."
    )
    return [caution("method", text)]


def unrest_notes(unrests: FloatArray, motion: Seismograms) -> list[str]:
    if not (moving := int(np.sum(unrests > _MOST_UNREST))):
        return []
    text = (
        f"After {motion.duration_s:g} s the ground still moves at {moving:,} of {len(unrests):,} "
        f"sites and nodes, by up to {unrests.max():.0%} of its peak. Offsets there are unsure, "
        "and D10 may be too low. Give a longer duration."
    )
    return [caution("method", text)]

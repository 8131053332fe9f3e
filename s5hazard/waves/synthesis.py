"""Seismograms as sums of point sources, with steps that follow from the frequency and the sites."""

import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.compiled import compiled_for_finite
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.waves.greens import Wavenumbers, Window, greens_functions
from s5hazard.waves.layers import Layers
from s5hazard.waves.rupture import Row, Source

_NYQUIST_OVER_CORNER, _FILTER_POWER = 1.4, 8  # the gain there is 4e-5
_LEAD_CYCLES, _GUARD_CYCLES = 6, 3  # of the corner, for the filter's ringing at each end
_SAMPLES_A_CYCLE = 40
_STEPS_A_WAVELENGTH, _STEPS_TO_SOURCE = 6, 10
_RING_MARGIN = 1.5
_GROUP_OVER_VS, _SETTLING_S, _SHORTEST_S = 0.8, 20, 80
_MOST = {
    "kernels at one depth": 6e6,
    "kernels times layers": 2e9,
    "terms over wavenumber": 5e11,
    "terms over the fault": 1e11,
    "values of spectra": 2e7,
}


@dataclass(frozen=True, eq=False)
class Seismograms:
    """The motion of many sites, kept as spectra since traces are 14 times as large."""

    spectra: ComplexArray  # [site, east north and up, frequency]
    window: Window
    frequency_hz: float
    duration_s: float  # from the origin time

    @property
    def dt_s(self) -> float:
        return self.window.dt_s / round(_SAMPLES_A_CYCLE / (2 * _NYQUIST_OVER_CORNER))

    @property
    def lead_s(self) -> float:
        """The time from the first sample to the origin."""
        return _LEAD_CYCLES / self.frequency_hz

    @property
    def times_s(self) -> FloatArray:
        return (
            np.arange(round((self.lead_s + self.duration_s) / self.dt_s)) * self.dt_s - self.lead_s
        )

    def displacement_cm(self, site: int) -> FloatArray:
        """Return east, north and up, as three rows."""
        since_s = self.times_s + self.lead_s
        damped = np.fft.irfft(self.spectra[site], round(self.window.length_s / self.dt_s))
        traces = damped[:, : since_s.size] * np.exp(self.window.damping_per_s * since_s) / self.dt_s
        # The offset wraps round as a constant, which shows before the first waves.
        quiet = np.minimum(3 * since_s / self.lead_s, 1)
        traces -= traces[:, quiet < 1].mean(axis=1, keepdims=True)
        return np.asarray(traces * np.sin(np.pi / 2 * quiet) ** 2)


def low_pass(over_corner: ComplexArray | FloatArray) -> ComplexArray:
    """Return the gain at frequencies over the corner. It changes no phase."""
    return np.asarray(np.exp(-math.log(2) * over_corner**_FILTER_POWER))


def acceleration_cm_s2(displacement_cm: FloatArray, dt_s: float) -> FloatArray:
    """Second differences, which trapezoids integrate back to the same offset with no drift."""
    return np.pad(np.diff(displacement_cm, 2), [(0, 0), (1, 1)]) / dt_s**2


def offset_cm(displacement_cm: FloatArray) -> FloatArray:
    """Return the mean of the last tenth, as `records` does."""
    return np.asarray(_last_tenth(displacement_cm).mean(axis=-1))


def unrest(displacement_cm: FloatArray) -> float:
    """Return how far a site still moves in the last tenth, over its peak displacement."""
    swing_cm = np.ptp(_last_tenth(displacement_cm), axis=-1).max() / 2
    return float(swing_cm / np.abs(displacement_cm).max())


def _last_tenth(traces: FloatArray) -> FloatArray:
    return traces[..., -(traces.shape[-1] // 10 + 1) :]


def synthesize(
    source: Source,
    layers: Layers,
    sites_km: FloatArray,
    frequency_hz: float,
    duration_s: float | None = None,
    *,
    fineness: float = 1,
    progress: Progress = no_progress,
) -> Seismograms:
    """Return the motion at sites [site, east and north], low-passed to half at `frequency_hz`.

    `fineness` divides the steps in distance and in wavenumber, for checks of convergence.
    """
    assert layers.vp_m_s is not None
    spans_km = [_span_km(row, sites_km) for row in source.rows]
    farthest_km = max(far for _, far in spans_km)
    duration_s = _duration_s(source, layers, farthest_km, duration_s)
    dt_s = 0.5 / (_NYQUIST_OVER_CORNER * frequency_hz)
    length_s = duration_s + (_LEAD_CYCLES + _GUARD_CYCLES) / frequency_hz
    window = Window(2 * math.ceil(length_s / dt_s / 2), dt_s)
    ring_km = fineness * _RING_MARGIN * (farthest_km + length_s * layers.vp_m_s.max() / 1000)
    wavelength_km = layers.vs_m_s.min() / 1000 / frequency_hz
    tables = [
        (
            _distances_km(span_km, row.depth_km, wavelength_km, fineness),
            Wavenumbers.of(
                layers, row.depth_km, math.hypot(span_km[0], row.depth_km) / fineness, ring_km
            ),
        )
        for row, span_km in zip(source.rows, spans_km, strict=True)
    ]
    _check_size(source, len(layers.vs_m_s), len(sites_km), window, tables)

    omega = window.omega
    spectra = np.zeros((len(sites_km), 3, omega.size), complex)
    for done, (row, (distances_km, wavenumbers)) in enumerate(
        zip(source.rows, tables, strict=True), 1
    ):
        greens = greens_functions(
            layers, row.depth_km, distances_km, source.tensor, window, wavenumbers
        )
        _add_row(
            spectra.view(float),
            np.ascontiguousarray(sites_km, float),
            np.ascontiguousarray(row.places_km, float),
            (row.moment_n_m * np.exp(-1j * np.outer(row.delays_s, omega))).view(float),
            source.tensor,
            distances_km,
            greens.view(float),
        )
        progress("Depths", done, len(source.rows))
    # Each factor is analytic, so it holds at complex frequencies.
    half_rise = 0.5j * omega * source.rise_time_s
    spectra *= (np.expm1(-half_rise) / half_rise) ** 2 / (1j * omega)
    spectra *= low_pass(omega / (2 * np.pi * frequency_hz))
    spectra *= np.exp(-1j * omega * _LEAD_CYCLES / frequency_hz)
    return Seismograms(spectra, window, frequency_hz, duration_s)


def _span_km(row: Row, sites_km: FloatArray) -> tuple[float, float]:
    """Bound the distances on the map between the sites and a row, which is straight."""
    start, end = row.places_km[[0, -1]]
    line, offsets = end - start, sites_km - start
    shares = np.clip(offsets @ line / max(line @ line, 1e-30), 0, 1)
    farthest_km = max(np.hypot(*offsets.T).max(), np.hypot(*(sites_km - end).T).max())
    return float(np.hypot(*(offsets - np.outer(shares, line)).T).min()), float(farthest_km)


def _duration_s(source: Source, layers: Layers, farthest_km: float, given_s: float | None) -> float:
    """By default, long enough for surface waves to pass and for nearby offsets to settle."""
    deepest_km = max(row.depth_km for row in source.rows)
    start_s = max(row.delays_s.max() for row in source.rows) + source.rise_time_s
    start_s += layers.travel_time_s(1000 * deepest_km)
    if given_s is None:
        travel_s = farthest_km * layers.travel_time_s(1000) / _GROUP_OVER_VS
        return float(max(_SHORTEST_S, math.ceil(start_s + travel_s + _SETTLING_S)))
    # A trace that ends before its waves arrive would look at rest.
    deep_vs_km_s = max(deepest_km, 10) / layers.travel_time_s(1000 * max(deepest_km, 10))
    if given_s < (least_s := math.ceil(start_s + farthest_km / deep_vs_km_s)):
        raise InputError(
            f"In {given_s:g} s the shear waves have not passed the farthest site. Give a duration "
            f"of at least {least_s} s, or none."
        )
    return given_s


def _distances_km(
    span_km: tuple[float, float], depth_km: float, wavelength_km: float, fineness: float
) -> FloatArray:
    """Steps that are small beside the shortest wave, and beside the distance from the source."""
    distances_km = [span_km[0]]
    while len(distances_km) < 4 or distances_km[-2] < span_km[1]:
        by_source_km = math.hypot(distances_km[-1], depth_km) / _STEPS_TO_SOURCE
        step_km = min(wavelength_km / _STEPS_A_WAVELENGTH, by_source_km) / fineness
        distances_km.append(distances_km[-1] + step_km)
    return np.array(distances_km)


def _check_size(
    source: Source,
    layers: int,
    sites: int,
    window: Window,
    tables: list[tuple[FloatArray, Wavenumbers]],
) -> None:
    frequencies = window.omega.size
    kernels = np.array([each.counts(window).max() * frequencies for _, each in tables])
    sizes = (
        kernels.max(),
        kernels.sum() * layers,
        kernels @ [len(distances_km) for distances_km, _ in tables],
        sites * source.count * frequencies,
        sites * frequencies,
    )
    for (name, most), size in zip(_MOST.items(), sizes, strict=True):
        if size > most:
            raise InputError(
                f"This job is too large: {source.count:,} point sources at {len(tables)} depths, "
                f"{sites:,} sites and nodes, and {frequencies:,} frequencies over "
                f"{window.length_s:.0f} s make {size / 1e6:,.1f} million {name}, and the limit is "
                f"{most / 1e6:,.0f} million. Lower the highest frequency, which saves most; or "
                "take a smaller or coarser map, nearer sites or a shorter duration."
            )


@compiled_for_finite
def _add_row(
    spectra: FloatArray,
    sites_km: FloatArray,
    places_km: FloatArray,
    moments: FloatArray,
    tensor: FloatArray,
    distances_km: FloatArray,
    greens: FloatArray,
) -> None:
    """Add each source to each site. Last axes hold real and imaginary parts in turn."""
    size = spectra.shape[2]
    motion, bend = np.empty((3, size)), (tensor[0, 0] - tensor[1, 1]) / 2
    for site in range(len(sites_km)):
        for point in range(len(places_km)):
            east = sites_km[site, 0] - places_km[point, 0]
            north = sites_km[site, 1] - places_km[point, 1]
            r = math.hypot(east, north)
            sin, cos = (east / r, north / r) if r > 0 else (0.0, 1.0)
            sin2, cos2 = 2 * sin * cos, cos * cos - sin * sin
            # The radiation of orders 1 and 2: of P and SV, and then of SH.
            a1, a2 = -tensor[0, 2] * cos - tensor[1, 2] * sin, bend * cos2 + tensor[0, 1] * sin2
            b1, b2 = tensor[0, 2] * sin - tensor[1, 2] * cos, tensor[0, 1] * cos2 - bend * sin2
            first = min(max(int(np.searchsorted(distances_km, r)) - 2, 0), len(distances_km) - 4)
            motion[:] = 0
            for node in range(first, first + 4):
                weight, g = 1.0, greens[node]  # of a cubic through four distances
                for other in range(first, first + 4):
                    if other != node:
                        weight *= r - distances_km[other]
                        weight /= distances_km[node] - distances_km[other]
                for i in range(size):
                    motion[0, i] += weight * (g[1, i] + a1 * g[3, i] + a2 * g[6, i])
                for i in range(size):
                    motion[1, i] += weight * (b1 * g[4, i] + b2 * g[7, i])
                for i in range(size):
                    motion[2, i] += weight * (g[0, i] + a1 * g[2, i] + a2 * g[5, i])
            for i in range(size):
                radial, clockwise = motion[0, i], motion[1, i]
                motion[0, i] = radial * sin + clockwise * cos
                motion[1, i] = radial * cos - clockwise * sin
            for axis in range(3):
                total, own, moment = spectra[site, axis], motion[axis], moments[point]
                for half in range(size // 2):
                    re, im = 2 * half, 2 * half + 1
                    total[re] += own[re] * moment[re] - own[im] * moment[im]
                    total[im] += own[re] * moment[im] + own[im] * moment[re]

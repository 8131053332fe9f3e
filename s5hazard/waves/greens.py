"""Green's functions of flat layers at the surface, from pygrt-kit's wavenumber kernels.

This is the only module that imports pygrt-kit. Its program would evaluate the Bessel functions
again at every frequency. They do not depend on it, so we take its kernels and sum over wavenumber
by matrix products, which makes distances nearly free.
"""

import importlib.metadata
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import special

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import core_count
from s5hazard.waves.crust import layer_at, shear_q
from s5hazard.waves.layers import Layers

_SERIES = "0.19."
_CM_PER_N_M = 1e-13  # pygrt-kit's unit, which is 1e-20 cm for a dyne cm
_WRAP_ZETA = 1.5  # what outlasts the window comes back exp(-1.5 pi), or 1%, as strong
# The kernels are tapered about 0.75 of the last wavenumber, and are whole under 0.58 of it.
_TAPER_MIDDLE, _TAPER_WIDTH = 0.75, 0.08
_PAST_SLOWEST_WAVE = 2.0
_DECAYS_IN_DEPTH, _RADIANS_TO_NEAREST = 18.0, 80.0
_QUASI_STATIC_RATIO = 500  # of k Vs to omega
_BESSELS_AT_ONCE = 1_000_000
# A record of its files of kernels. Its own reader would print a line for each file.
_SOURCES = {"EX": "qw", "VF": "qw", "HF": "qwv", "DD": "qw", "DS": "qwv", "SS": "qwv"}
_KERNEL_FILE = np.dtype(
    [("k", float), *((f"{name}_{c}", complex) for name, parts in _SOURCES.items() for c in parts)]
)


@dataclass(frozen=True)
class Window:
    """The period of the Fourier series, whose complex frequencies damp what wraps round."""

    samples: int
    dt_s: float

    @property
    def length_s(self) -> float:
        return self.samples * self.dt_s

    @property
    def damping_per_s(self) -> float:
        return _WRAP_ZETA * math.pi / self.length_s

    @property
    def omega(self) -> ComplexArray:
        """For the time factor exp(+i omega t)."""
        real = 2 * np.pi * np.fft.rfftfreq(self.samples, self.dt_s)
        return np.asarray(real - 1j * self.damping_per_s)


@dataclass(frozen=True)
class Wavenumbers:
    """Those of one depth, in radians a km."""

    step: float
    static: float  # the last one at zero frequency
    slowness_s_km: float  # how the last one grows with frequency

    @classmethod
    def of(
        cls, layers: Layers, depth_km: float, nearest_km: float, ring_km: float
    ) -> "Wavenumbers":
        """Even steps stand for rings of false sources, `ring_km` apart."""
        static = min(_DECAYS_IN_DEPTH / depth_km, _RADIANS_TO_NEAREST / nearest_km)
        slowness = _PAST_SLOWEST_WAVE * 1000 / layers.vs_m_s.min()
        return cls(2 * math.pi / ring_km, static, slowness)

    def counts(self, window: Window) -> FloatArray:
        """Return how many there are at each frequency."""
        return np.asarray(np.hypot(self.static, self.slowness_s_km * window.omega.real) / self.step)


def require_pygrt() -> str:
    """Return the version of pygrt-kit, or say how to install it."""
    try:
        version = importlib.metadata.version("pygrt-kit")
    except importlib.metadata.PackageNotFoundError:
        version = ""
    if not version.startswith(_SERIES):
        found = f"you have {version}" if version else "it is not installed"
        raise InputError(
            f"Simulating a fault needs pygrt-kit {_SERIES}x, and {found}. It is a separate "
            f'program, under the GPL-3 licence. Run: pip install "pygrt-kit~={_SERIES}1"'
        )
    return version


def greens_functions(
    layers: Layers,
    depth_km: float,
    distances_km: FloatArray,
    tensor: FloatArray,
    window: Window,
    wavenumbers: Wavenumbers,
) -> ComplexArray:
    """Return displacement over moment, in cm for 1 N m, as [distance, term, frequency].

    The terms are up and radial of azimuthal order 0, then up, radial and clockwise of orders 1 and
    2. Order 0 already has the tensor's weight, since that is the same at every azimuth.
    """
    layer = layer_at(layers, depth_km)
    depth_km = max(depth_km, layers.tops_m[layer] / 1000 + 1e-5)  # clear of the interface
    kernels = _kernels(layers, depth_km, tensor, window, wavenumbers)
    k = wavenumbers.step * np.arange(1, kernels.shape[1] + 1)
    _mend_quasi_static(kernels, k, window, layers.vs_m_s.max() / 1000, shear_q(layers)[layer])
    share = k[:, None] / (wavenumbers.step * wavenumbers.counts(window))
    kernels *= special.erfc((share - _TAPER_MIDDLE) / _TAPER_WIDTH) / 2
    weights = k * wavenumbers.step
    weights[0] *= 13 / 12  # Euler and Maclaurin's term for the end at k = 0
    kernels *= weights[:, None]
    q0, w0, q1, w1, v1, q2, w2, v2 = kernels.view(float)  # real products are four times cheaper
    both1, both2 = q1 + v1, q2 + v2
    parts = []
    for r in np.array_split(distances_km, math.ceil(len(distances_km) * k.size / _BESSELS_AT_ONCE)):
        x = np.maximum(np.outer(r, k), 1e-4)
        j0, j1 = special.j0(x), special.j1(x)
        j2 = 2 * j1 / x - j0
        near1, near2 = (j1 / x) @ both1, (2 * j2 / x) @ both2
        order0 = [-(j0 @ w0), -(j1 @ q0)]
        order1 = [-(j1 @ w1), j0 @ q1 - near1, near1 - j0 @ v1]
        order2 = [-(j2 @ w2), j1 @ q2 - near2, near2 - j1 @ v2]
        parts.append(np.stack([*order0, *order1, *order2], axis=1))
    scale = -_CM_PER_N_M / (4 * np.pi * layers.density_t_m3[layer] * window.omega**2)
    return np.asarray(np.concatenate(parts).view(complex) * scale)


def _mend_quasi_static(
    kernels: ComplexArray, k: FloatArray, window: Window, vs_km_s: float, qs: float
) -> None:
    """Replace what rounding has spoilt, which would make a shallow fault's offsets wholly wrong.

    The kernels' error grows as (k Vs / omega)^4. Where that is large inertia plays no part, so they
    follow from those of the next higher frequency.
    """
    omega = window.omega
    rigidity = (1 + np.log(1j * omega / omega[-1].real) / (np.pi * qs)) ** 2
    scale = omega**2 / rigidity
    for index in reversed(range(omega.size - 1)):
        excess = k * vs_km_s / (_QUASI_STATIC_RATIO * abs(omega[index]))
        first = np.searchsorted(excess, 0.2)
        share = special.erfc(4 * (1 - excess[first:])) / 2
        own, higher = kernels[:, first:, index], kernels[:, first:, index + 1]
        own += share * (higher * (scale[index] / scale[index + 1]) - own)


def _kernels(
    layers: Layers, depth_km: float, tensor: FloatArray, window: Window, wavenumbers: Wavenumbers
) -> ComplexArray:
    """Return the kernels, as [term, wavenumber, frequency]."""
    import pygrt

    isotropic = np.trace(tensor) / 3
    vertical_dipole = (tensor[2, 2] - isotropic) / 2
    last = wavenumbers.counts(window)
    kernels = np.zeros((8, int(last.max()) + 2, last.size), complex)
    with tempfile.TemporaryDirectory(prefix="s5hazard-") as name:
        folder = Path(name)
        np.savetxt(folder / "model", _model(layers, window), fmt="%.8f")
        try:
            pygrt.PyModel1D(grn=folder / "out", modelpath=folder / "model").greenfn(
                depsrc=depth_km,
                deprcv=0,
                dists=1,
                Length=2 * math.pi / wavenumbers.step,
                nt=window.samples,
                dt=window.dt_s,
                zeta=_WRAP_ZETA,
                keepAllFreq=True,  # or it drops the lowest, which hold the offsets
                k0=wavenumbers.static * max(depth_km, 0.1) / math.pi,
                ampk=1,
                vmin_ref=1 / wavenumbers.slowness_s_km,
                use_kmax_ref=True,
                converg_method="NONE",
                gf_source=["DC", "EX"],
                statsidxs=[],
                nthreads=core_count(),
                print_log=False,
            )
        except RuntimeError as error:
            raise OSError(f"pygrt-kit failed. Is the temporary folder full? {error}") from None
        paths = sorted(folder.glob("*stats/*/K_*"), key=lambda path: int(path.name.split("_")[1]))
        for index, path in enumerate(paths):
            table = np.fromfile(path, _KERNEL_FILE)
            # A short file, as on a full disk, would give wrong motion and no other sign.
            if len(paths) != last.size or abs(len(table) - last[index]) > 2:
                raise OSError("pygrt-kit's kernels are cut short. Is the temporary folder full?")
            terms = [
                *(isotropic * table[f"EX_{c}"] + vertical_dipole * table[f"DD_{c}"] for c in "qw"),
                *(table[f"{source}_{c}"] for source in ("DS", "SS") for c in "qwv"),
            ]
            kernels[:, : len(table), index] = terms
    if not (paths and np.isfinite(kernels).all()):
        raise InputError(f"pygrt-kit found no solution at {depth_km:g} km. Check the layers.")
    return kernels


def _model(layers: Layers, window: Window) -> FloatArray:
    """Our speeds are those at 1 Hz, and pygrt-kit's are those at its highest frequency."""
    assert layers.vp_m_s is not None
    assert layers.qp is not None
    qs, dispersion = shear_q(layers), math.log(0.5 / window.dt_s) / math.pi
    columns = [
        np.append(layers.thickness_m / 1000, 1),
        layers.vp_m_s / 1000 * (1 + dispersion / layers.qp),
        layers.vs_m_s / 1000 * (1 + dispersion / qs),
        layers.density_t_m3,
        layers.qp,
        qs,
    ]
    rows = np.column_stack(columns)
    return np.vstack([rows, [0, *rows[-1, 1:]]])

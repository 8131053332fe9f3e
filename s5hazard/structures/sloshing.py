"""Sloshing in an upright cylindrical tank, by the first mode of linear wave theory."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.notes import Note, caution, cautions_first, note
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.core.working import Working
from s5hazard.structures.demand import AnySpectrum
from s5hazard.structures.results import (
    GIVEN,
    OURS,
    StructuralResult,
    measured,
    part,
    single_values,
    step,
    table_of,
    verdict_step,
)
from s5hazard.structures.side_by_side import SideBySide, curve_name, side_by_side
from s5hazard.structures.tank import Tank

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FIRST_ROOT = 1.841  # of the slope of the Bessel function J1
_WAVE_FACTOR = 0.84  # 2 / (FIRST_ROOT² - 1)
_MOST_LINEAR_SHARE = 0.2  # of the radius or the depth (our choice)
_THEORY = phrase("wave theory")


@dataclass(frozen=True)
class Wave:
    curve: str
    sd_cm: float
    acceleration_g: float
    wave_m: float


@dataclass(frozen=True, kw_only=True, repr=False)
class SloshingCheck(StructuralResult):
    """The sloshing of a cylindrical tank, from `check_sloshing`.

    `working()` gives its steps, and `to_text()` writes them out, in English or Italian.

    Attributes
    ----------
    curve
        The spectrum that the wave is of.
    period_s
        The period of the first mode, in s.
    wave_m
        The wave's height over the still surface, at the wall, in m. It is the freeboard needed.
    freeboard_m, passes
        The wall's height over the still surface in m, and whether the wave stays under it. Both
        are None if the wall was not given.
    waves
        The `sd_cm`, `acceleration_g` and `wave_m` on each `curve`.
    tank
        The `Tank`, as it was given.
    notes
        What the user should know of this result.
    cautions
        Those notes that limit the result's use. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    curve: str
    period_s: float
    wave_m: float
    freeboard_m: float | None
    passes: bool | None
    waves: tuple[Wave, ...]
    tank: Tank
    notes: tuple[str, ...]
    provenance: Provenance
    _spectra: SideBySide = field(repr=False, compare=False)

    def working(self) -> list[Working]:
        tank, own = self.tank, next(each for each in self.waves if each.curve == self.curve)
        period = f"T = 2π / √({FIRST_ROOT:g} (g / R) tanh({FIRST_ROOT:g} H / R))"
        wave = f"h = {_WAVE_FACTOR:g} R S_e / g"
        steps = part(
            phrase("Sloshing, in the first mode"),
            step(phrase("Inner radius"), "R", tank.radius_m, "m", GIVEN),
            step(phrase("Depth of the liquid"), "H", tank.depth_m, "m", GIVEN),
            step(
                phrase("Damping"),
                "ξ",
                f"{tank.damping_pct:g}",
                "%",
                OURS if tank.damping_pct == Tank.damping_pct else GIVEN,
            ),
            step(phrase("Period"), period, self.period_s, "s", _THEORY),
            step(phrase("Spectral displacement"), "SD(T; ξ)", own.sd_cm, "cm", self._clause()),
            step(
                phrase("Spectral acceleration"), "S_e = SD (2π / T)²", own.acceleration_g, "g", OURS
            ),
            step(phrase("Wave height, the freeboard needed"), wave, self.wave_m, "m", _THEORY),
            step(phrase("Freeboard provided"), "f", self.freeboard_m, "m", GIVEN),
            verdict_step(self.passes, "f ≥ h", self.curve),
        )
        if len(self.waves) == 1:
            return [steps]
        header = [phrase("Spectrum"), "SD (cm)", "S_e (g)", phrase("Wave (m)")]
        rows: list[list[str | float]] = [
            [curve_name(each.curve), each.sd_cm, each.acceleration_g, each.wave_m]
            for each in self.waves
        ]
        return [steps, Working(phrase("Each spectrum"), [], table=[header, *rows])]

    def _clause(self) -> str:
        return "3.2.3.2.3" if self._spectra.demand.is_code else OURS

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the wave on each curve.

        Returns
        -------
        pandas.DataFrame
            A row for each curve, with `sd_cm`, `acceleration_g` and `wave_m`.
        """
        return table_of(map(single_values, self.waves), self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "spectra") -> "Axes":
        """Draw the period on each spectrum, or the tank with its wave.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "spectra" or "tank".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_drawing(self, ax, kind)

    def _heading(self) -> str:
        return self._spectra.demand.name

    def _summary(self) -> tuple[str, Rows]:
        verdict = {None: "", True: ": it is enough", False: ": it is NOT enough"}[self.passes]
        return self._heading(), [
            ("Period", measured(self.period_s, "s")),
            ("Wave", measured(self.wave_m, "m")),
            ("Freeboard", measured(self.freeboard_m, "m") + verdict),
        ]


@checks_kinds
def check_sloshing(spectrum: AnySpectrum, tank: Tank, *, curve: str | None = None) -> SloshingCheck:
    """Find the sloshing period and wave height of a cylindrical tank, and check its freeboard.

    The equations are those of linear wave theory. They were not checked against EN 1998-4.

    Parameters
    ----------
    spectrum
        A site from `design_spectrum` or `code_spectrum`, whose curves then stand side by side; or
        any one elastic spectrum at 5% damping.
    tank
        The `Tank`.
    curve
        Which of a site's curves decides. The default is "ntc" if the code's values are known, and
        otherwise "design".

    Returns
    -------
    SloshingCheck
        The period, and the wave on each curve.

    Raises
    ------
    InputError
        If the spectrum is vertical, or ends before the sloshing period.

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcSpectrum(s5hazard.NtcParameters(0.26, 2.36, 0.35), "C")
    >>> check = s5hazard.check_sloshing(code, s5hazard.Tank(radius_m=10, depth_m=8))
    >>> print(f"{check.period_s:.2f} s, {check.wave_m:.2f} m")
    4.93 s, 0.52 m
    """
    spectra, wavenumber_per_m = side_by_side(spectrum, curve), FIRST_ROOT / tank.radius_m
    squared = GRAVITY_CM_S2 / 100 * wavenumber_per_m * math.tanh(wavenumber_per_m * tank.depth_m)
    period_s, waves = 2 * math.pi / math.sqrt(squared), []
    for name, demand in spectra.demands.items():
        sd_cm = demand.at(period_s, tank.damping_pct)
        acceleration_g = float(psa_g_from_sd_cm(period_s, sd_cm))
        waves.append(
            Wave(name, sd_cm, acceleration_g, _WAVE_FACTOR * tank.radius_m * acceleration_g)
        )
    heights_m = {each.curve: each.wave_m for each in waves}
    wave_m = heights_m[spectra.curve]
    freeboard_m = tank.wall_height_m and round(tank.wall_height_m - tank.depth_m, 9)
    notes = [*_notes(tank, wave_m, freeboard_m), *spectra.greater_cautions(heights_m, "m")]
    return SloshingCheck(
        curve=spectra.curve,
        period_s=period_s,
        wave_m=wave_m,
        freeboard_m=freeboard_m,
        passes=None if freeboard_m is None else wave_m <= freeboard_m,
        waves=tuple(waves),
        tank=tank,
        notes=cautions_first([*notes, *spectra.notes]),
        provenance=spectra.provenance.extended(tank=asdict(tank)),
        _spectra=spectra,
    )


def _notes(tank: Tank, wave_m: float, freeboard_m: float | None) -> list[Note]:
    cautions = [
        phrase(
            "The equations of sloshing are those of linear wave theory. They were not checked "
            "against EN 1998-4, and NTC 2018 has none."
        )
    ]
    if freeboard_m is not None and wave_m > freeboard_m:
        cautions.append(
            phrase(
                "The freeboard FAILS: the wave is {wave_m:.2f} m high, and the wall stands "
                "{freeboard_m:.2f} m over the liquid.",
                wave_m=wave_m,
                freeboard_m=freeboard_m,
            )
        )
    if wave_m > _MOST_LINEAR_SHARE * min(tank.radius_m, tank.depth_m):
        cautions.append(
            phrase(
                "The wave is over a fifth of the radius or of the depth. Such a wave is not "
                "linear, and its crest can be higher."
            )
        )
    texts = [
        phrase(
            "The wave is of one horizontal component and of the first mode, with no floating "
            "roof. The tank's walls and anchors are not checked."
        ),
        phrase("S_e is taken from the displacement spectrum, which holds past 4 s too."),
    ]
    if tank.damping_pct < 5:
        texts.append(
            phrase(
                "Under 5% damping the code's factor η must be justified (Circolare, C3.2.3.2.1), "
                "and that of S5 was not checked."
            )
        )
    return [*(caution("method", each) for each in cautions), *(note("method", e) for e in texts)]

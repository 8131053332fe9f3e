"""The result of a valley's simulation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from s5hazard.core.arrays import ComplexArray, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.phrases import compose, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows, with_notes
from s5hazard.core.working import Working
from s5hazard.records.trace import Trace
from s5hazard.structures.results import StructuralResult, measured, part, step
from s5hazard.waves.layers import Layers
from s5hazard.waves.rock_motion import Transfer
from s5hazard.waves.valley_shape import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

BESIDE_NAMES = {
    "column_ratio": phrase("Column"),
    "s5_edge_factor": phrase("S5, edge"),
    "s5_centre_factor": phrase("S5, centre"),
}


@dataclass(frozen=True)
class ValleySpectra:
    """Of mean displacement spectra at 5% damping, over the periods that can be used."""

    periods_s: FloatArray
    rock_cm: FloatArray
    ratio: FloatArray  # [place, period]
    column_ratio: FloatArray
    s5_edge_factor: FloatArray | None
    s5_centre_factor: FloatArray | None

    def beside(self) -> dict[str, FloatArray]:
        own = {name: getattr(self, name) for name in BESIDE_NAMES}
        return {name: each for name, each in own.items() if each is not None}


@dataclass(frozen=True, repr=False)
class ValleyResponse(StructuralResult):
    """The linear response of a valley's cross-section, from `simulate_valley`.

    Attributes
    ----------
    x_m, depth_m
        Places across the valley and the rock beside it, and the depth of the sediments at each.
    stations_m
        Those of them that are tabulated, and whose traces are kept.
    frequencies_hz, amplification
        The surface's Fourier amplitude over that of outcropping rock, as [place, frequency].
    column_amplification, column_period_s
        The same for flat layers as deep as the valley, under vertical waves, and their period.
    incidence_deg
        The waves' angle from the vertical.
    unknowns
        The size of the grid.
    spectra
        With records: `periods_s`, `rock_cm`, and the `ratio` of mean displacement spectra as
        [place, period]. Beside it are `column_ratio`, and the S5 rule's `s5_edge_factor` and
        `s5_centre_factor`, which are None where it does not apply.
    notes
        What the user should know of this result.
    cautions
        Those notes that must be shown before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    x_m: FloatArray
    depth_m: FloatArray
    stations_m: FloatArray
    frequencies_hz: FloatArray
    amplification: FloatArray
    column_amplification: FloatArray
    column_period_s: float | None
    incidence_deg: float
    unknowns: int
    notes: tuple[str, ...]
    provenance: Provenance
    _section: Section = field(repr=False, compare=False)
    _layers: Layers = field(repr=False, compare=False)  # of the deepest column
    _name: str = field(repr=False, compare=False)
    _spline: CubicSpline | None = field(repr=False, compare=False)  # of a sweep's motions
    spectra: ValleySpectra | None = None
    _traces: Mapping[float, tuple[Trace, ...]] = field(default_factory=dict, compare=False)
    _limit_state: str | None = field(default=None, compare=False)

    def traces(self, station_m: float) -> list[Trace]:
        """Return the accelerograms at the surface, which hold no frequency over the highest.

        Parameters
        ----------
        station_m
            One of `stations_m`.

        Returns
        -------
        list of Trace
            One for each record, in their order.
        """
        if round(station_m, 6) not in self._traces:
            raise InputError(
                phrase(
                    "There are no traces at {x_m:g} m. Give records, and that station.",
                    x_m=station_m,
                )
            )
        return list(self._traces[round(station_m, 6)])

    def _place(self, x_m: float) -> int:
        return int(np.abs(self.x_m - x_m).argmin())

    def _transfer(self, place: int) -> Transfer:
        """Return a place's motion over the rock's, where the waves come in, for exp(+iωt)."""
        assert self._spline is not None
        own = PPoly(self._spline.c[..., place], self._spline.x)
        slowness_s_m = math.sin(math.radians(self.incidence_deg)) / self._layers.vs_m_s[-1]
        delay_s = slowness_s_m * self.x_m[place] - (slowness_s_m * self.x_m).min()

        def transfer(frequencies_hz: FloatArray) -> ComplexArray:
            delayed = np.exp(-2j * np.pi * frequencies_hz * delay_s)
            return np.asarray(own(frequencies_hz).conj() * delayed)

        return transfer

    def working(self) -> list[Working]:
        section = self._section
        valley = part(
            phrase("The valley"),
            step(phrase("Width"), "L", section.width_m, "m"),
            step(phrase("Depth of the sediments"), "h", section.depth_m.max(), "m"),
            step(phrase("First period of the deepest column"), "T_0", self.column_period_s, "s"),
            step(phrase("Angle of incidence"), "", self.incidence_deg, "°"),
            step(phrase("Unknowns"), "", self.unknowns),
            step(phrase("Frequencies"), "", len(self.frequencies_hz)),
        )
        places = [self._place(each) for each in self.stations_m]
        at_stations = [compose("{x_m:g} m", x_m=each) for each in self.stations_m]
        if self._spline is None:
            header = ["f (Hz)", *at_stations, BESIDE_NAMES["column_ratio"]]
            own = [self.frequencies_hz, *self.amplification[places], self.column_amplification]
            table = [header, *np.column_stack(own).tolist()]
            return [valley, Working(phrase("Over outcropping rock"), [], table=table)]
        header = ["x (m)", phrase("Depth (m)"), phrase("Greatest amplification"), "f (Hz)"]
        rows = [
            [
                f"{self.x_m[at]:g}",
                round(self.depth_m[at], 1),
                own.max(),
                self.frequencies_hz[own.argmax()],
            ]
            for at, own in zip(places, self.amplification[places], strict=True)
        ]
        parts = [valley, Working(phrase("Over outcropping rock"), [], table=[header, *rows])]
        if self.spectra:
            periods_s, beside = self.spectra.periods_s, self.spectra.beside()
            curves = [*self.spectra.ratio[places], *beside.values()]
            rows = [
                [f"{each_s:g}", *(f"{np.interp(each_s, periods_s, own):.2f}" for own in curves)]
                for each_s in TABLE_PERIODS_S
                if periods_s[0] <= each_s <= periods_s[-1]
            ]
            header = ["T (s)", *at_stations, *(BESIDE_NAMES[name] for name in beside)]
            parts.append(
                Working(phrase("Ratio of displacement spectra"), [], table=[header, *rows])
            )
        return parts

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the spectral ratios or, with no records, the amplification.

        Returns
        -------
        pandas.DataFrame
            A row for each place and period, or for each place and frequency.
        """
        import pandas as pd

        return with_notes(pd.DataFrame(self._columns(of_records=bool(self.spectra))), self)

    def _columns(self, *, of_records: bool) -> dict[str, FloatArray]:
        shared = {"frequency_hz": self.frequencies_hz, "column": self.column_amplification}
        name, values = "amplification", self.amplification
        if of_records and self.spectra:
            shared = {"period_s": self.spectra.periods_s, "rock_cm": self.spectra.rock_cm}
            shared, name, values = shared | self.spectra.beside(), "ratio", self.spectra.ratio
        (axis, along), *rest = ((k, np.tile(v, len(self.x_m))) for k, v in shared.items())
        places = {"x_m": np.repeat(self.x_m, values.shape[1]), axis: along}
        return places | {name: values.ravel()} | dict(rest)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "amplification") -> "Axes":
        """Draw the amplification, the section, a pulse at the surface, or the stations' curves.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "amplification" or "section"; after a sweep also "pulse" or "stations".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.waves import notebook

        return notebook.plot_site(self, ax, kind)

    def _heading(self) -> str:
        return phrase(
            "{name}, in a valley {width_m:g} m wide", name=self._name, width_m=self._section.width_m
        )

    def _summary(self) -> tuple[str, Rows]:
        place, at = np.unravel_index(self.amplification.argmax(), self.amplification.shape)
        where = f"at x = {self.x_m[place]:g} m and {self.frequencies_hz[at]:.3g} Hz"
        return self._heading(), [
            ("Greatest amplification", f"{self.amplification.max():.3g}, {where}"),
            ("Period of the column", measured(self.column_period_s, "s")),
        ]

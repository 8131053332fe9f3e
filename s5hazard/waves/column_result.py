"""The result of a soil column's simulation."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows, with_notes
from s5hazard.core.working import Working
from s5hazard.records.trace import Trace
from s5hazard.structures.results import StructuralResult, measured, part, step
from s5hazard.waves.layers import Layers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

SPECTRA_NAMES = {
    "rock_cm": phrase("Rock (cm)"),
    "surface_cm": phrase("Surface (cm)"),
    "ratio": phrase("Ratio"),
    "s5_factor": phrase("S5 factor"),
    "ntc_factor": phrase("NTC factor"),
}


@dataclass(frozen=True)
class SurfaceSpectra:
    """Means over the records at 5% damping, to the longest period at which all are usable."""

    periods_s: FloatArray
    rock_cm: FloatArray
    surface_cm: FloatArray
    ratio: FloatArray
    s5_factor: FloatArray | None
    ntc_factor: FloatArray | None

    def columns(self) -> dict[str, FloatArray]:
        own = {name: getattr(self, name) for name in SPECTRA_NAMES}
        return {"period_s": self.periods_s} | {k: v for k, v in own.items() if v is not None}


@dataclass(frozen=True, repr=False)
class ColumnResponse(StructuralResult):
    """The linear response of a soil column, from `simulate_column`.

    Attributes
    ----------
    frequencies_hz, amplification
        The surface's Fourier amplitude over that of outcropping rock.
    vs30, vs_eq
        The mean shear-wave velocities in m/s: of the top 30 m, and down to bedrock if that is less.
    bedrock_m
        The depth from which every layer is 800 m/s or faster; None if the last is not.
    ground
        The code's ground class, A to E; None under 100 m/s.
    period_s, peak_amplification
        The first resonance; None if the amplification has no peak over 1.1.
    greatest_amplification, greatest_at_hz
        The greatest from 0.05 to 50 Hz, and its frequency.
    spectra
        With records, mean displacement spectra at `periods_s`: `rock_cm`, `surface_cm` and their
        `ratio`, beside `s5_factor` and any `ntc_factor`.
    strain_pct, strain_depth_m
        With records, the greatest shear strain at 40 depths or more, and its depth.
    notes
        What the user should know of this result.
    cautions
        Those notes that must be shown before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    frequencies_hz: FloatArray
    amplification: FloatArray
    vs30: float
    vs_eq: float
    bedrock_m: float | None
    ground: str | None
    period_s: float | None
    peak_amplification: float | None
    greatest_amplification: float
    greatest_at_hz: float
    notes: tuple[str, ...]
    provenance: Provenance
    _layers: Layers = field(repr=False, compare=False)
    _name: str = field(repr=False, compare=False)
    _lists_frequencies: bool = field(repr=False, compare=False)
    spectra: SurfaceSpectra | None = None
    strain_pct: float | None = None
    strain_depth_m: float | None = None
    _traces: tuple[Trace, ...] = field(default=(), repr=False, compare=False)
    _limit_state: str | None = field(default=None, repr=False, compare=False)

    def traces(self) -> list[Trace]:
        """Return the accelerograms at the surface.

        Returns
        -------
        list of Trace
            One for each record, in their order.
        """
        return list(self._traces)

    def working(self) -> list[Working]:
        parts = [
            part(
                phrase("The soil column"),
                step(phrase("Mean velocity of the top 30 m"), "V_{s,30}", self.vs30, "m/s"),
                step(phrase("Depth of the bedrock"), "H", self.bedrock_m, "m", "3.2.2"),
                step(phrase("Equivalent velocity"), "V_{s,eq}", self.vs_eq, "m/s", "eq. 3.2.1"),
                step(phrase("Ground"), "", self.ground, "", "tab. 3.2.II"),
                step(phrase("First period"), "T_0", self.period_s, "s"),
                step(phrase("Amplification there"), "", self.peak_amplification),
                step(phrase("Greatest amplification"), "", self.greatest_amplification),
                step(phrase("Its frequency"), "", self.greatest_at_hz, "Hz"),
                step(phrase("Greatest shear strain"), "γ", self.strain_pct, "%"),
                step(phrase("Its depth"), "z", self.strain_depth_m, "m"),
            )
        ]
        if self._lists_frequencies:
            rows = np.column_stack([self.frequencies_hz, self.amplification]).tolist()
            header = ["f (Hz)", phrase("Amplification")]
            parts.append(Working(phrase("Over outcropping rock"), [], table=[header, *rows]))
        if self.spectra:
            (_, periods_s), *columns = self.spectra.columns().items()
            rows = [
                [f"{period_s:g}", *(float(np.interp(period_s, periods_s, v)) for _, v in columns)]
                for period_s in TABLE_PERIODS_S
                if periods_s[0] <= period_s <= periods_s[-1]
            ]
            header = ["T (s)", *(SPECTRA_NAMES[name] for name, _ in columns)]
            parts.append(Working(phrase("Mean displacement spectra"), [], table=[header, *rows]))
        return parts

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the spectra or, with no records, the amplification.

        Returns
        -------
        pandas.DataFrame
            A row for each period, with the columns of `spectra`; or for each frequency.
        """
        import pandas as pd

        own = {"frequency_hz": self.frequencies_hz, "amplification": self.amplification}
        return with_notes(pd.DataFrame(self.spectra.columns() if self.spectra else own), self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "amplification") -> "Axes":
        """Draw the amplification, the profile, the spectra or their ratio.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "amplification" or "profile"; with records also "spectra" or "ratio".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.waves import notebook

        return notebook.plot_site(self, ax, kind)

    def _heading(self) -> str:
        count = len(self._traces)
        return join(": ", [self._name, phrase("{count} records", count=count) if count else ""])

    def _summary(self) -> tuple[str, Rows]:
        peak = self.period_s and f"{self.period_s:.3g} s, {self.peak_amplification:.3g} times rock"
        return self._heading(), [
            (
                "Ground",
                f"{self.ground or 'no class'}; Vs,eq {self.vs_eq:.0f}, Vs30 {self.vs30:.0f} m/s",
            ),
            ("First period", peak or ""),
            ("Greatest strain", measured(self.strain_pct, "%")),
        ]

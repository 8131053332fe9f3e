"""A response spectrum as a table of points."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import cautions_in
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows, span, with_notes
from s5hazard.core.tables.frames import describe

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedSpectrum(Result):
    """A response spectrum as a table of points, from `read_spectrum` or `target_of`.

    Attributes
    ----------
    name
        Its title, or its file's name.
    periods_s, sd_cm
        The periods in s, ascending and above zero, and the spectral displacements in cm.
    damping_pct, limit_state
        The damping in percent and the limit state's name, or None where they are not stated.
    vertical
        Whether it is for vertical motion.
    cautions
        What must be read before the values.
    notes
        All notes, the cautions too.
    files
        The files that it comes from.
    """

    name: str
    periods_s: FloatArray  # ascending, and above zero
    sd_cm: FloatArray
    is_acceleration: bool  # as it was given, and so as it is shown
    pga_g: float | None = None
    damping_pct: float | None = None  # if it says
    vertical: bool = False
    files: tuple[InputFile, ...] = ()
    notes: tuple[str, ...] = ()
    is_code: bool = False  # the code's spectrum or its envelope, to which the code's rules apply
    limit_state: str | None = None  # if it says
    # Where it is known: displacement from periods and a damping.
    formula: Callable[[FloatArray, float], FloatArray] | None = None
    has_origin: bool = False  # whether its file gave a displacement of zero at period 0
    # What it is for, as far as that is known.
    lon_lat: tuple[float, float] | None = None
    ground: str | None = None
    return_period_y: float | None = None
    ag_g: float | None = None  # the code's, at that place and return period

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the spectrum.

        Returns
        -------
        pandas.DataFrame
            The columns period_s, sd_cm and psa_g, the pseudo-acceleration.
        """
        import pandas as pd

        psa_g = psa_g_from_sd_cm(self.periods_s, self.sd_cm)
        table = pd.DataFrame({"period_s": self.periods_s, "sd_cm": self.sd_cm, "psa_g": psa_g})
        facts = [
            self.is_code and "NTC 2018",
            self.limit_state,
            self.damping_pct and f"{self.damping_pct:g}% damping",
            self.vertical and "vertical",
        ]
        describe(table, [", ".join(map(str, filter(None, facts)))], self.cautions)
        return with_notes(table, self)

    def plot(self, ax: "Axes | None" = None, *, accelerations: bool = False) -> "Axes":
        """Draw the spectrum, under its cautions.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.
        accelerations
            Draw pseudo-acceleration to 4 s, in place of displacement.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.design import notebook

        return notebook.tabulated_spectrum(self, ax, accelerations=accelerations)

    def _summary(self) -> tuple[str, Rows]:
        peak = self.sd_cm.argmax()
        return self.name, [
            ("Periods", span(self.periods_s, "s")),
            ("Damping", f"{self.damping_pct:g}%" if self.damping_pct else "not stated"),
            ("Greatest SD", f"{self.sd_cm[peak]:.3g} cm, at {self.periods_s[peak]:.3g} s"),
        ]

    def at_damping(self, damping_pct: float) -> "TabulatedSpectrum":
        """Return it at another damping. Only a spectrum that has its formula can."""
        assert self.formula is not None
        new_cm, own_cm = (
            self.formula(self.periods_s, each) for each in (damping_pct, self.damping_pct or 5)
        )
        return replace(self, sd_cm=self.sd_cm * new_cm / own_cm, damping_pct=damping_pct)

    def sd_cm_at(self, periods_s: ArrayLike) -> FloatArray:
        """Return displacements in cm, interpolated log-log, at periods within its range."""
        periods, (first, last) = np.array(periods_s, float), self.periods_s[[0, -1]]
        if np.any((periods < first * (1 - 1e-9)) | (periods > last * (1 + 1e-9))):
            needed = periods.min() if periods.min() < first else periods.max()
            raise InputError(
                phrase(
                    "{name} runs from {first:g} to {last:g} s, and {needed:.4g} s is needed. "
                    "Extend it, or change the periods.",
                    name=self.name,
                    first=first,
                    last=last,
                    needed=needed,
                )
            )
        return np.asarray(np.exp(np.interp(np.log(periods), *np.log([self.periods_s, self.sd_cm]))))

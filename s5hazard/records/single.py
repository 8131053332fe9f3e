"""The spectrum of one trace as it is in its file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.core.units import unit_named
from s5hazard.motion.spectra import Spectra, displacement_spectrum, response_spectra
from s5hazard.records.reading import read_traces
from s5hazard.records.trace import Trace, component_label

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_OFFSET_EFFECT = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class TraceSpectrum(Result):
    """The response spectrum of one unprocessed trace, from `trace_spectrum`.

    Attributes
    ----------
    trace
        The `Trace`, as read.
    spectra
        Its `Spectra`, at one damping.
    notes
        What may make the spectrum unreliable, such as an offset in the baseline.
    provenance
        The settings, and the file's hash.
    """

    trace: Trace
    spectra: Spectra
    notes: tuple[str, ...]
    provenance: Provenance

    def _summary(self) -> tuple[str, Rows]:
        name = Path(self.trace.channel.source).name
        title = f"{name}, {component_label(self.trace.channel)}, unprocessed"
        return title, self.spectra._summary()[1]

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the spectrum as a table, with one row for each period.

        Returns
        -------
        pandas.DataFrame
            The columns are damping_pct, period_s, sd_cm, psv_cm_s, psa_cm_s2 and sa_cm_s2.
        """
        return with_notes(self.spectra.to_dataframe(), self)

    def plot(self, ax: "Axes | None" = None, *, measure: str = "sd") -> "Axes":
        """Draw the response spectrum.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default, those of a new figure.
        measure
            The ordinate: "sd" (displacement), "psv", "psa" or "sa" (absolute acceleration).

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.records.notebook import plot_spectra

        return plot_spectra(self.spectra, ax, measure, self._summary()[0])


def trace_spectrum(
    path: str | Path,
    *,
    periods_s: Sequence[float] | None = None,
    damping_pct: float = 5,
    units: str | None = None,
    dt_s: float | None = None,
    component: str | int | None = None,
) -> TraceSpectrum:
    """Compute the response spectrum of one accelerogram in a file, without processing it.

    Parameters
    ----------
    path
        The file, in any format that `read_traces` knows.
    periods_s
        The oscillators' periods, from 0.001 to 100 s. By default, 81 from 0.05 to 20 s.
    damping_pct
        The damping ratio, in percent.
    units
        "g", "m/s2" or "cm/s2", for a file that states no unit. A stated unit is never replaced.
    dt_s
        The time step in s, for a file that has no column of times.
    component
        The trace's label, or its number in the file, counted from 1. By default, the first.

    Returns
    -------
    TraceSpectrum
        The spectrum, with notes that say if the trace needs processing.

    Raises
    ------
    InputError
        If the file cannot be read, or has no such component.

    Examples
    --------
    >>> import s5hazard
    >>> import numpy as np
    >>> np.savetxt("column.txt", s5hazard.synthetic_accelerogram(6.5, 30, seed=1))
    >>> s5hazard.trace_spectrum("column.txt", units="cm/s2", dt_s=0.01, periods_s=[2, 10])
    TraceSpectrum: column.txt, unnamed component, unprocessed
      Periods     2, 10 s
      Dampings    5 %
      Largest SD  6.46 cm, at 10 s and 5%
    """
    path = Path(path)
    traces = read_traces(path, units=units, dt_s=dt_s)
    trace, notes = _chosen(traces, None if component is None else str(component), path), []
    if len(traces) > 1 and component is None:
        notes.append(
            f"This is the first of the file's traces: {_listed(traces)}. Choose with "
            f"{spelt('component=', '--component')}."
        )
    accel, periods = trace.accel_cm_s2, STANDARD_PERIODS_S if periods_s is None else periods_s
    spectra = response_spectra(accel, trace.dt_s, periods, damping_pct)
    notes += [f"Doubtful: {defect}." for defect in (*trace.channel.defects, *trace.channel.doubts)]
    if units and f"read in {unit_named(units)}" not in trace.channel.history:
        notes.append(f"The file gives its own unit, so {units} is not used.")
    centred_cm = displacement_spectrum(accel - accel.mean(), trace.dt_s, periods, damping_pct)
    if not np.allclose(centred_cm, spectra.sd_cm[0], rtol=_OFFSET_EFFECT, atol=0):
        notes.append(
            f"The trace has a mean of {accel.mean():.3g} cm/s2, which distorts this spectrum. "
            f"{spelt('process_record', '`records process`')} corrects it."
        )
    longest_s = trace.channel.metadata.longest_usable_s
    if longest_s and spectra.periods_s.max() > longest_s * (1 + 1e-9):
        notes.append(f"The trace is usable only to {longest_s:.3g} s.")
    shortest_s = trace.channel.metadata.shortest_usable_s
    if shortest_s and spectra.periods_s.min() < shortest_s * (1 - 1e-9):
        notes.append(f"The trace is usable only from {shortest_s:.3g} s.")
    settings = {
        "component": trace.channel.label,
        "damping_pct": float(damping_pct),
        "history": trace.channel.history,
    }
    return TraceSpectrum(
        trace=trace,
        spectra=spectra,
        notes=tuple(notes),
        provenance=Provenance(settings, [InputFile.at(path)], notice=""),
    )


def _listed(traces: Sequence[Trace]) -> str:
    return ", ".join(f"{number} ({each.channel.label})" for number, each in enumerate(traces, 1))


def _chosen(traces: Sequence[Trace], component: str | None, path: Path) -> Trace:
    if component is None:
        return traces[0]
    labelled = [each for each in traces if each.channel.label.casefold() == component.casefold()]
    if len(labelled) == 1:
        return labelled[0]
    if component.isdecimal() and 1 <= int(component) <= len(traces):
        return traces[int(component) - 1]
    raise InputError(
        f"{path}: no single trace is called {component!r}. Give a number or label: "
        f"{_listed(traces)}."
    )

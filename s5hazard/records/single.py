"""The spectrum of one trace as it is in its file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from s5hazard.core.errors import InputError
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.units import unit_named
from s5hazard.motion.spectra import Spectra, displacement_spectrum, response_spectra
from s5hazard.records.reading import read_traces
from s5hazard.records.trace import Trace

_OFFSET_EFFECT = 0.05


@dataclass(frozen=True, eq=False)
class TraceSpectrum:
    trace: Trace
    spectra: Spectra
    notes: tuple[str, ...]
    provenance: Provenance


def trace_spectrum(
    path: Path,
    *,
    periods_s: Sequence[float] | None,
    damping_pct: float,
    units: str | None,
    dt_s: float | None,
    component: str | None,
) -> TraceSpectrum:
    traces = read_traces(path, units=units, dt_s=dt_s)
    trace, notes = _chosen(traces, component, path), []
    if len(traces) > 1 and component is None:
        notes.append(
            f"This is the first of the file's traces: {_listed(traces)}. Choose with --component."
        )
    accel, periods = trace.accel_cm_s2, STANDARD_PERIODS_S if periods_s is None else periods_s
    spectra = response_spectra(accel, trace.dt_s, periods, damping_pct)
    notes += [f"Doubtful: {defect}." for defect in trace.channel.defects]
    if units and f"read in {unit_named(units)}" not in trace.channel.history:
        notes.append(f"The file gives its own unit, so {units} is not used.")
    centred_cm = displacement_spectrum(accel - accel.mean(), trace.dt_s, periods, damping_pct)
    if not np.allclose(centred_cm, spectra.sd_cm[0], rtol=_OFFSET_EFFECT, atol=0):
        notes.append(
            f"The trace has a mean of {accel.mean():.3g} cm/s2, which distorts this spectrum. "
            "`records process` corrects it."
        )
    longest_s = trace.channel.metadata.longest_usable_s
    if longest_s and spectra.periods_s.max() > longest_s * (1 + 1e-9):
        notes.append(f"The trace is usable only to {longest_s:.3g} s.")
    settings = {
        "component": trace.channel.label,
        "damping_pct": damping_pct,
        "history": trace.channel.history,
    }
    return TraceSpectrum(
        trace, spectra, tuple(notes), Provenance(settings, [InputFile.at(path)], notice="")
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

"""A column's or a valley's results, as a folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.jobs.output import Run, staging
from s5hazard.records.trace import Trace
from s5hazard.render.cells import write_csv
from s5hazard.render.design.export import columns_text, write_columns_text
from s5hazard.render.language import checked_language
from s5hazard.render.records.trace_files import write_columns
from s5hazard.render.waves.site_plots import save_picture
from s5hazard.render.working import flagged
from s5hazard.structures.oscillator import record_name
from s5hazard.waves.column_result import ColumnResponse
from s5hazard.waves.rock_motion import PGA_KEPT_S
from s5hazard.waves.valley_result import ValleyResponse


@checks_kinds
def save_site_response(
    result: ColumnResponse | ValleyResponse,
    out: str | Path,
    *,
    pictures: bool = True,
    language: str = "en",
) -> Run:
    """Write a soil column's or a valley's tables, picture, surface spectra and surface traces.

    Parameters
    ----------
    result
        From `simulate_column` or `simulate_valley`.
    out
        The folder for the results. A run that fails leaves it as it was.
    pictures
        Whether to draw response.png.
    language
        "en" or "it", for the picture and the spectra's titles.

    Returns
    -------
    Run
        The files. `read_spectrum` reads each surface spectrum, and `read_traces` each trace.

    Examples
    --------
    >>> import pandas as pd, s5hazard
    >>> layers = {"thickness_m": [40, None], "vs_m_s": [250, 1000], "density_t_m3": [1.9, 2.3]}
    >>> rock = s5hazard.KanaiTajimi(corner_period_s=5).records(1, pga_g=0.02)
    >>> column = s5hazard.simulate_column(pd.DataFrame(layers | {"damping_pct": 3}), rock)
    >>> run = s5hazard.save_site_response(column, "site", pictures=False)
    >>> [each.relative_to("site").as_posix() for each in run.files]
    ['amplification.csv', 'spectra.csv', 'surface/01.csv', 'surface_spectrum.txt', 'run.json']
    """
    language = checked_language(language)
    with staging(Path(out)) as stage:
        write = _write_column if isinstance(result, ColumnResponse) else _write_valley
        write(stage.folder, result, language)  # type: ignore[arg-type]
        if pictures:
            save_picture(stage.folder / "response.png", result, language)
        return stage.publish(result.provenance, result.notes, replaces="amplification.csv")


def _write_table(path: Path, columns: Mapping[str, FloatArray]) -> None:
    write_csv(path, columns, np.column_stack(list(columns.values())).tolist())


def _write_column(folder: Path, result: ColumnResponse, language: str) -> None:
    own = {"frequency_hz": result.frequencies_hz, "amplification": result.amplification}
    _write_table(folder / "amplification.csv", own)
    if spectra := result.spectra:
        _write_table(folder / "spectra.csv", spectra.columns())
        _write_traces(folder / "surface", result.traces())
        pga_g = np.mean([np.abs(e.accel_cm_s2).max() for e in result.traces()]) / GRAVITY_CM_S2
        sa_g = np.r_[pga_g, psa_g_from_sd_cm(spectra.periods_s, spectra.surface_cm)]
        kept = slice(int(spectra.periods_s[0] > PGA_KEPT_S), None)
        text = columns_text(
            np.r_[0, spectra.periods_s][kept], sa_g[kept], "g", _title(result), language
        )
        write_columns_text(folder / "surface_spectrum.txt", text)


def _write_valley(folder: Path, result: ValleyResponse, language: str) -> None:
    _write_table(folder / "amplification.csv", result._columns(of_records=False))
    if spectra := result.spectra:
        _write_table(folder / "spectra.csv", result._columns(of_records=True))
        for x_m in result.stations_m.tolist():
            _write_traces(folder / f"surface_{x_m:.10g}m", result.traces(x_m))
            sd_cm = spectra.rock_cm * spectra.ratio[result._place(x_m)]
            text = columns_text(spectra.periods_s, sd_cm, "cm", _title(result), language)
            write_columns_text(folder / f"surface_spectrum_{x_m:.10g}m.txt", text)


def _title(result: ColumnResponse | ValleyResponse) -> str:
    """It names no file of the user's, since `read_spectrum` looks for words in a title."""
    name = phrase("Linear site response, mean of the records, 5% damping")
    if result._limit_state:
        name = join(", ", [name, result._limit_state])
    if result.cautions:
        cautions = flagged(join(" ", result.cautions))
        name = compose("{name} [{cautions}]", name=name, cautions=cautions)
    return join("; ", [name, result.provenance.summary(), result.provenance.notice])


def _write_traces(folder: Path, traces: Sequence[Trace]) -> None:
    folder.mkdir()
    for at, trace in enumerate(traces):
        channel = trace.channel
        about = {
            "component": channel.label or None,
            "history": f"a linear simulation of the surface, from {record_name(trace, at)}",
        }
        columns = {"accel_cm_s2": trace.accel_cm_s2}
        write_columns(folder / f"{at + 1:02d}.csv", columns, trace.dt_s, channel.metadata, about)

"""The pictures of a soil column and of a valley."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator

from s5hazard.core.phrases import compose, phrase
from s5hazard.design.basin import EDGE_SHARE
from s5hazard.render.drawing import BLACK, BLUE, GREY, RED, SERIES_COLOURS
from s5hazard.render.figures import label_axes
from s5hazard.render.language import localised, translate, with_decimal_mark
from s5hazard.render.structures.plots import save
from s5hazard.waves.column_result import SPECTRA_NAMES, ColumnResponse
from s5hazard.waves.valley_result import BESIDE_NAMES, ValleyResponse

Site = ColumnResponse | ValleyResponse
_PERIOD, _FREQUENCY = phrase("Period (s)"), phrase("Frequency (Hz)")
_AMPLIFICATION, _DEPTH = phrase("Amplification"), phrase("Depth (m)")
_RATIO = phrase("Ratio of displacement spectra")
_MOST_STATIONS = len(SERIES_COLOURS)


def panels_of(result: Site) -> dict[str, Callable[[Axes, str], None]]:
    if isinstance(result, ColumnResponse):
        own = {"profile": _profile, "amplification": _amplification}
        own |= {"spectra": _spectra, "ratio": _ratio} if result.spectra else {}
        return {kind: partial(each, result) for kind, each in own.items()}
    panels = {"section": _section, "amplification": _across}
    if result._spline is not None:
        panels = {
            "section": _section,
            "pulse": _pulse,
            "amplification": _field,
            "stations": _stations,
        }
    return {kind: partial(each, result) for kind, each in panels.items()}


def save_picture(path: Path, result: Site, language: str = "en") -> None:
    panels = panels_of(result).values()

    def draw(figure: Figure) -> None:
        cells = np.ravel(figure.subplots(len(panels) // 2, 2))
        for axes, panel in zip(cells, panels, strict=True):
            panel(axes, language)

    height_in = 8.5 if len(panels) > 2 else 5
    save(path, result._heading(), result.provenance, draw, result.notes, language, height_in)


def _finish(axes: Axes, x_label: str, y_label: str, language: str, *, is_log: bool = True) -> None:
    if is_log:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.margins(x=0)
    axes.set_ylim(0, None)
    label_axes(axes, x_label, y_label, language)
    if axes.get_legend_handles_labels()[1]:
        axes.legend(fontsize=8)


def _profile(result: ColumnResponse, axes: Axes, language: str) -> None:
    layers = result._layers
    depths_m = np.r_[layers.tops_m, max(1.15 * layers.tops_m[-1], 33)]
    axes.plot(np.repeat(layers.vs_m_s, 2), np.repeat(depths_m, 2)[1:-1], color=BLACK)
    label = phrase(
        "Vs,eq {vs:.0f} m/s, ground {ground}", vs=result.vs_eq, ground=result.ground or "–"
    )
    down_m = [0, min(result.bedrock_m or 30, 30)]
    axes.plot([result.vs_eq] * 2, down_m, "--", color=RED, label=translate(label, language))
    _finish(axes, "Vs (m/s)", _DEPTH, language, is_log=False)
    axes.set(xlim=(0, None), ylim=(depths_m[-1], 0))


def _amplification(result: ColumnResponse, axes: Axes, language: str) -> None:
    order = np.argsort(result.frequencies_hz)
    style = "o" if result._lists_frequencies else "-"
    axes.plot(
        result.frequencies_hz[order], result.amplification[order], style, color=BLUE, clip_on=False
    )
    if result.period_s and result.peak_amplification:
        label = translate(
            phrase("First period: {period_s:.3g} s", period_s=result.period_s), language
        )
        axes.plot(1 / result.period_s, result.peak_amplification, "o", color=RED, label=label)
    _finish(axes, _FREQUENCY, _AMPLIFICATION, language)


def _spectra(result: ColumnResponse, axes: Axes, language: str) -> None:
    assert result.spectra
    for name, colour in ("rock_cm", BLACK), ("surface_cm", BLUE):
        label = translate(SPECTRA_NAMES[name], language)
        axes.plot(
            result.spectra.periods_s, getattr(result.spectra, name), color=colour, label=label
        )
    axes.margins(x=0)
    _finish(axes, _PERIOD, phrase("Spectral displacement (cm)"), language, is_log=False)


def _ratio(result: ColumnResponse, axes: Axes, language: str) -> None:
    assert result.spectra
    columns = result.spectra.columns()
    for name, style, colour in (
        ("ratio", "-", BLUE),
        ("s5_factor", "--", RED),
        ("ntc_factor", "--", BLACK),
    ):
        if name in columns:
            label = translate(SPECTRA_NAMES[name], language)
            axes.plot(columns["period_s"], columns[name], style, color=colour, label=label)
    _finish(axes, _PERIOD, _RATIO, language)


def _mark_zones(result: ValleyResponse, axes: Axes, colour: str, label: str = "") -> None:
    section = result._section
    for share, own in (EDGE_SHARE, label), (1 - EDGE_SHARE, ""):
        axes.axvline(section.x_m[0] + share * section.width_m, color=colour, ls=":", label=own)
    axes.set_xlim(result.x_m[0], result.x_m[-1])


def _section(result: ValleyResponse, axes: Axes, language: str) -> None:
    section, layers = result._section, result._layers
    x_m = np.union1d(section.x_m, np.linspace(section.x_m[0], section.x_m[-1], 600))
    floor_m, count = section.depth_at(x_m), len(layers.thickness_m)
    for at, vs_m_s in enumerate(layers.vs_m_s[:-1]):
        top_m, bottom_m = (np.minimum(floor_m, each) for each in layers.tops_m[at : at + 2])
        label = localised(f"{vs_m_s:g} m/s", language) if count <= 5 or at in (0, count - 1) else ""
        shade = 0.25 + 0.7 * (at + 0.5) / count
        axes.fill_between(x_m, top_m, bottom_m, color=("#b8860b", shade), lw=0, label=label)
    axes.plot(section.x_m, section.depth_m, color=BLACK)
    colours = [SERIES_COLOURS[at % _MOST_STATIONS] for at in range(len(result.stations_m))]
    axes.scatter(
        result.stations_m, 0 * result.stations_m, c=colours, marker="v", clip_on=False, zorder=3
    )
    _mark_zones(result, axes, GREY, translate(phrase("End of the S5 rule's edge zone"), language))
    label_axes(axes, "x (m)", _DEPTH, language)
    axes.set_ylim(1.5 * floor_m.max(), 0)
    axes.legend(fontsize=8, loc="lower center", ncols=2)


def _across(result: ValleyResponse, axes: Axes, language: str) -> None:
    for at, (frequency_hz, own) in enumerate(
        zip(result.frequencies_hz, result.amplification.T, strict=True)
    ):
        label = localised(f"{frequency_hz:g} Hz", language) if at < 10 else ""
        axes.plot(result.x_m, own, label=label)
    _mark_zones(result, axes, GREY)
    _finish(axes, "x (m)", _AMPLIFICATION, language, is_log=False)


def _longest_s(result: ValleyResponse) -> float:
    return float(max(4 * (result.column_period_s or 1), 4 / result.frequencies_hz[-1]))


def _field(result: ValleyResponse, axes: Axes, language: str) -> None:
    assert result._spline is not None
    periods_s = np.geomspace(1 / result.frequencies_hz[-1], _longest_s(result), 300)
    values = np.abs(result._spline(1 / periods_s))
    filled = axes.contourf(result.x_m, periods_s, values, 12, cmap="magma_r")
    bar = axes.figure.colorbar(filled, ax=axes, pad=0.01)
    axes.set_title(translate(_AMPLIFICATION, language), fontsize=10)
    bar.formatter = FuncFormatter(lambda x, _: with_decimal_mark(f"{x:g}", language))
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    _mark_zones(result, axes, GREY)
    if result.column_period_s:
        label = translate(phrase("First period of the deepest column"), language)
        axes.axhline(result.column_period_s, color=BLUE, ls="--", lw=1, label=label)
        axes.legend(fontsize=8, loc="upper center")
    label_axes(axes, "x (m)", _PERIOD, language)
    axes.grid(False)


def _pulse(result: ValleyResponse, axes: Axes, language: str) -> None:
    """The surface's motion when the rock's is a Ricker pulse."""
    highest_hz, period_s = result.frequencies_hz[-1], result.column_period_s or 1
    peak_hz = min(2 / period_s, highest_hz / 2.7)
    shown_s = 4 * period_s + 2 / peak_hz + result._section.width_m / result._layers.vs_m_s.min()
    frequencies_hz = np.arange(0, highest_hz, 1 / (4 * shown_s))
    squares = (frequencies_hz / peak_hz) ** 2
    pulse = squares * np.exp(-squares - 2j * np.pi * frequencies_hz * 1.3 / peak_hz)
    size, even_m = 16 * len(frequencies_hz), np.linspace(result.x_m[0], result.x_m[-1], 31)
    times_s = np.arange(size // 4) * 4 * shown_s / size
    scale_m = 0.6 * (even_m[1] - even_m[0]) / np.fft.irfft(pulse, size).max()
    for x_m in even_m[1:-1]:
        motion = np.fft.irfft(pulse * result._transfer(result._place(x_m))(frequencies_hz), size)
        colour = BLACK if result._section.depth_at(x_m) else "#999999"
        axes.plot(x_m + scale_m * motion[: size // 4], times_s, color=colour, lw=0.6)
    y_label = phrase("Time (s), under a pulse of {peak_hz:.2g} Hz", peak_hz=peak_hz)
    label_axes(axes, "x (m)", y_label, language)
    axes.set(xlim=(even_m[0], even_m[-1]), ylim=(times_s[-1], 0))
    axes.grid(False)


def _stations(result: ValleyResponse, axes: Axes, language: str) -> None:
    if spectra := result.spectra:
        periods_s, curves, beside = spectra.periods_s, spectra.ratio, spectra.beside()
    else:
        kept = result.frequencies_hz >= 1 / _longest_s(result)
        periods_s, curves = 1 / result.frequencies_hz[kept], result.amplification[:, kept]
        beside = {"column_ratio": result.column_amplification[kept]}
    for x_m, colour in zip(result.stations_m, SERIES_COLOURS, strict=False):
        label = translate(compose("{x_m:g} m", x_m=x_m), language)
        axes.plot(periods_s, curves[result._place(x_m)], color=colour, lw=1.1, label=label)
    for (name, own), style, colour in zip(
        beside.items(), ("-", ":", "--"), (BLACK, RED, RED), strict=False
    ):
        axes.plot(
            periods_s, own, style, color=colour, label=translate(BESIDE_NAMES[name], language)
        )
    _finish(axes, _PERIOD, _RATIO if spectra else _AMPLIFICATION, language)

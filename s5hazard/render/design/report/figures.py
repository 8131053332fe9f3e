"""The report's pictures, at the size at which they are printed."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.ticker import FuncFormatter

from s5hazard.core.phrases import phrase
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.epistemic import EpistemicRange
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import Disaggregation
from s5hazard.places.basemap import base_map
from s5hazard.render.design.plot import CURVE_COLOURS, draw_hazard_curves, draw_spectra
from s5hazard.render.figures import label_axes
from s5hazard.render.language import translate, with_decimal_mark
from s5hazard.render.maps.picture import outline
from s5hazard.render.report.blocks import WIDTH_IN

_SOURCE_COLOURS = ("#d95f02", "#7570b3", "#1b9e77", "#a6761d")


def _figure(height_in: float) -> Figure:
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained")


def locator(spectrum: SiteSpectrum) -> Figure:
    figure = Figure(figsize=(1.65, 2.05))
    axes = figure.add_axes((0, 0, 1, 1))
    regions = outline(base_map().regions.values())
    axes.add_patch(PathPatch(regions, fc="#ecebe6", ec="#9a9a9a", lw=0.3))
    axes.plot(spectrum.lon, spectrum.lat, "o", color=CURVE_COLOURS["design"], mec="white", ms=7)
    axes.set(aspect=1 / math.cos(math.radians(42)))
    axes.margins(0.01)
    axes.set_axis_off()
    return figure


def spectra(
    states: Sequence[SiteSpectrum], language: str, *, accelerations: bool = False
) -> Figure:
    figure = _figure(2.7 if accelerations else 3.3)
    axes = figure.add_subplot()
    draw_spectra(axes, states, language, accelerations=accelerations)
    if accelerations:
        axes.legend(frameon=False, ncols=2 if len(states) > 1 else 1)
    else:
        figure.legend(loc="outside lower center", ncols=4 if len(states) > 1 else 3, frameon=False)
    return figure


def hazard(spectrum: DesignSpectrum, scenarios: Sequence[Disaggregation], language: str) -> Figure:
    figure, last = _figure(2.8), scenarios[-1]
    left, right = figure.subplots(1, 2)
    draw_hazard_curves(left, spectrum, [float(each.period_s) for each in scenarios], language)
    left.legend(frameon=False)
    percent = 100 * last.shares.sum(axis=2)
    shown = int(np.searchsorted(percent.sum(axis=0).cumsum(), 99)) + 2
    percent = np.ma.masked_less(percent[:, :shown], 0.05)
    cells = right.pcolormesh(
        last.distance_edges_km[: shown + 1], last.mw_edges, percent, cmap="YlOrRd", vmin=0
    )
    for name, each, marker in ((phrase("Mean"), last.mean, "o"), (phrase("Mode"), last.mode, "X")):
        label = translate(name, language)
        right.plot(each.distance_km, each.mw, marker, color="white", mec="black", label=label)
    right.legend(loc="lower right")
    label_axes(right, f"{last.distance} (km)", "Mw", language)
    marks = FuncFormatter(lambda share, _: with_decimal_mark(f"{share:g}", language))
    figure.colorbar(cells, label=translate(phrase("Share at 10 s (%)"), language), format=marks)
    return figure


def spread(spectrum: DesignSpectrum, found: EpistemicRange, language: str) -> Figure:
    figure, colour = _figure(2.6), CURVE_COLOURS["uhs"]
    axes = figure.add_subplot()
    low, high = np.fmin.reduce(found.branch_cm), np.fmax.reduce(found.branch_cm)
    mean_cm = np.interp(found.periods_s, spectrum.law_periods_s, spectrum.rock_uhs_cm)
    axes.plot(
        found.periods_s, mean_cm, color=colour, lw=1.8, label=translate(phrase("Mean"), language)
    )
    label = translate(phrase("Range of the branches"), language)
    axes.fill_between(found.periods_s, low, high, color=colour, alpha=0.22, lw=0, label=label)
    if others := found.alternatives:
        for name, sd_cm, own in zip(others.sources, others.sd_cm, _SOURCE_COLOURS, strict=False):
            label = translate(phrase("{zones}: range of the GMPEs", zones=name), language)
            ends = sd_cm.min(axis=0), sd_cm.max(axis=0)
            label = label.replace("$", r"\$")
            axes.fill_between(found.periods_s, *ends, fc=(own, 0.15), ec=own, lw=0.7, label=label)
    axes.set(xlim=(0, found.periods_s[-1]), ylim=(0, None))
    label_axes(axes, phrase("Period (s)"), phrase("Spectral displacement (cm)"), language)
    figure.legend(loc="outside right center", frameon=False)
    return figure

"""Design spectra and the code's grid, drawn on a notebook's axes."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch

from s5hazard.cases.results import SiteSpectra
from s5hazard.design.code.grid import NtcGrid, at_return_period
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.code.spectrum import LONGEST_ACCELERATION_S, NtcSpectrum
from s5hazard.design.curves import CURVE_NAMES, curves
from s5hazard.design.sensitivity import Sensitivity
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.places.basemap import base_map
from s5hazard.render.design.labels import case_label, site_label
from s5hazard.render.design.plot import draw_spectra
from s5hazard.render.design.sensitivity import draw_tornado
from s5hazard.render.figures import axes_or_new, label_axes, set_heading
from s5hazard.render.maps.picture import outline

_MOST_IN_A_LEGEND = 12


def site_spectra(spectrum: SiteSpectrum, ax: Axes | None, *, accelerations: bool) -> Axes:
    axes = axes_or_new(ax, (7.6, 5.4))
    draw_spectra(axes, [spectrum], "en", accelerations=accelerations)
    axes.legend(fontsize=8)
    set_heading(
        axes, f"{spectrum.place or site_label(spectrum)}. {case_label(spectrum)}", spectrum.notes
    )
    return axes


def many_sites(spectra: SiteSpectra, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax, (7.6, 5.4))
    for site in spectra.sites:
        found = curves(site.spectrum) if site.spectrum else {}
        if found:
            name = "envelope" if {"ntc", "design"} <= set(found) else next(iter(found))
            label = f"{site.name} {site.state}".strip().replace("$", r"\$")
            axes.plot(
                found[name].periods_s,
                np.asarray(found[name].sd_cm),
                label=f"{label}: {CURVE_NAMES[name]}",
            )
    set_heading(axes, "Displacement spectra", spectra.notes)
    if not axes.lines:
        return axes
    _finished(axes, accelerations=False)
    if len(axes.lines) > _MOST_IN_A_LEGEND:
        axes.legend().remove()
    return axes


def code_spectrum(spectrum: NtcSpectrum, ax: Axes | None, *, accelerations: bool) -> Axes:
    table, axes = spectrum.to_dataframe(), axes_or_new(ax)
    label = f"NTC 2018, ground {spectrum.ground}, {spectrum.damping_pct:g}% damping"
    axes.plot(table.period_s, table.sa_g if accelerations else table.sd_cm, label=label)
    return _finished(axes, accelerations)


def tabulated_spectrum(
    spectrum: TabulatedSpectrum, ax: Axes | None, *, accelerations: bool
) -> Axes:
    table, axes = spectrum.to_dataframe(), axes_or_new(ax)
    label = spectrum.name.replace("$", r"\$")
    axes.plot(table.period_s, table.psa_g if accelerations else table.sd_cm, label=label)
    if spectrum.cautions:
        set_heading(axes, spectrum.name, spectrum.notes)
    return _finished(axes, accelerations)


def _finished(axes: Axes, accelerations: bool) -> Axes:
    """The limits follow all that is on the axes, so that several spectra can share them."""
    longest_s = axes.dataLim.xmax
    axes.set_xlim(0, min(longest_s, LONGEST_ACCELERATION_S) if accelerations else longest_s)
    axes.set_ylim(0, 1.08 * axes.dataLim.ymax)
    quantity = "Spectral acceleration (g)" if accelerations else "Spectral displacement (cm)"
    label_axes(axes, "Period (s)", quantity, "en")
    axes.legend(fontsize=8)
    return axes


def code_grid(grid: NtcGrid, ax: Axes | None, return_period_y: float) -> Axes:
    ag_g, axes = at_return_period(grid.values, return_period_y)[:, 0], axes_or_new(ax, (6, 6.4))
    dots = axes.scatter(grid.lon, grid.lat, max(4, 2000 / len(ag_g)), ag_g, cmap="magma_r", lw=0)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim(), xlabel="Longitude", ylabel="Latitude")
    axes.add_patch(PathPatch(outline(base_map().regions.values()), fc="none", lw=0.4))
    axes.set_aspect(1 / math.cos(math.radians(grid.lat.mean())))
    axes.figure.colorbar(dots, ax=axes, label="ag (g)", shrink=0.7)
    set_heading(axes, f"The building code's grid at {return_period_y:g} years")
    return axes


def tornado(result: Sensitivity, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax, (8, 1.6 + 0.27 * len(result.changes)))
    draw_tornado(axes, result, "en")
    set_heading(axes, f"{result.heading}. {case_label(result.spectrum)}", result.notes)
    return axes

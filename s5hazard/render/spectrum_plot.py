"""A design spectrum as a picture."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from s5hazard.core.ground import VS30_BANDS
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.render.figures import MUTED, add_footer, save_figure
from s5hazard.render.spectrum_text import basis_label, case_label, site_label

_DESIGN_COLOUR, _HAZARD_COLOUR = "#b2182b", "#2166ac"


def plot_spectrum(spectrum: DesignSpectrum, path: str | Path) -> None:
    """Draw the uniform-hazard and design spectra in a PNG, PDF or SVG file."""
    figure = Figure(figsize=(7.2, 4.9))
    axes = figure.add_axes((0.09, 0.17, 0.88, 0.70))
    longest_s = spectrum.periods_s[-1]
    periods_s = np.union1d(np.linspace(0, longest_s, 401), [min(spectrum.td_s, longest_s)])
    design_cm = spectrum.design_cm_at(periods_s)
    axes.plot(periods_s, design_cm, color=_DESIGN_COLOUR, lw=2, label="Design spectrum")
    axes.plot(spectrum.periods_s, spectrum.uhs_cm, color=_HAZARD_COLOUR, label="Uniform hazard")
    ground = spectrum.ground
    if ground.vs30_is_assumed:
        soft, stiff = VS30_BANDS[ground.category]
        stiff_cm = replace(spectrum, ground=replace(ground, vs30=stiff)).design_cm_at(periods_s)
        label = f"Design band of ground {ground.category} ({soft:g}–{stiff:g} m/s)"
        axes.fill_between(
            periods_s, stiff_cm, design_cm, color=_DESIGN_COLOUR, alpha=0.13, lw=0, label=label
        )
    axes.axvline(spectrum.td_s, color=MUTED, lw=0.8, ls=":")
    axes.set(xlim=(0, longest_s), xlabel="Period (s)", ylabel="Spectral displacement (cm)")
    axes.set_ylim(0, 1.12 * max(design_cm.max(), spectrum.uhs_cm.max()))
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    axes.grid(color="#e4e4e4")
    axes.set_axisbelow(True)
    axes.legend(
        loc="lower right",
        fontsize=9,
        title=f"$D_{{10}}$ = {spectrum.d10_cm:#.3g} cm, $T_D$ = {spectrum.td_s:.2f} s\n"
        f"({basis_label(spectrum)})",
        title_fontsize=9,
        alignment="left",
    )
    figure.text(0.09, 0.945, site_label(spectrum), fontsize=10.5, weight="bold", wrap=True)
    figure.text(0.09, 0.895, case_label(spectrum), fontsize=9.5, color=MUTED)
    add_footer(figure, spectrum.provenance, f"Model: {spectrum.model.title}.")
    save_figure(figure, Path(path), spectrum.provenance)

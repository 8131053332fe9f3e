"""A site's spectra and hazard curves as pictures."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from s5hazard.core.ground import VS30_BANDS
from s5hazard.core.phrases import compose, phrase
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.code.spectrum import LONGEST_ACCELERATION_S
from s5hazard.design.curves import CURVE_NAMES, curves, mixed_provenance
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.render.design.labels import basis_label, case_label, site_label
from s5hazard.render.design.limit_states import (
    Spectra,
    as_states,
    governing_labels,
    main_state,
    shown_notes,
    state_name,
    states_label,
)
from s5hazard.render.figures import MUTED, add_cautions, add_footer, label_axes, save_figure
from s5hazard.render.language import checked_language, translate, with_decimal_mark

CURVE_COLOURS = {"design": "#b2182b", "uhs": "#2166ac", "ntc": "#111111", "joined": "#1b7837"}
_LINES: dict[str, dict[str, Any]] = {
    "ntc": {"c": CURVE_COLOURS["ntc"], "lw": 2.0, "zorder": 3},
    "envelope": {"c": "#f2c14e", "lw": 6, "zorder": 1.5},
    "ntc-design": {"c": CURVE_COLOURS["ntc"], "lw": 1.6, "ls": "--"},
    "design": {"c": CURVE_COLOURS["design"], "lw": 1.6},
    "uhs": {"c": CURVE_COLOURS["uhs"], "lw": 1.1},
    "joined": {"c": CURVE_COLOURS["joined"], "lw": 1.1, "ls": "-."},
}
_STATE_COLOURS = {"SLO": "#1b9e77", "SLD": "#2166ac", "SLV": "#d95f02", "SLC": "#7b3294"}


def draw_spectra(
    axes: Axes, spectra: Spectra, language: str, *, accelerations: bool = False
) -> None:
    """Every curve of one limit state, or the main ones of several."""
    first = spectra[0]
    if len(spectra) > 1:
        _draw_states(axes, spectra, language, accelerations)
    else:
        for name in CURVE_NAMES:
            _draw_curve(
                axes,
                first,
                name,
                translate(CURVE_NAMES[name], language),
                accelerations,
                _LINES[name],
            )
        if isinstance(first, DesignSpectrum) and not accelerations:
            _draw_variants(axes, first, language)
    axes.set_ylim(0, 1.08 * axes.dataLim.ymax)
    if accelerations:
        axes.set_xlim(0, LONGEST_ACCELERATION_S)
        label_axes(axes, phrase("Period (s)"), phrase("Spectral acceleration (g)"), language)
        return
    axes.set_xlim(0, axes.dataLim.xmax)
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    label_axes(axes, phrase("Period (s)"), phrase("Spectral displacement (cm)"), language)


def _draw_curve(
    axes: Axes,
    spectrum: SiteSpectrum,
    name: str,
    label: str,
    accelerations: bool,
    look: dict[str, Any],
) -> None:
    if name == "envelope" and not isinstance(spectrum, DesignSpectrum):  # it is the code's
        return
    curve = curves(spectrum).get(name)
    if curve and (values := curve.sa_g if accelerations else curve.sd_cm) is not None:
        axes.plot(curve.periods_s, values, label=label, **look)


def _draw_states(axes: Axes, spectra: Spectra, language: str, accelerations: bool) -> None:
    names = {"ntc": "NTC 2018", "envelope": phrase("envelope")}
    if not spectra[0].ntc:
        names = {"design": "S5"}
    elif accelerations:
        names = {"ntc": "NTC 2018", "ntc-design": phrase("design")}
    for spectrum in spectra:
        state = state_name(spectrum)
        for (name, label), (dashes, width) in zip(
            names.items(), (("-", 1.8), ("--", 1.2)), strict=False
        ):
            look = {"c": _STATE_COLOURS[state], "ls": dashes, "lw": width}
            _draw_curve(
                axes, spectrum, name, f"{state}, {translate(label, language)}", accelerations, look
            )


def _draw_variants(axes: Axes, spectrum: DesignSpectrum, language: str) -> None:
    found, colour = curves(spectrum), CURVE_COLOURS["design"]
    label = translate(phrase("S5 design spectrum, without the basin"), language)
    _draw_curve(axes, spectrum, "no_basin", label, False, {"c": colour, "ls": ":", "lw": 1.6})
    if (stiff := found.get("stiff")) and stiff.sd_cm is not None:
        low, high = VS30_BANDS[spectrum.ground.category]
        band = phrase(
            "S5 band of ground {category} ({low:g}–{high:g} m/s)",
            category=spectrum.ground.category,
            low=low,
            high=high,
        )
        upper_cm = spectrum.design_cm_at(stiff.periods_s)
        axes.fill_between(
            stiff.periods_s,
            stiff.sd_cm,
            upper_cm,
            color=colour,
            alpha=0.13,
            lw=0,
            label=translate(band, language),
        )
    axes.axvline(spectrum.td_s, color=MUTED, lw=0.8, ls=":")


def draw_hazard_curves(
    axes: Axes, spectrum: DesignSpectrum, periods_s: Sequence[float], language: str
) -> None:
    for period_s, shade in zip(periods_s[::-1], ("#08306b", "#2f7ebc", "#8fbfdf"), strict=False):
        levels_cm, rates = spectrum.hazard_curve(period_s)
        shown = (rates > 2e-5) & (rates < 0.3)
        label = with_decimal_mark(f"T = {period_s:g} s", language)
        axes.loglog(levels_cm[shown], rates[shown], color=shade, label=label)
    axes.axhline(1 / spectrum.return_period_y, color=MUTED, lw=0.8, ls=":")
    axes.set_ylim(1e-4, 0.1)
    label_axes(
        axes, phrase("Spectral displacement (cm)"), phrase("Annual rate of exceedance"), language
    )


def plot_spectrum(
    spectrum: SiteSpectrum | Spectra, path: str | Path, *, language: str = "en"
) -> None:
    """Draw a site's displacement spectra, under their cautions, in a PNG, PDF or SVG file.

    With a behaviour factor, the accelerations are drawn too. For a picture on axes of your own,
    use the spectrum's `plot`.

    Parameters
    ----------
    spectrum
        From `design_spectrum` or `code_spectrum`; or a list, with one for each limit state.
    path
        The file to write.
    language
        "en" or "it".

    Raises
    ------
    InputError
        If the file's type or the language is unknown.

    Examples
    --------
    >>> import s5hazard
    >>> s5hazard.plot_spectrum(s5hazard.design_spectrum("Udine"), "udine.png", language="it")
    """
    language, spectra = checked_language(language), as_states(spectrum)
    main, is_one = main_state(spectra), len(spectra) == 1
    lines, credit = [case_label(main) if is_one else states_label(spectra)], ""
    if isinstance(main, DesignSpectrum):
        credit = phrase("Model: {model}.", model=main.model.title)
        if is_one:
            lines.append(
                compose(
                    "D10 = {d10_cm:#.3g} cm, T_D = {td_s:.2f} s ({basis})",
                    d10_cm=main.d10_cm,
                    td_s=main.td_s,
                    basis=basis_label(main),
                )
            )
    lines += governing_labels(spectra)
    heading = "\n".join(textwrap.fill(translate(each, language), 102) for each in lines)
    heading_in = 0.42 + 0.17 * (1 + heading.count("\n"))
    panels = [False, True] if main.ntc_design else [False]
    panel_in, footer_in = 4.3 if len(panels) == 1 else 3.6, 0.35
    height_in = heading_in + panel_in * len(panels) + footer_in
    figure = Figure(figsize=(7.2, height_in))
    for index, accelerations in enumerate(panels[::-1]):
        bottom_in = footer_in + panel_in * index
        axes = figure.add_axes(
            (0.105, (bottom_in + 1.0) / height_in, 0.865, (panel_in - 1.05) / height_in)
        )
        draw_spectra(axes, spectra, language, accelerations=accelerations)
        at = (0.53, (bottom_in + 0.32) / height_in)
        axes.legend(
            loc="center",
            bbox_to_anchor=at,
            bbox_transform=figure.transFigure,
            ncols=3 if is_one else 4,
            fontsize=8.2,
            frameon=False,
        )
    title = translate(site_label(main), language)
    figure.text(0.105, 1 - 0.25 / height_in, title, fontsize=10.5, weight="bold", wrap=True)
    figure.text(
        0.105, 1 - 0.34 / height_in, heading, fontsize=8.5, color=MUTED, va="top", linespacing=1.4
    )
    add_footer(figure, mixed_provenance(main), credit, language)
    add_cautions(figure, shown_notes(spectra), language)
    save_figure(figure, Path(path), main.provenance)

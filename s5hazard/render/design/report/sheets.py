"""The numbers behind the report's pictures."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.core.phrases import Verbatim, join, phrase
from s5hazard.design.code.site import SiteSpectrum, component_name
from s5hazard.design.code.spectrum import LONGEST_ACCELERATION_S
from s5hazard.design.curves import ordinates
from s5hazard.design.epistemic import EpistemicRange
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import Disaggregation
from s5hazard.render.design.text import headings
from s5hazard.render.report.blocks import Cell, Chart, Rows, Sheet

_DISPLACEMENT = phrase("Spectral displacement (cm)")


def hazard_sheets(
    spectrum: DesignSpectrum, scenarios: Sequence[Disaggregation], spread: EpistemicRange
) -> list[Sheet]:
    return [_curve(spectrum), _shares(scenarios[-1]), _branches(spread)]


def spectra_sheet(spectrum: SiteSpectrum, state: str = "") -> Sheet:
    """Other workbooks refer to these columns, so they keep the order and headings of CSV's."""
    if spectrum.has_own_periods:
        usual_s = (
            spectrum.law_periods_s if isinstance(spectrum, DesignSpectrum) else STANDARD_PERIODS_S
        )
        spectrum = replace(spectrum, periods_s=np.union1d(usual_s, spectrum.periods_s))
    titles = {**headings(spectrum), "design_cm": phrase("Design (cm)")}
    columns = {name: values for name, values in ordinates(spectrum).items() if name in titles}
    charts = [
        Chart(own, label, x_end)
        for unit, label, x_end in (
            ("_cm", _DISPLACEMENT, float(spectrum.periods_s.max())),
            ("_g", phrase("Spectral acceleration (g)"), LONGEST_ACCELERATION_S),
        )
        if (own := [index for index, name in enumerate(columns) if name.endswith(unit)])
    ]
    rows = np.column_stack(list(columns.values())).tolist()
    return Sheet(
        join(" ", [phrase("Spectra"), state]),
        Rows([titles[name] for name in columns], rows, 4),
        charts,
    )


def _curve(spectrum: DesignSpectrum) -> Sheet:
    rows = np.column_stack(spectrum.hazard_curve(10))
    shown = rows[(rows[:, 1] > 1e-5) & (rows[:, 1] < 1)].tolist()
    header = [
        phrase(
            "SD at 10 s (cm), ground {category}, {damping_pct:g}%, {component}",
            category=spectrum.ground.category,
            damping_pct=spectrum.damping_pct,
            component=component_name(spectrum.vertical),
        ),
        phrase("Annual rate of exceedance"),
    ]
    return Sheet(
        phrase("Hazard curve"), Rows(header, shown), [Chart([1], header[1], is_logarithmic=True)]
    )


def _shares(result: Disaggregation) -> Sheet:
    percent, mw, km = 100 * result.shares.sum(axis=2), result.mw_edges, result.distance_edges_km
    rows: list[list[Cell]] = [
        [*mw[m : m + 2].tolist(), *km[r : r + 2].tolist(), percent[m, r].item()]
        for m, r in sorted(np.argwhere(percent >= 0.01), key=lambda at: -percent[tuple(at)])
    ]
    header = [
        phrase("From Mw"),
        phrase("To Mw"),
        phrase("From R (km)"),
        phrase("To R (km)"),
        phrase("Share at 10 s (%)"),
    ]
    return Sheet(phrase("Disaggregation"), Rows(header, rows))


def _branches(spread: EpistemicRange) -> Sheet:
    columns = dict(zip(spread.names, spread.branch_cm, strict=True))
    if others := spread.alternatives:
        pairs = itertools.product(others.sources, others.laws)
        values = others.sd_cm.reshape(-1, len(spread.periods_s))
        columns |= zip(map(", ".join, pairs), values, strict=True)
    names = [Verbatim(f"{each} (cm)") for each in columns]
    rows = np.column_stack([spread.periods_s, *columns.values()])
    chart = Chart(range(1, len(names) + 1), _DISPLACEMENT, spread.periods_s[-1])
    return Sheet(phrase("Epistemic range"), Rows(["T (s)", *names], rows.tolist()), [chart])

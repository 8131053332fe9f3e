"""The report's sections on the S5 hazard: the earthquakes behind it, and how sure it is."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.design.epistemic import EpistemicRange
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.disaggregation import Disaggregation
from s5hazard.render.design.labels import basis_label
from s5hazard.render.design.report import figures
from s5hazard.render.report.blocks import Block, Cell, Picture, Rows, Section, Text


def hazard_sections(
    spectrum: DesignSpectrum,
    scenarios: Sequence[Disaggregation],
    spread: EpistemicRange,
    language: str,
) -> list[Section]:
    return [
        Section(phrase("Controlling scenario"), _scenario(spectrum, scenarios, language)),
        Section(phrase("Epistemic range"), _range(spectrum, spread, language)),
    ]


def _scenario(
    spectrum: DesignSpectrum, scenarios: Sequence[Disaggregation], language: str
) -> list[Block]:
    header = [
        "T (s)",
        phrase("Mean Mw"),
        phrase("Mean R (km)"),
        phrase("Mean ε"),
        phrase("Modal Mw"),
        phrase("Modal R (km)"),
    ]
    rows: list[list[Cell]] = [
        [
            *(f"{each.period_s:g}", each.mean.mw, each.mean.distance_km),
            *(f"{each.mean.epsilon:.2f}".replace("-", "−"), each.mode.mw, each.mode.distance_km),
            Verbatim("{} ({:.0%})".format(*next(iter(each.source_shares.items())))),
        ]
        for each in scenarios
    ]
    last = scenarios[-1]
    return [
        Text(
            phrase(
                "These earthquakes give the S5 hazard on ground A, at {years:.0f} years. R is "
                "{distance}. At 10 s, {share:.0%} of the hazard is from magnitudes or distances "
                "outside the GMPE's data. The hazard curves are for the ground, damping and "
                "component asked for, and the dotted line is the return period.",
                years=spectrum.return_period_y,
                distance=last.distance,
                share=last.outside_share,
            )
        ),
        Rows([*header, phrase("Main source")], rows),
        Picture(partial(figures.hazard, spectrum, scenarios, language)),
    ]


def _range(spectrum: DesignSpectrum, spread: EpistemicRange, language: str) -> list[Block]:
    def row(name: str, weight: Cell, d10_cm: float) -> list[Cell]:
        change = "" if np.isnan(d10_cm) else f"{d10_cm / spectrum.d10_cm - 1:+.1%}"
        return [Verbatim(name), weight, d10_cm, change.replace("-", "−")]

    branches = zip(spread.names, spread.weights.tolist(), spread.branch_cm.tolist(), strict=True)
    rows = [row(name, f"{weight:.3g}", sd_cm[-1]) for name, weight, sd_cm in branches if weight]
    text = phrase(
        "The S5 values are the mean of the logic tree ({basis}). Its branches do not span all that "
        "is unknown.",
        basis=basis_label(spectrum),
    )
    blocks: list[Block] = [
        Text(text),
        Rows([phrase("Branch"), phrase("Weight"), "D_{10} (cm)", phrase("From the mean")], rows),
    ]
    if others := spread.alternatives:
        blocks += [
            Text(others.statement()),
            Rows(
                [phrase("D_{10} (cm), by source model"), *map(Verbatim, others.laws)],
                [[Verbatim(name), *d10_cm] for name, d10_cm in others.rows()],
            ),
            Text(others.method()),
        ]
    return [
        *blocks,
        Picture(partial(figures.spread, spectrum, spread, language)),
    ]

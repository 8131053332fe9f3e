"""Pictures of the classes: their shares at a site, and their fragility curves."""

import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.render.figures import MUTED, add_cautions, add_footer, label_axes, save_figure
from s5hazard.render.language import translate
from s5hazard.render.risk.text import spectrum_lines
from s5hazard.risk.capacity import STATE_NAMES, capacities
from s5hazard.risk.classes import Classes, class_label
from s5hazard.risk.comparison import CAUTION, Comparison
from s5hazard.risk.exceedance import fragility

_COLOURS = ("#e9b949", "#e0702f", "#9e1f3d")
_WIDTH_IN, _LINE_IN = 10.0, 0.17
_PAST = phrase("Buildings past the state (%)")


def save(
    path: Path,
    draw: Callable[[Figure], None],
    *,
    height_in: float,
    title: str,
    lines: Sequence[str],
    notes: Sequence[str],
    provenance: Provenance,
    language: str,
    credit: str = "",
) -> None:
    """Save panels under their title and some lines, with the cautions above them all."""
    lines = [part for each in lines for part in textwrap.wrap(translate(each, language), 145)]
    head_in, foot_in = 0.42 + _LINE_IN * len(lines), 0.38
    total_in = height_in + head_in + foot_in
    layout = ConstrainedLayoutEngine(rect=(0, foot_in / total_in, 0.995, height_in / total_in))
    figure = Figure(figsize=(_WIDTH_IN, total_in), layout=layout)
    heading = translate(title, language)
    figure.text(0.025, 1 - 0.28 / total_in, heading, size=12, weight="bold", parse_math=False)
    under = 1 - 0.38 / total_in
    figure.text(0.025, under, "\n".join(lines), size=9, color=MUTED, va="top", parse_math=False)
    draw(figure)
    # Laid out once, here: saving would otherwise draw every panel twice.
    layout.execute(figure)
    figure.set_layout_engine(None)
    add_footer(figure, provenance, credit, language)
    add_cautions(figure, notes, language)
    save_figure(figure, path, provenance, 150)


def _plain(text: str, language: str) -> str:
    return translate(text, language).replace("$", r"\$")


def draw_shares(axes: Axes, found: Comparison, states: Sequence[int], language: str) -> None:
    shares_pct = 100 * np.array([each.shares[0] for each in found.results])
    rows, height = np.arange(shares_pct.shape[1]), 0.75 / len(states)
    for order, state in enumerate(states):
        at = rows + (order - (len(states) - 1) / 2) * height
        name = translate(STATE_NAMES[state], language) if len(states) > 1 else "A"
        axes.barh(at, shares_pct[0, :, state], height, color=_COLOURS[state], label=name)
        for other_pct in shares_pct[1:, :, state]:
            label = "B" if state == states[-1] else None
            size = 3 + 3 / len(states)
            axes.plot(other_pct, at, "kD", mfc="white", ms=size, clip_on=False, label=label)
        for row in at[np.isnan(shares_pct[:, :, state]).any(axis=0)]:
            unknown = translate(phrase("spectrum too short"), language)
            axes.text(50, row, unknown, size=7, color=MUTED, ha="center", va="center")
    label_axes(axes, _PAST, "", language)
    labels = [_plain(class_label(k.name, k.storeys), language) for k in found.classes.kinds]
    axes.set_yticks(rows, labels)
    axes.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5))


def save_shares(path: Path, found: Comparison, language: str = "en") -> None:
    def draw(figure: Figure) -> None:
        for state, axes in enumerate(figure.subplots(1, 3, sharey=True)):
            draw_shares(axes, found, [state], language)
            axes.set_title(translate(STATE_NAMES[state], language), fontsize=10)

    lines = spectrum_lines(found.names, language)
    if len(lines) > 1:
        lines.append(phrase("The bars are A, and the diamonds B."))
    save(
        path,
        draw,
        height_in=1 + 0.27 * len(found.classes.kinds),
        title=phrase("Buildings past each limit state, in %"),
        lines=[*lines, *assumed(found.classes)],
        notes=found.notes,
        provenance=found.provenance,
        language=language,
    )


def assumed(classes: Classes) -> list[str]:
    text = phrase("Estimated: the classes' capacities, which no survey backs.")
    return [text] if classes.has_shipped else []


def draw_fragility(axes: Axes, classes: Classes, index: int, language: str) -> str:
    """Draw a class's three curves, and return their title."""
    kind = classes.kinds[index]
    mean = capacities(kind)
    levels_cm = fragility(classes.samples[index], mean)
    shares_pct = np.linspace(0, 100, levels_cm.shape[1])
    last_cm = 1.05 * np.quantile(levels_cm, 0.99, axis=1).max()
    for own_cm, name, colour in zip(levels_cm, STATE_NAMES, _COLOURS, strict=True):
        ends = [0, *own_cm, max(last_cm, own_cm[-1])], [0, *shares_pct, 100]
        axes.plot(*ends, color=colour, label=translate(name, language))
    at = phrase("SD at {period_s:.2f} s (cm)", period_s=mean.period_s[0].item())
    label_axes(axes, at, _PAST, language)
    axes.set(xlim=(0, last_cm), ylim=(0, 101))
    return class_label(kind.name, kind.storeys)


def save_fragility(path: Path, found: Comparison, language: str = "en") -> None:
    classes = found.classes
    columns = min(len(classes.kinds), 4)
    rows = math.ceil(len(classes.kinds) / columns)

    def draw(figure: Figure) -> None:
        for index in range(len(classes.kinds)):
            axes = figure.add_subplot(rows, columns, index + 1)
            title = draw_fragility(axes, classes, index, language)
            axes.set_title(_plain(title, language), fontsize=9)
            axes.set_ylabel("" if index % columns else axes.get_ylabel(), fontsize=8)
            axes.xaxis.label.set_fontsize(8)
            axes.tick_params(labelsize=8)
        keys = figure.axes[0].get_legend_handles_labels()
        figure.legend(
            *keys, loc="upper right", bbox_to_anchor=(1, 1), ncols=3, fontsize=9, frameon=False
        ).set_in_layout(False)

    basis = phrase(
        "Against displacement at 5% damping and the class's mean yield period, for a spectrum that "
        "rises in proportion to the period."
    )
    save(
        path,
        draw,
        height_in=2.2 * rows,
        title=phrase("Fragility curves"),
        lines=[basis, *assumed(classes)],
        notes=[CAUTION],
        provenance=found.provenance,
        language=language,
    )

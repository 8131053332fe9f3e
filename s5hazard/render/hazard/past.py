"""A source model's scores against the past, as text and as a map."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from s5hazard.hazard.past.result import Span, ZonesScore
from s5hazard.hazard.past.trial import Score
from s5hazard.render.cells import aligned
from s5hazard.render.figures import add_footer, save_figure, set_heading
from s5hazard.render.maps.notebook import bar_beside, map_axes
from s5hazard.render.maps.picture import height_over_width, map_box

_RATIOS = np.array([0.1, 0.25, 0.5, 0.8, 1.25, 2, 4, 10])
_SHOWN_FROM_MW = 6.0


def as_dict(score: ZonesScore) -> dict[str, object]:
    return {
        "title": score.title,
        **{name: getattr(score, name) for name in ("p_value", "is_rejected", "recent_p_value")},
        "scores": list(score.rows()),
        "notes": score.notes,
        "provenance": score.provenance.to_dict(),
    }


def _mark(score: Score) -> str:
    return " *" if score.observed < score.low or score.observed > score.high else ""


def _figure(value: float, pattern: str) -> str:
    return "" if math.isnan(value) else format(value, pattern)


def _span_text(score: ZonesScore, index: int, span: Span) -> str:
    verdict, towns = span.verdict, len(score.towns)
    header = ["Mw", "From", "Earthquakes", "Expected", "95% of it", "Gain in place", "At least"]
    rows = [
        [
            name,
            _figure(start, ".0f"),
            f"{count.observed:.0f}{_mark(count)}",
            f"{count.expected:.1f}",
            f"{count.low:.0f}-{count.high:.0f}",
            _figure(gain.observed, ".2f") + _mark(gain),
            _figure(gain.low, ".2f"),
        ]
        for name, start, count, gain in zip(
            span.classes, span.start_years, verdict.counts, verdict.gains, strict=True
        )
    ]
    lines = [f"{span.name.capitalize()}: the model is {span.outcome}\n"]
    lines.append(aligned([header, *rows]))
    if span.unforeseen:
        lines.append(f"{span.unforeseen} earthquakes are where the model has none so large.\n")
    if towns:
        total, found = verdict.towns, score.exceedances
        over = np.mean(found.implied[index] > found.high[index])
        under = np.mean(found.implied[index] < found.low[index])
        lines.append(
            f"Exceedances at the mean town: {total.observed / towns:.2g} implied{_mark(total)}, "
            f"{total.expected / towns:.2g} expected (95%: {total.low / towns:.2g}-"
            f"{total.high / towns:.2g}).\nOf {towns:,} towns, {over:.0%} are over their own "
            f"interval and {under:.0%} under it.\n"
        )
    return "".join(lines)


def as_table(score: ZonesScore) -> str:
    key = (
        "* is outside what 95% of the model's own catalogues give; p allows for so many scores.\n"
        "Gain: how much likelier the model makes each epicentre than an even spread does.\n"
        "At least: the gain that 95% of the model's own catalogues reach.\n"
        f"Exceedances: of the model's own {score.motion}.\n"
    )
    spans = (_span_text(score, index, span) for index, span in enumerate(score.spans))
    return "\n".join([score.title + "\n", *spans, key, score.provenance.summary() + "\n"])


def draw_score(score: ZonesScore, ax: Axes | None) -> Axes:
    axes, found = map_axes(ax, map_box(score.grid)), score.exceedances
    ratios = found.implied[0] / np.maximum(found.expected[0], 1e-300)
    dots = axes.scatter(
        [each.lon for each in score.towns],
        [each.lat for each in score.towns],
        c=ratios,
        s=600 / math.sqrt(max(len(score.towns), 100)),
        cmap="RdBu_r",
        norm=BoundaryNorm(_RATIOS, 256, extend="both"),
        linewidths=0,
        zorder=2.5,
    )
    bar = bar_beside(axes)
    bar.figure.colorbar(dots, cax=bar, ticks=_RATIOS.tolist(), format="{x:g}")
    bar.set_ylabel("Implied by past earthquakes, over the model's")
    events = score.events
    large = events.mw >= _SHOWN_FROM_MW
    axes.scatter(
        events.lon[large],
        events.lat[large],
        s=18 * 6 ** (events.mw[large] - _SHOWN_FROM_MW),
        facecolors="none",
        edgecolors="black",
        linewidths=0.7,
        zorder=5,
        label=f"Earthquakes from Mw {_SHOWN_FROM_MW:g}, in the complete years",
    )
    axes.legend(loc="lower left", fontsize=8, markerscale=0.6)
    set_heading(axes, f"{score.title}. Each town's exceedances of its {score.motion}")
    return axes


def plot_score(score: ZonesScore, path: Path) -> None:
    height_in = 1.4 + min(max(5.5 * height_over_width(map_box(score.grid)), 2.5), 7.5)
    figure = Figure(figsize=(7.2, height_in))
    draw_score(score, figure.add_axes((0.075, 0.75 / height_in, 0.77, 1 - 1.4 / height_in)))
    add_footer(figure, score.provenance)
    save_figure(figure, path, score.provenance)

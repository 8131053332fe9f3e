"""What a `Risk` calls, to draw itself."""

from matplotlib.axes import Axes

from s5hazard.core.errors import InputError, first_few
from s5hazard.core.phrases import phrase
from s5hazard.render.figures import axes_or_new, set_heading
from s5hazard.render.risk import plots
from s5hazard.render.risk.text import spectrum_lines
from s5hazard.risk.assessment import Risk
from s5hazard.risk.comparison import CAUTION


def plot_shares(risk: Risk, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax, (8.5, 7))
    plots.draw_shares(axes, risk.comparison, range(3), "en")
    axes.legend(fontsize=8, loc="lower right")
    set_heading(axes, ". ".join(spectrum_lines(risk.comparison.names, "en")), risk.notes)
    return axes


def plot_fragility(risk: Risk, name: str, storeys: int, ax: Axes | None) -> Axes:
    classes = risk.comparison.classes
    keys = [(each.name, each.storeys) for each in classes.kinds]
    if (name, storeys) not in keys:
        raise InputError(phrase("Use one of: {names}.", names=first_few(map(str, keys), 12)))
    axes = axes_or_new(ax)
    title = plots.draw_fragility(axes, classes, keys.index((name, storeys)), "en")
    axes.legend(fontsize=8, loc="lower right")
    set_heading(axes, title, [CAUTION])
    return axes

"""What the simulations' methods call, to draw themselves."""

from matplotlib.axes import Axes

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import phrase
from s5hazard.render.figures import axes_or_new, set_heading
from s5hazard.render.waves.site_plots import Site, panels_of


def plot_site(result: Site, ax: Axes | None, kind: str) -> Axes:
    if kind not in (panels := panels_of(result)):
        hint = choices_hint(kind, panels)
        raise InputError(phrase("Unknown kind of picture {kind!r}. {hint}", kind=kind, hint=hint))
    axes = axes_or_new(ax)
    panels[kind](axes, "en")
    set_heading(axes, result._heading(), result.notes)
    return axes

"""What the `plot` methods of a selection, a set and a pool call."""

from matplotlib.axes import Axes

from s5hazard.render.figures import axes_or_new, draw, set_heading
from s5hazard.render.selection.drawings import of_set
from s5hazard.selection.pool import Pool
from s5hazard.selection.result import RecordSet, Selection


def plot_set(chosen: RecordSet, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    draw(axes, of_set(chosen)["spectra"])
    word = "within" if chosen.misfit.compatible else "OUTSIDE"
    title = f"{chosen.matcher.target.name}: the mean is {word} the tolerance"
    set_heading(axes, title, chosen.cautions)
    return axes


def plot_selection(selection: Selection, ax: Axes | None) -> Axes:
    chosen, axes = selection._best(), axes_or_new(ax)
    draw(axes, of_set(chosen)["spectra"])
    set_heading(axes, f"{selection.target.name}: {selection._outcome()}", selection.notes)
    return axes


def plot_pool(pool: Pool, ax: Axes | None) -> Axes:
    singles = pool.candidates(pairs=False, vertical=False)
    records = {each.record_id: each for each in singles}.values()
    known = [
        (each.distance_km, each.metadata.magnitude)
        for each in records
        if each.distance_km is not None and each.metadata.magnitude is not None
    ]
    axes = axes_or_new(ax)
    axes.plot(
        [km for km, _ in known], [mw for _, mw in known], "o", color="#2166ac", ms=4, alpha=0.6
    )
    axes.set(xlabel="Hypocentral distance (km)", ylabel="Magnitude", xlim=(0, None))
    axes.grid(color="#e8e8e8")
    set_heading(axes, f"{len(known)} of {len(records)} records have a magnitude and a distance")
    return axes

"""What all pictures share: axes, the footer, and saving with provenance."""

import itertools
import math
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from matplotlib.transforms import Bbox, ScaledTranslation

from s5hazard.core.errors import InputError
from s5hazard.core.files import atomic_file
from s5hazard.core.notes import cautions_in
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.render.drawing import Drawing
from s5hazard.render.language import translate, with_decimal_mark
from s5hazard.render.working import flagged

MUTED = "#555555"
SPECTRUM_COLOURS = ("#d95f02", "#2166ac", "#1b9e77")  # unfiltered, then each filter
VERDICT_COLOURS = {
    "accepted": "#1a7335",
    "archive": "#555555",
    "corrected": "#6a3d9a",
    "filtered": "#2166ac",
    "rejected": "#b2182b",
}
_CAUTIONS = "cautions"
_STYLES = {"solid": "-", "dashed": "--", "dotted": ":", "points": "o"}
_METADATA_KEYS = {".png": "Description", ".svg": "Description", ".pdf": "Subject"}


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in _METADATA_KEYS:
        raise InputError(
            phrase("{path}: end the picture's name with .png, .pdf or .svg.", path=path)
        )


def axes_or_new(axes: Axes | None, size_in: tuple[float, float] = (7.2, 4.6)) -> Axes:
    """Return the axes given, or those of a new pyplot figure, which a notebook will show."""
    if axes is not None:
        return axes
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size_in, layout="constrained")[1]


def set_heading(axes: Axes, title: str, notes: Iterable[str] = ()) -> None:
    """Set a title over the axes, and between the two any cautions among the notes."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    width_in = axes.get_position().width * figure.get_figwidth()
    lines = [
        line
        for each in cautions_in(notes)
        for line in textwrap.wrap(flagged(each), int(18 * width_in))
    ]
    if lines:
        look: dict[str, Any] = {"fontsize": 7.5, "color": "#9a5b00", "parse_math": False}
        axes.annotate("\n".join(lines), (0, 1), (0, 4), "axes fraction", "offset points", **look)
    title = textwrap.fill(title, int(13 * width_in))
    axes.set_title(title, loc="left", fontsize=10, pad=7 + 9.2 * len(lines), parse_math=False)


def label_axes(axes: Axes, x_label: str, y_label: str, language: str) -> None:
    axes.set(xlabel=translate(x_label, language), ylabel=translate(y_label, language))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda x, _: with_decimal_mark(f"{x:g}", language)))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e4e4e4")
    axes.set_axisbelow(True)


def draw(axes: Axes, drawing: Drawing, language: str = "en", *, has_legend: bool = True) -> None:
    for line in drawing.lines:
        label = translate(line.label, language).replace("$", r"\$") or None
        if line.style == "filled":
            axes.fill(line.xs, line.ys, fc=(line.colour, 0.4), ec=line.colour, label=label)
        else:
            look: dict[str, Any] = {"lw": line.width_pt, "ms": 4 * line.width_pt, "label": label}
            axes.plot(line.xs, line.ys, _STYLES[line.style], color=line.colour, **look)
    for x, y, text in drawing.texts:
        axes.annotate(translate(text, language), (x, y), (4, 2), textcoords="offset points")
    x_span, y_span = drawing.spans()
    if drawing.is_to_scale:
        axes.update_datalim(list(zip(x_span, y_span, strict=True)))
        axes.margins(0)
        axes.set_aspect("equal", "datalim")
    else:
        axes.set(xlim=x_span, ylim=y_span)
    label_axes(axes, drawing.x_label, drawing.y_label, language)
    if has_legend and any(each.label for each in drawing.lines):
        axes.legend(fontsize=8)


def draw_in_cells(
    figure: Figure, drawings: Sequence[Drawing], columns: int, language: str, font_pt: float = 9
) -> None:
    """Give each drawing a cell of a grid, under its title and over its legend."""
    rows = math.ceil(len(drawings) / columns)
    letters_across = 125 * figure.get_figwidth() / columns / font_pt
    for number, drawing in enumerate(drawings, 1):
        axes = figure.add_subplot(rows, columns, number)
        draw(axes, drawing, language, has_legend=False)
        axes.set_title(translate(drawing.title, language), loc="left", fontsize=font_pt)
        widths = sorted(
            (6 + len(each) for each in axes.get_legend_handles_labels()[1]), reverse=True
        )
        if not widths:
            continue
        below = ScaledTranslation(0, -3.4 * font_pt / 72, figure.dpi_scale_trans)
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes + below,
            ncols=max(sum(each <= letters_across for each in itertools.accumulate(widths)), 1),
            frameon=False,
            fontsize=font_pt - 1,
            columnspacing=1,
            handlelength=1.6,
        )


def add_footer(
    figure: Figure, provenance: Provenance, credit: str = "", language: str = "en"
) -> None:
    notice, credit = translate(provenance.notice, language), translate(credit, language)
    text = f"{notice}\n{provenance.summary()}. {credit}".strip()
    figure.text(0.015, 0.012, text, fontsize=6.5, color=MUTED, va="bottom", parse_math=False)


def add_cautions(figure: Figure, notes: Iterable[str], language: str = "en") -> None:
    """Set the cautions among the notes above the finished figure, which `save_figure` extends."""
    width = int(15.3 * figure.get_figwidth())
    lines = [
        textwrap.fill(translate(flagged(each), language), width) for each in cautions_in(notes)
    ]
    if lines:
        box = {"facecolor": "#fdf3e1", "edgecolor": "#c77700", "boxstyle": "round,pad=0.5"}
        top = 1 + 0.08 / figure.get_figheight()
        text = figure.text(
            0.03,
            top,
            "\n".join(lines),
            fontsize=8,
            va="bottom",
            bbox=box,
            linespacing=1.35,
            parse_math=False,
            gid=_CAUTIONS,
        )
        text.set_in_layout(False)


def save_figure(
    figure: Figure, path: Path, provenance: Provenance, dots_per_inch: int = 170
) -> None:
    check_picture_path(path)
    metadata = {_METADATA_KEYS[path.suffix.lower()]: provenance.to_json()}
    page = None
    for cautions in (each for each in figure.texts if each.get_gid() == _CAUTIONS):
        top_in = cautions.get_window_extent().y1 / figure.dpi + 0.15
        page = Bbox.from_extents(0, 0, figure.get_figwidth(), top_in)
    with atomic_file(path) as scratch:
        figure.savefig(scratch, dpi=dots_per_inch, metadata=metadata, bbox_inches=page)

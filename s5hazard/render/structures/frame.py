"""The drawings of a frame's study."""

import math

import numpy as np

from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.render.drawing import BLACK, BLUE, GREY, RED, SERIES_COLOURS, Drawing, Line
from s5hazard.structures.frame.result import FRAME_INDEX_NAMES, REPAIRABLE_INDEX, FrameStudy

_HEIGHT = phrase("Height (m)")
_MOST_NUMBERED_MEMBERS, _MOST_MODES = 40, 3
_LEAST_SWAY = 0.05  # of a mode's greatest motion; under this it is a vertical mode
# Each class of damage runs up to its index.
_CLASSES = (
    (REPAIRABLE_INDEX, phrase("Repairable: under 0.4"), "#e6b400"),
    (1, phrase("Severe: 0.4 to 1"), "#e6550d"),
    (math.inf, phrase("Failed: 1 or more"), "#67001f"),
)


def of_frame(study: FrameStudy) -> dict[str, Drawing]:
    drawings = {"frame": _frame(study), "modes": _modes(study)}
    if study.records:
        drawings["drifts"] = _drifts(study)
    if study.fragility:
        drawings["fragility"] = _fragility(study)
    return drawings


def _frame(study: FrameStudy) -> Drawing:
    frame = study._elastic.frame
    ends_m = np.array([[(node.x_m, node.y_m) for node in each.nodes] for each in frame.members])
    lines = [Line(each[:, 0], each[:, 1], colour=GREY) for each in ends_m]
    for node in frame.nodes:
        if node.support:
            xs = [-0.4, 0.4, 0.4, -0.4] if node.support == "fixed" else [0, 0, 0.3, -0.3]
            ys = [0, 0, -0.25, -0.25] if node.support == "fixed" else [0, 0, -0.45, -0.45]
            lines.append(Line(np.add(xs, node.x_m), np.add(ys, node.y_m), "", BLACK, "filled"))
    # A hinge is drawn a little way along its member, so that those of one joint stand apart.
    hinges_m = (0.85 * ends_m + 0.15 * ends_m[:, ::-1]).reshape(-1, 2)
    indices, least = np.array([each.park_ang.mean() for each in study.hinges]), 1e-300
    for greatest, label, colour in _CLASSES:
        if (own := (indices >= least) & (indices < greatest)).any():
            lines.append(Line(hinges_m[own, 0], hinges_m[own, 1], label, colour, "points", 1.7))
        least = greatest
    texts = []
    if len(ends_m) <= _MOST_NUMBERED_MEMBERS:
        texts = [(x, y, Verbatim(n)) for n, (x, y) in enumerate(ends_m.mean(axis=1).tolist(), 1)]
    title = phrase("Mean Park-Ang index of the hinges") if study.hinges else phrase("Members")
    (left, bottom), (right, top) = ends_m.min(axis=(0, 1)) - 1, ends_m.max(axis=(0, 1)) + 1
    return Drawing(title, "x (m)", _HEIGHT, lines, (left, right), (bottom, top), True, texts)


def _levels_m(study: FrameStudy) -> list[float]:
    frame = study._elastic.frame
    return [min(node.y_m for node in frame.nodes), *frame.floors_m]


def _modes(study: FrameStudy) -> Drawing:
    levels_m = _levels_m(study)
    storeys, lines = study._elastic.frame.storeys, list[Line]()
    for number, mode in enumerate(study.modes, 1):
        sways = [0, *(mode.shape[each.floor].mean() for each in storeys)]
        if np.abs(sways).max() > _LEAST_SWAY and len(lines) < _MOST_MODES:
            label = phrase("Mode {number}: {period_s:.3g} s", number=number, period_s=mode.period_s)
            lines.append(Line(sways, levels_m, label, SERIES_COLOURS[len(lines)]))
    x_label, y_span = phrase("Sway of the floors"), (levels_m[0], levels_m[-1])
    return Drawing(phrase("Modes"), x_label, _HEIGHT, lines, (-1.1, 1.1), y_span)


def _drifts(study: FrameStudy) -> Drawing:
    levels_m = _levels_m(study)
    ys = np.repeat(levels_m, 2)[1:-1]
    drifts_pct = np.repeat([each.drift_pct for each in study.storeys], 2, axis=0)
    lines = [
        Line(each, ys, "" if at else phrase("Each record"), "#b5b5b5", width_pt=0.7)
        for at, each in enumerate(drifts_pct.T)
    ]
    lines.append(Line(drifts_pct.mean(axis=1), ys, phrase("Mean"), RED, width_pt=2))
    y_span = levels_m[0], levels_m[-1]
    return Drawing(phrase("Peak drifts"), phrase("Drift (%)"), _HEIGHT, lines, y_span=y_span)


def _fragility(study: FrameStudy) -> Drawing:
    top_cm = 1.3 * max(each.failing_at_cm.max() for each in study.fragility.values())
    sd_cm, count = np.linspace(top_cm / 1000, top_cm, 200), len(study.records)
    lines = []
    for (name, each), colour in zip(study.fragility.items(), (RED, BLUE), strict=True):
        shares = (np.arange(count) + 0.5) / count
        lines.append(Line(sd_cm, each.at(sd_cm), each.label(FRAME_INDEX_NAMES[name]), colour))
        lines.append(Line(np.sort(each.failing_at_cm), shares, "", colour, "points", 0.7))
    x_label = phrase("Elastic SD at {period_s:g} s (cm)", period_s=round(study._period_s, 3))
    return Drawing(phrase("Fragility"), x_label, phrase("Chance of failure"), lines, (0, top_cm))

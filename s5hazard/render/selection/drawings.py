"""A set of records against its target, as drawings."""

import math

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.render.drawing import BLACK, BLUE, RED, SERIES_COLOURS, Drawing, Line
from s5hazard.selection.criteria import WIDEST_TOLERANCE_PCT
from s5hazard.selection.result import RecordSet

_MOST_NAMED = 10


def of_set(chosen: RecordSet, *, by_number: bool = False) -> dict[str, Drawing]:
    """The scaled records, their mean and the target in its band; and the mean over the target."""
    matcher, order = chosen.matcher, chosen.matcher.periods_s.argsort()
    periods_s, ratios = matcher.periods_s[order], chosen.ratios[:, order]
    target, y_label = matcher.target_cm[order], phrase("Spectral displacement (cm)")
    if matcher.target.is_acceleration and periods_s[0] < 1:
        target, y_label = psa_g_from_sd_cm(periods_s, target), phrase("Spectral acceleration (g)")
    records = []
    for index, (member, factor) in enumerate(zip(chosen.members, chosen.factors, strict=True)):
        name = str(index + 1) if by_number else f"{member.name[:46]} × {factor:.2f}"
        label = Verbatim(name if len(ratios) <= _MOST_NAMED else "")
        colour = SERIES_COLOURS[index % len(SERIES_COLOURS)]
        records.append(Line(periods_s, ratios[index] * target, label, colour, width_pt=0.6))
    least, most = chosen.criteria.band
    has_top = math.isfinite(most) and chosen.criteria.upper_tolerance_pct != WIDEST_TOLERANCE_PCT

    def band(level: FloatArray) -> list[Line]:
        return [
            Line(periods_s, level, phrase("Target"), BLACK, width_pt=1.8),
            Line(periods_s, ratios.mean(axis=0) * level, phrase("Mean"), BLUE, width_pt=2.4),
            Line(periods_s, least * level, phrase("Tolerance"), RED, "dashed", 1.1),
            *([Line(periods_s, most * level, "", RED, "dashed", 1.1)] if has_top else []),
        ]

    x_label, x_span = phrase("Period (s)"), (float(periods_s[0]), float(periods_s[-1]))
    flat = band(np.ones_like(target))
    ends = np.array([each.ys for each in flat])
    y_span = float(ends.min()) - 0.05, float(ends.max()) + 0.05
    return {
        "spectra": Drawing(
            phrase("The scaled records"), x_label, y_label, records + band(target), x_span
        ),
        "ratio": Drawing(
            phrase("Their mean over the target"),
            x_label,
            phrase("Mean / target"),
            flat,
            x_span,
            y_span,
        ),
    }

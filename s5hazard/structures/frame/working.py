"""The working of a frame's study."""

import math
from collections.abc import Sequence

from s5hazard.core.phrases import Verbatim, phrase
from s5hazard.core.working import Working
from s5hazard.structures.damage_indices import INDEX_NAMES
from s5hazard.structures.frame.result import FRAME_INDEX_NAMES, FrameStudy
from s5hazard.structures.results import part, step

_MOST_ROWS = 12
_Table = list[Sequence[str | float]]


def working_of(study: FrameStudy) -> list[Working]:
    elastic, first_s = study._elastic, study.periods_s[0]
    model = part(
        phrase("The frame"),
        step(phrase("Nodes"), "", len(elastic.frame.nodes)),
        step(phrase("Members"), "", len(elastic.frame.members)),
        step(phrase("Horizontal mass"), "M", round(elastic.horizontal_mass_t, 6), "t"),
        step(phrase("Gravity load"), "W", round(elastic.gravity_kn, 6) or None, "kN"),
        step(phrase("Damping, times the mass"), "α", study.mass_damping_per_s, "1/s"),
        step(
            phrase("Damping of the first mode"),
            "ξ = α T_1 / 4π",
            round(100 * study.mass_damping_per_s * first_s / (4 * math.pi), 9),
            "%",
        ),
        step(phrase("Time step"), "Δt", study.step_s, "s"),
    )
    modes: _Table = [[phrase("No."), "T (s)", phrase("Share of the mass (%)")]]
    modes += [[n, e.period_s, f"{100 * e.mass_share:.1f}"] for n, e in enumerate(study.modes, 1)]
    parts = [model, Working(phrase("Modes"), [], table=modes)]
    if study.records:
        parts += [_records(study), _storeys(study), _hinges(study)]
    return parts


def _records(study: FrameStudy) -> Working:
    header = [
        phrase("Record"),
        phrase("Factor"),
        phrase("Elastic (cm)"),
        phrase("Roof (cm)"),
        phrase("Drift (%)"),
        *FRAME_INDEX_NAMES.values(),
    ]
    rows: _Table = [
        [e.name, e.scale_factor, e.elastic_cm, e.roof_cm, e.drift_pct, e.frame, e.worst_hinge]
        for e in study.records[:_MOST_ROWS]
    ]
    title = phrase("Peaks, and Park-Ang indices")
    if len(rows) < len(study.records):
        title = phrase(
            "The first {count} of {total} records", count=len(rows), total=len(study.records)
        )
    return Working(title, [], table=[header, *rows])


def _storeys(study: FrameStudy) -> Working:
    header = [
        phrase("Storey"),
        phrase("Top (m)"),
        phrase("Mean drift (%)"),
        phrase("Greatest drift (%)"),
        phrase("Mean Park-Ang"),
        phrase("Greatest Park-Ang"),
    ]
    rows: _Table = [
        [
            e.storey,
            f"{e.top_m:g}",
            e.drift_pct.mean(),
            e.drift_pct.max(),
            e.park_ang.mean(),
            e.park_ang.max(),
        ]
        for e in study.storeys
    ]
    return Working(phrase("Storeys, over the records"), [], table=[header, *rows])


def _hinges(study: FrameStudy) -> Working:
    damaged = sorted(
        (each for each in study.hinges if each.park_ang.any()), key=lambda e: -e.park_ang.mean()
    )
    if not damaged:
        worst = max(study.hinges, key=lambda each: each.ductility.max())
        place = phrase("Member {member}, at node {node}", member=worst.member, node=worst.node)
        return part(phrase("No hinge yields"), step(place, "M / M_y", worst.ductility.max()))
    header = [
        phrase("Member"),
        phrase("Node"),
        "x (m)",
        "y (m)",
        *map(Verbatim, INDEX_NAMES.values()),
        "P(D = 0)",
        "P(D ≥ 1)",
    ]
    rows: _Table = [
        [
            e.member,
            e.node,
            f"{e.x_m:g}",
            f"{e.y_m:g}",
            *(own.mean for own in e.statistics.values()),
            e.statistics["park_ang"].p_undamaged,
            e.statistics["park_ang"].p_failure,
        ]
        for e in damaged[:_MOST_ROWS]
    ]
    title = phrase(
        "{count} of {total} hinges yield. Mean indices of the worst, with the chances for Park-Ang",
        count=len(damaged),
        total=len(study.hinges),
    )
    return Working(title, [], table=[header, *rows])

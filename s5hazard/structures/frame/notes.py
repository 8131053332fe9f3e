"""What the user of a frame's study should know."""

from collections.abc import Iterator, Sequence

import numpy as np

from s5hazard.core.caller import spelt
from s5hazard.core.errors import first_few
from s5hazard.core.notes import caution
from s5hazard.core.phrases import phrase
from s5hazard.core.units import GRAVITY_CM_S2
from s5hazard.structures.frame.elastic import Elastic
from s5hazard.structures.frame.history import MOST_DRIFT, History
from s5hazard.structures.frame.result import FrameStudy

STEPS_PER_PERIOD = 100


def gravity_cautions(elastic: Elastic) -> Iterator[str]:
    weight_kn = elastic.horizontal_mass_t * GRAVITY_CM_S2 / 100
    if elastic.gravity_kn < 0.95 * weight_kn:
        yield caution(
            "method",
            phrase(
                "The frame carries {load_kn:.0f} kN, and its masses weigh {weight_kn:.0f} kN. "
                "Check the loads. If it braces the rest too, P-delta is understated.",
                load_kn=elastic.gravity_kn,
                weight_kn=weight_kn,
            ),
        )
    shares, weak = np.linspace(0, 1, 41), []
    for at, member in enumerate(elastic.frame.members):
        across_kn_m = (member.load_kn_m or 0) * member.run_m[0] / member.length_m
        moments_knm = np.interp(shares, [0, 1], elastic.gravity_knm[2 * at : 2 * at + 2])
        moments_knm += across_kn_m * member.free_m**2 * shares * (1 - shares) / 2
        if moments_knm.max() > max(each.sagging.yield_force for each in member.hinges):
            weak.append(str(at + 1))
    if weak:
        yield caution(
            "method",
            phrase(
                "Gravity bends the span of these members past their ends' strength: {members}. A "
                "span cannot yield in this model, unless it has a node there.",
                members=first_few(weak),
            ),
        )


def later_mode_caution(number: int, period_s: float) -> str:
    text = phrase(
        "Mode {number}, of {period_s:.3g} s, stands for the first, since the slower ones each move "
        "under a tenth of the mass. The scaling and the damping are set at its period, so the "
        "slower ones have more damping.",
        number=number,
        period_s=period_s,
    )
    return caution("method", text)


def history_notes(study: FrameStudy, histories: Sequence[History], p_delta: bool) -> Iterator[str]:
    yield caution(
        "method",
        phrase("This study of a frame follows Zafonte (1993), and is not a check of NTC 2018."),
    )
    if stopped := [each.name for each in study.records if each.stopped_at_s]:
        yield caution(
            "method",
            phrase(
                "A drift passed {drift:.0%} under {names}. Those histories were stopped there and "
                "count as failures, and their values are only lower bounds.",
                drift=MOST_DRIFT,
                names=first_few(stopped),
            ),
        )
    if max(each.worst_hinge for each in study.records) >= 1:
        yield phrase(
            "A hinge keeps its strength after its index reaches 1, so what follows a failure is "
            "not real."
        )
    yield phrase(
        "Members yield only in bending, at their ends. Shear, joints, infills and the effect of "
        "axial force on strength are not modelled."
    )
    if not p_delta:
        yield phrase(
            "P-delta is left out, which can understate the damage. {option} adds it, with gravity.",
            option=spelt("p_delta=True", "--p-delta"),
        )
    if STEPS_PER_PERIOD * (study.step_s or 0) > 1.001 * study._period_s:
        yield phrase("The time step is over a hundredth of the first period, so peaks are rough.")
    if halved := [
        e.name for e, own in zip(study.records, histories, strict=True) if own.was_halved
    ]:
        yield phrase("The step was cut shorter to converge under {names}.", names=first_few(halved))

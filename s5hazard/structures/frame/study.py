"""A plane frame under many records: its damage, the statistics, and fragility."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import cautions_first
from s5hazard.core.oscillators import check_damping
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import Verbatim, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.records.trace import Trace
from s5hazard.structures.damage_indices import INDICES, statistics_of
from s5hazard.structures.demand import AnySpectrum
from s5hazard.structures.fragility import first_reaching, fitted_fragility, fragility_notes
from s5hazard.structures.frame.elastic import elastic_frame, modes_of
from s5hazard.structures.frame.history import History, Shaker, weighted_index
from s5hazard.structures.frame.model import Frame, read_frame
from s5hazard.structures.frame.notes import (
    STEPS_PER_PERIOD,
    gravity_cautions,
    history_notes,
    later_mode_caution,
)
from s5hazard.structures.frame.result import (
    FRAME_INDEX_NAMES,
    FrameResponse,
    FrameStudy,
    HingeDamage,
    StoreyDamage,
)
from s5hazard.structures.oscillator import record_name, usability_notes
from s5hazard.structures.shaking import SelectedRecords, Shaking, shaking_of

_FEWEST_MODES, _MOST_MODES = 3, 8
_SWAYING_SHARE = 0.1
_PERIODS_S = 0.02, 20
_SPECTRUM_DAMPING_PCT = 5
_LENGTHENING = 2  # of the first period by yielding, as NTC 2018, 3.2.3.6 allows for


@checks_kinds
def assess_frame(
    path: str | Path,
    records: Sequence[Trace] | SelectedRecords | None = None,
    *,
    gravity: bool = False,
    p_delta: bool = False,
    damping_pct: float | None = None,
    step_s: float | None = None,
    scale_to: AnySpectrum | None = None,
    site: DesignSpectrum | None = None,
    fragility: bool = False,
    progress: Progress = no_progress,
) -> FrameStudy:
    """Find a plane frame's modes, and its damage by nonlinear time histories.

    Members are elastic, with a peak-oriented (Clough) hinge at each end. The records run on all
    cores. This is not a check of the building code.

    Parameters
    ----------
    path
        The frame's TOML file, which the manual describes.
    records
        Horizontal traces, or a `Selection`, as for `assess_damage`. Without any, only the modes
        are found.
    gravity
        Whether the frame carries its vertical loads before it is shaken.
    p_delta
        Whether those loads also soften it as it sways. This implies `gravity`.
    damping_pct
        The first mode's damping, proportional to the mass. The default is 5, unless the file gives
        `mass_damping_per_s`.
    step_s
        The longest time step, in s. The default is a hundredth of the first period.
    scale_to
        A spectrum. Each accelerogram is scaled to it at the first period and 5% damping.
    site
        A site from `design_spectrum`, for annual rates of failure. This implies `fragility`.
    fragility
        Whether each accelerogram is also scaled up until the frame fails, and until a hinge does.
        That takes some 25 times as long.
    progress
        Called with a stage's name, the records done and the records in all.

    Returns
    -------
    FrameStudy
        The modes; the indices of each hinge, each storey and the frame; drifts; and any fragility.

    Raises
    ------
    InputError
        If the file is faulty, the frame is a mechanism or yields under gravity, or a step does not
        converge.

    References
    ----------
    Zafonte (1993), chapters 6 and 7; Park and Ang (1985).

    Examples
    --------
    >>> import pathlib, s5hazard
    >>> _ = pathlib.Path("portal.toml").write_text('''
    ... storey_heights_m = 3.5
    ... bay_widths_m = 5
    ... floor_masses_t = 30
    ... columns = "concrete"
    ... beams = "concrete"
    ... [[section]]
    ... name = "concrete"
    ... ei_knm2 = 30_000
    ... ea_kn = 4_000_000
    ... depth_m = 0.4
    ... yield_knm = 120
    ... ultimate_curvature_per_m = 0.08
    ... ''')
    >>> traces = s5hazard.KanaiTajimi(corner_period_s=4).records(3, pga_g=0.3)
    >>> study = s5hazard.assess_frame("portal.toml", traces)
    >>> print(f"{study.periods_s[0]:.2f} s", len(study.hinges), study.statistics["frame"].mean < 1)
    0.34 s 6 True
    """
    frame = read_frame(Path(path))
    elastic = elastic_frame(frame, gravity=gravity or p_delta, p_delta=p_delta)
    modes = modes_of(elastic)
    # A long beam with a vertical mass may bounce more slowly than the frame sways.
    leading = int(np.minimum([each.mass_share for each in modes], _SWAYING_SHARE).argmax())
    period_s = modes[leading].period_s
    modes = modes[: min(max(len(frame.floors_m), _FEWEST_MODES), _MOST_MODES)]
    if not _PERIODS_S[0] <= period_s <= _PERIODS_S[1]:
        raise InputError(
            phrase(
                "{path}: the first period is {period_s:.3g} s. Check that lengths are in m, "
                "forces in kN and masses in t.",
                path=path,
                period_s=period_s,
            )
        )
    damping_per_s = _damping_per_s(frame, damping_pct, period_s)
    settings = {"gravity": gravity or p_delta, "p_delta": p_delta, "damping_per_s": damping_per_s}
    notes = list(gravity_cautions(elastic)) if gravity or p_delta else []
    if leading:
        notes.append(later_mode_caution(leading + 1, period_s))
    study = FrameStudy(
        periods_s=tuple(each.period_s for each in modes),
        modes=tuple(modes),
        mass_damping_per_s=damping_per_s,
        notes=tuple(notes),
        provenance=Provenance({}, ()).extended(frame.file, **settings),
        _elastic=elastic,
        _period_s=period_s,
        _source=Verbatim(frame.file.path.name),
    )
    if records is None:
        if scale_to is not None or site or fragility or step_s:
            raise InputError(phrase("Scaling, fragility and a time step need records. Give some."))
        return study
    if step_s is not None:
        require_within(phrase("The time step in seconds"), step_s, 1e-5, period_s / 10)
    shaker = Shaker(elastic, period_s, damping_per_s, step_s or period_s / STEPS_PER_PERIOD)
    shaking = shaking_of(records, period_s, _SPECTRUM_DAMPING_PCT, scale_to, site)
    histories = shaking.for_each(
        lambda at, record: shaker.shake(record, shaking.scales[at], record_name(record, at)),
        progress,
        phrase("Time histories"),
    )
    study = _with_damage(study, shaking, histories)
    notes = [*history_notes(study, histories, p_delta), *study.notes, *shaking.set_notes]
    notes += usability_notes(shaking.traces, _LENGTHENING * period_s)
    if fragility or site:
        failing_at = functools.partial(_failing_at_cm, shaker, shaking)
        levels_cm = np.transpose(shaking.for_each(failing_at, progress, phrase("Fragility")))
        curves = [fitted_fragility(each, shaking.hazard_curve) for each in levels_cm]
        study = replace(study, fragility=dict(zip(FRAME_INDEX_NAMES, curves, strict=True)))
        notes += fragility_notes(curves, histories)
    return replace(
        study,
        notes=cautions_first([*notes, *shaking.spectrum_notes]),
        provenance=shaking.provenance.extended(
            frame.file, **settings, step_s=step_s, scaled_to=shaking.scaled_to
        ),
        _source=join(": ", [study._source, shaking.name]),
    )


def _damping_per_s(frame: Frame, damping_pct: float | None, period_s: float) -> float:
    if frame.mass_damping_per_s is None:
        check_damping(damping_pct := 5 if damping_pct is None else damping_pct)
        return 4 * math.pi * damping_pct / 100 / period_s
    if damping_pct is not None:
        raise InputError(
            phrase(
                "{path} gives mass_damping_per_s. Remove that, or give no other damping.",
                path=frame.file.path.name,
            )
        )
    return frame.mass_damping_per_s


def _indices(history: History) -> tuple[float, float]:
    """Return the frame's and the worst hinge's. A frame that overturns has failed."""
    least = 1.0 if history.stopped_at_s else 0.0
    worst = max(each.park_ang for each in history.damages)
    return max(weighted_index(history.damages), least), max(worst, least)


def _with_damage(study: FrameStudy, shaking: Shaking, histories: Sequence[History]) -> FrameStudy:
    frame = study._elastic.frame
    storey_of = [frame.storey_of(at) for at in range(len(frame.hinges))]
    on_roof = frame.storeys[-1].floor
    records, storeys, hinges = [], [], []
    for at, (record, history) in enumerate(zip(shaking.traces, histories, strict=True)):
        of_frame, of_worst = _indices(history)
        records.append(
            FrameResponse(
                name=record_name(record, at),
                scale_factor=shaking.scales[at],
                elastic_cm=shaking.scales[at] * shaking.unscaled_cm[at],
                roof_cm=100 * history.sways_m[on_roof].max(),
                drift_pct=100 * history.drifts.max(),
                frame=of_frame,
                worst_hinge=of_worst,
                stopped_at_s=history.stopped_at_s,
                sways_cm=100 * history.sways_m,
            )
        )
    for storey, top_m in enumerate(frame.floors_m, 1):
        own = [at for at, each in enumerate(storey_of) if each == storey]
        indices = np.array([weighted_index([e.damages[at] for at in own]) for e in histories])
        drifts_pct = np.array([100 * each.drifts[storey - 1] for each in histories])
        statistics = {"park_ang": statistics_of(indices)}
        storeys.append(StoreyDamage(storey, top_m, drifts_pct, indices, statistics))
    for at, storey in enumerate(storey_of):
        member, node = frame.place_of(at)
        values = {
            name: np.array([getattr(each.damages[at], name) for each in histories], float)
            for name in ("ductility", "energy", *INDICES)
        }
        hinges.append(
            HingeDamage(
                member=member,
                node=node.id,
                x_m=node.x_m,
                y_m=node.y_m,
                gravity_knm=study._elastic.gravity_knm[at],
                storey=storey,
                rotation_mrad=np.array([1000 * each.rotations[at] for each in histories]),
                energy_knm=values.pop("energy"),
                statistics={name: statistics_of(values[name]) for name in INDICES},
                **values,
            )
        )
    return replace(
        study,
        step_s=max(each.step_s for each in histories),
        records=tuple(records),
        storeys=tuple(storeys),
        hinges=tuple(hinges),
        statistics={
            name: statistics_of([getattr(each, name) for each in records])
            for name in FRAME_INDEX_NAMES
        },
    )


def _failing_at_cm(shaker: Shaker, shaking: Shaking, at: int, record: Trace) -> FloatArray:
    """Return the record's elastic displacements at which the frame fails, and a hinge."""
    name, elastic = record_name(record, at), shaker.elastic
    faint = 1e-4 / shaking.unscaled_cm[at]  # which leaves any frame elastic
    swings_knm = np.abs(shaker.shake(record, faint, name).moments_knm - elastic.gravity_knm)
    yields_knm = [(e.sagging.yield_force, -e.hogging.yield_force) for e in elastic.frame.hinges]
    room_knm = np.abs(np.transpose(yields_knm) - elastic.gravity_knm)
    yield_scale = faint / (swings_knm / room_knm).max()

    @functools.cache
    def indices(multiple: float) -> tuple[float, float]:
        return _indices(shaker.shake(record, multiple * yield_scale, name))

    of_frame = first_reaching(lambda multiple: indices(multiple)[0], 1)
    of_hinge = first_reaching(lambda multiple: indices(multiple)[1], 1)
    return np.asarray(np.array([of_frame, of_hinge]) * yield_scale * shaking.unscaled_cm[at])

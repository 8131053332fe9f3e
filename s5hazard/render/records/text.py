"""Records as text: a list, and one record's account."""

import math
from collections.abc import Sequence

from s5hazard.records.metadata import magnitude_label, printable, scenario_label
from s5hazard.records.record import Motion, Record, usable_label
from s5hazard.records.store.database import Summary
from s5hazard.render.cells import aligned


def _figure(value: float | None, pattern: str) -> str:
    return "-" if value is None else format(value, pattern)


def horizontal_of(record: Summary | Record) -> Motion | None:
    return record.motions.get("geomean") or record.motions.get("h1")


def records_table(records: Sequence[Summary]) -> str:
    rows: list[tuple[str, ...]] = [
        (
            "Record",
            "Magnitude",
            "Rhypo (km)",
            "Ground",
            "PGA (cm/s2)",
            "Usable",
            "h1",
            "h2",
            "vertical",
        )
    ]
    for each in records:
        motion = horizontal_of(each)
        rows.append(
            (
                each.record_id + ("*" if each.duplicate_of else ""),
                printable(magnitude_label(each.metadata)),
                _figure(each.metadata.rhypo_km, ".0f"),
                each.metadata.ground or "-",
                _figure(motion.measures.pga_cm_s2 if motion else None, ".4g"),
                usable_label(motion),
                *(
                    each.assessments[c].verdict if c in each.assessments else "-"
                    for c in ("h1", "h2", "vertical")
                ),
            )
        )
    repeats = "* Another record holds the same earthquake at the same place.\n"
    return aligned(rows) + (repeats if any(each.duplicate_of for each in records) else "")


def record_account(record: Record) -> str:
    lines = [f"{record.record_id}: {record.verdict}", scenario_label(record.metadata)]
    lines += [f"Note: {note}" for note in record.notes]
    if record.duplicate_of:
        lines.append(f"Note: it repeats {record.duplicate_of}")
    for component, trace in record.traces.items():
        judged, motion = trace.assessment, record.motions[component]
        measures = motion.measures
        lines += [
            "",
            f"{component} ({trace.raw.channel.label or 'no label'}): {judged.verdict}; "
            f"{judged.reason}",
            f"  file: {trace.raw.channel.source}",
            f"  usable: {usable_label(motion)}; noise index {_figure(judged.noise_index, '.3f')} "
            f"(threshold {judged.noise_threshold:.3f})",
            f"  PGA {measures.pga_cm_s2:.4g} cm/s2, PGV {measures.pgv_cm_s:.3g} cm/s, PGD "
            f"{measures.pgd_cm:.3g} cm, Arias {measures.arias_m_s:.3g} m/s, duration "
            f"{measures.duration_s:.1f} s"
            + ("" if math.isnan(measures.cav_cm_s) else f", CAV {measures.cav_cm_s:.4g} cm/s"),
            *(f"  {number}. {step}" for number, step in enumerate(judged.history, 1)),
            *(f"  note: {note}" for note in judged.notes),
        ]
    return "\n".join(map(printable, lines)) + "\n"

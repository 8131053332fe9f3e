"""The files of a selection, and of a region's node."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from openpyxl import Workbook

from s5hazard.core.notes import without_cautions
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.motion.measures import ground_motion
from s5hazard.records.terms import terms_of
from s5hazard.records.trace import Trace
from s5hazard.render.cells import csv_lines, write_csv
from s5hazard.render.language import translate
from s5hazard.render.records.archive_files import write_at2, write_esm_ascii
from s5hazard.render.records.trace_files import write_columns
from s5hazard.render.selection import tables
from s5hazard.render.selection.plot import plot_selection
from s5hazard.render.workbooks import add_sheet, provenance_rows, write_failures
from s5hazard.render.working import flagged
from s5hazard.selection.pool import Candidate
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import (
    Row,
    candidate_rows,
    member_rows,
    set_rows,
    spectrum_rows,
    verdict,
)
from s5hazard.selection.screening import is_named


def write_rows(path: Path, rows: Sequence[Row]) -> None:
    write_csv(path, rows[0], (row.values() for row in rows))


@write_failures()
def write_selection(folder: Path, selection: Selection, language: str) -> list[Row]:
    """Write every file of the best set, and return the rows of selection.csv."""
    rows = _write_traces(folder, selection)
    sheets = {
        "selection": rows,
        "sets": set_rows(selection),
        "spectra": spectrum_rows(selection, scaled=True),
        "spectra_unscaled": spectrum_rows(selection, scaled=False),
    }
    if not selection.is_check:
        sheets["candidates"] = [{"action": None, **row} for row in candidate_rows(selection)]
    else:
        del sheets["sets"]
    book = Workbook(write_only=True)
    summary = [
        *map(flagged, selection.cautions),
        *tables.heading(selection),
        verdict(selection),
        *without_cautions(selection.notes),
    ]
    add_sheet(book, "summary", ([translate(line, language)] for line in summary))
    for name, own in sheets.items():
        write_rows(folder / f"{name}.csv", own)
        names = [each for each in own[0] if each != "action"]  # only the CSV files are read back
        add_sheet(
            book, name, [names, *(map(row.get, names) for row in own if not row.get("left_out"))]
        )
    add_sheet(book, "provenance", provenance_rows(selection.provenance))
    book.save(folder / "summary.xlsx")
    _write_mean(folder / "mean.csv", selection.target, sheets["spectra"])
    plot_selection(selection, folder / "selection.png", language)
    return rows


def _write_mean(path: Path, target: TabulatedSpectrum, spectra: Sequence[Row]) -> None:
    """It has a title only where it would else be read as horizontal, and at 5% damping."""
    facts = [f"{target.damping_pct:g}% damping"] if target.damping_pct not in (None, 5) else []
    facts += ["vertical"] if target.vertical else []
    lines = csv_lines(("period_s", "sd_cm"), ((row["period_s"], row["mean_cm"]) for row in spectra))
    title = f"# Mean of the records; {'; '.join(facts)}\n" if facts else ""
    path.write_text(title + "".join(lines), encoding="utf-8", newline="")


def _write_traces(folder: Path, selection: Selection) -> list[Row]:
    rows: list[Row] = []
    horizontals, verticals = [], []
    for name in ("scaled", "unscaled", "opensees", "at2", "esm"):
        (folder / name).mkdir()
    members = zip(selection.sets[0].members, member_rows(selection), strict=True)
    for number, (member, row) in enumerate(members, 1):
        start = f"{number:02}_{re.sub(r'[^A-Za-z0-9]+', '-', member.record_id)[:70]}"
        for trace in member.vertical() if member.vertical else ():
            known = trace.channel.metadata
            band_s = known.shortest_usable_s or 0.0, known.longest_usable_s or 0.0
            own = replace(member, usable_s=band_s)
            _write_trace(folder, f"{start}_vertical", own, trace, row["scale_factor"])
            verticals.append((f"{start}_vertical.txt", trace.dt_s))
        for component, trace in zip(member.components, member.traces(), strict=True):
            stem = f"{start}_{component}"
            _write_trace(folder, stem, member, trace, row["scale_factor"])
            horizontals.append((f"{stem}.txt", trace.dt_s))
            rows.append(
                {
                    "action": "pin"
                    if any(is_named(member, n) for n in selection.criteria.pinned)
                    else None,
                    **row,
                    "component": trace.channel.label,
                    "dt_s": trace.dt_s,
                    "file": f"scaled/{stem}.csv",
                    "unscaled_file": f"unscaled/{stem}.csv",
                    "opensees_file": f"opensees/{stem}.txt",
                }
            )
    series = [
        f"timeSeries Path {tag} -dt {dt_s:g} -filePath {name}\n"
        for tag, (name, dt_s) in enumerate([*horizontals, *verticals], 1)
    ]
    (folder / "opensees/time_series.tcl").write_text("# Scaled, in m/s2\n" + "".join(series))
    return rows


def _write_trace(folder: Path, stem: str, member: Candidate, trace: Trace, factor: float) -> None:
    """Write one trace in every layout."""
    shortest_s, longest_s = member.usable_s or (None, None)
    metadata = replace(
        member.metadata,
        state=trace.channel.metadata.state,
        shortest_usable_s=shortest_s,
        longest_usable_s=longest_s,
    )
    terms = terms_of(trace.channel.source)
    about = {
        "record_id": member.record_id,
        "component": trace.channel.label or None,
        "source": Path(trace.channel.source).name or None,
        **{key: value or None for key, value in terms.items()},
    }
    for kind, own in (("scaled", factor), ("unscaled", 1.0)):
        columns, path = {"accel_cm_s2": own * trace.accel_cm_s2}, folder / kind / f"{stem}.csv"
        write_columns(path, columns, trace.dt_s, metadata, {**about, "scale_factor": own})
    np.savetxt(folder / "opensees" / f"{stem}.txt", factor * trace.accel_cm_s2 / 100, "%.7g")
    described = replace(trace, channel=replace(trace.channel, metadata=metadata))
    write_at2(folder / "at2" / f"{stem}.AT2", described, factor)
    write_esm_ascii(folder / "esm" / f"{stem}.ASC", described, factor, terms)


@dataclass(frozen=True, eq=False)
class Delivery:
    """A parent's traces, and the nodes that get them under a further factor each."""

    traces: Sequence[tuple[Trace, float]]
    further: dict[Path, float]  # by the node's zip
    made_by: str


def write_node_zips(delivery: Delivery) -> int:
    motions = [ground_motion(trace.accel_cm_s2 / 100, trace.dt_s) for trace, _ in delivery.traces]
    for path, further in delivery.further.items():
        info = []
        with zipfile.ZipFile(path, "w") as archive:
            for number, ((trace, own), motion) in enumerate(
                zip(delivery.traces, motions, strict=True), 1
            ):
                known, source, factor = (
                    trace.channel.metadata,
                    Path(trace.channel.source),
                    own * further,
                )
                header = (
                    f"% {' '.join(source.name.split())}\n% Scale factor, already applied: "
                    f"{factor:.6g}\n"
                    f"% {delivery.made_by}\n% time(s) acc(m/s2) vel(m/s) disp(m)\n"
                )
                table = np.column_stack(
                    [np.arange(motion.shape[1]) * trace.dt_s, *(factor * motion)]
                )
                rows = "%.8g %.6g %.5g %.5g\n" * len(table) % tuple(table.ravel().tolist())
                _add(archive, f"{path.stem}_{number}.txt", header + rows)
                info.append(
                    (
                        known.magnitude,
                        known.repi_km,
                        factor,
                        known.network or source.parent.name,
                        source.name,
                    )
                )
            names = ("magnitude", "repi_km", "scale_factor", "archive", "file")
            _add(archive, f"{path.stem}_info.txt", "".join(csv_lines(names, info)))
    return len(delivery.further)


def _add(archive: zipfile.ZipFile, name: str, text: str) -> None:
    """Add a file with no date, so that a rerun gives the same bytes."""
    member = zipfile.ZipInfo(name)
    member.external_attr = 0o644 << 16
    archive.writestr(member, text, zipfile.ZIP_DEFLATED, 1)

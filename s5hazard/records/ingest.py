"""The first stage of a run: from files to traces as read, in the database."""

import hashlib
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.records.enrichment import Enrichment, Sidecar, check_sidecar, sidecar_kind
from s5hazard.records.formats import seismic
from s5hazard.records.formats.source import Source, UnreadableFileError
from s5hazard.records.reading import START_BYTES, may_hold_counts, read_source
from s5hazard.records.store.writer import FileResult, Writer
from s5hazard.records.walking import Entry

_STATION_CODE = re.compile(rb"""<(?:\w+:)?Station\b[^>]*?\bcode=["']([^"']+)""")


@dataclass(frozen=True)
class Reading:
    """One file for a worker to read."""

    source: Source
    stamp: str
    context: dict[str, object]


def store_sidecars(entries: Iterable[Entry], writer: Writer) -> tuple[set[str], int]:
    """Keep the files that tell of records. Return their paths, and how many others there are."""
    stamps, paths, others = writer.sidecar_stamps(), set(), 0
    for entry in entries:
        earlier = writer.earlier_reading(entry.path)
        if stamps.get(entry.path) == entry.stamp:
            paths.add(entry.path)
        elif (earlier and earlier[0] == entry.stamp) or not _stored_as_sidecar(entry, writer):
            others += 1
        else:
            paths.add(entry.path)
    return paths, others


def _stored_as_sidecar(entry: Entry, writer: Writer) -> bool:
    try:
        kind = sidecar_kind(entry.read(START_BYTES))
    except UnreadableFileError:
        return False
    if kind is None:
        return False
    try:
        sidecar = Sidecar(entry.path, kind, entry.read())
        check_sidecar(sidecar)
        writer.put_sidecar(sidecar, entry.stamp)
    except InputError as error:
        reason = str(error).removeprefix(entry.path).lstrip(":, ")
        writer.put_file(FileResult(entry.path, entry.stamp, skipped="damaged", reason=reason))
    return True


class StationIndex:
    """Which stored StationXML describes which stations."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._files: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for sidecar in writer.sidecars("stationxml"):
            digest = hashlib.sha256(sidecar.content).hexdigest()[:16]
            for code in set(_STATION_CODE.findall(sidecar.content)):
                self._files[code.decode(errors="replace")].insert(0, (sidecar.path, digest))

    def codes_in(self, content: bytes) -> list[str]:
        """Return the stations that a file may hold. Every format spells their codes out."""
        if seismic.detect_bytes(content):
            return seismic.station_codes(content)
        codes = sorted(self._files) if self._files and may_hold_counts(content) else ()
        return [each for each in codes if each.encode() in content]

    def signature(self, codes: Iterable[str]) -> dict[str, list[str]]:
        return {code: sorted({digest for _, digest in self._files.get(code, ())}) for code in codes}

    def contents(self, codes: Iterable[str], near: str) -> list[bytes]:
        """Those in the file's own folder first, then the latest."""
        folder = PurePosixPath(near).parent
        files = [each for code in codes for each in self._files.get(code, ())]
        files.sort(key=lambda each: PurePosixPath(each[0]).parent != folder)
        distinct = {digest: path for path, digest in files}
        return [self._writer.sidecar_content(path) for path in distinct.values()]


def readings(
    entries: Iterable[Entry],
    writer: Writer,
    enrichment: Enrichment,
    units: str | None,
    dt_s: float | None,
    passed_over: Callable[[], None],
    *,
    every: bool = False,
) -> Iterator[Reading]:
    """The files that are new, changed, failed before, or would now be read in another way."""
    stations = StationIndex(writer)
    unchanged: list[str] = []
    for entry in entries:
        stamp, earlier, was_read = writer.earlier_reading(entry.path) or ("", {}, False)
        own_units, own_dt_s = enrichment.reading_of(entry.path)
        codes = earlier.get("stations")
        # An option serves the files that are new to the database; only a table changes the others.
        kept = earlier if stamp == entry.stamp else {}
        for key, own, option in (("units", own_units, units), ("dt_s", own_dt_s, dt_s)):
            if option and not own and kept.get(key, option) != option:
                unchanged.append(f"{PurePosixPath(entry.path).name} ({kept[key]})")
        context: dict[str, Any] = {
            "units": own_units or kept.get("units") or units or earlier.get("units"),
            "dt_s": own_dt_s or kept.get("dt_s") or dt_s or earlier.get("dt_s"),
            "stations": stations.signature(codes if isinstance(codes, dict) else ()),
        }
        if (
            was_read
            and not every
            and stamp == entry.stamp
            and all(context[key] == earlier[key] for key in earlier)
        ):
            passed_over()
            continue
        try:
            content = entry.read()
        except UnreadableFileError as error:
            writer.put_file(
                FileResult(entry.path, entry.stamp, skipped=error.kind, reason=error.reason)
            )
            passed_over()
            continue
        context["stations"] = stations.signature(stations.codes_in(content))
        described = stations.contents(context["stations"], entry.path)
        yield Reading(
            Source(entry.path, content, context["units"], context["dt_s"], described),
            entry.stamp,
            context,
        )
    if unchanged:
        warnings.warn(
            "Files stored earlier keep the unit and step that they were read with: "
            f"{first_few(unchanged)}. To change those, give file and units or dt_s in a "
            "metadata table.",
            InputWarning,
            stacklevel=2,
        )


def read_file(reading: Reading) -> FileResult:
    source = reading.source
    try:
        with warnings.catch_warnings(action="ignore"):  # what matters is raised, or is a defect
            file_format, traces = read_source(source)
    except UnreadableFileError as error:
        return FileResult(source.path, reading.stamp, skipped=error.kind, reason=error.reason)
    context = {key: reading.context[key] for key in source.used}
    sha256 = hashlib.sha256(source.content).hexdigest()
    return FileResult(source.path, reading.stamp, sha256, file_format, context, tuple(traces))

"""Telling a file's format by its content, and reading its traces."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from s5hazard.core.errors import InputError
from s5hazard.core.files import read_bytes
from s5hazard.core.tables.rows import ZIP_START, layouts_of
from s5hazard.core.text import decode
from s5hazard.core.units import checked_unit
from s5hazard.records.formats import (
    afad,
    asdf,
    bhrc,
    columns,
    cosmos,
    csmip,
    cwb,
    esm,
    geonet,
    knet,
    laquila,
    other_obspy,
    peer,
    seismic,
    smc,
    unam,
    usc,
)
from s5hazard.records.formats.source import Source, UnreadableFileError
from s5hazard.records.trace import Trace

START_BYTES = 12_000
LICENCE_COLUMNS = ("file", "record", "licence", "citation")
# GeoNet comes before CSMIP, whose first words it shares.
_TEXT_FORMATS = (knet, esm, laquila, afad, bhrc, geonet, cosmos, csmip, smc, cwb, unam, usc, peer)
_OBSPY_TEXT = re.compile(r"\A(TIMESERIES|DELTA:)|^WID[12] ", re.MULTILINE)
_LONG_HEADER_LINES = 8
_PACKED = {b"\x1f\x8b": "gzip", b"Rar!": "RAR", b"7z\xbc\xaf": "7-Zip", b"BZh": "bzip2"}


def start_text(content: bytes) -> str:
    """The first lines of a text file, and nothing for any other."""
    try:
        return decode(content[:START_BYTES], Path(), quietly=True).lstrip("\n")
    except InputError:
        return ""


def is_station_xml(content: bytes) -> bool:
    return b"FDSNStationXML" in content[:2000]


def read_source(source: Source) -> tuple[str, list[Trace]]:
    """The format's name and the traces. Whatever is wrong raises `UnreadableFileError`."""
    name, read = _reader(source)
    try:
        traces = read(source)
    except InputError as error:
        if hasattr(error, "kind"):
            raise
        raise source.fault(str(error).removeprefix(source.path).lstrip(":, ")) from None
    except (ArithmeticError, LookupError, StopIteration, ValueError):
        raise source.fault(
            f"it starts as a {name} file, but its header is damaged. Fetch it again."
        ) from None
    if not traces:
        raise source.fault(f"it starts as a {name} file, but holds no channel. Fetch it again.")
    return name, traces


def may_hold_counts(content: bytes) -> bool:
    """Tell whether a file may be in a format that needs StationXML."""
    start = start_text(content)
    return not start or bool(_OBSPY_TEXT.search(start))


def _reader(source: Source) -> tuple[str, Callable[[Source], list[Trace]]]:
    if not source.content.strip():
        raise source.fault("it is empty. Fetch it again.")
    for binary in (seismic, asdf):
        if binary.detect_bytes(source.content):
            return binary.NAME, binary.read
    start = start_text(source.content)
    if '"program": "s5hazard"' in start[:100]:
        raise source.not_an_accelerogram("the record of a run")
    if start.startswith(",".join(LICENCE_COLUMNS)):
        raise source.not_an_accelerogram("the licences of fetched records")
    for module in _TEXT_FORMATS:
        if module.detect(start):
            return module.NAME, module.read
    if columns.detect(start) and not _OBSPY_TEXT.search(start):
        return columns.NAME, _read_columns
    for mark, packing in _PACKED.items():
        if source.content.startswith(mark):
            raise source.fault(f"it is packed with {packing}. Unpack it first.", "unknown")
    if source.content.startswith(ZIP_START):
        if b"[Content_Types].xml" in source.content:
            return "workbook", _read_workbook
        raise source.fault("it is a zip that was not opened. If it is whole, unpack it first.")
    if re.match(r"Per\(s\) *PSA", start):
        raise source.not_an_accelerogram("a spectrum")
    if may_hold_counts(source.content) and (stream := other_obspy.stream_in(source)):
        return other_obspy.NAME, lambda own: seismic.from_stream(own, stream)
    raise source.fault(
        "it is in no known format of accelerogram. Convert it to plain columns if it is one.",
        "unknown",
    )


def _read_columns(source: Source) -> list[Trace]:
    """Numbers under a long header that do not read as columns are in some other format."""
    try:
        return columns.read(source)
    except UnreadableFileError as error:
        worded = [each for each in source.lines[:100] if re.search("[A-Za-z]{3}", each)]
        if error.kind != "damaged" or len(worded) < _LONG_HEADER_LINES or "s5hazard" in worded[0]:
            raise
        reason = f"it is in no known format of accelerogram. As plain columns, {error.reason}"
        raise source.fault(reason, "unknown") from None


def _read_workbook(source: Source) -> list[Trace]:
    """Plain columns on one sheet."""
    is_excel = b"xl/workbook" in source.content
    sheets = layouts_of(source.content, Path(source.path)) if is_excel else []
    texts = ["\n".join("\t".join(cells) for _, cells in each.rows) for each in sheets]
    texts = [text for text in texts if columns.detect(text[:START_BYTES])]
    if not texts:
        raise source.not_an_accelerogram("an Office document")
    if len(texts) > 1:
        raise source.fault("several sheets hold columns of numbers. Save each on its own.")
    return columns.read(replace(source, content=texts[0].encode()))


def companion_files(folder: Path) -> list[Path]:
    """The files in a folder that may tell of its records: XML, and L'Aquila's tables."""
    return [
        each
        for each in sorted(folder.iterdir())
        if each.suffix.lower() in (".xml", ".stationxml", ".qml", ".metadata", ".geojson")
        or each.name == "event.json"
        if each.is_file()
    ]


def read_traces(
    origin: str | Path | Any,
    *,
    units: str | None = None,
    dt_s: float | None = None,
    inventory: Any = None,
) -> list[Trace]:
    """Read the accelerograms in a strong-motion file or an ObsPy stream, without processing them.

    The format is recognised from the content: ESM and ITACA, K-NET, PEER, COSMOS, miniSEED, SAC,
    plain columns and the others that the manual lists.

    Parameters
    ----------
    origin
        A file's path, or an ObsPy stream.
    units
        "g", "m/s2" or "cm/s2", for a file that states no unit. A stated unit is never replaced.
    dt_s
        The time step in s, for a file that has no column of times.
    inventory
        For data in counts, an ObsPy inventory or the path of a StationXML file. By default,
        StationXML in the file's folder is used.

    Returns
    -------
    list of Trace
        One for each component, in cm/s2.

    Raises
    ------
    InputError
        If the file is damaged or in no known format, or lacks a unit, a time step or a response.

    Examples
    --------
    >>> import s5hazard
    >>> import numpy as np
    >>> np.savetxt("column.txt", s5hazard.synthetic_accelerogram(6.5, 30, seed=1))
    >>> s5hazard.read_traces("column.txt", units="cm/s2", dt_s=0.01)[0]
    Trace: unnamed component
      Samples  6098 at 0.01 s, over 61.0 s
      Peak     44.31 cm/s2
    """
    if isinstance(inventory, str | Path):
        inventory = read_bytes(Path(inventory))
    source = Source("the stream", b"", checked_unit(units), dt_s, [inventory] if inventory else [])
    if not isinstance(origin, str | Path):
        import obspy

        return seismic.from_stream(source, obspy.Stream(origin))
    content = read_bytes(Path(origin))
    if inventory is None and may_hold_counts(content):
        beside = map(read_bytes, companion_files(Path(origin).parent))
        source = replace(source, stations=list(filter(is_station_xml, beside)))
    return read_source(replace(source, path=str(origin), content=content))[1]

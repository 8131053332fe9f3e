"""PEER's AT2 files, with the old header or that of NGA. All have been filtered."""

import re

from s5hazard.records.formats.source import NUMBER, Source, period_of
from s5hazard.records.metadata import Metadata
from s5hazard.records.trace import Trace

NAME = "PEER"
_SIZE = re.compile(
    rf"NPTS *= *(\d+) *,? *DT *= *({NUMBER})|^ *(\d+) +({NUMBER}) +NPTS *, *DT",
    re.IGNORECASE | re.MULTILINE,
)
# The event up to its date, then the station, the component, and perhaps the station's number.
_TITLE = r"^(.*?\d+/\d+/\d+[^,\n]*), *(.*), *([^,(\n]+?) *(\(.*\))? *$"


def detect(start: str) -> bool:
    return bool(_SIZE.search(start)) and not start.startswith("#")


def read(source: Source) -> list[Trace]:
    first, size = next(
        (i + 1, m) for i, line in enumerate(source.lines) if (m := _SIZE.search(line))
    )
    count, step = filter(None, size.groups())
    header = source.header(0, first)
    if kind := header.word(r"^ *(velocity|displacement) time"):
        raise source.not_an_accelerogram(kind.lower())
    title = header.search(_TITLE)
    # Our own files have no date where the event's is not known.
    own = header.search(r"\As5hazard .*\n(?:.*, )?([^,\n]+?) *$")
    metadata = Metadata(
        event_id=" ".join(title[1].replace(",", " ").split()) if title else None,
        station=title[2].strip() if title else None,
        state="filtered",
        longest_usable_s=period_of(header.number("HP *=")),
        shortest_usable_s=period_of(header.number("LP *=")),
    )
    end = next(
        (i for i in range(first, len(source.lines)) if "END" in source.lines[i].upper()), None
    )
    # Old files fill their last line with zeros.
    values = " ".join(source.lines[first:end]).split()
    extra = values[int(count) :]
    spare = (
        len(extra)
        if len(extra) < 8 and not any(re.search("[1-9]", v.upper().split("E")[0]) for v in extra)
        else 0
    )
    trace = source.trace(
        source.free_format(first, int(count) + spare, end)[: int(count)],
        float(step),
        source.stated_units(header.word(r"units (?:of|are) \(?([a-z/^2]+)")),
        title[3] if title else own[1] if own else "",
        metadata,
    )
    return [trace]

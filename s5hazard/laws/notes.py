"""What a GMPE says of itself."""

from s5hazard.core.notes import caution
from s5hazard.core.phrases import phrase
from s5hazard.laws.law import Law

ABSOLUTE_CAUTION = (
    "The spectra are absolute acceleration, taken as pseudo-acceleration. At long periods that "
    "overstates SD: at 10 s, typically by a few percent above Mw 6, and by tens of percent below. "
    "ESM's SD flatfile has no such error."
)


def own_notes(law: Law) -> list[str]:
    if not law.note:
        return []
    text = phrase("The GMPE {law}: {note}", law=law.name, note=law.note)
    return [caution("site", text) if ABSOLUTE_CAUTION in law.note else text]

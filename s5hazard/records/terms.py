"""The licence and citation that a record's header states, which go wherever the record goes."""

import re
import zipfile
from pathlib import Path

from s5hazard.records.metadata import printable
from s5hazard.records.walking import file_holding

HEADER_BYTES = 8000
TERMS = ("DATA_LICENSE", "DATA_CITATION")  # as ESM names them


def terms_in(header: bytes) -> dict[str, str]:
    """Read ESM's lines, or the same lines in a trace that we wrote. An absent one is empty."""
    text, terms = header.decode(errors="replace"), {}
    for key in TERMS:
        found = re.search(rf'(?m)^("?)(?:# )?{key}:(.*)', text)
        value = found[2].strip() if found else ""
        terms[key] = printable(value[:-1].replace('""', '"') if found and found[1] else value)
    return terms


def terms_of(source: str) -> dict[str, str]:
    """Read them from a trace's file, which may be in a zip, or gone."""
    holder = file_holding(source) if source else None
    try:
        if holder and holder != Path(source):
            member = Path(source).relative_to(holder).as_posix()
            with zipfile.ZipFile(holder) as archive, archive.open(member) as file:
                return terms_in(file.read(HEADER_BYTES))
        with Path(source).open("rb") as file:
            return terms_in(file.read(HEADER_BYTES))
    except (OSError, KeyError, zipfile.BadZipFile):
        return terms_in(b"")

"""Results that a user may have edited. A later run copies them aside before it replaces them."""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path

from s5hazard.core.provenance import InputFile


def hashes_in(folder: Path, names: Iterable[str]) -> dict[str, str]:
    paths = (folder / name for name in names)
    return {path.name: InputFile.at(path).sha256 for path in paths if path.is_file()}


def copy_edited_files(record: Path, names: Iterable[str], staged: Path) -> list[str]:
    """Stage copies of the files beside `record` whose hashes are not those under its "written"."""
    try:
        written = dict(json.loads(record.read_bytes())["written"])
    except (OSError, ValueError, KeyError, TypeError):
        written = {}
    copies = []
    for name, sha256 in hashes_in(record.parent, names).items():
        if sha256 != written.get(name):
            copies.append(f"edited/{sha256[:8]}_{name}")
            (staged / "edited").mkdir(exist_ok=True)
            shutil.copyfile(record.with_name(name), staged / copies[-1])
    return copies

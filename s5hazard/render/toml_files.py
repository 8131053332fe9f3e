"""The descriptions of the laws and source models that we write."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def write_toml(path: Path, keys: Mapping[str, object], **tables: Mapping[Any, object]) -> None:
    def lines(table: Mapping[Any, object]) -> str:
        # JSON's strings, numbers, booleans and lists are TOML's too.
        return "".join(
            f"{key if key.isascii() else json.dumps(key)} = "
            f"{json.dumps(value, ensure_ascii=False)}\n"
            for key, value in table.items()
        )

    sections = [
        lines({"format_version": 1, **keys}),
        *(f"[{name}]\n{lines(each)}" for name, each in tables.items()),
    ]
    path.write_text("\n".join(sections), encoding="utf-8")

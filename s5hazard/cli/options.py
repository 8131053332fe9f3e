"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from s5hazard.core.errors import InputError

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
Law = Annotated[
    str | None,
    typer.Option(metavar="NAME|PATH", help="A shipped law or a law's folder.  [default: s5]"),
]
Zones = Annotated[
    str | None, typer.Option(metavar="NAME|PATH", help="A source model's folder.  [default: zs9]")
]


def number_list(text: str, option: str) -> list[float]:
    try:
        return [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{option}: {text!r} is not a list. Put commas between numbers.") from None

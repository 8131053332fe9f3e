"""Options that several commands share."""

import glob
import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from s5hazard.cli.help import DATA_OPTIONS
from s5hazard.cli.speech import speak
from s5hazard.core.errors import InputError
from s5hazard.core.numbers import typed_number


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class Printed(StrEnum):
    table = "table"
    json = "json"


PrintedOption = Annotated[
    Printed, typer.Option("--format", case_sensitive=False, help="How to print the result.")
]
FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")
]
Language = Annotated[
    str,
    typer.Option(
        metavar="en|it",
        help="The language of tables, messages, pictures and reports.",
        callback=speak,
        is_eager=True,
    ),
]
Database = Annotated[Path, typer.Option("--db", metavar="FILE", help="The records database.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
Law = Annotated[
    str | None,
    typer.Option(
        metavar="NAME|PATH",
        help="The ground-motion model (GMPE): a name from `s5hazard laws list`, or a folder. "
        "[default: s5]",
        rich_help_panel=DATA_OPTIONS,
    ),
]
Zones = Annotated[
    str | None,
    typer.Option(
        metavar="NAME|PATH",
        help="The source model: cpti15_smoothed, eshm13, a folder, a vector file or OpenQuake's "
        "NRML.  [default: zs9]",
        rich_help_panel=DATA_OPTIONS,
    ),
]
Truncation = Annotated[
    str | None,
    typer.Option(
        metavar="SIGMAS",
        help="Truncate the GMPE's distribution at this many standard deviations.  [default: none]",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run on the cluster of the Dask scheduler at this address."
    ),
]
Fractiles = Annotated[
    bool,
    typer.Option(
        "--fractiles", help="Add every branch of the logic tree, and the 16, 50 and 84% fractiles."
    ),
]
Lon = Annotated[str | None, typer.Option(metavar="DEG", help="Longitude in degrees east.")]
Lat = Annotated[str | None, typer.Option(metavar="DEG", help="Latitude in degrees north.")]
Plot = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw the result in this .png, .pdf or .svg file."),
]
Curve = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Which of the site's spectra: ntc (the code's), envelope (the greater of ntc and "
        "design), design (S5), uhs or joined.  [default: design]",
    ),
]
Mw = Annotated[str, typer.Option(metavar="M", help="The moment magnitude.")]
Mechanism = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The style of faulting: normal, reverse or strike-slip."),
]
LawParameters = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Set a parameter of the GMPE. May be repeated."
    ),
]
Pictures = Annotated[bool, typer.Option(help="Draw the results as PNG pictures too.")]
Region = Annotated[
    str | None,
    typer.Option(
        metavar="NAMES|BOX",
        help="Names of regions (Umbria,Marche), or a box in degrees (west,south,east,north).",
    ),
]


def expand_wildcards(paths: list[Path] | None) -> list[Path] | None:
    """Replace each pattern with * or ? by its files, which Windows' shells leave to programs."""
    expanded = []
    for path in paths or ():
        if not set(str(path)) & set("*?") or os.path.lexists(path):
            expanded.append(path)
            continue
        # Brackets are common in file names, and Windows gives them no meaning.
        matches = glob.glob(str(path).replace("[", "[[]"), recursive=True)  # noqa: PTH207
        if not matches:
            raise InputError(f"{path}: no file matches. Check the pattern and the folder.")
        expanded += map(Path, sorted(matches))
    return expanded or None


def files_option(metavar: str, text: str) -> Any:
    """An option that may be repeated, and takes wildcards."""
    return typer.Option(
        metavar=metavar,
        help=text if "repeat" in text.lower() else f"{text} Repeat it, or quote a wildcard.",
        callback=expand_wildcards,
    )


def option(metavar: str, text: str = "") -> Any:
    return typer.Option(metavar=metavar, help=text)


def number_option(metavar: str, text: str, low: float, high: float) -> Any:
    """Declare a number with either decimal mark. The range tells which reading is meant."""

    def parse(given: str | float) -> float:
        try:
            return typed_number(given, "", low, high) if isinstance(given, str) else given
        except InputError as error:
            raise typer.BadParameter(str(error).removeprefix(": ")) from None

    return typer.Option(metavar=metavar, help=text, parser=parse)


def optional_number(text: str | None, option: str, low: float, high: float) -> float | None:
    return None if text is None else typed_number(text, option, low, high)


def sorted_span(
    texts: tuple[str, str] | None, option: str, low: float, high: float
) -> tuple[float, float] | None:
    ends = [typed_number(each, option, low, high) for each in texts or ()]
    return (min(ends), max(ends)) if ends else None


def words(texts: list[str] | None) -> list[str]:
    """Split an option that may be repeated, or have commas, into words in lower case."""
    return " ".join(texts or ()).lower().replace(",", " ").split()


def period_or_name(text: str, option: str) -> float | str:
    """Read a period in seconds, or the name of an intensity measure such as pga."""
    return text.lower() if text[:1].isalpha() else typed_number(text, option, 0, 100)


def number_list(texts: list[str], option: str, low: float, high: float) -> list[float]:
    """Numbers with commas between, from an option that may be repeated."""
    return [typed_number(part, option, low, high) for part in words(texts)]


def assignments(texts: list[str] | None, option: str) -> dict[str, float]:
    """NAME=VALUE pairs, with the names in lower case."""
    pairs = [text.partition("=") for text in texts or ()]
    if any(not sign for _, sign, _ in pairs):
        raise InputError(f"{option}: write NAME=VALUE.")
    return {
        name.strip().lower(): typed_number(value, option, -999, 999) for name, _, value in pairs
    }

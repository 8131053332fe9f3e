"""`s5hazard data`: the public files that the product can download."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from s5hazard.cli.console import print_rows, say
from s5hazard.cli.options import Format, FormatOption, Language
from s5hazard.cli.speech import spoken
from s5hazard.core.phrases import join, phrase

if TYPE_CHECKING:
    from s5hazard.datasets.registry import Dataset

data = typer.Typer(help="List and download public data: the code's grid, sources and buildings.")


@data.callback(invoke_without_command=True)
def _list_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_data()


@data.command("list")
def list_data(output_format: FormatOption = Format.table, language: Language = "en") -> None:
    """List the datasets, with their terms and whether you have them. This uses no network."""
    from s5hazard.datasets.registry import list_datasets

    table = "\n".join(spoken(_description(each)) + "\n" for each in list_datasets())
    rows = [
        {
            "name": each.name,
            **{
                part: spoken(getattr(each, part))
                for part in ("title", "publisher", "credit", "licence")
            },
            "size_bytes": each.size_bytes,
            "address": each.editions[0].folder_address,
            "kept_in": (folder := _kept_in(each)) and str(folder),
        }
        for each in list_datasets()
    ]
    print_rows(output_format, table, rows)


@data.command()
def get(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="ntc, cpti15, diss, eshm13 or buildings.")
    ],
    source: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="FILE", help="Take this file, folder or zip, and download nothing."
        ),
    ] = None,
    language: Language = "en",
) -> None:
    """Download a dataset, check its checksums and keep it. Its name then stands for the file."""
    from s5hazard.datasets.registry import dataset_named
    from s5hazard.jobs.datasets.getting import get_dataset

    get_dataset(name, source=source, announce=say)
    dataset = dataset_named(name)
    typer.echo(spoken(_description(dataset)))
    if dataset.name == "ntc":
        typer.echo(
            spoken(phrase("From now on, the commands and the page give the code's spectrum."))
        )


def _kept_in(dataset: "Dataset") -> Path | None:
    from s5hazard.datasets.copies import folder_of, kept_edition

    return folder_of(dataset) if kept_edition(dataset) else None


def _description(dataset: "Dataset") -> str:
    state = phrase(
        "Not downloaded ({size_mb:.1f} MB). Run: s5hazard data get {name}",
        size_mb=dataset.size_bytes / 1e6,
        name=dataset.name,
    )
    if folder := _kept_in(dataset):
        state = phrase("Kept in {folder}", folder=folder)
    lines = [
        join(": ", [dataset.name, dataset.title]),
        phrase("Publisher: {publisher}", publisher=dataset.publisher),
        phrase("Credit: {credit}", credit=dataset.credit),
        phrase("Licence: {licence}", licence=dataset.licence),
        phrase(
            "Source: a third party's copy, {repository} on GitHub",
            repository=", ".join(name for name, _ in dataset.editions[0].origins),
        ),
        state,
    ]
    return join("\n  ", lines)

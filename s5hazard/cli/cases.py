"""The options of `spectrum`, for every command that starts from a site's spectra."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterator
from dataclasses import MISSING, dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from s5hazard.cases.case import Case, Context
from s5hazard.cli.console import say
from s5hazard.cli.help import DATA_OPTIONS, SITE_OPTIONS
from s5hazard.cli.options import Law, Zones
from s5hazard.core.errors import InputError
from s5hazard.core.option import options_of, typed_values
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.design.code.grid import NtcGrid, NtcIslands
    from s5hazard.psha.model import HazardModel

_Command = Callable[..., None]
Given = dict[str, Any]


@dataclass(frozen=True)
class Basis:
    """What the spectra of any site are computed from."""

    ntc_grid: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A file of the code's grid, or ntc (see `data`). It is remembered.",
            rich_help_panel=DATA_OPTIONS,
        ),
    ] = None
    ntc_islands: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A table of islands, in place of the shipped one.",
            rich_help_panel=DATA_OPTIONS,
        ),
    ] = None
    no_ntc: Annotated[
        bool,
        typer.Option(
            "--no-ntc",
            help="Leave the remembered grid out of this run.",
            rich_help_panel=DATA_OPTIONS,
        ),
    ] = False
    basins: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A map from `s5hazard basins`, which gives a basin's width at the site.",
            rich_help_panel=DATA_OPTIONS,
        ),
    ] = None
    law: Law = None
    zones: Zones = None

    def context(self) -> Context:
        return self._context

    @functools.cached_property
    def _context(self) -> Context:
        if not self.basins:
            return Context(self.model(), self.grid())
        from s5hazard.basins.vectors import read_basins

        return Context(self.model(), self.grid(), read_basins(self.basins))

    def model(self) -> "HazardModel":
        from s5hazard.psha.model_loading import (
            DEFAULT_LAW,
            DEFAULT_ZONES,
            default_model,
            load_model,
        )

        if not (self.law or self.zones):
            return default_model()
        return load_model(law=self.law or DEFAULT_LAW, zones=self.zones or DEFAULT_ZONES)

    def grid(self) -> "NtcGrid | NtcIslands | None":
        from s5hazard.cases.remembered import ntc_grid, store_path
        from s5hazard.design.code.tables import shipped_islands

        is_named = bool(self.ntc_grid or self.ntc_islands)
        if self.no_ntc and is_named:
            raise InputError(phrase("Give either --no-ntc or the code's tables."))
        if self.no_ntc:
            return None
        grid = ntc_grid(self.ntc_grid, self.ntc_islands)
        if is_named and store_path().exists():
            say(
                phrase(
                    "The code's grid is kept in {path}, and need not be named again.",
                    path=store_path(),
                )
            )
        return grid or shipped_islands()


def flag(name: str) -> str:
    """No option names the unit of a period, which is always the second."""
    return "--" + name.replace("period_s", "period").replace("_", "-")


def _parameters(kind: Any, hidden: Collection[str]) -> Iterator[inspect.Parameter]:
    """Make a command's parameters from a dataclass's declared options. Their values are text."""
    required = {each.name for each in fields(kind) if each.default is MISSING}
    for name, own in options_of(kind).items():
        default: Any = inspect.Parameter.empty if name in required else None
        about: dict[str, Any] = {"help": own.help, "hidden": name in hidden}
        if kind is Case:
            about["rich_help_panel"] = SITE_OPTIONS
        typed: Any = Annotated[str | None, typer.Option(flag(name), metavar=own.metavar, **about)]
        if name == "place":
            typed = Annotated[list[str] | None, typer.Argument(metavar=own.metavar, help=own.help)]
        elif own.is_switch:
            typed, default = Annotated[bool, typer.Option(flag(name), **about)], False
        if own.help:
            yield inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=typed
            )


def _as_text(value: list[str] | str | bool | None) -> str | None:
    if isinstance(value, bool):
        return "true" if value else None
    return " ".join(value) or None if isinstance(value, list) else value


def with_shared_options(command: _Command, hidden: Collection[str] = ()) -> _Command:
    """Spread a command's `Case`, and any other dataclass, into the options that make them.

    A parameter annotated as `Annotated[Given, SomeDataclass]` gets the values, and no instance.
    """
    own = inspect.signature(command).parameters
    kinds = {
        name: (get_args(each.annotation) or [each.annotation])[-1] for name, each in own.items()
    }
    groups: dict[str, Any] = {
        name: kind for name, kind in kinds.items() if isinstance(kind, type) and is_dataclass(kind)
    }
    spread = {
        name: list(
            _parameters(kind, hidden)
            if options_of(kind)
            else inspect.signature(kind).parameters.values()
        )
        for name, kind in groups.items()
    }
    parameters = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in own.items()
        for each in spread.get(name, [parameter])
    ]

    @functools.wraps(command)
    def gathered(**given: Any) -> None:
        for name, kind in groups.items():
            values = {each.name: given.pop(each.name) for each in spread[name]}
            if options_of(kind):
                values = typed_values(kind, {n: _as_text(v) for n, v in values.items()}, flag)
            given[name] = kind(**values) if own[name].annotation is kind else values
        command(**given)

    gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathered


def with_horizontal_options(command: _Command) -> _Command:
    """For a structural check. It refuses --vertical with the reason, so its help leaves it out."""
    return with_shared_options(command, hidden=["vertical"])

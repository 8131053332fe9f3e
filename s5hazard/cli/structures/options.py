"""What the subcommands of `s5hazard structure` share."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from s5hazard.cases.case import Case, Wanted
from s5hazard.cli.cases import Basis, flag
from s5hazard.cli.options import (
    Curve,
    Language,
    Plot,
    Printed,
    PrintedOption,
    number_option,
    option,
)
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.design.spectrum import DesignSpectrum
    from s5hazard.structures.demand import AnySpectrum, Demand
    from s5hazard.structures.results import StructuralResult

Mass = Annotated[float | None, number_option("T", "Mass, in tonnes.", 1e-3, 1e8)]
RecordUnits = Annotated[
    str | None, option("UNIT", "Unit of acceleration, for records that state none.")
]


@dataclass(frozen=True)
class Shared:
    curve: Curve = None
    spectrum: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A spectrum file at 5% damping, in place of a site."),
    ] = None
    spectrum_units: Annotated[
        str | None,
        typer.Option(metavar="UNIT", help="Unit of that file, if it names none.  [default: g]"),
    ] = None
    output_format: PrintedOption = Printed.table
    plot: Plot = None
    language: Language = "en"

    def is_given(self, case: Case) -> bool:
        """Whether any option names a site or a spectrum."""
        return bool(self.spectrum or self.curve or set(case.given()) - {"damping"})

    def demand(self, case: Case, basis: Basis) -> tuple["Demand", "DesignSpectrum | None"]:
        """Return the spectrum, and any S5 site behind it. --damping is left to the caller."""
        from s5hazard.design.curves import checked_curve
        from s5hazard.design.spectrum import DesignSpectrum
        from s5hazard.design.spectrum_file import read_spectrum
        from s5hazard.structures.demand import demand_of, site_demand

        case = replace(case, damping=None)
        if self.spectrum:
            refuse(case.given(), phrase("with {option}", option="--spectrum"))
            return demand_of(
                read_spectrum(self.spectrum, units=self.spectrum_units, curve=self.curve)
            ), None
        refuse(
            {"spectrum_units": self.spectrum_units}, phrase("without {option}", option="--spectrum")
        )
        name = checked_curve(self.curve or "design")
        site = case.one_spectrum(basis.context(), Wanted(name))
        refuse(case.without_effect_on(name), phrase("with the {name} curve", name=name))
        return site_demand(site, name), site if isinstance(site, DesignSpectrum) else None

    def site_or_file(self, case: Case, basis: Basis) -> "tuple[AnySpectrum, str | None]":
        """Return a file's spectrum, or else a site and the curve that was named."""
        from s5hazard.cases.structures import site_for_check
        from s5hazard.structures.demand import of_limit_state

        if not (self.spectrum or self.spectrum_units):
            return site_for_check(case, basis.context(), self.curve), self.curve
        # A file may not say its limit state.
        demand, state = (
            self.demand(replace(case, limit_state=None), basis)[0],
            case.chosen_limit_state(),
        )
        return (of_limit_state(demand, state.name) if state else demand), None

    def show(self, result: "StructuralResult") -> None:
        from s5hazard.render.structures import text

        language = self.language

        if self.plot:
            from s5hazard.render.structures import plots

            plots.save_result(self.plot, result, language)
        write = text.as_json if self.output_format == Printed.json else text.as_page
        typer.echo(write(result, language), nl=False)


@dataclass(frozen=True)
class SharedForCode(Shared):
    """For a check that puts a site's curves side by side."""

    curve: Annotated[
        str | None,
        option(
            "NAME",
            "Which of the site's spectra decides: ntc, envelope, design (S5), uhs or joined.  "
            "[default: ntc, if the code's values are known]",
        ),
    ] = None


def without_effect(options: dict[str, Any], when: str) -> str | None:
    """Say that those of the options which are given would have no effect."""
    given = [name for name, value in options.items() if value is not None]
    if not given:
        return None
    names = ", ".join("PLACE" if name == "place" else flag(name) for name in given)
    return phrase("{names} would have no effect {when}. Leave that out.", names=names, when=when)


def refuse(options: dict[str, Any], when: str) -> None:
    """An option that would have no effect is an error."""
    if message := without_effect(options, when):
        raise InputError(message)


def require(**options: Any) -> None:
    if names := [flag(name) for name, value in options.items() if value is None]:
        raise InputError(phrase("Give {names} too.", names=", ".join(names)))

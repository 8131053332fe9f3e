"""`s5hazard simulate column` and `valley`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_shared_options
from s5hazard.cli.console import progress_display, say
from s5hazard.cli.options import (
    Language,
    Plot,
    Printed,
    PrintedOption,
    files_option,
    number_list,
    number_option,
    option,
)
from s5hazard.cli.structures.options import RecordUnits, refuse
from s5hazard.core.errors import require_within
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile

if TYPE_CHECKING:
    from s5hazard.design.code.parameters import NtcParameters
    from s5hazard.render.waves.site_plots import Site

Profile = Annotated[
    Path,
    typer.Argument(
        metavar="PROFILE",
        help="A table of thickness_m, vs_m_s, density_t_m3 and damping_pct, ending with the rock.",
    ),
]


@dataclass(frozen=True)
class Shared:
    selection: Annotated[
        Path | None, option("DIR", "A set from `select` for ground A, to take to the surface.")
    ] = None
    record: Annotated[
        list[Path] | None, files_option("FILE", "Or these accelerograms, of outcropping rock.")
    ] = None
    units: RecordUnits = None
    frequencies: Annotated[
        list[str] | None,
        option("HZ,HZ", "Give the amplification at these, each with a decimal point."),
    ] = None
    out: Annotated[
        Path | None, option("DIR", "A folder for the tables, and the surface's spectra and traces.")
    ] = None
    output_format: PrintedOption = Printed.table
    plot: Plot = None
    language: Language = "en"

    def frequencies_hz(self) -> list[float] | None:
        return (
            number_list(self.frequencies, "--frequencies", 0.001, 1000)
            if self.frequencies
            else None
        )

    def records(self) -> tuple[Any, list[InputFile]]:
        from s5hazard.cases.structures import horizontal_records
        from s5hazard.selection.saved import open_selection

        if self.record:
            refuse({"selection": self.selection}, phrase("with {option}", option="--record"))
            return horizontal_records(self.record, self.units)
        refuse({"units": self.units}, phrase("without {option}", option="--record"))
        return self.selection and open_selection(self.selection), []

    def show(self, result: "Site", files: list[InputFile]) -> None:
        from s5hazard.render.structures import text

        result = replace(result, provenance=result.provenance.extended(*files))
        if self.plot:
            from s5hazard.render.waves.site_plots import save_picture

            save_picture(self.plot, result, self.language)
        if self.out:
            from s5hazard.jobs.waves.site_folder import save_site_response

            run = save_site_response(result, self.out, language=self.language)
            say(phrase("Wrote {count} files in {folder}", count=len(run.files), folder=self.out))
        write = text.as_json if self.output_format == Printed.json else text.as_page
        typer.echo(write(result, self.language), nl=False)


@with_shared_options
def column(
    profile: Profile,
    shared: Shared,
    place: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PLACE]", help="A municipality, for the code's own factor."),
    ] = None,
    return_period: Annotated[
        float | None,
        number_option("YEARS", "Its return period.  [default: the set's, or 475]", 30, 2475),
    ] = None,
    ag: Annotated[float | None, number_option("G", "Or the code's ag on rock, in g.", 0, 1)] = None,
    f0: Annotated[float | None, number_option("F0", "The code's F0.", 1, 4)] = None,
    tc_star: Annotated[float | None, number_option("S", "The code's Tc*, in s.", 0, 1)] = None,
) -> None:
    """Linear response of flat layers on rock: amplification, ground class, surface motion."""
    from s5hazard.waves.column import simulate_column

    records, files = shared.records()
    if place and shared.selection:
        return_period = return_period or records.target.return_period_y
        name = phrase("The set's return period, for the code's factor,")
        require_within(name, return_period or 475, 30, 2475)
    ntc = _code_values(" ".join(place or ()), return_period, ag=ag, f0=f0, tc_star=tc_star)
    result = simulate_column(profile, records, frequencies_hz=shared.frequencies_hz(), ntc=ntc)
    shared.show(result, files)


def _code_values(place: str, years: float | None, **typed: float | None) -> "NtcParameters | None":
    from s5hazard.cases.structures import site_for_check
    from s5hazard.cli.structures.options import require
    from s5hazard.design.code.parameters import NtcParameters
    from s5hazard.design.curves import require_curve

    if place:
        refuse(typed, phrase("with {option}", option="PLACE"))
        site = site_for_check(Case(place=place, return_period=years), Basis().context(), "ntc")
        require_curve(site, "ntc")
        return site.ntc.parameters if site.ntc else None
    refuse({"return_period": years}, phrase("without {option}", option="PLACE"))
    if all(each is None for each in typed.values()):
        return None
    require(**typed)
    return NtcParameters(*typed.values())  # type: ignore[arg-type]


@with_shared_options
def valley(
    profile: Profile,
    shared: Shared,
    width_m: Annotated[
        float | None, number_option("M", "The width of a valley that is half an ellipse.", 1, 1e6)
    ] = None,
    flank_slope: Annotated[
        float | None, number_option("DEG", "Give it a flat floor, and flanks of this slope.", 0, 90)
    ] = None,
    depths: Annotated[
        Path | None, option("FILE", "Or any shape: a table of x_m and depth_m.")
    ] = None,
    incidence: Annotated[
        float, number_option("DEG", "The waves' angle from the vertical, towards +x.", -85, 85)
    ] = 0,
    highest_hz: Annotated[
        float | None,
        number_option("HZ", "The highest frequency.  [default: 2, or 3 times the first]", 0, 100),
    ] = None,
    stations_m: Annotated[
        list[str] | None,
        option("X,X", "Where to tabulate, and keep traces.  [default: six places]"),
    ] = None,
    mw: Annotated[
        float | None, number_option("M", "The magnitude for the S5 basin rule.  [default: 6]", 3, 9)
    ] = None,
) -> None:
    """Linear response of a valley's cross-section to SH waves, beside the S5 basin rule."""
    from s5hazard.waves.valley import simulate_valley

    records, files = shared.records()
    if records is None:
        refuse({"mw": mw}, phrase("without {option}", option="--selection, --record"))
    with progress_display() as progress:
        result = simulate_valley(
            profile,
            records,
            width_m=width_m,
            flank_slope_deg=flank_slope,
            depths=depths,
            incidence_deg=incidence,
            highest_hz=highest_hz,
            frequencies_hz=shared.frequencies_hz(),
            stations_m=number_list(stations_m, "--stations-m", -1e7, 1e7) if stations_m else None,
            mw=mw or 6,
            progress=progress,
        )
    shared.show(result, files)

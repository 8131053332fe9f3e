"""`s5hazard structure frame`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.console import progress_display
from s5hazard.cli.options import number_option
from s5hazard.cli.structures.options import Shared, refuse
from s5hazard.cli.structures.records import Records
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance


@with_horizontal_options
def frame(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The frame, in TOML.")],
    case: Case,
    basis: Basis,
    shared: Shared,
    records: Records,
    gravity: Annotated[
        bool, typer.Option("--gravity", help="Load the frame vertically before it is shaken.")
    ] = False,
    p_delta: Annotated[
        bool, typer.Option("--p-delta", help="Add gravity, and its effect as the frame sways.")
    ] = False,
    step: Annotated[
        float | None,
        number_option("S", "Longest time step, in s.  [default: T1 / 100]", 0, 1),
    ] = None,
    fragility: Annotated[
        bool,
        typer.Option("--fragility", help="Scale each record up to failure. A site implies it."),
    ] = False,
) -> None:
    """Modes of a plane frame; with records, its damage; with a site, its rate of failure."""
    from s5hazard.structures.frame.study import assess_frame

    if not shared.is_given(case):
        unused: dict[str, Any] = {"law": basis.law, "zones": basis.zones, "basins": basis.basins}
        unused["spectrum_units"] = shared.spectrum_units
        refuse(unused, phrase("without {option}", option="PLACE, --spectrum"))
    shaking: dict[str, Any] = {}
    origin = Provenance({}, ())
    if records.are_given() or shared.is_given(case):
        shaking, origin = records.arguments(case, basis, shared)
    with progress_display() as progress:
        result = assess_frame(
            file,
            **shaking,
            gravity=gravity,
            p_delta=p_delta,
            damping_pct=case.damping,
            step_s=step,
            fragility=fragility,
            progress=progress,
        )
    provenance = result.provenance.extended(*origin.inputs, **origin.settings)
    shared.show(replace(result, provenance=provenance))

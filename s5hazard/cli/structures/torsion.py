"""`s5hazard structure torsion`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.options import number_option, option
from s5hazard.cli.structures.options import Mass, RecordUnits, Shared, refuse, require
from s5hazard.core.phrases import phrase


@with_horizontal_options
def torsion(
    length_m: Annotated[
        float, number_option("M", "Side of the plan across the motion, in m.", 0, 499)
    ],
    width_m: Annotated[
        float, number_option("M", "Side of the plan along the motion, in m.", 0, 499)
    ],
    case: Case,
    basis: Basis,
    shared: Shared,
    period: Annotated[
        float | None, number_option("S", "Uncoupled lateral period, in s.", 0, 20)
    ] = None,
    eccentricity: Annotated[
        float | None,
        number_option("E", "Eccentricity of stiffness, over the plan's diagonal.", 0, 1),
    ] = None,
    stiffness_ratio: Annotated[
        float | None,
        number_option("OMEGA", "Radius of gyration of stiffness over that of mass.", 0, 10),
    ] = None,
    columns: Annotated[
        Path | None,
        option("FILE", "A table of columns and walls, in place of the last three; with --mass-t."),
    ] = None,
    mass_t: Mass = None,
    coefficient_a: Annotated[
        float | None, number_option("A", "Coefficient A of the alpha method.", 0, 10)
    ] = None,
    record: Annotated[
        Path | None,
        option("FILE", "An accelerogram, for a time history. A spectrum is then optional."),
    ] = None,
    units: RecordUnits = None,
) -> None:
    """Twist and edge displacements of a storey that is asymmetric in plan."""
    from s5hazard.cases.structures import horizontal_records
    from s5hazard.structures.storey import Storey, read_storey
    from s5hazard.structures.torsion import torsional_response

    numbers: dict[str, Any] = {"eccentricity": eccentricity, "stiffness_ratio": stiffness_ratio}
    if columns and mass_t is not None:
        refuse({**numbers, "period": period}, phrase("with {option}", option="--columns"))
        storey = read_storey(columns, mass_t=mass_t, length_m=length_m, width_m=width_m)
    else:
        require(**({"mass_t": mass_t} if columns else {**numbers, "period": period}))
        refuse({"mass_t": mass_t}, phrase("without {option}", option="--columns"))
        storey = Storey(period_s=period or 0, length_m=length_m, width_m=width_m, **numbers)
    refuse({"units": None if record else units}, phrase("without {option}", option="--record"))
    traces, files = horizontal_records([record] if record else [], units)
    demand = shared.demand(case, basis)[0] if shared.is_given(case) or not record else None
    result = torsional_response(
        storey,
        demand,
        record=traces[0] if traces else None,
        damping_pct=5 if case.damping is None else case.damping,
        coefficient_a=coefficient_a,
    )
    notes = list(result.notes)
    if len(traces) > 1:
        label = traces[0].channel.label
        notes.append(phrase("The record's first horizontal, {label}, is used.", label=label))
    shared.show(replace(result, notes=tuple(notes), provenance=result.provenance.extended(*files)))

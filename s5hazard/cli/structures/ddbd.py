"""`s5hazard structure ddbd`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.options import number_option, option
from s5hazard.cli.structures.options import Mass, Shared, refuse, require
from s5hazard.core.phrases import phrase


@with_horizontal_options
def ddbd(
    hysteresis: Annotated[
        str,
        option(
            "NAME",
            "Hysteresis model: thin-takeda, fat-takeda, bilinear, elastic-perfectly-plastic, "
            "ramberg-osgood or flag.",
        ),
    ],
    case: Case,
    basis: Basis,
    shared: Shared,
    displacement_cm: Annotated[
        float | None, number_option("CM", "Design displacement, in cm.", 0, 999)
    ] = None,
    ductility: Annotated[
        float | None, number_option("MU", "Displacement ductility of the design.", 1, 100)
    ] = None,
    mass_t: Mass = None,
    capacity: Annotated[
        Path | None, option("FILE", "A capacity curve, whose performance point is found instead.")
    ] = None,
    yield_cm: Annotated[
        float | None,
        number_option(
            "CM", "Yield displacement of that curve, in cm.  [default: by equal areas]", 0, 999
        ),
    ] = None,
) -> None:
    """Direct displacement-based design, or the performance point of a capacity curve."""
    from s5hazard.structures.capacity_curve import read_capacity_curve
    from s5hazard.structures.ddbd import displacement_design
    from s5hazard.structures.performance_point import performance_point

    refuse({"damping": case.damping}, phrase("here, where it follows from the ductility"))
    given: dict[str, Any] = {"displacement_cm": displacement_cm, "ductility": ductility}
    demand, _ = shared.demand(case, basis)
    if capacity:
        refuse(given, phrase("with {option}", option="--capacity"))
        curve = read_capacity_curve(capacity, mass_t=mass_t)
        point = performance_point(demand, curve, hysteresis=hysteresis, yield_cm=yield_cm)
        point = replace(point, provenance=point.provenance.extended(mass_t=mass_t))
        return shared.show(point)
    refuse({"yield_cm": yield_cm}, phrase("without {option}", option="--capacity"))
    require(**(given := {**given, "mass_t": mass_t}))
    design = displacement_design(demand, hysteresis=hysteresis, **given)
    shared.show(design)

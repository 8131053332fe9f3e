"""`s5hazard structure damage`."""

from dataclasses import replace
from typing import Annotated

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.options import number_option, option
from s5hazard.cli.structures.options import Shared
from s5hazard.cli.structures.records import Records


@with_horizontal_options
def damage(
    period: Annotated[float, number_option("S", "Elastic period, in s.", 0, 20)],
    yield_g: Annotated[float, number_option("G", "Yield force over the weight.", 0, 9)],
    ultimate_ductility: Annotated[
        float, number_option("MU", "Ductility at failure under monotonic load.", 1, 100)
    ],
    case: Case,
    basis: Basis,
    shared: Shared,
    records: Records,
    hysteresis: Annotated[
        str, option("NAME", "Hysteresis model: bilinear or peak-oriented.")
    ] = "bilinear",
    hardening: Annotated[
        float, number_option("RATIO", "Stiffness after yield, over the elastic one.", 0, 1)
    ] = 0.05,
    unloading_exponent: Annotated[
        float, number_option("N", "Softening of peak-oriented unloading, usually 0 to 0.5.", 0, 1)
    ] = 0,
    beta: Annotated[
        float, number_option("BETA", "Weight of energy in the Park-Ang index.", 0, 2)
    ] = 0.15,
    exponent: Annotated[
        float, number_option("BC", "Exponent of the Cosenza-Manfredi index.", 1, 10)
    ] = 1.5,
    ductility: Annotated[
        float | None,
        number_option("MU", "Add the constant-ductility spectrum for this ductility.", 1, 99),
    ] = None,
) -> None:
    """Damage indices, inelastic spectra and fragility; with a site, the annual rate of failure."""
    from s5hazard.structures.damage import assess_damage
    from s5hazard.structures.oscillator import Oscillator

    oscillator = Oscillator(
        period_s=period,
        yield_g=yield_g,
        hysteresis=hysteresis.lower(),
        hardening=hardening,
        unloading_exponent=unloading_exponent,
        damping_pct=5 if case.damping is None else case.damping,
    )
    shaking, origin = records.arguments(case, basis, shared)
    result = assess_damage(
        oscillator,
        **shaking,
        ultimate_ductility=ultimate_ductility,
        beta=beta,
        exponent=exponent,
        spectrum_ductility=ductility,
    )
    provenance = result.provenance.extended(*origin.inputs, **origin.settings)
    shared.show(replace(result, provenance=provenance))

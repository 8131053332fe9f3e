"""`s5hazard structure mechanism`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.options import number_option, option
from s5hazard.cli.structures.options import Mass, Shared, refuse
from s5hazard.core.errors import InputError
from s5hazard.core.numbers import typed_number
from s5hazard.core.phrases import phrase


@with_horizontal_options
def mechanism(
    case: Case,
    basis: Basis,
    shared: Shared,
    element: Annotated[
        Path | None, option("FILE", "A TOML file of the wall's blocks, loads and ties.")
    ] = None,
    capacity: Annotated[
        Path | None, option("FILE", "In its place, a capacity curve of a* against d*.")
    ] = None,
    alpha0: Annotated[
        float | None,
        number_option(
            "ALPHA", "In its place, the activation multiplier; with --ultimate-cm.", 0, 5
        ),
    ] = None,
    ultimate_cm: Annotated[
        float | None,
        number_option(
            "CM", "Ultimate displacement 0.4 d0*, in cm; with --capacity, a local limit.", 0, 999
        ),
    ] = None,
    mass_t: Mass = None,
    mode: Annotated[
        list[str] | None,
        option(
            "PERIOD:GAMMA_PSI[:DAMPING]",
            "A mode of the building, for a hinge above the ground; without --element.",
        ),
    ] = None,
    method: Annotated[
        str | None,
        option(
            "circolare|s5",
            "The Circolare's check, or the S5 report's.  [default: circolare on the curves ntc and "
            "envelope, or else s5]",
        ),
    ] = None,
    confidence_factor: Annotated[
        float | None,
        number_option(
            "FC", "The Circolare's confidence factor: 1.35, 1.2 or 1.  [default: 1.35]", 1, 2
        ),
    ] = None,
    free_period: Annotated[
        float | None,
        number_option("S", "Period T0 of a free-standing element, in s; without --element.", 0, 4),
    ] = None,
    tf: Annotated[
        float | None,
        number_option("S", "Period at which the S5 method's damping is 20%.  [default: 3.5]", 0, 9),
    ] = None,
    d10_cm: Annotated[
        float | None,
        number_option("CM", "Spectral displacement at 10 s, in cm, for --curve masonry.", 0, 999),
    ] = None,
) -> None:
    """Check a local mechanism in masonry. --curve masonry is the S5 report's own spectrum."""
    from s5hazard.structures.capacity_curve import read_capacity_curve
    from s5hazard.structures.macro_element import MacroElement, read_macro_element
    from s5hazard.structures.mechanism import check_mechanism, chosen_method

    refuse({"tf": None if case.damping is None else tf}, _with("--damping"))
    refuse(
        {"mass_t": None if capacity else mass_t}, phrase("without {option}", option="--capacity")
    )
    modes = [_mode(each) for each in mode or ()]
    if element:
        others = {"capacity": capacity, "alpha0": alpha0, "ultimate_cm": ultimate_cm, "mode": mode}
        refuse({**others, "free_period": free_period}, _with("--element"))
        own = read_macro_element(element)
    elif capacity:
        refuse({"alpha0": alpha0}, _with("--capacity"))
        own = MacroElement.from_curve(
            read_capacity_curve(capacity, mass_t=mass_t),
            local_limit_cm=ultimate_cm,
            modes=modes,
            free_period_s=free_period,
        )
    elif alpha0 is not None and ultimate_cm is not None:
        own = MacroElement.from_alpha0(
            alpha0, ultimate_cm=ultimate_cm, modes=modes, free_period_s=free_period
        )
    else:
        raise InputError(phrase("Give --element, or --capacity, or --alpha0 with --ultimate-cm."))
    state = case.chosen_limit_state()
    if (shared.curve or "").lower() == "masonry":
        from s5hazard.cases.structures import masonry_demand

        refuse(
            {"spectrum": shared.spectrum, **replace(case, ag=None).without_effect_on("design")},
            _with("--curve masonry"),
        )
        demand = masonry_demand(case, d10_cm, basis.context())
    else:
        refuse({"d10_cm": d10_cm}, phrase("without {option}", option="--curve masonry"))
        # A file may not say its limit state, and the Circolare's check needs one.
        demand, _ = shared.demand(
            replace(case, limit_state=None) if shared.spectrum else case, basis
        )
    method = chosen_method(method, demand, tf, confidence_factor)
    if method == "s5":
        refuse({"limit_state": case.limit_state if shared.spectrum else None}, _with("--spectrum"))
    result = check_mechanism(
        demand,
        own,
        method=method,
        limit_state=state.name if state else None,
        confidence_factor=confidence_factor,
        tf_s=tf,
        damping_pct=case.damping,
    )
    shared.show(result)


def _with(option: str) -> str:
    return phrase("with {option}", option=option)


def _mode(text: str) -> list[float]:
    period, _, rest = text.partition(":")
    gamma_psi, _, damping = rest.partition(":")
    values = [typed_number(period, "--mode", 0, 20), typed_number(gamma_psi, "--mode", 0, 9)]
    if damping:
        values.append(typed_number(damping, "--mode damping", 1, 50))
    return values

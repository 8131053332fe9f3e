"""Each check in a few values and a verdict, for the page, the terminal and a report."""

from dataclasses import dataclass
from typing import Any

from s5hazard.cases.project.file import CHECK_NAMES
from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.notes import cautions_in
from s5hazard.core.phrases import join, phrase
from s5hazard.design.curves import CURVE_NAMES
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.render.design.limit_states import shown_notes
from s5hazard.render.report.blocks import Cell, Rows
from s5hazard.selection.result import Selection
from s5hazard.structures.ddbd import DisplacementDesign
from s5hazard.structures.demand import Demand
from s5hazard.structures.isolation.notes import are_enough
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.results import S5_CURVES, verdict_word
from s5hazard.structures.sloshing import SloshingCheck

_Value = tuple[str, str]


@dataclass(frozen=True)
class Headline:
    spectrum: Demand | TabulatedSpectrum
    values: list[_Value]
    verdict: str = ""
    passes: bool | None = None

    @property
    def basis(self) -> str:
        """The limit state and the curve, which is the first part of the spectrum's name."""
        name = self.spectrum.name
        curve = next((each for each in CURVE_NAMES.values() if name.startswith(f"{each},")), name)
        return join(", ", [self.spectrum.limit_state or "", curve])


def _values(*given: tuple[str, float | None, int, str]) -> list[_Value]:
    return [
        (label, f"{value:.{places}f} {unit}".strip())
        for label, value, places, unit in given
        if value is not None
    ]


def _judged(passes: bool | None, curve: str = "") -> tuple[str, bool | None]:
    """A pass on S5 alone is not shown as a pass."""
    if passes is None:
        return "", None
    return verdict_word(passes, curve), None if passes and curve in S5_CURVES else passes


def headline(result: Any) -> Headline:
    match result:
        case IsolationCheck():
            return _of_isolation(result)
        case SloshingCheck():
            values = _values(
                (phrase("Period"), result.period_s, 2, "s"),
                (phrase("Wave height"), result.wave_m, 3, "m"),
                (phrase("Freeboard provided"), result.freeboard_m, 3, "m"),
            )
            return Headline(result._spectra.demand, values, *_judged(result.passes, result.curve))
        case MechanismCheck():
            is_nonlinear = result.ultimate_cm is not None
            linear = result.linear_safety_factor if is_nonlinear else None
            values = _values(
                (phrase("Activating acceleration"), result.a0_g, 3, "g"),
                (phrase("Displacement capacity"), result.ultimate_cm, 1, "cm"),
                (phrase("Displacement demand"), result.demand_cm, 1, "cm"),
                (phrase("Linear safety index"), linear, 3, ""),
                (phrase("Safety index"), result.safety_factor, 3, ""),
            )
            curve = result._demand.provenance.settings.get("curve", "")
            return Headline(result._demand, values, *_judged(result.safety_factor >= 1, curve))
        case DisplacementDesign():
            values = _values(
                (phrase("Equivalent damping"), result.damping_pct, 1, "%"),
                (phrase("Effective period"), result.effective_period_s, 2, "s"),
                (phrase("Effective stiffness"), result.stiffness_kn_m, 0, "kN/m"),
                (phrase("Base shear"), result.base_shear_kn, 0, "kN"),
            )
            verdict = "" if result.effective_period_s else phrase("no effective period")
            return Headline(result._demand, values, verdict)
    return _of_selection(result)


def _of_isolation(result: IsolationCheck) -> Headline:
    histories = result.histories
    values = _values(
        (phrase("Displacement d_{dc}"), result.displacement_cm, 1, "cm"),
        (phrase("Period T_{is}"), result.period_s, 2, "s"),
        (phrase("Damping ξ_{esi}"), result.damping_pct, 1, "%"),
        (phrase("Force"), result.force_kn, 0, "kN"),
        (
            phrase("Displacement, by time histories"),
            histories.displacement_cm if histories else None,
            1,
            "cm",
        ),
        (phrase("Force, by time histories"), histories.force_kn if histories else None, 0, "kN"),
        (phrase("Displacement of the devices"), result.device_cm, 1, "cm"),
        (phrase("Their capacity"), result.system.capacity_cm, 1, "cm"),
    )
    verdict, passes = _judged(result.passes, result.curve)
    if result.needs_histories and not are_enough(histories):
        verdict = phrase("time histories needed")
    elif result.system.capacity_cm and result.limit_state != "SLC":
        verdict = phrase("to be checked at SLC")
    elif result.system.capacity_cm and result.passes is None:
        verdict = phrase("plan needed")
    return Headline(result._spectra.demand, values, verdict, passes)


def _of_selection(selection: Selection) -> Headline:
    target, criteria = selection.target, selection.criteria
    if not selection.sets:
        return Headline(target, [], phrase("NOT compatible"), passes=False)
    best, span = selection.sets[0], "{low:.{n}f} – {high:.{n}f}{unit}"
    means = 100 * (1 - best.misfit.shortfall), 100 * (1 + best.misfit.excess)
    ranges = [
        (phrase("Periods"), criteria.period_range_s, 2, " s"),
        (phrase("Scale factors"), (best.factors.min(), best.factors.max()), 2, ""),
        (phrase("Mean / target"), means, 1, " %"),
    ]
    values = [
        (
            phrase("Pairs of records") if criteria.pairs else phrase("Components"),
            str(criteria.count),
        ),
        *((name, span.format(low=a, high=b, n=n, unit=unit)) for name, (a, b), n, unit in ranges),
    ]
    if not selection.compatible:
        return Headline(target, values, phrase("NOT compatible"), passes=False)
    if selection.target.is_code and not selection.is_code_test:
        return Headline(target, values, phrase("not the code's test"))
    return Headline(target, values, phrase("compatible"), passes=True)


def summary_table(results: ProjectResults) -> Rows:
    """A check's name, limit state and verdict stand beside its first values."""
    rows: list[list[Cell]] = []
    first_rows = []
    for name, result in results.checks().items():
        own = headline(result)
        first_rows.append(len(rows))
        values = own.values or [("", "")]
        starts = [CHECK_NAMES[name], own.basis, *[""] * len(values)]
        for index, (label, value) in enumerate(values):
            rows.append([starts[index], label, value, "" if index else own.verdict])
    return Rows(
        [phrase("Check"), phrase("Quantity"), phrase("Value"), phrase("Result")],
        rows,
        starts=first_rows,
    )


def project_cautions(results: ProjectResults) -> tuple[str, ...]:
    failure = results.records.failure if results.records else ""
    of_site = cautions_in(shown_notes(results.spectra))
    of_wall = ""
    if results.mechanism and (index := results.mechanism.safety_factor) < 1:
        of_wall = phrase(
            "The masonry mechanism FAILS: its safety index is {index:.3f}.", index=index
        )
    return tuple(dict.fromkeys([*filter(None, [failure, of_wall]), *results.cautions, *of_site]))

"""Checking a base-isolated structure (NTC 2018, 7.10)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Protocol, runtime_checkable

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError
from s5hazard.core.notes import cautions_first
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.records.trace import Trace
from s5hazard.structures.demand import AnySpectrum
from s5hazard.structures.isolation import conditions
from s5hazard.structures.isolation.equivalent import Response, by_accelerations, response
from s5hazard.structures.isolation.histories import Histories, paired, time_histories
from s5hazard.structures.isolation.loop import Loop, loops_of
from s5hazard.structures.isolation.notes import are_enough, isolation_notes
from s5hazard.structures.isolation.plan import OTHER_COMPONENT, PlanTorsion, plan_torsion
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.isolation.system import IsolationSystem
from s5hazard.structures.oscillator import usability_notes
from s5hazard.structures.side_by_side import SideBySide, side_by_side

_Pairs = list[tuple[str, Trace, Trace]]


@runtime_checkable
class SelectedPairs(Protocol):
    """A selection. The two packages do not import each other."""

    def pairs_for_structure(self) -> tuple[_Pairs, list[InputFile]]:
        """Return each member's name and two scaled traces, and their files."""


@checks_kinds
def check_isolation(
    spectrum: AnySpectrum,
    system: IsolationSystem,
    *,
    curve: str | None = None,
    other_states: Sequence[SiteSpectrum] = (),
    records: SelectedPairs | Sequence[Trace] | None = None,
) -> IsolationCheck:
    """Find the displacement, period, damping and force of a base-isolated structure.

    It iterates the equivalent linear model to convergence, adds torsion and both components, and
    checks the conditions of NTC 2018, 7.10. The superstructure is taken as a rigid mass.

    Parameters
    ----------
    spectrum
        A site from `design_spectrum` or `code_spectrum`, whose curves then stand side by side; or
        any one elastic spectrum at 5% damping. The code checks the devices at SLC.
    system
        The `IsolationSystem`.
    curve
        Which of a site's curves decides. The default is "ntc" if the code's values are known, and
        otherwise "design".
    other_states
        The same site at other limit states, to be listed too. That of SLD gives the code's
        addition for nonlinear systems, which is otherwise taken at its upper bound.
    records
        For nonlinear time histories: a `Selection` of pairs, or traces with the two horizontals
        of each record in a row, starting together.

    Returns
    -------
    IsolationCheck
        Look at its `cautions` and `needs_histories` before use.

    Raises
    ------
    InputError
        If the spectrum is vertical or too short, or the records are not in pairs.

    References
    ----------
    NTC 2018, 7.10.5 and 7.10.6.2.2, and its Circolare, C7.10.

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcSpectrum(s5hazard.NtcParameters(0.33, 2.40, 0.36), "C")
    >>> pendulum = s5hazard.IsolationSystem(mass_t=2000, friction=0.03, radius_m=2.5)
    >>> check = s5hazard.check_isolation(code, pendulum)
    >>> print(f"{check.displacement_cm:.1f} cm, {check.period_s:.2f} s, {check.damping_pct:.1f}%")
    25.5 cm, 2.79 s, 14.5%
    """
    loops, spectra, torsion = loops_of(system), _spectra(spectrum, curve), plan_torsion(system)
    state, responses = spectra.demand.limit_state, []
    for name, demand in spectra.demands.items():
        responses += [response(demand, loop, name, each) for each, loop in loops.items()]
    own = [each for each in responses if each.curve == spectra.curve]
    for other in _other_states(spectrum, other_states):
        demand = _spectra(other, spectra.curve).demand
        responses += [response(demand, loop, spectra.curve, each) for each, loop in loops.items()]
    at_sld = [e for e in responses if (e.limit_state, e.curve) == ("SLD", spectra.curve)]
    widest = max(own, key=lambda each: each.displacement_cm)

    linear = conditions.linear_conditions(loops, own)
    general = conditions.general_conditions(system, own)
    is_linear = all(each.is_met is not False for each in linear)
    needs_histories = not is_linear or any(each.is_met is False for each in general)
    files: list[InputFile] = []
    histories, record_notes = None, []
    if records is not None:
        pairs, files = _pairs(records)
        longest_s = max(each.period_s for each in own)
        histories = time_histories(loops, pairs, spectra.demand, longest_s)
        record_notes = usability_notes([each for _, *two in pairs for each in two], longest_s)
    unloaded_cm = _unloaded_cm(loops, at_sld or own) if state == "SLC" else None
    device_cm = _device_cm(widest, torsion, histories, needs_histories) + (unloaded_cm or 0) / 2
    passes = None
    if system.capacity_cm and state == "SLC" and (not needs_histories or are_enough(histories)):
        # Torsion can only add to it, so without a plan there may be a failure but never a pass.
        passes = device_cm <= system.capacity_cm and (bool(torsion) or None)
    given = {name: value for name, value in asdict(system).items() if value not in (None, ())}
    result = IsolationCheck(
        curve=spectra.curve,
        limit_state=state,
        displacement_cm=widest.displacement_cm,
        period_s=widest.period_s,
        damping_pct=widest.damping_pct,
        force_kn=max(each.force_kn for each in own),
        properties=widest.properties,
        device_cm=device_cm,
        unloaded_cm=unloaded_cm,
        passes=passes,
        needs_histories=needs_histories,
        responses=tuple(responses),
        linear_conditions=tuple(linear),
        static_conditions=tuple(conditions.static_conditions(system, own, torsion, is_linear)),
        general_conditions=tuple(general),
        torsion=torsion,
        histories=histories,
        system=system,
        notes=(),
        provenance=spectra.provenance.extended(*files, isolation=given),
        _spectra=spectra,
        _loops=loops,
        _has_sld=bool(at_sld),
    )
    return replace(
        result, notes=cautions_first([*isolation_notes(result), *record_notes, *spectra.notes])
    )


def longest_period_s(spectrum: AnySpectrum, system: IsolationSystem, curve: str | None) -> float:
    """Return the result's `longest_period_s`, without the rest of the check."""
    demand = _spectra(spectrum, curve).demand
    return max(response(demand, loop, "", name).period_s for name, loop in loops_of(system).items())


def _spectra(spectrum: AnySpectrum, curve: str | None) -> SideBySide:
    spectra = side_by_side(spectrum, curve)
    code = spectrum.ntc if isinstance(spectrum, SiteSpectrum) else spectrum
    if not isinstance(code, NtcSpectrum):
        return spectra
    demands = {
        name: by_accelerations(demand, code) if demand.is_code else demand
        for name, demand in spectra.demands.items()
    }
    return replace(spectra, demands=demands)


def _other_states(spectrum: AnySpectrum, others: Sequence[SiteSpectrum]) -> list[SiteSpectrum]:
    def site_of(each: object) -> object:
        if not (isinstance(each, SiteSpectrum) and each.limit_state):
            return None
        building = replace(each.limit_state, name="SLV")
        return each.lon, each.lat, each.ground, building, each.ntc and each.ntc.topography

    site = site_of(spectrum)
    if others and (site is None or any(site_of(each) != site for each in others)):
        raise InputError(
            phrase("Give one spectrum, or several that differ in their limit state alone.")
        )
    own = spectrum.state_name if isinstance(spectrum, SiteSpectrum) else None
    return [each for each in others if each.state_name != own]


def _pairs(records: SelectedPairs | Sequence[Trace]) -> tuple[_Pairs, list[InputFile]]:
    if isinstance(records, SelectedPairs):
        return records.pairs_for_structure()
    if isinstance(records, Sequence) and all(isinstance(each, Trace) for each in records):
        return paired(records), []
    raise InputError(phrase("Give the records as a Selection, or as a list of traces."))


def _unloaded_cm(loops: Mapping[str, Loop], peaks: Sequence[Response]) -> float:
    """Return the greatest d_z. It never falls as the peak grows, so that of SLC bounds it."""
    return max(
        100 * loops[each.properties].unloaded_m(each.displacement_cm / 100) for each in peaks
    )


def _device_cm(
    widest: Response,
    torsion: PlanTorsion | None,
    histories: Histories | None,
    needs_histories: bool,
) -> float:
    factor = torsion.resultant_factor if torsion else math.hypot(1, OTHER_COMPONENT)
    linear_cm = factor * widest.displacement_cm
    if histories is None:
        return linear_cm
    shaken_cm = histories.displacement_cm * (torsion.greatest_factor if torsion else 1)
    return shaken_cm if needs_histories and are_enough(histories) else max(linear_cm, shaken_cm)

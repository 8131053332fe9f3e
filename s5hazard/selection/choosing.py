"""From a pool and a target to a selection."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.notes import about, cautions_first, note
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.design.code.site import CODE_NOTICE
from s5hazard.design.curves import CURVE_NAMES
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.laws.scenario import Scenario
from s5hazard.selection.code_rules import code_notes, under_the_code
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.explaining import set_notes, why_not
from s5hazard.selection.matching import Matcher
from s5hazard.selection.pool import Candidate, Pool
from s5hazard.selection.ranking import ranked_sets
from s5hazard.selection.result import Selection
from s5hazard.selection.scenario import site_scenario
from s5hazard.selection.screening import screen

_BILINEAR_FROM_S = 1.0


@checks_kinds
def select_records(
    target: TabulatedSpectrum,
    pool: Pool,
    criteria: Criteria | None = None,
    *,
    scenario: Scenario | DesignSpectrum | None = None,
) -> Selection:
    """Select and scale records so that their mean matches a target spectrum.

    A target of the building code is matched at 5% damping, and by default within -10% and +30%
    (NTC 2018, 3.2.3.6).

    Parameters
    ----------
    target
        The spectrum to match, from `target_of` or `read_spectrum`.
    pool
        The accelerograms to choose from, inside the block of `open_pool`.
    criteria
        What the set must satisfy. The default is seven components, matched from 0.15 to 2 s.
    scenario
        An earthquake whose predicted Arias intensity and duration are listed beside those of the
        records. It does not affect the choice. A site from `design_spectrum` stands for the mean
        earthquake of its disaggregation.

    Returns
    -------
    Selection
        Look at its `compatible` and `cautions` before use: an incompatible set raises no error.

    Raises
    ------
    InputError
        If the target does not cover the periods, or a pinned record is unknown or unusable.

    References
    ----------
    Acunzo, Pagliaroli and Scasserra (2014); Corigliano et al. (2012).

    Examples
    --------
    >>> import s5hazard
    >>> _ = s5hazard.write_synthetic_archive(
    ...     "raw", events=3, stations=2, mw_range=(6, 6.8), rhypo_range_km=(15, 30), seed=0
    ... )
    >>> target = s5hazard.target_of(s5hazard.design_spectrum("Norcia"))
    >>> criteria = s5hazard.Criteria(period_range_s=(2, 4), count=3, per_station=2)
    >>> with s5hazard.open_pool(records="raw") as pool:
    ...     selection = s5hazard.select_records(target, pool, criteria)
    >>> print(selection.compatible, len(selection.traces()))
    True 3
    """
    criteria = criteria or Criteria()
    if not isinstance(scenario, Scenario | None):
        scenario = site_scenario(scenario, criteria.period_range_s)
    candidates = pool.candidates(
        pairs=criteria.pairs, vertical=target.vertical, with_verticals=criteria.verticals
    )
    return drawn_from(pool, select_among(target, candidates, criteria, scenario, pool.files))


def select_among(
    target: TabulatedSpectrum,
    candidates: Sequence[Candidate],
    criteria: Criteria,
    scenario: Scenario | None,
    files: Sequence[InputFile],
) -> Selection:
    is_bilinear = target.name.startswith(CURVE_NAMES["design"]) and not target.is_code
    if is_bilinear and criteria.period_range_s[0] < _BILINEAR_FROM_S:
        text = phrase(
            "The bilinear spectrum is high at short periods. The curves ntc, envelope, uhs and "
            "joined suit them."
        )
        target = replace(target, notes=(*target.notes, note("design", text)))
    made_from = Provenance({"target": target.name}, (*target.files, *files))
    if target.is_code and target.name.startswith("NTC 2018"):
        made_from = replace(made_from, notice=CODE_NOTICE)
    return choose(target, candidates, criteria, scenario, made_from)


def drawn_from(pool: Pool, selection: Selection) -> Selection:
    """Return the selection with its pool's source, and with traces that outlast the pool."""
    pool.keep(member for each in selection.sets for member in each.members)
    return replace(selection, source=pool.source)


def choose(
    target: TabulatedSpectrum,
    candidates: Sequence[Candidate],
    criteria: Criteria,
    scenario: Scenario | None,
    made_from: Provenance,
) -> Selection:
    target, criteria = under_the_code(target, criteria)
    matcher = Matcher(target, criteria)
    screened = screen(candidates, matcher, criteria)
    sets = ranked_sets(screened, matcher, criteria)
    failure = ""
    if not (sets and sets[0].misfit.compatible):
        failure = join(" ", why_not(sets, screened, candidates, matcher, criteria))
    own = about("method", set_notes(sets[0], criteria) if sets else ())
    notes = cautions_first([*code_notes(target, criteria), *target.notes, *own])
    provenance = made_from.extended(criteria=asdict(criteria))
    return Selection(
        target=target,
        criteria=criteria,
        sets=tuple(sets),
        failure=failure,
        screened=screened,
        matcher=matcher,
        scenario=scenario,
        notes=notes,
        provenance=provenance,
    )

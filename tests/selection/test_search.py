import itertools
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from s5hazard import NtcParameters, NtcSpectrum
from s5hazard.records.metadata import Metadata
from s5hazard.selection.matching import EVEN_COUNT, compared_periods_s
from s5hazard.selection.pool import Candidate
from s5hazard.selection.ranking import group_numbers
from s5hazard.selection.regional import make_groups
from s5hazard.selection.search import OWN_MISFIT_WEIGHT, find_sets


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_set_that_trying_every_one_finds(seed):
    generator = np.random.default_rng(seed)
    ratios = np.exp(0.03 * generator.normal(size=(20, EVEN_COUNT)).cumsum(axis=1))
    groups = np.column_stack([np.arange(20), *generator.integers(0, 9, (2, 20))])

    def score(members):
        own = np.sqrt(((ratios[members] - 1) ** 2).mean(axis=1)).mean()
        return np.sqrt(((ratios[members].mean(axis=0) - 1) ** 2).mean()) + OWN_MISFIT_WEIGHT * own

    allowed = [
        list(each)
        for each in itertools.combinations(range(20), 4)
        if 0 in each and all(len(set(kind)) == 4 for kind in groups[list(each)].T)
    ]
    found = find_sets(ratios, groups, np.ones(3, int), np.array([0]), 4, (0, np.inf), seed).tolist()
    assert all(each in allowed for each in found)
    assert min(found, key=score) == min(allowed, key=score)


@pytest.mark.parametrize("span", [(0.15, 2), (2, 8), (0.05, 20), (1, 1.1)])
def test_the_tolerance_is_checked_at_close_periods(span):
    periods_s = np.sort(compared_periods_s(*span))
    assert (periods_s[0], periods_s[-1]) == span
    assert np.diff(np.log(periods_s)).max() < 0.0151


def test_one_earthquake_under_two_names():
    start = datetime(2019, 7, 6, 3, 19, 53, tzinfo=UTC)
    known = [
        Metadata(event_id=name, event_time=start + timedelta(seconds=later_s))
        for name, later_s in (("ci38457511", 0), ("Ridgecrest", 1), ("aftershock", 600))
    ]
    candidates = [Candidate(each.event_id, ("h1",), each, None, None, None) for each in known]
    first, second, third = group_numbers(candidates)[:, 1]
    assert first == second != third


def test_groups():
    """By ag, then Tc*; and three strays join the group before them."""
    values = [(ag, 0.3) for ag in (0.30, 0.29, 0.28, 0.27, 0.26)] + [(0.25, 0.4)] * 3
    values += [(ag, 0.3) for ag in (0.20, 0.19, 0.19, 0.18)]
    spectra = [NtcSpectrum(NtcParameters(ag, 2.5, tc)) for ag, tc in values]
    first, second = make_groups(spectra, np.linspace(0.15, 2, EVEN_COUNT))
    assert (first.members.tolist(), second.members.tolist()) == ([*range(8)], [8, 9, 10, 11])
    assert second.parent == 9

"""A set of records apart from its pool, so that it can be checked again as a project changes."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from s5hazard.cases.project.checks import Search
from s5hazard.core.errors import IncompatibleError, InputError, InputWarning
from s5hazard.core.notes import cautions_first
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.jobs.project.running import selection_for
from s5hazard.selection.choosing import select_among
from s5hazard.selection.pool import Candidate
from s5hazard.selection.result import Selection


@dataclass(frozen=True, eq=False)
class FoundSet:
    members: Sequence[Candidate]
    factors: Sequence[float]
    files: Sequence[InputFile]
    notes: Sequence[str]  # of where the records are from

    def checked(self, search: Search) -> Selection:
        """Give what the command finds for a project that lists these members."""
        criteria = search.criteria
        is_same = all(
            (len(each.components) == 2, bool(each.vertical)) == (criteria.pairs, criteria.verticals)
            for each in self.members
        )
        if not is_same or set(criteria.pinned) != {each.name for each in self.members}:
            raise not_at_hand()
        found = select_among(search.target, self.members, criteria, search.scenario, self.files)
        source: dict[str, list[Path]] = {"db": [], "records": [], "metadata": []}
        return replace(found, notes=cautions_first([*found.notes, *self.notes]), source=source)


def not_at_hand() -> InputError:
    return InputError(
        phrase("The project's records are not loaded yet. Load them, or clear the tab Records.")
    )


def find_set(
    search: Search, archive: Path | None, metadata: Path | None, progress: Progress
) -> FoundSet:
    """A search that fails is an error. A set that was listed is loaded, whether or not it suits."""
    from s5hazard.jobs.selection.esm import CREDIT

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        found = selection_for(search, archive, metadata, progress)
    notes = [e.message.args[0] for e in caught if isinstance(e.message, InputWarning)]
    if not (found.compatible or search.criteria.pinned):
        raise IncompatibleError(found.failure)
    best = found._best()
    members = [
        replace(
            each,
            traces=partial(list, each.traces()),
            vertical=each.vertical and partial(list, each.vertical()),
        )
        for each in best.members
    ]
    files = found.provenance.inputs[len(search.target.files) :]
    return FoundSet(members, best.factors.tolist(), files, notes if archive else [CREDIT, *notes])

"""Selecting records from ESM, for those who have no archive."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import IncompatibleError, InputError
from s5hazard.core.notes import about, cautions_first, note
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.datasets.download import DownloadError
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.jobs.selection.esm_copies import EsmCopies, read_listed
from s5hazard.laws.scenario import Scenario
from s5hazard.records.metadata import Metadata
from s5hazard.records.services.esm import default_address
from s5hazard.selection.choosing import select_records
from s5hazard.selection.code_rules import under_the_code
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.flatfile_screening import Listed, most_promising
from s5hazard.selection.pool import open_pool
from s5hazard.selection.result import Selection

CREDIT = note(
    "method",
    phrase(
        "The records are from the Engineering Strong-Motion database (ESM, by INGV and ORFEUS). "
        "The set's files state each one's licence and citation."
    ),
)
_ROUNDS = (3, 6, 12)  # the records at hand in each, as multiples of those wanted


@checks_kinds
def select_from_esm(
    target: TabulatedSpectrum,
    criteria: Criteria | None = None,
    *,
    flatfile: str | Path | None = None,
    server: str | None = None,
    scenario: Scenario | DesignSpectrum | None = None,
    progress: Progress = no_progress,
) -> Selection:
    """Select and scale records from the Engineering Strong-Motion database, over the network.

    ESM's flatfile tells which records are worth fetching. Three times as many as are wanted are
    fetched, and more only if those make no compatible set. The set is always chosen and checked on
    the traces. The flatfile and the records are kept in the user's folder, and fetched only once.

    Parameters
    ----------
    target
        The spectrum to match, from `target_of` or `read_spectrum`.
    criteria
        What the set must satisfy. The default is seven components, matched from 0.15 to 2 s.
    flatfile
        A copy of ESM's flatfile, in place of the one that would be downloaded.
    server
        Another address for ESM's services. The default is $S5HAZARD_ESM_SERVER, or else ESM's own.
    scenario
        An earthquake or a site, as for `select_records`.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Selection
        Look at its `compatible` and `cautions` before use: an incompatible set raises no error.

    Raises
    ------
    IncompatibleError
        If no record of the flatfile is eligible.
    InputError
        If the downloads that are needed fail. What was fetched is kept.
    """
    criteria, copies = criteria or Criteria(), EsmCopies(server or default_address())
    progress(phrase("ESM's flatfile"), 0, 1)
    path = Path(flatfile) if flatfile else copies.flatfile(criteria)
    listed = read_listed(path, vertical=target.vertical)
    promising = most_promising(listed, *under_the_code(target, criteria))
    progress(phrase("ESM's flatfile"), 1, 1)
    named = list(_named_rows(listed, criteria))
    if len(criteria.pinned) == criteria.count:
        if not named:
            raise InputError(
                phrase(
                    "ESM's flatfile has no record called {name}. Search again.",
                    name=next(iter(criteria.pinned)),
                )
            )
        promising = []
    waiting = [listed.metadata[row] for row in dict.fromkeys([*named, *promising])]
    if not waiting:
        raise IncompatibleError(
            phrase(
                "None of the {count} records in ESM's flatfile is within the windows, usable over "
                "the periods and near the target. Widen the windows or the factor's limits.",
                count=len(listed.metadata),
            )
        )
    zips: dict[Path, None] = {}
    found, asked, is_search = None, 0, len(criteria.pinned) < criteria.count
    for multiple in _ROUNDS if is_search else (0,):
        before, wanted = len(zips), min(len(named) + multiple * criteria.count, len(waiting))
        while len(zips) < wanted and asked < min(len(waiting), 2 * wanted):
            progress(phrase("Records from ESM"), len(zips), wanted)
            if own := copies.record(waiting[asked]):
                zips[own] = None
            asked += 1
        progress(phrase("Records from ESM"), wanted, wanted)
        if len(zips) > before:
            with open_pool(records=sorted(zips), progress=progress) as pool:
                progress(phrase("Search"), 0, 1)
                found = select_records(target, pool, criteria, scenario=scenario)
                progress(phrase("Search"), 1, 1)
            if found.compatible:
                break
    if copies.failures and not (found and found.compatible):
        raise DownloadError(
            phrase(
                "{address}: records could not be fetched ({cause}). The {count} that came are "
                "kept: try again for the rest.",
                address=copies.address,
                cause=copies.failures[0],
                count=len(zips),
            )
        )
    if found is None:
        raise InputError(
            phrase(
                "{address} gave none of the {count} records that were asked for. Check the "
                "address, and the flatfile's event ids.",
                address=copies.address,
                count=asked,
            )
        )
    notes = [
        CREDIT,
        *about("method", _search_notes(path, listed, len(zips), asked) if is_search else ()),
    ]
    inputs = [*found.provenance.inputs[:-1], InputFile.at(path), found.provenance.inputs[-1]]
    return replace(
        found,
        notes=cautions_first([*found.notes, *notes]),
        provenance=replace(found.provenance, inputs=inputs),
    )


def _named_rows(listed: Listed, criteria: Criteria) -> Iterator[int]:
    """Those that are pinned or excluded, which the search must know."""
    names = [each.casefold() for each in (*criteria.pinned, *criteria.excluded)]
    for row, known in enumerate(listed.metadata if names else ()):
        if any(_may_be_called(known, name) for name in names):
            yield row


def _may_be_called(known: Metadata, name: str) -> bool:
    """A record is named by its earthquake's time, and then by its station."""
    station = f"_{known.station_id}".casefold()
    day = f"{known.event_time:%Y%m%d}" if known.event_time else ""
    return (
        name.startswith(day)
        and station in name
        and bool(re.search(rf"{re.escape(station)}(\W|$)", name))
    )


def _search_notes(path: Path, listed: Listed, count: int, asked: int) -> Iterator[str]:
    yield phrase(
        "Of the {listed} records in ESM's flatfile, which is kept since {date}, the {count} most "
        "promising were searched by their traces.",
        listed=len(listed.metadata),
        date=datetime.date.fromtimestamp(path.stat().st_mtime).isoformat(),
        count=count,
    )
    if asked > count:
        yield phrase(
            "{count} other records are restricted, or were not to be had.", count=asked - count
        )

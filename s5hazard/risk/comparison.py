"""The damage of a stock of buildings under a spectrum, and under a second to compare it with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import BoolArray, FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution, cautions_first, note
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import NOTICE, Provenance
from s5hazard.risk.capacity import SAMPLES
from s5hazard.risk.classes import Classes
from s5hazard.risk.exceedance import MOST_UNJUDGED, Exceedance, exceedance
from s5hazard.risk.shaking import Shaking
from s5hazard.risk.stock import Stock

BRIEF_CAUTION = phrase("To compare hazard models: not a forecast of losses.")
CAUTION = caution(
    "method",
    phrase(
        "Use this to compare hazard models, and do not read it as a forecast of losses. The S5 "
        "report holds that only the differences matter. Collapse is a limit state, not a count of "
        "ruins."
    ),
)
_ASSUMED_CLASSES = note(
    "method",
    phrase(
        "Estimated: the classes' geometry, strains and drifts, which no survey of Italian "
        "buildings backs."
    ),
)
_LEFT_OUT = note("method", phrase("Shear and out-of-plane failures are left out."))
_NOT_OF_A_KIND = phrase(
    "An earthquake cannot be compared with a spectrum of hazard, since their states are counted "
    "differently. Give two of one kind."
)


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over groups of sites. A site counts only if it is known under every spectrum."""

    sites: FloatArray  # [group]
    assessed: FloatArray  # [group], the weight of its buildings
    other: FloatArray  # [group], the buildings that are not assessed
    past: FloatArray  # [spectrum, group, state], the weight that is past the state

    @property
    def shares(self) -> FloatArray:
        return np.asarray(self.past / np.where(self.assessed > 0, self.assessed, np.nan)[:, None])


@dataclass(frozen=True, eq=False)
class Comparison:
    classes: Classes
    stock: Stock
    names: tuple[str, ...]  # of the spectrum, and of any second one
    results: tuple[Exceedance, ...]
    notes: tuple[str, ...]
    provenance: Provenance

    def past(self) -> FloatArray:
        """Return the weight past each state, as [spectrum, site, state]."""
        weights = self.stock.weights[:, :, None]
        least = np.array([(each.least * weights).sum(axis=1) for each in self.results])
        most = np.array([(each.most * weights).sum(axis=1) for each in self.results])
        # A rare class that the spectrum does not quite cover leaves the whole still known.
        return np.where(most - least > MOST_UNJUDGED * weights.sum(axis=1), np.nan, least)

    def is_counted(self) -> BoolArray:
        has_spectra = [~np.isnan(each.least[:, 0, 0]) for each in self.results]
        return np.asarray(np.all(has_spectra, axis=0) & ~np.isnan(self.stock.weights[:, 0]))

    def by_site(self) -> Totals:
        weights = self.stock.weights
        return Totals(np.ones(len(weights)), weights.sum(axis=1), self.stock.other, self.past())

    def totals(self, groups: Sequence[Sequence[int]]) -> Totals:
        sites, is_counted = self.by_site(), self.is_counted()
        counted = [[site for site in group if is_counted[site]] for group in groups]

        def summed(values: FloatArray) -> FloatArray:
            nothing = np.full(values.shape[1:], np.nan)
            return np.array([values[own].sum(axis=0) if own else nothing for own in counted])

        return Totals(
            sites=np.array([len(own) for own in counted], float),
            assessed=summed(sites.assessed),
            other=summed(sites.other),
            past=np.array([summed(each) for each in sites.past]),
        )

    def estimated(self, sites: Sequence[int]) -> str:
        """Name the inputs that are estimated at any of these sites."""
        words = {word for site in sites for word in self.stock.estimated[site].split()}
        return " ".join(sorted(words | ({"capacity"} if self.classes.has_shipped else set())))


def compare(classes: Classes, stock: Stock, shakings: Sequence[Shaking]) -> Comparison:
    if len({each.is_earthquake for each in shakings}) > 1:
        raise InputError(_NOT_OF_A_KIND)
    results = tuple(exceedance(classes, each) for each in shakings)
    notes: list[str] = [CAUTION, *stock.notes, *([_ASSUMED_CLASSES] if classes.has_shipped else [])]
    notes.append(_LEFT_OUT)
    if len(motions := dict.fromkeys(each.motion for each in shakings if each.motion)) > 1:
        text = phrase(
            "The GMPEs define their motion differently ({motions}), which is part of the "
            "difference.",
            motions=join("; ", list(motions)),
        )
        notes.append(caution("method", text))
    for result, shaking in zip(results, shakings, strict=True):
        notes += [*result.notes, *shaking.notes]
    settings = {
        role: {"name": each.name, **each.provenance.settings}
        for role, each in zip(("spectrum", "against"), shakings, strict=False)
    }
    files = [file for each in shakings for file in each.provenance.inputs]
    is_of_s5 = any(each.provenance.notice.endswith(NOTICE) for each in shakings)
    return Comparison(
        classes=classes,
        stock=stock,
        names=tuple(each.name for each in shakings),
        results=results,
        notes=cautions_first(notes),
        provenance=Provenance(
            {**settings, "samples": SAMPLES},
            tuple(dict.fromkeys([*files, classes.file, *stock.files])),
            join(" ", [BRIEF_CAUTION, NOTICE if is_of_s5 else ""]),
        ),
    )

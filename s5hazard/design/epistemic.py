"""How far a site's spectrum moves with what is not known: source models, GMPEs and branches."""

import functools
import threading
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.phrases import join, phrase
from s5hazard.design.sensitivity import NO_PROBABILITY
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.alternatives import (
    MODERN_LAWS,
    WIDEST_LAW,
    at_hand_note,
    on_sources,
    other_sources,
    shipped_law,
    sources_at_hand,
    takes_other_laws,
    within_their_data,
)
from s5hazard.hazard.bilinear import D10_PERIOD_S
from s5hazard.hazard.site_curves import KeptHazard
from s5hazard.hazard.spectra import compute_hazard
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel
from s5hazard.sources.model import SourceModel

_BUILDING = threading.Lock()  # a server's threads would each take seconds to build the same models


@dataclass(frozen=True, eq=False)
class Alternatives:
    """Uniform-hazard ordinates on ground A, under each source model that covers the site."""

    sources: tuple[str, ...]
    laws: tuple[str, ...]
    sd_cm: FloatArray  # [source model, GMPE, period]; the last period is 10 s
    own_cm: float  # D10 under the model itself
    at_hand: tuple[str, ...]

    @property
    def d10_range_cm(self) -> tuple[float, float]:
        values = np.append(self.sd_cm[..., -1], self.own_cm)
        return float(np.nanmin(values)), float(np.nanmax(values))

    def statement(self) -> str:
        low_cm, high_cm = self.d10_range_cm
        said = phrase(
            "Over these source models and GMPEs, D10 runs from {low_cm:#.3g} to {high_cm:#.3g} cm, "
            "where this model gives {own_cm:#.3g} cm.",
            low_cm=low_cm,
            high_cm=high_cm,
            own_cm=self.own_cm,
        )
        return join(" ", [said, NO_PROBABILITY])

    def method(self) -> str:
        said = phrase(
            "Each GMPE is used up to the largest magnitude of its data. Larger earthquakes go to "
            "{law}, whose data reach Mw 8, and those of subduction to BC Hydro (2016).",
            law=MODERN_LAWS[WIDEST_LAW],
        )
        return join(" ", [said, at_hand_note(self.at_hand)])

    def rows(self) -> list[tuple[str, list[float]]]:
        """Return each source model's name, and its D10 under each GMPE."""
        return list(zip(self.sources, self.sd_cm[..., -1].tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class EpistemicRange:
    """Uniform-hazard ordinates on ground A, at the GMPE's own damping and component."""

    periods_s: FloatArray
    names: tuple[str, ...]  # of the tree's branches
    weights: FloatArray  # [branch], at the last period
    branch_cm: FloatArray  # [branch, period]; NaN where a branch gives no value
    alternatives: Alternatives | None


def epistemic_range(spectrum: DesignSpectrum) -> EpistemicRange:
    periods_s = np.intersect1d(spectrum.law_periods_s, TABLE_PERIODS_S)
    periods_s = periods_s[periods_s <= D10_PERIOD_S]
    tree = compute_hazard(
        Sites.at(spectrum.lon, spectrum.lat),
        model=spectrum.model,
        return_periods_y=[spectrum.return_period_y],
        periods_s=periods_s,
        by_branch=True,
    ).branches
    assert tree is not None
    return EpistemicRange(
        periods_s=periods_s,
        names=tree.names,
        weights=tree.weights[:, -1],
        branch_cm=tree.sd_cm[0, 0].astype(float),
        alternatives=alternatives(spectrum, tuple(periods_s.tolist())),
    )


def alternatives(
    spectrum: DesignSpectrum, periods_s: tuple[float, ...] = (D10_PERIOD_S,)
) -> Alternatives | None:
    """Return None for a motion that the published GMPEs do not predict."""
    if not takes_other_laws(spectrum.model):
        return None
    with _BUILDING:
        at_hand = sources_at_hand()
        laws, hazards = _hazards(spectrum.model, at_hand, periods_s)
    found = {
        name: [e.at(spectrum.lon, spectrum.lat).levels_at(spectrum.return_period_y) for e in own]
        for name, own in hazards.items()
    }
    covering = {name: own for name, own in found.items() if not np.isnan(own).any()}
    if not covering:
        return None
    return Alternatives(
        sources=tuple(covering),
        laws=laws,
        sd_cm=np.array(list(covering.values())),
        own_cm=spectrum.d10_cm,
        at_hand=tuple(each.name for each in at_hand),
    )


@functools.lru_cache(maxsize=2)
def _hazards(
    model: HazardModel, at_hand: tuple[SourceModel, ...], periods_s: tuple[float, ...]
) -> tuple[tuple[str, ...], dict[str, list[KeptHazard]]]:
    """Return the GMPEs' labels, and each source model's hazard under each."""
    laws = {label: shipped_law(name) for name, label in MODERN_LAWS.items()}
    if len(model.laws) == 1 and (own := model.laws[0][0]).name not in MODERN_LAWS:
        laws = {own.name: own} | laws
    laws = {label: law for label, law in laws.items() if law.covers(D10_PERIOD_S)}
    models = {" + ".join(each.name for each, _ in model.sources): model}
    for each in other_sources(model, at_hand):
        models.setdefault(each.name, on_sources(model, each))
    return tuple(laws), {
        name: [KeptHazard(within_their_data(each, law), periods_s) for law in laws.values()]
        for name, each in models.items()
    }

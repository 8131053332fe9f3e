"""The spectra of a damage scenario at its sites, as arrays."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import Note, about, caution, note, notes_on
from s5hazard.core.phrases import Phrase, compose, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.laws.law import Law
from s5hazard.laws.scenario import ScenarioMotion
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of, require_5_pct_horizontal

# The report's 2,500 years is 2% in 50, and the code's tables end at 2,475.
RETURN_PERIODS_Y = (72.0, 475.0, 2475.0)
FORMULA_PERIODS_S = np.geomspace(0.01, 20, 765)  # in steps of 1%, for spectra that have a formula
_RIGID_S = 0.001
EARTHQUAKE_NOTICE = phrase("One earthquake's motion: not hazard, and not a design action.")
Spectra: TypeAlias = AnySpectrum | Sequence[AnySpectrum] | ScenarioMotion


@dataclass(frozen=True, eq=False)
class Shaking:
    """Spectra at 5% damping, which are straight in log-log between their periods."""

    name: str
    periods_s: tuple[FloatArray, ...]  # for each limit state
    sd_cm: tuple[FloatArray, ...]  # likewise, each [site, period]; NaN where a site has none
    notes: tuple[str, ...]
    provenance: Provenance
    is_earthquake: bool = False
    motion: str | None = None  # what its GMPEs predict


def shaking_of(spectra: Spectra) -> Shaking:
    """Return one site's shaking, from one spectrum or from one for each limit state."""
    if isinstance(spectra, ScenarioMotion):
        return _of_prediction(spectra)
    given: list[Any] = list(spectra) if isinstance(spectra, list | tuple) else [spectra]
    if len(given) not in (1, 3) or not all(isinstance(each, AnySpectrum) for each in given):
        raise InputError(
            phrase(
                "Give one spectrum, or three: for light damage, severe damage and collapse. They "
                "come from design_spectrum, code_spectrum, target_of, read_spectrum or predict."
            )
        )
    demands = [demand_of(each) for each in given]
    if any(_is_above(*pair) for pair in itertools.pairwise(demands)):
        raise InputError(phrase("Give the three spectra in rising order of return period."))
    periods_s, sd_cm = [], []
    notes = [each for demand in demands for each in demand.notes]
    for spectrum, demand in zip(given, demands, strict=True):
        first_s, last_s = demand.range_s
        own_s = spectrum.periods_s if isinstance(spectrum, TabulatedSpectrum) else np.empty(0)
        at_s = np.unique([*FORMULA_PERIODS_S, *own_s, first_s, last_s])
        periods_s.append(at_s[(at_s > 0) & (at_s >= first_s) & (at_s <= last_s)])
        sd_cm.append(demand.sd_cm(periods_s[-1])[None])
        if isinstance(spectrum, TabulatedSpectrum) and spectrum.has_origin and first_s > _RIGID_S:
            # A straight line from the origin is straight in log-log too.
            periods_s[-1] = np.append(_RIGID_S, periods_s[-1])
            sd_cm[-1] = np.append(sd_cm[-1][0, 0] * _RIGID_S / first_s, sd_cm[-1])[None]
            text = phrase(
                "{name} is taken as straight from its row at 0 s to that at {period_s:g} s.",
                name=demand.name,
                period_s=first_s,
            )
            notes.append(note("reading", text))
    # That a curve is under the code's bears on design. Here it is what is being compared.
    on_design = notes_on(notes, "design", "uhs", "no code", "envelope")
    repeats = 3 // len(given)
    return Shaking(
        name=_merged([each.name for each in demands]),
        periods_s=tuple(periods_s * repeats),
        sd_cm=tuple(sd_cm * repeats),
        notes=tuple(dict.fromkeys(each for each in notes if each not in on_design)),
        provenance=Provenance(
            {"spectra": [dict(each.provenance.settings) for each in demands]},
            tuple(dict.fromkeys(file for each in demands for file in each.provenance.inputs)),
            demands[0].provenance.notice,
        ),
        motion=None if demands[0].is_code else demands[0].provenance.settings.get("motion"),
    )


def _is_above(demand: Demand, other: Demand) -> bool:
    """Tell whether a spectrum is the greater at every period that both have."""
    firsts_s, lasts_s = zip(demand.range_s, other.range_s, strict=True)
    at_s = FORMULA_PERIODS_S[
        (max(firsts_s) <= FORMULA_PERIODS_S) & (min(lasts_s) >= FORMULA_PERIODS_S)
    ]
    return bool(at_s.size and (demand.sd_cm(at_s) > other.sd_cm(at_s)).all())


def _merged(names: Sequence[object]) -> str:
    """Return one title for several, which says once what they share."""
    distinct = list(dict.fromkeys(names))
    phrases = [each for each in distinct if isinstance(each, Phrase) and not each.has_words]
    if len(phrases) == len(distinct) > 1 and len({each.template for each in phrases}) == 1:
        parts = {key: _merged([each.values[key] for each in phrases]) for key in phrases[0].values}
        return compose(phrases[0].template, **parts)
    return join(" / ", distinct)


def earthquake_title(mw: float, law: Law) -> str:
    return phrase("Median motion of Mw {mw:g}, GMPE {law}", mw=mw, law=law.name)


def earthquake_notes() -> list[Note]:
    scatter = phrase(
        "The earthquake's spectrum is the GMPE's median. Its scatter is left out, so damage is "
        "too little where it is rare, and too much where it is common."
    )
    order = phrase("A building counts as past a state only if it is past the lighter ones too.")
    return [caution("method", scatter), note("method", order)]


def require_spectrum(law: Law, periods_s: FloatArray) -> None:
    require_5_pct_horizontal(law.damping_pct, law.component == "vertical", phrase("The GMPE"))
    if len(periods_s) < 2:
        raise InputError(
            phrase("The GMPE {law} gives no spectrum here. Use one with periods.", law=law.name)
        )


def _of_prediction(motion: ScenarioMotion) -> Shaking:
    pairs = zip(motion.measures, motion.median, strict=True)
    points = sorted({at: cm for at, cm in pairs if not isinstance(at, str) and at > 0}.items())
    periods_s, sd_cm = np.array(points, float).reshape(-1, 2).T
    require_spectrum(motion.law, periods_s)
    stated = {name: each for name, each in motion.inputs.items() if not np.isnan(each)}
    return Shaking(
        name=join(", ", [earthquake_title(motion.scenario.mw, motion.law), _distance(motion)]),
        periods_s=(periods_s,) * 3,
        sd_cm=(sd_cm[None],) * 3,
        notes=(*earthquake_notes(), *about("site", motion.notes)),
        provenance=Provenance(
            {"law": motion.law.name, **stated}, motion.law.files, EARTHQUAKE_NOTICE
        ),
        is_earthquake=True,
        motion=motion.law.motion,
    )


def _distance(motion: ScenarioMotion) -> str:
    given, name = motion.scenario.inputs(), motion.law.main_distance
    symbol = name.removesuffix("_km").capitalize()
    return compose(
        "{r} {km:.1f} km, Vs30 {vs30:g} m/s", r=symbol, km=given[name], vs30=given["vs30"]
    )

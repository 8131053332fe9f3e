"""The records that a structure is put under, each with its scale factor."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar, runtime_checkable

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import distance_km
from s5hazard.core.notes import caution
from s5hazard.core.parallel import Progress, core_count, no_progress
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.trace import Trace
from s5hazard.structures.demand import AnySpectrum, demand_of

_Value = TypeVar("_Value")
_SAME_PLACE_KM = 3.0  # about half the spacing of the code's grid


@runtime_checkable
class SelectedRecords(Protocol):
    """A selection, as made or as saved. The two packages do not import each other."""

    @property
    def target(self) -> TabulatedSpectrum:
        """The spectrum that it was selected for."""

    def for_structure(self, period_s: float) -> tuple[list[Trace], list[InputFile], list[str]]:
        """Return its scaled traces, their files, and notes for a structure of this period."""


@dataclass(frozen=True, eq=False)
class Shaking:
    traces: list[Trace]
    unscaled_cm: FloatArray  # each one's elastic displacement at the structure's period
    scales: FloatArray
    hazard_curve: tuple[FloatArray, FloatArray] | None  # of that displacement
    name: str
    scaled_to: str | None
    set_notes: Sequence[str]
    spectrum_notes: Sequence[str]
    provenance: Provenance

    def for_each(
        self,
        work: Callable[[int, Trace], _Value],
        progress: Progress = no_progress,
        stage: str = "",
    ) -> list[_Value]:
        """Work on the records on all cores. An error drops the records that have not begun."""
        found = []
        with ThreadPoolExecutor(core_count()) as pool:
            for each in pool.map(work, range(len(self.traces)), self.traces):
                found.append(each)
                progress(stage, len(found), len(self.traces))
        return found


def shaking_of(
    records: Sequence[Trace] | SelectedRecords,
    period_s: float,
    damping_pct: float,
    scale_to: AnySpectrum | None,
    site: DesignSpectrum | None,
) -> Shaking:
    files: list[InputFile] = []
    set_notes: list[str] = []
    if isinstance(records, SelectedRecords):
        traces, files, set_notes = records.for_structure(period_s)
        name = phrase("{count} records, scaled as in their selection", count=len(traces))
        if scale_to is None:
            set_notes = [*set_notes, _target_note(records.target, site)]
    else:
        traces = [records] if isinstance(records, Trace) else list(records)
        name = phrase("{count} records, as given", count=len(traces))
    unscaled_cm = np.ravel(
        [displacement_spectrum(r.accel_cm_s2, r.dt_s, period_s, damping_pct) for r in traces]
    )
    if not (unscaled_cm.size and unscaled_cm.all()):
        raise InputError(phrase("Give at least one record, and none that has no motion."))
    demand = None if scale_to is None else demand_of(scale_to)
    of_site = demand_of(site) if site else None  # which refuses vertical motion
    if demand:
        name = phrase("{count} records, scaled to {name}", count=len(traces), name=demand.name)
    elif site:
        name = phrase(
            "{records}; hazard of {place}, ground {category}",
            records=name,
            place=site.place or phrase("the site"),
            category=site.ground.category,
        )
    spectrum_notes = list(demand.notes if demand else of_site.notes if of_site else ())
    if site and demand and demand.is_code:
        spectrum_notes.append(
            phrase(
                "The annual rates are from the S5 hazard curve, and not from the code's hazard, "
                "which at short periods is often higher."
            )
        )
    curve = replace(site, damping_pct=damping_pct).hazard_curve(period_s) if site else None
    made_from = site.provenance if site else demand.provenance if demand else Provenance({}, ())
    return Shaking(
        traces=traces,
        unscaled_cm=unscaled_cm,
        scales=demand.at(period_s, damping_pct) / unscaled_cm if demand else np.ones(len(traces)),
        hazard_curve=curve,
        name=name,
        scaled_to=demand.name if demand else None,
        set_notes=set_notes,
        spectrum_notes=spectrum_notes,
        provenance=made_from.extended(*files),
    )


def _target_note(target: TabulatedSpectrum, site: DesignSpectrum | None) -> str:
    """Name a set's target. It is a caution unless that is of the site's place and ground."""
    text = phrase("The set was selected for {target}.", target=target.name)
    if not site:
        return text
    apart_km = distance_km(*target.lon_lat, site.lon, site.lat) if target.lon_lat else math.inf
    if apart_km <= _SAME_PLACE_KM and target.ground == site.ground.category:
        return text
    remedy = phrase(
        "Its response may not be that of this site and ground. Scale it to their spectrum, or "
        "select again."
    )
    return caution("method", join(" ", [text, remedy]))

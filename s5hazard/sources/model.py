"""A source model: zones and faults, with rates on each of its branches."""

import functools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.core.settings import checked_weights
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitude_bins import rates_above
from s5hazard.sources.magnitudes import GutenbergRichter, MagnitudeDistribution, with_maximum
from s5hazard.sources.membership import region_key
from s5hazard.sources.surfaces import Mesh
from s5hazard.sources.zones import Zone

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

MEAN_BRANCH = "mean of its branches"  # stands for more branches than can be listed
_Magnitudes = Mapping[str, MagnitudeDistribution]


@dataclass(frozen=True, eq=False, repr=False)
class SourceModel(Result):
    """A seismic source model, as `load_zones` returns it. Pass it on as `zones=`.

    It has area sources (zones), point sources and faults, with a magnitude-frequency distribution
    on each branch of its logic tree. `to_dataframe` lists them.

    Attributes
    ----------
    name
        What results call it.
    branch_weights
        The weight of each branch, by name.
    notes
        What a user should know, such as implausible rates. They go with every result.
    """

    name: str
    zones: tuple[Zone, ...]
    branch_weights: Mapping[str, float]
    files: tuple[InputFile, ...]
    only_for_italy: bool = False
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    fitted_to_year: int | None = None  # the last of the catalogue that gave its rates

    @property
    def every_source(self) -> tuple[Zone | Fault, ...]:
        return (*self.zones, *self.faults)

    @functools.cached_property
    def mw_range(self) -> tuple[float, float]:
        least, most = zip(*map(self.mw_span, self.every_source), strict=True)
        return min(least), max(most)

    @property
    def shallowest_km(self) -> float:
        """The least depth of a zone's hypocentres or of a fault's top."""
        tops_km = [each.surface.top_km for each in self.faults]
        return min(tops_km + [min(each.depths_km) for each in self.zones])

    @property
    def fault_meshes(self) -> tuple[Mesh, ...]:
        """Every fault's surface, with the sections that ruptures share given once."""
        return tuple(dict.fromkeys(mesh for each in self.faults for mesh in each.surface.meshes))

    @functools.cached_property
    def regions(self) -> dict[str, str]:
        """The tectonic regions, as `region_key` gives them, each mapped to a spelling of it."""
        names = dict.fromkeys(each.membership.region for each in self.every_source)
        return {region_key(name): name for name in names}

    def of_regions(self, keys: Collection[str]) -> "SourceModel":
        if self.regions.keys() <= set(keys):
            return self
        return replace(
            self,
            zones=tuple(each for each in self.zones if region_key(each.membership.region) in keys),
            faults=tuple(
                each for each in self.faults if region_key(each.membership.region) in keys
            ),
        )

    @property
    def contents(self) -> str:
        branches = ", ".join(f"{name} {weight:g}" for name, weight in self.branch_weights.items())
        return f"zones: {len(self.zones)}; faults: {len(self.faults)}; branches: {branches}"

    def _summary(self) -> tuple[str, Rows]:
        rate = mean_rates_above(self, 6).sum()
        weights = (f"{name} {weight:g}" for name, weight in self.branch_weights.items())
        return self.name, [
            ("Zones", str(len(self.zones))),
            ("Faults", str(len(self.faults))),
            ("Branches", first_few(weights, 6)),
            ("Mw", "{:g} to {:g}".format(*self.mw_range)),
            ("Regions", first_few(filter(None, self.regions.values()), 8)),
            ("From Mw 6", f"{rate:.3g} earthquakes a year"),
        ]

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the sources, with rates that are the weighted mean of the branches.

        Returns
        -------
        pandas.DataFrame
            A row for each source: `source`, `kind` ("area", "point", "whole fault" or "floating"),
            `area_km2`, `mean_depth_km`, `rakes_deg` (as text), `mw_min`, `mw_max`, the
            `annual_rate` of all its earthquakes, and `annual_rate_from_mw_6`; then
            `tectonic_region`, if any source has one.
        """
        import pandas as pd

        return with_notes(pd.DataFrame(source_rows(self)), self)

    def plot(
        self, ax: "Axes | None" = None, *, region: str | Sequence[float] | None = None
    ) -> "Axes":
        """Map the sources, with zones shaded by their rate of earthquakes from Mw 5 per unit area.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.
        region
            Italian regions, as in "Umbria,Marche", or west, south, east and north in degrees. By
            default, the whole model.

        Returns
        -------
        matplotlib.axes.Axes
            Its coordinates are longitude and latitude.
        """
        from s5hazard.render.sources.notebook import plot_model

        return plot_model(self, ax, region)

    def mw_span(self, source: Zone | Fault) -> tuple[float, float]:
        """Return a source's least and greatest magnitude on any branch."""
        breaks = [mw for name in self.branch_weights for mw in source.magnitudes[name].breaks_mw]
        return min(breaks), max(breaks)

    def reweighted(self, weights: Mapping[str, float]) -> "SourceModel":
        """The same model under other weights. A branch that is left out gets none."""
        names = [name.lower() for name in weights]
        for name in names:
            if name not in self.branch_weights:
                hint = choices_hint(name, self.branch_weights)
                raise InputError(f"branches: {self.name} has no branch {name!r}. {hint}")
        if len(set(names)) < len(names):
            raise InputError("branches: a branch is named twice. Keep one.")
        checked = checked_weights(weights.values(), "branches")
        return replace(
            self, branch_weights={name: w for name, w in zip(names, checked, strict=True) if w}
        )

    def with_mmax_shifts(self, shifts: Mapping[float, float]) -> "SourceModel":
        """Split each branch into one for each shift of the maximum magnitude."""
        if not all(-1 <= each <= 1 for each in shifts):
            raise InputError("mmax_shifts: give each shift from -1 to 1, as a change of magnitude.")
        weights = checked_weights(shifts.values(), "mmax_shifts")
        split = {
            f"{branch}, Mmax{shift:+g}": (branch, shift, branch_weight * weight)
            for branch, branch_weight in self.branch_weights.items()
            for shift, weight in zip(shifts, weights, strict=True)
            if weight
        }
        fixed = [
            each.label
            for each in self.every_source
            if not all(isinstance(one, GutenbergRichter) for one in each.magnitudes.values())
        ]
        if len(fixed) == len(self.every_source):
            raise InputError(
                f"mmax_shifts: {self.name} has no uncut Gutenberg-Richter source whose maximum "
                "could move. Remove the key."
            )

        def shifted(own: MagnitudeDistribution, shift: float) -> MagnitudeDistribution:
            if shift and isinstance(own, GutenbergRichter):
                return with_maximum(own, own.breaks_mw[-1] + shift)
            return own

        model = self.with_magnitudes(
            lambda own: {
                name: shifted(own[branch], shift) for name, (branch, shift, _) in split.items()
            }
        )
        note = f"Mmax is not shifted for {first_few(fixed)}, whose magnitudes are listed or cut."
        return replace(
            model,
            branch_weights={name: weight for name, (_, _, weight) in split.items()},
            notes=(*self.notes, *([note] if fixed else [])),
        )

    def with_magnitudes(self, change: Callable[[_Magnitudes], _Magnitudes]) -> "SourceModel":
        return replace(
            self,
            zones=tuple(replace(each, magnitudes=change(each.magnitudes)) for each in self.zones),
            faults=tuple(replace(each, magnitudes=change(each.magnitudes)) for each in self.faults),
        )


def mean_rates_above(model: SourceModel, mw: float) -> FloatArray:
    """Return every source's annual rate from a magnitude, as the weighted mean of the branches."""
    return rates_above([each.magnitudes for each in model.every_source], model.branch_weights, mw)


def mean_rate_above(model: SourceModel, source: Zone | Fault, mw: float) -> float:
    return rates_above([source.magnitudes], model.branch_weights, mw).item()


def source_rows(model: SourceModel) -> list[dict[str, object]]:
    rates = (mean_rates_above(model, mw).tolist() for mw in (0, 6))
    has_regions = any(model.regions)
    return [
        _row(model, source)
        | {"annual_rate": of_all, "annual_rate_from_mw_6": from_6}
        | ({"tectonic_region": source.membership.region} if has_regions else {})
        for source, of_all, from_6 in zip(model.every_source, *rates, strict=True)
    ]


def _row(model: SourceModel, source: Zone | Fault) -> dict[str, object]:
    if isinstance(source, Fault):
        surface = source.surface
        kind = "floating" if source.size else "whole fault"
        area_km2 = surface.area_km2
        depth_km = (surface.top_km + surface.bottom_km) / 2
        rakes_deg = [source.rake_deg]
    else:
        kind = "point" if source.is_point else "area"
        area_km2 = source.area_km2()
        depth_km = float(np.dot(source.depths_km, source.depth_weights))
        rakes_deg = [each.rake_deg for each in source.planes]
    mw_min, mw_max = model.mw_span(source)
    return {
        "source": source.label,
        "kind": kind,
        "area_km2": round(area_km2),
        "mean_depth_km": depth_km,
        "rakes_deg": " ".join(f"{each:g}" for each in rakes_deg if not math.isnan(each)),
        "mw_min": round(mw_min, 6),
        "mw_max": round(mw_max, 6),
    }

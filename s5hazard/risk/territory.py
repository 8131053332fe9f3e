"""The spectra of many municipalities: those of S5, the code's, or one earthquake's."""

import functools
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import is_italy_swapped
from s5hazard.core.ground import Ground
from s5hazard.core.notes import about, after_name, caution, note
from s5hazard.core.oscillators import STANDARD_PERIODS_S
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.code.grid import NtcGrid, OffGridError, at_return_period
from s5hazard.design.code.parameters import NtcParameters
from s5hazard.design.code.site import CODE_NOTICE
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.design.curves import CURVE_NAMES
from s5hazard.hazard.coverage import require_d10
from s5hazard.hazard.scenario_field import Event, motion_field
from s5hazard.hazard.site_factor import site_factor
from s5hazard.hazard.site_terms import site_factor_notes
from s5hazard.hazard.spectra import Hazard, compute_hazard
from s5hazard.places.municipalities import Municipality
from s5hazard.places.plain import in_the_plain, plain_caution
from s5hazard.places.sites import Sites
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model
from s5hazard.risk.shaking import (
    EARTHQUAKE_NOTICE,
    FORMULA_PERIODS_S,
    RETURN_PERIODS_Y,
    Shaking,
    earthquake_notes,
    earthquake_title,
    require_spectrum,
)
from s5hazard.structures.demand import require_5_pct_horizontal

CURVES = ("design", "uhs", "ntc")
_PERIODS_S = FORMULA_PERIODS_S[::2]  # half as many as for one site, to spare memory


@dataclass(frozen=True, eq=False)
class Territory:
    """Municipalities, each taken at its centre and all on one ground."""

    towns: Sequence[Municipality]
    ground: Ground
    progress: Progress

    @functools.cached_property
    def points(self) -> FloatArray:
        return np.array([(town.lon, town.lat) for town in self.towns])

    @functools.cached_property
    def _hazards(self) -> dict[int, Hazard]:
        return {}

    def _hazard(self, model: HazardModel) -> Hazard:
        if id(model) not in self._hazards:  # two curves of one model share its integral
            self._hazards[id(model)] = compute_hazard(
                Sites.at(*self.points.T),
                model=model,
                return_periods_y=RETURN_PERIODS_Y,
                progress=self.progress,
            )
        return self._hazards[id(model)]

    def _titled(self, *parts: str) -> str:
        ground = phrase("ground {category}", category=self.ground.category)
        if self.ground.category != "A":
            ground = compose("{ground} ({vs30:g} m/s)", ground=ground, vs30=self.ground.vs30)
        return join(", ", [*parts, ground])

    def _settings(self) -> dict[str, object]:
        return {"ground": self.ground.category, "vs30": self.ground.vs30}

    def of_s5(self, curve: str, model: HazardModel) -> Shaking:
        require_5_pct_horizontal(model.damping_pct, model.is_vertical, phrase("The GMPE"))
        if curve == "design":
            require_d10(model)
        hazard = self._hazard(model)
        periods_s, rock_cm = hazard.periods_s, hazard.sd_cm
        if curve == "design":
            assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
            periods_s = _PERIODS_S[: np.searchsorted(_PERIODS_S, periods_s[-1], "right")]
            rock_cm = hazard.d10_cm[..., None] * np.minimum(periods_s / hazard.td_s[..., None], 1)
        notes = list[str](about("site", [*hazard.notes, *site_factor_notes(model, [self.ground])]))
        if deep := int(in_the_plain(*self.points.T).sum()):
            name = phrase("In {count} of the municipalities", count=deep)
            notes.append(after_name(name, plain_caution()))
        return Shaking(
            name=self._titled(CURVE_NAMES[curve], model_mention(model), _years()),
            periods_s=(periods_s,) * 3,
            sd_cm=tuple(rock_cm.swapaxes(0, 1) * site_factor(periods_s, self.ground)),
            notes=tuple(notes),
            provenance=hazard.provenance.extended(curve=curve, **self._settings()),
            motion=model.motion,
        )

    def of_the_code(self, grid: NtcGrid) -> Shaking:
        sd_cm = np.full((3, len(self.towns), len(_PERIODS_S)), np.nan)
        for site, town in enumerate(self.towns):
            try:
                weights, values = grid.values_at(town.lon, town.lat)
            except OffGridError:
                continue
            for state, years in enumerate(RETURN_PERIODS_Y):
                ag_g, f0, tc_star_s = (weights @ at_return_period(values, years)).tolist()
                spectrum = NtcSpectrum(NtcParameters(ag_g, f0, tc_star_s), self.ground.category)
                sd_cm[state, site] = spectrum.sd_cm_at(_PERIODS_S)
        settings = {"curve": "ntc", "return_periods_y": RETURN_PERIODS_Y, **self._settings()}
        return Shaking(
            name=self._titled(CURVE_NAMES["ntc"], _years()),
            periods_s=(_PERIODS_S,) * 3,
            sd_cm=tuple(sd_cm),
            notes=(),
            provenance=Provenance(settings, grid.files, CODE_NOTICE),
        )

    def of_earthquake(self, event: Event, model: HazardModel) -> Shaking:
        if len(model.laws) > 1:
            raise InputError(phrase("An earthquake takes one GMPE, and not a logic tree."))
        if is_italy_swapped(event.lon, event.lat):
            raise InputError(phrase("Longitude and latitude look swapped: exchange them."))
        law, ground = model.laws[0][0], self.ground
        ends_s = law.periods_s[[0, -1]] if law.periods_s.size else law.periods_s
        periods_s = np.array([t for t in np.union1d(STANDARD_PERIODS_S, ends_s) if law.covers(t)])
        require_spectrum(law, periods_s)
        vs30 = None if ground.vs30_is_assumed else ground.vs30
        lon, lat = self.points.T
        fields = [
            motion_field(event, law, each, lon, lat, ground.category, vs30)
            for each in periods_s.tolist()
        ]
        # One of a field's notes is about a file that only `scenario` writes.
        own = [each for each in fields[0].notes if "in_range.tif" not in each]
        notes = [*earthquake_notes(), *(note("site", each) for each in own)]
        if outside := int((fields[0].in_range == 0).sum()):
            text = phrase(
                "Municipalities outside the GMPE's data ({data}), where it is extrapolated: "
                "{count}.",
                data=law.range_label,
                count=outside,
            )
            notes.append(caution("site", text))
        where = phrase(
            "{depth_km:g} km under lon {lon:g}, lat {lat:g}",
            depth_km=event.depth_km,
            lon=event.lon,
            lat=event.lat,
        )
        given = {name: each for name, each in asdict(event).items() if each is not None}
        return Shaking(
            name=self._titled(earthquake_title(event.mw, law), where),
            periods_s=(periods_s,) * 3,
            sd_cm=(np.array([each.median for each in fields]).T,) * 3,
            notes=tuple(notes),
            provenance=Provenance(
                {**given, "law": law.name, **self._settings()}, law.files, EARTHQUAKE_NOTICE
            ),
            is_earthquake=True,
            motion=law.motion,
        )


def model_mention(model: HazardModel) -> str:
    """Name a hazard model in a title, unless it is the default one."""
    return "" if model is default_model() else model.title


def _years() -> str:
    return join(" / ", [phrase("{years:.0f} years", years=each) for each in RETURN_PERIODS_Y])

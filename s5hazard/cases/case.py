"""A designer's case: the options that the commands, a table of sites and the web API share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from s5hazard.core.errors import InputError, OutsideModelError
from s5hazard.core.ground import VS30_BANDS
from s5hazard.core.notes import about
from s5hazard.core.numbers import typed_number, typed_periods_s
from s5hazard.core.option import option, options_of, typed_values
from s5hazard.core.phrases import join, phrase

if TYPE_CHECKING:
    from s5hazard.basins.vectors import BasinMap
    from s5hazard.design.basin import Basin
    from s5hazard.design.code.grid import NtcGrid, NtcIslands
    from s5hazard.design.code.limit_states import LimitState
    from s5hazard.design.code.site import CodeHazard, SiteSpectrum
    from s5hazard.design.spectrum import DesignSpectrum
    from s5hazard.psha.model import HazardModel

LIFE_OPTIONS = ("limit_state", "nominal_life", "use_class", "cu")
_OF_THE_CODE = ("ntc", "envelope", "ntc-design", "joined")
_OF_S5 = ("design", "uhs", "envelope")


@dataclass(frozen=True)
class Context:
    """What the spectra of any case are computed from."""

    model: "HazardModel"
    grid: "NtcGrid | NtcIslands | None" = None  # the islands alone, until there is a grid
    basins: "BasinMap | None" = None


@dataclass(frozen=True)
class Wanted:
    """What is asked of a case's spectra, besides the usual tables."""

    curve: str | None = None
    q: float | None = None
    periods_s: tuple[float, ...] | None = None

    @classmethod
    def typed(
        cls,
        curve: str | None,
        q: str | None,
        periods: str | None,
        label: Callable[[str], str] = str,
    ) -> "Wanted":
        from s5hazard.design.curves import checked_curve

        return cls(
            checked_curve(curve) if curve else None,
            typed_number(q, label("q"), 1, 10) if q else None,
            typed_periods_s(periods, label("periods")) if periods else None,
        )

    def require(self, spectrum: "SiteSpectrum") -> None:
        """Refuse a result that lacks a curve that was asked for."""
        from s5hazard.design.curves import require_curve

        if self.curve:
            require_curve(spectrum, self.curve)
        if self.q:
            require_curve(spectrum, "ntc-design")


@dataclass(frozen=True)
class Case:
    """A site and the options of its spectra. None stands for what was not given."""

    place: str | None = option(
        metavar="[PLACE]",
        help='A municipality, such as Udine, "Castro (LE)" or the ISTAT code 066049.',
        group="site",
        headings="comune town municipality città citta",
    )
    lon: float | None = option(
        metavar="DEG",
        help="Longitude in degrees east, in place of a name.",
        span=(-180, 180),
        group="site",
    )
    lat: float | None = option(
        metavar="DEG", help="Latitude in degrees north.", span=(-90, 90), group="site"
    )
    limit_state: str | None = option(
        metavar="SLO|SLD|SLV|SLC",
        help="The building code's limit state, which sets the return period. `spectrum` also "
        "takes all.  [default: SLV]",
        headings="stato_limite sl s.l",
        label=phrase("Limit state"),
        section="time",
        choices=(phrase("none"), "SLO", "SLD", "SLV", "SLC", phrase("all")),
    )
    return_period: float | None = option(
        metavar="YEARS",
        help="The return period, from 10 to 10000 years.  [default: 475]",
        span=(10, 1e4),
        group="time",
        headings="tr t_r t.r periodo_di_ritorno periodo_ritorno tempo_di_ritorno",
        units="y anni years",
        label=phrase("Return period (y)"),
        section="time",
    )
    nominal_life: float | None = option(
        metavar="YEARS",
        help="The building's nominal life V_N.  [default: 50]",
        span=(1, 2000),
        headings="vita_nominale vn v_n v.n",
        units="y anni years",
        label=phrase("Nominal life (y)"),
        section="life",
    )
    use_class: str | None = option(
        metavar="I-IV",
        help="The building's use class.  [default: II]",
        group="use",
        headings="classe_d_uso classe_uso",
        label=phrase("Use class"),
        section="life",
        choices=("II", "I", "III", "IV"),
    )
    cu: float | None = option(
        metavar="C_U",
        help="The use coefficient as a number, such as 2.5.",
        span=(0.7, 10),
        group="use",
        headings="c_u c.u coefficiente_d_uso",
        label=phrase("Or CU"),
        section="life",
    )
    ground: str | None = option(
        metavar="A-E",
        help="The ground class.  [default: A]",
        group="ground",
        label=phrase("Ground"),
        choices=tuple("ABCDE"),
    )
    vs30: float | None = option(
        metavar="M/S",
        help="Mean shear-wave velocity of the top 30 m, from 100 m/s. On shallower bedrock, give "
        "Vs,eq.",
        span=(100, 4000),
        group="ground",
        label="Vs30 / Vs,eq (m/s)",
    )
    damping: float | None = option(
        metavar="PERCENT",
        help="Viscous damping.  [default: the GMPE's own, 5 for s5]",
        span=(0, 100),
        headings="smorzamento xi ξ",
        units="pct",
        label=phrase("Damping (%)"),
    )
    vertical: bool | None = option(
        is_switch=True,
        help="Use vertical motion, and not horizontal.",
        headings="verticale",
        label=phrase("Component"),
        choices=(phrase("horizontal"), phrase("vertical")),
    )
    ag: float | None = option(
        metavar="G",
        help="The code's peak ground acceleration. With F0 and Tc*, it replaces the grid.",
        span=(0, 0.9),
        group="code",
        headings="a_g",
        units="g",
        curves=_OF_THE_CODE,
        label="ag (g)",
        section="code",
    )
    f0: float | None = option(
        metavar="F0",
        help="The code's amplification F0.",
        span=(2, 4),
        group="code",
        headings="fo f_0",
        curves=_OF_THE_CODE,
        label="F0",
        section="code",
    )
    tc_star: float | None = option(
        metavar="S",
        help="The code's corner period Tc*.",
        span=(0, 1.5),
        group="code",
        headings="tc tcstar t_c",
        units="s",
        curves=_OF_THE_CODE,
        label="Tc* (s)",
        section="code",
    )
    topography: str | None = option(
        metavar="T1-T4",
        help="The topographic class, for the code's spectrum.  [default: T1]",
        headings="topografia categoria_topografica cat._topografica",
        curves=_OF_THE_CODE,
        label=phrase("Topography"),
        section="code",
        choices=("T1", "T2", "T3", "T4"),
    )
    basin_depth: float | None = option(
        metavar="M",
        help="Thickness of an alluvial basin's sediments at its centre, in m.",
        span=(5, 1e4),
        headings="profondità_bacino profondita_bacino",
        units="m",
        curves=_OF_S5,
        label=phrase("Depth (m)"),
        section="basin",
    )
    basin_vs: float | None = option(
        metavar="M/S",
        help="Mean shear-wave velocity of the basin's sediments, in m/s.",
        span=(100, 2500),
        headings="vs_bacino",
        units="m_s",
        curves=_OF_S5,
        label=phrase("Sediments' Vs (m/s)"),
        section="basin",
    )
    basin_width: float | None = option(
        metavar="M",
        help="Width of the basin, in m.  [default: from the map of basins]",
        span=(100, 5e5),
        headings="larghezza_bacino",
        units="m",
        curves=_OF_S5,
        label=phrase("Width (m)"),
        section="basin",
    )
    flank_distance: float | None = option(
        metavar="M",
        help="Distance from the site to the basin's flank, in m.  [default: from the map of "
        "basins]",
        span=(0, 5e5),
        headings="distanza_dal_bordo",
        units="m",
        curves=_OF_S5,
        label=phrase("From the flank (m)"),
        section="basin",
    )
    bedrock_vs: float | None = option(
        metavar="M/S",
        help="Shear-wave velocity of the bedrock in m/s, to check that the basin's rule applies.",
        span=(100, 5000),
        headings="vs_substrato",
        units="m_s",
        curves=_OF_S5,
        label=phrase("Bedrock's Vs (m/s)"),
        section="basin",
    )

    @classmethod
    def typed(cls, given: Mapping[str, str | None], label: Callable[[str], str] = str) -> "Case":
        """Read the options from text. `label` says what a message calls each."""
        return cls(**typed_values(cls, given, label))

    def given(self) -> dict[str, Any]:
        return {name: value for name in OPTIONS if (value := getattr(self, name)) is not None}

    def without_effect_on(self, curve: str) -> dict[str, Any]:
        """Return the options given that do not change this curve."""
        return {
            name: value
            for name, value in self.given().items()
            if curve not in (OPTIONS[name].curves or [curve])
        }

    def over(self, defaults: "Case") -> "Case":
        """Return this case, with the defaults for each question that it leaves open."""
        own = self.given()
        answered = {OPTIONS[name].group for name in own} - {""}
        dropped = {name for name, each in OPTIONS.items() if each.group in answered}
        if defaults.ground == "E" and self.vs30 and self.vs30 <= VS30_BANDS["E"][1]:
            dropped.remove("ground")  # no Vs30 gives E, so it answers only half of the question
        life = set(LIFE_OPTIONS)
        dropped |= (
            life if "return_period" in own else {"return_period"} if life & set(own) else set()
        )
        return replace(defaults, **{**dict.fromkeys(dropped), **own})

    def chosen_limit_state(self) -> "LimitState | None":
        from s5hazard.design.code.limit_states import LimitState

        if self.is_of_all_states:
            raise InputError(
                phrase(
                    "An export, a record set or a check is for one limit state. Give SLO, SLD, SLV "
                    "or SLC."
                )
            )
        parts = {
            "name": self.limit_state,
            "nominal_life_y": self.nominal_life,
            "use_class": self.use_class,
            "cu": self.cu,
        }
        given: dict[str, Any] = {name: each for name, each in parts.items() if each is not None}
        return LimitState(**given) if given else None

    def chosen_ntc(self, grid: "NtcGrid | NtcIslands | None") -> "CodeHazard | None":
        """Return the source of the code's hazard: the values given, or else the grid."""
        from s5hazard.design.code.parameters import NtcParameters

        if self.ag is not None and self.f0 is not None and self.tc_star is not None:
            return NtcParameters(self.ag, self.f0, self.tc_star)
        if (self.ag, self.f0, self.tc_star) != (None, None, None):
            raise InputError(phrase("Give all three of ag, F0 and Tc*, or none."))
        return grid

    def region_return_period_y(self) -> float:
        """Return the return period of a region's code spectra, which take no site's options."""
        from s5hazard.design.code.limit_states import chosen_return_period_y
        from s5hazard.design.code.site import within_the_tables_y

        if unused := set(self.given()) - {"return_period", *LIFE_OPTIONS, "ground"}:
            raise InputError(
                phrase(
                    "A region takes no {options}. Leave that out.",
                    options=", ".join(sorted(unused)),
                )
            )
        state = self.chosen_limit_state()
        years = chosen_return_period_y(self.return_period, state)
        return within_the_tables_y(years) if state else years

    def chosen_basin(self, basins: "BasinMap | None") -> "tuple[Basin | None, list[str]]":
        """Return the site's basin, and any notes on it.

        Its width and the distance from its flank come together, as given or from the map.
        """
        from s5hazard.design.basin import Basin
        from s5hazard.hazard.coverage import one_site

        width_m, distance_m = self.basin_width, self.flank_distance
        notes: list[str] = []
        is_asked = any(name.startswith(("basin", "flank", "bedrock")) for name in self.given())
        if basins and (width_m, distance_m) == (None, None):
            _, site = one_site(self.place, self.lon, self.lat)
            if found := basins.at(site.lon.item(), site.lat.item()):
                width_m, distance_m = found.width_m, found.flank_distance_m
                notes.append(
                    phrase(
                        "On the map of basins the site is in number {basin}, which is {width_m} m "
                        "wide there, {distance_m} m from its flank.",
                        basin=found.basin,
                        width_m=width_m,
                        distance_m=distance_m,
                    )
                )
                if found.is_open:
                    notes.append(phrase("That basin's outline is open or cut, so check both."))
                if not is_asked:
                    notes.append(phrase("Give its depth and velocity to apply the rule."))
                notes = [join(" ", notes)]
            elif is_asked:
                raise InputError(
                    phrase(
                        "The site is in no basin of the map. Give the width and the distance from "
                        "the flank."
                    )
                )
        if not is_asked:
            return None, notes
        if (
            self.basin_depth is None
            or self.basin_vs is None
            or width_m is None
            or distance_m is None
        ):
            raise InputError(
                phrase(
                    "Give the basin's depth, velocity and width, and the distance from the flank."
                )
            )
        return Basin(self.basin_depth, self.basin_vs, width_m, distance_m, self.bedrock_vs), notes

    def each_limit_state(self) -> "list[Case]":
        """The four cases that the limit state "all" stands for, or else this one."""
        from s5hazard.design.code.limit_states import EXCEEDANCE

        if not self.is_of_all_states:
            return [self]
        if (self.ag, self.f0, self.tc_star) != (None, None, None):
            raise InputError(
                phrase(
                    "The ag, F0 and Tc* given are those of one limit state. Give that state, or "
                    "leave them out and use the code's grid."
                )
            )
        return [replace(self, limit_state=name) for name in EXCEEDANCE]

    @property
    def is_of_all_states(self) -> bool:
        return (self.limit_state or "").strip().lower() in ("all", "tutti")

    def spectrum(self, context: Context, wanted: Wanted | None = None) -> "DesignSpectrum":
        from s5hazard.design.code.site import typed_value_cautions
        from s5hazard.design.spectrum import design_spectrum

        basin, notes = self.chosen_basin(context.basins)
        found = design_spectrum(
            **self._arguments(context, wanted), basin=basin, model=context.model
        )
        files = [context.basins.file] if context.basins and notes else []
        return replace(
            found,
            notes=(
                *typed_value_cautions(found, context.grid),
                *about("basin", notes),
                *found.notes,
            ),
            provenance=found.provenance.extended(*files),
        )

    def spectra(self, context: Context, wanted: Wanted) -> "list[SiteSpectrum]":
        """Return one for each limit state. A curve of the code is given outside the model too."""
        from s5hazard.design.code.site import code_spectrum, typed_value_cautions
        from s5hazard.design.curves import CODE_CURVES

        cases = self.each_limit_state()
        try:
            return [each.spectrum(context, wanted) for each in cases]
        except OutsideModelError as outside:
            if wanted.curve not in CODE_CURVES:
                raise
            try:
                found = [code_spectrum(**each._arguments(context, wanted)) for each in cases]
            except InputError as unknown:
                raise OutsideModelError(join(" ", [outside.message, unknown.message])) from None
        texts = [phrase("The site is outside the S5 model, so there is only the code's spectrum.")]
        if self.basin_depth is not None:
            texts.append(
                phrase(
                    "The basin acts on the S5 spectra alone, not on the code's or the joined one."
                )
            )
        return [
            replace(
                each,
                notes=(
                    *typed_value_cautions(each, context.grid),
                    *about("code", texts),
                    *each.notes,
                ),
            )
            for each in found
        ]

    def one_spectrum(self, context: Context, wanted: Wanted) -> "SiteSpectrum":
        self.chosen_limit_state()  # which refuses "all"
        return self.spectra(context, wanted)[0]

    def _arguments(self, context: Context, wanted: Wanted | None) -> dict[str, Any]:
        return {
            "place": self.place,
            "lon": self.lon,
            "lat": self.lat,
            "return_period_y": self.return_period,
            "limit_state": self.chosen_limit_state(),
            "ground": self.ground,
            "vs30": self.vs30,
            "damping_pct": self.damping,
            "vertical": bool(self.vertical),
            "ntc": self.chosen_ntc(context.grid),
            "topography": "T1" if self.topography is None else self.topography,
            "q": wanted and wanted.q,
            "periods_s": wanted and wanted.periods_s,
        }


OPTIONS = options_of(Case)

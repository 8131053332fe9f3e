"""Any of the spectra as a structure sees it: displacement at a period and a damping."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import Note, about, caution, cautions_in
from s5hazard.core.oscillators import TABLE_PERIODS_S, psa_g_from_sd_cm
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import NOTICE, Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.design.code.site import CODE_NOTICE, SiteSpectrum
from s5hazard.design.code.spectrum import LEAST_ETA, T_F_S, NtcSpectrum
from s5hazard.design.curves import CURVE_NAMES, curve_notes, curve_provenance, require_curve
from s5hazard.design.factors import T_B_S, base_damping_factor, tapered_damping_factor
from s5hazard.design.joined import LONGEST_S, JoinedSpectrum
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.design.tabulated import TabulatedSpectrum
from s5hazard.design.targets import curve_title, target_of
from s5hazard.structures.results import measured

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_SHORTEST_TE_S = 4.5


@dataclass(frozen=True, eq=False, repr=False)
class Demand(Result):
    """An elastic displacement spectrum that can be read at any damping.

    `ordinates` is never a closure, so that the results that keep their spectrum can be pickled.
    """

    name: str
    range_s: tuple[float, float]
    ordinates: Callable[[FloatArray, float], FloatArray]
    provenance: Provenance
    notes: tuple[str, ...] = ()
    pga_g: float | None = None  # a_g S, if the spectrum reaches period 0
    is_code: bool = False  # the code's spectrum, or its envelope
    # In an envelope or a file, the part that may not be the code's.
    site_specific: "Demand | None" = None
    limit_state: str | None = None
    corner_periods_s: tuple[float, ...] = ()  # the code's, if it has that spectrum's shape

    def sd_cm(self, periods_s: ArrayLike, damping_pct: float = 5) -> FloatArray:
        periods, (first, last) = np.array(periods_s, float), self.range_s
        is_inside = (periods >= first * (1 - 1e-9)) & (periods <= last * (1 + 1e-9))
        if not is_inside.all():
            raise InputError(
                phrase(
                    "The structure needs the spectrum at {period_s:.3g} s, and it runs from "
                    "{first:g} to {last:g} s. Check the structure's values and units, or give a "
                    "longer spectrum.",
                    period_s=periods[~is_inside][0],
                    first=first,
                    last=last,
                )
            )
        return self.ordinates(np.clip(periods, first, last), damping_pct)

    def at(self, period_s: float, damping_pct: float = 5) -> float:
        return float(self.sd_cm([period_s], damping_pct)[0])

    def sa_g(self, period_s: float, damping_pct: float = 5) -> float:
        return float(psa_g_from_sd_cm(period_s, self.at(period_s, damping_pct)))

    def periods_s(self, up_to_s: float = np.inf) -> FloatArray:
        """Return periods so close together that the spectrum is straight between them."""
        first, last = self.range_s[0], min(self.range_s[1], up_to_s)
        return np.unique(
            [*np.linspace(first, last, 2001), *np.geomspace(max(first, 0.01), last, 500)]
        )

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    def _summary(self) -> tuple[str, Rows]:
        return self.name, [
            ("Periods", "{:g} to {:g} s".format(*self.range_s)),
            ("Largest SD at 5%", measured(self.sd_cm(self.periods_s()).max(), "cm")),
        ]

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the spectrum at 5% damping.

        Returns
        -------
        pandas.DataFrame
            A row for each period, with `period_s`, `sd_cm` and `psa_g`.
        """
        import pandas as pd

        first, last = self.range_s
        periods_s = np.array([each for each in TABLE_PERIODS_S if first <= each <= last], float)
        sd_cm = self.sd_cm(periods_s)
        psa_g = psa_g_from_sd_cm(periods_s, sd_cm)
        table = pd.DataFrame({"period_s": periods_s, "sd_cm": sd_cm, "psa_g": psa_g})
        return with_notes(table, self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the displacement spectrum at 5% damping.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_demand(self, ax)


AnySpectrum: TypeAlias = Demand | SiteSpectrum | NtcSpectrum | JoinedSpectrum | TabulatedSpectrum


def demand_of(spectrum: AnySpectrum) -> Demand:
    """A site stands for its bilinear spectrum, or else the code's. Its damping is set aside."""
    if isinstance(spectrum, Demand):
        return spectrum
    if isinstance(spectrum, DesignSpectrum):
        require_5_pct_horizontal(spectrum.model.damping_pct, spectrum.vertical, phrase("The GMPE"))
        return Demand(
            name=curve_title(spectrum, "design"),
            range_s=(0, spectrum.longest_s),
            ordinates=partial(_design_cm, spectrum),
            provenance=spectrum.provenance,
            notes=curve_notes(spectrum, "design"),
            limit_state=spectrum.state_name,
        )
    if isinstance(spectrum, SiteSpectrum):
        return site_demand(spectrum, "ntc")
    if isinstance(spectrum, TabulatedSpectrum):
        return _of_table(spectrum)
    if not isinstance(spectrum, NtcSpectrum | JoinedSpectrum):
        raise InputError(
            phrase(
                "That is no spectrum for a check. For the envelope, give target_of(site, "
                '"envelope").'
            )
        )
    code = spectrum if isinstance(spectrum, NtcSpectrum) else spectrum.ntc
    require_5_pct_horizontal(5, code.vertical, phrase("The spectrum"))
    return Demand(
        name="NTC 2018" if isinstance(spectrum, NtcSpectrum) else CURVE_NAMES["joined"],
        range_s=(0, LONGEST_S),
        ordinates=partial(_code_cm, spectrum),
        provenance=Provenance(
            {"spectrum": asdict(spectrum)},
            (),
            CODE_NOTICE if isinstance(spectrum, NtcSpectrum) else NOTICE,
        ),
        pga_g=code.sa_g_at(0).item(),
        is_code=isinstance(spectrum, NtcSpectrum),
        corner_periods_s=code.corner_periods_s,
    )


def _design_cm(site: DesignSpectrum, periods_s: FloatArray, damping_pct: float) -> FloatArray:
    return replace(site, damping_pct=damping_pct).design_cm_at(periods_s)


def _code_cm(
    spectrum: NtcSpectrum | JoinedSpectrum, periods_s: FloatArray, damping_pct: float
) -> FloatArray:
    if isinstance(spectrum, NtcSpectrum):
        return replace(spectrum, damping_pct=damping_pct).sd_cm_at(periods_s)
    return replace(spectrum, ntc=replace(spectrum.ntc, damping_pct=damping_pct)).sd_cm_at(periods_s)


def _table_cm(table: TabulatedSpectrum, periods_s: FloatArray, damping_pct: float) -> FloatArray:
    if table.formula:
        return table.at_damping(damping_pct).sd_cm_at(periods_s)
    factor = tapered_damping_factor(periods_s, damping_pct)
    if table.is_code and damping_pct > 5:
        eta = max(base_damping_factor(damping_pct), LEAST_ETA)
        factor = np.interp(periods_s, [0, T_B_S, _SHORTEST_TE_S, T_F_S], [1, eta, eta, 1])
    return table.sd_cm_at(periods_s) * factor


def site_demand(site: SiteSpectrum, curve: str) -> Demand:
    """One of a site's curves, under its title and with its notes."""
    curve = require_curve(site, curve)
    s5 = site if isinstance(site, DesignSpectrum) else None
    exact: dict[str, AnySpectrum | None] = {
        "design": s5,
        "ntc": site.ntc,
        "envelope": site.ntc,
        "joined": s5 and s5.joined,
    }
    demand = demand_of(exact.get(curve) or target_of(site, curve))
    if curve == "envelope" and s5:
        demand = replace(
            _of_table(target_of(site, curve)),
            site_specific=demand_of(s5),
            corner_periods_s=demand.corner_periods_s,
        )
    return replace(
        demand,
        name=curve_title(site, curve),
        notes=curve_notes(site, curve),
        provenance=curve_provenance(site, curve).extended(curve=curve),
        limit_state=site.state_name,
    )


def _of_table(table: TabulatedSpectrum) -> Demand:
    require_5_pct_horizontal(table.damping_pct or 5, table.vertical, table.name)
    texts = (
        []
        if table.damping_pct
        else [phrase("{name} is taken to be for 5% damping.", name=table.name)]
    )
    if table.is_code and not table.formula:
        texts.append(
            phrase(
                "The file does not give T_E, so the code's η is taken to fade from 4.5 s, as on "
                "ground A, which is on the safe side."
            )
        )
    is_legal = table.is_code and table.formula and table.name.startswith("NTC 2018")
    demand = Demand(
        name=table.name,
        range_s=(table.periods_s[0], table.periods_s[-1]),
        ordinates=partial(_table_cm, table),
        provenance=Provenance(
            {"spectrum": table.name}, table.files, CODE_NOTICE if is_legal else NOTICE
        ),
        notes=(*table.notes, *about("reading", texts)),
        pga_g=table.pga_g,
        is_code=table.is_code,
        limit_state=table.limit_state,
    )
    return demand if table.formula else replace(demand, site_specific=demand)


def of_limit_state(demand: Demand, state: str) -> Demand:
    """Take a spectrum as that of a limit state, unless it is known to be another's."""
    if demand.limit_state not in (None, state):
        raise InputError(
            phrase(
                "{name} is the spectrum of {own}, not of {state}. Give that state's spectrum.",
                name=demand.name,
                own=demand.limit_state,
                state=state,
            )
        )
    return replace(demand, limit_state=state)


def not_the_codes(method: str) -> Note:
    return caution(
        "method",
        phrase(
            "{method} is a method of the S5 report, and not a check of NTC 2018.", method=method
        ),
    )


def require_5_pct_horizontal(damping_pct: float, vertical: bool, whose: str) -> None:
    if vertical:
        raise InputError(
            phrase("These checks are for horizontal motion. Give a horizontal spectrum.")
        )
    if damping_pct != 5:
        raise InputError(
            phrase(
                "{whose} is for {damping_pct:g}% damping, and these checks start from 5%. Give "
                "that.",
                whose=whose,
                damping_pct=damping_pct,
            )
        )

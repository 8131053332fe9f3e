"""The displacements under which minimum detailing is enough (S5 report, unit 7)."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import BoolArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution, cautions_first
from s5hazard.core.phrases import Phrase, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.spectra import Hazard
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of
from s5hazard.structures.results import (
    StructuralResult,
    part,
    step,
    table_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

RETURN_PERIODS_Y = (72.0, 475.0)  # of light and of severe damage
CAUTION = caution(
    "method",
    phrase(
        "The S5 report calls these thresholds preliminary. They do not lift any check that the "
        "building code requires."
    ),
)


@dataclass(frozen=True)
class Threshold:
    limits_cm: tuple[float, float]  # at each return period
    up_to_s: float
    label: str  # of the kind of structure, in a table
    title: str  # the same, at the start of a line


THRESHOLDS = {
    "reinforced concrete": Threshold(
        (1.25, 3.5), np.inf, phrase("reinforced concrete"), phrase("Reinforced concrete")
    ),
    "plain masonry": Threshold((0.60, 0.75), 0.5, phrase("plain masonry"), phrase("Plain masonry")),
    "reinforced masonry": Threshold(
        (0.75, 1.15), 0.5, phrase("reinforced masonry"), phrase("Reinforced masonry")
    ),
}
VERDICTS = {
    True: phrase("under the thresholds"),
    False: phrase("NOT under the thresholds"),
    None: phrase("undecided: a spectrum is lacking, or too short"),
}
SIDES = {True: phrase("under"), False: phrase("over")}


@dataclass(frozen=True)
class Comparison:
    structure: str
    return_period_y: float
    limit_cm: float
    demand_cm: float
    is_under: bool


@dataclass(frozen=True, repr=False)
class ThresholdCheck(StructuralResult):
    """A site's spectra against the thresholds of minimum detailing, from `check_thresholds`.

    `working()` gives the comparisons as steps, and `to_text()` writes them out.

    Attributes
    ----------
    comparisons
        One for each kind of structure and return period, with `structure`, `return_period_y`,
        `limit_cm`, `demand_cm` and `is_under`.
    is_under
        For "reinforced concrete", "plain masonry" and "reinforced masonry": whether the site is
        under the thresholds at both return periods, or None if the spectra cannot tell.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    comparisons: tuple[Comparison, ...]
    is_under: dict[str, bool | None]
    notes: tuple[str, ...]
    provenance: Provenance
    _demands: dict[float, Demand] = field(repr=False, compare=False)  # by return period

    def working(self) -> list[Working]:
        parts = []
        for name, threshold in THRESHOLDS.items():
            formula = (
                "max SD" if np.isinf(threshold.up_to_s) else f"max SD(T ≤ {threshold.up_to_s:g} s)"
            )
            steps = []
            for each in self.comparisons:
                if each.structure == name:
                    demand = phrase("Demand at {years:g} years", years=each.return_period_y)
                    limit = phrase("Threshold at {years:g} years", years=each.return_period_y)
                    steps.append(step(demand, formula, each.demand_cm, "cm"))
                    steps.append(step(limit, "", each.limit_cm, "cm"))
            verdict = step(phrase("Result"), "", VERDICTS[self.is_under[name]])
            parts.append(part(threshold.title, *steps, verdict))
        return parts

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the comparisons.

        Returns
        -------
        pandas.DataFrame
            A row for each kind of structure and return period, with `structure`,
            `return_period_y`, `limit_cm`, `demand_cm` and `is_under`.
        """
        return table_of(map(vars, self.comparisons), self)

    def plot(self, ax: "Axes | None" = None, *, return_period_y: float | None = None) -> "Axes":
        """Draw the spectrum and the thresholds at one return period.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        return_period_y
            72 or 475. The default is the longest that was checked.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_thresholds(self, ax, return_period_y)

    def _heading(self) -> str:
        name = self._demands[max(self._demands)].name
        one, both = "475 years", phrase("72 and 475 years")
        if len(self._demands) == 1 or one not in name:
            return name
        if isinstance(name, Phrase) and one in name.values.values():  # a site's title
            return join(", ", [both if each == one else each for each in name.values.values()])
        return name.replace(one, both)

    def _summary(self) -> tuple[str, Rows]:
        rows = [(THRESHOLDS[name].title, VERDICTS[each]) for name, each in self.is_under.items()]
        return self._heading(), rows


@checks_kinds
def check_thresholds(
    *, at_72_y: AnySpectrum | None = None, at_475_y: AnySpectrum | None = None
) -> ThresholdCheck:
    """Compare a site's spectra with the displacements under which minimum detailing is enough.

    The S5 report calls these thresholds preliminary, and they lift no check of the building code.

    Parameters
    ----------
    at_72_y, at_475_y
        The spectra for light damage (72 years) and for severe damage (475 years), of any kind
        that `displacement_design` takes. With only one, a site can fail but cannot pass.

    Returns
    -------
    ThresholdCheck
        The verdict for reinforced concrete, plain masonry and reinforced masonry.

    Raises
    ------
    InputError
        If there is no spectrum, or a site's is for another return period.

    References
    ----------
    The S5 report (2007), unit 7.

    Examples
    --------
    >>> import s5hazard
    >>> light, severe = (s5hazard.design_spectrum("Torino", return_period_y=y) for y in (72, 475))
    >>> s5hazard.check_thresholds(at_72_y=light, at_475_y=severe).is_under
    {'reinforced concrete': True, 'plain masonry': True, 'reinforced masonry': True}
    """
    comparisons: list[Comparison] = []
    notes: list[str] = [CAUTION]
    demands: dict[float, Demand] = {}
    is_short = False
    made_from: Provenance | None = None
    for index, (years, spectrum) in enumerate(
        zip(RETURN_PERIODS_Y, (at_72_y, at_475_y), strict=True)
    ):
        if spectrum is None:
            continue
        if isinstance(spectrum, DesignSpectrum) and round(spectrum.return_period_y) != years:
            raise InputError(
                phrase(
                    "at_{years:g}_y is for another return period. Give it for {years:g} years.",
                    years=years,
                )
            )
        demands[years] = demand = demand_of(spectrum)
        demand.sd_cm([0.5])  # which refuses a spectrum that lacks masonry's periods
        if demand.range_s[1] < 10:
            is_short = True
            notes.append(
                phrase(
                    "{name} ends at {period_s:g} s, and may rise past that.",
                    name=demand.name,
                    period_s=demand.range_s[1],
                )
            )
        for name, threshold in THRESHOLDS.items():
            most_cm = float(demand.sd_cm(demand.periods_s(threshold.up_to_s)).max())
            limit_cm = threshold.limits_cm[index]
            comparisons.append(
                Comparison(
                    structure=name,
                    return_period_y=years,
                    limit_cm=limit_cm,
                    demand_cm=most_cm,
                    is_under=most_cm <= limit_cm,
                )
            )
        notes += demand.notes
        earlier = made_from.inputs if made_from else ()
        made_from = demand.provenance.extended(
            *(e for e in earlier if e not in demand.provenance.inputs)
        )
    if made_from is None:
        raise InputError(phrase("Give the spectrum at 72 years, at 475, or both."))
    verdicts: dict[str, bool | None] = {}
    for name in THRESHOLDS:
        own = [each.is_under for each in comparisons if each.structure == name]
        is_open = len(own) == 1 or (is_short and THRESHOLDS[name].up_to_s > 0.5)
        verdicts[name] = None if all(own) and is_open else all(own)
    return ThresholdCheck(
        comparisons=tuple(comparisons),
        is_under=verdicts,
        notes=cautions_first(notes),
        provenance=made_from,
        _demands=demands,
    )


def sites_under(hazard: Hazard, curve: str) -> dict[str, BoolArray]:
    """Return, by structure, whether each [site, return period] is under its threshold.

    The curve is "design" or "uhs", on ground A. A site outside the model is never under.
    """
    assert hazard.d10_cm is not None and hazard.td_s is not None  # noqa: PT018
    found = {}
    for name, threshold in THRESHOLDS.items():
        most_cm = hazard.d10_cm * np.minimum(threshold.up_to_s / hazard.td_s, 1)
        if curve == "uhs":
            most_cm = hazard.sd_cm[..., hazard.periods_s <= threshold.up_to_s].max(axis=-1)
        found[name] = most_cm <= np.array(threshold.limits_cm)
    return found

"""What a set of records must satisfy."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.ground import resolve_ground
from s5hazard.core.mechanism import RAKES_DEG
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.design.spectrum import DesignSpectrum

SCALINGS = ("fit", "pga", "period", "none")
WIDEST_TOLERANCE_PCT = 1000.0  # which no set comes near, and so stands for no limit
_MOST_RECORDS = 100
Span = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """What a set of accelerograms must satisfy, for `select_records`.

    A record whose magnitude, distance, ground class or mechanism is unknown fails a limit on it.

    Parameters
    ----------
    period_range_s
        The periods over which the mean is matched, in s; see `code_period_range_s`. Only records
        that are usable over all of them are eligible.
    count
        The number of components, or of pairs, up to 100.
    pairs
        Take both horizontals of each record under one factor, and match their geometric mean.
    scale
        How each record is scaled: "fit" (over the period range), "pga", "period" or "none".
    scale_period_s
        The period for `scale="period"`, in s.
    factor_limits
        The least and the greatest scale factor.
    lower_tolerance_pct
        How far the mean may be under the target, in percent.
    upper_tolerance_pct
        How far it may be over. The default is 30 for a target of the building code, and otherwise
        no limit. Give 1000 to lift the code's limit.
    magnitude
        The least and the greatest magnitude.
    rhypo_km
        The least and the greatest hypocentral distance, in km. The epicentral one stands in where
        the depth is unknown.
    grounds
        The stations' ground classes, such as ("A", "B"). The default is any.
    mechanisms
        Any of "normal", "reverse" and "strike-slip". The default is any.
    max_drms
        Leave out records whose spectral shape has a greater misfit Drms.
    per_event, per_station
        The most records from one earthquake, and from one station.
    pinned
        Records that must be in the set, each with its scale factor, or None for its own.
    excluded
        The names of records to leave out.
    seed
        The same seed gives the same sets.
    srss_alpha
        With `pairs`, match the square root of the sum of squares (SRSS) of each pair to this
        multiple of the target. The Circolare (C3.2.3.6) has the square root of 2.
    verticals
        Take only records that have a usable vertical component, and save it with the set, under
        the same factor. It is not matched.

    Examples
    --------
    Seven pairs by the Circolare's rule, for a structure with a period of 1.2 s:

    >>> import s5hazard
    >>> periods_s = s5hazard.code_period_range_s(1.2)
    >>> criteria = s5hazard.Criteria(period_range_s=periods_s, pairs=True, srss_alpha=2**0.5)
    >>> criteria.period_range_s
    (0.15, 2.4)
    """

    period_range_s: Span = (0.15, 2.0)
    count: int = 7
    pairs: bool = False
    scale: str = "fit"
    scale_period_s: float | None = None
    factor_limits: Span = (0.25, 4.0)
    lower_tolerance_pct: float = 10.0
    upper_tolerance_pct: float | None = None
    magnitude: Span | None = None
    rhypo_km: Span | None = None
    grounds: tuple[str, ...] = ()
    mechanisms: tuple[str, ...] = ()
    max_drms: float | None = None
    per_event: int = 1
    per_station: int = 1
    pinned: Mapping[str, float | None] = field(default_factory=dict)
    excluded: tuple[str, ...] = ()
    seed: int = 0
    srss_alpha: float | None = None
    verticals: bool = False

    def __post_init__(self) -> None:
        shortest_s, longest_s = self.period_range_s
        if not 0.01 <= shortest_s < longest_s <= 20:
            raise InputError(
                phrase("Give a period range within 0.01 to 20 s, the shorter period first.")
            )
        if not (1 <= self.count <= _MOST_RECORDS and len(self.pinned) <= self.count):
            raise InputError(
                phrase(
                    "Ask for 1 to {most} records, and no fewer than are pinned.", most=_MOST_RECORDS
                )
            )
        if self.scale not in SCALINGS:
            raise InputError(
                phrase("Unknown scaling {name!r}. Use fit, pga, none or a period.", name=self.scale)
            )
        if (self.scale == "period") != (0.01 <= (self.scale_period_s or 0) <= 20):
            raise InputError(
                phrase("Scaling at a period needs one from 0.01 to 20 s; others need none.")
            )
        if not 0 < self.factor_limits[0] <= self.factor_limits[1] < math.inf:
            raise InputError(phrase("Give factor limits above zero, the lower first."))
        if self.srss_alpha is not None and not (self.pairs and 1 <= self.srss_alpha <= 2):
            raise InputError(
                phrase("The SRSS rule is for pairs, with an alpha from 1 to 2, such as 1.414.")
            )
        for tolerance, most in (
            (self.lower_tolerance_pct, 99.999),
            (self.upper_tolerance_pct, WIDEST_TOLERANCE_PCT),
        ):
            if tolerance is not None and not (tolerance == 0 or 1 <= tolerance <= most):
                raise InputError(
                    phrase(
                        "A tolerance is {value:g}. Give it in percent, such as 10.", value=tolerance
                    )
                )
        for span in (self.magnitude, self.rhypo_km):
            if span and not span[0] <= span[1]:
                raise InputError(
                    phrase("Give a window of magnitude or distance with its lower end first.")
                )
        if min(self.per_event, self.per_station) < 1 or self.seed < 0:
            raise InputError(
                phrase("Allow at least 1 record per event and station; give a seed from 0.")
            )
        for name in self.mechanisms:
            if name not in RAKES_DEG:
                raise InputError(
                    phrase(
                        "Unknown mechanism {name!r}. {hint}",
                        name=name,
                        hint=choices_hint(name, RAKES_DEG),
                    )
                )
        if not all(each is None or 0 < each < math.inf for each in self.pinned.values()):
            raise InputError(phrase("Give a pinned record a factor above zero."))
        grounds = tuple(resolve_ground(each).category for each in self.grounds)
        object.__setattr__(self, "grounds", grounds)

    @property
    def band(self) -> Span:
        """The least and the greatest ratio of the mean to the target."""
        upper = math.inf if self.upper_tolerance_pct is None else self.upper_tolerance_pct
        return 1 - self.lower_tolerance_pct / 100, 1 + upper / 100

    @property
    def needed_s(self) -> Span:
        """The periods at which a record must be usable."""
        periods_s = [*self.period_range_s, *filter(None, [self.scale_period_s])]
        return min(periods_s), max(periods_s)

    def with_disaggregation(self, site: "DesignSpectrum") -> "Criteria":
        """Take the windows of magnitude and distance from the disaggregation of a site's hazard.

        They hold the middle 90% of the hazard at both ends of the period range, except that the
        distances start at zero. A window that is already set is kept.

        Parameters
        ----------
        site
            A site from `design_spectrum`, at the target's return period.

        Returns
        -------
        Criteria
            A copy, with `magnitude` and `rhypo_km`.

        Raises
        ------
        InputError
            If the site has no S5 hazard, as one from `code_spectrum` has not.
        """
        from s5hazard.selection.scenario import site_windows  # which imports this module

        magnitude, rhypo_km = site_windows(site, self.period_range_s)
        return replace(
            self, magnitude=self.magnitude or magnitude, rhypo_km=self.rhypo_km or rhypo_km
        )

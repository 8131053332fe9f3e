"""Damage of one oscillator under many records: statistics, spectra, fragility and annual rate."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint, require_within
from s5hazard.core.notes import cautions_first
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.motion.spectra import displacement_spectrum
from s5hazard.records.trace import Trace
from s5hazard.structures.damage_indices import (
    INDEX_NAMES,
    INDICES,
    Capacity,
    Damage,
    Statistics,
    damage_indices,
    statistics_of,
)
from s5hazard.structures.demand import AnySpectrum, not_the_codes
from s5hazard.structures.fragility import (
    Fragility,
    first_reaching,
    fitted_fragility,
    fragility_notes,
)
from s5hazard.structures.oscillator import (
    Oscillator,
    longest_usable_s,
    record_name,
    response,
    usability_notes,
)
from s5hazard.structures.results import (
    StructuralResult,
    part,
    single_values,
    step,
    table_of,
)
from s5hazard.structures.shaking import SelectedRecords, shaking_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_SPECTRUM_S = (0.2, 10.0)
_TITLES = {
    "bilinear": phrase("A bilinear oscillator"),
    "peak-oriented": phrase("A peak-oriented oscillator"),
}


@dataclass(frozen=True)
class RecordDamage:
    name: str
    scale_factor: float
    elastic_cm: float
    peak_cm: float
    damage: Damage  # its energy is in units of yield force times yield displacement


@dataclass(frozen=True)
class InelasticSpectra:
    """Means over the records, to the longest period at which all are usable."""

    periods_s: FloatArray
    elastic_cm: FloatArray
    same_strength_cm: FloatArray  # with the oscillator's own yield force
    park_ang: FloatArray  # of the oscillator with that same yield force
    same_ductility_cm: FloatArray | None  # with the greatest strength that gives the one asked for


@dataclass(frozen=True, repr=False)
class DamageStudy(StructuralResult):
    """The damage to one oscillator under many accelerograms, from `assess_damage`.

    The indices are named "park_ang", "roufaiel_meyer" and "cosenza_manfredi". `working()` gives
    the oscillator's values, and `to_text()` writes them out with every table.

    Attributes
    ----------
    oscillator
        The `Oscillator` that was given.
    yield_cm, ultimate_cm
        Its yield and ultimate displacements, in cm.
    records
        For each accelerogram: its `name`, `scale_factor`, `elastic_cm`, `peak_cm` and `damage`, a
        `Damage` whose energy is in units of yield force times yield displacement.
    statistics
        By index: `least`, `greatest`, `mean`, `deviation` (with the divisor n), and the shares
        `p_undamaged`, `p_failure` and `p_survival_if_yielded`.
    fragility
        By index, a lognormal fragility curve in the elastic spectral displacement: `median_cm`,
        `dispersion`, each record's `failing_at_cm`, and `annual_rate`, which is None with no site.
    spectra
        Mean displacement spectra: `periods_s`, `elastic_cm`, `same_strength_cm` with its
        `park_ang`, and `same_ductility_cm`, which is None unless a ductility was asked for.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    oscillator: Oscillator
    yield_cm: float
    ultimate_cm: float
    records: tuple[RecordDamage, ...]
    statistics: dict[str, Statistics]
    fragility: dict[str, Fragility]
    spectra: InelasticSpectra
    notes: tuple[str, ...]
    provenance: Provenance
    _source: str = field(repr=False, compare=False)

    def working(self) -> list[Working]:
        own = self.oscillator
        return [
            part(
                _TITLES[own.hysteresis],
                step(phrase("Period"), "T", own.period_s, "s"),
                step(phrase("Damping"), "ξ", own.damping_pct, "%"),
                step(phrase("Yield force over weight"), "a_y", own.yield_g, "g"),
                step(phrase("Hardening ratio"), "p", own.hardening),
                step(phrase("Yield displacement"), "x_y = a_y (T / 2π)²", self.yield_cm, "cm"),
                step(phrase("Ultimate displacement"), "x_u = μ_u x_y", self.ultimate_cm, "cm"),
            )
        ]

    def to_dataframe(self, *, kind: str = "records") -> "DataFrame":
        """Tabulate the records, the indices or the inelastic spectra.

        Parameters
        ----------
        kind
            "records" gives a row for each accelerogram, "indices" the statistics and the
            fragility of each index, and "spectra" a row for each period.

        Returns
        -------
        pandas.DataFrame
            The columns are named as the attributes are.
        """
        if kind == "records":
            rows = [{**single_values(each), **vars(each.damage)} for each in self.records]
        elif kind == "indices":
            rows = [
                {"damage_index": name, **vars(each), **single_values(self.fragility[name])}
                for name, each in self.statistics.items()
            ]
        elif kind == "spectra":
            own = {name: each for name, each in vars(self.spectra).items() if each is not None}
            columns = {"period_s": own.pop("periods_s"), **own}
            rows = [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]
        else:
            hint = choices_hint(kind, ("records", "indices", "spectra"))
            raise InputError(phrase("Unknown kind of table {kind!r}. {hint}", kind=kind, hint=hint))
        return table_of(rows, self)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "fragility") -> "Axes":
        """Draw the fragility curves, the distribution of the indices, or the inelastic spectra.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "fragility", "indices" or "spectra".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_damage(self, ax, kind)

    def _heading(self) -> str:
        return self._source

    def _summary(self) -> tuple[str, Rows]:
        own = self.oscillator
        rows = [
            ("Oscillator", f"{own.hysteresis}, {own.period_s:g} s, yields at {own.yield_g:g} g")
        ]
        for name, label in INDEX_NAMES.items():
            found, fragility = self.statistics[name], self.fragility[name]
            rows.append((label, f"mean {found.mean:.2f}{fragility.summary()}"))
        return self._heading(), rows


@checks_kinds
def assess_damage(
    oscillator: Oscillator,
    records: Sequence[Trace] | SelectedRecords,
    *,
    ultimate_ductility: float,
    beta: float = 0.15,
    exponent: float = 1.5,
    scale_to: AnySpectrum | None = None,
    site: DesignSpectrum | None = None,
    spectrum_ductility: float | None = None,
) -> DamageStudy:
    """Run nonlinear time histories of an oscillator, for damage indices and fragility curves.

    Each accelerogram is also scaled up until each index reaches 1 (incremental dynamic analysis),
    which gives a lognormal fragility curve. This is not a check of the building code.

    Parameters
    ----------
    oscillator
        The structure, as an `Oscillator`.
    records
        Horizontal traces, such as those of `read_traces` or `KanaiTajimi.records`. Or a
        `Selection`, whose best set is taken with its scale factors.
    ultimate_ductility
        The displacement ductility at failure under monotonic load.
    beta
        The weight of the dissipated energy in the Park-Ang index.
    exponent
        The exponent of the Cosenza-Manfredi index.
    scale_to
        A spectrum, of any kind that `displacement_design` takes. Each accelerogram is scaled to it
        at the oscillator's period and damping. By default they are used as they are.
    site
        A site from `design_spectrum`. Each fragility curve is integrated with its hazard curve at
        the oscillator's period, into an annual rate of failure.
    spectrum_ductility
        Also compute the constant-ductility spectrum for this ductility.

    Returns
    -------
    DamageStudy
        The indices, their statistics, the fragility curves and the mean inelastic spectra.

    Raises
    ------
    InputError
        If there is no record, one has no motion, or a value is out of range.

    References
    ----------
    Zafonte (1993); Park and Ang (1985).

    Examples
    --------
    >>> import s5hazard
    >>> traces = s5hazard.KanaiTajimi(corner_period_s=4).records(3, pga_g=0.3)
    >>> frame = s5hazard.Oscillator(period_s=1, yield_g=0.1)
    >>> study = s5hazard.assess_damage(frame, traces, ultimate_ductility=5)
    >>> print(study.to_dataframe()[["name", "peak_cm", "park_ang"]].round(1))
           name  peak_cm  park_ang
    0  record 1 ...
    """
    require_within(phrase("The ultimate ductility"), ultimate_ductility, 1.05, 100)
    require_within(
        phrase("The spectrum's ductility"),
        1 if spectrum_ductility is None else spectrum_ductility,
        1,
        30,
    )
    period_s, xi = oscillator.period_s, oscillator.damping_pct
    shaking = shaking_of(records, period_s, xi, scale_to, site)
    traces, scales, own_cm = shaking.traces, shaking.scales, shaking.unscaled_cm
    force = 1 + oscillator.hardening * (ultimate_ductility - 1)
    capacity = Capacity(
        yield_x=1, yield_force=1, ultimate_x=ultimate_ductility, ultimate_force=force
    )

    def damage(own: Oscillator, record: Trace, scale: float) -> Damage:
        options = {"beta": beta, "exponent": exponent, "unloading_exponent": own.unloading_exponent}
        return damage_indices(*response(own, record, scale), capacity, negative=None, **options)

    found = shaking.for_each(lambda index, record: damage(oscillator, record, scales[index]))

    def failing_at_cm(index: int, record: Trace) -> list[float]:
        known: dict[float, Damage] = {}

        def at(multiple: float) -> Damage:
            if multiple not in known:
                known[multiple] = damage(
                    oscillator, record, multiple * oscillator.yield_cm / own_cm[index]
                )
            return known[multiple]

        def failing(name: str) -> float:
            return first_reaching(lambda multiple: getattr(at(multiple), name), 1)

        return [oscillator.yield_cm * failing(name) for name in INDICES]

    levels_cm = np.transpose(shaking.for_each(failing_at_cm))
    fragility = {
        name: fitted_fragility(each, shaking.hazard_curve)
        for name, each in zip(INDICES, levels_cm, strict=True)
    }

    longest_s = min(_SPECTRUM_S[1], *map(longest_usable_s, traces))
    periods_s = np.array(
        [each for each in TABLE_PERIODS_S if _SPECTRUM_S[0] <= each <= longest_s], float
    )

    def ordinates(index: int, record: Trace) -> FloatArray:
        rows = np.full((len(periods_s), 4), np.nan)
        for row, each_s in zip(rows, periods_s.tolist(), strict=True):
            own = replace(oscillator, period_s=each_s)
            elastic_cm = displacement_spectrum(record.accel_cm_s2, record.dt_s, each_s, xi).item()
            result = damage(own, record, scales[index])
            row[:3] = scales[index] * elastic_cm, result.ductility * own.yield_cm, result.park_ang
            if spectrum_ductility:
                row[3] = (
                    row[0]
                    * spectrum_ductility
                    / _reduction(own, record, elastic_cm, spectrum_ductility)
                )
        return rows

    elastic, strength, park_ang, ductile = np.mean(shaking.for_each(ordinates), axis=0).T
    # Once it yields, the oscillator sways at its longer, secant period.
    reach = max(float(np.mean([each.ductility for each in found])), 1)
    notes = usability_notes(
        traces, period_s * math.sqrt(reach / (1 + oscillator.hardening * (reach - 1)))
    )
    notes += fragility_notes(fragility.values(), traces)
    settings = {"ultimate_ductility": ultimate_ductility, "beta": beta, "exponent": exponent}
    method = not_the_codes(phrase("This assessment of damage"))
    return DamageStudy(
        oscillator=oscillator,
        yield_cm=oscillator.yield_cm,
        ultimate_cm=ultimate_ductility * oscillator.yield_cm,
        records=tuple(
            RecordDamage(
                name=record_name(record, index),
                scale_factor=scales[index],
                elastic_cm=scales[index] * own_cm[index],
                peak_cm=each.ductility * oscillator.yield_cm,
                damage=each,
            )
            for index, (record, each) in enumerate(zip(traces, found, strict=True))
        ),
        statistics={
            name: statistics_of([getattr(each, name) for each in found]) for name in INDICES
        },
        fragility=fragility,
        spectra=InelasticSpectra(
            periods_s=periods_s,
            elastic_cm=elastic,
            same_strength_cm=strength,
            park_ang=park_ang,
            same_ductility_cm=ductile if spectrum_ductility else None,
        ),
        notes=cautions_first([method, *shaking.set_notes, *notes, *shaking.spectrum_notes]),
        provenance=shaking.provenance.extended(
            oscillator=asdict(oscillator), scaled_to=shaking.scaled_to, **settings
        ),
        _source=shaking.name,
    )


def _reduction(oscillator: Oscillator, record: Trace, elastic_cm: float, ductility: float) -> float:
    """The least ratio of elastic force to strength that gives this ductility."""
    to_yield = oscillator.yield_cm / elastic_cm
    return first_reaching(
        lambda r: np.abs(response(oscillator, record, r * to_yield)[0]).max(), ductility
    )

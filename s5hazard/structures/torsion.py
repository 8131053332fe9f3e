"""Peak twist and edge displacements: Balloriani's alpha method (2010), CQC, and time history."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, require_within
from s5hazard.core.notes import cautions_first
from s5hazard.core.oscillators import check_damping
from s5hazard.core.phrases import join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.design.curves import CURVE_NAMES
from s5hazard.records.trace import Trace
from s5hazard.structures.demand import AnySpectrum, demand_of, not_the_codes
from s5hazard.structures.oscillator import elastic_history_cm, record_name, usability_notes
from s5hazard.structures.results import (
    StructuralResult,
    part,
    step,
    table_of,
)
from s5hazard.structures.storey import Modes, Storey

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_STUDIED = {"period_s": (0.2, 2.5), "eccentricity": (0, 0.48), "stiffness_ratio": (0.15, 2)}
# English names these as the arguments are named.
_LABELS = {
    "period_s": phrase("period_s"),
    "eccentricity": phrase("eccentricity"),
    "stiffness_ratio": phrase("stiffness_ratio"),
    "damping_pct": phrase("damping_pct"),
}
_BILINEAR_FROM_S = 0.2
_STIFF_A = 0.72


@dataclass(frozen=True)
class Peaks:
    centre_cm: float
    rotation_mrad: float
    flexible_edge_cm: float
    stiff_edge_cm: float | None  # the alpha method has none


@dataclass(frozen=True, repr=False)
class Torsion(StructuralResult):
    """The peak torsional response of an asymmetric storey, from `torsional_response`.

    `working()` gives its steps, and `to_text()` writes them out.

    Attributes
    ----------
    storey
        The `Storey` that was given.
    modes
        Its two coupled modes: `period_1_s` (the longer), `period_3_s`, `mass_share_1`,
        `mass_share_3`, and the coupling `alpha`.
    damping_pct
        The damping, in percent.
    sd_1_cm, sd_3_cm
        The spectral displacements at the two periods, in cm.
    correlation
        The CQC correlation coefficient of the two modes.
    cqc
        The peaks by complete quadratic combination: `centre_cm`, `rotation_mrad`,
        `flexible_edge_cm` and `stiff_edge_cm`.
    alpha_method
        The same by the alpha method, whose `stiff_edge_cm` is None. It is None itself for a storey
        that is not stiff in torsion, unless `coefficient_a` was given.
    time_history
        The same from the time history, or None if no record was given.
    notes
        What the user should know of this result.
    cautions
        Those notes that say that the spectrum is under the building code's, or that the method is
        not the code's. Show them before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    storey: Storey
    modes: Modes
    damping_pct: float
    sd_1_cm: float
    sd_3_cm: float
    correlation: float
    cqc: Peaks
    alpha_method: Peaks | None
    time_history: Peaks | None
    notes: tuple[str, ...]
    provenance: Provenance
    _source: str = field(repr=False, compare=False)

    def working(self) -> list[Working]:
        storey, modes = self.storey, self.modes
        return [
            part(
                phrase("The storey"),
                step(phrase("Uncoupled period"), "T_L", storey.period_s, "s"),
                step(phrase("Eccentricity"), "e = E / (ρ √12)", storey.eccentricity),
                step(phrase("Stiffness ratio"), "Ω", storey.stiffness_ratio),
                step(phrase("Radius of gyration"), "ρ = √((L² + B²) / 12)", storey.radius_m, "m"),
                step(phrase("Edge's distance"), "κ = L / (2ρ)", storey.kappa),
                step(phrase("Longer period"), "T_1", modes.period_1_s, "s"),
                step(phrase("Shorter period"), "T_3", modes.period_3_s, "s"),
                step(phrase("Mass in the first mode"), "M_1 = 1 − M_3", modes.mass_share_1),
                step(phrase("Coupling"), "α = 2 √(M_1 M_3)", modes.alpha),
                step(phrase("Damping"), "ξ", self.damping_pct, "%"),
                step(phrase("Spectral displacement"), "SD(T_1)", self.sd_1_cm, "cm"),
                step(phrase("Spectral displacement"), "SD(T_3)", self.sd_3_cm, "cm"),
                step(phrase("Correlation of the modes"), "c", self.correlation),
            )
        ]

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the peaks.

        Returns
        -------
        pandas.DataFrame
            A row for each method that has a result, with `method`, `centre_cm`, `rotation_mrad`,
            `flexible_edge_cm` and `stiff_edge_cm`.
        """
        rows = [{"method": name, **vars(each)} for name, each in self._methods().items() if each]
        return table_of(rows, self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the peak displacements of the two edges and the centre, by each method.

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

        return notebook.plot_torsion(self, ax)

    def _methods(self) -> dict[str, Peaks | None]:
        return {
            "CQC": self.cqc,
            phrase("Alpha method"): self.alpha_method,
            phrase("Time history"): self.time_history,
        }

    def _heading(self) -> str:
        return self._source

    def _summary(self) -> tuple[str, Rows]:
        rows = [("Periods", f"{self.modes.period_1_s:.3g} and {self.modes.period_3_s:.3g} s")]
        for name, each in self._methods().items():
            if each:
                text = (
                    f"centre {each.centre_cm:.3g} cm, flexible edge {each.flexible_edge_cm:.3g} cm"
                )
                if each.stiff_edge_cm is not None:
                    text += f", stiff edge {each.stiff_edge_cm:.3g} cm"
                rows.append((name, f"{text}, rotation {each.rotation_mrad:.3g} mrad"))
        return self._heading(), rows


def correlation(modes: Modes, damping_pct: float) -> float:
    r, xi2 = modes.period_3_s / modes.period_1_s, (damping_pct / 100) ** 2
    return 8 * xi2 * (1 + r) * r * math.sqrt(r) / ((1 - r**2) ** 2 + 4 * xi2 * r * (1 + r) ** 2)


def _participations(storey: Storey) -> list[tuple[float, float]]:
    """Return the factors of the two modes for the centre, the rotation and the two edges."""
    modes = storey.modes()
    half, first, third = modes.alpha / 2, modes.mass_share_1, modes.mass_share_3
    twist, edge = half * 10 / storey.radius_m, half * storey.kappa  # mrad for each cm
    return [
        (first, third),
        (twist, -twist),
        (first + edge, third - edge),
        (first - edge, third + edge),
    ]


def _peaks(values: Sequence[float]) -> Peaks:
    """Name values that are in the order of `_participations`."""
    centre, rotation, flexible, stiff = values
    return Peaks(
        centre_cm=centre, rotation_mrad=rotation, flexible_edge_cm=flexible, stiff_edge_cm=stiff
    )


def by_cqc(storey: Storey, sd_1_cm: float, sd_3_cm: float, damping_pct: float = 5) -> Peaks:
    c = correlation(storey.modes(), damping_pct)
    parts = [(first * sd_1_cm, third * sd_3_cm) for first, third in _participations(storey)]
    return _peaks([math.sqrt(max(a**2 + b**2 + 2 * c * a * b, 0)) for a, b in parts])


def by_alpha(
    storey: Storey, sd_1_cm: float, sd_3_cm: float, a: float | None = None
) -> Peaks | None:
    """Estimate the peaks by the alpha method, with delta = 1.

    A storey that is not stiff in torsion has no default A, and so no result without one.
    """
    modes = storey.modes()
    if storey.stiffness_ratio > 1 or not modes.alpha:
        centre_cm, a, b = sd_1_cm, a or _STIFF_A, 0.9 if storey.period_s <= 1.2 else 0.75
    elif a:
        centre_cm, b = math.hypot(modes.mass_share_1 * sd_1_cm, modes.mass_share_3 * sd_3_cm), 1
    else:
        return None
    twist_cm = a * modes.alpha * centre_cm
    return Peaks(
        centre_cm=centre_cm,
        rotation_mrad=10 * twist_cm / storey.radius_m,
        flexible_edge_cm=centre_cm + b * storey.kappa * twist_cm,
        stiff_edge_cm=None,
    )


@checks_kinds
def torsional_response(
    storey: Storey,
    spectrum: AnySpectrum | None = None,
    *,
    record: Trace | None = None,
    damping_pct: float = 5,
    coefficient_a: float | None = None,
) -> Torsion:
    """Estimate the peak rotation and edge displacements of a storey that is asymmetric in plan.

    It gives the complete quadratic combination (CQC) of the two modes, the alpha method and, with
    a record, the elastic time history. This is not a check of the building code.

    Parameters
    ----------
    storey
        A `Storey`, such as `read_storey` gives.
    spectrum
        The elastic spectrum at 5% damping: a site from `design_spectrum` (which stands for its S5
        design spectrum) or `code_spectrum`, a site's `ntc` or `joined`, or the result of
        `target_of`, `read_spectrum` or `masonry_spectrum`.
    record
        A horizontal `Trace`, which is used unscaled. With no spectrum, the two estimates use the
        record's own.
    damping_pct
        The damping of both modes, in percent.
    coefficient_a
        The alpha method's coefficient A. It is 0.72 by default for a storey that is stiff in
        torsion, and has no default for another.

    Returns
    -------
    Torsion
        The modes, and the peaks by each method.

    Raises
    ------
    InputError
        If there is neither a spectrum nor a record, or the spectrum lacks a mode's period.

    References
    ----------
    Balloriani (2010).

    Examples
    --------
    >>> import s5hazard
    >>> code = s5hazard.NtcSpectrum(s5hazard.NtcParameters(0.26, 2.36, 0.35), "C")
    >>> storey = s5hazard.Storey(
    ...     period_s=0.8, eccentricity=0.1, stiffness_ratio=1.3, length_m=20, width_m=10
    ... )
    >>> peaks = s5hazard.torsional_response(storey, code).cqc
    >>> print(f"{peaks.centre_cm:.1f} cm, {peaks.flexible_edge_cm:.1f} cm")
    8.0 cm, 12.6 cm
    """
    check_damping(damping_pct)
    if coefficient_a is not None:
        require_within(phrase("The coefficient A"), coefficient_a, 0.1, 10)
    modes, notes, history = storey.modes(), list(storey.notes), None
    periods_s, made_from = (modes.period_1_s, modes.period_3_s), Provenance({}, ())
    if record:
        motions_cm = elastic_history_cm(record, periods_s, damping_pct)
        history = _peaks(
            np.abs(np.array(_participations(storey)) @ motions_cm).max(axis=1).tolist()
        )
        sd_1_cm, sd_3_cm = np.abs(motions_cm).max(axis=1).tolist()
        notes += usability_notes([record], modes.period_1_s)
        source = record_name(record, 0)
    if spectrum is not None:
        demand = demand_of(spectrum)
        sd_1_cm, sd_3_cm = demand.sd_cm(periods_s, damping_pct).tolist()
        source, made_from, notes = demand.name, demand.provenance, [*notes, *demand.notes]
        if modes.period_3_s < _BILINEAR_FROM_S and demand.name.startswith(CURVE_NAMES["design"]):
            notes.append(
                phrase(
                    "The bilinear spectrum is high at such short periods. Try the uhs or ntc curve."
                )
            )
        if record:
            notes.append(phrase("The record is used as it is, not scaled to the spectrum."))
    elif not record:
        raise InputError(phrase("Give a spectrum, a record, or both."))
    alpha = by_alpha(storey, sd_1_cm, sd_3_cm, coefficient_a)
    if alpha is None:
        notes.append(
            phrase(
                "The storey is not stiff in torsion, where the alpha method's A runs from 0.7 to "
                "6. Give A to have that method; CQC needs none."
            )
        )
    outside = [
        name for name, (low, high) in _STUDIED.items() if not low <= getattr(storey, name) <= high
    ]
    if damping_pct != 5:
        outside.append("damping_pct")
    if alpha and outside:
        names = join(", ", [_LABELS[name] for name in outside])
        notes.append(phrase("Outside what was studied for the alpha method: {names}.", names=names))
    settings = {name: getattr(storey, name) for name in (*_STUDIED, "length_m", "width_m")}
    return Torsion(
        storey=storey,
        modes=modes,
        damping_pct=damping_pct,
        sd_1_cm=sd_1_cm,
        sd_3_cm=sd_3_cm,
        correlation=correlation(modes, damping_pct),
        cqc=by_cqc(storey, sd_1_cm, sd_3_cm, damping_pct),
        alpha_method=alpha,
        time_history=history,
        notes=cautions_first([not_the_codes(phrase("This analysis of torsion")), *notes]),
        provenance=made_from.extended(
            *storey.files, **settings, damping_pct=damping_pct, coefficient_a=coefficient_a
        ),
        _source=source,
    )

"""The result of a frame's study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Rows
from s5hazard.core.working import Working
from s5hazard.structures.damage_indices import INDICES, Statistics
from s5hazard.structures.fragility import Fragility
from s5hazard.structures.frame.elastic import Elastic, Mode
from s5hazard.structures.results import StructuralResult, single_values, table_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FRAME_INDEX_NAMES = {"frame": phrase("Whole frame"), "worst_hinge": phrase("Worst hinge")}
REPAIRABLE_INDEX = 0.4


@dataclass(frozen=True)
class FrameResponse:
    """The frame under one record."""

    name: str
    scale_factor: float
    elastic_cm: float  # at the first period and 5% damping
    roof_cm: float
    drift_pct: float
    frame: float  # this and the next are Park-Ang indices
    worst_hinge: float
    stopped_at_s: float | None
    sways_cm: FloatArray  # each node's peak


@dataclass(frozen=True)
class StoreyDamage:
    """Each array has a value for each record."""

    storey: int
    top_m: float
    drift_pct: FloatArray
    park_ang: FloatArray
    statistics: dict[str, Statistics]


@dataclass(frozen=True)
class HingeDamage:
    """Each array has a value for each record."""

    member: int
    node: int
    x_m: float
    y_m: float
    gravity_knm: float
    storey: int
    rotation_mrad: FloatArray
    ductility: FloatArray
    energy_knm: FloatArray
    park_ang: FloatArray
    roufaiel_meyer: FloatArray
    cosenza_manfredi: FloatArray
    statistics: dict[str, Statistics]


@dataclass(frozen=True, repr=False)
class FrameStudy(StructuralResult):
    """A plane frame's modes, and its damage under many accelerograms, from `assess_frame`.

    An index is 0 until yield, and 1 or more at failure. That of a storey or of the frame is the
    mean of its hinges' Park-Ang indices, weighted by their dissipated energy.

    Attributes
    ----------
    periods_s
        The periods of the first modes, in s.
    modes
        For each: its `period_s`, its `mass_share` of the horizontal mass, and its `shape`, the
        horizontal displacement of each node in the file's order.
    mass_damping_per_s
        The damping matrix is this times the mass.
    step_s
        The longest time step that was used, in s; None with no records.
    records
        For each accelerogram: its `name`, `scale_factor` and `elastic_cm`; the peaks `roof_cm`,
        `drift_pct` and each node's `sways_cm`; the indices `frame` and `worst_hinge`; and
        `stopped_at_s`, which is None unless a drift passed 10%.
    storeys
        For each: `storey`, `top_m`, and arrays over the records of `drift_pct` and `park_ang`,
        with the latter's `statistics`.
    hinges
        For each: `member`, `node`, `x_m`, `y_m` and `storey`; `gravity_knm`, its moment at rest,
        positive in sagging; arrays over the records of `rotation_mrad`,
        `ductility` (of curvature), `energy_knm`, `park_ang`, `roufaiel_meyer` and
        `cosenza_manfredi`; and the `statistics` of those three indices.
    statistics
        Of the indices "frame" and "worst_hinge", as in `DamageStudy`.
    fragility
        For the same two, as in `DamageStudy`. It is empty unless it was asked for.
    notes
        What the user should know of this result.
    cautions
        Those notes that must be shown before the values.
    provenance
        The version, settings and input files behind the result; see its `to_dict()`.
    """

    periods_s: tuple[float, ...]
    modes: tuple[Mode, ...]
    mass_damping_per_s: float
    notes: tuple[str, ...]
    provenance: Provenance
    _elastic: Elastic = field(repr=False, compare=False)
    _period_s: float = field(repr=False, compare=False)  # of the first mode that sways
    _source: str = field(repr=False, compare=False)
    step_s: float | None = None
    records: tuple[FrameResponse, ...] = ()
    storeys: tuple[StoreyDamage, ...] = ()
    hinges: tuple[HingeDamage, ...] = ()
    statistics: dict[str, Statistics] = field(default_factory=dict)
    fragility: dict[str, Fragility] = field(default_factory=dict)

    def working(self) -> list[Working]:
        from s5hazard.structures.frame.working import working_of  # which imports this module

        return working_of(self)

    def to_dataframe(self, *, kind: str | None = None) -> "DataFrame":
        """Tabulate the records, storeys, hinges, indices or modes.

        Parameters
        ----------
        kind
            "records" gives a row for each accelerogram, "storeys" and "hinges" one for each of
            those under each accelerogram, "indices" the statistics and any fragility, and "modes"
            a row for each mode. The default is "records", or "modes" if there are none.

        Returns
        -------
        pandas.DataFrame
            The columns are named as the attributes are.
        """
        of_hinge = ("rotation_mrad", "ductility", "energy_knm", *INDICES)
        tables: dict[str, Callable[[], Iterable[dict[str, Any]]]] = {
            "records": lambda: map(single_values, self.records),
            "storeys": lambda: self._by_record(self.storeys, "drift_pct", "park_ang"),
            "hinges": lambda: self._by_record(self.hinges, *of_hinge),
            "indices": lambda: (
                {"damage_index": name, **vars(each)}
                | (single_values(self.fragility[name]) if self.fragility else {})
                for name, each in self.statistics.items()
            ),
            "modes": lambda: map(single_values, self.modes),
        }
        kind = kind or ("records" if self.records else "modes")
        if kind not in tables:
            hint = choices_hint(kind, tables)
            raise InputError(phrase("Unknown kind of table {kind!r}. {hint}", kind=kind, hint=hint))
        return table_of(tables[kind](), self)

    def _by_record(self, parts: tuple[Any, ...], *names: str) -> list[dict[str, Any]]:
        return [
            {"record": record.name, **single_values(each)}
            | {name: getattr(each, name)[index] for name in names}
            for index, record in enumerate(self.records)
            for each in parts
        ]

    def plot(self, ax: "Axes | None" = None, *, kind: str = "frame") -> "Axes":
        """Draw the frame with its damage, its modes, its drifts or its fragility curves.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.
        kind
            "frame", "modes", "drifts" or "fragility".

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.structures import notebook

        return notebook.plot_drawing(self, ax, kind)

    def _heading(self) -> str:
        return self._source

    def _summary(self) -> tuple[str, Rows]:
        rows = [("Periods", ", ".join(f"{each:.3g}" for each in self.periods_s[:3]) + " s")]
        if self.storeys:
            worst = max(self.storeys, key=lambda each: each.drift_pct.mean())
            rows.append(("Mean drift", f"{worst.drift_pct.mean():.3g}%, in storey {worst.storey}"))
        for name, each in self.statistics.items():
            text = f"mean Park-Ang index {each.mean:.2f}"
            if fragility := self.fragility.get(name):
                text += fragility.summary()
            rows.append((FRAME_INDEX_NAMES[name], text))
        return self._heading(), rows

"""Observed ordinates, with what is known of each record."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from s5hazard.core.arrays import BoolArray, FloatArray, IntArray
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.core.tables.headings import column_key
from s5hazard.core.tables.table import Table
from s5hazard.laws.law import DISTANCES, Measure, describe_measures
from s5hazard.regression.conditions import Condition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import Dataset

_MISSING_WORDS = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-"})
_MISSING_CODE = re.compile(r"-(9{3,}|8{3,})([.,][09]*)?").fullmatch


def is_missing(cell: str) -> bool:
    """Empty, a word for nothing, or a code such as -999."""
    return cell.lower() in _MISSING_WORDS or (cell[0] == "-" and _MISSING_CODE(cell) is not None)


@dataclass(frozen=True, eq=False, repr=False)
class Observations(Result):
    """The records of a flatfile, ready for `fit_law` and `rank_laws`.

    `read_observations` makes them, `where` filters them, and `len` counts them.

    Attributes
    ----------
    measures
        The periods that the source holds, in s, and then "pga" if it has that.
    component
        "geomean", "rotd50", "vertical" or "larger".
    damping_pct
        The damping of the spectra, in percent of critical.
    notes
        What was assumed, and how many records were left out for each reason.
    provenance
        The settings and conditions, and a hash of each input.
    """

    events: NDArray[np.str_]
    stations: NDArray[np.str_]  # empty where unknown
    station_places: Mapping[str, FloatArray]  # lon and lat, by record
    inputs: Mapping[str, FloatArray]  # a law's inputs, by record
    grounds: NDArray[np.str_]  # A to E, or empty
    measures: tuple[Measure, ...]
    log_values: FloatArray  # [record, measure]: log10 of SD in cm, or of PGA in g
    component: str
    damping_pct: float
    table: Table  # every column of the source
    missing_codes: Mapping[str, Sequence[float]]  # by column
    rows: IntArray  # each record's row in it
    notes: tuple[str, ...]
    provenance: Provenance

    def __len__(self) -> int:
        return len(self.events)

    def where(self, *conditions: str) -> "Observations":
        """Keep the records that meet every condition.

        Parameters
        ----------
        *conditions
            Each is a name, one of `= != < <= > >=`, and a value, as in "mw>=5". The name is an
            input of a GMPE, or any column of the source. `=` and `!=` take several values with `|`
            between them. Dates are YYYY-MM-DD. A record whose value is unknown meets no condition.

        Returns
        -------
        Observations
            The records that are kept. Notes count those that fail, and those that are blank.

        Raises
        ------
        InputError
            If a condition cannot be read, or no record is left.
        """
        kept = self
        for condition in conditions:
            met, known = (each[np.isin(self.rows, kept.rows)] for each in self.meets(condition))
            blank = f"have no {Condition.parse(condition).name}, so cannot meet {condition}"
            kept = kept.keeping(known, blank).keeping(met[known], f"do not meet {condition}")
        if conditions:
            earlier = kept.provenance.settings.get("where", [])
            kept = replace(kept, provenance=kept.provenance.extended(where=[*earlier, *conditions]))
        return kept

    def _summary(self) -> tuple[str, Rows]:
        rows = [
            ("Motion", f"{self.damping_pct:g}% damping, {self.component}"),
            ("Measures", describe_measures(self.measures)),
        ]
        for name in ("mw", *DISTANCES, "vs30"):
            known = self.inputs[name][np.isfinite(self.inputs[name])]
            if known.size:
                share = "" if known.size == len(self) else f", for {known.size} records"
                ends = dict.fromkeys(f"{each:.4g}" for each in (known.min(), known.max()))
                rows.append((name, " to ".join(ends) + share))
        return f"{len(self)} records of {np.unique(self.events).size} events", rows

    def predictors(self) -> dict[str, NDArray[np.generic]]:
        inputs = {name: values for name, values in self.inputs.items() if name != "ground_e"}
        return {
            "event_id": self.events,
            "station_id": self.stations,
            **inputs,
            "ground": self.grounds,
        }

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the records as a flatfile.

        Returns
        -------
        pandas.DataFrame
            A row for each record: `event_id`, `station_id`, `mw`, the distances and depths in km,
            `vs30`, `rake_deg`, `ground`, `component`, `damping_pct`, a column such as `sd_cm_T1`
            for each period, and any `pga_g`. Unknown and unusable values are NaN.
        """
        import pandas as pd

        ordinates = {
            f"{measure}_g" if isinstance(measure, str) else f"sd_cm_T{measure:g}": 10**logs
            for measure, logs in zip(self.measures, self.log_values.T, strict=True)
        }
        motion = {"component": self.component, "damping_pct": self.damping_pct}
        return with_notes(pd.DataFrame({**self.predictors(), **motion, **ordinates}), self)

    def to_xarray(self) -> "Dataset":
        """Return the observed spectra on labelled axes.

        Returns
        -------
        xarray.Dataset
            `sd_cm` by `record` and `period_s`, and any `pga_g` by `record`. Each record's event,
            magnitude, distances and ground are coordinates.
        """
        import xarray as xr

        periods_s = [each for each in self.measures if not isinstance(each, str)]
        spectra = 10 ** self.log_values[:, : len(periods_s)]
        dataset = xr.Dataset(
            {"sd_cm": (("record", "period_s"), spectra, {"units": "cm"})},
            coords={"period_s": ("period_s", periods_s, {"units": "s"})},
        )
        units = {"km": "km", "vs30": "m/s", "deg": "degree"}
        for name, values in self.predictors().items():
            unit = units.get(name.rpartition("_")[2])
            dataset.coords[name] = ("record", values, {"units": unit} if unit else {})
        if "pga" in self.measures:
            dataset["pga_g"] = ("record", 10 ** self.log_values[:, -1], {"units": "g"})
        return with_notes(dataset, self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the records' magnitude against distance, coloured by ground class.

        The distance is the measure that most records have.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.regression.notebook import plot_observations

        return plot_observations(self, ax)

    def keeping(self, kept: BoolArray, why_not: str) -> "Observations":
        """Some of the records, with a note that counts the others."""
        if kept.all():
            return self
        if not kept.any():
            raise InputError(
                f"{self.table.path}: all {len(self)} remaining records {why_not}. Check the "
                "options."
            )
        return replace(
            self,
            events=self.events[kept],
            stations=self.stations[kept],
            station_places={name: values[kept] for name, values in self.station_places.items()},
            inputs={name: values[kept] for name, values in self.inputs.items()},
            grounds=self.grounds[kept],
            log_values=self.log_values[kept],
            rows=self.rows[kept],
            notes=(*self.notes, f"Left out: {np.sum(~kept)} records that {why_not}."),
        )

    def usable(self, measure: Measure) -> BoolArray:
        return np.isfinite(self.log_values[:, self.measures.index(measure)])

    def text(self, column: str) -> NDArray[np.str_]:
        if column not in self.table:
            hint = choices_hint(column_key(column), [*self.inputs, *self.table.columns])
            raise InputError(f"{self.table.path}: there is no column {column}. {hint}")
        return np.array(self.table.text(column))[self.rows]

    def columns_for(self, measures: Sequence[Measure] | None) -> list[int]:
        """Where these measures are in `log_values`; by default all."""
        for each in measures or ():
            if each not in self.measures:
                held = first_few(
                    (f"{m:g}" if isinstance(m, float) else m for m in self.measures), 40
                )
                remedy = " PGA is read only through a column map." * (each == "pga")
                raise InputError(
                    f"{self.table.path}: no ordinates at {each}. It has {held}.{remedy}"
                )
        return [
            index for index, each in enumerate(self.measures) if not measures or each in measures
        ]

    def meets(self, text: str, *, may_lack: bool = False) -> tuple[BoolArray, BoolArray]:
        """Tell which records meet a condition, and which have the value that it asks about."""
        condition = Condition.parse(text)
        key, values = self.table.key(condition.name), None
        if key in self.inputs:
            values = self.inputs[key]
        elif condition.orders_numbers and key in self.table:
            codes = self.missing_codes.get(key, ())
            values = self.table.numbers(key, missing=is_missing, codes=codes)[self.rows]
        if values is not None:
            return condition.on_numbers(values), np.isfinite(values)
        own = {"ground": self.grounds, "event_id": self.events}
        if "station_id" not in self.table:
            own["station_id"] = self.stations
        cells = own[key] if key in own else self.text(condition.name)
        known = ["" if is_missing(each) else each for each in cells.tolist()]
        return condition.on_text(known, may_lack=may_lack), np.array(known) != ""

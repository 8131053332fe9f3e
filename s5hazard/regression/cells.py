"""A flatfile's columns, by the fields of its layout."""

import numpy as np
from numpy.typing import NDArray

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.numbers import readings
from s5hazard.core.tables.headings import column_key
from s5hazard.core.tables.table import Table
from s5hazard.regression.layout import Layout
from s5hazard.regression.observations import is_missing


class Cells:
    def __init__(self, table: Table, layout: Layout, *, is_own_map: bool) -> None:
        self.table, self.layout = table, layout
        self.is_own_map = is_own_map
        wanted = [name for names in layout.columns.values() for name in names]
        for name in wanted if is_own_map else ():
            if name not in table:
                hint = choices_hint(column_key(name), table.columns)
                raise InputError(
                    f"{table.path}: there is no column {name}, which the map names. {hint}"
                )
        if 0 in layout.missing and self.present("rake_deg"):
            raise InputError(
                "The column map takes 0 as missing everywhere, but a rake of 0 is strike-slip. "
                "Give the code for its own field, as missing_in = { vs30 = [0] }."
            )

    def present(self, field: str) -> list[str]:
        return [name for name in self.layout.columns.get(field, ()) if name in self.table]

    def _codes(self, field: str) -> list[float]:
        return [*self.layout.missing, *self.layout.missing_in.get(field, ())]

    def missing_codes(self) -> dict[str, list[float]]:
        """Return the numbers that stand for no value, by the key of each column."""
        codes = dict.fromkeys(self.table.columns, self.layout.missing)
        for field in self.layout.missing_in:
            codes |= {self.table.key(name): self._codes(field) for name in self.present(field)}
        return codes

    def column(
        self, name: str, low: float = -np.inf, high: float = np.inf, field: str = ""
    ) -> FloatArray:
        return self.table.numbers(name, low, high, missing=is_missing, codes=self._codes(field))

    def numbers(self, field: str, low: float = -np.inf, high: float = np.inf) -> FloatArray:
        values = np.full(len(self.table), np.nan)
        for name in self.present(field):
            values = np.where(np.isnan(values), self.column(name, low, high, field), values)
        return values

    def text(self, field: str) -> NDArray[np.str_]:
        cells, codes = np.full(len(self.table), ""), self._codes(field)

        def is_known(cell: str) -> bool:
            is_code = codes and any(each in codes for each in readings(cell).values())
            return not (is_missing(cell) or is_code)

        for name in self.present(field):
            distinct, which = np.unique(self.table.text(name), return_inverse=True)
            known = np.array([each if is_known(each) else "" for each in distinct.tolist()])
            cells = np.where(cells == "", known[which], cells)
        return cells

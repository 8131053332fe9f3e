"""log10 SD = a1 + a2 Mw + a3 log10 Rhypo + (aB | aC | aD): the S5 report's form."""

import math
from dataclasses import dataclass

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.ground import VS30_BANDS
from s5hazard.laws.law import Coefficients, Scenarios

_SOFTEST_VS30 = np.array([VS30_BANDS[ground][0] for ground in "DCBA"])


@dataclass(frozen=True)
class S5Form:
    inputs: frozenset[str] = frozenset({"mw", "rhypo_km", "vs30"})
    has_sigma: bool = True
    coefficient_names: tuple[str, ...] = ("a1", "a2", "a3", "aB", "aC", "aD", "sigma")

    def evaluate(self, c: Coefficients, scenarios: Scenarios) -> tuple[FloatArray, ...]:
        vs30 = scenarios["vs30"]
        site = np.select(
            [vs30 >= VS30_BANDS[ground][0] for ground in "ABC"], [0.0, c["aB"], c["aC"]], c["aD"]
        )
        source = c["a1"] + c["a2"] * scenarios["mw"]
        log_median = source + (c["a3"] * np.log10(scenarios["rhypo_km"]) + site)
        return math.log(10) * log_median, math.log(10) * c["sigma"]

    def equivalent_vs30(self, vs30: FloatArray) -> FloatArray:
        return _SOFTEST_VS30[np.searchsorted(_SOFTEST_VS30[1:], vs30, side="right")]

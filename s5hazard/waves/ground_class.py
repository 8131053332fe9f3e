"""A profile's mean velocities, and its ground class (NTC 2018, 3.2.2 and table 3.2.II)."""

from dataclasses import dataclass

import numpy as np

from s5hazard.core.ground import ROCK_VS30, VS30_BANDS, Ground, class_by_velocity
from s5hazard.core.notes import Note, caution
from s5hazard.core.phrases import phrase
from s5hazard.waves.layers import Layers

_DEPTH_M, _THIN_COVER_M = 30.0, 3.0
_INVERSION = 0.8  # ours: a layer that is this share of one above it, or less


@dataclass(frozen=True)
class Classified:
    vs30: float
    vs_eq: float
    bedrock_m: float | None  # from which every layer is 800 m/s or faster
    category: str | None
    cautions: tuple[Note, ...]

    @property
    def ground(self) -> Ground | None:
        """The ground that the S5 site factor is for."""
        if self.category is None:
            return None
        return Ground(self.category, ROCK_VS30 if self.category == "A" else self.vs_eq)


def classified(layers: Layers) -> Classified:
    def mean_m_s(depth_m: float) -> float:  # rounded, so that a class's bound belongs to it
        return round(depth_m / layers.travel_time_s(depth_m), 6) if depth_m else layers.vs_m_s[0]

    soft = np.flatnonzero(layers.vs_m_s < ROCK_VS30)
    first_rock = soft[-1] + 1 if soft.size else 0
    bedrock_m = round(layers.tops_m[first_rock], 6) if first_rock < len(layers.vs_m_s) else None
    is_shallow = bedrock_m is not None and bedrock_m <= _DEPTH_M
    vs_eq = mean_m_s(_DEPTH_M if bedrock_m is None else min(bedrock_m, _DEPTH_M))
    texts, category = [], None
    if bedrock_m is not None and bedrock_m <= _THIN_COVER_M:
        category = "A"
    elif vs_eq >= VS30_BANDS["D"][0]:
        category = class_by_velocity(vs_eq)
        category = "E" if is_shallow and category in "CD" else category
    else:
        texts.append(phrase("Under 100 m/s the code has no ground class, and asks for a study."))
    top_m_s = layers.vs_m_s[layers.tops_m < _DEPTH_M]
    slowing = (top_m_s <= _INVERSION * np.maximum.accumulate(top_m_s)) & (top_m_s < ROCK_VS30)
    if category and slowing.any():
        texts.append(
            phrase(
                "The velocity falls with depth, and the code's classes are for soil that stiffens "
                "(NTC 2018, table 3.2.II). The class is only by Vs,eq."
            )
        )
    if (layers.vs_m_s[:first_rock] >= ROCK_VS30).any():
        texts.append(
            phrase(
                "A layer of 800 m/s or more lies on slower ones, and is not taken as the bedrock. "
                "The class may not describe this site."
            )
        )
    if bedrock_m is None:
        texts.append(
            phrase(
                "The last row, at {vs:g} m/s, is not bedrock. It is taken to go on downwards, and "
                "all amplification is over its own outcrop, which rock records understate.",
                vs=layers.vs_m_s[-1],
            )
        )
    cautions = tuple(caution("ground", each) for each in texts)
    return Classified(float(mean_m_s(_DEPTH_M)), float(vs_eq), bedrock_m, category, cautions)

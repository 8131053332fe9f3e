"""The description of masonry that overturns, as its file or a project gives it.

x runs inwards from the outer face at the hinge, and z up from the hinge. The titles label the page.
"""

from typing import Annotated, Literal

from pydantic import Field

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.settings import Document, Section

_Length = Annotated[float, Field(gt=0, le=150)]
_Displacement = Annotated[float, Field(ge=0.1, lt=1000)]
_Place = Annotated[float, Field(ge=-15, le=15)]
_Damping = Annotated[float, Field(ge=1, le=50)]
_Force = Annotated[float, Field(gt=0)]


class _Block(Section):
    """Each stands on the one before."""

    height_m: _Length = Field(title=phrase("Height (m)"))
    thickness_m: Annotated[float, Field(gt=0, le=15)] = Field(title=phrase("Thickness (m)"))
    length_m: _Length | None = Field(default=None, title=phrase("Length (m)"))
    unit_weight_kn_m3: Annotated[float, Field(ge=3, le=35)] | None = Field(
        default=None, title=phrase("Unit weight (kN/m³)")
    )
    weight_kn: _Force | None = Field(default=None, title=phrase("Or weight (kN)"))
    # Of its outer face.
    x_m: _Place = Field(default=0, title=phrase("Outer face, x (m)"))


class _Load(Section):
    weight_kn: _Force = Field(title=phrase("Weight (kN)"))
    z_m: _Length = Field(title=phrase("Height z (m)"))
    x_m: _Place | None = Field(default=None, title=phrase("Inwards, x (m)"))
    # Its inertia pushes, and its weight rests elsewhere.
    horizontal_only: bool = Field(default=False, title=phrase("Only its inertia acts"))
    # Static and outwards, as of a vault.
    thrust_kn: Annotated[float, Field(ge=0)] = Field(default=0, title=phrase("Static thrust (kN)"))


class _Tie(Section):
    force_kn: _Force = Field(title=phrase("Force (kN)"))
    z_m: _Length = Field(title=phrase("Height z (m)"))
    # At which it fails.
    elongation_cm: _Displacement | None = Field(
        default=None, title=phrase("Elongation at failure (cm)")
    )


class _Mode(Section):
    period_s: Annotated[float, Field(gt=0, le=20)] = Field(title=phrase("Period (s)"))
    gamma_psi: float = Field(title=phrase("Participation γψ"))
    damping_pct: _Damping | None = Field(default=None, title=phrase("Damping (%)"))


class _FreeStanding(Section):
    support: Literal["cantilever", "pinned"] = Field(default="cantilever", title=phrase("Support"))
    elastic_modulus_mpa: Annotated[float, Field(ge=50, le=50_000)] | None = Field(
        default=None, title=phrase("Elastic modulus (MPa)")
    )
    period_s: Annotated[float, Field(ge=0.01, le=4)] | None = Field(
        default=None, title=phrase("Or period T0 (s)")
    )


class Building(Section):
    """Where the hinge is above the ground: a kind of building, or its own modes."""

    hinge_height_m: Annotated[float, Field(ge=0)] = Field(
        default=0, title=phrase("Hinge's height (m)")
    )
    kind: Literal["building", "church", "tower"] | None = Field(
        default=None, title=phrase("Kind of building")
    )
    height_m: _Length | None = Field(default=None, title=phrase("Height (m)"))
    storeys: Annotated[int, Field(ge=1)] | None = Field(default=None, title=phrase("Storeys"))
    mode: list[_Mode] = Field(default_factory=list, title=phrase("Or the building's modes"))
    # The Circolare's damaged building, at SLV and SLC.
    period_growth_pct: Annotated[float, Field(ge=0, le=200)] = Field(
        default=0, title=phrase("Growth of period (%)")
    )
    ultimate_damping_pct: _Damping | None = Field(
        default=None, title=phrase("Damping when damaged (%)")
    )

    def modes(self) -> list[tuple[float, float]]:
        """Each one's period, and |gamma psi| at the hinge."""
        if self.mode:
            if self.kind or self.height_m or self.hinge_height_m:
                raise InputError(
                    phrase("Give the building either its modes, or its kind and heights.")
                )
            return [(each.period_s, abs(each.gamma_psi)) for each in self.mode]
        if not self.hinge_height_m:
            if any(self.model_dump().values()):
                raise InputError(
                    phrase("The building needs hinge_height_m. Give it, or leave the building out.")
                )
            return []
        height_m, count = self.height_m or 0, self.storeys or 0
        if (
            not self.kind
            or self.hinge_height_m > height_m
            or (self.kind == "building" and not count)
        ):
            raise InputError(
                phrase(
                    "The building needs its kind, a height above the hinge, and for an ordinary "
                    "building its storeys; or else its modes."
                )
            )
        period_s, gamma = {
            "building": (0.05 * height_m**0.75, 3 * count / (2 * count + 1)),
            "church": (0.07 * height_m**0.75, 1.1),
            "tower": (0.04 * height_m, 1.5),
        }[self.kind]
        return [(period_s, gamma * self.hinge_height_m / height_m)]


class Element(Section):
    # Of the lowest block's thickness.
    hinge_setback_pct: Annotated[float, Field(ge=0, lt=50)] = Field(
        default=0, title=phrase("Hinge's setback (%)")
    )
    # Of d*.
    local_limit_cm: _Displacement | None = Field(default=None, title=phrase("Local limit (cm)"))
    displacement: Literal["report", "commentary"] = "report"
    block: Annotated[list[_Block], Field(min_length=1)] = Field(
        title=phrase("Blocks, from the lowest")
    )
    load: list[_Load] = Field(default_factory=list, title=phrase("Loads"))
    tie: list[_Tie] = Field(default_factory=list, title=phrase("Ties"))
    building: Building = Field(default_factory=Building, title=phrase("Hinge above the ground"))
    free_standing: _FreeStanding | None = Field(default=None, title=phrase("Free-standing element"))

    @property
    def hinge_x_m(self) -> float:
        lowest = self.block[0]
        return lowest.x_m + lowest.thickness_m * self.hinge_setback_pct / 100


class ElementFile(Element, Document):
    pass

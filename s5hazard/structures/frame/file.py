"""The description of a plane frame, as its file gives it. x runs to the right, and y up."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field

from s5hazard.core.settings import Document, Section

MOST_MEMBERS = 500


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


_Item = TypeVar("_Item")
_OneOrEach = Annotated[list[_Item], BeforeValidator(_as_list), Field(min_length=1)]
_Positive = Annotated[float, Field(gt=0, le=1e12)]
_Amount = Annotated[float, Field(ge=0, le=1e7)]
_Length = Annotated[float, Field(ge=0.1, le=100)]
_Place = Annotated[float, Field(ge=-1000, le=1000)]
_Curvature = Annotated[float, Field(gt=0, le=10)]
_Side = TypeVar("_Side")
_BySign = Annotated[_OneOrEach[_Side], Field(max_length=2)]  # sagging, and then hogging


class HingeEntry(Section):
    name: str
    yield_knm: _BySign[_Positive] | None = None
    ultimate_knm: _BySign[_Positive] | None = None
    ultimate_curvature_per_m: _BySign[_Curvature] | None = None
    beta: Annotated[float, Field(ge=0, le=2)] = 0.15
    exponent: Annotated[float, Field(ge=1, le=10)] = 1.5


class SectionEntry(HingeEntry):
    """It has the keys of a hinge too, for the ends of members that name none."""

    ei_knm2: _Positive
    ea_kn: _Positive
    hardening: Annotated[float, Field(ge=0.0001, le=0.5)] = 0.01
    depth_m: Annotated[float, Field(ge=0.02, le=20)] | None = None
    hinge_length_m: Annotated[float, Field(ge=0.01, le=10)] | None = None
    rigid_end_m: Annotated[float, Field(ge=0, le=10)] = 0


class NodeEntry(Section):
    id: int
    x_m: _Place
    y_m: _Place
    support: Literal["fixed", "pinned", "roller"] | None = None
    mass_t: _Amount = 0
    vertical_mass_t: _Amount = 0
    load_kn: _Amount | None = None


class MemberEntry(Section):
    nodes: Annotated[list[int], Field(min_length=2, max_length=2)]
    section: str
    hinges: Annotated[_OneOrEach[str], Field(max_length=2)] | None = None
    load_kn_m: _Amount | None = None


class FrameFile(Document):
    """Either storeys and bays, or nodes and members."""

    storey_heights_m: _OneOrEach[_Length] | None = None
    bay_widths_m: _OneOrEach[_Length] | None = None
    floor_masses_t: _OneOrEach[_Amount] | None = None
    beam_loads_kn_m: _OneOrEach[_Amount] | None = None
    columns: _OneOrEach[_OneOrEach[str]] | None = None
    beams: _OneOrEach[_OneOrEach[str]] | None = None
    base: Literal["fixed", "pinned"] | None = None
    floor_heights_m: _OneOrEach[_Place] | None = None
    node: list[NodeEntry] = Field(default_factory=list)
    member: list[MemberEntry] = Field(default_factory=list)
    section: list[SectionEntry]
    hinge: list[HingeEntry] = Field(default_factory=list)
    mass_damping_per_s: Annotated[float, Field(ge=0, le=100)] | None = None

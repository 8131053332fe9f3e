"""The project file: small, versioned TOML, which the page saves and the command runs.

Its titles label the page's forms.
"""

from dataclasses import MISSING, fields
from pathlib import Path
from typing import Annotated, Any, Literal

import tomli_w
from pydantic import Field, create_model

from s5hazard.cases.case import Case
from s5hazard.core.errors import InputError
from s5hazard.core.files import read_bytes
from s5hazard.core.option import options_of
from s5hazard.core.phrases import phrase
from s5hazard.core.settings import Document, Section, read_settings
from s5hazard.structures.element_file import Element
from s5hazard.structures.isolation.system import MOST_DEVICES, IsolationSystem
from s5hazard.structures.tank import Tank

MOST_PROJECT_BYTES = 500_000
LONGEST_TEXT = 200
CHECK_NAMES = {
    "isolation": phrase("Isolation"),
    "tank": phrase("Tank"),
    "mechanism": phrase("Masonry mechanism"),
    "design": phrase("Displacement design"),
    "records": phrase("Records"),
}
_Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
_Curve = Literal["ntc", "envelope", "design", "uhs", "joined"]
_Hysteresis = Literal[
    "thin-takeda", "fat-takeda", "bilinear", "elastic-perfectly-plastic", "ramberg-osgood", "flag"
]


def _key(label: str, section: str = "", default: Any = None, **limits: Any) -> Any:
    return Field(default, title=label, json_schema_extra={"section": section}, **limits)


def _section_of(kind: Any, base: type[Section]) -> Any:
    """Add a dataclass's options to a section. The dataclass itself checks their values."""
    defaults, keys = {each.name: each.default for each in fields(kind)}, {}
    for name, own in options_of(kind).items():
        number = int if own.is_whole else float
        typed: Any = bool if own.is_switch else number if own.span else _Text
        about: Any = {"section": own.section, "span": own.span}
        default = ... if defaults[name] is MISSING else defaults[name]
        keys[name] = typed | None, Field(default, title=own.label, json_schema_extra=about)
    return create_model(f"{kind.__name__}Section", __base__=base, **keys)  # type: ignore[call-overload]


class _OnCurve(Section):
    curve: _Curve | None = _key(phrase("Spectrum that decides"), "spectrum")


class _Site(Section):
    q: float | None = None
    periods_s: list[float] | None = Field(None, max_length=100)


class _Device(Section):
    x_m: float = Field(title="x (m)", ge=-1e7, le=1e7)
    y_m: float = Field(title="y (m)", ge=-1e7, le=1e7)
    stiffness: float | None = Field(None, title=phrase("Relative stiffness"), gt=0)


class _Isolation(_OnCurve):
    device: list[_Device] = Field(
        default_factory=list, title=phrase("Or each device's place"), max_length=MOST_DEVICES
    )


class MechanismSection(Element, _OnCurve):
    method: Literal["circolare", "s5"] | None = _key(phrase("Method"), "spectrum")
    confidence_factor: float | None = _key(phrase("Confidence factor FC"), ge=1, le=1.35)


class DesignSection(_OnCurve):
    displacement_cm: float = _key(phrase("Design displacement (cm)"), "", ..., ge=0.01, le=999)
    ductility: float = _key(phrase("Ductility"), "", ..., ge=1, le=100)
    mass_t: float = _key(phrase("Effective mass (t)"), "", ..., ge=0.001, le=1e8)
    hysteresis: _Hysteresis = _key(phrase("Hysteresis"), "", ...)


class Member(Section):
    record: _Text
    factor: float = Field(gt=0, le=500)


class RecordsSection(_OnCurve):
    """Without an archive, the records are ESM's. With members, there is no search."""

    archive: _Text | None = None
    metadata: _Text | None = None
    components: Literal["pairs", "single"] = _key(phrase("Components"), "", "pairs")
    count: int = _key(phrase("How many"), "", 7, ge=1, le=30)
    verticals: bool = _key(phrase("With their verticals"), "", False)
    structure_period_s: float | None = _key(
        phrase("Structure's period (s)"), "periods", ge=0.1, le=10
    )
    longest_period_s: float | None = _key(phrase("Or match up to (s)"), "periods", ge=0.2, le=20)
    least_magnitude: float | None = _key(phrase("Least magnitude"), "windows", ge=3, le=9.5)
    greatest_magnitude: float | None = _key(phrase("Greatest magnitude"), "windows", ge=3, le=9.5)
    least_distance_km: float | None = _key(phrase("Least distance (km)"), "windows", ge=0, le=999)
    greatest_distance_km: float | None = _key(
        phrase("Greatest distance (km)"), "windows", ge=0, le=999
    )
    grounds: _Text | None = _key(phrase("Stations' grounds, as B, C"), "windows")
    from_disaggregation: bool = _key(phrase("From the site's hazard"), "windows", False)
    least_factor: float = _key(phrase("Least scale factor"), "search", 0.25, ge=0.01, le=100)
    greatest_factor: float = _key(phrase("Greatest scale factor"), "search", 4, ge=0.01, le=100)
    per_event: int = _key(phrase("Most from one earthquake"), "search", 1, ge=1, le=30)
    seed: int = _key(phrase("Seed of the search"), "search", 0, ge=0, le=999)
    excluded: list[_Text] = Field(default_factory=list, max_length=100)
    member: list[Member] = Field(default_factory=list, max_length=30)


SiteSection = _section_of(Case, _Site)
IsolationSection = _section_of(IsolationSystem, _Isolation)
TankSection = _section_of(Tank, _OnCurve)


class Project(Document):
    name: _Text = _key(phrase("Project"), "", "")
    client: _Text = _key(phrase("Client"), "", "")
    designer: _Text = _key(phrase("Designer"), "", "")
    language: Literal["en", "it"] = "en"
    site: SiteSection  # type: ignore[valid-type]
    isolation: IsolationSection | None = None  # type: ignore[valid-type]
    tank: TankSection | None = None  # type: ignore[valid-type]
    mechanism: MechanismSection | None = None
    design: DesignSection | None = None
    records: RecordsSection | None = None

    def given(self) -> dict[str, Any]:
        """Return the keys that were given, and the format's version."""
        return {"format_version": self.newest_format, **self.model_dump(exclude_unset=True)}

    def as_toml(self) -> str:
        title = "# A project of s5hazard. Open it on the page, or run `s5hazard project FILE`.\n"
        return title + tomli_w.dumps(self.given())


def given_for(kind: Any, section: Any) -> dict[str, Any]:
    """Return those of a section's values that are a dataclass's options."""
    return {name: getattr(section, name) for name in options_of(kind)}


def read_project(path: Path) -> Project:
    if len(read_bytes(path)) > MOST_PROJECT_BYTES:
        raise InputError(too_large(str(path)))
    return read_settings(path, Project)


def too_large(name: str) -> str:
    return phrase(
        "{name}: it is over {size_kb:g} kB, so it is no project. Choose the .toml file that the "
        "page saved.",
        name=name,
        size_kb=MOST_PROJECT_BYTES / 1000,
    )

"""TOML files checked against a schema, with every fault reported at once."""

import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.oscillators import check_damping
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.text import read_text

_WEIGHT_TOLERANCE = 1.5e-3  # lets three weights of 0.333 through
_WANTED = {
    "float_type": phrase("should be a valid number"),
    "int_type": phrase("should be a valid integer"),
    "string_type": phrase("should be a valid string"),
}
_BOUNDS = {
    "greater_than": phrase("should be greater than"),
    "greater_than_equal": phrase("should be greater than or equal to"),
    "less_than": phrase("should be less than"),
    "less_than_equal": phrase("should be less than or equal to"),
}
_THOUSANDS_OF_YEARS = re.compile(
    r"(?im)^[ \t]*\w+_y[ \t]*=[ \t]*(?:\[[^\]#]*?)?(?<![\d.])([1-9]\d?\.\d{3})(?![\de])"
)


class Section(BaseModel):
    """A TOML table. Keys and set words may be in any case. An unknown key is a fault."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _lower_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        lowered = {key.lower(): value for key, value in given.items()}
        if len(lowered) < len(given):
            raise ValueError(phrase("a key is given twice, in different letter case"))
        for key, value in lowered.items():
            field = cls.model_fields.get(key)
            if field and isinstance(value, str) and value.lower() in _choices(field.annotation):
                lowered[key] = value.lower()
        return lowered


def _choices(annotation: Any) -> list[object]:
    """The words of a Literal, which may be optional."""
    return [each for part in get_args(annotation) for each in (part, *get_args(part))]


def _checked_damping(damping_pct: float) -> float:
    try:
        check_damping(damping_pct)
    except InputError as error:
        raise ValueError(str(error).removesuffix(".")) from None
    return damping_pct


DampingPct = Annotated[float, AfterValidator(_checked_damping)]


class Document(Section):
    """A whole file, of a format that has a version."""

    newest_format: ClassVar[int] = 1
    format_version: int = 1


_DocumentT = TypeVar("_DocumentT", bound=Document)


def read_settings(path: Path, schema: type[_DocumentT]) -> _DocumentT:
    text = read_text(path).replace("\u00a0", " ")  # which comes with text copied from a page
    try:
        given = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            phrase(
                "{path}: not valid TOML: {error}. Write key = value, with text in straight quotes, "
                "a decimal point in numbers and / in paths.",
                path=path,
                error=error,
            )
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            phrase("{path}: it is nested too deep, or has a huge number. Mend it.", path=path)
        ) from None
    if found := _THOUSANDS_OF_YEARS.search(text):
        line = text.count("\n", 0, found.end()) + 1
        raise InputError(
            phrase(
                "{path}, line {line}: {found} would be read as {value:g} years. Write it with no "
                "thousands separator.",
                path=path,
                line=line,
                found=found[1],
                value=float(found[1]),
            )
        )
    version = given.get("format_version")
    if isinstance(version, int) and version > schema.newest_format:
        raise InputError(
            phrase(
                "{path}: format {version} is from a later release. Upgrade s5hazard.",
                path=path,
                version=version,
            )
        )
    return validated(given, schema, path, text)


def validated(given: Any, schema: type[_DocumentT], path: object, text: str = "") -> _DocumentT:
    """`text` is the file's, in which a fault's line is found."""
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        faults = [_describe(fault, path, text, schema) for fault in error.errors()]
        raise InputError(join("\n", dict.fromkeys(faults))) from None


def _describe(fault: Mapping[str, Any], path: object, text: str, schema: type[Section]) -> str:
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    place = str(path)
    if keys and (found := re.search(rf"(?im)^[ \t\[]*{re.escape(keys[-1])}\b", text)):
        line = text.count("\n", 0, found.start()) + 1
        place = phrase("{path}, line {line}", path=path, line=line)
    name = ".".join(keys)
    if fault["type"] == "extra_forbidden":
        section: Any = schema
        for key in keys[:-1]:
            section = section.model_fields[key].annotation
            while get_args(section):  # a list of tables, which may be optional
                section = get_args(section)[0]
        return phrase(
            "{place}: unknown key {name}. {hint}",
            place=place,
            name=name,
            hint=choices_hint(keys[-1], section.model_fields),
        )
    if fault["type"] == "missing":
        return phrase("{path}: the key {name} is missing. Add it.", path=path, name=name)
    if fault["type"] == "value_error":
        cause = fault["ctx"]["error"].args[0]
        return compose(
            "{place}: {name}: {cause}.", place=place, name=name or phrase("the file"), cause=cause
        )
    wanted = _WANTED.get(fault["type"]) or fault["msg"].removeprefix("Input ").removeprefix("List ")
    if sign := _BOUNDS.get(fault["type"]):
        wanted = compose("{wanted} {limit:g}", wanted=sign, limit=next(iter(fault["ctx"].values())))
    return phrase(
        "{place}: {name} {wanted}, not {given!r}.",
        place=place,
        name=name,
        wanted=wanted,
        given=fault["input"],
    )


def checked_weights(weights: Iterable[float], place: str) -> list[float]:
    """Logic-tree weights, rescaled only by what rounding left over."""
    values = list(weights)
    if any(not math.isfinite(weight) or weight < 0 for weight in values):
        raise InputError(
            phrase("{place}: a weight is negative or not a number. Use 0 to 1.", place=place)
        )
    total = math.fsum(values)
    if abs(total - 1) > _WEIGHT_TOLERANCE:
        raise InputError(
            phrase(
                "{place}: the weights sum to {total:g}. Make them sum to 1.",
                place=place,
                total=total,
            )
        )
    return [weight / total for weight in values]

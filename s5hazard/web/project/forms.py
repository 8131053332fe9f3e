"""The page's forms, made from the project's schema; and what is typed in them, as a project."""

import functools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from s5hazard.cases.project.file import CHECK_NAMES, Project
from s5hazard.core.errors import InputError, naming
from s5hazard.core.numbers import readings, typed_number, typed_periods_s
from s5hazard.core.option import whole, yes_or_no
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.settings import validated
from s5hazard.design.curves import CURVE_NAMES
from s5hazard.render.language import translate, with_decimal_mark
from s5hazard.render.project.content import CHOICE_NAMES
from s5hazard.structures.isolation.system import KIND_NAMES, KINDS

_Schema = Mapping[str, Any]
_CHOICES = {
    **CURVE_NAMES,
    **CHOICE_NAMES,
    "circolare": "Circolare 2019",
    "s5": phrase("The S5 report's"),
    "pairs": phrase("Pairs of horizontals"),
    "single": phrase("Single components"),
    "thin-takeda": phrase("Thin Takeda: walls and piers"),
    "fat-takeda": phrase("Fat Takeda: concrete frames"),
    "bilinear": phrase("Bilinear: isolators"),
    "elastic-perfectly-plastic": phrase("Elastic-perfectly plastic"),
    "ramberg-osgood": phrase("Ramberg-Osgood: steel"),
    "flag": phrase("Flag: re-centring systems"),
}
_DEFAULTS = {  # what an empty field means, where the schema cannot say
    "curve": phrase("NTC 2018, if it is known"),
    "records.curve": phrase("As the isolation, or NTC 2018"),
    "method": phrase("As suits the spectrum"),
    "confidence_factor": 1.35,
    **{
        f"{end}_{what}_factor": 1
        for end in ("lower", "upper")
        for what in ("strength", "stiffness")
    },
    **dict.fromkeys(("mass_offset_x_m", "mass_offset_y_m"), 0),
}
_FOLDS = {  # the sections that start closed
    "bounds": phrase("Lower and upper properties"),
    "plan": phrase("Plan, for torsion"),
    "building": phrase("Building, for the static method"),
    "periods": phrase("Periods"),
    "windows": phrase("Earthquakes and stations"),
    "search": phrase("Scaling and search"),
}
_HINTS = {
    "pendulum": phrase("The radius is that of the equivalent single pendulum."),
    "lead-rubber": phrase("Give the totals of all the devices."),
    "plan": phrase(
        "Equal devices on a regular grid, or each one's place. The centre of mass is measured from "
        "their middle, and the accidental eccentricity is added."
    ),
    "periods": phrase(
        "The match starts at 0.15 s. It ends at 1.2 times the isolation's period, or else at 2 s."
    ),
    "block": phrase("x runs inwards from the outer face, and z up from the hinge."),
}
_ONLY_FOR = {  # the kinds of isolation that have a field
    **{name: [kind] for kind, names in KINDS.items() for name in names},
    **{f"{end}_strength_factor": ["pendulum", "lead-rubber"] for end in ("lower", "upper")},
    **{f"{end}_stiffness_factor": ["lead-rubber", "linear"] for end in ("lower", "upper")},
}
_NOT_SHOWN = {"archive", "metadata", "excluded", "member", "displacement"}
_ORDER = ("block", "load", "tie")  # first in their form


@functools.cache
def _project_schema() -> _Schema:
    return Project.model_json_schema()


def _resolved(schema: _Schema) -> _Schema:
    """Return a value's own schema, without its reference and its choice of being absent."""
    own = {**next(iter(schema.get("anyOf", [{}]))), **schema}
    if reference := own.get("$ref"):
        own = {**_project_schema()["$defs"][reference.rpartition("/")[2]], **own}
    return own


def _properties(schema: _Schema) -> dict[str, _Schema]:
    return {name: _resolved(each) for name, each in schema["properties"].items()}


def _field(check: str, name: str, schema: _Schema, is_required: bool) -> dict[str, Any]:
    kind = "choice" if "enum" in schema else schema["type"]
    default = _DEFAULTS.get(f"{check}.{name}", _DEFAULTS.get(name, schema.get("default")))
    inner = _resolved(schema["items"]) if kind == "array" else schema
    return {
        "name": name,
        "label": schema["title"],
        "kind": kind,
        "section": "plan" if name == "device" else schema.get("section", ""),
        "is_required": is_required,
        "default": default if kind != "object" else None,
        "choices": [[each, _CHOICES[each]] for each in schema.get("enum", ())],
        "only_for": _ONLY_FOR.get(name) if check == "isolation" else None,
        "hint": _HINTS.get(name, ""),
        "fields": _fields("", inner) if "properties" in inner else [],
    }


def _fields(check: str, schema: _Schema) -> list[dict[str, Any]]:
    found = [
        _field(check, name, own, name in schema.get("required", ()))
        for name, own in _properties(schema).items()
        if name not in _NOT_SHOWN
    ]
    return sorted(
        found,
        key=lambda e: (
            e["name"] not in _ORDER,
            e["kind"] in ("array", "object"),
            e["section"] == "spectrum",
        ),
    )


@functools.cache
def described() -> dict[str, Any]:
    parts = _properties(_project_schema())
    return {
        "checks": {name: _fields(name, parts[name]) for name in CHECK_NAMES},
        "people": [_field("", n, parts[n], False) for n in ("name", "client", "designer")],
        "folds": _FOLDS,
        "hints": _HINTS,
        "kinds": KIND_NAMES,
    }


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(each)


def italian() -> dict[str, str]:
    said = {each: translate(phrase(each), "it") for each in _texts_in(described()) if each}
    return {english: own for english, own in said.items() if own != english}


def typed_project(texts: Mapping[str, Any]) -> Project:
    """Read what the page sends: a project whose every value is text, as it was typed."""
    values = {}
    parts = _properties(_project_schema())
    for name, own in _known(texts, parts).items():
        with naming(CHECK_NAMES.get(name)):
            value = _value(parts[name], own, name, is_wanted=name in (*CHECK_NAMES, "site"))
        if value is not None:
            values[name] = value
    return validated(values, Project, phrase("Project"))


def _known(texts: object, properties: Mapping[str, _Schema]) -> dict[str, Any]:
    if not isinstance(texts, dict) or not texts.keys() <= properties.keys():
        raise not_of_the_page()
    return {name: texts[name] for name in properties if name in texts}


def not_of_the_page() -> InputError:
    return InputError(phrase("The server cannot read what the page sent. Load the page again."))


def _label(name: str, schema: _Schema) -> str:
    title = schema.get("title") or name
    return name if "{" in title else phrase(title)


def _value(schema: _Schema, text: object, label: str, *, is_wanted: bool = False) -> Any:
    """Return None for what was left empty."""
    if schema["type"] == "object":
        return _section(schema, text, is_wanted)
    item = _resolved(schema.get("items", {"type": ""}))
    if isinstance(text, list) and schema["type"] == "array":
        rows = []
        for number, each in enumerate(text[: schema.get("maxItems", 200) + 1], 1):
            with naming(compose("{label}, {number}", label=label, number=number)):
                rows.append(_value(item, each, label))
        return [each for each in rows if each is not None] or None
    if not isinstance(text, str) or len(text) > 2000:
        raise not_of_the_page()
    if not (text := text.strip()):
        return None
    if schema["type"] in ("number", "integer"):
        return _number(schema, text, label)
    if item["type"] == "number":
        return list(typed_periods_s(text, label))
    return yes_or_no(text, label) if schema["type"] == "boolean" else text


def _section(schema: _Schema, texts: object, is_wanted: bool) -> dict[str, Any] | None:
    properties = _properties(schema)
    read = {
        name: _value(properties[name], text, _label(name, properties[name]))
        for name, text in _known(texts, properties).items()
    }
    values = {name: value for name, value in read.items() if value is not None}
    if not (values or is_wanted):
        return None
    if missing := [name for name in schema.get("required", ()) if name not in values]:
        names = join(", ", [_label(name, properties[name]) for name in missing])
        raise InputError(phrase("Give these too: {names}.", names=names))
    return values


def _limits(schema: _Schema) -> tuple[float, float]:
    low = schema.get("minimum", math.nextafter(schema.get("exclusiveMinimum", -math.inf), math.inf))
    high = schema.get(
        "maximum", math.nextafter(schema.get("exclusiveMaximum", math.inf), -math.inf)
    )
    return low, high


def _number(schema: _Schema, text: str, label: str) -> float:
    low, high = _limits(schema)
    is_percent = label.endswith("(%)")
    value = typed_number(
        text.removesuffix("%") if is_percent else text, label, *schema.get("span") or (low, high)
    )
    if value < low:
        raise InputError(
            phrase(
                "{name} is {value:g}, which is too small. The limit is {limit:g}.",
                name=label,
                value=value,
                limit=round(low, 9),
            )
        )
    if value > high:
        raise InputError(
            phrase(
                "{name} is {value:g}, which is too large. The limit is {limit:g}.",
                name=label,
                value=value,
                limit=high,
            )
        )
    return whole(value, label) if schema["type"] == "integer" else value


def as_texts(value: Any, language: str) -> Any:
    """Return a project's values as the page would have them typed."""
    if isinstance(value, dict):
        return {name: as_texts(each, language) for name, each in value.items()}
    if isinstance(value, list):
        texts = [as_texts(each, language) for each in value]
        return (
            "; ".join(texts) + ";" * (len(texts) == 1)
            if value and isinstance(value[0], float)
            else texts
        )
    if isinstance(value, bool):
        return "true" if value else ""
    if isinstance(value, str):
        return value
    text = repr(value).removesuffix(".0")
    is_in_doubt = len(set(readings(text).values())) > 1  # 1.125 may be read as 1125
    return with_decimal_mark(text + "0" * is_in_doubt, language)

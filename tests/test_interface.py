"""The public interface only grows, and only on purpose.

To add to it, add the lines that this test prints to stored/interface.txt. Never remove one.
"""

import dataclasses
import inspect
import re
import typing

import typer

import s5hazard
from s5hazard.cases.case import Context
from s5hazard.cli.app import application
from s5hazard.psha.model_loading import default_model
from s5hazard.web.app import make_app
from tests.helpers import ROOT
from tests.test_docstrings import described, section

INDEX = (ROOT / "docs/api.md").read_text(encoding="utf-8")


def arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        by_place = "" if each.kind == each.KEYWORD_ONLY else f"{place}:"
        yield f"{name}({by_place}{each.name}{'=' * (each.default is not each.empty)})"
        if each.kind == each.VAR_KEYWORD and typing.get_origin(each.annotation) is typing.Unpack:
            yield from (
                f"{name}({key}=)" for key in typing.get_args(each.annotation)[0].__annotations__
            )


def members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    annotated = (name for base in kind.__mro__ for name in vars(base).get("__annotations__", ()))
    return {*dir(kind), *annotated, *(each.name for each in fields)}


def python(*, documented):
    """What there is, or only what the docstrings make public."""
    for name in s5hazard.__all__:
        yield name
        member = getattr(s5hazard, name)
        if not inspect.isclass(member):
            yield from arguments(name, member)
            continue
        docstring = inspect.getdoc(member)
        if section(docstring, "Parameters") or (
            dataclasses.is_dataclass(member) and not documented
        ):
            yield from arguments(name, member)
        attributes = described(docstring, "Attributes")
        for own in {*members(member), *attributes}:
            method = getattr(member, own, None)
            is_described = inspect.isroutine(method) and section(
                inspect.getdoc(method) or "", "Parameters", "Returns"
            )
            if is_described and not own.startswith("_"):
                yield from (
                    each for each in arguments(f"{name}.{own}", method) if ":self" not in each
                )
            if own in attributes or not documented or (is_described and not own.startswith("_")):
                yield f"{name}.{own}"


def commands(command, name):
    for each in command.params:
        yield from (f"{name} {flag}" for flag in (*each.opts, *each.secondary_opts))
    for own, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {own}")


def routes():
    for route, methods in make_app(Context(default_model())).openapi()["paths"].items():
        yield from (f"GET {route}?{each['name']}" for each in methods["get"]["parameters"])


def interface(*, documented=True):
    options = commands(typer.main.get_command(application()), "s5hazard")
    internal = {"MacroElement(7:circolare=)", "MacroElement(8:description=)"}
    return {*python(documented=documented), *options, *routes()} - internal


def test_it_is_the_one_on_record():
    recorded = set((ROOT / "tests/stored/interface.txt").read_text(encoding="utf-8").splitlines())
    lost, new = recorded - interface(documented=False), interface() - recorded
    assert not lost, "programs rely on:\n" + "\n".join(sorted(lost))
    assert not new, "new:\n" + "\n".join(sorted(new))


def test_every_documented_attribute_exists():
    for kind in filter(inspect.isclass, (getattr(s5hazard, name) for name in s5hazard.__all__)):
        set_on_self = set(re.findall(r"self\.(\w+)", inspect.getsource(kind)))
        assert described(inspect.getdoc(kind), "Attributes") <= members(kind) | set_on_self, kind


def test_the_citation_has_this_version():
    assert f"\nversion: {s5hazard.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_every_public_name_is_in_the_manual():
    assert not [name for name in s5hazard.__all__ if f"`{name}`" not in INDEX]

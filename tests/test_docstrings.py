"""Every public name has a numpydoc docstring that covers its signature, and its examples run."""

import ast
import doctest
import inspect
import re

import pytest

import s5hazard
from tests.helpers import ROOT
from tests.outputs import is_as_shown

FUNCTIONS = [name for name in s5hazard.__all__ if name[0].islower()]


def section(docstring, *titles):
    pattern = rf"(?ms)^(?:{'|'.join(titles)})\n-+\n(.*?)(?=^\w[\w ]*\n---|\Z)"
    return "".join(re.findall(pattern, docstring))


def described(docstring, *titles):
    """The names that head an entry, which has an indented description under it."""
    heads = re.findall(r"(?m)^(\S.*?)(?: : .*)?\n +\S", section(docstring, *titles))
    return {name.strip(" *") for head in heads for name in head.split(",")}


def check_function(function):
    docstring, signature = inspect.getdoc(function) or "", inspect.signature(function)
    assert re.match(r"[A-Z][^\n]*\.(\n\n|\Z)", docstring), "it needs a first line of its own"
    assert described(docstring, "Parameters") == set(signature.parameters) - {"self", "cls"}
    if signature.return_annotation not in (None, "None"):
        assert section(docstring, "Returns", "Yields")


@pytest.mark.parametrize("name", s5hazard.__all__)
def test_it_is_documented(name):
    member = getattr(s5hazard, name)
    if not inspect.isclass(member):
        return check_function(member)
    docstring = inspect.cleandoc(vars(member).get("__doc__") or "")
    assert docstring
    assert not docstring.startswith(f"{name}("), "that is the dataclass's own"
    if section(docstring, "Parameters"):
        assert described(docstring, "Parameters") == set(inspect.signature(member).parameters)
    elif not issubclass(member, Warning | Exception):
        assert described(docstring, "Attributes")
    for method in ("to_dataframe", "to_xarray", "plot"):
        if hasattr(member, method):
            check_function(getattr(member, method))


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return is_as_shown(want, got)


@pytest.mark.parametrize("name", s5hazard.__all__)
def test_its_examples_run(name):
    runner, faults = doctest.DocTestRunner(Checker()), []
    docstring = inspect.getdoc(getattr(s5hazard, name)) or ""
    test = doctest.DocTestParser().get_doctest(docstring, {}, name, None, None)
    runner.run(test, out=faults.append)
    assert not faults, "".join(faults)


def test_over_half_of_the_functions_have_an_example():
    shown = [name for name in FUNCTIONS if ">>> " in (getattr(s5hazard, name).__doc__ or "")]
    assert len(shown) > len(FUNCTIONS) / 2


def flags_in(source):
    """The lines of text that name a command's option, other than through `spelt`."""
    tree = ast.parse(source)
    allowed = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("spelt", "_option"):
            allowed |= set(ast.walk(node.args[1]))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            allowed.add(node.value)
    return [
        node.lineno
        for node in set(ast.walk(tree)) - allowed
        if isinstance(node, ast.Constant) and re.search(r"(?<![\w!-])--[a-z]", str(node.value))
    ]


@pytest.mark.parametrize(
    "package",
    sorted({path.parent.name for path in (ROOT / "s5hazard").glob("*/__init__.py")} - {"cli"}),
)
def test_the_librarys_messages_name_arguments_and_not_flags(package):
    assert flags_in('a = "Give --units."\nb = spelt("units=", "--units")') == [1]
    paths = (ROOT / "s5hazard" / package).rglob("*.py")
    found = {str(path): flags_in(path.read_text(encoding="utf-8")) for path in paths}
    assert {path: lines for path, lines in found.items() if lines} == {}

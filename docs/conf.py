"""Sphinx's settings. `python tools/run.py docs` builds the site."""

import inspect
import re
from pathlib import Path

from pygments.lexers.special import TextLexer

import s5hazard

project, release = "s5hazard", s5hazard.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_show_copyright, html_copy_source = "furo", False, False
myst_heading_anchors = 4
default_role = "literal"
autodoc_typehints = "none"
napoleon_google_docstring, napoleon_use_rtype, napoleon_use_ivar = False, False, True


def public_methods(member):
    """Return those of a class's methods that the stored interface holds."""
    path = Path(__file__).parents[1] / "tests" / "stored" / "interface.txt"
    names = re.findall(rf"(?m)^{member.__name__}\.(\w+)$", path.read_text(encoding="utf-8"))
    return [name for name in names if inspect.isroutine(getattr(member, name, None))]


def entry(name):
    """Return the directive that documents a public name."""
    member = getattr(s5hazard, name)
    if not inspect.isclass(member):
        return f".. autofunction:: s5hazard.{name}\n"
    # Users build only the classes that document their parameters.
    signature = "" if "\nParameters\n" in inspect.getdoc(member) else "()"
    methods = ", ".join(public_methods(member))
    members = f"   :members: {methods}\n   :inherited-members:\n" if methods else ""
    return f".. autoclass:: s5hazard.{name}{signature}\n{members}"


def write_reference(app):
    """Write a page of the reference for each topic in the index of api.md."""
    folder = Path(app.srcdir, "reference")
    folder.mkdir(exist_ok=True)
    index = (
        Path(app.srcdir, "api.md").read_text(encoding="utf-8").partition("## The public names")[2]
    )
    for number, (topic, cells) in enumerate(re.findall(r"(?m)^\| \[(.+?)\]\(.*?\) (.*)", index)):
        entries = "\n".join(map(entry, re.findall(r"`(\w+)`", cells)))
        text = f"{topic}\n{'=' * len(topic)}\n\n{entries}"
        (folder / f"{number:02}_{re.sub(r'[^a-z]+', '_', topic.lower())}.rst").write_text(
            text, "utf-8"
        )


def setup(app):
    """Generate the reference before the pages are read."""
    app.add_lexer("csv", TextLexer)  # Pygments has none
    app.connect("builder-inited", write_reference)

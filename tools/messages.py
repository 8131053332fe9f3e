"""Bring the Italian catalogue in step with the source, and list what is still to translate.

python tools/messages.py

Messages are the first argument of `phrase` in Python and of `say` in JavaScript, and the text of
an element with `data-say` in the page.
"""

import ast
from pathlib import Path

from babel.messages import Catalog, pofile

from s5hazard.render.language import catalogue_path
from s5hazard.web.words import page_messages

HEADER = """\
# Italian for what s5hazard says to designers. `python tools/messages.py` brings in new messages.
msgid ""
msgstr ""
"Language: it\\n"
"Content-Type: text/plain; charset=utf-8\\n"

"""
PACKAGE = Path(__file__).resolve().parents[1] / "s5hazard"


def phrases_in(source):
    """Babel's own extractor misses a phrase that lies two calls deep in another."""
    calls = [
        each
        for each in (ast.walk(ast.parse(source)) if "phrase(" in source else ())
        if isinstance(each, ast.Call) and getattr(each.func, "id", "") == "phrase"
    ]
    texts = sorted((each.args[0] for each in calls), key=lambda e: (e.lineno, e.col_offset))
    return [each.value for each in texts if isinstance(each, ast.Constant)]


def source_messages():
    """Each message, with the files that have it."""
    found = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        for message in phrases_in(path.read_text(encoding="utf-8")):
            found.setdefault(message, []).append(path.relative_to(PACKAGE).as_posix())
    for message in page_messages():
        found.setdefault(message, []).append("web/static")
    return found


def read_catalogue(language):
    with catalogue_path(language).open("rb") as file:
        return pofile.read_po(file)


def write_catalogue(catalogue):
    """Babel's own header has a date, and placeholders for people."""
    with catalogue_path("it").open("wb") as file:
        file.write(HEADER.encode())
        pofile.write_po(file, catalogue, width=100, omit_header=True, ignore_obsolete=True)


def main():
    template, catalogue = Catalog(), read_catalogue("it")
    for message, files in source_messages().items():
        template.add(message, locations=[(name, None) for name in dict.fromkeys(files)])
    catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
    for message in catalogue:
        message.flags.clear()  # Babel takes "5% of" for a printf field, and D_{10} for one of ours
        if message.id and not message.string:
            print(f"To translate: {message.id}")
    write_catalogue(catalogue)


if __name__ == "__main__":
    main()

"""JSON and XML, which can be nested or expanded without end."""

import functools
import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from s5hazard.core.errors import InputError
from s5hazard.core.limits import DEEPEST_XML


def parse_json(text: str, path: Path | str, remedy: str = "Export it again.") -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON ({error.msg}). {remedy}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: it is nested too deep, or has a huge number. {remedy}") from None


def parse_xml(content: bytes, path: Path) -> ElementTree.Element:
    """Return the root of a file that `check_xml` would pass, with no namespaces in its tags."""
    # In any encoding, this is how an entity starts. Without one, a quicker parser can go first.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        check_xml(content, path)
    try:
        root = ElementTree.fromstring(content.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise _not_xml(path, error) from None
    level, local_name = [root], functools.cache(lambda tag: tag.rpartition("}")[2])
    for _ in range(DEEPEST_XML):
        for element in level:
            element.tag = local_name(element.tag)
        level = [child for element in level for child in element]
    if level:
        check_xml(content, path)  # which names the line
    return root


def check_xml(content: bytes, path: Path | str) -> None:
    """Refuse what no seismic format needs, before another library parses it."""
    parser, depth = expat.ParserCreate(), 0

    def fault(what: str) -> InputError:
        return InputError(f"{path}, line {parser.CurrentLineNumber}: {what}. Export it again.")

    def step(change: int) -> None:
        nonlocal depth
        if (depth := depth + change) > DEEPEST_XML:
            raise fault(f"its elements are nested over {DEEPEST_XML} deep")

    def refuse_entity(*_: object) -> None:
        raise fault("it defines an XML entity, which is not read")

    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(content.lstrip(), True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise _not_xml(path, error) from None


def _not_xml(path: Path | str, error: Exception) -> InputError:
    return InputError(f"{path}: not valid XML ({error}). Export it again, in UTF-8.")

"""What a report is made of. Its text is in English until a writer translates it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from matplotlib.figure import Figure

from s5hazard.core.phrases import Phrase, Verbatim, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.working import Step, Working
from s5hazard.render.drawing import Drawing
from s5hazard.render.language import localised
from s5hazard.render.working import plain, shown

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(\w))")
# In prose only a few symbols have subscripts, since a name may hold an underscore too.
_SYMBOL_IN_PROSE = re.compile(r"(?<=\b[dS])(_)()([ze])\b")
_FEWEST_LETTERS, _MOST_LETTERS = 6, 45  # for which a column has room
WIDTH_IN, _LETTERS_A_LINE = 6.7, 96
FACT_SHARES, STEP_SHARES = (0.22, 0.78), (0.3, 0.385, 0.11, 0.075, 0.13)
SIGNATURE_LABELS = (phrase("Place and date"), phrase("The designer"), phrase("Stamp and signature"))


Cell: TypeAlias = str | float


@dataclass(frozen=True)
class Text:
    text: str
    is_item: bool = False


@dataclass(frozen=True)
class Equations:
    rows: Sequence[tuple[str, str]]  # each formula, and where it holds


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, Cell]]
    beside: Callable[[], Figure] | None = None


@dataclass(frozen=True)
class Rows:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    digits: int = 3
    groups: Sequence[str] = ()  # headings over equal runs of the columns after the first
    starts: Sequence[int] = ()  # of runs of rows, whose first and last cells are bold

    def columns(self, language: str) -> list[tuple[float, bool]]:
        """Return each column's share of the width, and whether it holds words, set to the left."""
        wanted, least, are_words = [], [], []
        for title, *cells in zip(self.header, *self.rows, strict=True):
            heading, *texts = (
                plain(localised(shown(each, self.digits), language)) for each in (title, *cells)
            )
            longest_word = max(map(len, " ".join([heading, *texts]).split()), default=0)
            least.append(min(longest_word, _MOST_LETTERS) + 2)
            longest = max([*map(len, texts), longest_word, _FEWEST_LETTERS])
            wanted.append(min(longest, _MOST_LETTERS) + 2)
            are_words.append(any(isinstance(each, Phrase | Verbatim) for each in cells))
        # In a full table, text that can wrap gives way, so that no word or number is broken.
        spare = sum(wanted) - sum(least)
        kept = min(max((_LETTERS_A_LINE - sum(least)) / (spare or 1), 0), 1)
        widths = [low + kept * (high - low) for low, high in zip(least, wanted, strict=True)]
        return [(each / sum(widths), own) for each, own in zip(widths, are_words, strict=True)]


@dataclass(frozen=True)
class Picture:
    draw: Callable[[], Figure]  # a workbook has charts of its own, and never calls it


@dataclass(frozen=True, eq=False)
class Drawings:
    """Two abreast."""

    drawings: Sequence[Drawing]


@dataclass(frozen=True)
class Signature:
    designer: str


Block: TypeAlias = Text | Equations | Facts | Rows | Picture | Drawings | Working | Signature


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Chart:
    """A chart of some of a sheet's columns against its first."""

    columns: Sequence[int]
    y_label: str
    x_end: float | None = None
    is_logarithmic: bool = False


@dataclass(frozen=True)
class Sheet:
    """Numbers in full, which only the workbook holds."""

    title: str
    table: Rows
    charts: Sequence[Chart] = ()


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    site: str
    cautions: Sequence[str]
    notice: str
    language: str
    sections: Sequence[Section]
    sheets: Sequence[Sheet]
    provenance: Provenance
    # With these, the cautions stand between them on a first page of their own.
    opening: Sequence[Block] = ()
    summary: Sequence[Block] = ()
    drawn: dict[object, tuple[bytes, float, float]] = field(default_factory=dict)  # by `as_png`

    def said(self, text: str) -> str:
        return localised(text, self.language)


def working_blocks(parts: Iterable[Working]) -> list[Block]:
    blocks: list[Block] = []
    for part in parts:
        blocks.append(part)
        if part.equations:
            blocks.append(Equations(part.equations))
        blocks += map(Text, part.remarks)
        if part.table:
            header = [each for each in part.table[0] if isinstance(each, str)]
            blocks.append(Rows(header, part.table[1:], digits=4))
    return blocks


def clause_of(step: Step) -> str:
    """A clause's number keeps its points in any language."""
    return step.clause if isinstance(step.clause, Phrase) else Verbatim(step.clause)


def pieces(text: str, language: str, *, is_formula: bool) -> Iterator[tuple[str, str]]:
    """Return a text in the language, as `scripted` does. A user's text is never a formula."""
    said = localised(text, language)
    if isinstance(text, Verbatim):
        return iter([("", said)])
    return scripted(said, _SCRIPT if is_formula else _SYMBOL_IN_PROSE)


def scripted(formula: str, pattern: re.Pattern[str] = _SCRIPT) -> Iterator[tuple[str, str]]:
    """The pieces of a formula, each with its place: "" on the line, "_" below, "^" above."""
    end = 0
    for found in pattern.finditer(formula):
        yield "", formula[end : found.start()]
        yield found[1], found[2] or found[3]
        end = found.end()
    yield "", formula[end:]

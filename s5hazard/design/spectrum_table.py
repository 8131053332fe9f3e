"""Finding the columns, unit, title and cautions in a file that holds a spectrum."""

import re
from pathlib import Path

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.tables.placed_columns import read_columns, read_pair
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.core.units import unit_in

NOT_ELASTIC = phrase("so it is a reduced design spectrum. Give the elastic one, with q = 1.")
_LENGTH = re.compile(r"(?i)(?:[(\[_]|\bin )(cm|mm|m)(?=[)\]\s,;.]|$)")
_PERIOD = re.compile(r"(?i)(period[oi]?s?|tn?)(\b|_)")
_PERIOD_HEADING = re.compile(r"(?i)(period[oi]?|tn?)[ _]*[(\[]?s(ec)?[)\]]?|periodo?")
# A title's own quantities, whose units are not the ordinate's: ag = 0,26 g, or Quota [m] 450.
_OTHER_VALUE = re.compile(r"\d[\d.,]* ?(g|c?m/s\S*)(?!\w)|[(\[][^)\]]*[)\]][ =]+[\d.,]+ *$")
_BEARS_ON_THE_CODE = re.compile(r"\bdecre(e|to)\b|NTC 2018, \d")  # of our own cautions
_CODE = re.compile(r"(?i)(?<![a-z])NTC(?![a-z])")
_SITE_STUDY = re.compile(r"(?i)\bRSL\b|risposta (sismica )?locale|site.(specific|response)")
# As our own exports and CSV carry them, in either language.
_CAUTION = re.compile(r"(?m)\[(?:CAUTION|ATTENZIONE): ([^\]]*)\]|^(?:CAUTION|ATTENZIONE): (.*)$")
_NOT_A_SPECTRUM = re.compile(r"(?i)freq|\bhz\b|(?<![a-z])psv|veloc")


def spectrum_table(
    path: Path, curve: str | None
) -> tuple[Table, str, str, str | None, str, list[str]]:
    """Return the table, its two columns, its stated unit, its title and its cautions."""
    for columns in (["period_s", "uhs_cm", "design_cm"], ["period_s", "ntc_cm", "envelope_cm"]):
        try:
            table = read_table(path, columns)
        except InputError:
            continue
        column = f"{curve or 'design'}_cm"
        about = " | ".join(table.text("about")).split(" | ") if "about" in table else []
        if column not in table:
            names = [each.removesuffix("_cm") for each in table.columns if each.endswith("_cm")]
            raise InputError(
                phrase(
                    "{path}: it has no curve {curve}. Choose one of: {names}.",
                    path=path,
                    curve=curve or "design",
                    names=", ".join(names),
                )
            )
        title, cautions = " ".join(about[:2]), _cautions("\n".join(about))
        if "component" in table and "damping_pct" in table:  # as a table of sites has them
            title, cautions = _stated_in_columns(table)
        return (
            table,
            "period_s",
            column,
            "cm",
            title,
            _of_curve(cautions, is_code=is_of_the_code(column, "")),
        )
    if curve:
        raise InputError(
            phrase("{path}: it holds one spectrum, so there is no curve to choose.", path=path)
        )
    wanted = phrase("two columns, of period in seconds and the ordinate")
    table = read_pair(path, _PERIOD_HEADING) or read_columns(path, [2], wanted)
    # What our own tables say of themselves comes in one cell, in place of lines.
    text = table.title_text.replace(" | ", "\n")
    # A caution speaks of other spectra, dampings and units than the file's own.
    lines = [_CAUTION.sub("", " ".join(cells)) for cells in table.title]
    words, cautions = _CAUTION.sub("", text), _cautions(text)
    if "ntc_design_g" in words.lower().split():
        raise InputError(
            phrase(
                "{path}: its column is ntc_design_g, {not_elastic}",
                path=path,
                not_elastic=NOT_ELASTIC,
            )
        )
    if lines and re.search(r"(?i)\b(ntc|envelope)_(cm|g)$", lines[-1]):
        words, cautions = f"{words}\nNTC", _of_curve(cautions, is_code=True)
    if lines and _NOT_A_SPECTRUM.search(lines[-1]):
        raise InputError(
            phrase("{path}: give period against acceleration or displacement.", path=path)
        )
    if lines and re.search(r"(?i)/ ?(a_?g|pga)\b", lines[-1]):
        raise InputError(
            phrase("{path}: its ordinates are over the PGA. Multiply them by it.", path=path)
        )
    header = table.title[-1] if table.title else ()
    is_reversed = len(header) == 2 and _PERIOD.match(header[1]) and not _PERIOD.match(header[0])
    period, ordinate = ("2", "1") if is_reversed else ("1", "2")
    if is_reversed:
        lines[-1] = " ".join(header[::-1])
    # In our own export, the site's description follows a colon and has units of its own.
    for line in (part for each in reversed(lines) for part in (each.partition(":")[0], each)):
        line = _OTHER_VALUE.sub("", line)
        length = _LENGTH.search(line)
        acceleration = unit_in(
            line.replace("_m_s2", "_m/s2").replace("_cm_s2", "_cm/s2"), alone=True
        )
        if acceleration or length:
            return (
                table,
                period,
                ordinate,
                acceleration or (length and length[1].lower()),
                words,
                cautions,
            )
    return table, period, ordinate, None, words, cautions


def is_of_the_code(column: str, title: str) -> bool:
    """A study of a site's own response cites the code too, and is not its spectrum."""
    if column.endswith("_cm"):
        return column in ("ntc_cm", "envelope_cm")
    return bool(_CODE.search(title) and not _SITE_STUDY.search(title))


def _stated_in_columns(table: Table) -> tuple[str, list[str]]:
    """Return a title and the cautions of a table of sites, which must hold just one case."""
    names = [each for each in ("site", "limit_state", "component", "damping_pct") if each in table]
    if len(set(zip(*map(table.text, names), strict=True))) > 1:
        raise InputError(
            phrase(
                "{path}: it holds several sites or cases. Keep the rows of one.", path=table.path
            )
        )
    facts = [table.text(each)[0] for each in names if each in ("limit_state", "component")]
    cautions = table.text("cautions") if "cautions" in table else []
    title = f"{', '.join(facts)}, {table.numbers('damping_pct', 0, 100)[0]:g}% damping"
    return title, [each for each in cautions if each]


def _of_curve(cautions: list[str], *, is_code: bool) -> list[str]:
    """Most of a site's cautions are of its S5 spectra, and not of the code's."""
    return [each for each in cautions if not is_code or _BEARS_ON_THE_CODE.search(each)]


def _cautions(text: str) -> list[str]:
    return ["".join(groups) for groups in _CAUTION.findall(text)]

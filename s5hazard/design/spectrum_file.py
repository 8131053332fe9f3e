"""A spectrum from a file: period and ordinate in two columns, or the CSV that `spectrum` prints."""

import re
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution, note
from s5hazard.core.oscillators import check_damping, psa_g_from_sd_cm, sd_cm_from_psa_g
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.frames import TableSource, is_from_frame, takes_frames
from s5hazard.core.units import (
    ACCELERATION_IN_CM_S2,
    GRAVITY_CM_S2,
    LENGTH_IN_CM,
    checked_spectrum_unit,
)
from s5hazard.design.spectrum_table import NOT_ELASTIC, is_of_the_code, spectrum_table
from s5hazard.design.tabulated import TabulatedSpectrum

_MOST_G, _MOST_UNSTATED_G, _MOST_CM, _LEAST_CM = 10.0, 3.0, 1000.0, 0.001
_FIRST_BRANCH_S = np.geomspace(0.01, 0.3, 40)  # no code's spectrum rises for longer
_DISPLACEMENT = re.compile(r"(?i)(?<![a-z])(sde?\b|sd_|displ|spostam)")
_DAMPING = re.compile(
    r"(?i)(?P<before>\d+(?:[.,]\d+)?) ?% ?(?:of critical |di |dello )?(?:damp|smorz)"
    r"|(?:(?:damping|smorzamento)[^\d,;\n]{0,25}|(?:damping|smorzamento|ξ|\bxi)\D{0,10})"
    r"(?P<after>\d+(?:[.,]\d+)?) ?%"
    r"|(?:damping(?: ratio)?|smorzamento|ξ|\bxi)(?: ?\(%\))?[ =:;,\t]+(?P<bare>\d+(?:[.,]\d+)?)"
)
_LONE_PERCENT = re.compile(r"(?i)(?<![\d.,])(\d\d?(?:[.,]\d+)?) ?%(?! ?(?:in |/)\d)")
_SPLIT = re.compile(r"0[.,]8 ?T_?is")
_BEHAVIOUR_FACTOR = re.compile(
    r"(?:(?<![\w.])(?:q0?\)?(?: ?\[-\])?|Q ?=)|(?i:fattore di (?:comportamento|struttura)"
    r"|behaviou?r factor))[ =:;,\t]+(\d+(?:[.,]\d+)?)"
)
_FOR_DESIGN = re.compile(r"(?i)spettro di (risposta di )?progetto|design (response )?spectrum")
_ENVELOPE = re.compile(r"Envelope of NTC|Inviluppo di NTC")
_LIMIT_STATE = re.compile(r"\bSL[ODVC]\b")
_GROUND = re.compile(r"\b(?i:ground|sottosuolo) ([A-E])\b")
_FEWEST_CODE_PERIODS = 20


@checks_kinds
@takes_frames("path")
def read_spectrum(
    path: TableSource,
    *,
    units: str | None = None,
    curve: str | None = None,
    damping_pct: float | None = None,
    vertical: bool = False,
) -> TabulatedSpectrum:
    """Read an elastic response spectrum from a file or a DataFrame.

    Parameters
    ----------
    path
        Period in s and the ordinate, in two columns; or a site's table, as `spectrum` prints it in
        CSV. A title or a heading such as sd_cm or sa_g gives the unit, and may give the damping.
    units
        The unit of a table that names none: cm, m, mm, g, m/s2 or cm/s2. The default is g.
    curve
        Which spectrum of a site's table, such as "ntc". The default is "design".
    damping_pct
        The damping in percent, for a table that does not state it.
    vertical
        Take it as the spectrum of vertical motion, though its title does not say so.

    Returns
    -------
    TabulatedSpectrum
        The spectrum, with any cautions that its title carries.

    Raises
    ------
    InputError
        If the table is faulty, its unit is in doubt, or it is reduced by a behaviour factor.

    Examples
    --------
    >>> import pandas as pd
    >>> import s5hazard
    >>> table = pd.DataFrame({"period_s": [0.5, 2, 8], "sd_cm": [2, 8, 8]})
    >>> print(s5hazard.read_spectrum(table).sd_cm_at([1, 4]))
    [4. 8.]
    """
    table, period, column, stated, title, cautions = spectrum_table(Path(path), curve)
    factors = _BEHAVIOUR_FACTOR.findall(title)
    if reducing := [each for each in factors if float(each.replace(",", ".")) > 1]:
        raise InputError(
            phrase(
                "{path}: it says q = {q}, {not_elastic}",
                path=path,
                q=reducing[0],
                not_elastic=NOT_ELASTIC,
            )
        )
    if _SPLIT.search(title):
        raise InputError(
            phrase(
                "{path}: it is split at 0.8 T_is, and so has two dampings. Give the spectrum at "
                "5%.",
                path=path,
            )
        )
    own_pct = _stated_damping_pct(title)
    if damping_pct is not None:
        check_damping(damping_pct)
        if own_pct not in (None, damping_pct):
            raise InputError(
                phrase(
                    "{path}: it is for {damping_pct:g}% damping. Leave the damping out.",
                    path=path,
                    damping_pct=own_pct,
                )
            )
    given = units and checked_spectrum_unit(units)
    if given and stated and given != stated:
        raise InputError(
            phrase(
                "{path}: it says {stated}, not {given}. Leave the unit out.",
                path=path,
                stated=stated,
                given=given,
            )
        )
    if not (given or stated) and _DISPLACEMENT.search(title):
        raise InputError(
            phrase(
                "{path}: it holds displacements, but names no unit. Give cm, m or mm.", path=path
            )
        )
    periods_s, values = table.numbers(period, 0, 100), table.numbers(column, 0)
    order = np.argsort(periods_s, kind="stable")
    if repeated := order[1:][
        (np.diff(periods_s[order]) == 0) & (np.diff(values[order]) != 0)
    ].tolist():
        row = repeated[0]
        raise InputError(
            phrase("{where}: a second value at that period. Keep one.", where=table.where(row))
        )
    if zeros := np.flatnonzero((values == 0) & (periods_s > 0)).tolist():
        row = zeros[0]
        raise InputError(
            phrase("{where}: the ordinate is zero. Mend or remove the row.", where=table.where(row))
        )
    if abs(np.sign(np.diff(periods_s)).sum()) < 0.8 * np.count_nonzero(np.diff(periods_s)):
        raise InputError(
            phrase("{path}: its first column is in no order. Put the period first.", path=path)
        )
    periods_s, rows = np.unique(periods_s, return_index=True)
    values, is_long, unit = values[rows], periods_s > 0, given or stated or "g"
    if is_long.sum() < 2:
        raise InputError(
            phrase("{path}: it has under two periods above zero. Add more.", path=path)
        )
    pga_g = None
    if unit in LENGTH_IN_CM:
        sd_cm = values * LENGTH_IN_CM[unit]
    else:
        sa_g = values * ACCELERATION_IN_CM_S2[unit] / GRAVITY_CM_S2
        sd_cm, pga_g = sd_cm_from_psa_g(periods_s, sa_g), None if is_long[0] else float(sa_g[0])
        rises = periods_s[-1] >= 2 and sa_g[-1] > 0.7 * sa_g.max() and sa_g[-1] > 1.5 * sa_g[0]
        if sa_g.max() > (_MOST_G if given or stated else _MOST_UNSTATED_G) or pga_g == 0 or rises:
            raise InputError(
                phrase(
                    "{path}: these are not like accelerations in {unit}. Give the unit.",
                    path=path,
                    unit=unit,
                )
            )
        if pga_g and periods_s[1] <= _FIRST_BRANCH_S[-1]:
            if sa_g[1:].max() < pga_g:
                raise InputError(
                    phrase(
                        "{path}: it never rises over its PGA, {not_elastic}",
                        path=path,
                        not_elastic=NOT_ELASTIC,
                    )
                )
            # The codes' tables leave out their first branch, which is straight.
            filled_s = np.union1d(periods_s, _FIRST_BRANCH_S[periods_s[1] > _FIRST_BRANCH_S * 1.01])
            sd_cm = sd_cm_from_psa_g(filled_s, np.interp(filled_s, periods_s, sa_g))
            periods_s, is_long = filled_s, filled_s > 0
    if not _LEAST_CM < sd_cm.max() < _MOST_CM:
        raise InputError(
            phrase(
                "{path}: read as {unit}, it reaches {sd_cm:.3g} cm. Check the unit.",
                path=path,
                unit=unit,
                sd_cm=sd_cm.max(),
            )
        )
    is_code = is_of_the_code(column, title)
    notes = [caution("design", each) for each in cautions]
    if not (given or stated):
        notes.append(
            note(
                "reading",
                phrase("{path} names no unit: it is read as acceleration in g.", path=path),
            )
        )
    if is_code and unit in LENGTH_IN_CM:
        pga_g = _code_pga_g(periods_s[is_long], sd_cm[is_long])
        if pga_g:
            text = phrase(
                "{path} holds displacements. Its PGA, {pga_g:.3g} g, is where the code's straight "
                "first branch starts (NTC 2018, eq. 3.2.2).",
                path=path,
                pga_g=pga_g,
            )
            notes.append(note("reading", text))
    if not (own_pct or damping_pct) and (others := set(_LONE_PERCENT.findall(title)) - {"5"}):
        text = phrase(
            "{path} says {value}%. If that is its damping, write damping after it: it is read as "
            "stating none.",
            path=path,
            value=min(others),
        )
        notes.append(caution("method", text))
    if _FOR_DESIGN.search(title) and not (factors or re.search(r"(?i)S5|elastic", title)):
        text = phrase(
            "{path} calls itself a design spectrum, and is taken as elastic. Check that q is 1.",
            path=path,
        )
        notes.append(caution("method", text))
    if is_code and len(table) < _FEWEST_CODE_PERIODS:
        text = phrase(
            "{path} has only {count} periods, and lines between them can pass far under the code's "
            "spectrum. Export the whole curve.",
            path=path,
            count=len(table),
        )
        notes.append(caution("method", text))
    if unit in LENGTH_IN_CM and (column == "envelope_cm" or _ENVELOPE.search(title)):
        text = phrase(
            "At short periods an envelope in displacement follows the bilinear S5 spectrum, which "
            "is far too high there. Export it in g for those."
        )
        notes.append(caution("envelope", text))
    states, grounds = set(_LIMIT_STATE.findall(title)), set(_GROUND.findall(title))
    return TabulatedSpectrum(
        name="DataFrame" if is_from_frame(Path(path)) else Path(path).name,
        periods_s=periods_s[is_long],
        sd_cm=sd_cm[is_long],
        is_acceleration=unit not in LENGTH_IN_CM,
        pga_g=pga_g,
        damping_pct=damping_pct or own_pct,
        vertical=vertical or bool(re.search(r"(?i)\bvertical", title)),
        files=(InputFile.at(table.path),),
        notes=tuple(notes),
        is_code=is_code,
        limit_state=states.pop() if len(states) == 1 else None,
        has_origin=bool(unit in LENGTH_IN_CM and not is_long[0] and values[0] == 0),
        ground=grounds.pop() if len(grounds) == 1 else None,
    )


def _code_pga_g(periods_s: FloatArray, sd_cm: FloatArray) -> float | None:
    """Return a_g S, if the first three points lie on the code's rising branch."""
    first_s, sa_g = periods_s[:3], psa_g_from_sd_cm(periods_s[:3], sd_cm[:3])
    if len(first_s) < 3 or first_s[-1] > _FIRST_BRANCH_S[-1]:
        return None
    slope, pga_g = np.polyfit(first_s, sa_g, 1)
    is_straight = np.allclose(pga_g + slope * first_s, sa_g, rtol=1e-4, atol=0)
    is_rising = sa_g[-1] > 1.05 * sa_g[0]  # the plateau is straight too
    return float(pga_g) if is_straight and is_rising and pga_g > 0 else None


def _stated_damping_pct(title: str) -> float | None:
    if not (found := _DAMPING.search(title)):
        return None
    value = float((found["before"] or found["after"] or found["bare"]).replace(",", "."))
    return round(100 * value, 9) if found["bare"] and value < 0.5 else value

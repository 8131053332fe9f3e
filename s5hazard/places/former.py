"""Municipalities that were merged, renamed or given another code since the census of 2011."""

import functools

from s5hazard.core.shipped import shipped
from s5hazard.core.tables.reading import read_table
from s5hazard.places.municipalities import Municipality, municipalities
from s5hazard.places.names import bare_key, ends_stressed, joined_key

FORMER_PATH = shipped("maps") / "former_municipalities.csv"


def present_municipality(code: str, name: str) -> Municipality | None:
    """Return the municipality of January 2025 that a table's row lies in, or None.

    The code decides, unless the name is another municipality's, as beside a postcode. With no
    code that is known, the name must be that of one alone.
    """
    by_code, by_name = _indexes()
    key, _, province = name.removesuffix(")").partition("(")
    named = by_name.get(joined_key(key)) or by_name.get(bare_key(key), {})
    if town := by_code.get(code):
        return town if not named or town.istat in named else None
    found = [each for each in named.values() if province.upper() in ("", each.province)]
    if code:  # an unknown code still says which province it is in
        found = [each for each in found if each.istat[:3] == code[:3]]
    if len(found) > 1 and ends_stressed(key):
        found = [each for each in found if ends_stressed(each.name)]
    return found[0] if len(found) == 1 else None


@functools.cache
def _indexes() -> tuple[dict[str, Municipality], dict[str, dict[str, Municipality]]]:
    by_code = {town.istat: town for town in municipalities()}
    names = [(n, town) for town in municipalities() for n in (town.name, town.other_name) if n]
    columns = ("former_istat", "former_name", "istat")
    table = read_table(FORMER_PATH, columns)
    for code, name, present in zip(*map(table.text, columns), strict=True):
        if code:  # those that ended before 2015 are known by name alone
            by_code[code] = by_code[present]
        names.append((name, by_code[present]))
    by_name: dict[str, dict[str, Municipality]] = {}
    for name, town in names:
        for key in (joined_key(name), bare_key(name)):
            by_name.setdefault(key, {})[town.istat] = town
    return by_code, by_name

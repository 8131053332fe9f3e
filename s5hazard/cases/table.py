"""A table of sites, each with its own options, and their spectra."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.cases.case import LIFE_OPTIONS, OPTIONS, Case, Context, Wanted
from s5hazard.cases.results import SiteResult, SiteSpectra
from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, InputWarning, OutsideModelError, first_few, naming
from s5hazard.core.geodesy import distance_km
from s5hazard.core.limits import MOST_DESIGN_SITES
from s5hazard.core.option import yes_or_no
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table
from s5hazard.design.code.grid import NtcGrid
from s5hazard.design.code.tables import shipped_islands
from s5hazard.hazard.coverage import looks_swapped, one_site
from s5hazard.places.municipalities import Municipality
from s5hazard.places.names import plain_key
from s5hazard.places.search import PlaceError, find_place
from s5hazard.places.sites import NAME_COLUMNS, SITE_ALIASES
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model

if TYPE_CHECKING:
    from s5hazard.basins.vectors import BasinMap

_FARTHEST_FROM_TOWN_KM = 40  # Rome reaches 30 km from its centre
_OTHER_HEADINGS = {
    "istat": ["codice_istat", "cod_istat", "istat_code"],
    "province": ["provincia", "prov", "sigla"],
    "q": ["behaviour_factor", "fattore_di_comportamento", "fattore_di_struttura"],
    "component": ["componente"],
}
_OPTION_HEADINGS = {
    name: [
        f"{each} {unit}"
        for each in (name, *option.headings.split())
        for unit in ("", *option.units.split())
    ]
    for name, option in OPTIONS.items()
}
_ALIASES = _OPTION_HEADINGS | SITE_ALIASES | _OTHER_HEADINGS
# A column with such a word that was passed over would leave a default in its place.
_TELLING_WORDS = re.compile(
    r"suol|soil|ground|class|categ|smorz|damp|ritorn|return|vita|life|limit|topog|compon|ba[sc]in|^vs|^a_?g_"
)
_COMPONENTS = {"horizontal": False, "orizzontale": False, "vertical": True, "verticale": True}


@checks_kinds
@takes_frames("sites")
def design_spectra(
    sites: TableSource,
    *,
    ntc: NtcGrid | None = None,
    q: float | None = None,
    periods_s: ArrayLike | None = None,
    code_outside_model: bool = True,
    basins: "BasinMap | None" = None,
    model: HazardModel | None = None,
) -> SiteSpectra:
    """Give the spectra of a table of sites, each with its own ground, limit state and so on.

    Parameters
    ----------
    sites
        A file, DataFrame or GeoDataFrame with a row for each site: a `place`, an `istat` code, or
        `lon` and `lat`. Any option of the `spectrum` command may be a column, such as `ground`,
        `vs30`, `limit_state` (which may be "all"), `damping` or `q`; in Italian too.
    ntc
        The code's grid, from `read_ntc_grid`. The islands need none.
    q
        The behaviour factor of the rows that have none.
    periods_s
        The periods of the tables in s. The default has 81, from 0.05 to 20 s.
    code_outside_model
        Give the code's spectrum alone where the S5 model has none, as in Sardinia.
    basins
        A map from `read_basins`, which gives each site its basin's width.
    model
        Another hazard model than that of S5, from `load_model`.

    Returns
    -------
    SiteSpectra
        A spectrum for each site and limit state. A site with none keeps its place, and the reason.

    Raises
    ------
    InputError
        If a row is faulty. The message names it.

    Examples
    --------
    >>> import pandas as pd
    >>> import s5hazard
    >>> sites = pd.DataFrame({"place": ["Norcia", "Cagliari"], "ground": ["B", "C"]})
    >>> table = s5hazard.design_spectra(sites, periods_s=[3]).to_dataframe()
    >>> print(table[["site", "design_cm", "ntc_cm"]].round(1))
           site  design_cm  ntc_cm
    0    Norcia       11.6     NaN
    1  Cagliari        NaN     4.9
    """
    context = Context(model or default_model(), ntc or shipped_islands(), basins)
    own_s = None if periods_s is None else tuple(np.ravel(periods_s).tolist())
    wanted = Wanted("ntc" if code_outside_model else None, q, own_s)
    return SiteSpectra(tuple(table_spectra(Path(sites), Case(), context, wanted)))


def table_spectra(
    path: Path, defaults: Case, context: Context, wanted: Wanted | None = None
) -> Iterator[SiteResult]:
    """Yield each row's spectra. A site outside the model keeps its row; other faults stop all."""
    if defaults.place or (defaults.lon, defaults.lat) != (None, None):
        raise InputError(phrase("Give either one site or a table of sites."))
    known = [*_ALIASES, *NAME_COLUMNS]
    table = read_table(path, [], _ALIASES, any_of=["place", *known], most_rows=MOST_DESIGN_SITES)
    name_column = next((each for each in NAME_COLUMNS if each in table and each != "place"), None)
    if unused := [each for each in table.columns if each and each not in (*_ALIASES, name_column)]:
        if column := next(filter(_TELLING_WORDS.search, unused), None):
            raise InputError(
                phrase(
                    "{path}: the column {column} is not known. Remove it, or name it as an option: "
                    "{options}.",
                    path=path,
                    column=column,
                    options=", ".join(OPTIONS),
                )
            )
        warnings.warn(
            phrase(
                "{path}: no use is made of {columns}. The options of a site are {options}.",
                path=path,
                columns=first_few(unused, 10),
                options=", ".join(OPTIONS),
            ),
            InputWarning,
            stacklevel=2,
        )
    cases = [_case(table, row, name_column) for row in range(len(table))]
    has_many_sites = len({(case.place, case.lon, case.lat) for _, case in cases}) > 1
    if defaults.ag is not None and has_many_sites:
        raise InputError(
            phrase("{path}: ag, F0 and Tc* belong to one site. Give them as columns.", path=path)
        )
    times = {
        tuple(getattr(case.over(defaults), each) for each in ("return_period", *LIFE_OPTIONS))
        for _, case in cases
        if case.ag is None
    }
    if defaults.ag is not None and len(times) > 1:
        raise InputError(
            phrase(
                "{path}: ag, F0 and Tc* belong to one return period. Give them as columns.",
                path=path,
            )
        )
    source = InputFile.at(path)
    for row, (name, case) in enumerate(cases):
        own = wanted or Wanted()
        if "q" in table and (cell := table.cell(row, "q")):
            own = replace(own, q=table.number(cell, row, "q", 1, 10))
        try:
            spectra = case.over(defaults).spectra(context, own)
        except OutsideModelError as error:
            site = one_site(case.place, case.lon, case.lat)[1]
            if looks_swapped(context.model, site.lon, site.lat)[0]:
                with naming(table.where(row)):
                    raise
            yield SiteResult(name, None, error.message)
        except InputError:
            with naming(table.where(row)):
                raise
        else:
            for each in spectra:
                yield SiteResult(name, replace(each, provenance=each.provenance.extended(source)))


def _case(table: Table, row: int, name_column: str | None) -> tuple[str, Case]:
    def cell(column: str | None) -> str:
        return table.cell(row, column) if column and column in table else ""

    values: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        if not (text := cell(name).removesuffix("%" if name == "damping" else "")):
            continue
        if option.span:
            values[name] = table.number(text, row, name, *option.span)
        else:
            values[name] = yes_or_no(text, table.where(row, name)) if name == "vertical" else text
    if cell("component"):
        if cell("component").lower() not in _COMPONENTS:
            raise InputError(
                phrase(
                    "{where}: write horizontal or vertical.", where=table.where(row, "component")
                )
            )
        is_vertical = _COMPONENTS[cell("component").lower()]
        if values.setdefault("vertical", is_vertical) != is_vertical:
            raise InputError(
                phrase(
                    "{where}: vertical and component disagree. Mend one.", where=table.where(row)
                )
            )

    def in_province(town: str) -> str:
        return f"{town} ({cell('province')})" if town and cell("province") else town

    # Under its own heading a code is no postcode, so the zeros that a spreadsheet cut return.
    istat = cell("istat") and cell("istat").zfill(6)
    if "lon" in values and "lat" in values:
        for each in filter(None, (cell("place"), in_province(cell("place")), istat)):
            _check_near(each, values["lon"], values["lat"], table.where(row))
    town = values.pop("place", "") or cell(name_column)
    label = cell(name_column) or town or cell("istat") or str(row + 1)
    if "lon" not in values and "lat" not in values:
        for named in (cell("place"), in_province(cell("place"))) if istat and cell("place") else ():
            _check_same(named, istat, table.where(row))
        values["place"] = istat or in_province(town) or None
    return label, Case(**values)


def _check_same(name: str, istat: str, where: str) -> None:
    with naming(where):
        coded = find_place(istat)
    try:
        towns: Sequence[Municipality] = [find_place(name)]
    except PlaceError as error:  # namesakes; or a hamlet, which may lie in any town
        towns = [each for each in error.candidates if plain_key(each.name) == plain_key(name)]
    if towns and coded not in towns:
        raise InputError(
            phrase(
                "{where}: the ISTAT code {istat} is that of {coded}, not {name}. Mend one.",
                where=where,
                istat=istat,
                coded=coded,
                name=name,
            )
        )


def _check_near(place: str, lon: float, lat: float, where: str) -> None:
    """Coordinates place the site. A town that is named beside them must agree."""
    try:
        town = find_place(place)
    except PlaceError:  # a hamlet, or one of several namesakes
        return
    if (gap_km := distance_km(lon, lat, town.lon, town.lat)) > _FARTHEST_FROM_TOWN_KM:
        raise InputError(
            phrase(
                "{where}: the coordinates are {gap_km:.0f} km from {town}. Check them, and that "
                "longitude and latitude are not swapped.",
                where=where,
                gap_km=gap_km,
                town=town,
            )
        )

"""The points at which hazard is wanted."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, InputWarning, first_few, naming
from s5hazard.core.ground import SITE_PARAMETERS, STIFFEST_VS30, Ground, resolve_ground
from s5hazard.core.limits import MOST_SITES
from s5hazard.core.numbers import without_zero_decimals
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.reading import read_table
from s5hazard.core.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

NAME_COLUMNS = (
    *("site", "sito", "name", "site_name", "comune", "località", "localita"),
    *("town", "place", "station", "station_id", "custom_site_id", "site_id", "id"),
)
_SOIL_WORDS = ("ground", "soil", "suolo", "sottosuolo", "terreno")
_GROUND_COLUMNS = (
    "site_class",
    "categoria_sottosuolo",
    "categoria_di_sottosuolo",
    "cat._suolo",
    "cat._sottosuolo",
)
SITE_ALIASES = {
    name: [spelling + unit for spelling in spellings for unit in units]
    for name, spellings, units in (
        ("lon", ("lon", "long", "lng", "longitude", "longitudine"), ("", "_deg", "_e", "_wgs84")),
        ("lat", ("lat", "latitude", "latitudine"), ("", "_deg", "_n", "_wgs84")),
        ("vs30", ("vs30", "vs_30", "v_s30", "vs_eq", "vseq"), ("", "_m_s", "_ms", "_mps")),
        ("ground", (*_SOIL_WORDS, *_GROUND_COLUMNS), ("", "_class", "_type")),
    )
} | {
    "z1_m": ["z1pt0", "z1pt0_m", "z1.0_m", "z1_0_m", "z1,0_m"],
    "backarc": ["back_arc"],
    "vs30_measured": ["vs30measured"],
}
_FLAGS = {
    **dict.fromkeys(("0", "false", "no", "falso"), 0.0),
    **dict.fromkeys(("1", "true", "yes", "vero", "sì", "si"), 1.0),
}
_DEPTH = re.compile(r"z_?1(\b|_|p)")
_THINNEST_SOIL_M, _STIFF_VS30 = 2, 600  # over so little soil, Vs30 could not be lower
_STATION_TERM = "station_term"
_UNKNOWN_Z1_M = -999  # as OpenQuake writes it


@dataclass(frozen=True, eq=False, repr=False)
class Sites(Result):
    """The sites of a hazard calculation, made by `Sites.at` or `read_sites`.

    Attributes
    ----------
    names
        Each site's name, as a tuple of text.
    lon, lat
        Arrays of the coordinates, in degrees east and north.
    files
        The file from which the sites were read, if any, with its hash.
    parameters
        Any of z1_m, backarc, vs30_measured and attenuation_region that the table had, as arrays.
        They are NaN where a site does not state them.
    stations
        If the table had the column station_term, the station whose term each site takes.
    """

    names: tuple[str, ...]
    lon: FloatArray
    lat: FloatArray
    grounds: tuple[Ground | None, ...]  # None where the site does not state its own
    files: tuple[InputFile, ...] = ()
    parameters: Mapping[str, FloatArray] = field(default_factory=dict)
    stations: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    def part(self, part: slice) -> "Sites":
        return Sites(
            names=self.names[part],
            lon=self.lon[part],
            lat=self.lat[part],
            grounds=self.grounds[part],
            files=self.files,
            parameters={name: each[part] for name, each in self.parameters.items()},
            stations=self.stations[part],
        )

    @classmethod
    def at(
        cls,
        lon: ArrayLike,
        lat: ArrayLike,
        *,
        names: Sequence[str] | None = None,
        vs30: ArrayLike | None = None,
    ) -> "Sites":
        """Make sites from their coordinates.

        Parameters
        ----------
        lon, lat
            One number each, or one for each site, in degrees east and north.
        names
            A name for each site. By default they are numbered from 1.
        vs30
            The shear-wave velocity of the top 30 m, in m/s: one value for all, or one for each
            site. By default the sites are on ground A.

        Returns
        -------
        Sites

        Raises
        ------
        InputError
            If the lengths differ, or a coordinate or a Vs30 is out of range.
        """
        lons, lats = np.array(lon, float, ndmin=1), np.array(lat, float, ndmin=1)
        count = lons.size
        labels = tuple(map(str, range(1, count + 1) if names is None else names))
        speeds = None if vs30 is None else np.array(vs30, float, ndmin=1)
        lengths_agree = lons.shape == lats.shape == (len(labels),) and (
            speeds is None or speeds.shape in ((1,), (count,))
        )
        if not count or not lengths_agree:
            raise InputError(
                phrase("Give at least one site, and one lon, lat, name and vs30 for each.")
            )
        on_earth = (np.abs(lons) <= 180) & (np.abs(lats) <= 90)
        if not on_earth.all():
            index = on_earth.argmin()
            raise InputError(
                phrase(
                    "Longitude {lon:g}, latitude {lat:g} is not on the Earth. Give both in "
                    "decimal degrees.",
                    lon=lons[index],
                    lat=lats[index],
                )
            )
        if speeds is None:
            return cls(labels, lons, lats, (None,) * count)
        grounds = tuple(resolve_ground(vs30=each) for each in np.broadcast_to(speeds, count))
        return cls(labels, lons, lats, grounds)

    def _summary(self) -> tuple[str, Rows]:
        classes = Counter(ground.category if ground else "not stated" for ground in self.grounds)
        return f"{len(self)} site{'' if len(self) == 1 else 's'}", [
            ("Names", first_few(self.names)),
            ("Longitude", f"{self.lon.min():g} to {self.lon.max():g}"),
            ("Latitude", f"{self.lat.min():g} to {self.lat.max():g}"),
            ("Ground", ", ".join(f"{name} ({count})" for name, count in sorted(classes.items()))),
        ]

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the sites as a table, which `read_sites` takes back.

        Returns
        -------
        pandas.DataFrame
            The columns site, lon, lat, ground and vs30 (m/s). The last two are missing where the
            site does not state them. Any `parameters` follow, and any station_term.
        """
        import pandas as pd

        return pd.DataFrame(
            {
                "site": [str(name) for name in self.names],
                "lon": self.lon,
                "lat": self.lat,
                "ground": [ground.category if ground else None for ground in self.grounds],
                "vs30": [
                    ground.vs30 if ground and not ground.vs30_is_assumed else np.nan
                    for ground in self.grounds
                ],
                **self.parameters,
                **({_STATION_TERM: self.stations} if self.stations else {}),
            }
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Mark the sites on a map, with their names if they are few.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.maps.notebook import plot_sites

        return plot_sites(self, ax)


@takes_frames("path")
def read_sites(path: TableSource) -> Sites:
    """Read the sites of a hazard calculation from a table.

    Parameters
    ----------
    path
        A table's file, a DataFrame, or a GeoDataFrame of points. It needs the columns lon and lat,
        in degrees. The columns site, vs30 (m/s) and ground (A to E) are optional. Their usual
        Italian and English headings are understood. So are z1_m (or z1pt0), backarc, vs30_measured
        and attenuation_region, for the GMPEs that have those parameters. The column station_term
        names a station whose term and single-station sigma the site takes, from a crossed fit.

    Returns
    -------
    Sites

    Raises
    ------
    InputError
        If a cell is out of range, a Vs30 contradicts its ground class, or a column that seems to
        hold the ground would not be read.

    Examples
    --------
    >>> import pandas as pd
    >>> import s5hazard
    >>> table = pd.DataFrame({"site": ["Viaduct"], "lon": [13.4], "lat": [42.35], "vs30": [320]})
    >>> s5hazard.read_sites(table).to_dataframe()
          site   lon    lat ground   vs30
    0  Viaduct  13.4  42.35      C  320.0
    """
    table = read_table(
        Path(cast("str | Path", path)), ["lon", "lat"], SITE_ALIASES, most_rows=MOST_SITES
    )
    check_unused_columns(table)
    return sites_in(table)


def sites_in(table: Table) -> Sites:
    name_column = _name_column(table)
    given = table.text(name_column) if name_column else [""] * len(table)
    sites = Sites.at(
        table.numbers("lon", -180, 180),
        table.numbers("lat", -90, 90),
        names=[name or str(number) for number, name in enumerate(given, 1)],
    )
    if repeated := [name for name, count in Counter(sites.names).items() if count > 1]:
        message = f"{table.path}: more than one site is called {first_few(repeated)}. All are kept."
        warnings.warn(message, InputWarning, stacklevel=2)
    sites = replace(
        sites,
        grounds=_grounds(table),
        files=(InputFile.at(table.path),),
        parameters={
            name: _parameter(table, name) for name in sorted(SITE_PARAMETERS) if name in table
        },
        stations=_stations(table),
    )
    _check_depths(table, sites)
    return sites


def _check_depths(table: Table, sites: Sites) -> None:
    """Check the depths to Vs of 1 km/s, which are often given in km or under another name."""
    if "z1_m" not in table:
        if unread := next(filter(_DEPTH.match, table.columns), None):
            warnings.warn(
                f"{table.path}: the column {unread} is not read. If it is the depth to Vs of 1 "
                "km/s, give it in m and name it z1_m.",
                InputWarning,
                stacklevel=3,
            )
        return
    for row, (z1_m, ground) in enumerate(zip(sites.parameters["z1_m"], sites.grounds, strict=True)):
        if ground and is_depth_in_km(z1_m, ground):
            raise InputError(
                f"{table.where(row, 'z1_m')}: rock {z1_m:g} m down cannot give a Vs30 of "
                f"{ground.vs30:g} m/s. Give the depth in m, and not in km."
            )


def is_depth_in_km(z1_m: float, ground: Ground) -> bool:
    """Tell whether rock lies too shallow for the ground's Vs30."""
    return bool(ground.vs30 < _STIFF_VS30 and 0 < z1_m < _THINNEST_SOIL_M)


def _stations(table: Table) -> tuple[str, ...]:
    names = table.text(_STATION_TERM) if _STATION_TERM in table else ()
    return tuple(map(without_zero_decimals, names))


def _name_column(table: Table) -> str | None:
    return next((each for each in NAME_COLUMNS if each in table), None)


def _parameter(table: Table, name: str) -> FloatArray:
    """Read one of `SITE_PARAMETERS`, which is NaN where it is not stated."""
    values, most = np.full(len(table), np.nan), SITE_PARAMETERS[name]
    for row, cell in enumerate(table.text(name)):
        if not cell:
            continue
        if name == "z1_m":
            if table.number(cell, row, name, -math.inf, math.inf) != _UNKNOWN_Z1_M:
                values[row] = table.number(cell, row, name, 0, most)
        elif name != "attenuation_region" and cell.lower() in _FLAGS:
            values[row] = _FLAGS[cell.lower()]
        else:
            values[row] = table.number(cell, row, name, 0, most)
            if values[row] % 1:
                raise InputError(
                    f"{table.where(row, name)}: give a whole number, from 0 to {most}."
                )
    return values


def as_sites(sites: "Sites | TableSource") -> Sites:
    return sites if isinstance(sites, Sites) else read_sites(sites)


def check_unused_columns(table: Table, also_used: Sequence[str] = ()) -> None:
    """A ground under an unknown heading would leave soil sites on rock."""
    used = (
        "",
        "lon",
        "lat",
        "vs30",
        "ground",
        *SITE_PARAMETERS,
        _STATION_TERM,
        _name_column(table),
        *also_used,
    )
    unused = [each for each in table.columns if each not in used]
    for column in unused:
        if "vs30" in column and "vs30" not in table:
            raise InputError(
                f"{table.path}: the column {column} is not read. Give it in m/s and name it vs30, "
                "or remove it."
            )
        if re.search(r"suol|soil|ground|^cat(\b|_|eg)", column) and "ground" not in table:
            raise InputError(
                f"{table.path}: the column {column} is not read. If it holds the classes A to E, "
                "name it ground; otherwise remove it."
            )
    if unused and not ("vs30" in table or "ground" in table or any(map(_DEPTH.match, unused))):
        warnings.warn(
            f"{table.path}: no use is made of {first_few(unused, 10)}. If one of these columns "
            "holds the sites' ground, name it ground or vs30.",
            InputWarning,
            stacklevel=3,
        )


def _grounds(table: Table) -> tuple[Ground | None, ...]:
    blank = [""] * len(table)
    classes = table.text("ground") if "ground" in table else blank
    speeds = table.text("vs30") if "vs30" in table else blank
    grounds: list[Ground | None] = []
    for row, (category, cell) in enumerate(zip(classes, speeds, strict=True)):
        vs30 = table.number(cell, row, "vs30", 10, STIFFEST_VS30) if cell else None
        with naming(table.where(row)):
            grounds.append(resolve_ground(category or None, vs30) if category or cell else None)
    return tuple(grounds)

"""The code's hazard at a site, from the decree's tables (Annexes A and B of 14 January 2008)."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.geodesy import to_plane_km, unit_vectors
from s5hazard.core.phrases import compose, phrase
from s5hazard.core.provenance import InputFile
from s5hazard.core.results import Result, Rows, span
from s5hazard.design.code.parameters import GridNode, NtcParameters
from s5hazard.places.islands import island_at

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import Dataset

GRID_RETURN_PERIODS_Y = (30, 50, 72, 101, 140, 201, 475, 975, 2475)
_LONGEST_SIDE_KM = 10.0  # the decree's own bound; across a missing node a side is 11 km
_NEARBY_NODES = 16
_ON_THE_EDGE_KM = 1e-3


class OffGridError(InputError):
    """The decree's tables, as given, hold nothing for this site or return period."""


def no_grid_error() -> OffGridError:
    in_python = phrase(
        'Get the code\'s grid once, with get_dataset("ntc") or `s5hazard data get ntc`, and pass '
        'ntc=read_ntc_grid("ntc"); or pass NtcParameters.'
    )
    by_command = phrase(
        "Run `s5hazard data get ntc` once to download the code's grid, or give ag, F0 and Tc*."
    )
    return OffGridError(spelt(in_python, by_command))


@dataclass(frozen=True, eq=False)
class NtcIslands:
    """Table 2 of Annex B. On its own, it serves the islands where there is no grid."""

    values: dict[str, FloatArray]  # each [return period, (ag in g, F0, Tc*)]
    file: InputFile

    def at(self, lon: float, lat: float, return_period_y: float) -> NtcParameters:
        if (island := island_at(lon, lat)) is None or island not in self.values:
            raise no_grid_error()
        ag_g, f0, tc_star_s = at_return_period(self.values[island], return_period_y).tolist()
        return NtcParameters(ag_g, f0, tc_star_s, return_period_y, island=island)

    def files_at(self, lon: float, lat: float) -> tuple[InputFile, ...]:
        return (self.file,)


@dataclass(frozen=True, eq=False, repr=False)
class NtcGrid(Result):
    """The building code's hazard grid: ag, F0 and Tc* at each node, for nine return periods.

    It comes from `read_ntc_grid`, and is passed as `ntc=`.

    Attributes
    ----------
    lon, lat
        The nodes' positions, in degrees.
    files
        The files that it was read from, each with its SHA-256.
    """

    lon: FloatArray
    lat: FloatArray
    numbers: IntArray  # the file's own, or else the rows, from 1
    has_own_numbers: bool
    values: FloatArray  # [node, return period, (ag in g, F0, Tc*)]
    file: InputFile
    islands: NtcIslands | None = None  # a user's, in place of the shipped ones

    @property
    def files(self) -> tuple[InputFile, ...]:
        return (self.file, self.islands.file) if self.islands else (self.file,)

    def files_at(self, lon: float, lat: float) -> tuple[InputFile, ...]:
        island = island_at(lon, lat)
        return (self._table_of(island).file,) if island else self.files

    @cached_property
    def is_rounded(self) -> bool:
        """Whether Tc* has two decimals, as in the printed decree, and not five figures."""
        return bool(np.allclose(self.values[..., 2], self.values[..., 2].round(2), atol=1e-9))

    def at(self, lon: float, lat: float, return_period_y: float) -> NtcParameters:
        """Interpolate the parameters to a site, by Annex A of the decree of 2008.

        Each corner of the site's cell is read log-log between return periods, and the corners are
        weighted by inverse distance. An island takes the values of its own table.

        Parameters
        ----------
        lon, lat
            The site, in degrees.
        return_period_y
            The return period, from 30 to 2475 years.

        Returns
        -------
        NtcParameters
            ag, F0 and Tc*, with the nodes that gave them.

        Raises
        ------
        InputError
            If the site or the return period is outside the grid.
        """
        if island := island_at(lon, lat):
            return self._table_of(island).at(lon, lat, return_period_y)
        corners, distances_km = self._cell(lon, lat)
        weights = _weights(distances_km)
        values = at_return_period(self.values[corners], return_period_y)
        nodes = tuple(
            GridNode(self.label(node), self.lon[node], self.lat[node], km, weight, *own)
            for node, km, weight, own in zip(
                corners, distances_km.tolist(), weights.tolist(), values.tolist(), strict=True
            )
        )
        ag_g, f0, tc_star_s = (weights @ values).tolist()
        return NtcParameters(ag_g, f0, tc_star_s, return_period_y, nodes)

    def values_at(self, lon: float, lat: float) -> tuple[FloatArray, FloatArray]:
        """Return the weights and the values of the nodes that `at` reads, to serve many sites."""
        if island := island_at(lon, lat):
            return np.ones(1), self._table_of(island).values[island][None]
        corners, distances_km = self._cell(lon, lat)
        return _weights(distances_km), self.values[corners]

    def to_xarray(self) -> "Dataset":
        """Arrange the parameters by node and return period.

        Returns
        -------
        xarray.Dataset
            The variables ag_g, f0 and tc_star_s, with each node's lon and lat.
        """
        import xarray as xr

        units = {"ag_g": "g", "f0": "1", "tc_star_s": "s"}
        return xr.Dataset(
            {
                name: (("node", "return_period_y"), self.values[..., index], {"units": unit})
                for index, (name, unit) in enumerate(units.items())
            },
            coords={
                "node": self.numbers,
                "return_period_y": list(GRID_RETURN_PERIODS_Y),
                "lon": ("node", self.lon),
                "lat": ("node", self.lat),
            },
        )

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the grid, with a row for each node and return period.

        Returns
        -------
        pandas.DataFrame
            The columns node, return_period_y, ag_g, f0, tc_star_s, lon and lat.
        """
        return self.to_xarray().to_dataframe().reset_index()

    def plot(self, ax: "Axes | None" = None, *, return_period_y: float = 475) -> "Axes":
        """Map the peak ground acceleration ag at the nodes.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.
        return_period_y
            The return period, from 30 to 2475 years.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.design import notebook

        return notebook.code_grid(self, ax, return_period_y)

    def _summary(self) -> tuple[str, Rows]:
        ag_g = at_return_period(self.values, 475)[:, 0]
        return self.file.path.name, [
            ("Nodes", f"{len(self.lon):,}"),
            ("Return periods", span(GRID_RETURN_PERIODS_Y, "years")),
            ("ag at 475 years", f"{ag_g.min():.3f} to {ag_g.max():.3f} g"),
        ]

    def label(self, node: int) -> str:
        number = int(self.numbers[node])
        if self.has_own_numbers:
            return compose("ID {number}", number=number)
        return phrase("row {number}", number=number)

    def _table_of(self, island: str) -> NtcIslands:
        from s5hazard.design.code.tables import shipped_islands  # which reads into these classes

        return self.islands if self.islands and island in self.islands.values else shipped_islands()

    @cached_property
    def _points(self) -> FloatArray:
        return unit_vectors(self.lon, self.lat)

    def _cell(self, lon: float, lat: float) -> tuple[IntArray, FloatArray]:
        """The grid is skewed, and its four nearest nodes are often not those of the cell."""
        site = unit_vectors(np.array(lon), np.array(lat))
        closeness = self._points @ site
        near = np.argpartition(-closeness, min(_NEARBY_NODES, len(closeness) - 1))[:_NEARBY_NODES]
        near = near[np.argsort(-closeness[near], kind="stable")]
        plane_km = to_plane_km(self._points[near], site)
        east, north = _neighbours(plane_km, 0), _neighbours(plane_km, 1)
        for first in range(len(near)):
            cell = [first, east[first], north[east[first]], north[first]]
            if min(cell) >= 0 and _holds_origin(plane_km[cell]):
                return near[cell], np.hypot(*plane_km[cell].T)
        # Where a cell lacks a corner, the ministry's Spettri-NTC weights the other three. That is
        # known only for sites inside their triangle, so the cell's other half is refused.
        west, south = _neighbours(-plane_km, 0), _neighbours(-plane_km, 1)
        for corner, (after, before) in itertools.product(
            range(len(near)), itertools.pairwise((east, north, west, south, east))
        ):
            cell = [corner, after[corner], before[corner]]
            if min(cell) >= 0 and _holds_origin(plane_km[cell]):
                return near[cell], np.hypot(*plane_km[cell].T)
        if np.hypot(*plane_km[0]) < _ON_THE_EDGE_KM:
            return near[:1], np.zeros(1)
        raise OffGridError(
            phrase(
                "The site is in no cell of the code's grid, whose nearest node is {gap_km:.1f} "
                "km away. Give ag, F0 and Tc*.",
                gap_km=np.hypot(*plane_km[0]),
            )
        )


def at_return_period(values: FloatArray, return_period_y: float) -> FloatArray:
    """Interpolate log-log, in an array whose last axes are return period and parameter."""
    first, last = GRID_RETURN_PERIODS_Y[0], GRID_RETURN_PERIODS_Y[-1]
    if not first <= return_period_y <= last:
        raise OffGridError(
            phrase(
                "The code's grid covers {first} to {last} years, not {return_period_y:g}. Give a "
                "limit state, or ag, F0 and Tc*.",
                first=first,
                last=last,
                return_period_y=return_period_y,
            )
        )
    steps = np.arange(len(GRID_RETURN_PERIODS_Y))
    position = np.interp(np.log(return_period_y), np.log(GRID_RETURN_PERIODS_Y), steps)
    shares = np.maximum(1 - np.abs(steps - position), 0)
    found: FloatArray = np.prod(values ** shares[:, None], axis=-2)
    return found


def _weights(distances_km: FloatArray) -> FloatArray:
    weights = 1 / np.maximum(distances_km, 1e-12)
    return np.asarray(weights / weights.sum())


def _neighbours(plane_km: FloatArray, axis: int) -> IntArray:
    """Each node's next one along an axis, or -1."""
    steps_km = plane_km[None] - plane_km[:, None]
    along_km, across_km = steps_km[..., axis], np.abs(steps_km[..., 1 - axis])
    fits = (across_km < 0.3 * along_km) & (along_km <= _LONGEST_SIDE_KM)
    return np.where(fits.any(axis=1), np.where(fits, along_km, np.inf).argmin(axis=1), -1)


def _holds_origin(corners_km: FloatArray) -> bool:
    sides = np.roll(corners_km, -1, axis=0) - corners_km
    left_km = (corners_km[:, 0] * sides[:, 1] - corners_km[:, 1] * sides[:, 0]) / np.hypot(*sides.T)
    return bool(np.all(left_km > -_ON_THE_EDGE_KM))

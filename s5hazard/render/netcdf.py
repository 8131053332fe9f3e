"""Hazard curves and uniform-hazard spectra as NetCDF."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from s5hazard.core.provenance import NOTICE, Provenance
from s5hazard.design.hazard import Hazard
from s5hazard.places.grid import Grid

_ATTRIBUTES = {  # the long name and the unit
    "lon": ("longitude", "degrees_east"),
    "lat": ("latitude", "degrees_north"),
    "vs30": ("shear-wave velocity of the top 30 m", "m s-1"),
    "return_period_y": ("return period", "year"),
    "period_s": ("oscillator period", "s"),
    "level_cm": ("level of spectral displacement", "cm"),
    "sd_cm": ("uniform-hazard spectral displacement", "cm"),
    "d10_cm": ("D10, on ground A", "cm"),
    "td_s": ("corner period T_D, on ground A", "s"),
    "annual_rate": ("mean annual rate of exceedance", "year-1"),
}


def write_netcdf(
    folder: Path, hazard: Hazard, provenance: Provenance, grid: Grid | None, prefix: str = ""
) -> None:
    """Write `uhs.nc`, `curves.nc` and any `branches.nc`: by site, or by latitude and longitude."""
    places: dict[str, Any]
    if grid:
        places = {"lat": grid.lat, "lon": grid.lon}
    else:
        places = {
            "site": np.array(hazard.sites.names, object),
            "lon": ("site", hazard.sites.lon),
            "lat": ("site", hazard.sites.lat),
            "vs30": ("site", [ground.vs30 for ground in hazard.grounds]),
        }

    def variable(values: NDArray[Any], *axes: str) -> xr.Variable:
        if grid:  # latitude and longitude go last, where a GIS looks for them
            laid_out = np.moveaxis(grid.spread(values), (0, 1), (-2, -1))
            return xr.Variable((*axes, "lat", "lon"), laid_out, {"grid_mapping": "crs"})
        return xr.Variable(("site", *axes), values.astype(np.float32, copy=False))

    def write(name: str, variables: dict[str, xr.Variable], **axes: NDArray[Any]) -> None:
        dataset = xr.Dataset(variables, coords={**places, **axes})
        for key, (long_name, units) in _ATTRIBUTES.items():
            if key in dataset.variables:
                dataset[key].attrs.update(long_name=long_name, units=units)
        if grid:
            dataset["crs"] = xr.Variable((), 0, {"grid_mapping_name": "latitude_longitude"})
        dataset.attrs = {
            "Conventions": "CF-1.8",
            "comment": NOTICE,
            "provenance": provenance.to_json(),
        }
        packing = {"zlib": True, "complevel": 1} if grid else {}  # most of a grid is empty
        dataset.to_netcdf(
            folder / (prefix + name), engine="h5netcdf", encoding=dict.fromkeys(variables, packing)
        )

    spectra = {"sd_cm": variable(hazard.sd_cm, "return_period_y", "period_s")}
    if hazard.d10_cm is not None and hazard.td_s is not None:
        spectra["d10_cm"] = variable(hazard.d10_cm, "return_period_y")
        spectra["td_s"] = variable(hazard.td_s, "return_period_y")
    write("uhs.nc", spectra, return_period_y=hazard.return_periods_y, period_s=hazard.periods_s)
    curves = {"annual_rate": variable(hazard.annual_rates, "period_s", "level_cm")}
    write("curves.nc", curves, period_s=hazard.curve_periods_s, level_cm=hazard.levels_cm)
    if tree := hazard.branches:
        by_branch = {
            "sd_cm": variable(tree.sd_cm, "return_period_y", "branch", "period_s"),
            "weight": xr.Variable(("branch", "period_s"), tree.weights),
        }
        write(
            "branches.nc",
            by_branch,
            return_period_y=hazard.return_periods_y,
            branch=np.array(tree.names, object),
            period_s=hazard.periods_s,
        )

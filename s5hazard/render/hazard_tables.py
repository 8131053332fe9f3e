"""Hazard results as CSV. Cells are empty where the model gives no value."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.oscillators import spectrum_column
from s5hazard.design.hazard import Hazard
from s5hazard.places.municipalities import Municipality
from s5hazard.places.sites import Sites
from s5hazard.render.cells import number_cell, text_cell


def _write(path: Path, header: str, rows: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header + "\n")
        file.writelines(row + "\n" for row in rows)


def _site_cells(sites: Sites) -> Iterator[str]:
    for name, lon, lat in zip(sites.names, sites.lon.tolist(), sites.lat.tolist(), strict=True):
        yield f"{text_cell(name)},{lon},{lat}"


def _d10_and_td(hazard: Hazard, site: int, index: int) -> str:
    if hazard.d10_cm is None or hazard.td_s is None:
        return ","
    return f"{number_cell(hazard.d10_cm[site, index])},{number_cell(hazard.td_s[site, index])}"


def write_spectra(path: Path, hazard: Hazard) -> None:
    cases = [f"{y:g},{t:g}" for y in hazard.return_periods_y for t in hazard.periods_s]
    rows = (
        f"{site},{case},{number_cell(sd_cm)}"
        for site, values in zip(_site_cells(hazard.sites), hazard.sd_cm, strict=True)
        for case, sd_cm in zip(cases, values.ravel().tolist(), strict=True)
    )
    _write(path, "site,lon,lat,return_period_y,period_s,sd_cm", rows)


def write_fractiles(path: Path, hazard: Hazard, percents: Sequence[float]) -> None:
    assert hazard.branches is not None
    cases = [f"{y:g},{t:g}" for y in hazard.return_periods_y for t in hazard.periods_s]
    columns = np.concatenate([hazard.sd_cm[:, :, None], hazard.branches.fractiles_cm(percents)], 2)
    rows = (
        ",".join([site, case, *map(number_cell, cells)])
        for site, values in zip(_site_cells(hazard.sites), columns, strict=True)
        for case, cells in zip(
            cases, values.swapaxes(1, 2).reshape(len(cases), -1).tolist(), strict=True
        )
    )
    names = ",".join(f"p{each:g}_cm" for each in percents)
    _write(path, f"site,lon,lat,return_period_y,period_s,mean_cm,{names}", rows)


def write_summary(path: Path, hazard: Hazard) -> None:
    rows = (
        f"{cells},{ground.category},{ground.vs30:g},{years:g},{_d10_and_td(hazard, site, index)},"
        + text_cell(hazard.reason(site, index))
        for site, (cells, ground) in enumerate(
            zip(_site_cells(hazard.sites), hazard.grounds, strict=True)
        )
        for index, years in enumerate(hazard.return_periods_y.tolist())
    )
    _write(path, "site,lon,lat,ground,vs30,return_period_y,d10_cm,td_s,note", rows)


def write_pga_curves(
    path: Path, sites: Sites, levels_g: Sequence[float], rates: FloatArray
) -> None:
    rows = (
        f"{site},{level:g},{number_cell(rate)},{number_cell(-math.expm1(-rate))}"
        for site, curve in zip(_site_cells(sites), rates, strict=True)
        for level, rate in zip(levels_g, curve.tolist(), strict=True)
    )
    _write(path, "site,lon,lat,pga_g,annual_rate,annual_poe", rows)


def write_municipalities(folder: Path, towns: Sequence[Municipality], hazard: Hazard) -> None:
    """Write `municipalities.csv` and `municipality_spectra.csv`."""
    places = [f"{t.istat},{text_cell(t.name)},{t.province},{t.lon},{t.lat}" for t in towns]
    cases = [
        (f"{place},{years:g}", site, index)
        for site, place in enumerate(places)
        for index, years in enumerate(hazard.return_periods_y)
    ]
    header = "istat,name,province,lon,lat,return_period_y"
    _write(
        folder / "municipalities.csv",
        f"{header},d10_cm,td_s",
        (f"{cells},{_d10_and_td(hazard, site, index)}" for cells, site, index in cases),
    )
    _write(
        folder / "municipality_spectra.csv",
        ",".join([header, *map(spectrum_column, hazard.periods_s)]),
        (
            ",".join([cells, *map(number_cell, hazard.sd_cm[site, index].tolist())])
            for cells, site, index in cases
        ),
    )

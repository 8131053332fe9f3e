"""A hazard job: its TOML file, and every check that can be made before the work."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, first_few, naming
from s5hazard.core.ground import resolve_ground
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import read_settings
from s5hazard.hazard.job import Job, check_axis_order
from s5hazard.hazard.peaks import checked_levels_g
from s5hazard.hazard.site_terms import check_own_site_terms
from s5hazard.hazard.spectra import SiteTerms
from s5hazard.places.search import find_place
from s5hazard.places.sites import Sites, as_sites, read_sites
from s5hazard.psha.branches import check_fractiles
from s5hazard.psha.model_file import ModelKeys, is_openquake_job
from s5hazard.psha.model_loading import LawChoice, ZonesChoice
from s5hazard.psha.periods import RETURN_PERIODS_Y, checked_periods_s, checked_return_periods_y

_Numbers = Annotated[list[float], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]


class _JobFile(ModelKeys):
    sites: str | None = None
    places: list[str] | None = Field(default=None, min_length=1)
    ground: str | None = None
    vs30: float | None = None
    site_terms: SiteTerms = "factor"
    return_periods_y: _Numbers = Field(default_factory=lambda: list(RETURN_PERIODS_Y))
    periods_s: _Numbers | None = None
    pga: bool = False
    pga_levels_g: _Numbers | None = None
    fractiles_pct: _Numbers | None = None


def load_job(
    path: Path | None,
    *,
    sites: Sites | str | Path | None,
    law: LawChoice | None,
    zones: ZonesChoice | None,
) -> Job:
    """The job in a file, or the default one, with any of three parts given in place of its own."""
    if path and path.suffix.lower() in (".csv", ".xlsx", ".tsv"):
        raise InputError(
            f"{path}: a job is a TOML file or a job.ini. Give a table of sites with "
            f"{spelt('sites=', '--sites')}."
        )
    if path and is_openquake_job(path):
        from s5hazard.hazard.openquake_job import load_openquake_job

        return load_openquake_job(path, sites=sites, law=law, zones=zones)
    job = read_settings(path, _JobFile) if path else _JobFile()
    base = path.parent if path else Path()
    with naming(path):
        model = job.model(base, law, zones)
        if job.fractiles_pct is not None:
            check_fractiles(job.fractiles_pct)
            if job.periods_s == []:
                raise InputError(
                    "fractiles_pct is for spectra, and periods_s is empty. Remove one."
                )
        years = checked_return_periods_y(job.return_periods_y)
        if job.periods_s != [] or not (job.pga or job.pga_levels_g is not None):
            checked_periods_s(model, job.periods_s)
        if job.pga_levels_g is not None:
            checked_levels_g(model, job.pga_levels_g)
        where, notes = _on_ground(as_sites(sites) if sites else _own_sites(job, base), job)
        if job.site_terms == "law" or job.pga_levels_g is not None:
            check_own_site_terms(model, where)
        check_axis_order(where, model)
    files = (InputFile.at(path),) if path else ()
    return Job(
        sites=where,
        model=model,
        return_periods_y=years.tolist(),
        periods_s=job.periods_s,
        site_terms=job.site_terms,
        peaks=["pga"] * job.pga,
        pga_levels_g=job.pga_levels_g,
        fractiles_pct=job.fractiles_pct,
        files=files,
        notes=notes,
    )


def _own_sites(job: _JobFile, base: Path) -> Sites:
    if job.sites and not job.places:
        return read_sites(base / Path(job.sites).expanduser())
    if job.places and not job.sites:
        towns = [find_place(name) for name in job.places]
        return Sites.at([t.lon for t in towns], [t.lat for t in towns], names=list(map(str, towns)))
    raise InputError(
        f"Give the sites once: with {spelt('sites=', '--sites FILE')} (a table with lon and lat), "
        'or in the job as sites = "FILE" or places = ["Roma", "Milano"].'
    )


def _on_ground(sites: Sites, job: _JobFile) -> tuple[Sites, tuple[str, ...]]:
    """Give the job's ground to the sites that state none."""
    default = resolve_ground(job.ground, job.vs30)
    grounds = tuple(ground or default for ground in sites.grounds)
    notes = []
    bare = [name for name, ground in zip(sites.names, sites.grounds, strict=True) if not ground]
    if 0 < len(bare) < len(sites):
        notes.append(f"No ground is stated for {first_few(bare)}: {default.category} is used.")
    if any(ground.vs30_is_assumed for ground in grounds):
        notes.append("Where a ground class comes without a Vs30, its softest bound is used.")
    return replace(sites, grounds=grounds), tuple(notes)

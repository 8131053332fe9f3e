"""Running a hazard job at a user's sites."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import BoolArray, Float32Array, FloatArray
from s5hazard.core.errors import InputError, first_few, naming
from s5hazard.core.notes import after_name
from s5hazard.core.oscillators import psa_g_from_sd_cm
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.hazard.coverage import ABROAD_NOTE, abroad
from s5hazard.hazard.job import Job
from s5hazard.hazard.job_file import load_job
from s5hazard.hazard.peaks import peak_curves, pga_curves
from s5hazard.hazard.site_terms import check_own_site_terms
from s5hazard.hazard.spectra import hazard_of_part
from s5hazard.hazard.station_terms import station_notes
from s5hazard.jobs.output import Run, staging
from s5hazard.laws.law import Measure
from s5hazard.places.plain import in_the_plain, plain_caution
from s5hazard.places.sites import Sites
from s5hazard.psha.blocks import Execution
from s5hazard.psha.branches import FRACTILES_PCT, check_branch_count
from s5hazard.psha.curves import rates_at
from s5hazard.psha.model_loading import LawChoice, ZonesChoice
from s5hazard.render.hazard.netcdf import write_netcdf
from s5hazard.render.hazard.tables import (
    write_curves,
    write_fractiles,
    write_peaks,
    write_pga_curves,
    write_spectra,
    write_summary,
)

_NO_D10 = "D10 and T_D are left empty: they need the default periods, and GMPEs that reach 10 s."
_SITES_AT_ONCE = 16_384  # results go to the files in parts, so that memory does not grow with a job


@checks_kinds
@takes_frames("sites")
def run_hazard_job(
    job: str | Path | None = None,
    *,
    out: str | Path,
    sites: "Sites | TableSource | None" = None,
    law: LawChoice | None = None,
    zones: ZonesChoice | None = None,
    fractiles: bool = False,
    pga: bool = False,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Run a PSHA job at a set of sites, and write its results to a folder.

    The job is checked in full before any work starts. The folder gets uhs.csv, summary.csv, uhs.nc,
    curves.nc and run.json. Sites go to the files in parts, so a job may be larger than
    `compute_hazard` could hold in memory.

    Parameters
    ----------
    job
        A TOML file that states what differs from the S5 model, or a classical job.ini of
        OpenQuake. With `sites`, none is needed.
    out
        The folder for the results. A run that fails leaves it as it was.
    sites
        `Sites`, or a table of sites for `read_sites`: a file, a DataFrame or a GeoDataFrame.
        They replace the job's own.
    law
        A GMPE, as for `load_model`, that replaces the job's at every period.
    zones
        A source model, as for `load_model`, that replaces the job's.
    fractiles
        Whether to add every branch, and the 16, 50 and 84% fractiles unless the job names others.
    pga
        Whether to add pga.csv, with the peak ground acceleration at each return period.
    scheduler
        The address of a Dask scheduler. By default this machine's cores do the work.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run

    Raises
    ------
    InputError
        If the job or its sites are faulty, as when longitude and latitude look swapped.

    Examples
    --------
    >>> import pandas as pd
    >>> import s5hazard
    >>> sites = pd.DataFrame({"site": ["Viaduct"], "lon": [13.40], "lat": [42.35]})
    >>> s5hazard.run_hazard_job(sites=sites, out="results")
    Run: 5 files in results
      Files  curves.nc, summary.csv, uhs.csv, uhs.nc, run.json
      Notes  1, in .notes
    """
    checked = load_job(Path(job) if job else None, sites=sites, law=law, zones=zones)
    if fractiles and checked.periods_s == []:
        raise InputError(f"{job}: fractiles are for spectra, and periods_s is empty. Give some.")
    percents = checked.fractiles_pct or (FRACTILES_PCT if fractiles else ())
    count, model = len(checked.sites), checked.model
    peaks = list(dict.fromkeys([*checked.peaks, *["pga"] * pga]))
    with naming(job):
        if percents:
            check_branch_count(model)
        if peaks:
            model.require(peaks)
            check_own_site_terms(model, checked.sites)
    notes, provenance = model.range_notes(), model.provenance().extended(*checked.sites.files)
    missing = np.zeros(count, bool)
    with staging(Path(out)) as stage:
        execution = stage.execution(scheduler)
        for first in range(0, count, _SITES_AT_ONCE):
            part = slice(first, first + _SITES_AT_ONCE)
            own_progress = _among(progress, first, count)
            if checked.periods_s is None or checked.periods_s:
                own_notes, provenance, missing[part] = _write_spectra(
                    stage.folder, checked, part, percents, execution, own_progress
                )
                notes = list(dict.fromkeys([*notes, *own_notes]))
            for measure in peaks:
                missing[part] |= _write_peaks(
                    stage.folder, checked, part, measure, execution, own_progress
                )
                provenance = provenance.extended(
                    peaks=peaks, return_periods_y=list(checked.return_periods_y)
                )
            if levels_g := checked.pga_levels_g:
                where = checked.sites.part(part)
                rates = pga_curves(
                    where, levels_g, model=model, execution=execution, progress=own_progress
                )
                write_pga_curves(stage.folder / "pga_curves.csv", where, levels_g, rates)
                provenance = provenance.extended(pga_levels_g=list(levels_g))
                missing[part] |= np.isnan(rates).any(axis=1)
        if of_peaks := peaks or ["pga"] * bool(checked.pga_levels_g):
            notes += [e for e in station_notes(model, checked.sites, of_peaks) if e not in notes]
        notes += [*checked.notes, *_site_notes(checked, missing)]
        return stage.publish(provenance.extended(*checked.files), notes)


def _among(progress: Progress, first: int, count: int) -> Progress:
    return lambda stage, done, total: progress(stage, first + done, count)


def _write_spectra(
    folder: Path,
    job: Job,
    part: slice,
    percents: Sequence[float],
    execution: Execution,
    progress: Progress,
) -> tuple[Sequence[str], Provenance, BoolArray]:
    """Add some sites to the files. Gives their notes, provenance and which of them lack values."""
    hazard = hazard_of_part(
        job.sites,
        part,
        model=job.model,
        years=np.array(job.return_periods_y),
        periods_s=job.periods_s,
        site_terms=job.site_terms,
        by_branch=bool(percents),
        execution=execution,
        progress=progress,
    )
    write_spectra(folder / "uhs.csv", hazard)
    write_summary(folder / "summary.csv", hazard)
    for index, period_s in enumerate(hazard.curve_periods_s.tolist()):
        levels_g = psa_g_from_sd_cm(period_s, hazard.levels_cm)
        _write_curves(folder, job, hazard.sites, period_s, levels_g, hazard.annual_rates[:, index])
    if percents:
        write_fractiles(folder / "fractiles.csv", hazard, percents)
    provenance = hazard.provenance.extended(*job.files)
    write_netcdf(folder, hazard, provenance, job.sites, first_site=part.start)
    notes = list(hazard.notes)
    if hazard.d10_cm is None and not job.investigation_y:
        notes.append(_NO_D10)
    return notes, hazard.provenance, hazard.has_gaps


def _write_peaks(
    folder: Path, job: Job, part: slice, measure: str, execution: Execution, progress: Progress
) -> BoolArray:
    """Add some sites to the files, and return which of them lack values."""
    sites, years = job.sites.part(part), np.array(job.return_periods_y)
    found, lattice = peak_curves(sites, job.model, measure, years, None, execution, progress)
    write_peaks(folder, sites, measure, years, found.levels_at[..., 0])
    _write_curves(folder, job, sites, measure, lattice, found.annual_rates[:, 0])
    return np.asarray(np.isnan(found.levels_at).any(axis=(1, 2)))


def _write_curves(
    folder: Path, job: Job, sites: Sites, measure: Measure, lattice: FloatArray, rates: Float32Array
) -> None:
    if job.investigation_y and measure in job.curve_levels:
        levels = np.array(job.curve_levels[measure])
        own = rates_at(rates, lattice, levels)
        write_curves(folder / "hazard_curves.csv", sites, measure, levels, own, job.investigation_y)


def _site_notes(job: Job, missing: BoolArray) -> list[str]:
    def listed(chosen: BoolArray) -> str:
        names = first_few(job.sites.names[index] for index in np.flatnonzero(chosen))
        return f"{chosen.sum()} of {len(chosen)} sites ({names})"

    notes = []
    if missing.any():
        notes.append(
            f"{listed(missing)}: outside the model, being over {job.model.covered_km:g} km from "
            "every zone or having too few earthquakes for a return period. Their cells are empty, "
            "which does not mean that the hazard is zero."
        )
    if (foreign := abroad(job.model, job.sites.lon, job.sites.lat) & ~missing).any():
        notes.append(f"{listed(foreign)}: {ABROAD_NOTE}.")
    if (deep := in_the_plain(job.sites.lon, job.sites.lat) & ~missing).any():
        notes.append(after_name(listed(deep), plain_caution()))
    return notes

"""Running a hazard job at a user's sites."""

from pathlib import Path

import numpy as np

from s5hazard.core.arrays import BoolArray
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.design.coverage import ABROAD_NOTE, abroad
from s5hazard.design.hazard import compute_hazard, pga_curves
from s5hazard.jobs.job_file import Job, load_job
from s5hazard.jobs.output import Run, staging
from s5hazard.psha.branches import FRACTILES_PCT
from s5hazard.render.hazard_tables import (
    write_fractiles,
    write_pga_curves,
    write_spectra,
    write_summary,
)
from s5hazard.render.netcdf import write_netcdf


def run_hazard_job(
    job: str | Path | None = None,
    *,
    out: str | Path,
    sites: str | Path | None = None,
    law: str | Path | None = None,
    zones: str | Path | None = None,
    fractiles: bool = False,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Check a TOML job, run it, and write its results in the folder `out`.

    `sites`, `law` and `zones` take the place of the job's own. With `sites`, no job is needed.
    `fractiles` adds every branch and the 16, 50 and 84% fractiles, unless the job names others.
    """
    checked = load_job(
        Path(job) if job else None, sites=Path(sites) if sites else None, law=law, zones=zones
    )
    if fractiles and checked.periods_s == []:
        raise InputError(f"{job}: fractiles are for spectra, and periods_s is empty. Give some.")
    where, model = checked.sites, checked.model
    notes, provenance = model.range_notes(), model.provenance().extended(*where.files)
    missing = np.zeros(len(where), bool)
    with staging(Path(out)) as stage:
        execution = stage.execution(scheduler)
        percents = checked.fractiles_pct or (FRACTILES_PCT if fractiles else ())
        if checked.periods_s is None or checked.periods_s:
            hazard = compute_hazard(
                where,
                model=model,
                return_periods_y=checked.return_periods_y,
                periods_s=checked.periods_s,
                site_terms=checked.site_terms,
                branches=bool(percents),
                execution=execution,
                progress=progress,
            )
            notes, provenance = list(hazard.notes), hazard.provenance
            write_spectra(stage.folder / "uhs.csv", hazard)
            write_summary(stage.folder / "summary.csv", hazard)
            if percents:
                write_fractiles(stage.folder / "fractiles.csv", hazard, percents)
            write_netcdf(stage.folder, hazard, provenance.extended(*checked.files), None)
            missing |= np.isnan(hazard.sd_cm).any(axis=(1, 2))
        if levels_g := checked.pga_levels_g:
            rates = pga_curves(where, levels_g, model=model, execution=execution, progress=progress)
            write_pga_curves(stage.folder / "pga_curves.csv", where, levels_g, rates)
            provenance = provenance.extended(pga_levels_g=list(levels_g))
            missing |= np.isnan(rates).any(axis=1)
        notes += [*checked.notes, *_site_notes(checked, missing)]
        return stage.publish(provenance.extended(*checked.files), notes)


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
    return notes

"""Running a project: its spectra, its records, and then its checks."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from s5hazard.cases.case import Context
from s5hazard.cases.project.checks import Checks, Search
from s5hazard.cases.project.file import CHECK_NAMES, Project, read_project
from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, naming
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.design.code.grid import NtcGrid
from s5hazard.design.code.tables import shipped_islands
from s5hazard.design.curves import mixed_provenance
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model
from s5hazard.render.design.limit_states import main_state
from s5hazard.selection.choosing import select_records
from s5hazard.selection.pool import open_pool
from s5hazard.selection.result import Selection

if TYPE_CHECKING:
    from s5hazard.basins.vectors import BasinMap


@checks_kinds
def run_project(
    path: str | Path,
    *,
    ntc: NtcGrid | None = None,
    basins: "BasinMap | None" = None,
    model: HazardModel | None = None,
    progress: Progress = no_progress,
) -> ProjectResults:
    """Compute the spectra, checks and records of a project file.

    A project whose `[records]` names no archive takes them from ESM, over the network.

    Parameters
    ----------
    path
        The TOML file, as the page saves it and the manual describes.
    ntc
        The building code's grid, from `read_ntc_grid`.
    basins
        A map from `read_basins`.
    model
        Another hazard model than that of S5, from `load_model`.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    ProjectResults
        For `save_project`. Read its `cautions` first.

    Raises
    ------
    InputError
        If the file is faulty, or a check cannot be made. The message names the check.

    Examples
    --------
    >>> from pathlib import Path
    >>> import s5hazard
    >>> text = 'site = {place = "Cagliari"}; tank = {radius_m = 10, depth_m = 8}'
    >>> _ = Path("tank.toml").write_text(text.replace("; ", chr(10)))
    >>> round(s5hazard.run_project("tank.toml").tank.period_s, 2)
    4.93
    """
    context = Context(model or default_model(), ntc or shipped_islands(), basins)
    return run_file(Path(path), context, progress)


def run_file(path: Path, context: Context, progress: Progress) -> ProjectResults:
    project = read_project(path)

    def select(search: Search) -> Selection:
        assert project.records is not None
        archive, metadata = (
            path.parent / each.replace("\\", "/") if each else None
            for each in (project.records.archive, project.records.metadata)
        )
        return selection_for(search, archive, metadata, progress)

    with naming(path):
        return results_of(project, context, select)


def selection_for(
    search: Search, archive: Path | None, metadata: Path | None, progress: Progress
) -> Selection:
    """Search an archive, which may be a database; or else ESM."""
    if archive is None:
        from s5hazard.jobs.selection.esm import select_from_esm

        if metadata:
            raise InputError(phrase("The table of metadata goes with an archive. Give that too."))
        return select_from_esm(
            search.target, search.criteria, scenario=search.scenario, progress=progress
        )
    source: dict[str, Any] = {"db" if archive.suffix.lower() == ".db" else "records": archive}
    with open_pool(**source, metadata=metadata or (), progress=progress) as pool:
        progress(phrase("Search"), 0, 1)
        return select_records(search.target, pool, search.criteria, scenario=search.scenario)


def results_of(
    project: Project, context: Context, select: Callable[[Search], Selection]
) -> ProjectResults:
    """Every check is made before the records, so that a slip in one does not follow a long wait."""
    checks = Checks(project, context)
    spectra = checks.spectra()
    found: dict[str, Any] = {}
    for name in CHECK_NAMES:
        if getattr(project, name) is not None:
            with naming(CHECK_NAMES[name]):
                found[name] = (
                    select(checks.search()) if name == "records" else getattr(checks, name)()
                )
    records = found.get("records")
    if project.isolation and records and records.sets and records.criteria.pairs:
        with naming(CHECK_NAMES["isolation"]):
            found["isolation"] = checks.isolation(records)
    settings = {name: value for name, value in project.given().items() if name in CHECK_NAMES}
    provenance = mixed_provenance(main_state(spectra)).extended(project=settings)
    return ProjectResults(spectra=tuple(spectra), provenance=provenance, project=project, **found)

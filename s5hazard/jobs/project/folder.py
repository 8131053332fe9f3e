"""A project's results in a folder: its report in three formats, and files for other programs."""

from pathlib import Path

from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import phrase
from s5hazard.jobs.design.report import WRITERS, make_report
from s5hazard.jobs.output import Run, staging
from s5hazard.jobs.selection.folder import stage_selection
from s5hazard.render.language import checked_language
from s5hazard.render.project.content import project_report
from s5hazard.render.project.summary import project_cautions
from s5hazard.render.project.text import as_json
from s5hazard.render.report.blocks import Report
from s5hazard.render.structures.isolation import has_accelerations

_RESULTS = "results.json"


def report_of(results: ProjectResults, language: str, progress: Progress) -> Report:
    progress(phrase("The site's hazard"), 0, 1)
    of_site = make_report(results.spectra, language, "", results.provenance)
    progress(phrase("The site's hazard"), 1, 1)
    return project_report(results, of_site)


@checks_kinds
def save_project(
    results: ProjectResults,
    out: str | Path,
    *,
    language: str | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Write a project's calculation report and its other files in a folder.

    The report is in report.pdf, report.docx and report.xlsx, and the values in results.json. An
    isolation adds its split spectrum for each set of properties, and a compatible set of records
    the folder `records`.

    Parameters
    ----------
    results
        From `run_project`.
    out
        The folder. An earlier project's results in it are replaced, but a report that was edited
        is first copied to `edited`.
    language
        "en" or "it". The default is the project's own.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        The files that were written, and the cautions.
    """
    language = checked_language(language or results.project.language)
    archives = results.records.source.get("records", ()) if results.records else ()
    if (taken := Path(out, "records")).resolve() in {each.resolve() for each in archives}:
        raise InputError(
            phrase(
                "{folder}: the set would be written into your archive. Write to another folder.",
                folder=taken,
            )
        )
    report = report_of(results, language, progress)
    with staging(Path(out)) as stage:
        for done, (suffix, write) in enumerate(WRITERS.items(), 1):
            (stage.folder / f"report{suffix}").write_bytes(write(report))
            progress(phrase("Reports"), done, len(WRITERS))
        (stage.folder / _RESULTS).write_text(as_json(results, language), encoding="utf-8")
        if isolation := results.isolation:
            units = "g" if has_accelerations(isolation) else "cm"
            for name in (each for each in isolation._loops if isolation.response(each).period_s):
                path = stage.folder / f"isolation_spectrum_{name}.txt"
                isolation.export_spectrum(path, properties=name, units=units, language=language)
        edited = []
        if results.records and results.records.compatible:
            (staged := stage.folder / "records").mkdir()
            edited = stage_selection(results.records, staged, stage.out / "records", language)
        return stage.publish(
            results.provenance,
            project_cautions(results),
            replaces=_RESULTS,
            users_files=[f"records/{each}" for each in edited],
            editable=("report.docx", "report.xlsx"),
        )

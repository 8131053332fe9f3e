"""A project's results as text and as JSON."""

from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.phrases import join, phrase
from s5hazard.render.cells import aligned
from s5hazard.render.design import text as spectrum_text
from s5hazard.render.design.labels import site_label
from s5hazard.render.language import localised, translate
from s5hazard.render.project.summary import project_cautions, summary_table
from s5hazard.render.selection import tables
from s5hazard.render.structures.text import as_dict, json_text
from s5hazard.render.working import flagged, plain, shown, wrapped


def as_text(results: ProjectResults, language: str) -> str:
    cautions = "".join(
        wrapped(translate(flagged(each), language), "", "  ") for each in project_cautions(results)
    )
    name = " ".join(filter(str.isprintable, results.project.name.split()))
    title = translate(join(": ", [name, site_label(results.spectra[0])]), language)
    table = summary_table(results)
    rows = [
        [plain(localised(shown(e), language)) for e in row] for row in (table.header, *table.rows)
    ]
    body = (
        aligned(rows)
        if table.rows
        else translate(phrase("The project has no check."), language) + "\n"
    )
    return "\n".join(filter(None, [cautions, f"{title}\n", body]))


def as_json(results: ProjectResults, language: str) -> str:
    """Each check is as its own command prints it."""
    checks = {
        name: (tables.as_dict if result is results.records else as_dict)(result, language)
        for name, result in results.checks().items()
    }
    return json_text(
        {
            "cautions": [translate(each, language) for each in project_cautions(results)],
            "spectra": [spectrum_text.as_dict(each, language) for each in results.spectra],
            **checks,
            "provenance": results.provenance.to_dict(),
        }
    )

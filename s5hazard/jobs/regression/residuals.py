"""Writing residuals, event terms and station terms."""

from collections.abc import Sequence
from pathlib import Path

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.files import file_names
from s5hazard.jobs.output import Run, staging
from s5hazard.laws.law import Measure, describe_measures
from s5hazard.regression.ranking import Ranking
from s5hazard.regression.residuals import Kind, Residuals
from s5hazard.regression.significance import reported_measures
from s5hazard.render.cells import write_csv
from s5hazard.render.regression.law_folder import STATION_TERMS
from s5hazard.render.regression.residuals import write_table
from s5hazard.render.regression.text import ranking_rows

_MOST_ROWS = 1_000_000  # which is what a spreadsheet opens


@checks_kinds
def save_ranking(ranking: Ranking, out: str | Path) -> Run:
    """Save a ranking of ground-motion models (GMPEs), with each one's residuals and their parts.

    Parameters
    ----------
    ranking
        The result of `rank_laws`.
    out
        The folder to write.

    Returns
    -------
    Run
        The files: `ranking.csv`, and in a folder for each GMPE `residuals.csv`, `event_terms.csv`
        and, if stations repeat, `station_terms.csv` with a map of its longest period. Their
        columns are those of `Residuals.to_dataframe`.

    Raises
    ------
    InputError
        If a result would replace an input.
    """
    notes, rows = list(ranking.notes), ranking_rows(ranking)
    with staging(Path(out)) as stage:
        write_csv(stage.folder / "ranking.csv", rows[0], (each.values() for each in rows))
        for name, own in zip(ranking.totals, file_names(list(ranking.totals)), strict=True):
            residuals = ranking.residuals(name)
            (folder := stage.folder / own).mkdir()
            shown = reported_measures(residuals.measures)
            notes += write_residuals(folder, residuals, shown, residuals.longest_with_stations)
            if not residuals.with_stations:
                notes.append(
                    "There are no station terms: too few stations recorded several events."
                )
        return stage.publish(ranking.provenance, list(dict.fromkeys(notes)), replaces="ranking.csv")


def write_residuals(
    folder: Path, residuals: Residuals, main: Sequence[Measure], mapped: Sequence[Measure]
) -> list[str]:
    """Write the tables and maps, and return notes. A long table has only the `main` measures."""
    notes, splits = [], residuals.splits.values()
    sizes: dict[tuple[Kind, str], int] = {
        ("records", "residuals.csv"): sum(each.total.size for each in splits),
        ("events", "event_terms.csv"): sum(each.events.values.size for each in splits),
    }
    for (kind, name), size in sizes.items():
        write_table(
            folder / name, residuals, kind, main if size > _MOST_ROWS else residuals.measures
        )
        if size > _MOST_ROWS:
            notes.append(
                f"{name} has only {describe_measures(main)}, since all periods would take "
                f"{size:,} rows. In Python, residuals().to_dataframe() has them all."
            )
    if residuals.with_stations:
        write_table(folder / STATION_TERMS, residuals, "stations", residuals.with_stations)
    if mapped := [each for each in mapped if each in residuals.with_stations]:
        from s5hazard.render.regression.station_map import write_station_maps

        write_station_maps(folder, residuals, mapped)
    return notes

"""Record sets for all the code's nodes in a region."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import IncompatibleError, InputError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.provenance import Provenance
from s5hazard.core.workers import Workers
from s5hazard.design.code.grid import NtcGrid, at_return_period
from s5hazard.design.code.parameters import NtcParameters
from s5hazard.design.code.spectrum import NtcSpectrum
from s5hazard.design.targets import ntc_target
from s5hazard.jobs.output import Run, staging
from s5hazard.render.cells import write_csv
from s5hazard.render.selection.files import Delivery, write_node_zips, write_rows
from s5hazard.render.selection.plot import plot_groups, plot_selection
from s5hazard.selection.choosing import choose
from s5hazard.selection.code_rules import with_code_tolerance
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.matching import EVEN_COUNT
from s5hazard.selection.pool import Pool
from s5hazard.selection.regional import make_groups, region_nodes, scale_to_nodes
from s5hazard.selection.result import Selection
from s5hazard.selection.rows import Row, member_rows

_ZIPS_AT_ONCE = 12


@checks_kinds
def select_for_region(
    region: str,
    grid: NtcGrid,
    pool: Pool,
    out: str | Path,
    criteria: Criteria | None = None,
    *,
    return_period_y: float = 475,
    ground: str = "A",
    zips: bool = True,
    progress: Progress = no_progress,
) -> Run:
    """Select a compatible set of accelerograms for every node of the code's grid in a region.

    The nodes are grouped by the likeness of their spectra (NTC 2018). One set is selected for each
    group, and is then scaled to each of its nodes.

    Parameters
    ----------
    region
        Regions by name, as in "Umbria,Marche", or a box in degrees: "west,south,east,north".
    grid
        The building code's grid, from `read_ntc_grid`.
    pool
        The accelerograms to choose from, inside the block of `open_pool`.
    out
        The folder for the tables, the pictures and the nodes' zips.
    criteria
        What each set must satisfy, with no pairs and no pins. The default is
        `Criteria(scale="pga")`.
    return_period_y
        The return period, in years.
    ground
        The ground class.
    zips
        Whether to write a zip of scaled accelerograms for each node.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        The files that were written, and notes on the scale factors.

    Raises
    ------
    IncompatibleError
        If any node would have no compatible set. Nothing is then written.
    InputError
        If the region holds no node of the grid.

    References
    ----------
    This is EUCENTRE's procedure for Emilia-Romagna.
    """
    criteria = with_code_tolerance(criteria or Criteria(scale="pga"))
    nodes = region_nodes(grid, region)
    if criteria.pairs or criteria.pinned or criteria.verticals:
        raise InputError(
            "A region's sets are of single components, with no pins or verticals. Leave those out."
        )
    values = at_return_period(grid.values[nodes], return_period_y).tolist()
    spectra = [
        NtcSpectrum(NtcParameters(ag_g=ag_g, f0=f0, tc_star_s=tc_star_s), ground)
        for ag_g, f0, tc_star_s in values
    ]
    periods_s = np.linspace(*criteria.period_range_s, EVEN_COUNT)
    groups = make_groups(spectra, periods_s)
    title = f"{region}, {return_period_y:.0f} years, ground {spectra[0].ground}"
    settings = {"region": region, "return_period_y": return_period_y, "ground": spectra[0].ground}
    provenance = Provenance({**settings, "criteria": asdict(criteria)}, (grid.file, *pool.files))
    candidates, parents = pool.candidates(pairs=False, vertical=False), []
    for number, group in enumerate(groups, 1):
        target = ntc_target(spectra[group.parent], f"NTC 2018, {title}, group {number}")
        target = replace(target, return_period_y=return_period_y)
        parents.append(choose(target, candidates, criteria, None, provenance))
        if not parents[-1].compatible:
            raise IncompatibleError(f"Group {number}: {parents[-1].failure}")
        progress("Groups", number, len(groups))
    rows = [
        {
            "id": grid.numbers[nodes[index]].item(),
            **{"lon": grid.lon[nodes[index]], "lat": grid.lat[nodes[index]]},
            **dict(zip(("ag_g", "f0", "tc_star_s"), values[index], strict=True)),
            **{"group": number, "is_parent": index == group.parent, **asdict(scaling)},
            "least_factor": parent.sets[0].factors.min() * scaling.sf1 * scaling.sf2,
            "greatest_factor": parent.sets[0].factors.max() * scaling.sf1 * scaling.sf2,
        }
        for number, (group, parent) in enumerate(zip(groups, parents, strict=True), 1)
        for index, scaling in zip(
            group.members.tolist(),
            scale_to_nodes(parent, [spectra[each] for each in group.members]),
            strict=True,
        )
    ]
    if failing := [row for row in rows if not row["compatible"]]:
        by_fit = spelt('scale="fit"', "--scale fit")
        raise IncompatibleError(
            f"The upper tolerance fails at {len(failing)} nodes. Their mean is up to "
            f"{max(row['excess'] for row in failing):.1%} over the target, and "
            f"{criteria.upper_tolerance_pct:g}% is allowed. Try {by_fit}, or a smaller region."
        )
    with staging(Path(out)) as stage:
        write_rows(stage.folder / "nodes.csv", sorted(rows, key=lambda row: row["id"]))
        members = [
            {"group": n, **row} for n, each in enumerate(parents, 1) for row in member_rows(each)
        ]
        write_rows(stage.folder / "groups.csv", members)
        write_csv(
            stage.folder / "parent_spectra.csv",
            ["period_s", *(f"group_{number + 1}_g" for number in range(len(groups)))],
            np.column_stack(
                [periods_s, *(spectra[g.parent].sa_g_at(periods_s) for g in groups)]
            ).tolist(),
        )
        points = np.column_stack([grid.lon[nodes], grid.lat[nodes]])
        plot_groups(stage.folder / "groups.png", title, points, spectra, groups, provenance)
        for number, parent in enumerate(parents, 1):
            plot_selection(parent, stage.folder / f"group_{number}.png")
        if zips:
            (stage.folder / "nodes").mkdir()
            stem, done = stage.folder / "nodes" / f"TR{return_period_y:.0f}_ID", 0
            with Workers() as workers:
                for count in workers.map(write_node_zips, _deliveries(parents, rows, stem)):
                    done += count
                    progress("Nodes", done, len(rows))
        notes = [*parents[0].cautions, *_notes(rows, grid, criteria)]
        return stage.publish(provenance, notes, replaces="nodes.csv")


def _deliveries(parents: list[Selection], rows: list[Row], stem: Path) -> Iterator[Delivery]:
    for number, parent in enumerate(parents, 1):
        chosen = parent.sets[0]
        traces = [
            (each.traces()[0], f) for each, f in zip(chosen.members, chosen.factors, strict=True)
        ]
        own = [row for row in rows if row["group"] == number]
        whole = Delivery(traces, {}, parent.provenance.summary())
        for start in range(0, len(own), _ZIPS_AT_ONCE):
            some = own[start : start + _ZIPS_AT_ONCE]
            yield replace(
                whole, further={Path(f"{stem}{r['id']}.zip"): r["sf1"] * r["sf2"] for r in some}
            )


def _notes(rows: list[Row], grid: NtcGrid, criteria: Criteria) -> list[str]:
    sf1, sf2 = [row["sf1"] for row in rows], [row["sf2"] for row in rows]
    numbers = (
        "the grid file's own"
        if grid.has_own_numbers
        else "its row in the grid file, which has none"
    )
    notes = [
        f"{len(rows)} nodes in {rows[-1]['group']} groups, each node's set compatible. SF1 "
        f"runs from {min(sf1):.2f} to {max(sf1):.2f}, and SF2 up to {max(sf2):.2f}.",
        f"A node's number is {numbers}.",
    ]
    least, most = criteria.factor_limits
    if count := sum(row["least_factor"] < least or row["greatest_factor"] > most for row in rows):
        notes.append(f"At {count} nodes SF1 and SF2 take a record's whole factor past its limits.")
    return notes

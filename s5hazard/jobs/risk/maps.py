"""The damage scenario of every municipality, as maps and tables."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError, first_few
from s5hazard.core.ground import resolve_ground
from s5hazard.core.notes import cautions_first, note
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.phrases import join, phrase
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.datasets.registry import get_command
from s5hazard.design.code.grid import NtcGrid
from s5hazard.hazard.scenario_field import Event
from s5hazard.jobs.output import Run, staging
from s5hazard.places.basemap import base_map
from s5hazard.places.municipalities import Municipality, municipalities, municipalities_file
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import default_model
from s5hazard.render.language import checked_language
from s5hazard.render.risk.files import write_tables
from s5hazard.render.risk.maps import save_maps
from s5hazard.render.risk.plots import save_fragility
from s5hazard.risk.capacity import STATE_NAMES
from s5hazard.risk.choices import chosen_curves
from s5hazard.risk.classes import read_classes
from s5hazard.risk.comparison import Comparison, compare
from s5hazard.risk.shaking import Shaking
from s5hazard.risk.stock import Paths, stock_of
from s5hazard.risk.territory import CURVES, Territory


@checks_kinds
@takes_frames("classes", "buildings", "zoning")
def make_risk_maps(
    out: str | Path,
    *,
    curve: str | None = None,
    against: str | None = None,
    model: HazardModel | None = None,
    against_model: HazardModel | None = None,
    ntc: NtcGrid | None = None,
    event: Event | None = None,
    ground: str | None = None,
    vs30: float | None = None,
    region: str | None = None,
    classes: "TableSource | None" = None,
    buildings: "Paths | TableSource | None" = None,
    zoning: "TableSource | None" = None,
    pictures: bool = True,
    language: str = "en",
    progress: Progress = no_progress,
) -> Run:
    """Map the damage scenario of every municipality, and its difference between two spectra.

    Light damage is taken at 72 years, severe damage at 475 and collapse at 2,475. Use it to compare
    hazard models, and do not read it as a forecast of losses. `assess_risk` serves one site.

    Parameters
    ----------
    out
        The folder for the maps, the tables and `risk.gpkg`. A run that fails leaves it as it was.
    curve
        "design" (the bilinear S5 spectrum, and the default), "uhs" or "ntc".
    against
        The curve to compare with, or "none". The default is the same curve if there is an
        `against_model`; else "ntc" if there is a grid, and else the other curve of S5.
    model, against_model
        The hazard model of each curve, from `load_model`. The first is by default that of S5, and
        the second the same as the first.
    ntc
        The code's grid, from `read_ntc_grid`.
    event
        One earthquake, in place of the curves. Its motion is the median of each model's GMPE.
    ground, vs30
        The ground class everywhere, A to E, or its velocity in m/s. The default is A.
    region
        Names of regions, with commas between. The default is all Italy.
    classes, buildings, zoning
        As in `assess_risk`. With no buildings there are shares, and no counts.
    pictures
        Whether to draw the maps and the fragility curves.
    language
        "en" or "it", for the pictures.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        The files that were written, and notes with the totals and with what was estimated.

    Raises
    ------
    InputError
        If a table is faulty, the two spectra are the same, or no municipality has a result.

    Examples
    --------
    >>> import s5hazard
    >>> quake = s5hazard.Event(mw=6.3, lon=14.6, lat=41.6)
    >>> run = s5hazard.make_risk_maps("quake", event=quake, region="Molise", pictures=False)
    >>> print([path.name for path in run.files])
    ['by_class.csv', 'fragility.csv', 'municipalities.csv', 'provinces.csv', ..., 'run.json']
    """
    language, towns, kinds = checked_language(language), _towns(region), read_classes(classes)
    territory = Territory(towns, resolve_ground(ground, vs30), progress)
    curves = chosen_curves(
        curve,
        against,
        known=CURVES,
        has_code=ntc is not None,
        has_second_model=against_model is not None,
        is_earthquake=event is not None,
    )
    if "ntc" in curves and ntc is None:
        raise InputError(
            phrase(
                "The curve ntc needs the code's grid: see {command}.", command=get_command("ntc")
            )
        )
    first = model or default_model()
    stock = stock_of(towns, kinds, buildings, zoning)

    def shaking(name: str, own: HazardModel) -> Shaking:
        if event:
            return territory.of_earthquake(event, own)
        return territory.of_the_code(ntc) if ntc and name == "ntc" else territory.of_s5(name, own)

    with staging(Path(out)) as stage:
        found = compare(kinds, stock, list(map(shaking, curves, (first, against_model or first))))
        found = replace(
            found,
            notes=cautions_first([*_totals(found, towns), *found.notes]),
            provenance=found.provenance.extended(municipalities_file(), region=region),
        )
        write_tables(stage.folder, towns, found, language)
        if pictures:
            epicentre = (event.lon, event.lat) if event else None
            save_maps(stage.folder, towns, found, epicentre, language)
            save_fragility(stage.folder / "fragility.png", found, language)
        return stage.publish(found.provenance, found.notes, replaces="risk.gpkg")


def _towns(region: str | None) -> list[Municipality]:
    if region is None:
        return list(municipalities())
    names = {base_map().region_name(each) for each in region.split(",")}
    return [town for town in municipalities() if town.region in names]


def _totals(found: Comparison, towns: list[Municipality]) -> list[str]:
    total = found.totals([range(len(towns))])
    if not total.sites[0]:
        raise InputError(
            phrase(
                "No municipality here has both its buildings and every spectrum. Check the region "
                "and the table. Where S5 gives nothing, take the curve ntc against none."
            )
        )
    texts = [join(": ", [letter, name]) for letter, name in zip("AB", found.names, strict=False)]
    for name, shares in zip(STATE_NAMES, 100 * total.shares[:, 0].T, strict=True):
        parts = [
            phrase("{percent:.1f}% under {letter}", percent=percent, letter=letter)
            for letter, percent in zip("AB", shares.tolist(), strict=False)
            if not np.isnan(percent)
        ]
        texts += [join(": ", [name, join("; ", parts)])] if parts else []
        if found.stock.has_counts and parts:
            counts = (f"{each * total.assessed[0] / 100:.0f}" for each in shares if each >= 0)
            texts[-1] = phrase(
                "{shares} (buildings: {counts})", shares=texts[-1], counts="; ".join(counts)
            )
    if not found.stock.has_counts:
        texts.append(phrase("In a total, every municipality has the same weight."))
    lacks = np.any([np.isnan(each.least[:, 0, 0]) for each in found.results], axis=0)
    if lacks.any():
        texts.append(
            phrase(
                "Municipalities that lack a spectrum, and are left out of every total ({count}): "
                "{names}.",
                count=int(lacks.sum()),
                names=first_few(str(towns[each]) for each in np.flatnonzero(lacks)),
            )
        )
    return [note("method", each) for each in texts]

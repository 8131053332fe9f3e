"""`s5hazard risk`."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_shared_options
from s5hazard.cli.console import progress_display, report
from s5hazard.cli.options import Mechanism, Pictures, Printed, files_option, number_option, option
from s5hazard.cli.structures.options import Shared, refuse, require
from s5hazard.core.errors import InputError
from s5hazard.core.numbers import typed_number
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.hazard.scenario_field import Event
    from s5hazard.psha.model import HazardModel
    from s5hazard.risk.shaking import Spectra


@dataclass(frozen=True)
class Against:
    against: Annotated[
        str | None,
        option(
            "NAME",
            "The curve to compare with, or none.  [default: ntc if the code's values are known, "
            "and else the other curve of S5]",
        ),
    ] = None
    against_law: Annotated[
        str | None, option("NAME|PATH", "Compare with the spectrum of this GMPE.")
    ] = None
    against_zones: Annotated[
        str | None, option("NAME|PATH", "Compare with the spectrum of this source model.")
    ] = None
    against_spectrum: Annotated[
        Path | None, option("FILE", "Compare with this spectrum, in all three states.")
    ] = None

    def model(self, basis: Basis) -> "HazardModel | None":
        if not (self.against_law or self.against_zones):
            return None
        law, zones = self.against_law or basis.law, self.against_zones or basis.zones
        return replace(basis, law=law, zones=zones).model()


@dataclass(frozen=True)
class Earthquake:
    mw: Annotated[
        float | None,
        number_option("M", "The magnitude of one earthquake, in place of hazard.", 3, 9),
    ] = None
    epicentre: Annotated[
        str | None, option("PLACE|LON,LAT", "The earthquake's epicentre: a town, or degrees.")
    ] = None
    depth: Annotated[
        float | None, number_option("KM", "Depth of the hypocentre.  [default: 10]", 0.1, 700)
    ] = None
    mechanism: Mechanism = None

    def event(self) -> "Event | None":
        from s5hazard.hazard.scenario_field import Event
        from s5hazard.places.search import find_place

        if all(each is None for each in vars(self).values()):
            return None
        require(mw=self.mw, epicentre=self.epicentre)
        assert self.mw is not None and self.epicentre is not None  # noqa: PT018
        # With decimal commas, a semicolon or a space parts the two.
        degrees = re.split(r",?\s+|;\s*", self.epicentre.strip())
        degrees = degrees if len(degrees) > 1 else self.epicentre.split(",")
        if len(degrees) == 2 and not any(map(str.isalpha, self.epicentre)):
            lon = typed_number(degrees[0], "--epicentre", -180, 180)
            lat = typed_number(degrees[1], "--epicentre", -85, 85)
        else:
            town = find_place(self.epicentre)
            lon, lat = town.lon, town.lat
        depth_km = self.depth or Event.depth_km
        return Event(mw=self.mw, lon=lon, lat=lat, depth_km=depth_km, mechanism=self.mechanism)


@dataclass(frozen=True)
class Buildings:
    classes: Annotated[
        Path | None, option("FILE", "A table of building classes, in place of the shipped one.")
    ] = None
    buildings: Annotated[
        list[Path] | None,
        files_option(
            "FILE",
            "ISTAT's census (a zip, a folder or files), your own table, or none.  [default: those "
            "of `data get buildings`, if you have them]",
        ),
    ] = None
    zoning: Annotated[
        Path | None, option("FILE", "A table of past seismic zonings, in place of the downloaded.")
    ] = None

    def arguments(self, *, has_towns: bool) -> dict[str, Any]:
        from s5hazard.datasets.copies import folder_of
        from s5hazard.datasets.registry import DATASETS

        tables = self.buildings
        if tables == [Path("none")]:
            tables = None
        elif not tables and has_towns and any(folder_of(DATASETS["buildings"]).glob("*")):
            tables = [Path("buildings")]  # whose reader says if the copy has changed
        return {"classes": self.classes, "buildings": tables, "zoning": self.zoning}


@with_shared_options
def risk(
    case: Case,
    basis: Basis,
    shared: Shared,
    second: Against,
    earthquake: Earthquake,
    stock: Buildings,
    fragility: Annotated[
        Path | None, option("FILE", "Draw the classes' fragility curves in this file.")
    ] = None,
    out: Annotated[
        Path | None, option("DIR", "With no site, write maps and tables of Italy in this folder.")
    ] = None,
    region: Annotated[
        str | None, option("NAMES", "With --out, only these regions (Umbria,Marche).")
    ] = None,
    pictures: Pictures = True,
) -> None:
    """Compare the damage that two spectra do to masonry and concrete buildings.

    Give a site, or --spectrum FILE, or --out DIR for all Italy. Light damage is taken at 72 years,
    severe damage at 475 and collapse at 2475; a file, an earthquake or a return period that you
    give serves all three. It is for comparing hazard models, and is no forecast of losses.
    """
    if not (out or shared.spectrum or case.given()):
        raise InputError(phrase("Give a site, or --spectrum FILE, or --out DIR for all Italy."))
    if case.damping not in (None, 5):
        refuse({"damping": case.damping}, phrase("on buildings that have their own damping"))
    case, event = replace(case, damping=None), earthquake.event()
    if event:
        unused: dict[str, Any] = {"zones": basis.zones, "against_zones": second.against_zones}
        unused |= {"spectrum": shared.spectrum, "against_spectrum": second.against_spectrum}
        refuse(unused, phrase("with {option}", option="--mw"))
    if (shared.curve or "").lower() == "ntc" and (second.against or "").lower() == "none":
        refuse(
            {"law": basis.law, "zones": basis.zones}, phrase("with the {name} curve", name="ntc")
        )
    if out:
        refuse({"fragility": fragility}, phrase("on the national map"))
        return _national(out, case, basis, shared, second, event, stock, region, pictures)
    refuse(
        {"region": region, "no_pictures": None if pictures else True},
        phrase("without {option}", option="--out"),
    )
    from s5hazard.render.risk import text
    from s5hazard.risk.assessment import assess_risk

    first, *other = _spectra(case, basis, shared, second, event)
    tables = stock.arguments(has_towns=bool(case.place))
    is_counted = tables["buildings"] or tables["zoning"]
    found = assess_risk(
        first,
        against=other[0] if other else None,
        place=case.place if is_counted else None,
        **tables,
    )
    if shared.plot or fragility:
        from s5hazard.render.risk import plots

        for path, save in ((shared.plot, plots.save_shares), (fragility, plots.save_fragility)):
            if path:
                save(path, found.comparison, shared.language)
    write = text.as_json if shared.output_format == Printed.json else text.as_page
    typer.echo(write(found, shared.language), nl=False)


def _spectra(
    case: Case, basis: Basis, shared: Shared, second: Against, event: "Event | None"
) -> "list[Spectra]":
    from s5hazard.design.spectrum_file import read_spectrum
    from s5hazard.risk import site
    from s5hazard.risk.choices import chosen_curves

    files = [
        read_spectrum(each, units=shared.spectrum_units, curve=curve)
        for each, curve in (
            (shared.spectrum, shared.curve),
            (second.against_spectrum, second.against),
        )
        if each
    ]
    of_second = {"against_law": second.against_law, "against_zones": second.against_zones}
    if shared.spectrum:
        # A place still says whose buildings are counted.
        unused = replace(case, place=None).given() | of_second
        unused |= {"law": basis.law, "zones": basis.zones, "basins": basis.basins}
        unused |= {"against": None if second.against_spectrum else second.against}
        refuse(unused, phrase("with {option}", option="--spectrum"))
        return [*files]
    if files:
        refuse(of_second, phrase("with {option}", option="--against-spectrum"))
    else:
        units = {"spectrum_units": shared.spectrum_units}
        refuse(units, phrase("without {option}", option="--spectrum"))
    context, other_model = basis.context(), second.model(basis)
    contexts = context, replace(context, model=other_model or context.model)
    curves = chosen_curves(
        shared.curve,
        "none" if files else second.against,
        known=site.SITE_CURVES,
        has_code=not event and site.has_code(case, context),
        has_second_model=other_model is not None,
        is_earthquake=event is not None,
    )
    pairs = list(zip(contexts, curves, strict=False))
    if event:
        unused = replace(case, place=None, lon=None, lat=None, ground=None, vs30=None).given()
        refuse(unused | {"basins": basis.basins}, phrase("with {option}", option="--mw"))
        return [site.site_motion(case, event, own.model.laws[0][0]) for own, _ in pairs]
    idle = [case.without_effect_on(each) for each in curves]
    refuse(
        {name: value for name, value in idle[0].items() if name in idle[-1]},
        phrase("with the {name} curve", name=curves[0]),
    )
    cases = [case] if files else site.state_cases(case)
    return [*(site.site_demands(cases, own, curve) for own, curve in pairs), *files]


def _national(
    out: Path,
    case: Case,
    basis: Basis,
    shared: Shared,
    second: Against,
    event: "Event | None",
    stock: Buildings,
    region: str | None,
    pictures: bool,
) -> None:
    from s5hazard.design.code.grid import NtcGrid
    from s5hazard.jobs.risk.maps import make_risk_maps

    unused = replace(case, ground=None, vs30=None).given() | {
        "spectrum": shared.spectrum,
        "spectrum_units": shared.spectrum_units,
        "against_spectrum": second.against_spectrum,
        "basins": basis.basins,
        "plot": shared.plot,
        "format": True if shared.output_format == Printed.json else None,
    }
    refuse(unused, phrase("on the national map"))
    grid = basis.grid()
    with progress_display() as progress:
        run = make_risk_maps(
            out,
            curve=shared.curve,
            against=second.against,
            model=basis.model(),
            against_model=second.model(basis),
            ntc=grid if isinstance(grid, NtcGrid) else None,
            event=event,
            ground=case.ground,
            vs30=case.vs30,
            region=region,
            pictures=pictures,
            language=shared.language,
            progress=progress,
            **stock.arguments(has_towns=True),
        )
    report(run)

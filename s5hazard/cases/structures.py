"""Records and spectra for the structural checks, from files and a site's options."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from s5hazard.cases.case import Case, Context, Wanted
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.ground import resolve_ground
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import checked_curve
from s5hazard.records.reading import read_traces
from s5hazard.records.trace import Trace
from s5hazard.structures.demand import Demand
from s5hazard.structures.mechanism import masonry_spectrum


def horizontal_records(
    paths: Sequence[Path], units: str | None
) -> tuple[list[Trace], list[InputFile]]:
    traces = []
    for path in paths:
        if not (
            own := [each for each in read_traces(path, units=units) if not each.channel.vertical]
        ):
            raise InputError(phrase("{path}: it has no horizontal component. Give one.", path=path))
        traces += own
    return traces, [InputFile.at(path) for path in paths]


def site_for_check(case: Case, context: Context, curve: str | None) -> SiteSpectrum:
    """Return the site's spectra at 5% damping. The code's alone serves outside the S5 model."""
    wanted = Wanted(checked_curve(curve or "ntc"))
    return replace(case, damping=None).one_spectrum(context, wanted)


def other_states(case: Case, context: Context, site: SiteSpectrum) -> list[SiteSpectrum]:
    """Return SLD, SLV and SLC of the same building, if the code's tables give them."""
    if not (site.limit_state and site.ntc and site.ntc.parameters.return_period_y):
        return []
    found = []
    for name in ("SLD", "SLV", "SLC"):
        with contextlib.suppress(InputError):  # its return period may be past the longest
            if name != site.state_name:
                found.append(site_for_check(replace(case, limit_state=name), context, None))
    return [each for each in found if type(each) is type(site)]


def masonry_demand(case: Case, d10_cm: float | None, context: Context) -> Demand:
    """Return the masonry spectrum, with ag and D10 as given or else the site's."""
    ground = resolve_ground(case.ground, case.vs30).category
    if case.basin_depth is not None:
        raise InputError(
            phrase("The masonry spectrum has no rule for basins. Use the design curve.")
        )
    if case.vertical:
        raise InputError(
            phrase(
                "These checks are for horizontal motion. Leave {option} out.",
                option=spelt("vertical=", "--vertical"),
            )
        )
    if case.ag is not None and d10_cm is not None:
        if unused := set(case.given()) - {"ag", "ground", "vs30", "damping"}:
            raise InputError(
                phrase(
                    "With ag and D10 given, {options} is not used. Leave it out.",
                    options=", ".join(sorted(unused)),
                )
            )
        return masonry_spectrum(ag_g=case.ag, d10_cm=d10_cm, ground=ground)
    site = replace(case, ag=None, damping=None).spectrum(context)
    if (ag_g := case.ag or (site.ntc.parameters.ag_g if site.ntc else None)) is None:
        raise InputError(
            phrase(
                "The masonry spectrum needs ag. Give {option}, or the code's grid.",
                option=spelt("ag=", "--ag"),
            )
        )
    demand = masonry_spectrum(ag_g=ag_g, d10_cm=d10_cm or site.d10_cm, ground=ground)
    return replace(demand, provenance=site.provenance.extended(**demand.provenance.settings))

"""`s5hazard structure thresholds`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_horizontal_options
from s5hazard.cli.console import progress_display, report
from s5hazard.cli.options import option
from s5hazard.cli.structures.options import Shared, refuse
from s5hazard.core.phrases import phrase


@with_horizontal_options
def thresholds(
    case: Case,
    basis: Basis,
    shared: Shared,
    spectrum_72: Annotated[
        Path | None,
        option("FILE", "A file with the 72-year spectrum; --spectrum has the 475-year one."),
    ] = None,
    out: Annotated[
        Path | None,
        option("DIR", "With no site, write the national map and counts in this folder."),
    ] = None,
) -> None:
    """Compare a site's spectra with the thresholds of minimum detailing."""
    from s5hazard.structures.thresholds import check_thresholds

    if out:
        from s5hazard.jobs.structures.threshold_map import make_threshold_map

        others = {
            "spectrum": shared.spectrum or spectrum_72,
            "curve": shared.curve,
            "plot": shared.plot,
        }
        refuse({**case.given(), **others}, phrase("on the national map"))
        with progress_display() as progress:
            return report(make_threshold_map(out, model=basis.model(), progress=progress))
    fixed = ("return_period", "limit_state", "nominal_life", "use_class", "cu", "damping", "ag")
    refuse(
        {name: getattr(case, name) for name in fixed},
        phrase("on thresholds of 72 and 475 years at 5%"),
    )
    if shared.spectrum or spectrum_72:
        files = {72.0: spectrum_72, 475.0: shared.spectrum}
        demands = {
            y: replace(shared, spectrum=path).demand(case, basis)[0]
            for y, path in files.items()
            if path
        }
    else:
        demands = {
            y: shared.demand(replace(case, return_period=y), basis)[0] for y in (72.0, 475.0)
        }
    result = check_thresholds(at_72_y=demands.get(72), at_475_y=demands.get(475))
    shared.show(result)

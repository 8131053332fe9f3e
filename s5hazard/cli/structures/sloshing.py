"""`s5hazard structure sloshing`."""

from typing import Annotated

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, Given, with_horizontal_options
from s5hazard.cli.structures.options import SharedForCode
from s5hazard.structures.tank import Tank


@with_horizontal_options
def sloshing(tank: Annotated[Given, Tank], case: Case, basis: Basis, shared: SharedForCode) -> None:
    """Period, wave height and freeboard of a cylindrical tank.

    --damping is that of the liquid, 0.5% by default.
    """
    from s5hazard.structures.sloshing import check_sloshing

    own = Tank(**tank) if case.damping is None else Tank(**tank, damping_pct=case.damping)
    spectrum, curve = shared.site_or_file(case, basis)
    shared.show(check_sloshing(spectrum, own, curve=curve))

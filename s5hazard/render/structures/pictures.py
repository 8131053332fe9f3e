"""Which drawings a structural result has."""

from s5hazard.render.drawing import Drawing
from s5hazard.render.structures.drawings import of_design, of_mechanism, of_sloshing
from s5hazard.render.structures.frame import of_frame
from s5hazard.render.structures.isolation import of_isolation
from s5hazard.structures.ddbd import DisplacementDesign
from s5hazard.structures.frame.result import FrameStudy
from s5hazard.structures.isolation.result import IsolationCheck
from s5hazard.structures.mechanism_result import MechanismCheck
from s5hazard.structures.results import StructuralResult
from s5hazard.structures.sloshing import SloshingCheck


def drawings_of(result: StructuralResult) -> dict[str, Drawing]:
    """Return them by kind. A result that only Matplotlib draws has none."""
    match result:
        case IsolationCheck():
            return of_isolation(result)
        case SloshingCheck():
            return of_sloshing(result)
        case MechanismCheck():
            return of_mechanism(result)
        case DisplacementDesign():
            return of_design(result)
        case FrameStudy():
            return of_frame(result)
    return {}

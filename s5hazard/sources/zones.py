"""Area sources, and the model that they make up."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import checked_weights
from s5hazard.sources.magnitudes import MagnitudeDistribution


@dataclass(frozen=True, eq=False)
class Zone:
    """Epicentres spread evenly over an area."""

    label: str
    # Closed loops of (lon, lat), joined by great circles: anticlockwise, or clockwise for a hole.
    outlines: tuple[FloatArray, ...]
    depths_km: tuple[float, ...]
    depth_weights: tuple[float, ...]
    rake_deg: float  # NaN if the mechanism is undetermined
    magnitudes: Mapping[str, MagnitudeDistribution]  # by branch


@dataclass(frozen=True, eq=False)
class SourceModel:
    name: str
    zones: tuple[Zone, ...]
    branch_weights: Mapping[str, float]
    files: tuple[InputFile, ...]
    only_for_italy: bool = False

    def reweighted(self, weights: Mapping[str, float]) -> "SourceModel":
        """The same model under other weights. A branch that is left out gets none."""
        names = [name.lower() for name in weights]
        for name in names:
            if name not in self.branch_weights:
                hint = choices_hint(name, self.branch_weights)
                raise InputError(f"branches: {self.name} has no branch {name!r}. {hint}")
        if len(set(names)) < len(names):
            raise InputError("branches: a branch is named twice. Keep one.")
        checked = checked_weights(weights.values(), "branches")
        return replace(self, branch_weights=dict(zip(names, checked, strict=True)))

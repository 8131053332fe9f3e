"""Long-period earthquake displacement hazard and design spectra for Italy.

The names in `__all__` are the public API. The subpackages are internal and may change.
"""

import importlib
from typing import TYPE_CHECKING

from s5hazard.core.errors import InputError, InputWarning, OutsideModelError
from s5hazard.core.version import VERSION

if TYPE_CHECKING:
    from s5hazard.design.hazard import Hazard, compute_hazard, pga_curves
    from s5hazard.design.spectrum import DesignSpectrum, design_spectrum
    from s5hazard.jobs.hazard import run_hazard_job
    from s5hazard.jobs.maps import make_maps
    from s5hazard.jobs.output import Run
    from s5hazard.places.municipalities import Municipality
    from s5hazard.places.search import PlaceError, find_place
    from s5hazard.places.sites import Sites, read_sites
    from s5hazard.psha.model import HazardModel, Steps, load_model
    from s5hazard.render.spectrum_plot import plot_spectrum

__version__ = VERSION
__all__ = [
    "DesignSpectrum",
    "Hazard",
    "HazardModel",
    "InputError",
    "InputWarning",
    "Municipality",
    "OutsideModelError",
    "PlaceError",
    "Run",
    "Sites",
    "Steps",
    "compute_hazard",
    "design_spectrum",
    "find_place",
    "load_model",
    "make_maps",
    "pga_curves",
    "plot_spectrum",
    "read_sites",
    "run_hazard_job",
]

# Imported on first use, so that the command starts without the heavy libraries.
_MODULES = {
    "design.hazard": ("Hazard", "compute_hazard", "pga_curves"),
    "design.spectrum": ("DesignSpectrum", "design_spectrum"),
    "jobs.hazard": ("run_hazard_job",),
    "jobs.maps": ("make_maps",),
    "jobs.output": ("Run",),
    "places.municipalities": ("Municipality",),
    "places.search": ("PlaceError", "find_place"),
    "places.sites": ("Sites", "read_sites"),
    "psha.model": ("HazardModel", "Steps", "load_model"),
    "render.spectrum_plot": ("plot_spectrum",),
}

if not TYPE_CHECKING:  # hidden from type checkers, which would then accept any name

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module(f"s5hazard.{module}"), name)
        raise AttributeError(f"module 's5hazard' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

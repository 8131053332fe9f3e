"""A site's spectra side by side for a check: the code's, that of S5, and their envelope."""

from collections.abc import Mapping
from dataclasses import dataclass

from s5hazard.core.errors import InputError
from s5hazard.core.notes import Note, caution, notes_on
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import CURVE_NAMES, mixed_provenance, require_curve
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.structures.demand import AnySpectrum, Demand, demand_of, site_demand

_GIVEN = "given"  # the name of a spectrum that is no site's


@dataclass(frozen=True)
class SideBySide:
    curve: str  # the one that decides
    demands: Mapping[str, Demand]
    notes: tuple[str, ...]
    provenance: Provenance

    @property
    def demand(self) -> Demand:
        return self.demands[self.curve]

    def greater_cautions(self, values: Mapping[str, float], unit: str) -> list[Note]:
        """A caution if the code's curve or that of S5 gives more than the one that decides."""
        own = values[self.curve]
        return [
            caution(
                "design",
                phrase(
                    "{name} gives more here: {value:.3g} {unit} against {own:.3g} {unit}. The "
                    "envelope takes the greater of the two.",
                    name=CURVE_NAMES[name] if name == "ntc" else "S5",
                    value=values[name],
                    own=own,
                    unit=unit,
                ),
            )
            for name in ("ntc", "design")
            if "envelope" in values and values[name] > 1.005 * own
        ]


def curve_name(curve: str) -> str:
    return phrase("The spectrum given") if curve == _GIVEN else CURVE_NAMES[curve]


def default_curve(site: SiteSpectrum) -> str:
    """The legal spectrum decides a check wherever it is known."""
    return "ntc" if site.ntc else "design"


def side_by_side(spectrum: AnySpectrum, curve: str | None) -> SideBySide:
    if not isinstance(spectrum, SiteSpectrum):
        if curve:
            raise InputError(phrase("That is one spectrum, so there is no curve to choose."))
        demand = demand_of(spectrum)
        return SideBySide(_GIVEN, {_GIVEN: demand}, demand.notes, demand.provenance)
    curve = require_curve(spectrum, curve or default_curve(spectrum))
    has_both = isinstance(spectrum, DesignSpectrum) and spectrum.ntc
    names = dict.fromkeys([*(("ntc", "design", "envelope") if has_both else ()), curve])
    demands = {name: site_demand(spectrum, name) for name in names}
    # The S5 values are shown whichever curve decides, so what limits them is too.
    of_s5 = notes_on(spectrum.notes, "site", "ground", "basin") if has_both else ()
    provenance = mixed_provenance(spectrum) if has_both else demands[curve].provenance
    return SideBySide(
        curve, demands, (*demands[curve].notes, *of_s5), provenance.extended(curve=curve)
    )

"""How far a site's hazard moves with each of the model's choices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution, cautions_first, cautions_in, notes_on
from s5hazard.core.oscillators import checked_periods
from s5hazard.core.phrases import compose, join, phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.alternatives import at_hand_note, sources_at_hand
from s5hazard.hazard.choices import LAW, STEPS, Variant, variants
from s5hazard.hazard.site_curves import KeptHazard
from s5hazard.psha.model import HazardModel
from s5hazard.sources.folder import load_zones
from s5hazard.sources.model import SourceModel

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

CONVERGED = 0.01
NO_PROBABILITY = phrase("This is a range of published alternatives, and not a probability.")


@dataclass(frozen=True)
class Change:
    name: str
    choice: str
    option: str
    sd_cm: float  # NaN where the changed model does not cover the site


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Result):
    """A site's uniform-hazard ordinate with one choice changed at a time, from `sensitivity`.

    Attributes
    ----------
    period_s
        The period, in s.
    base_cm
        The spectral displacement under the model as it is, in cm.
    changes
        Each has a `name`, made of its `choice` and its `option`, and the `sd_cm` that it gives.
        That is NaN if the changed model does not cover the site. The choice that matters most
        comes first.
    notes, cautions
        What a user of the result should know, and those notes that must be read first.
    provenance
        The settings and the input files that made it.
    """

    spectrum: DesignSpectrum
    period_s: float
    base_cm: float
    changes: tuple[Change, ...]
    notes: tuple[str, ...]
    provenance: Provenance

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    @property
    def heading(self) -> str:
        spectrum = self.spectrum
        site = spectrum.place or compose(
            "lon {lon:.4f}, lat {lat:.4f}", lon=spectrum.lon, lat=spectrum.lat
        )
        return phrase(
            "{site}: SD at {period_s:g} s is {sd_cm:#.3g} cm",
            site=site,
            period_s=self.period_s,
            sd_cm=self.base_cm,
        )

    def spans_cm(self) -> dict[str, tuple[float, float]]:
        """Return the least and the greatest value under each choice, the model's own among them."""
        return _spans_cm(self.base_cm, self.changes)

    def rows(self) -> list[dict[str, object]]:
        return [
            {
                **{name: str(getattr(each, name)) for name in ("name", "choice", "option")},
                "sd_cm": None if math.isnan(each.sd_cm) else each.sd_cm,
                "ratio": None if math.isnan(each.sd_cm) else each.sd_cm / self.base_cm,
            }
            for each in self.changes
        ]

    def _summary(self) -> tuple[str, Rows]:
        spans = self.spans_cm().items()
        return self.heading, [
            (name, f"{low:#.3g} to {high:#.3g} cm") for name, (low, high) in spans
        ]

    def to_dataframe(self) -> "pd.DataFrame":
        """Tabulate the changes.

        Returns
        -------
        pandas.DataFrame
            The columns name, choice, option, sd_cm, and its ratio to the model's own value.
        """
        import pandas as pd

        return with_notes(pd.DataFrame(self.rows()), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a tornado plot: a bar from the model's own value to that of each change.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.design.notebook import tornado

        return tornado(self, ax)


@checks_kinds
def sensitivity(
    spectrum: DesignSpectrum,
    *,
    period_s: float = 10,
    other_zones: Sequence[SourceModel | str | Path] | None = None,
) -> Sensitivity:
    """Change a site's hazard model one choice at a time, and see how far its spectrum moves.

    The choices are the GMPE, the source model, the maximum magnitude, the reach, the depths, the
    truncation and the catalogue's completeness. The steps of the integral are halved too, and a
    caution says if they have not converged.

    Parameters
    ----------
    spectrum
        From `design_spectrum`. It gives the site, return period, ground, damping and model.
    period_s
        The period of the uniform-hazard ordinate, in s.
    other_zones
        The source models to try, each as for `load_zones`. The default is those that are shipped,
        and "eshm13" once `get_dataset` has it.

    Returns
    -------
    Sensitivity

    Raises
    ------
    InputError
        If the model's GMPE does not cover the period.

    Examples
    --------
    >>> import s5hazard
    >>> found = s5hazard.sensitivity(s5hazard.design_spectrum("Trapani"), other_zones=[])
    >>> table = found.to_dataframe().set_index("name")
    >>> print(round(found.base_cm, 2), table.sd_cm["Reach: 600 km"].round(2))
    4.01 5.73
    """
    periods_s = checked_periods([period_s], spectrum.longest_s)
    spectrum.model.require([float(period_s)])
    factor = spectrum.factor(periods_s, of_hazard=True).item()

    def sd_cm(model: HazardModel) -> float:
        curves = KeptHazard(model, [float(period_s)]).at(spectrum.lon, spectrum.lat)
        return float(factor * curves.levels_at(spectrum.return_period_y).item())

    changed, notes, provenance = model_variants(spectrum.model, float(period_s), other_zones)
    base_cm = sd_cm(spectrum.model)
    changes = []
    for variant in changed:
        try:
            found_cm = sd_cm(variant.model)
        except InputError as error:  # such as a table that ends short of a longer reach
            notes.append(phrase("{name} is left out. {why}", name=variant.name, why=error.message))
        else:
            changes.append(Change(variant.name, variant.choice, variant.option, found_cm))
    spans = _spans_cm(base_cm, changes)
    changes.sort(key=lambda each: spans[each.choice][0] / spans[each.choice][1])
    for each in changes:
        if each.choice == STEPS:
            notes += convergence_cautions(abs(each.sd_cm / base_cm - 1))
    if lacking := [each.name for each in changes if math.isnan(each.sd_cm)]:
        notes.append(
            phrase("The site is outside the model with {names}.", names=join("; ", lacking))
        )
    if spectrum.ground.category != "A":
        notes.append(phrase("Every value is that on rock, times the same S5 site factor."))
    return Sensitivity(
        spectrum=spectrum,
        period_s=float(period_s),
        base_cm=base_cm,
        changes=tuple(changes),
        notes=cautions_first([*notes, *notes_on(spectrum.notes, "site", "ground", "basin")]),
        provenance=spectrum.provenance.extended(*provenance.inputs, **provenance.settings),
    )


def model_variants(
    model: HazardModel, period_s: float, other_zones: Sequence[SourceModel | str | Path] | None
) -> tuple[list[Variant], list[str], Provenance]:
    """Return the changed models, the notes on them, and what they add to a provenance."""
    if isinstance(other_zones, str | Path | SourceModel):
        other_zones = [other_zones]
    candidates = sources_at_hand() if other_zones is None else list(map(load_zones, other_zones))
    changed, notes = variants(model, period_s, candidates)
    notes.insert(0, NO_PROBABILITY)
    if other_zones is None:
        notes.append(at_hand_note([each.name for each in candidates]))
    if any(each.choice == LAW for each in changed):
        notes.append(
            phrase(
                "Under another GMPE, earthquakes have a size, and those that it does not cover go "
                "to one that does."
            )
        )
    own = model.provenance().inputs
    files = dict.fromkeys(
        file for each in changed for file in each.model.provenance().inputs if file not in own
    )
    settings = {"period_s": period_s, "changes": [str(each.name) for each in changed]}
    return changed, notes, Provenance(settings, list(files))


def convergence_cautions(largest_change: float) -> list[str]:
    if not largest_change > CONVERGED:
        return []
    text = phrase(
        "The integral has not converged: halving its steps moves the result by {change:.1%}. Set "
        "finer steps in the model.",
        change=largest_change,
    )
    return [caution("site", text)]


def _spans_cm(base_cm: float, changes: Sequence[Change]) -> dict[str, tuple[float, float]]:
    values: dict[str, list[float]] = {}
    for each in changes:
        values.setdefault(each.choice, [base_cm]).append(each.sd_cm)
    return {name: (float(np.nanmin(own)), float(np.nanmax(own))) for name, own in values.items()}

"""One site's damage scenario."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.notes import cautions_in
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.places.municipalities import Municipality
from s5hazard.places.search import find_place
from s5hazard.risk.capacity import STATE_NAMES, STATES
from s5hazard.risk.classes import read_classes
from s5hazard.risk.comparison import Comparison, compare
from s5hazard.risk.shaking import Spectra, shaking_of
from s5hazard.risk.stock import Paths, national_mix, stock_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Result):
    """The share of each class of buildings past three limit states, from `assess_risk`.

    Attributes
    ----------
    shares
        From 0 to 1, as [class, state], in the order of the rows of `to_dataframe`. The states are
        light damage, severe damage and collapse. It is NaN where the spectrum is too short.
    cautions
        What must be read before the values.
    notes
        All notes, the cautions too. They say which inputs were estimated.
    provenance
        The settings and the input files that made it.
    """

    comparison: Comparison

    @property
    def shares(self) -> FloatArray:
        return np.asarray(self.comparison.results[0].shares[0])

    @property
    def notes(self) -> tuple[str, ...]:
        return self.comparison.notes

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    @property
    def provenance(self) -> Provenance:
        return self.comparison.provenance

    def columns(self) -> dict[str, list[object]]:
        found, kinds = self.comparison, self.comparison.classes.kinds
        columns: dict[str, list[object]] = {
            "name": [each.name for each in kinds],
            "storeys": [each.storeys for each in kinds],
        }
        weights = found.stock.weights[0] if found.stock.has_counts else None
        shares = np.array([each.shares[0] for each in found.results])
        return columns | {k: v.tolist() for k, v in share_columns(shares, weights).items()}

    def _summary(self) -> tuple[str, Rows]:
        names, shares = self.comparison.names, self.comparison.by_site().shares[:, 0]
        rows = [("Against", "".join(names[1:]))]
        for state, own in zip(STATE_NAMES, shares.T, strict=True):
            texts = ["not known" if np.isnan(each) else f"{each:.1%}" for each in own]
            rows.append((state, f"{' against '.join(texts)}, over all classes"))
        return names[0], rows

    def to_dataframe(self) -> "DataFrame":
        """Return a row for each class.

        Returns
        -------
        pandas.DataFrame
            The columns name, storeys, light, severe and collapse. A comparison adds against_light
            and difference_light, and so on. Counts add buildings and light_buildings, and so on.
        """
        import pandas as pd

        return with_notes(pd.DataFrame(self.columns()), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the shares as bars, with a mark at those of any second spectrum.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.risk import notebook

        return notebook.plot_shares(self, ax)

    def plot_fragility(self, name: str, storeys: int, ax: "Axes | None" = None) -> "Axes":
        """Draw the fragility curves of one class.

        They are against the spectral displacement at the class's mean yield period, for a spectrum
        that rises in proportion to the period, as the S5 design spectrum does up to T_D.

        Parameters
        ----------
        name, storeys
            The class, such as "masonry" and 2.
        ax
            The Matplotlib axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from s5hazard.render.risk import notebook

        return notebook.plot_fragility(self, name, storeys, ax)


def share_columns(shares: FloatArray, buildings: FloatArray | None) -> dict[str, FloatArray]:
    """Name shares that are [spectrum, row, state], with their differences and any counts."""
    views = {"": shares[0]}
    if len(shares) > 1:
        views |= {"against_": shares[1], "difference_": shares[0] - shares[1]}
    columns = {
        prefix + state: view[:, index]
        for prefix, view in views.items()
        for index, state in enumerate(STATES)
    }
    if buildings is None:
        return columns
    counts = {
        f"{name}_buildings": np.where(buildings == 0, 0, own * buildings)
        for name, own in columns.items()
    }
    return columns | {"buildings": buildings} | counts


@takes_frames("classes", "buildings", "zoning")
def assess_risk(
    spectrum: Spectra,
    *,
    against: Spectra | None = None,
    place: str | Municipality | None = None,
    classes: "TableSource | None" = None,
    buildings: "Paths | TableSource | None" = None,
    zoning: "TableSource | None" = None,
) -> Risk:
    """Give the share of each class of buildings past light damage, severe damage and collapse.

    It is a displacement-based damage scenario. Use it to compare hazard models, and do not read it
    as a forecast of losses. A spectrum is never extrapolated.

    Parameters
    ----------
    spectrum
        A horizontal spectrum, from `design_spectrum`, `code_spectrum`, `target_of` or
        `read_spectrum`, which serves all three states. Or a list of three, one for each state: the
        S5 report takes 72, 475 and 2,475 years. Each share is then taken alone. Or one
        earthquake's motion, from `predict`, under which a state needs the lighter ones too.
    against
        A second spectrum, or three, to compare with.
    place
        The municipality whose `buildings` are counted.
    classes
        A table of building classes, in place of the shipped one.
    buildings
        For counts: "buildings", after `get_dataset("buildings")`; ISTAT's census as a zip, a
        folder or a list of files; or your own table.
    zoning
        A table of past seismic zonings. The default is the one that came with "buildings", if any.

    Returns
    -------
    Risk

    Raises
    ------
    InputError
        If a table is faulty, or a spectrum is vertical, not for 5% damping, or too short for
        every class.

    References
    ----------
    The S5 report (2007), 7.3; Crowley et al. (2004); Calvi (1999).

    Examples
    --------
    >>> import s5hazard
    >>> sites = [s5hazard.design_spectrum("L'Aquila", return_period_y=y) for y in (72, 475, 2475)]
    >>> risk = s5hazard.assess_risk(sites, against=[s5hazard.target_of(s, "uhs") for s in sites])
    >>> table = risk.to_dataframe().set_index(["name", "storeys"])
    >>> print(table.loc[("masonry", 2), ["severe", "against_severe"]].round(2).tolist())
    [0.59, 0.4]
    """
    kinds = read_classes(classes)
    shakings = [shaking_of(each) for each in (spectrum, *([] if against is None else [against]))]
    if buildings is None and zoning is None:
        if place is not None:
            raise InputError(
                phrase("place= only chooses the buildings that are counted. Give buildings= too.")
            )
        return Risk(compare(kinds, national_mix(1, kinds), shakings))
    if place is None:
        raise InputError(
            phrase(
                "Buildings are counted by municipality. Name it in {place}.",
                place=spelt("place=", "PLACE"),
            )
        )
    town = place if isinstance(place, Municipality) else find_place(place)
    stock = stock_of([town], kinds, buildings, zoning)
    if np.isnan(stock.weights).all():
        stock = national_mix(1, kinds, stock.notes)
    return Risk(compare(kinds, stock, shakings))

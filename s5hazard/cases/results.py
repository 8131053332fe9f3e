"""The spectra of a table of sites."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from s5hazard.core.caller import spelt
from s5hazard.core.errors import first_few
from s5hazard.core.notes import after_name, caution, cautions_in, notes_on
from s5hazard.core.phrases import join, phrase
from s5hazard.core.results import Result, Rows, with_notes
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import ordinates
from s5hazard.design.spectrum import DesignSpectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# Columns that only some sites have stand in this order, and an option's own after them.
_COLUMN_ORDER = (
    *("lon", "lat", "limit_state", "return_period_y", "ground", "vs30", "damping_pct"),
    *("component", "basin_zone", "d10_cm", "td_s"),
)


@dataclass(frozen=True)
class SiteResult:
    """One row of a table of sites."""

    name: str
    spectrum: SiteSpectrum | None
    reason: str = ""  # why there is none

    @property
    def state(self) -> str:
        return self.spectrum.limit_state.name if self.spectrum and self.spectrum.limit_state else ""

    def summary(self) -> dict[str, Any]:
        """Return the inputs and main values that the site has, under their names in CSV."""
        if (spectrum := self.spectrum) is None:
            return {}
        values: dict[str, Any] = {
            "lon": spectrum.lon,
            "lat": spectrum.lat,
            "limit_state": self.state,
            "return_period_y": spectrum.return_period_y,
            "vs30": spectrum.ground.vs30,
            **{each.name: each.value for each in spectrum.settings()},
        }
        if ntc := spectrum.ntc:
            given = ntc.parameters
            values |= {"ag_g": given.ag_g, "f0": given.f0, "tc_star_s": given.tc_star_s, "s": ntc.s}
        if spectrum.ntc_design and spectrum.ntc_design.q:
            values["q"] = spectrum.ntc_design.q
        if isinstance(spectrum, DesignSpectrum):
            values |= {"d10_cm": spectrum.d10_cm, "td_s": spectrum.td_s}
            values["alpha"] = spectrum.joined.alpha if spectrum.joined else ""
        return {name: value for name, value in values.items() if value != ""}


@dataclass(frozen=True, eq=False, repr=False)
class SiteSpectra(Result):
    """The spectra of a table of sites, from `design_spectra`.

    Attributes
    ----------
    sites
        A row for each site and limit state, with its `name`, its `spectrum` (a `DesignSpectrum`, a
        `SiteSpectrum` or None), and the `reason` if it has none.
    cautions
        What must be read before the values.
    notes
        All notes, the cautions too. Each names the sites that it is of.
    """

    sites: tuple[SiteResult, ...]

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_in(self.notes)

    @property
    def notes(self) -> tuple[str, ...]:
        """Each note once. Every site has its own shortfalls, so those make one caution."""
        sites: dict[str, list[str]] = {}
        under = caution(
            "design",
            phrase(
                "At some periods an S5 spectrum is under the code's, which remains the legal "
                "action. Each site's own cautions, in {where}, say where and by how much.",
                where=spelt("to_dataframe()", "--format csv, json"),
            ),
        )
        rows_of = Counter(each.name for each in self.sites)
        for result in self.sites:
            name = (
                f"{result.name} {result.state}".strip() if rows_of[result.name] > 1 else result.name
            )
            notes = result.spectrum.notes if result.spectrum else [result.reason]
            shortfalls = cautions_in(notes_on(notes, "design", "uhs", "joined"))
            for each in dict.fromkeys(under if each in shortfalls else each for each in notes):
                sites.setdefault(each, []).append(name)
        count = sum(each.spectrum is not None for each in self.sites)
        return tuple(
            each if len(names) == count > 1 else after_name(first_few(dict.fromkeys(names)), each)
            for each, names in sites.items()
        )

    def summary_columns(self) -> list[str]:
        fullest_first = sorted((each.summary() for each in self.sites), key=len, reverse=True)
        names = dict.fromkeys(name for each in fullest_first for name in each)
        return list(dict.fromkeys([*(each for each in _COLUMN_ORDER if each in names), *names]))

    def long_rows(self) -> tuple[list[str], Iterator[list[Any]]]:
        """Return a header, and a row for each site and period. The texts are in a site's first."""
        spectra = [ordinates(each.spectrum) if each.spectrum else {} for each in self.sites]
        names, curves = (
            self.summary_columns(),
            list(dict.fromkeys(n for each in spectra for n in each)),
        )

        def rows() -> Iterator[list[Any]]:
            for result, own in zip(self.sites, spectra, strict=True):
                start, spectrum = [result.name, *map(result.summary().get, names)], result.spectrum
                texts = ("", result.reason)
                if spectrum:
                    texts = (join(" ", spectrum.cautions), spectrum.provenance.summary())
                for index in range(len(own.get("period_s", [0]))):
                    values = (float(own[name][index]) if name in own else None for name in curves)
                    yield [*start, *values, *(("", "") if index else texts)]

        return ["site", *names, *curves, "cautions", "about"], rows()

    def to_dataframe(self) -> "DataFrame":
        """Tabulate the spectra, with a row for each site, limit state and period.

        Returns
        -------
        pandas.DataFrame
            The columns of the command's CSV. A site with no spectra has one row, with the reason.
        """
        import pandas as pd

        header, rows = self.long_rows()
        return with_notes(pd.DataFrame(rows, columns=header), self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each site's envelope or, where it has only one of the two spectra, that one.

        Parameters
        ----------
        ax
            The axes to draw on. By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from s5hazard.render.design import notebook

        return notebook.many_sites(self, ax)

    def _summary(self) -> tuple[str, Rows]:
        lacking = [each.name for each in self.sites if each.spectrum is None]
        names = dict.fromkeys(each.name for each in self.sites)
        return f"{len(self.sites) - len(lacking)} spectra", [
            ("Sites", first_few(names)),
            ("With none", first_few(lacking)),
        ]

"""The options that give a structure its accelerograms."""

import warnings
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from s5hazard.cases.case import LIFE_OPTIONS, Case
from s5hazard.cli.cases import Basis
from s5hazard.cli.options import files_option, number_option, option
from s5hazard.cli.structures.options import RecordUnits, Shared, refuse, require, without_effect
from s5hazard.core.errors import InputError, InputWarning
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import Provenance


@dataclass(frozen=True)
class Records:
    selection: Annotated[
        Path | None,
        option("DIR", "The folder of a set from `select`, taken with its scale factors."),
    ] = None
    record: Annotated[
        list[Path] | None, files_option("FILE", "Or these accelerograms, unscaled.")
    ] = None
    units: RecordUnits = None
    artificial: Annotated[
        int | None, option("N", "Or this many artificial (Kanai-Tajimi) records.")
    ] = None
    corner_period: Annotated[
        float | None,
        number_option("S", "High-pass corner period of artificial records, in s.", 0, 99),
    ] = None
    ground_rad_s: Annotated[
        float | None,
        number_option(
            "RAD/S", "Ground frequency of artificial records.  [default: 15.6, for rock]", 0, 999
        ),
    ] = None
    duration: Annotated[
        float | None,
        number_option("S", "Length of artificial records, in s.  [default: 30]", 0, 999),
    ] = None
    pga_g: Annotated[
        float | None,
        number_option("G", "PGA of artificial records.  [default: scaled to the spectrum]", 0, 9),
    ] = None
    seed: Annotated[int | None, option("N", "Seed of artificial records.  [default: 0]")] = None
    scale: Annotated[
        bool,
        typer.Option(
            "--scale-to-spectrum", help="Scale each record to the spectrum at the period."
        ),
    ] = False

    def are_given(self) -> bool:
        return any(e is not None and e is not False and e != [] for e in vars(self).values())

    def arguments(
        self, case: Case, basis: Basis, shared: Shared
    ) -> tuple[dict[str, Any], Provenance]:
        """Return the `records`, `scale_to` and `site` of a study, and where the first are from."""
        if sum(e is not None for e in (self.selection, self.record or None, self.artificial)) != 1:
            raise InputError(phrase("Give one of --selection, --record and --artificial."))
        if not self.record:
            refuse({"units": self.units}, phrase("without {option}", option="--record"))
        records, origin = self._real() if self.artificial is None else self._made(self.artificial)
        scale = self.scale or (self.artificial is not None and self.pga_g is None)
        if scale and not shared.is_given(case):
            raise InputError(
                phrase("Give a site or --spectrum to scale to; or for artificial records, --pga-g.")
            )
        demand, site = shared.demand(case, basis) if shared.is_given(case) else (None, None)
        if not scale:
            _check_unused_options(case, shared)
        return {"records": records, "scale_to": demand if scale else None, "site": site}, origin

    def _real(self) -> tuple[Any, Provenance]:
        from s5hazard.cases.structures import horizontal_records

        of_noise = ("corner_period", "ground_rad_s", "duration", "pga_g", "seed")
        refuse(
            {name: getattr(self, name) for name in of_noise},
            phrase("without {option}", option="--artificial"),
        )
        if self.selection:
            from s5hazard.selection.saved import open_selection

            return open_selection(self.selection), Provenance({}, ())
        traces, files = horizontal_records(self.record or [], self.units)
        return traces, Provenance({}, files)

    def _made(self, count: int) -> tuple[Any, Provenance]:
        from s5hazard.structures.artificial import KanaiTajimi

        require(corner_period=self.corner_period)
        if self.scale:
            refuse({"pga_g": self.pga_g}, phrase("with {option}", option="--scale-to-spectrum"))
        given: dict[str, Any] = {
            "corner_period_s": self.corner_period,
            "ground_rad_s": self.ground_rad_s,
            "duration_s": self.duration,
        }
        model = KanaiTajimi(**{name: value for name, value in given.items() if value is not None})
        pga_g, seed = self.pga_g, self.seed or 0
        traces = model.records(count, pga_g=1 if pga_g is None else pga_g, seed=seed)
        settings = {**asdict(model), "count": count, "pga_g": pga_g, "seed": seed}
        return traces, Provenance({"artificial": settings}, ())


def _check_unused_options(case: Case, shared: Shared) -> None:
    """Records that are not scaled take nothing from one spectrum, or from its return period."""
    when = phrase("without {option}", option="--scale-to-spectrum")
    time = {"return_period": case.return_period, "limit_state": case.limit_state}
    refuse({"spectrum": shared.spectrum, "curve": shared.curve, **time}, when)
    # Scripts for release 0.1 may give the building's life, so it is no error.
    if message := without_effect({name: getattr(case, name) for name in LIFE_OPTIONS}, when):
        warnings.warn(message, InputWarning, stacklevel=1)

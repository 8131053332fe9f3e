"""`s5hazard structure damage`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_shared_options
from s5hazard.cli.options import files_option, number_option, option
from s5hazard.cli.structures.options import RecordUnits, Shared, refuse, require
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile


@with_shared_options
def damage(
    period: Annotated[float, number_option("S", "Elastic period, in s.", 0, 20)],
    yield_g: Annotated[float, number_option("G", "Yield force over the weight.", 0, 9)],
    ultimate_ductility: Annotated[
        float, number_option("MU", "Ductility at failure under monotonic load.", 1, 100)
    ],
    case: Case,
    basis: Basis,
    shared: Shared,
    hysteresis: Annotated[
        str, option("NAME", "Hysteresis model: bilinear or peak-oriented.")
    ] = "bilinear",
    hardening: Annotated[
        float, number_option("RATIO", "Stiffness after yield, over the elastic one.", 0, 1)
    ] = 0.05,
    unloading_exponent: Annotated[
        float, number_option("N", "Softening of peak-oriented unloading, usually 0 to 0.5.", 0, 1)
    ] = 0,
    beta: Annotated[
        float, number_option("BETA", "Weight of energy in the Park-Ang index.", 0, 2)
    ] = 0.15,
    exponent: Annotated[
        float, number_option("BC", "Exponent of the Cosenza-Manfredi index.", 1, 10)
    ] = 1.5,
    selection: Annotated[
        Path | None,
        option("DIR", "The folder of a set from `select`, taken with its scale factors."),
    ] = None,
    record: Annotated[
        list[Path] | None, files_option("FILE", "Or these accelerograms, unscaled.")
    ] = None,
    units: RecordUnits = None,
    artificial: Annotated[
        int | None, option("N", "Or this many artificial (Kanai-Tajimi) records.")
    ] = None,
    corner_period: Annotated[
        float | None,
        number_option("S", "High-pass corner period of artificial records, in s.", 0, 99),
    ] = None,
    ground_rad_s: Annotated[
        float | None,
        number_option(
            "RAD/S", "Ground frequency of artificial records.  [default: 15.6, for rock]", 0, 999
        ),
    ] = None,
    duration: Annotated[
        float | None,
        number_option("S", "Length of artificial records, in s.  [default: 30]", 0, 999),
    ] = None,
    pga_g: Annotated[
        float | None,
        number_option("G", "PGA of artificial records.  [default: scaled to the spectrum]", 0, 9),
    ] = None,
    seed: Annotated[int | None, option("N", "Seed of artificial records.  [default: 0]")] = None,
    scale: Annotated[
        bool,
        typer.Option(
            "--scale-to-spectrum", help="Scale each record to the spectrum at the period."
        ),
    ] = False,
    ductility: Annotated[
        float | None,
        number_option("MU", "Add the constant-ductility spectrum for this ductility.", 1, 99),
    ] = None,
) -> None:
    """Damage indices, inelastic spectra and fragility; with a site, the annual rate of failure."""
    from s5hazard.cases.structures import horizontal_records
    from s5hazard.records.trace import Trace
    from s5hazard.structures.artificial import KanaiTajimi
    from s5hazard.structures.damage import SelectedRecords, assess_damage
    from s5hazard.structures.oscillator import Oscillator

    oscillator = Oscillator(
        period_s=period,
        yield_g=yield_g,
        hysteresis=hysteresis.lower(),
        hardening=hardening,
        unloading_exponent=unloading_exponent,
        damping_pct=5 if case.damping is None else case.damping,
    )
    if sum(each is not None for each in (selection, record or None, artificial)) != 1:
        raise InputError(phrase("Give one of --selection, --record and --artificial."))
    refuse({"units": None if record else units}, phrase("without {option}", option="--record"))
    noise = {"corner_period": corner_period, "ground_rad_s": ground_rad_s, "duration": duration}
    settings: dict[str, Any] = {}
    files: list[InputFile] = []
    traces: list[Trace] | SelectedRecords
    if artificial is None:
        refuse(
            {**noise, "pga_g": pga_g, "seed": seed},
            phrase("without {option}", option="--artificial"),
        )
        if selection:
            from s5hazard.selection.saved import open_selection

            traces = open_selection(selection)
        else:
            traces, files = horizontal_records(record or [], units)
    else:
        require(corner_period=corner_period)
        refuse(
            {"pga_g": pga_g if scale else None},
            phrase("with {option}", option="--scale-to-spectrum"),
        )
        named = zip(("corner_period_s", "ground_rad_s", "duration_s"), noise.values(), strict=True)
        given: dict[str, Any] = {name: value for name, value in named if value is not None}
        model, scale = KanaiTajimi(**given), pga_g is None
        traces = model.records(artificial, pga_g=1 if pga_g is None else pga_g, seed=seed or 0)
        settings = {
            "artificial": {**asdict(model), "count": artificial, "pga_g": pga_g, "seed": seed or 0}
        }
    if scale and not shared.is_given(case):
        raise InputError(
            phrase("Give a site or --spectrum to scale to; or for artificial records, --pga-g.")
        )
    demand, site = shared.demand(case, basis) if shared.is_given(case) else (None, None)
    if not scale:
        times = {"return_period": case.return_period, "limit_state": case.limit_state}
        refuse(
            {"spectrum": shared.spectrum, "curve": shared.curve, **times},
            phrase("without {option}", option="--scale-to-spectrum"),
        )
    result = assess_damage(
        oscillator,
        traces,
        ultimate_ductility=ultimate_ductility,
        beta=beta,
        exponent=exponent,
        scale_to=demand if scale else None,
        site=site,
        spectrum_ductility=ductility,
    )
    shared.show(replace(result, provenance=result.provenance.extended(*files, **settings)))

"""`s5hazard structure isolation`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, Given, with_horizontal_options
from s5hazard.cli.options import files_option, option
from s5hazard.cli.structures.options import RecordUnits, SharedForCode, refuse
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.structures.isolation.system import IsolationSystem


@with_horizontal_options
def isolation(
    system: Annotated[Given, IsolationSystem],
    case: Case,
    basis: Basis,
    shared: SharedForCode,
    devices: Annotated[
        Path | None,
        option("FILE", "In place of a regular grid, a table of x_m, y_m and any stiffness."),
    ] = None,
    selection: Annotated[
        Path | None, option("DIR", "A set of pairs from `select`, for time histories.")
    ] = None,
    record: Annotated[
        list[Path] | None,
        files_option("FILE", "Or these accelerograms, unscaled, with each pair in a row."),
    ] = None,
    units: RecordUnits = None,
    export: Annotated[
        Path | None, option("FILE", "Write the spectrum split at 0.8 T_is, in two columns.")
    ] = None,
    export_units: Annotated[
        str | None, option("g|m/s2|cm/s2|cm|m|mm", "The unit of the export.  [default: g]")
    ] = None,
    properties: Annotated[
        str | None,
        option(
            "lower|nominal|upper",
            "The properties of the export.  [default: those of the greatest displacement]",
        ),
    ] = None,
    bare: Annotated[bool, typer.Option("--bare", help="Export with no title line.")] = False,
) -> None:
    """Displacement, period, damping and force of a base-isolated structure (NTC 2018, 7.10).

    The code checks the devices at --limit-state SLC.
    """
    from s5hazard.cases.structures import horizontal_records, other_states
    from s5hazard.design.code.site import SiteSpectrum
    from s5hazard.structures.isolation.check import check_isolation
    from s5hazard.structures.isolation.plan import read_devices

    if not export:
        of_export = {"export_units": export_units, "properties": properties, "bare": bare or None}
        refuse(of_export, phrase("without {option}", option="--export"))
    if not record:
        refuse({"units": units}, phrase("without {option}", option="--record"))
    if "period_s" not in system:
        refuse({"damping": case.damping}, phrase("without {option}", option="--period"))
    own = IsolationSystem(
        **system, damping_pct=case.damping, devices=read_devices(devices) if devices else ()
    )
    spectrum, curve = shared.site_or_file(case, basis)
    states = []
    if isinstance(spectrum, SiteSpectrum):
        states = other_states(case, basis.context(), spectrum)
    records: Any = None
    files: list[InputFile] = []
    if selection:
        from s5hazard.selection.saved import open_selection

        refuse({"record": record}, phrase("with {option}", option="--selection"))
        records = open_selection(selection)
    elif record:
        records, files = horizontal_records(record, units)
    result = check_isolation(spectrum, own, curve=curve, other_states=states, records=records)
    result = replace(result, provenance=result.provenance.extended(*files))
    if export:
        result.export_spectrum(
            export, properties=properties, units=export_units, bare=bare, language=shared.language
        )
    shared.show(result)

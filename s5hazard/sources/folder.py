"""Loading a source model: from our folder format, a vector file, or NRML."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import cast

from pydantic import Field

from s5hazard.core.errors import InputError, InputWarning, first_few
from s5hazard.core.provenance import InputFile
from s5hazard.core.settings import Document, checked_weights, read_settings
from s5hazard.core.shipped import display_name, find_description
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.headings import column_key
from s5hazard.core.tables.reading import read_table, table_from_frame, table_named
from s5hazard.datasets.copies import path_or_dataset
from s5hazard.sources.checks import cautions
from s5hazard.sources.fault_table import FAULT_COLUMNS, FaultSettings, with_faults
from s5hazard.sources.model import SourceModel
from s5hazard.sources.point_table import POINT_COLUMNS, points_of
from s5hazard.sources.polygons import read_outlines, read_vector, vector_files
from s5hazard.sources.rate_columns import known_columns
from s5hazard.sources.zone_table import ZONE_COLUMNS, ZONE_FORMS, zones_of

ESHM13 = "eshm13"
_CUT_BY_SHAPEFILES = {
    "annual_rat": "annual_rate",
    "depth_weig": "depth_weights",
    "tectonic_r": "tectonic_region",
    "top_rate_p": "top_rate_per_century",
}


class _Description(Document):
    name: str | None = None
    citation: str = ""
    note: str = ""
    only_for_italy: bool = False
    branches: dict[str, float] = Field(default_factory=lambda: {"main": 1.0})
    polygons: str = "polygons.geojson"
    label_column: str = "zone"
    layer: str | None = None
    crs: str | None = None
    extends: str | None = None
    points: str | None = None
    fitted_to_year: int | None = None
    faults: FaultSettings = FaultSettings()


@takes_frames(shapes=("zones",))
def load_zones(
    zones: "SourceModel | TableSource" = "zs9", relative_to: str | Path = "."
) -> SourceModel:
    """Load a seismic source model: area sources, point sources and faults, with their rates.

    Parameters
    ----------
    zones
        A shipped model ("zs9" or "cpti15_smoothed"), "eshm13" once `get_dataset` has it, a folder
        with `zones.toml`, a vector file whose attributes give the rates, or an OpenQuake NRML file.
        A GeoDataFrame serves as a vector file, and a `SourceModel` is returned as it is.
    relative_to
        The folder from which a relative path starts.

    Returns
    -------
    SourceModel
        The model, to inspect or to pass as `zones=`. Its `notes` name any implausible values.

    Raises
    ------
    InputError
        If the model is not found, or cannot be run.

    References
    ----------
    Meletti et al. (2004), INGV, doi:10.13127/sh/zs9, for the ZS9 zones.

    Examples
    --------
    >>> import s5hazard
    >>> model = s5hazard.load_zones("zs9")
    >>> table = model.to_dataframe().set_index("source")
    >>> len(table), round(float(table.loc["929", "annual_rate_from_mw_6"]), 4)
    (36, 0.0151)
    """
    if isinstance(zones, SourceModel):
        return zones
    model = _load(cast("str | Path", zones), Path(relative_to), ())
    return replace(model, notes=(*model.notes, *cautions(model)))


def _load(name: str | Path, base: Path, within: tuple[Path, ...]) -> SourceModel:
    if str(name).strip().lower() == ESHM13 and not (base / name).exists():
        return _eshm13(path_or_dataset(ESHM13, ESHM13))
    path = find_description(name, "zones", "zones.toml", base)
    if path.suffix.lower() in (".xml", ".nrml"):
        from s5hazard.sources.nrml_reading import read_nrml

        return read_nrml(path)
    if path.suffix.lower() in (".csv", ".xlsx", ".tsv"):
        raise InputError(
            f"{path}: a source model is a folder with zones.toml, a vector file or NRML. Name one "
            "of those."
        )
    if path.suffix.lower() != ".toml":
        return _from_vector(path)
    description = read_settings(path, _Description)
    faults_path = table_named(path.parent, "faults")
    if description.extends:
        model = _extended(description, path, within)
    else:
        model = _own_zones(
            description, path, may_be_none=faults_path.exists() or bool(description.points)
        )
    if description.points:
        table = read_table(path.parent / description.points, POINT_COLUMNS)
        model = replace(
            model,
            zones=(*model.zones, *points_of(table, list(model.branch_weights))),
            files=(*model.files, InputFile.at(table.path)),
        )
    elif unnamed := next(path.parent.glob("[Pp]oints.[cx][sl]*"), None):  # CSV or a workbook
        text = (
            f'{unnamed.name} is left out. To use it, add points = "{unnamed.name}" to zones.toml.'
        )
        model = replace(model, notes=(*model.notes, text))
    model = replace(
        model,
        name=display_name(description.name, path, "zones"),
        files=(InputFile.at(path), *model.files),
        only_for_italy=model.only_for_italy or description.only_for_italy,
        notes=(*model.notes, *filter(None, [description.note])),
        fitted_to_year=description.fitted_to_year or model.fitted_to_year,
    )
    if not faults_path.exists():
        needing = {"faults"} if description.points else {"faults", "extends"}
        if description.model_fields_set & needing:
            raise InputError(
                f"{path}: it has [faults] or extends, but there is no faults.csv. Add that."
            )
        return model
    model = with_faults(model, read_table(faults_path, FAULT_COLUMNS), description.faults)
    return replace(model, files=(*model.files, InputFile.at(faults_path)))


def _eshm13(path: Path) -> SourceModel:
    from s5hazard.sources.nrml_reading import read_nrml

    note = "It is a third party's conversion of ESHM13's area sources, not the publisher's file."
    return replace(read_nrml(path), name=ESHM13, notes=(note,), fitted_to_year=2006)


def _extended(description: _Description, path: Path, within: tuple[Path, ...]) -> SourceModel:
    own = description.model_fields_set & {"branches", "polygons", "label_column", "layer", "crs"}
    if own or table_named(path.parent, "parameters").exists() or path.resolve() in within:
        raise InputError(
            f"{path}: extends takes the zones and branches of another model. Remove it, or else "
            f"{first_few(sorted(own)) or 'parameters.csv or the loop of models'}."
        )
    return _load(description.extends or "", path.parent, (*within, path.resolve()))


def _own_zones(description: _Description, path: Path, *, may_be_none: bool) -> SourceModel:
    branches = [branch.lower() for branch in description.branches]
    if len(set(map(column_key, branches))) < len(branches):
        raise InputError(f"{path}: two branches have the same name. Rename one.")
    weights = checked_weights(description.branches.values(), f"{path}, branches")
    model = SourceModel(
        name="", zones=(), branch_weights=dict(zip(branches, weights, strict=True)), files=()
    )
    polygons_path = path.parent / description.polygons
    table_path = table_named(path.parent, "parameters")
    if may_be_none and not (
        polygons_path.exists() or table_path.exists() or "polygons" in description.model_fields_set
    ):
        return model
    outlines = read_outlines(
        polygons_path, description.label_column, description.layer, description.crs
    )
    zones = zones_of(read_table(table_path, ["zone"]), outlines, polygons_path, branches)
    return replace(
        model, zones=zones, files=(*vector_files(polygons_path), InputFile.at(table_path))
    )


def _from_vector(path: Path) -> SourceModel:
    """Read a model from a vector file alone, whose attributes are the table of parameters."""
    outlines = read_outlines(path)
    frame = read_vector(path, geometry=False)
    frame.columns = [_CUT_BY_SHAPEFILES.get(key, key) for key in map(column_key, frame.columns)]
    frame["zone"] = list(outlines)
    unused = [
        each for each in frame.columns if each not in known_columns(ZONE_COLUMNS, ZONE_FORMS, [])
    ]
    table = replace(
        table_from_frame(frame.drop(columns=unused), path), lines=range(1, len(frame) + 1)
    )
    zones = zones_of(table, outlines, path, ["main"])
    if unused:
        warnings.warn(
            f"{path}: no use is made of the attributes {first_few(unused, 12)}.",
            InputWarning,
            stacklevel=2,
        )
    return SourceModel(
        name=path.name, zones=zones, branch_weights={"main": 1.0}, files=tuple(vector_files(path))
    )

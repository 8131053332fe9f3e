"""Observations from a flatfile in any layout, or from the records database."""

from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import BoolArray, FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint, first_few
from s5hazard.core.ground import STIFFEST_VS30, VS30_BANDS
from s5hazard.core.mechanism import RAKES_DEG, UNKNOWN_MECHANISMS, mechanism_named, signed_rake_deg
from s5hazard.core.numbers import without_zero_decimals
from s5hazard.core.oscillators import check_damping
from s5hazard.core.provenance import InputFile, Provenance
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.core.tables.headings import column_key
from s5hazard.core.tables.reading import NoHeaderError, read_table, table_from_frame
from s5hazard.core.tables.table import Table
from s5hazard.laws.law import DISTANCES
from s5hazard.regression.cells import Cells
from s5hazard.regression.layout import Layout, known_layouts, read_layout
from s5hazard.regression.observations import Observations
from s5hazard.regression.ordinates import (
    COMPONENTS,
    chosen_ordinates,
    component_named,
    log_values,
    stated_damping_pct,
)
from s5hazard.regression.recognition import layout_of
from s5hazard.regression.terms import setting

_LIMITS = {
    "mw": (0.1, 9.9),  # 0 is a common code for unknown
    **dict.fromkeys(DISTANCES, (0.0, 2500.0)),
    "depth_km": (-5.0, 750.0),
    "ztor_km": (-5.0, 750.0),
    "vs30": (30.0, STIFFEST_VS30),
    "rake_deg": (-180.0, 360.0),
}
_BOREHOLE_M = 20
_YES, _NO = ("true", "1", "yes", "y", "vero", "si", "sì"), ("", "false", "0", "no", "n", "falso")


@checks_kinds
@takes_frames("source")
def read_observations(
    source: TableSource,
    *,
    column_map: str | Path | None = None,
    component: str | None = None,
    damping_pct: float | None = None,
    any_magnitude: bool = False,
    point_source: bool = False,
    assumed_depth_km: float | None = None,
) -> Observations:
    """Read a flatfile or a records database, for fitting or ranking ground-motion models.

    The layout is recognised by its headings: s5hazard's own, ESM (which ITA18 and GEM share),
    eGSIM, NGA-West2 or New Zealand. Each record counts only at the periods where it is usable.

    Parameters
    ----------
    source
        A flatfile, a DataFrame or a records database. Our own headings are `event_id`, `mw`,
        `rhypo_km`, `vs30`, and `sd_cm_T1` for the spectral displacement at 1 s, in cm.
    column_map
        A TOML file that names the columns of any other layout.
    component
        "geomean", "rotd50", "vertical" or "larger". It chooses among those that the source holds,
        or names that of a source that does not say. By default, the first that it holds.
    damping_pct
        The damping of the spectra, in percent of critical. By default the source's, or else 5.
    any_magnitude
        Whether a magnitude of whatever type may stand in for Mw, in our own layout and eGSIM's.
    point_source
        Whether to derive missing distances as if each rupture were its hypocentre.
    assumed_depth_km
        Derive them in the same way, with this focal depth in km for records that have none.

    Returns
    -------
    Observations
        The records. Its `notes` count those that were left out, with each reason.

    Raises
    ------
    InputError
        If a value is impossible, or no record is left. If the layout is unknown, the message has
        the draft of a column map.

    Examples
    --------
    >>> import pandas as pd, s5hazard
    >>> table = pd.DataFrame({"event_id": [1, 1, 2, 2], "mw": [5.5, 5.5, 6.5, 6.5], "vs30": 800})
    >>> table = table.assign(rhypo_km=[20, 60, 25, 90], sd_cm_T10=[0.6, 0.1, 4.0, 1.3])
    >>> s5hazard.read_observations(table).where("rhypo_km<=60")
    Observations: 3 records of 2 events
      Motion    5% damping, geomean
      Measures  SD at 10 s
      mw        5.5 to 6.5
      rhypo_km  20 to 60
      vs30      800
      Notes     4, in .notes
    """
    path = Path(cast("str | Path", source))
    if component not in (None, *COMPONENTS):
        raise InputError(
            f"Unknown component {component!r}. {choices_hint(component or '', COMPONENTS)}"
        )
    if damping_pct is not None:
        check_damping(damping_pct)
    if assumed_depth_km is not None and not 0 < assumed_depth_km <= 100:
        raise InputError(f"The assumed depth is {assumed_depth_km:g}. Give it in km, up to 100.")
    own = read_layout(Path(column_map)) if column_map else None
    table, inputs_read = _table(path, own, component, damping_pct)
    layout = own or layout_of(table)
    if any_magnitude and "magnitude" in table:
        layout = layout.model_copy(
            update={"columns": {**layout.columns, "mw": [*layout.columns["mw"], "magnitude"]}}
        )
    cells = Cells(table, layout, is_own_map=own is not None)
    notes = [layout.note] if layout.note else []
    component, headings, others = chosen_ordinates(cells, component, notes)
    damping_pct = stated_damping_pct(cells, damping_pct, notes)
    measures = sorted(headings, key=lambda each: (isinstance(each, str), each))
    inputs = {name: cells.numbers(name, *limits) for name, limits in _LIMITS.items()}
    notes += _complete_rake(inputs, cells)
    notes += _complete_distances(inputs, point_source, assumed_depth_km)
    if not any_magnitude:
        types = np.char.lower(cells.text("magnitude_type"))
        inputs["mw"][(types != "") & ~np.char.startswith(types, "mw")] = np.nan
    grounds = _grounds(cells, inputs, notes)
    inputs["ground_e"] = (grounds == "E").astype(float)
    if any_magnitude:
        notes.append("Magnitudes of any type stand in for a missing Mw.")
    settings = {
        "layout": layout.name,
        "component": component,
        "damping_pct": damping_pct,
        "any_magnitude": any_magnitude,
        "point_source": point_source,
        "assumed_depth_km": assumed_depth_km,
    }
    files = [*inputs_read, *([InputFile.at(Path(column_map))] if column_map else [])]
    found = Observations(
        events=_names(cells, "event_id"),
        stations=_stations(cells),
        station_places={
            "lon": cells.numbers("station_lon", -360, 360),
            "lat": cells.numbers("station_lat", -90, 90),
        },
        inputs=inputs,
        grounds=grounds,
        measures=tuple(measures),
        log_values=log_values(cells, {each: headings[each] for each in measures}, notes),
        component=component,
        damping_pct=damping_pct,
        table=table,
        missing_codes=cells.missing_codes(),
        rows=np.arange(len(table)),
        notes=(
            f"Read {len(table)} records in the layout of {layout.name}: {component}, "
            f"{damping_pct:g}% damping.",
            *notes,
        ),
        provenance=Provenance(settings, files, notice=""),
    )
    found = found.keeping(cells.text("duplicate_of") == "", "repeat another record")
    is_rejected = np.char.lower(cells.text("verdict")) == "rejected"
    found = found.keeping(~is_rejected[found.rows], "are rejected")
    of_component = np.array(
        [component_named(each) in ("", component) for each in cells.text("component")]
    )
    found = found.keeping(of_component[found.rows], f"are not {component}")
    is_deep = _says_yes(cells, "borehole") | (cells.numbers("sensor_depth_m") > _BOREHOLE_M)
    found = found.keeping(~is_deep[found.rows], "are from boreholes")
    found = found.keeping(~_says_yes(cells, "in_structure")[found.rows], "are from structures")
    found = found.keeping(found.events != "", "name no event")
    hint = (
        f" ({spelt('any_magnitude=True', '--any-magnitude')} takes other types)"
        if ("magnitude_type" in table or cells.present("magnitude_type")) and not any_magnitude
        else ""
    )
    found = found.keeping(np.isfinite(found.inputs["mw"]), f"have no Mw{hint}")
    unused = int(np.isnan(found.log_values).all(axis=1).sum())
    hint = f" The file also has {setting('component', others[0])}." if others else ""
    if others and unused == len(found):
        raise InputError(f"{path}: no record has a usable {component} ordinate.{hint}")
    notes = [f"{unused} records have no usable {component} ordinate.{hint}"] if unused else []
    return replace(found, notes=(*found.notes, *notes, *_repeat_notes(found)))


def _table(
    path: Path, own: Layout | None, component: str | None, damping_pct: float | None
) -> tuple[Table, list[InputFile]]:
    if path.is_file():
        with path.open("rb") as file:
            is_database = file.read(15) == b"SQLite format 3"
        if is_database:
            from s5hazard.records.flatfile import flatfile
            from s5hazard.records.store.database import open_database

            with open_database(path) as database:
                frame = flatfile(
                    database.summaries(),
                    component=component or "geomean",
                    damping_pct=damping_pct or 5,
                )
            return table_from_frame(frame, path), [InputFile.at(path)]
    layouts = [own] if own else known_layouts()[::-1]
    headings = [
        column_key(name)
        for layout in layouts
        for names in layout.columns.values()
        for name in names
    ]
    try:
        return read_table(path, [], any_of=headings), [InputFile.at(path)]
    except NoHeaderError:  # so that the refusal can draft a map from its first row
        return read_table(path, []), [InputFile.at(path)]


def _names(cells: Cells, field: str) -> NDArray[np.str_]:
    distinct, which = np.unique(cells.text(field), return_inverse=True)
    return np.array([without_zero_decimals(each) for each in distinct.tolist()])[which]


def _stations(cells: Cells) -> NDArray[np.str_]:
    """Return each record's station. Networks reuse codes, so it is NETWORK.CODE if it can be."""
    codes, networks = _names(cells, "station_id"), _names(cells, "network")
    prefixes = np.where((codes == "") | (networks == ""), "", np.char.add(networks, "."))
    names = np.char.add(prefixes, codes)
    _, first, which = np.unique(np.char.upper(names), return_index=True, return_inverse=True)
    return names[first][which]


def _says_yes(cells: Cells, field: str) -> BoolArray:
    answers = np.char.lower(_names(cells, field))
    if (is_odd := ~np.isin(answers, (*_YES, *_NO))).any():
        row = int(is_odd.argmax())
        answer = str(answers[row])
        raise InputError(f"{cells.table.where(row)}: {field} is {answer!r}. Write true or false.")
    return np.isin(answers, _YES)


def _repeat_notes(found: Observations) -> list[str]:
    """Note rows that look repeated. They are kept, since two stations may agree by chance."""
    inputs = np.column_stack(list(found.inputs.values()))
    seen: dict[tuple[str, int], int] = {}
    repeats = [
        row
        for row, event, own, logs in zip(
            found.rows.tolist(), found.events, inputs, found.log_values, strict=True
        )
        if seen.setdefault((event, hash(own.tobytes() + logs.tobytes())), row) != row
        and np.isfinite(logs).any()
    ]
    if not repeats:
        return []
    return [
        f"{len(repeats)} records have the same values as an earlier one, and are kept. If they "
        f"are repeats, remove them: the first is at {found.table.where(repeats[0])}."
    ]


def _complete_rake(inputs: dict[str, FloatArray], cells: Cells) -> list[str]:
    labels, rake = cells.text("mechanism"), inputs["rake_deg"]
    named = np.array([RAKES_DEG[mechanism_named(each) or "undetermined"] for each in labels])
    inputs["rake_deg"] = np.where(np.isnan(rake), named, [signed_rake_deg(each) for each in rake])
    unread = labels[
        np.isnan(inputs["rake_deg"]) & ~np.isin(np.char.lower(labels), UNKNOWN_MECHANISMS)
    ]
    if not unread.size:
        return []
    return [
        f"{unread.size} records have a mechanism that is taken as unknown: "
        f"{first_few(np.unique(unread))}. Known are normal, reverse and strike-slip."
    ]


def _complete_distances(
    inputs: dict[str, FloatArray], point_source: bool, assumed_depth_km: float | None
) -> list[str]:
    def fill(name: str, values: FloatArray | float) -> int:
        lacking = np.isnan(inputs[name])
        inputs[name] = np.where(lacking, values, inputs[name])
        return int(np.sum(lacking & np.isfinite(inputs[name])))

    fill("rhypo_km", np.hypot(inputs["repi_km"], inputs["depth_km"]))  # exact, so always done
    if not (point_source or assumed_depth_km):
        return []
    filled = {"depth_km": fill("depth_km", assumed_depth_km or np.nan)}
    squared = inputs["rhypo_km"] ** 2 - inputs["depth_km"] ** 2
    filled["repi_km"] = fill("repi_km", np.sqrt(np.maximum(squared, 0))) + fill(
        "repi_km", inputs["rjb_km"]
    )
    filled["rhypo_km"] = fill("rhypo_km", np.hypot(inputs["repi_km"], inputs["depth_km"]))
    for name, like in (("rjb_km", "repi_km"), ("rrup_km", "rhypo_km"), ("ztor_km", "depth_km")):
        filled[name] = fill(name, inputs[like])
    counts = ", ".join(f"{name} for {count}" for name, count in filled.items() if count)
    depth = f", {assumed_depth_km:g} km deep if no depth is given" if assumed_depth_km else ""
    return [f"Taken from a point source{depth}: {counts} records."] if counts else []


def _grounds(cells: Cells, inputs: dict[str, FloatArray], notes: list[str]) -> NDArray[np.str_]:
    """Return each record's ground class, and fill in Vs30 from any proxy.

    The class is by the measured Vs30, or else as it is stated, or else by the proxy. But E stays.
    """

    def classes(vs30: FloatArray) -> NDArray[np.str_]:
        bands = [vs30 >= VS30_BANDS[name][0] for name in "ABC"] + [vs30 > 0]
        return np.select(bands, list("ABCD"), "")

    measured, proxy = inputs["vs30"], cells.numbers("vs30_proxy", *_LIMITS["vs30"])
    inputs["vs30"] = np.where(np.isnan(measured), proxy, measured)
    if proxies := np.sum(np.isnan(measured) & np.isfinite(proxy)):
        own = ""
        # In a condition, vs30 itself means the input, which now has the proxy.
        if (headings := cells.present("vs30")) and cells.table.key(headings[0]) != "vs30":
            own = f" To leave them out, keep {headings[0]}>0."
        notes.append(
            f"{proxies} records have no measured Vs30, and take the proxy in "
            f"{cells.present('vs30_proxy')[0]}.{own}"
        )
    written = np.char.upper(cells.text("ground"))
    stated = np.char.rstrip(written, "*")  # which marks a class from geology
    stands = np.isin(stated, list(VS30_BANDS)) & (np.isnan(measured) | (stated == "E"))
    grounds = np.where(stands, stated, classes(inputs["vs30"]))
    if overruled := np.sum(np.isin(written, list("ABCD")) & (written != grounds)):
        notes.append(f"{overruled} records state a ground class that their Vs30 overrules.")
    return grounds

"""A design spectrum as a table to read, as CSV and as JSON."""

import json
import textwrap
from typing import Any

import numpy as np

from s5hazard.core.ground import VS30_BANDS
from s5hazard.core.oscillators import TABLE_PERIODS_S
from s5hazard.core.provenance import NOTICE
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.render.cells import number_cell, text_cell

_TEXT_WIDTH = 88


def site_label(spectrum: DesignSpectrum) -> str:
    position = f"lon {spectrum.lon:.4f}, lat {spectrum.lat:.4f}"
    town = spectrum.place
    return f"{town}, ISTAT {town.istat}, {position}" if town else f"Site at {position}"


def case_label(spectrum: DesignSpectrum) -> str:
    ground = spectrum.ground
    speed = "" if ground.category == "A" else f" (Vs30 {ground.vs30:g} m/s)"
    return (
        f"Return period {spectrum.return_period_y:g} years, ground {ground.category}{speed}, "
        f"{spectrum.damping_pct:g}% damping, {_component(spectrum)}"
    )


def _component(spectrum: DesignSpectrum) -> str:
    return "vertical" if spectrum.vertical else "horizontal"


def basis_label(spectrum: DesignSpectrum) -> str:
    """What D10 and T_D are of."""
    model = spectrum.model
    return f"ground A, {model.damping_pct:g}%, {'vertical' if model.is_vertical else 'horizontal'}"


def _heading(spectrum: DesignSpectrum) -> list[str]:
    return [
        site_label(spectrum),
        case_label(spectrum),
        f"Model: {spectrum.model.title}",
        f"D10 = {spectrum.d10_cm:#.3g} cm, T_D = {spectrum.td_s:.2f} s ({basis_label(spectrum)})",
    ]


def as_table(spectrum: DesignSpectrum) -> str:
    columns = {"UHS (cm)": spectrum.uhs_cm, "Design (cm)": spectrum.design_cm}
    if spectrum.design_stiff_cm is not None:
        stiff = VS30_BANDS[spectrum.ground.category][1]
        columns[f"Design at {stiff:g} m/s"] = spectrum.design_stiff_cm
    rows = [f"{'T (s)':>7}" + "".join(f"{name:>{len(name) + 4}}" for name in columns)]
    shown = np.isin(spectrum.periods_s, TABLE_PERIODS_S)
    shown[[0, -1]] = True
    for index in np.flatnonzero(shown):
        cells = (f"{values[index]:>#{len(name) + 4}.3g}" for name, values in columns.items())
        rows.append(f"{spectrum.periods_s[index]:>7.2f}" + "".join(cells))
    notes = [
        textwrap.fill(note, _TEXT_WIDTH, initial_indent="- ", subsequent_indent="  ")
        for note in (*spectrum.notes, NOTICE)
    ]
    made_by = spectrum.provenance.summary()
    return "\n".join([*_heading(spectrum), "", *rows, "", *notes, made_by]) + "\n"


def as_csv(spectrum: DesignSpectrum) -> str:
    """One row for each period. The last column carries the site, the settings and the notes."""
    columns = {
        "period_s": spectrum.periods_s,
        "uhs_cm": spectrum.uhs_cm,
        "design_cm": spectrum.design_cm,
    }
    if spectrum.design_stiff_cm is not None:
        columns["design_stiff_cm"] = spectrum.design_stiff_cm
    about = [*_heading(spectrum), *spectrum.notes, NOTICE, spectrum.provenance.summary()]
    count = len(spectrum.periods_s)
    about = [*about[: count - 1], " ".join(about[count - 1 :])] + [""] * (count - len(about))
    rows = [
        ",".join(
            [*(number_cell(values[row]) for values in columns.values()), text_cell(about[row])]
        )
        for row in range(count)
    ]
    return "\n".join([",".join([*columns, "about"]), *rows]) + "\n"


def as_dict(spectrum: DesignSpectrum) -> dict[str, Any]:
    town, stiff = spectrum.place, spectrum.design_stiff_cm
    return {
        "place": town.name if town else None,
        "province": town.province if town else None,
        "istat": town.istat if town else None,
        "lon": spectrum.lon,
        "lat": spectrum.lat,
        "return_period_y": spectrum.return_period_y,
        "ground": spectrum.ground.category,
        "vs30": spectrum.ground.vs30,
        "vs30_is_assumed": spectrum.ground.vs30_is_assumed,
        "damping_pct": spectrum.damping_pct,
        "component": _component(spectrum),
        "d10_cm": spectrum.d10_cm,
        "td_s": spectrum.td_s,
        "d10_basis": basis_label(spectrum),
        "periods_s": spectrum.periods_s.tolist(),
        "uhs_cm": spectrum.uhs_cm.tolist(),
        "design_cm": spectrum.design_cm.tolist(),
        "design_stiff_cm": None if stiff is None else stiff.tolist(),
        "notes": [*spectrum.notes, NOTICE],
        "provenance": spectrum.provenance.to_dict(),
    }


def as_json(spectrum: DesignSpectrum) -> str:
    fields = [
        f"  {json.dumps(name)}: {json.dumps(value, allow_nan=False)}"
        for name, value in as_dict(spectrum).items()
    ]
    return "{\n" + ",\n".join(fields) + "\n}\n"

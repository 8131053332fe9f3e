"""The routes that only the page uses. They are not part of the API, and may change."""

import asyncio
from typing import Annotated, Any, Literal

import numpy as np
from fastapi import APIRouter, Query
from fastapi.responses import JSONResponse, Response

from s5hazard.cases.case import OPTIONS, Wanted
from s5hazard.cases.project.file import MOST_PROJECT_BYTES
from s5hazard.core.notes import notes_on
from s5hazard.core.phrases import phrase
from s5hazard.core.version import VERSION
from s5hazard.datasets.registry import DATASETS
from s5hazard.design.code.grid import NtcGrid
from s5hazard.design.code.site import SiteSpectrum
from s5hazard.design.curves import curves
from s5hazard.design.epistemic import Alternatives, alternatives
from s5hazard.design.spectrum import DesignSpectrum
from s5hazard.hazard.site_curves import spectrum_hazard
from s5hazard.hazard.spectra import CURVE_PERIODS_S
from s5hazard.places.search import nearest_place
from s5hazard.records.services.esm import default_address
from s5hazard.render.design import limit_states
from s5hazard.render.design.labels import basis_label, case_label
from s5hazard.render.design.limit_states import Spectra
from s5hazard.render.design.text import as_dict, headed_ordinates, ordinate_cell, period_cell
from s5hazard.render.language import LANGUAGES, localised, translate
from s5hazard.render.working import note_fields, shown
from s5hazard.web.grid import ServedContext
from s5hazard.web.national import NationalMaps, outlines
from s5hazard.web.project import forms
from s5hazard.web.project.desk import MOST_UPLOAD_BYTES
from s5hazard.web.schemas import WANTED, case_of, query_model
from s5hazard.web.words import page_words

_ViewQuery: Any = query_model("View", *OPTIONS, **WANTED)


def page_routes(context: ServedContext, maps: NationalMaps, token: str | None) -> APIRouter:
    """Make the page's routes. `token` lets the page get the code's grid, and records."""
    page = APIRouter(prefix="/page", include_in_schema=False)
    model, grid = context().model, DATASETS["ntc"]
    measures = spectrum_hazard(model).engine.measures
    terms = phrase(
        "{size_mb:.1f} MB, from a third party's copy at {address}, verified by its checksum. "
        "Publisher: {publisher}. {credit}. Licence: {licence}.",
        size_mb=grid.size_bytes / 1e6,
        address=grid.editions[0].folder_address.rpartition("/")[0],
        publisher=grid.publisher,
        credit=grid.credit,
        licence=grid.licence,
    )
    setup = {
        "version": VERSION,
        "model": model.title,
        "has_basins": context().basins is not None,
        "damping_pct": model.damping_pct,
        "periods_s": [each for each in CURVE_PERIODS_S if each in measures],
        "fields": _fields(),
        "outlines": outlines(),
        "italian": page_words("it") | _italian_of_fields() | forms.italian(),
        "forms": forms.described(),
        "token": token,
        "grid_token": token if context.lacks_grid else None,
        "esm_address": default_address(),
        "most_project_bytes": MOST_PROJECT_BYTES,
        "upload_limits_mb": {kind: each / 1e6 for kind, each in MOST_UPLOAD_BYTES.items()},
        "grid_terms": {each: translate(terms, each) for each in LANGUAGES},
    }

    def has_grid() -> bool:
        return isinstance(context().grid, NtcGrid)

    @page.get("/setup")
    def set_up() -> Response:
        return JSONResponse({**setup, "has_grid": has_grid()})

    @page.get("/map")
    async def national_map(
        quantity: Literal["d10", "td"], return_period: Annotated[float, Query(ge=1, le=1e5)]
    ) -> Response:
        await asyncio.shield(asyncio.wrap_future(maps.ready))
        return JSONResponse(await asyncio.to_thread(maps.layer, quantity, return_period))

    @page.get("/view")
    def view(query: Annotated[_ViewQuery, Query()]) -> Response:
        spectra = case_of(query).spectra(context(), Wanted.typed("ntc", query.q, query.periods))
        return JSONResponse({**_view(spectra, query.language), "has_grid": has_grid()})

    @page.get("/range")
    def published_range(query: Annotated[_ViewQuery, Query()]) -> Response:
        found = alternatives(case_of(query).spectrum(context()))
        return JSONResponse(found and _range(found, query.language))

    return page


def _range(found: Alternatives, language: str) -> dict[str, Any]:
    header = [translate(phrase("D_{10} (cm), by source model"), language), *found.laws]
    rows = [
        [name, *(localised(f"{each:#.3g}", language) for each in d10_cm)]
        for name, d10_cm in found.rows()
    ]
    return {
        "statement": translate(found.statement(), language),
        "rows": [header, *rows],
        "method": translate(found.method(), language),
    }


def _fields() -> list[dict[str, Any]]:
    """Describe the form's fields, which the page builds."""
    return [
        {
            "name": name,
            "label": each.label,
            "section": each.section,
            "choices": each.choices,
            "is_number": bool(each.span),
        }
        for name, each in OPTIONS.items()
        if each.label
    ]


def _italian_of_fields() -> dict[str, str]:
    texts = (text for each in OPTIONS.values() for text in (each.label, *each.choices))
    return {text: translate(text, "it") for text in texts}


def _view(spectra: Spectra, language: str) -> dict[str, Any]:
    def said(text: str) -> str:
        return localised(text, language)

    main, notes = limit_states.main_state(spectra), limit_states.shown_notes(spectra)
    is_one = len(spectra) == 1
    steps = [
        {
            "title": said(part.title),
            "equations": [list(map(said, each)) for each in part.equations],
            "steps": [
                [
                    *map(said, (s.label, s.formula, shown(s.value, s.digits), s.unit)),
                    translate(s.clause, language),
                ]
                for s in part.steps
            ],
        }
        for part in main.working()
    ]
    near = None if main.place else nearest_place(main.lon, main.lat)
    return {
        **as_dict(main, language),
        **note_fields([*notes, main.provenance.notice], language),
        "label": main.place and str(main.place),
        "near": near and str(near),
        "case": said(case_label(main) if is_one else limit_states.states_label(spectra)),
        "d10_basis": said(basis_label(main)) if isinstance(main, DesignSpectrum) else None,
        "basin_notes": list(map(said, notes_on(notes, "basin", "not of the code"))),
        "governs": list(map(said, limit_states.governing_labels(spectra))),
        "curves": _drawn(main),
        "states": None
        if is_one
        else {limit_states.state_name(each): _drawn(each) for each in spectra},
        "tables": [
            {"groups": list(map(said, groups)), "rows": [list(map(said, row)) for row in rows]}
            for groups, rows in _tables(spectra)
        ],
        "working": steps,
    }


def _drawn(spectrum: SiteSpectrum) -> dict[str, Any]:
    """Where S5 gives nothing, the envelope would only hide the code's curve."""
    return {
        name: {key: each if each is None else each.tolist() for key, each in vars(curve).items()}
        for name, curve in curves(spectrum).items()
        if name != "envelope" or isinstance(spectrum, DesignSpectrum)
    }


def _tables(spectra: Spectra) -> list[tuple[list[str], list[list[str]]]]:
    """Each with the headings over its groups of columns, and its rows under a header."""
    if len(spectra) > 1:
        return [([], limit_states.parameter_rows(spectra)), *limit_states.ordinate_tables(spectra)]
    own = headed_ordinates(spectra[0])
    rows = [
        [period_cell(period_s), *map(ordinate_cell, values)]
        for period_s, *values in np.column_stack(list(own.values())).tolist()
    ]
    return [([], [list(own), *rows])]

"""The public routes, under /api."""

import re
import threading
from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query
from fastapi.responses import JSONResponse, Response

from s5hazard.cases.case import LIFE_OPTIONS, OPTIONS, Context, Wanted
from s5hazard.core.numbers import typed_number
from s5hazard.core.phrases import phrase
from s5hazard.design.code.limit_states import chosen_return_period_y
from s5hazard.hazard.disaggregation import disaggregate
from s5hazard.places.municipalities import Municipality
from s5hazard.places.names import plain_key
from s5hazard.places.search import complete_place
from s5hazard.render.design import limit_states
from s5hazard.render.design.export import two_columns
from s5hazard.render.design.limit_states import Spectra
from s5hazard.render.hazard import disaggregation
from s5hazard.render.language import translate
from s5hazard.web import schemas
from s5hazard.web.schemas import WANTED, case_of, query_model, text

DRAWING = threading.Lock()  # matplotlib is not for several threads
_MOST_REPORTS_WAITING = 4
_MEDIA = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "zip": "application/zip",
    "toml": "application/toml",
    "csv": "text/csv",
    "txt": "text/plain",
}
_PERIOD = text("Seconds.", "10")
_SITE_AND_TIME = [name for name in OPTIONS if OPTIONS[name].group in ("site", "time")]
_SITE_AND_TIME += LIFE_OPTIONS
_ANY_CURVE = "ntc, envelope, ntc-design, design, uhs or joined."
_CURVE = text(f"{_ANY_CURVE} The first three are given outside the S5 model too.")
_SpectrumQuery: Any = query_model(
    "Spectrum", *OPTIONS, **WANTED, curve=_CURVE, format=(Literal["json", "csv", "table"], "json")
)
_ReportQuery: Any = query_model(
    "Report",
    *OPTIONS,
    **WANTED,
    curve=_CURVE,
    format=(Literal["pdf", "docx", "xlsx"], "pdf"),
    project=text("Its name.", ""),
)
_ExportQuery: Any = query_model(
    "Export",
    *OPTIONS,
    **WANTED,
    curve=text(_ANY_CURVE, "design"),
    units=text("cm, m, mm, g, m/s2 or cm/s2. The default is cm, and g for ntc-design."),
    bare=(bool, False),
)
_CurveQuery: Any = query_model("Curve", *OPTIONS, period=_PERIOD)
_DisaggregationQuery: Any = query_model("Disaggregation", *_SITE_AND_TIME, period=_PERIOD)
_PlacesQuery: Any = query_model("Places", q=text("The start of a name.", ""))


def place_fields(town: Municipality) -> dict[str, Any]:
    position = {"lon": town.lon, "lat": town.lat}
    return {"label": str(town), "istat": town.istat, "region": town.region, **position}


def _spectra(query: Any, context: Context) -> Spectra:
    wanted = Wanted.typed(query.curve, query.q, query.periods)
    spectra = case_of(query).spectra(context, wanted)
    wanted.require(spectra[0])
    return spectra


def _download(content: str | bytes, spectra: Spectra, suffix: str) -> Response:
    spectrum = spectra[0]
    time = f"{spectrum.return_period_y:.0f}y" if len(spectra) == 1 else "all"
    site = spectrum.place.name if spectrum.place else f"{spectrum.lon:.3f} {spectrum.lat:.3f}"
    case = f"{time} {spectrum.ground.category} {spectrum.damping_pct:g}pct " + (
        "v" if spectrum.vertical else "h"
    )
    return attachment(content, f"s5 {site} {case}", suffix)


def attachment(content: str | bytes, title: str, suffix: str) -> Response:
    name = re.sub(r"[^a-z0-9]+", "_", plain_key(title))[:100].strip("_")
    headers = {"Content-Disposition": f'attachment; filename="{name}.{suffix}"'}
    return Response(content, headers=headers, media_type=_MEDIA[suffix])


def _content(*suffixes: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {_MEDIA[each]: {} for each in suffixes}}}


def api_routes(context: Callable[[], Context]) -> APIRouter:
    problem = {"model": schemas.Problem, "description": "Bad input; 422 is outside the model."}
    api = APIRouter(prefix="/api", responses={"4XX": problem})
    waiting = threading.Semaphore(_MOST_REPORTS_WAITING)

    @api.get(
        "/spectrum",
        response_model=schemas.Spectrum | list[schemas.Spectrum],
        responses=_content("csv", "txt"),
    )
    def spectrum(query: Annotated[_SpectrumQuery, Query()]) -> Response:
        """What `s5hazard spectrum` prints. For the limit state `all`, that is a list."""
        spectra = _spectra(query, context())
        printed = limit_states.as_text(spectra, query.format, query.language)
        if query.format == "csv":
            return _download(printed, spectra, "csv")
        return Response(
            printed, media_type=_MEDIA["txt"] if query.format == "table" else "application/json"
        )

    @api.get("/export", response_class=Response, responses=_content("txt"))
    def export(query: Annotated[_ExportQuery, Query()]) -> Response:
        """Two columns, for a structural program."""
        case_of(query).chosen_limit_state()  # which refuses "all"
        spectra = _spectra(query, context())
        columns = two_columns(
            spectra[0], query.curve, query.units, bare=query.bare, language=query.language
        )
        return _download(columns, spectra, "txt")

    @api.get("/report", response_class=Response, responses=_content("pdf", "docx", "xlsx"))
    def report(query: Annotated[_ReportQuery, Query()]) -> Response:
        """The calculation report."""
        from s5hazard.jobs.design.report import WRITERS, make_report

        result = _spectra(query, context())
        if not waiting.acquire(blocking=False):
            busy = phrase("Other reports are being made. Try again in a few seconds.")
            raise HTTPException(429, translate(busy, query.language))
        try:
            with DRAWING:
                made = make_report(result, query.language, query.project)
                return _download(WRITERS[f".{query.format}"](made), result, query.format)
        finally:
            waiting.release()

    @api.get("/hazard-curve", response_model=schemas.HazardCurve)
    def hazard_curve(query: Annotated[_CurveQuery, Query()]) -> dict[str, Any]:
        """The annual rate at which each spectral displacement is exceeded."""
        result, period_s = case_of(query).spectrum(context()), _period_s(query)
        sd_cm, rates = result.hazard_curve(period_s)
        return {
            "period_s": period_s,
            "sd_cm": sd_cm.tolist(),
            "annual_rates": rates.tolist(),
            "provenance": result.provenance.extended(period_s=period_s).to_dict(),
        }

    @api.get("/disaggregation")
    def disaggregated(query: Annotated[_DisaggregationQuery, Query()]) -> Response:
        """What `s5hazard disaggregate --format json` prints."""
        case = case_of(query)
        result = disaggregate(
            case.place,
            lon=case.lon,
            lat=case.lat,
            period_s=_period_s(query),
            return_period_y=chosen_return_period_y(case.return_period, case.chosen_limit_state()),
            model=context().model,
        )
        content = disaggregation.as_dict(result)
        notes = [translate(each, query.language) for each in result.notes]
        return JSONResponse({**content, "notes": notes})

    @api.get("/places", response_model=list[schemas.Place])
    def places(query: Annotated[_PlacesQuery, Query()]) -> list[dict[str, Any]]:
        """The municipalities that a few letters may be the start of."""
        return [place_fields(town) for town in complete_place(query.q)]

    return api


def _period_s(query: Any) -> float:
    return typed_number(query.period, "period", 0, 100)

"""The web application."""

import secrets
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from fastapi.staticfiles import StaticFiles

from s5hazard.cases.case import Context
from s5hazard.core.errors import InputError, OutsideModelError
from s5hazard.core.provenance import NOTICE
from s5hazard.core.version import VERSION
from s5hazard.hazard.coverage import require_d10
from s5hazard.places.search import PlaceError
from s5hazard.render.language import translate
from s5hazard.web.api import api_routes, place_fields
from s5hazard.web.grid import GRID_ROUTE, ServedContext, grid_routes
from s5hazard.web.guard import LOOPBACK_NAMES, Guard
from s5hazard.web.national import NationalMaps
from s5hazard.web.page import page_routes
from s5hazard.web.project.desk import Desk
from s5hazard.web.project.routes import QUESTIONS, WRITES, project_routes

STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
}
_SET_AT_START = {"law", "zones", "ntc_grid", "ntc_islands", "no_ntc", "basins"}


class PageFiles(StaticFiles):
    """Python takes media types from Windows' registry, which may call a script plain text."""

    def file_response(self, full_path: Any, *more: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *more, **options)
        response.headers["Content-Type"] = _MEDIA_TYPES[Path(full_path).suffix]
        return response


def make_app(context: Context, hosts: Collection[str] | None = LOOPBACK_NAMES) -> FastAPI:
    require_d10(context.model)
    maps, desk = NationalMaps(context.model), Desk()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        maps.start()
        yield
        maps.stop()
        desk.close()

    # FastAPI's own pages of documentation load scripts from the network.
    app = FastAPI(
        title="s5hazard",
        version=VERSION,
        description=NOTICE,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    served = ServedContext(context)
    token = secrets.token_urlsafe() if hosts else None
    app.include_router(api_routes(served))
    app.include_router(page_routes(served, maps, token))
    app.include_router(grid_routes(served))
    app.include_router(project_routes(served, desk))
    app.mount("/", PageFiles(directory=STATIC, html=True))
    explain_errors(app)
    writes = {GRID_ROUTE: "Run `s5hazard data get ntc`."}
    writes |= dict.fromkeys(WRITES, "Run `s5hazard project`.")
    app.add_middleware(Guard, hosts=hosts, token=token, writes=writes, questions=QUESTIONS)
    return app


def explain_errors(app: FastAPI) -> None:
    app.exception_handler(InputError)(_refuse_input)
    app.exception_handler(OSError)(_report_failure)
    app.exception_handler(RequestValidationError)(_refuse_parameters)


async def _refuse_input(request: Request, error: InputError) -> JSONResponse:
    towns = error.candidates if isinstance(error, PlaceError) else ()
    message = error.heading if isinstance(error, PlaceError) else error.message
    language = "it" if request.query_params.get("language") == "it" else "en"
    return JSONResponse(
        {"detail": translate(message, language), "candidates": list(map(place_fields, towns))},
        422 if isinstance(error, OutsideModelError) else 400,
    )


async def _report_failure(_: Request, error: OSError) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 500)


async def _refuse_parameters(request: Request, error: RequestValidationError) -> JSONResponse:
    fault = error.errors()[0]
    name = str(fault["loc"][-1])[:40]
    if name in _SET_AT_START:
        message = f"{name} is fixed when the server starts. Give it to `s5hazard serve`."
    elif fault["type"] == "extra_forbidden":
        message = f"Unknown parameter {name!r}. /openapi.json lists those that there are."
    else:
        message = f"{name}: {fault['msg']}."
    return await _refuse_input(request, InputError(message))

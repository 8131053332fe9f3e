"""The routes of the page's tabs. They are not part of the API, and may change."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, ValidationError

from s5hazard.cases.case import Context
from s5hazard.cases.project.checks import Checks, Search
from s5hazard.cases.project.file import MOST_PROJECT_BYTES, Project, read_project, too_large
from s5hazard.cases.project.results import ProjectResults
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import phrase
from s5hazard.jobs.project.found_set import FoundSet, find_set, not_at_hand
from s5hazard.jobs.project.running import results_of
from s5hazard.render.language import translate
from s5hazard.render.structures.isolation import has_accelerations, split_columns
from s5hazard.selection.result import Selection
from s5hazard.web.api import DRAWING, attachment
from s5hazard.web.guard import body_of
from s5hazard.web.project import forms, views
from s5hazard.web.project.apart import run_apart
from s5hazard.web.project.desk import MOST_UPLOAD_BYTES, Desk

_PREFIX = "/page/project"
QUESTIONS = [
    f"{_PREFIX}/{e}" for e in ("check", "summary", "export", "save", "open", "file", "cancel")
]
WRITES = [f"{_PREFIX}/{each}" for each in ("select", "upload")]
_Language = Literal["en", "it"]
_Name = Annotated[str, Query(max_length=255)]
_Check = Literal["isolation", "tank", "mechanism", "design", "records"]


class _Sent(BaseModel):
    project: dict[str, Any]  # as it was typed
    set: str = ""  # these three are ids of what the server keeps
    archive: str = ""
    metadata: str = ""


@dataclass(frozen=True)
class _Asked:
    sent: _Sent
    checks: Checks
    found: FoundSet | None
    language: str

    @property
    def project(self) -> Project:
        return self.checks.project

    def selection(self, search: Search) -> Selection:
        if self.found is None:
            raise not_at_hand()
        return self.found.checked(search)

    def results(self) -> ProjectResults:
        return results_of(self.project, self.checks.context, self.selection)

    def result(self, name: str) -> Any:
        if getattr(self.project, name) is None:
            raise InputError(phrase("Fill in the form first."))
        if name == "records":
            return self.selection(self.checks.search())
        records = self.project.records
        if name == "isolation" and records and records.member and records.components == "pairs":
            return self.checks.isolation(self.selection(self.checks.search()))
        return getattr(self.checks, name)()

    def title(self, what: str) -> str:
        """Name a download after the project, or else after its site."""
        site: Any = self.project.site
        return f"{translate(what, self.language)} {self.project.name or site.place or ''}"


async def _content(request: Request, name: str, language: str) -> bytes:
    chunks = body_of(request, MOST_PROJECT_BYTES, translate(too_large(name), language))
    return b"".join([each async for each in chunks])


async def _sent(request: Request, language: _Language = "en") -> _Sent:
    try:
        return _Sent.model_validate_json(await _content(request, "project", language))
    except ValidationError:
        raise forms.not_of_the_page() from None


def project_routes(context: Callable[[], Context], desk: Desk) -> APIRouter:
    routes = APIRouter(prefix=_PREFIX, include_in_schema=False)

    def read(sent: Annotated[_Sent, Depends(_sent)], language: _Language = "en") -> _Asked:
        project = forms.typed_project({**sent.project, "language": language})
        return _Asked(sent, Checks(project, context()), desk.found_set(sent.set), language)

    asking = Depends(read)

    @routes.post("/check")
    def check(name: _Check, asked: _Asked = asking) -> Response:
        return JSONResponse(views.check_view(asked.result(name), asked.language))

    @routes.post("/summary")
    def summary(asked: _Asked = asking) -> Response:
        return JSONResponse(views.project_view(asked.results(), asked.language))

    @routes.post("/export")
    def export(properties: _Name = "", asked: _Asked = asking) -> Response:
        result = asked.result("isolation")
        units = "g" if has_accelerations(result) else "cm"
        text = split_columns(result, properties, units, language=asked.language)
        return attachment(text, f"{asked.title(phrase('Isolation'))} {properties}", "txt")

    @routes.post("/save")
    def save(asked: _Asked = asking) -> Response:
        return attachment(asked.project.as_toml(), asked.title(phrase("Project")), "toml")

    @routes.post("/open")
    async def open_file(request: Request, name: _Name = "", language: _Language = "en") -> Response:
        content = await _content(request, name, language)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "project.toml")).write_bytes(content)
            try:
                project = read_project(path)
            except InputError as error:
                raise InputError(
                    translate(error.message, language).replace(str(path), name)
                ) from None
        given = {k: v for k, v in project.given().items() if k != "format_version"}
        return JSONResponse(forms.as_texts(given, given.get("language", language)))

    @routes.put("/upload")
    async def upload(
        request: Request,
        kind: Literal["archive", "metadata"],
        name: _Name,
        language: _Language = "en",
    ) -> dict[str, str]:
        most_bytes = MOST_UPLOAD_BYTES[kind]
        refusal = phrase(
            "{name} is over {size_mb:g} MB, the page's limit. Make it smaller, or name it in the "
            "project's file and run `s5hazard project`.",
            name=name,
            size_mb=most_bytes / 1e6,
        )
        key, path = desk.new_upload(name)
        try:
            with path.open("wb") as file:
                async for chunk in body_of(request, most_bytes, translate(refusal, language)):
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return {"id": key}

    @routes.post("/select")
    def select(asked: _Asked = asking) -> dict[str, str]:
        if (records := asked.project.records) is None:
            raise forms.not_of_the_page()
        archive, metadata = (
            desk.upload(key, name) if name else None
            for key, name in (
                (asked.sent.archive, records.archive),
                (asked.sent.metadata, records.metadata),
            )
        )
        search = partial(find_set, asked.checks.search(), archive, metadata)

        def work(progress: Progress) -> dict[str, Any]:
            found = run_apart(search, progress)
            members = [
                {"record": each.name, "factor": factor}
                for each, factor in zip(found.members, found.factors, strict=True)
            ]
            return {"set": desk.keep_set(found), "member": forms.as_texts(members, "en")}

        return {"id": desk.tasks.start(work)}

    @routes.post("/file")
    def make_file(
        kind: Literal["pdf", "docx", "xlsx", "zip"], asked: _Asked = asking
    ) -> dict[str, str]:
        if kind == "zip":
            title, write = phrase("Records"), partial(_zipped, asked.result("records"))
        else:
            title, write = phrase("Report"), partial(_report, asked.results(), kind)

        def work(progress: Progress) -> Response:
            with DRAWING:
                return attachment(write(asked.language, progress), asked.title(title), kind)

        return {"id": desk.tasks.start(work)}

    @routes.get("/task")
    def task(task: _Name, language: _Language = "en") -> dict[str, Any]:
        own = desk.tasks[task]
        is_running = own.is_running  # read first, since the outcome is set before it changes
        return {
            "is_running": is_running,
            "stage": translate(own.stage, language),
            "done": own.done,
            "total": own.total,
            "error": translate(own.error, language),
            "outcome": own.outcome if isinstance(own.outcome, dict) else None,
        }

    @routes.post("/cancel")
    def cancel(task: _Name) -> None:
        desk.tasks[task].is_cancelled = True

    @routes.get("/download")
    def download(task: _Name) -> Response:
        if not isinstance(file := desk.tasks[task].outcome, Response):
            raise HTTPException(404, "That work made no file.")
        return Response(file.body, headers=dict(file.headers))

    return routes


def _report(results: ProjectResults, kind: str, language: str, progress: Progress) -> bytes:
    from s5hazard.jobs.design.report import WRITERS
    from s5hazard.jobs.project.folder import report_of

    return WRITERS[f".{kind}"](report_of(results, language, progress), progress)


def _zipped(selection: Selection, language: str, progress: Progress) -> bytes:
    from s5hazard.jobs.selection.folder import save_selection

    if not selection.compatible:
        raise InputError(selection.failure)
    progress(phrase("Records"), 0, 1)
    buffer = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder:
        files = save_selection(selection, folder, language=language).files
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for done, path in enumerate(files):
                progress(phrase("Records"), done, len(files))
                archive.write(path, path.relative_to(folder))
    return buffer.getvalue()

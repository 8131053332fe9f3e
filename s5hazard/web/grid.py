"""Getting the code's grid from the page."""

import asyncio
import tempfile
import threading
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request

from s5hazard.cases import remembered
from s5hazard.cases.case import Context
from s5hazard.core.errors import InputError
from s5hazard.core.files import file_name
from s5hazard.core.phrases import phrase
from s5hazard.core.provenance import InputFile
from s5hazard.datasets.copies import recognised
from s5hazard.datasets.registry import DATASETS
from s5hazard.design.code.grid import NtcGrid
from s5hazard.design.code.tables import read_ntc_grid
from s5hazard.jobs.datasets.getting import get_dataset, keep
from s5hazard.render.language import translate
from s5hazard.web.guard import body_of

GRID_ROUTE = "/page/grid"
_MOST_UPLOAD_BYTES = 10_000_000
_Language = Literal["en", "it"]


class ServedContext:
    """A server that starts with no grid follows the one that is kept, by page or command."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._follows_store, self._stored_ns = self.lacks_grid, 0

    @property
    def lacks_grid(self) -> bool:
        """Whether a grid is wanted. It is not, on a server that was told to do without."""
        return self._context.grid is not None and not isinstance(self._context.grid, NtcGrid)

    def __call__(self) -> Context:
        store = remembered.store_path()
        is_kept = self._follows_store and store.exists()
        if is_kept and (stored_ns := store.stat().st_mtime_ns) != self._stored_ns:
            self._context = replace(self._context, grid=remembered.remembered_grid())
            self._stored_ns = stored_ns
        return self._context


def grid_routes(context: ServedContext) -> APIRouter:
    """Make the routes that keep a grid, which `Guard` opens only to this machine's page."""
    routes, busy = APIRouter(include_in_schema=False), threading.Lock()

    def change(content: bytes | None, name: str, language: str) -> dict[str, Any]:
        with busy:
            context()
            if not context.lacks_grid:
                return {"note": ""}
            if content is None:
                get_dataset("ntc")
                return {"note": ""}
            return {"note": _keep_upload(content, name, language)}

    @routes.post(GRID_ROUTE)
    def download(language: _Language = "en") -> dict[str, Any]:
        return change(None, "", language)

    @routes.put(GRID_ROUTE)
    async def upload(
        request: Request,
        name: Annotated[str, Query(max_length=255)] = "",
        language: _Language = "en",
    ) -> dict[str, Any]:
        too_large = phrase("That file is over 10 MB, so it is not the code's grid. Choose another.")
        chunks = body_of(request, _MOST_UPLOAD_BYTES, translate(too_large, language))
        content = b"".join([each async for each in chunks])
        return await asyncio.to_thread(change, content, name, language)

    return routes


def _keep_upload(content: bytes, name: str, language: str) -> str:
    """Return a note if the file is not one of the checked copies."""
    with tempfile.TemporaryDirectory() as folder:
        shown = f"grid_{file_name(name)}"
        (path := Path(folder, shown)).write_bytes(content)
        try:
            if found := recognised(DATASETS["ntc"], path):
                keep(DATASETS["ntc"], *found)
                return ""
            grid = read_ntc_grid(path)
        except InputError as error:
            raise InputError(translate(error.message, language).replace(str(path), name)) from None
    grid = replace(
        grid, file=InputFile(Path("uploaded", shown.removeprefix("grid_")), grid.file.sha256)
    )
    remembered.remember(remembered.with_kept_islands(grid))
    unchecked = phrase(
        "{name} is not one of the checked copies of the grid, so its values are used as they "
        "stand. It has {count} nodes, and the decree has 10751.",
        name=name,
        count=len(grid.lon),
    )
    return translate(unchecked, language)

"""What the server keeps for its pages while it runs: uploads, sets of records and tasks."""

import functools
import secrets
import shutil
import tempfile
import threading
from pathlib import Path

from s5hazard.core.errors import InputError
from s5hazard.core.files import file_name
from s5hazard.core.phrases import phrase
from s5hazard.jobs.project.found_set import FoundSet
from s5hazard.web.project.tasks import Tasks

MOST_UPLOAD_BYTES = {"archive": 200_000_000, "metadata": 10_000_000}
_MOST_UPLOADS, _MOST_SETS = 6, 12  # past which the oldest go


class Desk:
    def __init__(self) -> None:
        self.tasks = Tasks()
        self._uploads: dict[str, Path] = {}
        self._sets: dict[str, FoundSet] = {}
        self._lock = threading.Lock()

    @functools.cached_property
    def _folder(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="s5hazard-", ignore_cleanup_errors=True)

    def new_upload(self, name: str) -> tuple[str, Path]:
        """Return an id, and where to write. A request can name no other file than these."""
        key = secrets.token_urlsafe()
        with self._lock:
            for old in list(self._uploads)[: 1 - _MOST_UPLOADS]:
                shutil.rmtree(self._uploads.pop(old).parent, ignore_errors=True)
            folder = Path(tempfile.mkdtemp(dir=self._folder.name))
            self._uploads[key] = folder / f"_{file_name(name)}"  # never a Windows device
            return key, self._uploads[key]

    def upload(self, key: str, name: str) -> Path:
        if not (path := self._uploads.get(key)) or not path.is_file():
            raise InputError(
                phrase("The server does not have {name}. Choose the file again.", name=name)
            )
        return path

    def keep_set(self, found: FoundSet) -> str:
        key = secrets.token_urlsafe()
        with self._lock:
            for old in list(self._sets)[: 1 - _MOST_SETS]:
                del self._sets[old]
            self._sets[key] = found
        return key

    def found_set(self, key: str) -> FoundSet | None:
        return self._sets.get(key)

    def close(self) -> None:
        self.tasks.close()
        if "_folder" in vars(self):
            self._folder.cleanup()

"""Long work for the page, which tells its progress and can be cancelled."""

import logging
import secrets
import threading
from collections.abc import Callable
from contextvars import copy_context
from dataclasses import dataclass, field
from typing import Any

from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import phrase

MOST_RUNNING, _MOST_KEPT = 4, 24


class BusyError(InputError):
    """Too much is running."""


class _CancelledError(BaseException):
    """It passes the handlers that keep a batch going after a bad file."""


@dataclass
class Task:
    stage: str = field(default=phrase("Starting"))
    done: int = 0
    total: int = 1
    is_running: bool = True
    is_cancelled: bool = False
    outcome: Any = None
    error: str = ""

    def progress(self, stage: str, done: int, total: int) -> None:
        if self.is_cancelled:
            raise _CancelledError
        self.stage, self.done, self.total = stage, done, total

    def run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.outcome = work(self.progress)
        except _CancelledError:
            pass
        except InputError as error:
            self.error = error.message
        except Exception as error:
            if not isinstance(error, OSError):
                logging.getLogger("uvicorn.error").exception("A task failed.")
            self.error = phrase("The work failed: {cause}. Try it again.", cause=error)
        finally:
            self.is_running = False


class Tasks:
    def __init__(self) -> None:
        self._tasks: dict[str, tuple[Task, threading.Thread]] = {}
        self._lock = threading.Lock()

    def start(self, work: Callable[[Progress], Any]) -> str:
        """Return the task's id, which cannot be guessed."""
        task, name = Task(), secrets.token_urlsafe()
        # With the request's context, messages name the command's options as they do elsewhere.
        thread = threading.Thread(target=copy_context().run, args=[task.run, work], daemon=True)
        with self._lock:
            ended = [each for each, (own, _) in self._tasks.items() if not own.is_running]
            if len(self._tasks) - len(ended) >= MOST_RUNNING:
                raise BusyError(phrase("Other work is running. Try again in a few seconds."))
            for each in ended[:-_MOST_KEPT]:
                del self._tasks[each]
            self._tasks[name] = task, thread
            thread.start()
        return name

    def __getitem__(self, name: str) -> Task:
        if not (found := self._tasks.get(name)):
            raise InputError(phrase("The server no longer has that work. Start it again."))
        return found[0]

    def close(self) -> None:
        with self._lock:
            running = list(self._tasks.values())
        for task, _ in running:
            task.is_cancelled = True
        for _, thread in running:
            thread.join(1)

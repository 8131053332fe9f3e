"""A pool of processes, here or on a cluster, for work that holds the GIL."""

import itertools
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack
from operator import call
from typing import Any, TypeVar

from s5hazard.core.caller import as_command, is_command
from s5hazard.core.cluster import cluster
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import core_count

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_CHUNKS_TO_START = 24  # fewer are done before the processes would be ready
_CHUNKS_AHEAD_PER_WORKER = 4
# A Dask worker may have threads, which ObsPy's readers do not bear.
_ONE_AT_A_TIME = threading.Lock()
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers:
    """A pool of processes, which is started only once there is enough to do."""

    def __init__(
        self, count: int | None = None, scheduler: str | None = None, *, at_most: int | None = None
    ) -> None:
        if count is not None and count < 1:
            raise InputError(f"The number of workers is {count}. Give at least 1.")
        self._count = count or min(core_count(), at_most or core_count())
        self._pool: Executor | None = None
        self._scheduler, self._stack = scheduler, ExitStack()

    def __enter__(self) -> "Workers":
        if self._scheduler:
            self._pool, self._count = self._stack.enter_context(cluster(self._scheduler))
        return self

    def __exit__(self, *outcome: Any) -> None:
        self._stack.__exit__(*outcome)
        if isinstance(outcome[1], BrokenExecutor):
            raise OSError("a worker process was killed, perhaps for want of memory") from None

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task], chunk: int = 1
    ) -> Iterator[_Result]:
        """Results in the tasks' order. Only a few tasks are drawn ahead, so memory stays flat."""
        remaining = iter(tasks)
        chunks = iter(lambda: list(itertools.islice(remaining, chunk)), [])
        first = deque(itertools.islice(chunks, _CHUNKS_TO_START))
        is_little = len(first) < _CHUNKS_TO_START
        every = itertools.chain((first.popleft() for _ in range(len(first))), chunks)
        if not self._pool and (self._count == 1 or is_little):
            yield from map(function, itertools.chain.from_iterable(every))
            return
        pending: deque[Future[list[_Result]]] = deque()
        for some in every:
            pending.append(self._started().submit(_run_chunk, function, some, is_command()))
            if len(pending) > _CHUNKS_AHEAD_PER_WORKER * self._count:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()

    def begin(self, tasks: Sequence[Callable[[], _Result]]) -> Iterator[_Result]:
        """Start them all at once, so that the caller can do other work before it takes results."""
        if self._count == 1:
            return map(call, tasks)
        futures = [self._started().submit(_run_chunk, call, [e], is_command()) for e in tasks]
        return (each.result()[0] for each in futures)

    def _started(self) -> Executor:
        if self._pool is None:
            # Unlike multiprocessing, loky needs no `if __name__` guard in a user's script.
            from loky import ProcessPoolExecutor

            self._pool = pool = ProcessPoolExecutor(
                self._count, initializer=_follow, initargs=(os.getpid(),), env=_ONE_THREAD
            )
            self._stack.callback(pool.shutdown, kill_workers=True)
        return self._pool


def _run_chunk(
    function: Callable[[_Task], _Result], tasks: list[_Task], for_command: bool
) -> list[_Result]:
    with _ONE_AT_A_TIME, as_command(for_command):
        return [function(task) for task in tasks]


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere a launcher may stand between the two
        threading.Thread(target=watch, daemon=True).start()

"""Work in a process of its own, which neither slows the server nor outlasts being cancelled.

Pickles pass only between the server and the child that it starts.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from s5hazard.core.caller import as_command
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress
from s5hazard.core.phrases import phrase

_PATIENCE_S = 0.1  # between looks at whether the work is cancelled


def run_apart(work: Callable[[Progress], Any], progress: Progress) -> Any:
    """Return what `work` returns. If `progress` raises, the process is killed."""
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        package = str(Path(__file__).parents[3])
        paths = os.pathsep.join(filter(None, [package, os.environ.get("PYTHONPATH")]))
        with subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "TMPDIR": scratch, "PYTHONPATH": paths},
        ) as child:
            assert child.stdin and child.stdout  # noqa: PT018
            listener = threading.Thread(target=_listen, args=[child.stdout, messages], daemon=True)
            listener.start()
            try:
                pickle.dump(work, child.stdin)
                child.stdin.flush()
                return _outcome(messages, progress)
            finally:
                child.kill()


def _listen(stream: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(("failed", "its process ended"))


def _outcome(messages: "queue.SimpleQueue[tuple[str, Any]]", progress: Progress) -> Any:
    last = phrase("Starting"), 0, 1
    while True:
        progress(*last)
        with contextlib.suppress(queue.Empty):
            kind, content = messages.get(timeout=_PATIENCE_S)
            if kind == "done":
                return content
            if kind != "progress":
                raise (InputError if kind == "refused" else OSError)(content)
            last = content


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends it
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints can get among the messages
    work = pickle.load(sys.stdin.buffer)

    def follow() -> None:
        os.read(0, 1)  # which returns when the server is gone
        os._exit(1)

    def send(kind: str, content: object) -> None:
        output.write(pickle.dumps((kind, content)))
        output.flush()

    if os.name == "posix":  # on Windows a waiting read would stall the loading of libraries
        threading.Thread(target=follow, daemon=True).start()
    try:
        with as_command():
            send("done", work(lambda *state: send("progress", state)))
    except InputError as error:
        send("refused", error.message)
    except OSError as error:
        send("failed", str(error))


if __name__ == "__main__":
    _main()

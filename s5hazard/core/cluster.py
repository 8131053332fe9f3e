"""A Dask cluster, as an executor."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from s5hazard.core.errors import InputError
from s5hazard.core.version import VERSION

_CONNECT_S, _FIRST_WORKER_S = 10, 60


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor, and how many workers it has. Dask reruns the tasks of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install s5hazard with its extra: s5hazard[cluster]."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one, and give its address as tcp://HOST:PORT."
        ) from None

    def version() -> str:  # nested, so that it travels whole to a worker that lacks us
        import importlib.util

        return (
            importlib.import_module("s5hazard").__version__
            if importlib.util.find_spec("s5hazard")
            else "none"
        )

    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start some.") from None
        versions = client.run(version)
        for worker, theirs in versions.items():
            if theirs != VERSION:
                raise InputError(
                    f"The worker {worker} has s5hazard {theirs}. Install {VERSION} there."
                )
        try:
            yield client.get_executor(pure=False), len(versions)
        except KilledWorker:
            raise InputError(
                "One task keeps killing the cluster's workers. Give them more memory, and run it "
                "again."
            ) from None
        except CancelledError:
            raise InputError(
                f"The scheduler at {address} was lost. Run the same command again to resume."
            ) from None

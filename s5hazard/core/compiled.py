"""How the few hot loops are compiled, and kept for the next run."""

import contextlib
import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys

from s5hazard.core.phrases import phrase

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result. Calls release the GIL, so threads scale."""
    return _compile(function, fastmath=False)


def compiled_for_finite(function: _Function) -> _Function:
    """Compile a loop that never meets NaN, which lets its maxima be vectorised."""
    return _compile(function, fastmath={"contract", "nnan", "nsz", "reassoc"})


def _compile(function: _Function, fastmath: set[str] | bool) -> _Function:
    kernel = numba.njit(nogil=True, error_model="numpy", fastmath=fastmath)(function)
    try:
        kernel._cache = _Kept(function)
    except RuntimeError:  # neither the installation nor the home is writable
        kernel._cache = _NotKept()
    return cast(_Function, kernel)


class _Kept(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first set up its whole compiler, which takes a third of `spectrum`'s time.
        # Finished machine code needs only the run-time library.
        try:
            rtsys.initialize(context)
            kernel = self._load_overload(signature, context)
        except Exception:  # a damaged file, or a numba that loads in another way
            try:
                kernel = super().load_overload(signature, context)
            except Exception:
                kernel = None
                with contextlib.suppress(OSError):
                    self.flush()
        if kernel is None:
            _say_once(
                phrase("Compiling for this computer. It takes some seconds, the first time only.")
            )
        return kernel

    def save_overload(self, signature: Any, kernel: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk only means compiling again
            super().save_overload(signature, kernel)


class _NotKept(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _say_once(
            "Compiling for this computer. To do so only once, set NUMBA_CACHE_DIR to a folder "
            "that you can write in."
        )


@functools.cache
def _say_once(message: str) -> None:
    logging.getLogger("s5hazard").info(message)

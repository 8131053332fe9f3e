"""How the few hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result. Calls release the GIL, so threads scale."""
    return _compile(function, fastmath=False)


def compiled_for_finite(function: _Function) -> _Function:
    """Likewise, for a loop that never meets NaN, which lets its maxima be vectorised."""
    return _compile(function, fastmath={"contract", "nnan", "nsz", "reassoc"})


def _compile(function: _Function, fastmath: set[str] | bool) -> _Function:
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        kernel = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to keep it: neither the installation nor the home is writable
        kernel = numba.njit(**options)(function)
    return cast(_Function, kernel)

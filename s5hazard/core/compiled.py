"""How the few hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result. Calls release the GIL, so threads scale."""
    try:
        kernel = numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:  # nowhere to keep it: neither the installation nor the home is writable
        kernel = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(_Function, kernel)

"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from fence_core.compiled import cached

# Without numba's runtime, handling an array costs no reference counting.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _OPTIONS | {"nogil": True, "no_cpython_wrapper": True}

KERNELS: list[Any] = []
# numba compiles a helper anew for each width of integer, and each constant, that it is given.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. It is cached on disk."""
    compiled = cached(function, **_OPTIONS)
    KERNELS.append(compiled)
    return compiled


def helper(function: Callable[..., Any]) -> Any:
    """A function that only kernels call."""
    return njit(**_INTERNAL)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper called so often that the call itself would matter."""
    return njit(forceinline=True, **_INTERNAL)(function)


def embedded(function: Callable[..., Any]) -> Any:
    """A large helper with one caller. On its own, all that it calls would be compiled twice."""
    return njit(inline="always", **_INTERNAL)(function)

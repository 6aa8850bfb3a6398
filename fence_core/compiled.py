"""Compiling a function with numba, and keeping the result for the next start."""

from collections.abc import Callable
from typing import Any

from numba import njit


def cached(function: Callable[..., Any], **options: Any) -> Any:
    """It runs without the GIL. numba notices a change only in the function's own file."""
    try:
        return njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # No folder can be written to, so compile on every start.
        return njit(nogil=True, **options)(function)

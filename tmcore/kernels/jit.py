"""The one way that kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough freedom to vectorise sums, while infinities and NaN keep their meaning.
_OPTIONS = {"nogil": True, "fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}


def kernel(function: Function, **options: Any) -> Function:
    """Compile on first call, without the GIL, and cache where a folder is writable."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def in_place(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the atomic reference count of each array.

    In a cost function those counts take longer than the arithmetic, and make threads contend.
    """
    return kernel(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A scalar helper, pasted into its callers so that their loops vectorise."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))

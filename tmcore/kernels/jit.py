"""The one way that kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: under it a freshly compiled kernel and its cached copy round differently, and a
# search turns that into another design for the same seed. So loops that must vectorise hold no sum.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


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


def inner(function: Function) -> Function:
    """Like `in_place`, for kernels that only other kernels call. It compiles in half the time."""
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A scalar helper, pasted into its callers so that their loops vectorise."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


def bound(function: Any, *leading: Any) -> Callable[..., Any]:
    """A kernel with its leading arguments fixed, for calls whose other arguments keep their types.

    Working out the types of many arrays takes numba longer than a small kernel runs, so that is
    done on the first call alone.
    """
    compiled: list[Callable[..., Any]] = []

    def call(*others: Any) -> Any:
        if not compiled:
            compiled.append(
                function.compile(tuple(map(function.typeof_pyval, (*leading, *others))))
            )
        return compiled[0](*leading, *others)

    return call

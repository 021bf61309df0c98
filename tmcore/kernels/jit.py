"""The one way that kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: under it a freshly compiled kernel and its cached copy round differently, and a
# search turns that into another design for the same seed. So loops that must vectorise hold no sum.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()[:10]


def kernel(function: Function, **options: Any) -> Function:
    """Compile on first call, without the GIL, and cache where a folder is writable."""
    # Numba names a cache after the function, and checks only that function's own file for changes.
    function.__qualname__ = f"{function.__name__}_{_SOURCES}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def in_place(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the atomic reference count of each array.

    In a cost function those counts take longer than the arithmetic, and make threads contend.
    """
    return kernel(function, _nrt=False)


def inner(function: Function, **options: Any) -> Function:
    """Like `in_place`, for kernels that only other kernels call. It compiles in half the time."""
    return cast(
        Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS, **options)(function)
    )


def inlined(function: Function) -> Function:
    """An `inner` kernel pasted into its callers, so that loops vectorise and no call is made."""
    return cast(Function, inner(function, forceinline=True))


def bound(function: Any, *leading: Any) -> Callable[..., Any]:
    """A kernel with its leading arguments fixed, for calls whose other arguments keep their types.

    Working out the types of many arrays takes numba longer than a small kernel runs, so that is
    done on the first call alone.
    """
    target = None

    def call(*others: Any) -> Any:
        nonlocal target
        if target is not None:
            return target(*leading, *others)
        result = function(*leading, *others)
        # If there is only one compiled version, it is the one that has just run.
        versions = list(function.overloads.values())
        target = versions[0].entry_point if len(versions) == 1 else function
        return result

    return call

"""The one way that kernels are compiled."""

import hashlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core.codegen import get_host_cpu_features

from .pipelines import IN_PLACE, INNER, OUTER

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: under it a freshly compiled kernel and its cached copy round differently, and a
# search turns that into another design for the same seed. So loops that must vectorise hold no sum.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _build() -> str:
    """A name for all that compiled code depends on, so that a cache's files tell if it is cold."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    processor = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    features = get_host_cpu_features() if features is None else features
    tools = f"{sys.implementation.cache_tag} {numba.__version__} {processor} {features}"
    return hashlib.sha256(b"".join([*sources, tools.encode()])).hexdigest()[:10]


_BUILD = _build()


def _cached(decorator: Callable[..., Any], function: Any, **options: Any) -> Any:
    # Numba names a cache after the function, and checks only that function's own file for changes.
    function.__qualname__ = f"{function.__name__}_{_BUILD}"
    try:
        return decorator(cache=True, **options)(function)
    except RuntimeError:
        return decorator(**options)(function)


def kernel(function: Function) -> Function:
    """Compile on first call, without the GIL, and cache where a folder is writable."""
    return cast(Function, _cached(numba.njit, function, pipeline_class=OUTER, **_OPTIONS))


def apart(function: Any, signature: Any) -> Any:
    """Compile an `in_place` kernel now, for others to `call_at` its `address`.

    They hold no copy of it, so they and it can be compiled side by side.
    """
    options = {"error_model": "numpy", "_nrt": False, "pipeline_class": IN_PLACE}
    return _cached(partial(numba.cfunc, signature), function, **options)


def is_worth_compiling_ahead(name: str) -> bool:
    """Whether there is a cache for another process to fill, and this kernel is not in it yet."""
    folder = cast(Any, kernel(lambda: None)).stats.cache_path
    return folder is not None and not any(Path(folder).glob(f"*.{name}_{_BUILD}-*.nbi"))


def in_place(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the atomic reference count of each array.

    In a cost function those counts take longer than the arithmetic, and make threads contend.
    """
    options = {"_nrt": False, "pipeline_class": IN_PLACE, **_OPTIONS}
    return cast(Function, _cached(numba.njit, function, **options))


def inner(function: Function, **options: Any) -> Function:
    """Like `in_place`, for kernels that only other kernels call. It compiles in half the time."""
    options |= {"pipeline_class": INNER}
    return cast(
        Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS, **options)(function)
    )


def inlined(function: Function) -> Function:
    """An `inner` kernel pasted into its callers, so that loops vectorise and no call is made."""
    return cast(Function, inner(function, forceinline=True))


def compile_for(function: Any, *arguments: Any) -> None:
    function.compile(tuple(map(numba.typeof, arguments)))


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

"""Results kept on the immutable design that they describe, and freed with it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from .design import Design

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def per_design(
    function: Callable[Concatenate[Design, Arguments], Value],
) -> Callable[Concatenate[Design, Arguments], Value]:
    """Compute `function(design, *hashable)` once."""

    @wraps(function)
    def remembered(design: Design, /, *args: Any, **kwargs: Any) -> Value:
        memo = design.__dict__.setdefault("_memo", {})
        key = (function, args, *kwargs.items())
        if key not in memo:
            memo[key] = function(design, *args, **kwargs)
        return memo[key]

    return remembered

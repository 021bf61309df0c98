"""Timing that a busy machine disturbs little."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")


def timed(function: Callable[..., Value], *args: Any, **kwargs: Any) -> tuple[float, Value]:
    began = time.perf_counter()
    value = function(*args, **kwargs)
    return time.perf_counter() - began, value


def side_by_side(*functions: Callable[[], Any], rounds: int) -> list[float]:
    """Each function's median time. They take turns, so that all see the same machine."""
    times = [[timed(function)[0] for function in functions] for _ in range(rounds + 1)]
    return np.median(times[1:], axis=0).tolist()

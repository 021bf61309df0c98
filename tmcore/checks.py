"""Argument checks that raise `InputError` with the argument's name."""

from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any, cast

import numpy as np

from .errors import InputError
from .limits import MAX_HARMONIC
from .numpy_types import Floats, Ints


def shown(value: Any) -> str:
    """A user's value, short enough to quote in a message."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else text[:37] + "..."


def number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """A finite real number from `low` to `high`."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not abs(cast(float, value)) < 1e300
    ):
        raise InputError(f"{name} must be a finite number, not {shown(value)}")
    if not low <= float(value) <= high:
        raise InputError(f"{name} must be {_span(low, high)}, not {float(value):g}")
    return float(value)


def positive(name: str, value: Any, high: float = np.inf) -> float:
    """A finite number above zero and at most `high`."""
    if number(name, value) <= 0:
        raise InputError(f"{name} must be above 0, not {value:g}")
    return number(name, value, high=high)


def integer(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> int:
    """A whole number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if not low <= int(value) <= high:
        raise InputError(f"{name} must be {_span(low, high)}, not {shown(value)}")
    return int(value)


def choice(name: str, value: Any, options: Iterable[str]) -> str:
    """One of `options`."""
    options = list(options)
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {shown(value)}")
    return value


def angle(name: str, value: Any) -> float:
    """Degrees from broadside."""
    return number(f"{name} (degrees from broadside)", value, -90, 90)


def phi(name: str, value: Any) -> float:
    """Degrees from the x axis, in a planar array's plane."""
    return number(f"{name} (degrees from the x axis)", value, -360, 360) + 0.0


def level_below_peak(name: str, value: Any) -> float:
    """An SLL or SBL input as negative dB: -30 and 30 mean the same."""
    return -abs(number(f"{name} (dB)", value, -300, 300))


def gain(name: str, value: Any) -> float:
    """A gain in dBi."""
    return number(f"{name} (dBi)", value, -300, 300)


def snapshots(value: Any) -> float:
    """How many samples a power reading averages."""
    return number("the number of snapshots", value, 1, 1e18)


def whole(value: Any) -> Any:
    """JSON has one kind of number, so some programs write 1 as 1.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def optional(check: Callable[..., float], name: str, value: Any, *bounds: float) -> float | None:
    """None, or a value that passes another check."""
    return None if value is None else check(name, value, *bounds)


def numbers(name: str, values: Any, low: float = -np.inf, high: float = np.inf) -> Floats:
    """A fresh one-dimensional array of finite numbers from `low` to `high`."""
    try:
        given = np.asarray(values)
    except (TypeError, ValueError, OverflowError):
        given = np.asarray(None)
    if given.dtype.kind not in "fiu" or given.ndim > 1:
        raise InputError(f"{name} must be a list of real numbers")
    result = np.array(given, dtype=np.float64, ndmin=1)
    wrong = ~(np.isfinite(result) & (result >= low) & (result <= high))
    if wrong.any():
        index = int(wrong.argmax())
        number(f"{name} (entry {index + 1})", float(result[index]), low, high)
    return result


def harmonic_orders(harmonics: int | Iterable[int]) -> Ints:
    """Harmonic orders as an array, each within the limit."""
    orders = []
    for order in harmonics if isinstance(harmonics, Iterable) else [harmonics]:
        if abs(integer("a harmonic order", order)) > MAX_HARMONIC:
            raise InputError(
                f"harmonic order {shown(order)} is beyond the limit of {MAX_HARMONIC:,}"
            )
        orders.append(order)
    return np.array(orders, dtype=np.int64)


def _span(low: float, high: float) -> str:
    if high == np.inf:
        return f"at least {low:,.10g}"
    if low == -np.inf:
        return f"at most {high:,.10g}"
    return f"from {low:,.10g} to {high:,.10g}"

"""The base of the model classes: immutable values with param attributes."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np
import param

from ..checks import numbers
from ..errors import InputError
from ..numpy_types import Complexes, Floats

#: For each attribute. Otherwise param looks through every value for references, which is slow.
FIXED = {"constant": True, "allow_refs": False}

if TYPE_CHECKING:
    # param has no static types, and a class derived from it would have any attribute at all.
    class _Parameterized:
        param: Any

        def __init__(self, **values: Any) -> None: ...

else:
    _Parameterized = param.Parameterized


class Frozen(_Parameterized):
    """Compared by value and changed by `replace`, so it is safe to share, cache and undo."""

    def __init__(self, **values: Any) -> None:
        for value in values.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        super().__init__(**values)
        self._values = values

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some attributes changed."""
        return type(self)(**{**self._arguments(), **changes})

    def _arguments(self) -> dict[str, Any]:
        """What makes this value again."""
        return self._values

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, type(self)):
            return NotImplemented
        return all(
            np.array_equal(value, other._values[name])
            if isinstance(value, np.ndarray)
            else value == other._values[name]
            for name, value in self._values.items()
        )

    def __hash__(self) -> int:
        values = self._values.values()
        return hash(tuple((v + 0.0).tobytes() for v in values if isinstance(v, np.ndarray)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._arguments())

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self._values.items())
        return f"{type(self).__name__}({listed})"

    __str__ = __repr__


def _rebuild(kind: type[Frozen], values: dict[str, Any]) -> Frozen:
    return kind(**values)


def column(name: str, values: Any, length: int, low: float, high: float) -> Floats:
    """`length` checked numbers, from as many or from one that stands for all."""
    result = numbers(name, values, low, high)
    if np.ndim(values) == 0:
        return np.full(length, result[0])
    if len(result) != length:
        raise InputError(f"{name} has {len(result):,} entries, but {length:,} are needed")
    return result


def phasors(magnitude: Floats, phase_deg: Floats) -> Complexes:
    """Read-only complex values, exact at multiples of 90° so that cancellations are too."""
    quarters = np.round(phase_deg / 90.0)
    turned = np.array([1, 1j, -1, -1j])[quarters.astype(np.int64) % 4]
    result = magnitude * turned * np.exp(1j * np.radians(phase_deg - 90.0 * quarters))
    result.flags.writeable = False
    return result

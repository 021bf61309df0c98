"""Parameters that widgets edit and that a link saves."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import param

from tmcore import InputError, checks

_LONGEST_TEXT = 100_000


class IntegerList(param.Parameter):
    """A few whole numbers, held as a tuple and typed as "1, 2, 5", or as a `word` for none."""

    __slots__ = ["length", "most", "word"]

    def __init__(
        self,
        default: tuple[int, ...] = (),
        length: tuple[int, int] = (0, 256),
        most: int = 1000,
        word: str = "",
        **params: Any,
    ) -> None:
        self.length, self.most, self.word = length, most, word
        super().__init__(default=default, **params)

    def parse(self, value: Any) -> tuple[int, ...]:
        if isinstance(value, str):
            listed = "" if value.strip().lower() == self.word else value
            words = re.findall(r"[^\s,;]+", listed.replace("−", "-"))
            if not all(re.fullmatch(r"[+-]?[0-9]{1,9}", word) for word in words):
                raise InputError(
                    f"{self.label} must be whole numbers such as 1, 2"
                    + f", or {self.word}" * bool(self.word)
                )
            value = [int(word) for word in words]
        numbers = dict.fromkeys(checks.integer(self.label, n, -self.most, self.most) for n in value)
        checks.integer(f"the count of {self.label.lower()}", len(numbers), *self.length)
        return tuple(numbers)


class Settings(param.Parameterized):
    """Its public parameters are plain data, which come from the browser and so are checked."""

    def assign(self, name: str, value: Any) -> None:
        """Set a parameter to a value from outside."""
        parameter = self.param[name]
        if isinstance(parameter, IntegerList):
            value = parameter.parse(value)
        elif isinstance(parameter, param.Number) and not (value is None and parameter.allow_None):
            low, high = parameter.bounds
            check = checks.integer if isinstance(parameter, param.Integer) else checks.number
            value = check(parameter.label, value, low, high)
        elif isinstance(value, str) and len(value) > _LONGEST_TEXT:
            raise InputError(f"{parameter.label} is longer than {_LONGEST_TEXT:,} characters")
        try:
            parameter._validate(value)
        except (TypeError, ValueError):
            raise InputError(f"{parameter.label} cannot be {checks.shown(value)}") from None
        setattr(self, name, value)

    def saved(self) -> dict[str, Any]:
        """Every value, so that a link outlives a change of default."""
        return {name: getattr(self, name) for name in self.param if name != "name"}

    def restore(self, values: Mapping[str, Any]) -> None:
        """Take on whichever of the values this release knows and accepts."""
        with param.parameterized.batch_call_watchers(self):
            for name, value in values.items():
                if name in self.param and name != "name":
                    with suppress(InputError, TypeError):
                        self.assign(name, value)

    def edited(self, name: str) -> None:
        """Called after the user, not the program, has changed a parameter."""

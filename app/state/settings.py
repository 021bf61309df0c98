"""Parameters that widgets edit and that a link saves."""

import re
from collections.abc import Collection, Mapping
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
                    + (f", or {self.word}" if self.word else "")
                )
            value = [int(word) for word in words]
        numbers = dict.fromkeys(checks.integer(self.label, n, -self.most, self.most) for n in value)
        checks.integer(f"the count of {self.label.lower()}", len(numbers), *self.length)
        return tuple(numbers)


def typed_number(label: str, text: str) -> float | int | None:
    """What a person meant, with either decimal mark; None for an empty box."""
    plain = text.strip().replace("−", "-")
    if not plain:
        return None
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3}){2,}|[-+]?[1-9]\d{0,2}(?: \d{3})+", plain):
        plain = re.sub("[, ]", "", plain)
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        whole, decimal = plain.replace(",", ""), plain.replace(",", ".")
        raise InputError(f"{label}: {plain} may be {whole} or {decimal}; type one of those")
    if (
        not re.fullmatch(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?", plain[:99], re.I | re.A)
        or plain[99:]
    ):
        raise InputError(f"{label} must be a number, not {checks.shown(text)}")
    return checks.whole(float(plain.replace(",", ".")))


class Settings(param.Parameterized):
    """Its public parameters are plain data, which come from the browser and so are checked."""

    def assign(self, name: str, value: Any) -> None:
        """Set a parameter to a value from outside."""
        parameter = self.param[name]
        if isinstance(parameter, param.Number) and isinstance(value, str):
            value = typed_number(parameter.label, value)
            if value is None and not parameter.allow_None:
                raise InputError(f"{parameter.label} needs a number")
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

    def reset(self, keep: Collection[str] = ()) -> None:
        """Go back to the defaults."""
        self.restore({name: self.param[name].default for name in self.param if name not in keep})

    def edited(self, name: str) -> None:
        """Called after the user, not the program, has changed a parameter."""

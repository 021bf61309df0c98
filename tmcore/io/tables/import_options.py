"""What a user can supply where a file does not say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

from ... import checks
from ...errors import InputError
from . import units

DECIMAL_MARKS = ("point", "comma")
LEVEL_SCALES = ("db", "power", "field")
MATRIX_ROWS = ("theta", "phi")
FACINGS = ("z", "x", "y", "minus-z", "minus-x", "minus-y")
UNIT_CHOICES = {
    "time_unit": (*units.PER_PERIOD, *units.PER_SECOND),
    "length_unit": units.LENGTH_UNITS,
    "phase_unit": units.PHASE_UNITS,
}


@dataclass(frozen=True)
class TableOptions:
    """How to find a table in a file and read its cells. Lists may be comma-separated text."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    columns: Sequence[str] = ()
    ignore: Sequence[str] = ()

    @classmethod
    def given(cls, options: dict[str, Any]) -> Self:
        """Checked options. None and "" count as not given, as from an empty form field."""
        for name in options:
            checks.choice("an import option", name, (field.name for field in fields(cls)))
        stated = {
            name: _checked(name, value)
            for name, value in options.items()
            if value is not None and value != ""
        }
        return cls(**stated)


@dataclass(frozen=True)
class DesignOptions(TableOptions):
    """A unit here applies to the columns that state none."""

    carrier_hz: float | None = None
    modulation_hz: float | None = None
    spacing: float | None = None
    time_unit: str = ""
    length_unit: str = ""
    phase_unit: str = ""


@dataclass(frozen=True)
class ElementOptions(TableOptions):
    """`scale` is that of levels whose header states none: dB, linear power or linear field.

    `boresight_deg` is the file's angle at broadside, and `matrix_rows` the angle down a matrix.
    `facing` is the axis of a sphere that is the array's normal.
    """

    scale: str = ""
    angle_unit: str = ""
    boresight_deg: float | None = None
    frequency_hz: float | None = None
    matrix_rows: str = ""
    facing: str = ""


def _checked(name: str, value: Any) -> Any:
    if name in ("carrier_hz", "modulation_hz"):
        return checks.number(f"the {name.removesuffix('_hz')} frequency (Hz)", value, 1e-6, 1e18)
    if name == "frequency_hz":
        return checks.number("the frequency (Hz)", value, 1e-6, 1e18)
    if name == "boresight_deg":
        return checks.number("the boresight (degrees)", value, -360, 360)
    if name == "spacing":
        return checks.positive(name, value)
    if name in ("columns", "ignore"):
        names = value.split(",") if isinstance(value, str) else value
        if not isinstance(names, Sequence) or not all(isinstance(one, str) for one in names):
            raise InputError(f"{name} must be a list of column names")
        return tuple(one.strip() for one in names)
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {checks.shown(value)}")
    if name in UNIT_CHOICES or name == "angle_unit":
        unit = units.unit_named(units.words(value)) or value
        choices = UNIT_CHOICES.get(name, units.PHASE_UNITS)
        return checks.choice(f"the {name.replace('_', ' ')}", unit, choices)
    if name == "matrix_rows":
        return checks.choice("the angle down the rows", value.lower(), MATRIX_ROWS)
    if name == "facing":
        axis = value.lower().removeprefix("+")
        return checks.choice("the axis that faces out", re.sub("^-", "minus-", axis), FACINGS)
    if name == "scale":
        return checks.choice("the level scale", value.lower(), LEVEL_SCALES)
    if name == "decimal":
        return {"point": ".", "comma": ","}[checks.choice("the decimal mark", value, DECIMAL_MARKS)]
    return value

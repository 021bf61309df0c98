"""A timing table's columns, converted to the units that a design stores."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ... import checks
from ...errors import Question
from ...limits import MAX_MAGNITUDE
from ...numpy_types import Floats
from ..tables import units
from ..tables.column import Column
from ..tables.import_options import DesignOptions

_NEEDS = {
    "modulation_hz": "the modulation frequency",
    "carrier_hz": "the carrier frequency",
    "columns": "a column period_ticks",
}


@dataclass
class Fields:
    """Columns by field, with the unit that each header states and what is known besides.

    `is_standard` marks the timing table's own header, whose units are never in doubt, and
    `has_own_names` a part of it.
    """

    columns: dict[str, Column]
    header_units: dict[str, str]
    options: DesignOptions
    notes: list[str]
    is_standard: bool
    has_own_names: bool
    hides_percent: bool
    comments: list[str]
    #: Whether the array had to be turned, to lie along x or in the x-y plane.
    is_turned: bool = False

    def __post_init__(self) -> None:
        self.carrier_hz = self.options.carrier_hz or self._frequency("carrier")
        self.modulation_hz = self.options.modulation_hz or self._frequency("modulation")
        self._period_ticks = None
        if "period" in self and not self._is_one_period():
            period = self.constant("period", self._periods("period"))
            if self.header_units["period"] == "ticks":
                self._period_ticks = period
            else:
                self.modulation_hz = self.modulation_hz or 1 / period

    def _is_one_period(self) -> bool:
        """Whether the period column only says that the times are fractions of it."""
        unit = self.options.time_unit
        if self.has_unit("period") or unit in units.PER_SECOND:
            return False
        is_one = bool((self["period"].quantities()[0] == 1).all())
        if unit and not is_one:
            self.notes.append(f"The period in {self['period'].label} has no unit and was not used.")
        return is_one or bool(unit)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def __getitem__(self, field: str) -> Column:
        return self.columns[field]

    def has_unit(self, field: str) -> bool:
        """Whether the header or a cell states one."""
        return bool(self.header_units[field]) or any(self[field].quantities()[1])

    def constant(self, field: str, values: Floats) -> float:
        """The one positive value that every row of a column has."""
        self[field].refuse_where(values != values[0], "differs from the first row's")
        self[field].refuse_where(values < 1e-100, "must be above 0")
        return float(values[0])

    def times(self, field: str) -> Floats:
        """In periods."""

        def convert(values: Floats, unit: str) -> Floats:
            if unit in units.PER_SECOND:
                rate = self._needed(self.modulation_hz, field, unit, "modulation_hz")
                return values * rate / units.PER_SECOND[unit]
            if unit == "ticks":
                return values / self._needed(self._period_ticks, field, unit, "columns")
            return values / units.PER_PERIOD[unit]

        self._heed_comments(field, "time_unit", units.PER_SECOND)
        self._heed_comments(field, "time_unit", ["percent", "deg"], "time|dur|duty|start|tau|pulse")
        return self._converted(
            field, units.TIME_UNITS, self.options.time_unit or "fraction", convert
        )

    def lengths(self, field: str) -> Floats:
        """In wavelengths."""

        def convert(values: Floats, unit: str) -> Floats:
            if unit == "wavelengths":
                return values
            carrier = self._needed(self.carrier_hz, field, unit, "carrier_hz")
            return values * units.METRES[unit] * carrier / units.LIGHT_SPEED

        self._heed_comments(field, "length_unit", units.METRES)
        default = self.options.length_unit or "wavelengths"
        return self._converted(field, units.LENGTH_UNITS, default, convert)

    def amplitudes(self, field: str) -> Floats:
        """As voltage ratios."""

        def convert(values: Floats, unit: str) -> Floats:
            if unit == "db":
                return 10 ** (np.minimum(values, 1000) / 20)
            values = values / {"percent": 100, "mw": 1000}.get(unit, 1)
            if unit in ("w", "mw") or field == "power":
                self[field].refuse_where(values < 0, "is a negative power")
                return np.sqrt(values)
            return values

        named = ["db", "percent", *([] if field == "power" else ["w"])]
        self._heed_comments(field, "columns", named, "amp|mag|weight|power")
        return self._bounded(
            field, self._converted(field, units.AMPLITUDE_UNITS, "linear", convert)
        )

    def phases(self, field: str) -> Floats:
        """In degrees."""

        def convert(values: Floats, unit: str) -> Floats:
            return np.degrees(values) if unit == "rad" else values

        self._heed_comments(field, "phase_unit", ["rad"])
        values = self._converted(
            field, units.PHASE_UNITS, self.options.phase_unit or "deg", convert
        )
        if values.any() and not self.options.phase_unit and not self.has_unit(field):
            if np.abs(values).max() < 2 * np.pi + 0.01:
                self[field].refuse_where(
                    values != 0,
                    "may be degrees or radians: set the phase unit to deg or rad",
                    "phase_unit",
                )
            self.notes.append(f"The unit of {self[field].label} was taken to be degrees.")
        return self._bounded(field, values)

    def _heed_comments(
        self, field: str, option: str, named: Iterable[str], about: str = ""
    ) -> None:
        """A unit in prose may be the column's, or of something else: only the user can tell."""
        if self.is_standard or getattr(self.options, option) or self.has_unit(field):
            return
        for line in self.comments:
            found = units.units_in_prose(line).intersection(named)
            if found and re.search(about, line, re.I) and self[field].quantities()[0].any():
                raise Question(
                    f"{self[field].label} has no unit, but the comment {checks.shown(line)} names "
                    f"{min(found)}: say which unit it has"
                    + (f", as in {field} ({min(found)})" if option == "columns" else ""),
                    option,
                )

    def _frequency(self, field: str) -> float | None:
        if field not in self:
            return None
        if not self.has_unit(field):
            self.notes.append(f"The frequency in {self[field].label} has no unit and was not used.")
            return None
        hertz = self._converted(
            field, tuple(units.HERTZ), "", lambda values, unit: values * units.HERTZ[unit]
        )
        return self.constant(field, hertz)

    def _periods(self, field: str) -> Floats:
        """In seconds, or in ticks as they stand."""
        default = self.options.time_unit if self.options.time_unit in units.PER_SECOND else ""
        return self._converted(
            field,
            (*units.PER_SECOND, "ticks"),
            default,
            lambda values, unit: values / units.PER_SECOND.get(unit, 1.0),
        )

    def _bounded(self, field: str, values: Floats) -> Floats:
        self[field].refuse_where(np.abs(values) > MAX_MAGNITUDE, "is too large")
        return values

    def _needed(self, value: float | None, field: str, unit: str, option: str) -> float:
        if value is None:
            raise Question(f"{self[field].label} is in {unit}: supply {_NEEDS[option]}", option)
        return value

    def _converted(
        self,
        field: str,
        allowed: tuple[str, ...],
        default: str,
        convert: Callable[[Floats, str], Floats],
    ) -> Floats:
        """A cell's own unit comes first, then its header's, then the default."""
        column, stated = self[field], self.header_units[field]
        values, cell_units = column.quantities()
        found = set(cell_units)
        if self.hides_percent and stated == "percent" and found == {""} and values.max() <= 1:
            cause = (
                "may be a cell that shows 100 times as much: name the columns, with (%) or without"
            )
            column.refuse_where(values > 0, cause, "columns")
        for unit in sorted(found):
            chosen = np.array(cell_units) == unit if len(found) > 1 else np.full(len(values), True)
            if not unit and not stated and found - {"", "percent"}:
                column.refuse_where(chosen & (values != 0), "has no unit, but other cells have")
            if (meant := unit or stated or default) not in allowed:
                fault = f"cannot be in {meant}" if meant else "needs a unit"
                column.refuse_where(
                    chosen,
                    f"{fault}: put one of {', '.join(allowed)} in the header",
                    "time_unit" if field == "period" and not meant else "columns",
                )
            values = np.where(chosen, convert(np.where(chosen, values, 0.0), meant), values)
        return values

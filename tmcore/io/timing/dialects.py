"""What a table's format says by definition: a preamble's units, and solvers' own columns."""

import re
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError
from ...numpy_types import Bools
from ..tables import units
from ..tables.column import Column, listing
from ..tables.import_options import DesignOptions
from ..tables.table import Table

_CST_ARRAY, _ROTATIONS = {"x", "y", "z", "phase", "phi", "theta"}, ("phi", "theta", "gamma")
_UNIT = re.compile(r"\s*(?:length )?units?\s*[:=]\s*(.+)", re.I)
_FREQUENCY = re.compile(
    r"\s*(?:design |carrier )?frequency\s*[:=]\s*(\d+\.?\d*(?:e[-+]?\d+)?)\s*([kmg]?hz)\s*", re.I
)
_SETTING = re.compile(r"[\w ]{1,40}[:=]\s*[-+]?\.?\d")


def _names(table: Table) -> list[str]:
    return [" ".join(units.words(header)) for header in table.headers]


def is_cst_array(table: Table) -> bool:
    return set(_names(table)) >= _CST_ARRAY


def defined_options(table: Table, options: DesignOptions, notes: list[str]) -> DesignOptions:
    """With the length unit and the frequency that the lines above the table state."""
    for line in (row.text for row in table.titles):
        if found := _UNIT.fullmatch(line):
            unit = units.unit_named(units.words(found[1]))
            if unit in units.LENGTH_UNITS:
                options = replace(options, length_unit=unit)
            elif is_cst_array(table) and not options.length_unit:
                raise InputError(f"{checks.shown(found[1])} is not a known unit of length")
        elif found := _FREQUENCY.fullmatch(line):
            hertz = float(found[1]) * units.HERTZ[found[2].lower()]
            if options.carrier_hz is None:
                options = replace(
                    options, carrier_hz=checks.number("the frequency (Hz)", hertz, 1e-6, 1e18)
                )
            elif abs(options.carrier_hz - hertz) > 1e-9 * hertz:
                notes.append(f"The carrier given replaces the file's {found[1]} {found[2]}.")
        elif _SETTING.match(line):
            notes.append(f"The line {checks.shown(line.strip())} above the table was not used.")
    if is_cst_array(table) and not options.phase_unit:
        return replace(options, phase_unit="deg")
    return options


def solver_columns(table: Table) -> dict[int, str]:
    """The places of CST's element rotations and of HFSS's switch for terminating a source."""
    names = _names(table)
    if is_cst_array(table):
        return {place: "rotation" for place, name in enumerate(names) if name in _ROTATIONS}
    is_hfss = names[:1] == ["source"] and "terminated" in names
    return {names.index("terminated"): "terminated"} if is_hfss else {}


def check_rotation(column: Column, notes: list[str]) -> None:
    angles = column.quantities()[0]
    cause = "turns this element otherwise than the first, but all must have one pattern"
    column.refuse_where(angles != angles[0], cause)
    if angles[0]:
        notes.append(f"The elements' rotation in {column.label} was not used.")


def terminated(column: Column, notes: list[str]) -> Bools:
    """The sources that HFSS does not drive."""
    spelled = {"": "0", "false": "0", "true": "1"}
    cells = [spelled.get(cell.lower(), cell) for cell in column.cells]
    values = replace(column, cells=cells).quantities()[0]
    column.refuse_where(~np.isin(values, (0, 1)), "is neither 0 nor 1")
    idle = values == 1
    if rows := [str(column.rows[at]) for at in np.flatnonzero(idle).tolist()]:
        notes.append(f"Terminated sources have an amplitude of 0: rows {listing(rows)}.")
    return idle

"""Complex patterns in a table: element, angle, level and phase, or real and imaginary parts."""

import re
from collections.abc import Iterator

import numpy as np

from ... import checks
from ...errors import Question
from ...model.frozen import phasors
from ...numpy_types import Complexes, Floats
from ..elements.names import Level, angle_name, is_other_result, level_column
from ..elements.roles import UNSTATED
from ..elements.samples import Drive, groups
from ..elements.solver_text import WATTS_OF_A_VOLT
from ..elements.values import decibels_in, degrees_in, row_limit
from ..tables.column import Column, listing, with_decimal_mark
from ..tables.containers import errors_naming
from ..tables.import_options import ElementOptions
from ..tables.table import Table
from ..tables.units import naturally, words
from .port import Port, cartesian, far_field

_ELEMENT = {"element", "port", "antenna", "channel", "elem", "n", "ch"}
_PARTS = {"phase": "phase", "arg": "phase", "ang": "phase", "cang": "phase"}
_PARTS |= {"re": "real", "real": "real", "im": "imag", "imag": "imag", "imaginary": "imag"}
_POLARISATION = re.compile(r"theta|phi|cross|xpol|copol|\bco\b|horiz|vert|[lr]hcp|left|right")
_PAIRS = ({"level", "phase"}, {"real", "imag"})


def _part_of(header: str) -> tuple[str, str] | None:
    """The polarisation that a column is of, if it names one, and which part of that it holds."""
    parts = words(header)
    if angle_name(header) or not parts:
        return None
    found = _POLARISATION.search(" ".join(parts))
    # HFSS's rE is a field, and no real part.
    named = [word for word in parts if word in _PARTS and (word != "re" or "rE" not in header)]
    kind = "real" if header.lower().startswith("re(") else _PARTS[named[0]] if named else ""
    if not kind and not level_column(header):
        return None
    return found[0] if found else "", kind or "level"


def _is_element(header: str) -> bool:
    first, *rest = words(header) or [""]
    return first in _ELEMENT and set(rest) <= {"number", "no", "id", "index", "name"}


def is_field_header(header: str) -> bool:
    return bool(_is_element(header) or angle_name(header) or _part_of(header))


def _components(headers: list[str]) -> dict[str, dict[str, int]]:
    """For each polarisation that is given whole, the places of its two columns."""
    found: dict[str, dict[str, int]] = {}
    for place, part in enumerate(map(_part_of, headers)):
        if part and found.setdefault(part[0], {}).setdefault(part[1], place) != place:
            twins = listing([checks.shown(headers[at]) for at in (found[part[0]][part[1]], place)])
            raise Question(f"the columns {twins} say the same thing: rename one", "columns")
    whole = {name: each for name, each in found.items() if any(p <= each.keys() for p in _PAIRS)}
    if not 0 < len(whole) <= 2:
        raise Question(
            "an antenna's pattern needs a level and a phase, or a real and an imaginary part, for "
            f"one or two polarisations: found {listing(list(map(checks.shown, headers)), 8)}",
            "columns",
        )
    return dict(sorted(whole.items(), key=lambda item: item[0] != "theta"))


def _values(
    columns: dict[int, Column], places: dict[str, int], options: ElementOptions, notes: list[str]
) -> tuple[Complexes, Level]:
    if places.keys() >= {"real", "imag"}:
        real, imag = (columns[places[part]].quantities()[0] for part in ("real", "imag"))
        return real + 1j * imag, UNSTATED
    level, phase = columns[places["level"]], columns[places["phase"]]
    kind = level_column(level.header) or UNSTATED
    decibels, assumed = decibels_in(level, kind, options.scale)
    notes.extend(assumed)
    turns, units = phase.quantities()
    named = {*words(phase.header), *units}
    is_radians = any(word.startswith("rad") for word in named)
    if not is_radians and not any(word.startswith("deg") for word in named):
        if not options.angle_unit and 0 < np.abs(turns).max() < 2 * np.pi + 0.1:
            message = f"the phases of {phase.label} may be in degrees or in radians"
            raise Question(message, "angle_unit")
        is_radians = options.angle_unit == "rad"
    return phasors(10 ** (decibels / 20), np.degrees(turns) if is_radians else turns), kind


def _angles(columns: list[Column], options: ElementOptions) -> tuple[Floats, Floats]:
    named = {name: column for column in columns if (name := angle_name(column.header))}
    if not named or (len(named) > 1 and named.keys() != {"Theta", "Phi"}) or list(named) == ["Phi"]:
        raise Question(
            "the directions must be one column of angles from broadside, or theta and phi",
            "columns",
        )
    phi = named.pop("Phi", None)
    theta = degrees_in(named.popitem()[1], options)
    return theta, np.zeros(len(theta)) if phi is None else degrees_in(phi, options)


def table_ports(
    table: Table, label: str, options: ElementOptions, notes: list[str]
) -> Iterator[Port]:
    """One for each element that the table names, in the order of their numbers."""
    components, headers = _components(table.headers), table.headers
    known = [at for at, header in enumerate(headers) if is_field_header(header)]
    table.harmless.update(at for at, name in enumerate(headers) if is_other_result(name))
    taken = table.columns(known, row_limit(False))
    numeric = with_decimal_mark([c for c in taken if not _is_element(c.header)], options.decimal)
    columns = {column.index: column for column in (*taken, *numeric)}
    theta, phi = _angles(numeric, options)
    read = [_values(columns, places, options, notes) for places in components.values()]
    values, drive = np.array([each for each, _ in read]), Drive()
    if list(components) == ["theta", "phi"]:
        values = cartesian(theta, phi, values)
    elif len(components) == 1 and "" not in components:
        notes.append("The table gives one polarisation, so the other counts as nothing.")
    if all(kind.is_gain and "dir" not in kind.quantity.lower() for _, kind in read):
        drive = Drive(np.sqrt(WATTS_OF_A_VOLT))
    owners = {c.header: list(c.cells) for c in taken if _is_element(c.header)}
    if len(owners) > 1:
        raise Question("several columns name the element: rename all but one", "columns")
    rows = np.array(taken[0].rows)
    for key, at in sorted(groups(owners, len(theta)), key=lambda group: naturally(f"{group[0]}")):
        name = key[0][1] if key else ""
        element = f"element {name}" if name else ""
        with errors_naming(element):
            found = far_field(theta[at], phi[at], values[:, at], rows[at])
        yield Port(element or label, found, drive=drive, name=name)

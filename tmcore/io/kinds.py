"""Files that are no design, but that another of our readers takes."""

import re
from contextlib import suppress

from ..errors import InputError, OtherKind
from .documents.design_file import parse_json
from .documents.goals_file import FORMAT
from .elements.formats import pattern_format
from .elements.matrix import is_matrix
from .elements.names import angle_name, complex_part, is_pattern_header
from .tables.table import Table
from .tables.units import words
from .timing.code_matrix import slot_headers
from .timing.names import PLACE_FIELDS, field_named, place_headings

_AS_ELEMENT = "not an array: open it as the element pattern"
_LEVELS = re.compile(r"gain|dir|\bdb|level|pattern|total|\br e\b|\br?e ?(?:theta|phi)")


def refuse_other_text(text: str, is_json: bool) -> None:
    if found := pattern_format(text):
        raise OtherKind(f"the file is {found.name}, {_AS_ELEMENT}", "element")
    data = None
    with suppress(InputError):
        data = parse_json(text) if is_json and '"tmlab-design"' not in text else None
    if not isinstance(data, dict):
        return
    if data.get("format") == FORMAT or ("format" not in data and data.keys() & {"beams", "nulls"}):
        raise OtherKind("the file states goals, and is no design: open it as goals", "beams")


def refuse_other_table(table: Table) -> None:
    """A far-field report has columns, such as Phi and Gain, that would pass for weights."""
    if slots := slot_headers(table):
        message = "the table is a space-time code: open it as a code's matrix"
        raise OtherKind(message, "code", slots)
    fields = set(map(field_named, table.headers))
    if place_headings(table) or fields & {*PLACE_FIELDS, "duration", "start", "end"}:
        return
    names = [" ".join(words(header)) for header in table.headers]
    swept = any(angle_name(header) not in (None, "Phi") for header in table.headers)
    if "element" in fields:
        at = list(map(field_named, table.headers)).index("element")
        owners = [row.cells[at] for row in table.sample if at < len(row.cells)]
        if swept and len(set(owners)) < len(owners):
            raise OtherKind(
                "the table has a pattern for each element: open it as antennas", "antennas"
            )
        return
    is_weights = any(name.startswith(("amp", "weight")) for name in names)
    has_levels = any(map(_LEVELS.search, names)) or all(map(is_pattern_header, table.headers))
    has_levels |= any(map(complex_part, table.headers))
    is_sweep = swept and has_levels and not is_weights
    if is_sweep or (fields <= {"", "phase", "amplitude"} and is_matrix(table)):
        raise OtherKind(f"the table is a far-field pattern, {_AS_ELEMENT}", "element")

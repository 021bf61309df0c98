"""The FILE argument and the options that say how to read it."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, Question
from ..io.designs import Imported, read_design
from ..io.disk import read_file
from ..io.elements.cuts import ANGLE_CONVENTIONS
from ..io.elements.reader import ImportedElement, element_for
from ..io.tables.import_options import (
    DECIMAL_MARKS,
    FACINGS,
    LEVEL_SCALES,
    MATRIX_ROWS,
    UNIT_CHOICES,
)
from ..io.tables.units import HERTZ
from ..model.design import Design
from ..model.element import ElementPattern

_TABLE_OPTIONS = ("encoding", "sheet", "decimal", "columns", "ignore")
_ELEMENT_FLAGS = {
    "scale": "level_scale",
    "angle_unit": "angle_unit",
    "boresight_deg": "boresight",
    "frequency_hz": "frequency",
    "matrix_rows": "matrix_rows",
    "facing": "facing",
}
_DESIGN_OPTIONS = ("carrier_hz", "modulation_hz", "spacing", *UNIT_CHOICES)


def frequency(text: str) -> float:
    """An argparse type for hertz written as 2.4e9 or 2.4GHz."""
    found = re.fullmatch(r"(.*?)\s*([kMG]?Hz)?", text, re.IGNORECASE | re.DOTALL)
    number, unit = found.groups("Hz") if found else (text, "Hz")
    return float(number) * HERTZ[unit.lower()]


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a design file, or a timing or weight table")
    group = parser.add_argument_group("where FILE does not say")
    for name in ("carrier", "modulation"):
        group.add_argument(
            f"--{name}",
            dest=f"{name}_hz",
            type=frequency,
            metavar="HZ",
            help=f"the {name} frequency, such as 2.4e6 or 2.4MHz",
        )
    group.add_argument("--spacing", type=float, metavar="D", help="in wavelengths (default: 0.5)")
    for name, choices in UNIT_CHOICES.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="UNIT", help=", ".join(choices))
    add_table_options(group)
    add_element(parser)


def add_element(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--element", metavar="isotropic|dipole|cos:Q|patch:Q|FILE", help="the element pattern"
    )
    group = parser.add_argument_group("for an element pattern's file")
    add_own_table_options(group, "element")
    add_cut_options(group)


def add_own_table_options(group: argparse._ActionsContainer, file: str) -> None:
    """For a second file beside FILE."""
    for name in _TABLE_OPTIONS:
        group.add_argument(f"--{file}-{name}", metavar="TEXT", help=f"its own --{name}")


def add_table_options(group: argparse._ActionsContainer) -> None:
    group.add_argument("--columns", metavar="NAMES", help="column names, such as start,duration")
    group.add_argument("--ignore", metavar="NAMES", help="columns to ignore, such as notes,tau2")
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet or a .mat file's struct")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251")


def add_cut_options(group: argparse._ActionsContainer) -> None:
    group.add_argument("--cut", metavar="NAME", help="such as Phi=90 (default: the first)")
    group.add_argument("--convention", choices=ANGLE_CONVENTIONS, help="the angle convention")
    group.add_argument("--level-scale", choices=LEVEL_SCALES, help="of levels with no unit")
    group.add_argument("--angle-unit", metavar="UNIT", help="deg or rad, for angles with no unit")
    group.add_argument("--boresight", type=float, metavar="DEG", help="the angle at broadside")
    group.add_argument(
        "--frequency", type=frequency, metavar="HZ", help="take the nearest (default: the carrier)"
    )
    group.add_argument("--matrix-rows", choices=MATRIX_ROWS, help="the angle down a matrix")
    group.add_argument(
        "--facing", metavar="AXIS", help=f"the array's normal in it: {', '.join(FACINGS)}"
    )


def element_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, flag) for name, flag in _ELEMENT_FLAGS.items()}


def flag_for(option: str) -> str:
    """The flag that stands for a reader's keyword."""
    return "--" + _ELEMENT_FLAGS.get(option, option).removesuffix("_hz").replace("_", "-")


def table_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _TABLE_OPTIONS}


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print("note:", note, file=sys.stderr)


def read_input(options: argparse.Namespace) -> Design:
    """The design that `add_input`'s options describe. What was assumed goes to stderr."""
    imported = import_input(options)
    print_notes(imported.notes)
    return imported.design


def import_input(options: argparse.Namespace) -> Imported:
    """The design with its notes unprinted, so that a later error can be the only line."""
    given = {name: getattr(options, name) for name in _DESIGN_OPTIONS}
    found = read_design(read_file(options.file), options.file, **given, **table_options(options))
    design, notes = with_element(found.design, options)
    return Imported(design, found.notes + notes)


def with_element(design: Design, options: argparse.Namespace) -> tuple[Design, tuple[str, ...]]:
    """The design with the pattern of `add_element`'s options, and what was assumed."""
    if options.element is None:
        return design, ()
    if design.antennas is not None:
        raise InputError("the design has real antennas, which take the place of --element")
    if (pattern := _formula(options.element)) is None:
        element = _element_file(options, design)
        return design.replace(element=element.pattern), element.notes
    if design.array.is_planar and pattern.kind == "cosine":
        note = "On a planar array cos:Q is patch:Q: from the normal, with nothing behind."
        return design.replace(element=pattern.replace(kind="patch")), (note,)
    return design.replace(element=pattern), ()


def _formula(text: str) -> ElementPattern | None:
    if text in ("isotropic", "dipole", "patch"):
        return ElementPattern(text)
    name, colon, number = text.partition(":")
    if not colon or name not in ("cos", "patch"):
        return None
    try:
        exponent = float(number)
    except ValueError:
        raise InputError(
            f"--element {text} needs a number after the colon, as in {name}:1.5"
        ) from None
    return ElementPattern("cosine" if name == "cos" else name, q=exponent)


def _element_file(options: argparse.Namespace, design: Design) -> ImportedElement:
    if not os.path.lexists(options.element):
        raise InputError(
            f"--element {options.element} is not isotropic, dipole, cos:Q, patch:Q "
            "or an existing file"
        )
    data = read_file(options.element, of_patterns=True)
    with file_options(options) as given:
        return element_for(design, data, options.element, options.cut, options.convention, **given)


@contextmanager
def file_options(options: argparse.Namespace, file: str = "element") -> Iterator[dict[str, Any]]:
    """Those of a second file. A question about it then names their flags, and not FILE's."""
    own = {name: getattr(options, f"{file}_{name}") for name in _TABLE_OPTIONS}
    try:
        yield element_options(options) | own if file == "element" else own
    except Question as question:
        question.options = tuple(
            f"{file}_{name}" if name in _TABLE_OPTIONS else name for name in question.options
        )
        raise

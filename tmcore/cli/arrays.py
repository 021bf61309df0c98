"""The options that describe a new array, and `tmcore array`."""

import argparse
from typing import Any

from ..errors import InputError, Question
from ..io.designs import read_design
from ..io.disk import read_file
from ..model.array import AntennaArray, LinearArray
from ..model.design import Design
from ..model.planar_array import PlanarArray
from .common import Commands, add_output, deliver, integer_list, number_list
from .inputs import add_element, flag_for, print_notes, with_element

_OF_A_LATTICE = ("rows", "row_spacing", "triangular", "radius")


def add_new_array(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the array")
    kind, add = group.add_mutually_exclusive_group(required=True), group.add_argument
    kind.add_argument("--elements", type=int, metavar="N", help="of a line, or in each row")
    kind.add_argument("--rings", type=integer_list, metavar="N,N", help="the elements of each ring")
    kind.add_argument("--array", metavar="FILE", help="the array of a design file or a table")
    add("--spacing", type=float, metavar="D", help="in wavelengths (default: 0.5)")
    add("--rows", type=int, metavar="M", help="make it a planar lattice")
    add(
        "--row-spacing",
        type=float,
        metavar="D",
        help="along y, in wavelengths (default: from --spacing)",
    )
    add("--triangular", action="store_true", default=None, help="move every other row along")
    add("--radius", type=float, metavar="R", help="keep a lattice's elements within this circle")
    add("--radii", type=number_list, metavar="R,R", help="of the rings, in wavelengths")
    add_element(parser)


def new_design(options: argparse.Namespace) -> Design:
    """The array that `add_new_array`'s options describe, with every element on."""
    names = ("spacing", *_OF_A_LATTICE, "radii")
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    if options.array is not None:
        _refuse_others(given, "--array", ())
        design = _loaded(options.array)
    else:
        design = Design(_array(options, given))
    design, notes = with_element(design, options)
    print_notes(notes)
    return design


def _loaded(path: str) -> Design:
    try:
        found = read_design(read_file(path), path)
    except Question as question:
        flags = " or ".join(map(flag_for, question.options))
        raise InputError(f"{question} (first run tmcore convert, with {flags})") from None
    print_notes(found.notes)
    return found.design


def _array(options: argparse.Namespace, given: dict[str, Any]) -> AntennaArray:
    if options.rings is not None:
        _refuse_others(given, "--rings", ("radii",))
        return PlanarArray.rings(options.rings, given.get("radii", ()))
    if "rows" not in given:
        _refuse_others(given, "a line, which has no --rows", ("spacing",))
        return LinearArray.uniform(options.elements, **given)
    _refuse_others(given, "a lattice", ("spacing", *_OF_A_LATTICE))
    return PlanarArray.lattice(options.elements, **given)


def _refuse_others(given: dict[str, Any], kind: str, used: tuple[str, ...]) -> None:
    if others := given.keys() - set(used):
        raise InputError(f"{flag_for(min(others))} does not go with {kind}")


def register(commands: Commands) -> None:
    parser = commands.add_parser("array", help="lay out a line, a lattice or rings, and taper it")
    add_new_array(parser)
    add = parser.add_argument
    add("--taper", metavar="NAME", help="such as chebyshev or taylor (default: none)")
    add(
        "--sll",
        type=float,
        default=-30.0,
        metavar="DB",
        help="the taper's sidelobe level (default: -30)",
    )
    add(
        "--nbar",
        type=int,
        default=4,
        metavar="K",
        help="the taper's nearly equal sidelobes, plus one (default: 4)",
    )
    add("--spread", choices=("separable", "radial"), help="default: to suit the outline")
    add(
        "--to",
        choices=("durations", "amplitudes"),
        default="durations",
        help="what the taper sets (default: durations)",
    )
    add_output(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    design = new_design(options)
    from ..synthesis.methods.tapers.methods import apply_taper

    if options.taper is not None:
        shape = {name: getattr(options, name) for name in ("nbar", "spread", "to")}
        design = apply_taper(design, options.taper, sll_db=options.sll, **shape)
    deliver(design, options.output)

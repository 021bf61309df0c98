"""`tmcore convert`, `tmcore export` and `tmcore element`."""

import argparse
from dataclasses import fields
from pathlib import Path

import numpy as np

from ..io.designs import check_destination, load, save
from ..io.disk import check_writable, read_file
from ..io.elements.reader import element_cuts, read_element
from ..io.elements.sphere import field_db
from ..io.export.export_options import DEFAULT_TICKS, DRIVES, VIEWS, ExportOptions
from ..io.export.kinds import EXPORTS, export, kind_for
from ..model.design import Design
from .common import Commands, add_output, figure, integer_list
from .inputs import (
    add_cut_options,
    add_input,
    add_table_options,
    element_options,
    import_input,
    print_notes,
    table_options,
)

_PREVIEW_STEP_DEG = 10
_PREVIEW_RANGE_DB = 40


def register(commands: Commands) -> None:
    convert = commands.add_parser("convert", help="turn any table into a design file, or back")
    add_input(convert)
    add_output(convert)
    convert.set_defaults(run=_convert)

    _register_export(commands)

    element = commands.add_parser("element", help="preview an element pattern's file")
    element.add_argument("file", metavar="FILE", help="from a solver or a chamber, or a table")
    element.add_argument("--list", action="store_true", help="only list the cuts")
    add_cut_options(element)
    add_table_options(element)
    element.set_defaults(run=_element)


def _register_export(commands: Commands) -> None:
    kinds = (f"  {kind:<10}{entry.suffix:<7}{entry.title}" for kind, entry in EXPORTS.items())
    parser = commands.add_parser(
        "export",
        help="write patterns, a switch schedule, a figure or a report",
        epilog="\n".join(["kinds:", *kinds]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_input(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="the file to write")
    add("--kind", choices=EXPORTS, metavar="KIND", help="see below (default: by -o's extension)")
    add("--harmonics", type=integer_list, help="the orders to tabulate or draw, such as 0,1,2")
    add("--harmonic", type=int, metavar="H", help="for hfss (default: the reference harmonic)")
    add("--port", metavar="NAME", help="HFSS's name for source n (default: {n}:1)")
    add("--drive", choices=DRIVES, help="magnitudes in watts (modal, the default) or volts")
    add(
        "--ticks",
        type=int,
        metavar="N",
        help=f"a period (default: the design's, or {DEFAULT_TICKS})",
    )
    add(
        "--min-ticks",
        type=int,
        metavar="N",
        help="the shortest pulse or gap (default: the hardware's)",
    )
    add("--name", help="the prefix of names in C and Verilog (default: tma)")
    add("--floor", dest="floor_db", type=float, metavar="DB", help="of a figure (default: -60)")
    add("--view", choices=VIEWS, help="what a figure shows (default: both)")
    add("--polar", action="store_true", default=None, help="draw the patterns on a half circle")
    add("--from-axis", action="store_true", default=None, help="show angles from the array's axis")
    add("--sine", action="store_true", default=None, help="draw the patterns against sin θ")
    add(
        "--phi",
        dest="phi_deg",
        type=float,
        metavar="DEG",
        help="a planar array's cut (default: through a steered beam, or 0)",
    )
    add("--pin", dest="others", action="append", metavar="FILE", help="a design to draw behind")
    parser.set_defaults(run=_export)


def _convert(options: argparse.Namespace) -> None:
    check_destination(options.output)
    imported = import_input(options)
    design = imported.design
    save(design, options.output)
    print_notes(imported.notes)
    if kind_for(options.output) == "timing" and design != Design(design.array, design.pulses):
        print_notes(["A timing table holds only the array and its pulses; .json holds all."])
    print(f"Wrote {options.output}: {design.elements:,} elements, {len(design.pulses):,} pulses")


def _export(options: argparse.Namespace) -> None:
    kind = options.kind or kind_for(options.output)
    given = {field.name: getattr(options, field.name) for field in fields(ExportOptions)}
    given["others"] = options.others and {Path(path).stem: load(path) for path in options.others}
    checked = ExportOptions.given(given)
    check_writable(options.output)
    imported = import_input(options)
    export(imported.design, options.output, kind, **given)
    print_notes(imported.notes)
    used = EXPORTS[kind].options
    unused = [name for name, value in given.items() if value is not None and name not in used]
    if unused:
        print_notes([f"The kind {kind} does not use {', '.join(unused)}; see --kind."])
    clock = f", {checked.clock(imported.design)[0]:,} ticks a period" if "ticks" in used else ""
    print(f"Wrote {options.output}: {EXPORTS[kind].title}{clock}")


def _element(options: argparse.Namespace) -> None:
    data = read_file(options.file, of_patterns=True)
    given = {**table_options(options), **element_options(options)}
    if options.list:
        print("\n".join(element_cuts(data, options.file, **given)))
        return
    found = read_element(
        data, options.file, cut=options.cut, convention=options.convention, **given
    )
    print_notes(found.notes)
    others = "; ".join(found.cuts[:8]) + ("; ... (see --list)" if len(found.cuts) > 8 else "")
    print(f"{'Cuts':<12}{others}\n{'Cut':<12}{found.cut}\n{'Convention':<12}{found.convention}")
    print(f"{'Peak gain':<12}{figure(found.pattern.gain_dbi, 'dBi')}\n\n{'Angle':>6}{'Level':>12}")
    angles = np.arange(-90, 91, _PREVIEW_STEP_DEG)
    levels = field_db(found.pattern.field(angles))
    for angle, level in zip(angles, levels, strict=True):
        bar = "#" * round(_PREVIEW_RANGE_DB + level)
        print(f"{angle:>5}°{figure(level, 'dB'):>12}  {bar}".rstrip())

"""`tmcore antenna` and `tmcore measured`."""

import argparse

from ..errors import InputError
from ..io.designs import check_destination
from ..io.disk import read_file
from ..io.elements.reader import read_measured
from ..model.antennas import Dipoles
from ..model.design import Design
from .common import Commands, add_output, add_study_output, deliver, write_study
from .inputs import add_input, file_options, print_notes, read_input


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "antenna",
        help="give a design real, coupled antennas",
        description="The options for an element pattern's file apply to these patterns too.",
    )
    add_input(parser)
    kinds = parser.add_mutually_exclusive_group(required=True)
    kinds.add_argument("--dipoles", action="store_true", help="built-in dipoles along y")
    kinds.add_argument("--patterns", nargs="+", metavar="FILE", help="one for each element")
    kinds.add_argument("--ideal", action="store_true", help="identical elements that do not couple")
    add = parser.add_argument
    add("--ground", type=float, metavar="H", help="the dipoles' height over one, in wavelengths")
    add("--touchstone", metavar="FILE", help="the ports' S matrix, for switches that reflect")
    add("--port-ohms", type=float, metavar="R", help="what the patterns' ports ended in")
    add("--take-layout", action="store_true", help="move the elements to the files' places")
    add("--trust", action="store_true", help="go on despite doubtful powers or phase centres")
    add_output(parser)
    parser.set_defaults(run=_antenna)

    parser = commands.add_parser(
        "measured",
        help="set a measured pattern beside a harmonic's",
        description="PATTERN is read as an element pattern's file is, with the same options.",
    )
    add_input(parser)
    add = parser.add_argument
    add("pattern", metavar="PATTERN", help="a file of levels against angle")
    add("--harmonic", type=int, default=0, metavar="H", help="the order measured (default: 0)")
    add("--offset", type=float, metavar="DB", help="to add to it (default: match the beams)")
    add("--phi", type=float, default=0.0, metavar="DEG", help="if planar: the cut")
    add_study_output(parser)
    parser.set_defaults(run=_measured)


def _from_files(design: Design, options: argparse.Namespace) -> Design:
    from ..io.antennas.finding import files_at
    from ..io.antennas.reader import read_antennas

    paths = [*options.patterns, *([options.touchstone] if options.touchstone else [])]
    answers = {name: getattr(options, name) for name in ("port_ohms", "take_layout", "trust")}
    with file_options(options) as given:
        imported = read_antennas(design, files_at(paths), **answers, **given)
    print_notes(imported.notes)
    return imported.design


def _antenna(options: argparse.Namespace) -> None:
    check_destination(options.output)
    if not options.output.lower().endswith(".json"):
        raise InputError("a timing table cannot hold antennas: write a .json file")
    if options.ground is not None and not options.dipoles:
        raise InputError("--ground goes with --dipoles")
    if options.touchstone and not options.patterns:
        raise InputError("--touchstone goes with --patterns")
    design = read_input(options)
    if options.patterns:
        design = _from_files(design, options)
    else:
        design = design.replace(antennas=Dipoles(options.ground) if options.dipoles else None)
    deliver(design, options.output)


def _measured(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.measured import compare_measured

    data, choice = read_file(options.pattern, of_patterns=True), (options.cut, options.convention)
    with file_options(options) as given:
        angles, levels, notes = read_measured(data, options.pattern, *choice, **given)
    print_notes(notes)
    found = compare_measured(
        design, angles, levels, options.harmonic, offset_db=options.offset, phi_deg=options.phi
    )
    print(found.summary())
    write_study(found, options)

"""`tmcore code` and `tmcore optimize code`."""

import argparse

from ..errors import OtherKind
from ..io.designs import check_destination
from ..io.disk import read_file
from ..io.timing.code_matrix import read_code
from .common import (
    Commands,
    add_output,
    add_run_options,
    add_states,
    deliver,
    given_states,
    with_progress,
    write_study,
)
from .inputs import add_input, add_own_table_options, file_options, print_notes, read_input


def register(commands: Commands) -> None:
    parser = commands.add_parser("code", help="switch an array by a space-time code's matrix")
    add_input(parser)
    add_states(parser)
    parser.add_argument(
        "--matrix", required=True, metavar="FILE", help="a row an element, and a column a slot"
    )
    add_own_table_options(parser.add_argument_group("for the matrix's file"), "matrix")
    add_output(parser)
    parser.set_defaults(run=_apply)


def register_optimizer(methods: Commands) -> None:
    parser = methods.add_parser("code", help="find a space-time code that steers or scatters")
    add_input(parser)
    add_states(parser)
    add = parser.add_argument
    add("--slots", type=int, metavar="L", help="time slots in a period (default: the clock's)")
    add("--scatter", action="store_true", help="lower the highest peak of all harmonics")
    add("--harmonic", type=int, metavar="H", help="to steer (default: the design's, or 1)")
    add("--angle", type=float, metavar="DEG", help="default: where it is aimed, or broadside")
    add("--phi", type=float, default=0.0, metavar="DEG", help="if planar: the cut")
    add(
        "--spare-gain",
        type=float,
        default=1.0,
        metavar="DB",
        help="what the beam gives up for lower lobes; 0 is the most efficient (default: 1)",
    )
    add_run_options(parser)
    parser.set_defaults(run=_optimize)


def _apply(options: argparse.Namespace) -> None:
    try:
        design = read_input(options)
    except OtherKind as other:
        # A code's table with positions may be its own array.
        options.ignore = ",".join(filter(None, [options.ignore, *other.columns]))
        design = read_input(options)
    with file_options(options, "matrix") as given:
        code = read_code(read_file(options.matrix), options.matrix, **given)
        from ..synthesis.methods.codes.methods import apply_code

        coded = apply_code(design, code, **given_states(options))
    print_notes(code.notes)
    deliver(coded, options.output)


def _optimize(options: argparse.Namespace) -> None:
    design = read_input(options)
    check_destination(options.output)
    from ..synthesis.methods.codes.methods import optimize_code

    aim = {"angle_deg": options.angle, "phi_deg": options.phi}
    settings = {name: getattr(options, name) for name in ("scatter", "harmonic", "seed")}
    settings |= {"spare_gain_db": options.spare_gain, **given_states(options)}
    result = with_progress(optimize_code, design, options.slots, **settings, **aim)
    deliver(result, options.output, options.json)
    write_study(result, options)

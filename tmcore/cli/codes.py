"""`tmcore code` and `tmcore optimize code`."""

import argparse
from typing import Any

from ..io.designs import check_destination
from ..io.timing.code_matrix import load_code
from ..model.code import states_in
from .common import (
    Commands,
    add_output,
    add_run_options,
    deliver,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input


def _add_states(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--bits", type=int, metavar="B", help="of phase: 1 (the default), 2 or 3")
    either.add_argument("--states", metavar="AMP:DEG,...", help="measured ones, in place of --bits")


def _states(options: argparse.Namespace) -> dict[str, Any]:
    measured = None if options.states is None else states_in(options.states)
    return {"bits": options.bits, "states": measured}


def register(commands: Commands) -> None:
    parser = commands.add_parser("code", help="switch an array by a space-time code's matrix")
    _add_states(parser)
    parser.add_argument(
        "--matrix", required=True, metavar="FILE", help="a row an element, and a column a slot"
    )
    add_output(parser)
    parser.set_defaults(run=_apply)


def register_optimizer(methods: Commands) -> None:
    parser = methods.add_parser("code", help="find a space-time code that steers or scatters")
    _add_states(parser)
    add = parser.add_argument
    add("--slots", type=int, required=True, metavar="L", help="time slots in a period")
    add("--scatter", action="store_true", help="lower the highest peak of all harmonics")
    add("--harmonic", type=int, metavar="H", help="to steer (default: the design's, or 1)")
    add("--angle", type=float, metavar="DEG", help="default: where it is aimed, or broadside")
    add("--phi", type=float, default=0.0, metavar="DEG", help="if planar: the cut")
    add_run_options(parser)
    parser.set_defaults(run=_optimize)


def _apply(options: argparse.Namespace) -> None:
    design, matrix = read_input(options), load_code(options.matrix)
    from ..synthesis.methods.codes.methods import apply_code

    deliver(apply_code(design, matrix, **_states(options)), options.output)


def _optimize(options: argparse.Namespace) -> None:
    design = read_input(options)
    check_destination(options.output)
    from ..synthesis.methods.codes.methods import optimize_code

    aim = {"angle_deg": options.angle, "phi_deg": options.phi}
    settings = {name: getattr(options, name) for name in ("scatter", "harmonic", "seed")}
    settings |= _states(options)
    result = with_progress(optimize_code, design, options.slots, **settings, **aim)
    deliver(result, options.output, options.json)
    write_study(result, options)

"""`tmcore optimize beams` and `tmcore optimize goals`."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..io.documents.goals_file import load_beams, load_goals
from ..model.design import Design
from ..model.goals import Goals
from .common import Commands, add_solver_options, integer_list, optimize
from .inputs import add_input, read_input


def register(methods: Commands) -> None:
    parser = methods.add_parser("beams", help="design an array from a goals file")
    parser.add_argument("spec", metavar="SPEC", help="a JSON goals file, or a preset's name")
    add_solver_options(parser)
    parser.set_defaults(run=_beams)

    parser = methods.add_parser("goals", help="meet the goals that a design carries, and more")
    add_input(parser)
    parser.add_argument("--goals", metavar="SPEC", help="a goals file; its array is not used")
    parser.add_argument("--symmetric", action="store_true", help="keep mirror durations equal")
    parser.add_argument("--mirrored", action="store_true", help="also keep their relative delay")
    parser.add_argument(
        "--lock", type=integer_list, default=[], metavar="N,N", help="elements to keep"
    )
    add_solver_options(parser)
    parser.set_defaults(run=_goals)


def _beams(options: argparse.Namespace) -> None:
    is_file = Path(options.spec).suffix or Path(options.spec).is_file()
    design, spec = load_beams(options.spec) if is_file else _example(options.spec)
    from ..synthesis.methods.general import optimize_beams

    optimize(optimize_beams, options, design, spec)


def _example(name: str) -> tuple[Design, Goals]:
    from ..papers.beamforming import EXAMPLES

    if name not in EXAMPLES:
        raise InputError(f"{name!r} is neither a file nor one of {', '.join(EXAMPLES)}")
    return EXAMPLES[name][1:]


def _goals(options: argparse.Namespace) -> None:
    goals = None if options.goals is None else load_goals(options.goals)
    design = read_input(options)
    from ..synthesis.methods import general

    ties = {"symmetric": options.symmetric, "mirrored": options.mirrored, "locked": options.lock}
    optimize(general.optimize, options, design, goals, **ties)

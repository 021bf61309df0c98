"""`tmcore optimize shift`, `joint` and `split`."""

import argparse

from .common import Commands, add_solver_options, harmonic_list, integer_list, number_list, optimize
from .inputs import add_input, read_input


def _add_shared(parser: argparse.ArgumentParser, harmonics: bool = True) -> None:
    add_input(parser)
    if harmonics:
        parser.add_argument(
            "--harmonics", type=harmonic_list, default=[1], help="all, or such as 1,2 (default: 1)"
        )
    parser.add_argument("--sbl", type=float, metavar="DB", help="a ceiling on the sidebands")
    parser.add_argument(
        "--lock", type=integer_list, default=[], metavar="N,N", help="elements to keep"
    )
    add_solver_options(parser)


def register(methods: Commands) -> None:
    shift = methods.add_parser("shift", help="move the pulses; the carrier stays as it is")
    _add_shared(shift)
    shift.set_defaults(run=_shift)

    joint = methods.add_parser("joint", help="choose starts and durations, within limits")
    _add_shared(joint)
    joint.add_argument(
        "--sll", type=float, required=True, metavar="DB", help="the carrier's highest sidelobe"
    )
    joint.add_argument("--hpbw", type=float, metavar="DEG", help="the widest half-power beam")
    joint.add_argument(
        "--max-loss",
        type=float,
        metavar="PERCENT",
        help="the most power outside the useful harmonics",
    )
    joint.add_argument("--max-switches", type=int, metavar="K", help="the most switched elements")
    joint.add_argument(
        "--weights", type=number_list, default=[1, 1, 1], help="for SLL, beamwidth and SBL misses"
    )
    joint.add_argument("--symmetric", action="store_true", help="keep mirror durations equal")
    joint.set_defaults(run=_joint)

    split = methods.add_parser("split", help="cut each on-time into several pulses")
    _add_shared(split, harmonics=False)
    split.add_argument(
        "--pulses", type=int, required=True, metavar="K", help="how many each element gets"
    )
    split.add_argument(
        "--min-width", type=float, default=0.01, help="of a pulse or gap, in periods"
    )
    split.set_defaults(run=_split)


def _shift(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..synthesis.methods.shift import optimize_shift

    optimize(
        optimize_shift, options, design, options.harmonics, sbl_db=options.sbl, locked=options.lock
    )


def _joint(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..synthesis.methods.joint import optimize_joint

    optimize(
        optimize_joint,
        options,
        design,
        sll_db=options.sll,
        hpbw_deg=options.hpbw,
        sbl_db=options.sbl,
        max_loss_percent=options.max_loss,
        max_switches=options.max_switches,
        harmonics=options.harmonics,
        weights=options.weights,
        symmetric=options.symmetric,
        locked=options.lock,
    )


def _split(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..synthesis.methods.split import optimize_split

    limits = {"min_width": options.min_width, "sbl_db": options.sbl, "locked": options.lock}
    optimize(optimize_split, options, design, options.pulses, **limits)

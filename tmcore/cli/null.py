"""`tmcore optimize null`."""

import argparse

from ..model.scenario import Source
from .common import Commands, add_solver_options, angle_and_power, harmonic_list, optimize
from .inputs import add_input, read_input


def register(methods: Commands) -> None:
    parser = methods.add_parser(
        "null",
        help="put nulls on jammers",
        description="auto knows the jammers' directions; pso and de see only the received powers.",
    )
    add_input(parser)
    parser.add_argument(
        "--jammer",
        type=angle_and_power,
        action="append",
        metavar="DEG:DB",
        help="default: the file's",
    )
    parser.add_argument("--signal", type=angle_and_power, metavar="DEG:DB", help="default: 0:0")
    parser.add_argument("--noise", type=float, metavar="DB", help="default: -30")
    parser.add_argument("--sll", type=float, metavar="DB")
    parser.add_argument("--depth", type=float, metavar="DB", help="default: exact nulls")
    parser.add_argument(
        "--band", type=float, help="the most that a duration may change, in periods"
    )
    parser.add_argument(
        "--harmonics", type=harmonic_list, default=[1, 2], help="auto: to lower by shifts"
    )
    parser.add_argument("--no-steer", action="store_true", help="never turn the beam to the signal")
    parser.add_argument("--no-loss-term", action="store_true", help="pso, de: the SINR alone")
    parser.add_argument(
        "--phase-bits", type=int, default=0, metavar="L", help="pso, de: bits to adjust"
    )
    parser.add_argument("--shifter-bits", type=int, default=6, metavar="B")
    add_solver_options(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    design = read_input(options)
    given = {
        "jammers": options.jammer and [Source(*jammer) for jammer in options.jammer],
        "signal": options.signal and Source(*options.signal),
        "noise_db": options.noise,
    }
    scenario = design.scenario.replace(**{name: v for name, v in given.items() if v is not None})
    from ..synthesis.nulling.methods import optimize_null

    optimize(
        optimize_null,
        options,
        design.replace(scenario=scenario),
        sll_db=options.sll,
        depth_db=options.depth,
        band=options.band,
        harmonics=options.harmonics,
        steer=not options.no_steer,
        loss_term=not options.no_loss_term,
        phase_bits=options.phase_bits,
        shifter_bits=options.shifter_bits,
    )

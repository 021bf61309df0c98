"""`tmcore optimize null` and `tmcore optimize blind`."""

import argparse

from ..io.designs import check_destination
from ..model.design import Design
from ..model.scenario import Source
from .common import (
    Commands,
    add_run_options,
    add_solver_options,
    angle_and_power,
    deliver,
    harmonic_list,
    optimize,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input


def register(methods: Commands) -> None:
    _register_null(methods)
    _register_blind(methods)


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "--jammer",
        type=angle_and_power,
        action="append",
        metavar="DEG:DB",
        help="if planar, THETA/PHI:DB (default: the file's)",
    )
    parser.add_argument("--signal", type=angle_and_power, metavar="DEG:DB", help="default: 0:0")
    parser.add_argument("--noise", type=float, metavar="DB", help="default: -30")
    parser.add_argument(
        "--sll",
        type=float,
        metavar="DB",
        help="the carrier's highest sidelobe (default: the design's own)",
    )
    parser.add_argument(
        "--band", type=float, help="the most that a duration may change, in periods"
    )
    parser.add_argument(
        "--harmonics", type=harmonic_list, default=[1, 2], help="to lower afterwards, by shifts"
    )


def _register_null(methods: Commands) -> None:
    parser = methods.add_parser(
        "null",
        help="put nulls on jammers",
        description="auto knows the jammers' directions; pso and de see only the received powers.",
    )
    _add_shared(parser)
    parser.add_argument("--depth", type=float, metavar="DB", help="default: exact nulls")
    parser.add_argument(
        "--on-harmonic", type=int, metavar="H", help="to receive on (default: the main one)"
    )
    parser.add_argument("--no-steer", action="store_true", help="never turn the beam to the signal")
    parser.add_argument("--no-loss-term", action="store_true", help="pso, de: the SINR alone")
    parser.add_argument(
        "--phase-bits", type=int, default=0, metavar="L", help="pso, de: bits to adjust"
    )
    parser.add_argument(
        "--shifter-bits",
        type=int,
        default=6,
        metavar="B",
        help="the bits of each phase shifter (default: 6)",
    )
    add_solver_options(parser)
    parser.set_defaults(run=_null)


def _register_blind(methods: Commands) -> None:
    parser = methods.add_parser(
        "blind",
        help="null jammers from power readings alone",
        description="The jammers drive a simulated receiver. The method sees only its readings.",
    )
    _add_shared(parser)
    parser.add_argument(
        "--snapshots", type=int, default=10_000, metavar="K", help="in a reading (default: 10000)"
    )
    parser.add_argument(
        "--amplitude", type=float, default=0.0, metavar="DB", help="hidden element errors, RMS"
    )
    parser.add_argument("--phase", type=float, default=0.0, metavar="DEG", help="likewise")
    parser.add_argument("--ticks", type=int, metavar="M", help="switch on a clock of M a period")
    parser.add_argument("--afresh", action="store_true", help="forget what an earlier run learned")
    parser.add_argument("--swarm", action="store_true", help="compare with the paper's swarm")
    add_run_options(parser)
    parser.set_defaults(run=_blind)


def _jammed(options: argparse.Namespace) -> Design:
    design = read_input(options)
    given = {
        "jammers": options.jammer and [Source(*jammer) for jammer in options.jammer],
        "signal": options.signal and Source(*options.signal),
        "noise_db": options.noise,
    }
    scenario = design.scenario.replace(**{name: v for name, v in given.items() if v is not None})
    return design.replace(scenario=scenario)


def _blind(options: argparse.Namespace) -> None:
    design = _jammed(options)
    from ..synthesis.methods.blind.trial import blind_trial

    check_destination(options.output)
    trial = with_progress(
        blind_trial,
        design,
        snapshots=options.snapshots,
        amplitude_db=options.amplitude,
        phase_deg=options.phase,
        ticks=options.ticks,
        with_swarm=options.swarm,
        seed=options.seed,
        sll_db=options.sll,
        band=options.band,
        harmonics=options.harmonics,
        follow=not options.afresh,
    )
    deliver(trial, options.output, options.json)
    write_study(trial, options)


def _null(options: argparse.Namespace) -> None:
    design = _jammed(options)
    from ..synthesis.methods.nulling.methods import optimize_null

    optimize(
        optimize_null,
        options,
        design,
        sll_db=options.sll,
        depth_db=options.depth,
        band=options.band,
        harmonics=options.harmonics,
        steer=not options.no_steer,
        loss_term=not options.no_loss_term,
        phase_bits=options.phase_bits,
        shifter_bits=options.shifter_bits,
        on_harmonic=options.on_harmonic,
    )

"""`tmcore hardware`, `tmcore tolerance` and `tmcore optimize clock`."""

import argparse

from .common import (
    Commands,
    add_output,
    add_solver_options,
    add_study_output,
    deliver,
    figure,
    harmonic_list,
    integer_list,
    optimize,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input


def _add_clock(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument("--ticks", type=int, required=required, help="clock ticks in a period")
    parser.add_argument("--min-ticks", type=int, default=1, help="the shortest pulse or gap")


def register(commands: Commands) -> None:
    real = commands.add_parser("hardware", help="apply a clock, slow or leaky switches, failures")
    add_input(real)
    _add_clock(real, required=False)
    real.add_argument("--rise", type=float, metavar="R", help="the switches' rise time, in periods")
    real.add_argument("--isolation", type=float, metavar="DB", help="of an open switch")
    real.add_argument(
        "--stuck-on",
        type=integer_list,
        default=[],
        metavar="N,N",
        help="elements, from 1, that never open",
    )
    real.add_argument(
        "--stuck-off",
        type=integer_list,
        default=[],
        metavar="N,N",
        help="elements, from 1, that never close",
    )
    add_output(real)
    real.set_defaults(run=_hardware)

    study = commands.add_parser("tolerance", help="the spread of the metrics under random errors")
    add_input(study)
    study.add_argument("--timing", type=float, default=0.0, help="σ of each edge, in periods")
    study.add_argument("--amplitude", type=float, default=0.0, metavar="DB", help="σ of each gain")
    study.add_argument("--phase", type=float, default=0.0, metavar="DEG", help="σ of each phase")
    study.add_argument("--trials", type=int, default=1000, help="how many (default: 1000)")
    study.add_argument(
        "--harmonics",
        type=integer_list,
        default=[1, 2],
        help="the sidebands to study (default: 1,2)",
    )
    study.add_argument("--phi", type=float, default=0.0, metavar="DEG", help="the cut of the bands")
    study.add_argument("--seed", type=int, default=0, help="the same seed repeats a study exactly")
    add_study_output(study)
    study.set_defaults(run=_tolerance)


def register_optimizer(methods: Commands) -> None:
    parser = methods.add_parser("clock", help="re-optimise on a controller's clock")
    add_input(parser)
    _add_clock(parser, required=True)
    parser.add_argument(
        "--harmonics", type=harmonic_list, default=[1], help="the sidebands to lower, or all"
    )
    add_solver_options(parser)
    parser.set_defaults(run=_clock)


def _hardware(options: argparse.Namespace) -> None:
    ideal = design = read_input(options)
    from ..synthesis.methods.hardware import hardware_cost, impair, quantize

    if options.ticks is not None:
        design = quantize(design, options.ticks, min_ticks=options.min_ticks)
    failures = {"stuck_on": options.stuck_on, "stuck_off": options.stuck_off}
    if options.rise is not None or options.isolation is not None or any(failures.values()):
        design = impair(design, rise=options.rise, isolation_db=options.isolation, **failures)
    deliver(design, options.output)
    print(f"\n{'':<22}{'ideal':>10}{'real':>10}")
    for name, (before, after) in hardware_cost(ideal, design).items():
        print(f"{name:<22}{figure(before):>10}{figure(after):>10}")


def _tolerance(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.tolerance import tolerance_study

    study = with_progress(
        tolerance_study,
        design,
        timing=options.timing,
        amplitude_db=options.amplitude,
        phase_deg=options.phase,
        trials=options.trials,
        harmonics=options.harmonics,
        phi_deg=options.phi,
        seed=options.seed,
    )
    width = max(22, *(len(name) + 1 for name in study.samples_db))
    print(f"{f'{study.trials:,} trials':<{width}}{'5%':>12}{'median':>12}{'95%':>12}")
    for name, levels in study.spread().items():
        print(f"{name:<{width}}" + "".join(f"{figure(level, 'dB'):>12}" for level in levels))
    write_study(study, options)


def _clock(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..synthesis.methods.clocked import optimize_on_clock

    settings = {"min_ticks": options.min_ticks, "harmonics": options.harmonics}
    optimize(optimize_on_clock, options, design, options.ticks, **settings)

"""`tmcore hardware`, `tmcore tolerance` and `tmcore optimize clock`."""

import argparse
from typing import Any

from ..errors import InputError
from ..model.design import Design
from ..model.hardware import off_in
from ..model.states import states_for
from .common import (
    Commands,
    add_output,
    add_solver_options,
    add_states,
    add_study_output,
    deliver,
    figure,
    given_states,
    harmonic_list,
    integer_list,
    optimize,
    with_progress,
    write_study,
)
from .inputs import add_input, print_notes, read_input


def _add_clock(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ticks", type=int, help="clock ticks in a period (default: the design's)")
    parser.add_argument("--min-ticks", type=int, help="the shortest pulse or gap, in ticks")


def register(commands: Commands) -> None:
    real = commands.add_parser(
        "hardware",
        help="give a design its clock and its switches, or see what they cost",
        description="With --keep the hardware becomes part of the design, and later methods design "
        "for it. Without, the output is the timing that such hardware would radiate.",
    )
    add_input(real)
    _add_clock(real)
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
    real.add_argument("--keep", action="store_true", help="store the hardware in the design")
    real.add_argument(
        "--off",
        metavar="KIND",
        help="with --keep, what an open switch shows: matched, open, short or SIZE:DEG",
    )
    add_states(real)
    real.add_argument("--ideal", action="store_true", help="first forget the stored hardware")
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
    _add_clock(parser)
    parser.add_argument(
        "--harmonics", type=harmonic_list, default=[1], help="the sidebands to lower, or all"
    )
    add_solver_options(parser)
    parser.set_defaults(run=_clock)


def _with_hardware(design: Design, options: argparse.Namespace) -> Design:
    """With the hardware that the options state, and timing that it can run."""
    from ..analysis.runnable import faults
    from ..synthesis.methods.hardware import fitted

    stated: dict[str, Any] = {}
    if options.isolation is not None:
        stated["isolation_db"] = options.isolation
    if options.off is not None:
        stated["off"] = off_in(options.off)
    if options.bits is not None or options.states is not None:
        stated["states"] = states_for(**given_states(options))
    hardware = design.hardware.replace(**stated)
    if options.ticks is not None or options.min_ticks is not None:
        hardware = hardware.clocked(options.ticks, options.min_ticks)
    design = design.replace(hardware=hardware)
    if not faults(design):
        return design
    print_notes(["the timing was rounded to what this hardware can run"])
    return fitted(design)


def _as_radiated(design: Design, options: argparse.Namespace) -> Design:
    """The timing that the stated clock makes, in a design that has no more hardware than it had."""
    from ..synthesis.methods.hardware import quantize

    for flag in ("off", "bits", "states"):
        if getattr(options, flag) is not None:
            raise InputError(f"--{flag} is stored in the design, so it needs --keep")
    if options.ticks is None:
        return design
    rounded = quantize(design, options.ticks, min_ticks=options.min_ticks)
    return rounded if design.hardware.ticks else rounded.replace(hardware=design.hardware)


def _hardware(options: argparse.Namespace) -> None:
    given = read_input(options)
    from ..synthesis.methods.hardware import hardware_cost, impair

    ideal = given.replace(hardware=None)
    design = ideal if options.ideal else given
    design = _with_hardware(design, options) if options.keep else _as_radiated(design, options)
    stuck = {"stuck_on": options.stuck_on, "stuck_off": options.stuck_off}
    leak = None if options.keep else options.isolation
    if options.rise is not None or leak is not None or any(stuck.values()):
        design = impair(design, rise=options.rise, isolation_db=leak, **stuck)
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

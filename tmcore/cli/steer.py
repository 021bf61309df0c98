"""`tmcore steer` and `tmcore optimize steer`."""

import argparse
from typing import Any

from .arrays import add_new_array, new_design
from .common import (
    Commands,
    add_output,
    add_solver_options,
    deliver,
    number_list,
    optimize,
    warn,
)
from .inputs import add_input, read_input


def _add_directions(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--angle", type=float, required=True, metavar="DEG", help="of harmonic +1")
    parser.add_argument("--carrier-angle", type=float, metavar="DEG", help="set by static phases")
    parser.add_argument("--phi", type=float, default=0.0, metavar="DEG", help="if planar: the cut")
    parser.add_argument("--carrier-phi", type=float, default=0.0, metavar="DEG", help="likewise")
    parser.add_argument("--sll", type=float, metavar="DB", help="default: the goal's, or -20")


def _directions(options: argparse.Namespace) -> dict[str, Any]:
    carrier = {"carrier_deg": options.carrier_angle, "carrier_phi_deg": options.carrier_phi}
    return {"phi_deg": options.phi, **carrier}


def register(commands: Commands) -> None:
    parser = commands.add_parser("steer", help="steer the first sideband by timing alone")
    add_new_array(parser)
    _add_directions(parser)
    parser.add_argument(
        "--taper", default="villeneuve", metavar="NAME", help="of harmonic +1 (default: villeneuve)"
    )
    parser.add_argument(
        "--nbar",
        type=int,
        default=3,
        metavar="K",
        help="the taper's nearly equal sidelobes, plus one (default: 3)",
    )
    add_output(parser)
    parser.set_defaults(run=_steer)


def register_optimizer(methods: Commands) -> None:
    parser = methods.add_parser("steer", help="the most gain on a steered sideband and the carrier")
    add_input(parser)
    _add_directions(parser)
    parser.add_argument(
        "--sideband-sll", type=float, metavar="DB", help="default: the same as --sll"
    )
    parser.add_argument(
        "--weights",
        type=number_list,
        default=[1, 1, 1, 1],
        help="for the two SLLs and the two gains",
    )
    add_solver_options(parser)
    parser.set_defaults(run=_optimize)


def _steer(options: argparse.Namespace) -> None:
    design = new_design(options)
    from ..synthesis.methods.steering import steer, steering_warnings

    shape = {"taper": options.taper, "sll_db": options.sll, "nbar": options.nbar}
    design = steer(design, options.angle, **_directions(options), **shape)
    deliver(design, options.output)
    warn(steering_warnings(design, options.angle, options.phi))


def _optimize(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..synthesis.methods.steering import optimize_steering

    optimize(
        optimize_steering,
        options,
        design,
        options.angle,
        sll_db=options.sll,
        sideband_sll_db=options.sideband_sll,
        weights=options.weights,
        **_directions(options),
    )

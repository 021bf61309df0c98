"""`tmcore ssb`."""

import argparse
from typing import Any

from .arrays import add_new_array, new_design
from .common import Commands, add_output, deliver, figure, warn


def register(commands: Commands) -> None:
    parser = commands.add_parser("ssb", help="build a single-sideband phased array")
    add_new_array(parser)
    edges = parser.add_mutually_exclusive_group()
    edges.add_argument("--rise", type=float, default=0.0, metavar="R", help="in periods: twice Δ")
    edges.add_argument(
        "--ceiling",
        type=float,
        metavar="DB",
        help="find the least rise that holds the harmonics here",
    )
    parser.add_argument(
        "--angle",
        type=float,
        default=0.0,
        metavar="DEG",
        help="of the beam, from broadside (default: 0)",
    )
    parser.add_argument("--phi", type=float, default=0.0, metavar="DEG", help="if planar: the cut")
    parser.add_argument(
        "--no-triple", action="store_true", help="leave out the triple-frequency wave"
    )
    parser.add_argument("--no-quadrature", action="store_true", help="leave out the second branch")
    parser.add_argument("--modulation-hz", type=float, metavar="HZ", help="also give times in ns")
    add_output(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    base = new_design(options)
    if options.modulation_hz is not None:
        base = base.replace(modulation_hz=options.modulation_hz)
    from ..synthesis.methods.single_sideband import smallest_rise, ssb, ssb_figures, ssb_warnings

    parts: dict[str, Any] = {
        "triple": not options.no_triple,
        "quadrature": not options.no_quadrature,
        "phi_deg": options.phi,
    }
    sharp = ssb(base, options.angle, **parts)
    rise = options.rise if options.ceiling is None else smallest_rise(sharp, options.ceiling)
    design = ssb(base, options.angle, rise, **parts)
    deliver(design, options.output)
    figures = ssb_figures(design)
    in_ns = f" = {1e9 * rise / base.modulation_hz:.4g} ns" if base.modulation_hz else ""
    print(f"{'Rise time':<22}{rise:.5f} of a period{in_ns}")
    print(f"{'Worst harmonic':<22}{figure(figures.worst_db, 'dB')} (h = {figures.worst_order})")
    print(f"{'Overall efficiency':<22}{figures.efficiency:.2%}", end=" ")
    print(f"({ssb_figures(sharp).efficiency:.2%} with no rise time)")
    warn(ssb_warnings(design, options.angle, options.phi))

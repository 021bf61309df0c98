"""`tmcore analyze`."""

import argparse

from .. import checks
from .common import Commands, analysis_data, figure, integer_list, print_json, print_metrics
from .inputs import add_input, read_input


def register(commands: Commands) -> None:
    parser = commands.add_parser("analyze", help="print a design's figures of merit")
    add_input(parser)
    parser.add_argument(
        "--harmonics",
        type=integer_list,
        default=list(range(-10, 11)),
        help="the orders to list, such as -1,0,1 (default: -10 to 10)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    checks.harmonic_orders(options.harmonics)
    design = read_input(options)
    from ..analysis.metrics import analyze
    from ..analysis.verdict import judge

    if options.json:
        print_json(analysis_data(design, options.harmonics))
        return
    metrics = analyze(design, options.harmonics)
    print_metrics(design)
    if rows := judge(design):
        print("", *rows, sep="\n")
    planar = {"θ": "peak_theta_deg", "φ": "peak_phi_deg"}
    angles = planar if design.array.is_planar else {"Direction": "peak_deg"}
    print(f"\n{'Harmonic':>8}{'Level':>12}{''.join(f'{name:>11}' for name in angles)}{'Power':>9}")
    for order, row in metrics.harmonics.items():
        peak = "".join(f"{figure(getattr(row, name), '°'):>11}" for name in angles.values())
        print(
            f"{order:>8}{figure(row.level_db, 'dB'):>12}{peak}{figure(row.power_percent, '%'):>9}"
        )

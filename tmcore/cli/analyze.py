"""`tmcore analyze`."""

import argparse

from .. import checks
from .common import Commands, figure, integer_list, print_json, print_metrics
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
    from ..analysis.interference import null_depths_db, sinr_db
    from ..analysis.metrics import analyze

    metrics = analyze(design, options.harmonics)
    if options.json:
        jamming = {"sinr_db": sinr_db(design), "null_depths_db": null_depths_db(design)}
        print_json({**metrics.to_dict(), **(jamming if design.scenario.jammers else {})})
        return
    print_metrics(design)
    print(f"\n{'Harmonic':>8}{'Level':>12}{'Direction':>11}{'Power':>9}")
    for order, row in metrics.harmonics.items():
        level, peak = figure(row.level_db, "dB"), figure(row.peak_deg, "°")
        print(f"{order:>8}{level:>12}{peak:>11}{figure(row.power_percent, '%'):>9}")

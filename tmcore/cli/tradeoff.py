"""`tmcore tradeoff`."""

import argparse

from ..errors import InputError
from .common import (
    Commands,
    add_study_output,
    figure,
    harmonic_list,
    number_list,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input


def register(commands: Commands) -> None:
    parser = commands.add_parser("tradeoff", help="sweep the SLL or beamwidth limit of `joint`")
    add_input(parser)
    parser.add_argument(
        "--sll",
        type=number_list,
        required=True,
        metavar="DB[,DB...]",
        help="the SLL limit, or several to sweep",
    )
    parser.add_argument(
        "--hpbw",
        type=number_list,
        default=[None],
        metavar="DEG[,DEG...]",
        help="the beamwidth limit, or several to sweep",
    )
    parser.add_argument(
        "--harmonics",
        type=harmonic_list,
        default=[1],
        help="the sidebands to lower, or all (default: 1)",
    )
    parser.add_argument("--seed", type=int, default=0, help="the same seed repeats a run exactly")
    add_study_output(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    if len(options.sll) > 1 and len(options.hpbw) > 1:
        raise InputError("give several values for --sll or for --hpbw, not for both")
    design = read_input(options)
    from ..synthesis.methods.studies import tradeoff

    over, values = ("hpbw_deg", options.hpbw) if len(options.hpbw) > 1 else ("sll_db", options.sll)
    fixed = {"sll_db": options.sll[0], "hpbw_deg": options.hpbw[0], "harmonics": options.harmonics}
    points = with_progress(tradeoff, design, over, values, seed=options.seed, **fixed)
    print(f"{over:>10}{'SBL':>12}{'Loss':>9}  Limits")
    for point in points:
        figures = f"{figure(point.sbl_db, 'dB'):>12}{figure(point.loss_percent, '%'):>9}"
        print(f"{point.limit:>10g}{figures}  {point.result.outcome}")
    write_study(points, options)

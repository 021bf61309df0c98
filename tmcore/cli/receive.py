"""`tmcore receive`."""

import argparse

from .common import (
    Commands,
    add_sources,
    add_study_output,
    integer_list,
    number_list,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input


def register(commands: Commands) -> None:
    parser = commands.add_parser("receive", help="simulate BPSK reception on each harmonic")
    add_input(parser)
    add_sources(parser, "default: one a beam")
    parser.add_argument(
        "--snr",
        type=number_list,
        default=list(range(-18, 2, 2)),
        metavar="DB,DB",
        help="each Eb/N0 at one element (default: -18 to 0 in steps of 2)",
    )
    parser.add_argument(
        "--bits", type=int, default=100_000, help="from each source at each SNR (default: 100000)"
    )
    parser.add_argument(
        "--bandwidth", type=float, default=1.0, help="the signals' bandwidth over fp"
    )
    parser.add_argument("--harmonics", type=integer_list, default=[-1, 0, 1], help="the channels")
    parser.add_argument("--seed", type=int, default=0, help="the same seed repeats a run exactly")
    add_study_output(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.receiver import receive

    settings = {name: getattr(options, name) for name in ("bits", "bandwidth", "harmonics", "seed")}
    reception = with_progress(receive, design, options.source, options.snr, **settings)
    for channel in reception.channels:
        place = reception.sources[channel.source].direction
        print(f"h = {channel.harmonic}: the source at {place}, {reception.bits:,} bits a point")
        print(f"{'SNR (dB)':>10}{'Eb/N0 (dB)':>12}{'BER':>11}{'95% interval':>24}{'theory':>11}")
        for i, snr_db in enumerate(reception.snr_db):
            interval = f"{channel.ber_low[i]:.2e} to {channel.ber_high[i]:.2e}"
            figures = f"{channel.ber[i]:>11.2e}{interval:>24}{channel.theory[i]:>11.2e}"
            print(f"{snr_db:>10.1f}{channel.ebn0_db[i]:>12.1f}{figures}")
    write_study(reception, options)

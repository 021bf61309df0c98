"""`tmcore scramble` and `tmcore listen`."""

import argparse
from typing import Any

from ..io.designs import check_destination
from .common import (
    Commands,
    add_output,
    add_study_output,
    deliver,
    direction,
    print_json,
    with_progress,
    write_study,
)
from .inputs import add_input, read_input

_LINK = ("subcarriers", "constellation", "snr_db")


def _add_link(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--subcarriers", type=int, help="how many (default: 16)")
    parser.add_argument("--constellation", help="qpsk or 16qam (default: qpsk)")
    parser.add_argument(
        "--snr", dest="snr_db", type=float, help="in dB at the user, unswitched (default: 40)"
    )
    parser.add_argument("--seed", type=int, default=0, help="the same seed repeats a run exactly")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def register(commands: Commands) -> None:
    parser = commands.add_parser("scramble", help="leave OFDM whole only in its user's direction")
    _add_link(parser)
    parser.add_argument("--user", type=direction, required=True, metavar="DEG", help="or θ/φ")
    parser.add_argument(
        "--gain-cost", type=float, default=6.0, metavar="DB", help="at the user (default: 6)"
    )
    add_output(parser)
    parser.set_defaults(run=_scramble)

    parser = commands.add_parser("listen", help="OFDM's error rate in every direction")
    _add_link(parser)
    parser.add_argument("--user", type=direction, metavar="DEG", help="default: the design's")
    parser.add_argument("--phi", type=float, help="a planar array's cut (default: the user's)")
    parser.add_argument(
        "--permute", action="store_true", help="swap the elements' timings for each symbol"
    )
    add_study_output(parser)
    parser.set_defaults(run=_listen)


def _link(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _LINK if getattr(options, name) is not None}


def _scramble(options: argparse.Namespace) -> None:
    design = read_input(options)
    check_destination(options.output)
    from ..synthesis.methods.scrambling import scramble

    settings = {"gain_cost_db": options.gain_cost, "seed": options.seed, **_link(options)}
    deliver(
        with_progress(scramble, design, *options.user, **settings), options.output, options.json
    )


def _listen(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.ofdm import LISTENERS, listen

    made_for = design.origin.settings if design.origin.method == "scramble" else {}
    settings = {name: made_for[name] for name in _LINK if name in made_for} | _link(options)
    if options.user:
        settings |= {"user_deg": options.user.angle_deg, "user_phi_deg": options.user.phi_deg}
    heard = listen(
        design, None, options.phi, permute=options.permute, seed=options.seed, **settings
    )
    write_study(heard, options)
    counts = {name: getattr(heard, name).decoding for name in LISTENERS}
    if options.json:
        places = {"angle_deg": heard.angles_deg.tolist(), "phi_deg": heard.phi_deg.tolist()}
        rates = {f"ser_{name}": getattr(heard, name).ser.tolist() for name in LISTENERS}
        print_json({"decoding": counts, **places, **rates})
        return
    print(f"The user is at {heard.user}.")
    print(f"Of {len(heard.angles_deg)} directions, each kind of listener decodes in so many:")
    for name, title in LISTENERS.items():
        print(f"{title:<22}{counts[name]:>4}")
    print("This is not encryption.")

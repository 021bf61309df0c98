"""The `tmlab` command: `panel serve`, on the installed dashboard."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

_LOOPBACK_NAMES = ("localhost", "127.0.0.1")


def panel_arguments(arguments: Sequence[str] | None = None) -> list[str]:
    """The `panel serve` command line that `tmlab`'s options stand for."""
    parser = argparse.ArgumentParser(
        prog="tmlab",
        description="Serve the TMA Lab dashboard.",
        epilog="Other options go to `panel serve`, such as --show, --basic-auth and --num-procs.",
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, default=5006)
    parser.add_argument("--address", default="localhost", help="0.0.0.0 serves the whole network")
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="a name by which browsers reach this server; may be repeated",
    )
    options, others = parser.parse_known_args(arguments)
    if not 0 < options.port < 65536:
        parser.exit(2, f"tmlab: the port must be from 1 to 65535, not {options.port}\n")
    names = [*_LOOPBACK_NAMES, *([] if options.address in ("0.0.0.0", "::") else [options.address])]
    origins = [f"{name}:{options.port}" for name in dict.fromkeys(names) if ":" not in name]
    return [
        "serve",
        str(Path(__file__).parent),
        f"--port={options.port}",
        f"--address={options.address}",
        *(f"--allow-websocket-origin={host}" for host in origins + options.allow_websocket_origin),
        *others,
    ]


def main() -> None:
    arguments = panel_arguments()
    from panel.command import main as panel

    sys.argv = ["panel", *arguments]
    panel()

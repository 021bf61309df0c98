"""Parse the command line, run a command, and turn bad input into one line and status 2."""

import argparse
import io
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ..errors import InputError
from . import (
    analyze,
    beams,
    catalogue,
    compare,
    files,
    hardware,
    null,
    receive,
    ssb,
    steer,
    suppress,
    tradeoff,
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "allow_abbrev": False})
        # Lets "-68:30" and "-1,1" be values; argparse would take them for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="tmcore", description="Analyse and design time-modulated antenna arrays.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    optimize = commands.add_parser("optimize", help="improve a design with an optimiser")
    methods = optimize.add_subparsers(required=True, metavar="PROBLEM")
    for module in (analyze, compare, catalogue, steer, ssb, receive, tradeoff, hardware, files):
        module.register(commands)
    for module in (suppress, null, beams):
        module.register(methods)
    steer.register_optimizer(methods)
    hardware.register_optimizer(methods)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console that lacks "°" or "≤" must not fail a finished run.
            stream.reconfigure(errors="replace")
    try:
        options = _parser().parse_args(arguments)
        options.run(options)
    except InputError as error:
        print("tmcore:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    return 0

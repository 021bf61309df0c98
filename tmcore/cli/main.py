"""Parse the command line, run a command, and turn bad input into one line and status 2."""

import argparse
import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Sequence
from typing import Any, NoReturn

from ..errors import InputError, Question
from ..version import __version__
from . import (
    analyze,
    antennas,
    arrays,
    beams,
    catalogue,
    codes,
    compare,
    files,
    finding,
    hardware,
    null,
    receive,
    scrambling,
    ssb,
    steer,
    suppress,
    tradeoff,
)
from .inputs import flag_for

_SPELLED = {"≤": "<=", "≥": ">=", "°": " deg", "±": "+/-", "×": "x", "−": "-", "–": "-", "µ": "u"}


def _spelled(error: UnicodeError) -> tuple[str, int]:
    """Plain letters for the symbols that a console's code page lacks."""
    assert isinstance(error, UnicodeEncodeError)
    symbol = error.object[error.start]
    name = unicodedata.name(symbol, "").lower().replace("lamda", "lambda")
    greek = name.split()[-1] if name.startswith("greek") else "?"
    return _SPELLED.get(symbol, greek.title() if symbol.isupper() else greek), error.start + 1


codecs.register_error("tmcore-spelled", _spelled)


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "allow_abbrev": False})
        # Lets "-68:30" and "-1,1" be values; argparse would take them for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="tmcore", description="Analyse and design time-modulated antenna arrays.")
    parser.add_argument("--version", action="version", version=f"tmcore {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    optimize = commands.add_parser("optimize", help="improve a design with an optimiser")
    methods = optimize.add_subparsers(required=True, metavar="PROBLEM")
    makers = (catalogue, arrays, steer, ssb, codes, scrambling)
    for module in (
        analyze,
        compare,
        *makers,
        receive,
        finding,
        tradeoff,
        hardware,
        antennas,
        files,
    ):
        module.register(commands)
    for module in (suppress, null, beams):
        module.register(methods)
    for module in (steer, hardware, codes):
        module.register_optimizer(methods)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="tmcore-spelled")
    try:
        options = _parser().parse_args(arguments)
        options.run(options)
    except InputError as error:
        flags = " or ".join(map(flag_for, error.options)) if isinstance(error, Question) else ""
        answer = f" (answer with {flags})" if flags else ""
        print("tmcore:", " ".join(str(error).splitlines()) + answer, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    return 0

"""`tmcore optimize beams`."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..io.beam_file import load_beams
from ..model.beam_spec import BeamSpec
from ..model.design import Design
from .common import Commands, add_solver_options, optimize


def register(methods: Commands) -> None:
    parser = methods.add_parser("beams", help="shape a pattern on each useful harmonic")
    parser.add_argument("spec", metavar="SPEC", help="a JSON specification, or a preset's name")
    add_solver_options(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    is_file = Path(options.spec).suffix or Path(options.spec).is_file()
    design, spec = load_beams(options.spec) if is_file else _example(options.spec)
    from ..synthesis.beams import optimize_beams

    optimize(optimize_beams, options, design, spec)


def _example(name: str) -> tuple[Design, BeamSpec]:
    from ..papers.beamforming import EXAMPLES

    if name not in EXAMPLES:
        raise InputError(f"{name!r} is neither a file nor one of {', '.join(EXAMPLES)}")
    return EXAMPLES[name][1:]

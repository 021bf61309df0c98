"""The FILE argument and the options that say how to read it."""

import argparse

from ..model.design import Design
from ..model.element import ElementPattern


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a design file or a timing table")
    parser.add_argument("--element", metavar="isotropic|dipole|FILE", help="the element pattern")


def read_input(options: argparse.Namespace) -> Design:
    from ..io.files import load

    design = load(options.file)
    return design.replace(element=ElementPattern(options.element)) if options.element else design

"""`tmcore preset` and `tmcore reproduce`."""

import argparse
import textwrap

from .. import checks
from ..errors import InputError
from ..io.designs import check_destination
from ..io.disk import check_writable, make_folder, write_file
from .common import Commands, deliver, figure, with_progress


def register(commands: Commands) -> None:
    preset = commands.add_parser("preset", help="write an example design, such as a paper's")
    preset.add_argument("name", nargs="?", metavar="NAME", help="one of those that --list shows")
    preset.add_argument("--list", action="store_true", help="list the presets")
    preset.add_argument("-o", "--output", metavar="FILE", help="a .json design or a .csv table")
    preset.set_defaults(run=_preset)

    reproduce = commands.add_parser("reproduce", help="set published beside computed figures")
    reproduce.add_argument("name", nargs="?", metavar="NAME", help="one case (default: all)")
    reproduce.add_argument("--list", action="store_true", help="list the cases")
    reproduce.add_argument(
        "--figures", metavar="FOLDER", help="instead draw figures: NAME, or all that begin so"
    )
    reproduce.set_defaults(run=_reproduce)


def _preset(options: argparse.Namespace) -> None:
    from ..papers.catalogue import PRESETS, preset_result

    if options.list:
        for name, entry in PRESETS.items():
            runs = " (runs an optimiser)" if entry.optimised and not entry.stored else ""
            print(f"{name:<26}{entry.label}{runs}")
        return
    if options.name is None or options.output is None:
        raise InputError("preset needs a NAME and -o FILE, or --list")
    check_destination(options.output)
    deliver(with_progress(preset_result, options.name), options.output)


def _draw(options: argparse.Namespace) -> None:
    from ..papers.figures import FIGURES, figure_png

    names = [name for name in FIGURES if name.startswith(options.name or "")]
    if not names:
        checks.choice("the figure", options.name, FIGURES)
    for name in [options.name] if options.name in names else names:
        if options.list:
            print(f"{name:<26}{FIGURES[name][0]}")
            continue
        path = make_folder(options.figures) / f"{name}.png"
        check_writable(path)
        write_file(path, figure_png(name))
        print(path, flush=True)


def _reproduce(options: argparse.Namespace) -> None:
    if options.figures is not None:
        _draw(options)
        return
    from ..papers.catalogue import CASES

    names = CASES if options.name is None else [checks.choice("the case", options.name, CASES)]
    for case in (CASES[name] for name in names):
        if options.list:
            print(f"{case.name:<26}{case.title}")
            continue
        print(f"{case.name}: {case.title}\n  {'':<40}{'published':>14}{'computed':>14}")
        for row in case.compute():
            computed = figure(row.computed, row.unit, row.digits)
            print(f"  {row.name:<40}{row.published or '-':>14}{computed:>14}")
        note = textwrap.fill(case.note, 90, initial_indent="  ", subsequent_indent="  ")
        print(note + "\n" if note else "", flush=True)

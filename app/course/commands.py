"""`tmlab course`, `tmlab figure` and `tmlab mark`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import tmcore as tm
from tmcore.frontend.files import check_writable, write_file

from ..state.display import Display
from .class_page import class_html
from .figure import PARTS, figure_html
from .hand_ins import files_in
from .making import course_html, lessons_in
from .marking import mark_all, marks_csv
from .page import DEFAULT_WORKBENCH, checked_address


def _say(text: str) -> None:
    """A file's or a student's name may hold anything, and a terminal may know few letters."""
    shown, encoding = "".join(c if c.isprintable() else " " for c in text), sys.stdout.encoding
    print(shown.encode(encoding or "utf-8", "replace").decode(encoding or "utf-8"), flush=True)


def _write(path: Path, content: bytes) -> None:
    write_file(path, content)
    _say(f"Wrote {path} ({max(1, round(len(content) / 1000)):,} kB).")


def _course(options: argparse.Namespace) -> None:
    lessons, workbench = lessons_in(options.folder), checked_address(options.workbench)
    _say("Recording what each step can show ...")
    _write(options.output, course_html(lessons, _say, options.homework, options.title, workbench))
    if options.homework:
        _say("Every challenge can be solved, in each of its variants. The answers are left out.")


def _figure(options: argparse.Namespace) -> None:
    design, display = tm.load(options.design), {}
    if options.harmonics:
        display["harmonics"] = Display.param.harmonics.parse(options.harmonics)
    cards = options.cards.replace(",", " ").split()
    _write(options.output, figure_html(design, cards, display, workbench=options.workbench))


def _mark(options: argparse.Namespace) -> None:
    page = options.output.with_suffix(".html")
    if page == options.output:
        raise tm.InputError("the table is CSV, and the page goes beside it: end its name in .csv")
    if page.is_file() and b"<title>TMA Lab marks<" not in page.read_bytes()[:1000]:
        raise tm.InputError(f"the class's page would replace {page}: give the table another name")
    if missing := [path for path in options.hand_ins if not path.exists()]:
        raise tm.InputError(f"there is no {missing[0]}")
    written = (page.resolve(), options.output.resolve())
    paths = [path for path in files_in(options.hand_ins) if path.resolve() not in written]
    marks = mark_all(paths, lessons_in(options.lessons))
    for path, cause in marks.damaged:
        _say(f"Not marked: {path}: {cause}")
    if not marks.students:
        raise tm.InputError("there is no hand-in to mark")
    for hand_in in (marked.hand_in for marked in marks.students if marked.hand_in.notes):
        _say(f"{hand_in.student} ({hand_in.path.name}): {' '.join(hand_in.notes)}")
    _say(f"Students marked: {len(marks.students)}.")
    _write(options.output, marks_csv(marks))
    _write(page, class_html(marks))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tmlab", allow_abbrev=False)
    commands = parser.add_subparsers(required=True)

    def command(name: str, description: str, output: str) -> argparse.ArgumentParser:
        made = commands.add_parser(name, description=description, allow_abbrev=False)
        made.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=output)
        return made

    course = command("course", "Write lessons as one HTML file.", "the HTML file to write")
    course.add_argument("folder", type=Path, nargs="?", help="of your lessons (default: ours)")
    course.add_argument(
        "--homework", action="store_true", help="leave the answers out, and vary the numbers"
    )
    course.add_argument("--title", default="", help="for the page's head")
    course.set_defaults(run=_course)

    figure = command("figure", "Write a design as an interactive figure.", "the HTML file to write")
    figure.add_argument("design", type=Path, help="a design file")
    figure.add_argument(
        "--cards",
        default="editor,pattern,readouts",
        help=f"of {', '.join(PARTS)} (default: %(default)s)",
    )
    figure.add_argument("--harmonics", help="the orders to draw, as in --harmonics=-1,0,1")
    figure.set_defaults(run=_figure)
    for each in (course, figure):
        each.add_argument(
            "--workbench",
            default=DEFAULT_WORKBENCH,
            metavar="URL",
            help="where the file hands a design on to (default: %(default)s)",
        )

    mark = command("mark", "Mark a homework.", "the CSV table; an HTML page goes beside it")
    mark.add_argument("hand_ins", type=Path, nargs="+", help="the students' files, or folders")
    mark.add_argument("--lessons", type=Path, help="the homework's folder (default: our lessons)")
    mark.set_defaults(run=_mark)
    return parser


def run(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    try:
        check_writable(options.output)
        options.run(options)
    except tm.InputError as error:
        print("tmlab:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0

"""Options and output that several commands share."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from ..errors import InputError
from ..io.designs import check_destination, save
from ..io.disk import check_writable
from ..io.export.kinds import export, study_kind
from ..model.design import Design
from ..model.direction import Direction
from ..model.progress import Progress
from ..model.requirement import overall
from ..model.scenario import Source
from ..model.states import states_in
from ..synthesis.result import Result
from .inputs import print_notes

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


def integer_list(text: str) -> list[int]:
    """An argparse type for whole numbers written as 1,2."""
    return _parsed(text, int, "a list of whole numbers such as 1,2")


def harmonic_list(text: str) -> list[int] | str:
    return text if text == "all" else _parsed(text, int, "all, or a list of orders such as 1,2")


def number_list(text: str) -> list[float]:
    return _parsed(text, float, "a list of numbers such as 1,2.5")


def direction(text: str) -> Direction:
    """An argparse type for an angle, or on a planar array for THETA/PHI."""
    try:
        return Direction(*map(float, text.split("/", 1)))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not an angle such as 23, or θ/φ such as 90/130"
        ) from None


def angle_and_power(text: str) -> list[float]:
    """An argparse type for a source written as DEG:DB, or on a planar array as THETA/PHI:DB."""
    direction, _, power = text.partition(":")
    with suppress(ValueError):
        angle, *phi = map(float, direction.split("/", 1))
        return [angle, float(power), *phi]
    raise argparse.ArgumentTypeError(
        f"{text!r} is not an angle and a power such as -68:30, or θ/φ and a power such as 40/90:30"
    )


def _parsed(text: str, kind: type, wanted: str) -> list[Any]:
    with suppress(ValueError):
        return [kind(part) for part in text.split(",")]
    raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")


def warn(lines: list[str]) -> None:
    for line in lines:
        print("warning:", line, file=sys.stderr)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="a .json design or a .csv timing table",
    )


def add_states(parser: argparse.ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--bits", type=int, metavar="B", help="a switch's bits of phase: 1, 2 or 3")
    either.add_argument("--states", metavar="AMP:DEG,...", help="measured ones, in place of --bits")


def given_states(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments that `add_states` stands for."""
    measured = None if options.states is None else states_in(options.states)
    return {"bits": options.bits, "states": measured}


def _study_path(path: str) -> str:
    """An argparse type, so that a bad path is refused before a long run."""
    try:
        study_kind(path)
        check_writable(path)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return path


def add_sources(parser: argparse.ArgumentParser, hint: str) -> None:
    def source(text: str) -> Source:
        try:
            return Source(*angle_and_power(text))
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    parser.add_argument("--source", type=source, action="append", metavar="DEG:DB", help=hint)


def add_study_output(parser: argparse.ArgumentParser, *flags: str) -> None:
    parser.add_argument(
        *(flags or ("-o", "--output")),
        dest="study_paths",
        type=_study_path,
        action="append",
        default=[],
        metavar="FILE",
        help="write a .csv table or an .svg or .png figure; may be repeated",
    )


def write_study(study: Any, options: argparse.Namespace) -> None:
    for path in options.study_paths:
        export(study, path)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="the same seed repeats a run exactly")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_study_output(parser, "--convergence")
    add_output(parser)


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method", choices=["auto", "pso", "de"], default="auto", help="the solver (default: auto)"
    )
    parser.add_argument("--race", action="store_true", help="run all three methods; keep the best")
    add_run_options(parser)


def figure(value: float | None, unit: str = "", digits: int = 2) -> str:
    """A number with its unit, or a dash where the metric does not exist."""
    if value is None:
        return "-"
    return f"{value:z.{digits}f}{unit if unit in ('°', '%', '') else ' ' + unit}"


def print_metrics(design: Design) -> None:
    """The headline figures of a design."""
    from ..analysis.metrics import beam_warnings
    from ..io.export.merits import merits

    for name, value, unit in merits(design):
        print(f"{name:<22}{figure(value, unit, 2 if unit else 0)}")
    if design.antennas is not None:
        print(f"{'Antennas':<22}{design.antennas.describe(design.array)}")
    if parts := design.hardware.describe():
        print(f"{'Hardware':<22}{', '.join(parts)}")
    for line in beam_warnings(design):
        print("Warning:", line)


def analysis_data(design: Design, harmonics: Iterable[int]) -> dict[str, Any]:
    """What `analyze --json` prints."""
    from ..analysis.interference import null_depths_db, sinr_db
    from ..analysis.metrics import analyze, beam_warnings
    from ..analysis.verdict import judge

    data = analyze(design, harmonics).to_dict()
    if lines := beam_warnings(design):
        data["beam_warnings"] = lines
    if design.scenario.jammers:
        data |= {"sinr_db": sinr_db(design), "null_depths_db": null_depths_db(design)}
    if rows := judge(design):
        data |= {
            "met": overall(rows) == "met",
            "outcome": overall(rows),
            "requirements": [row.to_dict() for row in rows],
        }
    return data


def with_progress(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """Call a long function with progress on stderr. Ctrl-C stops it and keeps its best so far."""
    cancel, tenths = threading.Event(), -1

    def show(progress: Progress) -> None:
        nonlocal tenths
        if int(10 * progress.fraction) > tenths:
            tenths = int(10 * progress.fraction)
            cost = f"  cost {progress.history[-1].cost:.5g}" if progress.history else ""
            print(f"{progress.fraction:4.0%}{cost}", file=sys.stderr)

    if threading.current_thread() is not threading.main_thread():
        return function(*args, progress=show, cancel=cancel, **kwargs)
    previous = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    try:
        return function(*args, progress=show, cancel=cancel, **kwargs)
    finally:
        signal.signal(signal.SIGINT, previous)


def deliver(outcome: Result | Design, output: str, as_json: bool = False) -> None:
    """Save a design, and print its figures and what it met and missed."""
    from ..analysis.metrics import DEFAULT_HARMONICS
    from ..analysis.verdict import judge

    result = outcome if isinstance(outcome, Result) else Result(outcome)
    result = replace(result, requirements=result.requirements or judge(result.design))
    save(result.design, output)
    has = {
        "goals": not result.design.goals.is_empty,
        "hardware": not result.design.hardware.is_ideal,
        "antennas": result.design.antennas is not None,
    }
    lost = " or the ".join(name for name in has if has[name])
    if lost and not output.lower().endswith(".json"):
        print_notes([f"a timing table does not hold the {lost}; a .json file does"])
    if as_json:
        print_json({**analysis_data(result.design, DEFAULT_HARMONICS), **result.to_dict()})
        return
    print_metrics(result.design)
    if lines := result.summary():
        print("", *lines, sep="\n")


def _compile_first(method: str) -> None:
    from ..warmup import is_cold, warm_search

    if method == "auto" and is_cold("descent"):
        print("Compiling the optimiser (once only) ...", file=sys.stderr)
        warm_search()


def optimize(
    function: Callable[..., Result], options: argparse.Namespace, *args: Any, **kwargs: Any
) -> None:
    """Run an `optimize_*` function with the options of `add_solver_options`, and deliver."""
    check_destination(options.output)
    _compile_first(options.method)
    if not options.race:
        result = with_progress(function, *args, method=options.method, seed=options.seed, **kwargs)
        deliver(result, options.output, options.json)
        write_study(result, options)
        return
    from ..synthesis.methods.studies import race, winner

    results = with_progress(race, function, *args, seed=options.seed, **kwargs)
    for name, result in results.items():
        line = f"{name:<6}cost {result.history[-1].cost:10.4f} in {result.elapsed_s:6.2f} s"
        print(line, file=sys.stderr if options.json else sys.stdout)
    deliver(winner(results), options.output, options.json)
    write_study(results, options)

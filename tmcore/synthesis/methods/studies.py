"""Several runs that answer one question: a trade-off curve, or a race between solvers."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from ... import checks
from ...analysis.comparison import headline
from ...analysis.metrics import sideband_level_db
from ...cancel import Cancel, Halt
from ...errors import InputError
from ...model.design import Design
from ...model.progress import OnProgress, Progress
from ...solvers.choice import SOLVERS
from ...solvers.multistart import MultiStart
from ...solvers.parallel import in_order
from ...solvers.solver import Solver
from ..goals.suppression import sideband_orders, unwanted_among
from ..result import Result
from .joint import optimize_joint

SWEPT_LIMITS = ("sll_db", "hpbw_deg")
_RESTARTS_A_POINT = 4


@dataclass(frozen=True)
class TradePoint:
    """The joint optimisation's outcome at one value of the swept limit."""

    limit: float
    sbl_db: float | None
    loss_percent: float | None
    result: Result
    #: The name of the swept limit.
    over: str = "sll_db"


def _trade_point(
    design: Design, over: str, limit: float, options: dict[str, Any], halt: Halt
) -> TradePoint:
    # The points already share the cores, so each one's restarts run in turn.
    with ThreadPoolExecutor(1) as alone:
        limits = {**options, over: limit}
        result = optimize_joint(design, **limits, cancel=halt, executor=alone)
    settings = result.design.origin.settings
    figures, harmonics = headline(result.design), settings["harmonics"]
    orders, _ = unwanted_among(result.design, sideband_orders(harmonics))
    sbl_db = sideband_level_db(result.design, orders) if orders else figures["worst_db"]
    return TradePoint(settings[over], sbl_db, figures["loss_percent"], result, over)


def tradeoff(
    design: Design,
    over: str,
    values: Iterable[float],
    *,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> list[TradePoint]:
    """Run `optimize_joint` at each of several values of one limit.

    Parameters
    ----------
    design : Design
        The design.
    over : str
        The limit to sweep: ``sll_db`` or ``hpbw_deg``.
    values : iterable of float
        Its values, in dB or in degrees.
    progress : callable, optional
        Is called a few times a second with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the points that have finished are returned.
    executor : concurrent.futures.Executor, optional
        Runs the points side by side. Without it, a thread a core.
    **options
        The other arguments of `optimize_joint`. The solver ``auto`` has four restarts here.

    Returns
    -------
    list of TradePoint
        Each has its ``limit``, the ``sbl_db`` and the ``loss_percent`` reached, and the ``result``.

    Raises
    ------
    InputError
        If a sweep over the beamwidth has no ``sll_db``, or an argument is out of range.
    """
    checks.choice("the swept limit", over, SWEPT_LIMITS)
    limits = checks.numbers("a swept limit", list(values)).tolist()
    if over != "sll_db" and "sll_db" not in options:
        raise InputError("a sweep over the beamwidth needs an SLL limit")
    if options.get("method", "auto") == "auto":
        options["method"] = MultiStart(restarts=_RESTARTS_A_POINT)
    cancelled = cancel.is_set if cancel else lambda: False
    points: list[TradePoint] = []
    jobs = [(design, over, limit, options) for limit in limits]
    with closing(in_order(_trade_point, jobs, executor, cancelled)) as outcomes:
        for point in outcomes:
            if point.result.stopped:
                break
            points.append(point)
            if progress:
                progress(Progress(len(points) / len(limits)))
    return points


def race(
    optimize: Callable[..., Result],
    *args: Any,
    solvers: Iterable[str | Solver] = tuple(SOLVERS),
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> dict[str, Result]:
    """Run an optimiser with each of several solvers, one at a time so that their times compare.

    Parameters
    ----------
    optimize : callable
        One of the ``optimize*`` functions.
    *args
        Its positional arguments.
    solvers : iterable of str or Solver, default ("auto", "pso", "de")
        Names, or solvers with settings.
    progress : callable, optional
        Is called a few times a second with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the run under way returns its best and the rest are left out.
    **options
        Its other arguments.

    Returns
    -------
    dict of Result
        By the solver's name.

    Raises
    ------
    InputError
        If the optimiser refuses its arguments.
    """
    entrants, results = list(solvers), {}
    for index, solver in enumerate(entrants):
        name = solver if isinstance(solver, str) else solver.method

        def report(step: Progress, index: int = index, name: str = name) -> None:
            if progress:
                progress(replace(step, fraction=(index + step.fraction) / len(entrants), part=name))

        results[name] = optimize(*args, method=solver, progress=report, cancel=cancel, **options)
        if results[name].stopped:
            break
    return results


def winner(results: dict[str, Result]) -> Result:
    """The result of a race that misses the fewest goals, then assumed limits, at the least cost."""
    return min(
        results.values(),
        key=lambda result: (
            sum(not (row.met or row.assumed) for row in result.requirements),
            sum(not row.met for row in result.requirements),
            result.history[-1].cost if result.history else 0.0,
        ),
    )

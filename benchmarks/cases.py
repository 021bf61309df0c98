"""An optimiser's figure over ten seeds, and its time."""

from collections.abc import Callable

import tmcore as tm

from . import report
from .timing import timed

_SEEDS, _WITHIN_S = range(10), 20


def worst_db(result: tm.Result) -> float:
    worst = tm.worst_sideband(result.design)
    return worst.level_db if worst and result.met else 0.0


def case(
    name: str,
    run: Callable[..., tm.Result],
    figure: Callable[[tm.Result], float],
    unit: str = "dB",
    **target: float,
) -> list[tm.Result]:
    """Show the figure that nine seeds of ten reach, and the slowest run."""
    times, results = zip(*(timed(run, seed=seed) for seed in _SEEDS), strict=True)
    figures = sorted(map(figure, results))
    report.show(name, figures[1] if "least" in target else figures[-2], unit, **target)
    report.show("  its slowest run", max(times), "s", most=_WITHIN_S)
    return list(results)

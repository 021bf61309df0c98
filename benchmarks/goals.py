"""All sidebands, few switches, and several goals at once."""

from functools import partial

import numpy as np

import tmcore as tm
from tmcore.warmup import warm_analysis, warm_synthesis

from . import report
from .cases import case, worst_db


def _uniform(elements: int, spacing: float = 0.5) -> tm.Design:
    return tm.Design(tm.LinearArray.uniform(elements, spacing))


def _gain_dbi(result: tm.Result) -> float:
    return (tm.beam(result.design, 1).gain_dbi or 0.0) if result.met else -99.0


def _cosecant() -> tm.BeamGoal:
    angles = np.linspace(8, 40, 17)
    levels = 20 * np.log10(np.sin(np.radians(8)) / np.sin(np.radians(angles)))
    upper = [(-90, -20), (-4, -20), (-4, 1), *zip(angles, levels + 1, strict=True)]
    upper += [(50, levels[-1] + 1), (50, -20), (90, -20)]
    return tm.BeamGoal(1, "mask", 8, upper=upper, lower=zip(angles, levels - 1, strict=True))


def main() -> None:
    warm_analysis()
    warm_synthesis()
    for elements, spacing, most in ((64, 0.5, -26.9), (16, 0.25, -27.9)):
        run = partial(tm.optimize_shift, tm.apply_taper(_uniform(elements, spacing)), "all")
        case(f"Shift, {elements} elements at {spacing} λ: worst sideband", run, worst_db, most=most)
    nine = partial(
        tm.optimize_joint,
        _uniform(30, 0.7),
        sll_db=-20,
        hpbw_deg=3,
        max_loss_percent=3.89,
        max_switches=9,
        harmonics="all",
    )
    case("30 elements, 9 switches: worst sideband", nine, worst_db, most=-35)
    nulls = [tm.NullGoal(25, -70), tm.NullGoal(-48, -70)]
    for elements, goals, least in (
        (32, tm.Goals([tm.BeamGoal(0, "sum", 0, 10), tm.BeamGoal(1, "sum", 30, 12)]), 3.4),
        (
            24,
            tm.Goals(
                [tm.BeamGoal(0, "sum", 0, 7, sll_db=-25), tm.BeamGoal(1, "sum", -20, 8)],
                nulls=nulls,
            ),
            2.1,
        ),
        (20, tm.Goals([tm.BeamGoal(0, "sum", 0, 7.5), _cosecant()]), 0),
    ):
        run = partial(tm.optimize, _uniform(elements), goals)
        case(f"Several goals, {elements} elements: gain of h = 1", run, _gain_dbi, least=least)
    report.finish()


if __name__ == "__main__":
    main()

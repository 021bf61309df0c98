"""Patterns against a peer, growth with size, the receiver and the tolerance study."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from phased_array import array_factor_vectorized

import tmcore as tm
from tmcore.warmup import warm_analysis, warm_synthesis

from . import report
from .timing import side_by_side, timed

_ORDERS = [-2, -1, 0, 1, 2]


def chebyshev(elements: int) -> tm.Design:
    return tm.apply_taper(tm.Design(tm.LinearArray.uniform(elements)))


def _patterns() -> None:
    design, angles = tm.align(chebyshev(16), "random"), np.linspace(-90, 90, 721)
    theta, x = np.radians(angles), design.array.x
    rows = tm.excitations(design, _ORDERS)

    def peer() -> Any:
        return [array_factor_vectorized(theta, 0 * theta, x, 0 * x, row, 2 * np.pi) for row in rows]

    def ours() -> Any:
        return tm.field(design, _ORDERS, angles)

    assert np.allclose(peer(), ours())
    theirs_s, ours_s = side_by_side(
        lambda: [peer() for _ in range(20)], lambda: [ours() for _ in range(20)], rounds=30
    )
    report.show("Five harmonics, 721 angles, 16 elements", 1e6 * ours_s / 20, "µs")
    report.show("  times as fast as phased-array-modeling", theirs_s / ours_s, "×", least=20)


def _growth(name: str, work: Callable[[tm.Design], Any]) -> None:
    """The power of N that time and memory grow as, from 128 to 1,024 elements."""
    seconds, sizes = [], []
    for elements in (16, 128, 1024):
        design = tm.align(chebyshev(elements), "random")
        seconds.append(min(timed(work, design.replace())[0] for _ in range(3)))
        tracemalloc.start()
        work(design.replace())
        sizes.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        report.show(
            f"{name}, {elements} elements ({sizes[-1] / 1e6:.2f} MB)", 1e3 * seconds[-1], "ms"
        )
    # The overlaps of N pulses are N² in time; nothing needs more than linear memory.
    report.show(
        "  time grows as N to the power", np.log(seconds[2] / seconds[1]) / np.log(8), most=2
    )
    report.show(
        "  memory grows as N to the power", np.log(sizes[2] / sizes[1]) / np.log(8), most=1.1
    )


def main() -> None:
    warm_analysis()
    warm_synthesis()
    _patterns()
    _growth("analyze", tm.analyze)
    _growth("One descent of a shift", partial(tm.optimize_shift, method=tm.MultiStart(restarts=1)))
    steered = tm.steer(tm.Design(tm.LinearArray.uniform(8)), 20)
    report.show(
        "Receiver: 3 sources, 10 SNRs, 100,000 bits", timed(tm.receive, steered)[0], "s", most=10
    )
    errors = {"timing": 0.005, "amplitude_db": 0.2, "phase_deg": 2}
    seconds, _ = timed(tm.tolerance_study, chebyshev(32), **errors)
    report.show("Tolerance study: 1,000 trials of 32 elements", seconds, "s", most=2)
    report.finish()


if __name__ == "__main__":
    main()

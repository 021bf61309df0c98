"""Compile the kernels, or load them from the cache, ahead of use: `python -m tmcore.warmup`.

Numba compiles one function at a time in a process, so a first start shares the stages out between
processes, which pass the result on through the cache.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import tmcore as tm


def _plain() -> "tm.Design":
    return tm.Design(tm.LinearArray.uniform(4), tm.Pulses(duration=[0.4, 1, 1, 0.4]))


def warm_lobes() -> None:
    from .geometry.of_design import domain_of

    (lobes,) = domain_of(_plain()).scan(np.ones((1, 4), dtype=np.complex128))
    _ = lobes.sidelobe, lobes.half_power_widths_deg, lobes.first_null_widths_deg


def warm_power() -> None:
    from .analysis.gain import gain_scales

    tm.power_percent(_plain(), [0])
    gain_scales(_plain())


def _problem() -> Any:
    """One that needs none of the analysis."""
    from .geometry.probes import Everywhere
    from .synthesis.shaping.problem import ShapingProblem
    from .synthesis.shaping.terms import Term
    from .synthesis.shaping.variables import Variables, switched

    variables = Variables(_plain())
    variables.free_delays(switched(_plain()))
    return ShapingProblem(variables, [Term("", Everywhere((1,)), objective=1.0)])


def warm_cost() -> None:
    problem = _problem()
    problem.cost(problem.start)


def warm_descent() -> None:
    _problem().compile_descent()


def warm_analysis() -> None:
    """Everything that measuring or drawing a design needs."""
    plain = _plain()
    table = tm.ElementPattern("table", angles_deg=[-90, 0, 90], levels_db=[-9, 0, -6])
    irregular = plain.replace(array=tm.LinearArray([0, 0.4, 1.1, 1.5]), element=table)
    long = tm.apply_taper(
        tm.Design(tm.LinearArray.uniform(128), element=tm.ElementPattern("dipole"))
    )
    for design in (plain, irregular, long, tm.ssb(plain, 10, 0.1)):
        tm.analyze(design, [1])
        tm.pattern_db(design, [0, 1], [0.0])
        tm.instantaneous_db(design, [0.0], [0.0])
        tm.check_masks(design, tm.Goals([tm.BeamGoal(0), tm.BeamGoal.cosecant_squared(1)]))
    tm.tolerance_study(plain, trials=2)


def warm_synthesis() -> None:
    """Everything that the optimisers need."""
    design = _plain().replace(scenario=tm.Scenario(jammers=[tm.Source(50, 30)]))
    tm.optimize_shift(design, method=tm.MultiStart(restarts=1))
    tm.optimize_null(design, sll_db=-20, method=tm.PSO(iterations=2))
    tm.track_nulls(design)


def warm_planar() -> None:
    """What planar arrays and codes add."""
    design = _plain().replace(array=tm.PlanarArray.lattice(2, 2))
    tm.optimize_shift(design, method=tm.MultiStart(restarts=1))
    cancel = threading.Event()
    cancel.set()
    tm.optimize_code(design, 2, cancel=cancel)


def warm_steps() -> None:
    """What a clock adds."""
    scenario = tm.Scenario(jammers=[tm.Source(50, 30)])
    tm.track_nulls(_plain().replace(scenario=scenario).with_hardware(ticks=64))


def warm_coupling() -> None:
    """What real antennas add."""
    design = _plain().replace(antennas=tm.Dipoles()).with_hardware(off="open")
    tm.analyze(tm.optimize_shift(design, method=tm.MultiStart(restarts=1)).design, [1])


def warm_finding() -> None:
    line = tm.preset("finder-line")
    heard = tm.simulate_recording(line, [tm.Source()], periods=2)
    tm.find_directions(line, heard.samples, heard.times_s)


def warm_rest() -> None:
    warm_analysis()
    warm_synthesis()
    warm_planar()
    warm_coupling()
    warm_steps()
    warm_finding()


# Each stage's work, and a kernel that it compiles late.
_STAGES: dict[str, tuple[Callable[[], None], str]] = {
    "lobes": (warm_lobes, "crossing"),
    "power": (warm_power, "mean_squares"),
    "cost": (warm_cost, "costs"),
    "descent": (warm_descent, "descend"),
    "rest": (warm_rest, "walk_on"),
}


def is_cold(stage: str) -> bool:
    """Whether a stage has yet to be compiled into the cache."""
    from .kernels.jit import is_worth_compiling_ahead

    return is_worth_compiling_ahead(_STAGES[stage][1])


def warm(stage: str) -> None:
    """For a process of our own, since it pauses the garbage collector, which would add a tenth."""
    gc.disable()
    try:
        _STAGES[stage][0]()
    finally:
        gc.enable()


class Helper:
    """A process that compiles whichever of some stages are cold. Its faults recur on first use."""

    def __init__(self, *stages: str) -> None:
        # With this process's own path: the current folder may hold another tmcore, or a signal.py.
        code = f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; "
        code += f"from tmcore.warmup import main; main({list(stages)!r})"
        command, quiet = [sys.executable, "-P", "-c", code], subprocess.DEVNULL
        self._process = subprocess.Popen(command, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet)

    def wait_for_next(self) -> None:
        """Until one more stage is done, or the process has ended."""
        assert self._process.stdout is not None
        self._process.stdout.readline()

    def wait(self) -> None:
        self._process.communicate()


@cache
def first_helper() -> Helper:
    """Started once, as early as can be. It leaves the descent to the first worker."""
    return Helper("power", "lobes", "cost")


def warm_search() -> None:
    """What a search by the default solver needs, on two cores."""
    helper = Helper("cost", "lobes")
    warm("descent")
    warm("power")
    helper.wait()


def main(stages: list[str]) -> None:
    if not stages:
        warm_search()
        warm("rest")
    if stages == ["rest"] and hasattr(os, "nice"):
        os.nice(19)  # nobody is waiting for it yet
    for stage in stages:
        if is_cold(stage):
            warm(stage)
        print(stage, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

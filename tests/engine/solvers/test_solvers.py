import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest

import tmcore as tm
from tmcore.solvers.problem import Problem, SmoothProblem
from tmcore.synthesis.methods.shift import ShiftProblem


class Bowl(SmoothProblem):
    """Its least point is on the seam of a periodic variable, and on a bound of another."""

    lower, upper = np.array([0.0, -2.0, 1.0]), np.array([1.0, 2.0, 3.0])
    periodic, start = np.array([True, False, False]), np.array([0.5, 2.0, 3.0])

    def costs(self, points):
        return np.sin(np.pi * points[:, 0]) ** 2 + (points[:, 1] - 0.7) ** 2 + points[:, 2] - 1

    def descend(self, point, rng, halt):
        return np.array([0, 0.7, 1]) + 1e-7 * rng.random(3)


SOLVERS = [
    tm.PSO(iterations=200),
    tm.PSO(iterations=200, inertia=0.9, final_inertia=0.4),
    tm.DE(population=20, generations=100),
    tm.MultiStart(),
]


@pytest.mark.parametrize("solver", SOLVERS, ids=["pso", "falling", "de", "auto"])
class TestEverySolver:
    def test_finds_the_minimum_with_a_falling_cost(self, solver):
        search = solver.solve(Bowl())
        assert search.best.cost == pytest.approx(0, abs=1e-5)
        assert (np.diff([step.cost for step in search.steps]) < 0).all()

    def test_repeats_with_a_seed(self, solver):
        first, again, other = (
            [step.cost for step in solver.solve(Bowl(), seed=seed).steps] for seed in (4, 4, 5)
        )
        assert first == again != other

    def test_stops_when_cancelled_and_keeps_its_best(self, solver):
        cancel, fractions = threading.Event(), []

        def progress(fraction, _):
            fractions.append(fraction)
            if len(fractions) == 3:
                cancel.set()

        search = solver.solve(Bowl(), progress=progress, cancel=cancel)
        assert len(fractions) == 3
        assert search.best.cost < search.steps[0].cost


def test_auto_needs_gradients():
    class Rough(Problem):
        lower, upper, periodic, start, costs = (
            Bowl.lower,
            Bowl.upper,
            Bowl.periodic,
            Bowl.start,
            Bowl.costs,
        )

    with pytest.raises(tm.InputError, match="pso or de"):
        tm.MultiStart().solve(Rough())


def test_a_swarm_too_large_for_memory_is_refused():
    wide = Bowl()
    wide.start = np.ones(6000)
    with pytest.raises(tm.InputError, match="5,000,000"):
        tm.PSO(particles=1000).solve(wide)


@pytest.mark.parametrize("settings", [{"particles": 0}, {"swarm": 3}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(tm.InputError, match=next(iter(settings))):
        tm.PSO(**settings)


def test_descents_that_agree_end_the_search_early():
    def run(**settings):
        solver = tm.MultiStart(restarts=40, **settings)
        return tm.optimize_shift(oracle.chebyshev(8), method=solver).history[-1]

    early, whole = run(agreeing=3), run()
    assert early.iteration < whole.iteration / 2
    assert early.cost == pytest.approx(whole.cost, abs=0.01)


def test_a_race_finishes_only_its_best_and_repeats_on_any_executor(monkeypatch):
    finished, finish = [], ShiftProblem.finish
    monkeypatch.setattr(ShiftProblem, "finish", lambda *args: finished.append(0) or finish(*args))
    design = tm.apply_taper(tm.Design(tm.PlanarArray.lattice(8, 8)))
    raced = tm.optimize_shift(design, "all", seed=1).design
    assert len(finished) == 2
    assert tm.compare({"": raced})[0]["worst_db"] < -25.9
    with ThreadPoolExecutor(1) as pool:
        assert tm.optimize_shift(design, "all", seed=1, executor=pool).design == raced

    cancel = threading.Event()
    stopped = tm.optimize_shift(design, "all", progress=lambda _: cancel.set(), cancel=cancel)
    assert stopped.stopped
    assert tm.compare({"": stopped.design})[0]["worst_db"] < -24

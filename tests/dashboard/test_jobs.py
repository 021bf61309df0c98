from functools import partial

import oracle
import pytest

import tmcore as tm
from tmlab.jobs import pool as pool_module

ENDLESS = partial(
    tm.optimize_shift, oracle.chebyshev(), method=tm.PSO(particles=1000, iterations=100_000)
)
BRIEF = partial(tm.optimize_shift, oracle.chebyshev())
MOVE = {
    "kind": "retime",
    "gesture": 1,
    "count": 16,
    "rows": [0],
    "start": [0.123],
    "duration": [0.2],
}


def test_jobs_queue_in_order_and_a_stopped_one_keeps_its_best(pool, wait_for):
    first, second, third = (pool.submit(call) for call in (ENDLESS, ENDLESS, BRIEF))
    wait_for(lambda: first.progress)
    assert [pool.place(job) for job in (first, second, third)] == [None, 1, 2]
    pool.stop(second)
    pool.stop(first)
    wait_for(third.finished.is_set)
    assert first.result.stopped
    assert tm.sideband_level_db(first.result.design, [1]) < -13
    assert (second.result, third.result.design) == (None, BRIEF().design)


def test_a_long_job_gives_way_to_those_waiting(pool, wait_for, monkeypatch):
    monkeypatch.setattr(pool_module, "TURN_S", 0.2)
    long, waiting = pool.submit(ENDLESS), pool.submit(BRIEF)
    wait_for(waiting.finished.is_set)
    assert long.out_of_time
    assert long.result.stopped


def test_a_job_that_is_slow_to_stop_is_killed_and_the_pool_goes_on(pool, wait_for, monkeypatch):
    monkeypatch.setattr(pool_module, "GRACE_S", 0)
    # One generation of this takes long, and DE looks for Stop only between generations.
    job = pool.submit(
        partial(
            tm.optimize_split, oracle.chebyshev(256), 64, min_width=0, method=tm.DE(population=100)
        )
    )
    wait_for(lambda: job.running)
    pool.stop(job)
    after = pool.submit(partial(tm.optimize_shift, oracle.chebyshev(), [0]))
    wait_for(after.finished.is_set)
    assert (job.result, job.error) == (None, None)
    assert "other than 0" in after.error


def test_a_run_is_one_undo_step(workbench, wait_for):
    workspace, runner = workbench.workspace, workbench.runner
    start = workspace.design
    runner.optimise("pso", ENDLESS)
    wait_for(lambda: workspace.design != start, workbench.tick)
    runner.stop()
    wait_for(lambda: not runner.busy, workbench.tick)
    assert workspace.design == runner.result.design
    workbench.send({"kind": "undo"})
    assert (workspace.design, workspace.history.can_undo) == (start, False)


def test_an_edit_during_a_run_is_not_overwritten(workbench, wait_for):
    workspace, runner = workbench.workspace, workbench.runner
    start = workspace.design
    runner.optimise("pso", ENDLESS)
    job = runner._job
    wait_for(lambda: workspace.design != start, workbench.tick)
    reached = workspace.design
    workbench.send(MOVE)
    wait_for(job.finished.is_set, workbench.tick)
    workbench.tick()
    assert workspace.design.pulses.start.tolist() == [0.123, *reached.pulses.start[1:]]
    assert "stopped the run" in workspace.notice[0]
    workbench.send({"kind": "undo"})
    assert workspace.design == reached


def test_a_closed_tabs_job_stops(workbench, wait_for, monkeypatch):
    workbench.runner.optimise("pso", ENDLESS)
    job = workbench.runner._job
    wait_for(lambda: job.running)
    monkeypatch.setattr(type(workbench.workspace), "connected", False)
    wait_for(job.finished.is_set, workbench.tick)
    assert job.stop_asked
    assert not job.out_of_time


def test_a_visitor_has_one_run_at_a_time(workbench):
    workbench.runner.optimise("pso", ENDLESS)
    with pytest.raises(tm.InputError, match="under way"):
        workbench.runner.optimise("auto", BRIEF)

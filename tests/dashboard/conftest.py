import time
from concurrent.futures import Future

import pytest

from tmlab.bench import Bench
from tmlab.jobs import runner
from tmlab.jobs.pool import Pool
from tmlab.workbench import Workbench


@pytest.fixture(scope="session")
def pool():
    pool = Pool(1)
    yield pool
    pool.close()


@pytest.fixture
def wait_for():
    def wait(condition, tick=lambda: None):
        deadline = time.monotonic() + 200
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)
            tick()

    return wait


@pytest.fixture
def workbench(pool, monkeypatch):
    """A workbench without a server. `tick()` fires its timers; background work runs at once."""

    timers = []

    def in_background(bench, work, then):
        future = Future()
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        bench.act(then, future)

    monkeypatch.setattr(runner, "POOL", pool)
    monkeypatch.setattr(Bench, "later", lambda bench, function, _: timers.append(function))
    monkeypatch.setattr(Bench, "in_background", in_background)
    monkeypatch.setattr(Bench, "connected", True)
    made = Workbench()

    def tick():
        due, timers[:] = list(timers), []
        for function in due:
            made.bench.act(function)

    made.tick, made.send = tick, made.link._handle_msg
    yield made
    made.runner.stop()

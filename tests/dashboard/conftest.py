import time
from concurrent.futures import Future

import pytest

from tmlab.jobs import runner
from tmlab.jobs.pool import Pool
from tmlab.page.workbench import Workbench
from tmlab.state.workspace import Workspace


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

    def in_background(workspace, work, then):
        future = Future()
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        workspace.act(then, future)

    monkeypatch.setattr(runner, "POOL", pool)
    monkeypatch.setattr(
        Workspace, "later", lambda workspace, function, _: timers.append((workspace, function))
    )
    monkeypatch.setattr(Workspace, "in_background", in_background)
    monkeypatch.setattr(Workspace, "connected", True)
    made = Workbench()

    def tick():
        due, timers[:] = list(timers), []
        for workspace, function in due:
            workspace.act(function)

    made.tick, made.send = tick, made.browser._handle_msg
    yield made
    made.runner.stop()

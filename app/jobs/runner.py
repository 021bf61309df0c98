"""One visitor's run: its place in the queue, its progress, and what becomes of its result."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.engine import winner

from ..state.workspace import Workspace
from .pool import POOL, Job

_POLL_MS = 120


class Runner(param.Parameterized):
    """At most one run at a time. A run that makes a design is one undo step.

    Its best design so far is shown while it runs. An edit ends the run there: the edit applies to
    the design on screen, and nothing arrives later to overwrite it.
    """

    busy = param.Boolean(False)
    fraction = param.Number(0.0)
    status = param.String("")
    #: The last `Result`, and the convergence of each solver in the last run.
    result = param.Parameter(None)
    histories = param.Dict({})

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._job: Job | None = None
        self._then: Callable[[Any], None] = self.accept
        self._makes_design = False
        self._shown: tm.Progress | None = None
        self._label = ""
        workspace.before_change.append(self._yield_to_edit)

    @property
    def runs(self) -> dict[str, tm.Result]:
        """The finished histories, as results to export."""
        design, histories = self._workspace.design, {} if self.busy else self.histories
        return {name: tm.Result(design, history=past) for name, past in histories.items() if past}

    def optimise(
        self,
        label: str,
        function: Callable[..., Any],
        *args: Any,
        then: Callable[[tm.Result], None] | None = None,
        compare: bool = False,
        gesture: Hashable = None,
        **kwargs: Any,
    ) -> None:
        """Run a function that returns a `Result`, or several by name, and take on its design.

        With `compare`, the last run's convergence stays on the plot. A run that an edit set off
        shares that edit's `gesture`, and so its undo step.
        """

        def finish(outcome: tm.Result | dict[str, tm.Result]) -> None:
            results = outcome if isinstance(outcome, dict) else {label: outcome}
            self.histories = {**self.histories, **{k: r.history for k, r in results.items()}}
            self._take(winner(results), gesture)
            if then:
                then(self.result)

        self.study(label, partial(function, *args, **kwargs), finish)
        self._makes_design = True
        kept = dict(list(self.histories.items())[-2:]) if compare else {}
        self.param.update(histories=kept, result=None)

    def study(self, label: str, call: Callable[..., Any], then: Callable[[Any], None]) -> None:
        """Run a function that leaves the design alone, and hand its result to `then`."""
        if self._job is not None:
            raise tm.InputError("a run is under way: wait for it, or press Stop")
        self._job, self._then, self._label = POOL.submit(call), then, label
        self._makes_design, self._shown = False, None
        self.param.update(busy=True, fraction=0.0, status="Starting")
        self._workspace.later(partial(self._poll, self._job), _POLL_MS // 2)

    def accept(self, result: tm.Result) -> None:
        """Take on a result that comes from no run, so that the last one's status does not apply."""
        self._take(result, None)
        if not self.busy:
            self.status = ""

    def _take(self, result: tm.Result, gesture: Hashable) -> None:
        self._workspace.commit(result.design, gesture)
        self.result = result

    def stop(self) -> None:
        if self._job is not None:
            POOL.stop(self._job)

    def _end(self, status: str) -> None:
        self._job = None
        self.param.update(busy=False, status=status)

    def _yield_to_edit(self) -> None:
        if self._job is not None and self._makes_design:
            self.stop()
            self._end("Stopped by a change")
            self._workspace.commit(self._workspace.design)
            self._workspace.tell("That stopped the run. Its best so far is a step of Undo.")

    def _poll(self, job: Job) -> None:
        if job is not self._job:
            return
        if not self._workspace.connected:
            self.stop()
        if job.finished.is_set():
            self._finish(job)
            return
        self._workspace.later(partial(self._poll, job), _POLL_MS)
        if place := POOL.place(job):
            queued = f"Waiting: number {place} in the queue"
            self.status = queued if POOL.ready.is_set() else "Compiling the optimisers (once only)"
        elif (step := job.progress) is not self._shown and step is not None:
            self._shown = step
            self._show(job, step)
        elif step is None:
            self.status = self._label

    def _show(self, job: Job, step: tm.Progress) -> None:
        self.param.update(
            fraction=step.fraction, status=f"{step.part or self._label}: {step.fraction:.0%}"
        )
        if self._makes_design and step.design is not None:
            parts = {part or self._label: report.history for part, report in job.reports.items()}
            self.histories = {**self.histories, **parts}
            self._workspace.preview(step.design)

    def _finish(self, job: Job) -> None:
        self._end("Failed" if job.error else "Stopped" if job.stop_asked else "Done")
        if job.result is not None:
            self.fraction = self.fraction if job.stop_asked else 1.0
            self._then(job.result)
        elif self._makes_design:
            # Killed, failed or never begun: whatever it had shown stays, as one undo step.
            self._workspace.commit(self._workspace.design)
        if job.error:
            self._workspace.tell(job.error, error=True)
        elif job.out_of_time:
            self._workspace.tell(
                "The run reached its time limit on this shared server; its best is kept."
            )

"""A run's progress and its result, as `run.js` shows them."""

from typing import Any

import tmcore as tm

from ..tasks.task import TaskContext
from ..views.readouts.run_report import run_report


class RunBox:
    def __init__(self, context: TaskContext) -> None:
        self._context, self._runner = context, context.runner
        self._reported: tuple[tm.Result | None, dict[str, Any]] = (None, {})
        #: The design that was on screen when the status last changed.
        self._status = ("", context.workspace.design)
        context.browser.listen("stop", lambda _: context.runner.stop())
        context.workspace.after_action.append(self._publish)

    def _publish(self) -> None:
        runner, design = self._runner, self._context.workspace.design
        if runner.busy or runner.status != self._status[0]:
            self._status = (runner.status, design)
        result, report = runner.result, {"headline": "", "before": [], "changes": [], "after": []}
        # A verdict describes one design, and goes when that does.
        if result is not None and not runner.busy and result.design == design:
            if result is not self._reported[0]:
                self._reported = (result, run_report(result))
            report = self._reported[1]
        status = runner.status if self._status[1] == design else ""
        progress = {"isBusy": runner.busy, "status": status, "fraction": runner.fraction}
        self._context.browser.publish("run", progress | report)

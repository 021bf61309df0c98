"""The workbench's methods with no page, so that a step does here what it does when served."""

from collections.abc import Callable, Mapping
from typing import Any

import tmcore as tm
from tmcore import checks

from ..jobs.runner import Runner
from ..lessons.course import LearnTask, design_of
from ..lessons.reading import Step
from ..state.workspace import Workspace
from ..tasks.catalogue import all_tasks
from ..tasks.task import Task, TaskContext
from ..widgets.browser_channel import BrowserChannel
from ..widgets.factory import WidgetFactory, edit


class _RunnerHere(Runner):
    """Runs in this process, when told to `finish`."""

    _waiting: tuple[Callable[..., Any], Callable[[Any], None]] | None = None

    def study(self, label: str, call: Callable[..., Any], then: Callable[[Any], None]) -> None:
        self._waiting = (call, then)

    def finish(self) -> list[tm.Design]:
        """Returns the best designs on the way."""
        waiting, self._waiting = self._waiting, None
        steps: list[tm.Progress] = []
        if waiting is not None:
            call, then = waiting
            then(call(progress=steps.append))
        return [step.design for step in steps if step.design is not None]


class Bench:
    def __init__(self) -> None:
        self.workspace = workspace = Workspace(tm.Design(tm.LinearArray.uniform(1)))
        self.runner = _RunnerHere(workspace)
        self.context = TaskContext(
            workspace, WidgetFactory(workspace), BrowserChannel(workspace), self.runner
        )
        self._tasks = all_tasks(self.context)
        self._lessons = LearnTask(self.context, self._tasks)
        self.guest: Task | None = None

    @property
    def design(self) -> tm.Design:
        return self.workspace.design

    def _follow(self) -> None:
        """What the end of an action does on a page. Here an error is raised, not shown."""
        for callback in self.workspace.after_action:
            callback()

    def set_up(self, scene: Step, settings: Mapping[str, Any] | None = None) -> tm.Design:
        """The scene's design, after a student has given some of its fields these values."""
        if scene.controls:
            checks.choice("a step's controls", scene.controls, self._tasks)
        self.guest, self.runner.result = self._lessons.guest_of(scene), None
        self._lessons.set_up(scene, design_of(scene))
        for task in self._tasks.values():
            task.shown(task is self.guest)
        self._follow()
        for name, value in (settings or {}).items():
            self.edit(checks.choice("a field of the step", name, field_names(scene)), value)
        return self.design

    def edit(self, name: str, value: Any) -> None:
        assert self.guest is not None
        checks.choice(f"a field of {self.guest.tab}", name, set(self.guest.param) - {"name"})
        if getattr(self.guest, name) != value:
            edit(self.guest, name, value)
            self.runner.finish()
            self._follow()

    def run(self) -> list[tm.Design]:
        """Presses the step's main button. Returns the best designs on the way."""
        assert self.guest is not None
        self.guest.run()
        designs = self.runner.finish()
        self._follow()
        return designs


def field_names(step: Step) -> list[str]:
    return " ".join(step.fields).split()

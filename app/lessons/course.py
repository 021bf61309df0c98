"""Taking the lessons: where a student is, and what each move sets up."""

from functools import cached_property
from typing import Any

import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.examples import EXAMPLES

from ..state.display import LESSONS_TAB
from ..state.settings import Settings
from ..tasks.task import Task, TaskContext, ViewMakers
from ..widgets.browser_channel import Message
from .challenge import is_by_hand
from .progress import Progress
from .reading import Lesson, Step, build, load_lessons


class Course(Task):
    tab, hint = LESSONS_TAB, ""

    lesson = param.String("")
    step = param.Integer(0, bounds=(0, 1000), doc="The step's id.")
    guess = param.Integer(None, bounds=(0, 100), doc="The option predicted, or 0 for a pass.")
    aids = param.Integer(0, bounds=(0, 100), doc="How many hints show; one more for the answer.")

    def __init__(self, context: TaskContext, tasks: dict[str, Task], probe: Settings) -> None:
        super().__init__(context)
        self._tasks, self._probe = tasks, probe
        self.progress = Progress(self.browser)
        #: For each challenge that was left, the student's design and how many aids they had.
        self._attempts: dict[tuple[str, int], tuple[tm.Design, int]] = {}
        self._has_left = False
        self._beginning: tm.Design | None = None
        self.browser.listen("first-lesson", lambda _: self.go(self.lessons[0].name, 0))
        self.browser.listen("lesson-step", self._step_by_key)

    @cached_property
    def library(self) -> tuple[list[Lesson], list[str]]:
        return load_lessons()

    @property
    def lessons(self) -> list[Lesson]:
        return self.library[0]

    def named(self, name: str) -> Lesson | None:
        return next((each for each in self.lessons if each.name == name), None) if name else None

    @property
    def current(self) -> tuple[Lesson, Step] | None:
        lesson = self.named(self.lesson)
        return None if lesson is None else (lesson, lesson.steps[lesson.index(self.step)])

    @property
    def guest(self) -> Task | None:
        """The task whose controls the present step borrows."""
        task = self._tasks.get(self.current[1].controls) if self.current else None
        return None if task is self else task

    def details(self) -> ViewMakers:
        return self.guest.details() if self.guest else {}

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._has_left |= not visible

    def restore(self, values: Any) -> None:
        super().restore({"guess": None, "aids": 0, **values})

    def following(self, lesson: Lesson) -> Lesson | None:
        return next(iter(self.lessons[self.lessons.index(lesson) + 1 :]), None)

    @property
    def resumption(self) -> tuple[Lesson, int]:
        """The step to offer a student who has no lesson open."""
        name, step_id = self.progress.last or ("", 0)
        if (lesson := self.named(name)) and not self.progress.is_done(name):
            return lesson, lesson.index(step_id)
        left = (each for each in self.lessons if not self.progress.is_done(each.name))
        return next(left, self.lessons[0]), 0

    def go(self, name: str, index: int, afresh: bool = False) -> None:
        """Open a step. A challenge is as the student left it, unless `afresh`."""
        workspace, lesson, is_first = self.workspace, self.named(name), not self.lesson
        if self.current and self.current[1].checks:
            self._attempts[self.lesson, self.current[1].id] = (workspace.design, self.aids)
        if lesson is None:
            self.restore({"lesson": "", "step": 0})
            return
        step, earlier = lesson.steps[index], workspace.design
        attempt, aids = self._attempts.get((name, step.id), (None, 0))
        self.restore(
            {
                "lesson": name,
                "step": step.id,
                "aids": min(aids, len(step.hints)) if afresh else aids,
            }
        )
        is_own_work = workspace.history.can_undo and (is_first or self._has_left)
        self._has_left = False
        self._set_up(step, None if afresh else attempt)
        if is_own_work and earlier != workspace.design:
            workspace.tell_discarded("The lesson has replaced your design with its own.", earlier)
        self.progress.visit(name, step.id)
        if step is lesson.steps[-1] and not any(each.checks for each in lesson.steps):
            self.progress.finish(name)

    def _set_up(self, step: Step, design: tm.Design | None = None) -> None:
        """A step begins the same way whatever came before it."""
        design = design or build(**step.design)
        if step.controls == "Beams" and design.goals.is_empty:
            design = design.with_goals(EXAMPLES["sum-difference"][2])
        self._probe.reset()
        self._probe.restore(step.probe)
        if self.guest:
            self.guest.reset()
        self.workspace.open(design)
        self._beginning = self.workspace.design
        self.workspace.pinned = None
        if self.guest:
            self.guest.restore(step.settings)
        display = self.workspace.display
        display.reset(keep=("dark", "presenting", "task"))
        display.restore({**step.view, "task": self.tab})

    def forward(self) -> None:
        """To a prediction's outcome if that is not shown yet, and otherwise to the next step."""
        if self.current is None:
            lesson, index = self.resumption
            self.go(lesson.name, index)
            return
        lesson, step = self.current
        if step.predict and self.guess is None:
            self.choose(0)
        elif step is not lesson.steps[-1]:
            self.go(lesson.name, lesson.index(step.id) + 1)
        elif following := self.following(lesson):
            self.go(following.name, 0)

    def back(self) -> None:
        if self.current and (index := self.current[0].index(self.step)):
            self.go(self.lesson, index - 1)

    def again(self) -> None:
        if self.current:
            self.go(self.lesson, self.current[0].index(self.step), afresh=True)

    def _step_by_key(self, message: Message) -> None:
        (self.forward if checks.integer("a step", message.get("by")) > 0 else self.back)()

    def choose(self, option: int) -> None:
        if self.current and (prediction := self.current[1].predict):
            self.guess = option
            self._set_up(prediction.outcome)

    def help(self) -> None:
        """The next hint, or after the last of them the worked answer."""
        if self.current is None:
            return
        step, own = self.current[1], self.workspace.design
        self.aids = min(self.aids + 1, len(step.hints) + bool(step.answer))
        if step.answer and self.aids > len(step.hints):
            self._set_up(step.answer)
            if own not in (build(**step.design), self.workspace.design):
                self.workspace.tell_discarded("The answer has replaced your attempt.", own)

    def standing(self, design: tm.Design) -> str:
        """Of the present step: "open", "undone", "not by hand", "answer" or "solved"."""
        step = self.current[1] if self.current else None
        if step and self.workspace.history.has_undone(self._beginning):
            return "undone"
        if step is None or not step.checks:
            return "open"
        if step.answer and self.aids > len(step.hints) and design == build(**step.answer.design):
            return "answer"
        if step.by_hand and not is_by_hand(design, build(**step.design)):
            return "not by hand"
        return "solved" if all(check.holds(design) for check in step.checks) else "open"

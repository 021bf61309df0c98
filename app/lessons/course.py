"""The engine's side of the lessons: it sets up the step that the browser has moved to."""

from collections import deque
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.examples import EXAMPLES

from ..state.display import LESSONS_TAB
from ..tasks.task import Task, TaskContext, ViewMakers
from ..views.view import Feed
from ..widgets.browser_channel import Message
from ..widgets.factory import paragraphs
from .challenge import is_by_hand
from .published import published
from .reading import Lesson, Step, load_lessons
from .recipe import build

_PLACE = ("lesson", "step", "guess", "aids")
# As many as Undo reaches back.
_MOST_AUTHORED = 200


class _Verdict(Feed):
    feed, previewed = "verdict", True

    def __init__(self, course: "LearnTask") -> None:
        super().__init__(course.workspace, course.widgets, course.browser)
        self._course = course

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self._course.saved()

    def compute(self, design: tm.Design) -> dict[str, Any] | None:
        course = self._course
        if (step := course.current) is None:
            return None
        return {
            "of": [course.lesson, step.id],
            "findings": [{"value": c.value(design), "holds": c.holds(design)} for c in step.checks],
            "standing": course.standing(step, design),
            "author": course.author,
            "isChanged": design != course.beginning or bool(step.checks and not course.author),
        }


class LearnTask(Task):
    tab, hint = LESSONS_TAB, ""

    lesson = param.String("")
    step = param.Integer(0, bounds=(0, 1000), doc="The step's id.")
    guess = param.Integer(None, bounds=(0, 100), doc="The option predicted, or 0 for a pass.")
    aids = param.Integer(0, bounds=(0, 100), doc="How many hints show; one more for the answer.")
    author = param.String("", doc="The browser in which the design was made from the step's start.")

    def __init__(self, context: TaskContext, tasks: dict[str, Task]) -> None:
        super().__init__(context)
        self._tasks = tasks
        #: For each challenge that was left, its design and the author of that.
        self._attempts: dict[tuple[str, int], tuple[tm.Design, str]] = {}
        #: The designs since the step was set up, so that Undo brings back their author too.
        self._authored: deque[tuple[tm.Design, str]] = deque(maxlen=_MOST_AUTHORED)
        self._borrowed: dict[tuple[str, int], list[Any]] = {}
        self._has_left = False
        #: The design that the step set up, and the one with which this visit to it began.
        self.beginning: tm.Design | None = None
        self._arrival: tm.Design | None = None
        self.browser.listen("lesson", self._move)
        self.workspace.param.watch(lambda _: self._find_author(), "opened")
        self.workspace.after_action.append(self._note_author)

    @cached_property
    def library(self) -> tuple[list[Lesson], list[str]]:
        return load_lessons()

    @property
    def position(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PLACE}

    @property
    def current(self) -> Step | None:
        lessons = self.library[0] if self.lesson else []
        return next((each.step(self.step) for each in lessons if each.name == self.lesson), None)

    @property
    def scene(self) -> Step | None:
        """What the step shows now: itself, its prediction's outcome, or its answer."""
        step = self.current
        if step and step.answer and self.aids > len(step.hints):
            return step.answer
        return step.predict.outcome if step and step.predict and self.guess is not None else step

    @property
    def guest(self) -> Task | None:
        """The task whose controls the present step borrows."""
        return self.guest_of(self.current) if self.current else None

    def guest_of(self, step: Step) -> Task | None:
        task = self._tasks.get(step.controls)
        return None if task is self else task

    def details(self) -> ViewMakers:
        return self.guest.details() if self.guest else {}

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._has_left |= not visible

    def restore(self, values: Mapping[str, Any]) -> None:
        super().restore({"guess": None, "aids": 0, "author": "", **values})

    def build(self) -> list[Any]:
        lessons, faults = self.library
        self.browser.publish("lessons", [published(lesson) for lesson in lessons])
        self.views.append(_Verdict(self))
        controls, warning = self.widgets.column(), self.widgets.text(paragraphs(faults, "warning"))

        def follow() -> None:
            warning.visible = bool(faults) and self.current is None
            if controls.objects != (wanted := self._controls()):
                controls.objects = wanted

        follow()
        self.workspace.after_action.append(follow)
        return [controls, warning]

    def _controls(self) -> list[Any]:
        step, guest = self.current, self.guest
        if not (self.visible and step and guest) or (step.predict and self.guess is None):
            return []
        if not (step.fields or step.run):
            return [guest.panel]
        if (key := (self.lesson, step.id)) not in self._borrowed:
            self._borrowed[key] = []
            for name in " ".join(step.fields).split():
                checks.choice(f"a field of {guest.tab}", name, set(guest.param) - {"name"})
            button = self.widgets.button(step.run, guest.hint, guest.run, "primary")
            self._borrowed[key] = [*guest.fields(*step.fields), *([button] if step.run else [])]
        return self._borrowed[key]

    def _move(self, message: Message) -> None:
        """A challenge is as the student left it, unless the message says `afresh`."""
        workspace, left, seen = self.workspace, self.current, self.scene
        earlier, author, is_first = workspace.design, self.author, not self.lesson
        if left and left.checks:
            self._attempts[self.lesson, left.id] = (earlier, author)
        self.restore({name: message.get(name) for name in _PLACE} | {"author": author})
        step, scene = self.current, self.scene
        if step is None or scene is None or (scene is seen and not message.get("afresh")):
            return
        design, author = design_of(scene), str(message.get("student", ""))[:40]
        self.beginning = design
        if scene is step.answer:
            author = ""
        if step is not left and not message.get("afresh"):
            design, author = self._attempts.get((self.lesson, step.id), (design, author))
        is_own_work = workspace.history.can_undo and (is_first or self._has_left)
        self.set_up(scene, design, author)
        if is_own_work and earlier != design:
            workspace.tell_discarded("The lesson has replaced your design with its own.", earlier)
        elif step is left and scene is step.answer and earlier not in (design_of(step), design):
            workspace.tell_discarded("The answer has replaced your attempt.", earlier)

    def set_up(self, scene: Step, design: tm.Design, author: str = "") -> None:
        """A step begins the same way whatever came before it."""
        self.workspace.probe.reset()
        self.workspace.probe.restore(scene.probe)
        if guest := self.guest_of(scene):
            guest.reset()
        self.workspace.open(design)
        self._arrival, self.author, self._has_left = self.workspace.design, author, False
        self._authored.clear()
        self.workspace.pinned = None
        if guest:
            guest.restore(scene.settings)
        display = self.workspace.display
        display.reset(keep=("dark", "presenting", "task"))
        display.restore({**scene.view, "task": self.tab})

    def _note_author(self) -> None:
        design, authored = self.workspace.design, self._authored
        is_noted = authored and authored[-1] == (design, self.author)
        if self.author and design is not self.workspace.held and not is_noted:
            authored.append((design.replace(), self.author))

    def _find_author(self) -> None:
        """A design that arrives whole is the student's only if Undo has led back to it."""
        known = (author for design, author in self._authored if design == self.workspace.design)
        self.author = next(known, "")

    def standing(self, step: Step, design: tm.Design) -> str:
        if self.workspace.history.has_undone(self._arrival):
            return "undone"
        is_allowed = not step.by_hand or is_by_hand(design, build(**step.design))
        return "open" if is_allowed or self.scene is step.answer else "not by hand"


def design_of(scene: Step) -> tm.Design:
    design = build(**scene.design)
    if scene.controls == "Beams" and design.goals.is_empty:
        return design.with_goals(EXAMPLES["sum-difference"][2])
    return design

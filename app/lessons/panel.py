"""The guided lessons."""

from functools import cached_property
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.examples import EXAMPLES

from ..state.settings import Settings
from ..tasks.task import Task, TaskContext, ViewMakers
from ..widgets.factory import escaped, figure, paragraphs
from .reading import Lesson, Step, build, load_lessons


class LearnTask(Task):
    tab, hint = "Lessons", "Guided lessons, each ending in a challenge."

    lesson = param.String("")
    step = param.Integer(0, bounds=(0, 1000))

    def __init__(self, context: TaskContext, tasks: dict[str, Task], phasors: Settings) -> None:
        super().__init__(context)
        self._tasks, self._phasors = tasks, phasors
        self._parts: dict[str, Any] = {}
        self.param.watch(lambda *_: self._show(), ["lesson", "step"])

    @cached_property
    def _library(self) -> tuple[list[Lesson], list[str]]:
        return load_lessons()

    @property
    def _current(self) -> tuple[Lesson, Step] | None:
        for lesson in self._library[0] if self.lesson else ():
            if lesson.name == self.lesson:
                return lesson, lesson.steps[min(self.step, len(lesson.steps) - 1)]
        return None

    @property
    def guest(self) -> Task | None:
        """The task whose panel the present step borrows."""
        task = self._tasks.get(self._current[1].controls) if self._current else None
        return None if task is self else task

    def details(self) -> ViewMakers:
        return self.guest.details() if self.guest else {}

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._show()

    def build(self) -> list[Any]:
        widgets, (lessons, faults) = self.widgets, self._library
        titles = {
            f"{number}. {lesson.title}": lesson.name for number, lesson in enumerate(lessons, 1)
        }
        menu = widgets.make(
            pn.widgets.Select,
            "Choose a lesson; it sets up its own design.",
            options={"Choose a lesson …": "", **titles},
            label="Lesson",
        )
        widgets.on_choice(menu, lambda name: self._go(name, 0), lambda: self.lesson)
        self._parts = {
            "menu": menu,
            "text": widgets.make(pn.pane.LaTeX, "", renderer="katex", css_classes=["lesson"]),
            "back": widgets.button(
                "Back", "Go to the step before.", lambda: self._go(self.lesson, self.step - 1)
            ),
            "reset": widgets.button(
                "Reset",
                "Set this step's design up again.",
                lambda: self._go(self.lesson, self.step),
            ),
            "next": widgets.button(
                "Next",
                "Go to the next step.",
                lambda: self._go(self.lesson, self.step + 1),
                "primary",
            ),
        }
        buttons = widgets.row(*(self._parts[name] for name in ("back", "reset", "next")))
        self._show()
        return [
            menu,
            self._parts["text"],
            self.report(self._verdict, "lesson", "step"),
            buttons,
            widgets.text(paragraphs(faults, "warning")),
        ]

    def _go(self, lesson: str, step: int) -> None:
        is_first = lesson != self.lesson
        self.restore({"lesson": lesson, "step": step})
        if not self._current:
            return
        steps, current = self._current[0].steps, self._current[1]
        recipe = next(each.design for each in steps[self.step :: -1] if each.design is not None)
        design = build(**recipe)
        if current.controls == "Beams" and design.goals.is_empty:
            design = design.with_goals(EXAMPLES["sum-difference"][2])
        # A step begins the same way whatever came before it.
        self._phasors.reset()
        if self.guest:
            self.guest.reset()
        earlier, is_own_work = self.workspace.design, self.workspace.history.can_undo
        self.workspace.open(design)
        if is_own_work and is_first and earlier != design:
            self.workspace.tell_discarded(
                "The lesson has replaced your design with its own.", earlier
            )
        self.workspace.pinned = None
        if self.guest:
            self.guest.restore(current.settings)
        display = self.workspace.display
        display.reset(keep=("dark", "presenting", "task"))
        display.restore({**current.view, "task": self.tab})

    def _show(self) -> None:
        if not self._parts:
            return
        lesson, step = self._current or (None, None)
        self._parts["menu"].value = lesson.name if lesson else ""
        self._parts["back"].disabled = lesson is None or self.step == 0
        self._parts["reset"].disabled = lesson is None
        self._parts["next"].disabled = lesson is None or self.step >= len(lesson.steps) - 1
        text = ""
        if lesson and step:
            name = "Challenge" if step.checks else f"Step {self.step + 1} of {len(lesson.steps)}"
            text = f"<h2>{name}</h2>{paragraphs(step.paragraphs)}"
        self._parts["text"].object = text
        self.browser.command("spotlight", area=step.watch if step and self.visible else "")

    def _verdict(self, design: tm.Design) -> str:
        lines, held = [], []
        for check in self._current[1].checks if self._current else ():
            held.append(check.holds(design))
            value = figure(check.value(design), check.unit, 1 if check.unit else 0)
            style = "met" if held[-1] else "unmet"
            lines.append(f'<p class="{style}">{escaped(check.text)}: <b>{value}</b></p>')
        if held and all(held):
            lines.append('<p class="solved" data-testid="solved">Solved. Well done!</p>')
        return "".join(lines)

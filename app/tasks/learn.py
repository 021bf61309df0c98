"""The guided lessons."""

from functools import cached_property
from typing import Any

import panel as pn
import param

import tmcore as tm

from ..display import Display
from ..lessons import MEASURES, Lesson, Step, build, load_lessons
from ..page.widgets import escaped, figure, paragraphs
from .task import Desk, Task, ViewMakers


class LearnTask(Task):
    tab, hint = "Lessons", "Guided lessons, each ending in a challenge."

    lesson = param.String("")
    step = param.Integer(0, bounds=(0, 1000))

    def __init__(self, desk: Desk, tasks: dict[str, Task]) -> None:
        super().__init__(desk)
        self._tasks = tasks
        self._parts: dict[str, Any] = {}
        self.param.watch(lambda *_: self._show(), ["lesson", "step"])

    @cached_property
    def _library(self) -> tuple[list[Lesson], list[str]]:
        return load_lessons()

    @property
    def _current(self) -> tuple[Lesson, Step] | None:
        lesson = (
            next((each for each in self._library[0] if each.name == self.lesson), None)
            if self.lesson
            else None
        )
        return lesson and (lesson, lesson.steps[min(self.step, len(lesson.steps) - 1)])

    @property
    def guest(self) -> Task | None:
        """The task whose panel the present step borrows."""
        task = self._current and self._tasks.get(self._current[1].controls)
        return None if task is self else task

    def details(self) -> ViewMakers:
        return self.guest.details() if self.guest else {}

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._show()

    def build(self) -> list[Any]:
        kit, (lessons, faults) = self.kit, self._library
        titles = {
            f"{number}. {lesson.title}": lesson.name for number, lesson in enumerate(lessons, 1)
        }
        menu = kit.make(
            pn.widgets.Select,
            "Choose a lesson; it sets up its own design.",
            options={"Choose a lesson …": "", **titles},
            label="Lesson",
        )
        menu.param.watch(
            lambda event: event.new == self.lesson or self.bench.act(self._go, event.new, 0),
            "value",
        )
        self._parts = {
            "menu": menu,
            "text": kit.make(pn.pane.LaTeX, "", renderer="katex", css_classes=["lesson"]),
            "back": kit.button(
                "Back", "Go to the step before.", lambda: self._go(self.lesson, self.step - 1)
            ),
            "reset": kit.button(
                "Reset",
                "Set this step's design up again.",
                lambda: self._go(self.lesson, self.step),
            ),
            "next": kit.button(
                "Next",
                "Go to the next step.",
                lambda: self._go(self.lesson, self.step + 1),
                "primary",
            ),
        }
        buttons = kit.row(*(self._parts[name] for name in ("back", "reset", "next")))
        self._show()
        return [
            menu,
            self._parts["text"],
            self.report(self._verdict, "lesson", "step"),
            buttons,
            kit.text(paragraphs(faults, "warning")),
        ]

    def _go(self, lesson: str, step: int) -> None:
        self.restore({"lesson": lesson, "step": step})
        if not self._current:
            return
        steps, current = self._current[0].steps, self._current[1]
        recipe = next(each.design for each in steps[self.step :: -1] if each.design is not None)
        self.bench.open(build(**recipe))
        self.bench.pinned = None
        usual = {
            name: Display.param[name].default for name in ("floor_db", "from_axis", "enlarged")
        }
        self.bench.display.restore({**usual, **current.view, "task": self.tab})

    def _show(self) -> None:
        if not self._parts:
            return
        lesson, step = self._current or (None, None)
        self._parts["menu"].value = lesson.name if lesson else ""
        self._parts["back"].disabled = lesson is None or self.step == 0
        self._parts["reset"].disabled = lesson is None
        self._parts["next"].disabled = lesson is None or self.step >= len(lesson.steps) - 1
        text = paragraphs(["Each lesson takes about ten minutes and ends in a challenge."], "muted")
        if lesson and step:
            name = "Challenge" if step.checks else f"Step {self.step + 1} of {len(lesson.steps)}"
            text = f"<h2>{name}</h2>{paragraphs(step.text.split(chr(10) * 2))}"
        self._parts["text"].object = text
        self.link.command("spotlight", area=step.watch if step and self.visible else "")

    def _verdict(self, design: tm.Design) -> str:
        conditions = self._current[1].checks if self._current else ()
        rows = [(check, check.holds(design)) for check in conditions]
        lines = [
            f'<p class="{"met" if held else "unmet"}">{escaped(check.text)}: '
            f"<b>{figure(check.value(design), MEASURES[check.measure][1], 1 if MEASURES[check.measure][1] else 0)}</b></p>"
            for check, held in rows
        ]
        solved = rows and all(held for _, held in rows)
        return "".join(lines) + (
            '<p class="solved" data-testid="solved">Solved. Well done!</p>' if solved else ""
        )

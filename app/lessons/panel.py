"""The lessons' panel: a step's text, its question, its checks, its aids and its controls."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import panel as pn

import tmcore as tm
from tmcore import checks

from ..state.settings import Settings
from ..tasks.task import Task, TaskContext
from ..views.view import TextView
from ..widgets.factory import escaped, figure, paragraphs
from .course import Course
from .reading import Lesson, Step

_WELCOME = "Each lesson sets up its own arrays, asks what you expect, and ends in a challenge."
_STANDINGS = {
    "open": "",
    "undone": '<p class="warning">Undo has gone back past this step. Press Redo or Reset.</p>',
    "solved": '<p class="solved" data-testid="solved">Solved. Well done!</p>',
    "answer": '<p class="warning">This is the worked answer. Press Reset to try it yourself.</p>',
    "not by hand": '<p class="unmet">By hand: a method made this timing. Press Undo or Reset.</p>',
}


def _prose(text: str, style: str = "") -> str:
    return paragraphs(text.split("\n\n"), style)


class _Verdict(TextView):
    """The checks. A challenge counts as done once they have shown that it is."""

    def __init__(self, course: Course) -> None:
        def watched() -> dict[str, Any]:
            return {"step": (course.lesson, course.step), "aids": course.aids}

        super().__init__(course.workspace, course.widgets, self._checks, watched, lambda: True)
        self._course = course

    def _checks(self, design: tm.Design) -> str:
        current, lines = self._course.current, []
        for check in current[1].checks if current else ():
            value = figure(check.value(design), check.unit, 1 if check.unit else 0)
            style = "met" if check.holds(design) else "unmet"
            lines.append(f'<p class="{style}">{escaped(check.text)}: <b>{value}</b></p>')
        return _STANDINGS[self._course.standing(design)] + "".join(lines)

    def draw(self, data: str) -> None:
        self.layout.param.update(object=data, visible=bool(data))
        if data.startswith(_STANDINGS["solved"]):
            self._course.progress.finish(self._course.lesson)


class LearnTask(Course):
    def __init__(self, context: TaskContext, tasks: dict[str, Task], probe: Settings) -> None:
        super().__init__(context, tasks, probe)
        self._parts: dict[str, Any] = {}
        self._borrowed: dict[tuple[str, int], list[Any]] = {}
        self._drawn: tuple[Any, ...] = ()
        self.progress.on_change.append(self._list_lessons)

    def build(self) -> list[Any]:
        widgets, verdict = self.widgets, _Verdict(self)
        self.views.append(verdict)
        self.workspace.after_action.append(self._show)
        menu = widgets.make(
            pn.widgets.Select,
            "Choose a lesson; it sets up its own design.",
            label="Lesson",
            css_classes=["course"],
        )
        widgets.on_choice(menu, lambda name: self.go(name, 0), lambda: self.lesson)
        prose = partial(widgets.make, pn.pane.LaTeX, "", renderer="katex", css_classes=["lesson"])
        self._parts = parts = {
            "menu": menu,
            "back": widgets.button(
                "Back", "Go to the step before.", self.back, "step", sizing_mode=None
            ),
            "place": widgets.text(),
            "next": widgets.button(
                "Next", "Go on.", self.forward, "primary step", sizing_mode=None
            ),
            "text": prose(),
            "options": widgets.row(gap=4),
            "aids": prose(),
            "help": widgets.button("Hint", "Show one more hint, and then the answer.", self.help),
            "reset": widgets.button("Reset", "Set this step up again.", self.again),
            "controls": widgets.column(),
        }
        parts["options"].styles |= {"flex-direction": "var(--options, column)"}
        parts["steps"] = widgets.row(parts["back"], parts["place"], parts["next"], align="center")
        parts["steps"].styles |= {"position": "sticky", "top": "0", "z-index": "2"}
        parts["steps"].styles |= {
            "box-shadow": "0 -4px 0 7px var(--card)",
            "background": "var(--card)",
        }
        self._list_lessons()
        self._show()
        return [
            menu,
            *(parts[name] for name in ("steps", "text", "options")),
            verdict.layout,
            *(parts[name] for name in ("controls", "aids")),
            widgets.row(parts["help"], parts["reset"]),
            widgets.text(paragraphs(self.library[1], "warning")),
        ]

    def _list_lessons(self) -> None:
        if self._parts:
            is_done = self.progress.is_done
            ticks = {each.name: " ✓" if is_done(each.name) else "" for each in self.lessons}
            titles = {
                f"{number}. {each.title}{ticks[each.name]}": each.name
                for number, each in enumerate(self.lessons, 1)
            }
            options = {"Choose a lesson …": "", **titles}
            if self._parts["menu"].options != options:
                self._parts["menu"].options = options

    def _show(self) -> None:
        state = (self.lesson, self.step, self.guess, self.aids, self.visible)
        if state == self._drawn:
            return
        is_hint = state[:3] == self._drawn[:3] and self.aids > self._drawn[3]
        self._drawn = state
        parts, (lesson, step) = self._parts, self.current or (None, None)
        parts["menu"].value = lesson.name if lesson else ""
        parts["steps"].visible = parts["reset"].visible = lesson is not None
        if lesson and step:
            self._show_place(lesson, step)
        self._show_text(step)
        self._show_aids(step)
        controls = self._controls(step) if step else []
        parts["controls"].param.update(objects=controls, visible=bool(controls))
        seen = step.predict.outcome if step and step.predict and self.guess is not None else step
        area = seen.watch if seen and self.visible else ""
        # A hint is read where its button was, beside whatever the student has in view.
        if not (is_hint and step and self.aids <= len(step.hints)):
            self.browser.command("spotlight", area=area)

    def _show_place(self, lesson: Lesson, step: Step) -> None:
        parts, index = self._parts, lesson.index(step.id)
        name = "Challenge" if step.checks else f"Step {index + 1} of {len(lesson.steps)}"
        parts["place"].object = paragraphs([name], "place")
        parts["back"].disabled = index == 0
        is_last = step is lesson.steps[-1] and not (step.predict and self.guess is None)
        leads_on = is_last and self.following(lesson) is not None
        parts["next"].param.update(
            label="Next lesson" if leads_on else "Next",
            disabled=is_last and not leads_on,
        )

    def _show_text(self, step: Step | None) -> None:
        options: Sequence[Any] = ()
        if step is None:
            lesson, index = self.resumption
            label = f"{'Continue' if self.progress.last else 'Start'}: {lesson.title}"
            text = _prose(_WELCOME)
            label += f", step {index + 1}" if index else ""
            options = [
                self.widgets.button(label, "Go to that step.", self.forward, "primary option")
            ]
        elif step.answer and self.aids > len(step.hints):
            text = _prose(f"Answer: {step.answer.text}")
        elif (prediction := step.predict) is None:
            text = _prose(step.text)
        elif self.guess is None:
            text = _prose(step.text) + _prose(prediction.question, "question")
            options = [
                self.widgets.button(
                    option, "Choose this, and see.", partial(self.choose, number), "option"
                )
                for number, option in enumerate(prediction.options, 1)
            ]
        else:
            right = prediction.options[prediction.right - 1]
            lead, style = ("The answer", "question")
            if self.guess:
                is_right = self.guess == prediction.right
                lead, style = (
                    ("Yes", "question met") if is_right else ("No, the answer is", "question unmet")
                )
            text = _prose(step.text, "muted spare") + _prose(prediction.question, "muted spare")
            text += _prose(f"{lead}: {right}", style) + _prose(prediction.outcome.text)
        self._parts["text"].object = text
        self._parts["options"].param.update(objects=list(options), visible=bool(options))

    def _show_aids(self, step: Step | None) -> None:
        hints, answer = (step.hints, step.answer) if step else ((), None)
        numbered = [f"Hint {number}: {hint}" for number, hint in enumerate(hints, 1)]
        # The answer says all that the hints did.
        shown = numbered[: self.aids] if self.aids <= len(hints) else []
        self._parts["aids"].param.update(object=paragraphs(shown, "aid"), visible=bool(shown))
        label = (
            "Show the answer" if self.aids >= len(hints) else "Next hint" if self.aids else "Hint"
        )
        self._parts["help"].param.update(label=label, visible=self.aids < len(hints) + bool(answer))

    def _controls(self, step: Step) -> list[Any]:
        if (guest := self.guest) is None or (step.predict and self.guess is None):
            return []
        if not (step.fields or step.run):
            return [guest.panel]
        if (key := (self.lesson, step.id)) not in self._borrowed:
            for name in " ".join(step.fields).split():
                checks.choice(f"a field of {guest.tab}", name, set(guest.param) - {"name"})
            button = self.widgets.button(step.run, guest.hint, guest.run, "primary")
            self._borrowed[key] = [*([button] if step.run else []), *guest.fields(*step.fields)]
        return self._borrowed[key]

"""Lessons: TOML files in `assets/lessons`, or in the folder that TMLAB_LESSONS names."""

import hashlib
import json
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import tmcore as tm
from tmcore import checks
from tmcore.frontend.files import decode, naturally, read_file

from ..state.display import CARDS
from ..views.readouts.readouts import READOUTS
from ..widgets.assets import ASSETS
from .challenge import Check
from .recipe import Table, build
from .variants import Numbers, filled_in, variants_of

OWN_LESSONS = ASSETS / "lessons"
AREAS = (*CARDS, "readouts", "goals", "controls")
#: Beside cards and single readouts, what a step may show. "readouts" are the usual few.
TOOLS = ("toolbars", "tabs", "legend", "probe", "waves", "goals", "readouts")
# The cards that an earlier release's lesson left out, by a setting of its view.
_LEFT_OUT = {"enlarged": ("pattern", "picture", "power"), "picture_enlarged": ("power",)}


@dataclass(frozen=True)
class Step:
    text: str
    #: What links call it.
    id: int = 0
    #: A recipe for the design that the step begins with; see `build`.
    design: Table = field(default_factory=dict)
    #: Settings of the display, such as its harmonics and its detail tab, and of the probe.
    view: Table = field(default_factory=dict)
    probe: Table = field(default_factory=dict)
    #: The cards, readouts and tools that it needs; none for all of them.
    show: tuple[str, ...] = ()
    #: The part of the page to point at.
    watch: str = ""
    #: The task whose controls appear under the text, and its settings.
    controls: str = ""
    settings: Table = field(default_factory=dict)
    #: Only these of its settings, and its main button under this label, in place of its panel.
    fields: tuple[str, ...] = ()
    run: str = ""
    predict: "Prediction | None" = None
    ask: "Ask | None" = None
    checks: tuple[Check, ...] = ()
    by_hand: bool = False
    hints: tuple[str, ...] = ()
    #: The worked answer, as what the step then shows.
    answer: "Step | None" = None

    @property
    def scenes(self) -> "list[Step]":
        """Itself, and what it becomes after a prediction or with its answer."""
        later = (self.predict and self.predict.outcome, self.answer)
        return [self, *(scene for scene in later if scene)]

    @property
    def shown(self) -> list[str] | None:
        """What is in view, or None if everything is."""
        if self.show:
            return [*self.show, *([self.watch] if self.watch in CARDS else [])]
        left_out = next((cards for key, cards in _LEFT_OUT.items() if self.view.get(key)), ())
        return [name for name in (*CARDS, *TOOLS) if name not in left_out] if left_out else None


@dataclass(frozen=True)
class Prediction:
    question: str
    options: tuple[str, ...]
    #: The right option's number, from 1.
    right: int
    #: What the step shows once the student has chosen.
    outcome: Step


@dataclass(frozen=True)
class Ask:
    """A question for a few words or, if it has a `number`, for that."""

    question: str
    number: float | None = None
    #: How far off an answer may be; by default 2% of the number.
    within: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        _texts("question and its unit", [self.question, self.unit])
        checks.optional(checks.number, "the number asked for", self.number)
        checks.number("how far off it may be", self.tolerance, 0)

    @property
    def tolerance(self) -> float:
        return 0.02 * abs(self.number or 0.0) if self.within is None else self.within

    def accepts(self, answer: float) -> bool:
        return self.number is not None and abs(answer - self.number) <= self.tolerance + 1e-9


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    steps: tuple[Step, ...]
    #: The numbers of this variant, and what its file holds, from which the others are made.
    numbers: Numbers = field(default_factory=dict)
    source: Table = field(default_factory=dict, repr=False)

    @cached_property
    def variants(self) -> "list[Lesson]":
        others = variants_of(self.source.get("vary", {}))[1:]
        return [self, *(_lesson(self.name, self.source, numbers) for numbers in others)]

    @property
    def digest(self) -> str:
        """It changes with anything in the file but its comments and its layout."""
        return hashlib.sha256(json.dumps(self.source, default=str).encode()).hexdigest()[:12]

    def step(self, step_id: int) -> Step:
        """A link may name a step that has since been taken out."""
        nearest = self.steps[min(step_id, len(self.steps) - 1)]
        return next((step for step in self.steps if step.id == step_id), nearest)


@contextmanager
def _faults_named(name: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise tm.InputError(f"the lesson {name} lacks {error}") from None
    except (ValueError, TypeError) as error:
        # A table's keys are a function's arguments, but a teacher knows only the keys.
        cause = re.sub(r"^\S+ got an unexpected keyword argument", "it has no key", str(error))
        cause = re.sub(r"^\S+ missing \d+ required \S+ arguments?:", "it needs the key", cause)
        raise tm.InputError(f"the lesson {name} cannot be used: {cause}") from None


def read_lesson(path: Path) -> Lesson:
    """Its first variant."""
    with _faults_named(path.name):
        source = tomllib.loads(decode(read_file(path), None, []))
        first = variants_of(source.get("vary", {}))[0]
    return _lesson(path.stem, source, first)


def _lesson(name: str, source: Table, numbers: Numbers) -> Lesson:
    where = f"{name}.toml{variant_text(numbers)}"
    with _faults_named(where):
        title, listed = str(source["title"]), list(source["steps"])
        if not listed or "design" not in listed[0]:
            raise tm.InputError("its first step needs a design")
    steps: list[Step] = []
    inherited: Table = {}
    for index, parts in enumerate(listed):
        with _faults_named(f"{where}, step {index + 1},"):
            own = filled_in(parts, numbers) if numbers else parts
            step = _step(**{"id": index, **inherited, **own})
            if any(step.id == earlier.id for earlier in steps):
                raise tm.InputError("two steps have the same id")
        steps.append(step)
        last = step.predict.outcome if step.predict else step
        inherited = {"design": last.design, "show": last.show}
    return Lesson(name, title, tuple(steps), numbers, source)


def variant_text(numbers: Numbers) -> str:
    listed = ", ".join(f"{name} = {value:g}" for name, value in numbers.items())
    return f" ({listed})" if numbers else ""


def _texts(name: str, values: Any) -> tuple[str, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(each, str) for each in values):
        raise tm.InputError(f"a step's {name} must be a list of texts")
    return tuple(each.strip() for each in values)


def _step(
    text: str,
    predict: Table | None = None,
    answer: Table | None = None,
    ask: Table | None = None,
    **parts: Any,
) -> Step:
    parts["ask"] = None if ask is None else Ask(**ask)
    parts["checks"] = tuple(Check(**check) for check in parts.get("checks", ()))
    parts |= {name: _texts(name, parts.get(name, ())) for name in ("hints", "fields", "show")}
    step = _checked(Step(str(text).strip(), **parts))
    return replace(
        step,
        predict=None if predict is None else _prediction(step, **predict),
        answer=None if answer is None else _then(step, **answer),
    )


def _prediction(step: Step, question: str, options: Any, right: int, **outcome: Any) -> Prediction:
    # A sum that stands alone in a text has become a number.
    is_list = isinstance(options, list)
    choices = _texts("options", [f"{each}" for each in options] if is_list else options)
    checks.integer("the right option", right, 1, len(choices))
    return Prediction(str(question), choices, right, _then(step, **outcome))


def _then(step: Step, text: str, **changes: Any) -> Step:
    """The step with other text, and with changes to the keys of its tables."""
    for name, change in changes.items():
        changeable = ("design", "view", "probe", "watch", "show")
        checks.choice("what an outcome or an answer changes", name, changeable)
        changes[name] = getattr(step, name) | change if isinstance(change, dict) else change
    return _checked(replace(step, text=str(text).strip(), **changes))


def _checked(step: Step) -> Step:
    checks.integer("a step's id", step.id, 0, 1000)
    for name in _texts("show", step.show):
        checks.choice("what a step shows", name, (*CARDS, *TOOLS, *READOUTS))
    if step.watch:
        checks.choice("the part to watch", step.watch, AREAS)
    for name in ("design", "view", "probe", "settings"):
        if not isinstance(getattr(step, name), dict):
            raise tm.InputError(f"a step's {name} must be a table")
    if not isinstance(step.controls, str) or ((step.fields or step.run) and not step.controls):
        raise tm.InputError("a step's controls must name a task, whose fields or button it shows")
    build(**step.design)
    return step


def lesson_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.toml"), key=lambda path: naturally(path.name))


def load_lessons() -> tuple[list[Lesson], list[str]]:
    """Every lesson that reads, and what is wrong with each that does not."""
    folders = [OWN_LESSONS, *map(Path, filter(None, [os.environ.get("TMLAB_LESSONS")]))]
    lessons, faults = [], []
    for path in (path for folder in folders for path in lesson_files(folder)):
        try:
            lessons.append(read_lesson(path))
        except tm.InputError as error:
            faults.append(str(error))
    return lessons, faults

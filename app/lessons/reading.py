"""Lessons: TOML files in `assets/lessons`, or in the folder that TMLAB_LESSONS names."""

import os
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any

import tmcore as tm
from tmcore import checks
from tmcore.frontend.files import decode, naturally, read_file

from ..state.display import CARDS
from ..state.workspace import check_size
from ..views.readouts.readouts import READOUTS
from ..widgets.assets import ASSETS
from .challenge import Check

AREAS = (*CARDS, "readouts", "goals", "controls")
#: Beside cards and single readouts, what a step may show. "readouts" are the usual few.
TOOLS = ("toolbars", "tabs", "legend", "probe", "waves", "goals", "readouts")
# The cards that an earlier release's lesson left out, by a setting of its view.
_LEFT_OUT = {"enlarged": ("pattern", "picture", "power"), "picture_enlarged": ("power",)}
Table = dict[str, Any]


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
class Lesson:
    name: str
    title: str
    steps: tuple[Step, ...]

    def step(self, step_id: int) -> Step:
        """A link may name a step that has since been taken out."""
        nearest = self.steps[min(step_id, len(self.steps) - 1)]
        return next((step for step in self.steps if step.id == step_id), nearest)


def build(
    elements: int = 16,
    spacing: float = 0.5,
    taper: Table | None = None,
    steer: Table | None = None,
    ssb: Table | None = None,
    align: Table | None = None,
    pulses: Table | None = None,
    jammers: tuple[tuple[float, float], ...] = (),
    goals: Table | None = None,
    carrier_hz: float | None = None,
    modulation_hz: float | None = None,
    rows: int | None = None,
    dipoles: Table | None = None,
    hardware: Table | None = None,
    code: Table | None = None,
    quantize: Table | None = None,
    useful: tuple[int, ...] = (),
) -> tm.Design:
    """A uniform array, then each of the named functions that has arguments, in this order.

    With `rows` it is a square lattice, with so many `elements` in each. The antennas and the
    hardware come last, so they get the timing that was made for an ideal array.
    """
    scenario = tm.Scenario(jammers=[tm.Source(*jammer) for jammer in jammers])
    array = (
        tm.LinearArray.uniform(elements, spacing)
        if rows is None
        else tm.PlanarArray.lattice(elements, rows, spacing)
    )
    design = check_size(tm.Design(array, scenario=scenario))
    design = design.replace(carrier_hz=carrier_hz, modulation_hz=modulation_hz)
    methods: tuple[Callable[..., tm.Design], ...] = (
        tm.apply_taper,
        tm.steer,
        tm.ssb,
        tm.align,
        tm.Design.with_pulses,
        tm.apply_code,
        tm.quantize,
    )
    given = (taper, steer, ssb, align, pulses, code, quantize)
    for method, arguments in zip(methods, given, strict=True):
        design = design if arguments is None else method(design, **arguments)
    design = design.replace(antennas=None if dipoles is None else tm.Dipoles(**dipoles))
    design = design.with_hardware(**hardware or {})
    design = design.replace(useful_harmonics=useful) if useful else design
    return (
        design
        if goals is None
        else design.with_goals(design.goals.updated(tm.Goals.from_dict(goals)))
    )


def read_lesson(path: Path) -> Lesson:
    try:
        data = tomllib.loads(decode(read_file(path), None, []))
        if not data["steps"] or "design" not in data["steps"][0]:
            raise tm.InputError("its first step needs a design")
        steps: list[Step] = []
        inherited: Table = {}
        for index, parts in enumerate(data["steps"]):
            steps.append(step := _step(**{"id": index, **inherited, **parts}))
            last = step.predict.outcome if step.predict else step
            inherited = {"design": last.design, "show": last.show}
        if len({step.id for step in steps}) < len(steps):
            raise tm.InputError("two steps have the same id")
        return Lesson(path.stem, str(data["title"]), tuple(steps))
    except KeyError as error:
        raise tm.InputError(f"the lesson {path.name} lacks {error}") from None
    except (ValueError, TypeError) as error:
        raise tm.InputError(f"the lesson {path.name} cannot be used: {error}") from None


def _texts(name: str, values: Any) -> tuple[str, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(each, str) for each in values):
        raise tm.InputError(f"a step's {name} must be a list of texts")
    return tuple(each.strip() for each in values)


def _step(
    text: str, predict: Table | None = None, answer: Table | None = None, **parts: Any
) -> Step:
    parts["checks"] = tuple(Check(**check) for check in parts.get("checks", ()))
    parts |= {name: _texts(name, parts.get(name, ())) for name in ("hints", "fields", "show")}
    step = _checked(Step(str(text).strip(), **parts))
    return replace(
        step,
        predict=None if predict is None else _prediction(step, **predict),
        answer=None if answer is None else _then(step, **answer),
    )


def _prediction(step: Step, question: str, options: Any, right: int, **outcome: Any) -> Prediction:
    choices = _texts("options", options)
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


def load_lessons() -> tuple[list[Lesson], list[str]]:
    """Every lesson that reads, and what is wrong with each that does not."""
    folders = [ASSETS / "lessons", *map(Path, filter(None, [os.environ.get("TMLAB_LESSONS")]))]
    lessons, faults = [], []
    listed = (sorted(folder.glob("*.toml"), key=lambda p: naturally(p.name)) for folder in folders)
    for path in chain.from_iterable(listed):
        try:
            lessons.append(read_lesson(path))
        except tm.InputError as error:
            faults.append(str(error))
    return lessons, faults

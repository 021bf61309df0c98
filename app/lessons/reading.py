"""Lessons: TOML files in `assets/lessons`, or in the folder that TMLAB_LESSONS names."""

import os
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tmcore as tm
from tmcore import checks
from tmcore.frontend.files import decode, read_file

from ..state.workspace import check_size
from ..widgets.assets import ASSETS

AREAS = ("editor", "pattern", "power", "details", "readouts", "goals", "controls")


def _level_at(design: tm.Design, check: "Check") -> float | None:
    if tm.reference_harmonic(design) is None:
        return None
    return float(tm.pattern_db(design, check.harmonic, [check.angle_deg])[0, 0])


def _of_design(name: str) -> Callable[[tm.Design, "Check"], Any]:
    return lambda design, _: getattr(tm.analyze(design, ()), name)


def _of_beam(name: str) -> Callable[[tm.Design, "Check"], Any]:
    return lambda design, check: getattr(tm.beam(design, check.harmonic), name)


#: What a challenge can measure, and its unit.
MEASURES: dict[str, tuple[Callable[[tm.Design, "Check"], Any], str]] = {
    "level_db": (_of_beam("level_db"), "dB"),
    "sll_db": (_of_beam("sll_db"), "dB"),
    "peak_deg": (_of_beam("peak_deg"), "°"),
    "hpbw_deg": (_of_beam("hpbw_deg"), "°"),
    "gain_dbi": (_of_beam("gain_dbi"), "dBi"),
    "level_at_db": (_level_at, "dB"),
    "loss_percent": (_of_design("loss_percent"), "%"),
    "feed_percent": (_of_design("feed_efficiency_percent"), "%"),
    "switches": (_of_design("switches"), ""),
    "worst_sideband_db": (
        lambda design, _: getattr(tm.worst_sideband(design, unwanted=True), "level_db", None),
        "dB",
    ),
    "goals_missed": (lambda design, _: sum(not row.met for row in tm.judge(design)), ""),
    "sinr_db": (lambda design, _: tm.sinr_db(design), "dB"),
}


@dataclass(frozen=True)
class Check:
    """One condition of a challenge."""

    text: str
    measure: str
    harmonic: int = 0
    angle_deg: float = 0.0
    least: float = -1e9
    most: float = 1e9

    def __post_init__(self) -> None:
        checks.choice("a check's measure", self.measure, MEASURES)
        checks.number("a check's most", self.most, checks.number("a check's least", self.least))

    @property
    def unit(self) -> str:
        return MEASURES[self.measure][1]

    def value(self, design: tm.Design) -> float | None:
        return MEASURES[self.measure][0](design, self)

    def holds(self, design: tm.Design) -> bool:
        value = self.value(design)
        rows = [tm.Requirement(self.text, self.most, value, self.unit)]
        if self.least != Check.least:
            rows.append(tm.Requirement(self.text, self.least, value, self.unit, at_least=True))
        return tm.reference_harmonic(design) is not None and all(row.met for row in rows)


@dataclass(frozen=True)
class Step:
    text: str
    #: A recipe for the design that the step begins with; see `build`.
    design: dict[str, Any] | None = None
    #: Settings of the display, such as its harmonics and its detail tab.
    view: dict[str, Any] = field(default_factory=dict)
    #: The part of the page to point at.
    watch: str = ""
    #: The task whose panel appears under the text.
    controls: str = ""
    #: Settings of that task.
    settings: dict[str, Any] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()

    @property
    def paragraphs(self) -> list[str]:
        return self.text.split("\n\n")


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    steps: tuple[Step, ...]


def build(
    elements: int = 16,
    spacing: float = 0.5,
    taper: dict[str, Any] | None = None,
    steer: dict[str, Any] | None = None,
    ssb: dict[str, Any] | None = None,
    pulses: dict[str, Any] | None = None,
    jammers: tuple[tuple[float, float], ...] = (),
    goals: dict[str, Any] | None = None,
) -> tm.Design:
    """A uniform array, then each of the named functions that has arguments, in this order."""
    scenario = tm.Scenario(jammers=[tm.Source(*jammer) for jammer in jammers])
    design = check_size(tm.Design(tm.LinearArray.uniform(elements, spacing), scenario=scenario))
    methods: tuple[Callable[..., tm.Design], ...] = (
        tm.apply_taper,
        tm.steer,
        tm.ssb,
        tm.Design.with_pulses,
    )
    for method, arguments in zip(methods, (taper, steer, ssb, pulses), strict=True):
        design = design if arguments is None else method(design, **arguments)
    return (
        design
        if goals is None
        else design.with_goals(design.goals.updated(tm.Goals.from_dict(goals)))
    )


def read_lesson(path: Path) -> Lesson:
    try:
        data = tomllib.loads(decode(read_file(path), None, []))
        steps = tuple(_step(**step) for step in data["steps"])
        if not steps or steps[0].design is None:
            raise tm.InputError("its first step needs a design")
        return Lesson(path.stem, str(data["title"]), steps)
    except KeyError as error:
        raise tm.InputError(f"the lesson {path.name} lacks {error}") from None
    except (ValueError, TypeError) as error:
        raise tm.InputError(f"the lesson {path.name} cannot be used: {error}") from None


def _step(text: str, **parts: Any) -> Step:
    conditions = tuple(Check(**check) for check in parts.pop("checks", ()))
    step = Step(str(text).strip(), checks=conditions, **parts)
    if step.watch:
        checks.choice("the part to watch", step.watch, AREAS)
    if not isinstance(step.view, dict) or not isinstance(step.controls, str):
        raise tm.InputError("a step's view must be a table, and its controls a task's name")
    if not isinstance(step.settings, dict):
        raise tm.InputError("a step's settings must be a table")
    if step.design is not None:
        build(**step.design)
    return step


def load_lessons() -> tuple[list[Lesson], list[str]]:
    """Every lesson that reads, and what is wrong with each that does not."""
    folders = [ASSETS / "lessons", *map(Path, filter(None, [os.environ.get("TMLAB_LESSONS")]))]
    lessons, faults = [], []
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"))):
        try:
            lessons.append(read_lesson(path))
        except tm.InputError as error:
            faults.append(str(error))
    return lessons, faults

"""Harmonic beamforming: edit a specification, see it as masks, and meet it."""

import json
import re
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.io.beam_file import beams_to_json, read_beams
from tmcore.io.design_file import parse_json
from tmcore.model.beam_spec import SHAPES
from tmcore.papers.beamforming import EXAMPLES
from tmcore.synthesis.joint import DEFAULT_PSO

from ..page.widgets import paragraphs
from ..settings import Settings
from .fields import decibels
from .optimising import Optimising
from .task import Desk

_SHAPES = dict(zip(("Sum", "Difference", "Several beams", "Flat top"), SHAPES, strict=True))
_OF_GOAL = (
    "harmonic",
    "shape",
    "half_width_deg",
    "sll_db",
    "flat_half_width_deg",
    "ripple_db",
    "level_db",
    "null_db",
)
_OF_SPEC = ("other_sbl_db", "free_amplitudes", "free_phases")


class _Form(Settings):
    """One goal of the specification, and the specification's own options."""

    harmonic = param.Integer(
        0, bounds=(-100, 100), label="Harmonic", doc="The order that this goal is for."
    )
    shape = param.Selector(
        objects=_SHAPES, label="Shape", doc="What the harmonic's pattern should look like."
    )
    directions = param.String(
        "0",
        label="Direction (°)",
        doc="The beam's centre from broadside; for several beams, a list such as -30, 30.",
    )
    half_width_deg = param.Number(
        10.0,
        bounds=(0.01, 90),
        label="Main region ± (°)",
        doc="How far each way the beam may reach before sidelobes are counted.",
    )
    sll_db = decibels(
        -20.0, "SLL (dB)", "The ceiling outside the main region, against this pattern's peak."
    )
    level_db = param.Number(
        None,
        bounds=(-100, 40),
        label="Least level (dB)",
        doc="How strong the peak must be against the carrier's; empty for any.",
    )
    flat_half_width_deg = param.Number(
        None, bounds=(0.01, 90), label="Flat to ± (°)", doc="How far each way the top must be flat."
    )
    ripple_db = param.Number(
        None,
        bounds=(0.01, 20),
        step=0.1,
        label="Ripple (dB)",
        doc="How much a flat top may vary, or twin lobes may differ.",
    )
    null_db = decibels(-30.0, "Null (dB)", "How deep the difference pattern's null must be.")
    other_sbl_db = decibels(
        None,
        "Cap on other harmonics (dB)",
        "A ceiling on all harmonics without a goal; empty for none.",
    )
    free_amplitudes = param.Boolean(
        False, label="Free amplitudes", doc="Let the optimiser change the static amplitudes."
    )
    free_phases = param.Boolean(
        False, label="Free phases", doc="Let the optimiser change the static phases."
    )

    def __init__(self, task: "BeamsTask") -> None:
        super().__init__()
        self._task = task

    def show(self, spec: tm.BeamSpec, goal: tm.BeamGoal) -> None:
        values = {
            name: getattr(goal if name in _OF_GOAL else spec, name) for name in _OF_GOAL + _OF_SPEC
        }
        self.restore(
            {**values, "directions": ", ".join(f"{angle:g}" for angle in goal.directions_deg)}
        )

    def edited(self, name: str) -> None:
        try:
            directions = [float(word) for word in re.findall(r"[^\s,;]+", self.directions)]
        except ValueError:
            raise tm.InputError("directions must be numbers, such as -30, 30") from None
        values = {key: getattr(self, key) for key in _OF_GOAL}
        if name == "shape":
            # Start the new shape from something that it can be.
            directions = [-30.0, 30.0] if self.shape == "multi" else directions[-1:]
            flat = self.half_width_deg if self.shape == "flat" else None
            values.update(
                ripple_db=None,
                flat_half_width_deg=flat,
                half_width_deg=min(90, 2 * flat) if flat else self.half_width_deg,
            )
        goal = tm.BeamGoal(directions_deg=directions, **values)
        self._task.change_goal(goal, **{key: getattr(self, key) for key in _OF_SPEC})


class BeamsTask(Optimising):
    tab, hint = "Beams", "Give each harmonic a pattern of its own."
    methods = ("beams",)

    specification = param.String(json.dumps(EXAMPLES["sum-difference"][2].to_dict()))
    goal = param.Integer(1, bounds=(0, 100))

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._spec, self._form = EXAMPLES["sum-difference"][2], _Form(self)
        self._goals: Any = None
        self.param.watch(lambda *_: self._follow(), ["specification", "goal"])
        self.link.accept_files("beams", self._open)

    def default_solvers(self) -> tuple[Any, ...]:
        return (DEFAULT_PSO,)

    def _follow(self) -> None:
        with suppress(tm.InputError):
            self._spec = tm.BeamSpec.from_dict(parse_json(self.specification))
        beams, index = self._spec.beams, min(self.goal, len(self._spec.beams) - 1)
        self._form.show(self._spec, beams[index])
        self.bench.masks = self._spec if self.visible else None
        if self._goals is not None:
            self._goals.param.update(
                options={f"h = {goal.harmonic}": i for i, goal in enumerate(beams)}, value=index
            )

    def _use(self, spec: tm.BeamSpec, goal: int | None = None) -> None:
        index = min(self.goal if goal is None else goal, len(spec.beams) - 1)
        self.param.update(specification=json.dumps(spec.to_dict()), goal=index)
        self._show_harmonics()

    def _show_harmonics(self) -> None:
        if self.visible:
            self.bench.display.restore({"harmonics": self.telling_harmonics(self.bench.design)})

    def telling_harmonics(self, design: tm.Design) -> tuple[int, ...]:
        return tuple(sorted(goal.harmonic for goal in self._spec.beams))

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._follow()

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        with suppress(tm.InputError):
            self._use(tm.BeamSpec.from_dict(design.origin.settings.get("spec")))

    def change_goal(self, goal: tm.BeamGoal, **options: Any) -> None:
        beams = list(self._spec.beams)
        beams[min(self.goal, len(beams) - 1)] = goal
        self._use(tm.BeamSpec(beams, **options))

    def _add(self) -> None:
        order = max(abs(goal.harmonic) for goal in self._spec.beams) + 1
        self._use(
            self._spec.replace(beams=[*self._spec.beams, tm.BeamGoal(order)]), len(self._spec.beams)
        )

    def _remove(self) -> None:
        self._use(
            self._spec.replace(
                beams=[goal for i, goal in enumerate(self._spec.beams) if i != self.goal]
            )
        )

    def _open(self, content: bytes, name: str) -> None:
        design, spec = read_beams(content, name)
        self.bench.commit(design)
        self._use(spec)

    def _save(self) -> None:
        self.link.download("beams.json", beams_to_json(self.bench.design, self._spec).encode())

    def build(self) -> list[Any]:
        kit, form = self.kit, self._form
        self._goals = kit.make(
            pn.widgets.RadioButtonGroup, "The goal to edit.", css_classes=["segments"]
        )
        self._follow()
        kit.on_choice(self._goals, partial(self.assign, "goal"), lambda: self.goal)
        extras = {
            "difference": "null_db ripple_db",
            "multi": "ripple_db",
            "flat": "flat_half_width_deg ripple_db",
        }
        files = kit.row(
            kit.file_button(
                "Open spec", "Read an array and its specification from a JSON file.", "beams"
            ),
            kit.button(
                "Save spec", "Save this specification, as the tmcore command reads it.", self._save
            ),
        )
        return [
            kit.row(
                self._goals,
                kit.button("+", "Add a goal for another harmonic.", self._add, width=30),
                kit.button("−", "Remove this goal.", self._remove, width=30),
                gap=4,
            ),
            *kit.fields(form, "harmonic shape", "directions half_width_deg", "sll_db level_db"),
            kit.switched(
                form,
                "shape",
                {shape: kit.column(*kit.fields(form, line)) for shape, line in extras.items()},
            ),
            *kit.fields(form, "other_sbl_db", "free_amplitudes free_phases"),
            self.report(
                lambda design: paragraphs(tm.beam_conflicts(design, self._spec), "warning"),
                "specification",
            ),
            *self.run_controls("Find timing that meets the masks with the most useful power."),
            self.fold("Specification file", "Open or save the specification.", lambda: [files]),
        ]

    def call(self) -> partial[tm.Result]:
        self._show_harmonics()
        return partial(tm.optimize_beams, self.bench.design, self._spec)

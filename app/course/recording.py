"""Records all that a step can show: its scenes, its fields' values, its run and its nulls."""

import base64
import math
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import param

import tmcore as tm

from ..jobs.warm import SYNTHESIS_READY
from ..lessons.reading import Step
from ..state.display import BEARING_TAB, MAPS_TAB, OFDM_TAB, SOLID_TAB
from ..tasks.null import NullTask
from ..tasks.task import Task
from ..views.readouts.run_report import run_report
from ..widgets.factory import IntegerSlider, Slider
from .bench import Bench, field_names
from .states import States

OWN_VIEWS = ["Orders", "Play", "Probe", "Phasors", BEARING_TAB, OFDM_TAB]
# A step keeps at most so many designs for its fields, and a run so many on its way.
_MOST_SETTINGS, _MOST_FRAMES = 150, 10


def display_of(bench: Bench) -> dict[str, Any]:
    """As the browser's `display` has it, less what is the reader's own choice."""
    settings = bench.workspace.browser_settings
    names = (name for name in settings if name not in ("dark", "presenting"))
    return {name: getattr(*settings[name]) for name in names}


def own_views(design: tm.Design) -> list[str]:
    """The lower card's views that the browser draws by itself."""
    return [*((MAPS_TAB, SOLID_TAB) if design.array.is_planar else ()), *OWN_VIEWS]


def _field(task: Task, name: str, most: int) -> dict[str, Any] | None:
    """A setting with the values to record, or None if it is typed freely."""
    parameter, present = task.param[name], getattr(task, name)
    field = {"name": name, "label": parameter.label, "hint": parameter.doc or "", "value": present}
    if isinstance(parameter, param.Boolean):
        return {**field, "kind": "tick", "values": [False, True]}
    if isinstance(parameter, param.Selector):
        choices = parameter.get_range()
        return {**field, "kind": "menu", "values": list(choices.values()), "names": list(choices)}
    if not isinstance(parameter, Slider | IntegerSlider):
        return None
    (low, high), step = parameter.softbounds or parameter.bounds, parameter.step or 1
    step *= next(n for n in (1, 2, 5, 10, 20, 50, 100, 200) if (high - low) / (n * step) < most)
    values = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
    listed = sorted({*values.round(9).tolist(), present})
    return {**field, "kind": "slider", "values": [type(parameter.default)(each) for each in listed]}


class Recording:
    """One step's. `left_out` says what of it cannot work without the engine."""

    def __init__(self, bench: Bench, step: Step, is_homework: bool = False) -> None:
        self._bench, self._step, self._states = bench, step, States(bench.context)
        self.left_out: list[str] = []
        #: The values of the step's fields that a student can choose.
        self.settings: list[dict[str, Any]] = [{}]
        is_asking = step.predict is not None and not is_homework
        scenes = {"start": self._scene(step, has_controls=not is_asking)}
        if step.predict and not is_homework:
            scenes["outcome"] = self._scene(step.predict.outcome, has_controls=True)
        if step.answer and not is_homework:
            scenes["answer"] = self._scene(step.answer, has_controls=False)
        if any(check.measure == "goals_missed" for check in step.checks):
            self._leave_out("judging the goals after an edit")
        self.data = {
            "scenes": scenes,
            "states": self._states.listed,
            "antennas": self._states.antennas,
            "isByHand": step.by_hand,
            "leftOut": self.left_out,
        }

    def _leave_out(self, what: str) -> None:
        if what not in self.left_out:
            self.left_out.append(what)

    def _add(self) -> int:
        return self._states.add(self._step.checks)

    def _scene(self, scene: Step, has_controls: bool) -> dict[str, Any]:
        bench = self._bench
        views = own_views(bench.set_up(scene))
        display = display_of(bench)
        recorded: dict[str, Any] = {"state": self._add(), "display": display, "views": views}
        detail, chart = bench.workspace.display.detail, None
        if has_controls and bench.guest is not None:
            recorded |= self._fields(scene) | self._jammer(scene)
            recorded["run"] = run = self._run(scene, detail)
            chart = run and run["chart"]
        if detail not in views and (chart or (scene.run and not has_controls)):
            recorded["views"] = [*views, detail]
        elif detail not in views:
            display["detail"] = views[0]
            if "details" in (scene.shown or ["details"]):
                self._leave_out(f"the view {detail}")
        return recorded

    def _fields(self, scene: Step) -> dict[str, Any]:
        bench, names = self._bench, field_names(scene)
        if not (names or scene.run):
            self._leave_out(f"the whole panel {scene.controls}")
        start, guest = bench.set_up(scene), bench.guest
        assert guest is not None
        for name in names:
            bench.edit(name, getattr(guest, name, None))
        ranges = [_field(guest, name, _MOST_SETTINGS) for name in names]
        sliders = sum(field is not None and field["kind"] == "slider" for field in ranges)
        others = math.prod(len(f["values"]) for f in ranges if f and f["kind"] != "slider")
        most = max(3, round((_MOST_SETTINGS / others) ** (1 / max(sliders, 1))))
        fields = [_field(guest, name, most) for name in names]
        kept = []
        for name, field in zip(names, fields, strict=True):
            if field and self._changes_the_design(scene, field, start):
                kept.append(field)
            elif name != "tracking":
                self._leave_out(f"changing “{guest.param[name].label}”")
        grid: list[int | None] = []
        for values in product(*(field["values"] for field in kept)) if kept else ():
            settings = {field["name"]: value for field, value in zip(kept, values, strict=True)}
            try:
                bench.set_up(scene, settings)
            except tm.InputError:
                # Such as Custom in a menu, which names a state and is no choice.
                grid.append(None)
                continue
            grid.append(self._add())
            self.settings.append(settings)
        return {"fields": kept, "grid": grid}

    def _changes_the_design(self, scene: Step, field: dict[str, Any], start: tm.Design) -> bool:
        values = field["values"]
        for value in values[:: max(1, len(values) // 4)]:
            with suppress(tm.InputError):
                if self._bench.set_up(scene, {field["name"]: value}) != start:
                    return True
        return False

    def _jammer(self, scene: Step) -> dict[str, Any]:
        """Where a null follows the jammer: the design for each whole degree."""
        bench, design = self._bench, self._bench.set_up(scene)
        task, jammers = bench.guest, design.scenario.jammers
        follows = isinstance(task, NullTask) and task.tracking and task.method == "auto"
        if not follows or not jammers or scene.run or scene.checks:
            return {}
        if len(jammers) > 1:
            self._leave_out("nulls that follow more than one jammer")
            return {}
        # Nothing waits on this process, so the quick method may compile first.
        SYNTHESIS_READY.set()
        states = []
        for angle in range(-90, 91):
            bench.set_up(scene)
            bench.edit("jammers", f"{angle}:{jammers[0].power_db}")
            states.append(self._add())
        return {"jammerStates": states}

    def _run(self, scene: Step, detail: str) -> dict[str, Any] | None:
        if not scene.run:
            return None
        bench = self._bench
        bench.set_up(scene)
        designs = list({id(design): design for design in bench.run()}.values())
        every = math.ceil(len(designs) / _MOST_FRAMES) or 1
        frames = [self._states.add(design=design) for design in designs[::every]]
        result, guest = bench.runner.result, bench.guest
        assert guest is not None
        study = guest.details()[detail]().study if detail in guest.details() else None
        chart = base64.b64encode(tm.export_bytes(study, "svg")).decode() if study else None
        return {
            "label": scene.run,
            "frames": [*frames, self._add()],
            "report": result and run_report(result),
            "harmonics": bench.workspace.display.harmonics,
            "chart": chart,
        }

"""The menu of the papers' examples."""

from collections.abc import Callable

import panel as pn

import tmcore as tm
from tmcore.frontend.examples import PAPERS, PRESETS, preset_result

from ..state.losses import SET_UP, left_behind
from ..tasks.task import TaskContext

FIRST_PRESET = "chebyshev-16"
_HINT = (
    "Load an example, most from the five papers; optimised ones run now, unless stored. "
    "With the keys, Enter loads it."
)


class PresetMenu:
    """Names the preset on screen for as long as it is unchanged."""

    def __init__(self, context: TaskContext, present: Callable[[], None]) -> None:
        self._workspace, self._runner, self._present = context.workspace, context.runner, present
        self._loaded = (FIRST_PRESET, context.workspace.design)
        groups = {paper.TOPIC: {p.label: p.name for p in paper.PRESETS} for paper in PAPERS}
        groups = {"": {"Choose an example …": ""}, **groups}
        self.layout = context.widgets.make(
            pn.widgets.Select,
            _HINT,
            label="Preset",
            groups=groups,
            value=FIRST_PRESET,
        )
        context.widgets.on_choice(self.layout, self._load, lambda: self._name)
        context.workspace.after_action.append(self._follow)

    @property
    def _name(self) -> str:
        name, design = self._loaded
        return name if design == self._workspace.design else ""

    def _follow(self) -> None:
        if self.layout.value != self._name:
            self.layout.value = self._name

    def _load(self, name: str) -> None:
        def finish(result: tm.Result) -> None:
            self._loaded = ("" if result.stopped else name, result.design)
            self._present()
            if lost := [part for part in SET_UP if part in left_behind(before, result.design)]:
                self._workspace.tell_discarded(
                    f"Not carried over from the design before: {', '.join(lost)}.", before
                )

        before = self._workspace.design
        if name not in PRESETS:
            return
        if PRESETS[name].optimised and not PRESETS[name].stored:
            self._runner.optimise("auto", preset_result, name, then=finish)
        else:
            result = preset_result(name)
            self._workspace.commit(result.design)
            if PRESETS[name].stored:
                self._runner.accept(result)
            finish(result)

"""Directional modulation: switching that leaves OFDM whole only at its user."""

from functools import partial
from typing import Any

import tmcore as tm

from ...state.display import OFDM_TAB
from ...views.charts.listeners import Listeners
from ...views.view import View
from ..task import Task, ViewMakers

_WARNING = "This is not encryption: a listener who knows the switching can undo most of it."


class Scrambling:
    manual = "methods/scrambling"
    hint = "Send OFDM that is whole at its user, and mixed up in other directions."
    paper = None

    def __init__(self, task: Task) -> None:
        self._task, self._workspace = task, task.workspace

    def controls(self) -> list[Any]:
        task, widgets, probe = self._task, self._task.widgets, self._workspace.probe
        hint = "Design the weights and the switching for this user."
        return [
            *task.fields("angle_deg"),
            task.if_planar(lambda: task.fields("phi_deg")),
            *task.fields("gain_cost_db"),
            *widgets.fields(probe, "subcarriers constellation link_snr_db", "permute"),
            widgets.button("Design the switching", hint, self.run, "primary"),
            widgets.note(_WARNING),
        ]

    def run(self) -> None:
        task, workspace = self._task, self._workspace
        options = {
            "gain_cost_db": task.gain_cost_db,
            **task.phis("phi_deg"),
            **workspace.probe.link,
        }
        task.runner.optimise(
            "annealing", tm.scramble, workspace.design, task.angle_deg, then=self._show, **options
        )

    def _show(self, result: tm.Result) -> None:
        self._task.turn_cut(result.design)
        self._workspace.probe.angle_deg = result.design.origin.settings["angle_deg"]
        if self._workspace.display.detail not in self.details():
            self._workspace.display.detail = OFDM_TAB

    def details(self) -> ViewMakers:
        parts = (self._workspace, self._task.widgets)
        return {OFDM_TAB: partial(View, *parts), "Errors": partial(Listeners, *parts)}

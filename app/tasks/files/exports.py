"""Downloading the design in any form."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

import tmcore as tm
from tmcore.frontend.files import EXPORTS

from ...widgets.factory import paragraphs
from ..task import Task

INTERACTIVE = "interactive"


class Exporter:
    #: What the workbench gives it, since only that knows the whole page.
    figure: Callable[[], Callable[[], bytes]]
    lesson_step: Callable[[], str]

    def __init__(self, task: Task) -> None:
        self._task, self._workspace = task, task.workspace

    def controls(self) -> list[Any]:
        rows = {
            "harmonic": "harmonic drive",
            "port": "port",
            "ticks": "ticks min_ticks",
            "name": "identifier",
            "view": "view",
        }
        options = []
        for option, line in rows.items():
            options += self._task.fields(line)
            self._task.show_when(
                options[-1],
                "kind",
                [name for name, entry in EXPORTS.items() if option in entry.options],
            )
        cards = self._task.widgets.field(self._task, "cards", pn.widgets.CheckBoxGroup)
        self._task.show_when(cards, "kind", [INTERACTIVE])
        note = paragraphs(
            ["Figures follow the pattern plot: its harmonics, floor, projection and pin."], "muted"
        )
        download = self._task.widgets.button(
            "Download",
            "Write the design on screen in this form.",
            lambda: self.export(self._task.kind),
            "primary",
        )
        return [
            *self._task.fields("title", "kind"),
            *options,
            cards,
            download,
            self._task.widgets.text(note),
            self._task.widgets.button(
                "Save as a lesson step",
                "Download the design and this view as the TOML of a lesson.",
                lambda: self._task.browser.download("step.toml", self.lesson_step().encode()),
            ),
        ]

    def export(self, kind: str) -> None:
        title = self._workspace.design.title
        stem = "-".join(re.findall(r"[a-z0-9]+", title.lower()))[:60] or "design"
        is_figure = kind == INTERACTIVE
        suffix = ".html" if is_figure else EXPORTS[kind].suffix
        name = f"{stem}{'' if kind == 'design' else '-' + kind}{suffix}"
        self._workspace.chore(
            self.figure() if is_figure else self._writer(kind),
            lambda done: self._task.browser.download(name, done.result()),
        )

    def _writer(self, kind: str) -> Callable[[], bytes]:
        design, display, entry = self._workspace.design, self._workspace.display, EXPORTS[kind]
        given = {
            "harmonics": display.harmonics,
            "floor_db": display.floor_db,
            "name": self._task.identifier,
            "polar": display.polar,
            "from_axis": display.from_axis,
            "sine": display.sine and not display.polar,
            "phi_deg": self._workspace.cut_deg,
            "others": ({"Pinned": pinned} if (pinned := self._workspace.pinned) else {})
            | {kept.name: kept.design for kept in self._workspace.shelf if kept.overlay},
        }
        options = {
            name: given[name] if name in given else getattr(self._task, name)
            for name in entry.options
        }
        return partial(tm.export_bytes, design, kind, **options)

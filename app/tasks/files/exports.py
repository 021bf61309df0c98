"""Downloading the design in any form."""

import re
from functools import partial
from typing import Any

import tmcore as tm
from tmcore.frontend.files import EXPORTS

from ...widgets.factory import paragraphs
from ..task import Task


class Exporter:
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
            download,
            self._task.widgets.text(note),
        ]

    def export(self, kind: str) -> None:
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
        stem = "-".join(re.findall(r"[a-z0-9]+", design.title.lower()))[:60] or "design"
        name = f"{stem}{'' if kind == 'design' else '-' + kind}{entry.suffix}"
        self._workspace.chore(
            partial(tm.export_bytes, design, kind, **options),
            lambda done: self._task.browser.download(name, done.result()),
        )

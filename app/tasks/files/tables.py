"""Opening a design or a table."""

from concurrent.futures import Future
from functools import partial
from typing import Any

import panel as pn

import tmcore as tm
from tmcore.frontend.files import UNIT_CHOICES, Imported, OtherKind

from ...state.losses import left_behind
from ...state.workspace import check_size
from ..fields import GIGA, MEGA, scaled
from ..task import Task
from .notes import TABLE_ANSWERS, FileNotes

_ANSWERS = {
    **{name: name for name in (*UNIT_CHOICES, "spacing", *TABLE_ANSWERS)},
    **{"carrier_hz": "carrier_ghz", "modulation_hz": "modulation_mhz"},
}


class TableOpener:
    def __init__(self, task: Task) -> None:
        self._task, self._workspace = task, task.workspace
        self._notes = FileNotes(task, _ANSWERS)
        self._table: tuple[bytes, str] | None = None
        self._after_reading: tm.Design | None = None
        self._answered_ahead = False
        task.browser.accept_files("design", self._read_new)

    def controls(self) -> list[Any]:
        widgets = self._task.widgets
        paste = widgets.make(
            pn.widgets.TextAreaInput,
            "Cells copied from a spreadsheet, with their header row.",
            label="Or paste a table",
            height=110,
            max_length=2_000_000,
        )
        lines = (
            "time_unit modulation_mhz",
            "length_unit carrier_ghz",
            "phase_unit spacing",
            "columns ignore",
            "sheet encoding",
            "decimal",
        )
        return [
            widgets.file_button(
                "Open a file",
                "A design, goals, a code or a pattern, in any format; or drop it on the page.",
                "design",
                css_classes=["primary"],
            ),
            self._notes.layout,
            paste,
            widgets.button(
                "Read the pasted table",
                "Make a design from the text above.",
                lambda: self._read_new(paste.value_input.encode(errors="replace"), ""),
            ),
            self._task.widgets.fold(
                "What the file does not say",
                "Units, frequencies and column names; the file is read again.",
                lambda: self._task.fields(*lines),
            ),
        ]

    def edited(self, name: str) -> None:
        """Read the file again, but only while it is still what the user is working on."""
        if self._table and self._workspace.design == self._after_reading:
            self.read(*self._table)
        elif self._table:
            self._table, self._answered_ahead = None, True
            self._notes.show(["The design has changed, so this is for the next file."])

    def _read_new(self, content: bytes, name: str) -> None:
        if self._table != (content, name) and not self._answered_ahead:
            self._notes.begin_file()
        self._answered_ahead = False
        self.read(content, name)

    def read(self, content: bytes, name: str) -> None:
        options = {key: getattr(self._task, setting) for key, setting in _ANSWERS.items()}
        for key, factor in (("carrier_hz", GIGA), ("modulation_hz", MEGA)):
            options[key] = scaled(options[key], factor)
        self._table = (content, name)
        self._workspace.chore(partial(tm.read_design, content, name, **options), self._take_design)

    def _hand_over(self, kind: str) -> None:
        file, self._table = self._table, None
        self._notes.show([])
        if kind == "element" and self._workspace.display.task == "Antennas":
            kind = "measured"
        if file is not None:
            self._task.browser.hand_over({"code": "any-code"}.get(kind, kind), *file)

    def _take_design(self, future: Future[Imported]) -> None:
        before = self._workspace.design
        try:
            imported = future.result()
            self._workspace.open(check_size(imported.design))
        except OtherKind as other:
            self._hand_over(other.kind)
            return
        except tm.InputError as error:
            self._notes.refuse(error)
            self._task.aspect, self._workspace.display.task = "Import", self._task.tab
            raise
        finally:
            self._after_reading = self._workspace.design
        self._notes.show(imported.notes)
        count = imported.design.elements
        text = " ".join([f"Opened {count} element{('s' if count != 1 else '')}.", *imported.notes])
        if lost := left_behind(before, imported.design):
            notice = f"{text} Not carried over from the design before: {', '.join(lost)}."
            self._workspace.tell_discarded(notice, before)
        else:
            self._workspace.tell(text)

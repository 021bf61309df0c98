"""What a reader has to say of a file: its notes, its refusal, or its question with the choices."""

from collections.abc import Iterable
from typing import Any

import tmcore as tm
from tmcore.frontend.files import Question

from ...widgets.factory import paragraphs, table_html
from ..task import Task

#: The questions that any table may raise.
TABLE_ANSWERS = ("columns", "sheet", "decimal", "encoding")


class FileNotes:
    """`answers` names the task's setting for each of the reader's keywords."""

    def __init__(self, task: Task, answers: dict[str, str]) -> None:
        self._task, self._answers = task, answers
        self._asked: dict[str, Any] = {}
        self.text, self._fields, self._preview = (
            task.widgets.text(),
            task.widgets.column(),
            task.widgets.text(),
        )
        self.layout = task.widgets.column(self.text, self._fields, self._preview)

    def show(self, lines: Iterable[str], style: str = "muted") -> None:
        self.text.object, self._preview.object = paragraphs(lines, style), ""

    def refuse(self, error: tm.InputError) -> None:
        self.show([str(error)], "warning")
        if not isinstance(error, Question):
            return
        if error.preview:
            head, *rows = ([cell[:24] for cell in row] for row in error.preview)
            self._preview.object = f'<div style="overflow-x: auto">{table_html(head, rows)}</div>'
        for name in filter(None, map(self._answers.get, error.options)):
            if name not in self._asked:
                self._asked[name] = self._task.widgets.field(self._task, name)
        self._fields[:] = list(self._asked.values())

    def begin_file(self) -> None:
        """What was true of one file must not be taken for true of the next."""
        task = self._task
        if task.has_opened:
            task.restore({name: task.param[name].default for name in self._answers.values()})
            self._asked, self._fields[:] = {}, []
        task.has_opened = True

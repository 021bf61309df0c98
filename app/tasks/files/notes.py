"""What a reader has to say of a file: its notes, its refusal, or its question with the choices."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.files import DECIMAL_MARKS, Question

from ...widgets.factory import paragraphs, table_html
from ..fields import unless_stated
from ..task import Task

#: The questions that any table may raise.
TABLE_ANSWERS = ("columns", "ignore", "sheet", "decimal", "encoding")


class ReadingTask(Task):
    """One that opens tables, and so has the settings that answer those."""

    columns = param.String(
        "", label="Column names", doc="One for each column, such as x, y, phase_deg; or skip."
    )
    ignore = param.String("", label="Ignore columns", doc="The names of columns to leave out.")
    sheet = param.String(
        "", label="Sheet", doc="The sheet of a workbook, or the variable of a .mat file."
    )
    decimal = unless_stated(
        "Decimal mark",
        DECIMAL_MARKS,
        "Whether 1,234 has a decimal comma, where the file leaves it open.",
    )
    encoding = param.String(
        "", label="Encoding", doc="The code page of a text file, such as cp1251."
    )


class FileNotes:
    """`answers` names the task's setting for each of the reader's keywords."""

    def __init__(self, task: Task, answers: dict[str, str]) -> None:
        self._task, self._answers = task, answers
        self._asked: dict[str, Any] = {}

    @cached_property
    def layout(self) -> Any:
        """The text, the fields that answer a question, and a preview. Made on first use."""
        widgets = self._task.widgets
        return widgets.column(widgets.text(), widgets.column(), widgets.text(), visible=False)

    def show(self, lines: Iterable[str], style: str = "muted") -> None:
        text, _, preview = self.layout
        text.object, preview.object = paragraphs(lines, style), ""
        self.layout.visible, preview.visible = bool(text.object or self._asked), False

    def refuse(self, error: tm.InputError) -> None:
        self.show([str(error)], "warning")
        if not isinstance(error, Question):
            return
        _, fields, preview = self.layout
        if error.preview:
            preview.visible = True
            head, *rows = ([cell[:24] for cell in row] for row in error.preview)
            preview.object = f'<div style="overflow-x: auto">{table_html(head, rows)}</div>'
        for name in filter(None, map(self._answers.get, error.options)):
            if name not in self._asked:
                self._asked[name] = self._task.widgets.field(self._task, name)
        fields[:] = list(self._asked.values())

    def begin_file(self) -> None:
        """What was true of one file must not be taken for true of the next."""
        task = self._task
        if task.has_opened:
            task.restore({name: task.param[name].default for name in self._answers.values()})
            self._asked, self.layout[1][:] = {}, []
        task.has_opened = True

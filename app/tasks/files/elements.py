"""Opening an element pattern."""

from concurrent.futures import Future
from functools import cached_property
from typing import Any

import panel as pn

import tmcore as tm
from tmcore.frontend.files import ImportedElement, Question, element_cuts, element_for

from ..task import Task
from .notes import TABLE_ANSWERS, FileNotes

_MOST_CUTS_LISTED = 400
_ANSWERS = (
    "convention",
    "boresight_deg",
    "scale",
    "angle_unit",
    "matrix_rows",
    "facing",
    *TABLE_ANSWERS,
)


class ElementOpener:
    def __init__(self, task: Task) -> None:
        self._task, self._workspace = task, task.workspace
        self._notes = FileNotes(task, {name: name for name in _ANSWERS})
        self._element_file: tuple[bytes, str] | None = None
        self._element: ImportedElement | None = None
        self._cut: str | None = None
        task.browser.accept_files("element", self._read_new_element)

    def pattern(self) -> tm.ElementPattern | None:
        return self._element.pattern if self._element else None

    @cached_property
    def _cuts(self) -> Any:
        widgets, hint = self._task.widgets, "Which of the file's cuts lies along the array."
        menu = widgets.make(pn.widgets.Select, hint, label="Cut")
        widgets.on_choice(menu, self._read_element, lambda: self._cut)
        return menu

    def controls(self) -> list[Any]:
        widgets = self._task.widgets
        return [
            widgets.file_button(
                "Open an element pattern",
                "From HFSS, CST, FEKO, GRASP, NEC, Planet or a chamber, or a table.",
                "element",
            ),
            self._cuts,
            widgets.button(
                "Use this pattern",
                "Give every element the pattern in the preview.",
                self._use_element,
                "primary",
            ),
            self._notes.layout,
            self._task.widgets.fold(
                "What the file does not say",
                "Where broadside is, units and column names; the file is read again.",
                lambda: self._task.fields(
                    "convention boresight_deg",
                    "scale angle_unit",
                    "matrix_rows facing",
                    "columns ignore",
                    "sheet decimal",
                ),
            ),
        ]

    def edited(self, name: str) -> None:
        if name in _ANSWERS:
            self._read_element(self._cut if name in ("convention", "boresight_deg") else None)

    def _read_new_element(self, content: bytes, name: str) -> None:
        self._notes.begin_file()
        self._element_file = (content, name)
        self._task.aspect, self._workspace.display.task = "Element", self._task.tab
        self._read_element(None)

    def _read_element(self, cut: str | None) -> None:
        if self._element_file is None:
            return
        file, design, cuts = self._element_file, self._workspace.design, list[str]()
        options = {name: getattr(self._task, name) for name in _ANSWERS}
        convention, options["frequency_hz"] = options.pop("convention"), design.carrier_hz

        def work() -> ImportedElement:
            cuts.extend(element_cuts(*file, **options)[:_MOST_CUTS_LISTED])
            return element_for(design, *file, cut, convention, **options)

        def show(future: Future[ImportedElement]) -> None:
            self._element, self._cut = None, cut or next(iter(cuts), None)
            self._workspace.display.detail = "Element"
            try:
                self._element = future.result()
            except tm.InputError as error:
                self._notes.refuse(error)
                if isinstance(error, Question) and "cut" in error.options and not cut:
                    # With none chosen, the first cut is an answer too.
                    cuts.insert(0, "")
                    self._cut = ""
            else:
                self._cut = self._element.cut
                self._notes.show(self._element.notes)
            self._cuts.param.update(options=cuts, value=self._cut)

        self._workspace.chore(work, show)

    def _use_element(self) -> None:
        if self._element is None:
            raise tm.InputError("open an element pattern first")
        design = self._workspace.design
        self._workspace.commit(design.replace(element=self._element.pattern, antennas=None))
        if design.antennas is not None:
            self._workspace.tell_discarded("This element replaced the coupled antennas.", design)

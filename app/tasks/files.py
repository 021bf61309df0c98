"""Files in and out: designs and tables, element patterns, and exports."""

import re
from concurrent.futures import Future
from functools import partial
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.files import (
    ANGLE_CONVENTIONS,
    DECIMAL_MARKS,
    DRIVES,
    EXPORTS,
    LEVEL_SCALES,
    MATRIX_ROWS,
    PHASE_UNITS,
    UNIT_CHOICES,
    VIEWS,
    Imported,
    ImportedElement,
    element_cuts,
)

from ..state.workspace import check_size
from ..views.element import ElementPreview
from ..widgets.factory import paragraphs
from .fields import GIGA, MEGA, frequency, scaled, titled
from .file_notes import FileNotes
from .task import Task, TaskContext, ViewMakers

_MOST_CUTS_LISTED = 400
# The settings that answer a reader's questions, by its keyword.
_SHARED = {name: name for name in ("columns", "sheet", "decimal", "encoding")}
_ANSWERS = {
    "Import": {
        **{name: name for name in (*UNIT_CHOICES, "spacing", "ignore")},
        **{"carrier_hz": "carrier_ghz", "modulation_hz": "modulation_mhz"},
        **_SHARED,
    },
    "Element": {
        **{n: n for n in ("convention", "boresight_deg", "scale", "angle_unit", "matrix_rows")},
        **_SHARED,
    },
}


def _unless_stated(label: str, choices: Any, doc: str) -> param.Selector:
    return param.Selector(
        objects={"As stated": "", **{name: name for name in choices}}, label=label, doc=doc
    )


class FilesTask(Task):
    tab, hint = "Files", "Open tables and element patterns; export timing, figures and code."

    aspect = param.Selector(
        objects=["Import", "Element", "Export"],
        label="Aspect",
        doc="Read a design, read an element pattern, or write a file.",
    )
    time_unit = _unless_stated(
        "Time unit", UNIT_CHOICES["time_unit"], "The unit of times whose header gives none."
    )
    length_unit = _unless_stated(
        "Length unit", UNIT_CHOICES["length_unit"], "The unit of positions whose header gives none."
    )
    phase_unit = _unless_stated(
        "Phase unit", UNIT_CHOICES["phase_unit"], "The unit of phases whose header gives none."
    )
    decimal = _unless_stated(
        "Decimal mark",
        DECIMAL_MARKS,
        "Whether 1,234 has a decimal comma, where the file leaves it open.",
    )
    carrier_ghz = frequency("Carrier (GHz)", "Needed for positions in metres or millimetres.")
    modulation_mhz = frequency("Modulation (MHz)", "Needed for times in seconds, µs or ns.")
    spacing = param.Number(
        None,
        bounds=(1e-6, 2048),
        step=0.05,
        label="Spacing (λ)",
        doc="For a table without positions; half a wavelength if empty.",
    )
    columns = param.String(
        "", label="Column names", doc="For a table without a header, such as amplitude, phase_deg."
    )
    ignore = param.String("", label="Ignore columns", doc="The names of columns to leave out.")
    sheet = param.String(
        "", label="Sheet", doc="The sheet of a workbook, or the variable of a .mat file."
    )
    encoding = param.String(
        "", label="Encoding", doc="The code page of a text file, such as cp1251."
    )
    convention = _unless_stated(
        "Angles", ANGLE_CONVENTIONS, "Where the file's 0° lies, and which way its angles run."
    )
    scale = _unless_stated(
        "Levels", LEVEL_SCALES, "Whether levels without a unit are dB, power or field."
    )
    angle_unit = _unless_stated(
        "Angle unit", PHASE_UNITS, "The unit of angles whose header gives none."
    )
    boresight_deg = param.Number(
        None,
        bounds=(-360, 360),
        label="Boresight (°)",
        doc="The file's angle at broadside; empty if the file leaves no doubt.",
    )
    matrix_rows = _unless_stated(
        "Matrix rows", MATRIX_ROWS, "The angle down a matrix's first column."
    )
    title = param.String(
        "", label="Design's title", doc="The name that files, figures and reports carry."
    )
    kind = param.Selector(
        objects={entry.title: name for name, entry in EXPORTS.items()},
        label="Export",
        doc="What to write.",
    )
    harmonic = param.Integer(
        None,
        bounds=(-1000, 1000),
        label="Harmonic",
        doc="The order whose excitations to write; empty for the main one.",
    )
    port = param.String(
        "{n}:1",
        label="Source names",
        doc="How the solver names its sources, with {n} for the element's number.",
    )
    drive = param.Selector(
        objects=titled(DRIVES),
        label="Driven",
        doc="A modal design takes power in W, a terminal one voltage.",
    )
    ticks = param.Integer(
        None,
        bounds=(2, 2**24),
        label="Ticks a period",
        doc="The controller's clock; empty for the design's own, or 1,024.",
    )
    min_ticks = param.Integer(
        1, bounds=(1, 2**23), label="Least pulse (ticks)", doc="The shortest pulse or gap."
    )
    identifier = param.String(
        "tma",
        label="Name in the code",
        doc="The prefix of the C names, or the Verilog module's name.",
    )
    view = param.Selector(
        objects=titled(VIEWS), label="Figure shows", doc="The patterns, the timing, or both."
    )

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._table: tuple[bytes, str] | None = None
        self._after_reading: tm.Design | None = None
        self._element_file: tuple[bytes, str] | None = None
        self._element: ImportedElement | None = None
        self._notes = {aspect: FileNotes(self, names) for aspect, names in _ANSWERS.items()}
        self._cuts: Any = None
        self._cut: str | None = None
        self.browser.accept_files("design", self._read_new)
        self.browser.accept_files("element", self._read_new_element)
        self.workspace.param.watch(lambda event: setattr(self, "title", event.new.title), "design")

    def build(self) -> list[Any]:
        groups = {
            "Import": self._open_controls(),
            "Element": self._element_controls(),
            "Export": self._export_controls(),
        }
        return [
            self.widgets.field(
                self, "aspect", pn.widgets.RadioButtonGroup, css_classes=["segments"]
            ),
            self.switched(
                "aspect", {name: self.widgets.column(*items) for name, items in groups.items()}
            ),
        ]

    def _open_controls(self) -> list[Any]:
        widgets = self.widgets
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
                "A design file, a text table, a workbook or a .mat file; or drop it on the page.",
                "design",
                css_classes=["primary"],
            ),
            self._notes["Import"].layout,
            paste,
            widgets.button(
                "Read the pasted table",
                "Make a design from the text above.",
                lambda: self._read_new(paste.value_input.encode(errors="replace"), ""),
            ),
            self.fold(
                "What the file does not say",
                "Units, frequencies and column names; the file is read again.",
                lambda: self.fields(*lines),
            ),
        ]

    def _element_controls(self) -> list[Any]:
        widgets = self.widgets
        self._cuts = widgets.make(
            pn.widgets.Select, "Which of the file's cuts lies along the array.", label="Cut"
        )
        widgets.on_choice(self._cuts, self._read_element, lambda: self._cut)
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
            self._notes["Element"].layout,
            self.fold(
                "What the file does not say",
                "Where broadside is, units and column names; the file is read again.",
                lambda: self.fields(
                    "convention boresight_deg",
                    "scale angle_unit",
                    "matrix_rows columns",
                    "sheet decimal",
                ),
            ),
        ]

    def _export_controls(self) -> list[Any]:
        rows = {
            "harmonic": "harmonic drive",
            "port": "port",
            "ticks": "ticks min_ticks",
            "name": "identifier",
            "view": "view",
        }
        options = []
        for option, line in rows.items():
            options += self.fields(line)
            self.show_when(
                options[-1],
                "kind",
                [name for name, entry in EXPORTS.items() if option in entry.options],
            )
        note = paragraphs(
            ["Figures follow the pattern plot: its harmonics, floor, projection and pin."], "muted"
        )
        download = self.widgets.button(
            "Download",
            "Write the design on screen in this form.",
            lambda: self.export(self.kind),
            "primary",
        )
        return [*self.fields("title", "kind"), *options, download, self.widgets.text(note)]

    def edited(self, name: str) -> None:
        if name == "title":
            self.workspace.commit(self.workspace.design.replace(title=self.title))
        elif name == "aspect" and self.aspect == "Element":
            self.workspace.display.detail = "Element"
        elif self.aspect == "Element" and name in _ANSWERS["Element"].values():
            self._read_element(self._cut if name in ("convention", "boresight_deg") else None)
        elif self.aspect == "Import" and name != "aspect" and self._table:
            self._read_again(*self._table)

    def _read_again(self, content: bytes, name: str) -> None:
        """Only while the file is still what the user is working on."""
        if self.workspace.design == self._after_reading:
            self.read(content, name)
        else:
            self._table = None
            self._notes["Import"].show(["The design has changed, so this is for the next file."])

    def _read_new(self, content: bytes, name: str) -> None:
        if (self._table or self._element_file) and self._table != (content, name):
            self._notes["Import"].forget_answers()
        self.read(content, name)

    def _table_options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("encoding", "sheet", "decimal", "columns")}

    def read(self, content: bytes, name: str) -> None:
        options = {key: getattr(self, key) for key in (*UNIT_CHOICES, "spacing", "ignore")}
        options["carrier_hz"] = scaled(self.carrier_ghz, GIGA)
        options["modulation_hz"] = scaled(self.modulation_mhz, MEGA)
        self.workspace.chore(
            partial(tm.read_design, content, name, **options, **self._table_options()),
            self._take_design,
        )
        self._table = (content, name)

    def _take_design(self, future: Future[Imported]) -> None:
        try:
            imported = future.result()
            self.workspace.open(check_size(imported.design))
        except tm.InputError as error:
            self._notes["Import"].refuse(error)
            self.aspect, self.workspace.display.task = "Import", self.tab
            raise
        finally:
            self._after_reading = self.workspace.design
        self._notes["Import"].show(imported.notes)
        self.workspace.tell(
            " ".join([f"Opened {imported.design.elements} elements.", *imported.notes])
        )

    def _read_new_element(self, content: bytes, name: str) -> None:
        if self._table or self._element_file:
            self._notes["Element"].forget_answers()
        self._element_file = (content, name)
        self._read_element(None)

    def _read_element(self, cut: str | None) -> None:
        if self._element_file is None or self._cuts is None:
            return
        file, options = (
            self._element_file,
            {name: getattr(self, name) for name in _ANSWERS["Element"]},
        )
        convention, options["frequency_hz"] = (
            options.pop("convention"),
            self.workspace.design.carrier_hz,
        )
        cuts: list[str] = []

        def work() -> ImportedElement:
            cuts.extend(element_cuts(*file, **options)[:_MOST_CUTS_LISTED])
            return tm.read_element(*file, cut=cut, convention=convention, **options)

        def show(future: Future[ImportedElement]) -> None:
            self._element, self._cut = None, cut or next(iter(cuts), None)
            self._cuts.param.update(options=cuts, value=self._cut)
            self.workspace.display.detail = "Element"
            try:
                self._element = future.result()
            except tm.InputError as error:
                self._notes["Element"].refuse(error)
            else:
                self._cuts.value = self._cut = self._element.cut
                self._notes["Element"].show(self._element.notes)

        self.workspace.chore(work, show)

    def _use_element(self) -> None:
        if self._element is None:
            raise tm.InputError("open an element pattern first")
        self.workspace.commit(self.workspace.design.replace(element=self._element.pattern))

    def export(self, kind: str) -> None:
        design, display, entry = self.workspace.design, self.workspace.display, EXPORTS[kind]
        given = {
            "harmonics": display.harmonics,
            "floor_db": display.floor_db,
            "name": self.identifier,
            "polar": display.polar,
            "from_axis": display.from_axis,
            "others": ({"Pinned": pinned} if (pinned := self.workspace.pinned) else {})
            | {kept.name: kept.design for kept in self.workspace.shelf if kept.overlay},
        }
        options = {
            name: given[name] if name in given else getattr(self, name) for name in entry.options
        }
        stem = "-".join(re.findall(r"[a-z0-9]+", design.title.lower()))[:60] or "design"
        name = f"{stem}{'' if kind == 'design' else '-' + kind}{entry.suffix}"
        self.workspace.chore(
            partial(tm.export_bytes, design, kind, **options),
            lambda done: self.browser.download(name, done.result()),
        )

    def details(self) -> ViewMakers:
        return {
            "Element": partial(
                ElementPreview,
                self.workspace,
                self.widgets,
                lambda: self._element.pattern if self._element else None,
            )
        }

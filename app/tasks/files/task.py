"""The Files tab: the settings that a link saves, and the three panels that use them."""

from functools import partial
from typing import Any

import param

from tmcore.frontend.files import (
    ANGLE_CONVENTIONS,
    DRIVES,
    EXPORTS,
    FACINGS,
    LEVEL_SCALES,
    MATRIX_ROWS,
    PHASE_UNITS,
    UNIT_CHOICES,
    VIEWS,
)

from ...views.charts.element import ElementPreview
from ..fields import frequency, titled, unless_stated
from ..task import TaskContext, ViewMakers
from .elements import ElementOpener
from .exports import INTERACTIVE, Exporter
from .notes import ReadingTask
from .tables import TableOpener


class FilesTask(ReadingTask):
    tab, hint = "Files", "Open tables and element patterns; export timing, figures and code."
    manual = "files"

    aspect = param.Selector(
        objects=["Import", "Element", "Export"],
        label="Aspect",
        doc="Read a design, read an element pattern, or write a file.",
    )
    time_unit = unless_stated(
        "Time unit", UNIT_CHOICES["time_unit"], "The unit of times whose header gives none."
    )
    length_unit = unless_stated(
        "Length unit", UNIT_CHOICES["length_unit"], "The unit of positions whose header gives none."
    )
    phase_unit = unless_stated(
        "Phase unit", UNIT_CHOICES["phase_unit"], "The unit of phases whose header gives none."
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
    convention = unless_stated(
        "Angles", ANGLE_CONVENTIONS, "Where the file's 0° lies, and which way its angles run."
    )
    scale = unless_stated(
        "Levels", LEVEL_SCALES, "Whether levels without a unit are dB, power or field."
    )
    angle_unit = unless_stated(
        "Angle unit", PHASE_UNITS, "The unit of angles whose header gives none."
    )
    boresight_deg = param.Number(
        None,
        bounds=(-360, 360),
        label="Boresight (°)",
        doc="The file's angle at broadside; empty if the file leaves no doubt.",
    )
    matrix_rows = unless_stated(
        "Matrix rows", MATRIX_ROWS, "The angle down a matrix's first column."
    )
    facing = unless_stated("It faces", FACINGS, "The axis of a sphere that is the array's normal.")
    title = param.String(
        "", label="Design's title", doc="The name that files, figures and reports carry."
    )
    kind = param.Selector(
        objects={
            **{entry.title: name for name, entry in EXPORTS.items()},
            "Interactive figure (HTML)": INTERACTIVE,
        },
        label="Export",
        doc="What to write.",
    )
    cards = param.ListSelector(
        default=["editor", "pattern", "readouts"],
        objects={
            "The editor": "editor",
            "The patterns": "pattern",
            "The picture": "picture",
            "The power bars": "power",
            "The lower view": "details",
            "The readouts": "readouts",
        },
        label="Cards",
        doc="What the interactive figure shows.",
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
        doc="The controller's clock; empty for the hardware's, or else 1,024.",
    )
    min_ticks = param.Integer(
        None,
        bounds=(1, 2**23),
        label="Least pulse (ticks)",
        doc="The shortest pulse or gap; empty for the hardware's.",
    )
    identifier = param.String(
        "tma",
        label="Name in the code",
        doc="The prefix of the C names, or the Verilog module's name.",
    )
    view = param.Selector(
        objects=titled(VIEWS),
        label="Figure shows",
        doc="The patterns, the timing, both, or u-v maps.",
    )

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self.tables, self.elements = TableOpener(self), ElementOpener(self)
        self.exporter = Exporter(self)
        self.workspace.param.watch(lambda event: setattr(self, "title", event.new.title), "design")

    def build(self) -> list[Any]:
        groups = {
            "Import": self.tables.controls(),
            "Element": self.elements.controls(),
            "Export": self.exporter.controls(),
        }
        return [
            self.widgets.segments(self, "aspect"),
            self.switched("aspect", groups),
        ]

    def edited(self, name: str) -> None:
        if name == "title":
            self.workspace.commit(self.workspace.design.replace(title=self.title))
        elif name == "aspect":
            if self.aspect == "Element":
                self.workspace.display.detail = "Element"
        elif self.aspect != "Export":
            (self.tables if self.aspect == "Import" else self.elements).edited(name)

    def details(self) -> ViewMakers:
        return {
            "Element": partial(ElementPreview, self.workspace, self.widgets, self.elements.pattern)
        }

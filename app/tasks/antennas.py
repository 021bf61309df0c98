"""The design's antennas: ideal, coupled dipoles, or a user's files; and a measured pattern."""

import json
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import REFLECTIONS, Antennas, EmbeddedPatterns
from tmcore.frontend.files import (
    ANGLE_CONVENTIONS,
    LEVEL_SCALES,
    PHASE_UNITS,
    ImportedAntennas,
    is_touchstone,
    naturally,
    read_measured,
)

from ..state.measured import Measured
from ..views.charts.antennas import Difference, Scattering
from ..widgets.batch import Batch
from ..widgets.factory import paragraphs
from .costs import cost_table
from .fields import GIGA, decibels, frequency, scaled, titled, unless_stated
from .files.notes import TABLE_ANSWERS, FileNotes, ReadingTask
from .task import TaskContext, ViewMakers

IDEAL, DIPOLES, FILES = "Ideal", "Dipoles", "Files"
_OTHER = "other"
_OF_TABLES = (*TABLE_ANSWERS, "scale", "angle_unit")
_OF_PATTERNS = {name: name for name in ("port_ohms", "take_layout", "trust", *_OF_TABLES)}
_OF_PATTERNS["frequency_hz"] = "frequency_ghz"
_OF_MEASURED = {name: name for name in ("convention", "boresight_deg", "cut", *_OF_TABLES)}
_MOST_MEASURED = 2000


def _comparison(design: tm.Design) -> str:
    if design.antennas is None:
        return paragraphs(["Identical elements, which do not couple."], "muted")
    return cost_table(design.idealised, lambda _: design, ("Ideal", "Real"))


class AntennasTask(ReadingTask):
    tab, hint = "Antennas", "Real antennas couple, and every method then designs for that."
    manual = "antennas"

    kind = param.Selector(
        objects=[IDEAL, DIPOLES, FILES],
        label="Antennas",
        doc="Identical elements that do not couple, built-in dipoles, or your own patterns.",
    )
    ground = param.Number(
        0.25,
        bounds=(0.02, 2),
        step=0.05,
        allow_None=True,
        label="Over ground (λ)",
        doc="The dipoles' height over a perfect ground; empty for free space.",
    )
    off = param.Selector(
        objects={**titled(REFLECTIONS), "Other": _OTHER},
        label="A switch that is off is",
        doc="What it shows its antenna. One that reflects changes its neighbours' patterns.",
    )
    frequency_ghz = frequency("Frequency (GHz)", "The one to read; empty for the carrier.")
    port_ohms = param.Number(
        None,
        bounds=(1e-3, 1e6),
        label="Ports ended in (Ω)",
        doc="The resistance on the other ports while each pattern was taken.",
    )
    take_layout = param.Boolean(
        False, label="Take the layout from the files", doc="Move the elements to the ports' places."
    )
    trust = param.Boolean(
        False, label="Trust the files anyway", doc="Go on despite their powers or phase centres."
    )
    scale = unless_stated("Levels", LEVEL_SCALES, "What levels without a unit are.")
    angle_unit = unless_stated("Angle unit", PHASE_UNITS, "Of angles and phases that state none.")
    convention = unless_stated("Angles", ANGLE_CONVENTIONS, "Where the file's 0° lies.")
    boresight_deg = param.Number(
        None, bounds=(-360, 360), label="Boresight (°)", doc="The file's angle at broadside."
    )
    cut = param.String("", label="Cut", doc="Which of the file's cuts to take, such as Phi=0.")
    harmonic = param.Integer(
        0, bounds=(-1000, 1000), label="Its harmonic", doc="The order that was measured."
    )
    offset_db = decibels(None, "Add (dB)", "What to add to its levels; empty matches the beams.")
    measured = param.String("", doc="JSON: the measured angles and levels, and their cut.")

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._notes, self._measured_notes = (
            FileNotes(self, each) for each in (_OF_PATTERNS, _OF_MEASURED)
        )
        self._batch: Batch | None = None
        self._measured_file: tuple[bytes, str] | None = None
        self._followed: tuple[Antennas | None] | None = None
        #: The last antennas that came from files, so that a look at the others loses nothing.
        self._from_files: Antennas | None = None
        self._is_reading_measured = False
        self.browser.accept_batches("antennas", self._open_patterns)
        self.browser.accept_files("measured", self._open_measured)
        self.param.watch(lambda *_: self._lay_over(), ["measured", "harmonic", "offset_db"])
        self.workspace.after_action.append(self._follow)

    def _follow(self) -> None:
        design = self.workspace.design
        antennas, off = design.antennas, design.hardware.off
        self.off = off if isinstance(off, str) else _OTHER
        if self._followed is not None and antennas is self._followed[0]:
            return
        if self._batch is not None and antennas is not self._from_files:
            self._notes.show([])
        self._followed = (antennas,)
        self.kind = (
            IDEAL if antennas is None else DIPOLES if isinstance(antennas, tm.Dipoles) else FILES
        )
        if isinstance(antennas, tm.Dipoles):
            self.ground = antennas.ground
        elif isinstance(antennas, EmbeddedPatterns):
            self._from_files = antennas

    def restore(self, values: Any) -> None:
        super().restore(values)
        if "kind" in values:
            self._followed = None

    def build(self) -> list[Any]:
        widgets = self.widgets
        hint = "A pattern for each port, with HFSS's map and a Touchstone file; or drop them all."
        files = [
            widgets.file_button("Open the files", hint, "antennas", css_classes=["primary"]),
            self._notes.layout,
        ]
        off = widgets.field(self, "off")
        self.show_when(off, "kind", [DIPOLES, FILES])
        hint = "Levels against angle, to lay over a harmonic's pattern."
        measured = widgets.column(
            self.report(self._describe_measured, "measured", "harmonic", "offset_db"),
            *self.fields("harmonic offset_db"),
            widgets.button("Remove it", "Take the measured pattern away.", self._remove_measured),
        )
        return [
            widgets.segments(self, "kind"),
            self.switched("kind", {DIPOLES: self.fields("ground"), FILES: files}),
            off,
            self.report(_comparison),
            widgets.file_button("Open a measured pattern", hint, "measured"),
            self._measured_notes.layout,
            widgets.while_true(lambda: bool(self.measured), lambda: [measured]),
        ]

    def details(self) -> ViewMakers:
        parts = (self.workspace, self.widgets)
        return {"S matrix": partial(Scattering, *parts), "Measured": partial(Difference, *parts)}

    def edited(self, name: str) -> None:
        design = self.workspace.design
        if name in ("kind", "ground"):
            self._choose(design)
        elif name == "off":
            if self.off == _OTHER:
                raise tm.InputError("type any other reflection under Hardware, in Switches")
            self.workspace.commit(design.with_hardware(off=self.off))
        elif name == "harmonic":
            self._show_harmonic()
        elif self._is_reading_measured and name in _OF_MEASURED:
            self._read_measured()
        elif name in _OF_PATTERNS.values():
            self._read_patterns()

    def _choose(self, design: tm.Design) -> None:
        if self.kind != FILES:
            antennas = tm.Dipoles(self.ground) if self.kind == DIPOLES else None
            self.workspace.commit(design.replace(antennas=antennas))
        elif self._from_files is not None:
            # They may be of another layout by now.
            with suppress(tm.InputError):
                self.workspace.commit(design.replace(antennas=self._from_files))
        if self.workspace.design.antennas is not None:
            self.workspace.display.detail = "S matrix"

    def _open_patterns(self, batch: Batch) -> None:
        if self._batch is not None and all(is_touchstone(name, "") for name, _ in batch.files):
            # An S matrix that comes later joins the patterns, in place of any other.
            for name, read in self._batch.files:
                if not is_touchstone(name, ""):
                    batch.add(name, read())
        else:
            self._notes.begin_file()
        self._batch, self._is_reading_measured = batch, False
        self.kind, self.workspace.display.task = FILES, self.tab
        self._read_patterns()

    def _read_patterns(self) -> None:
        if self._batch is None:
            return
        design, files = (
            self.workspace.design,
            sorted(self._batch.files, key=lambda f: naturally(f[0])),
        )
        answers = {option: getattr(self, name) for option, name in _OF_PATTERNS.items()}
        answers["frequency_hz"] = scaled(self.frequency_ghz, GIGA)

        def show(future: Future[ImportedAntennas]) -> None:
            try:
                imported = future.result()
            except tm.InputError as error:
                self._notes.refuse(error)
                return
            self._notes.show(imported.notes)
            self._from_files = imported.design.antennas
            self.workspace.commit(imported.design)
            self.workspace.display.detail = "S matrix"

        self.workspace.chore(partial(tm.read_antennas, design, files, **answers), show)

    def _open_measured(self, content: bytes, name: str) -> None:
        self._measured_notes.begin_file()
        self._measured_file, self._is_reading_measured = (content, name), True
        self._read_measured()

    def _read_measured(self) -> None:
        assert self._measured_file is not None
        answers = {name: getattr(self, name) for name in _OF_MEASURED}
        answers["frequency_hz"] = self.workspace.design.carrier_hz

        def show(future: Future[Any]) -> None:
            try:
                angles, levels, notes = future.result()
            except tm.InputError as error:
                self._measured_notes.refuse(error)
                return
            self._measured_notes.show(notes)
            points = np.round([angles, levels], 3)[:, :: 1 + len(angles) // _MOST_MEASURED]
            self.measured = json.dumps([*points.tolist(), self.workspace.cut_deg])
            self._show_harmonic()

        self.workspace.chore(partial(read_measured, *self._measured_file, **answers), show)

    def _show_harmonic(self) -> None:
        display = self.workspace.display
        display.restore(
            {"harmonics": sorted({*display.harmonics, self.harmonic}), "detail": "Measured"}
        )

    def _lay_over(self) -> None:
        """The text may come from a link, so anything that is no pattern counts as none."""
        self.workspace.measured = None
        with suppress(ValueError, TypeError, RecursionError):
            angles, levels, phi_deg = json.loads(self.measured)
            angles = checks.numbers("an angle", angles, -90, 90).tolist()
            levels = checks.numbers("a level", levels, -1000, 1000).tolist()
            if len(angles) == len(levels) > 0:
                chosen = (self.harmonic, self.offset_db, checks.phi("φ", phi_deg))
                self.workspace.measured = Measured(angles, levels, *chosen)

    def _remove_measured(self) -> None:
        self.measured = ""
        self._measured_notes.show([])

    def _describe_measured(self, design: tm.Design) -> str:
        found = self.workspace.measured and self.workspace.measured.beside(design)
        line = found.summary() if found else f"h = {self.harmonic} radiates nothing."
        return paragraphs([line], "muted")

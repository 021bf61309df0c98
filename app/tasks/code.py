"""Space-time codes: paint one, read one, or search for one."""

from functools import partial
from typing import Any

import numpy as np
import param

import tmcore as tm
from tmcore.frontend.engine import (
    MAX_BITS,
    MAX_SLOTS,
    Complexes,
    code_aim,
    mirror_warnings,
    phase_bits,
    rounded_to_code,
    states_for,
)
from tmcore.frontend.files import read_code

from ..state.editing import paintable
from ..state.workspace import check_size
from ..views.charts.convergence import Convergence
from ..widgets.factory import Slider, angle_slider, figure, paragraphs, phi_slider
from .fields import seed_field
from .files.notes import TABLE_ANSWERS, FileNotes, ReadingTask
from .sources import parse_states, states_text
from .task import TaskContext, ViewMakers

_MEASURED = 0
_BITS = {f"{bits}-bit phase": bits for bits in range(1, MAX_BITS + 1)}
_ROUNDED = "The timing was rounded to the nearest code."
_OFF_IS_180 = " No state is off, so an open switch became a phase of 180°."


class CodeTask(ReadingTask):
    tab, hint = "Code", "Give each element one of a few phase states in each time slot."
    manual = "methods/codes"
    paper = ("Zhang et al., 2018", "Space-Time-Coding Digital Metasurfaces")
    methods = ("code",)

    slots = param.Integer(
        8, bounds=(2, MAX_SLOTS), label="Time slots", doc="How many equal slots a period has."
    )
    bits = param.Selector(
        default=2,
        objects={**_BITS, "Measured": _MEASURED},
        label="States",
        doc="2, 4 or 8 equally spaced phases, or your own amplitudes and phases.",
    )
    measured = param.String(
        "0.9:0, 0.8:170",
        label="States (amplitude:degrees, ...)",
        doc="The field that each state passes, and its phase.",
    )
    scatter = param.Selector(
        objects={"Steer": False, "Scatter": True},
        label="Aim",
        doc="Point one harmonic, or lower the highest peak of all harmonics and directions.",
    )
    harmonic = param.Integer(1, bounds=(-1000, 1000), label="Harmonic", doc="The order to steer.")
    angle_deg = angle_slider(20.0, "Its beam (°)", "Where that harmonic points, from broadside.")
    phi_deg = phi_slider("Its φ (°)", "The cut in which it points, from the x axis.")
    spare_gain_db = Slider(
        1.0,
        bounds=(0, 20),
        softbounds=(0, 6),
        step=0.25,
        label="Gain to give up (dB)",
        doc="What the beam may lose for lower lobes elsewhere. With 0 it is the most efficient.",
    )
    seed = seed_field("The same seed repeats a search exactly.")

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._followed: tm.Design | None = None
        self._aim: Any = None
        self._filled_in = ""
        # A rounded design and its source, so that roundings in a row lose nothing between them.
        self._rounded: tuple[tm.Design, tm.Design] | None = None
        self._notes = FileNotes(self, {name: name for name in TABLE_ANSWERS})
        #: Its content, its name, and whether it may bring an array of its own.
        self._file: tuple[bytes, str, bool] | None = None
        self.browser.accept_files("code", partial(self._open, False))
        self.browser.accept_files("any-code", partial(self._open, True))
        self.workspace.after_action.append(self._follow)

    def _follow(self) -> None:
        design, followed = self.workspace.design, self._followed
        self._followed = design
        if design is followed:
            return
        aim = code_aim(design)
        if aim is not None and aim != self._aim:
            super().restore({"harmonic": aim.order, **aim.direction._asdict()})
        self._aim = aim
        hardware = design.hardware
        if hardware.states is None:
            return
        self.slots = hardware.slots or self.slots
        self.bits = phase_bits(np.array(hardware.states)) or _MEASURED
        # Measured states begin as the code's own, unless the user has typed some.
        is_typed = self.measured not in (self.param.measured.default, self._filled_in)
        if self.bits == _MEASURED or not is_typed:
            self.measured = states_text(hardware.states)
            self._filled_in = self.measured if self.bits != _MEASURED else ""

    def restore(self, values: Any) -> None:
        super().restore(values)
        self._followed = self._aim = None

    def adopt(self, design: tm.Design) -> None:
        self.restore({**design.origin.settings, "seed": design.origin.seed})

    def harmonics_to_show(self, design: tm.Design) -> tuple[int, ...]:
        order = next(iter(design.useful_harmonics), 1)
        return tuple(sorted({-order, 0, order, *([] if design.useful_harmonics else [2])}))

    def build(self) -> list[Any]:
        widgets = self.widgets
        measured = widgets.field(self, "measured")
        self.show_when(measured, "bits", [_MEASURED])
        aim = widgets.column(
            *self.fields("harmonic", "angle_deg"),
            self.if_planar(lambda: self.fields("phi_deg")),
            *self.fields("spare_gain_db"),
        )
        self.show_when(aim, "scatter", [False])
        return [
            self._notes.layout,
            *self.fields("slots bits"),
            measured,
            widgets.segments(self, "scatter"),
            aim,
            widgets.in_reach(
                widgets.button("Optimise", "Search for a code by annealing.", self.run, "primary"),
                widgets.button(
                    "Paint", "Round this design to a code, to paint in the editor.", self._round
                ),
            ),
            self.report(self._describe),
            widgets.row(
                widgets.file_button(
                    "Open matrix", "Read a row of states for each element, counted from 0.", "code"
                ),
                widgets.button("Save matrix", "Write the code as a CSV table.", self._save),
            ),
            *self.fields("seed"),
        ]

    def _states(self) -> Complexes:
        return parse_states(self.measured) if self.bits == _MEASURED else states_for(self.bits)

    def edited(self, name: str) -> None:
        if name in TABLE_ANSWERS:
            self._read()
        states, design = self._states(), self.workspace.design
        if name not in ("slots", "bits", "measured") or (code := paintable(design)) is None:
            return
        if name == "measured" and len(states) == len(code.states):
            # The same code, on better known hardware.
            self.workspace.commit(tm.apply_code(design, code.matrix, states=states))
        elif name != "bits" or self.bits != _MEASURED or self.measured != self._filled_in:
            self._round()

    def _round(self) -> None:
        source, states = self.workspace.design, self._states()
        if self._rounded is not None and self._rounded[0] == source:
            source = self._rounded[1]
        coded = rounded_to_code(source, self.slots, states)
        self._rounded = (coded, source)
        self.workspace.commit(coded)
        before, after = (tm.excitations(each, range(-3, 4)) for each in (source, coded))
        if not np.allclose(before, after):
            flipped = source.pulses.on_off.all() and states.all()
            self.workspace.tell_discarded(_ROUNDED + (_OFF_IS_180 if flipped else ""), source)

    def _open(self, may_replace: bool, content: bytes, name: str) -> None:
        self._notes.begin_file()
        self._file, self.workspace.display.task = (content, name, may_replace), self.tab
        self._read()

    def _read(self) -> None:
        if self._file is None:
            return
        content, name, may_replace = self._file
        design = before = self.workspace.design
        try:
            code = read_code(content, name, **{key: getattr(self, key) for key in TABLE_ANSWERS})
            if may_replace and not code.fits(design.array):
                design = check_size(tm.Design(code.own_array()))
            states = None if len(code.states) else self._states()
            self.workspace.commit(tm.apply_code(design, code, states=states))
        except tm.InputError as error:
            self._notes.refuse(error)
            raise
        self._notes.show(code.notes)
        if design is not before:
            notice = "The code is of another array, so one was made for it, at half a wavelength."
            self.workspace.tell_discarded(notice, before)
        if states is not None:
            kind = f"{self.bits}-bit phase" if self.bits else "your measured ones"
            self.workspace.tell(f"The file names no states, so they were taken to be {kind}.")

    def _save(self) -> None:
        self.browser.download("code.csv", tm.export_bytes(self.workspace.design, "code"))

    def _describe(self, design: tm.Design) -> str:
        if paintable(design) is None:
            return paragraphs(["Optimise, or press Paint to begin from this design."], "muted")
        if design.goals.beams:
            order = design.goals.beams[-1].harmonic
            return paragraphs(mirror_warnings(order, design.hardware), "warning")
        plate = design.replace(pulses=None, hardware=None)
        coded, plain = (figure(tm.highest_peak_db(each), "dB") for each in (design, plate))
        line = (
            f"The highest peak of all harmonics is {coded} over one element's; unswitched, {plain}."
        )
        return paragraphs([line], "muted")

    def run(self) -> None:
        aim = {"harmonic": self.harmonic, "angle_deg": self.angle_deg, **self.phis("phi_deg")}
        aim["spare_gain_db"] = self.spare_gain_db
        self.runner.optimise(
            "annealing",
            partial(tm.optimize_code, states=self._states(), scatter=self.scatter, seed=self.seed),
            self.workspace.design,
            self.slots,
            then=self._show,
            **({} if self.scatter else aim),
        )

    def _show(self, result: tm.Result) -> None:
        self.turn_cut(result.design)
        self.workspace.display.assign("harmonics", self.harmonics_to_show(result.design))

    def details(self) -> ViewMakers:
        return {"Cost": partial(Convergence, self.workspace, self.widgets, self.runner)}
